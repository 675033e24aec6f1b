"""How well the sequencing solver chooses among plans of the same score. Run as `python -m benchmarks.ties`."""

import argparse
import random
import sys
from dataclasses import replace
from itertools import permutations

import pipeapp
from benchmarks.solver_problems import products_line, textbook
from benchmarks.solvers import CASES
from benchmarks.targets import Targets, figures
from pipeapp import Project
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run, prefers, run_sequence
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache

_PRODUCTS = ("Diesel", "Regular", "Premium", "Jet")


def tied_problem(orders: int, seed: int) -> Project:
    """Makes a small problem with many ties: half of its orders have no window, and some have a ready time."""
    rng = random.Random(f"ties {seed}")
    if seed % 2:
        project, _ = products_line(orders, depots=3, sources=rng.randint(1, 2), priced=seed % 4 == 1, seed=seed)
    else:
        project, _ = textbook(orders, depots=3, sources=rng.randint(1, 2), shift=10, seed=seed)
        project = replace(project, orders=tuple(replace(o, product=rng.choice(_PRODUCTS)) for o in project.orders))
    made = []
    for order in project.orders:
        ready = rng.randint(0, 30) if rng.random() < 0.3 else None
        loosened = replace(order, earliest=None, latest=None) if rng.random() < 0.5 else order
        made.append(replace(loosened, ready=ready))
    return replace(project, orders=tuple(made))


def brute_force(project: Project) -> tuple[Run, bool]:
    """Gives the most preferred of all sequences, and whether one with the same score is less preferred."""
    problem = Problem(project)
    runs = [run_sequence(problem, sequence) for sequence in permutations(problem.to_pump)]
    best = runs[0]
    for run in runs:
        if prefers(run, best):
            best = run
    return best, any(prefers(best, run) and not best.score.beats(run.score) for run in runs)


def main() -> int:
    """Prints each figure, and gives 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=100)
    parser.add_argument("--orders", type=int, default=6)
    arguments = parser.parse_args()
    use_kernel_cache()
    targets = Targets()
    outcomes = [solve(pipeapp.load(CASES / "real" / "line-1767km.pipe"), Job(seed=seed)) for seed in range(5)]
    ties = [outcome.run.tie_break[0] for outcome in outcomes]
    targets.at_most(f"line-1767km, end plus interfaces ({figures([*ties])})", max(ties), 1297, "at worst")
    targets.at_most("line-1767km, time", max(outcome.seconds for outcome in outcomes), 2, "s")
    tied = least = fewest = 0
    for seed in range(arguments.problems):
        project = tied_problem(arguments.orders, seed)
        best, has_ties = brute_force(project)
        if not has_ties:
            continue
        tied += 1
        found = solve(project, Job(seed=seed)).run
        if not best.score.beats(found.score) and found.tie_break[0] <= best.tie_break[0]:
            least += 1
        if not prefers(best, found):
            fewest += 1
    print(f"Of {tied} problems with ties, {least} got the least end plus interfaces, {fewest} also the fewest holds.")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
