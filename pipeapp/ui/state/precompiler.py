"""Compiles the open project's solver while the window is idle, so that a first Schedule seldom waits."""

import threading

from PySide6.QtCore import QObject, QTimer, Slot

from pipeapp.core.solvers.solve import kernels_needed, prepare
from pipeapp.files.kernel_cache import use_kernel_cache
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.scheduler import Scheduler
from pipeapp.ui.state.task import Report, Task

# The window is idle once the project has not changed for this long. At start-up, the charts are built by then.
IDLE_MS = 1500


class Precompiler(QObject):
    """Watches a document from the moment that it is made."""

    def __init__(self, document: Document, scheduler: Scheduler) -> None:
        super().__init__(document)
        self._document, self._scheduler = document, scheduler
        self._prepared: list[str] = []
        self._timer = QTimer(self, singleShot=True, interval=IDLE_MS)
        self._timer.timeout.connect(self._prepare)
        document.changed.connect(self._timer.start)
        scheduler.toggled.connect(self._timer.start)
        self._timer.start()

    @Slot()
    def _prepare(self) -> None:
        problem = self._document.problem
        if problem is None or self._scheduler.running or kernels_needed(problem) == self._prepared:
            return
        self._prepared = list(kernels_needed(problem))

        def work(_report: Report, _cancel: threading.Event) -> None:
            use_kernel_cache()
            prepare(problem)

        # A task passes its low priority on to the compiler's thread, and keeps garbage collection off that thread.
        task = Task(work, self)
        task.ended.connect(task.deleteLater)
        task.start()
