"""The row of buttons over a table. Each is also a shortcut in the table, and in its context menu."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from pipeapp.ui.properties import having


class ButtonRow(QWidget):
    def __init__(self, table: QWidget) -> None:
        super().__init__()
        self._table = table
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        self._row.addStretch()
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def add(self, text: str, run: Callable[[], object], keys: str = "", tip: str = "") -> QAction:
        action = QAction(text, self)
        action.setIconText(text)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip((tip or text) + (f" ({keys})" if keys else ""))
        action.triggered.connect(lambda: run())
        self._table.addAction(action)
        button = having(QToolButton(), objectName="outlined")
        button.setDefaultAction(action)
        # The keys work while any of the buttons has the focus too.
        button.addActions(self._table.actions()[:-1])
        for other in self.findChildren(QToolButton):
            other.addAction(action)
        self._row.insertWidget(self._row.count() - 1, button)
        return action
