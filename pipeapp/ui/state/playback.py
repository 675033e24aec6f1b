"""Plays a run: the real plan, on the shared cursor, or a mirrored one, on a time of its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal, Slot

from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.views.narration import Stage, heuristic_stages
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document

_FRAME_MS = 16
_SECONDS_FOR_A_RUN = 45
_NOTHING_TO_PUMP = "The heuristic needs orders to pump, and a project with no errors."


@dataclass(frozen=True)
class Mirrored:
    """A run on the mirrored line. `stages` gives what to list beside it once so many ticks are pumped."""

    run: Run
    stages: Callable[[float], list[Stage]]
    time_text: Callable[[float], str]


class Playback(QObject):
    """Which run the line shows, at what time, and whether it is playing."""

    moved = Signal()  # the time
    switched = Signal()  # which run is shown, or how
    toggled = Signal()  # playing or paused

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._document, self._cursor = document, cursor
        self.mirrored: Mirrored | None = None
        self.shows_cells = False
        self.speed = 1.0
        self._mirrored_time = 0.0
        self._project = document.project
        self._elapsed = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        cursor.moved.connect(self._follow_cursor)
        document.changed.connect(self._follow_document)
        document.opened.connect(self.pause)

    @property
    def project(self) -> Project:
        """The open project, which is there even when it has no run."""
        return self._document.project

    @property
    def run(self) -> Run | None:
        """The run on show."""
        return self.mirrored.run if self.mirrored else self._document.run

    @property
    def time(self) -> float:
        """The time on show, in hours."""
        return self._mirrored_time if self.mirrored else self._cursor.time

    @property
    def end(self) -> float:
        """When the run on show ends."""
        return self.run.timeline.end if self.run else 0.0

    @property
    def playing(self) -> bool:
        """Whether the time goes on by itself."""
        return self._timer.isActive()

    def time_text(self, time: float) -> str:
        """Writes a time for the clock."""
        return self.mirrored.time_text(time) if self.mirrored else self._document.display.at(time)

    def show_mirrored(self, mirrored: Mirrored | None) -> None:
        """Shows a mirrored run, or with None the real plan again."""
        self.pause()
        self.mirrored, self._mirrored_time = mirrored, 0.0
        self.switched.emit()

    def show_heuristic(self) -> None:
        """Shows the reversed-flow heuristic's mirrored run, or says why there is none."""
        problem = self._document.problem
        heuristic = reversed_flow(problem) if problem and problem.to_pump else None
        if heuristic is None or heuristic.mirrored is None:
            self._document.announced.emit(" ".join(heuristic.notes) if heuristic else _NOTHING_TO_PUMP)
            self.show_mirrored(None)
            return
        run = heuristic.mirrored
        self.show_mirrored(Mirrored(run, lambda pumped: heuristic_stages(heuristic, pumped), run.display.at))

    def show_cells(self, shown: bool) -> None:
        """Sets whether the line is drawn unitised: cut into cells of one volume unit."""
        self.shows_cells = shown
        self.switched.emit()

    def seek(self, time: float) -> None:
        """Goes to a time, within the run."""
        if self.mirrored is None:
            self._cursor.move_to(time)
        else:
            self._mirrored_time = min(max(time, 0.0), self.end)
            self.moved.emit()

    def step_period(self, direction: int) -> None:
        """Goes to the next whole hour or period (1), or to the one before (-1)."""
        self.pause()
        self.seek(math.floor(self.time + TOLERANCE) + 1 if direction > 0 else math.ceil(self.time - TOLERANCE) - 1)

    def step_event(self, direction: int) -> None:
        """Goes to the next change in the flow (1), or to the one before (-1)."""
        self.pause()
        if self.run is not None:
            events = self.run.timeline.events
            index = int(events.searchsorted(self.time + direction * TOLERANCE))
            if direction < 0:
                index -= 1
            self.seek(float(events[min(max(index, 0), len(events) - 1)]))

    def toggle(self) -> None:
        """Plays or pauses. At the end, it plays from the start."""
        if self.playing:
            self.pause()
        elif self.end:
            if self.time >= self.end:
                self.seek(0)
            self._elapsed.start()
            self._timer.start()
            self.toggled.emit()

    @Slot()
    def pause(self) -> None:
        """Stops playing."""
        if self.playing:
            self._timer.stop()
            self.toggled.emit()

    @Slot()
    def _advance(self) -> None:
        # By the wall clock, so that a slow machine drops frames and keeps the pace.
        self.seek(self.time + self._elapsed.restart() / 1000 * self.speed * self.end / _SECONDS_FOR_A_RUN)
        if self.time >= self.end:
            self.pause()

    @Slot()
    def _follow_cursor(self) -> None:
        if self.mirrored is not None:
            self.show_mirrored(None)
        self.moved.emit()

    @Slot()
    def _follow_document(self) -> None:
        if self._document.project is not self._project:
            self._project, self.mirrored = self._document.project, None
        if self.run is None:
            self.pause()
        self.switched.emit()
