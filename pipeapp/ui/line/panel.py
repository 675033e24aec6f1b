"""The line with its key, its playback controls, and the sentence that says what is happening."""

from html import escape

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QTextEdit, QVBoxLayout

from pipeapp.core.frames import frame_at, line_fill_frame
from pipeapp.core.narration import Stage, happening
from pipeapp.core.project import Project
from pipeapp.ui import theme
from pipeapp.ui.cursor import Cursor
from pipeapp.ui.document import Document
from pipeapp.ui.line.controls import Controls
from pipeapp.ui.line.drawing import LineDrawing
from pipeapp.ui.line.legend import Legend
from pipeapp.ui.line.picture import Scene
from pipeapp.ui.playback import Playback
from pipeapp.ui.properties import having
from pipeapp.ui.text import OneLine

_LONGEST_STAGE = 160


class LinePanel(QFrame):
    def __init__(self, document: Document, cursor: Cursor, playback: Playback) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._playback = document, playback
        self.drawing = LineDrawing(document, cursor)
        self.controls = Controls(playback)
        self.sentence = OneLine()
        self.sentence.setContentsMargins(14, 0, 8, 0)
        self.stages = having(QTextEdit(), readOnly=True, frameShape=QFrame.Shape.NoFrame, accessibleName="Stages")
        self.stages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._stages_shown: list[Stage] = []
        line = QVBoxLayout()
        line.setSpacing(2)
        line.addWidget(Legend(document))
        line.addWidget(self.drawing, 1)
        line.addWidget(self.sentence)
        line.addWidget(self.controls)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 6, 2, 4)
        layout.addLayout(line, 2)
        layout.addWidget(self.stages, 1)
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

    @Slot()
    def _show_frame(self) -> None:
        playback, project = self._playback, self._document.project
        run, mirrored, cells = playback.run, playback.mirrored, playback.shows_cells
        self.stages.setVisible(mirrored is not None)
        if run is None:
            self.drawing.show_scene(Scene(project, line_fill_frame(project), cells=cells))
            self.sentence.say(f"The line at the start. {self._document.why_no_run()}")
            return
        frame = frame_at(run, playback.time)
        self.sentence.say("In the mirror: " * bool(mirrored) + happening(run, frame, mirrored is not None))
        if mirrored is None:
            self.drawing.show_scene(Scene(project, frame, run, cells))
        else:
            self.drawing.show_scene(Scene(project, frame.mirrored(), cells=cells))
            self._show_stages(mirrored.stages(run.clock.pumped(playback.time)))

    def _show_stages(self, stages: list[Stage]) -> None:
        if stages == self._stages_shown:
            return
        self._stages_shown = stages
        muted = theme.colours().muted
        rows = ""
        for stage in stages:
            sequence = stage.sequence
            if len(sequence) > _LONGEST_STAGE:
                sequence = f"{sequence[: _LONGEST_STAGE // 2]} … {sequence[-_LONGEST_STAGE // 2 :]}"
            score = f"<b>scores {escape(stage.score)}</b>" if stage.score else ""
            rows += (
                f"<tr><td style='white-space:pre'><b title='{escape(stage.meaning)}'>{escape(stage.name)}</b></td>"
                f"<td>{escape(sequence) or '…'} {score}</td></tr>"
            )
        caveat = f"<span style='color:{muted}'>Only a way of computing: the real line never runs backwards.</span>"
        scrolled = self.stages.verticalScrollBar().value()
        self.stages.setHtml(f"{caveat}<table cellpadding=3>{rows}</table>")
        self.stages.verticalScrollBar().setValue(scrolled)
