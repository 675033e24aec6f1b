"""Follows a tank's level through time."""

import numpy as np

from pipeapp.core.solvers.batching.kernels.jit import kernel
from pipeapp.core.solvers.batching.kernels.records import Table

# A shortfall from the closing stock counts as one day's.
_CLOSING_HOURS = 24.0


@kernel
def _mean_above_zero(start: float, end: float) -> float:
    if start > 0 and end > 0:
        return (start + end) / 2
    return max(start, end) ** 2 / (2 * abs(end - start))


@kernel
def closing_miss(state: Table, tank: Table) -> float:
    """Gives the tick-hours that a tank's present level would count for as its closing stock."""
    return _CLOSING_HOURS * max(tank.closing_low - state.level, state.level - tank.closing_high, 0.0)


@kernel
def advance(state: Table, tank: Table, draws: Table, until: float, inflow: float) -> float:
    """Moves a tank on to a time under a steady inflow, and gives the tick-hours that it spends outside its limits."""
    outside = 0.0
    while state.time < until:
        draw = draws[state.draw]
        hours = min(until, draw.until) - state.time
        start = state.level
        end = start + (inflow - draw.rate) * hours
        if start < draw.low or end < draw.low:
            outside += hours * _mean_above_zero(draw.low - start, draw.low - end)
        if start > draw.high or end > draw.high:
            outside += hours * _mean_above_zero(start - draw.high, end - draw.high)
        state.level, state.time = end, min(until, draw.until)
        if draw.until <= until:
            state.draw += 1
            if draw.closes:
                outside += closing_miss(state, tank)
    return outside


@kernel
def room_time(state: Table, draws: Table, gain: float) -> float:
    """Gives the first time by which a tank has room for so much more, or 0 if it never will."""
    index, time, level = state.draw, state.time, state.level + gain
    while level > draws[index].high:
        draw = draws[index]
        if draw.rate > 0 and level - draw.high <= draw.rate * (draw.until - time):
            return time + (level - draw.high) / draw.rate
        if draw.until == np.inf:
            return 0.0
        level -= draw.rate * (draw.until - time)
        index, time = index + 1, draw.until
    return time
