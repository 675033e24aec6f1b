"""The rules on how the line moves: stops, slow flow and changes of rate."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Bools
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.simulation.steps import differ
from pipeapp.core.simulation.timeline import Timeline

# A flow is slow if it is under its minimum by more than this fraction.
_SLOW_MARGIN = 1e-6


@dataclass(frozen=True)
class SlowSpell:
    """A time in which one segment or one station has a flow below its minimum.

    Attributes:
        start: When it begins, in hours.
        end: When it is over.
        segment: The slow segment, or None.
        station: The slow station, or None.
        rate: The lowest rate there in that time.
        minimum: The rate that it should have.
        parcel: The code of what is being pumped when it begins.
    """

    start: float
    end: float
    segment: int | None
    station: int | None
    rate: float
    minimum: float
    parcel: int


def count_stops(timeline: Timeline) -> int:
    """Counts how often a segment ceases to take product in while the flow goes on elsewhere."""
    total = 0
    for segment in timeline.network.segments:
        inflow = timeline.queue(segment).inflow
        resumes = np.minimum(np.append(inflow.at[1:], np.inf), timeline.total)
        total += int(np.count_nonzero(resumes > inflow.until + timeline.tolerance))
    return total


def slow_hours(timeline: Timeline) -> float:
    """Adds up the time in which a planned batch is pumped and something moves below its minimum rate."""
    spells = timeline.spells
    return float((spells.end - spells.start)[_slow(timeline)].sum())


def slow_spells(timeline: Timeline) -> list[SlowSpell]:
    """Lists where and when the flow is slow, in time order. Spells in different places may overlap."""
    problem, spells, slow = timeline.problem, timeline.spells, _slow(timeline)
    if not slow.any():
        return []
    places = [(i, None, least, timeline.segment_rates(i)) for i, least in enumerate(problem.segment_min_rate) if least]
    stations = [
        (None, i, least, np.where(spells.source == i, spells.rate, timeline.receipt_rates(i)))
        for i, least in enumerate(problem.station_min_rate)
        if least
    ]
    found = []
    for segment, station, least, rates in (*places, *stations):
        which = np.flatnonzero(slow & (rates > 0) & (rates < least * (1 - _SLOW_MARGIN)))
        breaks = np.flatnonzero(spells.start[which[1:]] > spells.end[which[:-1]] + TOLERANCE) + 1
        for group in np.split(which, breaks) if len(which) else ():
            start, end, parcel = float(spells.start[group[0]]), float(spells.end[group[-1]]), spells.parcel[group[0]]
            found.append(SlowSpell(start, end, segment, station, float(rates[group].min()), least, int(parcel)))
    return sorted(found, key=lambda spell: spell.start)


def _slow(timeline: Timeline) -> Bools:
    return timeline.spells.rate < timeline.least_rates * (1 - _SLOW_MARGIN)


def count_rate_changes(timeline: Timeline) -> int:
    """Counts how often the pump's rate differs from that of the spell before. A pause is no change."""
    spells = timeline.spells
    rates = spells.rate[spells.at < timeline.total - timeline.tolerance]
    return int(np.count_nonzero(differ(rates[1:], rates[:-1])))
