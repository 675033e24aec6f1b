"""The delivery chart: each order's window against its delivery, by depot, under what the sources pump."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor
from typing_extensions import override

from pipeapp.core.model.arrays import Bools, Ints
from pipeapp.core.model.display import count
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.delivery_lanes import Timings
from pipeapp.core.views.charts.spans import Spans, delivery_spans, pumping_spans
from pipeapp.core.views.filtering import Matches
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
    """A row for each source and for each depot. Orders that the filter leaves out are not drawn."""

    def __init__(self, run: Run, colour: Callable[[str], QColor], matches: Matches) -> None:
        super().__init__(run, colour, matches)
        self._timings = timings = Timings(run)
        self._listed = np.array([matches.order(order.id) for order in run.project.orders])
        self._pumping, self._delivering = pumping_spans(run), delivery_spans(run)
        self._delivering = self._delivering.select(self._listed[self._delivering.what])
        self._sources, self._depots = np.unique(self._pumping.station), np.unique(timings.depot[self._listed])
        self._orders = [np.flatnonzero(self._listed & (timings.depot == depot)) for depot in self._depots]
        self._names = [run.project.stations[station].name for station in (*self._sources, *self._depots)]
        self._rows: Rows | None = None
        self.end = timings.chart_end(run.timeline.end)
        self.most_in_a_row = max(len(run.batches), *map(len, self._orders))
        sources = len(self._sources)
        self.gutter = max(
            gutter_for(self._names[:sources], text_width(_PUMPS)),
            gutter_for(self._names[sources:], text_width("  00/00")),
            gutter_for(["00/00 on time"]),
        )
        self.least_height = len(self._names) * least_row()

    def rows(self, height: float) -> Rows:
        """Shares a height out among the rows."""
        if self._rows is None or abs(self._rows.height - height) > 0.01:
            self._rows = Rows(self._timings, len(self._sources), self._orders, height)
        return self._rows

    @override
    def key_entries(self, colours: Colours) -> list[Entry]:
        timings = self._timings
        entries = [
            (Entry("Window", *_window_colours(colours)), timings.has_window.any()),
            (Entry("Early", *_miss_colours(colours.caution, colours)), timings.early.any()),
            (Entry("Late", *_miss_colours(colours.bad, colours)), timings.late.any()),
            (self.unplanned_entry(colours), not self.run.timeline.planned(self._pumping.what).all()),
        ]
        return [entry for entry, used in entries if used]

    @override
    def depth_of(self, order: int, height: float) -> float | None:
        return float(self.rows(height).middles[order]) if self._listed[order] else None

    @override
    def draw_ground(self, canvas: Canvas) -> None:
        edges = canvas.view.top + self.rows(canvas.view.height).edges
        sources = len(self._sources)
        canvas.boxes(0, canvas.view.area.right(), edges[0], edges[sources], canvas.colours.window)
        canvas.rule(edges[sources:-1], canvas.colours.border, left=0)

    @override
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
            elif not self._timings.has_window.any():
                name = elided(name, room)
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

    @override
    def draw(self, canvas: Canvas, selected: Chosen) -> None:
        view, colours, timings = canvas.view, canvas.colours, self._timings
        rows = self.rows(view.height)
        self._draw_pumping(canvas, rows, selected)
        y, half = np.round(view.top + rows.middles), rows.window_half
        shown = (
            self._listed
            & (timings.last >= view.start)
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

        for order in selected.orders:
            if shown[order]:
                first, last = view.x(float(timings.first[order])), view.x(float(timings.last[order]))
                box = QRectF(first - 2, y[order] - half - 1, last - first + 4, 2 * half + 2)
                canvas.outline(box, colours.text, 1.5 if rows.thin else 2)
        if not canvas.draft:
            DeliveryLabels(canvas, self.run, timings, rows, spans).draw(self.product_colours, selected.orders)

    def _draw_deliveries(self, canvas: Canvas, rows: Rows, orders: Ints, spans: Spans) -> None:
        """Draws a bar for each delivery. A thin line joins the parts of a delivery that is broken."""
        view, half, y = canvas.view, rows.bar_half, np.round(canvas.view.top + rows.middles)
        starts, finishes = view.x(self._timings.start[orders]), view.x(self._timings.finish[orders])
        shades = 2 * self.run.problem.product
        self.draw_boxes(canvas, shades[orders], (starts, finishes, y[orders] - 1, y[orders] + 1))
        left, right, middles = view.x(spans.start), view.x(spans.end), y[spans.what]
        self.draw_boxes(canvas, shades[spans.what], (left, np.maximum(right, left + 2), middles - half, middles + half))

    def _draw_misses(self, canvas: Canvas, rows: Rows, shown: Bools) -> None:
        """Marks each miss, however small. In thin lanes a pointer leads away from the window: left is early."""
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

    def _draw_pumping(self, canvas: Canvas, rows: Rows, selected: Chosen) -> None:
        view, spans = canvas.view, in_view(self._pumping, canvas.view)
        row = np.searchsorted(self._sources, spans.station)
        top, bottom = view.top + rows.edges[row] + PAD, view.top + rows.edges[row + 1] - PAD
        left, right = view.x_inside(spans.start), view.x_inside(spans.end)
        palette, shades = self.palette(canvas.colours), self.shades(spans.what)
        self.draw_boxes(canvas, shades, (left, np.where(right - left > 4, right - 1, right), top, bottom))
        for span in np.flatnonzero(right - left > text_height()).tolist():
            text = self.run.timeline.parcel(spans.what[span]).label
            if text_width(text) + 3 <= right[span] - left[span]:
                x, y = (left[span] + right[span] - 1) / 2, (top[span] + bottom[span]) / 2
                canvas.text(x, y, text, ink_on(palette[shades[span]]), "centre")
        for span in np.flatnonzero(np.isin(spans.what, selected.batches)).tolist():
            box = QRectF(QPointF(left[span] - 1, top[span] - 1), QPointF(right[span], bottom[span] + 1))
            canvas.outline(box, canvas.colours.text, 2)

    @override
    def batch_to_drag(self, view: Viewport, point: QPointF, selected: Chosen) -> int | None:
        row = int(np.searchsorted(self.rows(view.height).edges, point.y() - view.top)) - 1
        batch = nearest(self._pumping, self._sources[row], view, point.x()) if 0 <= row < len(self._sources) else None
        return None if batch is None else self.pumping_order.position_of(batch)

    @override
    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        rows, timings, depth = self.rows(view.height), self._timings, point.y() - view.top
        row = min(max(int(np.searchsorted(rows.edges, depth)) - 1, 0), len(self._names) - 1)
        depot = row - len(self._sources)
        if point.x() < view.area.left():
            missed = self._timings.missed[self._orders[max(depot, 0)]]
            tally = f"{(~missed).sum():,} of {len(missed):,} on time"
            if not timings.has_window.any():
                tally = count(len(missed), "order")
            return Hit(self._names[row], ["What this source pumps" if depot < 0 else tally])
        if depot < 0:
            batch = nearest(self._pumping, self._sources[row], view, point.x())
            if batch is None:
                return None
            movable = self.pumping_order.position_of(batch) is not None
            return self.batch_hit(batch).followed_by("Drag it to move it in the plan." if movable else "")
        orders, time = self._orders[depot], view.time(point.x())
        across, slack = np.abs(rows.middles[orders] - depth), 3 * view.hours_a_pixel
        under = (across <= rows.window_half + 2) & (timings.first[orders] - slack <= time)
        under &= time <= timings.last[orders] + slack
        # Where orders overlap, the one being delivered there wins.
        along = np.maximum(np.maximum(timings.start[orders] - time, time - timings.finish[orders]), 0)
        distance = np.where(under, np.minimum(along / view.hours_a_pixel, 1000) / 10 + across, np.inf)
        return self.order_hit(int(orders[distance.argmin()])) if under.any() else None


def _window_colours(colours: Colours) -> tuple[QColor, QColor]:
    return blend(colours.muted, colours.base, 0.13), blend(colours.muted, colours.base, 0.45)


def _miss_colours(tone: str, colours: Colours) -> tuple[QColor, QColor]:
    return blend(tone, colours.base, 0.3), QColor(tone)


class DeliveryChart(Chart):
    """The Deliveries tab."""

    title = "Deliveries"

    @override
    def picture_of(self, run: Run) -> Picture | str:
        matches = self.document.finder.matches
        if not matches.any_order(run.problem.index):
            return "No order passes the filter."
        return DeliveryPicture(run, self.document.colour, matches)
