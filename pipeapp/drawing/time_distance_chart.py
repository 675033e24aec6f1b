"""The time-distance chart on paper: time across, the line down the page, and a band for each batch."""

from functools import cache
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from pipeapp.core.simulation.timeline import NOTHING
from pipeapp.core.views.charts.band_labels import band_labels
from pipeapp.core.views.charts.marks import all_marks
from pipeapp.core.views.charts.spans import delivery_spans
from pipeapp.core.views.charts.time_axis import axis_title, time_ticks
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.drawing.lettering import INK, MUTED, RED, Face
from pipeapp.drawing.pages import Colouring
from pipeapp.drawing.product_colours import blend, ink_on
from pipeapp.drawing.signs import draw_breach, draw_outage

_MOST_POLYGONS = 3000  # more are too fine to tell apart, and are drawn as an image
_WIDEST_NAME = 420
_PAUSE_STRIP = 22
_CELL = 2  # the length that stands for a pixel in the search for room for ids
PAUSE_COLOUR = "#3b4351"
SLOW_COLOUR = "#a35f00"
EMPTY_COLOUR = "#ffffff"


def beyond_plan(colour: QColor) -> QColor:
    """Gives the pale form of a product's colour, for repeats and the flush."""
    return blend(colour, EMPTY_COLOUR, 0.3)


