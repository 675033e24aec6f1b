"""Tank levels through a run: the stock, plus planned deliveries as they flow, less the steady draw."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.core.model.arrays import Floats, edges_of
from pipeapp.core.model.project import Tank
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run


@dataclass(frozen=True)
class TankProblem:
    """A spell above a tank's capacity or below its minimum, in hours."""

    station: str
    product: str
    kind: Literal["overflow", "dry"]
    start: float
    end: float


def tank_name(tank: Tank | TankProblem) -> str:
    return f"{tank.product} tank at {tank.station}"


@dataclass(frozen=True)
class TankLevel:
    """The level is linear between `times`. `supplied_until` is when the tank's last order finishes."""

    tank: Tank
    times: Floats
    levels: Floats
    supplied_until: float

    def problems(self) -> list[TankProblem]:
        tank = self.tank
        # A window's end is hit only to within rounding, and a level that just touches a limit is sound.
        margin = 1e-7 * max(tank.capacity, tank.draw_per_day)
        found = [
            TankProblem(tank.station, tank.product, "overflow", *spell)
            for spell in _spells(self.times, self.levels - tank.capacity, margin)
        ] + [
            TankProblem(tank.station, tank.product, "dry", *spell)
            for spell in _spells(self.times, tank.minimum - self.levels, margin)
        ]
        return sorted(found, key=lambda problem: problem.start)

    def orders_ran_out(self, problem: TankProblem) -> bool:
        """Whether a dry spell only means that nothing more has been ordered for the tank."""
        return problem.kind == "dry" and problem.start >= self.supplied_until


def tank_levels(run: Run) -> list[TankLevel]:
    project, clock = run.project, run.clock
    if not project.tanks:
        return []
    fed_by: dict[tuple[str, str], list[int]] = {}
    for index, order in enumerate(project.orders):
        fed_by.setdefault((order.destination, order.product), []).append(index)
    times = clock.events
    pumped = clock.volumes(times)
    levels = []
    for tank in project.tanks:
        orders = fed_by.get((tank.station, tank.product), [])
        stream = run.flow.deliveries.select(np.isin(run.flow.deliveries.batch, orders))
        totals = edges_of(stream.size)
        knots = np.column_stack((stream.at, stream.until)).ravel()
        received = np.interp(pumped, np.append(0, knots), np.repeat(totals, 2)[:-1]) / TICKS
        supplied = clock.finish(int(run.flow.finish[orders].max(initial=0)))
        levels.append(TankLevel(tank, times, tank.stock + received - tank.draw_per_day / 24 * times, supplied))
    return levels


def tank_problems(run: Run) -> list[TankProblem]:
    return [problem for level in tank_levels(run) for problem in level.problems()]


def _spells(times: Floats, excess: Floats, margin: float) -> list[tuple[float, float]]:
    """The spans in which a piecewise linear excess is above zero."""

    def crossing(before: int) -> float:
        share = np.clip(excess[before] / (excess[before] - excess[before + 1]), 0, 1)
        return float(times[before] + share * (times[before + 1] - times[before]))

    changes = np.flatnonzero(np.diff(excess > margin, prepend=False, append=False)).tolist()
    return [
        (
            crossing(first - 1) if first else 0.0,
            crossing(after - 1) if after < len(times) else float(times[-1]),
        )
        for first, after in zip(changes[::2], changes[1::2], strict=True)
    ]
