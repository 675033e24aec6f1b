"""The kinds of table that can be imported, and the fields of each."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pipeapp.files.importing.vocabulary import NAMES

Holds = Literal["text", "product", "station", "volume", "rate", "length", "number", "flag", "time", "clock", "period"]


@dataclass(frozen=True)
class Field:
    """Something that a column can hold.

    Attributes:
        key: Its name in the command's --column option.
        title: Its name on the screen, which is also a heading that it is known by.
        holds: The kind of its values.
        padding: The key, in `vocabulary.PADDING`, of the words that may be beside its name.
        names: The keys of its names in `vocabulary.NAMES`. By default it has the names under its own key.
    """

    key: str
    title: str
    holds: Holds
    padding: str = ""
    names: str = ""

    @property
    def spellings(self) -> list[str]:
        """The headings that it is known by, the plainest first."""
        listed = [name for key in (self.names or self.key).split() if key in NAMES for name in NAMES[key].split(", ")]
        return [*listed, self.title] if listed else []

    @property
    def is_numeric(self) -> bool:
        """Whether its values are numbers."""
        return self.holds in ("volume", "rate", "length", "number")


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of table.

    Attributes:
        name: Its name in the command's --table option.
        title: Its name on the screen.
        noun: What each of its rows adds or updates.
        main: The fields that the window always offers a column for.
        rare: The fields that few tables have.
        place: The field that names a row's station.
        value: The field of a number that has only a unit, a product or a date over it.
        rate: The field that such a number has if its unit is a rate.
    """

    name: str
    title: str
    noun: str
    main: tuple[Field, ...]
    rare: tuple[Field, ...]
    place: str
    value: str
    rate: str

    @cached_property
    def fields(self) -> dict[str, Field]:
        """All its fields, by their keys."""
        return {field.key: field for field in (*self.main, *self.rare)}

    @property
    def lists_orders(self) -> bool:
        """Whether its rows are orders to be pumped."""
        return self.name in ("orders", "nominations")


_ID = Field("id", "Order", "text", "id")
_PRODUCT = Field("product", "Product", "product", "product")
_SOURCE = Field("source", "Source", "station", "station")
_DESTINATION = Field("destination", "Destination", "station", "station")
_DEPOT = Field("station", "Depot", "station", "station", "depot")
_VOLUME = Field("volume", "Volume", "volume", "volume")
_EARLIEST = Field("earliest", "Earliest", "time", "time")
_LATEST = Field("latest", "Latest", "time", "time")
_READY = Field("ready", "Ready", "time", "time")
_DAY = Field("day", "Date", "time", "time")
_PERIOD = Field("period", "Period", "period", "period")
_YEAR = Field("year", "Year", "text")
_WEIGHT = Field("weight", "Weight", "number")
_SHIPPER = Field("shipper", "Shipper", "text", "text")
_RATE = Field("rate", "Daily rate", "rate", "rate")
_LOT = Field("lot", "Lot size", "volume")
_UNIT = Field("unit", "Unit", "text")
_ZONE = Field("zone", "Time zone", "text")
_STATUS = Field("status", "Status", "text", "status")
_DENSITY = Field("density", "Density", "number")
_PRODUCTION = Field("production", "Production", "rate", "rate")
_TANK = Field("tank", "Tank", "text", "text")
_FLAGS = Field("proposed", "Proposed", "flag"), Field("segregated", "Segregated", "flag")


def _clocks(*fields: Field) -> tuple[Field, ...]:
    return tuple(Field(f"{field.key}-time", f"{field.title} time", "clock") for field in fields)


