"""Update: takes the time, the meters and the gauges, and shows what follows before the plan is rolled forward."""

from dataclasses import replace

from PySide6.QtCore import QDate, Qt, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)
from typing_extensions import override

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.validation.checks import Checks
from pipeapp.core.planning.advance import Advance, baseline_at
from pipeapp.core.planning.advance_summary import advance_summary, advance_warnings, progress
from pipeapp.core.planning.readings import meter_warnings, updated
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.troubles import Trouble, trouble_summary, troubles
from pipeapp.drawing.product_colours import colouring
from pipeapp.ui.dialogs.readings_table import ReadingsTable
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.inputs import DateEdit
from pipeapp.ui.widgets.preview_dialog import PreviewDialog, carded, field_row
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label, set_tone
from pipeapp.ui.widgets.typed import time_text, typed_time

_PURPOSE = (
    "The new plan starts at this time, with the line as the meters say it is. "
    "Under Actual, type or paste the readings that you have, and leave the others blank."
)
_READINGS_HELP = "A meter counts from the plan's start. A grey figure follows from the plan and the other readings."


class UpdateDialog(PreviewDialog):
    """Asks for a time and its readings, and shows the new plan that would start then.

    `advance` is the update that is shown, or None while the time or a reading is refused.
    """

    def __init__(self, parent: QWidget | None, run: Run, time: float) -> None:
        super().__init__(parent, "Update", _PURPOSE, "Update")
        self._run = run
        self._preset = (_as_typed(run, time), time)
        self.advance: Advance | None = None
        day = run.display.moment(time)
        self.moment = QLineEdit() if day is None else DateEdit(QDate(day.year, day.month, day.day))
        self.moment.setText(self._preset[0])
        self.moment.setFixedWidth(self.fontMetrics().horizontalAdvance("2027-11-07 01:30-05:00") + 44)
        span = label(f"The plan runs from {run.display.window(0, run.timeline.end)}.", "muted")
        top = QFormLayout()
        top.addRow(*field_row("&Time:", self.moment, span))
        self.readings = ReadingsTable(run)
        self.progress = label(bold=True, wrap=True)
        self.verdict = label(bold=True, wrap=True)
        self.troubles = ResultTable("What is late or short", sortable=False)
        self.keep_baseline = _baseline_choice(run)
        left = QVBoxLayout()
        left.addWidget(carded(self.readings), 1)
        left.addWidget(label(_READINGS_HELP, "muted", wrap=True))
        columns = QHBoxLayout()
        columns.setSpacing(12)
        columns.addLayout(left, 4)
        columns.addWidget(self._outcome_tabs(), 5)
        self.body.addLayout(top)
        self.body.addWidget(self.progress)
        self.body.addLayout(columns, 1)
        self.add_option(self.keep_baseline)
        self.moment.textChanged.connect(self._preview)
        self.readings.changed.connect(self._preview)
        self.readings.paste_refused.connect(self._refuse_paste)
        self.resize(1160, 600 if run.project.tanks else 460)
        self.moment.setFocus()
        self._preview()

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The readings come after the time, so Enter there must not take the update without them.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.focusWidget() is self.moment:
            self.readings.setFocus()
        else:
            super().keyPressEvent(event)

    @override
    def reject(self) -> None:
        question, choices = "Discard the readings that you have entered?", ["Discard", "Go Back"]
        if not self.readings.has_readings() or messages.ask(self, question, "", choices) == "Discard":
            super().reject()

    def _outcome_tabs(self) -> QTabWidget:
        late, account = QWidget(), QWidget()
        layout = QVBoxLayout(late)
        layout.addWidget(self.verdict)
        layout.addWidget(self.troubles, 1)
        layout.addStretch()
        self.account = QFormLayout(account)
        self.account.setHorizontalSpacing(16)
        scroller = having(QScrollArea(widgetResizable=True), objectName="plain", frameShape=QScrollArea.Shape.NoFrame)
        scroller.setWidget(account)
        self.tabs = QTabWidget()
        self.tabs.addTab(late, "Late or short")
        self.tabs.addTab(scroller, "What changes")
        return self.tabs

    @Slot()
    def _preview(self) -> None:
        time = None
        try:
            time = self._hours()
            readings = self.readings.readings()
            self.advance = updated(self._run, time, readings)
        except InputError as error:
            self.advance = None
            self.readings.show_figures(time, None, error.faults)
            self.show_notes(error.faults, "bad", possible=False)
        else:
            self.readings.show_figures(self.advance.time, self.advance)
            warnings = [*meter_warnings(self.advance, readings), *advance_warnings(self.advance)]
            self.show_notes(warnings, "caution", possible=True)
        self._show_outcome()

    @Slot(object)
    def _refuse_paste(self, error: InputError) -> None:
        self.show_notes([*error.faults, "Nothing was pasted."], "bad", possible=self.advance is not None)

    def _show_outcome(self) -> None:
        result = self.advance
        found = troubles(result) if result else []
        self.progress.setText(f"Pumped: {progress(result)}." if result else "Fix the errors below.")
        self.verdict.setText(trouble_summary(found) if result else "")
        set_tone(self.verdict, "bad" if any(each.worse for each in found) else "caution" if found else "good")
        colour = colouring(self._run.project)
        columns: list[Column[Trouble]] = [
            Column("Order or tank", lambda each: each.subject, swatch=lambda each: colour(each.product)),
            Column("Now", lambda each: each.now, tone=lambda each: "bad" if each.worse else ""),
            Column("In the old plan", lambda each: each.before, tone=lambda _: "muted"),
        ]
        self.troubles.show_rows(columns, found)
        self.troubles.setVisible(bool(found))
        while self.account.rowCount():
            self.account.removeRow(0)
        for heading, text in advance_summary(result) if result else ():
            cells = label(heading, "muted"), label(text, wrap=True)
            for cell in cells:
                cell.setAlignment(Qt.AlignmentFlag.AlignTop)
            self.account.addRow(*cells)

    def _hours(self) -> float:
        text = self.moment.text().strip()
        # The cursor may be on an event, which the rounded text would miss.
        if text == self._preset[0]:
            return self._preset[1]
        time = typed_time(text, "The time", self._run.problem.calendar)
        check = Checks(self._run.project, [])
        hours = check.at("The new plan").time("start", time)
        if hours is None:
            raise InputError(*check.faults)
        return hours


