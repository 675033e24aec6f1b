"""The checks on single values that validation is made of, each with its wording."""

from dataclasses import dataclass
from datetime import datetime

from pipeapp.core.model import limits
from pipeapp.core.model.dates import Calendar, iso_text
from pipeapp.core.model.display import number
from pipeapp.core.model.faults import Fault, Path, choose_from, quote
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Order, Project, Time
from pipeapp.core.model.volumes import is_exact


class Checks:
    """Collects the faults of one project."""

    def __init__(self, project: Project, faults: list[Fault]) -> None:
        self.project = project
        self.faults = faults
        self.calendar = Calendar.of(project)
        self.network = network_or_none(project)
        self.orders = {order.id: order for order in project.orders}
        self.station_index = {station.name: index for index, station in enumerate(project.stations)}

    def flows(self, source: int, station: int) -> bool:
        """Tells whether product can flow from one station to another. On a broken line, only their order is judged."""
        return self.network.is_downstream(station, of=source) if self.network else station > source

    def at(self, where: str, *path: str | int) -> "Record":
        """Gives the checks for a record, from its name in messages and its path in the file."""
        return Record(self, where, path)

    def order(self, index: int) -> "Record":
        """Gives the checks for an order."""
        return self.at(f"Order {index + 1} ({self.project.orders[index].id[:40]})", "orders", index)

    def segment(self, index: int) -> "Record":
        """Gives the checks for a segment."""
        pipe = self.project.segments[index]
        return self.at(f"Segment {index + 1} ({pipe.upstream[:40]} to {pipe.downstream[:40]})", "segments", index)


@dataclass(frozen=True)
class Record:
    """Checks on the fields of one record. Those that return something return it only for a sound value."""

    checks: Checks
    where: str
    path: Path

    def fail(self, key: str, what: str, remedy: str) -> None:
        """Notes a fault in one field."""
        self.checks.faults.append(Fault(f"{self.where}, {key}", what, remedy, (*self.path, key)))

    def named(self, key: str, name: str) -> bool:
        """Checks that a name is not blank."""
        if not name.strip():
            self.fail(key, "it is blank", "Fill it in")
        return bool(name.strip())

    def unique(self, key: str, name: str, seen: set[str]) -> None:
        """Checks that a name is not among those seen, and adds it to them."""
        if self.named(key, name) and name in seen:
            self.fail(key, f"{quote(name)} is used twice", "Give each one its own name")
        seen.add(name)

    def amount(self, key: str, value: float) -> bool:
        """Checks a number that may be zero or more."""
        if value < 0:
            self.fail(key, f"{value:g} is negative", "Give zero or more")
            return False
        return self.finite(key, value)

    def volume_or_zero(self, key: str, value: float | None) -> bool:
        """Checks a volume that may be zero or absent."""
        return not value or (self.amount(key, value) and self.volume(key, value))

    def volume(self, key: str, value: float) -> bool:
        """Checks a volume above zero."""
        if type(value) is int and 0 < value <= limits.MAX_VOLUME:
            return True
        if not value > 0:
            self.fail(key, f"{value:g} is not above zero", "Give a volume of at least 0.001")
        elif value > limits.MAX_VOLUME:
            what = f"{value:,.15g} passes the limit of {limits.MAX_VOLUME:,} (10^9) on a volume"
            self.fail(key, what, "Use a larger volume unit")
        elif value < 0.0005:
            self.fail(key, f"{value:g} has more than three decimals", "Give a volume of at least 0.001")
        else:
            return self.exact(key, value)
        return False

    def exact(self, key: str, value: float) -> bool:
        """Checks that a volume has at most three decimals."""
        if not is_exact(value):
            self.fail(key, f"{value} has more than three decimals", f"Round it to {number(value)}")
        return is_exact(value)

    def rate(self, key: str, value: float | None) -> None:
        """Checks a highest rate, which may be absent."""
        if value is not None and self.finite(key, value) and value < limits.MIN_RATE:
            remedy = f"Give a rate of at least {limits.MIN_RATE}; to stop the line, use an outage"
            self.fail(key, f"at a rate of {value:g} nothing would move", remedy)

    def min_rate(self, value: float | None, max_rate: float | None) -> None:
        """Checks a minimum rate against the record's own maximum and the project's rate."""
        if value is None or not self.amount("min_rate", value):
            return
        if max_rate is not None and value > max_rate > 0:
            what = f"{number(value)} is above the maximum rate, {number(max_rate)}"
            self.fail("min_rate", what, "Lower the minimum, or raise the maximum")
        elif value > self.checks.project.rate > 0:
            what = f"{number(value)} is above the line's maximum rate, {number(self.checks.project.rate)}"
            self.fail("min_rate", what, "Lower the minimum, or raise the project's rate")

    def known_order(self, key: str, name: str) -> Order | None:
        """Checks that an order exists."""
        order = self.checks.orders.get(name)
        if order is None:
            self.fail(key, f"there is no order {quote(name)}", choose_from(name, self.checks.orders))
        return order

    def time(self, key: str, value: Time | None) -> float | None:
        """Checks a time, which may be absent, and gives it in hours."""
        calendar = self.checks.calendar
        if not isinstance(value, datetime):
            return value if value is not None and self.finite(key, value) else None
        if self.checks.project.start is None:
            what = f"{iso_text(value, ' ')} is a date, but the project has no start date"
            self.fail(key, what, "Set the project's start, or give this as a number of hours")
        elif trouble := calendar.trouble(value):
            self.fail(key, *trouble)
        elif calendar.dated:
            return calendar.hours(value)
        return None

    def station(self, key: str, name: str) -> int | None:
        """Checks that a station exists, and gives its index."""
        index = self.checks.station_index.get(name)
        if index is None and not name:
            self.fail(key, "it is blank", "Choose a station")
        elif index is None:
            self.fail(key, f"there is no station {quote(name)}", choose_from(name, self.checks.station_index))
        return index

    def route(self, source_key: str, source: str | None, end_key: str, end: str) -> None:
        """Checks that one station pumps, that another receives, and that product can flow between them."""
        stations = self.checks.project.stations
        first = None if source is None else self.station(source_key, source)
        last = self.station(end_key, end)
        if first is not None and not stations[first].injects:
            what = f"{quote(source)} does not pump: its role is {stations[first].role}"
            self.fail(source_key, what, 'Choose a source, or give this station the role "both"')
        if last is not None and not stations[last].receives:
            what = f"{quote(end)} does not receive: its role is {stations[last].role}"
            self.fail(end_key, what, 'Choose a destination, or give this station the role "both"')
        elif first is not None and last is not None and not self.checks.flows(first, last):
            what = f"{quote(end)} is not downstream of the source, {quote(source)}"
            self.fail(end_key, what, "Choose a station that lies further down the line from there")

    def finite(self, key: str, value: float) -> bool:
        """Checks a number that may have either sign."""
        if not abs(value) <= limits.MAX_NUMBER:
            self.fail(key, f"{value:g} is not a number within the limit of 10^15", "Correct it")
        return abs(value) <= limits.MAX_NUMBER
