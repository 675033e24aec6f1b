"""A table as rows of cells, whatever it was read from."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time

from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_ORDERS

# Room for titles and subtotals around the most orders that a project takes.
MAX_ROWS = MAX_ORDERS + 1_000
MAX_COLUMNS = 256

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


@dataclass(frozen=True)
class Unusable:
    """A cell that has something in it, but no value."""

    shown: str
    what: str
    remedy: str

    @classmethod
    def error(cls, code: str) -> "Unusable":
        return cls(code, f"it holds the error {code}", "Mend its formula, or type the value in")


# An empty cell is "". A `date` is a whole day, which a `datetime` at midnight is not.
Cell = str | float | date | datetime | time | Unusable


@dataclass(frozen=True)
class Row:
    """`number` is the one that a spreadsheet shows."""

    number: int
    cells: tuple[Cell, ...]
    hidden: bool = False

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Grid:
    """The rows that have something in them. A workbook has no `separator`."""

    rows: tuple[Row, ...]
    separator: str = ""


def too_long(name: str) -> InputError:
    what = f"it has more than {MAX_ROWS:,} rows, which passes the limit of {MAX_ORDERS:,} orders"
    return InputError(Fault(name, what, "Split it into shorter periods"))


def tidy(text: str) -> str:
    """Without the spaces round it, or the marks that nobody can see."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def folded(name: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Unusable):
        return cell.shown
    if isinstance(cell, datetime):
        return iso_text(cell, " ")
    return cell.isoformat() if isinstance(cell, date | time) else f"{cell:.15g}"


def letter(column: int) -> str:
    """A column's name in a spreadsheet: A to Z, then AA."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