def draw_strip(painter: QPainter, line: QLineF) -> None:
    """Draws the dashed bar that marks a strip."""
    painter.setPen(QPen(QColor(EMPTY_COLOUR), 11, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(line)
    pen = QPen(QColor(INK), 7, c=Qt.PenCapStyle.FlatCap)
    pen.setDashPattern([0.8, 0.6])
    painter.setPen(pen)
    painter.drawLine(line)


class TimeDistanceChart:
    """One stretch of the run, with the stations' names to its left and the times below it."""

    def __init__(self, geometry: TimeDistance, span: tuple[float, float], face: Face, colour: Colouring) -> None:
        self._geometry, self._run, self._face, self._colour = geometry, geometry.run, face, colour
        self._start, self._end = span
        self._names = [
            face.elided(self._run.problem.network.names[station], _WIDEST_NAME) for station in geometry.stations
        ]
        self._plot = QRectF()

    def draw(self, place: QRectF, painter: QPainter) -> None:
        """Draws the chart so that it fills a place on the page."""
        face = self._face
        self._plot = place.adjusted(max(map(face.width, self._names)) + 25, _PAUSE_STRIP + 6, 0, -2.4 * face.height)
        if self._geometry.count(self._start, self._end) > _MOST_POLYGONS:
            self._draw_image(painter)
        else:
            self._draw_bands(painter)
        self._draw_pauses(painter)
        self._draw_stations(painter)
        self._draw_times(painter, place)
        self._draw_strips(painter)
        self._draw_marks(painter)
        self._draw_ids(painter)

    def _x(self, hours: float) -> float:
        share = (hours - self._start) / (self._end - self._start)
        return self._plot.left() + min(max(share, 0), 1) * self._plot.width()

    def _y(self, position: float) -> float:
        return self._plot.top() + position / self._geometry.length * self._plot.height()

    def _fill(self, code: int) -> QColor:
        if code == NOTHING:
            return QColor(EMPTY_COLOUR)
        batch = self._run.timeline.parcel(code)
        return self._colour(batch.product) if batch.planned else beyond_plan(self._colour(batch.product))

    def _draw_bands(self, painter: QPainter) -> None:
        resolution = (self._end - self._start) / self._plot.width()
        painter.setPen(QPen(QColor(EMPTY_COLOUR), 1.2, j=Qt.PenJoinStyle.RoundJoin))
        bands, plot = self._geometry.bands(self._start, self._end, resolution), self._plot
        scale = (1 / resolution, plot.height() / self._geometry.length)
        xs, ys = ((bands.points - (self._start, 0)) * scale + (plot.left(), plot.top())).T.tolist()
        points, fill = list(map(QPointF, xs, ys)), cache(self._fill)
        for code, (first, after) in zip(bands.batch.tolist(), pairwise(bands.offsets.tolist()), strict=True):
            painter.setBrush(fill(code))
            painter.drawPolygon(QPolygonF(points[first:after]))

    def _draw_image(self, painter: QPainter) -> None:
        across, down = round(self._plot.width()), round(self._plot.height() / 2)
        times = self._start + (np.arange(across) + 0.5) / across * (self._end - self._start)
        grid = self._geometry.grid(times, (np.arange(down) + 0.5) / down * self._geometry.length)
        timeline = self._run.timeline
        colours = [self._colour(product) for product in self._run.problem.products]
        fills = [fill.rgb() for fill in (*colours, *map(beyond_plan, colours), QColor(EMPTY_COLOUR))]
        looks = timeline.products(grid) + np.where(timeline.planned(grid), 0, len(colours))
        pixels = np.array(fills, dtype=np.uint32)[np.where(grid == NOTHING, -1, looks)].tobytes()
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.drawImage(self._plot, QImage(pixels, across, down, QImage.Format.Format_RGB32).copy())

    def _draw_pauses(self, painter: QPainter) -> None:
        for pause in self._run.timeline.pauses:
            if pause.end > self._start and pause.start < self._end:
                left, right = self._x(max(pause.start, self._start)), self._x(min(pause.end, self._end))
                strip = QRectF(left, self._plot.top() - _PAUSE_STRIP, max(right - left, 2), _PAUSE_STRIP - 8)
                painter.fillRect(strip, QColor(PAUSE_COLOUR))

    def _draw_stations(self, painter: QPainter) -> None:
        face, plot = self._face, self._plot
        levels = [self._y(position) for position in self._geometry.positions.tolist()]
        painter.setPen(QPen(QColor(INK), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(plot)
        # The first and last names may lie half a line beyond the chart.
        top = plot.top() - face.height / 2
        places = self._geometry.name_places(np.array(levels) - top, face.height, plot.height() + face.height)
        for station, depth in places.items():
            place = top + depth
            painter.setPen(QPen(QColor(INK), 1.5))
            painter.drawLine(QLineF(plot.left() - 8, levels[station], plot.right(), levels[station]))
            painter.drawLine(QLineF(plot.left() - 20, place, plot.left() - 8, levels[station]))
            face.take_up(painter)
            face.write(painter, plot.left() - 25, place - face.height / 2, self._names[station], 1)

    def _draw_times(self, painter: QPainter, place: QRectF) -> None:
        face, plot, show = self._face, self._plot, self._run.display
        for tick in time_ticks(show, self._start, self._end, plot.width() / (face.width("Wed 30 Sep") + 15)):
            x = self._x(tick.hours)
            painter.setPen(QPen(QColor(27, 36, 48, 70), 1))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
            painter.fillRect(QRectF(x - 1, plot.bottom(), 2, 8), QColor(INK))
            half = face.width(tick.label) / 2
            if place.left() <= x - half and x + half <= place.right() + 40:
                face.take_up(painter)
                face.write(painter, x, plot.bottom() + 10, tick.label, 0.5)
        face.take_up(painter, MUTED)
        face.write(painter, plot.right(), plot.bottom() + 10 + face.height, f"Time ({axis_title(show)})", 1)

    def _draw_strips(self, painter: QPainter) -> None:
        """Draws a dashed bar on a depot's line while it takes only some of the stream."""
        spans = delivery_spans(self._run).between(self._start, self._end)
        spans = spans.select(spans.strip & np.isin(spans.station, self._geometry.stations))
        rows = np.unique(np.column_stack((self._geometry.position_of[spans.station], spans.start, spans.end)), axis=0)
        for position, start, end in rows.tolist():
            draw_strip(painter, QLineF(self._x(start), self._y(position), self._x(end), self._y(position)))

    def _draw_marks(self, painter: QPainter) -> None:
        for mark in reversed(all_marks(self._run)):
            extent = self._geometry.extent_of(mark)
            if extent is None or mark.end < self._start or mark.start > self._end:
                continue
            left, right, top, bottom = self._x(mark.start), self._x(mark.end), *map(self._y, extent)
            if mark.kind == "Local outage":
                box = QRectF(left, top, right - left, bottom - top)
                draw_outage(painter, box if bottom > top else box.adjusted(0, -12, 0, 12), 12, INK, EMPTY_COLOUR)
            elif mark.kind == "Slow":
                painter.fillRect(QRectF(left, (top + bottom) / 2 - 6, right - left, 12), QColor(EMPTY_COLOUR))
                painter.fillRect(QRectF(left, (top + bottom) / 2 - 4, right - left, 8), QColor(SLOW_COLOUR))
            else:
                draw_breach(painter, mark.kind, QPointF(left, top), 13, RED, EMPTY_COLOUR)

    def _draw_ids(self, painter: QPainter) -> None:
        face, plot, parcel = self._face, self._plot, self._run.timeline.parcel
        text = cache(lambda code: face.elided(parcel(code).label, _WIDEST_NAME))
        size = (plot.width() / _CELL, plot.height() / _CELL)
        labels = band_labels(
            self._geometry,
            (self._start, self._end),
            (0, self._geometry.length),
            size,
            lambda code: (face.width(text(code)) + 4) / _CELL,
            face.height * 0.72 / _CELL,
            clearance=3,
        )
        for label in labels:
            if parcel(label.batch).planned or parcel(label.batch).is_flush:
                painter.save()
                painter.translate(self._x(label.time), self._y(label.position))
                painter.rotate(label.angle)
                face.take_up(painter, ink_on(self._fill(label.batch)))
                face.write(painter, 0, -face.height / 2, text(label.batch), 0.5)
                painter.restore()
