"""Splits CSV, TSV or pasted text into cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.importing.grid import MAX_COLUMNS, Cell, Grid, Row, Unusable, tidy
from pipeapp.files.importing.headings import HEAD_ROWS, header_strength
from pipeapp.files.importing.kinds import KINDS

_SEPARATORS = "\t;,|"
_COLUMNS_SCORED = 40
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_EMPTY_LINES = re.compile(r"[\s,;|]*")
# A spreadsheet would take these for formulas, so whoever wrote them put an apostrophe first.
_ESCAPED = re.compile(r"'[=+\-@\t\r']")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_END = "\ufdd0"


def split_text(text: str, name: str, most_rows: int) -> Grid:
    """Gives the cells of a text, as far as a number of rows. Messages call the text by its `name`."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if _EMPTY_LINES.fullmatch(text):
        return Grid(())
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(text[:100_000], separator))
    rows: list[Row] = []
    number = 0
    try:
        # A quote that is never closed swallows the end mark, along with every row behind it.
        for number, cells in enumerate(_records(f"{text}\n{_END}", separator), 1):
            if not any(cells) or cells == [_END]:
                continue
            if any("\n" in cell and _swallows_rows(cell, separator, len(cells)) for cell in cells):
                raise csv.Error
            row = Row(number, tuple(map(_cell, cells[:MAX_COLUMNS])))
            if any(row.cells):
                rows.append(row)
            if len(rows) > most_rows:
                return Grid(tuple(rows[:most_rows]), separator, cut_short=True)
    except csv.Error as error:
        # The csv module's own errors have a message, and come before their row is counted.
        where = f"{name}, row {number + 1 if error.args else number}"
        what = 'a quote (") opens a cell here and is not closed, or the cell is too long'
        raise InputError(Fault(where, what, "Close the quote, or take it out")) from error
    return Grid(tuple(rows), separator)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")


def _fit(text: str, separator: str) -> tuple[int, int, int]:
    """Scores a separator by the headings that it finds, and then by the rows that it splits."""
    try:
        head = [cells[:MAX_COLUMNS] for cells in islice(filter(any, _records(text, separator)), HEAD_ROWS)]
    except csv.Error:
        return 0, 0, 0
    split = [cells for cells in head if len(cells) > 1]
    strength = max(
        (header_strength(cells[:_COLUMNS_SCORED], kind) for cells in split for kind in KINDS.values()), default=0
    )
    return strength, len([cells for cells in split if len(cells) > 2]), len(split)


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """A remark may run over several lines, but not over lines nearly as full of separators as a row is."""
    return _END in cell or any(line.count(separator) >= max(3, width - 2) for line in cell.splitlines()[1:])


def _cell(text: str) -> Cell:
    text = tidy(text)
    if text in _ERRORS:
        return Unusable.error(text)
    if _ESCAPED.match(text):
        return text[1:].strip()
    wrapped = _TEXT_FORMULA.fullmatch(text)
    return wrapped[1].strip() if wrapped else text
