"""An editor for a list of records: a sheet with errors marked in its cells, under a row of buttons."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QAction

from pipeapp.core.model.project import Project
from pipeapp.core.planning.edits import Record
from pipeapp.ui.editors.record_sheet import RecordSheet, cell_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.button_row import ButtonRow

__all__ = ["RecordEditor", "cell_in", "copies"]


class RecordEditor(RecordSheet):
    """A subclass gives `fields`, `count` and `cell_of`, and adds its buttons with `command`."""

    def __init__(self, document: Document, sortable: bool = True) -> None:
        super().__init__(document, sortable)
        self._needing_rows: list[QAction] = []
        table = self.table
        for text, run in (
            ("Copy\tCtrl+C", table.copy),
            ("Paste\tCtrl+V", table.paste),
            ("Fill down\tCtrl+D", table.fill_down),
            ("Clear cells\tDel", table.clear_cells),
        ):
            table.addAction(text).triggered.connect(lambda _=False, run=run: run())
        table.addAction("").setSeparator(True)
        self.buttons = ButtonRow(table)
        self.body.insertWidget(0, self.buttons)
        table.selectionModel().selectionChanged.connect(self._enable_commands)
        self.model.modelReset.connect(self._enable_commands, Qt.ConnectionType.QueuedConnection)

    def command(
        self, text: str, run: Callable[[], object], keys: str = "", tip: str = "", rows: bool = True
    ) -> QAction:
        """Adds a button. `rows` says whether it needs a selection."""
        action = self.buttons.add(text, (lambda: self.selected() and run()) if rows else run, keys, tip)
        if rows:
            self._needing_rows.append(action)
            action.setEnabled(False)
        return action

    def standard_commands(
        self,
        add: Callable[[Project], Project],
        duplicate: Callable[[Project, list[int]], Project] | None,
        delete: Callable[[Project, list[int]], Project],
    ) -> None:
        """Adds the buttons Add, Duplicate and Delete. With them, a paste may also run beyond the last row."""
        self.add_record = add
        self.command("Add", lambda: self._append(f"add {self.noun}", add), "Ins", rows=False)
        if duplicate is not None:
            text = f"duplicate {self.noun}"
            self.command(
                "Duplicate", lambda: self._append(text, lambda p: duplicate(p, self.selected())), "Ctrl+Shift+D"
            )
        self.delete_command(delete)

    def delete_command(self, delete: Callable[[Project, list[int]], Project]) -> None:
        """Adds the button that deletes whole rows."""
        self.command("Delete", lambda: self.delete(delete), "Ctrl+Del", "Delete the selected rows")

    def swap_commands(self, swap: Callable[[Project, int, int], Project]) -> None:
        """Adds the buttons Up and Down."""

        def move(by: int) -> None:
            row = self.selected()[0]
            has_room = 0 <= row + by < self.model.rowCount()
            if has_room and self.change(f"move {self.noun}", lambda project: swap(project, row, row + by)):
                self.select(row + by)

        self.command("Up", lambda: move(-1), "Alt+Up", "Move upstream")
        self.command("Down", lambda: move(1), "Alt+Down", "Move downstream")

    def import_command(self, tip: str) -> None:
        """Adds the button that imports this editor's kind of table."""
        self.command("Import…", lambda: self.import_wanted.emit(self.table_kind, ""), tip=tip, rows=False)

    def delete(self, delete: Callable[[Project, list[int]], Project]) -> None:
        """Deletes the selected records, and selects the row that takes their place."""
        row, records = self.table.selected_rows()[0], self.selected()
        if self.change(f"delete {self.noun}", lambda project: delete(project, records)) and self.model.records:
            self.select(self.model.records[min(row, len(self.model.records) - 1)])

    def _append(self, text: str, edit: Callable[[Project], Project]) -> None:
        if self.change(text, edit):
            self.select(self.count(self.document.project) - 1, self.model.fields[0].key)
            self.table.setFocus()

    @Slot()
    def _enable_commands(self) -> None:
        for action in self._needing_rows:
            action.setEnabled(self.table.selectionModel().hasSelection())


def copies(records: Sequence[Record], indices: Sequence[int]) -> tuple[Record, ...]:
    """Gives the records, followed by a copy of some of them."""
    return (*records, *(records[index] for index in indices))
