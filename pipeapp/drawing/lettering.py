"""Plain text on paper: measured, wrapped and drawn. Lengths are in tenths of a millimetre."""

import re
from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintDevice, QPainter, QTextLayout, QTextOption

from pipeapp.files.reports.sheet import one_line

DOTS_PER_INCH = 254

INK, MUTED, RULE, NAVY, RED = "#1b2430", "#5d6877", "#c9d0d9", "#27405e", "#9c1c1c"

_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Arial", "DejaVu Sans"]
# No cell may outgrow a page.
_MOST_LINES = 24
_ENDS_RIGHT_TO_LEFT = re.compile("([\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc][ \\d]*)(?=[,;:]| \\()")


class Face:
    """One size and weight of type."""

    def __init__(self, device: QPaintDevice, points: float, bold: bool = False) -> None:
        self.font = QFont()
        self.font.setFamilies(_FAMILIES)
        self.font.setPixelSize(round(points * DOTS_PER_INCH / 72))
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # Without ligatures, a search of the PDF finds "flush" and "first".
        self.font.setFeature(QFont.Tag("liga"), 0)
        self._device = device
        self._metrics = QFontMetricsF(self.font, device)
        self.height = self.font.pixelSize() * 1.3
        self.ascent = self.height * 0.77
        self.width = cache(self._width)

    def _width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def elided(self, text: str, width: float) -> str:
        """Cuts the end off a text that is too wide."""
        return self._metrics.elidedText(printable(text), Qt.TextElideMode.ElideRight, width)

    def wrapped(self, text: str, width: float) -> list[str]:
        """Breaks a text into lines. It must have been through `printable`."""
        if self.width(text) <= width + 0.5:
            return [text]
        layout = QTextLayout(text, self.font, self._device)
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        # Qt counts in UTF-16 units.
        units = text.encode("utf-16-le")
        starts: list[int] = []
        layout.beginLayout()
        while len(starts) < _MOST_LINES and (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            starts.append(2 * line.textStart())
        layout.endLayout()
        lines = [units[a:b].decode("utf-16-le", "replace") for a, b in zip(starts, [*starts[1:], None], strict=True)]
        if len(lines) == _MOST_LINES:
            lines[-1] = self.elided(lines[-1], width)
        return [line.rstrip() for line in lines]

    def take_up(self, painter: QPainter, colour: QColor | str = INK) -> None:
        """Makes a painter write in this type and a colour."""
        painter.setFont(self.font)
        painter.setPen(QColor(colour))

    def write(self, painter: QPainter, x: float, top: float, text: str, anchor: float = 0) -> None:
        """Writes one line, after `take_up`. `anchor` is the share of its width that lies left of `x`."""
        left = x - anchor * self.width(text) if anchor else x
        painter.drawText(QPointF(left, top + self.ascent), text)


def printable(text: str) -> str:
    """Puts a text on one line. A name in Arabic or Hebrew is kept from swapping places with the figure after it."""
    text = one_line(text[:4000])
    return text if text.isascii() else _ENDS_RIGHT_TO_LEFT.sub("\\1\u200e", text)
