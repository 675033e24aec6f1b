"""The Study menu. Its windows are imported when they are first opened, so that pipeapp starts quickly."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.core.study import cells
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.study.refusals import EXAMPLES
from pipeapp.ui.widgets import messages

if TYPE_CHECKING:
    from pipeapp.ui.study.analyses_window import AnalysesWindow
    from pipeapp.ui.study.experiments_window import ExperimentsWindow

_ANALYSES = ("&Decomposition", "&Forward Filling", "&Reversibility", "Time-Expanded &Network", "&Integer Program")


class StudyMenu(QMenu):
    """Offers the dissertation's views, exports, analyses and experiments."""

    def __init__(self, window: QWidget, document: Document, cursor: Cursor, playback: Playback) -> None:
        super().__init__("Study", window)
        self._window, self._document, self._cursor, self._playback = window, document, cursor, playback
        self.unitised = self.addAction("&Unitised Line")
        self.unitised.setCheckable(True)
        self.unitised.triggered.connect(self._unitise)
        self._add("Export Flow &Matrix…", self._export_forward)
        self._add("Export Re&versed Flow Matrix…", self._export_reversed)
        self.addSeparator()
        for tab, text in enumerate(_ANALYSES):
            self._add(text, partial(self._analyse, tab))
        self.addSeparator()
        self._add("Random Problems and &Experiments", lambda: _bring_up(self.experiments))
        document.changed.connect(self._follow_document)
        playback.switched.connect(self._follow_playback)

    @cached_property
    def analyses(self) -> "AnalysesWindow":
        """The window of analyses, which is made on first use."""
        from pipeapp.ui.study.analyses_window import AnalysesWindow

        return AnalysesWindow(self._window, self._document, self._cursor, self._playback)

    @cached_property
    def experiments(self) -> "ExperimentsWindow":
        """The window of experiments, which is made on first use."""
        from pipeapp.ui.study.experiments_window import ExperimentsWindow

        return ExperimentsWindow(self._window)

    def _add(self, text: str, run: Callable[[], object]) -> None:
        self.addAction(text).triggered.connect(lambda: run())

    def _analyse(self, tab: int) -> None:
        self.analyses.tabs.setCurrentIndex(tab)
        _bring_up(self.analyses)

    def _why_no_cells(self) -> str:
        if self._document.problem is None:
            return "Fix the errors marked in red first."
        try:
            cells.require_cells(self._document.problem)
        except InputError as error:
            return f"{error}\n\n{EXAMPLES}"
        return ""

    @Slot(bool)
    def _unitise(self, wanted: bool) -> None:
        reason = self._why_no_cells() if wanted else ""
        self._playback.show_cells(wanted and not reason)
        if reason:
            messages.tell(self._window, "This line cannot be shown in cells.", reason)

    @Slot()
    def _follow_document(self) -> None:
        if self._playback.shows_cells and self._why_no_cells():
            self._playback.show_cells(False)
            self._document.announced.emit("The project has changed, and its line can no longer be shown in cells.")

    @Slot()
    def _follow_playback(self) -> None:
        self.unitised.setChecked(self._playback.shows_cells)

    def _export_forward(self) -> None:
        run = self._document.run
        self._export("flow matrix", partial(cells.forward_matrix, run) if run else None)

    def _export_reversed(self) -> None:
        problem = self._document.problem
        self._export("reversed flow matrix", partial(cells.reversed_matrix, problem) if problem else None)

    def _export(self, what: str, rows: Callable[[], cells.Rows] | None) -> None:
        from pipeapp.ui.study.exporting import export_table

        if rows is None:
            messages.tell(self._window, f"There is no {what} yet.", self._document.why_no_run())
        else:
            export_table(self._window, f"{self._document.title} {what}", rows, self._document.announced.emit)


def _bring_up(window: QDialog) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
