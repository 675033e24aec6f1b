"""Shows a list of records in a sheet, and turns what is typed or pasted there into edits of the project."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QObject, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent, QKeySequence
from typing_extensions import override

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, Path
from pipeapp.core.model.limits import MAX_ORDERS
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation.sizes import size_faults, sizes_of
from pipeapp.ui.editors.cells import CellDelegate
from pipeapp.ui.editors.entering import Cell, ProductNames, followed, write_cells
from pipeapp.ui.editors.fields import Field, is_textbook
from pipeapp.ui.editors.record_model import Marks, RecordModel
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.sheet import CellText, Sheet
from pipeapp.ui.widgets.text import label

_UNLIMITED = 2**24 - 1
_REPLACE_SELECTION = QItemSelectionModel.SelectionFlag.ClearAndSelect


class RecordSheet(View):
    """The part of every `RecordEditor` that has no buttons.

    Attributes:
        noun: What one record is called.
        empty_note: What the editor says while it has no records.
        shows_plan: Whether a change of plan can change its cells.
        table_kind: The kind of table that Import reads for it, if any.
    """

    noun = ""
    empty_note = ""
    shows_plan = False
    table_kind = ""

    import_wanted = Signal(str, str)  # the kind of table, and its text if it was pasted
    refusals_changed = Signal()

    def __init__(self, document: Document, sortable: bool = True) -> None:
        super().__init__(document)
        self.all_fields = False
        self.add_record: Callable[[Project], Project] | None = None
        self._shown: tuple[object, ...] | None = None
        self._just_edited: set[int] = set()
        self._just_refused: list[Cell] = []
        self._side_effect = ""
        self.model = RecordModel(document.colour)
        self.table = Sheet(self.noun.capitalize() + "s", self.model)
        self.cells = CellDelegate(self.model, self.table)
        self.table.set_cells(self.cells, CellDelegate(self.model, self.table))
        self.table.set_sortable(sortable)
        self.table.installEventFilter(self)
        self.note = label(tone="muted", wrap=True)
        self.refusal = label(tone="bad", wrap=True)
        self.refusal.hide()
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.refusal)
        self.body.addWidget(self.note)
        self.setFocusProxy(self.table)
        self.model.typed.connect(self._type)
        self.table.entered.connect(self._enter)
        self.table.escaped.connect(lambda: self.drop_refusals(self._selected_cells()))
        self.table.table_pasted.connect(lambda text: self.import_wanted.emit("", text))
        document.changed.connect(self._follow_change)
        document.opened.connect(self._start_afresh)
        document.finder.filtered.connect(self._filter_afresh)

    def fields(self, project: Project) -> list[Field]:
        """Gives the columns."""
        raise NotImplementedError

    def count(self, project: Project) -> int:
        """Gives the number of records."""
        raise NotImplementedError

    def cell_of(self, path: Path) -> Cell | None:
        """Gives the cell that an error's path leads to, if it is in this table."""
        raise NotImplementedError

    def note_text(self, project: Project) -> str:
        """Gives the sentence under the table."""
        return "" if self.count(project) else self.empty_note

    def passes_filter(self, project: Project, record: int) -> bool:
        """Tells whether a record matches the window's filter."""
        return True

    def tidied(self, project: Project) -> Project:
        """Gives the project as it should be once all the cells of one edit are written."""
        return project

    def wanted(self, project: Project, *fields: Field) -> list[Field]:
        """Gives those of a real line's fields that are to be shown. A textbook project shows only what it uses."""
        if self.all_fields or not is_textbook(project):
            return list(fields)
        return [field for field in fields if any(map(field.text, range(self.count(project))))]

    def selected(self) -> list[int]:
        """Lists the selected records."""
        return [self.model.records[row] for row in self.table.selected_rows()]

    def select(self, record: int, key: str | None = None, others: Collection[int] = ()) -> None:
        """Selects a record's cell, by default in the current column, and the same cell of some other records."""
        if self.stale:
            self.refresh()
        if record not in self.model.records:
            return
        keys = [field.key for field in self.model.fields]
        column = keys.index(key) if key in keys else max(self.table.currentIndex().column(), 0)
        index, selection = self.model.index(self.model.records.index(record), column), QItemSelection()
        self.table.selectionModel().setCurrentIndex(index, _REPLACE_SELECTION)
        for row in (row for row, other in enumerate(self.model.records) if other in others):
            selection.select(index.siblingAtRow(row), index.siblingAtRow(row))
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
        self.table.scrollTo(index)

    def reveal(self, path: Path) -> bool:
        """Goes to the cell that an error's path leads to, and tells whether it is in this table."""
        if (cell := self.cell_of(path)) is not None:
            self.select(*cell)
            self.table.setFocus()
        return cell is not None

    def refusals(self) -> list[Fault]:
        """Lists what is wrong with the texts that are in cells, but not in the project."""
        return [refusal.fault for refusal in self.model.refused.values()]

    def reveal_refusal(self) -> None:
        """Goes to the first cell with refused text."""
        self.select(*next(iter(self.model.refused)))
        self.table.setFocus()

    def drop_refusals(self, cells: Collection[Cell]) -> None:
        """Shows the project's own values in these cells again."""
        self.model.refused = {cell: refusal for cell, refusal in self.model.refused.items() if cell not in cells}
        self._just_refused = []
        self._show_refusals()

    def change(self, text: str, edit: Callable[[Project], Project]) -> bool:
        """Makes one undoable edit, or says why it cannot be made. It tells whether it was made."""
        try:
            project = edit(self.document.project)
            # Unlike other errors, these would keep a saved project from opening.
            if faults := size_faults(sizes_of(project)):
                raise InputError(*faults)
        except InputError as error:
            self.refusal.setText(f"{error} Nothing was changed.")
            self.refusal.show()
            return False
        was, now = self.count(self.document.project), self.count(project)
        self._just_edited = {*self.selected(), *range(was, now)} if now >= was else set()
        self._side_effect = self.document.edit(text, project)
        self._show_refusals()
        return True

    @override
    def refresh(self) -> None:
        document, project = self.document, self.document.project
        run = document.run if self.shows_plan or document.finder.filter.active else None
        source = project if self.shows_plan else replace(project, plan=None)
        shown = (source, run, self.all_fields, document.faults, document.finder.filter)
        if shown == self._shown:
            return
        # A solver's next plan has texts as wide as its last, and measuring them again would make the window stutter.
        previewing = document.run is not document.stored_run
        last = self._shown
        keeps_widths = previewing and last is not None and last[1] is not None and last[2:] == shown[2:]
        self._shown = shown
        marks, records = self._marks(), range(self.count(project))
        # A row stays in sight while it has an error, or if it has just been edited.
        kept = self._just_edited | {record for record, _ in self.model.refused}
        kept |= {record for (record, _), (is_error, _) in marks.items() if is_error}
        visible = [record for record in records if record in kept or self.passes_filter(project, record)]
        self.cells.calendar = document.display.calendar
        self._show_rows(self.fields(project), len(records), visible, marks)
        if not keeps_widths:
            self.table.fit_columns()
        self.show_note()
        self._show_refusals()

    def show_afresh(self) -> None:
        """Refreshes the table, although the project has not changed."""
        self._shown = None
        self.invalidate()

    def show_note(self) -> None:
        """Writes the note under the table. With no rows, it says what to do next, in the table's place."""
        project, empty = self.document.project, not self.model.records
        hidden = self.count(project) - len(self.model.records)
        filtered = f"The filter hides {count(hidden, self.noun)}. " if hidden > 0 else ""
        self.note.setText(filtered + self.note_text(project))
        self.table.setMaximumHeight(self.table.horizontalHeader().sizeHint().height() + 12 if empty else _UNLIMITED)
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter if empty else Qt.AlignmentFlag.AlignLeft)
        self.body.setStretchFactor(self.note, 1 if empty else 0)
        self.note.setVisible(bool(self.note.text()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Makes Undo take back text that has just been refused, and not the edit before it."""
        if isinstance(event, QKeyEvent) and self._just_refused and event.matches(QKeySequence.StandardKey.Undo):
            if event.type() == QEvent.Type.KeyPress:
                self.drop_refusals(self._just_refused)
            event.accept()
            return True
        return False

    def _marks(self) -> Marks:
        marks: Marks = {}
        for is_error, faults in ((True, self.document.faults), (False, self.document.cautions)):
            for fault in faults:
                if (cell := self.cell_of(fault.path)) is not None:
                    marks.setdefault(cell, (is_error, []))[1].append(fault)
        return marks

    def _show_rows(self, fields: list[Field], total: int, visible: list[int], marks: Marks) -> None:
        """Keeps the scrolling, and the current cell if all the old rows are still there."""
        table, model = self.table, self.model
        scrolled, current, before = table.verticalScrollBar().value(), table.currentIndex(), list(model.records)
        cell = (before[current.row()], model.fields[current.column()].key) if current.isValid() else None
        if model.show(fields, total, visible, marks):
            table.verticalScrollBar().setValue(scrolled)
            if cell and set(before) <= set(visible):
                self.select(*cell)

    def _selected_cells(self) -> list[Cell]:
        return [(self.model.records[row], self.model.fields[at].key) for row, at in self.table.selected_cells()]

    @Slot(int, object, str)
    def _type(self, record: int, field: Field, text: str) -> None:
        """Writes a typed text to its cell, and to the same cell of the other selected rows."""
        records = self.selected() if record in self.selected() and not field.names_row else [record]
        self._write(f"change {field.title.lower()}", [(each, field.key, text) for each in records])

    @Slot(str, list)
    def _enter(self, name: str, cells: list[CellText]) -> None:
        fields, records, total = self.model.fields, self.model.records, self.count(self.document.project)
        placed = [
            (records[row] if row < len(records) else total + row - len(records), fields[column].key, text)
            for row, column, text in cells
            # Names must differ, so only a paste writes them to several rows.
            if column < len(fields) and (name == "paste" or not fields[column].names_row or len(cells) == 1)
        ]
        if any(column >= len(fields) and text for _, column, text in cells):
            self.document.announced.emit("The cells beyond the last column were left out.")
        self._write(name, placed)

    def _write(self, name: str, cells: Sequence[tuple[int, str, str]]) -> None:
        """Makes one edit of (record, key, text) for any number of cells. What is refused stays in its cell."""
        before, refused = self.document.project, {}

        def edit(project: Project) -> Project:
            project = self._with_rows(project, max((record + 1 for record, _, _ in cells), default=0))
            fields = {field.key: field for field in self.fields(project)}
            texts = [(record, fields[key], text) for record, key, text in cells if key in fields]
            project, found = write_cells(project, texts, ProductNames(self, project), self.noun)
            refused.update(found)
            return self.tidied(project)

        if not self.change(name, edit):
            return
        self.drop_refusals({(record, key) for record, key, _ in cells})
        self.model.refused |= refused
        self._follow_change()
        self._just_refused = list(refused) if self.document.project is before else []
        if len(rows := {record for record, _, _ in cells}) > 1 and self.document.project is not before:
            said = f"Changed {count(len(rows), 'row')}. Undo takes this back in one step. {self._side_effect}"
            self.document.announced.emit(said.strip())

    def _with_rows(self, project: Project, wanted: int) -> Project:
        """Adds the rows that a paste needs, or refuses it."""
        missing = wanted - self.count(project)
        if self.add_record is not None and missing <= MAX_ORDERS:
            for _ in range(missing):
                project = self.add_record(project)
        if self.count(project) < wanted:
            what = f"they run {count(missing, 'row')} beyond the end of the table"
            raise InputError(Fault("The pasted cells", what, "Add the rows first, or import the table with headings"))
        return project

    def _show_refusals(self) -> None:
        faults = self.refusals()
        if faults:
            more = f" {count(len(faults) - 1, 'more cell is', 'more cells are')} marked." if len(faults) > 1 else ""
            self.refusal.setText(f"{faults[-1]} The old value is still used, and Esc shows it again.{more}")
        self.refusal.setVisible(bool(faults))
        self.table.viewport().update()
        self.refusals_changed.emit()

    @Slot()
    def _follow_change(self) -> None:
        self._just_refused = []
        if self.model.refused:
            project = self.document.project
            self.model.refused = followed(self.model.refused, self.fields(project), self.count(project), self.noun)
            self._show_refusals()

    @Slot()
    def _filter_afresh(self) -> None:
        self._just_edited = set()
        self.invalidate()

    @Slot()
    def _start_afresh(self) -> None:
        self.drop_refusals(list(self.model.refused))
        self.table.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.table.scrollToTop()
        self.table.horizontalScrollBar().setValue(0)


def cell_in(path: Path, *list_path: str | int) -> Cell | None:
    """Gives (record, key) where an error's path leads into the list at `list_path`."""
    rest = path[len(list_path) :]
    if path[: len(list_path)] == list_path and len(rest) >= 2 and isinstance(rest[0], int):
        return rest[0], str(rest[1])
    return None
