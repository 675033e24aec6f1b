"""Works out an order's volume and window from a total or a daily rate over a period."""

import re
from datetime import date, datetime, time, timedelta

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import quote
from pipeapp.core.model.project import Time
from pipeapp.core.model.written.dates import read_clock, read_date
from pipeapp.core.model.written.periods import month_after, read_month, split_range
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing.captions import caption_text, month_in_titles
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.grid import Hours, text_of
from pipeapp.files.importing.headings import HEAD_ROWS
from pipeapp.files.importing.quantities import split_label
from pipeapp.files.importing.tables.rates import HOURS_IN, hours_between
from pipeapp.files.importing.volumes import Amount

_IN_DAYS = re.compile(r"\b(?:days?|d|dias?|jours?|tage?)\b|天")
_IN_HOURS = re.compile(r"\b(?:h|hrs?|hours?|horas?|heures?|stunden|std)\b|小时")
_MONTHS_OFFERED = 12
# A window of up to this many hours is one week or one month.
_ONE_SPAN = {"week": 8 * 24, "month": 45 * 24}
# A total and a daily rate agree if they differ by less than this share.
_ROUNDING = 0.02


def read_span(text: str, near: date) -> tuple[datetime, datetime] | None:
    """Reads a period such as "2027-02" or "2027-02-01..2027-02-14", which includes its last day."""
    if month := read_month(text, near):
        return datetime.combine(month, time()), datetime.combine(month_after(month), time())
    ends = [read_date(end, near) for end in split_range(text, near) or ()]
    days = [day for end in ends if end and end.clock is None for day in set(end.days.values())]
    if len(days) != 2 or not 1900 <= days[0].year <= days[1].year <= 9000:
        return None
    return datetime.combine(days[0], time()), datetime.combine(days[1] + timedelta(days=1), time())


