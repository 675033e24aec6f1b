"""Every rate in every spell of a run, as tables that the logs and the explanations share."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import TimedOutage
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Timeline


@dataclass(frozen=True)
class SpellFlows:
    """The rates at every place of the line, through a run.

    Each table has a column for each spell of the timeline.

    Attributes:
        into_segment: The rate into each segment.
        received: The rate at which each station receives.
        received_parcel: The code of what each station receives, or NOTHING.
        through: The rate of all that leaves each station, into its tanks and into its outlets.
    """

    into_segment: Floats
    received: Floats
    received_parcel: Ints
    through: Floats

    def is_strip(self, station: int, rates: Floats) -> Bools:
        """Tells, for each spell, whether a valve with these rates takes only a share of a station's stream."""
        return np.asarray(rates < self.through[station] * (1 - 1e-9))


_known: WeakKeyDictionary[Timeline, SpellFlows] = WeakKeyDictionary()


def spell_flows(timeline: Timeline) -> SpellFlows:
    """Gives a timeline's rates. They are worked out once, since a report reads them for every order."""
    if timeline not in _known:
        network = timeline.network
        into_segment = np.array([timeline.segment_rates(segment) for segment in network.segments])
        received = np.array([timeline.receipt_rates(station) for station in network.stations])
        parcels = np.array([timeline.received_parcels(station) for station in network.stations])
        onward = np.array([into_segment[network.outlets(station)].sum(axis=0) for station in network.stations])
        _known[timeline] = SpellFlows(into_segment, received, parcels, received + onward)
    return _known[timeline]


def spell_from(timeline: Timeline, pumped: float) -> int:
    """Gives the index of the spell that goes on from a volume pumped. From the last volume, it is the last spell."""
    return max(int(timeline.spells.at.searchsorted(pumped + timeline.tolerance, "right")) - 1, 0)


def spell_until(timeline: Timeline, pumped: float) -> int:
    """Gives the index of the spell that reaches a volume pumped."""
    return max(int(timeline.spells.at.searchsorted(pumped - timeline.tolerance)) - 1, 0)


def hours_slowed_by(run: Run, outage: TimedOutage, start: float, end: float) -> float:
    """Gives the hours between two times in which an outage's reduced rate holds the line back."""
    spells, flows = run.timeline.spells, spell_flows(run.timeline)
    rates = spells.rate
    if outage.segment is not None:
        rates = flows.into_segment[outage.segment]
    elif outage.station is not None:
        rates = np.where(spells.source == outage.station, spells.rate, flows.received[outage.station])
    at_limit = (rates > 0) & np.isclose(rates, outage.record.max_rate, rtol=1e-9, atol=0)
    hours = np.minimum(spells.end, min(end, outage.end)) - np.maximum(spells.start, max(start, outage.start))
    return float(hours[at_limit & (hours > 0)].sum())


def limit_in(run: Run, spell: int) -> str:
    """Names the limit that keeps a spell below the line's rate, such as '600 m3/h at DS2'."""
    problem, spells, flows = run.problem, run.timeline.spells, spell_flows(run.timeline)
    rate, source = float(spells.rate[spell]), int(spells.source[spell])
    at_station = flows.received[:, spell].copy()
    at_station[source] = rate

    def place(station: int | None, segment: int | None) -> tuple[float, str]:
        if station is not None:
            return at_station[station], f"at {problem.network.names[station]}"
        if segment is not None:
            pipe = run.project.segments[segment]
            return flows.into_segment[segment, spell], f"from {pipe.upstream} to {pipe.downstream}"
        return rate, "on the whole line"

    product = run.timeline.parcel(spells.parcel[spell]).product
    limits = [(problem.station_rate[station], *place(station, None)) for station in problem.network.stations[::-1]]
    limits += [(problem.segment_rate[segment], *place(None, segment)) for segment in problem.network.segments]
    limits.append((problem.product_rate[problem.product_index[product]], rate, f"for {product}"))
    for outage in problem.timed_outages:
        if outage.record.max_rate and outage.start - TOLERANCE <= spells.start[spell] < outage.end - TOLERANCE:
            flow, words = place(outage.station, outage.segment)
            limits.append((outage.record.max_rate, flow, f"{words} during an outage"))
    for limit, flow, words in limits:
        if math.isclose(limit, flow, rel_tol=1e-9):
            return f"{run.display.rate(float(limit))} {words}"
    return f"{run.display.rate(rate)} that the plan sets"
