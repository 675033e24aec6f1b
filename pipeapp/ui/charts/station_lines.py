"""What lies over the bands of the time-distance chart: each station's line with its deliveries, and the marks.

`levels` has the y of each station of the line, and NaN for those that are off the route.
"""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pipeapp.core.model.arrays import Floats
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.delivery_lanes import Timings
from pipeapp.core.views.charts.marks import Mark
from pipeapp.core.views.charts.spans import Spans, delivery_spans
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.core.views.filtering import Matches
from pipeapp.drawing.signs import BREACHES
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.picture import Hit, Picture, in_view, nearest
from pipeapp.ui.widgets.theme import Colours

TRACK = 4  # half the height of a window on its station's line
_PIXELS_A_WINDOW = 18
_DASH = 5


class StationLines:
    """It shows the orders that pass the filter and are bound for a station on the route."""

    def __init__(self, picture: Picture, chart: TimeDistance, matches: Matches) -> None:
        self._picture, self._stations, run = picture, chart.stations, picture.run
        self.timings = timings = Timings(run)
        self._listed = np.isin(timings.depot, chart.stations) & [matches.order(o.id) for o in run.project.orders]
        spans = delivery_spans(run)
        self._delivering = spans.select(self._listed[spans.what])
        marks = [mark for mark in picture.marks if chart.extent_of(mark)]
        self._breaches = [mark for mark in marks if mark.kind in BREACHES]
        self._spells = [mark for mark in marks if mark.kind not in BREACHES]
        self._breach_times = np.array([mark.start for mark in self._breaches])
        self._breach_stations = np.array([mark.station for mark in self._breaches], dtype=np.int64)
        self._breach_kinds = np.array([mark.kind for mark in self._breaches], dtype=str)

    def key_entries(self, colours: Colours) -> list[Entry]:
        """Lists the key's entries for what is drawn along the lines."""
        strips = self._delivering.strip
        entries = [
            (Entry("Full stream" if strips.any() else "Delivery", colours.text, sign="bar"), not strips.all()),
            (Entry("Strip", colours.text, sign="dashed bar"), strips.any()),
            (Entry("Window", colours.base, colours.muted), self.timings.has_window[self._listed].any()),
            (Entry("Early or late", colours.bad, sign="bar"), self.timings.missed[self._listed].any()),
        ]
        return [entry for entry, used in entries if used]

    def draw(self, canvas: Canvas, levels: Floats, selected: Chosen) -> None:
        """Draws all but the breaches."""
        view = canvas.view
        spacing = view.height / len(self._stations)
        canvas.rule(levels[self._stations], translucent(canvas.colours.text, 0.45 if spacing > 6 else 0.12))
        self._draw_windows(canvas, levels, spacing, selected)
        spans, half = in_view(self._delivering, view), 2 if spacing > 6 * TRACK else 1
        self._draw_deliveries(canvas, spans, levels[spans.station], half)
        self._draw_misses(canvas, spans, levels[spans.station], half)
        for mark in reversed(self._spells):
            if mark.end >= view.start and mark.start <= view.end:
                box = self._box_of(mark, view, levels)
                if mark.kind == "Slow":
                    canvas.box(box.adjusted(-2, -2, 2, 2), canvas.colours.base)
                    canvas.box(box, canvas.colours.caution)
                else:
                    canvas.outage(box.left(), box.right(), box.top(), box.bottom())

    def draw_breaches(self, canvas: Canvas, levels: Floats) -> None:
        """Draws a sign where and when each breach happens."""
        xs, ys = canvas.view.x(self._breach_times), levels[self._breach_stations]
        for kind in reversed(BREACHES):
            these = self._breach_kinds == kind
            canvas.breaches(kind, xs[these], ys[these], 6.5 if len(xs) < 40 else 5)

    def _box_of(self, mark: Mark, view: Viewport, levels: Floats) -> QRectF:
        """An outage covers its segment, and a slow spell is a bar halfway along it. A station's lie on its line."""
        top = bottom = float(levels[mark.station])
        if mark.segment is not None:
            bottom = float(levels[self._picture.run.problem.network.end_of(mark.segment)])
        if mark.kind == "Slow":
            middle = (top + bottom) / 2 if mark.segment is not None else top + TRACK + 2
            top, bottom = middle - 2, middle + 2
        elif mark.segment is None:
            top, bottom = top - TRACK - 3, bottom + TRACK + 3
        left = view.x(mark.start)
        return QRectF(left, top, max(view.x(mark.end) - left, 2), bottom - top)

    def _draw_windows(self, canvas: Canvas, levels: Floats, spacing: float, selected: Chosen) -> None:
        view, colours, timings = canvas.view, canvas.colours, self.timings
        seen = self._listed & timings.has_window & (timings.closes >= view.start) & (timings.opens <= view.end)
        windows = seen
        busiest = int(np.bincount(timings.depot[self._listed], minlength=1).max())
        if self._picture.pixels_each(view, busiest) < _PIXELS_A_WINDOW:
            # So many would run together, and hide the bands.
            windows = seen & timings.missed
        left, right, y = view.x(timings.opens), view.x(timings.closes), levels[timings.depot]
        track = TRACK if spacing > 6 * TRACK else 3 if spacing > 12 else 2
        if spacing > 6:
            middle = y[windows]
            canvas.framed(left[windows], right[windows], middle - track, middle + track, colours.base, colours.muted)
        for order in selected.orders:
            if seen[order]:
                window = QRectF(left[order], y[order] - TRACK - 1, right[order] - left[order], 2 * TRACK + 2)
                canvas.box(window, colours.selection)
                canvas.outline(window, colours.text, 2)

    def _draw_deliveries(self, canvas: Canvas, spans: Spans, y: Floats, half: float) -> None:
        view, colours, whole = canvas.view, canvas.colours, ~spans.strip
        left, right = view.x_inside(spans.start), view.x_inside(spans.end)
        halo = np.where(whole, half + 1, 2)
        canvas.boxes(left, right, y - halo, y + halo, colours.base)
        canvas.boxes(left[whole], right[whole], y[whole] - half, y[whole] + half, colours.text)
        # The dashes are counted from time 0, so that they move with the picture.
        dashes = np.arange(view.area.left() - (view.area.left() - view.x(0.0)) % _DASH, view.area.right(), _DASH)
        for level in np.unique(y[spans.strip]).tolist():
            these = spans.strip & (y == level)
            begun, ended = (np.sort(xs[these]).searchsorted(dashes + 1) for xs in (left - 1, right + 1))
            canvas.boxes(dashes[begun > ended], dashes[begun > ended] + 3, level - 1, level + 1, colours.text)

    def _draw_misses(self, canvas: Canvas, spans: Spans, y: Floats, half: float) -> None:
        view, timings = canvas.view, self.timings
        early_until = np.minimum(spans.end, timings.opens[spans.what])
        late_from = np.maximum(spans.start, timings.closes[spans.what])
        for misses, begins, ends in ((timings.early, spans.start, early_until), (timings.late, late_from, spans.end)):
            these = (misses[spans.what] > 0) & (ends > begins)
            left, right, middle = view.x(begins[these]), view.x(ends[these]), y[these]
            right = np.maximum(right, left + 2)
            canvas.boxes(left, right, middle - half - 2, middle + half + 2, canvas.colours.base)
            canvas.boxes(left, right, middle - half - 1, middle + half + 1, canvas.colours.bad)

    def hit(self, view: Viewport, levels: Floats, point: QPointF) -> Hit | None:
        """Tells of the breach, the delivery or the window at a point."""
        away = np.hypot(view.x(self._breach_times) - point.x(), levels[self._breach_stations] - point.y())
        if len(away) and away.min() <= 7:
            return self._picture.mark_hit(self._breaches[int(away.argmin())])
        station, time, timings = int(np.nanargmin(np.abs(levels - point.y()))), view.time(point.x()), self.timings
        if abs(levels[station] - point.y()) > TRACK:
            return None
        order = nearest(self._delivering, station, view, point.x())
        due = self._listed & timings.has_window & (timings.depot == station)
        due &= (timings.opens <= time) & (time <= timings.closes)
        if order is None and due.any():
            order = int(np.where(due, timings.closes, np.inf).argmin())
        if order is None:
            return None
        spells = self.spells_at(view, levels, point)
        return self._picture.order_hit(order).followed_by(*(mark.sentence() for mark in spells))

    def spells_at(self, view: Viewport, levels: Floats, point: QPointF) -> list[Mark]:
        """Lists the outages and slow spells that are drawn at a point."""
        return [m for m in self._spells if self._box_of(m, view, levels).adjusted(-1, -2, 1, 2).contains(point)]
