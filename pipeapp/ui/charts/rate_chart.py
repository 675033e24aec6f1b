"""The rate chart: the pump and each segment against its limits, with the bottleneck picked out."""

from collections.abc import Callable, Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor
from typing_extensions import override

from pipeapp.core.model.arrays import Bools, Floats
from pipeapp.core.model.display import number, rounded
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.marks import Mark
from pipeapp.core.views.charts.rate_rows import RateRow, Rates
from pipeapp.core.views.charts.spans import pumping_spans
from pipeapp.core.views.filtering import Matches
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture, gutter_for, in_view
from pipeapp.ui.widgets.theme import Colours

# The height of the band over the rows that shows what is pumped.
_BATCHES = 7


class RatePicture(Picture):
    """Draws the rate of the pump, the segments and the depots over time.

    Each row has a scale of its own, from 0 to its highest rate or limit.
    """

    def __init__(self, run: Run, colour: Callable[[str], QColor], matches: Matches) -> None:
        super().__init__(run, colour, matches)
        self.rates, self._pumping = Rates(run), pumping_spans(run)
        self.rows = [row for row in self.rates.rows if self._leads_to(row, matches.filter.depot)]
        if matches.filter.problems_only:
            self.rows = [row for row in self.rows if row is self.rows[0] or self._marks_of(row)]
        self._figures = max(text_width(_figure(row.highest)) for row in self.rows) + 8
        self.gutter = gutter_for([*(row.name + "  " for row in self.rows), "100% at limit"], self._figures)
        self.least_height = _BATCHES + len(self.rows) * (text_height() + 6.0)
        self.most_in_a_row = len(run.batches)

    def _leads_to(self, row: RateRow, depot: str) -> bool:
        """Tells whether a row has to do with the filter's depot: it is that depot's own, or on the way to it."""
        network = self.run.problem.network
        if depot not in network.index:
            return True
        if row.segment is not None:
            return row.segment in network.route(network.first, network.index[depot])
        return row.station in (None, network.index[depot])

    def _marks_of(self, row: RateRow) -> list[Mark]:
        """Lists a place's slow spells and outages. Those of a source belong to the pump."""
        marks = [mark for mark in self.marks if mark.end > mark.start and mark.segment == row.segment]
        if row.segment is not None:
            return marks
        if row.station is not None:
            return [mark for mark in marks if mark.station == row.station]
        return [mark for mark in marks if self._pumps_during(mark)]

    def _pumps_during(self, mark: Mark) -> bool:
        return mark.station == self.run.problem.network.first or mark.station in (
            self._pumping.between(mark.start, mark.end).station
        )

    @override
    def product_entries(self) -> list[Entry]:
        row = self.rates.bottleneck
        if row is None:
            return [Entry("No limit is reached: the plan sets the rates", sign="none", strong=True)]
        place = "the pump"
        if row.segment is not None:
            place = f"the segment to {self.run.project.segments[row.segment].downstream}"
        elif row.station is not None:
            place = self.run.project.stations[row.station].name
        words = f"Bottleneck: {elided(place, 220)}, {self.rates.percent(row.hours_at_limit)} of the time"
        entries = [Entry(words, sign="none", strong=True)]
        if hours := self.rates.hours_set_by_plan:
            entries.append(Entry(f"The plan sets the rate for {self.rates.percent(hours)}", sign="none"))
        return entries

    @override
    def key_entries(self, colours: Colours) -> list[Entry]:
        entries = [
            Entry(f"Rate in {self.run.display.rate_unit}", _fill(colours)),
            Entry("At its limit", _limit_fill(colours)),
            Entry("Limit", colours.text, sign="dashes"),
        ]
        if any(row.minimums.any() for row in self.rows):
            entries.append(Entry("Minimum", colours.caution, sign="dashes"))
        return entries

    def _boxes(self, view: Viewport) -> Iterator[tuple[RateRow, QRectF]]:
        return view.rows_in_view(self.rows, above=_BATCHES)

    def _y(self, row: RateRow, rates: Floats, box: QRectF) -> Floats:
        headroom = min(box.height() / 5, 9)
        return np.round(box.bottom() - rates / (row.highest or 1) * (box.height() - headroom))

    @override
    def draw(self, canvas: Canvas, selected: Chosen) -> None:
        view, colours, spans = canvas.view, canvas.colours, in_view(self._pumping, canvas.view)
        left, right = view.x_inside(spans.start), view.x_inside(spans.end)
        chosen = np.isin(spans.what, selected.batches)
        canvas.boxes(left[chosen], right[chosen], view.area.top(), view.area.bottom(), colours.selection)
        top = np.full(len(spans), view.top)
        self.draw_boxes(canvas, self.shades(spans.what), (left, right, top, top + _BATCHES - 2))
        for row, box in self._boxes(view):
            self._draw_row(canvas, row, box)
            canvas.rule(box.bottom(), colours.border)
        canvas.boxes(left[chosen], right[chosen], view.top + _BATCHES - 2, view.top + _BATCHES + 1, colours.text)

    def _draw_row(self, canvas: Canvas, row: RateRow, box: QRectF) -> None:
        view, colours = canvas.view, canvas.colours
        # A step for each column of pixels at most, so the cost follows the picture and not the run.
        columns = view.columns()
        columns = columns[(columns >= 0) & (columns < row.times[-1])]
        steps, first = np.unique(row.times.searchsorted(columns, "right") - 1, return_index=True)
        if not len(steps):
            return
        edges = view.x(np.append(columns[first], columns[-1] + view.hours_a_pixel)) - 0.5
        left, right, rates = edges[:-1], edges[1:], row.rates[steps]
        y, at_limit = self._y(row, rates, box), row.at_limit[steps]

        def fill(these: Bools, colour: QColor) -> None:
            canvas.boxes(left[these], right[these], y[these], box.bottom(), colour)

        fill((rates > 0) & ~at_limit, _fill(colours))
        fill(at_limit, _limit_fill(colours))
        for mark in self._marks_of(row):
            start, end = view.x(mark.start), view.x(mark.end)
            if mark.kind == "Slow":
                canvas.boxes(start, max(end, start + 2), box.bottom() - 4, box.bottom(), colours.caution)
            elif (floor := self._y(row, row.limits[[row.step_at(mark.start)]], box)[0]) > box.top() + 4:
                canvas.outage(start, end, box.top() + 2, floor)
        for levels, colour in ((row.minimums[steps], colours.caution), (row.limits[steps], colours.text)):
            changes = np.flatnonzero(np.append(True, levels[1:] != levels[:-1]))
            for level, start, end in zip(levels[changes], edges[changes], edges[[*changes[1:], -1]], strict=True):
                if 0 < level < np.inf:
                    canvas.dashes(start, end, float(self._y(row, level, box)), colour)

    @override
    def draw_names(self, canvas: Canvas) -> None:
        view, colours, height = canvas.view, canvas.colours, text_height()
        room = view.area.left() - self._figures - MARGIN
        for row, box in self._boxes(view):
            canvas.rule(box.bottom(), colours.border, left=0)
            y, bold = box.center().y(), row is self.rates.bottleneck
            if row.hours_at_limit and box.height() >= 2 * height + 4:
                y -= height / 2
                words = f"{self.rates.percent(row.hours_at_limit)} at limit".replace("under ", "<")
                canvas.text(MARGIN, y + height + 1, elided(words, room), colours.accent)
            tone = colours.accent if row.hours_at_limit and box.height() < 2 * height + 4 else colours.text
            canvas.text(MARGIN, y, elided(row.name, room, bold), tone, bold=bold)
            top = max(float(self._y(row, np.array([row.highest]), box)[0]), box.top() + height / 2 + 2)
            canvas.text(box.left() - 4, top, _figure(row.highest), colours.muted, "right")

    @override
    def readings(self, view: Viewport, time: float) -> Iterator[tuple[float, str]]:
        for row, box in self._boxes(view):
            rates = row.rates[[row.step_at(time)]]
            y = min(max(float(self._y(row, rates, box)[0]), box.top() + 9), box.bottom() - 9)
            if time < row.times[-1] and view.shows(y + 7, y - 7):
                yield y, _figure(rates[0])

    @override
    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        time, show = view.time(point.x()), self.run.display
        pumped = self._pumping.between(time, time).what.tolist() if point.x() >= view.area.left() else []
        row = next((row for row, box in self._boxes(view) if box.top() <= point.y() <= box.bottom()), None)
        if row is None:
            return self.batch_hit(pumped[0]) if pumped else None
        summary = "It never reaches a limit of its own."
        if row.hours_at_limit:
            share = self.rates.percent(row.hours_at_limit)
            summary = f"It is at its limit for {show.duration(row.hours_at_limit)}, {share} of the pumping time."
        if point.x() < view.area.left() or not 0 <= time <= self.end:
            return Hit(row.name, [summary])
        step = row.step_at(time)
        lines = [f"{show.rate(row.rates[step])} at {show.at(time)}"]
        if np.isfinite(row.limits[step]):
            lines.append(f"Limit: {show.rate(row.limits[step])}")
        if row.minimums[step]:
            lines.append(f"Minimum: {show.rate(row.minimums[step])}")
        lines += [self.rates.pace_at(time), *(mark.sentence() for mark in self._marks_of(row) if mark.covers(time))]
        if not pumped:
            return Hit(row.name, [*lines, summary])
        batch = self.batch_hit(pumped[0])
        return Hit(row.name, [*lines, f"Being pumped: {batch.title}", summary], batch.order, batch.batch)


def _fill(colours: Colours) -> QColor:
    return blend(colours.accent, colours.base, 0.22)


def _limit_fill(colours: Colours) -> QColor:
    return blend(colours.accent, colours.base, 0.85)


def _figure(rate: float) -> str:
    return number(rounded(rate))


class RateChart(Chart):
    """The Rates tab."""

    title = "Rates"

    @override
    def picture_of(self, run: Run) -> Picture:
        return RatePicture(run, self.document.colour, self.document.finder.matches)
