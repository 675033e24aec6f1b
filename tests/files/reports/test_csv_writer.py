from datetime import datetime, timedelta, timezone

import pytest

from pipeapp.files.reports.csv_writer import csv_bytes
from tests.report_samples import csv_rows


def test_excel_gets_a_byte_order_mark_and_its_own_line_ends():
    assert csv_bytes([["é", 1], ["a,b", None]]) == '\ufeffé,1\r\n"a,b",\r\n'.encode()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(1)", "\t=1", "'quoted"])
def test_text_never_becomes_a_formula(text):
    assert csv_rows(csv_bytes([[text, f"x{text}"]])) == [[f"'{text}", f"x{text}"]]


@pytest.mark.parametrize(("separator", "point"), [(",", "."), (";", ","), ("\t", ".")])
def test_numbers_are_exact_and_take_the_separators_decimal_mark(separator, point):
    row = [-2.5, 3.0, 1e-7, 1e15, 0.1 + 0.2, 36.851, 1036.851, 0.125]
    digits = ["-2.5", "3", "0.0000001", "1000000000000000", "0.30000000000000004", "36.8510", "1036.851", "0.125"]
    written = csv_rows(csv_bytes([row, ["v1.5"]], separator), separator)
    assert written == [[text.replace(".", point) for text in digits], ["v1.5"]]


def test_dates_keep_their_seconds_and_offsets():
    row = [datetime(2027, 1, 2, 3, 4), datetime(2027, 10, 31, 2, 30, 5, tzinfo=timezone(timedelta(hours=1)))]
    assert csv_rows(csv_bytes([row])) == [["2027-01-02 03:04", "2027-10-31 02:30:05+01:00"]]
