"""Reads the times of a table as the project stores them."""

import re
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import quote
from pipeapp.core.model.project import Time
from pipeapp.core.model.written.dates import read_clock, read_date
from pipeapp.core.model.written.numbers import is_number, number_readings, split_unit
from pipeapp.files.importing.days import Days
from pipeapp.files.importing.findings import CellError, Findings
from pipeapp.files.importing.grid import Cell, Month, Unusable, is_nothing, text_of
from pipeapp.files.importing.headings import split_remark, words_of
from pipeapp.files.importing.layout import Known, Layout, Record
from pipeapp.files.importing.periods import SERIAL_DAYS, period_of
from pipeapp.files.importing.quantities import Numbers
from pipeapp.files.importing.time_columns import time_of_day
from pipeapp.files.importing.workbooks.formats import EPOCH_1900
from pipeapp.files.importing.zones import Zones

_DAY = timedelta(days=1)
_SERIAL_ORIGIN = EPOCH_1900.date()
_OTHER_UNIT = re.compile(r"days?|d|weeks?|min(ute)?s?", re.IGNORECASE)
_CLOCK_AND_ZONE = re.compile(r"(.*\d(?: ?[ap]m)?) ?([a-z]{1,4}t|z|utc|(?:utc|gmt)?[+-][\d:]+)", re.IGNORECASE)
_RANGE_OR_OFFSET = re.compile(r" (\d\d?:\d\d) ?[-–] ?(\d\d?:\d\d)$")
# More hours than this, about two years, are more likely a date in some other form.
_MOST_HOURS = 20_000


