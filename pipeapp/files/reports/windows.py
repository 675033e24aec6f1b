"""The table of orders against their windows, which the window, the command line and the violation report all show."""

from collections.abc import Mapping, Sequence

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.readiness import has_windows
from pipeapp.files.reports.sheet import Column, Row, Table, Tone, hours_cell, time_cell, totals_of


def windows_table(run: Run, orders: Sequence[int], reasons: Mapping[str, str] | None = None) -> Table:
    """Gives a row for each of the orders with these indices. `reasons` says why some miss their windows, by id."""
    show, reasons, windows = run.display, reasons or {}, has_windows(run)
    columns = [
        Column("Order"),
        Column("Product", swatch=True),
        Column("Depot"),
        Column("Volume", "number", show.volume_unit),
        *(Column(name, "time", on_paper=windows) for name in ("Earliest", "Latest")),
        *(Column(name, "time") for name in ("Start", "Finish")),
        *(Column(name, "hours", show.time_unit, on_paper=windows) for name in ("Early", "Late")),
        Column("Case", on_paper=windows),
        Column("Why", beneath=True),
    ]
    rows = []
    for index in orders:
        order, delivery = run.project.orders[index], run.score.deliveries[index]
        times = (time_cell(show, time) for time in (*run.problem.window(index), delivery.start, delivery.finish))
        missed = (hours_cell(delivery.early), hours_cell(delivery.late), delivery.case, reasons.get(order.id))
        tone: Tone = "bad" if delivery.late else "caution" if delivery.early else ""
        cells = (order.id, order.product, order.destination, order.volume, *times, *missed)
        rows.append(Row(cells, tone, order.product))
    return Table(
        "Violations",
        columns,
        rows,
        totals_of(columns, rows, "Volume", "Early", "Late"),
        "There are no orders.",
        label="Orders",
    )
