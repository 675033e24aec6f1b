"""Numbers, units and dates."""

from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest

from tests.order_tables import LINE, ORDERS, changed, faults_of, notes_of, orders_of, preview_of, question_of, text_of
from tests.samples import line_of

BERLIN = replace(LINE, timezone="Europe/Berlin")


@pytest.fixture
def column(tmp_path):
    """Imports one column's cells, beside the least that an order needs."""

    def read(heading, cells, project=LINE, separator=";", **answers):
        volume = [] if heading.startswith(("Volume", "Barrels")) else ["5"]
        rows = [["0# diesel", project.stations[-1].name, *volume, cell] for cell in cells]
        header = ["Product", "Depot", *["Qty"] * len(volume), heading]
        return preview_of(tmp_path, text_of([header, *rows], separator), project, **answers)

    return read


def values(preview, field):
    return [getattr(order, field) for order in orders_of(preview)]


@pytest.mark.parametrize(
    ("cells", "volumes"),
    [
        (["36.850", "12.5"], [36.85, 12.5]),
        (["36.850", "12,5"], [36850, 12.5]),
        (["36,850", "0,500"], [36.85, 0.5]),
        (["36.850", "1.200.000"], [36850, 1200000]),
        (["36,850", "1,200.25"], [36850, 1200.25]),
        (["36.850", "1234.567"], [36.85, 1234.567]),
        (["17 905,5", "17\u202f905", "17\u00a0905", "17'905"], [17905.5, 17905, 17905, 17905]),
        (["1.7905E+04", "+5", ".5", "1,23,456", "５"], [17905, 5, 0.5, 123456, 5]),
    ],
)
def test_a_column_settles_its_decimal_mark(column, cells, volumes):
    assert values(column("Volume", cells), "volume") == volumes


@pytest.mark.parametrize(("text", "point", "comma"), [("36.850", 36.85, 36850), ("36,850", 36850, 36.85)])
def test_a_number_with_two_readings_is_asked_about(column, text, point, comma):
    question = question_of(column("Volume", ["800", text]))
    assert (question.key, question.where) == ("decimal", "Row 3, column C (Volume)")
    assert values(column("Volume", [text], decimal="point"), "volume") == [point]
    assert values(column("Volume", [text], decimal="comma"), "volume") == [comma]


def test_marks_of_both_kinds_settle_nothing(column):
    assert question_of(column("Volume", ["1,5", "2.5", "36.850"])).key == "decimal"
    assert "not a number with a decimal comma" in faults_of(column("Volume", ["2.5", "36.850"], decimal="comma"))


def test_thousands_in_a_file_with_commas(column):
    preview = column("Volume", ["17,905"], separator=",")
    assert values(preview, "volume") == [17905] and "17,905 is 17905" in notes_of(preview)
    assert question_of(column("Volume", ["36.850"], separator=",")).key == "decimal"


@pytest.mark.parametrize(
    "text", ["lots", "1,2,3", "12 34", "nan", "inf", "1e99", "-5", "0", "5 t", "5%", "#REF!", "1_0"]
)
def test_what_is_no_volume(column, text):
    preview = column("Volume", [text])
    assert preview.project is None
    [found] = [*preview.findings.faults, *preview.findings.unanswered]
    assert found.where == "Row 2, column C (Volume)"


@pytest.mark.parametrize(
    ("heading", "cell", "volume"),
    [
        ("Volume (bbl)", "1000", 158.987),
        ("Barrels", "1000", 158.987),
        ("Volume", "1000 bbls", 158.987),
        ("Volume_kbbl", "1", 158.987),
        ("Volume in litres", "1500", 1.5),
        ("Volume [US gal]", "1000", 3.785),
    ],
)
def test_another_unit_is_converted_and_told(column, heading, cell, volume):
    preview = column(heading, [cell])
    assert values(preview, "volume") == [volume] and "converted to m3" in notes_of(preview)


@pytest.mark.parametrize("text", ["Product,Depot,Qty,UoM\nA,TS,1000,BBL", "Product,Depot,Qty\n,,(bbl)\nA,TS,1000"])
def test_a_unit_in_a_column_or_row_of_its_own(tmp_path, text):
    assert values(preview_of(tmp_path, text), "volume") == [158.987]


@pytest.mark.parametrize(
    "heading", ["Volume (t)", "Volume tonnes", "Volume (Mbbl)", "Volume (100 m3)", "Volume (drums)"]
)
def test_a_unit_that_does_not_convert_is_asked_about(column, heading):
    assert question_of(column(heading, ["7"])).key == "unit"
    assert values(column(heading, ["7"], unit="m3"), "volume") == [7]
    assert values(column(heading, ["7"], unit="kbbl"), "volume") == [1112.911]


def test_projects_in_other_units(column):
    assert values(column("Volume (m3)", ["100"], replace(LINE, volume_unit="bbl")), "volume") == [628.981]
    assert values(column("Volume (tonnes)", ["100"], replace(LINE, volume_unit="t")), "volume") == [100]
    assert "taken as they are" in notes_of(column("Volume (bbl)", ["100"], replace(LINE, volume_unit="")))
    assert "does not convert" in faults_of(column("Volume", ["100"], unit="furlongs"))


