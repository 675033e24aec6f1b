"""The times between which each volume must be pumped, for one tank to stay within its limits.

A depot's tank gains with the volume pumped and loses with time, so pumping too early overflows it and too late
leaves it short. A tank that feeds the line is the other way up. Turning that one over gives both the same form.
"""

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.draws import Draw
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Tank
from pipeapp.core.simulation.flow import Flow

# In hours: about a century, beyond which a tank is taken never to make room.
_FOREVER = 1e6


class TankBounds:
    """The earliest and latest times at which each volume can be pumped while one tank stays within its limits.

    The bounds are exact if the tank only gains, or only loses, either with the volume pumped or with time.
    """

    def __init__(self, problem: Problem, flow: Flow, tank: Tank, draw: Draw) -> None:
        self._flow = flow.tank_flow(problem, tank)
        self._horizon = problem.horizon
        horizon = _FOREVER if problem.horizon is None else problem.horizon
        feeds = tank.feeds_line and (not len(self._flow.received) or float(draw.until(horizon)) < 0)
        self._sign = -1.0 if feeds else 1.0
        self._noise = 1e-11 * tank.capacity
        self._room = tank.stock - tank.minimum if feeds else tank.capacity - tank.stock
        self._cover = tank.capacity - tank.stock if feeds else tank.stock - tank.minimum
        self._closing = None
        if tank.closing is not None and problem.horizon is not None:
            self._closing = self._sign * (tank.closing - tank.stock + float(draw.until(horizon)))

        # Being early matters for as long as the tank is watched. Only a depot's overflow is watched past the horizon.
        self._early_until = horizon if tank.feeds_line else _FOREVER
        self._early_times = np.append(draw.times[draw.times < self._early_until], self._early_until)
        self._least_drawn = np.minimum.accumulate(self._sign * draw.until(self._early_times)[::-1])[::-1]
        self._late_times = np.append(draw.times[draw.times < horizon], horizon)
        self._most_drawn = np.maximum.accumulate(self._sign * draw.until(self._late_times))

    def bends(self, edges: Floats) -> Floats:
        """Gives the volumes between some steps' edges at which a bound bends, because the draw changes."""
        gain = np.maximum.accumulate(self.gain(edges))
        closing = [] if self._closing is None else [self._closing]
        levels = np.concatenate((self._least_drawn + self._room, self._most_drawn - self._cover, closing))
        return _reaching(edges, gain, levels[(levels > gain[0]) & (levels < gain[-1])], 0.0)[0]

    def earliest(self, gain: Floats) -> tuple[Floats, Floats]:
        """Gives the earliest time at which each step may begin, and at which it may end, from the `gain` at edges."""
        needed, times, drawn = gain - self._room, self._early_times, self._least_drawn
        arrive, past = _reaching(times, drawn, needed, self._noise)
        leave = np.where(np.diff(gain) > self._noise, past[:-1], arrive[:-1])
        arrive = arrive[1:]
        if self._closing is not None and self._sign < 0:
            leave = np.where(gain[1:] > self._closing + self._noise, np.maximum(leave, self._early_until), leave)
        # Waiting cannot help where there will never be room, nor where the line does not touch the tank at all.
        helps = (arrive < _FOREVER) & (gain[1:] > 0)
        return np.where(helps, leave, 0.0), np.where(helps, arrive, 0.0)

    def latest(self, gain: Floats) -> tuple[Floats, Floats]:
        """Gives the latest time at which each step may begin, and at which it may end, from the `gain` at edges."""
        allowed, times, drawn = gain + self._cover, self._late_times, self._most_drawn
        before, leave = _reaching(times, drawn, allowed, self._noise)
        arrive = np.where(np.diff(gain) > self._noise, before[1:], leave[1:])
        binds = allowed[:-1] < drawn[-1] - self._noise
        if self._horizon is not None:
            # After the last delivery, no haste keeps the tank from running short before the horizon.
            binds &= gain[:-1] < gain.max() - self._noise
        leave, arrive = np.where(binds, leave[:-1], np.inf), np.where(binds, arrive, np.inf)
        if self._closing is not None and self._sign > 0:
            wanted = gain[:-1] < min(self._closing, gain.max()) - self._noise
            arrive = np.where(wanted, np.minimum(arrive, times[-1]), arrive)
        return leave, arrive

    def gain(self, pumped: Floats) -> Floats:
        """Gives what the tank has gained when each volume has been pumped. For one that feeds the line, it is lost."""
        return self._sign * self._flow.gain(pumped)


def _reaching(places: Floats, values: Floats, targets: Floats, noise: float) -> tuple[Floats, Floats]:
    """Gives the first place and the last at which a line that never falls has each target."""

    def place_before(after: Ints) -> Floats:
        high, low = np.minimum(after, len(values) - 1), np.maximum(after - 1, 0)
        rise = values[high] - values[low]
        fraction = ((targets - values[low]) / np.where(rise > 0, rise, np.inf)).clip(0, 1)
        return np.asarray(places[low] + fraction * (places[high] - places[low]))

    left, right = values.searchsorted(targets - noise, "left"), values.searchsorted(targets + noise, "right")
    first = place_before(left)
    return first, first if np.array_equal(left, right) else place_before(right)
