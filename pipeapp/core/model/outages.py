"""Between clock time and *open time*, which is the clock less the outages."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from pipeapp.core.model.arrays import Floats

# Times this close are the same time, so that rounding never tips a delivery across an outage.
TOLERANCE = 1e-7


class Outages:
    """Outage i lasts from `start[i]` to `end[i]`, and is the single moment `open_at[i]` of open time."""

    def __init__(self, spans: Iterable[tuple[float, float]]) -> None:
        merged: list[list[float]] = []
        for start, end in sorted((max(start, 0.0), end) for start, end in spans if end > 0):
            if merged and start <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], end)
            else:
                merged.append([start, end])
        self.start: Floats = np.array([span[0] for span in merged], dtype=np.float64)
        self.end: Floats = np.array([span[1] for span in merged], dtype=np.float64)
        self.lost_before: Floats = np.concatenate(([0.0], np.cumsum(self.end - self.start)))
        self.open_at: Floats = self.start - self.lost_before[:-1]

    def __len__(self) -> int:
        return len(self.start)

    def to_open(self, times: ArrayLike) -> Floats:
        """Converts clock times to open time."""
        over = np.searchsorted(self.end, times, "right")
        return np.asarray(np.minimum(np.subtract(times, self.lost_before[over]), np.append(self.open_at, np.inf)[over]))

    def starting(self, open_times: Floats) -> Floats:
        """Gives the clock times of things that start: an outage that falls exactly there comes first."""
        return open_times + self.lost_before[self.open_at.searchsorted(open_times + TOLERANCE, "right")]

    def finishing(self, open_times: Floats) -> Floats:
        """Gives the clock times of things that finish: an outage that falls exactly there comes after."""
        return open_times + self.lost_before[self.open_at.searchsorted(open_times - TOLERANCE, "left")]
