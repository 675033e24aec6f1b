"""The look that all tables share, and a sortable table for results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QKeySequence, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QTableView
from typing_extensions import override

from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.clipboard import copy_cells
from pipeapp.ui.widgets.text import Tone, tooltip

Row = TypeVar("Row")
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()

_WIDEST = 320
_SWATCH_WIDTH = 19
_PADDING = 16
_ROWS_MEASURED = 80


@cache
def alignment(right: bool) -> Qt.AlignmentFlag:
    """Gives a cell's alignment, to the right or to the left."""
    return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)


@cache
def swatch(colour: str) -> QIcon:
    """Gives a square of a colour. A plain colour would be tinted in a selected row, and look like another product's."""
    square, made = QPixmap(24, 24), QIcon()
    square.fill(QColor(colour))
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        made.addPixmap(square, mode)
    return made


class Table(QTableView):
    """Compact rows, columns that fit their contents, and Ctrl+C for a spreadsheet."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._last_width = 0
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setIconSize(QSize(12, 12))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setResizeContentsPrecision(20)

    def set_sortable(self, sortable: bool) -> None:
        """Rows start in their given order, and a third click on a heading brings that back."""
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(sortable)

    def fit_columns(self) -> None:
        """Makes each column as wide as its heading and its texts."""
        self.set_widths(self.fitting_widths())

    def fitting_widths(self) -> list[int]:
        """Gives the width that each column needs for its heading and its texts."""
        metrics, model = self.fontMetrics(), self.model()
        rows = model.rowCount()
        # A sample of rows, measured by their text: asking the delegate for each cell is ten times slower.
        sample = range(0, rows, max(1, rows // _ROWS_MEASURED))
        widths = []
        for column in range(model.columnCount()):
            title = str(model.headerData(column, Qt.Orientation.Horizontal) or "")
            texts = sorted({self._text(row, column) for row in sample}, key=len)[-5:]
            mark = _SWATCH_WIDTH if rows and model.data(model.index(0, column), Role.DecorationRole) else 0
            widest = max((metrics.horizontalAdvance(text) + mark for text in texts), default=0)
            widths.append(min(max(metrics.horizontalAdvance(title), widest) + _PADDING, _WIDEST))
        return widths

    def set_widths(self, widths: Sequence[int]) -> None:
        """Gives the columns their widths. A last column of text also takes the room that is left."""
        header = self.horizontalHeader()
        # Stretching a column of numbers would leave them far from their row.
        last = self.model().headerData(len(widths) - 1, Qt.Orientation.Horizontal, Role.TextAlignmentRole)
        stretches = last != alignment(right=True)
        # After any column is resized, Qt paints the whole table a second time.
        if stretches == header.stretchLastSection() and self._has_widths(widths):
            return
        self._last_width = widths[-1] if widths else 0
        header.setStretchLastSection(False)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        header.setStretchLastSection(stretches)

    def _has_widths(self, widths: Sequence[int]) -> bool:
        """Tells whether the columns need no change. A stretched one only has to stay wide enough in a narrow window."""
        header = self.horizontalHeader()
        present = [header.sectionSize(column) for column in range(header.count())]
        if widths and header.stretchLastSection():
            room = self.viewport().width() - sum(widths[:-1])
            return widths[-1] <= min(self._last_width, room) and present == [*widths[:-1], room]
        return present == list(widths)

    def _text(self, row: int, column: int) -> str:
        return str(self.model().data(self.model().index(row, column)) or "")

    def selected_rows(self) -> list[int]:
        """Lists the rows that have a selected cell."""
        spans = self.selectionModel().selection()
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})  # type: ignore[attr-defined]

    def selected_cells(self) -> list[tuple[int, int]]:
        """Lists (row, column) for each selected cell, in reading order."""
        return sorted((index.row(), index.column()) for index in self.selectedIndexes())

    def copy(self) -> None:
        """Puts the selected cells on the clipboard."""
        rows: dict[int, list[str]] = {}
        for row, column in self.selected_cells():
            rows.setdefault(row, []).append(self._copied(self.model().index(row, column)))
        if rows:
            copy_cells(rows.values())

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def _copied(self, index: Index) -> str:
        return str(index.data() or "")


@dataclass(frozen=True)
class Column(Generic[Row]):
    """A column of a `ResultTable`. `key` sorts it, where its text would not. `swatch` is a product's colour."""

    title: str
    text: Callable[[Row], str]
    key: Callable[[Row], Any] | None = None
    right: bool = False
    swatch: Callable[[Row], QColor | None] | None = None
    tone: Callable[[Row], Tone] | None = None
    tip: Callable[[Row], str] | None = None


class ResultModel(QAbstractTableModel):
    """Any rows, shown through `Column`s."""

    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column[Any]] = ()
        self.rows: list[Any] = []
        self._given: Sequence[Any] = ()
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show(self, columns: Sequence[Column[Row]], rows: Sequence[Row]) -> None:
        """Shows other rows, sorted as the last were."""
        self.beginResetModel()
        self.columns, self._given, self.rows = columns, rows, list(rows)
        column, order = self._sorting
        if 0 <= column < len(columns):
            self.rows.sort(key=columns[column].key or columns[column].text, reverse=order != order.AscendingOrder)
        self.endResetModel()

    @override
    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show(self.columns, self._given)

    @override
    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    @override
    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.columns)

    @override
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        if role == Role.TextAlignmentRole:
            return alignment(self.columns[section].right)
        return self.columns[section].title if role == Role.DisplayRole else None

    @override
    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ROLES:
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if role == Role.DisplayRole:
            return column.text(row)
        if role == Role.TextAlignmentRole:
            return alignment(column.right)
        if role == Role.DecorationRole:
            return swatch(colour.name()) if column.swatch and (colour := column.swatch(row)) else None
        if role == Role.ToolTipRole:
            return tooltip((column.tip or column.text)(row))
        tone = column.tone(row) if column.tone else ""
        return QColor(getattr(theme.colours(), tone)) if tone else None


_ROLES = {Role.DisplayRole, Role.TextAlignmentRole, Role.DecorationRole, Role.ToolTipRole, Role.ForegroundRole}


class ResultTable(Table):
    """Read-only rows. `chosen` gives the row that the user clicks or moves to."""

    chosen = Signal(object)

    def __init__(self, name: str, sortable: bool = True) -> None:
        super().__init__(name)
        self.results = ResultModel()
        self.setModel(self.results)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.set_sortable(sortable)
        self.clicked.connect(self._choose)

    def show_rows(self, columns: Sequence[Column[Row]], rows: Sequence[Row]) -> None:
        """Shows other rows, and keeps the scrolling."""
        scrolled = self.verticalScrollBar().value()
        self.results.show(columns, rows)
        self.fit_columns()
        self.verticalScrollBar().setValue(scrolled)

    def select_first(self, matches: Callable[[Any], bool]) -> None:
        """Selects a row without announcing it as chosen. A selected row that matches already stays."""
        rows = self.results.rows
        if any(matches(rows[row]) for row in self.selected_rows()):
            return
        found = next((index for index, row in enumerate(rows) if matches(row)), None)
        if found is None:
            self.clearSelection()
        else:
            self.selectRow(found)

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() != before or event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentIndex())

    def _text(self, row: int, column: int) -> str:
        return self.results.columns[column].text(self.results.rows[row])

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self.results.rows[index.row()])
