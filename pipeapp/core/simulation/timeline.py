"""All that a reader sees of a run: spells of steady flow, the pauses between them, and the line's contents.

Times are hours. Volumes are ticks, which may be fractions where a stream divides. Rates are units an hour.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Tank
from pipeapp.core.simulation.clock import Clock, Pause
from pipeapp.core.simulation.parcel import NOTHING, Parcel
from pipeapp.core.simulation.parts import Pumping
from pipeapp.core.simulation.pipe import Pipe
from pipeapp.core.simulation.stream import Stream
from pipeapp.core.simulation.tank_flows import TankFlow

__all__ = ["NOTHING", "Parcel", "Pause", "Pipe", "Pumping", "Spells", "Stream", "Timeline"]


@dataclass(frozen=True)
class Spells:
    """Times in which nothing about the flow changes, in order. Each field has an entry for each spell.

    Attributes:
        start: When it begins.
        end: When it is over.
        at: The ticks pumped in all when it begins.
        until: The ticks pumped in all when it is over.
        rate: The pump's rate.
        parcel: The code of what is pumped.
        source: The station that pumps.
    """

    start: Floats
    end: Floats
    at: Floats
    until: Floats
    rate: Floats
    parcel: Ints
    source: Ints

    def __len__(self) -> int:
        return len(self.start)


class Timeline:
    """One run of one plan. Stations and segments go by their indices in `network`.

    Attributes:
        end: When the run ends, which is when all planned volume has been delivered.
        total: The ticks pumped by then.
        tolerance: Volumes closer than this many ticks are the same volume.
        pauses: Every time that the whole line is stopped before the end, in order.
        spells: The flow until the end, or further in a run that was asked to go on.
        first_drop: For each order, the ticks pumped when its delivery starts.
        last_drop: For each order, the ticks pumped when its delivery finishes.
    """

    def __init__(self, clock: Clock) -> None:
        steps = self._steps = clock.steps
        flow = self._flow = steps.flow
        self._clock, self._parts = clock, flow.parts
        self.problem, self.network = steps.problem, steps.problem.network
        self.end, self.total, self.tolerance, self.pauses = clock.end, flow.end, flow.tolerance, clock.pauses
        self.first_drop, self.last_drop = flow.start, flow.finish
        step, edges = clock.spell_step, clock.spell_edges
        self.spells = Spells(
            clock.spell_start,
            clock.spell_end,
            edges[:-1],
            edges[1:],
            clock.spell_rate,
            steps.parcel[step],
            steps.source[step],
        )
        self._parcels: dict[int, Parcel] = {}

    @cached_property
    def divides(self) -> bool:
        """Whether the stream is ever stripped or split at a junction. If not, every event falls on a whole tick."""
        return any((pipe.inflow.share < 1).any() for pipe in self._flow.pipes) or any(
            (stream.share < 1).any() for stream in self._flow.receipts
        )

    # Between times and volumes

    def starts(self, pumped: ArrayLike) -> Floats:
        """Gives the time when the flow goes on from each volume pumped: after any pause there."""
        return self._clock.starts(pumped)

    def finishes(self, pumped: ArrayLike) -> Floats:
        """Gives the time when the flow reaches each volume pumped: before any pause there."""
        return self._clock.finishes(pumped)

    def volumes(self, times: ArrayLike) -> Floats:
        """Gives the ticks pumped by each time."""
        return self._clock.volumes(times)

    def start(self, pumped: float) -> float:
        """Does what `starts` does, for one volume."""
        return float(self.starts(pumped))

    def finish(self, pumped: float) -> float:
        """Does what `finishes` does, for one volume."""
        return float(self.finishes(pumped))

    def pumped(self, time: float) -> float:
        """Does what `volumes` does, for one time. A time that only rounding keeps off an event is on it."""
        return float(self._steps.snapped(self.volumes(time)))

    @cached_property
    def events(self) -> Floats:
        """Every time from 0 to the run's end at which a spell or a pause begins or ends."""
        pauses = [time for pause in self.pauses for time in (pause.start, pause.end)]
        times = np.sort(np.concatenate(([0.0], self.spells.end, pauses)))
        return np.asarray(times[(np.diff(times, prepend=-1.0) > TOLERANCE) & (times <= self.end + TOLERANCE)])

    def pause_at(self, time: float) -> Pause | None:
        """Gives the pause that a time falls in, if any."""
        return next((p for p in self.pauses if p.start - TOLERANCE <= time < p.end - TOLERANCE), None)

    def spell_at(self, time: float) -> int | None:
        """Gives the index of the spell that goes on from a time, or None while the line is stopped or the run over."""
        spell = int(self.spells.end.searchsorted(time + TOLERANCE, "right"))
        if time >= self.end - TOLERANCE or spell == len(self.spells) or self.spells.start[spell] > time + TOLERANCE:
            return None
        return spell

    # Each spell's flows

    def segment_rates(self, segment: int) -> Floats:
        """Gives the rate into a segment in each spell. It is 0 while the segment is stopped."""
        return self._steps.segment_share(segment)[self._clock.spell_step] * self.spells.rate

    def receipt_rates(self, station: int) -> Floats:
        """Gives the rate at which a station receives in each spell."""
        return self._steps.receipt_share(station)[self._clock.spell_step] * self.spells.rate

    def received_parcels(self, station: int) -> Ints:
        """Gives the code of what a station receives in each spell, or NOTHING."""
        stream = self._flow.receipts[station]
        return np.append(stream.parcel, NOTHING)[stream.stretch_at(self._steps.middles[self._clock.spell_step])]

    def flows_in(self, spell: int) -> tuple[list[float], dict[int, tuple[int, float]], list[int]]:
        """Gives one spell's rate into each segment, each receipt as (parcel, rate), and the segments that fill up."""
        middle, rate = self._steps.middles[self._clock.spell_step[spell]], float(self.spells.rate[spell])

        def passing(stream: Stream) -> tuple[int, float]:
            stretch = int(stream.at.searchsorted(middle, "right")) - 1
            if stretch < 0 or middle >= stream.until[stretch]:
                return NOTHING, 0.0
            return int(stream.parcel[stretch]), float(stream.share[stretch]) * rate

        receipts = {station: passing(stream) for station, stream in enumerate(self._flow.receipts)}
        segments = [passing(pipe.inflow)[1] for pipe in self._flow.pipes]
        filling = [i for i, pipe in enumerate(self._flow.pipes) if segments[i] and pipe.is_filling(middle)]
        return segments, {station: receipt for station, receipt in receipts.items() if receipt[1]}, filling

    @property
    def least_rates(self) -> Floats:
        """The pump rate below which each spell is slow, or 0 where no minimum applies."""
        return self._steps.least_rate[self._clock.spell_step]

    # What passes each point, until the run ends

    @cached_property
    def pumping(self) -> Stream:
        """What the sources pump: a stretch for each parcel."""
        return self._within_run(self._flow.injections)

    def receipts(self, station: int) -> Stream:
        """Gives what a station takes out of the line."""
        return self._within_run(self._flow.receipts[station])

    def all_receipts(self) -> Stream:
        """Gives what all stations take out, as one stream. It is only for a run in which nothing `divides`.

        Unlike `receipts`, it goes on as far as the spells do.
        """
        assert not self.divides, "Receipts overlap"
        return Stream.merge(self._flow.receipts).before(self._steps.edges[-1])

    def inflow(self, segment: int) -> Stream:
        """Gives what enters a segment."""
        return self._within_run(self._flow.pipes[segment].inflow)

    def tank_flow(self, tank: Tank) -> TankFlow:
        """Gives the planned product that goes into a tank, and that its station pumps out of it."""
        return self._flow.tank_flow(self.problem, tank)

    def _within_run(self, stream: Stream) -> Stream:
        cut = stream.before(self.total)
        return cut.select(slice(int(cut.at.searchsorted(self.total - self.tolerance))))

    # The line's contents

    def queue(self, segment: int) -> Pipe:
        """Gives all that ever lies in a segment, in order. It goes on a little beyond the run's end."""
        return self._flow.pipes[segment]

    def contents(self, pumped: float) -> list[list[tuple[int, float]]]:
        """Lists each segment's (parcel, ticks) from its inlet down, when this many ticks have been pumped."""
        return [pipe.contents(pumped) for pipe in self._flow.pipes]

    # What a parcel's code stands for

    def parcel(self, code: int) -> Parcel:
        """Describes the parcel with a code."""
        code = int(code)
        if code not in self._parcels:
            cycle, part = divmod(code, self._parts.count)
            orders = self.problem.ids(order for order, _ in self._parts.mix(part))
            product = self.problem.products[self._parts.product[part]]
            self._parcels[code] = Parcel(orders, product, cycle, self._parts.batch_ids.get(part))
        return self._parcels[code]

    def planned(self, parcels: Ints) -> Bools:
        """Tells which parcels belong to the plan or the line fill."""
        return self._parts.planned(parcels)

    def products(self, parcels: Ints) -> Ints:
        """Gives each parcel's product, as an index into the problem's products."""
        return self._parts.product_of(parcels)

    def sources(self, parcels: Ints) -> Ints:
        """Gives the station that pumps each parcel."""
        return self._parts.source[self._parts.part_of(parcels)]

    def batch_heads(self, parcels: Ints) -> Ints:
        """Gives, for each parcel, the code of the first part of its batch. One that is in no batch keeps its code."""
        return parcels - self._parts_ahead[self._parts.part_of(parcels)]

    @cached_property
    def _parts_ahead(self) -> Ints:
        """For each part, how many parts of its batch come before it."""
        ahead = np.zeros(self._parts.count, dtype=np.int64)
        first: dict[str, int] = {}
        for part, batch in self._parts.batch_ids.items():
            ahead[part] = part - first.setdefault(batch, part)
        return ahead

    def parcels_of(self, order: int) -> Ints:
        """Gives the codes of the planned parcels that may hold some of an order."""
        return np.asarray(self._parts.row_part[self._parts.row_order == order])

    def mix_in(self, code: int, segment: int) -> dict[int, float]:
        """Gives each order's fraction of a parcel as it lies in a segment. The flush has no orders."""
        beyond = self.network.at_or_beyond[self.network.end_of(segment)]
        return self._fractions(code, beyond)

    def mix_received(self, code: int, station: int) -> dict[int, float]:
        """Gives each order's fraction of what a station takes out of a parcel."""
        return self._fractions(code, np.arange(len(self.network.stations)) == station)

    def _fractions(self, code: int, depots: Bools) -> dict[int, float]:
        destination = self.problem.line.destination
        mix = [piece for piece in self._parts.mix(self._parts.part_of(int(code))) if depots[destination[piece[0]]]]
        total = sum(ticks for _, ticks in mix)
        return {order: ticks / total for order, ticks in mix}
