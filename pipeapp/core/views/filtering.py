"""Which orders, batches and tanks pass the user's filter, and which of them a search finds."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pipeapp.core.model.names import name_key
from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.model.project import Batch, Order, Project, Tank
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel


@dataclass(frozen=True)
class Filter:
    """What the user wants to see. A blank field lets everything pass.

    Attributes:
        depot: The station that receives.
        product: The product.
        shipper: Whose orders.
        problems_only: Only orders that miss their window or take part in a breach, and tanks outside their limits.
    """

    depot: str = ""
    product: str = ""
    shipper: str = ""
    problems_only: bool = False

    @property
    def active(self) -> bool:
        """Whether it may hide anything."""
        return self != Filter()


class Matches:
    """A filter applied to one project and its run, if it has one."""

    def __init__(self, wanted: Filter, project: Project, run: Run | None = None) -> None:
        self.filter, self.active = wanted, wanted.active
        self._project, self._run = run.project if run else project, run

    @cached_property
    def orders(self) -> frozenset[str]:
        """The ids of the orders that pass."""
        return frozenset(order.id for order in self._project.orders if self._passes(order))

    def order(self, order: str) -> bool:
        """Tells whether the order with this id passes."""
        return not self.active or order in self.orders

    def any_order(self, orders: Iterable[str]) -> bool:
        """Tells whether any of the orders with these ids passes."""
        return not self.active or not self.orders.isdisjoint(orders)

    def batch(self, batch: Batch) -> bool:
        """Tells whether a batch holds an order that passes."""
        return self.any_order(piece.order for piece in pieces_of(batch))

    def parcel(self, parcel: Parcel) -> bool:
        """Tells whether a parcel holds an order that passes. The flush passes only when there is no filter."""
        return self.any_order(parcel.orders)

    def station(self, name: str) -> bool:
        """Tells whether something that belongs to a station, and to no order, passes."""
        return self.filter.depot in ("", name)

    def product(self, name: str) -> bool:
        """Tells whether something that belongs to a product, and to no order, passes."""
        return self.filter.product in ("", name)

    def tank(self, tank: Tank) -> bool:
        """Tells whether a tank passes. A tank has no shipper, so that field hides none."""
        if self.filter.problems_only and (tank.station, tank.product) not in self._problem_tanks:
            return False
        return self.station(tank.station) and self.product(tank.product)

    def _passes(self, order: Order) -> bool:
        if self.filter.problems_only and order.id not in self._problem_orders:
            return False
        shipped = self.filter.shipper in ("", order.shipper)
        return shipped and self.station(order.destination) and self.product(order.product)

    @cached_property
    def _problem_orders(self) -> set[str]:
        if self._run is None:
            return set()
        score = self._run.score
        codes = [code for pair in score.contacts if pair.rule.forbidden for code in (pair.ahead, pair.behind)]
        codes += [small.parcel for small in score.small_batches]
        codes += [cut.taken for cut in score.close_cuts]
        in_breach = {order for code in codes for order in self._run.timeline.parcel(code).orders}
        return in_breach | {delivery.order for delivery in score.deliveries if delivery.early or delivery.late}

    @cached_property
    def _problem_tanks(self) -> set[tuple[str, str]]:
        problems = self._run.score.tank_problems if self._run else ()
        return {(problem.station, problem.product) for problem in problems}


@dataclass(frozen=True)
class Found:
    """One thing that a search has found.

    Attributes:
        kind: What it is.
        name: Its name or id.
        orders: The ids of its orders: those in the batch, of the shipper, or bound for the depot.
    """

    kind: Literal["order", "batch", "shipper", "depot"]
    name: str
    orders: tuple[str, ...]


def find(project: Project, text: str) -> list[Found]:
    """Lists the orders, batches, shippers and depots whose names contain a text. Whole names come first."""
    key = name_key(text)
    if not key:
        return []
    shipped: dict[str, list[str]] = {}
    received: dict[str, list[str]] = {station.name: [] for station in project.stations if station.receives}
    for order in project.orders:
        shipped.setdefault(order.shipper, []).append(order.id)
        received.setdefault(order.destination, []).append(order.id)
    things = [Found("order", order.id, (order.id,)) for order in project.orders]
    for batch in batches_of(project):
        orders = tuple(dict.fromkeys(piece.order for piece in pieces_of(batch)))
        if orders != (batch.id,):
            things.append(Found("batch", batch.id, orders))
    things += [Found("shipper", name, tuple(orders)) for name, orders in shipped.items()]
    things += [Found("depot", name, tuple(orders)) for name, orders in received.items()]
    found = [thing for thing in things if key in name_key(thing.name)]
    return sorted(found, key=lambda thing: (name_key(thing.name) != key, not name_key(thing.name).startswith(key)))
