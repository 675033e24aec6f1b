"""Between a chart's terms and pixels, and the few shapes that the charts are made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from pipeapp.core.model.arrays import Floats
from pipeapp.drawing.product_colours import blend
from pipeapp.drawing.signs import draw_breach, draw_outage
from pipeapp.ui.charts.lettering import chart_font, text_height, text_width
from pipeapp.ui.widgets.theme import Colours

Colour = QColor | str
_MOST_SIGNS = 1500
_Values = TypeVar("_Values", float, Floats)
_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Viewport:
    """The part of a chart that is in sight, and where it lies on the screen.

    `area` shows times `start` to `end`. The whole picture is `height` pixels high, and begins at y = `top`.
    """

    area: QRectF
    start: float
    end: float
    top: float
    height: float

    @property
    def hours_a_pixel(self) -> float:
        """The time that one pixel stands for."""
        return (self.end - self.start) / self.area.width()

    def x(self, time: _Values) -> _Values:
        """Gives the x of a time."""
        return self.area.left() + (time - self.start) / self.hours_a_pixel

    def x_inside(self, times: Floats) -> Floats:
        """Gives the x of each time, held to the area's sides."""
        return np.clip(self.x(times), self.area.left(), self.area.right())

    def time(self, x: _Values) -> _Values:
        """Gives the time at an x."""
        return self.start + (x - self.area.left()) * self.hours_a_pixel

    def columns(self, each_pixel: float = 1) -> Floats:
        """Gives the time at the middle of each column of pixels."""
        count = max(round(self.area.width() * each_pixel), 1)
        return self.start + (np.arange(count) + 0.5) * (self.end - self.start) / count

    def rows_in_view(self, rows: Sequence[_Row], above: float = 0) -> Iterator[tuple[_Row, QRectF]]:
        """Shares the picture's height out evenly, less some pixels `above`. Gives each row in view, with its box."""
        area, top, height = self.area, self.top + above, (self.height - above) / len(rows)
        first = max(int((area.top() - top) // height), 0)
        for index in range(first, min(int((area.bottom() - 1 - top) // height) + 1, len(rows))):
            yield rows[index], QRectF(area.left(), top + index * height, area.width(), height)

    def shows(self, top: float, bottom: float) -> bool:
        """Tells whether anything between two ys is in view."""
        return bottom > self.area.top() and top < self.area.bottom()


class Canvas:
    """A painter with the view and the colours that a chart is drawn in."""

    def __init__(self, painter: QPainter, view: Viewport, colours: Colours, draft: bool = False) -> None:
        """A `draft` goes without labels."""
        self.painter, self.view, self.colours, self.draft = painter, view, colours, draft
        self.dots_a_pixel = painter.device().devicePixelRatioF()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def tint(self, colour: Colour, share: float) -> QColor:
        """Gives a share of a colour over the chart's ground."""
        return blend(colour, self.colours.base, share)

    def clip(self, area: QRectF | None) -> None:
        """Keeps the drawing inside an area, or with None lets it go anywhere."""
        if area is None:
            self.painter.setClipping(False)
        else:
            self.painter.setClipRect(area.toRect())

    def boxes(self, left: ArrayLike, right: ArrayLike, top: ArrayLike, bottom: ArrayLike, colour: Colour) -> None:
        """Fills rectangles on whole dots, none thinner than a pixel. Those far out of view cost nothing."""
        area, dots = self.view.area, self.dots_a_pixel
        edges = np.empty((np.broadcast(left, top, right, bottom).size, 4))
        edges[:, 0], edges[:, 1], edges[:, 2], edges[:, 3] = left, top, right, bottom
        edges = edges[(edges[:, 2] >= 0) & (edges[:, 0] <= area.right() + 20) & (edges[:, 1] <= area.bottom() + 40)]
        edges = np.rint(np.minimum(np.maximum(edges[edges[:, 3] >= 0], -40), 1e5) * dots) / dots
        edges[:, 2:] = np.maximum(edges[:, 2:] - edges[:, :2], 1)
        fill, colour = self.painter.fillRect, QColor(colour)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for box in (np.unique(edges, axis=0) if len(edges) > 1000 else edges).tolist():
            fill(QRectF(*box), colour)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def box(self, rect: QRectF, colour: Colour) -> None:
        """Fills one rectangle."""
        self.boxes(rect.left(), rect.right(), rect.top(), rect.bottom(), colour)

    def framed(self, left: Floats, right: Floats, top: Floats, bottom: Floats, fill: Colour, edge: Colour) -> None:
        """Draws boxes with an edge one pixel wide. Where they overlap, the ends of each still show."""
        self.boxes(left, right, top, bottom, edge)
        self.boxes(left, right, top + 1, bottom - 1, fill)
        ends = np.concatenate((left, np.maximum(right - 1, left)))
        self.boxes(ends, ends + 1, np.tile(top, 2), np.tile(bottom, 2), edge)

    def rule(self, y: ArrayLike, colour: Colour, left: float | None = None) -> None:
        """Draws lines across the chart."""
        area = self.view.area
        self.boxes(area.left() if left is None else left, area.right(), y, y, colour)

    def outline(self, rect: QRectF, colour: Colour, width: float = 1.5) -> None:
        """Draws a line round a rectangle."""
        self.painter.setPen(QPen(QColor(colour), width))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRoundedRect(rect.intersected(self.view.area.adjusted(-20, -20, 20, 20)), 2, 2)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: Colour,
        align: Literal["left", "centre", "right"] = "left",
        bold: bool = False,
    ) -> None:
        """Writes one line. `y` is the middle of the capitals."""
        if align != "left":
            x -= text_width(text, bold) / (2 if align == "centre" else 1)
        self.painter.setFont(chart_font(bold))
        self.painter.setPen(QColor(colour))
        self.painter.drawText(QPointF(x, round(y + 0.36 * text_height())), text)

    def pointers(self, xs: Floats, ys: Floats, way: int, colour: Colour) -> None:
        """Draws small triangles that point left (`way` -1) or right (1) from each spot."""
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(colour))
        for x, y in zip(np.clip(xs, -20, 1e5).tolist(), ys.tolist(), strict=True):
            self.painter.drawPolygon([QPointF(x, y - 4), QPointF(x + 6 * way, y), QPointF(x, y + 4)])

    def dot(self, x: float, y: float, colour: Colour) -> None:
        """Draws a small round mark."""
        self.painter.setPen(QPen(QColor(self.colours.base), 1))
        self.painter.setBrush(QColor(colour))
        self.painter.drawEllipse(QPointF(min(max(x, -20), 1e5), y), 3.2, 3.2)

    def breaches(self, kind: str, xs: ArrayLike, ys: ArrayLike, radius: float = 6) -> None:
        """Draws the sign of a breach at each spot. Signs that would lie on top of one another are drawn once."""
        spots = np.column_stack(np.broadcast_arrays(xs, ys))
        spots = spots[(spots[:, 0] > -radius) & (spots[:, 0] < self.view.area.right() + 2 * radius)]
        if len(spots) > 1:
            spots = spots[np.unique(spots // radius, axis=0, return_index=True)[1]]
        for x, y in spots[:_MOST_SIGNS].tolist():
            draw_breach(self.painter, kind, QPointF(x, y), radius, self.colours.bad, self.colours.base)

    def outage(self, left: float, right: float, top: float, bottom: float) -> None:
        """Draws the hatched box of a local outage."""
        box = QRectF(left, top, max(right - left, 3), bottom - top)
        box = box.intersected(QRectF(-40, -40, self.view.area.right() + 80, self.view.area.bottom() + 80))
        if not box.isEmpty():
            draw_outage(self.painter, box, 5, self.colours.text, self.colours.base, self.view.x(0.0))

    def dashes(self, left: float, right: float, y: float, colour: Colour) -> None:
        """Draws a dashed level line. Its dashes are counted from time 0, so that they move with the picture."""
        left, right = round(max(left, self.view.area.left() - 8)), round(min(right, self.view.area.right() + 8))
        pen = QPen(QColor(colour), 1, c=Qt.PenCapStyle.FlatCap)
        pen.setDashPattern([4, 4])
        pen.setDashOffset(round(left - self.view.x(0.0)) % 8)
        if right > left:
            self.painter.setPen(pen)
            self.painter.drawLine(QPointF(left, round(y) + 0.5), QPointF(right, round(y) + 0.5))


def translucent(colour: Colour, opacity: float) -> QColor:
    """Gives a colour that lets the ground show through."""
    made = QColor(colour)
    made.setAlphaF(opacity)
    return made
