"""How the window reads every typed or pasted number and time, and how a field shows one."""

from datetime import datetime

from PySide6.QtCore import QLocale, QSettings

from pipeapp.core.model.dates import Calendar, iso_text
from pipeapp.core.model.display import number
from pipeapp.core.model.project import Time
from pipeapp.core.planning.typed import Habits, read_moment, read_number, read_time

DATE_ORDER_SETTING = "date order"


def habits() -> Habits:
    """Gives the user's date order and decimal mark: those of the system, unless the Edit menu says otherwise."""
    locale = QLocale.system()
    order = str(QSettings().value(DATE_ORDER_SETTING, ""))
    if order not in ("dmy", "mdy", "ymd"):
        letters = [letter for letter in locale.dateFormat(QLocale.FormatType.ShortFormat) if letter in "dMy"]
        order = {"M": "mdy", "y": "ymd"}.get("".join(letters[:1]), "dmy")
    return Habits(order, "comma" if locale.decimalPoint() == "," else "point")


def typed_number(text: str, where: str, unit: str = "") -> float:
    """Reads a number, which may be followed by `unit`. Raises InputError, which names `where`."""
    return read_number(text, where, habits(), unit)


def typed_time(text: str, where: str, calendar: Calendar, ends_day: bool = False) -> Time:
    """Reads a date and time, or hours since the start. With `ends_day`, a date alone means the end of that day."""
    return read_time(text, where, calendar, habits(), ends_day)


def typed_date(text: str, where: str) -> datetime:
    """Reads a date and time where there is no start to count hours from."""
    return read_moment(text, where, Calendar(None), habits())


def number_text(value: float | None) -> str:
    """Writes a number for a field."""
    return "" if value is None else number(value, 6)


def time_text(time: Time | None, calendar: Calendar) -> str:
    """Writes a time for a field, in a form that reads back the same under any date order."""
    if time is not None and not isinstance(time, datetime):
        time = calendar.time(round(time * 60) / 60 if calendar.dated else time)
    return iso_text(time.replace(microsecond=0), " ") if isinstance(time, datetime) else number_text(time)
