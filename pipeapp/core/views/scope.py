"""The part of a plan that a report covers: a range of times, a depot or a shipper."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Order, Project


@dataclass(frozen=True)
class Scope:
    """What a report covers. A field that is None leaves nothing out.

    Attributes:
        start: What is over by this time is left out. It is in hours since the project's start.
        end: What begins at this time or later is left out.
        depot: The only station to report on.
        shipper: The only shipper to report on.
    """

    start: float | None = None
    end: float | None = None
    depot: str | None = None
    shipper: str | None = None

    @property
    def has_range(self) -> bool:
        """Whether it leaves out some times."""
        return self.start is not None or self.end is not None

    @property
    def has_party(self) -> bool:
        """Whether it is for one depot or one shipper."""
        return self.depot is not None or self.shipper is not None

    def during(self, start: float, end: float | None = None) -> bool:
        """Tells whether a moment, or some of a span of time, is in the range."""
        if self.end is not None and start >= self.end - TOLERANCE:
            return False
        if self.start is None or start >= self.start - TOLERANCE:
            return True
        return end is not None and end > self.start + TOLERANCE

    def has_order(self, order: Order) -> bool:
        """Tells whether an order is for the depot and the shipper."""
        return self.depot in (None, order.destination) and self.shipper in (None, order.shipper)

    def concerns(self, orders: Iterable[Order], stations: Iterable[str] = ()) -> bool:
        """Tells whether something that involves these orders, and happens at these stations, is covered."""
        orders = list(orders)
        if self.shipper is not None and all(order.shipper != self.shipper for order in orders):
            return False
        return self.depot is None or self.depot in stations or any(map(self.has_order, orders))

    def titled(self, title: str) -> str:
        """Adds the depot and the shipper to a report's title."""
        if self.depot is not None:
            title += f" at {self.depot}"
        return title if self.shipper is None else f"{title} for {self.shipper}"

    def range_words(self, show: Display) -> str:
        """Words the range of times, or of days if it has whole days. It is empty if there is none."""
        first, after = _midnight(show, self.start), _midnight(show, self.end)
        if first is not None and after is not None:
            days = (first, after - timedelta(days=1))
            return " to ".join(dict.fromkeys(f"{day:%a} {day.day} {day:%b}" for day in days))
        if self.start is None:
            return "" if self.end is None else f"until {show.at(self.end)}"
        return f"from {show.at(self.start)}" if self.end is None else f"{show.at(self.start)} to {show.at(self.end)}"

    def check(self, project: Project) -> None:
        """Raises an InputError if the range is empty, or the project has no such depot or shipper."""
        faults = []
        if self.start is not None and self.end is not None and self.end <= self.start:
            faults.append(Fault("The range", "it does not end after it starts", "Choose a later end"))
        if self.depot is not None and self.depot not in depots_of(project):
            what = f"no station that receives or has a tank is called {quote(self.depot)}"
            faults.append(Fault("The depot", what, choose_from(self.depot, depots_of(project))))
        if self.shipper is not None and self.shipper not in (shippers := shippers_of(project)):
            remedy = choose_from(self.shipper, shippers) if shippers else "Give the orders their shippers first"
            faults.append(Fault("The shipper", f"no order belongs to {quote(self.shipper)}", remedy))
        if faults:
            raise InputError(*faults)


EVERYTHING = Scope()


def _midnight(show: Display, hours: float | None) -> date | None:
    """Gives the local day that begins at a time, if one does."""
    moment = None if hours is None else show.moment(hours)
    return moment.date() if moment is not None and moment.time() == time() else None


def depots_of(project: Project) -> list[str]:
    """Lists the stations that receive or have a tank."""
    with_tanks = {tank.station for tank in project.tanks}
    return [station.name for station in project.stations if station.receives or station.name in with_tanks]


def shippers_of(project: Project) -> list[str]:
    """Lists the shippers that the orders name."""
    return sorted({order.shipper for order in project.orders if order.shipper}, key=str.casefold)


def day_span(calendar: Calendar, day: date) -> tuple[float, float]:
    """Gives the hours at which a local day begins and ends, in a project that has dates."""
    midnight = datetime.combine(day, time())
    return calendar.hours(midnight), calendar.hours(midnight + timedelta(days=1))
