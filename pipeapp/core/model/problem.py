"""A sound project in the indexed, numeric form that the clock, the score and the solvers read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.draws import Draw
from pipeapp.core.model.line import Line
from pipeapp.core.model.outages import Outages
from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.model.project import Batch, Hold, InterfaceRule, Outage, Plan, PlanRate, Project, Time, products_of
from pipeapp.core.model.volumes import to_ticks


@dataclass(frozen=True)
class TimedOutage:
    """An outage with its times in hours and its place by index. With no place, it limits the pump."""

    record: Outage
    start: float
    end: float
    station: int | None
    segment: int | None


@dataclass(frozen=True)
class Closeness:
    """What a repair pays: `price` for each hour between an order's finish and the one in `finishes` under its id."""

    price: float
    finishes: Mapping[str, float]


class Problem:
    """Arrays follow the project's orders, stations or segments. Times are hours, and infinite where absent.

    `outages` has only those that stop the whole line, and `timed_outages` has all of them.
    """

    def __init__(self, project: Project, closeness: Closeness | None = None, earlier: Plan | None = None) -> None:
        """A repair has `closeness`, and tries the holds and rates of the `earlier` plan, by default the stored one."""
        self.project, self.closeness, self.earlier = project, closeness, earlier or project.plan
        self.line = Line.of(project)
        self.network = self.line.network
        self.calendar = Calendar.of(project)
        orders, stations, segments = project.orders, project.stations, project.segments
        self.index = {order.id: index for index, order in enumerate(orders)}
        self.earliest = self._hours((order.earliest for order in orders), -np.inf)
        self.latest = self._hours((order.latest for order in orders), np.inf)
        self.ready = self._hours((order.ready for order in orders), -np.inf)
        self.weight: Floats = np.array([order.weight for order in orders], dtype=np.float64)
        self.horizon = None if project.horizon is None else self.calendar.hours(project.horizon)
        self.timed_outages = [self._timed(outage) for outage in project.outages]
        self.outages = Outages((o.start, o.end) for o in self.timed_outages if o.record.stops_whole_line)

        self.products = products_of(project)
        self.product_index = {name: index for index, name in enumerate(self.products)}
        # Like the line's arrays, this ends with the flush.
        self.product: Ints = np.array(
            [*(self.product_index[order.product] for order in orders), self.product_index.get(project.flush or "", -1)],
            dtype=np.int64,
        )
        self._rules = {pair: rule for rule in project.interfaces for pair in permutations(rule.products)}

        product_limits = {product.name: product.max_rate for product in project.products}
        self.product_rate = self._rates(product_limits.get(name) for name in self.products)
        self.station_rate = self._rates(station.max_rate for station in stations)
        self.segment_rate = self._rates(segment.max_rate for segment in segments)
        self.station_min_rate = [station.min_rate or 0 for station in stations]
        self.segment_min_rate = [segment.min_rate or 0 for segment in segments]
        self.min_batch = [project.min_batch if s.min_batch is None else s.min_batch for s in segments]

    def rule(self, one: str, other: str) -> InterfaceRule:
        """Gives the rule for two products. Without one of their own, they may touch for nothing."""
        return self._rules.get((one, other)) or InterfaceRule((one, other))

    def product_of(self, order: int) -> str:
        """Names the product of an order, or of the flush."""
        return self.products[int(self.product[order % self.line.stride])]

    def window(self, order: int) -> tuple[float | None, float | None]:
        """Gives an order's earliest and latest times, with None for an end that is absent."""
        earliest, latest = float(self.earliest[order]), float(self.latest[order])
        return (earliest if earliest > -np.inf else None, latest if latest < np.inf else None)

    def indices(self, ids: Iterable[str]) -> list[int]:
        """Converts order ids to indices."""
        return [self.index[order] for order in ids]

    def ids(self, indices: Iterable[int]) -> tuple[str, ...]:
        """Converts order indices to ids."""
        return tuple(self.project.orders[index].id for index in indices)

    @cached_property
    def targets(self) -> Floats:
        """For each order, the finish that a repair stays close to, or NaN."""
        finishes = self.closeness.finishes if self.closeness and self.closeness.price else {}
        return np.array([finishes.get(order.id, np.nan) for order in self.project.orders], dtype=np.float64)

    @property
    def move_price(self) -> float:
        """What a repair pays for each hour between a finish and its target. Otherwise it is 0."""
        return self.closeness.price if self.closeness else 0.0

    @cached_property
    def draws(self) -> list[Draw]:
        """Each tank's draw through time."""
        return [Draw.of(tank, self.calendar) for tank in self.project.tanks]

    @cached_property
    def has_partial_outages(self) -> bool:
        """Whether some outage is local or has a reduced rate, so that a step's length depends on when it falls."""
        return not all(outage.stops_whole_line for outage in self.project.outages)

    @cached_property
    def to_pump(self) -> list[int]:
        """The orders that a plan must pump."""
        return [int(order) for order in np.flatnonzero(self.line.to_pump)]

    @cached_property
    def locked_batches(self) -> tuple[Batch, ...]:
        """The batches that lead every plan."""
        plan = self.project.plan
        return batches_of(self.project)[: plan.locked] if plan and plan.locked else ()

    @cached_property
    def locked(self) -> list[int]:
        """The orders of the locked batches, each once, in pumping order."""
        return self.indices(dict.fromkeys(p.order for batch in self.locked_batches for p in pieces_of(batch)))

    @cached_property
    def locked_volume(self) -> int:
        """The ticks in the locked batches."""
        return sum(to_ticks(piece.volume) for batch in self.locked_batches for piece in pieces_of(batch))

    @cached_property
    def locked_holds(self) -> tuple[Hold, ...]:
        """The stored holds that fall within the locked batches, which stay as the batches do."""
        holds = self.project.plan.holds if self.project.plan else ()
        return tuple(hold for hold in holds if to_ticks(hold.after_volume) < self.locked_volume)

    @cached_property
    def locked_rates(self) -> tuple[PlanRate, ...]:
        """The stored rates that begin within the locked batches, which stay as the batches do."""
        rates = self.project.plan.rates if self.project.plan else ()
        return tuple(rate for rate in rates if to_ticks(rate.after_volume) < self.locked_volume)

    @cached_property
    def path_rate(self) -> Floats:
        """On a straight line, [source, last segment]: the rate when those segments move, before the depot's limit."""
        segments = len(self.segment_rate)
        moving = np.where(np.tri(segments, k=-1, dtype=bool), np.inf, self.segment_rate)
        return np.minimum(np.minimum.accumulate(moving, axis=1), self.station_rate[:-1, None])

    def _timed(self, outage: Outage) -> TimedOutage:
        index = self.network.index
        station = None if outage.station is None else index[outage.station]
        segment = None if outage.segment is None else self.network.segment_to(index[outage.segment])
        return TimedOutage(outage, self.calendar.hours(outage.start), self.calendar.hours(outage.end), station, segment)

    def _hours(self, times: Iterable[Time | None], absent: float) -> Floats:
        return np.array([absent if time is None else self.calendar.hours(time) for time in times], dtype=float)

    def _rates(self, limits: Iterable[float | None]) -> Floats:
        return np.array([min(self.project.rate, limit or np.inf) for limit in limits], dtype=np.float64)
