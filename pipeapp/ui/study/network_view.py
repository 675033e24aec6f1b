"""The Network tab."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFrame, QScrollArea

from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run
from pipeapp.core.study.network import longest_span, network
from pipeapp.core.views.frames import last_period
from pipeapp.ui.charts.saving import save_drawing
from pipeapp.ui.state.document import Document
from pipeapp.ui.study.analysis_view import AnalysisView
from pipeapp.ui.study.controls import button, row, spin
from pipeapp.ui.study.network_drawing import NetworkDrawing

_MEANING = (
    "There is a node for each cell and time. A unit stays (straight down) or moves on (down and to the right). Dashed "
    "lanes gather the arcs from each product's pseudo-source and to each depot's pseudo-sink. Strong colours show the "
    "plan's flow. Pale colours show repeats or the flush."
)


class NetworkView(AnalysisView):
    """Shows the time-expanded network over the periods that the user chooses."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _MEANING)
        self.first, self.span = spin("First time", 0, 0, 0), spin("Periods", 8, 1, 8)
        for control in (self.first, self.span):
            control.valueChanged.connect(self.invalidate)
        self.drawing = NetworkDrawing(document.colour)
        self.save = button("&Save Picture…", self._save)
        scrolled = QScrollArea()
        scrolled.setObjectName("plain")
        scrolled.setFrameShape(QFrame.Shape.NoFrame)
        scrolled.setWidget(self.drawing)
        self.body.addLayout(row("From &t =", self.first, "&Periods", self.span, None, self.save))
        self.body.addWidget(scrolled, 1)

    def require(self, problem: Problem) -> None:
        """Raises InputError if the project has no such network."""
        longest_span(problem)

    def show_run(self, run: Run) -> None:
        """Draws the network with the run's flow on it."""
        most = longest_span(run.problem, run.timing.holds)
        with QSignalBlocker(self.first), QSignalBlocker(self.span):
            self.first.setMaximum(min(max(last_period(run) - 1, 0), 10**9))
            self.span.setMaximum(most)
        shown = network(run, self.first.value(), self.first.value() + self.span.value())
        self.drawing.show_network(shown, [station.name for station in run.project.stations])

    def _save(self) -> None:
        save_drawing(self, f"{self.document.title} network", self.drawing.size(), self.drawing.draw)
