"""Tabs that work from the keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QTabWidget


class Tabs(QTabWidget):
    """Ctrl+Tab lands in the page's own table or chart. From the last of some `inner` tabs it goes on to the outer."""

    def __init__(self, name: str = "inner") -> None:
        super().__init__()
        self.setObjectName(name)

    def enter(self) -> None:
        page = self.currentWidget()
        if isinstance(page, Tabs):
            page.enter()
        elif page is not None:
            page.setFocus()
            # A page with only a hint has nothing to take the focus.
            if (focused := QApplication.focusWidget()) is None or not focused.isVisible():
                self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Tab.value: 1, Qt.Key.Key_Backtab.value: -1}.get(event.key(), 0)
        if not (way and event.modifiers() & Qt.KeyboardModifier.ControlModifier):
            super().keyPressEvent(event)
            return
        shown = [index for index in range(self.count()) if self.isTabVisible(index)]
        if self.objectName() == "inner" and self.currentIndex() == shown[-1 if way > 0 else 0]:
            event.ignore()
            return
        self.setCurrentIndex(shown[(shown.index(self.currentIndex()) + way) % len(shown)])
        self.enter()
