"""A report as an .xlsx workbook: a sheet for each table, with real dates and numbers, ready to print."""

import io
import re
import unicodedata
from collections.abc import Sequence
from copy import copy
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.display import number, rounded
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.reports.csv_writer import FORMULA_STARTS
from pipeapp.files.reports.sheet import Cell, Column, Report, Row, Table, one_line

MAX_ROWS = 1_048_000  # a worksheet ends a little after this
_WIDEST = 80  # characters
_LINE_HEIGHT, _TALLEST = 15, 409  # points
_DATE = "yyyy-mm-dd hh:mm"

# XML cannot hold these, so the format spells them _xHHHH_, and therefore escapes text that looks like that too.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

# Tone: ink, ground, bold.
_LOOKS = {
    "": ("1B2430", "", False),
    "strong": ("1B2430", "EAF1FA", True),
    "muted": ("5D6877", "", False),
    "caution": ("1B2430", "FFF3D6", False),
    "bad": ("9C1C1C", "FDE7E7", False),
    "header": ("FFFFFF", "27405E", True),
    "totals": ("1B2430", "E4E8EE", True),
}


def report_workbook(report: Report) -> bytes:
    """Writes a report as a workbook."""
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "pipeapp"
    book.properties.title = one_line(report.title)
    tables = list(report.tables)
    if not report.exact:
        about = [("Report", report.title), *report.facts().items(), *(("Summary", text) for text in report.summary)]
        about += [("Warning", text) for text in report.warnings] + [("Note", text) for text in report.notes]
        tables.append(Table("About", [Column("Item"), Column("Value")], [Row(pair) for pair in about]))
    for table in tables:
        if len(table.rows) > MAX_ROWS:
            what = f"its {len(table.rows):,} rows pass the limit of {MAX_ROWS:,} on a worksheet"
            raise InputError(Fault(report.title, what, "Export it as CSV"))
        sheet = book.create_sheet(table.title)
        _SheetWriter(sheet, table, report.exact, report.project.start is not None).write()
        _set_up_printing(sheet, report)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


