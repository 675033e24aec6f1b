"""Opens a workbook of any of the three kinds, and gives its sheets as grids."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.importing.grid import MAX_COLUMNS, Grid, Row
from pipeapp.files.importing.workbooks.ods import ods_sheets
from pipeapp.files.importing.workbooks.sheets import Archive, Merge, Sheet
from pipeapp.files.importing.workbooks.xlsx import xlsx_sheets

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_LOCKED_XLSX = "EncryptedPackage".encode("utf-16-le")


class Workbook:
    """A workbook. `titles` has the names of all its sheets, and `visible` those that a spreadsheet shows."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        with self._reading():
            self._sheets = {sheet.title: sheet for sheet in self._open(data)}
            if not self._sheets:
                raise ValueError("A workbook has at least one sheet")
        self._rows: dict[str, list[Row]] = {title: [] for title in self._sheets}
        self._damaged: set[str] = set()
        self.titles = list(self._sheets)
        self.visible = [title for title, sheet in self._sheets.items() if sheet.visible] or self.titles

    def grid(self, title: str, most_rows: int) -> Grid:
        """Gives a sheet's cells, as far as a number of rows."""
        sheet, rows = self._sheets[title], self._rows[title]
        with self._reading():
            # Rows that failed once would end quietly if they were asked for again.
            if title in self._damaged:
                raise ValueError("This sheet could not be read before")
            self._damaged.add(title)
            rows += islice(sheet.rows, max(most_rows + 1 - len(rows), 0))
            self._damaged.remove(title)
        across = {(merge.top, merge.left): merge.right for merge in sheet.merges if merge.right > merge.left}
        filled = _filled_down(rows[:most_rows], sheet.merges)
        return Grid(filled, "", title, across, len(rows) > most_rows, sheet.comments)

    def _open(self, data: bytes) -> list[Sheet]:
        if data.startswith(ZIP_MARK):
            archive = Archive(data, self._name)
            manifest = "META-INF/manifest.xml"
            if manifest in archive and b"encryption-data" in archive.xml(manifest).read():
                raise self._locked()
            return ods_sheets(archive) if "content.xml" in archive else xlsx_sheets(archive)
        if _LOCKED_XLSX in data:
            raise self._locked()
        # Few workbooks need xlrd, so it is loaded only now.
        from pipeapp.files.importing.workbooks.xls import xls_sheets

        return xls_sheets(data)

    def _locked(self) -> InputError:
        return InputError(Fault(self._name, "it has a password", "Save a copy with no password, and import that"))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            # A damaged part can raise nearly anything in the zip, XML and workbook readers.
            what = "it is damaged or has a password, or it is not an .xlsx, .xls or .ods workbook"
            remedy = "Open it in a spreadsheet and save it again, as .xlsx or CSV"
            raise InputError(Fault(self._name, what, remedy)) from error


def _filled_down(rows: list[Row], merges: list[Merge]) -> tuple[Row, ...]:
    """Gives a cell that is merged over several rows to each of them."""
    numbers = [row.number for row in rows]
    for top, bottom, column, _ in merges:
        first = bisect_left(numbers, top)
        if column < MAX_COLUMNS and top in numbers[first : first + 1] and (cell := rows[first].at(column)) != "":
            for at in range(first + 1, bisect_right(numbers, bottom)):
                row = rows[at]
                cells = (*map(row.at, range(column)), cell, *row.cells[column + 1 :])
                rows[at] = replace(row, cells=cells, merged=row.merged | {column})
    return tuple(rows)
