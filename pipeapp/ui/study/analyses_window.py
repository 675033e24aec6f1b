"""The window for the dissertation's analyses of the open project."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDialog, QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.study.filling import farthest_first
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.study.controls import button, row
from pipeapp.ui.study.decomposition_view import DecompositionView
from pipeapp.ui.study.filling_view import FillingView
from pipeapp.ui.study.network_view import NetworkView
from pipeapp.ui.study.program_view import ProgramView
from pipeapp.ui.study.reversibility_view import ReversibilityView
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.text import label

_MOST_LISTED = 12


class AnalysesWindow(QDialog):
    """Shows each analysis in a tab, and follows the user's edits."""

    def __init__(self, parent: QWidget, document: Document, cursor: Cursor, playback: Playback) -> None:
        super().__init__(parent)
        self._document = document
        self.decomposition, self.filling = DecompositionView(document, cursor), FillingView(document, cursor)
        self.reversibility = ReversibilityView(document, playback)
        self.network, self.program = NetworkView(document), ProgramView(document)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.decomposition, "Decomposition")
        self.tabs.addTab(self.filling, "Forward filling")
        self.tabs.addTab(self.reversibility, "Reversibility")
        self.tabs.addTab(self.network, "Network")
        self.tabs.addTab(self.program, "Integer program")
        self.sequence = label(bold=True)
        self.sequence.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.farthest = button("&Use Farthest First", self._use_farthest_first)
        self.farthest.setToolTip("Use the forward-filling sequence as the plan. The farthest depot's orders go first.")
        heading = row(self.sequence, self.farthest)
        heading.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(heading)
        layout.addWidget(self.tabs)
        self.resize(940, 640)
        self.tabs.setFocus()
        # These buttons show something in the main window, which this window would cover.
        for shown in (self.reversibility.played, self.filling.show_full.clicked, self.filling.show_steady.clicked):
            shown.connect(self.hide)
        self.finished.connect(lambda _: self.program.stop())
        document.changed.connect(self._follow_document)
        self._follow_document()

    @Slot()
    def _follow_document(self) -> None:
        document = self._document
        self.setWindowTitle(f"Analyses: {document.title}")
        ids = document.run.plan.sequence if document.run else ()
        listed = ", ".join(ids[:_MOST_LISTED])
        if len(ids) > _MOST_LISTED:
            listed += ", …"
        self.sequence.setText(f"Sequence: {listed}" if ids else "There is no sequence yet.")
        problem = document.problem
        self.farthest.setEnabled(problem is not None and problem.ids(farthest_first(problem)) != ids)

    def _use_farthest_first(self) -> None:
        if (problem := self._document.problem) is None:
            return
        try:
            self._document.set_plan("Use Farthest First", run_sequence(problem, farthest_first(problem)).plan)
        except InputError as error:
            messages.show_faults(self, "That sequence cannot be run.", error.faults)
