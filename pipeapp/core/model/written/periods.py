"""Months, weeks and ranges of dates or times, as people write them."""

import re
from datetime import date, timedelta
from functools import lru_cache

from pipeapp.core.model.written.dates import DAYS_BEFORE, full_year, month_named, read_clock, read_date
from pipeapp.core.model.written.words import plain

_NAMED_MONTH = re.compile(r"(?:(\d{4})[ -])?([a-z]{3,10})\.?(?:(?: de |[ ,/'-]*)(\d{4}|\d\d))?", re.ASCII)
_YEAR_AND_MONTH = re.compile(r"((?:19|20)\d\d)(?:[-/.m年](\d\d?)|(\d\d))(?:月份?)?", re.ASCII)
_MONTH_AND_YEAR = re.compile(r"(\d\d?)(?:[-/.]((?:19|20)\d\d)|月份?)", re.ASCII)
_WEEK = re.compile(
    r"(?:(\d{4})[ /年-]*)?(?:w|wk|week|cw|kw|woche|s|sem|semana|semaine|第)[ .#-]*(\d\d?)周?"
    r"(?:[ ,/.-]+(\d{4})|/(\d\d))?",
    re.ASCII,
)
_WEEK_OF = re.compile(r"(?:w/?[cb]|week(?: of| commencing| beginning| starting)?|semana del?|semaine du|woche ab) (.+)")
_WEEK_ENDING = re.compile(r"(?:w/?e|week ending) (.+)")
_RANGE_MARK = re.compile(r" (?:to|until|through|thru|al?|au|ate|bis) |\.\.|[-~至到/]")
_RANGE_START = re.compile(r"^(?:from|del?|du|vo[mn]) ")


@lru_cache(1024)
def read_month(text: str, near: date) -> date | None:
    """Gives the first day of "February 2027", "Feb-27", "2027-02" or "02/2027". `near` completes a missing year."""
    text = plain(text)
    if found := _NAMED_MONTH.fullmatch(text):
        year, month = found[1] or found[3], month_named(found[2]) or 0
    elif found := _YEAR_AND_MONTH.fullmatch(text):
        year, month = found[1], int(found[2] or found[3])
    elif found := _MONTH_AND_YEAR.fullmatch(text):
        year, month = found[2], int(found[1])
    else:
        return None
    years = [full_year(year, near)] if year else [near.year - 1, near.year, near.year + 1]
    firsts = [date(each, month, 1) for each in years if 1 <= month <= 12 and 1900 <= each <= 9000]
    return next((first for first in firsts if year or (near - first).days < DAYS_BEFORE), None)


def month_after(day: date) -> date:
    """Gives the first day of the next month."""
    return (day.replace(day=1) + timedelta(days=32)).replace(day=1)


def read_week_number(text: str) -> tuple[int, int | None] | None:
    """Gives the number of "Week 6", "KW 6" or "2027-W06", and its year if it has one."""
    found = _WEEK.fullmatch(plain(text))
    if found is None or not 1 <= int(found[2]) <= 53:
        return None
    # In "KW 5/6" the second number is the next week, and not a year.
    if found[4] and (int(found[4]) == int(found[2]) + 1 or int(found[4]) < 20):
        return None
    year = found[1] or found[3] or (found[4] and f"20{found[4]}")
    return int(found[2]), int(year) if year else None


def monday_of_week(number: int, year: int | None, near: date) -> date | None:
    """Gives the first day of a week of the ISO calendar. `near` completes a missing year."""
    for each in [year] if year else [near.year - 1, near.year, near.year + 1]:
        try:
            monday = date.fromisocalendar(each, number, 1)
        except ValueError:
            continue
        if 1900 <= each <= 9000 and (year or (near - monday).days < DAYS_BEFORE):
            return monday
    return None


def read_dated_week(text: str) -> tuple[str, bool] | None:
    """Gives the date's text in "Week of 1 Feb" or "w/e 7 Feb", and whether it is the week's last day."""
    if found := _WEEK_ENDING.fullmatch(plain(text)):
        return found[1], True
    found = _WEEK_OF.fullmatch(plain(text))
    return (found[1], False) if found else None


@lru_cache(4096)
def split_range(text: str, near: date) -> tuple[str, str] | None:
    """Gives the two ends of "1-7 Feb", "Feb 1-7", "2027-02-01 to 2027-02-07" or "07:00-19:00", each as a text."""
    text = _RANGE_START.sub("", plain(text)) if len(text) <= 100 else ""
    for mark in _RANGE_MARK.finditer(text):
        first, last = text[: mark.start()].strip(), text[mark.end() :].strip()
        if mark[0] != "/" and re.fullmatch(r"\d\d?\.?", first) and (rest := re.fullmatch(r"\d\d?([ ./].+)", last)):
            first = first.rstrip(".") + rest[1]
        elif mark[0] != "/" and (month := re.fullmatch(r"([a-z]+\.? )\d\d?", first)) and last[:1].isdigit():
            last = month[1] + last
        start, end = read_date(first, near), read_date(last, near)
        if start and end:
            year = re.search(r" \d{4}$", last) if start.yearless and end.clock is None else None
            return first + (year[0] if year else ""), last
        timed_start = start.clock is not None if start else _is_clock(first)
        if timed_start and _is_clock(last) and mark[0] != "/":
            return first, last
    return None


def _is_clock(text: str) -> bool:
    return read_clock(text, bare=len(text) == 4 or text.endswith("h")) is not None
