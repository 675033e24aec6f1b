"""The time-distance chart: each batch as a band down the line, with the first station at the top."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSignalBlocker, Qt, Slot
from PySide6.QtGui import QColor, QImage, QPainterPath, QPen
from PySide6.QtWidgets import QComboBox
from typing_extensions import override

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import NOTHING
from pipeapp.core.views.charts.band_labels import band_labels
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.time_distance import Bands, TimeDistance
from pipeapp.core.views.filtering import Matches
from pipeapp.drawing.product_colours import ink_on
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import Hit, Picture, gutter_for
from pipeapp.ui.charts.station_lines import TRACK, StationLines
from pipeapp.ui.line.shapes import ROLE_NAMES
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.theme import Colours

_PAD = 8
_MOST_POLYGONS = 4000
_MOST_OUTLINES = 60
_BANDS_A_PATH = 60


class TimeDistancePicture(Picture):
    """The route from the first station to `last_station`."""

    coloured_ground = True

    def __init__(self, run: Run, colour: Callable[[str], QColor], matches: Matches, last_station: int) -> None:
        super().__init__(run, colour, matches)
        self._bands: Bands | None = None
        self._chart = TimeDistance(run, last_station)
        self._lines = StationLines(self, self._chart, matches)
        self._names = [run.problem.network.names[station] for station in self._chart.stations]
        self.gutter = gutter_for(self._names, 14)
        self.most_in_a_row = len(run.batches)

    @override
    def key_entries(self, colours: Colours) -> list[Entry]:
        return [self.unplanned_entry(colours), *self._lines.key_entries(colours)]

    def _y(self, view: Viewport, positions: Floats) -> Floats:
        return view.top + _PAD + positions * ((view.height - 2 * _PAD) / self._chart.length)

    def _positions(self, view: Viewport, ys: Floats) -> Floats:
        return (ys - view.top - _PAD) * (self._chart.length / max(view.height - 2 * _PAD, 1))

    @override
    def depth_of(self, order: int, height: float) -> float | None:
        position = float(self._chart.position_of[self._lines.timings.depot[order]])
        return None if np.isnan(position) else _PAD + position / self._chart.length * (height - 2 * _PAD)

    @override
    def draw_ground(self, canvas: Canvas) -> None:
        view, palette = canvas.view, self.palette(canvas.colours)
        self._bands = None
        if self._chart.count(view.start, view.end) > _MOST_POLYGONS:
            self._draw_sampled(canvas, palette)
            return
        # From a little beyond the sides, where no outline shows that the bands are cut.
        start, end = view.time(view.area.left() - 3), view.time(view.area.right() + 3)
        self._bands = bands = self._chart.bands(start, end, view.hours_a_pixel / canvas.dots_a_pixel)
        shades = self.shades(bands.batch)
        # Qt fills a path in a time that grows with the square of its parts, so each takes only a few bands.
        by_shade = np.argsort(shades, kind="stable")
        for alike in np.split(by_shade, np.flatnonzero(np.diff(shades[by_shade])) + 1):
            for first in range(0, len(alike), _BANDS_A_PATH):
                path = self._path(view, bands, alike[first : first + _BANDS_A_PATH])
                canvas.painter.fillPath(path, palette[shades[alike[0]]])
        # A hairline parts neighbours of one product, where the bands are wide enough to spare it.
        if len(bands) and self.pixels_each(view, len(self.run.timeline.pumping)) > 8:
            everything = self._path(view, bands, np.arange(len(bands)))
            canvas.painter.strokePath(everything, QPen(translucent(canvas.colours.base, 0.9), 0.5))

    def _path(self, view: Viewport, bands: Bands, which: Ints) -> QPainterPath:
        sizes = bands.offsets[which + 1] - bands.offsets[which]
        ends = np.cumsum(sizes)
        times, positions = bands.points[np.arange(ends[-1]) + np.repeat(bands.offsets[which + 1] - ends, sizes)].T
        joined = np.ones(len(times), dtype=bool)
        joined[ends - 1] = False
        path: QPainterPath = pg.arrayToQPath(view.x(times), self._y(view, positions), joined, finiteCheck=False)
        return path

    def _draw_sampled(self, canvas: Canvas, palette: list[QColor]) -> None:
        """Colours each pixel by the batch under it. With very many bands, that gives the same picture sooner."""
        area = canvas.view.area
        ys = area.top() + np.arange(round(area.height())) + 0.5
        batches = self._chart.grid(canvas.view.columns(), self._positions(canvas.view, ys))
        shades = np.where(batches == NOTHING, -1, self.shades(batches))
        pixels = np.array([colour.rgb() for colour in (*palette, QColor(canvas.colours.base))], dtype=np.uint32)[shades]
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGB32)
        canvas.painter.drawImage(area, image.copy())

    @override
    def draw(self, canvas: Canvas, selected: Chosen) -> None:
        view, colours, bands = canvas.view, canvas.colours, self._bands
        outlined = [] if bands is None else np.intersect1d(bands.batch, selected.batches)[:_MOST_OUTLINES].tolist()
        for batch in outlined:
            assert bands is not None
            # Joined up, or the outline would cross the band at each station and look like a delivery.
            path = self._path(view, bands, np.flatnonzero(bands.batch == batch)).simplified()
            for colour, width in ((colours.base, 4), (colours.text, 1.8)):
                canvas.painter.strokePath(path, QPen(QColor(colour), width, j=Qt.PenJoinStyle.RoundJoin))
        levels = np.round(self._y(view, self._chart.position_of))
        self._lines.draw(canvas, levels, selected)
        if bands is not None and not canvas.draft:
            self._draw_labels(canvas)
        self._lines.draw_breaches(canvas, levels)

    def _draw_labels(self, canvas: Canvas) -> None:
        view, area, painter, run = canvas.view, canvas.view.area, canvas.painter, self.run
        above, below = self._positions(view, np.array([area.top(), area.bottom()]))
        labels = band_labels(
            self._chart,
            (view.start, view.end),
            (above, below),
            (area.width(), area.height()),
            lambda batch: text_width(run.timeline.parcel(batch).label) + 2,
            text_height() - 1,
            TRACK,
        )
        palette = self.palette(canvas.colours)
        for label, shade in zip(labels, self.shades(np.array([x.batch for x in labels], dtype=int)), strict=True):
            painter.save()
            painter.translate(round(view.x(label.time)), round(self._y(view, np.array([label.position]))[0]))
            painter.rotate(label.angle)
            canvas.text(0, 0, run.timeline.parcel(label.batch).label, ink_on(palette[shade]), "centre")
            painter.restore()

    @override
    def draw_names(self, canvas: Canvas) -> None:
        area, colours, painter = canvas.view.area, canvas.colours, canvas.painter
        ys, right = np.round(self._y(canvas.view, self._chart.positions)), area.left()
        canvas.boxes(right - 4, right, ys, ys, colours.muted)
        for index, place in self._chart.name_places(ys - area.top(), text_height() + 2, area.height()).items():
            station, y = self.run.project.stations[self._chart.stations[index]], area.top() + place
            if abs(y - ys[index]) > 3:
                painter.setPen(QPen(QColor(colours.muted), 1))
                painter.drawLine(QPointF(right - 9, y), QPointF(right - 4, ys[index] + 0.5))
            colour = colours.muted if station.role == "intermediate" else colours.text
            name = elided(station.name, right - 12, station.injects)
            canvas.text(right - 10, y, name, colour, "right", station.injects)

    @override
    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        if point.x() < view.area.left():
            index = int(np.abs(self._y(view, self._chart.positions) - point.y()).argmin())
            station, project = self._chart.stations[index], self.run.project
            along = self.run.display.volume(sum(project.segments[s].volume for s in self._chart.segments[:index]))
            role = ROLE_NAMES[project.stations[station].role]
            return Hit(self._names[index], [role, f"{along} from {self._names[0]}" if index else ""])
        levels = self._y(view, self._chart.position_of)
        if hit := self._lines.hit(view, levels, point):
            return hit
        batch, spells = self._batch_at(view, point), self._lines.spells_at(view, levels, point)
        if batch == NOTHING:
            return self.mark_hit(spells[0]) if spells else None
        return self.batch_hit(batch).followed_by(*(mark.sentence() for mark in spells))

    @override
    def batch_to_drag(self, view: Viewport, point: QPointF, selected: Chosen) -> int | None:
        # Bands fill this chart, so only a selected one moves, and a drag anywhere else still pans.
        batch = self._batch_at(view, point) if selected.batches else NOTHING
        return self.pumping_order.position_of(batch) if batch in selected.batches else None

    def _batch_at(self, view: Viewport, point: QPointF) -> int:
        times, positions = np.array([view.time(point.x())]), self._positions(view, np.array([point.y()]))
        return int(self._chart.grid(times, positions)[0, 0])


class TimeDistanceChart(Chart):
    """The Time-distance tab. On a line with branches, `route` chooses the end that the chart leads to."""

    title = "Time-distance"

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, cursor)
        self.route = having(QComboBox(), accessibleName="Route", toolTip="The route that the chart shows")
        self.route.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.route.setMaximumSize(170, self.control_height)
        self.add_control(self.route)
        self.route.currentIndexChanged.connect(self.invalidate)
        cursor.selected.connect(self._route_to_selection)
        document.finder.filtered.connect(self._route_to_filter)

    @override
    def picture_of(self, run: Run) -> Picture:
        network = run.problem.network
        main_end = network.end_of(network.main_line[-1])
        ends = [network.names[end] for end in sorted(network.ends(), key=lambda end: end != main_end)]
        if ends != [self.route.itemData(index) for index in range(self.route.count())]:
            with QSignalBlocker(self.route):
                chosen = self.route.currentData()
                self.route.clear()
                for name in ends:
                    self.route.addItem(f"To {name}", name)
                self.route.setCurrentIndex(max(self.route.findData(chosen), 0))
        self.route.setVisible(len(ends) > 1)
        last_station = network.index[self.route.currentData()]
        return TimeDistancePicture(run, self.document.colour, self.document.finder.matches, last_station)

    @Slot()
    def _route_to_selection(self) -> None:
        run, order = self.document.run, self._cursor.order
        if run is not None and order in run.problem.index and not self.clicking:
            self._route_through(run.project.orders[run.problem.index[order]].destination)

    @Slot()
    def _route_to_filter(self) -> None:
        self._route_through(self.document.finder.filter.depot)

    def _route_through(self, name: str) -> None:
        """Chooses a route that passes a station, unless the present one does."""
        run = self.document.run
        if run is not None and name in run.problem.network.index:
            network = run.problem.network
            ends = [network.names[end] for end in network.ends(beyond=network.index[name])]
            if self.route.currentData() not in ends and (index := self.route.findData(ends[0])) >= 0:
                self.route.setCurrentIndex(index)
