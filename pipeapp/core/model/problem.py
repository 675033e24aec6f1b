"""A sound project in the indexed, numeric form that the clock, the score and the solvers read."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.line import Line
from pipeapp.core.model.outages import Outages
from pipeapp.core.model.project import Hold, InterfaceRule, Plan, Project, Time, products_of
from pipeapp.core.model.volumes import to_ticks


class Problem:
    """Per-order arrays follow `project.orders`. Times are hours, and infinite where a bound is absent."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.line = Line.of(project)
        self.calendar = Calendar.of(project)
        orders = project.orders
        self.index = {order.id: index for index, order in enumerate(orders)}
        self.earliest = self._hours((order.earliest for order in orders), -np.inf)
        self.latest = self._hours((order.latest for order in orders), np.inf)
        self.ready = self._hours((order.ready for order in orders), -np.inf)
        self.weight: Floats = np.array([order.weight for order in orders], dtype=np.float64)
        self.outages = Outages((self.calendar.hours(o.start), self.calendar.hours(o.end)) for o in project.outages)

        self.products = products_of(project)
        number = {name: index for index, name in enumerate(self.products)}
        # Like the line's arrays, this ends with the flush.
        self.product: Ints = np.array(
            [*(number[order.product] for order in orders), number.get(project.flush or "", -1)],
            dtype=np.int64,
        )
        self._rules = {frozenset(rule.products): rule for rule in project.interfaces}

        self.station_rate = self._rates(station.max_rate for station in project.stations)
        self.segment_rate = self._rates(segment.max_rate for segment in project.segments)

    def rule(self, one: str, other: str) -> InterfaceRule:
        return self._rules.get(frozenset((one, other))) or InterfaceRule((one, other))

    def product_of(self, batch: int) -> str:
        return self.products[int(self.product[self.line.order_of(batch)])]

    def window(self, order: int) -> tuple[float | None, float | None]:
        earliest, latest = float(self.earliest[order]), float(self.latest[order])
        return (earliest if earliest > -np.inf else None, latest if latest < np.inf else None)

    def indices(self, ids: Iterable[str]) -> list[int]:
        return [self.index[order] for order in ids]

    def ids(self, indices: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.project.orders[index].id for index in indices)

    @cached_property
    def to_pump(self) -> list[int]:
        """The orders that a sequence lists."""
        return [int(order) for order in np.flatnonzero(self.line.to_pump)]

    @cached_property
    def locked(self) -> list[int]:
        """The orders that lead every sequence."""
        plan = self.project.plan
        return self.indices(plan.sequence[: plan.locked]) if plan else []

    @cached_property
    def locked_holds(self) -> tuple[Hold, ...]:
        """The stored holds that fall within the locked orders, which stay as the orders do."""
        volume = int(self.line.to_pump[self.locked].sum())
        holds = self.project.plan.holds if self.project.plan else ()
        return tuple(hold for hold in holds if to_ticks(hold.after_volume) < volume)

    @cached_property
    def path_rate(self) -> Floats:
        """[source, last segment]: the rate when those segments move, before the receiving station's limit."""
        segments = len(self.segment_rate)
        moving = np.where(np.tri(segments, k=-1, dtype=bool), np.inf, self.segment_rate)
        return np.minimum(np.minimum.accumulate(moving, axis=1), self.station_rate[:-1, None])

    def plan(self, sequence: Sequence[int], holds: Iterable[Hold] = ()) -> Plan:
        return Plan(self.ids(sequence), tuple(holds), len(self.locked))

    def _hours(self, times: Iterable[Time | None], absent: float) -> Floats:
        return np.array([absent if time is None else self.calendar.hours(time) for time in times], dtype=float)

    def _rates(self, limits: Iterable[float | None]) -> Floats:
        return np.array([min(self.project.rate, limit or np.inf) for limit in limits], dtype=np.float64)
