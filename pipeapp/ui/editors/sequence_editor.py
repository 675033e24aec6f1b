"""The Sequence tab: the order of pumping, to be moved by hand and locked."""

from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, Signal, Slot
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import listing
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.planning.replanning import moved, resequenced
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.descriptions import verdict_on
from pipeapp.ui.editors.fields import with_unit
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.button_row import ButtonRow
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label


class _DragTable(ResultTable):
    """Rows are dragged inside the table, with a line where they will land. No data leaves it."""

    dropped = Signal(int)  # before this row

    def __init__(self) -> None:
        super().__init__("Sequence", sortable=False)
        self.locked = 0
        self._pressed: QPoint | None = None
        self._landing: int | None = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        self._pressed = point if plain and self.rowAt(point.y()) >= 0 else None
        # A press on one of several selected rows may be the start of dragging them all.
        if self._pressed is None or self.rowAt(point.y()) not in self.selected_rows():
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        y = round(event.position().y())
        if self._pressed is None:
            super().mouseMoveEvent(event)
        elif self._landing is not None or abs(y - self._pressed.y()) > 6:
            bar = self.verticalScrollBar()
            bar.setValue(bar.value() + (y > self.viewport().height() - 8) - (y < 8))
            row = self.rowAt(min(max(y, 0), self.viewport().height()) + self.rowHeight(0) // 2)
            self._landing = max(self.model().rowCount() if row < 0 else row, self.locked)
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, landing = self._pressed, self._landing
        self._pressed = self._landing = None
        self.viewport().unsetCursor()
        self.viewport().update()
        if landing is not None:
            self.dropped.emit(landing)
        elif pressed is not None and (row := self.rowAt(pressed.y())) >= 0:
            self.selectRow(row)
            self.chosen.emit(self.results.rows[row])
        else:
            super().mouseReleaseEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        for row, colour in ((self.locked or None, theme.colours().muted), (self._landing, theme.colours().accent)):
            if row is not None:
                y = self.rowViewportPosition(row - 1) + self.rowHeight(row - 1) if row else 1
                with QPainter(self.viewport()) as painter:
                    painter.setPen(QPen(QColor(colour), 2))
                    painter.drawLine(0, y, self.viewport().width(), y)


class SequenceEditor(View):
    """Each row is a position in the sequence."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self._filled_from: Run | None = None
        self.table = _DragTable()
        self.table.dropped.connect(self._move_to)
        self.table.chosen.connect(self._tell_cursor)
        self.buttons = ButtonRow(self.table)
        self.buttons.add("Earlier", lambda: self._move_by(-1), "Alt+Up", "Pump the selected orders earlier")
        self.buttons.add("Later", lambda: self._move_by(1), "Alt+Down", "Pump the selected orders later")
        self.buttons.add("Lock to here", self._lock, "Ctrl+L", "Schedule will move only the orders after this one")
        self._unlock = self.buttons.add("Unlock", lambda: self._set_locked(0), "Ctrl+Shift+L")
        self.body.addWidget(self.buttons)
        self.body.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self.body.addWidget(label("Drag an order, or press Alt+Up or Alt+Down. It is scored at once.", "muted", True))
        cursor.selected.connect(self._follow_cursor)

    def refresh(self) -> None:
        run = self._filled_from = self.document.run
        self.show_hint("" if run and run.pumping else "Nothing is left to pump." if run else self.document.why_no_run())
        if run is not None:
            self.table.locked = run.plan.locked
            self._unlock.setEnabled(bool(run.plan.locked))
            self.table.show_rows(self._columns(run), range(len(run.pumping)))
            self._follow_cursor()

    def _columns(self, run: Run) -> list[Column[int]]:
        orders = [run.project.orders[order] for order in run.sequence]
        deliveries = [run.score.deliveries[order] for order in run.sequence]
        starts, show = run.timeline.starts(run.timeline.pumping.at[: len(run.pumping)]), run.display
        sources = len({order.source for order in orders})
        return [
            Column("No.", lambda i: f"{i + 1} locked" if i < run.plan.locked else str(i + 1)),
            Column("Order", lambda i: orders[i].id),
            Column("Product", lambda i: orders[i].product, swatch=lambda i: self.document.colour(orders[i].product)),
            Column("To", lambda i: orders[i].destination),
            Column(
                "Delivery",
                lambda i: verdict_on(deliveries[i], show),
                tone=lambda i: "bad" if deliveries[i].late else "caution" if deliveries[i].early else "muted",
            ),
            Column(with_unit("Pump", show.volume_unit), lambda i: number(from_ticks(run.pumping[i][1])), right=True),
            Column("Pumped from", lambda i: show.time(starts[i])),
            *[Column[int]("Source", lambda i: orders[i].source)] * (sources > 1),
        ]

    def _move_by(self, direction: int) -> None:
        if rows := self.table.selected_rows():
            self._move_to(rows[0] - 1 if direction < 0 else rows[-1] + 2)

    @Slot(int)
    def _move_to(self, before: int) -> None:
        run, rows = self.document.run, self.table.selected_rows()
        if run is None or not rows:
            return
        if rows[0] < run.plan.locked:
            self.document.announced.emit("A locked order cannot move. Unlock it first.")
            return
        ids = [run.plan.sequence[row] for row in rows]
        sequence = moved(run.plan, ids, before)
        if sequence != run.plan.sequence:
            self.document.replace(f"move {listing(ids, 3)}", resequenced(run.planned_project, sequence))
            first, model = sequence.index(ids[0]), self.table.model()
            self.table.selectRow(first)
            block = QItemSelection(model.index(first, 0), model.index(first + len(ids) - 1, model.columnCount() - 1))
            self.table.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _lock(self) -> None:
        if rows := self.table.selected_rows():
            self._set_locked(rows[-1] + 1)
        else:
            self.document.announced.emit("Select the last order to lock first.")

    def _set_locked(self, count: int) -> None:
        if run := self.document.run:
            self.document.set_plan("lock orders" if count else "unlock orders", replace(run.plan, locked=count))

    @Slot(object)
    def _tell_cursor(self, position: int) -> None:
        if run := self.document.run:
            self._cursor.select(run.plan.sequence[position])

    @Slot()
    def _follow_cursor(self) -> None:
        if run := self._filled_from:
            self.table.select_first(lambda position: run.plan.sequence[position] == self._cursor.order)
