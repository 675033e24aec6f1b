"""The readers of written dates, numbers and units give back what was written, and never raise."""

from datetime import date, datetime, time, timedelta

from hypothesis import example, given, settings
from hypothesis import strategies as st

from pipeapp.core.model.written.dates import offset_named, read_clock, read_date
from pipeapp.core.model.written.numbers import number_readings, split_unit
from pipeapp.core.model.written.periods import read_month, read_week_number, split_range
from pipeapp.core.model.written.units import split_measure
from pipeapp.core.model.written.zones import fixed_zone, zone_in

NEAR = date(2027, 2, 1)
quick = settings(max_examples=150, derandomize=True, database=None, deadline=None)

MOMENTS = st.datetimes(datetime(2026, 6, 1), datetime(2028, 12, 31)).map(lambda at: at.replace(second=0, microsecond=0))
DATE_FORMS = {"%Y-%m-%d": "ymd", "%Y%m%d": "ymd", "%d/%m/%Y": "dmy", "%m/%d/%Y": "mdy", "%a %d %b %Y": "dmy"}
DATE_FORMS |= {"%B %d, %Y": "mdy", "%d.%m.%Y": "dmy", "%Y年%m月%d日": "ymd", "%d-%b-%y": "dmy"}
CLOCK_FORMS = ["%H:%M", "%H%M", "%H%M%S", "%I:%M %p", "%Hh%M", "%H:%M:%S", "%H时%M分"]
SCRAPS = [
    *"0123456789 -/.:,+'%()²٣年月日时",
    "Feb",
    "mar",
    "T",
    "pm",
    "p. m.",
    "h",
    "Z",
    "UTC",
    "2027",
    "9999",
    "24:00",
]
SCRAPS += ["0000", " to ", "week ", "bbl", "per ", "k", "万", "e9", "Europe/", " time"]
TEXTS = st.one_of(st.text(max_size=30), st.lists(st.sampled_from(SCRAPS), max_size=12).map("".join))


@quick
@given(MOMENTS, st.sampled_from(sorted(DATE_FORMS)), st.sampled_from(CLOCK_FORMS))
def test_a_moment_reads_back(moment, date_form, clock_form):
    written = read_date(moment.strftime(f"{date_form} {clock_form}"), NEAR)
    assert datetime.combine(written.days[DATE_FORMS[date_form]], time()) + written.clock == moment


@quick
@given(MOMENTS, st.sampled_from(CLOCK_FORMS))
def test_a_time_of_day_reads_back(moment, form):
    assert read_clock(moment.strftime(form), bare=True) == timedelta(hours=moment.hour, minutes=moment.minute)


@quick
@given(st.integers(-(10**12), 10**12), st.integers(0, 3), st.sampled_from([",.", ".,", " ,", " .", "'.", "\u202f,"]))
def test_a_number_reads_back(digits, decimals, marks):
    value = digits / 10**decimals
    text = f"{value:,.{decimals}f}".translate(str.maketrans(",.", marks))
    assert number_readings(text)["point" if marks[1] == "." else "comma"] == value
    assert split_unit(f"{text} m3") == (text, "m3")


@quick
@given(TEXTS)
@example("")
def test_any_text_is_read_or_refused(text):
    if written := read_date(text, NEAR):
        assert written.days and (written.clock is None or timedelta() <= written.clock <= timedelta(days=1))
    if (clock := read_clock(text, bare=True)) is not None:
        assert timedelta() <= clock <= timedelta(days=1)
    assert all(abs(value) < 1e140 for value in number_readings(text).values())
    assert (month := read_month(text, NEAR)) is None or month.day == 1
    assert (week := read_week_number(text)) is None or 1 <= week[0] <= 53
    assert (ends := split_range(text, NEAR)) is None or all(ends)
    assert (offset := offset_named(text)) is None or abs(offset.utcoffset(None)) < timedelta(hours=15)
    assert split_measure(text)[0].scale >= 1
    assert "/" not in (zone := zone_in(text)) or fixed_zone(zone)
