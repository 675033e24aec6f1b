"""Decides which day each of a table's dates is, and asks where day and month are unclear or a date is far away."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from pipeapp.core.model.faults import quote
from pipeapp.core.model.written.dates import DATE_ORDERS, DAYS_AFTER, DAYS_BEFORE, Written, read_date
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.findings import CellError, Findings
from pipeapp.files.importing.grid import Cell, Month, text_of
from pipeapp.files.importing.layout import Known, Layout, Record

# The letters for day and year in "dd/mm/yyyy", "TT.MM.JJJJ", "jj/mm/aaaa" and "dd/mm/aaaa".
_STATED_ORDERS = {
    "dmy": re.compile(r"\b(dd?|tt|jj)\W(mm?)\W(yy|jj|aa)", re.IGNORECASE),
    "mdy": re.compile(r"\b(mm?)\W(dd?)\W(yy|aa)", re.IGNORECASE),
    "ymd": re.compile(r"(yy|aa|jj)\W(mm?)\W(dd?|tt|jj)\b", re.IGNORECASE),
}
_DAY_AND_MONTH_FIRST = re.compile(r"\d\d?[/.-]\d\d?[/.-]\d\d")
# If swapping day and month brings every date cell this near to the start, a spreadsheet may have swapped them all.
_NEAR = timedelta(days=45)


def spelt(day: date) -> str:
    """Gives a day with its month in words, so that it can be read only one way."""
    return f"{day.day} {day:%B} {day.year}"


class Days:
    """Reads the days of a table's dates."""

    def __init__(self, layout: Layout, known: Known, findings: Findings) -> None:
        self._layout, self._findings, self._near = layout, findings, known.near
        fields = [key for key, field in layout.kind.fields.items() if field.holds == "time"]
        cells = {field: set(layout.cells(field)) for field in fields}
        texts = {field: self._written(cells[field]) for field in fields}
        shown = {field: self._orders_allowed(field, texts[field].values()) for field in fields}
        together = set(DATE_ORDERS).intersection(*shown.values())
        self._orders = {field: together or orders for field, orders in shown.items()}
        self._mixed = not together
        written = {text: each for some in texts.values() for text, each in some.items()}
        self._has_clocks_for_years = any(each.yearless and each.clock is not None for each in written.values())
        typed = {_day_of(cell) for some in cells.values() for cell in some if _is_date_cell(cell)}
        self._swap_cause = self._why_swapped(typed, written)
        others = [day for each in written.values() for day in each.days.values()]
        self._first, self._last = _span(known, [*typed, *others])

    def of_text(self, record: Record, field: str, text: str, written: Written) -> tuple[date, timedelta | None]:
        """Gives the day and the time of day of a date that is written as text."""
        if written.yearless:
            self._findings.note("A date with no year is taken to lie in the months around and after the start.")
        day = self._in_order(record, field, text, written)
        if self._first <= day <= self._last or written.or_clock is None:
            return self.checked(record, field, day), written.clock
        other, clock = self._in_order(record, field, text, written.or_clock), written.or_clock.clock or timedelta()
        moment = f"{spelt(other)} at {datetime.min + clock:%H:%M}"
        options = {"time": f"A time of day: {text} is {moment}", "keep": f"A year: {text} is in {day.year}"}
        what = f"{quote(text)} is far from the plan. Its last number may be a time of day"
        assumed = "time" if self._has_clocks_for_years else None
        if self._findings.require("far-dates", self._layout.where(record, field), what, options, assumed) == "keep":
            return day, written.clock
        self._findings.note('In a date such as "4 Feb 2030", the last number is taken as the time of day.')
        return other, clock

    def of_cell(self, record: Record, field: str, cell: date) -> date:
        """Gives the day of a date cell."""
        day = _day_of(cell)
        if self._swap_cause and _is_date_cell(cell) and (other := _swapped(day)):
            options = {
                "swap": f"Swap them back: this cell is {spelt(other)}",
                "keep": f"Keep them: this cell is {spelt(day)}",
            }
            what = f"{self._swap_cause}. A spreadsheet may have swapped the day and the month of the date cells"
            if self._findings.require("swapped", self._layout.where(record, field), what, options) == "swap":
                return other
        return self.checked(record, field, day)

    def checked(self, record: Record, field: str, day: date) -> date:
        """Gives a day back, unless it is far from the plan and the user has not said that it is right."""
        if not 1900 <= day.year <= 9000:
            raise CellError(
                f"{quote(text_of(record.get(field)))} is outside the years 1900 to 9000", "Correct the year"
            )
        if not self._first <= day <= self._last:
            what = f"{spelt(day)} is far from the plan, which starts on {spelt(self._near)}"
            options = {"keep": "The dates are right as they are"}
            advice = f"{what}. If that is a mistake, correct it in the table"
            if self._findings.require("far-dates", self._layout.where(record, field), advice, options) != "keep":
                raise CellError(what, "Correct the date")
        return day

    def _written(self, cells: Iterable[Cell]) -> dict[str, Written]:
        return {cell: each for cell in cells if isinstance(cell, str) and (each := read_date(cell, self._near))}

    def _orders_allowed(self, field: str, dates: Iterable[Written]) -> set[str]:
        """Gives the orders of day, month and year that suit a column's heading, the captions and each of its dates."""
        layout = self._layout
        heading = next((layout.heading(record, field) for record in layout.records[:1]), "")
        orders = set(DATE_ORDERS)
        for text in (heading, " ".join(map(caption_text, layout.captions))):
            if stated := {order for order, form in _STATED_ORDERS.items() if form.search(text)}:
                orders = stated
                break
        return orders.intersection(*(written.days for written in dates))

    def _why_swapped(self, typed: set[date], written: dict[str, Written]) -> str:
        """A spreadsheet in another language makes 04/02/2027 a cell for 2 April, and leaves 15/02/2027 as text."""
        all_could_be = bool(typed) and all(day.day <= 12 for day in typed)
        # A cell with a later day may have been typed in afterwards.
        one_seems = any(abs((_swapped(day) or day) - self._near) <= _NEAR < abs(day - self._near) for day in typed)
        if (one_seems and written) or (all_could_be and any(map(_DAY_AND_MONTH_FIRST.match, written))):
            return "some of the table's dates are date cells, and others are text"
        if not all_could_be:
            return ""
        swapped = [_swapped(day) or day for day in typed]
        scattered = len({day.month for day in typed}) > 1 and any(abs(day - self._near) > _NEAR for day in typed)
        if scattered and all(abs(day - self._near) <= _NEAR for day in swapped) and any(day.day > 1 for day in typed):
            return "the dates lie months apart, but would all be near the start with day and month swapped"
        return ""

    def _in_order(self, record: Record, field: str, text: str, written: Written) -> date:
        findings, days = self._findings, written.days
        order = findings.choices.answers.get("date-order")
        possible = {each: day for each, day in days.items() if order or each in (self._orders[field] or days)}
        if len(set(possible.values())) > 1:
            options = {each: f"{DATE_ORDERS[each].capitalize()}: {text} is {spelt(day)}" for each, day in days.items()}
            cause = (
                "the column has dates of both kinds" if self._mixed else "the rest of the column does not show which"
            )
            what = f"{quote(text)} can be {' or '.join(map(spelt, possible.values()))}, and {cause}"
            # Nobody writes the month first with dots.
            assumed = "dmy" if written.dotted and not self._mixed and "ymd" not in possible else None
            if order is None and assumed:
                findings.note("Dates with dots are taken to have the day first.")
            order = findings.require("date-order", self._layout.where(record, field), what, options, assumed)
        elif self._mixed and len(days) == 1:
            findings.note("Some dates have the day first and some the month. Check them.")
        if order and order not in days:
            raise CellError(f"{quote(text)} is not a date with the {DATE_ORDERS[order]}", "Write all dates one way")
        return days[order] if order else next(iter((possible or days).values()))


