"""The batch search against its targets. Run as `python -m benchmarks.batching`; it takes about twelve minutes."""

import argparse
import json
import math
import resource
import statistics
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pipeapp
from benchmarks.network_problems import FRESH, YEAR, network_problem
from benchmarks.targets import Targets, figures
from pipeapp import Project
from pipeapp.core.model.display import number
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache

CASES = Path(__file__).parent.parent / "tests" / "cases"

PUBLISHED = "line-375km-stripped"
ORDERS = ["strip-14d", "strip-30d", "heart-30d", "tree-30d", "dock-30d"]
TANKS = ["supply-14d", "supply-30d", "supply-tight-30d", "supply-tree-30d"]
HARDER_TANKS = ["supply-heart-30d", "supply-refinery-30d", "supply-90d"]
_SHORT, _USUAL = 2, 10
# A window or a limit that is missed by less than this is missed only by rounding.
_NOTHING = 1e-6


@dataclass(frozen=True)
class Case:
    """A project, with the costs of its steady cycle, of plain annealing and of the best plan known."""

    project: Project
    steady: float | None
    plain: float | None
    best_known: float


@dataclass(frozen=True)
class Result:
    """The plan for a case after the usual time, and its cost after a short one, where that is measured."""

    case: Case
    run: Run
    short: float | None

    @property
    def gap(self) -> float:
        """By how many per cent the cost is above the best known."""
        return 100 * (self.run.score.objective / self.case.best_known - 1)

    @property
    def last_day(self) -> float:
        """The horizon, or else the end of the last window, in days."""
        problem = self.run.problem
        return (problem.horizon or max(filter(math.isfinite, problem.latest))) / HOURS_A_DAY

    @property
    def changes_a_day(self) -> float:
        """The holds and changes of rate for each day up to the last."""
        return (len(self.run.timing.holds) + self.run.score.rate_changes) / self.last_day

    @property
    def parts_a_batch(self) -> float:
        """The mean number of parts in a batch."""
        return len(self.run.pumping) / len(self.run.batches)


def case_named(name: str, seed: int) -> Case:
    """Gives a stored case, or a fresh one for a seed. The best known plan of a fresh one is its steady cycle."""
    if name in FRESH:
        project, planted = network_problem(FRESH[name], seed)
        steady = pipeapp.evaluate(planted).objective
        return Case(project, steady, None, steady)
    if name == PUBLISHED:
        return Case(pipeapp.load(CASES / "real" / f"{name}.pipe"), None, None, 21_000)
    known = json.loads((CASES / "network-bench" / "best-known.json").read_text())[name]
    project = pipeapp.load(CASES / "network-bench" / f"{name}.pipe")
    return Case(project, known["planted"], known.get("plain_annealing"), known["best_known"])


