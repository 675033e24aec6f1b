"""The flow: where everything is for each volume pumped. It knows volumes only, never the clock.

It changes only at events, a piece's end or a segment's filling, so its cost does not depend on the volumes. The
events are worked out a segment at a time from the first station down, which lets numpy take each segment's at once.

Volumes are ticks in floats. Where nothing divides, every share is 1 and every volume a whole number, so it is exact.
"""

import math
from functools import cached_property

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FLOW_EVENTS, MAX_REPEAT_EVENTS
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Tank
from pipeapp.core.simulation.parts import Parts, Pumping
from pipeapp.core.simulation.pipe import Pipe
from pipeapp.core.simulation.stream import PUMPED_IN, Stream
from pipeapp.core.simulation.tank_flows import TankFlow


class Flow:
    """The streams of one run. They go on a little beyond its end, with unplanned product only.

    Attributes:
        parts: What the parcels are made of.
        injections: What the sources pump.
        pipes: Each segment's queue.
        receipts: What each station takes out of the line.
        events: The volumes pumped at which some stream may change, in order.
        tolerance: Volumes closer than this many ticks are the same volume.
    """

    def __init__(self, parts: Parts, injections: Stream) -> None:
        line, network = parts.line, parts.line.network
        self.parts, self.line, self.injections = parts, line, injections
        # A millionth of a unit, or more where floats are coarser than that, but never a whole tick.
        self.tolerance = min(max(1e-3, 1e-13 * float(injections.until.max(initial=0))), 0.25)
        self.pipes: list[Pipe] = []
        nothing = injections.select(slice(0))
        self.receipts: list[Stream] = [nothing]
        sources = parts.source[parts.part_of(injections.parcel)]
        pumping = set(sources.tolist())
        reaching = {network.first: parts.bound_at_or_beyond(network.first)}
        leaving = {network.first: injections.select(sources == network.first)}
        found = [injections.at]
        stretches = 0
        for segment in network.segments:
            start, end = network.start_of(segment), network.end_of(segment)
            reaching[end] = parts.bound_at_or_beyond(end)
            inflow = self._divided(leaving[start], reaching[end], reaching[start])
            if segment == network.outlets(start)[-1]:
                del leaving[start], reaching[start]
            self.pipes.append(Pipe(int(line.capacity[segment]), line.fill[segment], inflow, self.tolerance))
            outflow, changes = self.pipes[-1].pushed_out()
            found.append(changes)
            self.receipts.append(self._divided(outflow, parts.bound_for(end), reaching[end]))
            leaving[end] = Stream.merge([outflow, injections.select(sources == end)]) if end in pumping else outflow
            stretches += len(inflow)
            if stretches > MAX_FLOW_EVENTS:
                what = f"its flow changes so often that it passes the limit of {MAX_FLOW_EVENTS:,} events"
                raise InputError(Fault("The run", what, "Use fewer parts, or plan a shorter time", ("plan",)))
        self.events: Floats = np.unique(np.concatenate(found))
        self._tank_flows: dict[tuple[int, int, bool], TankFlow] = {}

    def tank_flow(self, problem: Problem, tank: Tank) -> TankFlow:
        """Picks out a tank's streams. They are kept, because each timing that is tried needs them again."""
        key = problem.network.index[tank.station], problem.product_index[tank.product], tank.feeds_line
        if key not in self._tank_flows:
            self._tank_flows[key] = self._streams_of(*key)
        return self._tank_flows[key]

    def _streams_of(self, station: int, product: int, feeds_line: bool) -> TankFlow:
        parts = self.parts

        def own(stream: Stream) -> Stream:
            return stream.select(parts.planned(stream.parcel) & (parts.product_of(stream.parcel) == product))

        pumped = own(self.injections) if feeds_line else self.injections.select(slice(0))
        return TankFlow(own(self.receipts[station]), pumped.select(parts.source[pumped.parcel] == station))

    def _divided(self, stream: Stream, taken: Floats, arriving: Floats) -> Stream:
        part = self.parts.part_of(stream.parcel)
        return stream.scaled(taken[part] / arriving[part])

    @cached_property
    def complete(self) -> bool:
        """Whether all planned volume has been pushed out."""
        for pipe in self.pipes:
            last_planned = pipe.edges[1:][self.parts.planned(pipe.parcels)].max(initial=-np.inf)
            if last_planned + pipe.capacity > pipe.edges[-1] - self.tolerance:
                return False
        return True

    @cached_property
    def _deliveries(self) -> tuple[Floats, Floats]:
        parts, stations = self.parts, len(self.receipts)
        parcel = np.concatenate([stream.parcel for stream in self.receipts])
        station = np.repeat(np.arange(stations), [len(stream) for stream in self.receipts])
        planned = parts.planned(parcel)
        keys, which = np.unique((parcel * stations + station)[planned], return_inverse=True)
        rows = parts.row_part * stations + self.line.destination[parts.row_order]
        received = np.isin(rows, keys)
        orders, found = parts.row_order[received], keys.searchsorted(rows[received])
        at = np.concatenate([stream.at for stream in self.receipts])[planned]
        until = np.concatenate([stream.until for stream in self.receipts])[planned]
        first = _least(orders, _least(which, at, len(keys))[found], self.line.flush_order)
        last = -_least(orders, _least(which, -until, len(keys))[found], self.line.flush_order)
        return first, last

    @property
    def start(self) -> Floats:
        """For each order, the ticks pumped when its delivery starts."""
        return self._deliveries[0]

    @property
    def finish(self) -> Floats:
        """For each order, the ticks pumped when its delivery finishes."""
        return self._deliveries[1]

    @cached_property
    def end(self) -> float:
        """The ticks pumped when the run ends."""
        return float(self.finish.max(initial=0))