class Nominations:
    """Reads what a table asks for. A daily rate is never taken as a total."""

    def __init__(self, reader: CellReader) -> None:
        self._reader = reader
        layout, near = reader.layout, reader.known.near
        self._has_times = any(
            layout.has(key) for key in ("earliest", "latest", "period", "earliest-time", "latest-time")
        )
        month = month_in_titles(layout.captions, near) if reader.calendar.dated else None
        # The range may follow other words, as in "Nominations for 1-14 February".
        titles = [caption_text(row).split()[:20] for row in layout.captions[:HEAD_ROWS]]
        ranges = (" ".join(words[start:]) for words in titles for start in range(len(words)))
        self._in_title = next((text for text in ranges if split_range(text, near) and read_span(text, near)), "")
        if month and not self._in_title and month_after(month) > near:
            self._in_title = f"{month:%Y-%m}"

    def complete_window(self, entry: Entry, has_window: bool) -> None:
        """Fills in the end that a duration gives, or the period that the whole table has."""
        values = entry.values
        if values.get("duration") is not None:
            self._add_duration(entry)
        blank = values.get("earliest") is None and values.get("latest") is None and not entry.unread
        chosen = "period" in self._reader.findings.choices.answers
        if blank and (chosen or (self._in_title and not self._has_times and not has_window)):
            self._ask_for_period(entry, "earliest", "the table has no dates")

    def volume(self, entry: Entry) -> float | None:
        """Gives the volume that an entry asks for. It is None if the entry gives none, or cannot be read."""
        reader, values = self._reader, entry.values
        field = "volume" if values.get("volume") or "volume" in entry.unread else "rate"
        amount: Amount | None = values.get(field)
        if amount is None or amount.percent:
            reader.volume(entry, field)
            return None
        per = self._span_of_rate(entry, field, amount)
        times = 1 if per == "" else None if per is None else self._spans_in_window(entry, field, per)
        lots = self._lots(entry)
        if times is None or lots is None:
            return None
        if field == "volume" and per == "":
            self._compare_with_rate(entry, amount.value * lots)
        return reader.volumes.rounded(amount.value * times * lots)

    def _compare_with_rate(self, entry: Entry, total: float) -> None:
        rate, start, end = (entry.values.get(key) for key in ("rate", "earliest", "latest"))
        if rate is None or start is None or end is None or rate.per not in ("day", "", "?"):
            return
        by_rate = rate.value * hours_between(self._reader.calendar, start, end) / 24
        if abs(by_rate - total) > _ROUNDING * total:
            what = f"its total is {number(total)}, but its daily rate gives {number(by_rate)}"
            remedy = "Correct one of them, or leave out the rates or the totals"
            self._reader.findings.ask_for_column(f"Row {entry.record.row.number}", what, remedy, "rate=", "volume=")

    def _span_of_rate(self, entry: Entry, field: str, amount: Amount) -> str | None:
        if amount.per not in ("", "?"):
            return amount.per
        if field == "rate" and field in self._reader.findings.choices.columns:
            return "day"
        if field == "volume" and not amount.per:
            return ""
        options = {"daily": "A rate for each day", "hourly": "A rate for each hour", "total": "The whole volume"}
        answer = self._reader.ask(entry, field, "amounts", "it could be a rate or a total", options)
        return answer and {"daily": "day", "hourly": "hour", "total": ""}[answer]

    def _spans_in_window(self, entry: Entry, field: str, per: str) -> float | None:
        """Counts the days, or other spans, that a rate runs for."""
        values = entry.values
        if "earliest" in entry.unread or "latest" in entry.unread:
            entry.unread.setdefault(field, text_of(entry.record.get(field)))
            return None
        ends = values.get("earliest"), values.get("latest")
        if per in _ONE_SPAN and (None in ends or hours_between(self._reader.calendar, *ends) <= _ONE_SPAN[per]):
            self._reader.findings.note(f"A volume for each {per} is taken as the whole volume of its order.")
            return 1
        if ends == (None, None) and self._reader.calendar.dated:
            self._ask_for_period(entry, field, f"it is a rate for each {per}, but the table does not say for how long")
            if field in entry.unread:
                return None
        elif None in ends:
            what = f"it is a rate for each {per}, so its row needs both ends of the period"
            self._reader.fail(entry, field, what, "Give it a Month, or both Earliest and Latest")
            return None
        hours = hours_between(self._reader.calendar, values["earliest"], values["latest"])
        if not self._agrees_with_duration(entry, hours):
            return None
        spans = hours / HOURS_IN[per]
        spans = round(spans) if per == "month" and abs(spans - round(spans)) < 0.1 else spans
        if not any(note.startswith("Each rate is") for note in self._reader.findings.notes):
            example = f"Row {entry.record.row.number} has {number(spans)} {per}s"
            self._reader.findings.note(f"Each rate is multiplied by the length of its period. {example}.")
        return spans

    def _agrees_with_duration(self, entry: Entry, hours: float) -> bool:
        """Checks a period's length against the row's own number of days or hours, which a rate may be meant for."""
        duration = entry.values.get("duration")
        if duration is None or any(abs(hours - duration * unit) <= 1 for unit in (1, 24)):
            return True
        what = f"it says {number(duration)}, but the row's period has {number(hours / 24)} days"
        self._reader.fail(entry, "duration", what, "Give the row's total volume, or the first and last day of its rate")
        entry.unread.setdefault("rate", "")
        return False

    def _ask_for_period(self, entry: Entry, field: str, what: str) -> None:
        reader, options = self._reader, {}
        month = reader.known.near.replace(day=1)
        for _ in range(_MONTHS_OFFERED):
            options[f"{month:%Y-%m}"], month = f"{month:%B %Y}", month_after(month)
        options.setdefault(self._in_title or next(iter(options)), self._in_title)
        answer = reader.ask(entry, field, "period", what, options, self._in_title)
        if answer is None:
            return
        span = read_span(answer, reader.known.near)
        if span is None:
            reader.fail(
                entry, field, f"{quote(answer)} is not a period", "Give it as 2027-02 or 2027-02-01..2027-02-14"
            )
            return
        entry.values["earliest"], entry.values["latest"] = span
        if "period" not in reader.findings.choices.answers:
            reader.findings.note(f"The period, {options[answer]}, is taken from the table's title.")

    def _lots(self, entry: Entry) -> float | None:
        """Gives how many times the volume is wanted, where the table has a number of lots."""
        lots = entry.values.get("lots")
        if lots is None or lots == 1:
            return 1
        options = {"each": "The volume is that of each lot", "all": "The volume is that of all the lots together"}
        answer = self._reader.ask(entry, "volume", "lot-volume", f"the row has {number(lots)} lots", options)
        return None if answer is None else float(lots) if answer == "each" else 1

    def _add_duration(self, entry: Entry) -> None:
        reader, values, record = self._reader, entry.values, entry.record
        said = plain(split_label(record.get("duration"))[1] or reader.layout.heading(record, "duration"))
        cell = record.get("duration")
        in_hours = isinstance(cell, Hours) or read_clock(cell) is not None or _IN_HOURS.search(said)
        missing = [end for end in ("earliest", "latest") if values.get(end) is None and end not in entry.unread]
        if len(missing) != 1 or entry.unread:
            return
        if not (in_hours or _IN_DAYS.search(said)) or not 0 <= values["duration"] < 10_000:
            what = "it is not a length of time in hours or days"
            reader.fail(entry, "duration", what, "Head the column Duration (h) or Duration (days)")
            return
        hours = values["duration"] * (1 if in_hours else 24)
        other: Time = values["earliest" if missing == ["latest"] else "latest"]
        hours = hours if missing == ["latest"] else -hours
        values[missing[0]] = other + timedelta(hours=hours) if isinstance(other, datetime) else other + hours
