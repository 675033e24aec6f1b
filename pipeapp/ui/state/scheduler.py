"""Runs a solve in the background, and lets its plan land only on the project that it was asked about."""

import sys
import threading

from PySide6.QtCore import QElapsedTimer, QObject, Signal, Slot

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.project import Project
from pipeapp.core.planning.repair import Repair, moves_sentence, with_own_locks
from pipeapp.core.solvers.job import Job, Method, Outcome, Progress
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.task import Report, Task

_PREVIEW_MS = 700
_DRAWING_SECONDS = 0.25
# Beyond this many orders, redrawing every view for each better plan would make the window stutter.
_MOST_PREVIEWED = 200


class Scheduler(QObject):
    """Runs one solve at a time for a document. `time_limit` is that of the last one, in seconds."""

    toggled = Signal()  # started or ended
    progressed = Signal(object)  # a Progress
    refused = Signal(object)  # an InputError

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._task: Task | None = None
        self._asked: Project | None = None
        self._repair: Repair | None = None
        self._previewed = QElapsedTimer()
        self.time_limit = 0.0
        document.changed.connect(self._drop_if_stale)

    @property
    def running(self) -> bool:
        """Whether a solve is under way whose plan is still wanted."""
        return self._task is not None

    def start(self, method: Method, time_limit: float, repair: Repair | None = None) -> None:
        """Starts to schedule the document's project, or to repair its plan, and returns at once."""
        if self.running:
            return
        self._asked, self._repair = self._document.project, repair
        project = repair.question(self._asked) if repair else self._asked
        price, baseline = (repair.price, repair.baseline) if repair else (None, None)
        self.time_limit = time_limit

        def work(report: Report, cancel: threading.Event) -> Outcome:
            def tell(progress: Progress) -> None:
                report(progress)
                if progress.phase == "first plan" and method != "reversed-flow" and "numba" not in sys.modules:
                    # Loading numba holds Python's lock for a while, so the first plan is drawn before it.
                    cancel.wait(_DRAWING_SECONDS)

            use_kernel_cache()
            return solve(
                project, Job(method, time_limit, report=tell, cancel=cancel, stay_close=price, baseline=baseline)
            )

        self._task = task = Task(work, self)
        task.progressed.connect(self._progress)
        task.finished.connect(self._land)
        task.refused.connect(self._refuse)
        task.ended.connect(self._end)
        task.ended.connect(task.deleteLater)
        self._previewed.invalidate()
        task.start()
        self.toggled.emit()

    def stop(self) -> None:
        """Ends the solve and keeps its best plan."""
        if self._task is not None:
            self._task.cancel.set()

    def cancel(self) -> None:
        """Ends the solve and drops its plan. It does not wait for the worker, so it answers at once."""
        self.stop()
        self._release()

    def _release(self) -> None:
        if self._task is not None:
            self._task = None
            self._document.preview(None)
            self.toggled.emit()

    def _is_current(self) -> bool:
        return self._task is not None and self.sender() is self._task

    @Slot(object)
    def _progress(self, progress: Progress) -> None:
        if not self._is_current():
            return
        self.progressed.emit(progress)
        due = not self._previewed.isValid() or self._previewed.elapsed() > _PREVIEW_MS
        if due and progress.best is not self._document.run and len(progress.best.project.orders) <= _MOST_PREVIEWED:
            self._previewed.start()
            self._document.preview(progress.best)

    @Slot(object)
    def _land(self, outcome: Outcome) -> None:
        if self._is_current():
            self._task = None
            document, before = self._document, self._document.stored_run
            if self._repair is None or before is None:
                document.replace("schedule", outcome.run.planned_project, outcome)
            else:
                document.replace("repair", with_own_locks(outcome.run.planned_project, document.project), outcome)
                document.announced.emit(moves_sentence(before, outcome.run))
            self.toggled.emit()

    @Slot(object)
    def _refuse(self, error: InputError) -> None:
        if self._is_current():
            self._release()
            self.refused.emit(error)

    @Slot()
    def _end(self) -> None:
        if self._is_current():
            self._release()

    @Slot()
    def _drop_if_stale(self) -> None:
        if self.running and self._document.project is not self._asked:
            self.cancel()
            self._document.announced.emit("Scheduling stopped, because the project changed. Press Schedule again.")
