"""A text field that shows one of the project's values, and changes it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit
from typing_extensions import override

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.ui.widgets.inputs import mark_faulty, show_stored


class BoundField(QObject):
    """Text that `write` refuses stays in the field, marked, until it is corrected or Esc is pressed.

    Attributes:
        field: The widget.
        refusal: Why the text in it was refused, if it was.
    """

    refusal_changed = Signal()

    def __init__(self, field: QLineEdit, write: Callable[[str], object]) -> None:
        super().__init__(field)
        self.field, self._write = field, write
        self.refusal: Fault | None = None
        self._stored, self._faulty, self._writing = "", False, False
        field.editingFinished.connect(self._finish)
        field.installEventFilter(self)

    def show(self, text: str, faulty: bool = False) -> None:
        """Shows the project's value. Refused text stays for as long as that value is the same."""
        if text != self._stored and self.refusal:
            self._set_refusal(None)
        self._stored, self._faulty = text, faulty
        if self.refusal is None:
            show_stored(self.field, text)
        mark_faulty(self.field, faulty or self.refusal is not None)

    def revert(self) -> None:
        """Drops whatever has been typed."""
        self.field.setText(self._stored)
        self._set_refusal(None)

    @override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self.revert()
        return False

    def _finish(self) -> None:
        # A question that `write` asks takes the focus from the field, which then reports its text again.
        if self._writing:
            return
        self._writing, text = True, self.field.text().strip()
        try:
            if text != self._stored:
                self._write(text)
            self.revert()
        except InputError as error:
            self._set_refusal(error.faults[0])
        finally:
            self._writing = False

    def _set_refusal(self, refusal: Fault | None) -> None:
        self.refusal = refusal
        mark_faulty(self.field, self._faulty or refusal is not None)
        self.refusal_changed.emit()
