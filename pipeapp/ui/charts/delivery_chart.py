"""The delivery chart: each order's window against its delivery, by depot, under what the sources pump."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from pipeapp.core.arrays import Floats, Ints
from pipeapp.core.delivery_lanes import Timings, assign_lanes, lanes_needed, share_lanes
from pipeapp.core.descriptions import verdict_on
from pipeapp.core.run import Run
from pipeapp.core.spans import delivery_spans, pumping_spans
from pipeapp.paper.product_colours import blend, ink_on
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture, gutter_for, in_view, nearest
from pipeapp.ui.charts.time_chart import TimeChart
from pipeapp.ui.theme import Colours

_PUMPS = " pumps"
_PAD = 2
_THINNEST_LANE = 4
_TALLEST_LANE = 34
_PIXELS_A_LABEL = 3500


@dataclass(frozen=True)
class _Rows:
    """For a picture of some height: the edges of its rows, sources first, and the middle of each order's lane."""

    height: float
    edges: Floats
    middles: Floats
    lane: float

    @property
    def window_half(self) -> float:
        return max(min(self.lane, _TALLEST_LANE) / 2 - (1 if self.lane > 9 else 0.5), 1.5)

    @property
    def bar_half(self) -> float:
        return self.window_half - (0 if self.lane < 11 else 2 if self.lane < 24 else 3)


