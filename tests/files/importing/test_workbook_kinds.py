"""The same cells give the same orders in .xlsx, strict .xlsx, .xls and .ods."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.styles import Font

from tests.samples import CASES
from tests.small_line import barrels, fields, march

HEAD, ROW = ["Ref", "Grade", "Depot"], ["K1", "Gasoil", "Mill"]
DAY, MOMENT = "dd/mm/yyyy", "dd/mm/yyyy hh:mm"


def xlsx(rows, merges=(), title="Sheet", struck=0, iso=False):
    """A cell is a value, or a value and its number format. A merge is (first row, last row, first and last column)."""
    book = openpyxl.Workbook(iso_dates=iso)
    book.active.title = title
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            value, pattern = cell if isinstance(cell, tuple) else (cell, "General")
            made = book.active.cell(number, column, value)
            made.number_format, made.font = pattern, Font(strike=number == struck)
    for top, bottom, left, right in merges:
        book.active.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=left + 1, end_column=right + 1)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def strict(*arguments, **options):
    """Strict Open XML has other namespaces and ISO dates. This one also has an empty fill, and prefixes in its XML."""
    made = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx(*arguments, **options, iso=True))) as old, zipfile.ZipFile(made, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            xml = re.sub(
                r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", r"purl.oclc.org/ooxml/\1", xml
            )
            xml = re.sub("<fill>.*?</fill>", "<fill/>", xml)
            if "sheet1.xml" in name:
                xml = re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
            new.writestr(name, xml)
    return made.getvalue()


def xls(rows, merges=(), title="Sheet", struck=0):
    book = xlwt.Workbook()
    sheet = book.add_sheet(title)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            value, pattern = cell if isinstance(cell, tuple) else (cell, "General")
            value = value / timedelta(days=1) if isinstance(value, timedelta) else value
            if value is not None:
                style = xlwt.easyxf("font: struck_out on" if number + 1 == struck else "", num_format_str=pattern)
                sheet.write(number, column, value, style)
    sheet.merged_ranges.extend(merges)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@pytest.fixture(params=[xlsx, strict, xls])
def book(request):
    return request.param


@pytest.mark.parametrize(
    ("pattern", "volume"),
    [
        ('0.0 "barrels"', barrels(84000)),
        (r"#,##0\ \g\a\l;[Red]-#,##0", 317.975),
        ('_-* #,##0_-"L"', 84),
        ("#,##0 [$bbl]", barrels(84000)),
        ('General" m³"', 84000),
        ('#,##0," kbbl"', barrels(84000)),
        ('#,##0,"k"', 84000),
        ("#,##0.00", 84000),
    ],
)
def test_a_unit_in_the_number_format(imported, book, pattern, volume):
    assert fields(imported(book([[*HEAD, "Qty"], [*ROW, (84000, pattern)]])).orders, "volume") == [volume]


def test_a_format_that_says_something_else_is_asked_about(imported, book):
    def table(heading, pattern):
        return book([[*HEAD, heading], [*ROW, (1000, pattern)]])

    assert imported.following(table("Qty (m3)", '0" bbl"'), "--unit bbl").orders[0].volume == barrels(1000)
    assert imported.following(table("Qty", '0" bbl/d"'), "--period 2027-04").orders[0].volume == barrels(30_000)
    assert '"drums" is not a unit' in imported.refusal(table("Qty", '0" drums"'))
    assert "percentage" in imported.refusal(table("Qty", "0%"))


def test_the_name_of_the_sheet_gives_a_unit_and_a_month(imported, book):
    [order] = imported(book([[*HEAD, "Qty"], [*ROW, 1000]], title="April 2027 (bbl)")).orders
    assert (order.volume, order.earliest) == (barrels(1000), datetime(2027, 4, 1))


def test_time_cells(imported, book):
    ends = [
        (timedelta(days=1), "[h]:mm"),
        (1, "hh:mm"),
        (time(2), "h:mm AM/PM"),
        (timedelta(hours=26), "[h]:mm"),
        (200, "0000"),
    ]
    rows = [[*ROW[1:], 5, (date(2027, 3, 19), DAY), (time(20), "hh:mm"), end] for end in ends]
    result = imported(book([[*HEAD[1:], "Qty", "Date", "Start", "End"], *rows]))
    assert fields(result.orders, "earliest", "latest") == [(march(19, 20), march(20, hour)) for hour in (0, 0, 2, 2, 2)]


def test_a_month_or_a_zone_in_a_date_cells_format(imported, book):
    month = imported(book([[*HEAD, "Qty", "Period"], [*ROW, 5, (date(2027, 4, 1), "mmm-yy")]]))
    assert fields(month.orders, "earliest", "latest") == [(datetime(2027, 4, 1), datetime(2027, 5, 1))]
    zoned = imported(book([[*HEAD, "Qty", "Due"], [*ROW, 5, (march(19, 6), 'yyyy-mm-dd hh:mm" UTC"')]]))
    assert zoned.orders[0].latest == march(19, 7)


@pytest.mark.parametrize("other", ["19/03/2027 08:00", (datetime(2027, 6, 3, 8), MOMENT)])
def test_date_cells_with_day_and_month_swapped(imported, book, other):
    table = book([[*HEAD[1:], "Qty", "Due"], [*ROW[1:], 5, (datetime(2027, 9, 3, 8), MOMENT)], [*ROW[1:], 5, other]])
    assert imported.following(table, "--swapped swap").orders[0].latest == march(9, 8)
    assert imported.following(table, "--swapped keep").orders[0].latest == datetime(2027, 9, 3, 8)


def test_merged_headings_of_three_rows(imported, book):
    rows = [
        ["Nominations"],
        [*HEAD, "Volume", "Delivery", None, None, None, "Loading", None],
        [None, None, None, None, "From", None, "To", None, "From", "To"],
        [None, None, None, "(bbl)", "Date", "Time", "Date", "Time"],
        [*ROW, 1000, (date(2027, 3, 19), DAY), 600, (date(2027, 3, 20), DAY), 1800, *[(march(15), MOMENT)] * 2],
    ]
    merges = [(0, 0, 0, 9), *((1, 3, at, at) for at in range(3)), (1, 2, 3, 3), (1, 1, 4, 7), (1, 1, 8, 9)]
    result = imported(book(rows, [*merges, (2, 2, 4, 5), (2, 2, 6, 7)]))
    assert fields(result.orders, "volume", "earliest", "latest") == [(barrels(1000), march(19, 6), march(20, 18))]


def test_a_row_that_is_struck_through_is_asked_about(imported, book):
    table = book([[*HEAD, "Qty"], [*ROW, 5], ["K2", *ROW[1:], 6]], struck=2)
    assert fields(imported.following(table, '--status "struck through=skip"').orders, "id") == ["K2"]


@pytest.mark.parametrize("suffix", ["ods", "xls", "xlsx"])
def test_workbooks_saved_by_libreoffice(imported, suffix):
    """They have a hidden sheet, a title, merged headings, units in formats, 24:00, a formula and an error."""
    table = (CASES / "workbooks" / f"libreoffice.{suffix}").read_bytes()
    assert "Row 7, column D (Volume): it holds the error #DIV/0!" in imported.refusal(table)
    result = imported(table, '--status "struck through=skip" --status "on hold=skip"')
    assert fields(result.orders, "id", "product", "destination", "volume", "earliest", "latest") == [
        ("007", "Gasoil", "Mill", barrels(12000), march(19, 6, 30), march(20)),
        ("K2", "Gasoil", "Long Hill", barrels(24000), march(20, 22), march(21, 4)),
    ]
    assert "Hidden rows are imported too: row 5" in imported.said and 'Only "March" is read' in imported.said


def test_the_sheet_for_each_kind_of_table(imported):
    sheets = {
        "Orders": [[*HEAD, "Qty"], [*ROW, 5]],
        "Tanks": [["Depot", "Product", "Capacity", "Stock"], ["Mill", "Jet", 900, 40]],
        "Demand": [["Depot", "Product", "Date", "m3/day"], ["Mill", "Jet", "2027-03-02", 7]],
    }
    made, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    made.save(data)
    project = imported(data.getvalue(), "--table tanks", imported(data.getvalue()))
    project = imported(data.getvalue(), "--table forecast", project)
    assert (project.orders[0].volume, project.tanks[0].stock, project.tanks[0].forecast[0].per_day) == (5, 40, 7)


def test_a_workbook_with_a_password_says_so(imported):
    assert "it has a password" in imported.refusal(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))


def test_an_xls_workbook_whose_sectors_form_a_loop_is_refused(imported):
    """Fuzzing found this. Without the check, xlrd follows the loop until the memory is full."""
    data = bytearray((CASES / "workbooks" / "libreoffice.xls").read_bytes())
    data[1684] = 25
    assert "it is damaged" in imported.refusal(bytes(data))


def test_an_error_cell_with_no_text(imported):
    """Fuzzing found this."""
    made = io.BytesIO()
    with zipfile.ZipFile(CASES / "workbooks" / "libreoffice.ods") as old, zipfile.ZipFile(made, "w") as new:
        error = '<table:table-cell calcext:value-type="error"><text:p/></table:table-cell>'
        row = f"<table:table-row>{error}<table:table-cell><text:p>Jet</text:p></table:table-cell></table:table-row>"
        new.writestr("content.xml", old.read("content.xml").decode().replace("</table:table>", f"{row}</table:table>"))
    assert "column A (Batch): it holds the error #N/A" in imported.refusal(made.getvalue())
