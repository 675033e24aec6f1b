"""The bar that finds an order, batch, shipper or depot, and filters every table and chart."""

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QHBoxLayout, QLineEdit, QToolButton
from typing_extensions import override

from pipeapp.core.model.display import count
from pipeapp.core.model.project import products_of
from pipeapp.core.views.filtering import Filter, Found, find
from pipeapp.core.views.whereabouts import arrival_of
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.icons import icon
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import OneLine, set_tone


class FindBar(QFrame):
    """Closing it drops the filter, so that nothing is ever hidden without a sign of it."""

    closed = Signal()

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._cursor, self._finder = document, cursor, document.finder
        self._results: list[Found] = []
        self.search = having(QLineEdit(), placeholderText="Order, batch, shipper or depot", accessibleName="Find")
        self.search.addAction(icon("find"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setFixedWidth(self.fontMetrics().horizontalAdvance(self.search.placeholderText()) + 44)
        self.search.textChanged.connect(self._search)
        self.answer = OneLine()
        self.depot, self.product, self.shipper = (self._box(name) for name in ("Depot", "Product", "Shipper"))
        self.problems = having(
            QCheckBox("Problems only"), toolTip="Missed windows, breaches, and tanks outside their limits"
        )
        self.problems.clicked.connect(self._filter)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 4, 3)
        row.addWidget(self.search, 2)
        for picture, tip, step in (("up", "Previous result (Shift+Enter)", -1), ("down", "Next result (Enter)", 1)):
            button = having(QToolButton(), icon=icon(picture), toolTip=tip, accessibleName=tip)
            button.clicked.connect(lambda _=False, step=step: self.step(step))
            row.addWidget(button)
        row.addWidget(self.answer, 3)
        close = having(
            QToolButton(), icon=icon("close"), toolTip="Close, and show everything (Esc)", accessibleName="Close"
        )
        close.clicked.connect(self.dismiss)
        for widget in (self.depot, self.product, self.shipper, self.problems, close):
            row.addWidget(widget)
        document.changed.connect(self._refresh)
        document.opened.connect(self.dismiss)
        self._finder.filtered.connect(self._refresh)
        self.hide()

    def open(self, text: str = "") -> None:
        """Shows the bar, ready for typing. A text starts the search."""
        self.show()
        self._refresh()
        self.search.setFocus()
        if text:
            self.search.setText(text)
        else:
            self.search.selectAll()

    @Slot()
    def dismiss(self) -> None:
        """Closes the bar, and shows everything again."""
        if not self.isHidden():
            self.search.clear()
            self._finder.clear()
            self.hide()
            self.closed.emit()

    def step(self, by: int) -> None:
        """Goes to the next result, or with -1 to the one before."""
        if self._finder.found in self._results:
            self._go_to(self._results[(self._results.index(self._finder.found) + by) % len(self._results)])
        elif self._results:
            self._go_to(self._results[0])

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)

    def _box(self, name: str) -> QComboBox:
        box = having(QComboBox(), accessibleName=name, minimumContentsLength=10, maxVisibleItems=20)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.activated.connect(self._filter)
        return box

    @Slot()
    def _refresh(self) -> None:
        if self.isHidden():
            return
        project, wanted = self._document.project, self._finder.filter
        for box, everything, names, chosen in (
            (
                self.depot,
                "All depots",
                [station.name for station in project.stations if station.receives],
                wanted.depot,
            ),
            (self.product, "All products", products_of(project), wanted.product),
            (self.shipper, "All shippers", sorted({order.shipper for order in project.orders}), wanted.shipper),
        ):
            # The chosen name stays in the list even if it has gone from the project, since it still hides the rest.
            choices = list(dict.fromkeys(["", *names, chosen]))
            if choices != [box.itemData(index) for index in range(box.count())]:
                box.clear()
                for name in choices:
                    box.addItem(name or everything, name)
                box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
            box.setCurrentIndex(choices.index(chosen))
            box.setVisible(len(choices) > 1)
        self.problems.setChecked(wanted.problems_only)
        self._results = find(project, self.search.text())
        if self._finder.found not in self._results:
            self._finder.show(None)
        self._say()

    @Slot()
    def _filter(self) -> None:
        depot, product, shipper = (box.currentData() or "" for box in (self.depot, self.product, self.shipper))
        self._finder.set_filter(Filter(depot, product, shipper, self.problems.isChecked()))

    @Slot(str)
    def _search(self, text: str) -> None:
        self._results = find(self._document.project, text)
        self._go_to(self._results[0] if self._results else None)

    def _go_to(self, found: Found | None) -> None:
        if found and found.kind == "batch":
            self._cursor.select_batch(found.name)
        elif found and found.orders:
            self._cursor.select(found.orders[0])
        self._finder.show(found)
        self._say()

    def _say(self) -> None:
        found, run = self._finder.found, self._document.run
        missing = bool(self.search.text().strip()) and not self._results
        set_tone(self.answer, "bad" if missing else "")
        if found is None:
            self.answer.say("Nothing has that name." if missing else "")
            return
        place = f"{self._results.index(found) + 1} of {len(self._results)}: " if len(self._results) > 1 else ""
        news = arrival_of(run, found) if run else f"has {count(len(found.orders), 'order')}"
        if not run and found.kind == "order":
            news = "is not planned yet"
        hidden = "" if not found.orders or self._finder.matches.any_order(found.orders) else " The filter hides it."
        self.answer.say(f"{place}{found.kind.capitalize()} {found.name} {news}.{hidden}")
