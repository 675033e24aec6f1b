"""A dialog that shows what an edit would do, with its warnings, before the user takes it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget
from typing_extensions import override

from pipeapp.ui.widgets.text import Tone, label, set_tone

_MOST_LINES = 7
_MARGIN = 16


class PreviewDialog(QDialog):
    """A subclass puts its widgets in `body`, and calls `show_notes` each time that it works out the edit."""

    def __init__(self, parent: QWidget | None, title: str, purpose: str, action: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.body = QVBoxLayout()
        self.notes = label(wrap=True)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setAccessibleName("Warnings")
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setWidget(self.notes)
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.take = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.take.setObjectName("primary")
        self.take.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 14, _MARGIN, 14)
        layout.setSpacing(10)
        layout.addWidget(label(purpose, "muted", wrap=True))
        layout.addLayout(self.body, 1)
        layout.addWidget(self._scroller)
        self._last_row = QHBoxLayout()
        self._last_row.addWidget(buttons, 1)
        layout.addLayout(self._last_row)

    def add_option(self, option: QWidget) -> None:
        """Puts a widget to the left of the buttons."""
        self._last_row.insertWidget(0, option)

    def show_notes(self, notes: Sequence[object], tone: Tone, possible: bool) -> None:
        """Shows warnings, or with `possible` false the reasons why there is nothing to take."""
        self.notes.setText("\n".join(f"• {note}" if len(notes) > 1 else str(note) for note in notes))
        set_tone(self.notes, tone)
        self._scroller.setVisible(bool(notes))
        self.take.setEnabled(possible)
        self._fit_notes()

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_notes()

    def _fit_notes(self) -> None:
        needed = self.notes.heightForWidth(self.width() - 2 * _MARGIN) + 2
        self._scroller.setFixedHeight(min(needed, _MOST_LINES * self.fontMetrics().lineSpacing()))

    def taken(self) -> bool:
        """Runs the dialog once, and tells whether the user took the edit."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


def field_row(caption: str, field: QWidget, *beside: QWidget) -> tuple[QLabel, QHBoxLayout]:
    """Gives the two sides of a row in a form: a caption with a shortcut, and a field with whatever follows it."""
    name, row = label(caption), QHBoxLayout()
    row.setSpacing(8)
    name.setBuddy(field)
    field.setAccessibleName(caption.replace("&", "").rstrip(":"))
    for widget in (field, *beside):
        row.addWidget(widget)
    row.addStretch()
    return name, row


def carded(widget: QWidget) -> QFrame:
    """Puts a widget in a frame with round corners."""
    card = QFrame()
    card.setObjectName("card")
    layout = QVBoxLayout(card)
    layout.setContentsMargins(4, 4, 4, 4)
    layout.addWidget(widget)
    return card
