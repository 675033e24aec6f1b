"""Adds, updates and removes orders."""

import math
from dataclasses import replace

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, Path, quote
from pipeapp.core.model.limits import MAX_ORDERS
from pipeapp.core.model.project import Order
from pipeapp.core.model.validation.sizes import Sizes, size_faults
from pipeapp.core.planning.lots import LOT_MARK, lots_of
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.grid import text_of
from pipeapp.files.importing.tables.change import Change, action_between
from pipeapp.files.importing.tables.nominations import Nominations
from pipeapp.files.importing.tables.order_fields import BLANK, OrderFields


def change_orders(reader: CellReader) -> Change:
    """Works out what a table of orders or nominations does to the project."""
    if faults := size_faults(Sizes(orders=len(reader.layout.records))):
        raise InputError(replace(faults[0], where="The table"))
    return _OrdersTable(reader).change()


class _OrdersTable:
    def __init__(self, reader: CellReader) -> None:
        self._reader, self._findings, project = reader, reader.findings, reader.project
        self._read = reader.read_all()
        self._fields = OrderFields(reader, self._read, "N-")
        self._nominations = Nominations(reader)
        self._in_line = {piece.order for each in project.segments for item in each.contents for piece in item.pieces}
        self._staying = self._in_line if self._findings.choices.replace else set(self._fields.orders)
        self._rows_by_id: dict[str, int] = {}
        self._orders: dict[str, tuple[Order, Entry]] = {}
        self._entries: list[Entry] = []
        # The lots that each nomination was split into before, by its id.
        self._old_lots: dict[str, list[str]] = {}
        for name in self._fields.orders:
            whole, mark, number = name.rpartition(LOT_MARK)
            # A lot may have been split again.
            while mark and number.isdigit():
                self._old_lots.setdefault(whole, []).append(name)
                whole, mark, number = whole.rpartition(LOT_MARK)
        self._dropped: set[str] = set()

    def change(self) -> Change:
        reader = self._reader
        # A cancelled row comes last, since another row may have taken its place under the same id.
        for entry in sorted(self._read, key=lambda entry: entry.record.cancelled):
            if entry.record.cancelled:
                self._cancel(entry)
            else:
                self._add(entry)
        self._entries.sort(key=lambda entry: entry.record.row.number)
        self._fields.note_new_ids()
        reader.note_new_products(order.product for order, _ in self._orders.values())
        new = {name: order for name, (order, _) in self._orders.items()}
        old = reader.project.orders
        kept = [
            order for order in old if order.id in self._staying and (order.id in new or order.id not in self._dropped)
        ]
        orders = (*(new.pop(order.id, order) for order in kept), *new.values())
        if self._findings.choices.replace and kept:
            self._findings.note(
                f"{count(len(kept), 'order stays', 'orders stay')}, as some or all of the volume is in the line."
            )
        places: dict[Path, Entry] = {
            ("orders", at): self._orders[order.id][1] for at, order in enumerate(orders) if order.id in self._orders
        }
        gone = {order.id for order in old} - {order.id for order in orders}
        shown = {entry.values["id"] for entry in self._entries if entry.action == "removed"}
        return Change(replace(reader.project, orders=orders), self._entries, places, removed=len(gone - shown))

    def _name(self, entry: Entry) -> str:
        """Gives the id in an entry's row. Where a row has several orders, each adds its product or its week."""
        name = entry.values.get("id", "")
        if name and entry.record.label:
            name = f"{name} {entry.record.label}"
        return name and self._fields.spelling(name)

    def _id(self, entry: Entry) -> str:
        name = self._name(entry)
        if name in self._rows_by_id:
            what = f"{quote(name)} is in row {self._rows_by_id[name]} too"
            self._reader.fail(entry, "id", what, "Give each order its own id")
        if not name or "id" in entry.unread:
            name = self._fields.new_id(told="id" not in entry.unread)
        self._rows_by_id[name] = entry.record.row.number
        return name

    def _add(self, entry: Entry) -> None:
        name = self._id(entry)
        order = self._fields.orders[name] if name in self._staying else replace(BLANK, id=name)
        self._nominations.complete_window(entry, has_window=(order.earliest, order.latest) != (None, None))
        volume = self._nominations.volume(entry)
        order = self._fields.completed(self._fields.updated(order, entry), entry)
        if volume is not None:
            order = replace(order, volume=volume)
        elif "volume" in entry.unread or "rate" in entry.unread:
            entry.unread.setdefault("volume", "")
        elif "volume" in entry.values or "rate" in entry.values or not order.volume:
            self._reader.lacks(entry, "rate" if "rate" in entry.values and "volume" not in entry.values else "volume")
            entry.unread.setdefault("volume", "")
        lots = self._lots(order, entry)
        if len(lots) > 1 or name not in self._fields.orders:
            self._drop_old(entry, name, keeping={lot.id for lot in lots})
        for lot in lots:
            shown = Entry(entry.record, entry.values | vars(lot), entry.unread)
            shown.action = action_between(self._fields.orders.get(lot.id), lot)
            if lot.id in self._orders:
                self._reader.fail(
                    shown, "id", f"another row has the id {quote(lot.id)} too", "Give each order its own id"
                )
            self._orders[lot.id] = lot, shown
            self._entries.append(shown)
        if len(self._orders) > MAX_ORDERS:
            what = f"its lots pass the limit of {MAX_ORDERS:,} orders"
            raise InputError(Fault("The table", what, "Choose larger lots, or import a shorter period"))

    def _lots(self, order: Order, entry: Entry) -> tuple[Order, ...]:
        size = self._reader.volume(entry, "lot")
        if size is None and (entry.values.get("lots") or 0) > 1 and not entry.unread:
            size = math.ceil(order.volume / entry.values["lots"] * 1000) / 1000
        size = self._findings.choices.lot if size is None else size
        if size is None or entry.unread or order.id in self._in_line:
            return (order,)
        try:
            lots = lots_of(order, size, self._reader.calendar)
        except InputError as error:
            self._reader.fail(entry, "lot", error.faults[0].what, error.faults[0].remedy)
            return (order,)
        if len(lots) > 1:
            self._findings.note("Large orders are split into lots. Each lot has its share of the order's window.")
        return lots

    def _drop_old(self, entry: Entry, name: str, keeping: set[str]) -> None:
        """Removes what an earlier import made of a nomination, so that it is not there twice."""
        for old in (name, *self._old_lots.get(name, ())):
            if old in self._in_line and old not in keeping:
                what = f"{quote(old)} cannot be removed, because some of it is in the line already"
                self._reader.fail(entry, "id", what, "Take this row out of the table, and change the order in Orders")
            elif old in self._fields.orders and old not in keeping:
                self._dropped.add(old)

    def _cancel(self, entry: Entry) -> None:
        name = self._name(entry)
        entry.values |= {key: text_of(entry.record.get(key)) for key in ("product", "destination")} | {"id": name}
        entry.action = "cancelled"
        if name and name not in self._rows_by_id:
            self._drop_old(entry, name, keeping=set())
            entry.action = "removed" if name in self._dropped else "cancelled"
        self._entries.append(entry)
