"""Start a New Plan from This Moment: what rolling forward would drop, keep and lock."""

from PySide6.QtCore import QDate, Qt, Slot
from PySide6.QtWidgets import QFormLayout, QFrame, QHBoxLayout, QLineEdit, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.validation.checks import Checks
from pipeapp.core.planning.advance import Advance, advance
from pipeapp.core.planning.advance_summary import advance_summary, advance_warnings
from pipeapp.core.scoring.run import Run
from pipeapp.ui.dialogs.preview_dialog import PreviewDialog
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.inputs import DateEdit
from pipeapp.ui.widgets.text import label
from pipeapp.ui.widgets.typed import time_text, typed_time


class AdvanceDialog(PreviewDialog):
    def __init__(self, parent: QWidget | None, run: Run, time: float) -> None:
        purpose = (
            "What the pipe holds at this moment becomes the line fill, and the clock, holds, outages and stocks "
            "move on. Afterwards you can correct the line fill to what was measured."
        )
        super().__init__(parent, "Start a New Plan", purpose, "Start New Plan")
        self._run = run
        self._preset = (_as_typed(run, time), time)
        self.advance: Advance | None = None
        show = run.display
        day = show.moment(time)
        self.moment = QLineEdit() if day is None else DateEdit(QDate(day.year, day.month, day.day))
        self.moment.setText(self._preset[0])
        self.moment.setAccessibleName("Moment")
        self.moment.setFixedWidth(self.fontMetrics().horizontalAdvance("2027-11-07 01:30-05:00") + 44)
        caption = label("&Moment:")
        caption.setBuddy(self.moment)
        row = QHBoxLayout()
        for widget in (caption, self.moment, label(f"The plan runs {show.window(0, run.timeline.end)}.", "muted")):
            row.addWidget(widget)
        row.addStretch()
        card = QFrame()
        card.setObjectName("card")
        self.account = QFormLayout(card)
        self.account.setContentsMargins(12, 10, 12, 10)
        self.account.setHorizontalSpacing(16)
        self.body.addLayout(row)
        self.body.addWidget(card, 1)
        self.moment.textChanged.connect(self._preview)
        self.resize(680, 420)
        self.moment.setFocus()
        self._preview()

    @Slot()
    def _preview(self) -> None:
        while self.account.rowCount():
            self.account.removeRow(0)
        try:
            self.advance = advance(self._run, self._hours())
        except InputError as error:
            self.advance = None
            self.show_notes(error.faults, "bad", possible=False)
            return
        for heading, text in advance_summary(self.advance):
            cells = label(heading, "muted"), label(text, wrap=True)
            for cell in cells:
                cell.setAlignment(Qt.AlignmentFlag.AlignTop)
            self.account.addRow(*cells)
        self.show_notes(advance_warnings(self.advance), "caution", possible=True)

    def _hours(self) -> float:
        text = self.moment.text().strip()
        # The cursor may stand on an event, which the rounded text would miss.
        if text == self._preset[0]:
            return self._preset[1]
        time = typed_time(text, "The moment", self._run.problem.calendar)
        check = Checks(self._run.project, [])
        hours = check.at("The new plan").time("start", time)
        if hours is None:
            raise InputError(*check.faults)
        return hours


def _as_typed(run: Run, time: float) -> str:
    calendar, minute = run.problem.calendar, run.display.moment(time)
    return time_text(time if minute is None else calendar.time(calendar.hours(minute)), calendar)


def advance_plan(parent: QWidget | None, document: Document, time: float) -> bool:
    """Shows what starting afresh from `time` would do. True if the user took it, as one undoable edit."""
    if document.faults:
        messages.show_faults(parent, "Mend these faults before starting a new plan.", document.faults)
        return False
    if document.run is None:
        messages.tell(parent, "There is no plan to roll forward.", document.why_no_run())
        return False
    dialog = AdvanceDialog(parent, document.run, time)
    if not dialog.taken() or dialog.advance is None:
        return False
    moment = document.display.at(dialog.advance.time)
    document.replace("Start a New Plan", dialog.advance.project)
    document.announced.emit(f"The plan now starts from {moment}. Correct the line fill to what was measured.")
    return True
