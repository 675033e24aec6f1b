"""Users' text on screen. Qt takes anything that looks like markup for markup, unless it goes through here."""

import html
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy
from typing_extensions import override

Tone = Literal["", "muted", "good", "caution", "bad"]
VERDICT_TONES: dict[str, Tone] = {"better": "good", "worse": "bad", "refused": "bad", "": ""}


def label(text: str = "", tone: Tone = "", wrap: bool = False, bold: bool = False) -> QLabel:
    """Makes a label that shows its text as it is."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("tone", tone)
    if bold:
        font = made.font()
        font.setBold(True)
        made.setFont(font)
    return made


def set_tone(widget: QLabel, tone: Tone) -> None:
    """Changes a label's colour."""
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().polish(widget)


def tooltip(*lines: str, title: str = "") -> str:
    """Makes a tooltip of plain lines, under a title in bold."""
    rows = [html.escape(line) for line in lines if line]
    if title:
        rows.insert(0, f"<b>{html.escape(title)}</b>")
    wrap = "pre" if all(len(line) < 80 for line in lines) else "pre-wrap"
    return f"<p style='white-space:{wrap}'>{'<br>'.join(rows)}</p>" if rows else ""


def menu_text(text: str) -> str:
    """Prepares a user's text for a menu, tab or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


class OneLine(QLabel):
    """Plain text that is cut short to fit, with the whole of it on hover. It never widens the window."""

    def __init__(self, tone: Tone = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.whole = ""
        self._shorter: tuple[str, ...] = ()

    def say(self, text: str, *shorter: str) -> None:
        """Shows a text, or else the first of its shorter wordings that fits."""
        self.whole, self._shorter = text, shorter
        width, wordings = self.contentsRect().width(), (text, *shorter)
        fitting = (each for each in wordings[:-1] if self.fontMetrics().horizontalAdvance(each) < width)
        self.setText(self.shortened(next(fitting, wordings[-1]), width))
        self.setToolTip("" if self.text() == text else tooltip(text))

    def shortened(self, text: str, width: int) -> str:
        """Gives as much of a text as fits a width."""
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, width)

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.say(self.whole, *self._shorter)
