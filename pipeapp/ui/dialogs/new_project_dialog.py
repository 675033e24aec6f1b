"""From nothing to a line that can be scheduled, in one dialog."""

import re
from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date, datetime, timedelta
from typing import TypeVar

from PySide6.QtCore import QDate, QSize, Qt, QTimeZone, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)
from typing_extensions import override

from pipeapp.core.model.dates import zone_named
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import find_faults
from pipeapp.core.planning.line_edits import resized_from_bores
from pipeapp.core.planning.starter import USUAL_FIGURES, Figures, first_line, real_line
from pipeapp.ui.editors.line_editor import LineEditor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.inputs import DateEdit, Suggesting, mark_faulty, zone_meant, zone_names
from pipeapp.ui.widgets.messages import ask
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import label
from pipeapp.ui.widgets.typed import number_text, typed_date, typed_number

Value = TypeVar("Value")

FROM_TANKS, FROM_ORDERS, TEXTBOOK = "From tank stocks and demand", "From orders", "A textbook problem"
_EXPLANATIONS = {
    FROM_TANKS: "You list the tanks, and Schedule proposes the batches.",
    FROM_ORDERS: "You list the orders, and Schedule puts them into batches.",
    TEXTBOOK: "The line starts empty, and pumps one unit in each period.",
}
_UNITS = {"Barrels (bbl)": "bbl", "Cubic metres (m3)": "m3"}
# The title of each of the `Figures`.
_TITLES = {
    "rate": "Highest rate ({unit}/h)",
    "days": "Days to plan",
    "min_batch": "Minimum batch ({unit})",
    "interface_cost": "Price of an interface",
    "stop_cost": "Price of a segment's stop",
    "late_cost": "Price of an hour early or late",
    "tank_cost": "Price of 1 {unit} short for a day",
}
_NEEDED_FOR_TANKS = ("days", "min_batch", "tank_cost")
_SIZE = QSize(940, 620)
_MOST_LISTED = 3
_MOST_DAYS = 3660


