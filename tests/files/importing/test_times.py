"""Times of day, zones, and dates that are probably not what they seem."""

from datetime import datetime

import pytest

from tests.small_line import fields, march


def table(headings, *rows, above="", below=""):
    lines = [f"Grade;Depot;Qty;{headings}", *(f"Gasoil;Mill;500;{row}" for row in rows)]
    return " // ".join(filter(None, [above, *lines, below]))


def windows(project):
    return fields(project.orders, "earliest", "latest")


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-14 1830", "14 Mar 2027 183000", "202703141830", "20270314183000", "14MAR27 1830", "14 Mar 1830"),
        *("14/03/2027 6:30 p. m.", "14/3/27 06:30\u202fp.\u00a0m.", "dom 14 de marzo de 2027 a las 18:30"),
        *("dimanche 14 mars 2027 à 18 h 30", "So, 14.03.2027 18:30 Uhr", "2027年3月14日 下午6:30", "3月14日18时30分"),
        *("14/03/2027 18h30min", "2027-03-14 1730Z", "2027-03-14 13:30 EDT", "14 Mar 2027 1830 hrs"),
        *("18:30 14/03/2027", "6:30 pm on 14 March 2027", "3/14/2027 6:30p", "14/03 18:30", "14.03. 18:30"),
        "3月14日下午6点半",
    ],
)
def test_a_date_and_a_time_in_one_cell(imported, cell):
    assert windows(imported(table("Due", cell))) == [(None, march(14, 18, 30))]


@pytest.mark.parametrize(
    "headings", ["Due date;Due time", "Deadline;Time", "Due;Hrs", "Fecha límite;Hora", "截止日期;截止时间"]
)
def test_a_time_in_a_column_of_its_own(imported, headings):
    clocks = ["0630", "630", "063000", "63000", "6:30 a. m.", "6h30", "06.30", "0.270833333", "05:30 UTC"]
    result = imported(table(headings, *(f"2027-03-14;{clock}" for clock in [*clocks, "2400", "24:00", "0", "6", ""])))
    rest = [march(15), march(15), march(14), march(14, 6), march(15)]
    assert fields(result.orders, "latest") == [march(14, 6, 30)] * len(clocks) + rest


def test_morning_and_afternoon_in_a_column_of_their_own(imported):
    result = imported(table("Due date;Due time;AM/PM", "2027-03-14;6:30;PM", "2027-03-14;6;am"))
    assert fields(result.orders, "latest") == [march(14, 18, 30), march(14, 6)]


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Date;Start;End", "2027-03-09;22:00;04:00"),
        ("Delivery date;From;To", "9 Mar 2027;2200;400"),
        ("Start time;End time;Day", "10 PM;4 AM;2027-03-09"),
        ("Fecha;Hora inicio;Hora fin", "09/03/2027;22:00;04:00"),
        ("Datum;von;bis", "09.03.2027;22:00;04:00"),
        ("Date;Heure de début;Heure de fin", "2027-03-09;22h;4h"),
        ("日期;开始时间;结束时间", "2027年3月9日;22:00;04:00"),
        ("Start date;Start time;End time", "2027-03-09;2200;0400"),
        ("Start;End", "2027-03-09 22:00;04:00"),
        ("Start time;End date;End time", "22:00;2027-03-10;04:00"),
        ("Date;Window", "2027-03-09;22:00-04:00"),
        ("Date;Time", "2027-03-09;2200 - 0400"),
        ("Delivery window", "2027-03-09 22:00 to 2027-03-10 04:00"),
        ("Earliest;Duration (h)", "2027-03-09 22:00;6"),
    ],
)
def test_a_window_past_midnight(imported, headings, row):
    options = "--date-order dmy" if "09/03" in row else ""
    assert windows(imported(table(headings, row), options)) == [(march(9, 22), march(10, 4))]