def _least(groups: Ints, values: Floats, count: int) -> Floats:
    least = np.full(count, np.inf)
    np.minimum.at(least, groups, values)
    return least


def simulate(parts: Parts, pumping: Pumping, at_least: float = 0) -> Flow:
    """Pumps the plan, then repeats or flush until all planned volume is out and `at_least` ticks are in."""
    line = parts.line
    numbers, sizes = np.array(pumping, dtype=np.int64).reshape(-1, 2).T
    cycle = int(sizes.sum())
    if line.flushed:
        # A lineful of flush leaves room for nothing else. The rest shows what follows the last planned drop.
        flush = max(int(line.capacity.sum()) * 9 // 8 + 1, math.ceil(at_least) - cycle)
        return Flow(parts, _injections(np.append(numbers, parts.flush), np.append(sizes, flush)))
    if not cycle:
        return Flow(parts, _injections(numbers, sizes))
    cycles = max(1.25 + line.repeats_needed(), at_least / cycle)
    events = max(line.events_per_cycle(), len(numbers))
    while (cycles - 16) * events <= 4 * MAX_REPEAT_EVENTS and cycles * cycle < 2**62:
        whole = math.ceil(cycles)
        parcels = (numbers + parts.count * np.arange(whole)[:, None]).ravel()
        injections = _injections(parcels, np.tile(sizes, whole))
        flow = Flow(parts, injections.select(injections.at <= cycles * cycle))
        if flow.complete:
            return flow
        cycles *= 2
    raise InputError(
        Fault(
            "The run",
            f"repeating the sequence for so long passes the limit of {MAX_REPEAT_EVENTS:,} events",
            "Follow the plan with a flush product, or look at a shorter time",
            ("after_plan",),
        )
    )


def _injections(parcels: Ints, sizes: Ints) -> Stream:
    edges = np.concatenate(([0], np.cumsum(sizes))).astype(np.float64)
    return Stream(edges[:-1], edges[1:], np.ones(len(sizes)), parcels, np.full(len(sizes), PUMPED_IN))
