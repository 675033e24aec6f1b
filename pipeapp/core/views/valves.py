"""Each batch as it is pumped, and each time that a depot's or a branch's valve is open to one."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel, Stream, Timeline
from pipeapp.core.views.spell_flows import spell_flows, spell_from, spell_until


@dataclass(frozen=True)
class Valve:
    """A way out of the line at a station: into its tanks, or into a branch.

    Attributes:
        station: The station's name.
        branch: The station that the branch leads to first, or "" for the station's own tanks.
    """

    station: str
    branch: str = ""

    @property
    def name(self) -> str:
        """Its name in an instruction or a table."""
        return f"{self.station}, branch to {self.branch}" if self.branch else self.station


@dataclass(frozen=True)
class Passage:
    """One batch going through one pump or valve without a break. The whole line may pause within it.

    Attributes:
        key: The same for every passage of one batch, or of the same orders in the line fill.
        batch: The first parcel that goes through, with only its orders that do.
        orders: The ids of the orders that go through.
        at: The ticks pumped in all when it begins.
        until: The ticks pumped in all when it is over.
        start: When it begins, in hours.
        end: When it is over.
        volume: What goes through.
        rates: The rate in each spell that it lasts.
    """

    key: Hashable
    batch: Parcel
    orders: tuple[str, ...]
    at: float
    until: float
    start: float
    end: float
    volume: float
    rates: tuple[float, ...]


@dataclass(frozen=True)
class PumpedBatch(Passage):
    """A batch at its source.

    Attributes:
        source: The station that pumps it.
        depots: The stations that it is for, from upstream down.
    """

    source: str
    depots: tuple[str, ...]


@dataclass(frozen=True)
class Opening(Passage):
    """A time in which a valve is open to one batch.

    Attributes:
        valve: The valve.
        strips: For each spell, whether the valve takes only a share of the stream at its station.
    """

    valve: Valve
    strips: tuple[bool, ...]


def _key(parcel: Parcel) -> Hashable:
    """Gives a value that all the parts of one pumping of a batch share. Line fill goes by its orders."""
    return parcel.batch or parcel.orders, parcel.cycle


def pumped_batches(run: Run) -> list[PumpedBatch]:
    """Lists the plan's batches, and as much of the repeats or the flush as it takes to push them out."""
    timeline, network, line = run.timeline, run.problem.network, run.problem.line
    found = []
    for stretches, parcels in unbroken(timeline, timeline.pumping, timeline.parcel):
        passage = _passage(timeline, stretches, parcels, timeline.spells.rate)
        depots = sorted(set(line.destination[run.problem.indices(passage.orders)].tolist())) or network.ends()
        source = network.names[int(timeline.sources(stretches.parcel)[0])]
        found.append(PumpedBatch(**vars(passage), source=source, depots=tuple(network.names[d] for d in depots)))
    return found


def openings(run: Run) -> list[Opening]:
    """Lists the openings of all valves in time order. Repeats and flush are there too, since depots must take them."""
    timeline, network, flows = run.timeline, run.problem.network, spell_flows(run.timeline)
    found: list[Opening] = []
    for station, name in enumerate(network.names):
        ways = [(Valve(name), timeline.receipts(station), flows.received[station], station)]
        for outlet in network.outlets(station)[1:]:
            valve = Valve(name, network.names[network.end_of(outlet)])
            ways.append((valve, timeline.inflow(outlet), flows.into_segment[outlet], outlet))
        for valve, stream, rates, place in ways:
            mix = timeline.mix_in if valve.branch else timeline.mix_received
            is_strip = flows.is_strip(station, rates)
            taken = {
                code: replace(timeline.parcel(code), orders=run.problem.ids(mix(code, place)))
                for code in np.unique(stream.parcel).tolist()
            }
            for stretches, parcels in unbroken(timeline, stream, taken.__getitem__):
                passage = _passage(timeline, stretches, parcels, rates)
                strips = tuple(is_strip[spells_of(timeline, stretches)].tolist())
                found.append(Opening(**vars(passage), valve=valve, strips=strips))
    return sorted(found, key=lambda opening: spell_from(timeline, opening.at))


def volumes_by_batch(found: list[Opening]) -> dict[tuple[Valve, Hashable], float]:
    """Adds up what each valve takes of each batch, over all the times that it opens to it."""
    totals: dict[tuple[Valve, Hashable], float] = defaultdict(float)
    for opening in found:
        totals[opening.valve, opening.key] += opening.volume
    return {key: round(total, 3) for key, total in totals.items()}


def unbroken(
    timeline: Timeline, stream: Stream, parcel_of: Callable[[int], Parcel]
) -> Iterator[tuple[Stream, list[Parcel]]]:
    """Cuts a stream wherever it stops or another batch begins, and gives each cut with its parcels.

    `parcel_of` describes a parcel by its code, with only the orders that the stream has of it.
    """
    stream = stream.select(stream.until - stream.at > timeline.tolerance)
    parcels = [parcel_of(code) for code in stream.parcel.tolist()]
    keys = [_key(parcel) for parcel in parcels]
    gaps = (stream.at[1:] > stream.until[:-1] + timeline.tolerance).tolist()
    first = 0
    for after in range(1, len(stream) + 1):
        if after == len(stream) or gaps[after - 1] or keys[after] != keys[first]:
            yield stream.select(slice(first, after)), parcels[first:after]
            first = after


class Meters:
    """Each source's meter. It counts all that the source has pumped since the plan's start."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        spells = timeline.spells
        self._before = np.zeros(len(spells))
        for source in np.unique(spells.source).tolist():
            own = spells.source == source
            sizes = (spells.until - spells.at)[own]
            self._before[own] = np.cumsum(sizes) - sizes

    def starting(self, pumped: float) -> tuple[str, float]:
        """Gives the source that pumps from a volume on, and its reading then."""
        return self._reading(spell_from(self._timeline, pumped), pumped)

    def finishing(self, pumped: float) -> tuple[str, float]:
        """Gives the source that pumps up to a volume, and its reading then."""
        return self._reading(spell_until(self._timeline, pumped), pumped)

    def _reading(self, spell: int, pumped: float) -> tuple[str, float]:
        spells = self._timeline.spells
        reading = from_ticks(float(self._before[spell] + pumped - spells.at[spell]))
        return self._timeline.network.names[spells.source[spell]], reading


def spells_of(timeline: Timeline, stretches: Stream) -> slice:
    """Gives the spells that an unbroken stream lasts."""
    first = spell_from(timeline, stretches.at[0])
    return slice(first, max(spell_until(timeline, stretches.until[-1]), first) + 1)


def _passage(timeline: Timeline, stretches: Stream, parcels: list[Parcel], rates: Floats) -> Passage:
    spells = spells_of(timeline, stretches)
    return Passage(
        key=_key(parcels[0]),
        batch=parcels[0],
        orders=tuple(dict.fromkeys(order for parcel in parcels for order in parcel.orders)),
        at=float(stretches.at[0]),
        until=float(stretches.until[-1]),
        start=float(timeline.spells.start[spells.start]),
        end=float(timeline.spells.end[spells.stop - 1]),
        volume=from_ticks(math.fsum(stretches.size.tolist())),
        rates=tuple(rates[spells].tolist()),
    )
