"""Suggest Orders: the proposal for the tanks, to look over before taking it."""

import math

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import QApplication, QFormLayout, QSpinBox, QWidget
from typing_extensions import override

from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.faults import InputError
from pipeapp.core.planning.suggestion import Proposal, Suggestion, covered_until, days_to_offer, suggest
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.preview_dialog import PreviewDialog, carded, field_row
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label

_MOST_DAYS = 3650
_TYPING_MS = 150


class SuggestDialog(PreviewDialog):
    """Asks for the days to cover, and shows the orders that the tanks need.

    `suggestion` is the proposal that is shown, or None while there can be none.
    """

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        purpose = (
            "Each window opens when the tank has room for the order, and closes when the tank would reach its "
            "minimum. A plan that meets all the windows keeps every tank within its limits over these days."
        )
        super().__init__(parent, "Suggest Orders", purpose, "Take Orders")
        self._document = document
        self.suggestion: Suggestion | None = None
        covered = covered_until(document.problem) if document.problem else math.inf
        self.days = QSpinBox(minimum=1, maximum=_MOST_DAYS, value=min(days_to_offer(covered), _MOST_DAYS))
        self.until = label(tone="muted")
        self.summary = label(bold=True, wrap=True)
        self.table = ResultTable("Proposed orders")
        form = QFormLayout()
        form.addRow(*field_row("&Days to cover:", self.days, self.until))
        self.body.addLayout(form)
        if 0 < covered < _MOST_DAYS * HOURS_A_DAY:
            until = document.display.at(covered)
            self.body.addWidget(label(f"The stocks and the present orders last until {until}.", "muted"))
        self.body.addWidget(self.summary)
        self.body.addWidget(carded(self.table), 1)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing.timeout.connect(self._propose)
        self.days.valueChanged.connect(lambda: self._typing.start())
        self.resize(820, 560)
        self.days.setFocus()
        self._propose()

    @override
    def accept(self) -> None:
        # What is taken must be what is shown, so Enter straight after typing shows it first.
        if self.days.value() != self._days_shown:
            self._propose()
        else:
            self._typing.stop()
            super().accept()

    @Slot()
    def _propose(self) -> None:
        self._typing.stop()
        self._days_shown: int = self.days.value()
        show = self._document.display
        self.until.setText(f"from the start, until {show.at(HOURS_A_DAY * self.days.value())}")
        try:
            self.suggestion = suggest(self._document.project, self.days.value())
        except InputError as error:
            self.suggestion = None
            self.summary.setText("No orders can be suggested.")
            self.table.show_rows(self._columns(), [])
            self.show_notes(error.faults, "bad", possible=False)
            return
        proposals = self.suggestion.proposals
        self.summary.setText(self.suggestion.summary())
        self.table.show_rows(self._columns(), proposals)
        self.show_notes(self.suggestion.warnings, "caution", possible=bool(proposals))

    def _columns(self) -> list[Column[Proposal]]:
        show, colour = self._document.display, self._document.colour
        return [
            Column("Order", lambda p: p.order.id),
            Column("Change", lambda p: "new order" if p.new else "gets a window"),
            Column("Product", lambda p: p.order.product, swatch=lambda p: colour(p.order.product)),
            Column("Source", lambda p: p.order.source),
            Column("Depot", lambda p: p.order.destination),
            Column("Volume", lambda p: show.volume(p.order.volume), lambda p: p.order.volume, right=True),
            Column("Earliest", lambda p: show.time(p.earliest) or "any time", lambda p: p.earliest or 0),
            Column("Latest", lambda p: show.time(p.latest) or "any time", lambda p: p.latest or 0),
        ]


def suggest_orders(parent: QWidget | None, document: Document) -> None:
    """Shows the proposal, and makes it one undoable edit if the user takes it."""
    if document.faults:
        messages.show_faults(parent, "Fix these errors before you ask for orders.", document.faults)
        return
    if not document.project.tanks:
        remedy = "Orders are worked out from each tank's stock and daily draw. Add the tanks under Tanks first."
        messages.tell(parent, "This project has no tanks.", remedy)
        return
    dialog = SuggestDialog(parent, document)
    if dialog.taken() and dialog.suggestion is not None:
        # Finding the new orders their places in the plan can take a second or two.
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            news = f"{dialog.suggestion.summary()} Press Schedule (F5) to plan for them."
            document.edit("suggest orders", dialog.suggestion.project, news)
        finally:
            QApplication.restoreOverrideCursor()
