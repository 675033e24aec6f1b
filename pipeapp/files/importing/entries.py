"""Turns each row into the order that it adds or updates."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from itertools import count
from typing import Any

from pipeapp.core.model import display
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, listing, quote
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Order, Project, Time, products_of
from pipeapp.files.importing.findings import CellError, Findings, UnansweredError
from pipeapp.files.importing.grid import Cell, Row, Unusable, folded, text_of
from pipeapp.files.importing.headings import ORDER_FIELDS, TIME_FIELDS, title_of
from pipeapp.files.importing.layout import Layout
from pipeapp.files.importing.quantities import Numbers, Volumes
from pipeapp.files.importing.times import Times

_BLANK = Order("", "", "", "", 0)
_NEEDED = ("product", "destination", "source", "volume")
_NOTHING = {"-", "--", "–", "—", "n/a", "na", "none", "null", "nan", "nat", "any", "\\n"}


@dataclass(frozen=True)
class Entry:
    """`before` is the project's order of that id. `unread` has the text of each field that has no value yet."""

    row: Row
    order: Order
    before: Order | None
    unread: dict[str, str]

    @property
    def action(self) -> str:
        return "added" if self.before is None else "unchanged" if self.before == self.order else "updated"


class _Names:
    """Gives a name the project's spelling, where it differs only in case or spacing from just one."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._folded: dict[str, list[str]] = {}
        for name in self._exact:
            self._folded.setdefault(folded(name), []).append(name)

    def spelling(self, name: str, learn: bool = False) -> str:
        if name in self._exact:
            return name
        same = self._folded.setdefault(folded(name), [name] * learn)
        return same[0] if len(same) == 1 else name


class EntryReader:
    """`staying` are the ids of the orders that a row updates, and does not replace."""

    def __init__(
        self, layout: Layout, project: Project, staying: Collection[str], numbers: Numbers, findings: Findings
    ) -> None:
        self._layout, self._project, self._staying, self._findings = layout, project, staying, findings
        self._numbers = numbers
        self._volumes = Volumes(layout, project, numbers, findings)
        self._times = Times(layout, project, numbers, findings)
        self._network = network_or_none(project)
        self._calendar = Calendar.of(project)
        self._orders = {order.id: order for order in project.orders}
        self._given = {text_of(cell) for cell in layout.cells("id")}
        self._ids = _Names(self._orders)
        self._stations = _Names(station.name for station in project.stations)
        self._products = _Names(products_of(project))
        self._free_ids = self._unused_ids()
        self._named: list[str] = []
        self._rows_by_id: dict[str, int] = {}
        self._lacking: set[str] = set()

    def read(self) -> list[Entry]:
        entries = [self._entry(row) for row in self._layout.rows]
        if self._named:
            names = " to ".join(dict.fromkeys((self._named[0], self._named[-1])))
            self._findings.note(f"{display.count(len(self._named), 'order')} with no id will be added as {names}.")
        known = products_of(self._project)
        if known and (new := sorted({entry.order.product for entry in entries} - {"", *known})):
            self._findings.note(f"New to this project: the product{'s' * (len(new) > 1)} {listing(map(quote, new))}.")
        return entries

    def _unused_ids(self) -> Iterator[str]:
        taken = {folded(name) for name in (*self._orders, *self._given)}
        return (name for number in count(1) if folded(name := f"N-{number:03}") not in taken)

    def _entry(self, row: Row) -> Entry:
        values: dict[str, Any] = {}
        unread: dict[str, str] = {}
        for field in ORDER_FIELDS:
            if field in self._layout.columns:
                cell = self._layout.cell(row, field)
                try:
                    values[field] = self._value(row, field, cell)
                except CellError as error:
                    unread[field] = text_of(cell)
                    self._fail(row, field, *error.args)
                except UnansweredError:
                    unread[field] = text_of(cell)
        values["id"] = self._id(row, values.get("id", ""), unread)
        before = self._orders.get(values["id"])
        for field in TIME_FIELDS:
            if before and field in values and self._same_time(values[field], getattr(before, field)):
                values[field] = getattr(before, field)
        if before and values.get("source") == "":
            del values["source"]
        order = replace(before if before and before.id in self._staying else _BLANK, **values)
        for field in _NEEDED:
            blank = self._layout.cell(row, field) == "" if field == "volume" else True
            if blank and not getattr(order, field) and field not in unread:
                order = self._completed(row, order, field, unread)
        return Entry(row, order, before, unread)

    def _value(self, row: Row, field: str, cell: Cell) -> Any:
        if isinstance(cell, Unusable):
            raise CellError(cell.what, cell.remedy)
        optional = field in (*TIME_FIELDS, "weight")
        if cell == "" and field in TIME_FIELDS and self._layout.cell(row, f"{field}-time") != "":
            raise CellError("it is blank, though there is a time of day for it", "Add the date")
        if cell == "" or (optional and isinstance(cell, str) and cell.lower() in _NOTHING):
            return getattr(_BLANK, field)
        if field in TIME_FIELDS:
            return self._times.read(row, field, cell)
        if field == "volume":
            return self._volumes.read(row, cell)
        if field == "weight":
            return self._numbers.read(row, field, cell)
        if isinstance(cell, date | time):
            what = f"the spreadsheet has made a date or time of it, {text_of(cell)}"
            raise CellError(what, "Format the column as text, and type it again")
        if "\ufffd" in text_of(cell) and not self._findings.unanswered:
            self._findings.note("Some names have \ufffd in place of a letter that was lost before this file was saved.")
        if field == "product":
            return self._products.spelling(text_of(cell), learn=True)
        return self._stations.spelling(text_of(cell)) if field in ("source", "destination") else text_of(cell)

    def _id(self, row: Row, name: str, unread: dict[str, str]) -> str:
        if (spelling := self._ids.spelling(name)) not in self._given and name:
            self._findings.note("Ids that differ from the project's only in case or spacing update those orders.")
            name = spelling
        if name in self._rows_by_id:
            unread["id"] = name
            self._fail(row, "id", f"{quote(name)} is in row {self._rows_by_id[name]} too", "Give each order its own id")
        if not name or "id" in unread:
            name = next(self._free_ids)
            self._named += [name] * ("id" not in unread)
        self._rows_by_id[name] = row.number
        return name

    def _same_time(self, one: Time | None, other: Time | None) -> bool:
        """So that a table which changes nothing leaves the project as it was written."""
        if one is None or other is None or not self._calendar.dated:
            return False
        if one != other and any(isinstance(each, datetime) and self._calendar.trouble(each) for each in (one, other)):
            return False
        return one == other or abs(self._calendar.hours(one) - self._calendar.hours(other)) * 3600 <= 0.5

    def _completed(self, row: Row, order: Order, field: str, unread: dict[str, str]) -> Order:
        """The order with a field that the table leaves out, where the line allows only one value."""
        stations = self._project.stations
        possible: list[str] = []
        if field == "destination":
            possible = [station.name for station in stations if station.receives]
        elif field == "source":
            network = self._network
            if network and order.destination in network.index:
                stations = tuple(stations[at] for at in network.upstream(network.index[order.destination]))
            possible = [station.name for station in stations if station.injects]
        if len(possible) == 1:
            self._findings.note(f"An order with no {field} gets the only one that it can have, {quote(possible[0])}.")
            named: dict[str, Any] = {field: possible[0]}
            return replace(order, **named)
        unread[field] = ""
        choice = f", and it could be {listing(map(quote, possible)).replace(' and ', ' or ')}" if possible else ""
        if field in self._layout.columns:
            self._fail(row, field, f"it is blank{choice}", "Fill it in")
        elif field not in self._lacking:
            self._lacking.add(field)
            what = f"no column gives the {field}, which row {row.number} needs{choice}"
            remedy = f"Add a column headed {title_of(field)}, or say which column it is"
            self._findings.faults.append(Fault("The table", what, remedy, ("columns", field, "LETTER")))
        return order

    def _fail(self, row: Row, field: str, what: str, remedy: str) -> None:
        self._findings.faults.append(Fault(self._layout.where(row, field), what, remedy, (row.number, field)))
