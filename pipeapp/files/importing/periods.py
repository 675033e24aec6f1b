"""Turns a record's month, week, range, or date with times of day into its earliest and latest cells."""

import re
from collections.abc import Collection
from datetime import date, datetime, timedelta
from itertools import pairwise

from pipeapp.core.model.faults import quote
from pipeapp.core.model.written.dates import is_date
from pipeapp.core.model.written.periods import (
    monday_of_week,
    month_after,
    read_dated_week,
    read_month,
    read_week_number,
    split_range,
)
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Cell, Month, Unusable, is_nothing, text_of
from pipeapp.files.importing.layout import Layout, Record
from pipeapp.files.importing.workbooks.formats import EPOCH_1900

_SPANS = {
    "week ending": re.compile(r"week end|\bw/?e\b"),
    "week": re.compile(r"\b(?:week|wk|w/?[cb]|semana|semaine|kw)\b|woche\b|周"),
    "month": re.compile(r"\b(?:month|mes|mois|monat)\b|^月份?$"),
}
_DAY_WORDS = ("day", "dia", "jour", "tag", "日")
_WEEKS_END = re.compile(r"\bweeks ending\b|\b(?:are|by) week[ -]ending")
# A number is taken for a spreadsheet's day number if it lies this near to the start.
SERIAL_DAYS = 1000
_DAY, _WEEK = timedelta(days=1), timedelta(days=7)
_ENDS = ("earliest", "latest")


def span_named(heading: str) -> str:
    """Gives the length of the periods that a heading such as "Week" or "Month" names, if any."""
    return next((span for span, words in _SPANS.items() if words.search(plain(heading))), "")


def is_period(cell: Cell, span: str, near: date) -> bool:
    """Tells whether a cell is a month, a week or a range. Under a heading with a `span`, a date or a number is one."""
    text = text_of(cell)
    if span and (is_date(cell, near) or (text.isdecimal() and len(text) <= 2)):
        return True
    if not isinstance(cell, str):
        return isinstance(cell, Month)
    dated_week = read_dated_week(text)
    if dated_week and is_date(dated_week[0], near):
        return True
    return bool(read_month(text, near) or read_week_number(text) or split_range(text, near))


def day_of_number(cell: Cell, near: date) -> date | None:
    """Gives the day of a date cell that has lost its format, as 46448 has, if that is near the project's start."""
    text = text_of(cell)
    day = EPOCH_1900.date() + int(text) * _DAY if re.fullmatch("[0-9]{5}", text) else None
    return day if day and abs((day - near).days) < SERIAL_DAYS else None


def period_of(start: datetime, span: str, step: str) -> tuple[datetime, datetime]:
    """Gives the two ends of the period that a date stands for. `step` is what `usual_step` gives."""
    span = step if span == "step" else span
    if span == "month":
        return start.replace(day=1), datetime.combine(month_after(start.date()), start.time())
    if span == "week ending":
        return start + _DAY - _WEEK, start + _DAY
    return start, start + (_WEEK if span == "week" else _DAY)


def usual_step(starts: Collection[datetime]) -> str:
    """Tells whether some dates go by the "month", by the "week", or else by the "day"."""
    days = sorted({start.date() for start in starts})
    if len(days) > 1 and (all(day.day == 1 for day in days) or all((day + _DAY).day == 1 for day in days)):
        return "month"
    gaps = {(after - before).days for before, after in pairwise(days)}
    return "week" if gaps and min(gaps) == _WEEK.days and not any(gap % _WEEK.days for gap in gaps) else "day"


def fill_in_windows(layout: Layout, near: date, findings: Findings) -> None:
    """Gives each record earliest and latest cells, from the other cells that stand for them."""
    if "earliest" not in layout.kind.fields:
        return
    periods = _Periods(layout, near, findings)
    clocks = [field for field in (*_ENDS, "ready") if layout.has(f"{field}-time")]
    for record in layout.records:
        if not is_nothing(record.get("period")) and all(is_nothing(record.get(end)) for end in _ENDS):
            periods.fill_in(record)
        if clocks or "day" in record.cells or "latest-time" in record.cells:
            _share_dates(record, near)


def date_days_of_month(layout: Layout, month: date | None, findings: Findings) -> None:
    """Makes dates of the numbers 1, 2, 3 under a heading Day, where a title gives their month."""
    column = layout.columns.get("earliest")
    if layout.kind.name != "forecast" or column is None or plain(layout.headings[column]) not in _DAY_WORDS:
        return
    for record in layout.records:
        day = text_of(record.get("earliest"))
        if not (day.isdecimal() and len(day) <= 2) or layout.has("period"):
            continue
        if month is None:
            what, remedy = f"nothing says which month day {day} is in", "Write the whole date, as 2027-02-04"
            record.cells["earliest"] = Unusable(day, what, remedy)
        else:
            findings.note(f"The days are those of {month:%B %Y}, which the table's title names.")
            record.cells["earliest"] = f"{month:%Y-%m}-{day:0>2}"


