"""The Interfaces tab: what it means for each two products to touch, as a grid and as a list."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal, Slot
from PySide6.QtGui import QColor, QKeySequence, QPixmap, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QHBoxLayout, QLineEdit, QStackedWidget, QWidget
from typing_extensions import override

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import Fault, Path
from pipeapp.core.model.project import InterfaceRule, Project, products_of
from pipeapp.core.planning import edits
from pipeapp.core.planning.product_edits import add_rule, rule_between, set_rule
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.editors.bound_field import BoundField
from pipeapp.ui.editors.fields import Field, Records, is_textbook, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in, copies
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.button_row import ButtonRow
from pipeapp.ui.widgets.tables import TOP, Index, Role, Table
from pipeapp.ui.widgets.text import Tone, label, set_tone
from pipeapp.ui.widgets.typed import number_text, typed_number


class InterfacesEditor(QStackedWidget):
    """The grid, with the list behind it. The list is for pasting, and for errors that the grid cannot show."""

    refusals_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.grid, self.rules = ProductGrid(document), RulesEditor(document)
        self.addWidget(self.grid)
        self.addWidget(self.rules)
        self.grid.buttons.add("Show as a list", lambda: self._show(self.rules))
        self.rules.command("Show as a grid", lambda: self._show(self.grid), rows=False)
        self.grid.refusals_changed.connect(self.refusals_changed)
        self.rules.refusals_changed.connect(self.refusals_changed)
        self.setFocusProxy(self.grid)

    def invalidate(self) -> None:
        """Refreshes the grid and the list."""
        self.grid.invalidate()
        self.rules.invalidate()

    def reveal(self, path: Path) -> bool:
        """Goes to the cell of the list that an error's path leads to."""
        self._show(self.rules)
        return self.rules.reveal(path)

    def refusals(self) -> list[Fault]:
        """Lists what is wrong with the texts that are in fields, but not in the project."""
        return self.rules.refusals() + self.grid.refusals()

    def reveal_refusal(self) -> None:
        """Goes to the first cell or field with refused text."""
        self._show(self.rules if self.rules.refusals() else self.grid)
        if self.rules.refusals():
            self.rules.reveal_refusal()

    def _show(self, page: QWidget) -> None:
        self.setCurrentWidget(page)
        self.setFocusProxy(page)
        page.setFocus()


class RulesEditor(RecordEditor):
    """A row for each pair that has a rule."""

    noun = "product pair"
    empty_note = "Any two products may touch, at no cost. Add a pair to forbid or price it."

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.standard_commands(
            add_rule,
            lambda project, rows: replace(project, interfaces=copies(project.interfaces, rows)),
            lambda project, rows: replace(project, interfaces=edits.without(project.interfaces, rows)),
        )

    @override
    def count(self, project: Project) -> int:
        return len(project.interfaces)

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "interfaces")

    @override
    def fields(self, project: Project) -> list[Field]:
        def side(title: str, which: int) -> Field:
            def write(project: Project, row: int, text: str) -> Project:
                one, other = project.interfaces[row].products
                pair = (one, text) if which else (text, other)
                return replace(project, interfaces=edits.changed_at(project.interfaces, row, products=pair))

            def text(row: int) -> str:
                return project.interfaces[row].products[which]

            return Field(
                title, "touching" if which else "products", text, write, "product", lambda: products_of(project)
            )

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
        return rule_between(self._document.project, self.products[index.row()], self.products[index.column()])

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
            return self._words(rule)
        if rule.forbidden and role in (Role.ForegroundRole, Role.BackgroundRole):
            return blend(colours.bad, colours.base, 1 if role == Role.ForegroundRole else 0.12)
        return None

    def _words(self, rule: InterfaceRule) -> str:
        if rule.forbidden:
            return "forbidden"
        price = f"costs {number(rule.cost)}" if rule.cost else "free"
        return f"{price}\n{self._document.display.volume(rule.transmix)}" if rule.transmix else price


class ProductGrid(View):
    """A row and a column for each product. The fields over the grid edit the selected pair."""

    refusals_changed = Signal()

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
        self.table.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 4)
        self.table.selectionModel().currentChanged.connect(self._change_pair)
        self.note = label(wrap=True)
        self.forbidden, self.transmix, self.cost = QCheckBox("Forbidden"), QLineEdit(), QLineEdit()
        self.table.activated.connect(lambda: self.forbidden.setFocus())
        toggle = QShortcut(QKeySequence("Space"), self.table, context=Qt.ShortcutContext.WidgetShortcut)
        toggle.activated.connect(self.forbidden.click)
        self.forbidden.clicked.connect(lambda on: self._write(forbidden=on))
        row = QHBoxLayout()
        row.addWidget(self.forbidden)
        self._amounts = {
            "cost": self._bind("Cost", self.cost, row),
            "transmix": self._bind("Transmix", self.transmix, row),
        }
        self.buttons = ButtonRow(self.table)
        row.addWidget(self.buttons)
        self.body.addLayout(row)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.note)
        self.setFocusProxy(self.table)

    @override
    def refresh(self) -> None:
        self.model.update()
        few = len(self.model.products) < 2
        self.show_hint("When there are two products, set here what it means for them to touch." if few else "")
        if not few and not self.table.currentIndex().isValid():
            self.table.setCurrentIndex(self.model.index(0, 1))
        names = [*self.model.products, "costs 000,000"]
        self.table.horizontalHeader().setDefaultSectionSize(max(map(self.fontMetrics().horizontalAdvance, names)) + 16)
        self.table.viewport().update()
        self._show_pair()

    def refusals(self) -> list[Fault]:
        """Lists what is wrong with the texts that are in the fields, but not in the project."""
        return [bound.refusal for bound in self._amounts.values() if bound.refusal]

    def _bind(self, title: str, field: QLineEdit, row: QHBoxLayout) -> BoundField:
        bound = BoundField(field, lambda text: self._write(**{title.lower(): typed_number(text or "0", title)}))
        bound.refusal_changed.connect(self._show_note)
        bound.refusal_changed.connect(self.refusals_changed)
        field.setAccessibleName(title)
        row.addSpacing(8)
        row.addWidget(label(title))
        row.addWidget(field)
        return bound

    @Slot()
    def _change_pair(self) -> None:
        for bound in self._amounts.values():
            bound.revert()
        self._show_pair()

    def _show_pair(self) -> None:
        rule = self.model.rule(self.table.currentIndex())
        self.forbidden.setChecked(bool(rule and rule.forbidden))
        for key, bound in self._amounts.items():
            bound.show(number_text(getattr(rule, key)) if rule else "")
        for field in (self.forbidden, self.transmix, self.cost):
            field.setEnabled(rule is not None)
        self._show_note()

    @Slot()
    def _show_note(self) -> None:
        rule, project = self.model.rule(self.table.currentIndex()), self.document.project
        tone: Tone = "muted"
        if refusals := self.refusals():
            tone, text = "bad", f"{refusals[0]} The old value is still used."
        elif rule is None:
            text = "A product makes no interface with itself."
        elif rule.forbidden or rule.cost or is_textbook(project):
            text = f"The fields above are for {' touching '.join(rule.products)}."
        else:
            tone, text = "caution", f"{' touching '.join(rule.products)} costs nothing, so Schedule will not avoid it."
        self.note.setText(text)
        set_tone(self.note, tone)

    def _write(self, **changes: Any) -> None:
        if rule := self.model.rule(self.table.currentIndex()):
            self.document.edit("change product pair", set_rule(self.document.project, replace(rule, **changes)))