def _is_date_cell(cell: Cell) -> bool:
    return isinstance(cell, date) and not isinstance(cell, Month)


def _day_of(cell: Cell) -> date:
    assert isinstance(cell, date)
    return date(cell.year, cell.month, cell.day)


def _swapped(day: date) -> date | None:
    return date(day.year, day.day, day.month) if day.day <= 12 and day.day != day.month else None


def _span(known: Known, days: list[date]) -> tuple[date, date]:
    """Gives the first and last day that are not far from the plan. Each date that is not far moves the limit on."""
    project = known.project
    if project.start is None:
        return date.min, date.max
    times = [
        project.horizon,
        *(time for order in project.orders for time in (order.earliest, order.latest, order.ready)),
    ]
    times += [each.start for tank in project.tanks for each in tank.forecast]
    own = [known.near.toordinal(), *(time.toordinal() for time in times if isinstance(time, datetime))]
    first, last = min(own), max(own)
    ordinals = sorted({day.toordinal() for day in days})
    for day in ordinals:
        last = day if last < day <= last + DAYS_AFTER else last
    for day in reversed(ordinals):
        first = day if first - DAYS_BEFORE <= day < first else first
    first, last = max(first - DAYS_BEFORE, 1), min(last + DAYS_AFTER, date.max.toordinal())
    return date.fromordinal(first), date.fromordinal(last)