class Times:
    """Reads times. Each is a date in the project's zone, or a number of hours since the start."""

    def __init__(self, layout: Layout, known: Known, numbers: Numbers, findings: Findings) -> None:
        self._layout, self._numbers, self._findings, self._near = layout, numbers, findings, known.near
        self._calendar = Calendar.of(known.project)
        self._days = Days(layout, known, findings)
        self._zones = Zones(layout, self._calendar.zone, findings)
        self._fractions: dict[str, bool] = {}
        self._read: dict[tuple[object, ...], Time] = {}
        self._first_bare = 0

    def read(self, record: Record, field: str, cell: Cell) -> Time:
        """Reads a cell, with the time of day beside it. Raises CellError or UnansweredError if it cannot."""
        beside = record.get(f"{field}-time"), record.get("zone"), record.shares_date == field
        key = (field, cell, type(cell), type(beside[0]), *beside)
        if key not in self._read:
            self._read[key] = self._time(record, field, cell)
        return self._read[key]

    def _time(self, record: Record, field: str, cell: Cell) -> Time:
        compact = isinstance(cell, float) and cell > 19e6 and self._calendar.dated
        written = read_date(text_of(cell), self._near) if isinstance(cell, str) or compact else None
        if written:
            day, clock = self._days.of_text(record, field, text_of(cell), written)
        elif isinstance(cell, date):
            day = self._days.of_cell(record, field, cell)
            clock = read_clock(cell.time()) if isinstance(cell, datetime) else None
            if isinstance(cell, Month) and field == "latest":
                day = period_of(datetime.combine(day, time()), "month", "")[1].date() - _DAY
        else:
            hours = self._hours(record, field, cell)
            if not self._is_day_number(hours):
                return int(hours) if hours.is_integer() else hours
            self._findings.note("Times such as 46000 are taken as a spreadsheet's day numbers, and not as hours.")
            day = self._days.checked(record, field, _SERIAL_ORIGIN + int(hours) * _DAY)
            clock = timedelta(minutes=round(hours % 1 * 1440)) if self._has_fractions(field) else None
        clock, zone = self._clock(record, field, clock)
        moment = datetime.combine(day, time()) + clock
        if written and (found := _RANGE_OR_OFFSET.search(text_of(cell))) and found[2].zfill(5) > found[1].zfill(5):
            self._check_offset(text_of(cell), moment, found[2])
        return self._in_own_zone(record, field, moment, zone or (written.zone if written else ""))

    def _check_offset(self, text: str, moment: datetime, end: str) -> None:
        """The 11:00 of "07:00-11:00" is an offset only if it is the project's own."""
        own = (f"{moment.replace(tzinfo=self._calendar.zone, fold=fold):%z}" for fold in (0, 1))
        if f"-{end.zfill(5).replace(':', '')}" not in own:
            remedy = f"Head the column Window if it is a range, or write the offset as UTC-{end}"
            raise CellError(f"{quote(text)} can be a range of times, or a time with an offset", remedy)

    def _in_own_zone(self, record: Record, field: str, moment: datetime, written: str) -> Time:
        zone = self._zones.of(record, field, written, moment)
        if zone is None:
            return moment
        if isinstance(zone, ZoneInfo) and (trouble := Calendar(None, zone.key).trouble(moment)):
            raise CellError(*trouble)
        moment = moment.replace(tzinfo=zone)
        return self._calendar.time(self._calendar.hours(moment)) if self._calendar.dated else moment

    def _hours(self, record: Record, field: str, cell: Cell) -> float:
        text, dated = text_of(cell), self._calendar.dated
        if isinstance(cell, str) and split_unit(cell)[1].lower() in ("h", "hours", "periods"):
            cell = split_unit(cell)[0]
        if read_clock(cell) is not None or (dated and re.fullmatch(r"0\d{3}(\d\d)?", text)):
            raise CellError(f"{quote(text)} is a time of day with no date", "Add the date, or a column headed Date")
        if not is_number(cell):
            form = "as 2027-02-04 09:00, or as hours since the start" if dated else "as a number"
            raise CellError(f"{quote(text)} is not a date or a time", f"Write it {form}")
        hours = self._numbers.read(record, field, cell)
        if not dated or self._is_day_number(hours):
            return hours
        heading = self._layout.heading(record, field)
        units = [word for word in (split_remark(heading)[1], *words_of(heading)) if _OTHER_UNIT.fullmatch(word)]
        if units:
            raise CellError(f"the column is in {units[0]}", "Give dates, or hours since the start")
        if not is_nothing(record.get(f"{field}-time")):
            raise CellError(f"{quote(text)} is not a date, though a time of day goes with it", "Write it as 2027-02-04")
        if self._are_days_of_month(field):
            what = f"{quote(text)} can be a day and a month. If so, add the year. If not, it is hours since the start"
            options = {"keep": "They are hours since the start"}
            self._findings.require("far-dates", self._layout.where(record, field), what, options)
        if abs(hours) > _MOST_HOURS:
            what = f"as hours since the start, {text} is far from the plan. If it is a date, write it as 2027-02-04"
            options = {"keep": "The times are right as they are"}
            self._findings.require("far-dates", self._layout.where(record, field), what, options)
        self._findings.note("A time that is a plain number is taken as hours since the project's start.")
        return hours

    def _are_days_of_month(self, field: str) -> bool:
        """Tells whether a column has only numbers such as 14.02, whose decimals are the plan's month or the next."""
        months = f"{self._near.month:02}|{self._near.month % 12 + 1:02}"
        texts = (text_of(record.get(field)) for record in self._layout.records if not is_nothing(record.get(field)))
        return all(re.fullmatch(rf"[0-3]?[0-9]\.(?:{months})", text) for text in texts)

    def _is_day_number(self, value: float) -> bool:
        """Tells whether a number is a date cell that has lost its format. As hours it would be five years away."""
        return self._calendar.dated and value > 10_000 and abs(value - (self._near - _SERIAL_ORIGIN).days) < SERIAL_DAYS

    def _has_fractions(self, field: str) -> bool:
        """Among day numbers with times of day, a whole one is midnight and not a date alone."""
        if field not in self._fractions:
            texts = (text_of(cell) for cell in self._layout.cells(field) if is_number(cell))
            self._fractions[field] = any(value % 1 for text in texts for value in number_readings(text).values())
        return self._fractions[field]

    def _clock(self, record: Record, field: str, clock: timedelta | None) -> tuple[timedelta, str]:
        """Gives the time of day, and any zone that is with it in a column of its own."""
        apart = record.get(f"{field}-time")
        if isinstance(apart, Unusable):
            raise CellError(apart.what, apart.remedy)
        if not is_nothing(apart):
            # "06:00 +1" is on the next day, and has no zone.
            zoned = _CLOCK_AND_ZONE.fullmatch(apart) if isinstance(apart, str) and time_of_day(apart) is None else None
            given = time_of_day(zoned[1] if zoned else apart)
            if given is None or (clock and clock != given and record.shares_date != field):
                raise CellError(f"{quote(text_of(apart))} is not a time of day for this date", "Write it as 14:30")
            return given, zoned[2] if zoned else ""
        if clock is None and field == "latest":
            self._first_bare = self._first_bare or record.row.number
            self._findings.note(f"A latest date with no time, as in row {self._first_bare}, means the end of that day.")
            return _DAY, ""
        return clock or timedelta(), ""
