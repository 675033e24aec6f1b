"""The deliveries sheet, for one depot or all: what arrives when, between what, and with how much transmix."""

import math

from pipeapp.core.model.display import Display, count
from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.delivery_log import Arrival, Neighbour, arrivals_by_depot
from pipeapp.core.views.descriptions import verdict_on
from pipeapp.core.views.narration import with_product
from pipeapp.core.views.valves import Valve, openings
from pipeapp.files.reports.sheet import Cell, Column, Report, Row, Table, Tone, batch_cell, time_cell

_NOTES = (
    "Before and Behind are the order's neighbours in the pipe to its depot; they may be bound further down.",
    "The interface behind an order arrives as it finishes. Transmix is not taken off the volume delivered.",
)


def depots_of(project: Project) -> list[str]:
    return [station.name for station in project.stations if station.receives]


def deliveries_report(run: Run, depot: str | None = None) -> Report:
    """One depot's sheet also lists each time that its valve is open."""
    if depot is not None and depot not in depots_of(run.project):
        remedy = choose_from(depot, depots_of(run.project))
        raise InputError(Fault("The depot", f"no station that receives is called {quote(depot)}", remedy))
    show = run.display
    arrivals = [arrival for arrival in arrivals_by_depot(run) if depot in (None, arrival.depot)]
    interfaces = sorted((*run.line_fill_interfaces, *run.interfaces), key=lambda found: found.arrives)
    interfaces = [found for found in interfaces if depot in (None, found.arrives_at)]
    volume = round(math.fsum(arrival.volume for arrival in arrivals), 3)
    transmix = round(math.fsum(found.rule.transmix for found in interfaces), 3)
    tables = [_deliveries(run, arrivals, volume, depot is None), _interfaces(show, interfaces, transmix)]
    if depot is not None:
        tables.append(_valve_times(run, depot))
    summary = [
        f"{count(len({arrival.order for arrival in arrivals}), 'order')}, {show.volume(volume)}",
        count(len(interfaces), "interface"),
        *([f"{show.volume(transmix)} of transmix"] if transmix else []),
    ]
    warnings = [
        f"Forbidden contact: {with_product(found.behind)} reaches {found.arrives_at} behind "
        f"{with_product(found.ahead)} at {show.at(found.arrives)}."
        for found in interfaces
        if found.rule.forbidden
    ]
    title = "Deliveries" if depot is None else f"Deliveries at {depot}"
    return Report(title, run.project, tables, summary, warnings, _NOTES)


def _deliveries(run: Run, arrivals: list[Arrival], volume: float, grouped: bool) -> Table:
    show, unit = run.display, run.display.volume_unit
    orders = [run.project.orders[arrival.order] for arrival in arrivals]
    columns = [
        Column("Depot", on_paper=False),
        Column("Order"),
        Column("Part", on_paper=any(arrival.parts > 1 for arrival in arrivals)),
        Column("Product", swatch=True),
        Column("Volume", "number", unit),
        Column("Start", "time"),
        Column("Finish", "time"),
        Column("Status"),
        Column("Before"),
        Column("Interface before", "time"),
        Column("Transmix before", "number", unit),
        Column("Behind"),
        Column("Interface behind", "time", on_paper=False),
        Column("Transmix behind", "number", unit),
        Column("Shipper", on_paper=any(order.shipper for order in orders)),
    ]
    rows = []
    for arrival, order in zip(arrivals, orders, strict=True):
        delivery = run.score.deliveries[arrival.order]
        part = f"{arrival.part} of {arrival.parts}" if arrival.parts > 1 else None
        cells = (
            *(arrival.depot, order.id, part, order.product, arrival.volume),
            *(time_cell(show, arrival.start), time_cell(show, arrival.finish), verdict_on(delivery, show)),
            *(*_neighbour(show, arrival.before), *_neighbour(show, arrival.behind), order.shipper),
        )
        forbidden = any(side and side.rule and side.rule.forbidden for side in (arrival.before, arrival.behind))
        tone: Tone = "bad" if forbidden else "" if delivery.case == "on time" else "caution"
        rows.append(Row(cells, tone, order.product, arrival.depot * grouped))
    totals = ("Total", None, None, None, volume, *[None] * (len(columns) - 5))
    return Table("Deliveries", columns, rows, totals if rows else (), "No order is delivered here.")


def _neighbour(show: Display, side: Neighbour | None) -> tuple[Cell, Cell, Cell]:
    if side is None:
        return None, None, None
    if side.rule is None:
        return with_product(side.batch), None, None
    return with_product(side.batch), time_cell(show, side.arrives), side.rule.transmix


def _interfaces(show: Display, interfaces: list[Interface], transmix: float) -> Table:
    columns = [
        *(Column("Arrives", "time"), Column("At"), Column("Ahead"), Column("Behind")),
        *(Column("Transmix", "number", show.volume_unit), Column("Note")),
    ]
    rows = []
    for found in interfaces:
        sides = (with_product(found.ahead), with_product(found.behind))
        cells = (time_cell(show, found.arrives), found.arrives_at, *sides, found.rule.transmix)
        rows.append(Row((*cells, "Forbidden contact"), "bad") if found.rule.forbidden else Row((*cells, None)))
    return Table("Interfaces", columns, rows, ("Total", None, None, None, transmix, None) if rows else ())


def _valve_times(run: Run, depot: str) -> Table:
    show = run.display
    columns = [
        *(Column("Open", "time"), Column("Close", "time"), Column("Batch"), Column("Product", swatch=True)),
        Column("Volume", "number", show.volume_unit),
    ]
    rows = []
    for opening in openings(run):
        if opening.valve == Valve(depot):
            batch = opening.batch
            cells = (time_cell(show, opening.start), time_cell(show, opening.end), batch_cell(batch), batch.product)
            rows.append(Row((*cells, opening.volume), "" if batch.planned else "muted", batch.product))
    return Table("Valve times", columns, rows, checklist=True)