def _copy(record: Record, field: str, source: str, cell: Cell | None = None) -> None:
    record.cells[field] = record.get(source) if cell is None else cell
    if source in record.columns and record.columns.get(field) != record.columns[source]:
        record.columns = {**record.columns, field: record.columns[source]}


def _share_dates(record: Record, near: date) -> None:
    """Gives each time of day a date: from the Date column, or else from the other end of the window."""
    undated = [end for end in (*_ENDS, "ready") if f"{end}-time" in record.cells and end not in record.cells]
    for field in undated:
        clock = record.get(f"{field}-time")
        other = "earliest" if field == "latest" else "latest"
        if is_date(clock, near) or is_nothing(clock):
            _copy(record, field, f"{field}-time")
            del record.cells[f"{field}-time"]
        elif "day" in record.cells:
            _copy(record, field, "day")
            if field == "latest":
                record.shares_date = field
        else:
            _copy(record, field, other if other in record.cells else f"{field}-time", record.get(other))
            if field in _ENDS:
                record.shares_date = record.shares_date or field
    if not is_nothing(record.get("day")) and all(is_nothing(record.get(end)) for end in _ENDS):
        _copy(record, "earliest", "day")
        _copy(record, "latest", "day")


class _Periods:
    """Reads the cells of a table's periods."""

    def __init__(self, layout: Layout, near: date, findings: Findings) -> None:
        self._layout, self._near, self._findings = layout, near, findings
        self._read: dict[tuple[Cell, str], tuple[Cell, Cell, str]] = {}
        self._spans = list(map(span_named, layout.headings))
        if any(_WEEKS_END.search(plain(text_of(cell))) for row in layout.captions for cell in row.filled):
            self._spans = [span if span == "month" else "week ending" for span in self._spans]
        texts = {plain(text_of(cell)) for cell in layout.cells("period")}
        # "Feb-27" is 27 February, unless the table goes by months.
        self._by_month = all(read_month(text, near) for text in texts if text) and len(texts) > 1
        self._has_week_one = any(text == "1" or read_week_number(text) == (1, None) for text in texts)

    def fill_in(self, record: Record) -> None:
        column = record.columns.get("period")
        cell, span = record.get("period"), "" if column is None else self._spans[column]
        if (year := text_of(record.get("year"))) and not isinstance(cell, date) and year not in text_of(cell):
            text = text_of(cell)
            cell = f"{text}/{year}" if span == "month" else f"{'week ' if text.isdecimal() else ''}{text} {year}"
        if (cell, span) not in self._read:
            self._read[cell, span] = self._ends(record, cell, span)
        first, last, record.span = self._read[cell, span]
        day = text_of(record.get("day"))
        if record.span == "month" and isinstance(first, date) and day.isdecimal() and len(day) <= 2:
            record.cells["day"], record.span = f"{first:%Y-%m}-{day:0>2}", ""
        elif record.span or isinstance(first, Unusable):
            _copy(record, "earliest", "period", first)
        else:
            for end, cell in zip(_ENDS, (first, last), strict=True):
                record.cells.pop(end, None)
                _copy(record, end if is_date(cell, self._near) else f"{end}-time", "period", cell)

    def _ends(self, record: Record, cell: Cell, span: str) -> tuple[Cell, Cell, str]:
        """Gives a period's first cell, and either its last cell or its span."""
        text, near = text_of(cell), self._near
        if isinstance(cell, date):
            return cell, "", "month" if isinstance(cell, Month) else span or "step"
        if text.isdecimal() and len(text) <= 2 and span:
            text = f"{text}月" if span == "month" else f"week {text}"
        month = read_month(text, near)
        if month and (span == "month" or self._by_month or not is_date(text, near)):
            return month, "", "month"
        if week := read_week_number(text):
            return self._monday(record, text, *week), "", "week"
        if dated := read_dated_week(text):
            return dated[0], "", "week ending" if dated[1] else "week"
        if ends := split_range(text, near):
            return *ends, ""
        if is_date(text, near):
            return text, "", span or "step"
        remedy = "Write it as February 2027, as Week 6, or as 2027-02-01 to 2027-02-07"
        return Unusable(text, f"{quote(text)} is not a month, a week or a range of dates", remedy), "", ""

    def _monday(self, record: Record, text: str, number: int, year: int | None) -> Cell:
        monday, of_plan = monday_of_week(number, year, self._near), self._near + (number - 1) * _WEEK
        answer: str | None = "year"
        if year is None and monday and monday != of_plan:
            options = {
                "year": f"Weeks of the year: week {number} starts on {monday.day} {monday:%B %Y}",
                "plan": f"Weeks of the plan: week {number} starts on {of_plan.day} {of_plan:%B %Y}",
            }
            what = f"{quote(text)} can be counted from the start of the year or from the start of the plan"
            assumed = None if self._has_week_one or monday + _WEEK <= self._near else "year"
            answer = self._findings.ask("weeks", self._layout.where(record, "period"), what, options, assumed)
        if answer != "year":
            return of_plan
        self._findings.note("Week numbers are those of the ISO calendar, in which a week starts on Monday.")
        return monday or Unusable(text, f"that year has no week {number}", "Correct the week or the year")
