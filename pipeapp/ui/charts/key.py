"""The key over a chart: what its colours and marks mean, in as few lines as the width allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.ui.charts.canvas import Canvas, Colour
from pipeapp.ui.charts.lettering import elided, text_height, text_width

_SIGN = 14
_GAP = 12
_LONGEST = 150


@dataclass(frozen=True)
class Entry:
    text: str
    fill: Colour = ""
    edge: Colour = ""
    sign: Literal["box", "bar", "dashes", "cross", "none"] = "box"

    @property
    def shown(self) -> str:
        return elided(self.text, _LONGEST)

    @property
    def width(self) -> float:
        return _SIGN * (self.sign != "none") + text_width(self.shown) + _GAP


class Key:
    """Products come first. They give way to the marks, as a product's name is also in what hovering shows."""

    def __init__(self, products: Sequence[Entry], marks: Sequence[Entry], width: float) -> None:
        self._line_height = text_height() + 6
        if sum(entry.width for entry in (*products, *marks)) <= width + _GAP:
            self._lines = [[*products, *marks]]
            return
        lines = _wrapped(products, width)
        if len(lines) > 2:
            kept = lines[1][:-1]
            lines = [lines[0], [*kept, Entry(f"and {len(products) - len(lines[0]) - len(kept):,} more", sign="none")]]
        self._lines = min(lines + _wrapped(marks, width), lines[:-1] + _wrapped(lines[-1] + [*marks], width), key=len)

    @property
    def height(self) -> float:
        return len(self._lines) * self._line_height

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        for row, line in enumerate(self._lines):
            x, y = left, round(top + (row + 0.5) * self._line_height)
            for entry in line:
                _draw_sign(canvas, entry, x, y)
                canvas.text(x + _SIGN * (entry.sign != "none"), y, entry.shown, canvas.colours.muted)
                x += entry.width


def _draw_sign(canvas: Canvas, entry: Entry, x: float, y: float) -> None:
    if entry.sign == "cross":
        canvas.cross(x + 5, y)
    elif entry.edge:
        left, right, top, bottom = np.array([[x], [x + 10], [y - 5], [y + 5]])
        canvas.framed(left, right, top, bottom, entry.fill, entry.edge)
    elif entry.sign == "dashes":
        canvas.boxes([x, x + 6], [x + 4, x + 10], y, y, entry.fill)
    elif entry.sign != "none":
        half = 5 if entry.sign == "box" else 2
        canvas.boxes(x, x + 10, y - half, y + half, entry.fill)


def _wrapped(entries: Sequence[Entry], width: float) -> list[list[Entry]]:
    lines: list[list[Entry]] = [[]]
    used = 0.0
    for entry in entries:
        if lines[-1] and used + entry.width > width + _GAP:
            lines.append([])
            used = 0
        lines[-1].append(entry)
        used += entry.width
    return lines