def test_rounding_is_told(column):
    preview = column("Volume", ["33.33333"])
    assert values(preview, "volume") == [33.333] and "rounded" in notes_of(preview)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S.000", "%Y/%m/%d %H:%M", "%Y%m%dT%H%M", "%Y年%m月%d日 %H:%M"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%m/%d/%y %I%p", "%d.%m.%Y %H.%M", "%d.%m.%y, %H:%M Uhr"),
        *("%d-%m-%Y %Hh%M", "%d-%b-%y %H:%M", "%d%b%Y:%H:%M:%S", "%B %d, %Y at %I:%M %p", "%A, %dth %B %Y %H:%M"),
        *("%a %d %b %H:%M", "%d févr. %Y %H:%M", "%y/%m/%d %H:%M", "%Y-%m-%dT%H:%M+08:00", "%Y-%m-%d %H:%M CST"),
    ],
)
def test_spellings_of_dates(tmp_path, form):
    rows = changed({5, 6}, lambda cell: datetime.fromisoformat(cell).strftime(form))
    assert orders_of(preview_of(tmp_path, text_of(rows))) == ORDERS


def test_dates_that_have_lost_their_format(tmp_path):
    rows = changed({5, 6}, lambda c: f"{(datetime.fromisoformat(c) - datetime(1899, 12, 30)) / timedelta(1):.5f}")
    preview = preview_of(tmp_path, text_of(rows))
    assert orders_of(preview) == ORDERS and "day numbers" in notes_of(preview)


def test_a_date_with_two_readings_is_asked_about(column):
    question = question_of(column("Due", ["05/05/2027 10:00", "03/04/2027 10:00"]))
    assert (question.key, question.where) == ("date-order", "Row 3, column D (Due)")
    assert "3 April 2027 or 4 March 2027" in question.what
    assert values(column("Due", ["03/04/2027 10:00"], date_order="dmy"), "latest") == [datetime(2027, 4, 3, 10)]
    assert values(column("Due", ["03/04/2027 10:00"], date_order="mdy"), "latest") == [datetime(2027, 3, 4, 10)]


@pytest.mark.parametrize(
    ("heading", "cells", "month"),
    [
        ("Earliest", ["03/04/2027", "13/04/2027"], 4),
        ("Earliest", ["03/04/2027", "03/14/2027"], 3),
        ("Earliest (mm/dd/yyyy)", ["03/04/2027"], 3),
        ("Earliest", ["03.04.2027"], 4),
        ("Earliest", ["Sat 03/04/2027"], 4),
    ],
)
def test_what_settles_the_order_of_day_and_month(column, heading, cells, month):
    assert values(column(heading, cells), "earliest")[0] == datetime(2027, month, 7 - month)


def test_dates_of_both_kinds_settle_nothing(column):
    cells = ["13/04/2027", "04/14/2027", "03/04/2027"]
    assert "both kinds" in question_of(column("Due", cells)).what
    assert "Row 3, column D (Due)" in faults_of(column("Due", cells, date_order="dmy"))


@pytest.mark.parametrize("text", ["2027-02-04", "4 Feb 2027", "20270204", "46422"])
def test_a_bare_date_is_its_whole_day(column, text):
    assert values(column("Earliest", [text]), "earliest") == [datetime(2027, 2, 4)]
    preview = column("Latest", [text])
    assert values(preview, "latest") == [datetime(2027, 2, 5)] and "end of that day" in notes_of(preview)


def test_midnight_numbers_and_blanks(column):
    cells = ["2027-02-04 00:00", "2027-02-04 24:00", "2027-02-04 12:00 AM", "36,5", "48 h", "n/a", ""]
    expected = [datetime(2027, 2, 4), datetime(2027, 2, 5), datetime(2027, 2, 4), 36.5, 48, None, None]
    assert values(column("Latest", cells), "latest") == expected


def test_other_zones_become_the_projects(column):
    assert values(column("Due", ["2027-02-04T01:00Z"]), "latest") == [datetime(2027, 2, 4, 9)]
    assert values(column("Due (UTC)", ["2027-02-04 01:00"]), "latest") == [datetime(2027, 2, 4, 9)]
    assert values(column("Due (Europe/Berlin)", ["2027-02-04 02:00"]), "latest") == [datetime(2027, 2, 4, 9)]


def test_clock_changes(column):
    assert "occurs twice" in faults_of(column("Due", ["2027-10-31 02:30"], BERLIN))
    assert "does not exist" in faults_of(column("Due", ["2027-03-28 02:30"], BERLIN))
    assert "occurs twice" in faults_of(column("Due (Europe/Berlin)", ["2027-10-31 02:30"]))
    second = datetime(2027, 10, 31, 2, 30, tzinfo=timezone(timedelta(hours=1)))
    assert values(column("Due", ["2027-10-31 02:30 CET", "2027-10-31 02:30+01:00"], BERLIN), "latest") == [second] * 2


@pytest.mark.parametrize(
    "text",
    [
        "2027-02-30",
        "2027-02-04 25:00",
        "14:30",
        "soon",
        "Feb 2027",
        "3/4",
        "0001-01-01",
        "9999-12-31",
        "0700",
    ],
)
def test_what_is_no_time(column, text):
    assert faults_of(column("Due", [text])).startswith("Row 2, column D (Due): ")


def test_a_date_needs_a_project_with_a_start(column):
    assert "no start date" in faults_of(column("Due", ["2027-02-04 09:00"], line_of([3], [])))
