"""The evaluator and the heuristic. Run as `python -m benchmarks.model`."""

import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import pipeapp
from benchmarks.network_problems import FIVE, Shape, network_problem
from benchmarks.solver_problems import products_line, textbook
from benchmarks.targets import Targets, seconds
from pipeapp import Project
from pipeapp.core.model.limits import MAX_ORDERS, MAX_STATIONS
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.frames import frame_at


def enlarged(project: Project, factor: int) -> Project:
    """Gives the project with every volume multiplied."""
    return replace(
        project,
        segments=tuple(replace(segment, volume=segment.volume * factor) for segment in project.segments),
        orders=tuple(replace(order, volume=order.volume * factor) for order in project.orders),
    )


def peak_megabytes(work: Callable[[], object]) -> float:
    """Gives the most memory that some work holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    """Prints each figure beside its target."""
    targets = Targets()
    month, plan = textbook(orders=120, depots=13, sources=2, shift=12, seed=0)
    plain, large = (
        seconds(partial(pipeapp.solve, project, "reversed-flow"), 51) for project in (month, enlarged(month, 10_000))
    )
    targets.at_most("Heuristic, 120 orders on 15 stations", plain * 1000, 500, "ms")
    targets.at_most("The same with volumes × 10,000, difference", abs(large / plain - 1) * 100, 20, "%")
    run = evaluate(month, plan.sequence)
    times = np.random.default_rng(0).uniform(0, run.timeline.end, 500)
    slowest = max(seconds(partial(frame_at, run, time)) for time in times)
    targets.at_most("Slowest of 500 frames", slowest * 1000, 50, "ms")

    # The heuristic's sequence misses many windows, which is the most work for the holds.
    figures = []
    for orders in (120, 1200):
        project, _ = products_line(orders, depots=13, sources=2, priced=True, seed=0)
        work = partial(pipeapp.evaluate, project, pipeapp.solve(project, "reversed-flow").sequence)
        figures.append((seconds(work, 15), peak_megabytes(work)))
    (small_time, small_memory), (large_time, large_memory) = figures
    targets.at_most("Evaluating 120 orders, best holds included", small_time * 1000, 50, "ms")
    targets.at_most("1,200 orders against 120, in time", large_time / small_time, 15, "times")
    targets.at_most("1,200 orders against 120, in memory", large_memory / small_memory, 15, "times")

    figures = []
    for months in (1, 10):
        project = network_problem(Shape(FIVE, 6, 26 * months, from_tanks=True, spurs=2), seed=0)[1]
        work = partial(pipeapp.evaluate, project)
        figures.append((seconds(work, 15), peak_megabytes(work)))
        print(f"{len(work().batches)} batches, {len(project.orders)} orders, 9 stations, {len(project.tanks)} tanks")
    (small_time, small_memory), (large_time, large_memory) = figures
    targets.at_most("Evaluating a month of strips", small_time * 1000, 30, "ms")
    targets.at_most("Ten months against one, in time", large_time / small_time, 15, "times")
    targets.at_most("Ten months against one, in memory", large_memory / small_memory, 15, "times")

    largest, plan = textbook(MAX_ORDERS, depots=MAX_STATIONS - 4, sources=4, shift=12, seed=0)
    work = partial(pipeapp.evaluate, replace(largest, allow_holds=True), plan.sequence)
    print(f"Evaluating 5,000 orders on 200 stations: {seconds(work, 3):.2f} s, {peak_megabytes(work):.0f} MB")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
