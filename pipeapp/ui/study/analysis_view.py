"""The base of the analyses' tabs."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run
from pipeapp.core.study.decomposition import IDLE
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.study.refusals import refusal_text
from pipeapp.ui.widgets.text import label


class AnalysisView(View):
    """Says what the analysis is. Where `analyse` raises InputError, it gives the reasons and no controls."""

    def __init__(self, document: Document, meaning: str) -> None:
        super().__init__(document)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.body.setContentsMargins(12, 10, 12, 10)
        self.body.setSpacing(8)
        self.body.addWidget(label(meaning, "muted", wrap=True))

    def analyse(self) -> None:
        """By default, the plan's analysis. What rules the project out is said before a plan is asked for."""
        document = self.document
        if document.problem is not None:
            self.require(document.problem)
        if document.run is None:
            offer = " Or choose Use Farthest First above." * bool(document.problem and document.problem.to_pump)
            self.show_hint(document.why_no_run() + offer)
        else:
            self.show_run(document.run)

    def require(self, problem: Problem) -> None:
        raise NotImplementedError

    def show_run(self, run: Run) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self.show_hint("")
        try:
            self.analyse()
        except InputError as error:
            self.show_hint(refusal_text(error))

    def swatch(self, run: Run, order: int) -> QColor | None:
        return None if order == IDLE else self.document.colour(run.project.orders[order].product)


def segment_name(run: Run, segment: int) -> str:
    pipe = run.project.segments[segment]
    return f"{pipe.upstream} → {pipe.downstream}"