class _SheetWriter:
    def __init__(self, sheet: Worksheet, table: Table, exact: bool, dated: bool) -> None:
        self._sheet, self._table, self._exact = sheet, table, exact
        self._styles: dict[tuple[str, str, bool, bool], Any] = {}
        self._widths = [0] * len(table.columns)
        self._figures = [column.kind != "text" and not (column.kind == "time" and dated) for column in table.columns]
        self._decimals = [self._decimals_of(index) for index in range(len(table.columns))]

    def write(self) -> None:
        """Fills the sheet."""
        sheet, table = self._sheet, self._table
        self._write_row(1, [column.header for column in table.columns], "header")
        # Room for the filter's arrow.
        self._widths = [width + 2 for width in self._widths]
        for place, row in enumerate(table.rows, 2):
            self._write_row(place, row.cells, row.tone)
        if table.rows:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
        elif not self._exact:
            self._write_row(2, [table.when_empty], "muted")
        if table.totals:
            # After a blank row, so that sorting and filtering leave it alone.
            self._write_row(len(table.rows) + 3, table.totals, "totals")
        for index, (column, width) in enumerate(zip(table.columns, self._widths, strict=True), 1):
            dimensions = sheet.column_dimensions[get_column_letter(index)]
            least = len(_DATE) if column.kind == "time" and self._exact else 0
            dimensions.width = min(max(width, least) * 1.08 + 2, _WIDEST)
            if column.kind == "text" and self._exact:
                # An id typed in later, such as 007 or 3-4, then stays as it is typed.
                dimensions.number_format = "@"
        sheet.freeze_panes = "A2"

    def _decimals_of(self, index: int) -> int:
        """One count for the whole column, so that its points line up."""
        values = {cell for row in self._table.rows if isinstance(cell := row.cells[index], float)}
        if self._table.columns[index].kind == "measure":
            # The largest figure tells how many decimals a meter would show.
            values = {rounded(max(values, key=abs, default=0))}
        most = 3 if self._table.columns[index].kind == "number" else 2
        return next((n for n in range(most) if all(round(value, n) == value for value in values)), most)

    def _write_row(self, place: int, cells: Sequence[Cell], tone: str) -> None:
        lines = max((_lines(cell) for cell in cells if isinstance(cell, str)), default=1)
        if lines > 1:
            # LibreOffice does not fit a row to its wrapped text on opening.
            self._sheet.row_dimensions[place].height = min(_LINE_HEIGHT * lines, _TALLEST)
        for index, value in enumerate(cells):
            if isinstance(value, datetime) and not self._fits_date_cell(value):
                value = iso_text(value, " ")
            cell: Any = self._sheet.cell(place, index + 1)
            pattern, width = "General", 0
            if isinstance(value, datetime):
                cell.value = value.replace(tzinfo=None)
                offset = f'" UTC{value:%z}"' if value.tzinfo else ""
                pattern = _DATE + (":ss" if value.second or value.microsecond else "") + offset
                width = len(pattern)
            elif isinstance(value, str) and value:
                cell.value = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
                # Whatever it looks like: a formula, or an error such as #N/A.
                cell.data_type = "s"
                width = _width(value)
            elif isinstance(value, float | int):
                # As digits, since openpyxl would drop a float's seventeenth.
                cell.value, cell.data_type = repr(float(value)).removesuffix(".0"), "n"
                decimals = 6 if 0 < abs(value) < 0.005 and self._decimals[index] < 3 else self._decimals[index]
                pattern = f"#,##0.{'0' * decimals}" if decimals else "#,##0"
                width = len(number(value, 0)) + decimals + 3
            self._widths[index] = max(self._widths[index], width)
            right = self._figures[index]
            self._style(cell, tone, pattern, right, isinstance(value, str) and value.startswith(FORMULA_STARTS))

    def _fits_date_cell(self, moment: datetime) -> bool:
        """A date cell has no offset, counts milliseconds, and is wrong before March 1900."""
        lost = moment.tzinfo is not None or moment.microsecond % 1000
        return (moment.year, moment.month) >= (1900, 3) and not (self._exact and lost)

    def _style(self, cell: Any, tone: str, pattern: str, right: bool, quoted: bool) -> None:
        key = (tone, pattern, right, quoted)
        if key in self._styles:
            # Setting each part anew for each cell takes several times as long as all the rest.
            cell._style = copy(self._styles[key])
            return
        ink, ground, bold = _LOOKS[tone]
        cell.font = Font(name="Calibri", size=11, color=ink, bold=bold)
        if ground:
            cell.fill = PatternFill("solid", fgColor=ground)
        cell.border = Border(bottom=Side("thin", color="D3D9E1"))
        # The indent keeps a header clear of its filter's arrow, and figures clear of the text beside them.
        cell.alignment = Alignment("right" if right else "left", "top", wrap_text=not right, indent=2 if right else 0)
        cell.number_format = pattern
        cell.quotePrefix = quoted
        self._styles[key] = copy(cell._style)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _lines(text: str) -> int:
    return sum(1 + _width(line) // _WIDEST for line in text.split("\n"))


def _set_up_printing(sheet: Worksheet, report: Report) -> None:
    def literal(text: str) -> str:
        # An ampersand starts a code here, and a header or footer holds 255 characters in all.
        return one_line(text)[:50].replace("&", "&&")

    facts = report.facts()
    sheet.print_title_rows = "1:1"
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    header: Any = sheet.oddHeader
    footer: Any = sheet.oddFooter
    header.left.text, header.right.text = literal(report.title), literal(facts["Project"])
    footer.left.text = f"Time zone: {literal(facts['Time zone'])}"
    footer.center.text, footer.right.text = f"Issued {facts['Issued']}", "Page &P of &N"
