"""What is drawn from a tank through time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.project import Tank

HOURS_A_DAY = 24


@dataclass(frozen=True)
class Draw:
    """From `times[i]` on, `per_day[i]` is drawn each day, and `totals[i]` had been drawn by then. Time 0 is first."""

    times: Floats
    per_day: Floats
    totals: Floats

    @classmethod
    def of(cls, tank: Tank, calendar: Calendar) -> "Draw":
        """Gives a tank's draw. A forecast from before time 0 holds at time 0."""
        changes = {0.0: tank.draw_per_day}
        for forecast in tank.forecast:
            changes[max(calendar.hours(forecast.start), 0.0)] = forecast.per_day
        times, per_day = np.array(list(changes)), np.array(list(changes.values()), dtype=np.float64)
        return cls(times, per_day, np.concatenate(([0.0], np.cumsum(per_day[:-1] / HOURS_A_DAY * np.diff(times)))))

    def raised(self, per_day: float) -> "Draw":
        """Gives this draw with so much more drawn on every day."""
        return Draw(self.times, self.per_day + per_day, self.totals + per_day / HOURS_A_DAY * self.times)

    def until(self, times: ArrayLike) -> Floats:
        """Gives the volume drawn from time 0 to each time."""
        if len(self.times) == 1:
            return np.asarray(np.multiply(self.per_day[0] / HOURS_A_DAY, times))
        spell = np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)
        return np.asarray(
            self.totals[spell] + self.per_day[spell] / HOURS_A_DAY * np.subtract(times, self.times[spell])
        )
