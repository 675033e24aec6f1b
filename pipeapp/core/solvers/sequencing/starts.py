"""Sequences for the search to start from."""

import numpy as np

from pipeapp.core.model.arrays import edges_of
from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Project
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.solvers.sequencing.tuning import TUNING


def planned_sequence(problem: Problem, planned: Project) -> list[int]:
    """Follows the plan of a project, which may have other orders. Those that it lacks go last."""
    ids = (piece.order for batch in batches_of(planned) for piece in pieces_of(batch))
    known = [problem.index[order] for order in ids if order in problem.index]
    pumped = [order for order in known if problem.line.to_pump[order]]
    return list(dict.fromkeys([*problem.locked, *pumped, *problem.to_pump]))


def window_sequence(problem: Problem) -> list[int]:
    """Sorts the orders by when each must be pumped, if it is to be delivered in the middle of its window.

    It goes up the line a segment at a time. What leaves a segment is in the order of its times, and a drop
    went in when the drop a segmentful ahead of it came out.
    """
    line = problem.line
    sources, depots = line.source[:-1], line.destination[:-1]
    pace = 1 / (problem.project.rate * TICKS)
    earliest, latest = problem.outages.to_open(problem.earliest), problem.outages.to_open(problem.latest)
    horizon = float(line.to_pump.sum() + line.capacity.sum()) * pace
    width = TUNING.open_window * horizon
    opens = np.where(np.isfinite(earliest), earliest, np.minimum(latest, horizon) - width)
    time = (opens + np.where(np.isfinite(latest), latest, np.maximum(opens + width, horizon))) / 2

    # When product first reaches each segment's far end, were the plan spread evenly.
    empty = line.capacity - np.array([sum(size for _, size in fill) for fill in line.fill])
    share = np.maximum(line.through(), 1) / max(int(line.to_pump.sum()), 1)
    first_arrival = np.concatenate(([0.0], np.cumsum(empty / share * pace)))
    entering = line.volume[:-1].copy()
    lying = [np.bincount([o for o, _ in fill], [size for _, size in fill], len(entering)) for fill in line.fill]
    for segment in reversed(range(len(line.capacity))):
        leaving = np.flatnonzero((sources <= segment) & (segment < depots) & (entering > 0))
        if not len(leaving):
            continue
        leaving = leaving[np.argsort(time[leaving], kind="stable")]
        places = edges_of(entering[leaving])[:-1] + entering[leaving] / 2
        times = time[leaving]
        first = min(first_arrival[segment], times[0] - (places[0] + empty[segment]) * pace)
        known = np.append(-empty[segment], places), np.append(first, times)
        time[leaving] = np.interp(places - line.capacity[segment], *known)
        entering -= lying[segment].astype(np.int64)
    ready = problem.outages.to_open(problem.ready)
    free = sorted(set(problem.to_pump) - set(problem.locked), key=lambda o: (max(time[o], ready[o]), o))
    return [*problem.locked, *free]
