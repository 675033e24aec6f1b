"""The line with its key, its playback controls, and the sentence that says what is happening."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.marks import Mark, outage_marks, slow_marks
from pipeapp.core.views.frames import frame_at, line_fill_frame, pumped_by
from pipeapp.core.views.narration import wordings_of_happening
from pipeapp.ui.line.controls import Controls
from pipeapp.ui.line.drawing import LineDrawing
from pipeapp.ui.line.legend import Legend
from pipeapp.ui.line.scene import Scene
from pipeapp.ui.line.stages import StageList
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.widgets.text import OneLine


class LinePanel(QFrame):
    """The card above the editors and the results."""

    def __init__(self, document: Document, cursor: Cursor, playback: Playback) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._playback = document, playback
        self.drawing = LineDrawing(document, cursor)
        self.controls = Controls(playback)
        self.controls.time.announced.connect(document.announced)
        self._marked: tuple[Run | None, list[Mark]] = (None, [])
        self.sentence = OneLine()
        self.sentence.setContentsMargins(14, 0, 8, 0)
        self.stages = StageList()
        self.stages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QGridLayout(self)
        layout.setContentsMargins(2, 6, 2, 4)
        layout.setSpacing(2)
        layout.addWidget(Legend(document), 0, 0)
        layout.addWidget(self.drawing, 1, 0)
        layout.addWidget(self.stages, 0, 1, 2, 1)
        layout.addWidget(self.sentence, 2, 0, 1, 2)
        layout.addWidget(self.controls, 3, 0, 1, 2)
        layout.setRowStretch(1, 1)
        layout.setColumnStretch(0, 3)
        self._grid = layout
        self.stages.hide()
        playback.moved.connect(self._show_frame)
        playback.switched.connect(self._show_frame)
        self._show_frame()

    @Slot(object)
    def sketch(self, project: Project | None) -> None:
        """Draws a line fill that is still being typed, or with None what was shown before."""
        if project is None:
            self._show_frame()
        else:
            self.drawing.show_scene(Scene(project, line_fill_frame(project)))

    def _marks_at(self, run: Run, time: float) -> tuple[Mark, ...]:
        if self._marked[0] is not run:
            self._marked = (run, [*outage_marks(run), *slow_marks(run)])
        return tuple(mark for mark in self._marked[1] if mark.covers(time))

    @Slot()
    def _show_frame(self) -> None:
        playback, project = self._playback, self._document.project
        run, mirrored, cells = playback.run, playback.mirrored, playback.shows_cells
        if self.stages.isHidden() == (mirrored is not None):
            self.stages.setVisible(mirrored is not None)
            self._grid.setColumnStretch(1, 2 if mirrored else 0)
        if run is None:
            self.drawing.show_scene(Scene(project, line_fill_frame(project), cells=cells))
            self.sentence.say(f"The line at the start. {self._document.why_no_run()}")
            return
        frame = frame_at(run, playback.time)
        opening = "On the mirrored line: " if mirrored else ""
        self.sentence.say(*(opening + text for text in wordings_of_happening(run, frame, mirrored is not None)))
        if mirrored is None:
            self.drawing.show_scene(Scene(project, frame, run, cells, self._marks_at(run, frame.time)))
        else:
            self.drawing.show_scene(Scene(project, frame.mirrored(), cells=cells))
            self.stages.show_stages(mirrored.stages(pumped_by(run, playback.time)))
