"""The deliveries sheet, for one depot or all: what arrives when, between what, and with how much transmix."""

import math
from dataclasses import replace

from pipeapp.core.model.display import Display, count, rounded
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.delivery_log import Arrival, Neighbour, arrivals_by_depot
from pipeapp.core.views.descriptions import verdict_on
from pipeapp.core.views.findings import breaches, in_scope
from pipeapp.core.views.narration import with_product
from pipeapp.core.views.readiness import has_windows
from pipeapp.core.views.scope import EVERYTHING, Scope
from pipeapp.files.reports.passages import valve_times_table
from pipeapp.files.reports.sheet import (
    Cell,
    Column,
    Report,
    Row,
    Table,
    Tone,
    orders_in,
    time_cell,
    totals_of,
    volume_kind,
)

_NOTES = (
    "An order has a row for each time that the valve opens to it. Before and Behind touch it in the pipe.",
    "The interface behind an order arrives as it finishes. Transmix is not taken off the volume delivered.",
)
_METER_NOTE = "Meter: what the source has pumped since the plan's start. It is not the depot's own meter."
_NONE_ENDS_HERE = "No interface ends here. One that only passes a depot is listed where it leaves the line."
_FORBIDDEN = "Forbidden contact"


def deliveries_report(run: Run, scope: Scope = EVERYTHING) -> Report:
    """Builds the sheet. For one depot it also lists the valve times, with repeats and flush."""
    show = run.display
    arrivals = [
        arrival
        for arrival in arrivals_by_depot(run)
        if scope.has_order(run.project.orders[arrival.order]) and scope.during(arrival.start, arrival.finish)
    ]
    made, in_fill = (_arriving(run, found, scope) for found in (run.interfaces, run.line_fill_interfaces))
    tables = [_deliveries(run, arrivals, scope.depot is None), _interfaces(show, "Interfaces", made)]
    notes = list(_NOTES)
    if scope.depot is not None:
        tables[1] = replace(tables[1], when_empty=_NONE_ENDS_HERE)
        tables.append(valve_times_table(run, scope))
        notes.append(_METER_NOTE)
    volume = rounded(math.fsum(arrival.volume for arrival in arrivals))
    summary = [f"{count(len({arrival.order for arrival in arrivals}), 'order')}, {show.volume(volume)}"]
    if scope == EVERYTHING:
        summary.append(count(len(made), "interface"))
    else:
        summary.append(f"{len(made):,} of the plan's {count(len(run.interfaces), 'interface')}")
    if transmix := math.fsum(found.rule.transmix for found, _ in made):
        summary.append(f"{show.volume(transmix)} of transmix")
    if in_fill:
        tables.append(replace(_interfaces(show, "Interfaces in the line fill", in_fill), in_csv=False))
        notes.append("Interfaces in the line fill are listed apart and not counted: the plan does not make them.")
    warnings = [
        f"{_FORBIDDEN}: {with_product(found.behind)} reaches {station} "
        f"behind {with_product(found.ahead)} at {show.at(time)}."
        for found, ends in (*in_fill, *made)
        for station, time in ends[:1]
        if found.rule.forbidden
    ]
    warnings += [found.sentence for found in in_scope(breaches(run)[run.score.forbidden_contacts :], scope)]
    return Report(scope.titled("Deliveries"), run.project, tables, summary, warnings, notes, scope=scope)


def _arriving(run: Run, interfaces: list[Interface], scope: Scope) -> list[tuple[Interface, list[tuple[str, float]]]]:
    """Pairs each interface that the report covers with where and when it arrives, in time order."""
    arriving = []
    for found in interfaces:
        ends = [
            (station, time) for station, time in found.ends if scope.depot in (None, station) and scope.during(time)
        ]
        orders = orders_in(run, (*found.ahead.orders, *found.behind.orders))
        if ends and scope.concerns(orders, (station for station, _ in ends)):
            arriving.append((found, ends))
    return sorted(arriving, key=lambda pair: pair[1][0][1])


