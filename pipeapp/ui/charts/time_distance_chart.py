"""The time-distance chart: each batch as a band down the line, with the first station at the top."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainterPath, QPen

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.legacy.flow import NOTHING
from pipeapp.core.views.charts.band_labels import band_labels
from pipeapp.core.views.charts.delivery_lanes import Timings
from pipeapp.core.views.charts.spans import delivery_spans
from pipeapp.core.views.charts.time_distance import Bands, TimeDistance
from pipeapp.core.views.narration import contact_sentence
from pipeapp.drawing.product_colours import ink_on
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import Hit, Picture, gutter_for, in_view, nearest
from pipeapp.ui.widgets.theme import Colours

_PAD = 8
_TRACK = 4  # half the height of a window on its station's line
_MOST_POLYGONS = 4000
_BANDS_A_PATH = 60
_PIXELS_A_WINDOW = 18


class TimeDistancePicture(Picture):
    coloured_ground = True

    def __init__(self, run: Run, colour: Callable[[str], QColor]) -> None:
        super().__init__(run, colour)
        self._bands: Bands | None = None
        self._chart, self._timings, self._delivering = TimeDistance(run), Timings(run), delivery_spans(run)
        self._names = [station.name for station in run.project.stations]
        self._forbidden = [contact for contact in run.score.contacts if contact.rule.forbidden]
        self._forbidden_at = run.clock.starts(np.array([c.pumped for c in self._forbidden], dtype=np.int64))
        self._forbidden_station = np.array([contact.segment for contact in self._forbidden], dtype=np.int64)
        self.gutter = gutter_for(self._names, 10)

    def marks(self, colours: Colours) -> list[Entry]:
        entries = [
            (self.unplanned_entry(colours), True),
            (Entry("Delivery", colours.text, sign="bar"), True),
            (Entry("Window", colours.base, colours.muted), self._timings.has_window.any()),
            (Entry("Early or late", colours.bad, sign="bar"), self._timings.missed.any()),
            (Entry("Forbidden contact", sign="cross"), self._forbidden),
        ]
        return [entry for entry, used in entries if used]

    def _y(self, view: Viewport, positions: Floats) -> Floats:
        return view.top + _PAD + positions * ((view.height - 2 * _PAD) / self._chart.length)

    def _positions(self, view: Viewport, ys: Floats) -> Floats:
        return (ys - view.top - _PAD) * (self._chart.length / max(view.height - 2 * _PAD, 1))

    def depth_of(self, order: int, height: float) -> float:
        return _PAD + float(self._chart.stations[self._timings.depot[order]]) / self._chart.length * (height - 2 * _PAD)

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
        if len(bands) and self._pixels_each(view, len(self.run.flow.injections)) > 8:
            everything = self._path(view, bands, np.arange(len(bands)))
            canvas.painter.strokePath(everything, QPen(translucent(canvas.colours.base, 0.9), 0.5))

    def _pixels_each(self, view: Viewport, things: int) -> float:
        """The width for each of so many things in the run. It is the same wherever the view is panned to."""
        return self.end / view.hours_a_pixel / max(things, 1)

    def _path(self, view: Viewport, bands: Bands, which: Ints) -> QPainterPath:
        sizes = bands.offsets[which + 1] - bands.offsets[which]
        ends = np.cumsum(sizes)
        times, positions = bands.points[np.arange(ends[-1]) + np.repeat(bands.offsets[which + 1] - ends, sizes)].T
        joined = np.ones(len(times), dtype=bool)
        joined[ends - 1] = False
        path: QPainterPath = pg.arrayToQPath(view.x(times), self._y(view, positions), joined, finiteCheck=False)
        return path

    def _draw_sampled(self, canvas: Canvas, palette: list[QColor]) -> None:
        """With more bands than can be told apart, the batch under each pixel gives the same picture sooner."""
        area = canvas.view.area
        ys = area.top() + np.arange(round(area.height())) + 0.5
        batches = self._chart.grid(canvas.view.columns(), self._positions(canvas.view, ys))
        shades = np.where(batches == NOTHING, -1, self.shades(batches))
        pixels = np.array([colour.rgb() for colour in (*palette, QColor(canvas.colours.base))], dtype=np.uint32)[shades]
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGB32)
        canvas.painter.drawImage(area, image.copy())

    def draw(self, canvas: Canvas, selected: int | None) -> None:
        view, colours = canvas.view, canvas.colours
        stations = np.round(self._y(view, self._chart.stations))
        if selected is not None and self._bands is not None and selected in self._bands.batch:
            # Joined up, or the outline would cross the band at each station and look like a delivery.
            path = self._path(view, self._bands, np.flatnonzero(self._bands.batch == selected)).simplified()
            for colour, width in ((colours.base, 4), (colours.text, 1.8)):
                canvas.painter.strokePath(path, QPen(QColor(colour), width, j=Qt.PenJoinStyle.RoundJoin))
        self._draw_stations(canvas, stations, selected)
        if self._bands is not None and not canvas.draft:
            self._draw_labels(canvas)
        spots = np.column_stack((view.x(self._forbidden_at), stations[self._forbidden_station]))
        spots = spots[(spots[:, 0] > view.area.left() - 8) & (spots[:, 0] < view.area.right() + 8)]
        # Signs that would lie on top of one another are drawn once.
        for x, y in spots[np.unique(spots // 6, axis=0, return_index=True)[1]][:1500].tolist():
            canvas.cross(x, y, 6.5 if len(spots) < 40 else 5)

    def _draw_stations(self, canvas: Canvas, stations: Floats, selected: int | None) -> None:
        """Each station's line, with the windows and deliveries of a depot along it."""
        view, colours, timings = canvas.view, canvas.colours, self._timings
        spacing = view.height / len(stations)
        canvas.rule(stations, translucent(colours.text, 0.45 if spacing > 6 else 0.12))
        windows = timings.has_window & (timings.closes >= view.start) & (timings.opens <= view.end)
        if self._pixels_each(view, int(np.bincount(timings.depot).max())) < _PIXELS_A_WINDOW:
            # So many would run together, and hide the bands.
            windows &= timings.missed
        roomy = spacing > 6 * _TRACK
        track = _TRACK if roomy else 3 if spacing > 12 else 2
        if spacing > 6:
            y = stations[timings.depot[windows]]
            left, right = view.x(timings.opens[windows]), view.x(timings.closes[windows])
            canvas.framed(left, right, y - track, y + track, colours.base, colours.muted)
        if selected is not None and timings.has_window[selected]:
            left, right = view.x(np.array([timings.opens[selected], timings.closes[selected]]))
            window = QRectF(left, stations[timings.depot[selected]] - _TRACK - 1, right - left, 2 * _TRACK + 2)
            canvas.box(window, colours.selection)
            canvas.outline(window, colours.text, 2)

        spans = in_view(self._delivering, view)
        spans = spans.select(self.run.problem.line.planned(spans.batch))
        y, half = stations[spans.station], (2 if roomy else 1)
        canvas.boxes(view.x(spans.start), view.x(spans.end), y - half - 1, y + half + 1, colours.base)
        canvas.boxes(view.x(spans.start), view.x(spans.end), y - half, y + half, colours.text)
        early_until = np.minimum(spans.end, timings.opens[spans.batch])
        late_from = np.maximum(spans.start, timings.closes[spans.batch])
        for misses, begins, ends in ((timings.early, spans.start, early_until), (timings.late, late_from, spans.end)):
            these = (misses[spans.batch] > 0) & (ends > begins)
            left, right, middle = view.x(begins[these]), view.x(ends[these]), y[these]
            right = np.maximum(right, left + 2)
            canvas.boxes(left, right, middle - half - 2, middle + half + 2, colours.base)
            canvas.boxes(left, right, middle - half - 1, middle + half + 1, colours.bad)

    def _draw_labels(self, canvas: Canvas) -> None:
        view, area, painter, run = canvas.view, canvas.view.area, canvas.painter, self.run
        above, below = self._positions(view, np.array([area.top(), area.bottom()]))
        labels = band_labels(
            self._chart,
            (view.start, view.end),
            (above, below),
            (area.width(), area.height()),
            lambda batch: text_width(run.batch(batch).label) + 2,
            text_height() - 1,
            _TRACK,
        )
        palette = self.palette(canvas.colours)
        for label, shade in zip(labels, self.shades(np.array([x.batch for x in labels], dtype=int)), strict=True):
            painter.save()
            painter.translate(round(view.x(label.time)), round(self._y(view, np.array([label.position]))[0]))
            painter.rotate(label.angle)
            canvas.text(0, 0, run.batch(label.batch).label, ink_on(palette[shade]), "centre")
            painter.restore()

    def draw_names(self, canvas: Canvas) -> None:
        view, colours, height = canvas.view, canvas.colours, text_height() + 1
        ys, right = np.round(self._y(view, self._chart.stations)), view.area.left()
        canvas.boxes(right - 5, right, ys, ys, colours.muted)
        stations, named = self.run.project.stations, list[float]()
        # Where names crowd, the ends come first, then sources, then depots.
        ranked = sorted(
            range(len(ys)), key=lambda i: (0 < i < len(ys) - 1, not stations[i].injects, not stations[i].receives)
        )
        for index in ranked:
            y = ys[index]
            if view.shows(y + height / 2, y - height / 2) and all(abs(y - other) >= height for other in named):
                named.append(y)
                colour = colours.muted if stations[index].role == "intermediate" else colours.text
                bold = stations[index].injects
                canvas.text(right - 9, y, elided(self._names[index], right - 11, bold), colour, "right", bold)

    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        run, ys = self.run, self._y(view, self._chart.stations)
        station = int(np.abs(ys - point.y()).argmin())
        if point.x() < view.area.left():
            along = run.display.volume(float(self._chart.stations[station]))
            role = run.project.stations[station].role.replace("both", "source and destination").capitalize()
            return Hit(self._names[station], [role, f"{along} from {self._names[0]}" if station else ""])
        away = np.hypot(view.x(self._forbidden_at) - point.x(), ys[self._forbidden_station] - point.y())
        if len(away) and away.min() <= 7:
            interface = [each for each in run.interfaces if each.rule.forbidden][int(away.argmin())]
            title, _, sentence = contact_sentence(run, interface).partition(": ")
            order = (interface.behind if interface.behind.planned else interface.ahead).order
            return Hit(title, [sentence], order)
        time = view.time(point.x())
        if abs(ys[station] - point.y()) <= _TRACK:
            if (batch := nearest(self._delivering, station, view, point.x())) is not None:
                return self.batch_hit(batch)
            timings = self._timings
            due = (timings.depot == station) & timings.has_window & (timings.opens <= time) & (time <= timings.closes)
            if due.any():
                return self.batch_hit(int(np.where(due, timings.closes, np.inf).argmin()))
        batch = int(self._chart.grid(np.array([time]), self._positions(view, np.array([point.y()])))[0, 0])
        return None if batch == NOTHING else self.batch_hit(batch)


class TimeDistanceChart(Chart):
    title = "Time-distance"

    def picture_of(self, run: Run) -> Picture:
        return TimeDistancePicture(run, self.document.colour)
