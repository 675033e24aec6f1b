"""Adds and updates tanks. A table of stocks alone updates the gauges."""

import re
from calendar import monthrange
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from pipeapp.core.model.display import Display, count
from pipeapp.core.model.faults import Path, choose_from, quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.project import Tank
from pipeapp.core.model.written.dates import read_date
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing.across import take_name
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.headings import split_remark
from pipeapp.files.importing.quantities import split_label
from pipeapp.files.importing.tables.change import Change, action_between
from pipeapp.files.importing.tables.rates import HOURS_IN
from pipeapp.files.importing.volumes import Amount

_FIELDS = {"draw_per_day": "draw", "feeds_line": "feeds-line"}
_LEVELS = ("capacity", "working", "minimum", "stock", "ullage", "closing", "lot")
_SETTABLE = (*_LEVELS, "draw", "production", "source", "feeds-line")
# A gauge that was read more than this many hours from the start is asked about.
_GAUGE_HOURS = 24
_GAUGED = re.compile(
    r"\bas (?:of|at)\b|stock|gauge|inventor|existencia|estoque|bestand|库存|tank|^(?:date|fecha|data|datum|stand|日期)"
)


def change_tanks(reader: CellReader) -> Change:
    """Works out what a table of tanks does to the project."""
    project, findings = reader.project, reader.findings
    entries = reader.read_all()
    if entries and not any(map(reader.layout.has, _SETTABLE)):
        reader.lacks(entries[0], "stock")
    _check_shares(reader, entries)
    in_title = _gauge_time_in_title(reader)
    rows: dict[tuple[str, str], list[Entry]] = {}
    for entry in entries:
        _check_gauge_time(reader, entry, entry.values.get("day") or in_title)
        if key := tank_named(reader, entry):
            rows.setdefault(key, []).append(entry)
    old = {(tank.station, tank.product): tank for tank in project.tanks}
    new = {key: _tank(reader, old.get(key), key, some) for key, some in rows.items()}
    kept = [tank for key, tank in old.items() if key in new or not findings.choices.replace]
    tanks = [*(new.pop((tank.station, tank.product), tank) for tank in kept), *new.values()]
    places: dict[Path, Entry] = {
        ("tanks", at): rows[key][0] for at, tank in enumerate(tanks) if (key := (tank.station, tank.product)) in rows
    }
    if untouched := len([key for key in old if key not in rows and not findings.choices.replace]):
        findings.note(f"{count(untouched, 'tank has', 'tanks have')} no row, and will not change.")
    reader.note_new_products(product for _, product in rows)
    shown = [entry for entry in entries if entry.action != "summed" or entry.unread]
    return Change(replace(project, tanks=tuple(tanks)), shown, places, _FIELDS, len(old) - len(kept))


def tank_named(reader: CellReader, entry: Entry) -> tuple[str, str] | None:
    """Gives the station and the product of an entry's tank, or None if the table does not say."""
    values, tanks = entry.values, reader.project.tanks
    if "tank" in values and "station" not in values and "product" not in values:
        # A tank may be named by both, as "Birch Diesel".
        station, product = take_name(values["tank"], reader.known.stations)
        if station and reader.known.is_product(product):
            values["station"], values["product"] = station, reader.known.products[name_key(product)]
    for field, other in (("station", "product"), ("product", "station")):
        if not values.get(field) and field not in entry.unread:
            possible = dict.fromkeys(
                getattr(tank, field) for tank in tanks if values.get(other) in (None, getattr(tank, other))
            )
            name = reader.from_captions(entry, field)
            if not name and len(possible) == 1 and field not in values:
                name = next(iter(possible))
                reader.findings.note(f"A row with no {field} is for the only tank that it can be for.")
            values[field] = name
            if not name:
                reader.lacks(entry, field, possible)
    if "station" in entry.unread or "product" in entry.unread:
        return None
    if not reader.known.is_station(values["station"]):
        remedy = choose_from(values["station"], reader.known.stations.values())
        reader.fail(entry, "station", f"there is no station {quote(values['station'])}", remedy)
        return None
    return values["station"], values["product"]


