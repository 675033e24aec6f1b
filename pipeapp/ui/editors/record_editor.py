"""An editor for a list of records: a table with faults marked in its cells, under a row of buttons."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QItemSelectionModel, Qt, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView

from pipeapp.core.model.faults import InputError, Path
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation.sizes import size_faults, sizes_of
from pipeapp.core.planning.edits import Record
from pipeapp.ui.editors.cells import CellDelegate
from pipeapp.ui.editors.fields import Field
from pipeapp.ui.editors.record_model import Marks, RecordModel
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.button_row import ButtonRow
from pipeapp.ui.widgets.tables import Table
from pipeapp.ui.widgets.text import label

_UNLIMITED = 2**24 - 1


class RecordEditor(View):
    """A subclass gives `fields`, `count` and `cell_of`, and adds its buttons with `command`."""

    noun = ""
    empty_note = ""
    shows_plan = False

    def __init__(self, document: Document, sortable: bool = True) -> None:
        super().__init__(document)
        self.all_fields = False
        self._shown: object = None
        self.model = RecordModel(document.colour)
        self.model.typed.connect(self._write)
        self.table = Table(self.noun.capitalize() + "s")
        self.table.setModel(self.model)
        self.cells = CellDelegate(self.model, self.table)
        self.table.setItemDelegate(self.cells)
        triggers = QAbstractItemView.EditTrigger
        self.table.setEditTriggers(
            triggers.DoubleClicked | triggers.SelectedClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        self.table.set_sortable(sortable)
        self.table.setShowGrid(True)
        self.buttons = ButtonRow(self.table)
        self.note = label(tone="muted", wrap=True)
        self.refusal = label(tone="bad", wrap=True)
        self.refusal.hide()
        self.body.addWidget(self.buttons)
        self.body.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self.body.addWidget(self.refusal)
        self.body.addWidget(self.note)
        self._needing_rows: list[QAction] = []
        self.table.selectionModel().selectionChanged.connect(self._enable_commands)
        document.opened.connect(self._start_afresh)

    def fields(self, project: Project) -> list[Field]:
        raise NotImplementedError

    def count(self, project: Project) -> int:
        raise NotImplementedError

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        """The record and key that a fault's path leads to, if it is in this table."""
        raise NotImplementedError

    def note_text(self, project: Project) -> str:
        return "" if self.count(project) else self.empty_note

    def command(self, text: str, run: Callable[[], object], keys: str = "", tip: str = "", rows: bool = True) -> None:
        """`rows` says whether it needs a selection."""
        action = self.buttons.add(text, run, keys, tip)
        if rows:
            self._needing_rows.append(action)

    def standard_commands(
        self,
        add: Callable[[Project], Project],
        duplicate: Callable[[Project, list[int]], Project] | None,
        delete: Callable[[Project, list[int]], Project],
    ) -> None:
        self.command("Add", lambda: self._append(f"add {self.noun}", add), "Ins", rows=False)
        if duplicate is not None:
            text = f"duplicate {self.noun}"
            self.command("Duplicate", lambda: self._append(text, lambda p: duplicate(p, self.selected())), "Ctrl+D")
        self.command("Delete", lambda: self.delete(delete), "Del")

    def swap_commands(self, swap: Callable[[Project, int, int], Project]) -> None:
        def move(by: int) -> None:
            row = self.selected()[0]
            if 0 <= row + by < self.model.rowCount() and self.change(
                f"move {self.noun}", lambda p: swap(p, row, row + by)
            ):
                self.select(row + by)

        self.command("Up", lambda: move(-1), "Alt+Up", "Move upstream")
        self.command("Down", lambda: move(1), "Alt+Down", "Move downstream")

    def selected(self) -> list[int]:
        return [self.model.records[row] for row in self.table.selected_rows()]

    def select(self, record: int, key: str | None = None) -> None:
        if self.stale:
            self.refresh()
        if record in self.model.records:
            keys = [field.key for field in self.model.fields]
            column = keys.index(key) if key in keys else max(self.table.currentIndex().column(), 0)
            index = self.model.index(self.model.records.index(record), column)
            self.table.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self.table.scrollTo(index)

    def reveal(self, path: Path) -> bool:
        if (cell := self.cell_of(path)) is not None:
            self.select(*cell)
            self.table.setFocus()
        return cell is not None

    def change(self, text: str, edit: Callable[[Project], Project]) -> bool:
        try:
            project = edit(self.document.project)
            # Unlike other faults, these would keep a saved project from opening.
            if faults := size_faults(sizes_of(project)):
                raise InputError(*faults)
        except InputError as error:
            self.refusal.setText(f"{error} Nothing was changed.")
            self.refusal.show()
            return False
        self.refusal.hide()
        self.document.edit(text, project)
        return True

    def refresh(self) -> None:
        project = self.document.project
        shown = (project if self.shows_plan else replace(project, plan=None), self.all_fields, self.document.faults)
        if shown == self._shown:
            return
        self._shown = shown
        self.refusal.hide()
        marks: Marks = {}
        for grave, faults in ((True, self.document.faults), (False, self.document.cautions)):
            for fault in faults:
                if (cell := self.cell_of(fault.path)) is not None:
                    marks.setdefault(cell, (grave, []))[1].append(fault)
        self.cells.calendar = self.document.display.calendar
        scrolled = self.table.verticalScrollBar().value()
        if self.model.show(self.fields(project), self.count(project), marks):
            self.table.verticalScrollBar().setValue(scrolled)
        self.table.fit_columns()
        self.note.setText(self.note_text(project))
        # With no rows, the note says what to do next, so it takes the table's place.
        empty = not self.model.records
        self.table.setMaximumHeight(self.table.horizontalHeader().sizeHint().height() if empty else _UNLIMITED)
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter if empty else Qt.AlignmentFlag.AlignLeft)
        self.body.setStretchFactor(self.note, int(empty))
        self.note.setVisible(bool(self.note.text()))
        self._enable_commands()

    def _append(self, text: str, edit: Callable[[Project], Project]) -> None:
        if self.change(text, edit):
            self.select(self.count(self.document.project) - 1, self.model.fields[0].key)
            self.table.setFocus()

    def delete(self, delete: Callable[[Project, list[int]], Project]) -> None:
        row, header = self.table.selected_rows()[0], self.table.horizontalHeader()
        if self.change(f"delete {self.noun}", lambda project: delete(project, self.selected())) and self.model.records:
            self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
            self.select(self.model.records[min(row, len(self.model.records) - 1)])

    @Slot(int, object, str)
    def _write(self, record: int, field: Field, text: str) -> None:
        if (write := field.write) is not None:
            self.change(f"change {field.title.lower()}", lambda project: write(project, record, text))

    @Slot()
    def _enable_commands(self) -> None:
        for action in self._needing_rows:
            action.setEnabled(self.table.selectionModel().hasSelection())

    @Slot()
    def _start_afresh(self) -> None:
        self.table.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.table.scrollToTop()
        self._enable_commands()


def cell_in(path: Path, *list_path: str) -> tuple[int, str] | None:
    """(record, key) where a fault's path leads into the list at `list_path`."""
    rest = path[len(list_path) :]
    if path[: len(list_path)] == list_path and len(rest) >= 2 and isinstance(rest[0], int):
        return rest[0], str(rest[1])
    return None


def copies(records: Sequence[Record], indices: Sequence[int]) -> tuple[Record, ...]:
    return (*records, *(records[index] for index in indices))
