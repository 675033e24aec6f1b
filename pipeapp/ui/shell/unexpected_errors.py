"""Logs an unexpected error and shows it in plain words. The user's work stays open."""

from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtWidgets import QMessageBox, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.files.state import error_details, log_error
from pipeapp.ui.widgets.messages import ask, show_faults

_SAVE = "Save As…"
_LONGEST_HEADING = 300


class ErrorReporter(QObject):
    """Reports the errors that nothing else catches, and offers to save the project with `save`."""

    _raised = Signal(object, object)

    def __init__(self, window: QWidget, save: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self._save = window, save
        self._showing = False
        self._last_details = ""
        # The message is queued because the error may have come in the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def hook(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Takes the place of sys.excepthook."""
        if isinstance(error, KeyboardInterrupt):
            self._window.close()
        else:
            self.report(error)

    def report(self, error: BaseException) -> None:
        """Logs the error now, and shows it when the event loop next runs."""
        details = error_details(error)
        # An error in painting comes again with every frame.
        if isinstance(error, InputError) or details != self._last_details:
            self._last_details = details
            self._raised.emit(error, log_error(error))

    @Slot(object, object)
    def _show(self, error: BaseException, log: Path | None) -> None:
        if self._showing:
            return
        self._showing = True
        try:
            if isinstance(error, InputError):
                show_faults(self._window, "That could not be done.", error.faults)
                return
            heading = f"An unexpected error occurred: {str(error) or type(error).__name__}"[:_LONGEST_HEADING]
            text = "You can continue, or save your project first."
            if log:
                text += f" The details are in {log}."
            icon = QMessageBox.Icon.Critical
            if ask(self._window, heading, text, [_SAVE, "Continue"], icon, error_details(error)) == _SAVE:
                self._save()
        finally:
            self._showing = False
