"""Reads the sheets of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils.cell import column_index_from_string

from pipeapp.core.faults import Fault, InputError
from pipeapp.files.importing.grid import MAX_COLUMNS, MAX_ROWS, Cell, Grid, Row, Unusable, tidy, too_long
from pipeapp.files.importing.headings import HEAD_ROWS, header_strength

MAX_UNPACKED_BYTES = 50 * 2**20

_LAST_ROW = 2**20
_UNCALCULATED = Unusable(
    "=…", "it is a formula whose result was never saved", "Open the workbook in a spreadsheet, and save it again"
)
# openpyxl streams a sheet's values, but not which cells are merged, hidden or formulas with no result.
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_HIDDEN = re.compile(rb'row (?=[^<>]{0,400}\bhidden="(?:1|true)")[^<>]{0,400}?\br="(\d{1,7})"')
_NO_RESULT = re.compile(
    rb'r="([A-Z]{1,3})(\d{1,7})"(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_")
_LITERAL = re.compile(r'"[^"]*"|\\.|\[(?!h+\])[^\]]*\]')


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._grids: dict[str, Grid] = {}
        with self._reading():
            self._check_archive(zipfile.ZipFile(io.BytesIO(data)))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            self._sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in self._sheets.values():
                # Some programs state a sheet's size wrongly, and the rows beyond it would be lost.
                sheet.reset_dimensions()
            self.sheets = list(self._sheets)
            shown = [title for title in self.sheets if self._sheets[title].sheet_state == "visible"] or self.sheets
            self.likely_sheets = shown if len(shown) == 1 else self._likeliest(shown)

    def grid(self, title: str) -> Grid:
        if title not in self._grids:
            with self._reading():
                self._grids[title] = self._grid(self._sheets[title])
        return self._grids[title]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:
            # A damaged part can raise nearly anything in the zip, XML and workbook readers.
            remedy = "Open it in a spreadsheet and save it again, as .xlsx or CSV"
            raise InputError(Fault(self._name, "it is damaged, or is not an .xlsx workbook", remedy)) from error

    def _check_archive(self, archive: zipfile.ZipFile) -> None:
        # The zip reader stops at a part's stated size, so a false one gains nothing.
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            what = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB"
            raise InputError(Fault(self._name, what, "Copy the orders to a workbook of their own"))
        if "content.xml" in archive.namelist():
            raise InputError(Fault(self._name, "this is an OpenDocument file", "Save it as .xlsx or CSV"))

    def _likeliest(self, titles: list[str]) -> list[str]:
        """The sheets with the headings of orders; failing that, those with anything on them."""
        heads = {title: list(islice(_rows(self._sheets[title]), HEAD_ROWS)) for title in titles}
        strength = {title: max((header_strength(row.cells) for row in heads[title]), default=-1) for title in titles}
        enough = min(3, max(strength.values()))
        return [title for title in titles if strength[title] >= enough][: 1 if enough < 0 else None]

    def _grid(self, sheet: Any) -> Grid:
        cells = {row.number: list(row.cells) for row in islice(_rows(sheet), MAX_ROWS + 1)}
        if len(cells) > MAX_ROWS:
            raise too_long(self._name)
        with sheet._get_source() as part:
            xml = part.read()

        def put(number: int, column: int, cell: Cell) -> None:
            if column < MAX_COLUMNS and number in cells:
                cells[number] += [""] * (column + 1 - len(cells[number]))
                cells[number][column] = cell

        for letters, number in _NO_RESULT.findall(xml) if b"<f" in xml else ():
            put(int(number), column_index_from_string(letters.decode()) - 1, _UNCALCULATED)
        # A cell merged down over several rows belongs to each of them.
        for letters, top, bottom in _MERGED.findall(xml)[:MAX_ROWS]:
            column = column_index_from_string(letters.decode()) - 1
            for cell in cells.get(int(top), [])[column : column + 1]:
                for number in range(int(top) + 1, min(int(bottom), int(top) + MAX_ROWS) + 1):
                    put(number, column, cell)
        hidden = set(map(int, _HIDDEN.findall(xml))) if b"hidden=" in xml else set()
        return Grid(tuple(Row(number, tuple(row), number in hidden) for number, row in cells.items()))


def _rows(sheet: Any) -> Iterator[Row]:
    for number, cells in enumerate(islice(sheet.iter_rows(), _LAST_ROW), 1):
        values = tuple("" if cell.value is None else _value(cell) for cell in cells[:MAX_COLUMNS])
        if values.count("") < len(values):
            yield Row(number, values)


def _value(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Unusable.error(str(value))
    if isinstance(value, str):
        return tidy(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), value))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        # A workbook keeps times as fractions of a day, which are seldom exact.
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        return moment if moment.time() != time() or _shows_time(cell.number_format) else moment.date()
    if isinstance(value, timedelta):
        return value / timedelta(hours=1)
    if isinstance(value, date | time):
        return value
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return str(value) if abs(value) >= 10**15 else float(value)


@lru_cache(64)
def _shows_time(number_format: str) -> bool:
    return "h" in _LITERAL.sub("", number_format).lower()
