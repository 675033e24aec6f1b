"""Previews an import, asks what the table leaves open, and makes it one edit that can be undone."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import InputError
from pipeapp.files.importing.findings import Choices
from pipeapp.files.importing.kinds import KINDS
from pipeapp.files.importing.memory import remember_columns, remembered_columns
from pipeapp.files.importing.preview import preview_import
from pipeapp.files.importing.source import SUFFIXES, PastedText, Source, open_table
from pipeapp.ui.dialogs.import_choices import ColumnChoosers, QuestionChoosers, chooser, offer
from pipeapp.ui.dialogs.import_tables import FindingsTable, RowsTable
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.inputs import mark_faulty
from pipeapp.ui.widgets.preview_dialog import carded
from pipeapp.ui.widgets.text import OneLine, label, set_tone
from pipeapp.ui.widgets.typed import typed_number

_FILTERS = f"Tables ({' '.join('*' + suffix for suffix in SUFFIXES)});;All files (*)"
_REFUSAL = "The table could not be imported."
# What adding and replacing mean, by the noun of the kind of table.
_MODES = {
    "order": ("&Add orders, and update those with the same id", "&Replace the orders still to be pumped"),
    "tank": ("&Add tanks, and update those that are there", "&Replace all the tanks"),
    "draw": ("&Update the times that the table covers", "&Replace the forecasts of all tanks"),
    "station": ("&Add stations, and update those with the same name", "&Replace the whole line"),
    "piece": ("&Update the segments that the table lists", "&Replace all the line fill"),
}


def import_file(parent: QWidget | None, document: Document, path: Path | None = None, table: str = "") -> bool:
    """Imports a file, and asks for one if there is none. It tells whether the import was made.

    `table` names the kind of table. Without it, the kind is told from the headings.
    """
    title = f"Import {KINDS[table].title.lower()}" if table else "Import a table"
    path = path or messages.choose_to_open(parent, title, _FILTERS)
    return path is not None and _import(parent, document, Path(path), table)


def import_text(parent: QWidget | None, document: Document, text: str, table: str = "") -> bool:
    """Imports cells that were copied in a spreadsheet. It tells whether the import was made."""
    return _import(parent, document, text, table)


def _import(parent: QWidget | None, document: Document, cells: Path | str, table: str) -> bool:
    try:
        source = PastedText(cells) if isinstance(cells, str) else open_table(cells)
    except InputError as error:
        messages.show_faults(parent, _REFUSAL, error.faults)
        return False
    dialog = ImportDialog(parent, document, source, None if isinstance(cells, str) else cells, table)
    try:
        if not dialog.preview.layout.headings and not dialog.preview.findings.questions:
            messages.show_faults(parent, _REFUSAL, dialog.preview.findings.faults)
            return False
        if dialog.exec() != QDialog.DialogCode.Accepted or dialog.preview.project is None:
            return False
        preview, verb = dialog.preview, "paste" if isinstance(cells, str) else "import"
        document.edit(f"{verb} {preview.layout.kind.title.lower()}", dialog.preview.project, f"{preview.summary}.")
        remember_columns(preview.layout)
        return True
    finally:
        dialog.deleteLater()


class ImportDialog(QDialog):
    """Shows what an import would do. `preview` has that, under the choices made so far."""

    def __init__(
        self, parent: QWidget | None, document: Document, source: Source, path: Path | None = None, table: str = ""
    ) -> None:
        super().__init__(parent)
        self._document, self._source, self._lot_error = document, source, ""
        self._choices = Choices(
            answers={"table": table} if table else {}, remembered=remembered_columns(), guess_table=True
        )
        self.kind = chooser("Kind of table", 20)
        self.all_fields = QCheckBox("Show all &fields")
        self.forget = QPushButton("F&orget My Columns", autoDefault=False)
        self.forget.setToolTip("Match the columns by their headings again")
        self.questions, self.columns = QuestionChoosers(), ColumnChoosers()
        self.rows, self.findings = RowsTable(), FindingsTable()
        self.adding, self.replacing = QRadioButton(), QRadioButton()
        self.adding.setChecked(True)
        self.lot = QLineEdit(placeholderText="no split")
        self.lot.setToolTip("Cut each larger order into lots of this size, with windows spread over its period")
        # A long message must not widen the dialog.
        self.status = label(bold=True, wrap=True)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._findings_card, self._lot_field = carded(self.findings), QWidget()
        self._lay_out(self._buttons(path))

        self.kind.currentIndexChanged.connect(lambda _: self._answer("table", self.kind.currentData()))
        self.all_fields.toggled.connect(lambda _: self._show_columns())
        self.forget.clicked.connect(lambda: self._choose(replace(self._choices, columns={}, remembered={})))
        self.questions.answered.connect(self._answer)
        self.columns.chosen.connect(self._map)
        self.replacing.toggled.connect(lambda on: self._choose(replace(self._choices, replace=on)))
        self.lot.textChanged.connect(self._read_lot)
        self.findings.chosen.connect(lambda line: self.rows.go_to(line.row))
        self._choose(self._choices)
        (self.questions.first_open() or (self.go if self.go.isEnabled() else self.findings)).setFocus()

    def _buttons(self, path: Path | None) -> QDialogButtonBox:
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        if path is not None:
            again = buttons.addButton("Read A&gain", QDialogButtonBox.ButtonRole.ActionRole)
            again.setToolTip("Fix the table in your spreadsheet, save it, and press this")
            again.setAutoDefault(False)
            again.clicked.connect(lambda: self._read_again(path))
        self.go = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setObjectName("primary")
        self.go.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        return buttons

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        name, lot_name = OneLine(), label("&Split evenly into lots of")
        name.setFont(self.status.font())
        name.say(self._source.name)
        lot_name.setBuddy(self.lot)
        self.lot.setFixedWidth(self.fontMetrics().averageCharWidth() * 14)
        lots = _row(lot_name, self.lot, label(self._document.project.volume_unit))
        lots.setContentsMargins(0, 0, 0, 0)
        self._lot_field.setLayout(lots)
        head = _row(name, self.forget, self.all_fields, label("Kind of table", "muted"), self.kind)
        modes, foot = _row(self.adding, self.replacing, QWidget(), self._lot_field), _row(self.status, buttons)
        for row, stretched in ((head, 0), (modes, 2), (foot, 0)):
            row.setStretch(stretched, 1)
        page = QVBoxLayout(self)
        page.setContentsMargins(16, 14, 16, 14)
        page.setSpacing(10)
        page.addLayout(head)
        page.addWidget(self.questions)
        page.addWidget(self.columns)
        page.addWidget(carded(self.rows), 1)
        page.addWidget(self._findings_card)
        page.addLayout(modes)
        page.addLayout(foot)
        room = self.screen().availableSize()
        self.resize(min(1180, room.width() - 40), min(680, room.height() - 60))

    def _read_again(self, path: Path) -> None:
        try:
            self._source = open_table(path)
        except InputError as error:
            messages.show_faults(self, _REFUSAL, error.faults)
        else:
            # Columns may have moved, so what was chosen for the old ones is dropped.
            self._choose(replace(self._choices, columns={}, answers=self._answers("table")))

    def _answers(self, *keys: str) -> dict[str, str]:
        return {key: answer for key, answer in self._choices.answers.items() if key in keys}

    def _answer(self, key: str, answer: str) -> None:
        if key in ("sheet", "table"):
            # What was said of one table's columns and cells does not hold for another's.
            answers = self._answers("sheet", "table", "encoding") | {key: answer}
            self._choose(replace(self._choices, columns={}, answers=answers))
        else:
            self._choose(replace(self._choices, answers={**self._choices.answers, key: answer}))

    def _map(self, field: str, column: str) -> None:
        # A column holds one field, so the one that had it lets go.
        others = {name: "" if held == column else held for name, held in self._choices.columns.items()}
        self._choose(replace(self._choices, columns=others | {field: column}))
        # An answer whose question has gone could no longer be taken back.
        answers = self._answers(*self.preview.findings.questions)
        if answers != self._choices.answers:
            self._choose(replace(self._choices, answers=answers))

    def _read_lot(self, text: str) -> None:
        lot, self._lot_error = None, ""
        try:
            lot = typed_number(text, "The size of a lot", self._document.project.volume_unit) if text.strip() else None
        except InputError as error:
            self._lot_error = str(error)
        mark_faulty(self.lot, bool(self._lot_error))
        self._choose(replace(self._choices, lot=lot))

    def _choose(self, choices: Choices) -> None:
        self._choices = choices
        self.preview = preview = preview_import(self._document.project, self._source, choices)
        findings, kind = preview.findings, preview.layout.kind
        self.setWindowTitle(f"Import {kind.title.lower()}")
        offer(self.kind, {each.name: each.title for each in KINDS.values()}, kind.name)
        for button, text in zip((self.adding, self.replacing), _MODES[kind.noun], strict=True):
            button.setText(text)
        self._lot_field.setVisible(kind.lists_orders)
        self.forget.setVisible(bool(preview.layout.chosen))
        self.questions.show_questions({key: each for key, each in findings.questions.items() if key != "table"})
        self._show_columns()
        self.rows.show_preview(preview, self._document)
        self.findings.show_findings(findings)
        self._findings_card.setVisible(bool(findings.faults or findings.notes))
        self._show_status()

    def _show_columns(self) -> None:
        offers = (fault.path[1:] for fault in self.preview.findings.faults if fault.path[:1] == ("columns",))
        needed = {str(each).partition("=")[0] for some in offers for each in some}
        self.columns.show_layout(self.preview.layout, needed, self.all_fields.isChecked())

    def _show_status(self) -> None:
        findings = self.preview.findings
        lot_error = self._lot_error if self.preview.layout.kind.lists_orders else ""
        self.go.setEnabled(self.preview.project is not None and not lot_error)
        if findings.unanswered:
            self.status.setText(f"Answer {count(len(findings.unanswered), 'question')} above to go on.")
        elif findings.faults:
            errors = count(len(findings.faults), "error")
            self.status.setText(f"{errors}. Nothing is imported until the columns or the table are fixed.")
        else:
            self.status.setText(lot_error or f"{self.preview.outlook}.")
        set_tone(self.status, "caution" if findings.unanswered else "bad" if findings.faults or lot_error else "")


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(12)
    for widget in widgets:
        row.addWidget(widget)
    return row
