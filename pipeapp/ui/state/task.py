"""Long work on a thread of its own, so that the window never freezes."""

import gc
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

Report = Callable[[Any], None]
Work = Callable[[Report, threading.Event], Any]

_POLL_MS = 50


class Task(QObject):
    """Runs `work(report, cancel)`. The signals come on the window's thread; only the newest report is passed on.

    The worker touches no Qt object. An InputError comes as `refused`, and any other error is raised here.
    """

    progressed = Signal(object)
    finished = Signal(object)
    refused = Signal(object)
    ended = Signal()  # after either of those, or an error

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
        # A collection on the worker's thread could destroy Qt objects there, so this thread does it meanwhile.
        gc.disable()
        Task._running.add(self)
        self._thread.start()
        self._timer.start()

    def abandon(self) -> None:
        """Cancels and waits. No signal follows."""
        if self in Task._running:
            self.cancel.set()
            self._thread.join()
            self._stop()

    @classmethod
    def abandon_all(cls) -> None:
        for task in list(cls._running):
            task.abandon()

    def _stop(self) -> None:
        self._timer.stop()
        Task._running.discard(self)
        if not Task._running:
            gc.enable()

    @Slot()
    def _poll(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(1)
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
        # Here this affects only the thread and those that it starts, so the window goes first for the processor.
        with suppress(OSError):
            os.nice(10)
    try:
        future.set_result(work(report, cancel))
    except BaseException as error:
        future.set_exception(error)
