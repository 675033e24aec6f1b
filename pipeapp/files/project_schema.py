"""The shape of a project file: its keys and the type of each. The rules on values are the core's."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainValidator

from pipeapp.core.model.dates import parse_date
from pipeapp.core.model.project import Role, Time

FORMAT = "pipeapp-project"
VERSION = 1


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _number(value: Any) -> float:
    if not _is_number(value):
        raise ValueError("a number", "Write one without quotes, units or separators, as 1250.5")
    return value  # type: ignore[no-any-return]


def _date(value: Any) -> datetime:
    moment = parse_date(value) if isinstance(value, str) else None
    if moment is None:
        raise ValueError("a date and time", 'Write it as "2027-02-01T07:00"')
    return moment


def _time(value: Any) -> Time:
    moment = parse_date(value) if isinstance(value, str) else value if _is_number(value) else None
    if moment is None:
        raise ValueError("a time", 'Write a number of hours without quotes, or a date and time as "2027-02-01T07:00"')
    return moment


def _flush(value: Any) -> str | None:
    if isinstance(value, dict) and list(value) == ["flush"] and isinstance(value["flush"], str):
        return value["flush"]
    if value != "repeat":
        raise ValueError("something that can follow a plan", 'Write "repeat", or {"flush": "Diesel"} with your product')
    return None


Number = Annotated[float, PlainValidator(_number)]
When = Annotated[Time, PlainValidator(_time)]


class Record(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")


class Station(Record):
    name: str
    role: Role
    max_rate: Number | None = None


class Piece(Record):
    order: str
    volume: Number


class Segment(Record):
    upstream: str = Field(alias="from")
    downstream: str = Field(alias="to")
    volume: Number
    max_rate: Number | None = None
    contents: list[Piece] = []


class Order(Record):
    id: str
    product: str
    source: str
    destination: str
    volume: Number
    earliest: When | None = None
    latest: When | None = None
    ready: When | None = None
    weight: Number = 1
    shipper: str = ""


class Outage(Record):
    start: When
    end: When


class InterfaceRule(Record):
    products: list[str] = Field(min_length=2, max_length=2)
    forbidden: bool = False
    transmix: Number = 0
    cost: Number = 0


class Costs(Record):
    violation: Number = 1
    stop: Number = 0


class Tank(Record):
    station: str
    product: str
    capacity: Number
    stock: Number
    draw_per_day: Number
    minimum: Number = 0
    lot: Number | None = None
    source: str | None = None


class Hold(Record):
    after_volume: Number
    until: When


class Plan(Record):
    sequence: list[str]
    holds: list[Hold] = []
    locked: int = 0


class Project(Record):
    format: Literal["pipeapp-project"]
    version: Literal[1]
    name: str = ""
    notes: str = ""
    volume_unit: str = ""
    rate: Number = 1
    start: Annotated[datetime, PlainValidator(_date)] | None = None
    timezone: str = "UTC"
    flush: Annotated[str | None, PlainValidator(_flush)] = Field(None, alias="after_plan")
    allow_holds: bool = False
    costs: Costs = Costs()
    stations: list[Station]
    segments: list[Segment]
    outages: list[Outage] = []
    interfaces: list[InterfaceRule] = []
    tanks: list[Tank] = []
    orders: list[Order]
    plan: Plan | None = None


RECORDS: dict[str, type[Record]] = {
    "stations": Station,
    "segments": Segment,
    "contents": Piece,
    "orders": Order,
    "outages": Outage,
    "interfaces": InterfaceRule,
    "costs": Costs,
    "tanks": Tank,
    "plan": Plan,
    "holds": Hold,
}
