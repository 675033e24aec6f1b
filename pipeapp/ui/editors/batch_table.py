"""The table of the batch list. A batch opens to its deliveries, and rows are dragged inside the table."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem
from typing_extensions import override

from pipeapp.core.views.batch_list import Row
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.icons import icon
from pipeapp.ui.widgets.tables import Column, Index, ResultTable

NAME_COLUMN, STATUS_COLUMN = 1, 4
# In pixels: the room for the arrow, and a delivery's indent beyond that.
ARROW_WIDTH, INDENT = 18, 10
# In pixels: how far the mouse moves before a press is a drag, and how near to an edge it scrolls the table.
_DRAG_START, _SCROLL_EDGE = 6, 8


class _NameCells(QStyledItemDelegate):
    """Draws an arrow before a batch's id, and indents its deliveries."""

    def __init__(self, table: "BatchTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        table = self._table
        if not table.can_open:
            super().paint(painter, option, index)
            return
        row, cell = table.rows[index.row()], option.rect
        width = ARROW_WIDTH if row.is_batch else ARROW_WIDTH + INDENT
        if index.row() in table.selected_rows():
            painter.fillRect(cell, QColor(theme.colours().selection))
        if row.is_batch:
            arrow = icon("down" if row.batch.id in table.opened else "forward")
            arrow.paint(painter, QRect(cell.left() + 3, cell.center().y() - 6, 14, 14))
        text = QStyleOptionViewItem(option)
        text.rect = cell.adjusted(width, 0, 0, 0)
        super().paint(painter, text, index)


class BatchTable(ResultTable):
    """It changes nothing itself. A line shows where a dragged batch will land, and a frame where a delivery will.

    Attributes:
        locked: How many batches are locked.
        can_open: Whether batches open to their deliveries. In a plain sequence they do not.
        opened: The ids of the batches that are open.
    """

    batches_dropped = Signal(int)  # before the batch at this position
    delivery_dropped = Signal(object)  # on this row's batch
    toggled = Signal(object)  # this row's batch is to be opened or closed

    def __init__(self) -> None:
        super().__init__("Batches", sortable=False)
        self.locked, self.can_open = 0, False
        self.opened: set[str] = set()
        self._widths: list[int] = []
        self._pressed: QPoint | None = None
        self._dragged: Row | None = None
        self._landing: int | None = None
        self.setItemDelegateForColumn(NAME_COLUMN, _NameCells(self))

    @property
    def rows(self) -> list[Row]:
        """The rows that are shown."""
        return self.results.rows

    def selection(self) -> list[Row]:
        """Lists the selected rows."""
        return [self.rows[row] for row in self.selected_rows()]

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex().row()
        if self.can_open and current >= 0 and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            row = self.rows[current]
            if (event.key() == Qt.Key.Key_Left) == (row.batch.id in self.opened):
                self.toggled.emit(row)
        else:
            super().keyPressEvent(event)

    @override
    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        at, plain = self.rowAt(point.y()), event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        self._pressed = None
        if plain and at >= 0 and self._is_on_arrow(point):
            self.toggled.emit(self.rows[at])
            return
        if plain and at >= 0:
            self._pressed, self._dragged = point, self.rows[at]
        # A press on one of several selected rows may be the start of dragging them all.
        if self._pressed is None or at not in self.selected_rows():
            super().mousePressEvent(event)

    @override
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        at = self.rowAt(round(event.position().y()))
        if self.can_open and at >= 0 and self.rows[at].is_batch:
            self.toggled.emit(self.rows[at])

    @override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        y, height = round(event.position().y()), self.viewport().height()
        if self._pressed is None:
            super().mouseMoveEvent(event)
        elif self._landing is not None or abs(y - self._pressed.y()) > _DRAG_START:
            bar = self.verticalScrollBar()
            if y > height - _SCROLL_EDGE:
                bar.setValue(bar.value() + 1)
            elif y < _SCROLL_EDGE:
                bar.setValue(bar.value() - 1)
            self._landing = self._landing_at(min(max(y, 0), height))
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.viewport().update()

    @override
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, landing = self._pressed, self._landing
        self._pressed = self._landing = None
        self.viewport().unsetCursor()
        self.viewport().update()
        if landing is not None and self._drags_delivery:
            self.delivery_dropped.emit(next(row for row in self.rows if row.position == landing))
        elif landing is not None:
            self.batches_dropped.emit(landing)
        elif pressed is not None and (at := self.rowAt(pressed.y())) >= 0:
            self.selectRow(at)
            self.chosen.emit(self.rows[at])
        elif not self._is_on_arrow(event.position().toPoint()):
            super().mouseReleaseEvent(event)

    def show_rows(self, columns: Sequence[Column[Any]], rows: Sequence[Any]) -> None:
        """Shows other rows. A drag that is under way ends, because its rows may have gone."""
        self._pressed = self._landing = None
        super().show_rows(columns, rows)

    @override
    def fit_columns(self) -> None:
        self._widths = self.fitting_widths()
        if self.can_open:
            self._widths[NAME_COLUMN] += ARROW_WIDTH + INDENT
        self.set_widths([*self._widths[:STATUS_COLUMN], self._status_width(), *self._widths[STATUS_COLUMN + 1 :]])

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._widths:
            self.setColumnWidth(STATUS_COLUMN, self._status_width())

    def _status_width(self) -> int:
        """Cuts a long status short, so that the columns after it stay in sight. Its tooltip has all of it."""
        wanted = self._widths[STATUS_COLUMN]
        least = self.fontMetrics().horizontalAdvance("forbidden contact…") + 8
        room = wanted + self.viewport().width() - sum(self._widths)
        return min(wanted, max(room, least))

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colours, right = theme.colours(), self.viewport().width()
        with QPainter(self.viewport()) as painter:
            if self.locked and (y := self._top_of(self.locked)) > 1:
                painter.setPen(QPen(QColor(colours.muted), 2))
                painter.drawLine(0, y, right, y)
            if self._landing is None:
                return
            painter.setPen(QPen(QColor(colours.accent), 2))
            top = self._top_of(self._landing)
            if self._drags_delivery:
                painter.drawRect(1, top, right - 2, self._top_of(self._landing + 1) - top)
            else:
                painter.drawLine(0, top, right, top)

    @property
    def _drags_delivery(self) -> bool:
        return self._dragged is not None and not self._dragged.is_batch

    def _is_on_arrow(self, point: QPoint) -> bool:
        at, x = self.rowAt(point.y()), point.x() - self.columnViewportPosition(NAME_COLUMN)
        return self.can_open and at >= 0 and self.rows[at].is_batch and 0 <= x <= ARROW_WIDTH + 2

    def _landing_at(self, y: int) -> int:
        """Gives the position of the batch that a delivery would join, or that a batch would go in front of."""
        row = self.rows[self.rowAt(y)]  # Below the last row this is -1, which is the last row too.
        if self._drags_delivery:
            return row.position
        middle = (self._top_of(row.position) + self._top_of(row.position + 1)) / 2
        return max(row.position if y < middle else row.position + 1, self.locked)

    def _top_of(self, position: int) -> int:
        """Gives the y at which the rows of the batches before a position end."""
        above = bisect_left(self.rows, position, key=lambda row: row.position)
        return self.rowViewportPosition(above - 1) + self.rowHeight(above - 1) if above else 1
