"""Where a table comes from: a text file, a workbook or the clipboard. A file is told by its contents, not its name."""

from collections.abc import Collection
from pathlib import Path
from typing import Protocol

from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.limits import MAX_FILE_BYTES
from pipeapp.core.model.names import known_spelling
from pipeapp.files.importing.decoding import decode
from pipeapp.files.importing.delimited import split_text
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Grid
from pipeapp.files.importing.headings import HEAD_ROWS
from pipeapp.files.importing.recognition import likely_sheets
from pipeapp.files.importing.workbooks.book import XLS_MARK, ZIP_MARK, Workbook
from pipeapp.files.reading import read_bytes

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_OTHER_KINDS = {b"%PDF": "a PDF", b"<": "a web page or XML", b"{": "JSON, as a project is"}


class Source(Protocol):
    """Something that holds a table. Messages call it by its `name`."""

    name: str

    def grid(self, known: Collection[str], findings: Findings, most_rows: int) -> Grid:
        """Gives the table's cells, as far as a number of rows. `known` has the names in the project."""


def open_table(path: Path) -> Source:
    """Opens a file. Raises InputError if it cannot hold a table."""
    data = read_bytes(path)
    if data.startswith((ZIP_MARK, XLS_MARK)):
        return _WorkbookFile(data, path.name)
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(Fault(path.name, f"this is {kind}", "Save the table as CSV or as an .xlsx workbook"))
    return _TextFile(data, path.name)


class PastedText:
    """Cells that were copied in a spreadsheet."""

    name = "The pasted cells"

    def __init__(self, text: str) -> None:
        if len(text) > MAX_FILE_BYTES:
            raise InputError(Fault(self.name, f"they pass the limit of {MAX_FILE_BYTES // 2**20} MB", "Copy fewer"))
        self._text = text

    def grid(self, known: Collection[str], findings: Findings, most_rows: int) -> Grid:
        """Gives the cells, as far as a number of rows."""
        return split_text(self._text, self.name, most_rows)


class _TextFile:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self.name = data, name

    def grid(self, known: Collection[str], findings: Findings, most_rows: int) -> Grid:
        return split_text(decode(self._data, self.name, known, findings), self.name, most_rows)


class _WorkbookFile:
    def __init__(self, data: bytes, name: str) -> None:
        self._book, self.name = Workbook(data, name), name

    def grid(self, known: Collection[str], findings: Findings, most_rows: int) -> Grid:
        book, answers = self._book, findings.choices.answers
        likely = book.visible
        if len(likely) > 1:
            likely = likely_sheets([book.grid(title, HEAD_ROWS) for title in likely], answers.get("table"))
        title = known_spelling(answers["sheet"], book.titles) if "sheet" in answers else likely[0]
        if title not in book.titles:
            raise InputError(Fault(self.name, f"it has no sheet {quote(title)}", choose_from(title, book.titles)))
        if len(book.titles) > 1:
            options = {sheet: sheet for sheet in (*likely, *book.titles)}
            assumed = title if len(likely) == 1 else None
            if findings.ask("sheet", self.name, "more than one sheet could hold the table", options, assumed):
                findings.note(f"The workbook has {len(book.titles)} sheets. Only {quote(title)} is read.")
        return book.grid(title, most_rows)
