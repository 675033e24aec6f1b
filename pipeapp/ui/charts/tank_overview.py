"""All the tanks on one screen: a small level chart for each, by station and product, with its days of cover."""

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QToolTip, QWidget
from typing_extensions import override

from pipeapp.core.model.display import Display, number
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.marks import Mark, tank_breaches
from pipeapp.core.views.charts.tank_table import tank_table
from pipeapp.drawing.signs import BREACHES
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.key import Entry, Key
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, gutter_for
from pipeapp.ui.charts.tank_plot import OVERFLOW, TankPlot, key_entries
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.text import tooltip

_NARROWEST_CELL = 105
_LOWEST_CELL = 24
_TALLEST_CELL = 130
_GAP = 8
_SIGN_RADIUS = 5


class TankSheet:
    """The overview laid out in an area of the screen or of a file. `cells` has each tank, its box and its view."""

    def __init__(self, plots: list[TankPlot], area: QRectF, corner: float, colours: theme.Colours) -> None:
        self._colours, self._area, self._run = colours, area, plots[0].run
        self._breaches = tank_breaches(self._run)
        kinds = {mark.kind for plot in plots for mark in self._breaches_of(plot)}
        entries = key_entries(plots, colours) + [Entry(kind, sign="breach") for kind in BREACHES if kind in kinds]
        self._key = Key([], entries, area.width() - 2 * MARGIN, corner)
        self._gutter = min(gutter_for(plot.tank.station for plot in plots), area.width() / 4)
        room = area.width() - self._gutter
        most_columns = max(int(room // _NARROWEST_CELL), 1)
        self._table = table = tank_table([plot.tank for plot in plots], self._run.problem.network, most_columns)
        line = text_height() + 5
        self._top = area.top() + max(self._key.height + 5, 26) + (line if table.products else 0)
        least = _LOWEST_CELL + (0 if table.products else line)
        self._row = int(min(max((area.bottom() - self._top - line) / len(table.cells), least), _TALLEST_CELL))
        self.least_height = self._top + least * len(table.cells) + line
        self._column = room // table.columns
        words = ["short", "00,000", *(word for plot in plots for word in plot.lowest.brief.split())]
        self._figures = min(max(text_width("00.0 d", True), *map(text_width, words)) + 6, self._column * 0.6)
        end = float(plots[0].level.times[-1])
        self.cells: list[tuple[TankPlot, QRectF, Viewport]] = []
        for row, indices in enumerate(table.cells):
            for column, index in enumerate(indices):
                if index is not None:
                    left, top = round(self._gutter + column * self._column), self._top + row * self._row
                    box = QRectF(left, top, self._column - _GAP, self._row)
                    chart = box.adjusted(0, 2 if table.products else line, -round(self._figures), -1)
                    self.cells.append((plots[index], box, Viewport(chart, 0, end, chart.top(), chart.height())))

    def draw(self, painter: QPainter, selected: Chosen) -> None:
        """Draws all but the time cursor. The tanks that the selected orders go to are shaded."""
        colours, area, table = self._colours, self._area, self._table
        canvas = Canvas(painter, Viewport(area, 0, 1, 0, area.height()), colours)
        self._key.draw(canvas, MARGIN, area.top() + 4)
        for row, station in enumerate(table.stations):
            top = self._top + row * self._row
            if not row or station != table.stations[row - 1]:
                canvas.rule(top, colours.border)
                canvas.text(MARGIN, top + self._row / 2, elided(station, self._gutter - 2 * MARGIN), colours.text)
        orders = [self._run.project.orders[order] for order in selected.orders]
        fed = {(order.destination, order.product) for order in orders}
        headed: dict[float, Viewport] = {}
        for plot, box, view in self.cells:
            if (plot.tank.station, plot.tank.product) in fed:
                canvas.box(box.adjusted(-2, 1, 4, 0), translucent(colours.selection, 0.7))
            if not table.products or box.left() not in headed:
                y = self._top - text_height() / 2 - 4 if table.products else box.top() + text_height() / 2 + 4
                canvas.boxes(box.left(), box.left() + 9, y - 4.5, y + 4.5, plot.colour)
                canvas.text(
                    box.left() + 13, y, elided(plot.tank.product, box.width() - 13, True), colours.text, bold=True
                )
            headed[box.left()] = view
            plot.draw(Canvas(painter, view, colours), view.area)
            for mark in self._breaches_of(plot):
                canvas.breaches(mark.kind, [view.x(mark.start)], view.area.top() + _SIGN_RADIUS, _SIGN_RADIUS)
            self._draw_cover(canvas, plot, view.area.right() + 6, view.area.center().y())
        for view in headed.values():
            self._draw_times(canvas, view)

    def _breaches_of(self, plot: TankPlot) -> list[Mark]:
        return self._breaches.get((plot.tank.station, plot.tank.product), [])

    def _draw_cover(self, canvas: Canvas, plot: TankPlot, left: float, y: float) -> None:
        """Writes the cover right beside its chart, so that it is not taken for that of the next one."""
        tone, brief, half = plot.cover_tone(self._colours), plot.lowest.brief, text_height() / 2
        word, _, figure = brief.partition(" ")
        if word.isalpha():
            lines = [(word, tone), (elided(figure, self._figures - 2), tone)]
        elif any(kind == OVERFLOW for kind, _ in plot.spells):
            lines = [(brief, tone), ("over", self._colours.caution)]
        else:
            canvas.text(left, y, brief, tone, bold=True)
            return
        for (text, colour), middle in zip(lines, (y - half, y + half), strict=True):
            canvas.text(left, middle, text, self._colours.muted if word == "low" else colour, bold=text == brief)

    def _draw_times(self, canvas: Canvas, view: Viewport) -> None:
        """Draws a short time axis under a column, with the times at its two ends."""
        bottom, area, muted = self._top + len(self._table.cells) * self._row, view.area, self._colours.muted
        canvas.boxes(area.left(), area.right(), bottom, bottom, self._colours.border)
        for x in (area.left(), area.right()):
            canvas.boxes(x, x, bottom, bottom + 3, muted)
        first, last = (_short_time(self._run.display, hours) for hours in (view.start, view.end))
        y = bottom + text_height() / 2 + 5
        canvas.text(area.left(), y, first, muted)
        left = max(area.right() - text_width(last) / 2, area.left() + text_width(first) + _GAP)
        if left + text_width(last) <= area.right() + self._figures:
            canvas.text(left, y, last, muted)

    def cell_at(self, point: QPointF) -> tuple[TankPlot, Viewport] | None:
        """Gives the tank at a point, with its view."""
        return next(((plot, view) for plot, box, view in self.cells if box.adjusted(-3, 0, 3, 0).contains(point)), None)

    def hit(self, point: QPointF) -> Hit | None:
        """Tells what lies at a point. The days of cover stand for the tank's worst problem."""
        if (cell := self.cell_at(point)) is None:
            return None
        plot, view = cell
        for mark in self._breaches_of(plot):
            sign = QPointF(view.x(mark.start), view.area.top() + _SIGN_RADIUS)
            if (point - sign).manhattanLength() <= 2 * _SIGN_RADIUS:
                title, _, sentence = mark.sentence().partition(": ")
                return Hit(title, [sentence], note=mark.sentence())
        if point.x() <= view.area.right() + 2:
            return plot.hit(view, point.x())
        if plot.lowest.spare < 0:
            return plot.hit(view, view.x(plot.lowest.time))
        return plot.problem_hit(0, plot.summary()) if plot.spells else plot.summary()


def _short_time(show: Display, hours: float) -> str:
    moment = show.moment(hours)
    return f"{moment.day} {moment:%b}" if moment else number(hours, 0 if hours >= 10 else 1)


class TankOverview(QWidget):
    """Shows a `sheet`. Its picture is kept, so that playback only draws the time cursor over it."""

    clicked = Signal(object)  # the Hit under a click, or None
    time_picked = Signal(float)
    opened = Signal(object)  # the TankPlot under a double click

    def __init__(self) -> None:
        super().__init__()
        self.sheet: TankSheet | None = None
        self.plots: list[TankPlot] = []
        self._corner, self._time, self._selected = 0.0, 0.0, Chosen()
        self._pixmap: QPixmap | None = None
        self._pressed: TankPlot | None = None
        self.setAccessibleName("Overview of all tanks")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_tanks(self, plots: list[TankPlot], corner: float) -> None:
        """Shows some tanks. The key leaves `corner` free for buttons."""
        self.plots, self._corner = plots, corner
        self._lay_out()

    def show_selected(self, selected: Chosen) -> None:
        """Shades the tanks that some orders go to."""
        self._selected, self._pixmap = selected, None
        self.update()

    def show_time(self, time: float) -> None:
        """Moves the cursor in every cell."""
        before, self._time = self._time, time
        for _, _, view in self.sheet.cells if self.sheet else ():
            if round(view.x(before)) != round(view.x(time)):
                for x in (view.x(before), view.x(time)):
                    self.update(QRect(round(x) - 1, round(view.top), 3, round(view.height) + 1))

    def _lay_out(self) -> None:
        if self.plots:
            self.sheet, self._pixmap = TankSheet(self.plots, QRectF(self.rect()), self._corner, theme.colours()), None
            self.setMinimumHeight(round(self.sheet.least_height))
            self.update()

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sheet is None:
            return
        colours, dots = theme.colours(), self.devicePixelRatioF()
        if self._pixmap is None or self._pixmap.devicePixelRatio() != dots:
            self._pixmap = QPixmap(self.size() * dots)
            self._pixmap.setDevicePixelRatio(dots)
            self._pixmap.fill(QColor(colours.base))
            with QPainter(self._pixmap) as painter:
                self.sheet.draw(painter, self._selected)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._pixmap)
            for _, _, view in self.sheet.cells:
                painter.fillRect(QRectF(round(view.x(self._time)), view.top, 1, view.height), QColor(colours.accent))

    @override
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.sheet is not None and event.button() == Qt.MouseButton.LeftButton:
            point = event.position()
            if (cell := self.sheet.cell_at(point)) is not None:
                plot, view = cell
                self.time_picked.emit(view.time(point.x()) if point.x() <= view.area.right() + 2 else plot.lowest.time)
            self._pressed = cell[0] if cell else None
            self.clicked.emit(self.sheet.hit(point))

    @override
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # The first click may have opened a note, which moves the cells.
        if self._pressed is not None:
            self.opened.emit(self._pressed)

    @override
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip and self.sheet is not None:
            hit = self.sheet.hit(QPointF(event.pos()))
            text = tooltip(*hit.lines, "Double-click to see it larger.", title=hit.title) if hit else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)
