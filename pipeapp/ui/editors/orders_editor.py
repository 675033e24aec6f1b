"""The Orders tab."""

from PySide6.QtCore import Signal, Slot

from pipeapp.core.model.faults import Path
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.planning import edits
from pipeapp.ui.editors.fields import Field, Records, is_textbook, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document


class OrdersEditor(RecordEditor):
    noun = "order"
    empty_note = "No orders yet. Press Add, import a spreadsheet, or paste its cells here."

    import_wanted = Signal()

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self.standard_commands(edits.add_order, edits.duplicate_orders, edits.delete_orders)
        self.command("Import…", self.import_wanted.emit, tip="Add or update orders from a spreadsheet", rows=False)
        self.table.selectionModel().currentRowChanged.connect(self._tell_cursor)
        cursor.selected.connect(self._follow_cursor)

    def count(self, project: Project) -> int:
        return len(project.orders)

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "orders")

    def fields(self, project: Project) -> list[Field]:
        orders, stations = Records.named(project, "orders"), project.stations
        fields = [
            orders.text("Order", "id", write=edits.rename_order),
            orders.text("Product", "product", "product", choices=lambda: products_of(project)),
            orders.text("Source", "source", "choice", choices=lambda: [s.name for s in stations if s.injects]),
            orders.text(
                "Destination", "destination", "choice", choices=lambda: [s.name for s in stations if s.receives]
            ),
            orders.number(with_unit("Volume", project.volume_unit), "volume", tip="With any part that is in the line"),
            orders.time("Earliest", "earliest", True, tip="Delivery should not start before this"),
            orders.time("Latest", "latest", True, tip="Delivery should finish by this"),
        ]
        extras = (
            (orders.time("Ready", "ready", True, tip="Not pumped before this: the line waits for it"), None),
            (orders.number("Weight", "weight", 1, tip="How much an hour outside its window counts"), 1),
            (orders.text("Shipper", "shipper", choices=lambda: sorted({o.shipper for o in project.orders})), ""),
        )
        everything = self.all_fields or not is_textbook(project)
        return fields + [
            field
            for field, default in extras
            if everything or any(getattr(order, field.key) != default for order in project.orders)
        ]

    def _current_order(self) -> str | None:
        index, orders = self.table.currentIndex(), self.document.project.orders
        record = self.model.records[index.row()] if index.isValid() else len(orders)
        return orders[record].id if record < len(orders) else None

    @Slot()
    def _tell_cursor(self) -> None:
        if (order := self._current_order()) is not None:
            self._cursor.select(order)

    @Slot()
    def _follow_cursor(self) -> None:
        ids = [order.id for order in self.document.project.orders]
        if self._cursor.order in ids and self._cursor.order != self._current_order():
            self.select(ids.index(self._cursor.order))
