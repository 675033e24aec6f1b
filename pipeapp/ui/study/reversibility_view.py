"""The Reversibility tab."""

from PySide6.QtCore import QSignalBlocker, Signal

from pipeapp.core.model.faults import listing
from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest
from pipeapp.core.study.cells import rewind_matrix
from pipeapp.core.study.filling import steady_state
from pipeapp.core.study.reversibility import Rewind, rewind, usual_rewind_time
from pipeapp.core.views.narration import Stage
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Mirrored, Playback
from pipeapp.ui.study.analysis_view import AnalysisView
from pipeapp.ui.study.controls import button, row, spin
from pipeapp.ui.study.exporting import export_table
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label

_MEANING = (
    "The line starts with its contents at a time in the steady state. The depots feed their deliveries back, the last "
    "one first. What returns to the source is the input sequence. The real line never runs backwards."
)
_COLUMNS: list[Column[Stage]] = [
    Column("Stage", lambda stage: stage.name),
    Column("What it is", lambda stage: stage.meaning),
    Column("One cycle", lambda stage: stage.sequence),
]


class ReversibilityView(AnalysisView):
    """Feeds the steady deliveries back from a chosen time, and can play that in the main window."""

    played = Signal()

    def __init__(self, document: Document, playback: Playback) -> None:
        super().__init__(document, _MEANING)
        self._playback = playback
        self._run: Run | None = None
        self._rewind: Rewind
        self.time = spin("Time", 0, 0, MAX_FRAMES)
        self.time.valueChanged.connect(self.invalidate)
        self.play = button("&Play in the Main Window", self._play, primary=True)
        self.export = button("&Export Matrix…", self._export)
        self.verdict, self.status = label(bold=True, wrap=True), label(tone="muted")
        self.stages = ResultTable("Stages", sortable=False)
        self.body.addLayout(row("From the contents at &t =", self.time, self.play, self.export, self.status, None))
        self.body.addWidget(self.verdict)
        self.body.addWidget(self.stages, 1)

    def require(self, problem: Problem) -> None:
        """Raises InputError if reversibility does not apply."""
        require_simplest("Reversibility", problem)

    def show_run(self, run: Run) -> None:
        """Shows the sequence that is recovered, and the steps that lead to it."""
        if run is not self._run:
            steady = steady_state(run)
            with QSignalBlocker(self.time):
                self.time.setRange(steady.first, max(steady.first, MAX_FRAMES))
                self.time.setValue(usual_rewind_time(steady))
            self._run = run
        found = self._rewind = rewind(run, self.time.value())
        same = "the same as" if found.sequence == run.plan.sequence else "different from"
        self.verdict.setText(f"The recovered sequence is {listing(found.sequence, 30)}. It is {same} the plan.")
        self.stages.show_rows(_COLUMNS, found.stages(found.mirrored.timeline.total))

    def _play(self) -> None:
        found = self._rewind
        self._playback.show_mirrored(Mirrored(found.mirrored, found.stages, found.time_text))
        self._playback.toggle()
        self.played.emit()

    def _export(self) -> None:
        found, problem = self._rewind, self.document.problem
        if problem is not None:
            name = f"{self.document.title} fed back from {found.time}"
            export_table(self, name, lambda: rewind_matrix(found, problem), self.status.setText)
