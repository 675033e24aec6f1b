"""Where an order's time goes: what keeps its last drop from the depot, and for how long."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import NOTHING, Pause, Stream
from pipeapp.core.views.spell_flows import limit_in, spell_flows

Kind = Literal[
    "upstream",  # A depot upstream takes the whole stream.
    "branch",  # The whole stream goes another way at a junction.
    "mid-line",  # The station that pumps is not upstream.
    "empty pipe",  # Empty pipe fills upstream.
    "strip",  # Some of the stream leaves upstream, so the rest moves slowly.
    "cut in",  # Other product passes the depot between two pieces of the order.
    "shared",  # The order is only a share of what reaches the depot.
    "mixed",  # The order's part holds other orders too, so it takes longer to pump.
    "rate",  # A limit keeps the pump below the line's rate.
    "hold",
    "not ready",
    "outage",
]


@dataclass(frozen=True)
class Delay:
    """Time lost to one kind of cause.

    Attributes:
        kind: The cause.
        hours: The time lost, against moving at the line's rate.
        batches: The names of the batches or orders involved, the longest first.
        places: The names of the stations or limits involved, the longest first.
        pauses: The pauses, where the cause stops the whole line.
    """

    kind: Kind
    hours: float
    batches: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    pauses: tuple[Pause, ...] = ()


def pumpings(run: Run, order: int) -> Stream:
    """Gives the pumping of each part that holds some of an order. An order that is all line fill has none."""
    pumping = run.timeline.pumping
    return pumping.select(np.isin(pumping.parcel, run.timeline.parcels_of(order)))


def delays_on_the_way(run: Run, order: int) -> list[Delay]:
    """Lists the delays from when an order's last part begins to be pumped, or from time 0. The longest is first."""
    timeline, line = run.timeline, run.problem.line
    own = timeline.parcels_of(order)
    segments, entries = [], []
    for segment in timeline.network.route(int(line.source[order]), int(line.destination[order])):
        pipe = timeline.queue(segment)
        if np.isin(pipe.parcels, own).any():
            segments.append(segment)
            entries.append(float(pipe.inflow.until[np.isin(pipe.inflow.parcel, own)].max(initial=0)))
    pumped = pumpings(run, order)
    # While the order is pumped its source's segment moves, so its last drop may as well count as there.
    entries[0] = float(pumped.at[-1]) if len(pumped) else 0.0
    since = timeline.start(entries[0]) if len(pumped) else 0.0
    journey = _Journey(run, np.array([*entries, timeline.last_drop[order]]), np.array(segments))
    delays = [*journey.stops(), *journey.slowed(journey.moving), *_paused(run, since, order)]
    if len(pumped):
        code, entering = int(pumped.parcel[-1]), timeline.inflow(segments[0])
        others = entering.size[entering.parcel == code].sum() * (1 - timeline.mix_in(code, segments[0])[order])
        delays.append(Delay("mixed", float(others) / (run.project.rate * TICKS), (timeline.parcel(code).name,)))
    return _longest_first(delays)


def delays_while_delivered(run: Run, order: int) -> list[Delay]:
    """Lists what makes a delivery longer, between its first drop and its last. The longest is first."""
    timeline, depot = run.timeline, int(run.problem.line.destination[order])
    ends = np.array([timeline.first_drop[order], timeline.last_drop[order]])
    journey = _Journey(run, ends, np.array([timeline.network.segment_to(depot)]))
    flows = spell_flows(timeline)
    fractions = {code: timeline.mix_received(code, depot).get(order, 0) for code in timeline.parcels_of(order).tolist()}
    share = np.array([fractions.get(code, 0) for code in flows.received_parcel[depot, journey.spell].tolist()])
    own_rate = share * flows.received[depot, journey.spell]
    own = own_rate > 0
    cut_in = Delay("cut in", float(journey.hours[journey.moving & ~own].sum()))
    shared = Delay("shared", float((journey.hours * (journey.rate - own_rate))[own].sum()) / run.project.rate)
    paused = _paused(run, run.score.deliveries[order].start, order)
    return _longest_first([*journey.stops(), cut_in, shared, *journey.slowed(own), *paused])


def telling_pauses(run: Run, order: int) -> list[Delay]:
    """Lists the last hold or wait before an order finishes, and the outages since. Earlier pauses made no change."""
    finish = run.score.deliveries[order].finish
    pauses = [pause for pause in run.timeline.pauses if pause.start < finish - TOLERANCE]
    gates = [pause for pause in pauses if pause.reason != "outage"]
    # An outage cuts a hold or a wait into several pauses.
    last = [pause for pause in gates if (pause.pumped, pause.reason) == (gates[-1].pumped, gates[-1].reason)]
    since = last[-1].end - TOLERANCE if last else 0.0
    return _longest_first(_by_reason([*last, *(p for p in pauses if p.reason == "outage" and p.start >= since)]))


