"""Reads the times of a table, under one order of day and month, as the project stores them."""

import re
from datetime import date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

from pipeapp.core.model.dates import Calendar, zone_named
from pipeapp.core.model.faults import quote
from pipeapp.core.model.project import Project, Time
from pipeapp.core.model.written.dates import DATE_ORDERS, Written, offset_named, read_clock, read_date
from pipeapp.core.model.written.numbers import is_number, number_readings, split_unit
from pipeapp.files.importing.findings import CellError, Findings, UnansweredError
from pipeapp.files.importing.grid import Cell, Row, text_of
from pipeapp.files.importing.headings import TIME_FIELDS, remark_of
from pipeapp.files.importing.layout import Layout
from pipeapp.files.importing.quantities import Numbers

_DAY = timedelta(days=1)
_SERIAL_ORIGIN = datetime(1899, 12, 30)
_STATED_ORDER = re.compile(r"(d)d?\W(m)m?\W(y)y|(m)m?\W(d)d?\W(y)y|(y)y\W(m)m?\W(d)d", re.IGNORECASE)
_STATED_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[+-][\d:]+)?(?![a-z])", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"days?|d|weeks?|min(ute)?s?", re.IGNORECASE)


class Times:
    def __init__(self, layout: Layout, project: Project, numbers: Numbers, findings: Findings) -> None:
        self._layout, self._numbers, self._findings = layout, numbers, findings
        self._calendar = Calendar.of(project)
        self._near = project.start.date() if project.start else date.today()
        self._zones = {field: _zone_of(layout.heading(field)) for field in TIME_FIELDS}
        self._remarks = {field: remark_of(layout.heading(field)) for field in TIME_FIELDS}
        shown = {field: self._orders_allowed(field) for field in TIME_FIELDS}
        together = set(DATE_ORDERS).intersection(*shown.values())
        self._orders = {field: together or orders for field, orders in shown.items()}
        self._mixed = not together
        self._fractions: dict[str, bool] = {}
        self._first_bare = 0

    def read(self, row: Row, field: str, cell: Cell) -> Time:
        written = read_date(cell, self._near) if isinstance(cell, str) else None
        if isinstance(cell, float) and 19e6 < cell < 21e6 and self._calendar.dated:
            written = read_date(text_of(cell), self._near)
        if written:
            day, clock = self._day(row, field, text_of(cell), written), written.clock
        elif isinstance(cell, datetime):
            day, clock = cell.date(), read_clock(cell.time())
        elif isinstance(cell, date):
            day, clock = cell, None
        else:
            hours = self._hours(row, field, cell)
            if not self._is_day_number(hours):
                return int(hours) if hours.is_integer() else hours
            self._findings.note("Times such as 46000 are taken as a spreadsheet's day numbers, and not as hours.")
            day = _SERIAL_ORIGIN.date() + int(hours) * _DAY
            clock = timedelta(minutes=round(hours % 1 * 1440)) if self._has_fractions(field) else None
        if not 1900 <= day.year <= 9000:
            raise CellError(f"{quote(text_of(cell))} is outside the years 1900 to 9000", "Correct the year")
        moment = datetime.combine(day, time()) + self._clock(row, field, clock)
        zone = self._zone(moment, written.zone) if written and written.zone else self._zones[field]
        if zone is None:
            return moment
        if isinstance(zone, ZoneInfo) and (trouble := Calendar(None, zone.key).trouble(moment)):
            raise CellError(*trouble)
        moment = moment.replace(tzinfo=zone)
        return self._calendar.time(self._calendar.hours(moment)) if self._calendar.dated else moment

    def _orders_allowed(self, field: str) -> set[str]:
        """The orders of day, month and year that suit the column's heading and each of its dates."""
        orders = set(DATE_ORDERS)
        if stated := _STATED_ORDER.search(self._layout.heading(field)):
            orders = {"".join(filter(None, stated.groups())).lower()}
        for cell in self._layout.cells(field):
            if isinstance(cell, str) and (written := read_date(cell, self._near)):
                orders &= written.days.keys()
        return orders

    def _day(self, row: Row, field: str, text: str, written: Written) -> date:
        findings, days = self._findings, written.days
        if written.yearless:
            findings.note("A date with no year is taken to lie in the months around and after the project's start.")
        order = findings.choices.answers.get("date-order")
        possible = {each: day for each, day in days.items() if order or each in (self._orders[field] or days)}
        if len(set(possible.values())) > 1:
            options = {each: f"{DATE_ORDERS[each].capitalize()}: {text} is {_spelt(day)}" for each, day in days.items()}
            cause = "the column has dates of both kinds" if self._mixed else "the rest of the column does not settle it"
            what = f"{quote(text)} can be {' or '.join(map(_spelt, possible.values()))}, and {cause}"
            # Nobody writes the month first with dots.
            assumed = "dmy" if written.dotted and not self._mixed and "ymd" not in possible else None
            if order is None and assumed:
                findings.note("Dates with dots are taken to have the day first.")
            order = findings.ask("date-order", self._layout.where(row, field), what, options, assumed)
            if order is None:
                raise UnansweredError
        elif self._mixed and len(days) == 1:
            findings.note("Some dates have the day first and some the month. Check them.")
        if order and order not in days:
            raise CellError(f"{quote(text)} is not a date with the {DATE_ORDERS[order]}", "Write all dates one way")
        return days[order] if order else next(iter(possible.values()))

    def _hours(self, row: Row, field: str, cell: Cell) -> float:
        if isinstance(cell, str) and split_unit(cell)[1].lower() in ("h", "hours", "periods"):
            cell = split_unit(cell)[0]
        if not is_number(cell):
            if read_clock(cell) is not None:
                raise CellError(f"{quote(text_of(cell))} is a time of day with no date", "Add the date")
            form = "as 2027-02-04 09:00, or as hours since the start" if self._calendar.dated else "as a number"
            raise CellError(f"{quote(text_of(cell))} is not a date or a time", f"Write it {form}")
        if self._calendar.dated and _OTHER_UNIT.fullmatch(self._remarks[field]):
            raise CellError(f"the column is in {self._remarks[field]}", "Give dates, or hours since the start")
        hours = self._numbers.read(row, field, cell)
        if self._calendar.dated and not self._is_day_number(hours):
            self._findings.note("A time that is a plain number is taken as hours since the project's start.")
        return hours

    def _is_day_number(self, value: float) -> bool:
        """Whether it is a date cell that has lost its format. As hours it would be five years off."""
        return self._calendar.dated and value > 10_000 and abs(value - (self._near - _SERIAL_ORIGIN.date()).days) < 1000

    def _has_fractions(self, field: str) -> bool:
        """Among day numbers with times of day, a whole one is midnight and not a bare date."""
        if field not in self._fractions:
            texts = (text_of(cell) for cell in self._layout.cells(field) if is_number(cell))
            self._fractions[field] = any(value % 1 for text in texts for value in number_readings(text).values())
        return self._fractions[field]

    def _clock(self, row: Row, field: str, clock: timedelta | None) -> timedelta:
        apart = self._layout.cell(row, f"{field}-time")
        if apart != "":
            given = read_clock(apart)
            if given is None or (clock and clock != given):
                raise CellError(f"{quote(text_of(apart))} is not a time of day for this date", "Write it as 14:30")
            return given
        if clock is None and field == "latest":
            self._first_bare = self._first_bare or row.number
            self._findings.note(f"A latest date with no time, as in row {self._first_bare}, means the end of that day.")
            return _DAY
        return clock or timedelta()

    def _zone(self, moment: datetime, name: str) -> tzinfo:
        if offset := offset_named(name):
            return offset
        # A zone's letters mean different things in different countries, so only the project's own will do.
        for fold in (0, 1):
            local = moment.replace(tzinfo=self._calendar.zone, fold=fold)
            if (local.tzname() or "").lower() == name and (offset := offset_named(f"{local:%z}")):
                return offset
        what = f"{quote(name.upper())} is not the time in {self._calendar.zone.key} on that day"
        raise CellError(what, "Give the offset, as +01:00, or leave the zone out")


def _zone_of(heading: str) -> tzinfo | None:
    """The zone that a heading names, as "Due (UTC)" does."""
    if stated := _STATED_ZONE.search(heading):
        return offset_named(stated[0])
    remark = remark_of(heading)
    return zone_named(remark) if re.fullmatch(r"[A-Z][a-z]+(/\w+)+", remark) else None


def _spelt(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
