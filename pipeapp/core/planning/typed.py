"""Numbers and times as a user types them into a cell, and as the cell shows them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

from pipeapp.core.model.dates import Calendar, iso_text, parse_date
from pipeapp.core.model.display import number
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import Time

_NUMBER = re.compile(r"[+-]?(([1-9]\d{0,2}([, ]\d{3}){1,6}|\d{1,20})(\.\d*)?|\.\d+)([eE][+-]?\d\d?)?", re.ASCII)
_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]+(\d\d?)(?::(\d\d))?)?", re.ASCII)


def typed_number(text: str, where: str) -> float:
    plain = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        what = f"{quote(text)} is not a number" if plain else "it needs a number"
        raise InputError(Fault(where, what, "Write it as 12500 or 12,500.5, with a point for decimals and no unit"))
    return float(re.sub("[, ]", "", plain))


def typed_date(text: str, where: str, ends_day: bool = False) -> datetime:
    """A bare date is the start of its day, or with `ends_day` the end of it."""
    moment = parse_date(text)
    if moment is None and (match := _DATE.fullmatch(text.strip())):
        year, month, day, hour, minute = (int(part or 0) for part in match.groups())
        hour = 24 if ends_day and match[4] is None else hour
        if hour * 60 + minute <= 24 * 60 and minute < 60:
            with suppress(ValueError, OverflowError):
                moment = datetime(year, month, day) + timedelta(hours=hour, minutes=minute)
    if moment is None:
        raise InputError(Fault(where, f"{quote(text)} is not a date and time", "Write it as 2027-02-01 07:00"))
    return moment


def typed_time(text: str, where: str, calendar: Calendar, ends_day: bool = False) -> Time:
    """A number is hours since the start; in a project with dates it becomes one."""
    if not _NUMBER.fullmatch(text.strip()) and (calendar.dated or _DATE.match(text.strip())):
        return typed_date(text, where, ends_day)
    return calendar.time(typed_number(text, where))


def number_text(value: float | None) -> str:
    return "" if value is None else number(value, 6)


def time_text(time: Time | None, calendar: Calendar) -> str:
    if time is not None and not isinstance(time, datetime):
        time = calendar.time(round(time * 60) / 60 if calendar.dated else time)
    return iso_text(time.replace(microsecond=0), " ") if isinstance(time, datetime) else number_text(time)
