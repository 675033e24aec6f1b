"""What a tank needs from the line: how much, from where, and between which times each order may arrive."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from pipeapp.core.model.draws import HOURS_A_DAY, Draw
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Order, Tank
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks
from pipeapp.core.scoring.run import run_plan


@dataclass(frozen=True)
class Slot:
    """An order's turn at its tank.

    Attributes:
        tank: The tank.
        order: The order.
        earliest: From this hour on, the tank has room for all of it. It is infinite if the tank never has.
        latest: By this hour, the tank needs it. It is infinite if the tank never does.
    """

    tank: Tank
    order: Order
    earliest: float
    latest: float


@dataclass(frozen=True)
class Need:
    """One tank that the line supplies.

    Attributes:
        problem: The project in numbers.
        tank: The tank.
        draw: What is drawn from it through time.
        orders: The orders that it has, in their order of arrival.
    """

    problem: Problem
    tank: Tank
    draw: Draw
    orders: list[Order]

    @property
    def is_drawn(self) -> bool:
        """Whether customers take anything from the tank, now or in its forecast."""
        return bool(self.draw.per_day.any())

    @property
    def supply(self) -> float:
        """The stock and all the tank's orders together."""
        return self.tank.stock + sum(order.volume for order in self.orders)

    @property
    def covered_until(self) -> float:
        """The hour at which the tank would reach its minimum, with the orders that it has."""
        return self._drawn_by(self.supply - self.tank.minimum, last=True)

    def shortfall(self, days: float) -> float:
        """Gives the volume that the tank lacks over some days. Its closing stock counts if they reach the horizon."""
        hours, horizon = days * HOURS_A_DAY, self.problem.horizon
        wanted = self.tank.minimum + float(self.draw.until(hours))
        if self.tank.closing is not None and horizon is not None and horizon <= hours:
            wanted = max(wanted, self.tank.closing + float(self.draw.until(horizon)))
        return wanted - self.supply

    def source(self) -> str | None:
        """Names the station that should supply the tank, or None if no station upstream pumps."""
        tank, project, network = self.tank, self.problem.project, self.problem.network
        if tank.source is not None:
            return tank.source
        stations = (project.stations[station] for station in network.upstream(network.index[tank.station]))
        upstream = [station.name for station in stations if station.injects]
        stocked = {other.station for other in project.tanks if other.feeds_line and other.product == tank.product}
        upstream = [name for name in upstream if name in stocked] or upstream
        alike = self.orders or [order for order in project.orders if order.product == tank.product]
        supplied = Counter(order.source for order in alike)
        return max(upstream, key=lambda name: supplied[name], default=None)

    def slots(self, lots: list[Order]) -> Iterator[Slot]:
        """Gives the turn of each of the tank's orders, and then of some new lots."""
        tank, horizon, ticks = self.tank, self.problem.horizon, 0
        for order in (*self.orders, *lots):
            before = tank.stock + ticks / TICKS
            ticks += to_ticks(order.volume)
            earliest = self._drawn_by(tank.stock + ticks / TICKS - tank.capacity, last=False)
            latest = self._drawn_by(before - tank.minimum, last=True)
            if tank.closing is not None and horizon is not None and before - self.draw.until(horizon) < tank.closing:
                latest = min(latest, max(horizon, earliest))
            yield Slot(tank, order, earliest, latest)

    def _drawn_by(self, volume: float, last: bool) -> float:
        """Gives the first or the last hour at which just so much has been drawn. Below zero, it lies in the past."""
        draw = self.draw
        spell = max(int(draw.totals.searchsorted(volume, "right" if last else "left")) - 1, 0)
        if not draw.per_day[spell]:
            return math.inf if volume > 0 or (last and volume == 0) else 0.0
        return float(draw.times[spell] + (volume - draw.totals[spell]) / (draw.per_day[spell] / HOURS_A_DAY))


def needs_of(problem: Problem) -> list[Need]:
    """Lists the tanks that the line supplies. A tank that feeds the line is not one of them."""
    arriving = _by_arrival(problem)
    return [
        Need(problem, tank, draw, arriving.get((tank.station, tank.product), []))
        for tank, draw in zip(problem.project.tanks, problem.draws, strict=True)
        if not tank.feeds_line
    ]


def lot_of(tank: Tank) -> float:
    """Gives the size of a new order for a tank: its own lot, or else half of the room above its minimum."""
    return tank.lot or from_ticks(max(to_ticks(tank.capacity - tank.minimum) // 2, 1))


def fits(tank: Tank, volume: float) -> bool:
    """Tells whether a volume fits between a tank's minimum and its capacity."""
    return volume <= (tank.capacity - tank.minimum) + 1e-12 * tank.capacity


def _by_arrival(problem: Problem) -> dict[tuple[str, str], list[Order]]:
    """Lists the orders of each depot and product. Without a plan, the line fill leads and the rest go by window."""
    project = problem.project
    if project.plan is not None:
        ranked = run_plan(problem, project.plan).timeline.first_drop.argsort(kind="stable").tolist()
    else:
        in_line = [order for pieces in problem.line.fill_by_order[::-1] for order, _ in pieces[::-1]]
        rest = sorted(problem.to_pump, key=lambda i: (problem.latest[i], problem.earliest[i], problem.ready[i]))
        ranked = list(dict.fromkeys(in_line + rest))
    found: dict[tuple[str, str], list[Order]] = {}
    for order in (project.orders[index] for index in ranked):
        found.setdefault((order.destination, order.product), []).append(order)
    return found