def run_row(name: str, seeds: int) -> list[Result]:
    """Solves a case for each seed, and prints its row of the table."""
    results = []
    for seed in range(seeds):
        case = case_named(name, seed)
        short = solve(case.project, Job(time_limit=_SHORT, seed=seed)).run.score.objective if name in TANKS else None
        results.append(Result(case, solve(case.project, Job(time_limit=_USUAL, seed=seed)).run, short))
    cells = [
        name,
        figures([result.case.steady for result in results]),
        figures([result.case.plain for result in results]),
        "" if name in FRESH else figures([result.case.best_known for result in results]),
        figures([result.short for result in results]),
        figures([result.run.score.objective for result in results]),
        number(max(result.run.score.tank_violation for result in results), 1) if results[0].run.project.tanks else "",
        number(max(result.changes_a_day for result in results), 2),
        number(max(result.parts_a_batch for result in results), 1),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return results


def judge(targets: Targets, results: dict[str, list[Result]]) -> None:
    """Holds the results to their targets."""

    def of(names: list[str]) -> list[Result]:
        return [result for name in names for result in results.get(name, [])]

    fresh_orders = [name for name, shape in FRESH.items() if not shape.from_tanks]
    for title, names, most in [
        ("Firm orders, mean gap to the best known", ORDERS, 5),
        ("Tanks, mean gap to the best known", TANKS, 1),
        ("Harder tanks, mean gap to the steady cycle", HARDER_TANKS, -10),
        ("Fresh firm orders, mean gap to the steady cycle", fresh_orders, 5),
        ("Fresh tanks, mean gap to the steady cycle", [name for name in FRESH if name not in fresh_orders], -10),
    ]:
        if of(names):
            targets.at_most(title, statistics.fmean(result.gap for result in of(names)), most, "%")
    if tanks := of(TANKS):
        gaps = [100 * ((result.short or 0) / result.case.best_known - 1) for result in tanks]
        targets.at_most(f"Tanks, mean gap in {_SHORT} s", statistics.fmean(gaps), 10, "%")
        worse = [result.run.score.objective > (result.case.plain or 0) + _NOTHING for result in tanks]
        targets.at_most("Worse than plain annealing", sum(worse), 0, "runs")
    if published := [result.run.score for result in of([PUBLISHED])]:
        targets.at_most("The published line", max(score.objective for score in published), 21_500, "")
        targets.at_most("Its stops and slow hours", sum(s.stops + s.slow_hours for s in published), 0, "in all")
    every = of(list(results))
    targets.at_most("Breaches", sum(result.run.score.breaches for result in every), 0, "in all")
    targets.at_most("Missed windows", sum(r.run.score.total_violation > _NOTHING for r in every), 0, "runs")
    targets.at_most("Holds and changes of rate", max(result.changes_a_day for result in every), 1, "a day")
    for has_margins, most in ((False, 2), (True, 4)):
        parts = [r.parts_a_batch for r in every if any(s.margin for s in r.run.project.stations) == has_margins]
        targets.at_most(f"Parts {'with' if has_margins else 'without'} margins", max(parts, default=0), most, "a batch")
    overrun = max(result.run.score.end / HOURS_A_DAY - result.last_day for result in every)
    targets.at_most("The run's end after the last day", overrun, 7, "days")


def check_year(targets: Targets) -> None:
    """Plans a year from the tanks of 15 depots."""
    project, planted = network_problem(YEAR, 0)
    reports: list[float] = []
    began = time.perf_counter()
    score = solve(project, Job(report=lambda _: reports.append(time.perf_counter() - began))).run.score
    taken = time.perf_counter() - began
    steady, violation = pipeapp.evaluate(planted).objective, score.tank_violation
    print(f"A year: cost {score.objective:,.0f}, tank violation {violation:,.0f}, steady cycle {steady:,.0f}")
    targets.at_most("Its first plan", reports[0], 3, "s")
    targets.at_most("Over its time limit", max(taken - _USUAL, 0), 1, "s")
    targets.at_most("Peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3, 800, "MB")


def main() -> int:
    """Prints the table, and then each target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="TEXT", help="the problems with this in their names")
    arguments = parser.parse_args()
    use_kernel_cache()
    solve(case_named(PUBLISHED, 0).project, Job(iterations=100))

    heads = ["Problem", "Steady cycle", "Plain annealing", "Best known", f"{_SHORT} s", f"{_USUAL} s", "Tank violation"]
    print(f"| {' | '.join([*heads, 'Changes a day', 'Parts a batch'])} |\n{'|---' * 9}|")
    names = [name for name in (PUBLISHED, *ORDERS, *TANKS, *HARDER_TANKS, *FRESH) if arguments.only in name]
    results = {name: run_row(name, arguments.seeds) for name in names}
    print()
    targets = Targets()
    if results:
        judge(targets, results)
    if arguments.only in "year":
        check_year(targets)
    if arguments.only in "line-1767km":
        found = pipeapp.solve(pipeapp.load(CASES / "real" / "line-1767km.pipe"))
        targets.at_most("line-1767km, end in hours plus interfaces", found.end + found.interfaces, 1297, "")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
