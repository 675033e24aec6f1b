"""From nothing to a line that can be scheduled, in one dialog."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TypeVar

from PySide6.QtCore import QDate, Qt, QTimeZone, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from pipeapp.core.model.dates import zone_named
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import Project, Station
from pipeapp.core.model.validation import find_faults
from pipeapp.core.planning.starter import empty_line, real_line
from pipeapp.ui.editors.line_editor import LineEditor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.inputs import DateEdit, Suggesting, zone_meant, zone_names
from pipeapp.ui.widgets.messages import ask
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import label
from pipeapp.ui.widgets.typed import typed_date, typed_number

Value = TypeVar("Value")

# Title, then unit, rate and a segment's volume.
_KINDS = {
    "A real line, in barrels": ("bbl", "5,000", 40_000),
    "A real line, in cubic metres": ("m3", "800", 6_000),
    "A textbook problem: empty line, whole units, periods": ("", "1", 3),
}
_STATIONS = (Station("Refinery", "source"), Station("Depot 1", "destination"), Station("Terminal", "destination"))


class NewProjectDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Project")
        self.name = QLineEdit("New line")
        self.name.selectAll()
        self.kind = QComboBox()
        self.kind.addItems(list(_KINDS))
        self.rate = QLineEdit()
        self.start = DateEdit(QDate.currentDate())
        self.start.setText(f"{date.today() + timedelta(days=1)} 07:00")
        here = bytes(QTimeZone.systemTimeZoneId().data()).decode()
        self.zone = Suggesting(zone_names)
        self.zone.setText(here if zone_named(here) and "Etc/" not in here else "UTC")
        self.flush = having(
            QLineEdit("Diesel"), toolTip="The product pumped after the plan, to push its last orders out"
        )
        self.full = having(QCheckBox("The line starts full of it (list the real line fill afterwards)"), checked=True)
        self._form = QFormLayout()
        for title, field in (
            ("&Name", self.name),
            ("&Kind", self.kind),
            ("&Rate", self.rate),
            ("&Start", self.start),
            ("Time &zone", self.zone),
            ("&Flush product", self.flush),
            ("", self.full),
        ):
            self._form.addRow(title, field)
        self._draft = Document(self._line_for(self.kind.currentText()), self)
        self.line = LineEditor(self._draft)
        self.refusal = label(tone="bad", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.create_button = buttons.addButton("&Create", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self._form)
        layout.addWidget(self.line, 1)
        layout.addWidget(self.refusal)
        layout.addWidget(buttons)
        self.resize(660, 560)
        self.kind.currentTextChanged.connect(self._change_kind)
        self._change_kind(self.kind.currentText())

    def project(self) -> Project:
        """Raises InputError while a field cannot be used."""
        project = replace(self._draft.project, name=self.name.text().strip())
        faults: list[Fault] = []

        def read(parse: Callable[[str, str], Value], field: QLineEdit, title: str, meanwhile: Value) -> Value:
            try:
                return parse(field.text(), title)
            except InputError as error:
                faults.extend(error.faults)
                return meanwhile

        if project.volume_unit:
            project = real_line(
                project,
                rate=read(typed_number, self.rate, "Rate", 1.0),
                start=read(typed_date, self.start, "Start", datetime(2000, 1, 1, 12)),
                zone=zone_meant(self.zone.text()),
                flush=self.flush.text().strip(),
                full=self.full.isChecked(),
            )
        if faults := faults + find_faults(project):
            raise InputError(*faults)
        return project

    def reject(self) -> None:
        choices = ["Discard", "Go Back"]
        if (
            not self._draft.modified
            or ask(self, "Discard the stations that you have entered?", "", choices) == "Discard"
        ):
            super().reject()

    def accept(self) -> None:
        self.create_button.setFocus()
        try:
            self.project()
        except InputError as error:
            self.refusal.setText("\n".join(map(str, error.faults[:5])))
        else:
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in the table ends the typing of a cell, and must not end the dialog too.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not self.line.isAncestorOf(self.focusWidget()):
            super().keyPressEvent(event)

    def _line_for(self, kind: str) -> Project:
        unit, _, volume = _KINDS[kind]
        return replace(empty_line(_STATIONS, [volume] * len(_STATIONS)), volume_unit=unit)

    @Slot(str)
    def _change_kind(self, kind: str) -> None:
        unit, rate, _ = _KINDS[kind]
        if self._draft.modified:
            self._draft.edit("change unit", replace(self._draft.project, volume_unit=unit))
        else:
            self._draft.open(self._line_for(kind))
        # Once figures have been typed, a change of kind changes none of them.
        if not (self.rate.isModified() or self._draft.modified):
            self.rate.setText(rate)
        if isinstance(title := self._form.labelForField(self.rate), QLabel):
            title.setText(f"&Rate ({unit}/h)")
        for field in (self.rate, self.start, self.zone, self.flush, self.full):
            self._form.setRowVisible(field, bool(unit))
