"""Dates and times as people write them. A text gives every way that it can be read, for its column to choose from."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, time, timedelta, timezone
from functools import lru_cache

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio",
    "february februar fevrier febrero fevereiro febbraio",
    "march marz mrz mars marzo marco",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FILLERS = {"st", "nd", "rd", "th", "of", "at", "de", "t"}

_CLOCK = re.compile(
    r"(?:^|(?<=[\s,t@])|(?<=\d{4}[-:_]))(?P<hour>\d\d?)"
    r"(?:(?:[:h]|(?<=\s\d\d)\.|(?<=\s\d)\.|(?<=t\d\d))(?P<minute>\d\d)"
    r"(?:[:.]?(?P<second>\d\d)(?P<fraction>[.,]\d{1,9})?)?|(?=\s?[ap]\.?m\b))"
    r"\s?(?:(?P<half>[ap])\.?m\b\.?|h\b|hrs\b|uhr\b)?\s?(?P<zone>[a-z]{0,5}\s?(?:[+-]\d\d?(?::?\d\d)?)?)$"
)
_OFFSET = re.compile(r"(?:z|utc|gmt)|(?:utc|gmt)?\s?([+-])(\d\d?)(?::?([0-5]\d))?")
_TOKEN = re.compile(r"[0-9]+|[a-z]+|[^\s,./\-'年月日]")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d")


@dataclass(frozen=True)
class Written:
    """`days` has the day under each order of day, month and year that gives one. `clock` is None for a bare date."""

    days: dict[str, date]
    clock: timedelta | None
    zone: str = ""
    dotted: bool = False
    yearless: bool = False


@lru_cache(16384)
def read_date(text: str, near: date) -> Written | None:
    """`near` is the project's start, which completes a year that is cut short or left out."""
    if len(text) > 60:
        return None
    text = _plain(text)
    clock, zone = None, ""
    if (found := _CLOCK.search(text)) and found.start():
        clock, zone, text = _clock(found), found["zone"].strip(), text[: found.start()].rstrip(" ,@:_")
        if clock is None:
            return None
    days, yearless = _days(text.removesuffix("t") if text[-2:-1].isdigit() else text, near)
    return Written(days, clock, zone, bool(_DOTTED.match(text)), yearless) if days else None


def read_clock(cell: object) -> timedelta | None:
    """A time of day that stands alone in its cell."""
    if isinstance(cell, time):
        return timedelta(seconds=round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6))
    found = _CLOCK.match(_plain(cell)) if isinstance(cell, str) else None
    return _clock(found) if found and not found["zone"] else None


def is_date(cell: object, near: date) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and read_date(cell, near) is not None)


def offset_named(text: str) -> timezone | None:
    """The zone of "Z", "UTC+8" or "-05:00"."""
    found = _OFFSET.fullmatch(text.casefold())
    if found is None or int(found[2] or 0) > 14:
        return None
    offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(-offset if found[1] == "-" else offset)


def _plain(text: str) -> str:
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = re.sub("[‐-–−]", "-", text).replace("日", "日 ")
    return " ".join(text.lower().split())


def _clock(found: re.Match[str]) -> timedelta | None:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    fraction = float((found["fraction"] or "0").replace(",", "."))
    clock = timedelta(hours=hour, minutes=minute, seconds=second + fraction)
    return clock if minute < 60 and second < 60 and clock <= timedelta(days=1) else None


@lru_cache(4096)
def _days(text: str, near: date) -> tuple[dict[str, date], bool]:
    """The readings of a date, and whether it had no year."""
    compact = _COMPACT.fullmatch(text)
    numbers: list[str] = []
    month = weekday = None
    for token in compact.groups() if compact else _TOKEN.findall(text):
        if token.isascii() and token.isdigit():
            numbers.append(token)
        elif month is None and (named := _month_named(token)):
            month = named
        elif len(token) > 2 and (names := [name for name in _WEEKDAYS if name.startswith(token)]):
            weekday = _WEEKDAYS.index(names[0])
        elif token not in _FILLERS:
            return {}, False
    yearless = month is not None and len(numbers) == 1
    days: dict[str, date | None] = {}
    if month is None and len(numbers) == 3:
        days = _numeric_days(numbers, near)
    elif month is not None and len(numbers) == 2:
        day, year = numbers if len(numbers[0]) <= 2 else reversed(numbers)
        days = dict.fromkeys(DATE_ORDERS, _day(year, str(month), day, near))
    elif yearless:
        about = (_day(str(near.year + step), str(month), numbers[0], near) for step in (-1, 0, 1))
        # Orders lie ahead of the start far more often than behind it.
        ahead = (day for day in about if day and (day - near).days > -90)
        days = dict.fromkeys(DATE_ORDERS, next(ahead, None))
    return {order: day for order, day in days.items() if day and weekday in (None, day.weekday())}, yearless


def _numeric_days(numbers: list[str], near: date) -> dict[str, date | None]:
    first, second, third = numbers
    year_first = _day(first, second, third, near)
    if len(first) == 4:
        return dict.fromkeys(DATE_ORDERS, year_first)
    days = {"dmy": _day(third, second, first, near), "mdy": _day(third, first, second, near)}
    # Nearly any date with a short year could have it first. That counts only where it is the project's own time.
    if year_first and abs((year_first - near).days) < 300:
        days = {order: day for order, day in days.items() if day and abs(day.year - near.year) < 2}
        days["ymd"] = year_first
    return days


def _day(year: str, month: str, day: str, near: date) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    full = int(year) if len(year) == 4 else near.year + (int(year) - near.year + 50) % 100 - 50
    try:
        return date(full, int(month), int(day))
    except ValueError:
        return None


def _month_named(word: str) -> int | None:
    months = [at + 1 for at, names in enumerate(_MONTH_NAMES) if len(word) > 2 and f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 else None