class _Journey:
    """The spells between two volumes pumped, in which a drop lies in `segments[i]` from `entries[i]` on."""

    def __init__(self, run: Run, entries: Floats, segments: Ints) -> None:
        timeline = run.timeline
        self._run, self._network, self._flows = run, timeline.network, spell_flows(timeline)
        spells = timeline.spells
        edges = np.union1d(spells.at[(spells.at > entries[0]) & (spells.at < entries[-1])], entries)
        middles = (edges[:-1] + edges[1:]) / 2
        self.spell = spells.at.searchsorted(middles, "right") - 1
        self._segment = segments[entries[:-1].searchsorted(middles, "right") - 1]
        self._source, self._pump_rate = spells.source[self.spell], spells.rate[self.spell]
        self.hours: Floats = np.diff(edges) / (self._pump_rate * TICKS)
        self.rate: Floats = self._flows.into_segment[self._segment, self.spell]
        self.moving: Bools = self.rate > 0
        self._route = self._network.route(self._network.first, self._network.end_of(int(segments[-1])))

    def stops(self) -> list[Delay]:
        """Shares out the time in which the drop's segment is stopped while the line runs."""
        flows, spell = self._flows, self.spell
        # The last station on the way to the drop that the flow gets to, or -1 if it gets to none.
        last = np.full(len(spell), -1)
        for segment in self._route:
            station, on_the_way = self._network.start_of(segment), self._is_on_the_way(segment)
            last[on_the_way & (self._source == station)] = station
            last[on_the_way & (flows.into_segment[segment, spell] > 0)] = self._network.end_of(segment)
        stopped = ~self.moving & (last >= 0)
        parcel, pumped = flows.received_parcel[last, spell], self._run.timeline.spells.parcel[spell]
        filling = flows.through[last, spell] == 0
        return [
            self._stop("upstream", stopped & (parcel != NOTHING), parcel, last),
            self._stop("branch", stopped & (parcel == NOTHING) & ~filling, pumped, last),
            self._stop("mid-line", ~self.moving & (last < 0), pumped, self._source),
            Delay("empty pipe", float(self.hours[stopped & filling].sum())),
        ]

    def slowed(self, which: Bools) -> list[Delay]:
        """Shares out the time by which some spells take longer than at the line's rate."""
        run, flows = self._run, self._flows
        lost = self.hours * (1 - self._pump_rate / run.project.rate)
        slow = np.flatnonzero(which & (lost > 0))
        limits = _ranked((limit_in(run, spell) for spell in self.spell[slow].tolist()), lost[slow])
        stations, stripped = [], []
        for segment in self._route:
            station = self._network.start_of(segment)
            leaving = flows.through[station, self.spell] - flows.into_segment[segment, self.spell]
            hours = float((self.hours * leaving)[which & self._is_on_the_way(segment)].sum()) / run.project.rate
            if hours > TOLERANCE:
                stations.append(self._network.names[station])
                stripped.append(hours)
        return [
            Delay("rate", float(lost[slow].sum()), places=limits),
            Delay("strip", sum(stripped), places=_ranked(stations, np.array(stripped))),
        ]

    def _is_on_the_way(self, segment: int) -> Bools:
        """Tells, for each spell, whether the drop lies in a segment or beyond it."""
        return np.isin(self._segment, self._route[self._route.index(segment) :])

    def _stop(self, kind: Kind, which: Bools, parcels: Ints, stations: Ints) -> Delay:
        hours, timeline = self.hours[which], self._run.timeline
        names = _ranked((timeline.parcel(code).name for code in parcels[which].tolist()), hours)
        places = _ranked((self._network.names[station] for station in stations[which].tolist()), hours)
        return Delay(kind, float(hours.sum()), names, places)


def _ranked(names: Iterable[str], hours: Floats) -> tuple[str, ...]:
    """Lists each name once, the one with the most hours first."""
    totals: dict[str, float] = {}
    for name, lost in zip(names, hours.tolist(), strict=True):
        totals[name] = totals.get(name, 0) + lost
    return tuple(sorted((name for name in totals if totals[name] > 1e-9), key=lambda name: -round(totals[name], 6)))


def _paused(run: Run, since: float, order: int) -> list[Delay]:
    finish = run.score.deliveries[order].finish
    return _by_reason([p for p in run.timeline.pauses if since - TOLERANCE <= p.start < finish - TOLERANCE])


def _by_reason(pauses: list[Pause]) -> list[Delay]:
    delays = []
    for reason in dict.fromkeys(pause.reason for pause in pauses):
        alike = tuple(pause for pause in pauses if pause.reason == reason)
        awaited = tuple(dict.fromkeys(pause.order for pause in alike if pause.order))
        delays.append(Delay(reason, sum(pause.end - pause.start for pause in alike), awaited, pauses=alike))
    return delays


def _longest_first(delays: Iterable[Delay]) -> list[Delay]:
    return sorted((delay for delay in delays if delay.hours > TOLERANCE), key=lambda delay: -delay.hours)
