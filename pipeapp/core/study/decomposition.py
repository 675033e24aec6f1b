"""Decomposition (section 3.2) treats each segment as a line of its own, which the segment before it feeds."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Bools, Ints
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest

IDLE = -1


@dataclass(frozen=True)
class UnitStream:
    """The units that pass one point. Period t ends at time t.

    Attributes:
        first: The first period in which a unit passes.
        orders: An order's index, or IDLE, for each period of one cycle. The cycle repeats for ever.
    """

    first: int
    orders: Ints

    def during(self, periods: Ints) -> Ints:
        """Gives the order that passes in each of these periods, or IDLE."""
        return np.where(periods < self.first, IDLE, self.orders[(periods - self.first) % len(self.orders)])

    def at(self, period: int) -> int:
        """Gives the order that passes in one period, or IDLE."""
        return int(self.during(np.array(period)))

    def ids(self, run: Run) -> list[str | None]:
        """Gives one cycle as order ids, with None for an idle period."""
        return [None if order == IDLE else run.project.orders[order].id for order in self.orders.tolist()]


@dataclass(frozen=True)
class SubLine:
    """One segment, with the stream that enters it and the stream that leaves it."""

    segment: int
    inflow: UnitStream
    outflow: UnitStream


def decompose(run: Run) -> list[SubLine]:
    """Gives the streams of each segment from the source to the farthest depot that has an order.

    It works from the sequence alone, and does not use the simulation.
    """
    require_simplest("Decomposition", run.problem, run.timing.holds)
    line, sequence = run.problem.line, run.sequence
    inflow = UnitStream(1, np.repeat(sequence, line.to_pump[sequence] // TICKS))
    found: list[SubLine] = []
    for segment in range(line.source[sequence[0]], line.destination[sequence].max()):
        if found:
            inflow = _passed_on(found[-1].outflow, line.destination == segment)
        found.append(SubLine(segment, inflow, _pushed_out(inflow, int(line.capacity[segment]) // TICKS)))
    return found


def _pushed_out(inflow: UnitStream, cells: int) -> UnitStream:
    """Gives a segment's output. It moves when its input does, and what leaves entered `cells` moves before."""
    moving = np.flatnonzero(inflow.orders != IDLE)
    cycles, lag = divmod(cells, len(moving))
    orders = inflow.orders.copy()
    orders[moving] = np.roll(orders[moving], lag)
    return _starting_later(UnitStream(inflow.first + cycles * len(orders), orders), int(moving[lag]))


def _passed_on(outflow: UnitStream, delivered: Bools) -> UnitStream:
    """Gives the next segment's input. That segment is idle in each period in which the station takes a delivery."""
    orders = np.where(delivered[outflow.orders], IDLE, outflow.orders)
    return _starting_later(UnitStream(outflow.first, orders), int(np.argmax(orders != IDLE)))


def _starting_later(stream: UnitStream, skipped: int) -> UnitStream:
    """Gives the same stream without its first periods."""
    return UnitStream(stream.first + skipped, np.roll(stream.orders, -skipped))
