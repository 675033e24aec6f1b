"""A picture against time, with its key, axis and cursor, and the part of it that is in view."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal, Slot
from PySide6.QtGui import QColor, QPainter, QResizeEvent
from typing_extensions import override

from pipeapp.core.views.charts.batches import Chosen
from pipeapp.core.views.charts.time_axis import axis_title
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.dragging import Drag
from pipeapp.ui.charts.event_strip import EventStrip
from pipeapp.ui.charts.key import Entry, Key
from pipeapp.ui.charts.layers import RIGHT_MARGIN, Layer, TimeAxis, draw_cursor, ticks_for
from pipeapp.ui.charts.lettering import elided, text_height, text_width
from pipeapp.ui.charts.picture import CROWDED_PIXELS, MARGIN, Hit, Picture
from pipeapp.ui.charts.plot import Plot
from pipeapp.ui.charts.sliding import SlidingCache
from pipeapp.ui.widgets import theme

_SHORTEST_HOURS = 0.1
_TALLEST = 200_000
HOW_TO_ZOOM = "To zoom, turn the wheel or press +"


class TimePlot(Plot):
    """Shows a picture over a time axis.

    Its x is hours, and its y runs from 0 at the top of the whole picture to 1 at the bottom.

    `corner` is the width that the key leaves free for buttons. With a `title`, the plot is for paper: it is
    light whatever the theme, and has no cursor.
    """

    view_changed = Signal()

    def __init__(self, title: str = "") -> None:
        self.picture: Picture | None = None
        self._title = title
        self._axis = TimeAxis()
        super().__init__(axisItems={"bottom": self._axis})
        self.corner = 0.0
        self.selected = Chosen()
        self.drag: Drag | None = None
        self.time = 0.0
        self._whole_time = self._whole_height = True
        self.box = self.plotItem.vb
        self.box.invertY()
        self.box.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)
        self.plotItem.hideAxis("left")
        self._sheet = Layer(self._draw_sheet, -1000, cached=True)
        self._body = SlidingCache(self, self._draw_body)
        self._body.rested.connect(self._sheet.redraw)
        self._cursor = Layer(self._draw_cursor, 1000, cached=False)
        self._drag_layer = Layer(self._draw_drag, 2000, cached=False)
        self._drag_layer.hide()
        for layer in (self._sheet, self._cursor, self._drag_layer):
            self.scene().addItem(layer)
        self._cursor.setVisible(not title)
        self.box.sigRangeChanged.connect(self._follow_view)

    @property
    def colours(self) -> theme.Colours:
        """The colours to draw in."""
        return theme.LIGHT if self._title else theme.colours()

    @property
    def view(self) -> Viewport:
        """What is in view."""
        area = QRectF(self.box.geometry().toRect())
        area.setSize(area.size().expandedTo(QRectF(0, 0, 1, 1).size()))
        (start, end), (above, below) = self.box.viewRange()
        height = area.height() / (below - above)
        return Viewport(area, start, end, area.top() - above * height, height)

    @override
    def restyle(self, colours: theme.Colours) -> None:
        super().restyle(self.colours)

    def show_picture(self, picture: Picture) -> None:
        """Shows another picture. The view stays where the user put it."""
        self.show_drag(None)
        self.picture = picture
        self._body.forget()
        self._strip = EventStrip(picture)
        self._axis.display, self._axis.picture = picture.run.display, None
        self._axis.update()
        self._lay_out()

    def show_selected(self, selected: Chosen) -> None:
        """Outlines some orders and batches."""
        self.selected = selected
        self._body.forget()
        self._sheet.redraw()

    def show_drag(self, drag: Drag | None) -> None:
        """Shows a batch that is being dragged, or with None that none is."""
        self.drag = drag
        self._drag_layer.setGeometry(QRectF(self.rect()))
        self._drag_layer.setVisible(drag is not None)
        self._drag_layer.update()

    def show_time(self, time: float) -> None:
        """Moves the cursor."""
        self.time = time
        # Wide enough for the time's tag and the readings, on whichever side they fall.
        reach, x = 17 * text_height(), min(max(self.view.x(time), -1e4), 1e5)
        self._cursor.setGeometry(QRectF(round(x - reach), 0, 2 * reach, self.height()))
        self._cursor.update()

    def fit(self) -> None:
        """Shows the whole run."""
        self._whole_time = self._whole_height = True
        self.box.translateBy(y=-1)
        self._lay_out()

    def zoom(self, at: QPointF, time: float = 1, height: float = 1) -> None:
        """Magnifies time, or the picture's height, about a point."""
        view, limits = self.view, self.box.state["limits"]
        ranges = self.box.viewRange()
        centres = view.time(at.x()), (at.y() - view.top) / view.height
        for axis, (factor, (least, most)) in enumerate(((time, limits["xRange"]), (height, limits["yRange"]))):
            low, high = ranges[axis]
            # Held to the limits here, or the view would slide from under the pointer on meeting one.
            span = min(max((high - low) / factor, least), most)
            low = centres[axis] - (centres[axis] - low) * span / (high - low)
            ranges[axis] = [low, low + span]
        self._whole_time, self._whole_height = (
            high - low >= limits[name][1] * (1 - 1e-9)
            for (low, high), name in zip(ranges, ("xRange", "yRange"), strict=True)
        )
        self.box.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)

    def pan(self, right: float, down: float) -> None:
        """Moves the view over the picture by so many pixels."""
        view = self.view
        self.box.translateBy(x=right * view.hours_a_pixel, y=down / view.height)

    def hit(self, point: QPointF) -> Hit | None:
        """Tells what lies at a point of the picture or of the strip above it."""
        view = self.view
        if self.picture is None or point.x() > view.area.right() or point.y() > view.area.bottom():
            return None
        over_time = point.x() >= view.area.left()
        if point.y() < view.area.top():
            in_strip = over_time and point.y() >= view.area.top() - self._strip.height
            return self._strip.hit(view, point.x()) if in_strip else None
        hit, pause = self.picture.hit(view, point), self._strip.pause_hit(view, point.x()) if over_time else None
        if hit and pause:
            return hit.followed_by(f"{pause.title}, {pause.lines[0]}")
        return hit or (pause and Hit(pause.title, pause.lines))

    def for_paper(self, title: str) -> "TimePlot":
        """Gives a copy with room to be read, and with all of the rows unless the user has magnified some."""
        assert self.picture is not None
        copy, view = TimePlot(title), self.view
        copy.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        height = min(self.picture.least_height * 1.25 + 110, 12_000) if self._whole_height else 0
        copy.resize(max(self.width(), 1100), round(max(self.height(), 560, height)))
        copy.show()
        copy.selected = self.selected
        copy.show_picture(self.picture)
        copy.box.setXRange(view.start, view.end, padding=0)
        if not self._whole_height:
            copy.box.setYRange(*self.box.viewRange()[1], padding=0)
        return copy

    @override
    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._lay_out()

    @property
    def _key_top(self) -> float:
        return 2 * text_height() + 6 if self._title else 2

    def _lay_out(self) -> None:
        picture = self.picture
        if picture is None:
            return
        entries = picture.key_entries(self.colours) + self._strip.key_entries(self.colours)
        if not self._title and picture.most_in_a_row * CROWDED_PIXELS > self.width() - picture.gutter:
            entries.append(Entry(HOW_TO_ZOOM, sign="none"))
        self.key = Key(picture.product_entries(), entries, self.width() - 2 * MARGIN, self.corner)
        above = self._key_top + max(self.key.height + 5, 24) + self._strip.height
        gutter = min(max(picture.gutter, text_width("periods") + 3 * MARGIN), self.width() / 3)
        self.plotItem.layout.setContentsMargins(round(gutter), round(above), RIGHT_MARGIN, MARGIN if self._title else 0)
        self.plotItem.layout.activate()
        self._sheet.setGeometry(QRectF(self.rect()))

        pad = max(picture.end, _SHORTEST_HOURS) * 0.012
        first, last = -pad, max(picture.end, _SHORTEST_HOURS) + pad
        area, top = self.view.area, self.box.viewRange()[1][0]
        most = min(1, area.height() / max(picture.least_height, 1))
        self.box.setLimits(
            xMin=first, xMax=last, minXRange=max(_SHORTEST_HOURS, last * 1e-9), maxXRange=last - first,
            yMin=0, yMax=1, minYRange=min(most, max(most / 40, area.height() / _TALLEST)), maxYRange=most,
        )  # fmt: skip
        if self._whole_time:
            self.box.setXRange(first, last, padding=0)
        if self._whole_height:
            self.box.setYRange(top, top + most, padding=0)
        self._follow_view()

    @Slot()
    def _follow_view(self) -> None:
        self._sheet.redraw()
        self.show_time(self.time)
        self.view_changed.emit()

    def _draw_sheet(self, painter: QPainter) -> None:
        picture, view, colours = self.picture, self.view, self.colours
        painter.fillRect(self.rect(), QColor(colours.base))
        if picture is None:
            return
        canvas, area, display = Canvas(painter, view, colours), view.area, picture.run.display
        if self._title:
            canvas.text(MARGIN, text_height() + 4, elided(self._title, area.right(), True), colours.text, bold=True)
        self.key.draw(canvas, MARGIN, self._key_top + 2)
        self._strip.draw(canvas)
        ticks = ticks_for(display, view.start, view.end, area.width())
        unit = axis_title(display).rpartition("/")[2].replace("_", " ")
        if display.calendar.dated:
            unit += " time"
        if not ticks or 2 * MARGIN + text_width(unit) < view.x(ticks[0].hours) - text_width(ticks[0].label) / 2:
            canvas.text(MARGIN, area.bottom() + 7 + text_height() / 2, unit, colours.muted)

        if self._title:
            canvas.clip(area)
            self._draw_body(painter, view, draft=False)
        else:
            self._body.paint(painter, view)
        canvas.clip(QRectF(0, area.top(), area.left(), area.height()))
        picture.draw_names(canvas)
        canvas.clip(None)

    def _draw_body(self, painter: QPainter, view: Viewport, draft: bool) -> None:
        assert self.picture is not None
        canvas, area, whole = Canvas(painter, view, self.colours, draft), view.area, self.view
        painter.fillRect(area, QColor(self.colours.base))
        self.picture.draw_ground(canvas)
        ticks = ticks_for(self.picture.run.display, whole.start, whole.end, whole.area.width())
        grid = view.x(np.array([tick.hours for tick in ticks]))
        canvas.boxes(grid - 0.5, grid, area.top(), area.bottom(), translucent(self.colours.text, 0.07))
        self._strip.shade(canvas)
        self.picture.draw(canvas, self.selected)

    def _draw_drag(self, painter: QPainter) -> None:
        if self.drag is not None:
            self.drag.draw(Canvas(painter, self.view, self.colours))

    def _draw_cursor(self, painter: QPainter) -> None:
        view = self.view
        if self.picture is not None and view.start <= self.time <= view.end:
            readings = list(self.picture.readings(view, self.time))
            draw_cursor(
                Canvas(painter, view, self.colours),
                self.time,
                self.picture.run.display.at(self.time),
                self._axis,
                readings,
            )
