"""A project: the line, its orders and its plan, as one immutable value in the user's own units.

These records are also the project file's schema, so a field that is added here is read and saved.
A project may have errors, because the window holds half-finished ones. `validation` says what is wrong.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

Role = Literal["source", "destination", "both", "intermediate"]
ROLES: tuple[Role, ...] = ("source", "destination", "both", "intermediate")

# Hours since the start, or a date and time: in the project's zone unless it carries an offset.
Time = float | datetime

# Marks a field that format version 1 lacks. A project that sets one is saved as version 2.
VERSION_2 = {"since": 2}


@dataclass(frozen=True)
class Station:
    """A place on the line where product may enter or leave.

    Attributes:
        name: Its name, which no other station has.
        role: Whether it pumps ("source"), receives ("destination"), does "both" or is "intermediate".
        max_rate: The most that it can pump or receive in an hour. It does not limit what passes by.
        min_rate: The least that it should pump or receive in an hour. Below that, the time counts as slow.
        margin: The volume that must pass on each side of an interface before the station takes product.
    """

    name: str
    role: Role
    max_rate: float | None = None
    min_rate: float | None = field(default=None, metadata=VERSION_2)
    margin: float | None = field(default=None, metadata=VERSION_2)

    @property
    def injects(self) -> bool:
        """Whether orders may start here."""
        return self.role in ("source", "both")

    @property
    def receives(self) -> bool:
        """Whether orders may end here."""
        return self.role in ("destination", "both")


@dataclass(frozen=True)
class Piece:
    """Some of an order's volume.

    Attributes:
        order: The order's id.
        volume: How much of it.
    """

    order: str
    volume: float

    @property
    def pieces(self) -> tuple["Piece", ...]:
        """This piece alone, so that line fill can be read the same way whether it is mixed or not."""
        return (self,)


@dataclass(frozen=True)
class Part:
    """A stretch of one product, with several orders spread evenly through it.

    Attributes:
        pieces: The volume of each order in it.
    """

    pieces: tuple[Piece, ...]

    @property
    def volume(self) -> float:
        """The volume of all its orders together."""
        return round(sum(piece.volume for piece in self.pieces), 3)


@dataclass(frozen=True)
class Segment:
    """The pipe that leads to a station.

    Attributes:
        upstream: The station that it leads from.
        downstream: The station that it leads to, by whose name it goes.
        volume: What it holds.
        max_rate: The most that can flow into it in an hour.
        contents: Its line fill, upstream first. Any empty pipe lies at the downstream end.
        min_rate: The least that should flow in an hour while it moves. Below that, the time counts as slow.
        min_batch: The least unbroken volume of one product that may enter it. By default, the project's.
        length_km: Its length. With the bore, the window works out the volume from it. The flow depends on neither.
        bore_mm: Its inside diameter.
    """

    upstream: str = field(metadata={"key": "from"})
    downstream: str = field(metadata={"key": "to"})
    volume: float
    max_rate: float | None = None
    contents: tuple[Piece | Part, ...] = ()
    min_rate: float | None = field(default=None, metadata=VERSION_2)
    min_batch: float | None = field(default=None, metadata=VERSION_2)
    length_km: float | None = field(default=None, metadata=VERSION_2)
    bore_mm: float | None = field(default=None, metadata=VERSION_2)


@dataclass(frozen=True)
class Order:
    """A volume of one product to carry from a source to a destination downstream of it.

    Attributes:
        id: Its name, which no other order has.
        product: What it is made of.
        source: The station that pumps it.
        destination: The station that receives it.
        volume: All of it, with whatever lies in the line fill.
        earliest: Its delivery should not start before this.
        latest: Its delivery should finish by this.
        ready: It cannot be pumped before this.
        weight: How much an hour outside its window counts, against other orders.
        shipper: Whose it is.
        proposed: Whether Schedule may resize or drop it. Any other order is firm.
        segregated: Whether it must never share a part with another order.
    """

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
    proposed: bool = field(default=False, metadata=VERSION_2)
    segregated: bool = field(default=False, metadata=VERSION_2)


@dataclass(frozen=True)
class Outage:
    """A time in which the line, a station or a segment is out of service, or has a reduced rate.

    Attributes:
        start: When it begins.
        end: When it is over.
        station: The station whose pumping and receiving it limits, if any.
        segment: The station that the limited segment leads to, if any. With neither, it limits the pump.
        max_rate: The rate that is still possible.
        reason: Why, in the user's own words.
    """

    start: Time
    end: Time
    station: str | None = field(default=None, metadata=VERSION_2)
    segment: str | None = field(default=None, metadata=VERSION_2)
    max_rate: float = field(default=0, metadata=VERSION_2)
    reason: str = field(default="", metadata=VERSION_2)

    @property
    def stops_whole_line(self) -> bool:
        """Whether nothing can move during it, whatever the plan."""
        return self.station is None and self.segment is None and self.max_rate == 0


@dataclass(frozen=True)
class Product:
    """A product with its settings. Orders and tanks may also name products that are not listed.

    Attributes:
        name: Its name.
        max_rate: The highest rate at which it can be pumped.
        colour: Its colour on screen and on paper, as "#rrggbb". By default, the first that is free.
    """

    name: str
    max_rate: float | None = None
    colour: str = field(default="", metadata=VERSION_2)


@dataclass(frozen=True)
class InterfaceRule:
    """What it means for two products to touch, whichever leads.

    Attributes:
        products: The two names.
        forbidden: Whether they must never touch.
        transmix: The volume that each such interface spoils. It is reported, and not taken off deliveries.
        cost: The price of each such interface.
    """

    products: tuple[str, str]
    forbidden: bool = False
    transmix: float = 0
    cost: float = 0


@dataclass(frozen=True)
class Costs:
    """The prices that make up a plan's cost, besides those of interfaces.

    Attributes:
        violation: For each weighted hour outside a window.
        stop: For each time that a segment stops while the flow goes on elsewhere.
        slow: For each hour below a minimum rate. By default, the same as `violation`.
        tank: For each unit of volume outside a tank's limits, for each day.
        hour: For each hour until the run ends.
    """

    violation: float = 1
    stop: float = 0
    slow: float | None = field(default=None, metadata=VERSION_2)
    tank: float = field(default=0, metadata=VERSION_2)
    hour: float = field(default=0, metadata=VERSION_2)

    @property
    def slow_hour(self) -> float:
        """The price of a slow hour, with its default filled in."""
        return self.violation if self.slow is None else self.slow


@dataclass(frozen=True)
class Forecast:
    """A change in a tank's draw.

    Attributes:
        start: When the new draw begins.
        per_day: The draw in 24 hours from then on.
    """

    start: Time = field(metadata={"key": "from"})
    per_day: float


@dataclass(frozen=True)
class Tank:
    """All the storage for one product at one station.

    Attributes:
        station: Where it is.
        product: What it holds.
        capacity: The most that it should hold.
        stock: What it holds at time 0.
        draw_per_day: What customers take in 24 hours. In a tank that feeds the line, production is a negative draw.
        minimum: The least that it should hold.
        lot: The size of the orders that are suggested for it.
        source: The station that supplies it.
        feeds_line: Whether what its station pumps of this product comes out of it.
        closing: The least stock that is wanted at the horizon.
        forecast: Changes of the draw, in time order.
    """

    station: str
    product: str
    capacity: float
    stock: float
    draw_per_day: float
    minimum: float = 0
    lot: float | None = None
    source: str | None = None
    feeds_line: bool = field(default=False, metadata=VERSION_2)
    closing: float | None = field(default=None, metadata=VERSION_2)
    forecast: tuple[Forecast, ...] = field(default=(), metadata=VERSION_2)


@dataclass(frozen=True)
class Hold:
    """A planned stop of the whole line.

    Attributes:
        after_volume: The line stops when this much has been pumped in all, from every source.
        until: It starts again at this time. If that has passed, the hold does nothing.
    """

    after_volume: float
    until: Time


@dataclass(frozen=True)
class PlanRate:
    """A planned limit on the pump's rate, which lasts until the next one.

    Attributes:
        after_volume: It applies once this much has been pumped in all, from every source.
        rate: The most to pump in an hour. None lifts the limit.
    """

    after_volume: float
    rate: float | None


@dataclass(frozen=True)
class Batch:
    """One product from one source, pumped in one go.

    Attributes:
        id: Its name, which no other batch has.
        parts: What it is made of, in pumping order.
    """

    id: str
    parts: tuple[Part, ...]

    @property
    def volume(self) -> float:
        """The volume of all its parts together."""
        return round(sum(part.volume for part in self.parts), 3)


@dataclass(frozen=True)
class Plan:
    """What to pump, in which order and how fast. It has a sequence or batches, and not both.

    Attributes:
        sequence: The ids of the orders to pump, each whole and in a batch of its own.
        holds: When the line is stopped on purpose.
        locked: How many batches at the front no solver may change.
        batches: The batches to pump, where orders are mixed or split.
        rates: Limits on the pump's rate.
    """

    sequence: tuple[str, ...] = ()
    holds: tuple[Hold, ...] = ()
    locked: int = 0
    batches: tuple[Batch, ...] = field(default=(), metadata=VERSION_2)
    rates: tuple[PlanRate, ...] = field(default=(), metadata=VERSION_2)


@dataclass(frozen=True, kw_only=True)
class Project:
    """A line, what is wanted of it, and perhaps a plan.

    Attributes:
        name: Its title.
        notes: Any text.
        volume_unit: The unit of every volume, such as "bbl" or "m3".
        rate: The most that can be pumped in an hour, or in a period.
        start: The date and time of time 0. Without it, times are periods.
        timezone: The IANA name of the zone that its dates are in.
        horizon: Tanks are kept within their limits until this time. By default, until the run ends.
        flush: The product that follows the plan. Without one, the plan repeats.
        allow_holds: Whether Schedule may choose holds and rates.
        allow_stripping: Whether Schedule may mix and split orders.
        allow_new_orders: Whether Schedule may add, resize and drop proposed orders to keep the tanks supplied.
        min_batch: The least unbroken volume of one product that may enter a segment.
        costs: The prices that make up a plan's cost.
        stations: The stations, each after the one that feeds it.
        segments: The segment that leads to each station but the first, in the stations' order.
        products: The products that have settings, or that are listed before anything uses them.
        outages: When something is out of service.
        interfaces: What it means for pairs of products to touch.
        tanks: The storage at the stations.
        orders: What is to be carried, with what lies in the line already.
        plan: What to pump.
        baseline: An earlier state of the project, with its plan, for Compare and Repair. It has no baseline itself.
    """

    name: str = ""
    notes: str = ""
    volume_unit: str = ""
    rate: float = 1
    start: datetime | None = None
    timezone: str = "UTC"
    horizon: Time | None = field(default=None, metadata=VERSION_2)
    flush: str | None = field(default=None, metadata={"key": "after_plan"})
    allow_holds: bool = False
    allow_stripping: bool = field(default=False, metadata=VERSION_2)
    allow_new_orders: bool = field(default=False, metadata=VERSION_2)
    min_batch: float = field(default=0, metadata=VERSION_2)
    costs: Costs = Costs()
    stations: tuple[Station, ...]
    segments: tuple[Segment, ...]
    products: tuple[Product, ...] = field(default=(), metadata=VERSION_2)
    outages: tuple[Outage, ...] = ()
    interfaces: tuple[InterfaceRule, ...] = ()
    tanks: tuple[Tank, ...] = ()
    orders: tuple[Order, ...] = ()
    plan: Plan | None = None
    baseline: "Project | None" = field(default=None, metadata=VERSION_2)


def products_of(project: Project) -> tuple[str, ...]:
    """Lists every product that the project names, in a stable order."""
    names = {order.product for order in project.orders} | {tank.product for tank in project.tanks}
    names |= {name for rule in project.interfaces for name in rule.products}
    names |= {product.name for product in project.products}
    if project.flush:
        names.add(project.flush)
    # A row that is still being filled in has a blank product.
    return tuple(sorted(filter(str.strip, names), key=lambda name: (name.casefold(), name)))
