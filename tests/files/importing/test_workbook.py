import io
import shutil
import subprocess
import zipfile
from datetime import date, datetime, time

import pytest

from pipeapp import InputError
from pipeapp.files.importing.workbooks.sheets import MAX_UNPACKED_BYTES
from tests.order_tables import CLEAN, HEADER, ORDERS, book_of, faults_of, notes_of, orders_of, preview_of, question_of

TYPED = [[o.id, o.product, o.source, o.destination, o.volume, o.earliest, o.latest, o.shipper] for o in ORDERS]


def repacked(book, change):
    """The workbook's bytes, with a change to the XML of its sheet."""
    saved, made = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(made, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    return made.getvalue()


def test_real_cells_under_a_title_and_over_a_total(tmp_path):
    book = book_of([["February"], [], HEADER, *TYPED, ["Total", None, None, None, "=SUM(E4:E16)"]])
    book.active.merge_cells("A1:H1")
    assert orders_of(preview_of(tmp_path, book)) == ORDERS


def test_a_date_cell_is_a_whole_day_only_if_it_shows_no_time(tmp_path):
    book = book_of(
        [HEADER, *([f"A{n}", *TYPED[0][1:6], datetime(2027, 2, 9, hour)] for n, hour in enumerate((0, 0, 6)))]
    )
    book.active["G3"].number_format = book.active["G4"].number_format = '[$-th-TH]d mmm yyyy "h"'
    latest = [order.latest for order in orders_of(preview_of(tmp_path, book))]
    assert latest == [datetime(2027, 2, 9), datetime(2027, 2, 10), datetime(2027, 2, 9, 6)]


def test_a_date_and_a_time_cell(tmp_path):
    book = book_of([[*HEADER[:5], "Due date", "Due time"], [*TYPED[0][:5], date(2027, 2, 9), time(6, 30)]])
    assert orders_of(preview_of(tmp_path, book))[0].latest == datetime(2027, 2, 9, 6, 30)


def test_ids_that_became_numbers_or_dates(tmp_path):
    book = book_of([HEADER, [1001, *TYPED[0][1:]], [7, *TYPED[0][1:]]])
    book.active["A3"].number_format = "000"
    assert [order.id for order in orders_of(preview_of(tmp_path, book))] == ["1001", "007"]
    book.active["A2"] = date(2027, 4, 3)
    assert "Row 2, column A (Order): the spreadsheet has made a date" in faults_of(preview_of(tmp_path, book))


def test_merged_cells_and_hidden_rows(tmp_path):
    book = book_of([HEADER, *TYPED[:3]])
    book.active.merge_cells("G2:G3")
    book.active.merge_cells("B2:B4")
    book.active["F3"] = None
    book.active.row_dimensions[4].hidden = True
    preview = preview_of(tmp_path, book)
    assert [(o.product, o.latest) for o in orders_of(preview)] == [
        ("92# gasoline", ORDERS[n].latest) for n in (0, 0, 2)
    ]
    assert "Hidden rows are imported too: row 4" in notes_of(preview)


@pytest.mark.parametrize(("value", "message"), [("=F2+1", "it is a formula"), ("#N/A", "it holds the error #N/A")])
def test_a_cell_with_no_value_is_not_an_open_window(tmp_path, value, message):
    book = book_of([HEADER, *TYPED])
    book.active["G2"] = value
    assert f"Row 2, column G (Latest): {message}" in faults_of(preview_of(tmp_path, book))


def test_sheets(tmp_path):
    book = book_of([["Read me first"]])
    for row in [HEADER, *TYPED]:
        (book["Feb"] if "Feb" in book else book.create_sheet("Feb")).append(row)
    assert orders_of(preview_of(tmp_path, book)) == ORDERS
    march = book.create_sheet("March")
    for row in (HEADER, TYPED[0]):
        march.append(row)
    assert list(question_of(preview_of(tmp_path, book)).options)[:2] == ["Feb", "March"]
    assert orders_of(preview_of(tmp_path, book, sheet="march")) == ORDERS[:1]
    assert 'Change it to "March"' in faults_of(preview_of(tmp_path, book, sheet="Marhc"))


def test_a_wrongly_stated_size_loses_no_rows(tmp_path):
    data = repacked(book_of([HEADER, *TYPED]), lambda xml: xml.replace(b'ref="A1:H14"', b'ref="A1:B2"'))
    assert orders_of(preview_of(tmp_path, data)) == ORDERS


def test_a_workbook_that_unpacks_too_far_is_refused_unread(tmp_path, monkeypatch):
    data = repacked(book_of([HEADER]), lambda xml: xml + b" " * MAX_UNPACKED_BYTES)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(InputError, match="unpacks to more than the limit of 50 MB"):
        preview_of(tmp_path, data)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_workbooks_saved_by_libreoffice(tmp_path):
    book = book_of([HEADER, *TYPED])
    book.active["E2"], book.active["I1"], book.active["I2"] = "=17900+5", "Ready", '=IF(E2>0,"",1)'
    book.active.merge_cells("C2:C14")
    book.active.row_dimensions[4].hidden = True
    book.save(tmp_path / "formulas.xlsx")
    office = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--convert-to", "xlsx"]
    for given in (["--infilter=CSV:44,34,76,1,,1033,false,true", CLEAN], [tmp_path / "formulas.xlsx"]):
        subprocess.run([*office, "--outdir", tmp_path / "out", *given], check=True, capture_output=True, timeout=120)
    for name in ("orders", "formulas"):
        preview = preview_of(tmp_path, (tmp_path / "out" / f"{name}.xlsx").read_bytes())
        assert orders_of(preview) == ORDERS
    assert "Hidden rows are imported too: row 4" in notes_of(preview)
