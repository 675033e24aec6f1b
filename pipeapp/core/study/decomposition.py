"""Decomposition (section 3.2): each segment as a line of its own, fed by what the one before passes on."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Bools, Ints
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest

IDLE = -1


@dataclass(frozen=True)
class UnitStream:
    """What passes one point: nothing before period `first`, and from then on `orders`, over and over.

    `orders` has an order's index, or IDLE, for each period of one cycle. Period t ends at time t.
    """

    first: int
    orders: Ints

    def during(self, periods: Ints) -> Ints:
        return np.where(periods < self.first, IDLE, self.orders[(periods - self.first) % len(self.orders)])

    def at(self, period: int) -> int:
        return int(self.during(np.array(period)))

    def ids(self, run: Run) -> list[str | None]:
        return [None if order == IDLE else run.project.orders[order].id for order in self.orders.tolist()]


@dataclass(frozen=True)
class SubLine:
    segment: int
    inflow: UnitStream
    outflow: UnitStream


def decompose(run: Run) -> list[SubLine]:
    """The segments from the source to the farthest depot served. It reads the sequence, not the simulation."""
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
    """The segment moves when its input does, and what leaves is what entered `cells` moves before."""
    moving = np.flatnonzero(inflow.orders != IDLE)
    cycles, lag = divmod(cells, len(moving))
    orders = inflow.orders.copy()
    orders[moving] = np.roll(orders[moving], lag)
    return _from(UnitStream(inflow.first + cycles * len(orders), orders), int(moving[lag]))


def _passed_on(outflow: UnitStream, delivered: Bools) -> UnitStream:
    """A period in which the station takes a delivery is an idle one for the segment beyond it."""
    orders = np.where(delivered[outflow.orders], IDLE, outflow.orders)
    return _from(UnitStream(outflow.first, orders), int(np.argmax(orders != IDLE)))


def _from(stream: UnitStream, skipped: int) -> UnitStream:
    return UnitStream(stream.first + skipped, np.roll(stream.orders, -skipped))
