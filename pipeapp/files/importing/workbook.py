"""Opens an .xlsx workbook, within a limit on its size, and finds the sheets that could hold orders."""

import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

import openpyxl

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.importing.grid import MAX_ROWS, Grid, too_long
from pipeapp.files.importing.headings import HEAD_ROWS, header_strength
from pipeapp.files.importing.worksheet import Worksheet

MAX_UNPACKED_BYTES = 50 * 2**20


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._grids: dict[str, Grid] = {}
        with self._reading():
            self._check_archive(zipfile.ZipFile(io.BytesIO(data)))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            self._sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
            self.sheets = list(self._sheets)
            shown = [title for title in self.sheets if self._sheets[title].sheet_state == "visible"] or self.sheets
            self.likely_sheets = shown if len(shown) == 1 else self._likeliest(shown)

    def grid(self, title: str) -> Grid:
        if title not in self._grids:
            with self._reading():
                self._grids[title] = self._grid(Worksheet(self._sheets[title]))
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
        heads = {title: list(islice(Worksheet(self._sheets[title]).rows(), HEAD_ROWS)) for title in titles}
        strength = {title: max((header_strength(row.cells) for row in heads[title]), default=-1) for title in titles}
        enough = min(3, max(strength.values()))
        return [title for title in titles if strength[title] >= enough][: 1 if enough < 0 else None]

    def _grid(self, sheet: Worksheet) -> Grid:
        rows = list(islice(sheet.rows(), MAX_ROWS + 1))
        if len(rows) > MAX_ROWS:
            raise too_long(self._name)
        numbers = [row.number for row in rows]
        # A cell merged down over several rows belongs to each of them.
        for column, top, bottom in sheet.merged:
            first = bisect_left(numbers, top)
            if top in numbers[first : first + 1] and (cell := rows[first].at(column)) != "":
                for at in range(first + 1, bisect_right(numbers, bottom)):
                    row = rows[at]
                    rows[at] = replace(row, cells=(*map(row.at, range(column)), cell, *row.cells[column + 1 :]))
        return Grid(tuple(rows))
