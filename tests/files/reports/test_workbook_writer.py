import io
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from pipeapp import InputError
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.files.reports import workbook_writer
from pipeapp.files.reports.catalogue import plan_report
from pipeapp.files.reports.orders import orders_report
from tests.report_samples import AWKWARD, awkward, real_line, troubled


def opened(report):
    return openpyxl.load_workbook(io.BytesIO(workbook_writer.report_workbook(report)))


def test_dates_and_numbers_are_real_under_a_frozen_header():
    book = opened(plan_report("violations", evaluate(troubled())))
    assert book.sheetnames == ["Violations", "Totals", "Forbidden contacts", "Tank problems", "About"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    late = [cell.value for cell in book["Violations"][4]]
    assert late[:4] == ["c", "A", "N1", 2]
    assert late[5:11] == [*(datetime(2027, 3, 1, *time) for time in ((6, 30), (6,), (8,))), 0, 1.5, "late"]
    assert dict(book["About"].values)["Time zone"] == "Europe/Paris"


@pytest.mark.parametrize("name", ["pumping", "deliveries", "violations"])
def test_every_cell_has_room(name):
    for sheet in opened(plan_report(name, evaluate(real_line()))):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            lines = (sheet.row_dimensions[cell.row].height or 15) / 15
            shown = f"{cell.value:%Y-%m-%d %H:%M}" if cell.is_date else cell.value
            shown = shown if isinstance(shown, str) else f"{shown:,.0f}"
            assert len(shown) <= sheet.column_dimensions[cell.column_letter].width * lines


def test_users_text_stays_text_whatever_it_holds():
    sheet = opened(orders_report(awkward())).active
    assert [unescape(cell.value) for cell in sheet["A"][1:]] == AWKWARD
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert sheet["A2"].quotePrefix
    assert sheet.oddHeader.right.text == "<i>R&&D</i> &&P"


def test_every_control_character_can_be_written():
    text = "".join(map(chr, range(32))) + "\x7f\ufffe\uffff\ud800"
    project = replace(troubled(), name=text, volume_unit=text)
    project = replace(project, orders=(replace(project.orders[0], shipper=text), *project.orders[1:]))
    assert unescape(opened(plan_report("deliveries", evaluate(project))).active["O2"].value) == text


def test_orders_lose_nothing_that_a_date_cell_or_sixteen_digits_would_drop():
    project = troubled()
    second = datetime(2027, 10, 31, 2, 30, tzinfo=timezone(timedelta(hours=1)))
    fine, plain = datetime(2027, 3, 1, 0, 0, 0, 7), datetime(2027, 3, 1, 5, 6, 7)
    order = replace(project.orders[0], earliest=fine, latest=second, ready=plain, weight=0.1 + 0.2)
    row = list(opened(orders_report(replace(project, orders=(order,)))).active.values)[1]
    assert row[5:9] == ("2027-03-01 00:00:00.000007", "2027-10-31 02:30+01:00", plain, 0.1 + 0.2)


def test_more_rows_than_a_worksheet_holds_are_refused(monkeypatch):
    monkeypatch.setattr(workbook_writer, "MAX_ROWS", 3)
    with pytest.raises(InputError, match=r"4 rows pass the limit of 3.*CSV"):
        opened(orders_report(troubled()))
