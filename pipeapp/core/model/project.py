"""A project: the line, its orders and its plan, as one immutable value in the user's own units.

A project may be faulty, because the window holds half-finished ones. `validation` says what is wrong.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

Role = Literal["source", "destination", "both", "intermediate"]
ROLES: tuple[Role, ...] = ("source", "destination", "both", "intermediate")

# Hours since the start, or a date and time: in the project's zone unless it carries an offset.
Time = float | datetime


@dataclass(frozen=True)
class Station:
    name: str
    role: Role
    max_rate: float | None = None

    @property
    def injects(self) -> bool:
        return self.role in ("source", "both")

    @property
    def receives(self) -> bool:
        return self.role in ("destination", "both")


@dataclass(frozen=True)
class Piece:
    """Some of an order's volume."""

    order: str
    volume: float


@dataclass(frozen=True)
class Segment:
    """The pipe between two neighbouring stations. `contents` is its line fill, upstream first."""

    upstream: str
    downstream: str
    volume: float
    max_rate: float | None = None
    contents: tuple[Piece, ...] = ()


@dataclass(frozen=True)
class Order:
    id: str
    product: str
    source: str
    destination: str
    volume: float
    earliest: Time | None = None
    latest: Time | None = None
    ready: Time | None = None
    weight: float = 1
    shipper: str = ""


@dataclass(frozen=True)
class Outage:
    start: Time
    end: Time


@dataclass(frozen=True)
class InterfaceRule:
    """What it means for two products to touch, whichever leads."""

    products: tuple[str, str]
    forbidden: bool = False
    transmix: float = 0
    cost: float = 0


@dataclass(frozen=True)
class Costs:
    violation: float = 1
    stop: float = 0


@dataclass(frozen=True)
class Tank:
    station: str
    product: str
    capacity: float
    stock: float
    draw_per_day: float
    minimum: float = 0
    lot: float | None = None
    source: str | None = None


@dataclass(frozen=True)
class Hold:
    """Stands the line, from when `after_volume` has been pumped in all, until a time."""

    after_volume: float
    until: Time


@dataclass(frozen=True)
class Plan:
    sequence: tuple[str, ...]
    holds: tuple[Hold, ...] = ()
    locked: int = 0


@dataclass(frozen=True, kw_only=True)
class Project:
    """`flush` is the product that follows the plan; without one, the sequence repeats."""

    stations: tuple[Station, ...]
    segments: tuple[Segment, ...]
    orders: tuple[Order, ...] = ()
    name: str = ""
    notes: str = ""
    volume_unit: str = ""
    rate: float = 1
    start: datetime | None = None
    timezone: str = "UTC"
    flush: str | None = None
    outages: tuple[Outage, ...] = ()
    allow_holds: bool = False
    interfaces: tuple[InterfaceRule, ...] = ()
    costs: Costs = field(default_factory=Costs)
    tanks: tuple[Tank, ...] = ()
    plan: Plan | None = None


def products_of(project: Project) -> tuple[str, ...]:
    """Every product that the project names, in a stable order."""
    names = {order.product for order in project.orders} | {tank.product for tank in project.tanks}
    names |= {name for rule in project.interfaces for name in rule.products}
    if project.flush:
        names.add(project.flush)
    return tuple(sorted(names, key=lambda name: (name.casefold(), name)))
