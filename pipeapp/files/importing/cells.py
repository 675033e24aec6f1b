"""Reads each cell of a record as its field's kind of value, and notes the errors."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, listing, quote
from pipeapp.core.model.names import known_spelling, name_key
from pipeapp.core.model.project import Time, products_of
from pipeapp.core.model.written.dates import read_clock
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing.captions import named_in_captions
from pipeapp.files.importing.findings import CellError, Findings, UnansweredError
from pipeapp.files.importing.grid import Cell, Unusable, is_nothing, text_of
from pipeapp.files.importing.kinds import Field
from pipeapp.files.importing.layout import Known, Layout, Record
from pipeapp.files.importing.periods import period_of, usual_step
from pipeapp.files.importing.quantities import Numbers, split_label
from pipeapp.files.importing.times import Times
from pipeapp.files.importing.vocabulary import NO, YES
from pipeapp.files.importing.volumes import Amount, Volumes

# These fields only help to read others.
_HELPERS = {"unit", "zone", "status", "density", "period", "year"}
# One of these would be counted twice if a merged cell gave it to each of its rows.
_ADDED_UP = {"volume", "rate", "capacity", "working", "stock", "draw", "production"}


@dataclass(slots=True)
class Entry:
    """A record as it is read.

    Attributes:
        record: Its cells.
        values: Its values by field. A blank cell is None, or "" for a name.
        unread: The text of each field that has no value yet, because of an error or an open question.
        action: What it does to the project: "added", "updated", "unchanged", "removed" or "cancelled".
    """

    record: Record
    values: dict[str, Any] = field(default_factory=dict)
    unread: dict[str, str] = field(default_factory=dict)
    action: str = "added"


class Spellings:
    """Gives each name the spelling that it has in the project, or else the first that it has in the table."""

    def __init__(self, names: Iterable[str], loosely: bool = False) -> None:
        """With `loosely`, a known name may also lack its accents, or have a full stop or a star after it."""
        self._alike: dict[str, list[str]] = {}
        self._known: dict[str, str] = {}
        self._loose: dict[str, str] = {}
        for name in names:
            self._alike.setdefault(name_key(name), []).append(name)
            if loosely:
                self._loose.setdefault(_loose_key(name), name)

    def of(self, name: str) -> str:
        """Gives a name's spelling."""
        if name not in self._known:
            like = self._loose.get(_loose_key(name), name)
            alike = self._alike.setdefault(name_key(name), [like])
            self._known[name] = known_spelling(name, alike) if name_key(alike[0]) == name_key(name) else alike[0]
        return self._known[name]


def _loose_key(name: str) -> str:
    return name_key(plain(name)).rstrip(".,*")


