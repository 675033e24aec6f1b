"""A run as instructions to the control room: each batch, valve change, change of rate and pause, in time order."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal, get_args

from pipeapp.core.model.display import number, rounded
from pipeapp.core.model.faults import listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.narration import pause_length, pause_reason
from pipeapp.core.views.spell_flows import spell_from
from pipeapp.core.views.valves import (
    Meters,
    Opening,
    Passage,
    PumpedBatch,
    Valve,
    openings,
    pumped_batches,
    volumes_by_batch,
)

# In the order in which they are done when they fall together: no pump may run against a closed valve.
Event = Literal["pause", "close", "open", "pump", "restart", "rate", "end"]
_TURN = {event: turn for turn, event in enumerate(get_args(Event))}
_MOST_DEPOTS_NAMED = 9


@dataclass(frozen=True)
class Entry:
    """One thing to do.

    Attributes:
        event: What kind of thing it is.
        start: When to do it, in hours.
        pumped: The ticks pumped by then, from all sources.
        instruction: The thing, in words.
        end: When the batch is in, the valve closes or the pause is over.
        station: Where to do it.
        batch: What is pumped, or what the valve opens or closes to.
        volume: How much of that.
        rate: The pump's rate from then on.
        running_total: What the source has pumped of the plan, once this batch is in.
        destination: The depots that a pumped batch is for, or the station that a branch leads to.
        opens: The opening that begins, if any.
        closes: The openings that end.
        settings: The open valves that get a new rate. A rate of None means the full stream.
        orders: The ids of the planned orders that it concerns.
    """

    event: Event
    start: float
    pumped: float
    instruction: str
    end: float | None = None
    station: str = ""
    batch: Parcel | None = None
    volume: float | None = None
    rate: float | None = None
    running_total: float | None = None
    destination: str = ""
    opens: Opening | None = None
    closes: tuple[Opening, ...] = ()
    settings: tuple[tuple[Valve, float | None], ...] = ()
    orders: tuple[str, ...] = ()

    @property
    def pumped_so_far(self) -> float:
        """The volume pumped by its start, from all sources."""
        return from_ticks(self.pumped)


def pumping_log(run: Run, rates_at: float | None = None) -> list[Entry]:
    """Lists the instructions to the end of the run, with as much repeat or flush as it takes to push the plan out.

    For a sheet that starts in the middle of the run, `rates_at` is a time at which to state the rates again.
    """
    if not run.timeline.total:
        return []
    log = _Log(run)
    entries = log.with_rates([*log.batches(), *log.pauses(), *log.valves()])
    entries.sort(key=log.turn)
    if rates_at is not None and (stated := log.rates_at(rates_at)):
        entries.insert(sum(entry.start < rates_at - TOLERANCE for entry in entries), stated)
    return [*entries, log.end()]


def _named(batch: Parcel) -> str:
    if batch.is_flush:
        return f"{batch.product}, flush"
    return f"{batch.product}, {batch.name if batch.batch or batch.order else 'line fill'}"


def _planned_orders(*passages: Passage) -> tuple[str, ...]:
    return tuple(order for passage in passages if passage.batch.planned for order in passage.orders)


class _Log:
    def __init__(self, run: Run) -> None:
        self._timeline, self._show = run.timeline, run.display
        self._spells, self._names = run.timeline.spells, run.problem.network.names
        self._openings, self._batches = openings(run), pumped_batches(run)
        self._wholes = volumes_by_batch(self._openings)
        self._meters = Meters(run.timeline)

    def _rate_from(self, pumped: float) -> float:
        return float(self._spells.rate[spell_from(self._timeline, pumped)])

    def _metered(self, volume: float) -> float:
        return rounded(volume) if self._timeline.divides else volume

    def _is_last(self, opening: Opening) -> bool:
        return opening.until >= self._timeline.total - self._timeline.tolerance

    def turn(self, entry: Entry) -> tuple[float, int, float]:
        """Gives a key that sorts entries into the order in which they are done."""
        spell = spell_from(self._timeline, entry.pumped)
        # The pump slows down before a valve closes, or the pressure would rise.
        slows = entry.event == "rate" and spell > 0 and self._spells.rate[spell] < self._spells.rate[spell - 1]
        return round(entry.start, 6), spell, _TURN["close"] - 0.5 if slows else _TURN[entry.event]

    def rates_at(self, time: float) -> Entry | None:
        """States the pump's rate and each strip's at a time within the run, unless no rate ever changes."""
        if not TOLERANCE < time < self._timeline.end - TOLERANCE or not (
            self._timeline.divides or self._pump_changes()
        ):
            return None
        pumped = self._timeline.pumped(time)
        spell, strips = spell_from(self._timeline, pumped), []
        for opening in (o for o in self._openings if o.start < time - TOLERANCE and o.end > time + TOLERANCE):
            index = spell - spell_from(self._timeline, opening.at)
            strips.append((opening, opening.rates[index] if opening.strips[index] else None))
        entry = self._rate_entry(spell, self._timeline.pause_at(time) is None, [s for s in strips if s[1] is not None])
        return entry and replace(entry, start=time, pumped=pumped, instruction=f"Rates now. {entry.instruction}")

    def batches(self) -> Iterator[Entry]:
        """Gives an entry for the start of each batch."""
        before: PumpedBatch | None = None
        for batch in self._batches:
            depots = listing(batch.depots, _MOST_DEPOTS_NAMED)
            words = f"{batch.source}: pump {_named(batch.batch)}, {self._show.volume(self._metered(batch.volume))}"
            if before and before.source != batch.source and batch.start < before.end + TOLERANCE:
                words = f"{before.source}: stop. {words}"
            words = f"{words} for {depots}" if batch.batch.planned else f"Beyond the plan. {words}"
            yield Entry(
                *("pump", batch.start, batch.at, words, batch.end, batch.source, batch.batch, batch.volume),
                rate=batch.rates[0],
                running_total=self._meters.finishing(batch.until)[1] if batch.batch.planned else None,
                destination=depots,
                orders=_planned_orders(batch),
            )
            before = batch

    def valves(self) -> Iterator[Entry]:
        """Gives the valve changes. A valve that closes just as another opens shares that one's entry."""
        opened: dict[int, list[Opening]] = defaultdict(list)
        for opening in self._openings:
            opened[spell_from(self._timeline, opening.at)].append(opening)
        closed: dict[int, list[Opening]] = defaultdict(list)
        for opening in (opening for opening in self._openings if not self._is_last(opening)):
            following = opened.get(spell_from(self._timeline, opening.until), [])
            if following and following[0].start < opening.end + TOLERANCE:
                closed[id(next((o for o in following if o.valve == opening.valve), following[-1]))].append(opening)
                continue
            words = f"{opening.valve.name}: close to {_named(opening.batch)}"
            yield Entry(
                *("close", opening.end, opening.until, words),
                station=opening.valve.station,
                batch=opening.batch,
                destination=opening.valve.branch,
                closes=(opening,),
                orders=_planned_orders(opening),
            )
        for opening in self._openings:
            yield self._open(opening, closed[id(opening)])

    def _open(self, opening: Opening, closes: list[Opening]) -> Entry:
        valve, batch, whole = opening.valve, opening.batch, self._wholes[opening.valve, opening.key]
        volume, whole = self._metered(opening.volume), self._metered(whole)
        amount = self._show.volume(volume)
        if batch.planned and volume != whole:
            amount = f"{number(volume)} of {self._show.volume(whole)}"
        words = f"{valve.name}: open to {_named(batch)}, {amount}"
        if opening.strips[0]:
            words += f", strip at {self._show.rate(opening.rates[0])}"
        # The valve's own closing has no name before it, so it must come before that of any other valve.
        for closing in sorted(closes, key=lambda closing: closing.valve != valve):
            if closing.valve != valve:
                words += f"; {closing.valve.name}: close"
            elif closing.batch.product != batch.product:
                words += f"; close to {closing.batch.product}"
        return Entry(
            *("open", opening.start, opening.at, words, opening.end, valve.station, batch, opening.volume),
            rate=self._rate_from(opening.at),
            destination=valve.branch,
            opens=opening,
            closes=tuple(closes),
            orders=_planned_orders(opening, *closes),
        )

    def pauses(self) -> Iterator[Entry]:
        """Gives an entry for each pause, and one to restart a batch that a pause has cut."""
        pauses, tolerance = self._timeline.pauses, self._timeline.tolerance
        stopped_until = 0.0
        for pause, following in zip_longest(pauses, pauses[1:]):
            length = self._show.duration(pause_length(self._show, pause))
            words = f"The line is stopped for {length}: {pause_reason(pause)}"
            running = ""
            if pause.start > stopped_until + TOLERANCE:
                running = self._meters.finishing(pause.pumped)[0]
                words = f"{running}: stop. {words}"
            yield Entry("pause", pause.start, pause.pumped, words, pause.end, running)
            stopped_until = pause.end
            if following is not None and following.start <= pause.end + TOLERANCE:
                continue
            for cut in (b for b in self._batches if b.at + tolerance < pause.pumped < b.until - tolerance):
                words, rate = f"{cut.source}: restart {_named(cut.batch)}", self._rate_from(pause.pumped)
                yield Entry("restart", pause.end, pause.pumped, words, None, cut.source, cut.batch, rate=rate)

    def end(self) -> Entry:
        """Gives the last entry, which stops the line."""
        last = tuple(filter(self._is_last, self._openings))
        closings = "".join(f"; {opening.valve.name}: close" for opening in last)
        words = f"End of the plan, all delivered. {self._batches[-1].source}: stop{closings}"
        return Entry("end", self._timeline.end, self._timeline.total, words, closes=last)

    def with_rates(self, entries: list[Entry]) -> list[Entry]:
        """Adds each new rate. The pump's goes with the entry that sets the line going at it, if there is one."""
        pump_changes, settings = self._pump_changes(), self._valve_settings()
        told = []
        for entry in sorted(entries, key=lambda entry: entry.event == "open"):
            spell = spell_from(self._timeline, entry.pumped)
            if entry.rate is not None and spell in pump_changes:
                # Beside a strip's own rate, a bare "rate" could be taken for the valve's.
                name = "pump rate" if entry.opens and self._timeline.divides else "rate"
                entry = replace(entry, instruction=f"{entry.instruction}; {name} {self._show.rate(entry.rate)}")
                pump_changes.remove(spell)
            told.append(entry)
        own = (self._rate_entry(spell, spell in pump_changes, settings[spell]) for spell in {*pump_changes, *settings})
        return [*told, *filter(None, own)]

    def _rate_entry(self, spell: int, with_pump: bool, valves: list[tuple[Opening, float | None]]) -> Entry | None:
        """Words a spell's rates for the pump and for some valves, from upstream down."""
        valves = sorted(valves, key=lambda pair: (self._names.index(pair[0].valve.station), pair[0].valve.branch))
        source, rate = self._names[self._spells.source[spell]], float(self._spells.rate[spell])
        parts = [f"{source}: rate {self._show.rate(rate)}"] if with_pump else []
        parts += [f"{opening.valve.name}: {self._setting(new)}" for opening, new in valves]
        if not parts:
            return None
        return Entry(
            *("rate", float(self._spells.start[spell]), float(self._spells.at[spell]), "; ".join(parts)),
            station=source if with_pump else valves[0][0].valve.station,
            rate=rate,
            settings=tuple((opening.valve, new) for opening, new in valves),
            orders=_planned_orders(*(opening for opening, _ in valves)),
        )

    def _pump_changes(self) -> set[int]:
        """Gives the spells in which the pump's rate reads differently. A rate that never changes needs no words."""
        within = self._spells.at < self._timeline.total - self._timeline.tolerance
        rates = [self._show.rate(rate) for rate in self._spells.rate[within].tolist()]
        changes = {spell for spell in range(1, len(rates)) if rates[spell] != rates[spell - 1]}
        return {0, *changes} if changes else set()

    def _valve_settings(self) -> dict[int, list[tuple[Opening, float | None]]]:
        """Gives, for each spell, the open valves whose strip changes then."""
        settings = defaultdict(list)
        for opening in self._openings:
            first = spell_from(self._timeline, opening.at)
            rates = [rate if strip else None for rate, strip in zip(opening.rates, opening.strips, strict=True)]
            for index in range(1, len(rates)):
                if self._setting(rates[index]) != self._setting(rates[index - 1]):
                    settings[first + index].append((opening, rates[index]))
        return settings

    def _setting(self, rate: float | None) -> str:
        return "take the full stream" if rate is None else f"strip at {self._show.rate(rate)}"
