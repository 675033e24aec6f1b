"""The parts that the summary strip is made of."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from pipeapp.core.model.display import number
from pipeapp.ui.widgets.text import OneLine, Tone, label, set_tone, tooltip


def _plain_size(size: float) -> str:
    return number(size, 1 if size < 1000 else 0)


class Figure(QWidget):
    """A value over its caption, with its last change beside it."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.value, self.change, self.caption = label(bold=True), label(), label(tone="muted")
        font = self.value.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        self.value.setFont(font)
        self.change.setToolTip("Since the last change")
        top = QHBoxLayout()
        top.setSpacing(5)
        top.addWidget(self.value)
        top.addWidget(self.change, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.caption)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_figure(self, value: str, caption: str, tone: Tone = "") -> None:
        """Sets the value and its caption."""
        self.value.setText(value)
        self.caption.setText(caption)
        set_tone(self.value, tone)

    def show_change(
        self, change: float, gain: Tone, more_is_better: bool = False, words: Callable[[float], str] = _plain_size
    ) -> None:
        """Sets the change. `gain` is the tone of one for the better, and `words` words its size."""
        is_none = words(abs(change)) == words(0) or abs(change) < 1 / 120
        self.change.setText("" if is_none else f"{'+' if change > 0 else '−'}{words(abs(change))}")
        set_tone(self.change, gain if (change > 0) == more_is_better else "bad")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Tells of a click."""
        self.clicked.emit()


class FittingLine(OneLine):
    """One line that shows the first of several wordings that fits, so that no sentence is cut short."""

    def __init__(self, tone: Tone = "") -> None:
        super().__init__(tone)
        self._wordings: Sequence[str] = ("",)

    def offer(self, *wordings: str) -> None:
        """Sets the wordings, the fullest first. That one is also shown on hover if it does not fit."""
        self._wordings = wordings
        room, metrics = self.contentsRect().width(), self.fontMetrics()
        self.say(next((words for words in wordings if metrics.horizontalAdvance(words) < room), wordings[-1]))
        self.setToolTip("" if self.text() == wordings[0] else tooltip(wordings[0]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Chooses the wording again."""
        super().resizeEvent(event)
        self.offer(*self._wordings)
