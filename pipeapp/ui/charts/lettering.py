"""The charts' type: a little smaller than the window's, and sized in pixels so that it is the same on paper."""

from functools import cache, lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF
from PySide6.QtWidgets import QApplication


@cache
def chart_font(bold: bool = False) -> QFont:
    """Gives the font."""
    font = QApplication.font()
    font.setPixelSize(max(QFontInfo(font).pixelSize() - 1, 10))
    font.setBold(bold)
    return font


def text_height() -> int:
    """Gives the font's size in pixels."""
    return chart_font().pixelSize()


@lru_cache(maxsize=20_000)
def text_width(text: str, bold: bool = False) -> float:
    """Measures a text in pixels."""
    return QFontMetricsF(chart_font(bold)).horizontalAdvance(text)


def elided(text: str, width: float, bold: bool = False) -> str:
    """Cuts the middle out of a text that is too wide."""
    if text_width(text, bold) <= width:
        return text
    return QFontMetricsF(chart_font(bold)).elidedText(text, Qt.TextElideMode.ElideMiddle, width)
