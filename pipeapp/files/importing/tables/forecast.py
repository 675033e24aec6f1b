"""Sets the tanks' draws through time."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Path, quote
from pipeapp.core.model.project import Forecast, Tank, Time
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.grid import text_of
from pipeapp.files.importing.headings import measure_of
from pipeapp.files.importing.periods import period_of, usual_step
from pipeapp.files.importing.quantities import split_label
from pipeapp.files.importing.tables.change import Change
from pipeapp.files.importing.tables.rates import HOURS_IN, hours_between
from pipeapp.files.importing.tables.tanks import tank_named
from pipeapp.files.importing.volumes import Amount

_FIELDS = {"per_day": "draw", "from": "earliest"}
_FIGURES = ("draw", "production")


def change_forecast(reader: CellReader) -> Change:
    """Works out what a table of demand does to the project."""
    return _ForecastTable(reader).change()


class _ForecastTable:
    def __init__(self, reader: CellReader) -> None:
        self._reader, self._findings = reader, reader.findings
        self._entries = [entry for entry in reader.read_all() if not _is_empty(entry)]
        self._hours: dict[Time, float] = {}
        starts = {entry.values.get("earliest") for entry in self._entries}
        dates = sorted({start.replace(tzinfo=None) for start in starts if isinstance(start, datetime)})
        self._dates_unread = any("earliest" in entry.unread for entry in self._entries)
        self._step = usual_step(dates)
        if self._step == "month" and dates[0].day > 1 and not reader.layout.has("latest"):
            self._move_to_month_starts()
        gaps = [after - before for before, after in pairwise(dates)]
        # Dates with no even step between them are the times at which the draw changes.
        self._even = self._step != "day" or min(gaps, default=None) == timedelta(days=1)
        self._days: dict[tuple[Time, Time | None], float] = {}

    def change(self) -> Change:
        project = self._reader.project
        series = self._by_tank()
        tanks = []
        places: dict[Path, Entry] = {}
        for at, tank in enumerate(project.tanks):
            entries = series.get((tank.station, tank.product), [])
            forecast = self._forecast(tank, entries)
            tanks.append(replace(tank, forecast=tuple(each for each, _ in forecast)))
            paths: list[Path] = [("tanks", at, "forecast", rank) for rank in range(len(forecast))]
            places |= {path: entry for path, (_, entry) in zip(paths, forecast, strict=True) if entry}
        if series:
            self._findings.note(f"The table has draws for {count(len(series), 'tank')}. Each holds until the next one.")
        times = ({self._at(each.start) for each in tank.forecast} for tank in tanks)
        removed = [
            each
            for old, now in zip(project.tanks, times, strict=True)
            for each in old.forecast
            if self._at(each.start) not in now
        ]
        shown = [entry for entry in self._entries if entry.action != "blank"]
        return Change(replace(project, tanks=tuple(tanks)), shown, places, _FIELDS, len(removed))

    def _move_to_month_starts(self) -> None:
        """Some planning systems name each month by its last day."""
        self._findings.note("Each date is the last day of a month, and is taken to mean that month.")
        for entry in self._entries:
            if isinstance(start := entry.values.get("earliest"), datetime):
                entry.values["earliest"] = start.replace(day=1)

    def _at(self, time: Time) -> float:
        if time not in self._hours:
            calendar = self._reader.calendar
            # Dates in a project with no start are errors. They only need to keep their order.
            undated = isinstance(time, datetime) and not (calendar.dated and 1900 <= time.year <= 9000)
            self._hours[time] = time.toordinal() if undated and isinstance(time, datetime) else calendar.hours(time)
        return self._hours[time]

    def _by_tank(self) -> dict[tuple[str, str], list[Entry]]:
        reader = self._reader
        known = {(tank.station, tank.product) for tank in reader.project.tanks}
        series: dict[tuple[str, str], list[Entry]] = {}
        for entry in self._entries:
            if not any(field in entry.record.cells for field in _FIGURES):
                reader.lacks(entry, "draw")
            key = entry.values.get("station", ""), entry.values.get("product", "")
            if found := key if key in known else tank_named(reader, entry):
                series.setdefault(found, []).append(entry)
        for key, entries in list(series.items()):
            given = [entry for entry in entries if not _is_blank(entry)]
            if key not in known and any(entry.unread or _is_above_zero(entry) for entry in given):
                what = f"there is no tank for {quote(key[1])} at {quote(key[0])}"
                reader.fail(given[0], "product", what, "Add the tank first, or import a table of tanks")
            if key not in known or not given:
                for entry in series.pop(key):
                    entry.action = entry.action if entry.unread else "blank"
        return series

    def _forecast(self, tank: Tank, entries: list[Entry]) -> list[tuple[Forecast, Entry | None]]:
        """Gives a tank's whole forecast in time order, with the entry that each draw comes from."""
        old = {self._at(each.start): each for each in tank.forecast}
        new: dict[float, tuple[Forecast, Entry | None]] = {}
        end: Time | None = None
        for entry in entries:
            start, draw = entry.values.get("earliest"), self._draw(entry)
            if start is None and "earliest" not in entry.unread:
                self._reader.lacks(entry, "earliest")
            if start is None or draw is None:
                continue
            hours = self._at(start)
            if hours in new and (other := new[hours][1]):
                what = f"this tank has a draw for this time in row {other.record.row.number} too"
                self._reader.fail(entry, "earliest", what, "Add the two up into one row")
            before = old.get(hours)
            same = before is not None and abs(before.per_day - draw) < 0.0005
            entry.action = "added" if before is None else "unchanged" if same else "updated"
            entry.values["draw"] = draw
            new[hours] = before if before and same else Forecast(start, draw), entry
        if new and (last := new[max(new)][1]):
            end = self._end(last)
        self._close_gaps(tank, new)
        if not self._findings.choices.replace:
            new = self._with_old(tank, old, new, end)
        return [new[hours] for hours in sorted(new)]

    def _close_gaps(self, tank: Tank, new: dict[float, tuple[Forecast, Entry | None]]) -> None:
        """After a row's own Until, the tank goes back to its usual draw, unless another row takes over."""
        if not self._reader.layout.has("latest"):
            return
        times = sorted(new)
        for hours, following in zip(times, [*times[1:], float("inf")], strict=False):
            entry = new[hours][1]
            until = entry.values.get("latest") if entry else None
            if until is not None and hours < self._at(until) < following:
                new[self._at(until)] = Forecast(until, tank.draw_per_day), None
                self._findings.note("After the end of a row's period, the tank has its usual draw again.")

    def _with_old(
        self, tank: Tank, old: dict[float, Forecast], new: dict[float, tuple[Forecast, Entry | None]], end: Time | None
    ) -> dict[float, tuple[Forecast, Entry | None]]:
        """Keeps the tank's own forecast before the table's first time and after its last period."""
        if not new:
            return {hours: (each, None) for hours, each in old.items()}
        first, last = min(new), max(new)
        after = self._at(end) if end is not None else last
        kept = {hours: each for hours, each in old.items() if hours < first or (hours >= after and hours > last)}
        if end is not None and after > last and any(hours > after for hours in kept):
            earlier = [hours for hours in old if hours <= after]
            kept.setdefault(after, Forecast(end, old[max(earlier)].per_day if earlier else tank.draw_per_day))
        return {**{hours: (each, None) for hours, each in kept.items()}, **new}

    def _end(self, entry: Entry) -> Time | None:
        """Gives the end of an entry's period, if the table shows one."""
        start, end = entry.values["earliest"], entry.values.get("latest")
        if entry.record.span == "step" or end is None:
            return period_of(start, self._step, "")[1] if self._even and isinstance(start, datetime) else None
        until: Time = end
        return until

    def _draw(self, entry: Entry) -> float | None:
        """Gives an entry's draw for each day, or None if it has none."""
        reader = self._reader
        if entry.unread or entry.values.get("earliest") is None:
            return None
        if _is_blank(entry):
            options = {"zero": "Nothing is drawn then", "same": "The draw before it goes on"}
            answer = reader.ask(entry, "draw", "blanks", "it is blank, though this tank has other draws", options)
            entry.action = "blank" if answer == "same" else entry.action
            return 0 if answer == "zero" else None
        draw, production = (self._per_day(entry, field) for field in _FIGURES)
        return None if draw is None or production is None else reader.volumes.rounded(draw - production)

    def _per_day(self, entry: Entry, field: str) -> float | None:
        amount: Amount | None = entry.values.get(field)
        if amount is None:
            return 0
        if amount.percent:
            return self._reader.volume(entry, field)
        if amount.per == "day":
            return amount.value
        days = self._days_in(entry)
        if self._is_name_of_report(entry, field, amount, days):
            options = {"daily": "The draw for each day", "total": "The total for its period"}
            what = (
                f"the title speaks of a {amount.per}, but the dates do not go by the {amount.per}. "
                f"If it is a rate for each {amount.per}, say so in its heading or in a column headed Unit"
            )
            answer = self._reader.ask(entry, field, "amounts", what, options)
            return {"daily": amount.value, "hourly": amount.value * 24, "total": amount.value / days}.get(answer or "")
        if amount.per in HOURS_IN:
            whole_month = amount.per == "month" and 28 <= days <= 31
            return amount.value / (days if whole_month else HOURS_IN[amount.per] / 24)
        # The periods are not known while a question about the dates is open.
        if days == 1 or self._dates_unread:
            return amount.value
        options = {"daily": "The draw for each day", "hourly": "The draw for each hour"}
        if days > 0:
            options = {"total": "The total for its period", **options}
        # Under "Month" or "Week", a plain volume is what that month or week takes.
        assumed = (
            "total" if days > 0 and amount.has_unit and not amount.per and entry.record.span not in ("", "step") else ""
        )
        answer = self._reader.ask(
            entry, field, "amounts", "nothing says which span of time it is for", options, assumed
        )
        if answer == "total" and days > 0:
            self._findings.note("Each volume is the total for its period, and is spread evenly over its days.")
            return amount.value / days
        if answer == "total":
            self._reader.fail(entry, field, "its period has no end", "Give the last day in a column headed Until")
        return {"daily": amount.value, "hourly": amount.value * 24}.get(answer or "")

    def _is_name_of_report(self, entry: Entry, field: str, amount: Amount, days: float) -> bool:
        """Tells whether only a title such as "Weekly forecast" gives the span, and the periods are shorter than it."""
        if amount.per not in ("week", "month", "year") or not 0 < days < 0.9 * HOURS_IN[amount.per] / 24:
            return False
        record = entry.record
        nearer = self._reader.layout.heading(record, field), split_label(record.get(field))[1], record.get("unit")
        return not any(measure_of(text_of(text)).per for text in nearer)

    def _days_in(self, entry: Entry) -> float:
        key = entry.values["earliest"], entry.values.get("latest")
        if key not in self._days:
            self._days[key] = hours_between(self._reader.calendar, key[0], self._end(entry)) / 24
        return self._days[key]


def _is_blank(entry: Entry) -> bool:
    return (
        not entry.unread
        and all(entry.values.get(field) is None for field in _FIGURES)
        and bool(set(_FIGURES) & set(entry.values))
    )


def _is_empty(entry: Entry) -> bool:
    """Tells whether a row names a tank and nothing more, as in a template that is not filled in."""
    return entry.values.get("earliest") is None and _is_blank(entry)


def _is_above_zero(entry: Entry) -> bool:
    return any(entry.values.get(field) and entry.values[field].value for field in _FIGURES)
