"""The tank chart's rows: a level chart for each tank, one under another, on the shared time axis."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor
from typing_extensions import override

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.spans import Spans, delivery_spans
from pipeapp.core.views.filtering import Matches
from pipeapp.ui.charts import tank_plot
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture, gutter_for, in_view, nearest
from pipeapp.ui.charts.tank_plot import OVERFLOW, TankPlot, tone_of
from pipeapp.ui.widgets.theme import Colours

# The height of the bars under a level that show its deliveries.
_BARS = 4


class TankRows(Picture):
    """Draws each tank's level in a row of its own.

    `plots` are the tanks, from the top down.
    """

    shows_pauses = False

    def __init__(self, run: Run, colour: Callable[[str], QColor], matches: Matches, plots: list[TankPlot]) -> None:
        super().__init__(run, colour, matches)
        self.plots = plots
        self.end = max(self.end, float(plots[0].level.times[-1]))
        self._figures = max(text_width(plot.figure(plot.tank.capacity)) for plot in plots) + 8
        names = [name for plot in plots for name in (plot.tank.station + "  ", plot.tank.product + "    ")]
        self.gutter = gutter_for([*names, *(plot.lowest.brief + "     " for plot in plots)], self._figures)
        self.least_height = len(plots) * (4.0 * text_height() + 10)
        self.most_in_a_row = len(run.batches) // len(run.problem.products)

    @cached_property
    def _delivering(self) -> Spans:
        """Worked out only when the rows are drawn, which they are not while the overview is on show."""
        return delivery_spans(self.run)

    @override
    def product_entries(self) -> list[Entry]:
        return [Entry(f"Levels in {self.run.display.volume_unit or 'units'}", sign="none")]

    @override
    def key_entries(self, colours: Colours) -> list[Entry]:
        return [Entry("Delivery", colours.muted, sign="bar"), *tank_plot.key_entries(self.plots, colours)]

    @override
    def depth_of(self, order: int, height: float) -> float | None:
        record = self.run.project.orders[order]
        for index, plot in enumerate(self.plots):
            if (plot.tank.station, plot.tank.product) == (record.destination, record.product):
                return (index + 0.5) * height / len(self.plots)
        return None

    def _into(self, plot: TankPlot, spans: Spans) -> Spans:
        return spans.select((spans.station == plot.station) & (self.run.problem.product[spans.what] == plot.product))

    def _boxes(self, view: Viewport) -> Iterator[tuple[TankPlot, QRectF]]:
        """Gives each tank in view, with the box of its level. The bars of its deliveries lie under that."""
        for plot, box in view.rows_in_view(self.plots):
            yield plot, box.adjusted(0, 0, 0, -_BARS)

    @override
    def draw(self, canvas: Canvas, selected: Chosen) -> None:
        view, colours = canvas.view, canvas.colours
        for plot, box in self._boxes(view):
            fed, floor = in_view(self._into(plot, self._delivering), view), box.bottom() + _BARS
            left, right, chosen = view.x(fed.start), view.x(fed.end), np.isin(fed.what, selected.orders)
            canvas.rule(floor, colours.border)
            canvas.boxes(left[chosen], right[chosen], box.top() + 1, floor, colours.selection)
            plot.draw(canvas, box)
            if not canvas.draft:
                _name_spells(canvas, plot, box)
            canvas.boxes(left, right, box.bottom(), floor, plot.colour)
            canvas.boxes(left[chosen], right[chosen], box.bottom(), floor, colours.text)

    @override
    def draw_names(self, canvas: Canvas) -> None:
        view, colours, height = canvas.view, canvas.colours, text_height()
        room = view.area.left() - self._figures - 2 * MARGIN
        for plot, box in self._boxes(view):
            canvas.rule(box.bottom() + _BARS, colours.border, left=0)
            y, line, tone = box.center().y() + _BARS / 2, height + 3, plot.cover_tone(colours)
            canvas.text(MARGIN, y - line, elided(plot.tank.station, room + 4, True), colours.text, bold=True)
            canvas.boxes(MARGIN, MARGIN + 8, y - 4, y + 4, plot.colour)
            canvas.text(MARGIN + 12, y, elided(plot.tank.product, room - 8), colours.text)
            canvas.dot(MARGIN + 4, y + line, tone)
            canvas.text(MARGIN + 12, y + line, _cover_in(plot, room - 8), tone)
            limits = (plot.tank.capacity, plot.tank.minimum)
            top, bottom = plot.y(np.array(limits), box)
            for limit, y in zip(limits, (top + 2, max(bottom, top + height + 2)), strict=True):
                canvas.text(box.left() - 4, y, plot.figure(limit), colours.muted, "right")

    @override
    def readings(self, view: Viewport, time: float) -> Iterator[tuple[float, str]]:
        for plot, box in self._boxes(view):
            level = plot.at(time)
            y = float(plot.y(np.array([level]), box)[0])
            if view.shows(y + 7, y - 7):
                yield y, plot.figure(level)

    @override
    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        plot = next((plot for plot, box in view.rows_in_view(self.plots) if point.y() <= box.bottom()), None)
        if plot is None:
            return None
        if point.x() < view.area.left():
            return plot.summary()
        hit = plot.hit(view, point.x())
        order = nearest(self._into(plot, self._delivering), plot.station, view, point.x())
        if order is None:
            return hit
        delivery = self.order_hit(order)
        hit = hit.followed_by(f"Receiving {delivery.title}", *delivery.lines)
        return hit if hit.note else Hit(hit.title, hit.lines, delivery.order)


def _cover_in(plot: TankPlot, width: float) -> str:
    """Words a tank's cover. With too little room the figure goes whole, since a part of it would mislead."""
    brief = plot.lowest.brief
    word = brief.partition(" ")[0]
    return word if word.isalpha() and text_width(brief) > width else brief


def _name_spells(canvas: Canvas, plot: TankPlot, box: QRectF) -> None:
    view, free_from = canvas.view, box.left()
    for word, problem in plot.spells:
        left, right = max(view.x(problem.start), box.left()), min(view.x(problem.end), box.right())
        width = text_width(word) + 6
        x = min(max((left + right - width) / 2, box.left()), box.right() - width)
        if right - left > (0 if box.height() > 8 * text_height() else 0.8 * width) and x >= free_from:
            # In the part of the row that the level has left free.
            y = box.bottom() - 5 - text_height() if word == OVERFLOW else box.top() + 9 + text_height()
            canvas.text(x + 3, y, word, tone_of(word, canvas.colours))
            free_from = x + width + 12
