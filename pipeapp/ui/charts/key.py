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
    """A sign and its meaning. The sign of a breach is that of the kind which `text` names."""

    text: str
    fill: Colour = ""
    edge: Colour = ""
    sign: Literal["box", "bar", "dashes", "dashed bar", "breach", "outage", "dot", "line", "pointer", "none"] = "box"
    strong: bool = False

    @property
    def shown(self) -> str:
        """The text, with a long name cut short."""
        return elided(self.text, _LONGEST) if self.sign == "box" else self.text

    @property
    def indent(self) -> float:
        """The room for its sign."""
        return 0 if self.sign == "none" else _SIGN

    @property
    def width(self) -> float:
        """The room that it takes, with the gap after it."""
        return self.indent + text_width(self.shown, self.strong) + _GAP


class Key:
    """Products come first. They give way to the marks, as a product's name is also in what hovering shows."""

    def __init__(self, products: Sequence[Entry], marks: Sequence[Entry], width: float, corner: float = 0) -> None:
        """The first line leaves `corner` free at its right end."""
        self._line_height = text_height() + 6
        lines = _wrapped(products, width, corner)
        if len(lines) > 2:
            kept = [*lines[0], *lines[1][:-1]]
            products = [*kept, Entry(f"and {len(products) - len(kept):,} more", sign="none")]
        self._lines = _wrapped([*products, *marks], width, corner)

    @property
    def texts(self) -> list[str]:
        """What its entries say."""
        return [entry.text for line in self._lines for entry in line]

    @property
    def height(self) -> float:
        """The height of all its lines."""
        return len(self._lines) * self._line_height

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        """Draws it from its top left corner."""
        for row, line in enumerate(self._lines):
            x, y = left, round(top + (row + 0.5) * self._line_height)
            for entry in line:
                _draw_sign(canvas, entry, x, y)
                tone = canvas.colours.text if entry.strong else canvas.colours.muted
                canvas.text(x + entry.indent, y, entry.shown, tone, bold=entry.strong)
                x += entry.width


def _draw_sign(canvas: Canvas, entry: Entry, x: float, y: float) -> None:
    if entry.sign == "breach":
        canvas.breaches(entry.text, x + 5, y, 5.5)
    elif entry.sign == "outage":
        canvas.outage(x, x + 10, y - 5, y + 5)
    elif entry.sign == "dot":
        canvas.dot(x + 6, y, canvas.colours.text)
    elif entry.sign == "line":
        canvas.boxes(x + 7, x + 7, y - 6, y + 6, entry.fill)
    elif entry.sign == "pointer":
        canvas.pointers(np.array([x + 3]), np.array([y]), 1, entry.fill)
    elif entry.sign == "dashed bar":
        canvas.boxes([x - 1, x + 4, x + 9], [x + 2, x + 7, x + 12], y - 1, y + 1, entry.fill)
    elif entry.edge:
        left, right, top, bottom = np.array([[x], [x + 10], [y - 5], [y + 5]])
        canvas.framed(left, right, top, bottom, entry.fill, entry.edge)
    elif entry.sign == "dashes":
        canvas.boxes([x, x + 6], [x + 4, x + 10], y, y, entry.fill)
    elif entry.sign != "none":
        half = 5 if entry.sign == "box" else 2
        canvas.boxes(x, x + 10, y - half, y + half, entry.fill)


def _wrapped(entries: Sequence[Entry], width: float, corner: float) -> list[list[Entry]]:
    lines: list[list[Entry]] = [[]]
    used = corner
    for entry in entries:
        if lines[-1] and used + entry.width > width + _GAP:
            lines.append([])
            used = 0
        lines[-1].append(entry)
        used += entry.width
    return lines
