"""Repair: asks how close the new schedule must stay to the old one, and how much of it to freeze."""

from dataclasses import replace

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import InputError, listing
from pipeapp.core.model.validation.checks import Checks
from pipeapp.core.planning.batch_edits import frozen_count
from pipeapp.core.planning.repair import Repair, usual_price
from pipeapp.core.scoring.run import Run
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.preview_dialog import PreviewDialog, field_row
from pipeapp.ui.widgets.text import label
from pipeapp.ui.widgets.typed import number_text, typed_number

_MOST_HOURS = 9999


class RepairDialog(PreviewDialog):
    """Asks for the settings of a repair.

    `repair` has the settings as they are shown, or None while the price cannot be read.
    """

    def __init__(self, parent: QWidget | None, run: Run, baseline: Run | None) -> None:
        purpose = (
            "Repair schedules again, but changes as little as it can. "
            "It moves a firm order's delivery only where that saves more than the price below."
        )
        super().__init__(parent, "Repair", purpose, "Repair")
        self._run = run
        self.repair: Repair | None = None
        self._baselines = [each.planned_project for each in (baseline, run) if each is not None]
        self.close_to = QComboBox()
        if baseline is not None:
            self.close_to.addItem("The baseline")
        self.close_to.addItem("The plan as it is now")
        self.close_to.setEnabled(baseline is not None)
        self.price = QLineEdit(number_text(usual_price(run.project)))
        self.hours = QSpinBox(maximum=_MOST_HOURS, suffix=f" {run.display.time_unit}")
        for field in (self.price, self.hours):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("9999 periods") + 36)
        self.frozen = label(tone="muted", wrap=True)
        unit = "period" if run.display.in_periods else "hour"
        late = f"One {unit} outside a window costs {number_text(run.project.costs.violation)}."
        form = QFormLayout()
        form.setHorizontalSpacing(12)
        form.addRow(*field_row("&Stay close to:", self.close_to))
        form.addRow(*field_row(f"&Price for each {unit} moved:", self.price, label(late, "muted")))
        form.addRow(*field_row("&Freeze the next:", self.hours))
        form.addRow("", self.frozen)
        self.body.addLayout(form)
        self.body.addStretch()
        self.close_to.currentIndexChanged.connect(self._read)
        self.price.textChanged.connect(self._read)
        self.hours.valueChanged.connect(self._read)
        self.resize(620, 250)
        self.hours.setFocus()
        self._read()

    @Slot()
    def _read(self) -> None:
        frozen = frozen_count(self._run, self.hours.value())
        ids = listing((batch.id for batch in self._run.batches[:frozen]), 4)
        kept = f"{count(frozen, 'batch stays', 'batches stay')} as planned: {ids}."
        self.frozen.setText(kept if frozen else "No batch is frozen or locked.")
        try:
            price, check = typed_number(self.price.text(), "The price"), Checks(self._run.project, [])
            if not check.at("Repair").amount("price", price):
                raise InputError(*check.faults)
        except InputError as error:
            self.repair = None
            self.show_notes(error.faults, "bad", possible=False)
            return
        self.repair = Repair(price, replace(self._baselines[self.close_to.currentIndex()], baseline=None), frozen)
        self.show_notes([], "", possible=True)


def ask_for_repair(parent: QWidget | None, document: Document) -> Repair | None:
    """Asks for a repair's settings. It gives None if the user cancels, or if there is no plan to repair."""
    if document.stored_run is None:
        messages.tell(parent, "There is no plan to repair.", document.why_no_run())
        return None
    dialog = RepairDialog(parent, document.stored_run, document.baseline)
    return dialog.repair if dialog.taken() else None
