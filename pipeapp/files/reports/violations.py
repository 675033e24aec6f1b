"""The violation report: each order against its window, then totals, forbidden contacts and tank problems."""

from collections import Counter
from typing import get_args

from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Case
from pipeapp.core.views.explanation import why_missed
from pipeapp.core.views.narration import headline, with_product
from pipeapp.files.reports.sheet import Column, Report, Row, Table, Tone, hours_cell, time_cell

# Each explanation reads the whole run, so thousands of them would take minutes.
MOST_EXPLAINED = 500


def violations_report(run: Run) -> Report:
    tanks = [_tank_problems(run)] if run.project.tanks else []
    missed = sorted((d for d in run.score.deliveries if d.case != "on time"), key=lambda d: -(d.early + d.late))
    reasons = {delivery.order: why_missed(run, delivery.order) for delivery in missed[:MOST_EXPLAINED]}
    notes = [f"Only the {MOST_EXPLAINED} worst misses are explained."] * (len(missed) > MOST_EXPLAINED)
    tables = [_windows(run, reasons), _totals(run, tanks), _forbidden_contacts(run), *tanks]
    return Report("Violations", run.project, tables, headline(run), notes=notes)


def _windows(run: Run, reasons: dict[str, str]) -> Table:
    show, deliveries = run.display, run.score.deliveries
    columns = [
        Column("Order"),
        Column("Product", swatch=True),
        Column("Depot"),
        Column("Volume", "number", show.volume_unit),
        *(Column(name, "time") for name in ("Earliest", "Latest", "Start", "Finish")),
        *(Column(name, "hours", show.time_unit) for name in ("Early", "Late")),
        Column("Case"),
        Column("Why", beneath=True),
    ]
    rows = []
    for index, (order, delivery) in enumerate(zip(run.project.orders, deliveries, strict=True)):
        times = (time_cell(show, time) for time in (*run.problem.window(index), delivery.start, delivery.finish))
        missed = (hours_cell(delivery.early), hours_cell(delivery.late), delivery.case, reasons.get(order.id))
        tone: Tone = "bad" if delivery.late else "caution" if delivery.early else ""
        rows.append(
            Row((order.id, order.product, order.destination, order.volume, *times, *missed), tone, order.product)
        )
    early, late = hours_cell(sum(d.early for d in deliveries)), hours_cell(sum(d.late for d in deliveries))
    volume = from_ticks(int(run.problem.line.volume.sum()))
    totals = ("Total", None, None, volume, None, None, None, None, early, late, None, None)
    return Table("Violations", columns, rows, totals, "There are no orders.")


def _totals(run: Run, tanks: list[Table]) -> Table:
    show, score = run.display, run.score
    cases = Counter(delivery.case for delivery in score.deliveries)
    figures: list[tuple[str, float]] = [
        *((f"Orders {case}", cases[case]) for case in get_args(Case)),
        (f"Total violation ({show.time_unit})", hours_cell(score.total_violation)),
        ("Interfaces", len(score.contacts)),
        (Column("Transmix", unit=show.volume_unit).header, round(score.transmix, 3)),
        ("Stops", score.stops),
        ("Forbidden contacts", score.forbidden_contacts),
        *((table.title, len(table.rows)) for table in tanks),
        ("Objective", round(score.objective, 6)),
    ]
    return Table("Totals", [Column("Measure"), Column("Value", "hours")], [Row(figure) for figure in figures])


def _forbidden_contacts(run: Run) -> Table:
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
    rows = [
        Row(
            (
                *(with_product(found.ahead), with_product(found.behind)),
                *(time_cell(show, found.formed), found.formed_at, time_cell(show, found.arrives), found.arrives_at),
                note,
            ),
            "bad",
        )
        for interfaces, note in kinds
        for found in interfaces
        if found.rule.forbidden
    ]
    return Table("Forbidden contacts", columns, rows)


def _tank_problems(run: Run) -> Table:
    show = run.display
    columns = [
        *(Column("Depot"), Column("Product", swatch=True), Column("Problem")),
        *(Column("From", "time"), Column("To", "time"), Column("Note")),
    ]
    rows = []
    for level in run.score.tank_levels:
        for problem in level.problems():
            note = "Above its capacity" if problem.kind == "overflow" else "Below its minimum"
            ran_out = level.orders_ran_out(problem)
            span = (time_cell(show, problem.start), time_cell(show, problem.end))
            cells = (problem.station, problem.product, problem.kind, *span)
            note += ", only because its orders have run out" * ran_out
            rows.append(Row((*cells, note), "caution" if ran_out else "bad", problem.product))
    return Table("Tank problems", columns, rows)
