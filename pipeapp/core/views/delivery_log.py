"""What each depot receives: when its valve is open, and what lies before and behind each order."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Ints
from pipeapp.core.model.project import InterfaceRule
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.legacy.flow import NOTHING
from pipeapp.core.simulation.timeline import Parcel


@dataclass(frozen=True)
class Opening:
    """A depot's valve is open to one batch, from `at` to `until` ticks pumped. Pauses may fall within it.

    `whole` is all that the depot gets of the batch, and is None for the flush, which has no set volume.
    """

    depot: str
    batch: Parcel
    at: int
    until: int
    start: float
    end: float
    whole: float | None

    @property
    def volume(self) -> float:
        return from_ticks(self.until - self.at)


@dataclass(frozen=True)
class Neighbour:
    """The batch that touches an arrival. Where the products differ, their interface reaches the depot at `arrives`."""

    batch: Parcel
    rule: InterfaceRule | None
    arrives: float


@dataclass(frozen=True)
class Arrival:
    """An order as it lies in the pipe to its depot: in several `parts` only if a mid-line source has cut it."""

    depot: str
    order: int
    volume: float
    start: float
    finish: float
    before: Neighbour | None
    behind: Neighbour
    part: int
    parts: int


def openings(run: Run) -> list[Opening]:
    """In time order, to the end of the run. Repeats and flush are among them, since depots must take those too."""
    flow, line = run.flow, run.problem.line
    stream = flow.deliveries.select(flow.deliveries.at < flow.end).coalesced()
    until = np.minimum(stream.until, flow.end)
    orders = line.order_of(stream.batch)
    wholes = np.where(line.planned(stream.batch), line.volume[orders], line.to_pump[orders])
    batches = {batch: run.batch(batch) for batch in np.unique(stream.batch).tolist()}
    fields = (line.destination[orders], stream.batch, stream.at, until)
    times = (run.clock.starts(stream.at), run.clock.finishes(until))
    return [
        Opening(run.project.stations[depot].name, batches[batch], at, stop, start, end, from_ticks(whole) or None)
        for depot, batch, at, stop, start, end, whole in zip(
            *(part.tolist() for part in (*fields, *times, wholes)), strict=True
        )
    ]


def arrivals_by_depot(run: Run) -> list[Arrival]:
    """The planned orders, by depot from upstream down, and at each in time order."""
    return [arrival for segment in range(len(run.flow.pipes)) for arrival in _arrivals_from(run, segment)]


def arriving_interfaces(run: Run) -> list[Interface]:
    """Those of the plan and those of the line fill, in the order in which they arrive."""
    return sorted((*run.line_fill_interfaces, *run.interfaces), key=lambda interface: interface.arrives)


def _arrivals_from(run: Run, segment: int) -> list[Arrival]:
    line, pipe, clock = run.problem.line, run.flow.pipes[segment], run.clock
    heads = np.flatnonzero(np.diff(pipe.batches, prepend=NOTHING))
    batches: Ints = pipe.batches[heads]
    edges = np.append(pipe.edges[heads], pipe.edges[-1])
    taken = np.flatnonzero(line.planned(batches) & line.leaves_at(segment + 1, batches))
    if not len(taken):
        return []
    # A place in the queue reaches the depot as the place one pipeful behind it enters.
    fronts, backs = edges[taken] + pipe.capacity, edges[taken + 1] + pipe.capacity
    reached = np.zeros_like(fronts)
    reached[fronts > pipe.filled] = pipe.entered(fronts[fronts > pipe.filled])
    times = (clock.finishes(reached), clock.starts(pipe.entering(fronts)), clock.finishes(pipe.entered(backs)))

    # Before the first piece there is only what it touches across the station at time 0.
    beyond = line.fill[segment + 1] if segment + 1 < len(line.fill) and pipe.filled == pipe.capacity else ()
    queue = [beyond[0][0] if beyond else NOTHING, *batches.tolist()]

    def neighbour(order: int, other: int, arrives: float) -> Neighbour:
        products = run.problem.product_of(order), run.problem.product_of(other)
        return Neighbour(run.batch(other), None if len(set(products)) == 1 else run.problem.rule(*products), arrives)

    depot = run.project.stations[segment + 1].name
    parts, seen = Counter(batches[taken].tolist()), Counter[int]()
    found = []
    for piece, ticks, front, start, finish in zip(*(a.tolist() for a in (taken, backs - fronts, *times)), strict=True):
        ahead, order, following = queue[piece : piece + 3]
        seen[order] += 1
        before = None if ahead in (NOTHING, order) else neighbour(order, ahead, front)
        behind = neighbour(order, following, finish)
        found.append(Arrival(depot, order, from_ticks(ticks), start, finish, before, behind, seen[order], parts[order]))
    return found
