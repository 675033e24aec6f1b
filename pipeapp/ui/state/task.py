"""Runs long work on a thread of its own, so that the window never freezes."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from pipeapp.core.model.faults import InputError
from pipeapp.ui.state.garbage import collect_only_here

Report = Callable[[Any], None]
Work = Callable[[Report, threading.Event], Any]

_POLL_MS = 50
# With a much lower priority, a busy computer would keep a worker waiting while it holds Python's lock. The window
# would then have to wait for it too.
_NICENESS = 3


class Task(QObject):
    """Runs `work(report, cancel)`. The signals come on the window's thread. Only the newest report is passed on.

    The work must not touch any Qt object. Its result comes as `finished`, and an InputError as `refused`. Any other
    error is raised on the window's thread.
    """

    progressed = Signal(object)
    finished = Signal(object)
    refused = Signal(object)
    ended = Signal()  # Always comes last, even after an error.

    _running: ClassVar[set["Task"]] = set()

    def __init__(self, work: Work, parent: QObject) -> None:
        super().__init__(parent)
        self.cancel = threading.Event()
        self._reports: deque[Any] = deque(maxlen=1)
        self._future: Future[Any] = Future()
        arguments = (work, self._reports.append, self.cancel, self._future)
        self._thread = threading.Thread(target=_work, args=arguments, name="pipeapp task", daemon=True)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def start(self) -> None:
        """Starts the work, and returns at once."""
        collect_only_here()
        Task._running.add(self)
        self._thread.start()
        self._timer.start()

    def abandon(self) -> None:
        """Cancels the work and waits for it to end. No signal follows."""
        if self in Task._running:
            self.cancel.set()
            self._thread.join()
            self._stop()

    @classmethod
    def abandon_all(cls) -> None:
        """Abandons every task that is running."""
        for task in list(cls._running):
            task.abandon()

    def _stop(self) -> None:
        self._timer.stop()
        Task._running.discard(self)

    @Slot()
    def _poll(self) -> None:
        if not self._future.done():
            if self._reports:
                self.progressed.emit(self._reports.pop())
            return
        self._thread.join()
        self._stop()
        try:
            result = self._future.result()
        except InputError as error:
            self.refused.emit(error)
        else:
            self.finished.emit(result)
        finally:
            self.ended.emit()


def _work(work: Work, report: Report, cancel: threading.Event, future: Future[Any]) -> None:
    if sys.platform == "linux":
        # On Linux this lowers the priority of only this thread and those that it starts, so the window stays quick.
        with suppress(OSError):
            os.nice(_NICENESS)
    try:
        future.set_result(work(report, cancel))
    except BaseException as error:
        future.set_exception(error)