def test_one_date_with_blank_or_whole_ends(imported):
    rows = ["2027-03-09;08:00;17:00", "2027-03-09;00:00;24:00", "2027-03-09;;12:00", "2027-03-09;;"]
    result = imported(table("Date;Start;End", *rows, "2027-03-09;08:00;2027-03-12 08:00"))
    day = (march(9), march(10))
    assert windows(result) == [(march(9, 8), march(9, 17)), day, (None, march(9, 12)), day, (march(9, 8), march(12, 8))]


@pytest.mark.parametrize("cells", [("0800;1700",), ("08:00;17:00",)])
def test_times_of_day_with_no_date_are_not_hours(imported, cells):
    assert "a time of day with no date" in imported.refusal(table("Start;End", *cells))


def test_the_advice_for_a_plain_date_keeps_its_time(imported):
    text = table("Date;Time", "2027-03-09;0815")
    assert windows(imported.following(text, "--column latest=D")) == [(None, march(9, 8, 15))]
    assert windows(imported(text, "--column earliest=D --forget")) == [(march(9, 8, 15), None)]


def test_a_second_column_of_dates_is_asked_about(imported):
    text = table("Gate opens on;Due", "2027-03-09;2027-03-11")
    assert windows(imported.following(text, "--column earliest=D")) == [(march(9), march(12))]
    assert windows(imported(table("Created;Due", "2027-02-09;2027-03-11"))) == [(None, march(12))]


def test_times_of_day_under_an_unknown_heading_are_asked_about(imported):
    text = table("Due;Clerk;Cut-off", "2027-03-09;Ann;15:00")
    assert windows(imported.following(text, "--column latest-time=F")) == [(None, march(9, 15))]


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        (table("Due (EST)", "2027-03-09 06:00"), 12),
        (table("Due UTC", "2027-03-09 06:00"), 7),
        (table("Due (GMT-3)", "2027-03-09 06:00"), 10),
        (table("Due (Central time)", "2027-03-09 06:00"), 13),
        (table("Due (Tokyo time)", "2027-03-09 16:00"), 8),
        (table("Prazo (horário de Brasília)", "2027-03-09 06:00"), 10),
        (table("截止时间（北京时间）", "2027-03-09 16:00"), 9),
        (table("due_utc", "2027-03-09 06:00"), 7),
        (table("Due (London)", "2027-03-09 06:00"), 7),
        (table("Due (Eastern European Time)", "2027-03-09 06:00"), 5),
        (table("Due", "2027-03-09 06:00 (EET)"), 5),
        (table("Due (CET)", "2027-03-09 06:00"), 6),
        (table("Due (local time)", "2027-03-09 06:00"), 6),
        (table("Due date;Due time (PST)", "2027-03-09;0600"), 15),
        (table("Due;Time zone", "2027-03-09 06:00;America/Bogota"), 12),
        (table("Due", "2027-03-09 06:00", above="All times are UTC"), 7),
        (table("Due", "2027-03-09 06:00", below="Times in MSK"), 4),
        (table("Due", "2027-03-09 06:00", above=";;;UTC"), 7),
    ],
)
def test_a_zone_anywhere_in_the_table(imported, text, hour):
    assert windows(imported(text)) == [(None, march(9, hour))]


@pytest.mark.parametrize(
    ("heading", "day", "advice", "hour"),
    [
        ("Due (CST)", 9, "--zone America/Chicago", 17),
        ("Due (CST)", 9, "--zone Asia/Shanghai", 3),
        ("Due (EST)", 20, "--zone America/New_York", 15),
        ("Due (EST)", 20, "--zone UTC-5", 16),
        ("Due (Houston time)", 9, "--zone Europe/Madrid", 10),
        ("Due (XYT)", 9, "--zone UTC", 11),
    ],
)
def test_an_unclear_zone_is_asked_about(imported, heading, day, advice, hour):
    assert windows(imported.following(table(heading, f"2027-03-{day:02} 10:00"), advice)) == [(None, march(day, hour))]


