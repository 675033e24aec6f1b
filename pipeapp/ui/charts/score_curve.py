"""The small curve of the best score as a solve improves it."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget
from typing_extensions import override

from pipeapp.core.model.display import count, number
from pipeapp.ui.charts.lettering import chart_font, text_width
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.text import tooltip

_FIRST_MOMENT = 0.1  # seconds


class ScoreCurve(QWidget):
    """Both scales are logarithmic, so that the first plunge leaves room for the small gains that follow."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Lowest cost so far")
        self._points: list[tuple[float, float, int]] = []

    @override
    def sizeHint(self) -> QSize:
        return QSize(220, 34)

    @override
    def minimumSizeHint(self) -> QSize:
        return QSize(120, 34)

    def clear(self) -> None:
        """Empties the curve for a new solve."""
        self._points.clear()
        self.setToolTip("")
        self.update()

    def add(self, seconds: float, objective: float, forbidden_contacts: int) -> None:
        """Adds the best plan at a moment. The same score again carries the curve on to that moment."""
        if not math.isfinite(objective):
            return
        if [point[1:] for point in self._points[-2:]] == [(objective, forbidden_contacts)] * 2:
            self._points.pop()
        self._points.append((max(seconds, 0), objective, forbidden_contacts))
        lines = [f"First: {_in_words(*self._points[0])}", f"Best: {_in_words(*self._points[-1])}"]
        self.setAccessibleDescription(". ".join(lines))
        note = "Lower is better. Dotted red means a forbidden contact."
        self.setToolTip(tooltip(*lines, note, title=self.accessibleName()))
        self.update()

    def corners(self, area: QRectF) -> list[QPointF]:
        """Gives where each score is drawn."""
        scores = [objective for _, objective, _ in self._points]
        best, spread = min(scores), max(scores) - min(scores)
        # Height is by the distance above the best. Gains of about a hundredth of the best still show.
        fine = max(best / 100, spread / 1000)
        first = self._points[0][0]
        longest = math.log1p(max(self._points[-1][0] - first, _FIRST_MOMENT) / _FIRST_MOMENT)
        return [
            QPointF(
                area.left() + area.width() * math.log1p(max(seconds - first, 0) / _FIRST_MOMENT) / longest,
                area.bottom()
                - area.height() * (math.log1p((score - best) / fine) / math.log1p(spread / fine) if spread else 0.5),
            )
            for seconds, score, _ in self._points
        ]

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._points:
            return
        colours, (_, objective, forbidden) = theme.colours(), self._points[-1]
        text = _figure(objective)
        # Room for the widest figure so far, so that the curve does not jump as the score loses digits.
        room = max(text_width("0" * len(_figure(score)), True) for _, score, _ in self._points) + 8
        area = QRectF(self.rect()).adjusted(2, 4, -room - 3, -5)
        corners = self.corners(area)
        steps = [
            point
            for corner, following in zip(corners, [*corners[1:], area.topRight()], strict=True)
            for point in (corner, QPointF(following.x(), corner.y()))
        ]
        wash, floor = QColor(colours.accent), area.bottom() + 4
        wash.setAlphaF(0.14)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(wash)
            painter.drawPolygon(QPolygonF([QPointF(area.left(), floor), *steps, QPointF(steps[-1].x(), floor)]))
            sound, unsound = QPen(QColor(colours.accent), 1.6), QPen(QColor(colours.bad), 1.6, Qt.PenStyle.DotLine)
            for index in range(len(steps) - 1):
                painter.setPen(unsound if self._points[index // 2][2] else sound)
                painter.drawLine(QLineF(steps[index], steps[index + 1]))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.bad if forbidden else colours.accent))
            painter.drawEllipse(steps[-1], 3, 3)
            painter.setFont(chart_font(bold=True))
            painter.setPen(QColor(colours.bad if forbidden else colours.text))
            painter.drawText(QRectF(area.right() + 8, 0, room, self.height()), Qt.AlignmentFlag.AlignVCenter, text)


def _figure(objective: float) -> str:
    return f"{objective:.3g}" if objective >= 1e9 else number(objective, 0 if objective >= 100 else 2)


def _in_words(seconds: float, objective: float, forbidden: int) -> str:
    contacts = f" with {count(forbidden, 'forbidden contact')}" if forbidden else ""
    return f"{number(objective, 2)}{contacts} at {number(seconds, 1)} s"
