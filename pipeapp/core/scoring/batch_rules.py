"""The rules that keep products pure: no batch that is too small, and no cut too close to an interface."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.simulation.timeline import Timeline


@dataclass(frozen=True)
class SmallBatch:
    """An unbroken run of one product that enters a segment with less than the minimum batch.

    Attributes:
        segment: The segment.
        parcel: The code of the run's first planned parcel.
        volume: The run's volume there.
        minimum: The least that it should be.
        pumped: The ticks pumped in all when it begins to enter.
    """

    segment: int
    parcel: int
    volume: float
    minimum: float
    pumped: float


@dataclass(frozen=True)
class CloseCut:
    """A change of product that arrives at a station which takes product too near to it.

    Attributes:
        station: The station.
        ahead: The code of the parcel before the change.
        behind: The code of the parcel after it.
        taken: The code of the nearest planned parcel that the station takes.
        distance: The volume between that parcel and the change.
        margin: The least that it should be.
        pumped: The ticks pumped in all when the change arrives.
    """

    station: int
    ahead: int
    behind: int
    taken: int
    distance: float
    margin: float
    pumped: float


def small_batches(timeline: Timeline) -> list[SmallBatch]:
    """Lists the runs of product that are too small, in the order in which they enter their segments."""
    found = []
    for segment, minimum in enumerate(timeline.problem.min_batch):
        if not minimum:
            continue
        pipe = timeline.queue(segment)
        entered = pipe.entered
        heads = np.flatnonzero(np.diff(timeline.products(pipe.parcels), prepend=-1))
        first, after = heads[:-1], heads[1:]
        sizes = pipe.edges[after] - pipe.edges[first]
        followed = entered[after] < timeline.total - timeline.tolerance
        small = (sizes < to_ticks(minimum) - timeline.tolerance) & (entered[first] >= 0) & followed
        for run in np.flatnonzero(small).tolist():
            parcels = pipe.parcels[first[run] : after[run]]
            for parcel in parcels[timeline.planned(parcels)][:1].tolist():
                volume, pumped = float(sizes[run]) / TICKS, float(entered[first[run]])
                found.append(SmallBatch(segment, parcel, volume, minimum, pumped))
    return sorted(found, key=lambda batch: batch.pumped)


def close_cuts(timeline: Timeline) -> list[CloseCut]:
    """Lists the cuts that are too close to a change of product, in the order in which the changes arrive."""
    network, found = timeline.network, []
    for segment in network.segments:
        station = network.end_of(segment)
        if margin := timeline.problem.project.stations[station].margin:
            found += _close_cuts_at(timeline, segment, station, margin)
    return sorted(found, key=lambda cut: cut.pumped)


def _close_cuts_at(timeline: Timeline, segment: int, station: int, margin: float) -> list[CloseCut]:
    pipe, receipts = timeline.queue(segment), timeline.receipts(station)
    taken = np.unique(receipts.origin[timeline.planned(receipts.parcel)])
    if not len(taken):
        return []
    last_arrived = pipe.outflow.origin[pipe.outflow.at < timeline.total - timeline.tolerance][-1]
    changes = np.flatnonzero(np.diff(timeline.products(pipe.parcels[: last_arrived + 1]))) + 1
    next_taken = taken.searchsorted(changes)
    after = np.append(pipe.edges[taken], np.inf)[next_taken] - pipe.edges[changes]
    before = pipe.edges[changes] - np.append(pipe.edges[taken + 1], -np.inf)[next_taken - 1]
    distances = np.minimum(before, after)
    nearest = pipe.parcels[taken[np.where(after <= before, next_taken, next_taken - 1)]]
    arrives = pipe.reached(changes)
    return [
        CloseCut(
            station,
            int(pipe.parcels[changes[i] - 1]),
            int(pipe.parcels[changes[i]]),
            int(nearest[i]),
            float(distances[i]) / TICKS,
            margin,
            float(arrives[i]),
        )
        for i in np.flatnonzero(distances < to_ticks(margin) - timeline.tolerance).tolist()
    ]