class DeliveryPicture(Picture):
    def __init__(self, run: Run, colour: Callable[[str], QColor]) -> None:
        super().__init__(run, colour)
        self._timings = timings = Timings(run)
        self._pumping, self._delivering = pumping_spans(run), delivery_spans(run)
        self._delivering = self._delivering.select(run.problem.line.planned(self._delivering.batch))
        self._sources, self._depots = np.unique(self._pumping.station), np.unique(timings.depot)
        self._orders = [np.flatnonzero(timings.depot == depot) for depot in self._depots]
        self._needed = np.array([lanes_needed(timings.first[these], timings.last[these]) for these in self._orders])
        self._names = [run.project.stations[station].name for station in (*self._sources, *self._depots)]
        self._rows: _Rows | None = None
        self.end = timings.horizon(run.clock.end)
        sources = len(self._sources)
        self.gutter = max(
            gutter_for(self._names[:sources], text_width(_PUMPS)),
            gutter_for(self._names[sources:], text_width("  00/00")),
        )
        self.least_height = len(self._names) * (text_height() + 4.0)

    def rows(self, height: float) -> _Rows:
        if self._rows is None or abs(self._rows.height - height) > 0.01:
            timings, sources, least = self._timings, len(self._sources), text_height() + 4.0
            source_row = min(max(height / len(self._names) * 0.7, least), least + 8 + height / 100)
            room = height - sources * source_row - 2 * _PAD * len(self._depots)
            counts = np.array([len(these) for these in self._orders])
            lanes = share_lanes(self._needed, counts, int(room // (least + 4)), int(room // _THINNEST_LANE))
            lane = _lane_height(lanes, room, least - 2 * _PAD)
            heights = np.maximum(lanes * lane, least - 2 * _PAD) + 2 * _PAD
            edges = np.concatenate(([0], np.cumsum(np.append(np.full(sources, source_row), heights))))
            middles = np.zeros(len(timings.start))
            for row, (these, count) in enumerate(zip(self._orders, lanes.tolist(), strict=True), sources):
                chosen = assign_lanes(timings.first[these], timings.last[these], count)
                middles[these] = edges[row : row + 2].mean() + (chosen - (count - 1) / 2) * lane
            self._rows = _Rows(height, edges, middles, lane)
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
        y, half = np.round(view.top + rows.middles), round(rows.window_half)
        shown = (timings.last >= view.start) & (timings.first <= view.end)
        shown &= (y + half > view.area.top()) & (y - half < view.area.bottom())
        layers = (
            (timings.has_window, timings.opens, timings.closes, _window_colours(colours)),
            (timings.early > 0, timings.start, timings.opens, _miss_colours(colours.caution, colours)),
            (timings.late > 0, timings.closes, timings.finish, _miss_colours(colours.bad, colours)),
        )
        for index, (has, begins, ends, (fill, edge)) in enumerate(layers):
            these = shown & has
            left, right, top, bottom = view.x(begins[these]), view.x(ends[these]), y[these] - half, y[these] + half
            if index:
                # However small, a miss must show.
                left, right = np.minimum(left, right - 3 * (index == 1)), np.maximum(right, left + 3 * (index == 2))
            if half > 3:
                canvas.framed(left, right, top, bottom, fill, edge)
            elif index:
                canvas.boxes(left, right, y[these] - 1, y[these] + 1, edge)
            else:
                canvas.boxes(left, right, top, bottom - 1, blend(fill, edge, 0.6))

        # A thin line joins the parts of a delivery that is broken.
        orders, half = np.flatnonzero(shown), round(rows.bar_half)
        starts, finishes = view.x(timings.start[orders]), view.x(timings.finish[orders])
        self.draw_batches(canvas, orders, (starts, finishes, y[orders] - 1, y[orders] + 1))
        spans = in_view(self._delivering, view)
        left, right, middles = view.x(spans.start), view.x(spans.end), y[spans.batch]
        self.draw_batches(canvas, spans.batch, (left, np.maximum(right, left + 2), middles - half, middles + half))

        if selected is not None:
            first, last = view.x(timings.first[[selected]])[0], view.x(timings.last[[selected]])[0]
            reach = round(rows.window_half) + 1
            canvas.outline(QRectF(first - 2, y[selected] - reach, last - first + 4, 2 * reach), colours.text, 2)
        orders = orders[(timings.finish[orders] > view.start) & (timings.start[orders] < view.end)]
        if len(orders) * _PIXELS_A_LABEL > view.area.width() * view.area.height():
            orders = orders[orders == selected]
        self._label(canvas, rows, orders, selected)

    def _draw_pumping(self, canvas: Canvas, rows: _Rows, selected: int | None) -> None:
        view, spans = canvas.view, in_view(self._pumping, canvas.view)
        row = np.searchsorted(self._sources, spans.station)
        top, bottom = view.top + rows.edges[row] + _PAD, view.top + rows.edges[row + 1] - _PAD
        left, right = (np.clip(view.x(at), view.area.left(), view.area.right()) for at in (spans.start, spans.end))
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

    def _label(self, canvas: Canvas, rows: _Rows, orders: Ints, selected: int | None) -> None:
        """Each id goes in its bar, or beside it where it covers no bar and no other label. Misses choose first."""
        view, colours, timings, height = canvas.view, canvas.colours, self._timings, text_height()
        lefts, rights = (np.clip(view.x(at), 0, view.area.right()) for at in (timings.start, timings.finish))
        lefts, ys = np.maximum(lefts, view.area.left()), np.round(view.top + rows.middles)
        bars = {o: QRectF(lefts[o], ys[o] - rows.bar_half, rights[o] - lefts[o] + 1, 2 * rows.bar_half) for o in orders}
        taken: dict[int, list[QRectF]] = {}
        for order, bar in bars.items():
            taken.setdefault(timings.depot[order], []).append(bar)
        longest = self._longest_spans(view)
        for order in sorted(bars, key=lambda order: (order != selected, not timings.missed[order])):
            delivery, bar, near = self.run.score.deliveries[order], bars[order], taken[timings.depot[order]]
            name, (left, right) = delivery.order, longest.get(order, (0, 0))
            if bar.height() >= height and right - left >= text_width(name) + 4:
                colour = self.product_colours[self.run.problem.product[order]]
                canvas.text((left + right) / 2, ys[order], name, ink_on(colour), "centre")
                name = ""
            verdict = verdict_on(delivery, self.run.display) if timings.missed[order] else ""
            texts = filter(None, dict.fromkeys((", ".join(filter(None, (name, verdict))), name)))
            row = len(self._sources) + int(np.searchsorted(self._depots, timings.depot[order]))
            above, below = view.top + rows.edges[row : row + 2]
            y = min(max(ys[order], above + height / 2 + 1), below - height / 2 - 1)
            # A miss's label goes outside the window too, where it reads against a plain ground.
            ends = [(bar.left(), bar.right())]
            if verdict:
                ends.insert(0, (view.x(float(timings.first[order])), view.x(float(timings.last[order]))))
            spots = (
                (text, QRectF(x, y - height / 2, text_width(text) + 2, height))
                for text in texts
                for begins, finishes in ends
                for x in (finishes + 3, begins - text_width(text) - 5)[:: -1 if delivery.early else 1]
            )
            for text, spot in spots:
                if view.area.contains(spot) and not any(map(spot.intersects, near)):
                    tone = colours.bad if delivery.late else colours.caution if delivery.early else colours.text
                    canvas.text(spot.left() + 1, y, text, tone)
                    near.append(spot)
                    break

    def _longest_spans(self, view: Viewport) -> dict[int, tuple[float, float]]:
        """For each order, the left and right of the widest unbroken part of its delivery that is in view."""
        spans = in_view(self._delivering, view)
        left, right = (np.clip(view.x(at), view.area.left(), view.area.right()) for at in (spans.start, spans.end))
        return {int(spans.batch[span]): (left[span], right[span]) for span in np.argsort(right - left).tolist()}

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


def _lane_height(lanes: Ints, room: float, least_row: float) -> float:
    """The lanes fill the room, once each depot has enough for its name."""
    lane = room / lanes.sum()
    for _ in range(4):
        short = lanes * lane < least_row
        if short.all():
            break
        lane = (room - short.sum() * least_row) / lanes[~short].sum()
    return float(lane)


def _window_colours(colours: Colours) -> tuple[QColor, QColor]:
    return blend(colours.muted, colours.base, 0.13), blend(colours.muted, colours.base, 0.45)


def _miss_colours(tone: str, colours: Colours) -> tuple[QColor, QColor]:
    return blend(tone, colours.base, 0.3), QColor(tone)


class DeliveryChart(TimeChart):
    title = "Deliveries"

    def picture_of(self, run: Run) -> Picture:
        return DeliveryPicture(run, self.document.colour)
