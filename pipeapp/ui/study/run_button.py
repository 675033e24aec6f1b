"""The button that starts long work, and becomes Cancel while the work lasts."""

from collections.abc import Callable

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QPushButton

from pipeapp.ui.state.task import Task, Work


class RunButton(QPushButton):
    """Runs the work that `prepare` gives, and passes on its task's signals. `prepare` gives None if it cannot start."""

    progressed = Signal(object)
    finished = Signal(object)
    refused = Signal(object)
    ended = Signal()

    def __init__(self, text: str, prepare: Callable[[], Work | None]) -> None:
        super().__init__(text)
        self.setAutoDefault(False)
        self.setObjectName("primary")
        self._text, self._prepare = text, prepare
        self._task: Task | None = None
        self.clicked.connect(self._start_or_cancel)

    def cancel(self) -> None:
        """Asks the work to end early and to hand over what it has."""
        if self._task is not None:
            self._task.cancel.set()

    def abandon(self) -> None:
        """Ends the work, and drops its result."""
        if self._task is not None:
            self._task.abandon()
            self._end()

    @Slot()
    def _start_or_cancel(self) -> None:
        if self._task is not None:
            self.cancel()
        elif (work := self._prepare()) is not None:
            task = self._task = Task(work, self)
            for name in ("progressed", "finished", "refused"):
                getattr(task, name).connect(getattr(self, name))
            task.ended.connect(self._end)
            self.setText("&Cancel")
            task.start()

    @Slot()
    def _end(self) -> None:
        if self._task is not None:
            self._task.deleteLater()
        self._task = None
        self.setText(self._text)
        self.ended.emit()
