"""The tank report: each day's opening stock, receipts, draw and closing stock."""

import math
from dataclasses import replace
from datetime import date

from pipeapp.core.model.display import Display, count
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Tank
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.findings import Finding, orders_of_tank, tank_findings
from pipeapp.core.views.scope import EVERYTHING, Scope
from pipeapp.core.views.tank_days import Day, TankDay, days_of, tank_days
from pipeapp.files.reports.sheet import Column, Report, Row, Table, Tone, time_cell

_FIGURES = ("Opening stock", "Receipts", "Pumped", "Draw", "Closing stock", "Lowest", "Highest")
_OUTSIDE_LATER = "Outside its limits after the horizon"
# A stock is written with three decimals.
_UNSEEN = 5e-4


def tanks_report(run: Run, scope: Scope = EVERYTHING) -> Report:
    """Builds the report. For a shipper it has the tanks that the shipper's orders use, with all their stock."""
    show, days = run.display, days_of(run, scope)
    tanks = {
        index: tank
        for index, tank in enumerate(run.project.tanks)
        if days and scope.depot in (None, tank.station) and scope.concerns(orders_of_tank(run, tank), (tank.station,))
    }
    feeds = any(tank.feeds_line for tank in tanks.values())
    found = tank_findings(run)
    daily, whole, warnings = [], [], []
    for index, tank in sorted(tanks.items(), key=lambda item: run.problem.network.index[item[1].station]):
        own = [each for each in found if (each.place, *each.products) == (tank.station, tank.product)]
        figures = tank_days(run, index, days)
        daily += [_day_row(run, tank, each, own) for each in figures]
        total = _added_up(figures)
        whole.append(_tank_row(run, tank, total, _during(own, total.day)))
        warnings += [each.sentence for each in _during(own, total.day)]
    when_empty = "No tank is in this part of the plan." if run.project.tanks else "The project has no tanks."
    tables = [Table("Stock by day", _day_columns(show, feeds), daily, when_empty=when_empty)]
    summary = []
    if tanks:
        tables.append(Table("All tanks", _tank_columns(show, feeds), whole, first_on_paper=True))
        summary = [count(len(tanks), "tank")]
        whole_days = replace(scope, start=days[0].start, end=days[-1].end)
        if scope.has_range:
            scope = whole_days
        else:
            summary.insert(0, whole_days.range_words(show))
        if run.problem.horizon is not None:
            summary.append(f"horizon {show.at(run.problem.horizon)}")
    notes = [
        "Receipts are the plan's deliveries, without the flush. A stock is not cut off at zero or at the capacity."
    ]
    if feeds:
        notes.append("Pumped is what the tank feeds into the line. A negative draw is production.")
    if scope.shipper is not None:
        notes.append("These tanks hold the shipper's orders. Their figures include all shippers.")
    return Report(scope.titled("Tank stocks"), run.project, tables, summary, warnings, notes, scope=scope)


def _figure_columns(show: Display, feeds: bool) -> list[Column]:
    return [Column(name, "measure", show.volume_unit, on_paper=feeds or name != "Pumped") for name in _FIGURES]


def _figure_cells(day: TankDay) -> list[float]:
    figures = (day.opening, day.received, day.pumped, day.draw, day.closing, day.lowest, day.highest)
    return [round(figure, 3) + 0 for figure in figures]


def _day_columns(show: Display, feeds: bool) -> list[Column]:
    return [
        *(Column("Depot", on_paper=False), Column("Product", on_paper=False), Column("Day")),
        *_figure_columns(show, feeds),
        *(Column(name, "number", show.volume_unit, on_paper=False) for name in ("Minimum", "Capacity")),
        *(Column(name, "time", on_paper=False) for name in ("From", "To")),
        Column("Note"),
    ]


def _day_row(run: Run, tank: Tank, figures: TankDay, found: list[Finding]) -> Row:
    show, day, horizon = run.display, figures.day, run.problem.horizon
    problems = _during(found, day)
    note, tone = _problem_words(run, tank, figures, problems)
    if horizon is not None and day.start >= horizon - TOLERANCE and not problems:
        note, tone = "After the horizon", "muted"
    name = day.name
    cells = (
        *(tank.station, tank.product, name.isoformat() if isinstance(name, date) else name, *_figure_cells(figures)),
        *(tank.minimum, tank.capacity, time_cell(show, day.start), time_cell(show, day.end), note),
    )
    worded = {"Day": f"{name:%a} {name.day} {name:%b}" if isinstance(name, date) else f"Day {name}"}
    worded |= {
        column: "" for column, value in (("Receipts", figures.received), ("Pumped", figures.pumped)) if value < _UNSEEN
    }
    limits = f"minimum {show.volume(tank.minimum)}, capacity {show.volume(tank.capacity)}"
    return Row(cells, tone, tank.product, f"{tank.station}, {tank.product}: {limits}", worded)


def _tank_columns(show: Display, feeds: bool) -> list[Column]:
    limits = (Column(name, "number", show.volume_unit) for name in ("Minimum", "Capacity"))
    return [Column("Depot"), Column("Product", swatch=True), *_figure_columns(show, feeds), *limits, Column("Note")]


def _tank_row(run: Run, tank: Tank, total: TankDay, problems: list[Finding]) -> Row:
    note, tone = _problem_words(run, tank, total, problems)
    return Row(
        (tank.station, tank.product, *_figure_cells(total), tank.minimum, tank.capacity, note), tone, tank.product
    )


def _added_up(days: list[TankDay]) -> TankDay:
    first, last = days[0], days[-1]
    return TankDay(
        day=Day(first.day.name, first.day.start, last.day.end),
        opening=first.opening,
        received=math.fsum(day.received for day in days),
        pumped=math.fsum(day.pumped for day in days),
        draw=math.fsum(day.draw for day in days),
        closing=last.closing,
        lowest=min(day.lowest for day in days),
        highest=max(day.highest for day in days),
    )


def _during(found: list[Finding], day: Day) -> list[Finding]:
    """Keeps the findings of one day. One that has no length belongs to the day that ends with it."""
    return [
        each
        for each in found
        if (each.end or each.start) > day.start + TOLERANCE
        and (each.start < day.end - TOLERANCE if each.end else each.start <= day.end + TOLERANCE)
    ]


def _problem_words(run: Run, tank: Tank, figures: TankDay, problems: list[Finding]) -> tuple[str | None, Tone]:
    """Names a row's problems. If it has none, it says why a stock beyond a limit is no problem."""
    if not problems:
        horizon = run.problem.horizon
        is_outside = figures.lowest < tank.minimum - _UNSEEN or figures.highest > tank.capacity + _UNSEEN
        if is_outside and horizon is not None and figures.day.end > horizon + TOLERANCE:
            return _OUTSIDE_LATER, ""
        return None, ""
    note = ", ".join(dict.fromkeys(each.kind.lower() for each in problems)).capitalize()
    return note, "bad" if any(each.serious for each in problems) else "caution"
