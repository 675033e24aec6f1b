"""Previews an import, asks what the table leaves open, and makes it one undoable edit."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import InputError
from pipeapp.files.importing.findings import Choices
from pipeapp.files.importing.preview import preview_import
from pipeapp.files.importing.source import SUFFIXES, PastedText, Source, open_table
from pipeapp.ui.dialogs.import_choices import ColumnChoosers, QuestionChoosers
from pipeapp.ui.dialogs.import_tables import FindingsTable, RowsTable
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.text import label, set_tone

_FILTERS = f"Tables ({' '.join('*' + suffix for suffix in SUFFIXES)});;All files (*)"
_REFUSAL = "The orders could not be imported."


def import_file(parent: QWidget | None, document: Document, path: Path | None = None) -> bool:
    """Asks for the file if there is none. Gives whether the import was made."""
    path = path or messages.choose_to_open(parent, "Import orders", _FILTERS)
    return path is not None and _import(parent, document, path)


def import_text(parent: QWidget | None, document: Document, text: str) -> bool:
    """Cells pasted from a spreadsheet, with or without their header."""
    return _import(parent, document, text)


def _import(parent: QWidget | None, document: Document, table: Path | str) -> bool:
    try:
        source = PastedText(table) if isinstance(table, str) else open_table(Path(table))
    except InputError as error:
        messages.show_faults(parent, _REFUSAL, error.faults)
        return False
    dialog = ImportDialog(parent, document, source, None if isinstance(table, str) else Path(table))
    preview = dialog.preview
    try:
        if not preview.layout.headings and not preview.findings.questions:
            messages.show_faults(parent, _REFUSAL, preview.findings.faults)
            return False
        if dialog.exec() != QDialog.DialogCode.Accepted or dialog.preview.project is None:
            return False
        document.edit("Paste orders" if isinstance(table, str) else "Import orders", dialog.preview.project)
        document.announced.emit(f"{dialog.preview.summary}.")
        return True
    finally:
        dialog.deleteLater()


class ImportDialog(QDialog):
    """`preview` is what the import would do under the choices made so far."""

    def __init__(self, parent: QWidget | None, document: Document, source: Source, path: Path | None = None) -> None:
        super().__init__(parent)
        self._document, self._source, self._choices = document, source, Choices()
        self.setWindowTitle("Import orders")
        self.questions, self.columns = QuestionChoosers(), ColumnChoosers()
        self.rows, self.findings = RowsTable(), FindingsTable()
        self.adding = QRadioButton("&Add orders, and update those with the same id")
        self.replacing = QRadioButton("&Replace the orders still to be pumped")
        self.adding.setChecked(True)
        self.status = label(bold=True)
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        if path is not None:
            again = buttons.addButton("Read A&gain", QDialogButtonBox.ButtonRole.ActionRole)
            again.setToolTip("Mend the table in your spreadsheet, save it, and press this")
            again.setAutoDefault(False)
            again.clicked.connect(lambda: self._read_again(path))
        self.go = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setObjectName("primary")
        self.go.setDefault(True)
        self._findings_card = _card(self.findings)
        self._lay_out(buttons)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.questions.answered.connect(self._answer)
        self.columns.chosen.connect(self._map)
        self.replacing.toggled.connect(lambda on: self._choose(replace(self._choices, replace=on)))
        self.findings.chosen.connect(lambda line: self.rows.go_to(line.row))
        self._choose(self._choices)
        (self.questions.first_open() or (self.go if self.go.isEnabled() else self.findings)).setFocus()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        modes, foot = QHBoxLayout(), QHBoxLayout()
        modes.setSpacing(24)
        modes.addWidget(self.adding)
        modes.addWidget(self.replacing)
        modes.addStretch()
        foot.addWidget(self.status, 1)
        foot.addWidget(buttons)
        page = QVBoxLayout(self)
        page.setContentsMargins(16, 14, 16, 14)
        page.setSpacing(10)
        page.addWidget(label(self._source.name, bold=True, wrap=True))
        page.addWidget(self.questions)
        page.addWidget(self.columns)
        page.addWidget(_card(self.rows), 1)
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
            self._choose(Choices(self._choices.replace))

    def _answer(self, key: str, answer: str) -> None:
        if key == "sheet":
            # What was said of one sheet's columns and cells does not hold for another's.
            self._choose(Choices(self._choices.replace, {key: answer}))
        else:
            self._choose(replace(self._choices, answers={**self._choices.answers, key: answer}))

    def _map(self, field: str, column: str) -> None:
        # A column holds one field, so the one that had it lets go.
        others = {name: "" if held == column else held for name, held in self._choices.columns.items()}
        self._choose(replace(self._choices, columns=others | {field: column}))
        # An answer whose question has gone could no longer be taken back.
        answers = {
            key: answer for key, answer in self._choices.answers.items() if key in self.preview.findings.questions
        }
        if answers != self._choices.answers:
            self._choose(replace(self._choices, answers=answers))

    def _choose(self, choices: Choices) -> None:
        self._choices = choices
        self.preview = preview = preview_import(self._document.project, self._source, choices)
        findings = preview.findings
        self.questions.show_questions(findings.questions)
        self.columns.show_layout(preview.layout)
        self.rows.show_preview(preview, self._document)
        self.findings.show_findings(findings)
        self._findings_card.setVisible(bool(findings.faults or findings.notes))
        self.go.setEnabled(preview.project is not None)
        if findings.unanswered:
            self.status.setText(f"Answer {count(len(findings.unanswered), 'question')} above to go on.")
        elif findings.faults:
            faults = count(len(findings.faults), "fault")
            self.status.setText(f"{faults}. Nothing is imported until the columns or the table are put right.")
        else:
            self.status.setText(f"{preview.outlook}.")
        set_tone(self.status, "caution" if findings.unanswered else "bad" if findings.faults else "")


def _card(content: QWidget) -> QFrame:
    card = QFrame()
    card.setObjectName("card")
    inside = QVBoxLayout(card)
    inside.setContentsMargins(4, 4, 4, 4)
    inside.addWidget(content)
    return card
