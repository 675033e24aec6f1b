"""Gives an order its id, and the fields that a table leaves out. Orders and line fill both need this."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from pipeapp.core.model import display
from pipeapp.core.model.faults import quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Order
from pipeapp.files.importing.cells import CellReader, Entry, Spellings

BLANK = Order("", "", "", "", 0)

_COPIED = (
    "product",
    "source",
    "destination",
    "earliest",
    "latest",
    "ready",
    "weight",
    "shipper",
    "proposed",
    "segregated",
)


class OrderFields:
    """Fills in orders from entries. `orders` has the project's own, by id. New ids start with `prefix`."""

    def __init__(self, reader: CellReader, entries: Sequence[Entry], prefix: str) -> None:
        self._reader, self._prefix = reader, prefix
        self.orders = {order.id: order for order in reader.project.orders}
        self._network = network_or_none(reader.project)
        self._given = {entry.values.get("id", "") for entry in entries}
        self._spellings = Spellings(self.orders)
        self._free_ids = self._unused_ids()
        self._named: list[str] = []

    def spelling(self, name: str) -> str:
        """Gives an id as the project spells it, unless the table has that spelling too."""
        spelling = self._spellings.of(name)
        if spelling in self._given:
            return name
        self._reader.findings.note("Ids that differ from the project's only in case or spacing update those orders.")
        return spelling

    def new_id(self, told: bool = True) -> str:
        """Gives an id that neither the project nor the table has."""
        name = next(self._free_ids)
        if told:
            self._named.append(name)
        return name

    def note_new_ids(self) -> None:
        """Tells of the ids that were made up."""
        if self._named:
            names = " to ".join(dict.fromkeys((self._named[0], self._named[-1])))
            self._reader.findings.note(
                f"{display.count(len(self._named), 'order')} with no id will be added as {names}."
            )

    def updated(self, order: Order, entry: Entry) -> Order:
        """Gives an order with the entry's values, all but its volume. A blank cell clears its field."""
        values: dict[str, Any] = {}
        for key in _COPIED:
            if key in entry.values and not (key == "source" and not entry.values[key]):
                values[key] = getattr(BLANK, key) if entry.values[key] is None else entry.values[key]
        before = self.orders.get(order.id)
        for key in ("earliest", "latest", "ready"):
            if before and key in values and self._reader.same_time(values[key], getattr(before, key)):
                values[key] = getattr(before, key)
        return replace(order, **values)

    def completed(self, order: Order, entry: Entry) -> Order:
        """Gives an order with its product and route, from the captions or from the only choice that the line has."""
        reader = self._reader
        if not order.shipper and reader.layout.captions:
            order = replace(order, shipper=reader.from_captions(entry, "shipper"))
        for key in ("product", "destination", "source"):
            if getattr(order, key) or key in entry.unread:
                continue
            name, possible = reader.from_captions(entry, key), self._possible(order, key)
            if not name and len(possible) == 1:
                name = possible[0]
                reader.findings.note(f"An order with no {key} gets the only one that it can have, {quote(name)}.")
            if not name:
                reader.lacks(entry, key, possible)
            named: dict[str, Any] = {key: name}
            order = replace(order, **named)
        return order

    def _possible(self, order: Order, key: str) -> list[str]:
        stations, network = self._reader.project.stations, self._network
        if key == "destination":
            return [station.name for station in stations if station.receives]
        if key == "product":
            return []
        if network and order.destination in network.index:
            stations = tuple(stations[at] for at in network.upstream(network.index[order.destination]))
        return [station.name for station in stations if station.injects]

    def _unused_ids(self) -> Iterator[str]:
        taken = {name_key(name).partition("/")[0] for name in (*self.orders, *self._given)}
        return (name for number in count(1) if name_key(name := f"{self._prefix}{number:03}") not in taken)