def _check_shares(reader: CellReader, entries: list[Entry]) -> None:
    """Refuses stocks that are all below 1 under a heading with %, since 0.5 is then more likely half full."""
    shares = [entry for entry in entries if (stock := entry.values.get("stock")) and stock.percent and stock.value]
    if shares and all(
        each.values["stock"].value <= 1 and not split_label(each.record.get("stock"))[1] for each in shares
    ):
        what = "it can be a percentage, or a share in which 1 is full"
        reader.fail(shares[0], "stock", what, "Write each stock with its % sign, as 50%")


def _gauge_time_in_title(reader: CellReader) -> datetime | None:
    """Finds the date in "Stocks as of 15 January", which may be a caption or the heading of the stocks."""
    layout, near = reader.layout, reader.known.near
    texts = [text for text in map(caption_text, layout.captions) if _GAUGED.search(plain(text))]
    texts += [layout.headings[at] for key, at in layout.columns.items() if key == "stock"]
    for words in (split_remark(text)[0].replace("：", " ").split() for text in texts):
        for start in range(len(words)):
            if written := read_date(" ".join(words[start:]), near):
                day = min(written.days.values(), key=lambda day: abs(day - near))
                return (
                    datetime.combine(day, time()) + (written.clock or timedelta()) if 1900 <= day.year <= 9000 else None
                )
    return None


def _check_gauge_time(reader: CellReader, entry: Entry, gauged: object) -> None:
    if entry.values.get("stock") is None:
        return
    if isinstance(gauged, datetime) and reader.calendar.dated and abs(reader.calendar.hours(gauged)) > _GAUGE_HOURS:
        show = Display(reader.project)
        what = (
            f"the stock was gauged on {show.time(reader.calendar.hours(gauged))}, but the plan starts on "
            f"{show.time(0)}. To plan from these gauges, start a new plan from their time first"
        )
        reader.ask(
            entry,
            "day" if "day" in entry.values else "stock",
            "gauges",
            what,
            {"use": "Take them as the stocks at the start"},
        )


def _tank(reader: CellReader, before: Tank | None, key: tuple[str, str], entries: list[Entry]) -> Tank:
    entry = entries[0]
    _check_repeated(reader, entries)
    figures = _added_up([_figures(reader, each, before if len(entries) == 1 else None) for each in entries])
    tank = before or Tank(*key, capacity=0, stock=0, draw_per_day=0)
    values: dict[str, Any] = {name: figures[name] for name in ("closing", "lot") if name in figures}
    if "minimum" in figures:
        values["minimum"] = figures["minimum"] or 0
    if (working := figures.get("working")) is not None and figures.get("capacity") is None:
        figures["capacity"] = working + values.get("minimum", tank.minimum)
        reader.findings.note("A tank's capacity is taken as its working capacity plus its minimum.")
    if (ullage := figures.get("ullage")) is not None:
        _use_ullage(reader, figures, ullage, before)
    for name in ("capacity", "stock"):
        if figures.get(name) is not None:
            values[name] = figures[name]
        elif before is None and name not in entry.unread:
            reader.lacks(entry, name)
        elif name in figures and name not in entry.unread:
            reader.findings.note(f"A tank whose {name} is blank keeps the {name} that it has.")
    if "draw" in figures or "production" in figures:
        values["draw_per_day"] = reader.volumes.rounded((figures.get("draw") or 0) - (figures.get("production") or 0))
    tank = replace(tank, **values, **_supply(reader, entry, tank, before, bool(figures.get("production"))))
    entry.values |= vars(tank) | {"draw": tank.draw_per_day, "feeds-line": tank.feeds_line}
    entry.action = action_between(before, tank)
    return tank