def _deliveries(run: Run, arrivals: list[Arrival], grouped: bool) -> Table:
    show, unit = run.display, run.display.volume_unit
    orders = [run.project.orders[arrival.order] for arrival in arrivals]
    strips = any(arrival.strip for arrival in arrivals)
    sides = [side for arrival in arrivals for side in (arrival.before, arrival.behind) if side and side.rule]
    transmix = any(side.rule and side.rule.transmix for side in sides)
    columns = [
        Column("Depot", on_paper=False),
        Column("Order"),
        Column("Part", on_paper=any(arrival.parts > 1 for arrival in arrivals)),
        Column("Product", swatch=True),
        Column("Volume", volume_kind(run), unit),
        Column("Start", "time"),
        Column("Finish", "time"),
        Column("Status", on_paper=has_windows(run)),
        Column("Before"),
        Column("Interface before", "time", on_paper=not strips),
        Column("Transmix before", "number", unit, on_paper=transmix and not strips),
        Column("Behind"),
        Column("Interface behind", "time", on_paper=False),
        Column("Transmix behind", "number", unit, on_paper=transmix and not strips),
        Column("Shipper", on_paper=any(order.shipper for order in orders)),
        Column("Batch", on_paper=bool(run.plan.batches)),
        Column("Take", on_paper=strips),
        Column("Mean rate", "measure", show.rate_unit, on_paper=strips),
        Column("Note", beneath=True),
    ]
    rows = []
    for arrival, order in zip(arrivals, orders, strict=True):
        delivery = run.score.deliveries[arrival.order]
        part = f"{arrival.part} of {arrival.parts}" if arrival.parts > 1 else None
        cells = (
            *(arrival.depot, order.id, part, order.product, arrival.volume),
            *(time_cell(show, arrival.start), time_cell(show, arrival.finish), verdict_on(delivery, show)),
            *(*_neighbour(show, arrival.before), *_neighbour(show, arrival.behind), order.shipper),
            *(
                _batch_name(run, arrival),
                "strip" if arrival.strip else "full stream",
                round(arrival.rate, 3),
                _note(arrival),
            ),
        )
        tone: Tone = "bad" if arrival.forbidden else "" if delivery.case == "on time" else "caution"
        sides_by_name = {"Before": arrival.before, "Behind": arrival.behind}
        # The names of mixed line fill and of a batch's other parts would fill the page, and tell a depot nothing.
        worded = {name: side.batch.product for name, side in sides_by_name.items() if side and strips}
        rows.append(Row(cells, tone, order.product, arrival.depot if grouped else "", worded))
    return Table("Deliveries", columns, rows, totals_of(columns, rows, "Volume"), "No order is delivered here.")


def _batch_name(run: Run, arrival: Arrival) -> str:
    in_fill = arrival.batch.batch is None and run.plan.batches
    return "(line fill)" if in_fill else arrival.batch.label


def _note(arrival: Arrival) -> str | None:
    sides = ((arrival.before, "before"), (arrival.behind, "behind"))
    touched = [
        f"{side.batch.product} {where} it" for side, where in sides if side and side.rule and side.rule.forbidden
    ]
    return f"{_FORBIDDEN} with the {' and the '.join(touched)}." if touched else None


def _neighbour(show: Display, side: Neighbour | None) -> tuple[Cell, Cell, Cell]:
    if side is None:
        return None, None, None
    if side.rule is None:
        return with_product(side.batch), None, None
    return with_product(side.batch), time_cell(show, side.arrives), side.rule.transmix


def _interfaces(show: Display, title: str, arriving: list[tuple[Interface, list[tuple[str, float]]]]) -> Table:
    columns = [
        *(Column("Arrives", "time"), Column("At"), Column("Ahead"), Column("Behind")),
        *(Column("Transmix", "number", show.volume_unit), Column("Note")),
    ]
    rows = []
    for found, ((station, time), *others) in arriving:
        notes = [_FORBIDDEN] if found.rule.forbidden else []
        notes += [f"Also reaches {other} at {show.at(when)}" for other, when in others]
        cells = (time_cell(show, time), station, with_product(found.ahead), with_product(found.behind))
        rows.append(Row((*cells, found.rule.transmix, ". ".join(notes) or None), "bad" if found.rule.forbidden else ""))
    return Table(title, columns, rows, totals_of(columns, rows, "Transmix"))
