"""The Update dialog's table of meters and gauges, planned against actual. Readings are typed or pasted."""

import csv
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal, Slot
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QHeaderView

from pipeapp.core.model.display import count, number, rounded
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.planning.advance import Advance
from pipeapp.core.planning.readings import (
    Instrument,
    has_digit,
    instruments,
    named_readings,
    planned_reading,
    reading_in,
)
from pipeapp.core.planning.typed import with_one_mark
from pipeapp.core.scoring.run import Run
from pipeapp.ui.editors.fields import with_unit
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.clipboard import copied_cells
from pipeapp.ui.widgets.sheet import CellText, Sheet
from pipeapp.ui.widgets.tables import TOP, Index, Role, alignment
from pipeapp.ui.widgets.text import tooltip
from pipeapp.ui.widgets.typed import typed_number

_NAME, _PLANNED, _ACTUAL, _DIFFERENCE = range(4)


class _Readings(QAbstractTableModel):
    """A row for each instrument. A reading that is not typed shows, in grey, what follows from the others."""

    typed = Signal()

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.instruments = instruments(run)
        self.texts = [""] * len(self.instruments)
        self.refused: set[int] = set()
        self.figures: list[tuple[float, float | None]] = []
        self._titles = (with_unit("Reading", run.project.volume_unit), "Planned", "Actual", "Difference")

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.instruments)

    def columnCount(self, parent: Index = TOP) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Role.TextAlignmentRole:
            return alignment(section != _NAME)
        return self._titles[section] if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == _ACTUAL else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == Role.EditRole and column == _ACTUAL:
            return self.texts[row]
        if role in (Role.DisplayRole, Role.EditRole):
            return self._text(row, column)
        if role == Role.TextAlignmentRole:
            return alignment(column != _NAME)
        if column != _ACTUAL:
            return tooltip(self._text(row, column)) if role == Role.ToolTipRole else None
        if role == Role.ForegroundRole:
            colours = theme.colours()
            return QColor(colours.bad if row in self.refused else colours.text if self.texts[row] else colours.muted)
        if role == Role.FontRole:
            font = QFont()
            font.setBold(bool(self.texts[row]))
            font.setItalic(not self.texts[row])
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.texts[index.row()] = str(value).strip()
        self.typed.emit()
        return True

    def _text(self, row: int, column: int) -> str:
        if column == _NAME:
            return self.instruments[row].name
        if column == _ACTUAL and self.texts[row]:
            return self.texts[row]
        if not self.figures:
            return ""
        planned, actual = self.figures[row]
        if column == _PLANNED:
            return number(rounded(planned))
        if actual is None:
            return ""
        if column == _ACTUAL:
            return number(rounded(actual))
        difference = rounded(actual - planned)
        # Rolling forward rounds in the last decimal.
        return f"{'+' if difference > 0 else '−'}{number(abs(difference))}" if abs(difference) > 0.01 else ""


class ReadingsTable(Sheet):
    """Only the column Actual can be changed."""

    changed = Signal()
    paste_refused = Signal(object)

    def __init__(self, run: Run) -> None:
        model = _Readings(run)
        super().__init__("Meters and gauges", model)
        self._run, self._model = run, model
        model.typed.connect(self.changed)
        self.entered.connect(self._enter)
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("−00,000,000") + 10)
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.setCurrentIndex(model.index(0, _ACTUAL))

    def readings(self) -> dict[Instrument, float]:
        """Gives the readings that have been entered. Raises InputError for any that is no number, and marks it."""
        found: dict[Instrument, float] = {}
        faults: list[Fault] = []
        self._model.refused.clear()
        for row, (instrument, text) in enumerate(zip(self._model.instruments, self._model.texts, strict=True)):
            try:
                if text:
                    found[instrument] = typed_number(text, instrument.name, self._run.project.volume_unit)
            except InputError as error:
                self._model.refused.add(row)
                faults += error.faults
        if faults:
            raise InputError(*faults)
        return found

    def has_readings(self) -> bool:
        """Tells whether anything has been typed or pasted."""
        return any(self._model.texts)

    def show_figures(self, time: float | None, result: Advance | None, faults: tuple[Fault, ...] = ()) -> None:
        """Shows what is planned for a time and what an update makes of it, or marks the readings that it refused."""
        model, paths = self._model, {fault.path for fault in faults}
        model.refused |= {row for row, instrument in enumerate(model.instruments) if instrument.path in paths}
        model.figures = []
        for instrument in model.instruments if time is not None else ():
            actual = None if result is None else reading_in(result, instrument)
            model.figures.append((planned_reading(self._run, instrument, time or 0), actual))
        self.viewport().update()

    def paste(self) -> None:
        """Pastes one column of readings downwards. Rows that have names go to the tanks or meters that they name."""
        rows = copied_cells()
        lines = ["".join(row) for row in rows]
        if all(len(row) == 1 for row in rows):
            names_and_figures = [line for line in lines if line[:1].isalpha() and has_digit(line)]
            mark = next((mark for mark in ";," if any(mark in line for line in names_and_figures)), None)
            if mark is None:
                self._paste_column(lines)
                return
            # These are the lines of a CSV file.
            rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=mark)]
        try:
            named = named_readings(self._model.instruments, rows)
        except InputError as error:
            self.paste_refused.emit(error)
            return
        self._enter("paste", [(self._model.instruments.index(each), _ACTUAL, text) for each, text in named.items()])

    def _paste_column(self, texts: list[str]) -> None:
        if len(texts) > 1 and texts[0] and not has_digit(texts[0].replace("m3", "")):
            # A heading would put every reading one tank too low.
            texts = texts[1:]
        top = min(self.selected_rows(), default=0)
        self._enter("paste", [(top + row, _ACTUAL, text) for row, text in enumerate(texts)])

    @Slot(str, list)
    def _enter(self, _: str, cells: list[CellText]) -> None:
        if extra := len({row for row, _column, text in cells if text and row >= len(self._model.texts)}):
            what = f"they go {count(extra, 'row')} past the end of the table"
            fault = Fault("The pasted readings", what, "Click the row of the first reading, and paste again")
            self.paste_refused.emit(InputError(fault))
            return
        only_column = len({column for _row, column, _text in cells}) == 1
        texts = with_one_mark([text for _row, _column, text in cells])
        for (row, column, _text), text in zip(cells, texts, strict=True):
            if row < len(self._model.texts) and (only_column or column == _ACTUAL):
                self._model.texts[row] = text
        self.changed.emit()
