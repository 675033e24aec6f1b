"""The editors' tabs, over the list of faults and warnings that leads to their cells."""

from PySide6.QtCore import QEvent, Qt, Slot
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from pipeapp.core.model.faults import Fault
from pipeapp.ui.editors.fields import is_textbook
from pipeapp.ui.editors.line_editor import LineEditor
from pipeapp.ui.editors.line_fill_editor import LineFillEditor
from pipeapp.ui.editors.orders_editor import OrdersEditor
from pipeapp.ui.editors.pause_editors import HoldsEditor, OutagesEditor
from pipeapp.ui.editors.products_editor import ProductsEditor
from pipeapp.ui.editors.sequence_editor import SequenceEditor
from pipeapp.ui.editors.settings_editor import SettingsEditor
from pipeapp.ui.editors.tanks_editor import TanksEditor
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.tabs import Tabs

_MOST_LISTED = 200


class EditorPanel(QWidget):
    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__()
        self._document = document
        self._all_fields = False
        self._listed: list[Fault] = []
        self.orders, self.sequence = OrdersEditor(document, cursor), SequenceEditor(document, cursor)
        self.holds, self.outages = HoldsEditor(document, cursor), OutagesEditor(document, cursor)
        self.line, self.line_fill = LineEditor(document), LineFillEditor(document, cursor)
        self.products, self.tanks = ProductsEditor(document), TanksEditor(document)
        self.settings = SettingsEditor(document)
        self.tabs = Tabs("editors")
        for editor, title in (
            (self.orders, "Orders"),
            (self.sequence, "Sequence"),
            (self.holds, "Holds"),
            (self.line, "Line"),
            (self.line_fill, "Line fill"),
            (self.outages, "Outages"),
            (self.products, "Products"),
            (self.tanks, "Tanks"),
            (self.settings, "Settings"),
        ):
            self.tabs.addTab(editor, title)
        self.faults = having(QListWidget(), objectName="faults")
        self.faults.setAccessibleName("Faults and warnings")
        self.faults.setWordWrap(True)
        self.faults.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.faults.itemClicked.connect(self._go_to_fault)
        self.faults.itemActivated.connect(self._go_to_fault)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.faults)
        document.changed.connect(self._refresh)
        self._refresh()

    def show_all_fields(self, shown: bool) -> None:
        """Shows the tabs and columns of a real line in a textbook project too."""
        self._all_fields = shown
        for editor in (self.orders, self.line):
            editor.all_fields = shown
            editor.invalidate()
        self._refresh()

    def bring_up(self, editor: QWidget) -> None:
        self.tabs.setTabVisible(self.tabs.indexOf(editor), True)
        self.tabs.setCurrentWidget(editor)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._listed = []
            self._refresh()

    @Slot()
    def _refresh(self) -> None:
        document, project = self._document, self._document.project
        used = {
            self.holds: project.allow_holds or (project.plan and project.plan.holds),
            self.line_fill: any(segment.contents for segment in project.segments),
            self.outages: project.outages,
            self.tanks: project.tanks,
        }
        for editor, in_use in used.items():
            self.tabs.setTabVisible(
                self.tabs.indexOf(editor), bool(self._all_fields or in_use or not is_textbook(project))
            )
        listed = (document.faults or document.cautions)[:_MOST_LISTED]
        self.faults.setVisible(bool(listed))
        if listed != self._listed:
            self._listed = listed
            self.faults.clear()
            for fault in listed:
                item = QListWidgetItem(str(fault) if document.faults else f"Warning: {fault}", self.faults)
                item.setForeground(QColor(theme.colours().bad if document.faults else theme.colours().caution))
            self.faults.setFixedHeight(self.fontMetrics().height() * (3 if len(listed) == 1 else 5) + 10)

    @Slot(QListWidgetItem)
    def _go_to_fault(self, item: QListWidgetItem) -> None:
        path = self._listed[self.faults.row(item)].path
        for editor in (self.orders, self.line, self.line_fill, self.outages, self.holds, self.tanks):
            if editor.cell_of(path):
                self.bring_up(editor)
                editor.reveal(path)
                return
        fallback = {"interfaces": self.products, "stations": self.line, "segments": self.line, "orders": self.orders}
        other = fallback.get(str(path[0]) if path else "", self.settings)
        self.bring_up(other)
        other.reveal(path)  # type: ignore[attr-defined]
