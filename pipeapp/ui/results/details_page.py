"""The last page of the Report tab: whether the plan can be run, what the solver found, and what the plan costs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from pipeapp.core.model.display import number
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.narration import Term, objective_terms
from pipeapp.core.views.readiness import readiness
from pipeapp.core.views.verdict import verdict
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label, set_tone


class DetailsPage(View):
    """It is about the plan as a whole, so the filter does not apply.

    Attributes:
        heading: Whether the plan can be run.
        text: The reasons, the solver's notes and its account of the search.
        table: The terms of the cost.
    """

    title = "Details"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.heading, self.text, self._ranking = label(bold=True), label(wrap=True), label(tone="muted", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table = ResultTable("Cost", sortable=False)
        self.table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(4, 2, 4, 2)
        for part in (self.heading, self.text, self.table, self._ranking):
            column.addWidget(part)
        column.addStretch()
        area = having(QScrollArea(), objectName="plain", widgetResizable=True, accessibleName=self.title)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(content)
        self.body.addWidget(area)
        self.setFocusProxy(area)

    def refresh(self) -> None:
        """Shows the document's run, or says why there is none."""
        run, outcome = self.document.run, self.document.outcome
        self.show_hint("" if run else self.document.why_no_run())
        if run is None:
            return
        ready = readiness(run)
        self.heading.setText(ready.heading)
        set_tone(self.heading, ready.tone)
        paragraphs = [f"{ready.sentences()[0]} The run ends at {run.display.at(run.timeline.end)}."]
        if outcome:
            paragraphs += [*outcome.notes, " ".join(words for words in verdict(outcome) if words not in outcome.notes)]
        self.text.setText("\n\n".join(paragraphs))
        self._show_cost(run)

    def _show_cost(self, run: Run) -> None:
        columns: list[Column[Term]] = [
            Column("Item", lambda term: term.name),
            Column("Cost", lambda term: number(term.cost, 2), right=True),
            Column("Worked out as", lambda term: term.working),
        ]
        terms = [*objective_terms(run), Term("Total cost", "", run.score.objective)]
        self.table.show_rows(columns, terms)
        # The page scrolls as a whole, so the table is as tall as its rows. One more leaves room for a scroll bar.
        rows = self.table.verticalHeader().defaultSectionSize() * (len(terms) + 0.6)
        self.table.setFixedHeight(self.table.horizontalHeader().sizeHint().height() + round(rows))
        self._ranking.setText(
            "A plan with fewer breaches is better, whatever it costs. "
            "A stop is a time when a segment is stopped while others flow. "
            f"It is not a breach, and this plan has {run.score.stops or 'none'}."
        )
