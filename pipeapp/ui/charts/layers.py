"""What a time plot's scene holds: the axis, the picture under it and the cursor over it."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QGraphicsWidget, QStyleOptionGraphicsItem, QWidget
from typing_extensions import override

from pipeapp.core.model.display import Display
from pipeapp.core.views.charts.time_axis import AxisTick, time_ticks
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.lettering import text_height, text_width

RIGHT_MARGIN = 16


@lru_cache(maxsize=8)
def ticks_for(display: Display, start: float, end: float, width: float) -> list[AxisTick]:
    """Gives as many ticks as have room for their labels in a width."""
    widest = "Wed 30 Sep" if display.calendar.dated else f"{end:,.0f}.00"
    return time_ticks(display, start, end, width / (text_width(widest) + 9))


class TimeAxis(pg.AxisItem):
    """The axis under a chart, in the project's own dates or periods."""

    def __init__(self) -> None:
        super().__init__("bottom", maxTickLength=4)
        self.display: Display | None = None
        self._labels: dict[float, str] = {}
        self.setStyle(tickTextOffset=1, hideOverlappingLabels=40, textFillLimits=[(0, 1.0)], tickAlpha=255)
        self.setHeight(text_height() + 11)

    @override
    def tickValues(self, start: float, end: float, width: float) -> list[tuple[float, list[float]]]:
        ticks = ticks_for(self.display, start, end, width) if self.display else []
        # A label that the widget's edge would cut is left out.
        room = {tick: (end - tick.hours) / (end - start) * width + RIGHT_MARGIN for tick in ticks}
        self._labels = {tick.hours: tick.label if text_width(tick.label) / 2 < room[tick] else "" for tick in ticks}
        return [(1, list(self._labels))]

    def labels_at(self, view: Viewport) -> list[tuple[float, float]]:
        """Gives the left and right of each label."""
        halves = ((view.x(hours), text_width(label) / 2) for hours, label in self._labels.items())
        return [(x - half, x + half) for x, half in halves]

    @override
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._labels[value] for value in values]


class Layer(QGraphicsWidget):
    """Painted by a function, in the scene's pixels. A cached one is painted again only after `redraw`."""

    def __init__(self, draw: Callable[[QPainter], None], z: float, cached: bool) -> None:
        super().__init__()
        self.setZValue(z)
        self._draw, self._cached = draw, cached
        self._pixmap: QPixmap | None = None

    def redraw(self) -> None:
        """Has it painted afresh."""
        self._pixmap = None
        self.update()

    @override
    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        # With no widget, this is for a file, which should get shapes and not pixels.
        if widget is None or not self._cached:
            painter.translate(-self.pos())
            self._draw(painter)
            return
        dots = widget.devicePixelRatioF()
        if self._pixmap is None or self._pixmap.devicePixelRatio() != dots:
            self._pixmap = QPixmap((self.size() * dots).toSize())
            self._pixmap.setDevicePixelRatio(dots)
            with QPainter(self._pixmap) as cache:
                self._draw(cache)
        painter.drawPixmap(0, 0, self._pixmap)


def draw_cursor(canvas: Canvas, time: float, label: str, axis: TimeAxis, readings: Sequence[tuple[float, str]]) -> None:
    """Draws a line down the chart, with its time on the axis and any readings beside it."""
    painter, area, colours = canvas.painter, canvas.view.area, canvas.colours
    x, height = round(canvas.view.x(time)), text_height() + 5
    canvas.boxes(x - 2, x + 2, area.top(), area.bottom(), translucent(colours.base, 0.55))
    canvas.boxes(x - 1, x + 1, area.top(), area.bottom() + 4, colours.accent)
    width = text_width(label) + 12
    tag = QRectF(min(max(x - width / 2, area.left() - 4), area.right() + 8 - width), area.bottom() + 4, width, height)
    painter.setPen(Qt.PenStyle.NoPen)
    # An axis label that the tag would half cover is hidden whole.
    for left, right in axis.labels_at(canvas.view):
        if right > tag.left() - 4 and left < tag.right() + 4:
            canvas.boxes(left - 2, right + 2, tag.top() + 1, tag.bottom() + 2, colours.base)
    painter.setBrush(QColor(colours.accent))
    painter.drawRoundedRect(tag, 3, 3)
    canvas.text(tag.center().x(), tag.center().y(), label, colours.base, "centre")
    for y, text in readings:
        width = text_width(text) + 6
        tag = QRectF(x + 6 if x + 6 + width < area.right() else x - 6 - width, y - height / 2, width, height)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(translucent(colours.base, 0.88))
        painter.drawRoundedRect(tag, 3, 3)
        painter.setBrush(QColor(colours.accent))
        painter.drawEllipse(QPointF(x, y), 3.5, 3.5)
        canvas.text(tag.center().x(), y, text, colours.text, "centre")
