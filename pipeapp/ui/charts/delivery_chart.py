"""The delivery chart: each order's window against its delivery, by depot, under what the sources pump."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from pipeapp.core.model.arrays import Bools, Ints
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.delivery_lanes import Timings
from pipeapp.core.views.charts.spans import Spans, delivery_spans, pumping_spans
from pipeapp.drawing.product_colours import blend, ink_on
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.delivery_labels import DeliveryLabels
from pipeapp.ui.charts.delivery_rows import PAD, Rows, least_row
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture, gutter_for, in_view, nearest
from pipeapp.ui.widgets.theme import Colours

_PUMPS = " pumps"
_MOST_POINTERS = 400


class DeliveryPicture(Picture):
    def __init__(self, run: Run, colour: Callable[[str], QColor]) -> None:
        super().__init__(run, colour)
        self._timings = timings = Timings(run)
        self._pumping, self._delivering = pumping_spans(run), delivery_spans(run)
        self._delivering = self._delivering.select(run.problem.line.planned(self._delivering.batch))
        self._sources, self._depots = np.unique(self._pumping.station), np.unique(timings.depot)
        self._orders = [np.flatnonzero(timings.depot == depot) for depot in self._depots]
        self._names = [run.project.stations[station].name for station in (*self._sources, *self._depots)]
        self._rows: Rows | None = None
        self.end = timings.horizon(run.clock.end)
        sources = len(self._sources)
        self.gutter = max(
            gutter_for(self._names[:sources], text_width(_PUMPS)),
            gutter_for(self._names[sources:], text_width("  00/00")),
            gutter_for(["00/00 on time"]),
        )
        self.least_height = len(self._names) * least_row()

    def rows(self, height: float) -> Rows:
        if self._rows is None or abs(self._rows.height - height) > 0.01:
            self._rows = Rows(self._timings, len(self._sources), self._orders, height)
        return self._rows

    def marks(self, colours: Colours) -> list[Entry]:
        timings = self._timings
        entries = [
            (Entry("Window", *_window_colours(colours)), timings.has_window.any()),
            (Entry("Early", *_miss_colours(colours.caution, colours)), timings.early.any()),
            (Entry("Late", *_miss_colours(colours.bad, colours)), timings.late.any()),
            (self.unplanned_entry(colours), not self.run.problem.line.planned(self._pumping.batch).all()),
        ]
        return [entry for entry, used in entries if used]

    def depth_of(self, order: int, height: float) -> float:
        return float(self.rows(height).middles[order])

    def draw_ground(self, canvas: Canvas) -> None:
        edges = canvas.view.top + self.rows(canvas.view.height).edges
        sources = len(self._sources)
        canvas.boxes(0, canvas.view.area.right(), edges[0], edges[sources], canvas.colours.window)
        canvas.rule(edges[sources:-1], canvas.colours.border, left=0)

    def draw_names(self, canvas: Canvas) -> None:
        view, colours = canvas.view, canvas.colours
        self.draw_ground(canvas)
        edges, room = view.top + self.rows(view.height).edges, view.area.left() - 2 * MARGIN
        for row, name in enumerate(self._names):
            top, bottom = max(edges[row], view.area.top()), min(edges[row + 1], view.area.bottom())
            if bottom - top < text_height():
                continue
            y, depot = (top + bottom) / 2, row - len(self._sources)
            if depot < 0:
                name = elided(name, room - text_width(_PUMPS))
                canvas.text(MARGIN + text_width(name), y, _PUMPS, colours.muted)
            else:
                missed = self._timings.missed[self._orders[depot]]
                tally, colour = f"{(~missed).sum()}/{len(missed)}", colours.bad if missed.any() else colours.muted
                if bottom - top >= 2 * text_height() + 10:
                    y -= text_height() / 2 + 1
                    canvas.text(MARGIN, y + text_height() + 3, elided(f"{tally} on time", room), colour)
                    name = elided(name, room)
                else:
                    canvas.text(MARGIN + room, y, tally, colour, "right")
                    name = elided(name, room - text_width(tally) - 4)
            canvas.text(MARGIN, y, name, colours.text)

    def draw(self, canvas: Canvas, selected: int | None) -> None:
        view, colours, timings = canvas.view, canvas.colours, self._timings
        rows = self.rows(view.height)
        self._draw_pumping(canvas, rows, selected)
        y, half = np.round(view.top + rows.middles), rows.window_half
        shown = (
            (timings.last >= view.start)
            & (timings.first <= view.end)
            & (np.abs(y - view.area.center().y()) < view.area.height() / 2 + half)
        )

        these, (fill, edge) = shown & timings.has_window, _window_colours(colours)
        left, right = view.x(timings.opens[these]), view.x(timings.closes[these])
        if half > 3:
            canvas.framed(left, right, y[these] - half, y[these] + half, fill, edge)
        else:
            canvas.boxes(left, right, y[these] - half, y[these] + half, blend(fill, edge, 0.8))
        spans = in_view(self._delivering, view)
        # A miss lies round its delivery if there is room, and otherwise over it.
        if not rows.thin:
            self._draw_misses(canvas, rows, shown)
        self._draw_deliveries(canvas, rows, np.flatnonzero(shown), spans)
        if rows.thin:
            self._draw_misses(canvas, rows, shown)

        if selected is not None:
            first, last = view.x(np.array([timings.first[selected], timings.last[selected]]))
            canvas.outline(QRectF(first - 2, y[selected] - half - 1, last - first + 4, 2 * half + 2), colours.text, 2)
        if not canvas.draft:
            DeliveryLabels(canvas, self.run, timings, rows, spans).draw(self.product_colours, selected)

    def _draw_deliveries(self, canvas: Canvas, rows: Rows, orders: Ints, spans: Spans) -> None:
        """A thin line joins the parts of a delivery that is broken."""
        view, half, y = canvas.view, rows.bar_half, np.round(canvas.view.top + rows.middles)
        starts, finishes = view.x(self._timings.start[orders]), view.x(self._timings.finish[orders])
        self.draw_batches(canvas, orders, (starts, finishes, y[orders] - 1, y[orders] + 1))
        left, right, middles = view.x(spans.start), view.x(spans.end), y[spans.batch]
        self.draw_batches(canvas, spans.batch, (left, np.maximum(right, left + 2), middles - half, middles + half))

    def _draw_misses(self, canvas: Canvas, rows: Rows, shown: Bools) -> None:
        """However small, a miss shows. In thin lanes a pointer leads away from the window: left is early."""
        view, colours, timings, half = canvas.view, canvas.colours, self._timings, rows.window_half
        for misses, inner, outer, way, tone in (
            (timings.early, timings.opens, timings.start, -1, colours.caution),
            (timings.late, timings.closes, timings.finish, 1, colours.bad),
        ):
            these = shown & (misses > 0)
            y, near = np.round(view.top + rows.middles[these]), view.x(inner[these])
            far = near + way * np.maximum(np.abs(view.x(outer[these]) - near), 0 if rows.thin else 3)
            left, right = np.minimum(near, far), np.maximum(near, far)
            if not rows.thin:
                canvas.framed(left, right, y - half, y + half, *_miss_colours(tone, colours))
                continue
            canvas.boxes(left, right, y - 1, y + 1, tone)
            if len(y) <= _MOST_POINTERS:
                canvas.pointers(far, y, way, tone)

    def _draw_pumping(self, canvas: Canvas, rows: Rows, selected: int | None) -> None:
        view, spans = canvas.view, in_view(self._pumping, canvas.view)
        row = np.searchsorted(self._sources, spans.station)
        top, bottom = view.top + rows.edges[row] + PAD, view.top + rows.edges[row + 1] - PAD
        left, right = view.x_inside(spans.start), view.x_inside(spans.end)
        self.draw_batches(canvas, spans.batch, (left, right - (right - left > 4), top, bottom))
        palette, shades = self.palette(canvas.colours), self.shades(spans.batch)
        for span in np.flatnonzero(right - left > text_height()).tolist():
            text = self.run.batch(spans.batch[span]).label
            if text_width(text) + 3 <= right[span] - left[span]:
                x, y = (left[span] + right[span] - 1) / 2, (top[span] + bottom[span]) / 2
                canvas.text(x, y, text, ink_on(palette[shades[span]]), "centre")
        for span in np.flatnonzero(spans.batch == selected).tolist():
            box = QRectF(QPointF(left[span] - 1, top[span] - 1), QPointF(right[span], bottom[span] + 1))
            canvas.outline(box, canvas.colours.text, 2)

    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        rows, timings, depth = self.rows(view.height), self._timings, point.y() - view.top
        row = min(max(int(np.searchsorted(rows.edges, depth)) - 1, 0), len(self._names) - 1)
        depot = row - len(self._sources)
        if point.x() < view.area.left():
            missed = self._timings.missed[self._orders[max(depot, 0)]]
            tally = f"{(~missed).sum():,} of {len(missed):,} on time"
            return Hit(self._names[row], ["What this source pumps" if depot < 0 else tally])
        if depot < 0:
            batch = nearest(self._pumping, self._sources[row], view, point.x())
            return None if batch is None else self.batch_hit(batch)
        orders, time = self._orders[depot], view.time(point.x())
        across, slack = np.abs(rows.middles[orders] - depth), 3 * view.hours_a_pixel
        under = (across <= rows.window_half + 2) & (timings.first[orders] - slack <= time)
        under &= time <= timings.last[orders] + slack
        # Where orders overlap, the one being delivered there wins.
        along = np.maximum(np.maximum(timings.start[orders] - time, time - timings.finish[orders]), 0)
        distance = np.where(under, np.minimum(along / view.hours_a_pixel, 1000) / 10 + across, np.inf)
        return self.batch_hit(int(orders[distance.argmin()])) if under.any() else None


def _window_colours(colours: Colours) -> tuple[QColor, QColor]:
    return blend(colours.muted, colours.base, 0.13), blend(colours.muted, colours.base, 0.45)


def _miss_colours(tone: str, colours: Colours) -> tuple[QColor, QColor]:
    return blend(tone, colours.base, 0.3), QColor(tone)


class DeliveryChart(Chart):
    title = "Deliveries"

    def picture_of(self, run: Run) -> Picture:
        return DeliveryPicture(run, self.document.colour)