class NewProjectDialog(QDialog):
    """Asks how the user plans, and takes the line's stations, products and first prices."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Project")
        self._faults: list[Fault] = []
        self._left, self._right = QFormLayout(), QFormLayout()
        self._add_fields()
        self._draft = Document(first_line(self._unit()), self)
        self.line = LineEditor(self._draft, may_import=False)
        self.line.body.setContentsMargins(0, 0, 0, 0)
        self.line.import_wanted.connect(self._explain_headings)
        self.refusal = label(tone="bad", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.create_button = buttons.addButton("&Create", QDialogButtonBox.ButtonRole.AcceptRole)
        self.create_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        forms, foot, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        forms.addLayout(self._left, 3)
        forms.addSpacing(16)
        forms.addLayout(self._right, 2)
        foot.addWidget(self.refusal, 1)
        foot.addWidget(buttons, 0, Qt.AlignmentFlag.AlignBottom)
        layout.addLayout(forms)
        layout.addSpacing(8)
        layout.addWidget(self.line, 1)
        layout.addLayout(foot)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 50)))
        self.kind.currentTextChanged.connect(self._change_kind)
        self.unit.currentTextChanged.connect(self._change_kind)
        self._change_kind()

    def project(self) -> Project:
        """Gives the new project. Raises InputError while a field cannot be used."""
        self._faults = self.line.refusals()
        project = replace(self._draft.project, name=self.name.text().strip())
        if self._unit():
            usual = asdict(USUAL_FIGURES[self._unit()])
            figures = {
                key: self._read(field, self._figure_reader(key), usual[key]) for key, field in self.figures.items()
            }
            project = real_line(
                project,
                Figures(**figures),
                start=self._read(self.start, lambda text: typed_date(text, "Start"), datetime(2000, 1, 1, 12)),
                zone=zone_meant(self.zone.text()),
                products=self._read(self.products, _product_names, ["Product"]),
                from_tanks=self.kind.currentText() == FROM_TANKS,
            )
        # The line fill is made from the line, so an error in the line would be told twice.
        if faults := self._faults + (self._draft.faults or find_faults(project)):
            raise InputError(*faults)
        return project

    @override
    def reject(self) -> None:
        question = "Discard the stations that you have entered?"
        if not self._draft.modified or ask(self, question, "", ["Discard", "Go Back"]) == "Discard":
            super().reject()

    @override
    def accept(self) -> None:
        self.create_button.setFocus()
        try:
            self.project()
        except InputError as error:
            self.refusal.setText("\n".join(map(str, error.faults[:_MOST_LISTED])))
        else:
            super().accept()

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # In the table these keys belong to a cell, and must not end the dialog too.
        ends_dialog = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
        if not ends_dialog or not self.line.isAncestorOf(self.focusWidget()):
            super().keyPressEvent(event)

    def _add_fields(self) -> None:
        self.name = QLineEdit("New line")
        self.name.selectAll()
        self.kind, self.unit = QComboBox(), QComboBox()
        self.kind.addItems(list(_EXPLANATIONS))
        self.unit.addItems(list(_UNITS))
        self.start = DateEdit(QDate.currentDate())
        self.start.setText(f"{date.today() + timedelta(days=1)} 07:00")
        here = bytes(QTimeZone.systemTimeZoneId().data()).decode()
        self.zone = Suggesting(zone_names)
        self.zone.setText(here if zone_named(here) and "Etc/" not in here else "UTC")
        self.products = having(QLineEdit("Diesel, Gasoline"), toolTip="Put a comma between the names")
        for title, field in (
            ("&Name", self.name),
            ("&How do you plan?", self.kind),
            ("&Unit", self.unit),
            ("&Start", self.start),
            ("Time &zone", self.zone),
            ("&Products", self.products),
        ):
            self._left.addRow(title, field)
        self._explanation = label(tone="muted")
        self._left.insertRow(2, "", self._explanation)
        self._first_product = label("The line starts full of the first product.", "muted")
        self._left.addRow("", self._first_product)
        self.figures = {key: QLineEdit() for key in _TITLES}
        for key, figure in self.figures.items():
            self._right.addRow(key, figure)

    def _unit(self) -> str:
        return "" if self.kind.currentText() == TEXTBOOK else _UNITS[self.unit.currentText()]

    def _read(self, field: QLineEdit, parse: Callable[[str], Value], meanwhile: Value) -> Value:
        """Reads a field, or marks it and gives `meanwhile`, so that all the errors are found at once."""
        mark_faulty(field, False)
        try:
            return meanwhile if field.isHidden() else parse(field.text())
        except InputError as error:
            mark_faulty(field, True)
            self._faults += error.faults
            return meanwhile

    def _figure_reader(self, key: str) -> Callable[[str], float]:
        title = _TITLES[key].format(unit=self._unit())

        def read(text: str) -> float:
            value = typed_number(text, title, self._unit())
            if value <= 0 and key in _NEEDED_FOR_TANKS and self.kind.currentText() == FROM_TANKS:
                raise InputError(Fault(title, "planning from tanks needs it to be above zero", "Give a higher number"))
            if key == "days" and value > _MOST_DAYS:
                raise InputError(Fault(title, f"it is more than {_MOST_DAYS:,}", "Plan a shorter time"))
            return value

        return read

    @Slot()
    def _explain_headings(self) -> None:
        self.refusal.setText("Paste the rows without their headings. You can also import a line once it is created.")

    @Slot()
    def _change_kind(self) -> None:
        """Changes the unit and the usual figures, but no figure that has been typed."""
        unit, kind = self._unit(), self.kind.currentText()
        if self._draft.modified:
            self._draft.edit("change unit", resized_from_bores(replace(self._draft.project, volume_unit=unit)))
        else:
            self._draft.open(first_line(unit))
        self._explanation.setText(_EXPLANATIONS[kind])
        for widget in (self.unit, self.start, self.zone, self.products, self._first_product):
            self._left.setRowVisible(widget, bool(unit))
        for key, field in self.figures.items():
            self._right.setRowVisible(field, bool(unit) and (key != "days" or kind == FROM_TANKS))
            if isinstance(title := self._right.labelForField(field), QLabel):
                title.setText(_TITLES[key].format(unit=unit))
            if unit and not field.isModified():
                field.setText(number_text(getattr(USUAL_FIGURES[unit], key)))


def _product_names(text: str) -> list[str]:
    if names := [name for name in re.split("[,;]", text) if name.strip()]:
        return names
    raise InputError(Fault("Products", "there is none", "Name at least one"))
