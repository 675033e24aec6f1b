"""Encodings, separators and quotes."""

from dataclasses import replace

import pytest

from pipeapp import InputError, Tank
from tests.order_tables import HEADER, LINE, ORDERS, ROWS, faults_of, notes_of, orders_of, preview_of, text_of

CLEAN = text_of([HEADER, *ROWS])


def with_shipper(name):
    return f"Order;Product;Depot;Volume;Shipper\nA;0# diesel;TS;5;{name}\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(tmp_path, encoding, separator):
    assert orders_of(preview_of(tmp_path, text_of([HEADER, *ROWS], separator).encode(encoding))) == ORDERS


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Müller & Söhne – Köln", "cp1252"),
        ("L’Énergie à Sète", "cp1252"),
        ("Spółka Paliwowa Łódź", "cp1250"),
        ("Газпром нефть, Татнефть и Роснефть", "cp1251"),
    ],
)
def test_a_code_page_is_told_by_its_words_and_named(tmp_path, name, page):
    preview = preview_of(tmp_path, with_shipper(name).encode(page))
    assert orders_of(preview)[0].shipper == name
    assert page in notes_of(preview)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Čepro Střelice", "cp1250"),
        ("Лукойл", "cp1251"),
        ("ООО Нефть", "cp1251"),
        ("Ελληνικά Πετρέλαια", "cp1253"),
        ("中国石化", "gb18030"),
        ("中國石油", "cp950"),
        ("出光興産", "cp932"),
        ("현대오일뱅크", "cp949"),
        ("أرامكو السعودية", "cp1256"),
        ("פז חברת נפט", "cp1255"),
        ("Tüpraş Dağıtım", "cp1254"),
        ("Mažeikių nafta", "cp1257"),
        ("บางจาก", "cp874"),
    ],
)
def test_other_code_pages_are_read_rightly_or_asked_about(tmp_path, name, page):
    data = with_shipper(name).encode(page)
    preview = preview_of(tmp_path, data)
    if preview.project is None:
        assert page in list(preview.findings.questions["encoding"].options)[:5]
    else:
        assert orders_of(preview)[0].shipper == name
    assert orders_of(preview_of(tmp_path, data, encoding=page))[0].shipper == name


def test_the_projects_own_names_settle_the_code_page(tmp_path):
    project = replace(LINE, tanks=(Tank("TS", "柴油", 10, 5, 1),))
    [order] = orders_of(preview_of(tmp_path, "Order,Product,Depot,Qty\nA,柴油,TS,5".encode("gbk"), project))
    assert order.product == "柴油"


def test_utf8_with_a_stray_byte_is_not_garbled(tmp_path):
    data = CLEAN.encode().replace(b"North", b"N\xf8rth", 1)
    assert "line 2: this is not UTF-8" in faults_of(preview_of(tmp_path, data))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\r\n", "\r"),
        CLEAN.replace("\r\n", "\r\r\n"),
        CLEAN.rstrip() + "\x1a",
        "sep=;\r\n" + text_of([HEADER, *ROWS], ";"),
        "\n".join(" , ".join(f'"{cell}"' for cell in row) for row in [HEADER, *ROWS]),
        CLEAN.replace("G92-01", '="G92-01"').replace("DS2", "\u00a0DS2\u200b"),
    ],
)
def test_other_ways_to_write_the_same_text(tmp_path, text):
    assert orders_of(preview_of(tmp_path, text)) == ORDERS


def test_a_cell_may_run_over_lines(tmp_path):
    assert orders_of(preview_of(tmp_path, with_shipper('"North\nFuels"')))[0].shipper == "North\nFuels"


@pytest.mark.parametrize(("old", "row"), [("North Fuels", 2), ("North Fuels\r\nG92-05", 0), ("Pétroles du Sud", 3)])
def test_an_open_quote_does_not_swallow_rows(tmp_path, old, row):
    text = (
        CLEAN.replace(old, '"' + old, 1) if row else CLEAN.replace('"Acme Oil, Inc."', "Acme").replace("Acme", '"A', 1)
    )
    assert f"row {row or 4}: a quote" in faults_of(preview_of(tmp_path, text))


def test_a_separator_without_quotes_is_a_fault(tmp_path):
    preview = preview_of(tmp_path, "Order,Product,Depot,Volume\nA,0# diesel,TS,17,905\n")
    assert "Row 2: it has 5 cells, and the header has 4" in faults_of(preview)


def test_a_stray_separator_is_seen_though_the_last_cell_is_blank(tmp_path):
    text = "Order,Product,Depot,Volume,Shipper,Note\nA,0# diesel,TS,500,North,\nB,0# diesel,TS,17,905,North,\n"
    assert "Row 3: it has 7 cells" in faults_of(preview_of(tmp_path, text))


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"), (b"%PDF-1.4", "PDF"), (b"<html>", "web page"), (b"PK\x03\x04x", "damaged")],
)
def test_other_kinds_of_file_are_named(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        preview_of(tmp_path, data)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "nothing there"),
        (b",,\n", "nothing there"),
        (b"Dear all,\nhello", "no known headings"),
        (bytes(range(256)), "not a"),
    ],
)
def test_text_that_is_no_table(tmp_path, data, message):
    assert message in faults_of(preview_of(tmp_path, data))
