"""Spans of time, for turning a rate into a total or into another rate."""

from datetime import datetime, timedelta

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.project import Time

# The hours in each span. A month and a year have their mean lengths.
HOURS_IN = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, "day": 24, "week": 168, "month": 730.5, "year": 8766}


def hours_between(calendar: Calendar, start: Time | None, end: Time | None) -> float:
    """Gives the hours from one time to another by the clock, so that a day with a clock change is still one day."""
    if isinstance(start, datetime) and isinstance(end, datetime):
        return (end.replace(tzinfo=None) - start.replace(tzinfo=None)) / timedelta(hours=1)
    if start is None or end is None or (not calendar.dated and datetime in (type(start), type(end))):
        return 0
    return calendar.hours(end) - calendar.hours(start)
