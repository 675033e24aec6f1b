"""Reads an .xls workbook, the format of Excel 97 to 2003, with xlrd."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from pipeapp.files.importing.grid import MAX_COLUMNS, Cell, Row, Unusable, tidy
from pipeapp.files.importing.workbooks import formats
from pipeapp.files.importing.workbooks.sheets import Merge, Sheet, put


def xls_sheets(data: bytes) -> list[Sheet]:
    """Lists a workbook's worksheets."""
    _refuse_loop(CompDoc(data, logfile=io.StringIO()))
    # xlrd prints its warnings unless it is given a log.
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    sheets = []
    for sheet in book.sheets():
        merges = [Merge(top + 1, end, left, right - 1) for top, end, left, right in sheet.merged_cells]
        comments: dict[int, list[str]] = {}
        for (index, _), note in sheet.cell_note_map.items():
            comments.setdefault(index + 1, []).append(note.text)
        sheets.append(Sheet(sheet.name, sheet.visibility == 0, _rows(book, sheet), merges, comments))
    return sheets


def _refuse_loop(container: Any) -> None:
    """A small workbook is stored as a chain of short sectors. If damage makes it a loop, xlrd fills all the memory."""
    following = container.SSAT
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while 0 <= sector < len(following):
                if sector in seen:
                    raise ValueError("The sectors form a loop")
                seen.add(sector)
                sector = following[sector]


def _rows(book: Any, sheet: Any) -> Iterator[Row]:
    for index in range(sheet.nrows):
        cells: list[Cell] = []
        struck = []
        for column, stored in enumerate(sheet.row(index)[:MAX_COLUMNS]):
            if (cell := _cell(book, stored)) != "":
                put(cells, column, cell)
                if book.font_list[book.xf_list[stored.xf_index].font_index].struck_out:
                    struck.append(column)
        if cells:
            hidden = index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden)
            yield Row(index + 1, tuple(cells), hidden, frozenset(struck))


def _cell(book: Any, stored: Any) -> Cell:
    if stored.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        key = book.xf_list[stored.xf_index].format_key
        pattern = formats.BUILT_IN.get(key) or (book.format_map[key].format_str if key in book.format_map else "")
        epoch = formats.EPOCH_1904 if book.datemode else formats.EPOCH_1900
        return formats.cell_of(float(stored.value), formats.format_of(pattern or ""), epoch)
    if stored.ctype == xlrd.XL_CELL_ERROR:
        return Unusable.error(xlrd.error_text_from_code.get(stored.value, "#N/A"))
    if stored.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if stored.value else "FALSE"
    return tidy(stored.value)
