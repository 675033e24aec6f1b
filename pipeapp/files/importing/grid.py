"""A table as rows of cells, whatever it was read from."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time

from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.faults import listing

MAX_COLUMNS = 1024

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_NOTHING = {"", "-", "--", "–", "—", "n/a", "na", "none", "null", "nan", "nat", "any", "\\n"}


@dataclass(frozen=True)
class Unusable:
    """A cell that has something in it, but no value. It has the text to show, what is wrong, and the remedy."""

    shown: str
    what: str
    remedy: str

    @classmethod
    def error(cls, code: str) -> "Unusable":
        """Gives the cell for a spreadsheet's error, such as #N/A."""
        code = code or "#N/A"
        return cls(code, f"it holds the error {code}", "Fix its formula, or type the value in")


class Labelled(float):
    """A number that its cell's format shows with some text, such as a unit."""

    label: str

    @classmethod
    def of(cls, value: float, label: str) -> "Labelled":
        """Gives a number with a label."""
        labelled = cls(value)
        labelled.label = label
        return labelled


class Hours(float):
    """A number of hours that its cell shows as 24:00 or 36:30."""


class Month(date):
    """The first day of a month, in a cell that shows only the month and the year."""


# An empty cell is "". A `date` is a whole day, which a `datetime` at midnight is not.
Cell = str | float | date | datetime | time | Unusable


@dataclass(frozen=True)
class Row:
    """A row of cells.

    Attributes:
        number: The row's number, as a spreadsheet shows it.
        cells: Its cells from the left. Empty cells at the end may be missing.
        hidden: Whether the spreadsheet hides it.
        struck: The columns whose cells are struck through.
        merged: The columns whose cells are merged with those of the row above.
    """

    number: int
    cells: tuple[Cell, ...]
    hidden: bool = False
    struck: frozenset[int] = frozenset()
    merged: frozenset[int] = frozenset()

    def at(self, column: int | None) -> Cell:
        """Gives the cell in a column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        """The cells that have something in them."""
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Grid:
    """A table's cells.

    Attributes:
        rows: The rows that have something in them.
        separator: What is between the cells of a text. A workbook has none.
        sheet: The name of a workbook's sheet.
        merged_to: The last column of each cell that is merged across, by its row number and first column.
        cut_short: Whether the table has more rows than were asked for.
        comments: The comments on a workbook's cells, by row number. Row 0 has the printed header and footer.
    """

    rows: tuple[Row, ...]
    separator: str = ""
    sheet: str = ""
    merged_to: Mapping[tuple[int, int], int] = field(default_factory=dict)
    cut_short: bool = False
    comments: Mapping[int, Sequence[str]] = field(default_factory=dict)


def tidy(text: str) -> str:
    """Removes the spaces around a text, and the marks in it that nobody can see."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def is_nothing(cell: Cell) -> bool:
    """Tells whether a cell is empty, or says that it has no value."""
    return isinstance(cell, str) and cell.lower() in _NOTHING


def text_of(cell: Cell) -> str:
    """Gives a cell as text."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Unusable):
        return cell.shown
    if isinstance(cell, datetime):
        return iso_text(cell, " ")
    if isinstance(cell, Month):
        return cell.isoformat()[:7]
    return cell.isoformat() if isinstance(cell, date | time) else f"{cell:.15g}"


def rows_named(rows: Iterable[Row]) -> str:
    """Names some rows for a message, as "row 4" or "rows 4 and 7"."""
    numbers = dict.fromkeys(str(row.number) for row in rows)
    return f"{'row' if len(numbers) == 1 else 'rows'} {listing(numbers)}"


def letter(column: int) -> str:
    """Gives a column's name in a spreadsheet: A to Z, then AA."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
