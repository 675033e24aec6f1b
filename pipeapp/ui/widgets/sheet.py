"""A table with a spreadsheet's habits: paste, fill down, Delete, Enter moving down and a frozen first column."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QApplication, QStyledItemDelegate, QWidget
from typing_extensions import override

from pipeapp.ui.widgets import clipboard
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.tables import Index, Role, Table

# Row, column and text. In a paste, the row may lie beyond the table's last.
CellText = tuple[int, int, str]

_Hint = QAbstractItemDelegate.EndEditHint
_Move = QAbstractItemView.CursorAction
_NO_MODIFIER = Qt.KeyboardModifier.NoModifier
_STEPS = {
    _Hint.SubmitModelCache: _Move.MoveDown,
    _Hint.EditNextItem: _Move.MoveNext,
    _Hint.EditPreviousItem: _Move.MovePrevious,
}


class Sheet(Table):
    """It changes nothing itself. It says which cells should get which texts.

    Attributes:
        frozen: The copy of the first column.
        taking_focus: Whether Qt, and not the user, is choosing the current cell.
    """

    taking_focus = False

    entered = Signal(str, list)  # the name of the edit, and its CellTexts
    table_pasted = Signal(str)  # text that has headings, and so is to be imported
    escaped = Signal()

    def __init__(self, name: str, model: QAbstractItemModel) -> None:
        # Made first, because Qt asks for the geometries while the table is being set up.
        self.frozen = having(Table(f"{name}, first column"), objectName="frozen", focusPolicy=Qt.FocusPolicy.NoFocus)
        super().__init__(name)
        self.setModel(model)
        self.setShowGrid(True)
        self.setTabKeyNavigation(True)
        self.setEditTriggers(
            self.EditTrigger.DoubleClicked | self.EditTrigger.EditKeyPressed | self.EditTrigger.AnyKeyPressed
        )
        self._freeze_first_column(model)

    def set_cells(self, delegate: QStyledItemDelegate, painter: QStyledItemDelegate) -> None:
        """Sets the delegate that edits and paints the cells, and a second one that paints the frozen column."""
        self.setItemDelegate(delegate)
        self.frozen.setItemDelegate(painter)

    def paste(self) -> None:
        """Pastes at the selection's first cell. What is copied repeats to fill a larger selection that it fits."""
        rows, selected = clipboard.copied_cells(), self.selected_cells()
        if not clipboard.copied_here() and clipboard.has_headings(rows):
            self.table_pasted.emit(QApplication.clipboard().text())
            return
        if not rows:
            return
        top = min((row for row, _ in selected), default=self.model().rowCount())
        left = min((column for _, column in selected), default=0)
        height, width = len(rows), max(map(len, rows))
        places = {(top + row, left + column) for row in range(height) for column in range(width)}
        if len(selected) % len(places) == 0 and places <= set(selected):
            places = set(selected)
        padded = [[*row, *[""] * (width - len(row))] for row in rows]
        cells = [(row, column, padded[(row - top) % height][(column - left) % width]) for row, column in sorted(places)]
        self.entered.emit("paste", cells)

    def fill_down(self) -> None:
        """Copies the first selected cell of each column to the others. A single row takes from the row above."""
        selected, sources = self.selected_cells(), dict[int, int]()
        one_row = len(self.selected_rows()) == 1
        for row, column in selected:
            sources.setdefault(column, max(row - 1, 0) if one_row else row)
        texts = {column: self._copied(self.model().index(row, column)) for column, row in sources.items()}
        self.entered.emit("fill down", [(row, column, texts[column]) for row, column in selected])

    def clear_cells(self) -> None:
        """Empties the selected cells."""
        self.entered.emit("clear cells", [(row, column, "") for row, column in self.selected_cells()])

    @override
    def event(self, event: QEvent) -> bool:
        # The window has its own use for Ctrl+V, where no sheet has the focus.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._is_paste(event):
            event.accept()
            return True
        return super().event(event)

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab) and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            # It is for the tabs around the table.
            event.ignore()
        elif self.state() == self.State.EditingState:
            super().keyPressEvent(event)
        elif self._is_paste(event):
            self.paste()
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif key == Qt.Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.fill_down()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._step(_Move.MoveUp if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _Move.MoveDown)
        else:
            if key == Qt.Key.Key_Escape:
                self.escaped.emit()
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        """Moves on after Enter or Tab, without opening the next cell. An edit to several rows keeps them selected."""
        # After a question about the text, the window is not active yet, and Qt would pass the focus to a tab.
        had_focus = self.window().focusWidget() is editor
        super().closeEditor(editor, _Hint.NoHint)
        if had_focus:
            self.setFocus()
        if hint in _STEPS and len(self.selected_rows()) < 2:
            self._step(_STEPS[hint])

    def edit(self, index: Index, trigger: Table.EditTrigger, event: QEvent) -> bool:  # type: ignore[override]
        """Scrolls back when a cell of the first column is opened, since its editor would be under the frozen copy."""
        opened = super().edit(index, trigger, event)
        if index.column() == 0 and self.state() == self.State.EditingState:
            self.horizontalScrollBar().setValue(0)
        return opened

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Selects the current cell, since that is where the keys will act."""
        self.taking_focus = True
        super().focusInEvent(event)
        self.taking_focus = False
        if self.currentIndex().isValid() and not self.selectionModel().hasSelection():
            self.selectionModel().select(self.currentIndex(), self.selectionModel().SelectionFlag.Select)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Makes Tab go from cell to cell, and leave the table at its ends."""
        index, model = self.currentIndex(), self.model()
        end = (model.rowCount() - 1, model.columnCount() - 1) if forward else (0, 0)
        if not index.isValid() or (index.row(), index.column()) == end:
            return QWidget.focusNextPrevChild(self, forward)
        return super().focusNextPrevChild(forward)

    def scrollTo(self, index: Index, hint: Table.ScrollHint = Table.ScrollHint.EnsureVisible) -> None:
        """Scrolls to a cell, so that it is not hidden under the first column."""
        bar = self.horizontalScrollBar()
        before = bar.value()
        super().scrollTo(index, hint)
        if index.column() == 0:
            bar.setValue(before)
        elif index.isValid() and (hidden := self.columnWidth(0) - self.columnViewportPosition(index.column())) > 0:
            bar.setValue(bar.value() - hidden)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keeps the current row in sight when the table gets lower, as it does when a list of errors appears."""
        index = self.currentIndex()
        was_in_sight = index.isValid() and 0 <= self.rowViewportPosition(index.row()) < event.oldSize().height()
        super().resizeEvent(event)
        if was_in_sight and event.size().height() < event.oldSize().height():
            # Later, since scrolling in the middle of a click would select another cell.
            QTimer.singleShot(0, self, lambda: self.scrollTo(self.currentIndex().siblingAtColumn(0)))

    @override
    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._place_frozen()

    def _copied(self, index: Index) -> str:
        return str(index.data(Role.EditRole) or "")

    def _is_paste(self, event: QKeyEvent) -> bool:
        return event.matches(QKeySequence.StandardKey.Paste)

    def _step(self, move: _Move) -> None:
        if (index := self.moveCursor(move, _NO_MODIFIER)).isValid():
            self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)

    def _freeze_first_column(self, model: QAbstractItemModel) -> None:
        """A second view of the same cells lies over the first column, while that is scrolled out of sight."""
        frozen = self.frozen
        frozen.setParent(self)
        frozen.setModel(model)
        frozen.setSelectionModel(self.selectionModel())
        frozen.setShowGrid(True)
        frozen.setAutoScroll(False)
        frozen.setEditTriggers(self.EditTrigger.NoEditTriggers)
        frozen.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        frozen.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        frozen.hide()
        frozen.pressed.connect(lambda: self.setFocus())
        frozen.doubleClicked.connect(self._edit_frozen)
        frozen.verticalScrollBar().valueChanged.connect(self._follow_frozen)
        self.verticalScrollBar().valueChanged.connect(frozen.verticalScrollBar().setValue)
        self.horizontalScrollBar().valueChanged.connect(self._place_frozen)

    def _place_frozen(self) -> None:
        frozen, scrolled = self.frozen, self.horizontalScrollBar().value() > 0
        if frozen.parent() is not self:
            return
        if scrolled:
            heading = self.horizontalHeader().height()
            frozen.horizontalHeader().setFixedHeight(heading)
            frozen.setColumnWidth(0, self.columnWidth(0))
            frozen.setGeometry(0, 0, self.columnWidth(0) + 1, heading + self.viewport().height())
        frozen.setVisible(scrolled)
        frozen.verticalScrollBar().setValue(self.verticalScrollBar().value())

    def _follow_frozen(self, value: int) -> None:
        if self.frozen.isVisible() and self.frozen.underMouse():
            self.verticalScrollBar().setValue(value)

    def _edit_frozen(self, index: QModelIndex) -> None:
        self.edit(index, self.EditTrigger.AllEditTriggers, QEvent(QEvent.Type.None_))
