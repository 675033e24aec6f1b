"""A run as orders to the control room: each batch, valve change, change of rate and pause, in time order."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal, get_args

import numpy as np

from pipeapp.core.model.display import number
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.delivery_log import Opening, openings
from pipeapp.core.views.narration import pause_reason

# In the order in which they are done when they fall together: no pump may run against a closed valve.
Event = Literal["pause", "close", "open", "pump", "restart", "rate", "end"]
_TURN = {event: turn for turn, event in enumerate(get_args(Event))}


@dataclass(frozen=True)
class Entry:
    """Something to do at `start`, when `pumped` ticks are in. `rate` is the line's from then on.

    `running_total` is all that has been pumped once a batch is in.
    """

    event: Event
    start: float
    pumped: int
    instruction: str
    end: float | None = None
    station: str = ""
    batch: Parcel | None = None
    volume: float | None = None
    rate: float | None = None
    running_total: float | None = None
    destination: str = ""

    @property
    def pumped_so_far(self) -> float:
        return from_ticks(self.pumped)


def pumping_log(run: Run) -> list[Entry]:
    """To the end of the run, so with as much repeat or flush as it takes to push the plan out."""
    if not run.flow.end:
        return []
    log = _Log(run)
    entries = [*log.batches, *log.pauses(), *log.valves, log.end()]
    return _in_order(log.with_rates(entries))


def _in_order(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: (round(entry.start, 6), entry.pumped, _TURN[entry.event]))


def _named(batch: Parcel) -> str:
    return f"{batch.product}, {'flush' if batch.order is None else batch.name}"


class _Log:
    def __init__(self, run: Run) -> None:
        self._run, self._show = run, run.display
        self._openings = openings(run)
        self.batches = list(self._batches())
        self._batch_at = np.array([entry.pumped for entry in self.batches])
        self.valves = list(self._valves())

    def _batch_from(self, pumped: int) -> Entry:
        return self.batches[int(self._batch_at.searchsorted(pumped, "right")) - 1]

    def _rate_from(self, pumped: int) -> float:
        return float(self._run.clock.rate[self._run.flow.steps.index(pumped)])

    def _batches(self) -> Iterator[Entry]:
        run, flow, line = self._run, self._run.flow, self._run.problem.line
        stream = flow.injections.select(flow.injections.at < flow.end)
        until, orders = np.minimum(stream.until, flow.end), line.order_of(stream.batch)
        fields = (stream.batch, line.source[orders], line.destination[orders], stream.at, until)
        times = (run.clock.starts(stream.at), run.clock.finishes(until))
        running, ended = "", 0.0
        for code, first, last, at, stop, start, end in zip(*(a.tolist() for a in (*fields, *times)), strict=True):
            batch, volume = run.batch(code), from_ticks(stop - at)
            source, depot = run.project.stations[first].name, run.project.stations[last].name
            words = f"{source}: pump {_named(batch)}, {self._show.volume(volume)} for {depot}"
            if running not in ("", source) and start < ended + TOLERANCE:
                words += f"; {running}: stop"
            rate = self._rate_from(at)
            yield Entry("pump", start, at, words, end, source, batch, volume, rate, from_ticks(stop), depot)
            running, ended = source, end

    def _valves(self) -> Iterator[Entry]:
        """A valve that closes just as another opens is one change, and so one entry."""
        closing: Opening | None = None
        for opening, following in zip_longest(self._openings, self._openings[1:]):
            depot, batch, volume = opening.depot, opening.batch, opening.volume
            whole = opening.whole or volume
            share = "" if volume == whole else f"{number(volume)} of "
            words = f"{depot}: open to {_named(batch)}, {share}{self._show.volume(whole)}"
            if closing and closing.depot != depot:
                words += f"; {closing.depot}: close"
            elif closing and closing.batch.product != batch.product:
                words += f"; close to {closing.batch.product}"
            rate = self._rate_from(opening.at)
            yield Entry("open", opening.start, opening.at, words, opening.end, depot, batch, volume, rate)
            at_once = following and following.at == opening.until and following.start < opening.end + TOLERANCE
            closing = opening if at_once else None
            if following and not at_once:
                words = f"{depot}: close to {_named(batch)}"
                yield Entry("close", opening.end, opening.until, words, station=depot, batch=batch)

    def pauses(self) -> Iterator[Entry]:
        pauses = self._run.clock.pauses
        standing_until = 0.0
        for pause, following in zip_longest(pauses, pauses[1:]):
            words = f"Line stands for {self._show.duration(pause.end - pause.start)}: {pause_reason(pause)}"
            running = self._batch_from(pause.pumped - 1).station if pause.start > standing_until + TOLERANCE else ""
            words = f"{running}: stop. {words}" if running else words
            yield Entry("pause", pause.start, pause.pumped, words, pause.end, running)
            standing_until = pause.end
            last = following is None or following.start > pause.end + TOLERANCE
            pumping = self._batch_from(pause.pumped)
            if last and pumping.batch and pumping.start < pause.start:
                words = f"{pumping.station}: restart {_named(pumping.batch)}"
                rate = self._rate_from(pause.pumped)
                yield Entry("restart", pause.end, pause.pumped, words, None, pumping.station, pumping.batch, rate=rate)

    def end(self) -> Entry:
        source, depot = self.batches[-1].station, self._openings[-1].depot
        words = f"End of the plan, all delivered. {source}: stop; {depot}: close"
        return Entry("end", self._run.clock.end, self._run.flow.end, words)

    def with_rates(self, entries: list[Entry]) -> list[Entry]:
        """A new rate is told with the entry that sets the line going at it, or else in one of its own."""
        run = self._run
        changes = run.flow.steps.edges[1:-1][np.diff(run.clock.rate) != 0]
        untold = {0, *changes[changes < run.flow.end].tolist()}
        if len(untold) == 1:
            return entries
        told = []
        for entry in sorted(entries, key=lambda entry: entry.event == "open"):
            if entry.rate is not None and entry.pumped in untold:
                untold.remove(entry.pumped)
                entry = replace(entry, instruction=f"{entry.instruction}; rate {self._show.rate(entry.rate)}")
            told.append(entry)
        for pumped in untold:
            source, rate = self._batch_from(pumped).station, self._rate_from(pumped)
            words = f"{source}: rate {self._show.rate(rate)}"
            told.append(Entry("rate", run.clock.start(pumped), pumped, words, station=source, rate=rate))
        return told
