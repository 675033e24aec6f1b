"""Unexpected errors: logged, shown in plain words, and never the end of the user's work."""

import logging
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtWidgets import QMessageBox, QWidget

from pipeapp import __version__
from pipeapp.core.model.faults import InputError
from pipeapp.files.state import state_folder
from pipeapp.ui.widgets.messages import ask, show_faults

_SAVE = "Save As…"


class Mishaps(QObject):
    """`hook` is for sys.excepthook. The message comes later, since the error may have struck in mid-paint."""

    _struck = Signal(object)

    def __init__(self, window: QWidget, save: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self._save = window, save
        self._showing = False
        self._last = ""
        self.log = state_folder() / "pipeapp.log"
        self._struck.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def hook(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            self._window.close()
            return
        details = "".join(traceback.format_exception(error))
        # An error in painting strikes again with every frame.
        if isinstance(error, InputError) or details != self._last:
            self._last = details
            self._write_log(details)
            self._struck.emit(error)

    def _write_log(self, details: str) -> None:
        with suppress(OSError):
            self.log.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self.log, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
            handler.setFormatter(logging.Formatter(f"%(asctime)s pipeapp {__version__} on {sys.platform}\n%(message)s"))
            handler.handle(logging.makeLogRecord({"msg": details}))
            handler.close()

    @Slot(object)
    def _show(self, error: BaseException) -> None:
        if self._showing:
            return
        self._showing = True
        try:
            if isinstance(error, InputError):
                show_faults(self._window, "That could not be done.", error.faults)
                return
            text = f"Your project is still open, and you can save it. The details are in {self.log}."
            details = "".join(traceback.format_exception(error))
            heading = f"pipeapp met an unexpected error: {error or type(error).__name__}"[:300]
            if ask(self._window, heading, text, [_SAVE, "Carry On"], QMessageBox.Icon.Critical, details) == _SAVE:
                self._save()
        finally:
            self._showing = False
