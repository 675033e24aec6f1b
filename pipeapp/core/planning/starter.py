"""New projects, with the defaults that suit a real line or a textbook one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import combinations, pairwise

from pipeapp.core.model.faults import Fault
from pipeapp.core.model.names import name_key
from pipeapp.core.model.project import Costs, InterfaceRule, Product, Project, Segment, Station
from pipeapp.core.planning.line_fill import filled_with
from pipeapp.core.solvers.batching import needs

_STATIONS = (Station("Refinery", "source"), Station("Depot 1", "destination"), Station("Terminal", "destination"))


@dataclass(frozen=True)
class Figures:
    """The figures that a new real line starts with. The prices are in any one currency.

    Attributes:
        rate: The most that can be pumped in an hour.
        min_batch: The smallest batch.
        tank_cost: The price of one unit outside a tank's limits for a day. It is high, so that a depot that is short
            for an hour or two costs more than an interface.
        interface_cost: The price of each interface.
        stop_cost: The price of each time that a segment stops.
        late_cost: The price of an hour outside a window.
        days: How far ahead tanks are planned.
    """

    rate: float
    min_batch: float
    tank_cost: float
    interface_cost: float = 5000
    stop_cost: float = 200
    late_cost: float = 500
    days: float = 30


USUAL_FIGURES = {"bbl": Figures(5000, 2000, 1000), "m3": Figures(800, 300, 6000)}
_SEGMENT_VOLUMES = {"bbl": 40_000, "m3": 6_000, "": 3}


def first_line(unit: str) -> Project:
    """Gives a short, empty line for the user to change. With no unit, it is the dissertation's model."""
    segments = tuple(Segment(one.name, other.name, _SEGMENT_VOLUMES[unit]) for one, other in pairwise(_STATIONS))
    return Project(volume_unit=unit, stations=_STATIONS, segments=segments)


def real_line(
    line: Project, figures: Figures, *, start: datetime, zone: str, products: Sequence[str], from_tanks: bool
) -> Project:
    """Gives a line its dates, products and prices, and allows holds and stripping.

    The first product is the flush, and the line starts full of it.
    """
    spellings: dict[str, str] = {}
    for name in products:
        spellings.setdefault(name_key(name), " ".join(name.split()))
    names = [name for name in spellings.values() if name]
    project = replace(
        line,
        rate=figures.rate,
        start=start,
        timezone=zone,
        horizon=start + timedelta(days=figures.days) if from_tanks else None,
        flush=names[0],
        allow_holds=True,
        allow_stripping=True,
        allow_new_orders=from_tanks,
        min_batch=figures.min_batch,
        costs=Costs(violation=figures.late_cost, stop=figures.stop_cost, tank=figures.tank_cost),
        products=tuple(map(Product, names)),
        interfaces=tuple(InterfaceRule(pair, cost=figures.interface_cost) for pair in combinations(names, 2)),
    )
    return filled_with(project, names[0])


def missing_for_new_orders(project: Project) -> list[Fault]:
    """Lists what a project lacks before Schedule can propose orders for its tanks, the tanks themselves included."""
    faults = needs.missing_for_new_orders(project)
    if project.allow_new_orders and not project.tanks:
        remedy = "Add the tanks, or do not let Schedule propose orders"
        faults.append(Fault("Tanks", "Schedule needs them to propose orders", remedy, ("tanks",)))
    return faults
