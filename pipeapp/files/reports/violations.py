"""The violation report: each order against its window, then totals, breaches, slow flow and tank problems."""

import math
from collections import Counter
from dataclasses import replace
from typing import get_args

from pipeapp.core.model.display import number
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Case
from pipeapp.core.views import findings
from pipeapp.core.views.explanation import why_missed
from pipeapp.core.views.findings import Finding, in_scope
from pipeapp.core.views.narration import headline, tank_problem_count, with_product
from pipeapp.core.views.readiness import has_windows, readiness
from pipeapp.core.views.scope import EVERYTHING, Scope
from pipeapp.files.reports.sheet import Column, Report, Row, Table, hours_cell, orders_in, time_cell
from pipeapp.files.reports.windows import windows_table

# Each explanation reads the whole run, so thousands of them would take minutes.
MOST_EXPLAINED = 500

# For each kind of finding in a tank: its name in a file, and the note beside it.
_TANK_WORDS = {
    findings.OVERFLOW: ("overflow", "Above its capacity"),
    findings.BELOW_MINIMUM: ("dry", "Below its minimum"),
    findings.OUT_OF_ORDERS: ("dry", "Below its minimum, only because its orders have run out"),
}


def violations_report(run: Run, scope: Scope = EVERYTHING) -> Report:
    """Builds the report. An order is in a range of times if some of its delivery is."""
    deliveries = run.score.deliveries
    orders = [
        index
        for index, (order, delivery) in enumerate(zip(run.project.orders, deliveries, strict=True))
        if scope.has_order(order) and scope.during(delivery.start, delivery.finish)
    ]
    missed = sorted((deliveries[i] for i in orders if deliveries[i].case != "on time"), key=lambda d: -d.early - d.late)
    reasons = {delivery.order: why_missed(run, delivery.order) for delivery in missed[:MOST_EXPLAINED]}
    notes = [f"Only the {MOST_EXPLAINED} worst misses are explained."] if len(missed) > MOST_EXPLAINED else []
    tables = [windows_table(run, orders, reasons), _totals(run, orders, scope), _forbidden_contacts(run, scope)]
    if run.project.tanks:
        tables.append(_tank_problems(run, scope))
    if any(run.problem.min_batch) or any(station.margin for station in run.project.stations):
        others = findings.breaches(run)[run.score.forbidden_contacts :]
        tables.append(_findings(run, "Small batches and close cuts", in_scope(others, scope)))
    if _has_minimum_rates(run):
        tables.append(_findings(run, "Slow flow", in_scope(findings.slow_findings(run), scope)))
    if not has_windows(run):
        # Every order is on time, so paper starts with what is wrong.
        tables[2:] = [replace(table, first_on_paper=bool(table.rows)) for table in tables[2:]]
    summary = [readiness(run).heading, *headline(run)]
    if scope != EVERYTHING:
        summary[0] = f"The whole plan: {summary[0].lower()}"
    return Report(scope.titled("Violations"), run.project, tables, summary, notes=notes, scope=scope)


def _has_minimum_rates(run: Run) -> bool:
    return any((*run.problem.station_min_rate, *run.problem.segment_min_rate))


def _totals(run: Run, orders: list[int], scope: Scope) -> Table:
    show, score = run.display, run.score
    deliveries = [score.deliveries[index] for index in orders]
    cases = Counter(delivery.case for delivery in deliveries)

    def duration(name: str, label: str, hours: float) -> Row:
        return Row(
            (f"{name} ({show.time_unit})", hours_cell(hours)), worded={"Measure": label, "Value": show.duration(hours)}
        )

    rows = [Row((f"Orders {case}", cases[case])) for case in get_args(Case)]
    rows.append(duration("Total violation", "Time outside windows", math.fsum(d.early + d.late for d in deliveries)))
    whole = [
        Row(("Interfaces", len(score.contacts))),
        Row((Column("Transmix", unit=show.volume_unit).header, round(score.transmix, 3))),
        Row(("Stops", score.stops)),
        Row(("Forbidden contacts", score.forbidden_contacts)),
    ]
    if run.project.tanks:
        whole.append(Row(("Tank problems", tank_problem_count(score))))
    cost = {"Measure": "Cost", "Value": number(score.objective, 2)}
    whole.append(Row(("Objective", round(score.objective, 6)), worded=cost))
    if any(run.problem.min_batch):
        whole.append(Row(("Small batches", len(score.small_batches))))
    if any(station.margin for station in run.project.stations):
        whole.append(Row(("Close cuts", len(score.close_cuts))))
    if _has_minimum_rates(run):
        whole.append(duration("Slow flow", "Slow flow", score.slow_hours))
    # The other figures belong to the plan as a whole, and cannot be shared out.
    return Table(
        "Totals", [Column("Measure"), Column("Value", "number")], rows + whole if scope == EVERYTHING else rows
    )


def _forbidden_contacts(run: Run, scope: Scope) -> Table:
    show = run.display
    columns = [
        *(Column("Ahead"), Column("Behind")),
        *(Column("Formed", "time"), Column("Formed at"), Column("Arrives", "time"), Column("Arrives at")),
        Column("Note"),
    ]
    kinds = (
        (run.line_fill_interfaces, "In the line fill already, so not scored"),
        (run.interfaces, "Made by the plan"),
    )
    rows = []
    for interfaces, note in kinds:
        for found in (found for found in interfaces if found.rule.forbidden):
            stations = (found.formed_at, *(station for station, _ in found.ends))
            covered = scope.concerns(orders_in(run, (*found.ahead.orders, *found.behind.orders)), stations)
            if covered and scope.during(found.formed, max(time for _, time in found.ends)):
                where = (
                    time_cell(show, found.formed),
                    found.formed_at,
                    time_cell(show, found.arrives),
                    found.arrives_at,
                )
                rows.append(Row((with_product(found.ahead), with_product(found.behind), *where, note), "bad"))
    return Table("Forbidden contacts", columns, rows)


def _tank_problems(run: Run, scope: Scope) -> Table:
    show = run.display
    columns = [
        *(Column("Depot"), Column("Product", swatch=True), Column("Problem", on_paper=False)),
        *(Column("From", "time"), Column("To", "time"), Column("Note", label="Problem")),
    ]
    rows = []
    for found in in_scope(findings.tank_findings(run), scope):
        (product,) = found.products
        if scope.depot in (None, found.place):
            name, note = _TANK_WORDS.get(found.kind, ("closing", found.sentence))
            cells = (found.place, product, name, time_cell(show, found.start), time_cell(show, found.end), note)
            rows.append(Row(cells, "bad" if found.serious else "caution", product))
    return Table("Tank problems", columns, rows)


def _findings(run: Run, title: str, found: list[Finding]) -> Table:
    show = run.display
    columns = [
        Column("Problem", on_paper=False),
        Column("From", "time"),
        Column("To", "time", on_paper=any(each.end for each in found)),
        *(Column("Place"), Column("Batch"), Column("Details")),
    ]
    rows = [
        Row(
            (each.kind, time_cell(show, each.start), time_cell(show, each.end), each.place, each.batch, each.sentence),
            "bad" if each.serious else "caution",
        )
        for each in found
    ]
    return Table(title, columns, rows)
