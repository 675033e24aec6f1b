"""Where an order's time goes: what keeps its last drop from the depot, and for how long."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.legacy.clock import Pause
from pipeapp.core.simulation.legacy.flow import NOTHING

Kind = Literal["upstream", "mid-line", "empty pipe", "cut in", "rate", "hold", "not ready", "outage"]


@dataclass(frozen=True)
class Delay:
    """Hours lost to one kind of cause. `batches` and `places` name those involved, the longest first."""

    kind: Kind
    hours: float
    batches: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    pauses: tuple[Pause, ...] = ()


def pumped_from(run: Run, order: int) -> int | None:
    """The ticks pumped when an order's own pumping begins, or None if it is all line fill."""
    own = run.flow.injections.at[run.flow.injections.batch == order]
    return int(own[0]) if len(own) else None


def delays_on_the_way(run: Run, order: int) -> list[Delay]:
    """From when the order begins to be pumped, or from time 0, until it finishes. The longest comes first."""
    segments, entries = [], []
    for segment in run.problem.line.route(order):
        pipe = run.flow.pipes[segment]
        for last in np.flatnonzero(pipe.batches == order)[-1:]:
            segments.append(segment)
            entries.append(0 if last < pipe.fill_pieces else int(pipe.inflow.until[last - pipe.fill_pieces]))
    begin = pumped_from(run, order)
    # While the order is pumped its source's segment moves, so its last drop may as well count as there.
    entries[0] = begin or 0
    stretch = _Stretch(run, np.array([*entries, run.flow.finish[order]]), np.array(segments))
    since = 0.0 if begin is None else run.clock.start(begin)
    return _longest_first([*stretch.stands(), stretch.slowed(~stretch.standing), *_paused(run, since, order)])


def delays_while_delivered(run: Run, order: int) -> list[Delay]:
    """What draws a delivery out, between its first drop and its last. The longest comes first."""
    flow = run.flow
    last_segment = run.problem.line.destination[order] - 1
    stretch = _Stretch(run, np.array([flow.start[order], flow.finish[order]]), np.array([last_segment]))
    own = stretch.delivered == order
    cut_in = Delay("cut in", float(stretch.hours[~stretch.standing & ~own].sum()))
    since = run.score.deliveries[order].start
    return _longest_first([*stretch.stands(), cut_in, stretch.slowed(own), *_paused(run, since, order)])


def telling_pauses(run: Run, order: int) -> list[Delay]:
    """The last hold or wait before an order finishes, and the outages since. It absorbs whatever came before."""
    pauses = [pause for pause in run.clock.pauses if pause.start < run.score.deliveries[order].finish - TOLERANCE]
    gates = [pause for pause in pauses if pause.reason != "outage"]
    # An outage cuts a hold or a wait into several pauses.
    last = [pause for pause in gates if (pause.pumped, pause.reason) == (gates[-1].pumped, gates[-1].reason)]
    since = last[-1].end - TOLERANCE if last else 0.0
    return _longest_first(_by_reason([*last, *(p for p in pauses if p.reason == "outage" and p.start >= since)]))


class _Stretch:
    """The run's steps between two volumes, in which a drop lies in `segments[i]` from `entries[i]` on."""

    def __init__(self, run: Run, entries: Ints, segments: Ints) -> None:
        self._run = run
        steps = run.flow.steps
        inside = steps.edges[(steps.edges > entries[0]) & (steps.edges < entries[-1])]
        edges = np.union1d(inside, entries)
        step = np.searchsorted(steps.edges, edges[:-1], "right") - 1
        self.segment = segments[np.searchsorted(entries, edges[:-1], "right") - 1]
        self.pumped, self.delivered = steps.pumped[step], steps.delivered[step]
        self.source, self.reach, self.rate = steps.source[step], steps.reach[step], run.clock.rate[step]
        self.hours: Floats = np.diff(edges) / (self.rate * TICKS)
        self.standing: Bools = (self.reach < self.segment) | (self.source > self.segment)

    def stands(self) -> list[Delay]:
        short, filling = self.reach < self.segment, self.delivered == NOTHING
        return [
            self._stand("upstream", short & ~filling, self.delivered, self.reach + 1),
            self._stand("mid-line", self.source > self.segment, self.pumped, self.source),
            Delay("empty pipe", float(self.hours[short & filling].sum())),
        ]

    def slowed(self, which: Bools) -> Delay:
        """The hours by which these steps take longer than at the line's own rate."""
        lost = self.hours * (1 - self.rate / self._run.project.rate)
        slow = np.flatnonzero(which & (lost > 0)).tolist()
        return Delay("rate", float(lost[slow].sum()), places=_ranked(map(self._limit, slow), lost[slow]))

    def _limit(self, step: int) -> str:
        problem, rate = self._run.problem, self.rate[step]
        source, reach = self.source[step], self.reach[step]
        limit = self._run.display.rate(rate)
        for station in [reach + 1, source] if self.delivered[step] != NOTHING else [source]:
            if problem.station_rate[station] == rate:
                return f"{limit} at {problem.project.stations[station].name}"
        pipe = problem.project.segments[source + np.argmin(problem.segment_rate[source : reach + 1])]
        return f"{limit} from {pipe.upstream} to {pipe.downstream}"

    def _stand(self, kind: Kind, which: Bools, batches: Ints, stations: Ints) -> Delay:
        hours, run = self.hours[which], self._run
        names = _ranked((run.batch(batch).name for batch in batches[which].tolist()), hours)
        places = _ranked((run.project.stations[station].name for station in stations[which].tolist()), hours)
        return Delay(kind, float(hours.sum()), names, places)


def _ranked(names: Iterable[str], hours: Floats) -> tuple[str, ...]:
    totals: dict[str, float] = {}
    for name, lost in zip(names, hours.tolist(), strict=True):
        totals[name] = totals.get(name, 0) + lost
    return tuple(sorted(totals, key=lambda name: -round(totals[name], 6)))


def _paused(run: Run, since: float, order: int) -> list[Delay]:
    finish = run.score.deliveries[order].finish
    return _by_reason([pause for pause in run.clock.pauses if since - TOLERANCE <= pause.start < finish - TOLERANCE])


def _by_reason(pauses: list[Pause]) -> list[Delay]:
    delays = []
    for reason in dict.fromkeys(pause.reason for pause in pauses):
        alike = tuple(pause for pause in pauses if pause.reason == reason)
        awaited = tuple(dict.fromkeys(pause.order for pause in alike if pause.order))
        delays.append(Delay(reason, sum(pause.end - pause.start for pause in alike), awaited, pauses=alike))
    return delays


def _longest_first(delays: Iterable[Delay]) -> list[Delay]:
    return sorted((delay for delay in delays if delay.hours > TOLERANCE), key=lambda delay: -delay.hours)