def _check_repeated(reader: CellReader, entries: list[Entry]) -> None:
    """Rows for one depot and product are added up only if the table names a different tank in each."""
    rows_by_name: dict[str, int] = {}
    for entry in entries:
        name = entry.values.get("tank", "")
        if name in rows_by_name:
            what = f"this tank is in row {rows_by_name[name]} too"
            reader.fail(entry, "product", what, "Keep one row, or name each tank in a column headed Tank")
        elif rows_by_name:
            reader.findings.note("The tanks for one product at one depot are added up into one.")
            entry.action = "summed"
        rows_by_name.setdefault(name, entry.record.row.number)
        for field in ("capacity", "stock"):
            # The sum would be too small without it.
            if len(entries) > 1 and field in entry.values and entry.values[field] is None:
                reader.lacks(entry, field)


def _figures(reader: CellReader, entry: Entry, before: Tank | None) -> dict[str, float | None]:
    """Gives an entry's levels and daily draws. A blank cell is None."""
    figures: dict[str, float | None] = {}
    for name in (name for name in _LEVELS if name in entry.values):
        amount: Amount | None = entry.values[name]
        capacity = figures.get("capacity") or (before and before.capacity)
        if amount and amount.percent and capacity and name not in ("capacity", "working"):
            figures[name] = reader.volumes.rounded(capacity * amount.value / 100)
            reader.findings.note("A percentage is taken as a share of the tank's capacity.")
        else:
            figures[name] = reader.volume(entry, name)
    for name in (name for name in ("draw", "production") if name in entry.values):
        amount = entry.values[name]
        figures[name] = None if amount is None or reader.volume(entry, name) is None else _per_day(reader, amount)
    return figures


def _per_day(reader: CellReader, amount: Amount) -> float:
    near = reader.known.near
    if amount.per in ("", "?"):
        reader.findings.note("A draw with no span of time is taken as the volume for each day.")
        return amount.value
    days = monthrange(near.year, near.month)[1] if amount.per == "month" else HOURS_IN[amount.per] / 24
    if amount.per != "day":
        reader.findings.note(f"A draw for each {amount.per} is converted to one for each day.")
    return amount.value / days


def _added_up(figures: list[dict[str, float | None]]) -> dict[str, float | None]:
    totals: dict[str, float | None] = dict(figures[0])
    for name in totals if len(figures) > 1 else ():
        given = [value for each in figures if (value := each.get(name)) is not None]
        totals[name] = None if not given else given[0] if name == "lot" else round(sum(given), 3)
    return totals


def _use_ullage(reader: CellReader, figures: dict[str, float | None], ullage: float, before: Tank | None) -> None:
    capacity, stock = figures.get("capacity") or (before and before.capacity), figures.get("stock")
    if stock is None and capacity:
        figures["stock"] = reader.volumes.rounded(capacity - ullage)
        reader.findings.note("A tank's stock is taken as its capacity less its ullage.")
    elif stock is not None and not capacity:
        figures["capacity"] = reader.volumes.rounded(stock + ullage)
        reader.findings.note("A tank's capacity is taken as its stock plus its ullage.")


def _supply(reader: CellReader, entry: Entry, tank: Tank, before: Tank | None, produces: bool) -> dict[str, Any]:
    """Gives the fields that say where a tank's product comes from, and whether it feeds the line."""
    values: dict[str, Any] = {}
    if "source" in entry.values:
        values["source"] = entry.values["source"] or None
    station = next(station for station in reader.project.stations if station.name == tank.station)
    if entry.values.get("feeds-line") is not None or ("feeds-line" in entry.values and before):
        values["feeds_line"] = bool(entry.values["feeds-line"])
    elif station.injects and (produces or (before is None and not station.receives)):
        values["feeds_line"] = True
        reader.findings.note("A tank at a source is taken to feed the line.")
    return values
