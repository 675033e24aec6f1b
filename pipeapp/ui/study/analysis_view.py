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
    """A tab that explains its analysis with `meaning`. If the project does not suit, it shows only the reasons."""

    def __init__(self, document: Document, meaning: str) -> None:
        super().__init__(document)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.body.setContentsMargins(12, 10, 12, 10)
        self.body.setSpacing(8)
        self.body.addWidget(label(meaning, "muted", wrap=True))

    def analyse(self) -> None:
        """Analyses the plan. If the project does not suit, this raises InputError even when there is no plan yet."""
        document = self.document
        if document.problem is not None:
            self.require(document.problem)
        if document.run is None:
            hint = document.why_no_run()
            if document.problem and document.problem.to_pump:
                hint += " You can also choose Use Farthest First above."
            self.show_hint(hint)
        else:
            self.show_run(document.run)

    def require(self, problem: Problem) -> None:
        """Raises InputError if the analysis cannot take the project."""
        raise NotImplementedError

    def show_run(self, run: Run) -> None:
        """Fills the tab with the analysis of a run."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Shows the analysis, or the reasons why there is none."""
        self.show_hint("")
        try:
            self.analyse()
        except InputError as error:
            self.show_hint(refusal_text(error))

    def swatch(self, run: Run, order: int) -> QColor | None:
        """Gives the colour of an order's product, or None for an idle period."""
        return None if order == IDLE else self.document.colour(run.project.orders[order].product)


def segment_name(run: Run, segment: int) -> str:
    """Names a segment by the stations at its ends."""
    pipe = run.project.segments[segment]
    return f"{pipe.upstream} → {pipe.downstream}"
