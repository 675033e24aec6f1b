"""The solvers against their targets. Run as `python -m benchmarks.solvers`; it takes about four minutes."""

import argparse
import json
import math
import statistics
import sys
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pipeapp
from benchmarks.solver_problems import FRESH
from benchmarks.solver_response import check_response
from benchmarks.targets import Targets, figures
from pipeapp import Project
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers.effort import SLICE, Effort, kernel_score_of
from pipeapp.core.solvers.job import Job, Outcome
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.trees import PrefixTree
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache

CASES = Path(__file__).parent.parent / "tests" / "cases"

# Seconds in which to prove the best plan.
PROOFS = {"table-3-1": 0.05, "proof-10-single": 0.2, "proof-12-single": 2, "proof-14-single": 30, "proof-10-multi": 5}
ZEROS = dict.fromkeys(["zero-30", "zero-60", "zero-120", "month-120"], 5)
SEARCHES = ["tight-30", "tight-60", "tight-120", "tight-300", "priced-40", "priced-120", "priced-300"]

_ENUMERATION_SECONDS = 5


@dataclass(frozen=True)
class Case:
    """A problem, with the best cost that is known for it and the cost that plain annealing reaches."""

    project: Project
    best_known: float | None
    baseline: float | None = None


def stored(name: str) -> Case:
    """Gives a problem from tests/cases."""
    if name == "table-3-1":
        return Case(pipeapp.load(CASES / "dissertation" / f"{name}.pipe"), 1)
    known = json.loads((CASES / "bench" / "best-known.json").read_text())[name]
    return Case(pipeapp.load(CASES / "bench" / f"{name}.pipe"), known["best_known"], known["plain_annealing_10s"])


def fresh(name: str, seed: int) -> Case:
    """Makes a new problem. Where windows conflict, the best known is what the search makes of the hidden plan."""
    project, plan = FRESH[name](seed)
    if name in SEARCHES:
        return Case(project, solve(replace(project, plan=plan), Job("search", seed=10**6)).run.score.objective)
    return Case(project, 0 if name in ZEROS else None)


def enumeration(outcome: Outcome) -> str:
    """Tells how long one core takes to try every sequence, giving each up once it costs more than the best so far."""
    first = outcome.heuristic.best
    tables = Tables(first.problem)
    tree = PrefixTree(Effort(Job(), first, 0, partial(run_sequence, first.problem)), tables, 0, 1)
    tree.node.set(nodes=2**62, cutoff=first.score.objective, forbidden=kernel_score_of(first).forbidden)
    # With no time that is sure to pass, the tree has no bounds.
    tree.node["transit"][:], tree.node["quickest"][:] = 0, 0
    began = time.perf_counter()
    while not tree.exhausted:
        if time.perf_counter() - began > _ENUMERATION_SECONDS:
            return f"over {_ENUMERATION_SECONDS} s"
        if found := tree.advance(SLICE):
            tree.node.set(cutoff=found[0].cost, forbidden=found[0].forbidden)
    return f"{time.perf_counter() - began:.2g} s"


def run_row(name: str, cases: list[Case]) -> list[Outcome]:
    """Solves one case for each seed, and prints their row of the table."""
    limit = max(10, PROOFS.get(name, 0))
    outcomes = [solve(case.project, Job(time_limit=limit, seed=seed)) for seed, case in enumerate(cases)]
    cells = [
        name,
        figures([outcome.heuristic.best.score.objective for outcome in outcomes]),
        enumeration(outcomes[0]) if name in PROOFS else "",
        figures([case.baseline for case in cases]),
        figures([case.best_known for case in cases]),
        figures([outcome.run.score.objective for outcome in outcomes]),
        f"{sum(outcome.status == 'optimal' for outcome in outcomes)} of {len(outcomes)}",
        f"{max(outcome.seconds for outcome in outcomes):.2f}",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return outcomes


def judge(targets: Targets, results: dict[str, list[tuple[Case, Outcome]]]) -> None:
    """Prints whether the results meet the targets."""
    for name, limit in (PROOFS | ZEROS).items():
        taken = [
            outcome.seconds
            if outcome.status == "optimal" and case.best_known in (None, round(outcome.run.score.objective, 6))
            else math.inf
            for case, outcome in results.get(name, [])
        ]
        if taken:
            targets.at_most(f"{name}, slowest proof", max(taken), limit, "s")
    searched = [(case, outcome.run.score) for name in SEARCHES for case, outcome in results.get(name, [])]
    if not searched:
        return
    targets.at_most("Forbidden contacts", sum(score.forbidden_contacts for _, score in searched), 0, "in all")
    if compared := [score.objective > case.baseline + 1e-3 for case, score in searched if case.baseline is not None]:
        targets.at_most("Worse than plain annealing", sum(compared), 0, "runs")
    gaps = [100 * (score.objective / case.best_known - 1) for case, score in searched if case.best_known]
    targets.at_most("Mean gap to the best known", statistics.fmean(gaps), 1, "%")
    hardest = results.get("tight-300", [])
    if gaps := [100 * (o.run.score.objective / case.best_known - 1) for case, o in hardest if case.best_known]:
        targets.at_most("tight-300, largest gap", max(gaps), 10, "%")


def main() -> int:
    """Prints the table and the targets, and gives 1 if any is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--fresh", action="store_true", help="a new problem of each shape for each seed")
    parser.add_argument("--only", default="", metavar="TEXT", help="the problems with this in their names")
    arguments = parser.parse_args()
    use_kernel_cache()
    for name in ("proof-10-single", "proof-10-multi"):
        solve(stored(name).project, Job(iterations=100))

    print("| Problem | Heuristic | Enumeration | Plain annealing | Best known | auto | Proven | Longest, s |")
    print("|---|---|---|---|---|---|---|---|")
    results = {}
    for name in [*PROOFS, *ZEROS, *SEARCHES]:
        if arguments.only in name and (name in FRESH or not arguments.fresh):
            cases = [fresh(name, seed) if arguments.fresh else stored(name) for seed in range(arguments.seeds)]
            results[name] = list(zip(cases, run_row(name, cases), strict=True))
    print()
    targets = Targets()
    judge(targets, results)
    if not arguments.only and not arguments.fresh:
        check_response(targets)
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
