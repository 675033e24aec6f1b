"""The mouse and the keyboard on a time plot."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip
from typing_extensions import override

from pipeapp.ui.charts.dragging import Drag
from pipeapp.ui.charts.time_plot import TimePlot
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.widgets.text import tooltip

GUIDE = (
    "The wheel zooms at the pointer; with Ctrl it makes the rows taller, and with Shift it scrolls them.",
    "Drag to pan. Click to set the time and select an order or a batch.",
    "Keys: + and - zoom, Ctrl+Left and Ctrl+Right pan, and Up and Down scroll.",
)
_A_NOTCH = 1.25
_GRIP = 4
# Left and right on their own are the window's: they step the time.
_PANS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_SCROLLS = {Qt.Key.Key_Up: -0.2, Qt.Key.Key_Down: 0.2, Qt.Key.Key_PageUp: -1.0, Qt.Key.Key_PageDown: 1.0}
_ZOOMS = {Qt.Key.Key_Plus: 1.5, Qt.Key.Key_Equal: 1.5, Qt.Key.Key_Minus: 1 / 1.5}


class Steering(QObject):
    """Turns the user's events on a plot into zooming, panning, setting the time and dragging a batch."""

    clicked = Signal(object)  # the Hit under a click, or None
    dropped = Signal(int, int)  # the place of a dragged batch, and that of the batch that it is to go before

    def __init__(self, plot: TimePlot, cursor: Cursor) -> None:
        super().__init__(plot)
        self._plot, self._cursor = plot, cursor
        self._held: QPointF | None = None
        self._panning = self._scrubbing = False
        self._gripped: Drag | None = None
        plot.viewport().installEventFilter(self)
        plot.installEventFilter(self)

    @override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            return event.type() == QEvent.Type.KeyPress and self._key(event)
        if not isinstance(event, QWheelEvent | QMouseEvent | QHelpEvent) or watched is self._plot:
            return False
        if self._plot.picture is None:
            return False
        if isinstance(event, QWheelEvent):
            self._wheel(event)
        elif isinstance(event, QHelpEvent):
            self._explain(QPointF(event.pos()))
        elif event.type() == QEvent.Type.MouseMove:
            self._move(event.position(), bool(event.buttons() & Qt.MouseButton.LeftButton))
        elif event.button() != Qt.MouseButton.LeftButton:
            return False
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._release(event.position())
        else:
            self._held, self._panning, self._scrubbing = event.position(), False, self._on_cursor(event.position())
            self._gripped = self._grip(event.position())
        return True

    def _grip(self, at: QPointF) -> Drag | None:
        """Gives the drag of a batch that would start at a point. A batch wins over the cursor's line."""
        picture, view = self._plot.picture, self._plot.view
        if picture is None or not view.area.contains(at):
            return None
        position = picture.batch_to_drag(view, at, self._plot.selected)
        return None if position is None else Drag(picture, position, view.time(at.x()))

    def _drag_batch(self, gripped: Drag, at: QPointF) -> None:
        plot, area = self._plot, self._plot.view.area
        if gripped.picture is not plot.picture:
            # The plan has changed under the pointer, so the batch's place means nothing now.
            self._held = None
            return
        # Beyond a side of the chart, the view follows.
        plot.pan((at.x() - min(max(at.x(), area.left()), area.right())) / 4, 0)
        self._point(Qt.CursorShape.ClosedHandCursor)
        plot.show_drag(replace(gripped, shift=plot.view.time(at.x()) - gripped.grabbed))

    def _wheel(self, event: QWheelEvent) -> None:
        plot, at, turn = self._plot, event.position(), event.angleDelta()
        factor = _A_NOTCH ** (turn.y() / 120)
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            plot.zoom(at, height=factor)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or at.x() < plot.view.area.left():
            plot.pan(0, -(turn.y() or turn.x()) / 2)
        elif abs(turn.x()) > abs(turn.y()):
            plot.pan(-turn.x() / 2, 0)
        else:
            plot.zoom(at, time=factor)
        event.accept()

    def _on_cursor(self, at: QPointF) -> bool:
        """Tells whether a drag from a point would move the time cursor. The axis counts as its track."""
        view = self._plot.view
        if at.x() < view.area.left() - _GRIP or at.y() < view.area.top():
            return False
        return at.y() > view.area.bottom() or abs(at.x() - view.x(self._cursor.time)) <= _GRIP

    def _move(self, at: QPointF, pressed: bool) -> None:
        if self._held is None or not pressed:
            shape = Qt.CursorShape.SplitHCursor if self._on_cursor(at) else Qt.CursorShape.ArrowCursor
            self._point(Qt.CursorShape.OpenHandCursor if self._grip(at) else shape)
            if QToolTip.isVisible():
                self._explain(at)
            return
        moved = self._held - at
        self._panning |= moved.manhattanLength() >= QApplication.startDragDistance() / 2
        if self._gripped is not None:
            if self._panning:
                self._drag_batch(self._gripped, at)
        elif self._scrubbing:
            self._set_time(at)
        elif self._panning:
            self._point(Qt.CursorShape.ClosedHandCursor)
            self._plot.pan(moved.x(), moved.y())
            self._held = at

    def _release(self, at: QPointF) -> None:
        clicked, self._held = self._held is not None and not self._panning, None
        self._point(Qt.CursorShape.ArrowCursor)
        if (drag := self._plot.drag) is not None:
            self._plot.show_drag(None)
            if drag.gap is not None:
                self.dropped.emit(drag.position, drag.gap)
            return
        area, hit = self._plot.view.area, self._plot.hit(at)
        if clicked and at.x() >= area.left() and (hit or at.y() >= area.top()):
            self._set_time(at)
            if at.y() <= area.bottom():
                self.clicked.emit(hit)

    def _key(self, event: QKeyEvent) -> bool:
        plot, view, key = self._plot, self._plot.view, Qt.Key(event.key())
        if plot.picture is None:
            return False
        if key in _SCROLLS or (key in _PANS and event.modifiers() & Qt.KeyboardModifier.ControlModifier):
            plot.pan(_PANS.get(key, 0) * view.area.width() / 10, _SCROLLS.get(key, 0) * view.area.height())
        elif key in _ZOOMS:
            x = view.x(self._cursor.time) if view.start <= self._cursor.time <= view.end else view.area.center().x()
            plot.zoom(QPointF(x, view.area.center().y()), time=_ZOOMS[key])
        elif key == Qt.Key.Key_Escape and plot.drag is not None:
            self._held = None
            plot.show_drag(None)
        elif key == Qt.Key.Key_F and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            plot.fit()
        else:
            return False
        return True

    def _set_time(self, at: QPointF) -> None:
        view = self._plot.view
        self._cursor.move_to(min(max(view.time(at.x()), view.start), view.end))

    def _explain(self, at: QPointF) -> None:
        hit, viewport = self._plot.hit(at), self._plot.viewport()
        text = tooltip(*hit.lines, title=hit.title) if hit else ""
        QToolTip.showText(viewport.mapToGlobal(at.toPoint()), text, viewport)

    def _point(self, shape: Qt.CursorShape) -> None:
        self._plot.viewport().setCursor(shape)
