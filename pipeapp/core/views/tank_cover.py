"""How near each tank comes to running short."""

import math
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.display import Display, number
from pipeapp.core.model.draws import HOURS_A_DAY, Draw
from pipeapp.core.scoring.tanks import TankLevel


@dataclass(frozen=True)
class LowPoint:
    """A tank's lowest level up to the horizon.

    Attributes:
        time: When the tank first has that level, in hours.
        level: The level.
        spare: How far that is above the minimum. It is negative in a shortage.
        days: The days of cover: how long the spare stock would last if nothing more arrived, at the draw from then
            on. It is 0 in a shortage, and infinite if the draw never uses the spare stock up.
    """

    time: float
    level: float
    spare: float
    days: float

    @property
    def brief(self) -> str:
        """The cover in a word or two, for a chart."""
        if self.spare < 0:
            return f"short {number(-self.spare, 0 if self.spare <= -10 else 2)}"
        if math.isinf(self.days):
            return f"low {number(self.level, 0 if self.level >= 10 else 2)}"
        return f"{self.days:,.1f} d"

    def sentence(self, show: Display) -> str:
        """Says how low the tank gets, when, and what cover that leaves."""
        lowest = f"Its lowest level is {rounded_volume(show, self.level)}, at {show.at(self.time)}"
        if self.spare < 0:
            return f"{lowest}. That is {rounded_volume(show, -self.spare)} below its minimum."
        return f"{lowest}." if math.isinf(self.days) else f"{lowest}. That leaves {self.days:,.1f} days of cover."


def rounded_volume(show: Display, volume: float) -> str:
    """Words a level as a gauge would show it."""
    return show.volume(round(volume, 0 if abs(volume) >= 10 else 2))


def low_point(level: TankLevel, draw: Draw) -> LowPoint:
    """Finds a tank's lowest level, and its days of cover then."""
    lowest = int(level.levels[: level.times.searchsorted(level.horizon, "right")].argmin())
    time, stock = float(level.times[lowest]), float(level.levels[lowest])
    spare = stock - level.tank.minimum
    # A level that only rounding puts below the minimum is no shortage.
    if spare < 0 and not any(problem.kind == "dry" for problem in level.problems()):
        spare = 0.0
    return LowPoint(time, stock, spare, _days_until_drawn(draw, time, spare) if spare >= 0 else 0.0)


def _days_until_drawn(draw: Draw, time: float, volume: float) -> float:
    """Gives the days from a time until so much more has been drawn."""
    days, first = 0.0, int(draw.times.searchsorted(time, "right")) - 1
    lengths = np.diff([time, *draw.times[first + 1 :], math.inf]) / HOURS_A_DAY
    for per_day, length in zip(draw.per_day[first:].tolist(), lengths.tolist(), strict=True):
        if per_day > 0 and volume <= per_day * length:
            return float(days + volume / per_day)
        days += length
        if math.isfinite(length):
            volume -= per_day * length
    return math.inf
