"""The delivery chart's data: each order's window, delivery and misses, and lanes that keep orders apart."""

import heapq

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.scoring.run import Run


class Timings:
    """Arrays over the project's orders, in hours.

    A window runs from `opens` to `closes`; an absent end is put at the delivery, where it is in no other's way.
    `first` and `last` take in both the window and the delivery.
    """

    def __init__(self, run: Run) -> None:
        problem = run.problem
        rows = np.array([(d.start, d.finish, d.early, d.late) for d in run.score.deliveries]).reshape(-1, 4)
        self.start: Floats = rows[:, 0]
        self.finish: Floats = rows[:, 1]
        self.early: Floats = rows[:, 2]
        self.late: Floats = rows[:, 3]
        self.depot: Ints = np.array([problem.network.index[o.destination] for o in run.project.orders], dtype=np.int64)
        self.product: Ints = problem.product[:-1]
        earliest, latest = problem.earliest, problem.latest
        self.has_window: Bools = np.isfinite(earliest) | np.isfinite(latest)
        self.opens: Floats = np.where(np.isfinite(earliest), earliest, np.minimum(self.start, latest))
        self.closes: Floats = np.where(np.isfinite(latest), latest, np.maximum(self.finish, earliest))
        self.first: Floats = np.minimum(self.start, self.opens)
        self.last: Floats = np.maximum(self.finish, self.closes)
        self.missed: Bools = (self.early > 0) | (self.late > 0)

    def chart_end(self, end: float) -> float:
        """Gives a chart's last time: late enough for every miss, but not for a window that closes far off."""
        return float(max(end, self.opens.max(initial=0), min(self.closes.max(initial=0), 1.15 * end)))


def lanes_needed(first: Floats, last: Floats) -> int:
    """Counts the most spans that overlap at any one time."""
    begun = np.arange(1, len(first) + 1)
    return int((begun - np.searchsorted(np.sort(last), np.sort(first), "right")).max(initial=1))


def share_lanes(needed: Ints, orders: Ints, room: int, squeezed: int) -> Ints:
    """Gives each depot its lanes. Spare `room` spreads orders out, and up to `squeezed` lanes keep them apart."""
    if needed.sum() > squeezed:
        return np.maximum(needed * squeezed // int(needed.sum()), 1)
    lanes = needed.copy()
    for _ in range(min(room, int(orders.sum())) - int(lanes.sum())):
        lanes[np.argmax(orders / lanes)] += 1
    return lanes


def lanes_by_product(timings: Timings, orders: Ints, keep_windows_apart: bool) -> Ints:
    """Gives each of a depot's orders a lane that only its product uses. Deliveries in a lane never overlap."""
    first, last = (timings.first, timings.last) if keep_windows_apart else (timings.start, timings.finish - TOLERANCE)
    chosen, used = np.zeros(len(orders), dtype=np.int64), 0
    for product in np.unique(timings.product[orders]).tolist():
        own = timings.product[orders] == product
        lanes = lanes_needed(first[orders[own]], last[orders[own]])
        chosen[own] = used + assign_lanes(first[orders[own]], last[orders[own]], lanes)
        used += lanes
    return chosen


def assign_lanes(first: Floats, last: Floats, lanes: int) -> Ints:
    """Gives each span the lane that has been free longest, which leaves the widest gaps for labels."""
    free = [(-np.inf, lane) for lane in range(lanes)]
    chosen = np.zeros(len(first), dtype=np.int64)
    for span in np.argsort(first, kind="stable").tolist():
        since, lane = free[0]
        chosen[span] = lane
        heapq.heapreplace(free, (max(since, last[span]), lane))
    return chosen
