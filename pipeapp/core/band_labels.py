"""Where the batches' ids fit inside their bands on a time-distance chart."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeapp.core.arrays import Bools, Floats, Ints
from pipeapp.core.flow import NOTHING
from pipeapp.core.time_distance import TimeDistance

# Level first, then ever steeper, in degrees from the time axis towards the end of the line.
_ANGLES = (0, 20, 35, 50, 62, 72, 80, 90)
_OUTLINE = np.array([(along, across) for along in (-0.5, 0, 0.5) for across in (-0.5, 0.5)])
_MOST_SPOTS = 5000


@dataclass(frozen=True)
class BandLabel:
    """Centred on a time and position, and turned `angle` degrees from the time axis towards the end of the line."""

    batch: int
    time: float
    position: float
    angle: float


def band_labels(
    chart: TimeDistance,
    times: tuple[float, float],
    positions: tuple[float, float],
    size: tuple[float, float],
    width_of: Callable[[int], float],
    height: float,
    clearance: float = 0,
) -> list[BandLabel]:
    """At most one label for each batch in view. The view is `size` pixels, and the other lengths are in pixels too.

    `width_of` measures a batch's label. Labels keep `clearance` from the stations' lines.
    """
    hours, volume = (times[1] - times[0]) / size[0], (positions[1] - positions[0]) / size[1]
    stations = (chart.stations - positions[0]) / volume
    step = max(3.0, (size[0] * size[1] / _MOST_SPOTS / 4) ** 0.5)
    xs = np.arange(step / 2, size[0], step / 2)
    ys = np.unique(np.concatenate(((stations[1:] + stations[:-1]) / 2, np.arange(height, size[1], 3 * step))))
    ys = ys[(ys > 0) & (ys < size[1])]
    if not len(xs) or not len(ys):
        return []

    # The spots to try are the middles of each batch's runs along some rows, the widest first.
    grid = chart.grid(times[0] + xs * hours, positions[0] + ys * volume)
    heads = np.flatnonzero(np.diff(grid, axis=1, prepend=NOTHING - 1))
    lengths = np.diff(heads, append=grid.size)
    keep = np.flatnonzero((grid.flat[heads] != NOTHING) & (lengths * step / 2 >= height))
    keep = keep[np.argsort(-lengths[keep], kind="stable")][:_MOST_SPOTS]
    rows, columns = np.divmod(heads[keep], len(xs))
    batches, x, y = grid[rows, columns], xs[columns] + (lengths[keep] - 1) * step / 4, ys[rows]
    distinct, which = np.unique(batches, return_inverse=True)
    widths = np.array([width_of(batch) for batch in distinct.tolist()])[which]

    def fitting(spots: Ints, angle: float) -> Bools:
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        along, across = widths[spots, None] * _OUTLINE[:, 0], height * _OUTLINE[:, 1]
        px: Floats = x[spots, None] + along * cos - across * sin
        py: Floats = y[spots, None] + along * sin + across * cos
        found = chart.batches_at(times[0] + px.reshape(-1, 1) * hours, positions[0] + py.reshape(-1, 1) * volume)
        inside = (
            (found.reshape(px.shape) == batches[spots, None]) & (px > 0) & (px < size[0]) & (py > 0) & (py < size[1])
        )
        clear = np.searchsorted(stations, py.min(axis=1) - clearance) == np.searchsorted(
            stations, py.max(axis=1) + clearance
        )
        return np.asarray(inside.all(axis=1) & clear)

    labels: list[BandLabel] = []
    spots = np.arange(len(batches))
    for angle in _ANGLES:
        if not len(spots):
            break
        fits = spots[fitting(spots, angle)]
        placed, first = np.unique(batches[fits], return_index=True)
        labels += [
            BandLabel(int(batches[spot]), times[0] + x[spot] * hours, positions[0] + y[spot] * volume, angle)
            for spot in fits[first].tolist()
        ]
        spots = spots[~np.isin(batches[spots], placed)]
    return labels
