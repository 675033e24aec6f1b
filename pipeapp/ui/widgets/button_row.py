"""The row of buttons over a table. Each is also a shortcut in the table, and in its context menu."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from pipeapp.ui.widgets.properties import having


class ButtonRow(QWidget):
    """The buttons of one table."""

    def __init__(self, table: QWidget) -> None:
        super().__init__()
        self._table = table
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        self._row.addStretch()
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def add(self, text: str, run: Callable[[], object], keys: str = "", tip: str = "") -> QAction:
        """Adds a button, and gives its action."""
        action = QAction(f"{text}\t{keys}", self)
        action.setIconText(text)
        # The key works in the table and on any of the buttons, but not in a cell that is being typed.
        context = Qt.ShortcutContext
        for owner, reach in ((self._table, context.WidgetShortcut), (self, context.WidgetWithChildrenShortcut)):
            QShortcut(QKeySequence(keys), owner, context=reach).activated.connect(action.trigger)
        action.setToolTip((tip or text) + (f" ({keys})" if keys else ""))
        action.triggered.connect(lambda: run())
        self._table.addAction(action)
        button = having(QToolButton(), objectName="outlined")
        button.setDefaultAction(action)
        action.visibleChanged.connect(lambda: button.setVisible(action.isVisible()))
        self.add_widget(button)
        return action

    def add_widget(self, widget: QWidget) -> None:
        """Adds any widget to the row."""
        self._row.insertWidget(self._row.count() - 1, widget)
