"""Repair after a day's outage, with both solvers. Run as `python -m benchmarks.repair`; it takes about two minutes."""

import argparse
import json
import sys
from dataclasses import replace

import pipeapp
from benchmarks.solvers import CASES
from benchmarks.targets import Targets
from pipeapp import Hold, Outage, Plan, Project
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.problem import Problem
from pipeapp.core.planning.repair import usual_price
from pipeapp.core.scoring.run import Run, run_plan
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.repair import closeness_for
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache

_SECONDS = 5
# The day on which the whole line stops, for each seed in turn.
_OUTAGE_DAYS = (5, 14, 20)


def planned_months() -> dict[str, Project]:
    """Gives the three months under their best known plans: whole orders, firm orders with strips, and tanks."""
    best = json.loads((CASES / "bench" / "best-known.json").read_text())["month-120"]["plan"]
    plan = Plan(tuple(best["sequence"]), tuple(Hold(**hold) for hold in best["holds"]))
    months = {"month-120": replace(pipeapp.load(CASES / "bench" / "month-120.pipe"), plan=plan)}
    for name in ("strip-30d", "supply-30d"):
        months[name] = pipeapp.load(CASES / "network-bench" / "best" / f"{name}.pipe")
    return months


def measured(project: Project, baseline: Project, price: float) -> Run:
    """Runs a project's plan as it is, with the price of its moves from a baseline in its `total`."""
    assert project.plan is not None
    return run_plan(Problem(project, closeness_for(Problem(project), price, baseline)), project.plan)


def kept_batches(run: Run, before: Run) -> int:
    """Counts the batches that have the same id, parts and volumes as before."""
    return len(set(run.batches) & set(before.batches))


def measure(name: str, baseline: Project, seed: int, targets: Targets) -> None:
    """Adds an outage to a planned month, and compares a repair with the untouched plan and with a free Schedule."""
    day, price = _OUTAGE_DAYS[seed % len(_OUTAGE_DAYS)], usual_price(baseline)
    outage = Outage(day * HOURS_A_DAY, (day + 1) * HOURS_A_DAY)
    project = replace(baseline, outages=(*baseline.outages, outage))
    untouched = measured(project, baseline, price)
    jobs = {"Schedule": {}, "Repair": {"stay_close": price, "baseline": baseline}}
    runs = {"untouched": untouched}
    for label, settings in jobs.items():
        answer = solve(project, Job(time_limit=_SECONDS, seed=seed, **settings)).run  # type: ignore[arg-type]
        runs[label] = measured(answer.planned_project, baseline, price)
    for label, run in runs.items():
        score, kept = run.score, f"{kept_batches(run, untouched)} of {len(untouched.batches)}"
        figures = f"{score.objective:,.0f} | {score.moved_cost / price:,.0f} | {score.total:,.0f} | {kept}"
        print(f"| {name} | {day} | {price:g} | {label} | {figures} | {score.breaches} |", flush=True)
    repaired, what = runs["Repair"], f"{name}, outage on day {day}"
    # From tanks no order is firm, so nothing moves, and a repair is judged by the batches that it keeps.
    from_tanks = baseline.allow_new_orders
    rivals = [untouched] if from_tanks else [untouched, runs["Schedule"]]
    beaten = sum(repaired.score.beats(rival.score) for rival in rivals)
    targets.at_least(f"{what}, plans that Repair beats", beaten, len(rivals), "plans")
    if from_tanks:
        more = kept_batches(repaired, untouched) - kept_batches(runs["Schedule"], untouched)
        targets.at_least(f"{what}, batches kept beyond Schedule's", more, 1, "batches")


def main() -> int:
    """Prints each figure beside its target, and gives 1 if any is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=len(_OUTAGE_DAYS))
    parser.add_argument("--only", default="", metavar="TEXT", help="the months with this in their names")
    arguments = parser.parse_args()
    use_kernel_cache()
    targets = Targets()
    print("| Month | Outage day | Price | Plan | Cost | Hours moved | Total | Batches kept | Breaches |")
    print("|---|---|---|---|---|---|---|---|---|")
    for name, baseline in planned_months().items():
        if arguments.only in name:
            # The kernel is compiled first, so that no wait comes off a time limit.
            solve(baseline, Job(iterations=1))
            for seed in range(arguments.seeds):
                measure(name, baseline, seed, targets)
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
