"""The Decomposition tab."""

from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest
from pipeapp.core.study.decomposition import IDLE, SubLine, UnitStream, decompose
from pipeapp.core.study.reversibility import units_text
from pipeapp.core.views.frames import last_period
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.study.analysis_view import AnalysisView, segment_name
from pipeapp.ui.widgets.tables import Column, ResultTable

_MEANING = (
    "Each segment is treated as a line of its own. Its output is the next segment's input, except that each delivery "
    "(↑) becomes an idle period (∅). The upper table shows one cycle of each stream. The lower one shows every period."
)


class DecompositionView(AnalysisView):
    """Shows each segment's input and output streams side by side."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, _MEANING)
        self.cycles = ResultTable("One cycle of each stream", sortable=False)
        self.periods = ResultTable("The streams by period", sortable=False)
        self.periods.chosen.connect(cursor.move_to)
        self.body.addWidget(self.cycles, 2)
        self.body.addWidget(self.periods, 3)

    def require(self, problem: Problem) -> None:
        """Raises InputError if the line cannot be decomposed."""
        require_simplest("Decomposition", problem)

    def show_run(self, run: Run) -> None:
        """Lists the streams, for one cycle and for every period."""
        parts = decompose(run)
        cycles: list[Column[SubLine]] = [
            Column("Segment", lambda part: segment_name(run, part.segment)),
            Column("Input from", lambda part: f"{part.inflow.first:,}", right=True),
            Column("Input", lambda part: units_text(part.inflow.ids(run))),
            Column("Output from", lambda part: f"{part.outflow.first:,}", right=True),
            Column("Output", lambda part: units_text(part.outflow.ids(run))),
        ]
        self.cycles.show_rows(cycles, parts)
        periods: list[Column[int]] = [Column("Period", lambda period: f"{period:,}", right=True)]
        for part in parts:
            name = segment_name(run, part.segment)
            periods.append(self._stream(run, f"{name}\ninput", part.inflow, None))
            periods.append(self._stream(run, f"{name}\noutput", part.outflow, part.segment + 1))
        self.periods.show_rows(periods, range(1, min(last_period(run), MAX_FRAMES) + 1))

    def _stream(self, run: Run, title: str, stream: UnitStream, station: int | None) -> Column[int]:
        def text(period: int) -> str:
            order = stream.at(period)
            if order == IDLE:
                return "∅" if period >= stream.first else ""
            name = run.project.orders[order].id
            return f"{name} ↑" if run.problem.line.destination[order] == station else name

        return Column(title, text, swatch=lambda period: self.swatch(run, stream.at(period)))
