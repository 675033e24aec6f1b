"""The Products tab: what it means for each two products to touch, as a grid and as a list."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Slot
from PySide6.QtGui import QColor, QKeySequence, QPixmap, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QHBoxLayout, QInputDialog, QLineEdit

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import InputError, Path
from pipeapp.core.model.project import InterfaceRule, Project, products_of
from pipeapp.core.planning import edits
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in, copies
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.button_row import ButtonRow
from pipeapp.ui.widgets.inputs import show_stored
from pipeapp.ui.widgets.messages import show_faults
from pipeapp.ui.widgets.tables import TOP, Index, Role, Table
from pipeapp.ui.widgets.tabs import Tabs
from pipeapp.ui.widgets.text import label
from pipeapp.ui.widgets.typed import number_text, typed_number


class ProductsEditor(Tabs):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.grid, self.rules = ProductGrid(document), RulesEditor(document)
        self.addTab(self.grid, "Grid")
        self.addTab(self.rules, "List of pairs")

    def reveal(self, path: Path) -> bool:
        if self.rules.cell_of(path):
            self.setCurrentWidget(self.rules)
        return self.rules.reveal(path)


class RulesEditor(RecordEditor):
    noun = "product pair"
    empty_note = "Any two products may touch, at no cost. Add a pair to forbid or price it."

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.standard_commands(
            edits.add_rule,
            lambda project, rows: replace(project, interfaces=copies(project.interfaces, rows)),
            lambda project, rows: replace(project, interfaces=edits.without(project.interfaces, rows)),
        )

    def count(self, project: Project) -> int:
        return len(project.interfaces)

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "interfaces")

    def fields(self, project: Project) -> list[Field]:
        def side(title: str, which: int) -> Field:
            def write(project: Project, row: int, text: str) -> Project:
                one, other = project.interfaces[row].products
                pair = (one, text) if which else (text, other)
                return replace(project, interfaces=edits.changed_at(project.interfaces, row, products=pair))

            def text(row: int) -> str:
                return project.interfaces[row].products[which]

            return Field(title, "products", text, write, "product", lambda: products_of(project))

        rules = Records.named(project, "interfaces")
        return [
            side("Product", 0),
            side("Touching", 1),
            rules.flag("Forbidden", "forbidden"),
            rules.number(with_unit("Transmix", project.volume_unit), "transmix", 0),
            rules.number("Cost", "cost", 0),
        ]


class _GridModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.products: tuple[str, ...] = ()

    def update(self) -> None:
        products = products_of(self._document.project)
        if products != self.products:
            self.beginResetModel()
            self.products = products
            self.endResetModel()

    def rule(self, index: Index) -> InterfaceRule | None:
        if not index.isValid() or index.row() == index.column():
            return None
        return edits.rule_between(self._document.project, self.products[index.row()], self.products[index.column()])

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.products)

    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.products)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DecorationRole and orientation == Qt.Orientation.Vertical:
            swatch = QPixmap(12, 12)
            swatch.fill(self._document.colour(self.products[section]))
            return swatch
        return self.products[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        rule, colours = self.rule(index), theme.colours()
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if rule is None:
            return QColor(colours.window) if role == Role.BackgroundRole else None
        if role == Role.DisplayRole:
            lines = [self._document.display.volume(rule.transmix)] * bool(rule.transmix)
            lines += [f"costs {number(rule.cost)}"] * bool(rule.cost)
            return "forbidden" if rule.forbidden else "\n".join(lines) or "–"
        if rule.forbidden and role in (Role.ForegroundRole, Role.BackgroundRole):
            return blend(colours.bad, colours.base, 1 if role == Role.ForegroundRole else 0.12)
        return None


class ProductGrid(View):
    """The fields under the grid edit the selected pair."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.model = _GridModel(document)
        self.table = Table("Interfaces between products")
        self.table.setModel(self.model)
        self.table.setShowGrid(True)
        self.table.setAlternatingRowColors(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.verticalHeader().show()
        self.table.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        self.table.selectionModel().currentChanged.connect(self._show_pair)
        self._pair = label(bold=True)
        self.forbidden, self.transmix, self.cost = QCheckBox("Forbidden"), QLineEdit(), QLineEdit()
        self.table.activated.connect(lambda: self.forbidden.setFocus())
        toggle = QShortcut(QKeySequence("Space"), self.table, context=Qt.ShortcutContext.WidgetShortcut)
        toggle.activated.connect(self.forbidden.click)
        self.forbidden.clicked.connect(self._write)
        row = QHBoxLayout()
        row.addWidget(self.forbidden)
        for title, field in (("Transmix", self.transmix), ("Cost", self.cost)):
            field.setAccessibleName(title)
            field.editingFinished.connect(self._write)
            row.addSpacing(8)
            row.addWidget(label(title))
            row.addWidget(field)
        buttons = ButtonRow(self.table)
        buttons.add("Rename product…", self._rename, tip="Rename this row's product everywhere")
        row.addWidget(buttons)
        self.body.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self.body.addWidget(self._pair)
        self.body.addLayout(row)

    def refresh(self) -> None:
        self.model.update()
        few = len(self.model.products) < 2
        self.show_hint("Once the orders carry two products, set here what it means for them to touch." if few else "")
        if not few and not self.table.currentIndex().isValid():
            self.table.setCurrentIndex(self.model.index(0, 1))
        names = [*self.model.products, "costs 000,000"]
        self.table.horizontalHeader().setDefaultSectionSize(max(map(self.fontMetrics().horizontalAdvance, names)) + 16)
        self.table.viewport().update()
        self._show_pair()

    @Slot()
    def _show_pair(self) -> None:
        rule = self.model.rule(self.table.currentIndex())
        self._pair.setText(" touching ".join(rule.products) if rule else "A product makes no interface with itself")
        self.forbidden.setChecked(bool(rule and rule.forbidden))
        show_stored(self.transmix, number_text(rule.transmix) if rule else "")
        show_stored(self.cost, number_text(rule.cost) if rule else "")
        for field in (self.forbidden, self.transmix, self.cost):
            field.setEnabled(rule is not None)

    @Slot()
    def _write(self) -> None:
        old = self.model.rule(self.table.currentIndex())
        try:
            transmix = typed_number(self.transmix.text() or "0", "Transmix")
            cost = typed_number(self.cost.text() or "0", "Cost")
        except InputError as error:
            for field in (self.transmix, self.cost):
                field.setModified(False)
            self._show_pair()
            show_faults(self, "The pair was not changed.", error.faults)
            return
        if old and (rule := InterfaceRule(old.products, self.forbidden.isChecked(), transmix, cost)) != old:
            self.document.edit("change product pair", edits.set_rule(self.document.project, rule))

    def _rename(self) -> None:
        old = self.model.products[max(self.table.currentIndex().row(), 0)]
        name, accepted = QInputDialog.getText(self, "Rename Product", "New name", text=old)
        if accepted:
            try:
                self.document.edit("rename product", edits.rename_product(self.document.project, old, name.strip()))
            except InputError as error:
                show_faults(self, "The product was not renamed.", error.faults)
