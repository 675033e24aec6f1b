"""The Products tab: each product's name, colour and highest rate."""

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QInputDialog
from typing_extensions import override

from pipeapp.core.model.colours import PALETTE, colours_of, is_colour, with_colour
from pipeapp.core.model.faults import Fault, InputError, Path, quote
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.planning import product_edits
from pipeapp.ui.editors.fields import Field, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.typed import number_text, typed_number

_COLOURS_BY_NAME = {name: colour for colour, name in PALETTE.items()}


class ProductsEditor(RecordEditor):
    """Lists every product that the project names, whether it is listed for its own sake or only used."""

    noun = "product"
    empty_note = "There are no products yet. Press Add, or name them in the orders."

    def __init__(self, document: Document) -> None:
        super().__init__(document, sortable=False)
        self.command("Add…", self._add, "Ins", "List a product before any order or tank uses it", rows=False)
        self.delete_command(
            lambda project, rows: product_edits.delete_products(project, [products_of(project)[row] for row in rows])
        )
        self.command("Other colour…", self._choose_colour, tip="Choose a colour that is not in the list")

    @override
    def count(self, project: Project) -> int:
        return len(products_of(project))

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        cell, project = cell_in(path, "products"), self.document.project
        if cell is None or project.products[cell[0]].name not in products_of(project):
            return None
        return products_of(project).index(project.products[cell[0]].name), cell[1]

    @override
    def fields(self, project: Project) -> list[Field]:
        names, colours = products_of(project), colours_of(project)
        rates = {product.name: product.max_rate for product in project.products}

        def rename(project: Project, row: int, text: str) -> Project:
            return product_edits.rename_product(project, names[row], text)

        def colour(row: int) -> str:
            return colours[names[row]]

        def recolour(project: Project, row: int, text: str) -> Project:
            chosen = _COLOURS_BY_NAME.get(text, text)
            if not is_colour(chosen):
                raise InputError(
                    Fault("Colour", f"{quote(text)} is not a colour", "Choose one, or write it as #0072b2")
                )
            return with_colour(project, names[row], chosen)

        def limit(project: Project, row: int, text: str) -> Project:
            return product_edits.set_product_rate(project, names[row], typed_number(text, "Max rate") if text else None)

        rate = with_unit("Max rate", self.document.display.rate_unit)
        tip = "The highest rate at which it can be pumped"
        return [
            Field("Product", "name", names.__getitem__, rename, names_row=True, tip="A new name is used everywhere"),
            Field(
                "Colour",
                "colour",
                lambda row: PALETTE.get(colour(row), colour(row)),
                recolour,
                choices=lambda: list(_COLOURS_BY_NAME),
                swatch=colour,
            ),
            *self.wanted(
                project,
                Field(rate, "max_rate", lambda row: number_text(rates.get(names[row])), limit, "number", tip=tip),
            ),
            Field("Used by", "uses", lambda row: product_edits.uses_of(project, names[row]) or "nothing yet"),
        ]

    def _add(self) -> None:
        text, accepted = QInputDialog.getText(self, "Add Product", "The new product's name")
        name = " ".join(text.split())
        if accepted and self.change("add product", lambda project: product_edits.add_product(project, name)):
            self.select(products_of(self.document.project).index(name), "name")

    def _choose_colour(self) -> None:
        name = products_of(self.document.project)[self.selected()[0]]
        chosen = QColorDialog.getColor(QColor(self.document.colour(name)), self, "Product Colour")
        if chosen.isValid():
            self.change("change colour", lambda project: with_colour(project, name, chosen.name()))
