"""The project's own tables, in the form that import reads back the same. With nothing in it, each is a template."""

from collections.abc import Iterable, Sequence

from pipeapp.core.model.project import Part, Project
from pipeapp.core.model.volumes import ticks_to_pump, to_ticks
from pipeapp.files.reports.sheet import Cell, Column, Report, Row, Table


def tanks_table(project: Project) -> Report:
    """Builds the table of tanks, with a row for each."""
    columns = [
        *map(Column, ("Depot", "Product")),
        *_volumes(project, "Capacity", "Minimum", "Stock"),
        _rate(project, "Draw", "day"),
        *_volumes(project, "Closing stock", "Lot size"),
        *map(Column, ("Source", "Feeds line")),
    ]
    rows = (
        (
            t.station,
            t.product,
            t.capacity,
            t.minimum,
            t.stock,
            t.draw_per_day,
            t.closing,
            t.lot,
            t.source,
            yes(t.feeds_line),
        )
        for t in project.tanks
    )
    return _report("Tanks", project, columns, rows)


def forecast_table(project: Project) -> Report:
    """Builds the table of draws, with a row for each change. A tank with no forecast has a row to fill in."""
    columns = [Column("Depot"), Column("Product"), Column("From", "time"), _rate(project, "Draw", "day")]
    rows: list[Sequence[Cell]] = []
    for tank in project.tanks:
        draws: list[Sequence[Cell]] = [(each.start, each.per_day) for each in tank.forecast]
        rows += [(tank.station, tank.product, *draw) for draw in draws or [(None, None)]]
    return _report("Forecast", project, columns, rows)


def line_table(project: Project) -> Report:
    """Builds the table of the line, with a row for each station and the segment that leads to it."""
    columns = [
        *map(Column, ("Station", "Fed from", "Role")),
        *_volumes(project, "Segment volume"),
        *(Column("Length", "number", "km"), Column("Inside diameter", "number", "mm")),
        *(_rate(project, f"{owner} {limit} rate", "h") for owner in ("Segment", "Station") for limit in ("max", "min")),
        *_volumes(project, "Min batch", "Margin"),
    ]
    pipes = {segment.downstream: segment for segment in project.segments}
    rows: list[Sequence[Cell]] = []
    for station in project.stations:
        pipe = pipes.get(station.name)
        size = (pipe.volume, pipe.length_km, pipe.bore_mm, pipe.max_rate, pipe.min_rate) if pipe else (None,) * 5
        limits = station.max_rate, station.min_rate, pipe.min_batch if pipe else None, station.margin
        rows.append((station.name, pipe.upstream if pipe else None, station.role, *size, *limits))
    return _report("Line", project, columns, rows)


def line_fill_table(project: Project) -> Report:
    """Builds the table of line fill, from the source down. Rows with the same Mix are one mixed part."""
    columns = [
        *map(Column, ("Segment to", "Order", "Product", "Source", "Destination")),
        *_volumes(project, "Volume"),
        Column("Mix"),
        *_volumes(project, "Order volume"),
        *(Column(name, "time") for name in ("Earliest", "Latest")),
        *map(Column, ("Shipper", "Proposed")),
    ]
    orders, to_pump = {order.id: order for order in project.orders}, ticks_to_pump(project)
    rows: list[Sequence[Cell]] = []
    mixes = 0
    for segment in project.segments:
        if not segment.contents:
            rows.append((segment.downstream, *[None] * (len(columns) - 1)))
        for item in segment.contents:
            mix = None
            if isinstance(item, Part):
                mixes += 1
                mix = f"M{mixes}"
            for piece in (piece for piece in item.pieces if piece.order in orders):
                order = orders[piece.order]
                # With no order volume, an order is what lies in the line, and follows an edited volume.
                whole = order.volume if to_pump[order.id] > 0 else None
                route = order.id, order.product, order.source, order.destination
                details = order.earliest, order.latest, order.shipper, yes(order.proposed)
                rows.append((segment.downstream, *route, piece.volume, mix, whole, *details))
    return _report("Line fill", project, columns, rows)


def nominations_table(project: Project) -> Report:
    """Builds the table of nominations: the firm orders with a whole window that are not in the line yet."""
    columns = [
        *map(Column, ("Nomination", "Shipper", "Product", "Source", "Destination", "Month")),
        *(Column(name, "time") for name in ("Earliest", "Latest")),
        *_volumes(project, "Total volume"),
        _rate(project, "Daily rate", "day"),
        *_volumes(project, "Lot size"),
    ]
    to_pump = ticks_to_pump(project)
    rows = (
        (o.id, o.shipper, o.product, o.source, o.destination, None, o.earliest, o.latest, o.volume, None, None)
        for o in project.orders
        if not o.proposed and None not in (o.earliest, o.latest) and to_pump[o.id] == to_ticks(o.volume)
    )
    return _report("Nominations", project, columns, rows)


def yes(flag: bool) -> str:
    """Gives a flag as a cell."""
    return "yes" if flag else "no"


def _volumes(project: Project, *names: str) -> list[Column]:
    return [Column(name, "number", project.volume_unit) for name in names]


def _rate(project: Project, name: str, span: str) -> Column:
    return Column(name, "number", f"{project.volume_unit or 'units'}/{span}")


def _report(title: str, project: Project, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> Report:
    table = Table(title, columns, [Row(cells) for cells in rows], when_empty="There is nothing here yet.")
    return Report(title, project, [table], exact=True)
