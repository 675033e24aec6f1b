"""What the readers of the three kinds of workbook have in common."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.importing.grid import Cell, Row, Unusable

MAX_UNPACKED_BYTES = 50 * 2**20

UNCALCULATED = Unusable(
    "=…", "it is a formula whose result was never saved", "Open the workbook in a spreadsheet, and save it again"
)


class Merge(NamedTuple):
    """A merged cell, by its first and last row numbers and its first and last columns."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Sheet:
    """A sheet whose rows are read as they are needed.

    `comments` is as in a `Grid`. It and `merges` are complete once `rows` has run to its end.
    """

    title: str
    visible: bool
    rows: Iterator[Row]
    merges: list[Merge] = field(default_factory=list)
    comments: dict[int, list[str]] = field(default_factory=dict)


class Archive:
    """The parts of a zipped workbook, within a limit on their size."""

    def __init__(self, data: bytes, name: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        # The zip reader stops at a part's stated size, so a false one gains nothing.
        if sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            what = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB"
            raise InputError(Fault(name, what, "Copy the table to a workbook of its own"))
        # Some programs write the names with backslashes, or in another case than they refer to them.
        self._names = {name.replace("\\", "/").lower(): name for name in self._zip.namelist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def xml(self, part: str) -> io.BytesIO:
        """Gives a part's XML. Raises ValueError if it declares entities, which could swell it past the limit."""
        data = self._zip.read(self._names[part.lower()])
        if b"<!DOCTYPE" in data.replace(b"\0", b""):
            raise ValueError("A workbook has no use for a document type")
        return io.BytesIO(data)


def put(cells: list[Cell], column: int, cell: Cell) -> None:
    """Puts a cell into a row, with empty cells before it where they are needed."""
    cells += [""] * (column + 1 - len(cells))
    cells[column] = cell
