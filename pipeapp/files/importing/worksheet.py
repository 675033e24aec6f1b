"""Streams one sheet's cells from its XML.

openpyxl opens the workbook, with its strings and styles. Its own stream of cells is several times slower, and leaves
out which are merged, hidden, or formulas with no saved result: each would pass for a blank or an ordinary cell.
"""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601

from pipeapp.files.importing.grid import MAX_COLUMNS, Cell, Row, Unusable, tidy

_ROW, _VALUE, _FORMULA, _INLINE, _TEXT, _RUN, _MERGE = (
    "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}" + name
    for name in ("row", "v", "f", "is", "t", "r", "mergeCell")
)
_UNCALCULATED = Unusable(
    "=…", "it is a formula whose result was never saved", "Open the workbook in a spreadsheet, and save it again"
)
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_")
_LITERAL = re.compile(r'"[^"]*"|\\.|\[(?!h+\])[^\]]*\]')
# Dates that Chinese, Japanese and Korean editions give by number alone, and openpyxl does not list.
_EASTERN_DATES = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")


class Worksheet:
    """Once `rows` has run to its end, `merged` has the column, first row and last row of each merged cell."""

    def __init__(self, sheet: Any) -> None:
        self._sheet, self._book = sheet, sheet.parent
        self._formats: dict[str, tuple[str, int]] = {}
        self.merged: list[tuple[int, int, int]] = []

    def rows(self) -> Iterator[Row]:
        with self._sheet._get_source() as part:
            if b"<!DOCTYPE" in part.peek(512):
                raise ValueError("A sheet has no use for entities, which could swell it past the limit")
            number = 0
            for _, element in iterparse(part):
                if element.tag == _ROW:
                    number = int(element.get("r") or number + 1)
                    if cells := self._cells(element):
                        yield Row(number, cells, element.get("hidden") in ("1", "true"))
                    element.clear()
                elif element.tag == _MERGE:
                    left, top, _, bottom = range_boundaries(element.get("ref", "A1"))
                    if left and top and bottom:
                        self.merged.append((left - 1, top, bottom))

    def _cells(self, row: Element) -> tuple[Cell, ...]:
        cells: list[Cell] = []
        column = 0
        for element in row:
            place = element.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
            if len(element) and column <= MAX_COLUMNS and (cell := self._cell(element)) != "":
                cells += [""] * (column - len(cells))
                cells[column - 1] = cell
        return tuple(cells)

    def _cell(self, element: Element) -> Cell:
        kind, text = element.get("t", "n"), element.findtext(_VALUE)
        if (inline := element.find(_INLINE)) is not None:
            return _text("".join(run.findtext(_TEXT, "") for run in (inline, *inline.findall(_RUN))))
        if not text:
            return _UNCALCULATED if kind != "str" and element.find(_FORMULA) is not None else ""
        if kind == "n" or kind == "d":
            return self._typed(text, kind, element.get("s", "0"))
        if kind == "e":
            return Unusable.error(text)
        if kind == "b":
            return "FALSE" if text == "0" else "TRUE"
        return _text(self._sheet._shared_strings[int(text)] if kind == "s" else text)

    def _typed(self, text: str, kind: str, style: str) -> Cell:
        if style not in self._formats:
            self._formats[style] = self._format(int(style))
        shown_as, digits = self._formats[style]
        value: Any = from_ISO8601(text) if kind == "d" else float(text)
        if kind == "n" and shown_as == "duration":
            return float(round(value * 86400) / 3600)
        if kind == "n" and shown_as != "number" and 0 <= value < 2_900_000:
            value = from_excel(value, self._book.epoch)
        if isinstance(value, datetime):
            # A workbook keeps times as fractions of a day, which are seldom exact.
            moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
            return moment.date() if shown_as == "date" and moment.time() == time() else moment
        if isinstance(value, timedelta):
            return value / timedelta(hours=1)
        cell: Cell = value
        # An id such as 007, or one too long for a float.
        return text.zfill(digits) if text.isdigit() and (digits or len(text) > 15) else cell

    def _format(self, style: int) -> tuple[str, int]:
        """What a style shows a number as, and to how many digits it pads it."""
        key = self._book._cell_styles[style].numFmtId if style < len(self._book._cell_styles) else 0
        if key < BUILTIN_FORMATS_MAX_SIZE:
            pattern = BUILTIN_FORMATS.get(key) or _EASTERN_DATES.get(key, "General")
        else:
            pattern = self._book._number_formats[key - BUILTIN_FORMATS_MAX_SIZE]
        if is_timedelta_format(pattern):
            return "duration", 0
        if is_date_format(pattern):
            return "time" if "h" in _LITERAL.sub("", pattern).lower() else "date", 0
        return "number", len(pattern) if re.fullmatch("00+", pattern) else 0


def _text(text: str) -> str:
    return tidy(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text)
