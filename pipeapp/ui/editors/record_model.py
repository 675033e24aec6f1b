"""The table model behind every editor of records."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor
from typing_extensions import override

from pipeapp.core.model.faults import Fault
from pipeapp.core.model.written.numbers import number_readings
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.editors.entering import Cell, Refusal
from pipeapp.ui.editors.fields import Field, flag_text
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.tables import TOP, Index, Role, alignment, swatch
from pipeapp.ui.widgets.text import tooltip

# For each marked cell: whether it has an error and not just a warning, and what is wrong.
Marks = dict[Cell, tuple[bool, list[Fault]]]

# Looked up once: `data` is called thousands of times for a redraw, and Qt's enums are slow to reach.
_SHOWN, _EDITED, _TIP = Role.DisplayRole, Role.EditRole, Role.ToolTipRole
_ALIGNMENT, _INK, _GROUND = Role.TextAlignmentRole, Role.ForegroundRole, Role.BackgroundRole
_SWATCH, _TICK, _FONT = Role.DecorationRole, Role.CheckStateRole, Role.FontRole
_RIGHT, _LEFT = alignment(right=True), alignment(right=False)


class RecordModel(QAbstractTableModel):
    """Row i shows record `records[i]`. Sorting and filtering change that, and never the project."""

    typed = Signal(int, object, str)  # record, field, text

    def __init__(self, colour: Callable[[str], QColor]) -> None:
        super().__init__()
        self.colour = colour
        self.fields: Sequence[Field] = ()
        self.records: list[int] = []
        self.refused: dict[Cell, Refusal] = {}
        self._marks: Marks = {}
        self._count = 0
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show(self, fields: Sequence[Field], count: int, shown: Sequence[int], marks: Marks) -> bool:
        """Shows some of `count` records, and tells whether the table's shape changed.

        If it did not, the rows stay in their places, so that a cell does not move while it is being edited.
        """
        same_columns = [field.title for field in fields] == [field.title for field in self.fields]
        reshaped = not same_columns or sorted(self.records) != list(shown)
        if reshaped:
            self.beginResetModel()
        self.fields, self._marks = fields, marks
        if reshaped:
            # New records go to the end, where the user looks for them.
            old = [record for record in shown if record < self._count]
            self.records = [*self._sorted(old), *shown[len(old) :]]
            self.endResetModel()
        elif shown:
            self.dataChanged.emit(self.index(0, 0), self.index(len(shown) - 1, len(fields) - 1))
        self._count = count
        return reshaped

    @override
    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorting = (column, order)
        self.records = self._sorted(self.records)
        self.endResetModel()

    @override
    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.records)

    @override
    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.fields)

    @override
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _SHOWN) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.fields):
            return None
        field = self.fields[section]
        if role == _ALIGNMENT:
            return _aligned(field)
        if role == _TIP:
            return tooltip(field.tip)
        return field.title if role == _SHOWN else None

    @override
    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if not index.isValid():
            return flags
        field = self.fields[index.column()]
        if field.write is None or field.text(self.records[index.row()]) is None:
            return flags
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if field.kind == "flag" else Qt.ItemFlag.ItemIsEditable)

    def text(self, row: int, column: int) -> str:
        """Gives what a cell shows."""
        field, record = self.fields[column], self.records[row]
        if refusal := self.refused.get((record, field.key)):
            return refusal.text
        if field.kind == "flag":
            return ""
        return field.text(record) or (field.placeholder(record) if field.placeholder else "")

    @override
    def data(self, index: Index, role: int = _SHOWN) -> Any:
        if role == _FONT:
            return None
        if role == _SHOWN:
            return self.text(index.row(), index.column())
        field, record = self.fields[index.column()], self.records[index.row()]
        refusal = self.refused.get((record, field.key))
        if role == _EDITED:
            return refusal.text if refusal else field.text(record) or ""
        if role == _ALIGNMENT:
            return _aligned(field)
        if role == _SWATCH and not refusal:
            return self._swatch(field, record)
        if role == _TICK and field.kind == "flag" and (text := field.text(record)) is not None:
            return Qt.CheckState.Checked if text else Qt.CheckState.Unchecked
        mark = (True, [refusal.fault]) if refusal else self._marks.get((record, field.key))
        if mark and role in (_TIP, _INK, _GROUND):
            colour = theme.colours().bad if mark[0] else theme.colours().caution
            if role == _TIP:
                return tooltip(*map(str, mark[1]))
            return QColor(colour) if role == _INK else blend(colour, theme.colours().base, 0.18)
        return _ink(field, record) if role == _INK else None

    def outline(self, index: Index) -> QColor | None:
        """Gives the colour of a marked cell's outline."""
        cell = (self.records[index.row()], self.fields[index.column()].key)
        return self.data(index, _INK) if cell in self._marks or cell in self.refused else None

    @override
    def setData(self, index: Index, value: Any, role: int = _EDITED) -> bool:
        field, record = self.fields[index.column()], self.records[index.row()]
        self.typed.emit(record, field, flag_text(not field.text(record)) if role == _TICK else str(value).strip())
        return True

    def _swatch(self, field: Field, record: int) -> Any:
        if field.swatch:
            return swatch(field.swatch(record))
        if field.kind == "product" and (product := field.text(record)):
            return swatch(self.colour(product).name())
        return None

    def _sorted(self, records: Sequence[int]) -> list[int]:
        column, order = self._sorting
        if not 0 <= column < len(self.fields):
            return sorted(records)
        field = self.fields[column]
        return sorted(
            sorted(records), key=lambda record: _sort_key(field, record), reverse=order != order.AscendingOrder
        )


def _aligned(field: Field) -> Qt.AlignmentFlag:
    return _RIGHT if field.kind in ("number", "time") else _LEFT


def _ink(field: Field, record: int) -> QColor | None:
    tone = field.tone(record) if field.tone else ""
    if not tone and (field.write is None or (field.placeholder and not field.text(record))):
        tone = "muted"
    return QColor(getattr(theme.colours(), tone)) if tone else None


def _sort_key(field: Field, record: int) -> tuple[int, float, list[str]]:
    """Sorts numbers by value, then text with B2 before B10, then blanks."""
    text = field.text(record) or ""
    if "point" in (readings := number_readings(text)):
        return 0, readings["point"], []
    words = [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", text.casefold())]
    return 1 if text else 2, 0, words
