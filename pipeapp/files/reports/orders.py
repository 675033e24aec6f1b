"""The orders as a table that import reads back the same. With no orders, it is the template."""

import math
from datetime import datetime

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.display import count
from pipeapp.core.model.project import Order, Project, Time
from pipeapp.core.views.scope import EVERYTHING, Scope
from pipeapp.files.reports.sheet import Column, Report, Row, Table
from pipeapp.files.reports.templates import yes


def orders_report(project: Project, scope: Scope = EVERYTHING) -> Report:
    """Builds the table. Values go out as the project holds them, so a time keeps its offset if it has one."""
    calendar = Calendar.of(project)
    orders = [order for order in project.orders if scope.has_order(order) and _in_range(order, scope, calendar)]
    columns = [
        Column("Order"),
        Column("Product", swatch=True),
        Column("Source"),
        Column("Destination"),
        Column("Volume", "number", project.volume_unit),
        *(Column(name, "time") for name in ("Earliest", "Latest", "Ready")),
        Column("Weight", "number"),
        Column("Shipper"),
    ]
    flags = [name for name in ("proposed", "segregated") if any(getattr(order, name) for order in project.orders)]
    columns += [Column(name.capitalize()) for name in flags]
    rows = [
        Row(
            (
                *(o.id, o.product, o.source, o.destination, o.volume, o.earliest, o.latest, o.ready, o.weight),
                *(o.shipper, *(yes(getattr(o, name)) for name in flags)),
            ),
            product=o.product,
        )
        for o in orders
    ]
    table = Table(
        "Orders",
        columns,
        rows,
        when_empty="No order is in this part of the plan." if project.orders else "There are no orders yet.",
    )
    return Report(scope.titled("Orders"), project, [table], [count(len(rows), "order")], exact=True, scope=scope)


def _in_range(order: Order, scope: Scope, calendar: Calendar) -> bool:
    """Tells whether an order's window allows some time in the range."""

    def hours(time: Time | None, absent: float) -> float:
        # A half-finished project may have dates and no start.
        return absent if time is None or (isinstance(time, datetime) and not calendar.dated) else calendar.hours(time)

    return not scope.has_range or scope.during(hours(order.earliest, -math.inf), hours(order.latest, math.inf))
