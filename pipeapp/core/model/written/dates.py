"""Dates and times as people write them. A text gives every way that it can be read, for its column to choose from."""

import re
from dataclasses import dataclass, replace
from datetime import date, time, timedelta, timezone
from functools import lru_cache

from pipeapp.core.model.written.words import plain, word_set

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
_WEEKDAY_NAMES = (
    "monday montag lundi lunes segunda",
    "tuesday dienstag mardi martes terca",
    "wednesday mittwoch mercredi miercoles quarta",
    "thursday donnerstag jeudi jueves quinta",
    "friday freitag vendredi viernes sexta",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche domingo",
)
_GERMAN_WEEKDAYS = ("mo", "di", "mi", "do", "fr", "sa", "so")
_FILLERS = word_set("st nd rd th of at de del t a la las as le um er o feira")

# Other ways to write a time of day, each with the way that _CLOCK knows.
_REWRITES = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"(?<=\d) ?([ap])\. m\b\.?", r" \1m"),
        (r"\(?(?:星期|周)[一二三四五六日天]\)?", " "),
        (r"(?<=\d)[日号]", "日 "),
        (r"(?<=\d)[时点]半", ":30"),
        (r"(?<=\d)[时点](\d\d)分?(?:(?:(\d\d)秒))?", r":\1\2"),
        (r"(?<=\d)[时点]", ":00"),
        (r"凌晨 ?(?=[0-6]\b|0[0-6])|中午 ?(?=1[123])", " "),
        (r"(?:上午|早上) ?([\d:]+)", r" \1 am"),
        (r"(?:下午|晚上) ?([\d:]+)", r" \1 pm"),
        (r"\b(?:12(?::00)? ?)?(?:noon|midday)\b", "12:00"),
        (r"\b(?:12(?::00)? ?)?midnight\b", "24:00"),
        (r" \(([a-z]{1,5}(?:[+-][\d:]+)?)\)$", r" \1"),
        (r"(?<=\d) h (?=\d\d$)", "h"),
        (r"(?<=\dh\d\d) ?min$", ""),
        (r"(?<=\d:\d\d) ?([ap])$", r" \1m"),
        (r"^((?:19|20)\d{6})(\d{4}|\d{6})(z?)$", r"\1t\2\3"),
    )
]
_CLOCK_FIRST = re.compile(r"(\d\d?(?::\d\d){1,2}(?: ?[ap]m)?|\d\d? ?[ap]m),? (?:on )?(?![ap]\.?m)([^:]{5,})")
_AFTER_CLOCK = r"(?P<zone>[a-z]{0,5}\s?(?:[+-]\d\d?(?::?\d\d)?)?)$"
_HOURS_WORD = r"(?:h|hrs?|hs|horas|uhr)\b\.?"
_CLOCK = re.compile(
    r"(?:^|(?<=[\s,t@])|(?<=\d{4}[-:_]))(?P<hour>\d\d?)"
    r"(?:(?:[:h]|(?<=\s\d\d)\.|(?<=\s\d)\.|(?<=t\d\d))(?P<minute>\d\d)"
    rf"(?:[:.]?(?P<second>\d\d)(?P<fraction>[.,]\d{{1,9}})?)?|(?=\s?[ap]\.?m\b|\s?{_HOURS_WORD}))"
    rf"\s?(?:(?P<half>[ap])\.?m\b\.?|{_HOURS_WORD})?\s?{_AFTER_CLOCK}",
    re.ASCII,
)
# A time of day with no colon, as in "4 Feb 2027 0700".
_DIGITS_AFTER_DATE = re.compile(
    rf"(?P<date>.*\S)[ _](?P<digits>\d{{3,4}}|\d{{6}})\s?(?:{_HOURS_WORD})?\s?{_AFTER_CLOCK}"
)
_BARE_CLOCK = re.compile(rf"(?:(\d{{1,6}})|(\d\d?)\.(\d\d)) ?(?:{_HOURS_WORD})?", re.ASCII)
_OFFSET = re.compile(r"(?:z|utc|gmt)|(?:utc|gmt)?\s?([+-])(\d\d?)(?::?([0-5]\d))?", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[a-z]+|[^\s,./\-'年月日]")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\.")
# A day and a month with no year. With no time of day after it, 1/2 is more often something else.
_DAY_AND_MONTH = re.compile(r"\d\d?\.\d\d?\.|\d\d/\d\d")
_DAY_AND_MONTH_BEFORE_CLOCK = re.compile(r"\d\d?\.\d\d?\.|\d\d?/\d\d?")
_DAYS_OF_MONTH = re.compile(r"\d\d?\.? ?- ?\d\d?\.? [a-z]")
_DAY = timedelta(days=1)

# A date with no year is the first such date from this long before the project's start.
DAYS_BEFORE = 90
# A date this long after everything else in a project probably has a slip in its year.
DAYS_AFTER = 300


@dataclass(frozen=True)
class Written:
    """Every way in which a text can be read as a date.

    Attributes:
        days: The day under each order of day, month and year that gives one.
        clock: The time of day. It is None for a date alone.
        zone: The letters or the offset after the time, in lower case.
        dotted: Whether the date is written as 04.02.2027.
        yearless: Whether the text has no year.
        or_clock: The other reading of "4 Feb 2030", as half past eight, where that year is far from the project.
    """

    days: dict[str, date]
    clock: timedelta | None
    zone: str = ""
    dotted: bool = False
    yearless: bool = False
    or_clock: "Written | None" = None


@lru_cache(16384)
def read_date(text: str, near: date) -> Written | None:
    """Reads a date, with or without a time. `near` is the project's start, which completes a short or missing year."""
    if len(text) > 70:
        return None
    text = _rewritten(text)
    if found := _CLOCK_FIRST.fullmatch(text):
        text = f"{found[2]} {found[1]}"
    if (found := _CLOCK.search(text)) and found.start():
        clock = _clock(found)
        return None if clock is None else _written(text[: found.start()], clock, found["zone"], near)
    whole, timed = _written(text, None, "", near), None
    if (found := _DIGITS_AFTER_DATE.fullmatch(text)) and (clock := _clock_of_digits(found["digits"])) is not None:
        timed = _written(found["date"], clock, found["zone"], near)
    if whole is None or timed is None:
        return whole or timed
    day = next(iter(whole.days.values()))
    if day.year < 1900:
        return timed
    return replace(whole, or_clock=timed) if day.year != near.year and abs(day - near).days > DAYS_AFTER else whole


def read_clock(cell: object, bare: bool = False) -> timedelta | None:
    """Reads a time of day that has no date.

    With `bare`, the caller knows that it is one. Then 7, 700, 0700, 070000, 7.00 and 7h are all seven o'clock.
    """
    if isinstance(cell, time):
        return timedelta(seconds=round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6))
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    text = _rewritten(cell)
    if found := _BARE_CLOCK.fullmatch(text):
        return _clock_of_digits(found[1] or found[2] + found[3]) if bare else None
    found = _CLOCK.match(text)
    return _clock(found) if found and not found["zone"] else None


def is_date(cell: object, near: date) -> bool:
    """Tells whether a cell is a date, or a text that can be read as one."""
    return isinstance(cell, date) or (isinstance(cell, str) and read_date(cell, near) is not None)


def offset_named(text: str) -> timezone | None:
    """Gives the zone of "Z", "UTC+8" or "-05:00"."""
    found = _OFFSET.fullmatch(plain(text))
    if found is None or int(found[2] or 0) > 14:
        return None
    offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(-offset if found[1] == "-" else offset)


def month_named(word: str) -> int | None:
    """Gives the number of the month that a plain word names, in full or by its first three letters or more."""
    months = _starting_with(word, _MONTH_NAMES)
    return months[0] + 1 if len(months) == 1 else None


def full_year(digits: str, near: date) -> int:
    """Gives the year that two or four digits stand for."""
    return int(digits) if len(digits) == 4 else near.year + (int(digits) - near.year + 50) % 100 - 50


@lru_cache(4096)
def _rewritten(text: str) -> str:
    text = plain(text)
    if text.isdigit() or not re.fullmatch(r"[0-9:/ .-]*", text):
        for pattern, words in _REWRITES:
            text = pattern.sub(words, text)
    return " ".join(text.split())


def _written(text: str, clock: timedelta | None, zone: str, near: date) -> Written | None:
    text = text.rstrip(" ,@:_")
    if (_DAY_AND_MONTH if clock is None else _DAY_AND_MONTH_BEFORE_CLOCK).fullmatch(text):
        first, second = re.findall(r"\d+", text)
        readings = {"dmy": _next_day(second, first, near), "mdy": _next_day(first, second, near)}
        days, yearless = {order: day for order, day in readings.items() if day}, True
    else:
        days, yearless = _days(text.removesuffix("t") if text[-2:-1].isdigit() else text, near)
    return Written(days, clock, zone.strip(), bool(_DOTTED.match(text)), yearless) if days else None


def _clock(found: re.Match[str]) -> timedelta | None:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return _time_of_day(hour, minute, second + float((found["fraction"] or "0").replace(",", ".")))


def _clock_of_digits(digits: str) -> timedelta | None:
    """Reads 7, 0700 or 070000. A spreadsheet drops the first zero, so 700 and 70000 count too."""
    digits = digits.zfill(len(digits) + len(digits) % 2).ljust(6, "0")
    return _time_of_day(int(digits[:2]), int(digits[2:4]), int(digits[4:]))


def _time_of_day(hour: int, minute: int, second: float) -> timedelta | None:
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if minute < 60 and second < 60 and clock <= _DAY else None


@lru_cache(4096)
def _days(text: str, near: date) -> tuple[dict[str, date], bool]:
    """Gives the readings of a date, and whether it had no year."""
    if _DAYS_OF_MONTH.match(text):
        # "8-14 Feb" is a range, and not a day in 2014.
        return {}, False
    compact = _COMPACT.fullmatch(text)
    tokens = list(compact.groups() if compact else _TOKEN.findall(text))
    # "Mar" is March, and also Tuesday in Spanish and French.
    if tokens[:1] == ["mar"] and (any(map(month_named, tokens[1:])) or sum(map(str.isdigit, tokens)) == 3):
        tokens[0] = "tuesday"
    numbers: list[str] = []
    month = weekday = None
    for token in tokens:
        if token.isascii() and token.isdigit():
            numbers.append(token)
        elif month is None and (named := month_named(token)):
            month = named
        elif weekdays := _starting_with(token, _WEEKDAY_NAMES):
            weekday = weekdays[0]
        elif token in _GERMAN_WEEKDAYS:
            weekday = _GERMAN_WEEKDAYS.index(token)
        elif token not in _FILLERS:
            return {}, False
    if len(numbers) == 2 and "月" in text and "年" not in text and len(numbers[0]) <= 2:
        month = int(numbers.pop(0))
    yearless = month is not None and len(numbers) == 1
    days: dict[str, date | None] = {}
    if month is None and len(numbers) == 3:
        days = _numeric_days(numbers, near)
    elif month is not None and len(numbers) == 2:
        day, year = numbers if len(numbers[0]) <= 2 else reversed(numbers)
        days = dict.fromkeys(DATE_ORDERS, _day(year, str(month), day, near))
    elif yearless:
        days = dict.fromkeys(DATE_ORDERS, _next_day(str(month), numbers[0], near))
    return {order: day for order, day in days.items() if day and weekday in (None, day.weekday())}, yearless


def _next_day(month: str, day: str, near: date) -> date | None:
    """Gives the day of a date that has no year."""
    about = (_day(str(near.year + step), month, day, near) for step in (-1, 0, 1))
    return next((each for each in about if each and (near - each).days < DAYS_BEFORE), None)


def _numeric_days(numbers: list[str], near: date) -> dict[str, date | None]:
    first, second, third = numbers
    year_first = _day(first, second, third, near)
    if len(first) == 4:
        return dict.fromkeys(DATE_ORDERS, year_first)
    days = {"dmy": _day(third, second, first, near), "mdy": _day(third, first, second, near)}
    # Nearly any date with a short year could have it first. That counts only where it is the project's own time.
    if year_first and abs((year_first - near).days) < DAYS_AFTER:
        days = {order: day for order, day in days.items() if day and abs(day.year - near.year) < 2}
        days["ymd"] = year_first
    return days


def _day(year: str, month: str, day: str, near: date) -> date | None:
    if len(year) not in (2, 4) or (len(year) == 4 and year[0] == "0") or len(month) > 2 or len(day) > 2:
        return None
    try:
        return date(full_year(year, near), int(month), int(day))
    except ValueError:
        return None


def _starting_with(word: str, spellings: tuple[str, ...]) -> list[int]:
    return [at for at, names in enumerate(spellings) if len(word) > 2 and f" {word}" in f" {names}"]