_ROUTE = (_ID, _PRODUCT, _SOURCE, _DESTINATION, _VOLUME)
_ORDER_DETAILS = (
    *(_UNIT, _STATUS, _DAY, *_clocks(_EARLIEST, _LATEST, _READY), _ZONE, _YEAR, _DENSITY),
    *(Field("duration", "Duration", "number", "time"), Field("lots", "Number of lots", "number"), *_FLAGS),
)
ORDERS = Kind(
    "orders",
    "Orders",
    "order",
    main=(*_ROUTE, _EARLIEST, _LATEST, _READY, _WEIGHT, _SHIPPER),
    rare=(_PERIOD, _RATE, _LOT, *_ORDER_DETAILS),
    place="destination",
    value="volume",
    rate="rate",
)
NOMINATIONS = Kind(
    "nominations",
    "Monthly nominations",
    "order",
    main=(*_ROUTE, _RATE, _PERIOD, _EARLIEST, _LATEST, _SHIPPER),
    rare=(_LOT, _READY, _WEIGHT, *_ORDER_DETAILS),
    place="destination",
    value="volume",
    rate="rate",
)
TANKS = Kind(
    "tanks",
    "Tanks",
    "tank",
    main=(
        *(_DEPOT, _PRODUCT, Field("capacity", "Capacity", "volume", "level")),
        *(Field("minimum", "Minimum", "volume", "level"), Field("stock", "Stock", "volume", "level")),
        *(Field("draw", "Draw", "rate", "rate"), Field("closing", "Closing stock", "volume", "level")),
        *(_LOT, _SOURCE, Field("feeds-line", "Feeds line", "flag")),
    ),
    rare=(
        *(_TANK, Field("working", "Working capacity", "volume", "level")),
        *(Field("ullage", "Ullage", "volume", "level"), _PRODUCTION, _UNIT, _STATUS, _DENSITY),
        Field("day", "Gauged at", "time", "time", "day gauged"),
    ),
    place="station",
    value="stock",
    rate="draw",
)
FORECAST = Kind(
    "forecast",
    "Forecast",
    "draw",
    main=(
        *(_DEPOT, _PRODUCT, Field("earliest", "From date", "time", "time", "earliest day"), _PERIOD),
        Field("draw", "Draw", "rate", "rate", "draw volume"),
    ),
    rare=(
        *(Field("latest", "Until", "time", "time"), _PRODUCTION, _UNIT, *_clocks(_EARLIEST), _ZONE, _YEAR, _DENSITY),
        _TANK,
    ),
    place="station",
    value="draw",
    rate="draw",
)
LINE = Kind(
    "line",
    "Line",
    "station",
    main=(
        *(Field("station", "Station", "text", "station"), Field("from", "Fed from", "text", "station")),
        *(Field("role", "Role", "text", "station"), Field("volume", "Segment volume", "volume", "pipe", "holds")),
        *(Field("length", "Length", "length", "pipe"), Field("bore", "Inside diameter", "length", "pipe")),
        Field("max-rate", "Segment max rate", "rate", "pipe"),
        Field("min-rate", "Segment min rate", "rate", "pipe"),
        Field("station-max-rate", "Station max rate", "rate"),
        Field("station-min-rate", "Station min rate", "rate"),
    ),
    rare=(
        *(Field("min-batch", "Min batch", "volume", "pipe"), Field("margin", "Margin", "volume")),
        *(Field("segment", "Segment", "text", "text"), Field("cumulative", "Cumulative volume", "volume", "pipe")),
        *(Field("distance", "Distance", "length", "pipe"), Field("diameter", "Outside diameter", "length", "pipe")),
        *(Field("wall", "Wall thickness", "length", "pipe"), _UNIT),
    ),
    place="station",
    value="volume",
    rate="max-rate",
)
LINE_FILL = Kind(
    "line-fill",
    "Line fill",
    "piece",
    main=(
        *(Field("segment", "Segment to", "text", "text"), *_ROUTE[:4]),
        *(Field("volume", "Volume", "volume", "pipe", "in-line volume holds"), Field("mix", "Mix", "text", "text")),
        *(Field("order-volume", "Order volume", "volume"), _EARLIEST, _LATEST),
    ),
    rare=(
        *(_SHIPPER, _READY, _WEIGHT, *_FLAGS, Field("position", "Position", "number", "pipe"), _UNIT, _DENSITY),
        *(*_clocks(_EARLIEST, _LATEST, _READY), _ZONE),
    ),
    place="destination",
    value="volume",
    rate="",
)
KINDS = {kind.name: kind for kind in (ORDERS, NOMINATIONS, TANKS, FORECAST, LINE, LINE_FILL)}
