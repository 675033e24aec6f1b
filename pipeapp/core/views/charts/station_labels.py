"""Places the stations' labels so that none overlaps another, however close the stations are."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeapp.core.views.charts.widths import width_cap

GAP = 4


@dataclass(frozen=True)
class Placed:
    """The label of one of the stations that were given, by its place among them."""

    station: int
    left: float
    width: float
    above: bool


def place(
    centres: Sequence[float], widths: Sequence[float], room: float, least: float, two_rows: bool = True
) -> list[Placed]:
    """Labels the stations between 0 and `room`: above the pipe if they fit, or else above and below it by turns.

    If they still do not fit they are narrowed, down to `least`, and after that some are left out.
    """
    seen = [station for station, centre in enumerate(centres) if 0 <= centre <= room]
    one_row = not two_rows or sum(widths[station] + GAP for station in seen) <= 0.8 * room
    placed = []
    for above, row in ((True, seen),) if one_row else ((True, seen[::2]), (False, seen[1::2])):
        most = max(1, int(room // (least + GAP)))
        row = row[:: -(-len(row) // most) or 1]
        cap = width_cap([widths[station] for station in row], room - GAP * len(row))
        sizes = [min(widths[station], cap) for station in row]
        lefts = _spread([centres[station] for station in row], sizes, room)
        placed += [Placed(station, left, size, above) for station, left, size in zip(row, lefts, sizes, strict=True)]
    return placed


def place_down(levels: Sequence[float], ranks: Sequence[int], height: float, room: float) -> dict[int, float]:
    """Gives the middle of each name down the side of a chart, for the stations whose level is from 0 to `room`.

    Names are pushed apart where stations are close. One that would end up far from its station is left out, and
    those with a low rank are kept first.
    """
    seen = [station for station, level in enumerate(levels) if 0 <= level <= room]
    most = max(int(room // height), 1)
    kept: list[int] = []
    for station in sorted(seen, key=ranks.__getitem__):
        nearby = sum(abs(levels[station] - levels[other]) < height for other in kept)
        if len(kept) < most and nearby < (3 if len(seen) <= most else 1):
            kept.append(station)
    kept.sort()
    tops = _spread([levels[station] for station in kept], [height - GAP] * len(kept), room)
    return {station: top + (height - GAP) / 2 for station, top in zip(kept, tops, strict=True)}


def _spread(centres: Sequence[float], widths: Sequence[float], room: float) -> list[float]:
    """Gives left edges as near to centred as can be. Labels that collide move as one group about their mean."""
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
