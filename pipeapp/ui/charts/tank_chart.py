"""The tank chart: a level chart for each tank, one under another."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPen

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.display import number
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import TankLevel, TankProblem
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.spans import delivery_spans
from pipeapp.core.views.filtering import Matches
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture, gutter_for, in_view, nearest
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import tooltip
from pipeapp.ui.widgets.theme import Colours

_OVERFLOW, _DRY, _RAN_OUT = "Overflow", "Below minimum", "Orders have run out"
_SHADE = 0.16


class _Row:
    """One tank. Its scale takes in a level beyond the tank's limits only so far, to keep the limits apart."""

    def __init__(self, level: TankLevel, run: Run) -> None:
        self.level, self.tank = level, level.tank
        capacity = self.tank.capacity
        self.low = float(np.clip(level.levels.min(), -0.25 * capacity, 0))
        self.high = float(np.clip(level.levels.max(), capacity, 1.4 * capacity))
        self.spells = [(_word(level, problem), problem) for problem in level.problems()]
        self.product = run.problem.products.index(self.tank.product)
        self.station = [station.name for station in run.project.stations].index(self.tank.station)

    def at(self, time: float) -> float:
        return float(np.interp(time, self.level.times, self.level.levels))

    def y(self, levels: Floats, box: QRectF) -> Floats:
        shares = (np.clip(levels, self.low, self.high) - self.low) / (self.high - self.low)
        return box.bottom() - 8 - shares * (box.height() - 16)


def _word(level: TankLevel, problem: TankProblem) -> str:
    return _OVERFLOW if problem.kind == "overflow" else _RAN_OUT if level.orders_ran_out(problem) else _DRY


def _tone(word: str, colours: Colours) -> str:
    return {_OVERFLOW: colours.caution, _DRY: colours.bad, _RAN_OUT: colours.muted}[word]


