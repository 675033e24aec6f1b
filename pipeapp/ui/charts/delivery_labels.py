"""The delivery chart's labels. An id goes in its bar, or beside it where it covers nothing; a miss says how much."""

from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from pipeapp.core.model.arrays import Floats
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.delivery_lanes import Timings
from pipeapp.core.views.charts.spans import Spans
from pipeapp.core.views.descriptions import verdict_on
from pipeapp.drawing.product_colours import ink_on
from pipeapp.ui.charts.canvas import Canvas
from pipeapp.ui.charts.delivery_rows import Rows
from pipeapp.ui.charts.lettering import text_height, text_width

_PIXELS_A_LABEL = 3500


class DeliveryLabels:
    """The labels for one view, in which `spans` are the deliveries that show."""

    def __init__(self, canvas: Canvas, run: Run, timings: Timings, rows: Rows, spans: Spans) -> None:
        self._canvas, self._run, self._timings, self._rows = canvas, run, timings, rows
        view = canvas.view
        self._ys = np.round(view.top + rows.middles)
        self._bars = view.x_inside(np.column_stack((timings.start, timings.finish)))
        self._extents = view.x(np.column_stack((timings.first, timings.last)))
        parts = view.x_inside(np.column_stack((spans.start, spans.end)))
        self._widest = {int(spans.what[i]): parts[i] for i in np.argsort(parts[:, 1] - parts[:, 0]).tolist()}
        shown = (self._extents[:, 1] > view.area.left()) & (self._extents[:, 0] < view.area.right())
        shown &= rows.row >= 0
        self._shown = np.flatnonzero(shown & (self._ys > view.area.top()) & (self._ys < view.area.bottom()))
        self._taken: dict[int, list[QRectF]] = {}

    def draw(self, product_colours: Sequence[QColor], selected: Sequence[int]) -> None:
        """Draws the labels. Where there are too many to read, only misses and selected orders get one."""
        area, missed = self._canvas.view.area, self._timings.missed
        orders = self._shown[self._bars[self._shown, 1] > self._bars[self._shown, 0]]
        most = area.width() * area.height() / _PIXELS_A_LABEL
        if len(orders) > most:
            orders = orders[np.isin(orders, selected) | (missed[orders] & (missed[orders].sum() <= most / 3))]
        for order in sorted(orders.tolist(), key=lambda order: (order not in selected, not missed[order])):
            self._label(order, product_colours[self._run.problem.product[order]])

    def _label(self, order: int, colour: QColor) -> None:
        canvas, colours, delivery = self._canvas, self._canvas.colours, self._run.score.deliveries[order]
        name, (left, right) = delivery.order, self._widest.get(order, (0, 0))
        if 2 * self._rows.bar_half >= text_height() and right - left >= text_width(name) + 4:
            canvas.text((left + right) / 2, self._ys[order], name, ink_on(colour), "centre")
            name = ""
        verdict = verdict_on(delivery, self._run.display) if self._timings.missed[order] else ""
        taken = self._obstacles(int(self._rows.row[order]))
        for text in filter(None, dict.fromkeys((", ".join(filter(None, (name, verdict))), name))):
            for spot in self._spots(order, text_width(text) + 2):
                if canvas.view.area.contains(spot) and not any(map(spot.intersects, taken)):
                    tone = colours.bad if delivery.late else colours.caution if delivery.early else colours.text
                    canvas.text(spot.left() + 1, spot.center().y(), text, tone)
                    taken.append(spot)
                    return

    def _spots(self, order: int, width: float) -> Iterator[QRectF]:
        height, row = text_height(), self._rows.row[order]
        above, below = self._canvas.view.top + self._rows.edges[row : row + 2]
        top = min(max(self._ys[order] - height / 2, above + 1), below - height - 1)
        gap = 8 if self._rows.thin and self._timings.missed[order] else 3
        for left, right in (self._bars[order], self._extents[order]):
            for x in (right + gap, left - width - gap)[:: -1 if self._timings.early[order] else 1]:
                yield QRectF(x, top, width, height)

    def _obstacles(self, row: int) -> list[QRectF]:
        """Lists the bars and misses, and the ends of windows where those are drawn with an edge."""
        if row not in self._taken:
            view, timings, half = self._canvas.view, self._timings, self._rows.window_half
            orders = self._shown[self._rows.row[self._shown] == row]
            stretches: list[tuple[Floats, Floats]] = [
                (np.minimum(timings.start, timings.closes), np.maximum(timings.finish, timings.opens))
            ]
            if not self._rows.thin:
                stretches += [(timings.opens, timings.opens), (timings.closes, timings.closes)]
            self._taken[row] = [
                QRectF(left, y - half + 1, right - left + 1, 2 * half - 2)
                for begins, ends in stretches
                for left, right, y in zip(view.x(begins[orders]), view.x(ends[orders]), self._ys[orders], strict=True)
            ]
        return self._taken[row]
