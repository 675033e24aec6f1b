"""The base of everything that shows the document."""

from PySide6.QtCore import QEvent, Qt, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QVBoxLayout, QWidget
from typing_extensions import override

from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import label


class View(QWidget):
    """Calls `refresh` when the document or the theme changes, but only once it can be seen.

    A subclass puts its widgets in `body`. With nothing to show, its `refresh` calls `show_hint`.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.stale = True
        self.hint = label(tone="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(24)
        content = QWidget()
        self.body = QVBoxLayout(content)
        self.body.setContentsMargins(6, 6, 6, 6)
        self.body.setSpacing(4)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(content)
        self._pages.addWidget(self.hint)
        document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        """Shows the document as it is now. Each subclass must provide this."""
        raise NotImplementedError

    def show_hint(self, text: str) -> None:
        """Says what to do next in place of the body. An empty text brings the body back."""
        self.hint.setText(text)
        self._pages.setCurrentIndex(1 if text else 0)

    @Slot()
    def invalidate(self) -> None:
        """Refreshes the view at once if it can be seen, or else when it is next shown."""
        self.stale = not self.isVisible()
        if not self.stale:
            self.refresh()

    @override
    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.stale:
            self.invalidate()

    @override
    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.invalidate()
