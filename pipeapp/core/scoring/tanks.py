"""Tank levels through a run: the stock, plus planned deliveries, less the draw and what is pumped into the line."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.project import Tank
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.simulation.timeline import Timeline


@dataclass(frozen=True)
class TankProblem:
    """A time in which a tank is outside its limits.

    Attributes:
        station: Where the tank is.
        product: What it holds.
        kind: "overflow" above its capacity, or "dry" below its minimum.
        start: When that begins, in hours since the project's start.
        end: When it is over, or when the tank is no longer watched.
    """

    station: str
    product: str
    kind: Literal["overflow", "dry"]
    start: float
    end: float


def tank_name(tank: Tank | TankProblem) -> str:
    """Names a tank for a sentence."""
    return f"{tank.product} tank at {tank.station}"


@dataclass(frozen=True)
class TankLevel:
    """One tank's level, from time 0 to the horizon or the run's end, whichever is later.

    Attributes:
        tank: The tank.
        times: The level is linear between these hours.
        levels: The level at each of them. It is not cut off at zero or at the capacity.
        horizon: The tank is held to its limits until then. It is one of the times.
        supplied_until: When the tank's last delivery finishes.
    """

    tank: Tank
    times: Floats
    levels: Floats
    horizon: float
    supplied_until: float

    def problems(self) -> list[TankProblem]:
        """Lists the times above the capacity and below the minimum, in order."""
        tank = self.tank
        # A window's end is hit only to within rounding, and a level that just touches a limit is sound.
        margin = 1e-7 * max(tank.capacity, tank.draw_per_day)
        found = self._problems_beyond(margin)
        if found and not self._days_outside():
            # Volumes are whole ticks, so a level can pass a limit by part of a tick for a moment, at no cost.
            found = self._problems_beyond(max(margin, from_ticks(1)))
        return sorted(found, key=lambda problem: problem.start)

    @property
    def closing_shortfall(self) -> float:
        """The volume by which the level at the horizon is short of the closing stock, or 0."""
        if self.tank.closing is None:
            return 0.0
        short = self.tank.closing - float(np.interp(self.horizon, self.times, self.levels))
        return short if short > 1e-9 * self.tank.capacity else 0.0

    def violation(self) -> float:
        """Gives the volume outside the limits, integrated over days. A shortfall at closing counts as one day's."""
        return self._days_outside() + self.closing_shortfall

    def orders_ran_out(self, problem: TankProblem) -> bool:
        """Tells whether a time below the minimum only means that nothing more has been ordered for the tank."""
        return problem.kind == "dry" and problem.start >= self.supplied_until and not self.tank.feeds_line

    def _problems_beyond(self, margin: float) -> list[TankProblem]:
        return [
            TankProblem(self.tank.station, self.tank.product, kind, *spell)
            for kind, excess in self._excesses()
            for spell in _spells(self.times[: len(excess)], excess, margin)
        ]

    def _days_outside(self) -> float:
        # A level that passes a limit only by the rounding of floats must cost exactly nothing.
        passed = [excess for _, excess in self._excesses() if (excess > 1e-12 * self.tank.capacity).any()]
        hours = sum(_area_above_zero(self.times[: len(excess)], excess) for excess in passed)
        # So must one that passes it for a moment because a hold lies on a whole thousandth of a unit.
        days = hours / HOURS_A_DAY
        return days if days > min(1e-7, 1e-11 * self.tank.capacity) else 0.0

    def _excesses(self) -> list[tuple[Literal["overflow", "dry"], Floats]]:
        """Gives how far the level is beyond each limit, for as many of the times as that limit is watched."""
        watched = self.levels[: self.times.searchsorted(self.horizon, "right")]
        # Whatever is delivered must fit, even after the horizon.
        filling = watched if self.tank.feeds_line else self.levels
        return [("overflow", filling - self.tank.capacity), ("dry", self.tank.minimum - watched)]


def tank_levels(timeline: Timeline) -> list[TankLevel]:
    """Gives the level of each of the project's tanks."""
    problem = timeline.problem
    if not problem.project.tanks:
        return []
    horizon = timeline.end if problem.horizon is None else problem.horizon
    last = max(horizon, timeline.end)
    events = np.union1d(timeline.events[timeline.events < last], [horizon, last])
    pumped = timeline.volumes(events)
    flows = [timeline.tank_flow(tank) for tank in problem.project.tanks]
    finishes = timeline.finishes([flow.received.until[-1] if len(flow.received) else 0.0 for flow in flows]).tolist()
    levels = []
    for tank, draw, flow, finish in zip(problem.project.tanks, problem.draws, flows, finishes, strict=True):
        times, gain = events, flow.gain(pumped)
        if len(draw.times) > 1:
            times = np.union1d(events, draw.times[draw.times < last])
            gain = np.interp(times, events, gain)
        supplied = finish if len(flow.received) else 0.0
        levels.append(TankLevel(tank, times, tank.stock + gain - draw.until(times), horizon, supplied))
    return levels


def _area_above_zero(times: Floats, excess: Floats) -> float:
    high, low = np.maximum(excess[1:], excess[:-1]), np.minimum(excess[1:], excess[:-1])
    crossing = (low < 0) & (high > 0)
    mean = np.where(low >= 0, (high + low) / 2, 0.0)
    mean[crossing] = high[crossing] ** 2 / (2 * (high - low)[crossing])
    return float(mean @ np.diff(times))


def _spells(times: Floats, excess: Floats, margin: float) -> list[tuple[float, float]]:
    """Lists the spans in which a piecewise linear excess is above zero."""
    above = excess > margin
    if not above.any():
        return []

    def crossing(before: int) -> float:
        share = np.clip(excess[before] / (excess[before] - excess[before + 1]), 0, 1)
        return float(times[before] + share * (times[before + 1] - times[before]))

    changes = np.flatnonzero(np.diff(above, prepend=False, append=False)).tolist()
    return [
        (
            crossing(first - 1) if first else 0.0,
            crossing(after - 1) if after < len(times) else float(times[-1]),
        )
        for first, after in zip(changes[::2], changes[1::2], strict=True)
    ]
