"""Cells on the clipboard, in the form that spreadsheets use."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date

from PySide6.QtCore import QByteArray, QMimeData
from PySide6.QtWidgets import QApplication

from pipeapp.core.model.written.dates import read_date
from pipeapp.core.model.written.numbers import number_readings

_OWN_FORMAT = "application/x-pipeapp-cells"


def as_plain_text(text: str) -> str:
    """Gives text that a spreadsheet will not take for a formula when it is pasted."""
    risky = text[:1] in ("=", "@") or (text[:1] in ("+", "-") and not text[1:2].isdigit())
    return "'" + text if risky else text


def copy_cells(rows: Iterable[Sequence[str]]) -> None:
    """Puts rows of cells on the clipboard."""
    data = QMimeData()
    data.setText("\n".join("\t".join(_quoted(as_plain_text(cell)) for cell in row) for row in rows))
    data.setData(_OWN_FORMAT, QByteArray(b"1"))
    QApplication.clipboard().setMimeData(data)


def copied_here() -> bool:
    """Tells whether the clipboard holds cells from one of the window's own tables."""
    data = QApplication.clipboard().mimeData()
    return data is not None and data.hasFormat(_OWN_FORMAT)


def copied_cells() -> list[list[str]]:
    """Gives the rows of cells on the clipboard. There are none if it holds no text."""
    text = QApplication.clipboard().text()
    if not text:
        return [[""]] if copied_here() else []
    try:
        # A spreadsheet ends its last row with a line break. The window does not, so its last row may be blank.
        rows = list(
            csv.reader(io.StringIO(text + "\n" if copied_here() else text, newline=""), "excel-tab", strict=True)
        )
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[_as_typed(cell) for cell in row or [""]] for row in rows]


def has_headings(rows: Sequence[Sequence[str]]) -> bool:
    """Tells whether rows are a table with headings: words alone in the first row, and a number or date below them."""

    def is_value(cell: str) -> bool:
        return bool(number_readings(cell) or read_date(cell, date.today()))

    # A forecast may have dates across the top, over numbers.
    dated = (
        [below for title, below in zip(*rows[:2], strict=False) if read_date(title, date.today())] if rows[1:] else []
    )
    if dated and not is_value(rows[0][0]) and all(number_readings(cell) or not cell for cell in dated) and any(dated):
        return True
    if len(rows) < 2 or any(map(is_value, rows[0])):
        return False
    is_wide = len(rows[0]) > 1 or any(mark in rows[0][0] for mark in ",;")
    if is_wide and len(rows[0]) == 1:
        return True
    return is_wide and any(
        title and is_value(cell) for row in rows[1:6] for title, cell in zip(rows[0], row, strict=False)
    )


def _quoted(cell: str) -> str:
    if cell.startswith('"') or "\t" in cell or "\n" in cell:
        return '"' + cell.replace('"', '""') + '"'
    return cell


def _as_typed(cell: str) -> str:
    return (cell[1:] if as_plain_text(cell[1:]) == cell != "" else cell).strip()
