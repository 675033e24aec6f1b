"""Places the stations' labels so that none overlaps another, however close the stations are."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeapp.core.views.charts.widths import width_cap

GAP = 4


@dataclass(frozen=True)
class Placed:
    station: int
    left: float
    width: float
    above: bool


def place(centres: Sequence[float], widths: Sequence[float], room: float, least: float) -> list[Placed]:
    """Labels for the stations between 0 and `room`: above the pipe if they fit, else above and below by turns.

    If they still do not fit they are narrowed, down to `least`, and after that some are left out.
    """
    seen = [station for station, centre in enumerate(centres) if 0 <= centre <= room]
    one_row = sum(widths[station] + GAP for station in seen) <= 0.8 * room
    placed = []
    for above, row in ((True, seen),) if one_row else ((True, seen[::2]), (False, seen[1::2])):
        most = max(1, int(room // (least + GAP)))
        row = row[:: -(-len(row) // most) or 1]
        cap = width_cap([widths[station] for station in row], room - GAP * len(row))
        sizes = [min(widths[station], cap) for station in row]
        lefts = _spread([centres[station] for station in row], sizes, room)
        placed += [Placed(station, left, size, above) for station, left, size in zip(row, lefts, sizes, strict=True)]
    return placed


def _spread(centres: Sequence[float], widths: Sequence[float], room: float) -> list[float]:
    """Left edges as near to centred as can be. Labels that collide move as one group about their mean."""
    offsets = [0.0]
    for width in widths:
        offsets.append(offsets[-1] + width + GAP)
    groups: list[tuple[float, int]] = []
    for centre, width, offset in zip(centres, widths, offsets, strict=False):
        total, size = centre - width / 2 - offset, 1
        while groups and groups[-1][0] / groups[-1][1] > total / size:
            earlier = groups.pop()
            total, size = total + earlier[0], size + earlier[1]
        groups.append((total, size))
    shifts = [max(0.0, min(total / size, room + GAP - offsets[-1])) for total, size in groups for _ in range(size)]
    return [shift + offset for shift, offset in zip(shifts, offsets, strict=False)]
