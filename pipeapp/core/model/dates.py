"""Between a project's dates and the hours since its start that the core computes in."""

import re
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from pipeapp.core.model.project import Project, Time

_HOUR = timedelta(hours=1)
_DATE_AND_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d")


def zone_named(name: str) -> ZoneInfo | None:
    """Gives the time zone with an IANA name, or None if there is none."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def parse_date(text: str) -> datetime | None:
    """Reads an ISO 8601 date and time. A bare date is not one: it could mean either end of its day."""
    if not _DATE_AND_TIME.match(text.strip()):
        return None
    try:
        return datetime.fromisoformat(text.strip())
    except ValueError:
        return None


def iso_text(moment: datetime, separator: str = "T") -> str:
    """Writes ISO 8601, without the seconds where they are zero."""
    return moment.isoformat(separator, "auto" if moment.second or moment.microsecond else "minutes")


class Calendar:
    """Converts between dates and hours. Hours are real elapsed ones, so every sum is done in UTC."""

    def __init__(self, start: datetime | None, zone: str = "UTC") -> None:
        self.zone = zone_named(zone) or ZoneInfo("UTC")
        self._origin = None if start is None or _out_of_range(start) else self._in_utc(start)
        self._plain_origin = (self._origin or datetime.min).replace(tzinfo=None)

    @classmethod
    def of(cls, project: Project) -> "Calendar":
        """Gives a project's calendar."""
        return cls(project.start, project.timezone)

    @property
    def dated(self) -> bool:
        """Whether time 0 has a date."""
        return self._origin is not None

    def hours(self, time: Time) -> float:
        """Converts a project's time to hours since its start."""
        if not isinstance(time, datetime):
            return float(time)
        if self._origin is None:
            raise ValueError("A date needs a project with a start")
        if time.tzinfo is None:
            # This is several times quicker than converting the date.
            return (time - self._plain_origin - (self.zone.utcoffset(time) or timedelta())) / _HOUR
        return (time - self._origin) / _HOUR

    def local(self, hours: float) -> datetime | None:
        """Gives the moment in the project's zone; None without a start, or beyond the calendar's last year."""
        if self._origin is None:
            return None
        try:
            return (self._origin + timedelta(hours=float(hours))).astimezone(self.zone)
        except (OverflowError, ValueError):
            return None

    def time(self, hours: float) -> Time:
        """Gives the moment as a project stores it: a local date, with an offset only where it needs one."""
        moment = self.local(hours)
        if moment is None:
            return float(hours)
        naive = moment.replace(tzinfo=None, fold=0)
        if self.trouble(naive):
            return naive.replace(tzinfo=timezone(moment.utcoffset() or timedelta()))
        return naive

    def trouble(self, moment: datetime) -> tuple[str, str] | None:
        """Says why a date and time names no single moment here, and the remedy."""
        if _out_of_range(moment):
            return f"{iso_text(moment, ' ')} is outside the years 1900 to 9000", "Correct the year"
        if not self._near_clock_change(moment) or self.is_clock_change(moment):
            return None
        text = iso_text(moment, " ")
        first, second = (moment.replace(tzinfo=self.zone, fold=fold) for fold in (0, 1))
        real = first.astimezone(UTC).astimezone(self.zone).replace(tzinfo=None)
        if real != moment:
            return (
                f"{text} does not exist in {self.zone.key}, because the clocks go forward then",
                f"Use a time before or after the change, such as {iso_text(real, ' ')}",
            )
        return (
            f"{text} occurs twice in {self.zone.key}, because the clocks go back then",
            f"Add its offset: {iso_text(first, ' ')} is the first, {iso_text(second, ' ')} the second",
        )

    def is_clock_change(self, moment: datetime) -> bool:
        """Tells whether the clocks go forward at just this local time. No clock shows it, yet it names one moment."""
        if not self._near_clock_change(moment):
            return False
        before = self._in_utc(moment - timedelta.resolution).astimezone(self.zone).replace(tzinfo=None)
        return before < moment < self._in_utc(moment).astimezone(self.zone).replace(tzinfo=None)

    def _near_clock_change(self, moment: datetime) -> bool:
        """Whether a local time falls in the hour that a change skips or repeats."""
        offset = self.zone.utcoffset
        return moment.tzinfo is None and offset(moment) != offset(moment.replace(fold=1 - moment.fold))

    def _in_utc(self, moment: datetime) -> datetime:
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)


def _out_of_range(moment: datetime) -> bool:
    return not 1900 <= moment.year <= 9000
