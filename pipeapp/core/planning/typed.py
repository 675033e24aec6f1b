"""Reads one typed or pasted number or time, with the same readers that import a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo

from pipeapp.core.model.dates import Calendar, parse_date
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import Time
from pipeapp.core.model.written.dates import offset_named, read_date
from pipeapp.core.model.written.numbers import marks_shown, number_readings, split_unit
from pipeapp.core.model.written.units import unit_named

# Spreadsheets count days from here. A number this near to the project's start is taken for such a count.
_DAY_ZERO, _NEAR_DAYS = datetime(1899, 12, 30), 1000


@dataclass(frozen=True)
class Habits:
    """How the user writes what could be read in two ways.

    Attributes:
        date_order: "dmy", "mdy" or "ymd". It settles a date such as 3/4/2027.
        decimal: The user's decimal mark, "point" or "comma".
    """

    date_order: str = "dmy"
    decimal: str = "point"


def read_number(text: str, where: str, habits: Habits, unit: str = "") -> float:
    """Reads a number with either decimal mark. It may be followed by `unit`, in any spelling."""
    amount, written_unit = split_unit(text.strip())
    readings = number_readings(amount)
    if written_unit and (unit_named(written_unit) or written_unit) != (unit_named(unit) or unit):
        readings = {}
    if not readings:
        what = f"{quote(text)} is not a number" if text.strip() else "it needs a number"
        raise InputError(Fault(where, what, "Write it as 12500 or 12.5, with no unit"))
    # The window writes 12,500 for twelve and a half thousand, so that is what it reads.
    # To someone who writes a decimal comma, 12.500 may mean the same.
    if len(set(readings.values())) > 1 and habits.decimal == "comma" and "." in amount:
        what = f"{quote(text)} can be {readings['comma']:.15g} or {readings['point']:.15g}"
        raise InputError(Fault(where, what, f"Write {readings['comma']:.15g}, or {amount}0 for the smaller number"))
    return readings.get("point", readings.get("comma", 0.0))


def read_moment(text: str, where: str, calendar: Calendar, habits: Habits, ends_day: bool = False) -> datetime:
    """Reads a date and time. A date alone is the start of its day, or with `ends_day` the end of it."""
    if moment := parse_date(text):
        return moment
    start = calendar.local(0)
    written = read_date(text.strip(), start.date() if start else date.today())
    if written is None:
        what = f"{quote(text)} is not a date and time" if text.strip() else "it needs a date and time"
        raise InputError(Fault(where, what, "Write it as 2027-02-01 07:00"))
    if written.or_clock is not None:
        what = f"the last number of {quote(text)} can be a year or a time of day"
        raise InputError(Fault(where, what, "Write it as 2027-02-01 07:00"))
    # Nobody writes the month first with dots.
    order = "dmy" if written.dotted and habits.date_order == "mdy" else habits.date_order
    if order not in written.days and len(set(written.days.values())) > 1:
        what = f"{quote(text)} can have the day first or the month first"
        raise InputError(Fault(where, what, "Write it as 2027-02-01 07:00, or with the month's name"))
    day = written.days.get(order) or next(iter(written.days.values()))
    if not 1900 <= day.year <= 9000:
        raise InputError(Fault(where, f"{quote(text)} is outside the years 1900 to 9000", "Correct the year"))
    clock = written.clock
    if clock is None:
        clock = timedelta(days=1) if ends_day else timedelta()
    moment = datetime.combine(day, time()) + clock
    return moment.replace(tzinfo=_zone(written.zone, moment, calendar, where)) if written.zone else moment


def read_time(text: str, where: str, calendar: Calendar, habits: Habits, ends_day: bool = False) -> Time:
    """Reads a date and time, or a number of hours since the start. In a project with dates, hours become a date."""
    amount, unit = split_unit(text.strip())
    is_date = read_date(text.strip(), date.today()) is not None
    if number_readings(amount) and unit.lower() in ("", "h", "hours", "periods") and not (is_date and calendar.dated):
        hours = read_number(amount, where, habits)
        return calendar.time(hours) if unit else _from_day_number(hours, calendar, ends_day) or calendar.time(hours)
    if calendar.dated or is_date:
        return read_moment(text, where, calendar, habits, ends_day)
    return read_number(text, where, habits)


def _from_day_number(value: float, calendar: Calendar, ends_day: bool) -> datetime | None:
    """Reads a spreadsheet's date that has lost its format, such as 46432.75. As hours it would be five years off."""
    start = calendar.local(0)
    if start is None or abs(value - (start.replace(tzinfo=None) - _DAY_ZERO).days) > _NEAR_DAYS or value < _NEAR_DAYS:
        return None
    days = value + 1 if ends_day and value.is_integer() else value
    return _DAY_ZERO + timedelta(minutes=round(days * 24 * 60))


def with_one_mark(texts: Sequence[str]) -> list[str]:
    """Rewrites the numbers of a paste whose other cells show a decimal comma, so that 1.200 is read as 1200 there."""
    if len(texts) < 2 or marks_shown(texts) != {"comma"}:
        return list(texts)
    readings = map(number_readings, texts)
    return [
        _one_way(found["comma"]) if len(set(found.values())) > 1 else text
        for text, found in zip(texts, readings, strict=True)
    ]


def _one_way(value: float) -> str:
    """Writes a number so that it can be read in only one way. With three decimals, it could be read in two."""
    return f"{value:.0f}" if float(value).is_integer() else f"{value:.6f}"


def _zone(name: str, moment: datetime, calendar: Calendar, where: str) -> tzinfo:
    """Gives the offset that a zone's name means. Letters differ between countries, so only the project's will do."""
    own = (moment.replace(tzinfo=calendar.zone, fold=fold) for fold in (0, 1))
    offsets = [f"{local:%z}" for local in own if (local.tzname() or "").lower() == name]
    if offset := offset_named(offsets[0] if offsets else name):
        return offset
    what = f"{quote(name.upper())} is not the time in {calendar.zone.key} on that day"
    raise InputError(Fault(where, what, "Give the offset, as +01:00, or leave the zone out"))
