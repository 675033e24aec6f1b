"""What stands beside the values, such as a comment, a footer or a column of factors, is used or asked about."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.files.importing.test_workbook_kinds import xls, xlsx
from tests.small_line import barrels, fields, march

HEAD, FIRST, SECOND = "Ref;Grade;Depot;Qty", "K1;Gasoil;Mill;2500", "K2;Gasoil;Mill;100"


def workbook(comments=(), footer=""):
    book = openpyxl.Workbook()
    for row in (["Ref", "Grade", "Depot", "Qty", "Due"], ["K1", "Gasoil", "Mill", 2500, march(14, 12)]):
        book.active.append(row)
    book.active.append(["K2", "Gasoil", "Mill", 100, march(15, 12)])
    for place, text in comments:
        book.active[place].comment = Comment(text, "")
    book.active.oddFooter.center.text = footer
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("where", [{"comments": [("D1", "All volumes in barrels")]}, {"footer": "Volumes in barrels"}])
def test_a_unit_in_a_comment_or_a_printed_footer_is_asked_about(imported, where):
    result = imported.following(workbook(**where), "--unit bbl")
    assert fields(result.orders, "volume") == [barrels(2500), barrels(100)]


def test_a_zone_in_a_printed_footer(imported):
    assert fields(imported(workbook(footer="All times are UTC")).orders, "latest") == [march(14, 13), march(15, 13)]


def test_a_comment_that_cancels_a_row_is_asked_about(imported):
    result = imported.following(workbook([("A3", "cancelled")]), "--status cancelled=skip")
    assert fields(result.orders, "id") == ["K1"]


def test_a_comment_about_something_else_changes_nothing(imported):
    assert fields(imported(workbook([("D2", "Agreed by phone")])).orders, "volume") == [2500, 100]


@pytest.mark.parametrize("book", [xlsx, xls])
def test_a_volume_that_is_merged_over_two_rows_is_not_counted_twice(imported, book):
    rows = [HEAD.split(";"), ["K1", "Gasoil", "Mill", 2500], ["K2", "Gasoil", "Long Hill", None]]
    assert "Unmerge it, and give each row its own number" in imported.refusal(book(rows, [(1, 2, 3, 3)]))


@pytest.mark.parametrize(
    "table",
    [
        f"{HEAD};;All volumes in barrels // {FIRST}",
        f"{HEAD};Notes // {FIRST};All quantities are in barrels",
    ],
)
def test_a_remark_about_the_whole_table_at_its_side(imported, table):
    assert fields(imported(f"{table} // {SECOND}").orders, "volume") == [barrels(2500), barrels(100)]


def test_a_column_of_factors_is_asked_about(imported):
    table = f"{HEAD};Multiplier // {FIRST};50"
    assert fields(imported.following(table, "--across E=skip").orders, "volume") == [2500]
    assert fields(imported(f"{HEAD};Multiplier // {FIRST};1").orders, "volume") == [2500]


def test_a_word_among_the_amounts_of_a_product_is_an_error(imported):
    assert "TBC" in imported.refusal("Depot;Gasoil;Jet // Mill;100;TBC // Long Hill;200;50")
