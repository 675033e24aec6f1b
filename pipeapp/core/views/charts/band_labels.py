"""Where the batches' ids fit inside their bands on a time-distance chart."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.views.charts.time_distance import TimeDistance

# Level first, then ever steeper, in degrees from the time axis towards the end of the line.
_ANGLES = np.array([0, 20, 35, 50, 62, 72, 80, 90])
# The points of a label that must lie in its band, as shares of its width and height.
_ALONG, _ACROSS = np.array([(along, across) for along in (-0.5, -0.17, 0.17, 0.5) for across in (-0.5, 0.5)]).T
_MOST_ROWS = 15
_MOST_SPOTS = 1500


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
    """Places at most one label for each batch in view. `size` and the lengths after it are in pixels.

    `width_of` measures a batch's label. Labels keep `clearance` from the stations' lines.
    """
    hours, volume = (times[1] - times[0]) / size[0], (positions[1] - positions[0]) / size[1]
    start = max(times[0], 0)
    columns = start + hours * np.arange(max(int((min(times[1], chart.end) - start) / hours), 0) + 1)
    stations = (chart.positions - positions[0]) / volume
    uppers, lowers = np.maximum(stations[:-1] + clearance, 0), np.minimum(stations[1:] - clearance, size[1])
    segments = np.flatnonzero(lowers - uppers >= height).tolist()
    if not segments:
        return []

    # In pixels, a point at x and y holds the place tops[x] - y of its segment's queue.
    tops, found = np.zeros((len(segments), len(columns))), []
    for row, (segment, queue) in enumerate(zip(segments, chart.queues_at(segments, columns), strict=True)):
        batches, edges, tops[row] = queue[0], queue[1] / volume, queue[2] / volume + stations[segment]
        room = lowers[segment] - uppers[segment] - height
        count = min(2 * int(room / 6) + 1, _MOST_ROWS)
        ys = uppers[segment] + height / 2 + room * (np.arange(count) + 0.5) / count
        thick = np.flatnonzero(np.diff(edges) >= height)
        spots = _spots(tops[row], edges[thick], edges[thick + 1], ys, height)
        piece = thick[spots[:, 0].astype(int)]
        found.append(np.column_stack((np.full(len(piece), row), batches[piece], edges[piece], edges[piece + 1], spots)))
    table = np.concatenate(found)
    table = table[np.argsort(-table[:, -1], kind="stable")][:_MOST_SPOTS]
    rows, batches = table[:, :2].astype(np.int64).T
    head, tail, _, x, y, _ = table[:, 2:].T[:, :, None, None]

    # From here the axes are spot, angle and point of the label.
    distinct, which = np.unique(batches, return_inverse=True)
    along = np.array([width_of(batch) for batch in distinct.tolist()])[which, None, None] * _ALONG
    cos, sin = np.cos(np.radians(_ANGLES))[:, None], np.sin(np.radians(_ANGLES))[:, None]
    px, py = x + along * cos - height * _ACROSS * sin, y + along * sin + height * _ACROSS * cos
    places = tops[rows[:, None, None], np.clip(np.rint(px).astype(int), 0, len(columns) - 1)] - py
    inside = (head <= places) & (places <= tail) & (px >= 0) & (px < len(columns))
    inside &= (py >= uppers[segments][rows, None, None] - 1e-6) & (py <= lowers[segments][rows, None, None] + 1e-6)
    angles, fits = np.nonzero(inside.all(axis=2).T)
    first = np.unique(batches[fits], return_index=True)[1]
    return [
        BandLabel(int(batches[spot]), start + x.item(spot) * hours, positions[0] + y.item(spot) * volume, float(angle))
        for spot, angle in zip(fits[first].tolist(), _ANGLES[angles[first]], strict=True)
    ]


def _spots(tops: Floats, heads: Floats, tails: Floats, ys: Floats, height: float) -> Floats:
    """Rows of (piece, x, y, merit): the middle of each band along each of some lines across the chart."""
    left, right = (np.searchsorted(tops, edge[:, None] + ys) for edge in (heads, tails))
    piece, line = np.nonzero(right - left >= height)
    left, right, y = left[piece, line], right[piece, line], ys[line]
    x = (left + right) // 2
    # The best spots are wide, and lie well inside both the band and the segment.
    place = tops[np.minimum(x, len(tops) - 1)] - y
    depth = np.minimum(
        np.minimum(place - heads[piece], tails[piece] - place), height + np.minimum(y - ys[0], ys[-1] - y)
    )
    return np.column_stack((piece, x, y, depth * np.sqrt(right - left)))
