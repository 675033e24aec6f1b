"""The orders as a table that import reads back the same. With no orders, it is the template."""

from pipeapp.core.model.display import count
from pipeapp.core.model.project import Project
from pipeapp.files.reports.sheet import Column, Report, Row, Table


def orders_report(project: Project) -> Report:
    """Values go out as the project holds them, so a time in an hour that occurs twice keeps its offset."""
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
    rows = [
        Row(
            (o.id, o.product, o.source, o.destination, o.volume, o.earliest, o.latest, o.ready, o.weight, o.shipper),
            product=o.product,
        )
        for o in project.orders
    ]
    table = Table("Orders", columns, rows, when_empty="There are no orders yet.")
    return Report("Orders", project, [table], [count(len(rows), "order")], exact=True)
