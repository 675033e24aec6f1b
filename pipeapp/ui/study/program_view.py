"""The Integer program tab."""

from functools import partial

from PySide6.QtCore import Slot

from pipeapp.core.model.display import number
from pipeapp.core.solvers.integer_program.program import MOST_TO_EXPORT, MOST_TO_SOLVE, program_of
from pipeapp.core.solvers.job import Job, Outcome, Progress
from pipeapp.core.solvers.solve import solve
from pipeapp.files.study_files import PROGRAM_KINDS, save_program
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.task import Work
from pipeapp.ui.study.analysis_view import AnalysisView
from pipeapp.ui.study.controls import button, row, spin
from pipeapp.ui.study.exporting import export
from pipeapp.ui.study.run_button import RunButton
from pipeapp.ui.widgets.text import label

_MEANING = (
    "HiGHS finds the least violation as a multicommodity flow on the time-expanded network. This is for study only. "
    "The exact method proves the same optimum much sooner. The Research page of the manual gives the linear form."
)
_FORM = """Choose for each order the place in the cycle where it starts, so that:

•  the orders fill the cycle, each in one piece, and the cycle repeats;
•  each order's flow is conserved at every node;
•  a cell holds one unit at most;
•  a unit leaves a cell only in a period when another enters it.

Minimise the weighted periods in which a delivery has begun before its window, or is still owed after it."""
_ENDINGS = {"proven": "Proven optimal", "time limit": "Not proven within the time limit", "cancelled": "Cancelled"}


class ProgramView(AnalysisView):
    """Shows the program's size, solves it with HiGHS, and exports it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _MEANING)
        self._project = document.project
        self.model_size, self.status = label(bold=True, wrap=True), label(wrap=True)
        self.limit = spin("Time limit", 60, 1, 86_400, " s")
        self.start = RunButton("&Solve", self._prepare)
        self.start.progressed.connect(self._progressed)
        self.start.finished.connect(self._finished)
        self.start.refused.connect(lambda error: self.status.setText(str(error)))
        self.export = button("&Export as LP or MPS…", self._export)
        self.body.addWidget(self.model_size)
        self.body.addWidget(label(_FORM, wrap=True))
        self.body.addSpacing(8)
        self.body.addLayout(row("&Time limit", self.limit, self.start, self.export, None))
        self.body.addWidget(self.status)
        self.body.addStretch()
        document.changed.connect(self._follow_document)

    def analyse(self) -> None:
        """Shows the size of the project's program. It needs no plan."""
        problem = self.document.problem
        if problem is None:
            self.show_hint(self.document.why_no_run())
            return
        program = program_of(problem)
        program.require_at_most(MOST_TO_EXPORT)
        solvable = not program.too_large(MOST_TO_SOLVE)
        text = f"The model has {program.size_text}."
        if not solvable:
            text += " That is too large to solve here, but it can be exported."
        self.model_size.setText(text)
        self.start.setEnabled(solvable)

    def stop(self) -> None:
        """Ends any solve, and drops its result."""
        self.start.abandon()
        self.status.clear()

    def _prepare(self) -> Work:
        project, limit = self.document.project, self.limit.value()
        self.status.setText("Solving…")
        return lambda report, cancel: solve(project, Job("milp", limit, report=report, cancel=cancel))

    @Slot()
    def _follow_document(self) -> None:
        if self.document.project is not self._project:
            self._project = self.document.project
            self.stop()

    @Slot(object)
    def _progressed(self, progress: Progress) -> None:
        best = number(progress.best.score.objective, 2)
        self.status.setText(f"Solving for {progress.seconds:.0f} s. The lowest cost so far is {best}.")

    @Slot(object)
    def _finished(self, outcome: Outcome) -> None:
        self.document.replace("Solve the Integer Program", outcome.run.planned_project, outcome)
        bound = ""
        if outcome.status != "optimal":
            bound = f", and no plan costs less than {number(outcome.lower_bound or 0, 2)}"
        self.status.setText(
            f"{_ENDINGS.get(outcome.ending, 'Not proven')}, after {outcome.seconds:.1f} s. "
            f"The plan now costs {number(outcome.run.score.objective, 2)}{bound}."
        )

    def _export(self) -> None:
        if (problem := self.document.problem) is not None:
            export(self, self.document.title, PROGRAM_KINDS, partial(save_program, problem), self.status.setText)
