"""The time-distance chart on paper: time across, the line down the page, and a band for each batch."""

from functools import cache
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from pipeapp.core.model.arrays import Ints
from pipeapp.core.simulation.legacy.flow import NOTHING
from pipeapp.core.views.charts.time_axis import axis_title, time_ticks
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.drawing.lettering import INK, MUTED, Face
from pipeapp.drawing.pages import Colouring
from pipeapp.drawing.product_colours import blend, ink_on

_MOST_POLYGONS = 3000  # more are too fine to tell apart, and are drawn as an image
_WIDEST_NAME = 420
_PAUSE_STRIP = 22
_CELL = 4  # the grain of the search for room for ids
PAUSE_COLOUR = "#3b4351"
EMPTY_COLOUR = "#ffffff"


def beyond_plan(colour: QColor) -> QColor:
    return blend(colour, EMPTY_COLOUR, 0.3)


class TimeDistanceChart:
    """One stretch of the run, with the stations' names to its left and the times below it."""

    def __init__(self, geometry: TimeDistance, span: tuple[float, float], face: Face, colour: Colouring) -> None:
        self._geometry, self._run, self._face, self._colour = geometry, geometry.run, face, colour
        self._start, self._end = span
        self._names = [face.elided(station.name, _WIDEST_NAME) for station in self._run.project.stations]
        self._plot = QRectF()

    def draw(self, place: QRectF, painter: QPainter) -> None:
        face = self._face
        self._plot = place.adjusted(max(map(face.width, self._names)) + 25, _PAUSE_STRIP + 6, 0, -2.4 * face.height)
        if self._geometry.count(self._start, self._end) > _MOST_POLYGONS:
            self._draw_image(painter)
        else:
            self._draw_bands(painter)
        self._draw_pauses(painter)
        self._draw_stations(painter)
        self._draw_times(painter, place)
        self._draw_ids(painter)

    def _x(self, hours: float) -> float:
        return self._plot.left() + (hours - self._start) / (self._end - self._start) * self._plot.width()

    def _y(self, position: float) -> float:
        return self._plot.top() + position / self._geometry.length * self._plot.height()

    def _fill(self, code: int) -> QColor:
        if code == NOTHING:
            return QColor(EMPTY_COLOUR)
        batch = self._run.batch(code)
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

    def _sampled(self, across: int, down: int) -> Ints:
        """The batch in the middle of each cell of a grid over the plot."""
        times = self._start + (np.arange(across) + 0.5) / across * (self._end - self._start)
        return self._geometry.grid(times, (np.arange(down) + 0.5) / down * self._geometry.length)

    def _draw_image(self, painter: QPainter) -> None:
        across, down = round(self._plot.width()), round(self._plot.height() / 2)
        grid, line = self._sampled(across, down), self._run.problem.line
        # Every repeat of an order looks alike, so one stands for all.
        looks = np.where(line.planned(grid), grid, line.order_of(grid) + line.stride)
        fills = [self._fill(code).rgb() for code in (*range(line.flush_order), NOTHING)]
        fills += [self._fill(code + line.stride).rgb() for code in range(line.stride)]
        pixels = np.array([*fills, self._fill(NOTHING).rgb()], dtype=np.uint32)[looks].tobytes()
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.drawImage(self._plot, QImage(pixels, across, down, QImage.Format.Format_RGB32).copy())

    def _draw_pauses(self, painter: QPainter) -> None:
        for pause in self._run.clock.pauses:
            if pause.end > self._start and pause.start < self._end:
                left, right = self._x(max(pause.start, self._start)), self._x(min(pause.end, self._end))
                strip = QRectF(left, self._plot.top() - _PAUSE_STRIP, max(right - left, 2), _PAUSE_STRIP - 8)
                painter.fillRect(strip, QColor(PAUSE_COLOUR))

    def _draw_stations(self, painter: QPainter) -> None:
        face, plot = self._face, self._plot
        levels = [self._y(position) for position in self._geometry.stations.tolist()]
        painter.setPen(QPen(QColor(INK), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(plot)
        # Names are pushed apart where stations lie close; with too many for the page, some are left out.
        every = int(np.ceil(len(levels) * face.height / plot.height()))
        named = sorted({*range(0, len(levels) - every, every), len(levels) - 1})
        steps = np.arange(len(named)) * face.height
        places = np.minimum(np.maximum.accumulate(np.array(levels)[named] - steps), plot.bottom() - steps[-1]) + steps
        for station, place in zip(named, places.tolist(), strict=True):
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

    def _draw_ids(self, painter: QPainter) -> None:
        """A batch is named where its band is widest, if the whole id fits there."""
        face, plot = self._face, self._plot
        for code, (room, x, y) in self._roomiest_places().items():
            batch = self._run.batch(code)
            text = face.elided(batch.label, _WIDEST_NAME)
            if (batch.planned or batch.order is None) and face.width(text) + 4 <= room * plot.width():
                face.take_up(painter, ink_on(self._fill(code)))
                top = plot.top() + y * plot.height() - face.height / 2
                face.write(painter, plot.left() + x * plot.width(), top, text, 0.5)

    def _roomiest_places(self) -> dict[int, tuple[float, float, float]]:
        """For each batch, the width and the middle of the widest line of text within it, as shares of the plot."""
        across, down = round(self._plot.width() / _CELL), round(self._plot.height() / _CELL)
        grid = self._sampled(across, down)
        tall = int(np.ceil(self._face.height * 0.7 / _CELL))
        stations = self._geometry.stations / self._geometry.length * down
        # Of equal places the first is kept, so those furthest from a station's line are tried first.
        clear = np.abs(np.arange(down - tall)[:, None] + tall / 2 - stations).min(axis=1)
        tops = np.argsort(-clear, kind="stable")[: int((clear > tall / 2 + 1).sum())]
        changes = np.cumsum(np.diff(grid, axis=0, prepend=NOTHING) != 0, axis=0, dtype=np.int16)
        solid = np.where(changes[tops] == changes[tops + tall - 1], grid[tops], NOTHING)
        rows, edges = np.nonzero(np.diff(solid, prepend=NOTHING, append=NOTHING))
        wide = np.flatnonzero((np.diff(rows) == 0) & (np.diff(edges) >= tall))
        runs = (solid[rows[wide], edges[wide]], tops[rows[wide]], edges[wide], edges[wide + 1])
        places: dict[int, tuple[float, float, float]] = {}
        for code, top, left, right in zip(*(part.tolist() for part in runs), strict=True):
            if code != NOTHING and (code not in places or (right - left - 2) / across > places[code][0]):
                places[code] = ((right - left) / across, (left + right) / 2 / across, (top + tall / 2) / down)
        return places