def _baseline_choice(run: Run) -> QCheckBox:
    """Makes the box that keeps the old plan as the baseline.

    A baseline that was kept for this very plan stays. One from an earlier update is replaced, because a repair that
    stayed close to it would undo the changes that have been made since.
    """
    baseline = run.project.baseline
    if baseline is None:
        box = QCheckBox("Keep the old plan as the &baseline, for Compare and Repair")
    else:
        box = QCheckBox("Replace the &baseline with the old plan, for Compare and Repair")
    box.setChecked(baseline is None or baseline.start != run.project.start)
    return box


def _as_typed(run: Run, time: float) -> str:
    calendar, minute = run.problem.calendar, run.display.moment(time)
    return time_text(time if minute is None else calendar.time(calendar.hours(minute)), calendar)


def update_plan(parent: QWidget | None, document: Document, time: float) -> Advance | None:
    """Shows the Update dialog, at first for `time`. If the user takes the update, it is one change, and is given."""
    if document.faults:
        messages.show_faults(parent, "Fix these errors before you update the plan.", document.faults)
        return None
    if document.run is None:
        messages.tell(parent, "There is no plan to update.", document.why_no_run())
        return None
    dialog = UpdateDialog(parent, document.run, time)
    result = dialog.advance if dialog.taken() else None
    if result is None:
        return None
    project = result.project
    if dialog.keep_baseline.isChecked():
        project = replace(project, baseline=baseline_at(result.before.planned_project, result.time))
    moment = document.display.at(result.time)
    document.replace("update", project)
    document.announced.emit(
        f"The plan now starts from {moment}. Check the line fill, and press Repair if the plan needs it."
    )
    return result
