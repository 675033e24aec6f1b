"""The table model behind every editor of records."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.editors.fields import Field
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.tables import TOP, Index, Role, alignment, swatch
from pipeapp.ui.widgets.text import tooltip
from pipeapp.ui.widgets.typed import typed_number

# (record, key): whether it is a fault and not just a caution, and its words.
Marks = dict[tuple[int, str], tuple[bool, list[Fault]]]


class RecordModel(QAbstractTableModel):
    """Row i shows record `records[i]`. Sorting changes that and never the project."""

    typed = Signal(int, object, str)  # record, field, text

    def __init__(self, colour: Callable[[str], QColor]) -> None:
        super().__init__()
        self._colour = colour
        self.fields: Sequence[Field] = ()
        self.records: list[int] = []
        self._marks: Marks = {}

    def show(self, fields: Sequence[Field], count: int, marks: Marks) -> bool:
        """Gives whether the table's shape changed. If not, the rows stay put, so a cell never runs from its editor."""
        reshaped = count != len(self.records) or [f.title for f in fields] != [f.title for f in self.fields]
        if reshaped:
            self.beginResetModel()
        self.fields, self._marks = fields, marks
        if reshaped:
            grown = count >= len(self.records)
            self.records = [*self.records, *range(len(self.records), count)] if grown else list(range(count))
            self.endResetModel()
        elif count:
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(fields) - 1))
        return reshaped

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.records.sort()
        if 0 <= column < len(self.fields):
            field = self.fields[column]
            self.records.sort(key=lambda record: _sort_key(field, record), reverse=order != order.AscendingOrder)
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.fields):
            return None
        field = self.fields[section]
        answers = {
            Role.DisplayRole: field.title,
            Role.ToolTipRole: tooltip(field.tip),
            Role.TextAlignmentRole: alignment(field.kind in ("number", "time")),
        }
        return answers.get(Role(role))

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if not index.isValid():
            return flags
        field = self.fields[index.column()]
        if field.write is None or field.text(self.records[index.row()]) is None:
            return flags
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if field.kind == "flag" else Qt.ItemFlag.ItemIsEditable)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _FONT:
            return None
        field, record = self.fields[index.column()], self.records[index.row()]
        if role in _TEXT:
            return "" if field.kind == "flag" else field.text(record) or ""
        if role == _ALIGNMENT:
            return alignment(field.kind in ("number", "time"))
        if role == _SWATCH and field.kind == "product" and (product := field.text(record)):
            return swatch(self._colour(product).name())
        if role == _TICK and field.kind == "flag":
            return Qt.CheckState.Checked if field.text(record) else Qt.CheckState.Unchecked
        if role in _MARKING and (mark := self._marks.get((record, field.key))):
            colour = theme.colours().bad if mark[0] else theme.colours().caution
            if role == Role.ToolTipRole:
                return tooltip(*map(str, mark[1]))
            return QColor(colour) if role == Role.ForegroundRole else blend(colour, theme.colours().base, 0.18)
        if role == _INK and field.write is None:
            return QColor(theme.colours().muted)
        return None

    def outline(self, index: Index) -> QColor | None:
        marked = (self.records[index.row()], self.fields[index.column()].key) in self._marks
        return self.data(index, _INK) if marked else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        field, record = self.fields[index.column()], self.records[index.row()]
        text = ("" if field.text(record) else "yes") if role == _TICK else str(value).strip()
        # A cell may show less than is stored, so leaving it as it was must change nothing.
        if text != field.text(record):
            self.typed.emit(record, field, text)
        return True


# Looked up once: `data` is called thousands of times for a redraw, and Qt's enums are slow to reach.
_TEXT = {Role.DisplayRole, Role.EditRole}
_MARKING = {Role.ToolTipRole, Role.ForegroundRole, Role.BackgroundRole}
_FONT, _ALIGNMENT, _INK = Role.FontRole, Role.TextAlignmentRole, Role.ForegroundRole
_SWATCH, _TICK = Role.DecorationRole, Role.CheckStateRole


def _sort_key(field: Field, record: int) -> tuple[int, float, list[str]]:
    """Numbers by value, then text with B2 before B10, then blanks."""
    text = field.text(record) or ""
    with suppress(InputError):
        return 0, typed_number(text, ""), []
    return (
        1 if text else 2,
        0,
        [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", text.casefold())],
    )