class CellReader:
    """Reads records. Each kind of table makes its own changes to the project from what this gives."""

    def __init__(self, layout: Layout, known: Known, numbers: Numbers, findings: Findings) -> None:
        self.layout, self.known, self.findings, self.project = layout, known, findings, known.project
        self.calendar = Calendar.of(known.project)
        self.volumes = Volumes(layout, known.project, numbers, findings)
        self.stations = Spellings((station.name for station in known.project.stations), loosely=True)
        self._products = Spellings(products_of(known.project), loosely=True)
        self._numbers, self._times = numbers, Times(layout, known, numbers, findings)
        skipped = _HELPERS | ({"day"} if layout.kind.lists_orders else set())
        self._fields = [
            each for each in layout.kind.fields.values() if each.key not in skipped and each.holds != "clock"
        ]
        self._lacking: set[str] = set()

    def read_all(self) -> list[Entry]:
        """Reads every record, and gives each period its two ends."""
        present = {key for record in self.layout.records for key in record.cells}
        fields = [each for each in self._fields if each.key in present]
        entries = [self._entry(record, fields) for record in self.layout.records]
        starts = [entry.values.get("earliest") for entry in entries if entry.record.span == "step"]
        step = usual_step({start for start in starts if isinstance(start, datetime)})
        if starts and self.layout.kind.lists_orders:
            self.findings.note(f"Each date means the {step} that {'it is in' if step == 'month' else 'starts on it'}.")
        for entry in entries:
            if entry.record.span or entry.record.shares_date:
                self._complete_window(entry, step)
        return [entry for entry in entries if not entry.record.only_heading]

    def fail(self, entry: Entry, field: str, what: str, remedy: str) -> None:
        """Notes an error in a cell."""
        entry.unread.setdefault(field, text_of(entry.record.get(field)))
        self.findings.faults.append(
            Fault(self.layout.where(entry.record, field), what, remedy, entry.record.path(field))
        )

    def ask(
        self, entry: Entry, field: str, key: str, what: str, options: dict[str, str], assume: str = ""
    ) -> str | None:
        """Raises a question about a cell, and gives the answer. Without one, the cell stays unread."""
        answer = self.findings.ask(key, self.layout.where(entry.record, field), what, options, assume or None)
        if answer is None:
            entry.unread.setdefault(field, text_of(entry.record.get(field)))
        return answer

    def lacks(self, entry: Entry, field: str, choices: Iterable[str] = ()) -> None:
        """Notes that a record needs a field which is blank, or which has no column."""
        names = listing(map(quote, choices)).replace(" and ", " or ")
        choice = f", and it could be {names}" if names else ""
        if field in entry.record.cells:
            self.fail(entry, field, f"it is blank{choice}", "Fill it in")
            return
        entry.unread[field] = ""
        if field not in self._lacking:
            self._lacking.add(field)
            title = self.layout.kind.fields[field].title
            what = f"no column gives the {title.lower()}, which row {entry.record.row.number} needs{choice}"
            remedy = f"Add a column headed {title}, or say which column it is"
            self.findings.ask_for_column("The table", what, remedy, f"{field}=LETTER")

    def from_captions(self, entry: Entry, field: str) -> str:
        """Gives a name that has no column from the nearest caption above a record, as "Product: Diesel"."""
        above = [name for number, name in self._in_captions[field] if number < entry.record.row.number]
        if not above or field in entry.record.cells:
            return ""
        self.findings.note(f"The {self.layout.kind.fields[field].title.lower()} is taken from the text above the rows.")
        return self._name(self.layout.kind.fields[field], above[-1])

    def volume(self, entry: Entry, field: str) -> float | None:
        """Gives a field's value as a plain volume, or None if it is blank or is not one."""
        amount: Amount | None = entry.values.get(field)
        if amount is None:
            return None
        if amount.percent:
            self.fail(entry, field, "it is a percentage, and a volume is needed", "Give the volume")
            return None
        return self.volumes.rounded(amount.value)

    def same_time(self, one: Time | None, other: Time | None) -> bool:
        """Tells whether two times are one moment, so that a table which changes nothing leaves the project as it is."""
        if one is None or other is None or one == other or not self.calendar.dated:
            return one == other
        if any(isinstance(each, datetime) and self.calendar.trouble(each) for each in (one, other)):
            return False
        return abs(self.calendar.hours(one) - self.calendar.hours(other)) * 3600 <= 0.5

    def note_new_products(self, products: Iterable[str]) -> None:
        """Tells of the products that the project does not have yet, since one may be a slip."""
        if self.known.products and (
            new := sorted({name for name in products if name and not self.known.is_product(name)})
        ):
            self.findings.note(
                f"New to this project: the {'products' if new[1:] else 'product'} {listing(map(quote, new))}."
            )

    @cached_property
    def _in_captions(self) -> dict[str, list[tuple[int, str]]]:
        layout = self.layout
        fields = [
            key for key in ("product", "source", "destination", "station", "shipper") if key in layout.kind.fields
        ]
        return {key: named_in_captions(layout.captions, key, layout.kind, self.known) for key in fields}

    def _entry(self, record: Record, fields: list[Field]) -> Entry:
        entry = Entry(record)
        for each in fields:
            cell = record.cells.get(each.key)
            # Only the id of a cancelled row is needed, so nothing else in it can be an error.
            if cell is None or (record.cancelled and each.key != "id"):
                continue
            try:
                entry.values[each.key] = self._value(record, each, cell)
            except CellError as error:
                self.fail(entry, each.key, *error.args)
            except UnansweredError:
                entry.unread[each.key] = text_of(cell)
        return entry

    def _value(self, record: Record, field: Field, cell: Cell) -> Any:
        key, holds = field.key, field.holds
        if isinstance(cell, Unusable):
            raise CellError(cell.what, cell.remedy)
        if holds in ("text", "product", "station"):
            return self._name(field, cell)
        if is_nothing(cell):
            if holds == "time" and not is_nothing(record.get(f"{key}-time")):
                raise CellError("there is a time of day for it, but no date", "Add the date")
            return None
        if holds == "time":
            return self._times.read(record, key, cell)
        if key in _ADDED_UP and record.columns.get(key) in record.row.merged:
            what = "it is merged with the row above, so it can be for each row or for the rows together"
            raise CellError(what, "Unmerge it, and give each row its own number")
        if holds in ("volume", "rate"):
            return self.volumes.read(record, key, cell)
        if holds == "length":
            return self._numbers.metres(record, key, cell)
        if holds == "flag":
            if plain(text_of(cell)) not in YES | NO:
                raise CellError(f"{quote(text_of(cell))} is not yes or no", "Write yes or no")
            return plain(text_of(cell)) in YES
        if key == "duration" and (length := read_clock(cell)) is not None:
            return length / timedelta(hours=1)
        return self._numbers.read(record, key, cell if key == "weight" else split_label(cell)[0])

    def _name(self, field: Field, cell: Cell) -> str:
        if isinstance(cell, date | time):
            what = f"the spreadsheet has made a date or time of it, {text_of(cell)}"
            raise CellError(what, "Format the column as text, and type it again")
        text = text_of(cell)
        if "\ufffd" in text and not self.findings.unanswered:
            self.findings.note("Some names have \ufffd in place of a letter that was lost before this file was saved.")
        if field.holds == "text" or not text:
            return text
        return (self._products if field.holds == "product" else self.stations).of(text)

    def _complete_window(self, entry: Entry, step: str) -> None:
        record, values = entry.record, entry.values
        earliest, latest = values.get("earliest"), values.get("latest")
        if record.span and isinstance(earliest, datetime):
            values["earliest"], values["latest"] = period_of(earliest, record.span, step)
            return
        if not (isinstance(earliest, datetime) and isinstance(latest, datetime)):
            return
        if latest.replace(tzinfo=None) <= earliest.replace(tzinfo=None):
            self.findings.note("A window that ends at an earlier time of day than it starts runs past midnight.")
            values[record.shares_date] += timedelta(days=1 if record.shares_date == "latest" else -1)
