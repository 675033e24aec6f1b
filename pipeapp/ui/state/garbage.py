"""Keeps garbage collection on the window's thread while other threads run.

Python collects garbage on whichever thread happens to allocate. A Qt object that is destroyed on another thread than
its own can crash the program.
"""

import gc
import threading
from functools import cache

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Slot

from pipeapp.core.solvers import compiler

_POLL_MS = 50


def collect_only_here() -> None:
    """Keeps garbage collection on this thread. Call it on the window's thread, before starting a worker.

    It lasts until the worker and every thread that it starts have ended. The compiler's thread, for one, goes on after
    its job is cancelled.
    """
    _collector().start()


class _Collector(QObject):
    """Turns automatic collection off, and collects from a timer instead."""

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self._earlier_threads: set[threading.Thread] = set()
        self._kernels = 0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)

    def start(self) -> None:
        if not self._timer.isActive():
            self._earlier_threads = set(threading.enumerate())
            self._timer.start()
        gc.disable()

    @Slot()
    def _collect(self) -> None:
        if self._earlier_threads.issuperset(threading.enumerate()):
            self._timer.stop()
            if self._kernels != compiler.loaded():
                # numba keeps so many objects that a full collection would stop the window for half a second.
                self._kernels = compiler.loaded()
                gc.collect(1)
                gc.freeze()
            gc.enable()
        elif gc.get_count()[0] > gc.get_threshold()[0]:
            # The oldest generation is left for later, because collecting it would make the window stutter.
            gc.collect(1)


@cache
def _collector() -> _Collector:
    return _Collector()
