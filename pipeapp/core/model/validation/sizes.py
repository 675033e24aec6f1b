"""The limits on a project's size. They are checked before all else, so that a huge file is refused at once."""

from typing import NamedTuple

from pipeapp.core.model import limits
from pipeapp.core.model.faults import Fault
from pipeapp.core.model.project import Part, Project


class Sizes(NamedTuple):
    """How many records of each limited kind a project has."""

    orders: int = 0
    stations: int = 0
    outages: int = 0
    parts: int = 0
    pieces: int = 0
    forecasts: int = 0


def sizes_of(project: Project) -> Sizes:
    """Counts a project's records."""
    parts = [part for batch in project.plan.batches for part in batch.parts] if project.plan else []
    mixed_fill = [item for segment in project.segments for item in segment.contents if isinstance(item, Part)]
    return Sizes(
        orders=len(project.orders),
        stations=len(project.stations),
        outages=len(project.outages),
        parts=len(parts),
        pieces=sum(len(part.pieces) for part in (*parts, *mixed_fill)),
        forecasts=sum(len(tank.forecast) for tank in project.tanks),
    )


def size_faults(sizes: Sizes) -> list[Fault]:
    """Gives a fault for each limit that is passed."""
    shorter = "Split the project into shorter periods"
    fewer_stations = "Leave out stations where nothing enters or leaves"
    fewer_forecasts = "Forecast by the week, or for a shorter time"
    rows = [
        ("orders", "orders", sizes.orders, limits.MAX_ORDERS, shorter),
        ("stations", "stations", sizes.stations, limits.MAX_STATIONS, fewer_stations),
        ("outages", "outages", sizes.outages, limits.MAX_OUTAGES, shorter),
        ("plan", "parts", sizes.parts, limits.MAX_PARTS, shorter),
        ("plan", "volumes in parts", sizes.pieces, limits.MAX_PIECES, shorter),
        ("tanks", "forecast entries", sizes.forecasts, limits.MAX_FORECASTS, fewer_forecasts),
    ]
    return [
        Fault("The project", f"its {size:,} {noun} pass the limit of {limit:,} {noun}", remedy, (key,))
        for key, noun, size, limit, remedy in rows
        if size > limit
    ]
