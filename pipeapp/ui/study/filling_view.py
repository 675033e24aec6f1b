"""The Forward filling tab."""

from PySide6.QtWidgets import QGridLayout

from pipeapp.core.model.faults import listing
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest
from pipeapp.core.study.filling import NEVER_FULL, farthest_first, first_full, steady_state
from pipeapp.core.views.matrix import segment_text
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.study.analysis_view import AnalysisView, segment_name
from pipeapp.ui.study.controls import button, row
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label

_MEANING = (
    "The full line is worked out from its far end, with no simulation. Each segment takes the next units that must "
    "pass through it. The deliveries repeat from the period in which the farthest depot first receives."
)


class FillingView(AnalysisView):
    """Shows the line when it is first full, and the deliveries of the steady state."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, _MEANING)
        self._full_at = self._steady_from = 0
        self.farthest = label(wrap=True)
        self.full, self.steady = label(bold=True, wrap=True), label(bold=True, wrap=True)
        self.contents = ResultTable("The full line", sortable=False)
        self.deliveries = ResultTable("The steady deliveries", sortable=False)
        self.show_full = button("Show the &Full Line", lambda: cursor.move_to(self._full_at))
        self.show_steady = button("Show the First &Delivery", lambda: cursor.move_to(self._steady_from))
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        halves = ((self.full, self.contents, self.show_full), (self.steady, self.deliveries, self.show_steady))
        for column, (heading, table, show) in enumerate(halves):
            grid.addWidget(heading, 0, column)
            grid.addWidget(table, 1, column)
            grid.addLayout(row(show, None), 2, column)
        self.body.addWidget(self.farthest)
        self.body.addLayout(grid, 1)

    def require(self, problem: Problem) -> None:
        """Raises InputError if forward filling does not apply."""
        require_simplest("Forward filling", problem)

    def show_run(self, run: Run) -> None:
        """Lists the full line's contents, and one cycle of the steady deliveries."""
        full, steady, orders = first_full(run), steady_state(run), run.project.orders
        self._full_at, self._steady_from = full.time if full else 0, steady.first
        farthest = farthest_first(run.problem)
        used = "The plan uses it" if farthest == run.sequence else "The tables analyse the plan's own sequence"
        self.farthest.setText(f"The farthest-first sequence is {listing(run.problem.ids(farthest), 30)}. {used}.")
        self.full.setText(f"The line is first full at t = {full.time:,}." if full else NEVER_FULL)
        self.show_full.setEnabled(full is not None)
        segments = full.segments if full else ()
        contents: list[Column[int]] = [
            Column("Segment", lambda segment: segment_name(run, segment)),
            Column("Contents, upstream first (* is a repeat)", lambda segment: segment_text(segments[segment])),
        ]
        self.contents.show_rows(contents, range(len(segments)))
        self.steady.setText(f"The steady state begins in period {steady.first:,}.")
        deliveries: list[Column[int]] = [
            Column("Period", lambda period: f"{period:,}", right=True),
            Column("Order", lambda t: orders[steady.at(t)].id, swatch=lambda t: self.swatch(run, steady.at(t))),
            Column("Depot", lambda period: orders[steady.at(period)].destination),
        ]
        self.deliveries.show_rows(deliveries, range(steady.first, steady.first + len(steady.orders)))
