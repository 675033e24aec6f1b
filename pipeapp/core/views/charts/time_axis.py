"""Where a time axis has its ticks, and what they say: round local times with dates, round numbers without."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.display import Display, number

_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
_DAYS = (1, 2, 3, 4, 7, 14)
_MONTHS = (1, 2, 3, 6)
_HOURS_A_MONTH = 730


@dataclass(frozen=True)
class AxisTick:
    """A labelled mark on the time axis. A `major` one opens a larger unit, such as a day among hours."""

    hours: float
    label: str
    major: bool = False


def axis_title(display: Display) -> str:
    """Gives the unit of the labels: the time zone, 'hours' or 'periods'."""
    if display.calendar.dated:
        return display.calendar.zone.key
    return "periods" if display.in_periods else "hours"


def round_step(least: float) -> float:
    """Gives the first of 1, 2, 5, 10, 20 ... (or 0.1, 0.2 ...) that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def time_ticks(display: Display, start: float, end: float, most: float) -> list[AxisTick]:
    """Gives ticks between two times, about `most` at the most. Allow each the width of 'Wed 30 Sep'."""
    if not end > start:
        return []
    least = (end - start) / max(most, 1)
    calendar = display.calendar
    first, last = calendar.local(start), calendar.local(end)
    if first is None or last is None or not 1000 < first.year <= last.year < 9900:
        return _numbered(display, start, end, least)
    if minutes := next((step for step in _MINUTES if step >= least * 60), 0):
        ticks = _within_days(calendar, first, last, minutes)
    elif days := next((step for step in _DAYS if step >= least / 24), 0):
        ticks = _days(calendar, first.date(), last.date(), days)
    else:
        months = next((step for step in _MONTHS if step >= least / _HOURS_A_MONTH), 0)
        ticks = _months(calendar, first, last, months or 12 * math.ceil(round_step(least / _HOURS_A_MONTH / 12)))
    shown = [tick for tick in ticks if start - 1e-9 <= tick.hours <= end + 1e-9]
    if minutes and shown and not any(tick.major for tick in shown):
        # With no midnight in sight, nothing else would say which day this is.
        day = calendar.local(shown[0].hours + 1e-6) or first
        shown[0] = AxisTick(shown[0].hours, f"{day.day} {day:%b} {shown[0].label}", True)
    return shown


def _numbered(display: Display, start: float, end: float, least: float) -> list[AxisTick]:
    step = round_step(least)
    if not display.in_periods and 2 < least <= 168:
        step = next(hours for hours in (3, 6, 12, 24, 48, 96, 168) if hours >= least)
    elif display.in_periods and end - start >= 2:
        step = max(step, 1)
    steps = range(math.ceil(start / step - 1e-9), math.floor(end / step + 1e-9) + 1)
    return [AxisTick(index * step, number(index * step, 6)) for index in steps]


def _within_days(calendar: Calendar, first: datetime, last: datetime, minutes: int) -> Iterator[AxisTick]:
    """Walks real time and reads the local clock, so a skipped hour has no tick and a repeated one has two."""
    # Every zone's offset is a whole number of quarter hours.
    stride = math.gcd(minutes, 15)
    moment = first.astimezone(UTC).replace(second=0, microsecond=0)
    moment -= timedelta(minutes=moment.minute % stride)
    until = last.astimezone(UTC)
    while moment <= until:
        local = moment.astimezone(calendar.zone)
        if local.date() != (moment - timedelta(minutes=stride)).astimezone(calendar.zone).date():
            yield AxisTick(calendar.hours(moment), _day_label(local), True)
        elif (local.hour * 60 + local.minute) % minutes == 0:
            twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
            yield AxisTick(
                calendar.hours(moment), f"{local:%H:%M}" + (f" {local:%Z}" if twice and minutes <= 60 else "")
            )
        moment += timedelta(minutes=stride)


def _days(calendar: Calendar, first: date, last: date, days: int) -> Iterator[AxisTick]:
    # Counted from a Monday long ago, so that the ticks stay put as the axis pans.
    for ordinal in range(first.toordinal(), last.toordinal() + 1):
        if (ordinal - 1) % days == 0:
            day = date.fromordinal(ordinal)
            yield AxisTick(calendar.hours(datetime.combine(day, time())), _day_label(day))


def _months(calendar: Calendar, first: datetime, last: datetime, months: int) -> Iterator[AxisTick]:
    for index in range(-(-(first.year * 12) // months) * months, last.year * 12 + last.month, months):
        day = datetime(index // 12, index % 12 + 1, 1)
        yield AxisTick(
            calendar.hours(day), f"{day:%b %Y}" if months < 12 else str(day.year), months < 12 and day.month == 1
        )


def _day_label(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
