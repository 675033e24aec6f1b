"""CSV that opens rightly in Excel, and that a script can read from its first row."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from pipeapp.core.model.dates import iso_text
from pipeapp.files.reports.sheet import Cell, Report

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t"}

# A spreadsheet would run text that starts so. The apostrophe is among them so that the escape can be undone.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "'")

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def csv_bytes(rows: Iterable[Sequence[Cell]], separator: str = ",") -> bytes:
    """Writes rows as UTF-8 with a byte-order mark. A semicolon goes with decimal commas."""
    text = io.StringIO(newline="")
    point = "," if separator == ";" else "."
    csv.writer(text, delimiter=separator).writerows([_text(cell, point) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def report_csv(report: Report, separator: str = ",") -> bytes:
    """Writes a report's tables one after another, and then its warnings."""
    return csv_bytes(_rows(report), separator)


def _rows(report: Report) -> Iterator[Sequence[Cell]]:
    """The main table runs from the first row to the first blank one."""
    for index, table in enumerate(table for table in report.tables if table.in_csv):
        if index and not table.rows:
            continue
        if index:
            yield from ([], [table.title])
        yield [column.header for column in table.columns]
        yield from (row.cells for row in table.rows)
        if table.totals:
            yield from ([], table.totals)
    if report.warnings:
        yield from ([], ["Warnings"], *([warning] for warning in report.warnings))


def _text(cell: Cell, point: str) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return "'" + cell if cell.startswith(FORMULA_STARTS) else cell
    if isinstance(cell, datetime):
        return iso_text(cell, " ")
    if not math.isfinite(cell):
        return str(cell)
    if cell == int(cell):
        return str(int(cell))
    digits = format(Decimal(repr(float(cell))), "f")
    # 36.851 is thirty-six thousand in half the world; 36.8510 is not.
    return (digits + "0" if _LIKE_THOUSANDS.fullmatch(digits) else digits).replace(".", point)