class TankPicture(Picture):
    shows_pauses = False

    def __init__(self, run: Run, colour: Callable[[str], QColor], matches: Matches, rows: Sequence[_Row]) -> None:
        super().__init__(run, colour, matches)
        self.rows = rows
        self._delivering = delivery_spans(run)
        self._figures = max(text_width(number(row.tank.capacity, 0)) for row in rows) + 8
        names = [name for row in rows for name in (row.tank.station + " ", row.tank.product + "    ")]
        self.gutter = gutter_for(names, self._figures)
        self.least_height = len(rows) * (4.0 * text_height() + 10)

    def product_entries(self) -> list[Entry]:
        unit = self.run.display.volume_unit
        return [Entry(f"Levels in {unit or 'units'}", sign="none")]

    def key_entries(self, colours: Colours) -> list[Entry]:
        seen = {word for row in self.rows for word, _ in row.spells}
        return [Entry("Limits", colours.muted, sign="dashes"), Entry("Delivery", colours.muted, sign="bar")] + [
            Entry(word, blend(_tone(word, colours), colours.base, _SHADE), _tone(word, colours))
            for word in (_OVERFLOW, _DRY, _RAN_OUT)
            if word in seen
        ]

    def _boxes(self, view: Viewport) -> Iterator[tuple[_Row, QRectF]]:
        """The rows in view."""
        height = view.height / len(self.rows)
        first = max(int((view.area.top() - view.top) // height), 0)
        for index in range(first, min(int((view.area.bottom() - 1 - view.top) // height) + 1, len(self.rows))):
            yield self.rows[index], QRectF(view.area.left(), view.top + index * height, view.area.width(), height)

    def depth_of(self, order: int, height: float) -> float | None:
        fed = self.run.problem.line.destination[order], self.run.problem.product[order]
        rows = [index for index, row in enumerate(self.rows) if (row.station, row.product) == fed]
        return (rows[0] + 0.5) * height / len(self.rows) if rows else None

    def draw(self, canvas: Canvas, selected: Chosen) -> None:
        view, colours = canvas.view, canvas.colours
        spans = in_view(self._delivering, view)
        for row, box in self._boxes(view):
            canvas.rule(box.bottom(), colours.border)
            fed = spans.select((spans.station == row.station) & (self.run.problem.product[spans.what] == row.product))
            chosen = fed.select(np.isin(fed.what, selected.orders))
            canvas.boxes(view.x(chosen.start), view.x(chosen.end), box.top() + 1, box.bottom(), colours.selection)
            self._draw_spells(canvas, row, box)
            self._draw_level(canvas, row, box)
            if not canvas.draft:
                self._name_spells(canvas, row, box)
            left, right = view.x(fed.start), view.x(fed.end)
            canvas.boxes(left, right, box.bottom() - 4, box.bottom(), self.product_colours[row.product])
            if len(chosen):
                canvas.boxes(view.x(chosen.start), view.x(chosen.end), box.bottom() - 4, box.bottom(), colours.text)

    def _draw_level(self, canvas: Canvas, row: _Row, box: QRectF) -> None:
        view, painter, colour = canvas.view, canvas.painter, self.product_colours[row.product]
        times, levels = row.level.times, row.level.levels
        start, end = np.clip([view.start, view.end], 0, times[-1])
        # Every few pixels as well as at each bend, so that the line meets the ends of the scale where it should.
        bends = times[np.searchsorted(times, start) : np.searchsorted(times, end)]
        at = np.union1d(np.linspace(start, end, round(box.width() / 2) + 2), bends if len(bends) < 4000 else [])
        xs, ys = view.x(at), row.y(np.interp(at, times, levels), box)
        empty, minimum, capacity = row.y(np.array([0, row.tank.minimum, row.tank.capacity]), box)
        across, down = _corners(xs, np.minimum(ys, empty))
        area = pg.arrayToQPath(np.r_[xs[0], across, xs[-1]], np.r_[empty, down, empty])
        painter.fillPath(area, translucent(colour, 0.22))
        xs, ys = _corners(xs, ys)
        # The dashes are counted from time 0, so that they move with the picture.
        dashes = np.arange(box.left() - (box.left() - view.x(0.0)) % 8, box.right(), 8)
        for y in (minimum, capacity):
            canvas.boxes(dashes, dashes + 4, y, y, canvas.colours.muted)
        # Short lines, because one long antialiased path with a wide pen is very slow to draw.
        painter.setPen(QPen(colour, 1.6))
        painter.drawLines([QLineF(*ends) for ends in np.column_stack((xs[:-1], ys[:-1], xs[1:], ys[1:])).tolist()])

    def _draw_spells(self, canvas: Canvas, row: _Row, box: QRectF) -> None:
        view = canvas.view
        for word in (_OVERFLOW, _DRY, _RAN_OUT):
            spells = np.array([(p.start, p.end) for said, p in row.spells if said == word]).reshape(-1, 2)
            if len(spells):
                tone, (left, right) = _tone(word, canvas.colours), view.x(spells.T)
                right, edge = np.maximum(right, left + 3), box.top() + 1 if word == _OVERFLOW else box.bottom() - 7
                canvas.boxes(left, right, box.top() + 1, box.bottom(), translucent(tone, _SHADE))
                canvas.boxes(left, right, edge, edge + 3, tone)

    def _name_spells(self, canvas: Canvas, row: _Row, box: QRectF) -> None:
        view, free_from = canvas.view, box.left()
        for word, problem in row.spells:
            left, right = max(view.x(problem.start), box.left()), min(view.x(problem.end), box.right())
            width = text_width(word) + 6
            x = min(max((left + right - width) / 2, box.left()), box.right() - width)
            if right - left > (0 if box.height() > 8 * text_height() else 0.8 * width) and x >= free_from:
                # In the part of the row that the level has left free.
                y = box.bottom() - 9 - text_height() if word == _OVERFLOW else box.top() + 9 + text_height()
                canvas.text(x + 3, y, word, _tone(word, canvas.colours))
                free_from = x + width + 12

    def draw_names(self, canvas: Canvas) -> None:
        view, colours, height = canvas.view, canvas.colours, text_height()
        room = view.area.left() - self._figures - 2 * MARGIN
        for row, box in self._boxes(view):
            canvas.rule(box.bottom(), colours.border, left=0)
            y = box.center().y()
            canvas.text(MARGIN, y - height / 2 - 2, elided(row.tank.station, room + 4, True), colours.text, bold=True)
            y += height / 2 + 2
            canvas.boxes(MARGIN, MARGIN + 8, y - 4, y + 4, self.product_colours[row.product])
            canvas.text(MARGIN + 12, y, elided(row.tank.product, room - 8), colours.text)
            limits = (row.tank.capacity, row.tank.minimum)
            top, bottom = row.y(np.array(limits), box)
            for limit, y in zip(limits, (top, max(bottom, top + height)), strict=True):
                canvas.text(box.left() - 4, y, _figure(limit, row), colours.muted, "right")

    def readings(self, view: Viewport, time: float) -> Iterator[tuple[float, str]]:
        for row, box in self._boxes(view):
            level = row.at(time)
            y = float(row.y(np.array([level]), box)[0])
            if view.shows(y + 7, y - 7):
                yield y, _figure(level, row)

    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        row = next((row for row, box in self._boxes(view) if box.top() <= point.y() <= box.bottom()), None)
        if row is None:
            return None
        tank, show, time = row.tank, self.run.display, view.time(point.x())
        title = f"{tank.product} at {tank.station}"
        lines = [
            f"Capacity {show.volume(tank.capacity)}, minimum {show.volume(tank.minimum)}",
            f"Draw {show.volume(tank.draw_per_day)} a day",
        ]
        if point.x() < view.area.left() or not 0 <= time <= self.end:
            return Hit(title, lines)
        lines.insert(0, f"{show.volume(round(row.at(time), _decimals(row)))} at {show.at(time)}")
        for word, problem in row.spells:
            if problem.start - 3 * view.hours_a_pixel <= time <= problem.end + 3 * view.hours_a_pixel:
                said = f"{_DRY}, only because its orders have run out" if word == _RAN_OUT else word
                lines.append(f"{said}: {show.window(problem.start, problem.end)}")
        fed = self._delivering.select(self.run.problem.product[self._delivering.what] == row.product)
        batch = nearest(fed, row.station, view, point.x())
        if batch is None:
            return Hit(title, lines)
        delivery = self.order_hit(batch)
        return Hit(title, [*lines, f"Receiving {delivery.title}", *delivery.lines], delivery.order)


def _corners(xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    """A line without the points at which it goes straight on."""
    bent = np.ones(len(xs), dtype=bool)
    bent[1:-1] = np.abs(np.diff(np.diff(ys) / np.maximum(np.diff(xs), 1e-9))) > 1e-4
    return xs[bent], ys[bent]


def _decimals(row: _Row) -> int:
    return 0 if row.tank.capacity >= 100 else 2


def _figure(level: float, row: _Row) -> str:
    return number(level, _decimals(row))


class TankChart(Chart):
    title = "Tank levels"

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, cursor)
        tip = tooltip("Put the tanks that overflow or run dry at the top")
        self.problems_first = self.add_button("Problems first", self._sort, tip)
        self.problems_first.setCheckable(True)

    def picture_of(self, run: Run) -> Picture | str:
        rows = [_Row(level, run) for level in run.score.tank_levels]
        if not rows:
            return "Add tanks on the Tanks tab, and their levels will show here."
        if self.problems_first.isChecked():
            rows.sort(key=lambda row: min(((word == _RAN_OUT, p.start) for word, p in row.spells), default=(2, 0)))
        return TankPicture(run, self.document.colour, self.document.finder.matches, rows)

    def _sort(self) -> None:
        self.invalidate()
        self.scroll_bar.setValue(0)
