"""Numbers and times in the words of one project: with its units, its dates and thousands separators."""

import math
from datetime import datetime

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.project import Project


def number(value: float, decimals: int = 3) -> str:
    """Words a number with thousands separators, and no zeros at the end of its decimals."""
    text = f"{round(value, decimals) + 0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rounded(value: float) -> float:
    """Drops the decimals that no meter shows. Large volumes and rates get them where a stream divides."""
    if abs(value) < 10:
        return round(value, 3)
    # A figure with one decimal was probably typed that way.
    is_typed = abs(value) < 1000 and math.isclose(value, round(value, 1), rel_tol=1e-9)
    return round(value, 1 if is_typed or abs(value) < 100 else 0)


def count(amount: int, noun: str, plural: str = "") -> str:
    """Words an amount with its noun, as '1 stop' or '2 stops'."""
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


class Display:
    """Words volumes, rates and times with one project's units and dates."""

    def __init__(self, project: Project) -> None:
        self.calendar = Calendar.of(project)
        self.volume_unit = project.volume_unit
        # A line with neither dates nor a unit is a textbook one, which runs in periods.
        self.in_periods = not self.calendar.dated and not project.volume_unit
        self.time_unit = "periods" if self.in_periods else "h"
        self.rate_unit = f"{self.volume_unit or 'units'}/{'period' if self.in_periods else 'h'}"

    def volume(self, volume: float) -> str:
        """Words a volume with its unit."""
        return f"{number(volume)} {self.volume_unit or ('unit' if volume == 1 else 'units')}"

    def rate(self, rate: float) -> str:
        """Words a rate."""
        return f"{self.volume(rounded(rate))}/{'period' if self.in_periods else 'h'}"

    def hours(self, hours: float) -> str:
        """Words a length of time for a table: as `duration` does, but periods are a bare number."""
        if self.in_periods:
            # A small one keeps its digits, so that it never reads as none.
            return number(hours, 1 if abs(hours) >= 10 else 2 if abs(hours) >= 0.01 else 6)
        return self.duration(hours)

    def duration(self, hours: float) -> str:
        """Words a length of time, as '2 h 30 min', '45 min' or '3 periods'."""
        if self.in_periods:
            text = self.hours(hours)
            return f"{text} {'period' if text == '1' else 'periods'}"
        if not math.isfinite(hours):
            return f"{hours} h"
        whole, minutes = divmod(round(abs(hours) * 60), 60)
        if not whole and not minutes:
            return "under 1 min" if abs(hours) > 1e-9 else "0 h"
        sign = "-" if hours < 0 else ""
        if whole and minutes:
            return f"{sign}{whole:,} h {minutes} min"
        return f"{sign}{whole:,} h" if whole else f"{sign}{minutes} min"

    def moment(self, hours: float) -> datetime | None:
        """Gives the local date and time to the nearest minute, where the project has dates."""
        local = self.calendar.local(hours + 1 / 120)
        return local and local.replace(second=0, microsecond=0)

    def time(self, hours: float | None, year: bool = False) -> str:
        """Writes a time as 'Tue 5 Jan 14:20', or as a number without dates. A repeated hour names its zone."""
        if hours is None:
            return ""
        local = self.moment(hours)
        if local is None:
            return number(hours, 2)
        twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        day = f"{local:%a} {local.day} {local:%b}" + (f" {local.year}" if year else "")
        return f"{day} {local:%H:%M}" + (f" {local:%Z}" if twice else "")

    def at(self, hours: float) -> str:
        """Words a time for a sentence."""
        return self.time(hours) if self.moment(hours) else f"t = {self.time(hours)}"

    def window(self, earliest: float | None, latest: float | None) -> str:
        """Words a span of time, of which either end may be open."""
        if earliest is None:
            return "any time" if latest is None else f"by {self.time(latest)}"
        if latest is None:
            return f"from {self.time(earliest)}"
        return f"{self.time(earliest)} to {self.time(latest)}"