def test_a_time_that_looks_like_a_year(imported):
    text = table("Due", "9 Mar 2045", "Mar 10 1915")
    assert fields(imported.following(text, "--far-dates time").orders, "latest") == [
        march(9, 20, 45),
        march(10, 19, 15),
    ]
    assert imported.following(text, "--far-dates keep").orders[0].latest == datetime(2045, 3, 10)
    settled = table("Due", "9 Mar 2045", "10 Mar 0715", "11 Mar 2027")
    assert fields(imported(settled).orders, "latest") == [march(9, 20, 45), march(10, 7, 15), march(12)]


@pytest.mark.parametrize("year", [2026, 2028, 2072])
def test_a_date_far_from_the_plan(imported, year):
    text = table("Due", "2027-03-09 10:00", f"{year}-03-10 10:00")
    assert f"Row 3, column D (Due): 10 March {year} is far" in imported.refusal(text)
    assert imported.following(text, "--far-dates keep").orders[1].latest == datetime(year, 3, 10, 10)


def test_a_long_plan_has_no_far_dates(imported):
    days = [f"{year}-{month:02}-15" for year in (2027, 2028, 2029) for month in (3, 9)]
    assert len(imported(table("Due", *days)).orders) == 6


def test_a_caption_settles_the_order_of_day_and_month(imported):
    assert windows(imported(table("Due", "03/04/2027 10:00", below="Dates are mm/dd/yyyy"))) == [(None, march(4, 10))]


def test_a_time_column_that_is_not_after_its_date(imported):
    assert windows(imported(table("Time;Clerk;Due date", "0815;Ann;2027-03-09"))) == [(None, march(9, 8, 15))]


def test_a_range_of_times_is_not_taken_for_an_offset(imported):
    cell = "2027-03-09 07:00-11:00"
    assert "Head the column Window" in imported.refusal(table("Due", cell))
    assert windows(imported(table("Window", cell))) == [(march(9, 7), march(9, 11))]
    assert windows(imported(table("Due", "2027-03-09 07:00 UTC-11:00"))) == [(None, march(9, 19))]


def test_a_revised_date_beside_the_first_is_asked_about(imported):
    text = table("Earliest;Latest;New latest", "2027-03-08;2027-03-09;2027-03-12")
    assert windows(imported.following(text, "--column latest=F")) == [(march(8), march(13))]
    text = table("Due;Revised due", "2027-03-09;2027-03-12")
    assert windows(imported.following(text, "--column latest=E")) == [(None, march(13))]


@pytest.mark.parametrize("end", ["06:00 +1", "30:00", "次日06:00", "06:00 next day"])
def test_an_end_on_the_next_day(imported, end):
    assert windows(imported(table("Date;Start;End", f"2027-03-14;05:00;{end}"))) == [(march(14, 5), march(15, 6))]


def test_a_day_and_a_month_are_not_taken_for_hours(imported):
    assert "can be a day and a month" in imported.refusal(table("Due", "14.03", "2.04"))
    assert fields(imported(table("Due", "14.5", "36.25")).orders, "latest") == [14.5, 36.25]


@pytest.mark.parametrize(
    "text",
    [
        table("Due", "2027-03-14 12:00", above="Time zone: Europe/London"),
        table("Due", "2027-03-14 12:00", above="Nominations (UTC)"),
        table("Due;Time zone", "2027-03-14 12:00;(UTC+00:00) Lisbon, London"),
    ],
)
def test_other_ways_to_name_a_zone(imported, text):
    assert windows(imported(text)) == [(None, march(14, 13))]


def test_the_zone_of_a_printing_time_is_not_the_tables(imported):
    text = table("Due", "2027-03-14 12:00", above="Print time 27 Feb 08:15 UTC")
    assert windows(imported(text)) == [(None, march(14, 12))]


def test_a_duration_as_hours_and_minutes(imported):
    assert windows(imported(table("Start;Duration", "2027-03-14 06:00;7:30"))) == [(march(14, 6), march(14, 13, 30))]
