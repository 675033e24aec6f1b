"""The flow: where everything is for each volume pumped. It knows volumes only, never the clock.

It is driven by events, a piece's end or a segment's filling, so its cost does not depend on the volumes. The
events are worked out a segment at a time from the source down, which lets numpy take each segment's at once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeapp.core.model.arrays import Ints, edges_of
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_REPEAT_EVENTS
from pipeapp.core.model.line import Line
from pipeapp.core.simulation.legacy.pipe import Pipe
from pipeapp.core.simulation.legacy.stream import PUMPED_IN, Stream

NOTHING = -1

# What is pumped, in turn: (order, ticks). An order may come in several pieces.
Pumping = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Steps:
    """The run cut wherever the batch pumped, the batch delivered or the moving part of the line changes.

    Step i lasts from `edges[i]` to `edges[i + 1]` ticks pumped. Segments `source[i]` to `reach[i]` take
    product in, and the station after the last of them receives batch `delivered[i]`, unless that is NOTHING.
    """

    edges: Ints
    pumped: Ints
    source: Ints
    reach: Ints
    delivered: Ints

    def __len__(self) -> int:
        return len(self.pumped)

    def index(self, pumped: int) -> int:
        """The step that goes on from this volume."""
        return min(int(np.searchsorted(self.edges, pumped, "right")), len(self)) - 1


class Flow:
    """`start` and `finish` are, per order, the ticks pumped when its delivery starts and finishes.

    The run ends at `end`. The streams go on a little further, with unplanned product only.
    """

    def __init__(self, line: Line, injections: Stream) -> None:
        self.line = line
        self.injections = injections
        self.pipes: list[Pipe] = []
        sources = line.source[line.order_of(injections.batch)]
        passing = injections.select(np.zeros(0, dtype=np.int64))
        delivered = []
        for segment, capacity in enumerate(line.capacity.tolist()):
            joining = injections.select(sources == segment)
            inflow = Stream.merge([passing, joining]) if len(joining) else passing
            self.pipes.append(Pipe(capacity, line.fill[segment], inflow))
            outflow = self.pipes[-1].outflow()
            leaves = line.leaves_at(segment + 1, outflow.batch)
            delivered.append(outflow.select(leaves))
            passing = outflow.select(~leaves)
        self.deliveries = Stream.merge(delivered)

        planned = self.deliveries.select(line.planned(self.deliveries.batch))
        self.complete = int(planned.size.sum()) == int(line.volume.sum())
        self.start: Ints = np.full(line.flush_order, np.iinfo(np.int64).max)
        self.finish: Ints = np.zeros(line.flush_order, dtype=np.int64)
        np.minimum.at(self.start, planned.batch, planned.at)
        np.maximum.at(self.finish, planned.batch, planned.until)
        self.end = int(self.finish.max(initial=0))

    @cached_property
    def steps(self) -> Steps:
        fillings = [pipe.filling() for pipe in self.pipes]
        # Every drop pumped either fills empty pipe or delivers, so these stretches cover the run.
        at = np.concatenate([self.deliveries.at, *fillings])
        reach = np.concatenate(
            [
                self.line.destination[self.line.order_of(self.deliveries.batch)] - 1,
                *(np.full(len(filling), segment) for segment, filling in enumerate(fillings)),
            ]
        )
        delivered = np.concatenate((self.deliveries.batch, np.full(len(at) - len(self.deliveries), NOTHING)))
        by_volume = np.argsort(at)
        edges = np.unique(np.concatenate(([0], at, self.injections.until)))
        ending = by_volume[np.searchsorted(at[by_volume], edges[:-1], "right") - 1]
        pumped = self.injections.batch[np.searchsorted(self.injections.at, edges[:-1], "right") - 1]
        source = self.line.source[self.line.order_of(pumped)]
        return Steps(edges, pumped, source, reach[ending], delivered[ending])

    @cached_property
    def stops(self) -> int:
        """How often a segment ceases to take product in while the flow goes on elsewhere."""
        total = 0
        for pipe in self.pipes:
            until = pipe.inflow.until
            ceases = until != np.append(pipe.inflow.at[1:], NOTHING)
            total += int((ceases & (until < self.end)).sum())
        return total


def whole_orders(line: Line, sequence: Sequence[int]) -> Pumping:
    return [(order, int(line.to_pump[order])) for order in sequence]


def simulate(line: Line, pumping: Pumping, at_least: int = 0) -> Flow:
    """Pumps the plan, then repeats or flush until all planned volume is out and `at_least` ticks are in."""
    orders, sizes = np.array(pumping, dtype=np.int64).reshape(-1, 2).T
    cycle = int(sizes.sum())
    if line.flushed:
        # A lineful of flush leaves room for nothing else.
        flush = max(int(line.capacity.sum()), at_least - cycle)
        return Flow(line, _injections(np.append(orders, line.flush_order + line.stride), np.append(sizes, flush)))
    if not cycle:
        return Flow(line, _injections(orders, sizes))
    cycles = max(1.25 + line.repeats_needed(), at_least / cycle)
    while (cycles - 16) * line.events_per_cycle() <= 4 * MAX_REPEAT_EVENTS and cycles * cycle < 2**62:
        whole = math.ceil(cycles)
        batches = (orders + line.stride * np.arange(whole)[:, None]).ravel()
        injections = _injections(batches, np.tile(sizes, whole))
        flow = Flow(line, injections.select(injections.at <= cycles * cycle))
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


def _injections(batches: Ints, sizes: Ints) -> Stream:
    return Stream(edges_of(sizes)[:-1], sizes, batches, np.full(len(sizes), PUMPED_IN))
