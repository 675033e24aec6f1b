"""Where a table comes from: a text file, a workbook or the clipboard. A file is told by its contents, not its name."""

from collections.abc import Collection
from pathlib import Path
from typing import Protocol

from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.limits import MAX_FILE_BYTES
from pipeapp.files.importing.decoding import decode
from pipeapp.files.importing.delimited import split_text
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Grid, folded
from pipeapp.files.reading import read_bytes

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")

_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"<": "a web page or XML",
    b"{": "JSON, as a project is",
}


class Source(Protocol):
    name: str

    def grid(self, known: Collection[str], findings: Findings) -> Grid:
        """`known` are the names in the project."""


def open_table(path: Path) -> Source:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _WorkbookFile(data, path.name)
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(Fault(path.name, f"this is {kind}", "Save the orders as CSV or a plain .xlsx workbook"))
    return _TextFile(data, path.name)


class PastedText:
    name = "The pasted cells"

    def __init__(self, text: str) -> None:
        if len(text) > MAX_FILE_BYTES:
            raise InputError(Fault(self.name, f"they pass the limit of {MAX_FILE_BYTES // 2**20} MB", "Copy fewer"))
        self._grid = split_text(text, self.name)

    def grid(self, known: Collection[str], findings: Findings) -> Grid:
        return self._grid


class _TextFile:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self.name = data, name

    def grid(self, known: Collection[str], findings: Findings) -> Grid:
        return split_text(decode(self._data, self.name, known, findings), self.name)


class _WorkbookFile:
    def __init__(self, data: bytes, name: str) -> None:
        # openpyxl is slow to load, and most imports do without it.
        from pipeapp.files.importing.workbook import Workbook

        self._book, self.name = Workbook(data, name), name

    def grid(self, known: Collection[str], findings: Findings) -> Grid:
        sheets, likely = self._book.sheets, self._book.likely_sheets
        title = findings.choices.answers.get("sheet", likely[0])
        matching = [title] if title in sheets else [sheet for sheet in sheets if folded(sheet) == folded(title)]
        if not matching:
            raise InputError(Fault(self.name, f"it has no sheet {quote(title)}", choose_from(title, sheets)))
        if len(sheets) > 1:
            options = {sheet: sheet for sheet in (*likely, *sheets)}
            assumed = title if len(likely) == 1 else None
            if findings.ask("sheet", self.name, "more than one sheet could hold the orders", options, assumed):
                findings.note(f"Of its {len(sheets)} sheets, only {quote(matching[0])} is read.")
        return self._book.grid(matching[0])
