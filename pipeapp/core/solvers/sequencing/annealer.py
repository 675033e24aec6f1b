"""How one thread anneals: its temperatures, its prices and its mix of moves, all scaled to the problem."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.solvers.compiler import Kernel
from pipeapp.core.solvers.effort import SLICE
from pipeapp.core.solvers.sequencing.kernels.records import NONE
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.walker import Walker

_KNOTS, _MOST_KNOTS = 7, 32
# Costs are in units of `unit_cost`. A forbidden contact's price rises from the first to the second in a heat.
_PENALTY = (4, 20)
_HOPE = 3.5
# The last quarter of a heat runs on the true weights, and its best sequence is the heat's result.
_SETTLING = 0.75


@dataclass(frozen=True)
class Heat:
    """One cooling, between temperatures in units of `unit_cost`. Its last stage goes on down to freezing.

    Late in the line little flows, so a small slip in volume is a long one in time, and walls an order in. A heat
    with `softness` makes light of such orders' windows at first.
    """

    hot: float
    moves: int
    cold: float = 0.2
    stages: int = 8
    softness: float = 0


class Annealer(Walker):
    def __init__(self, tables: Tables, kernel: Kernel, seed: int, goal: float) -> None:
        line, lots = tables.problem.line, tables.lots
        # One heavy order can outweigh many light ones, and it takes a knot for each to see that.
        weights = lots["weight"][lots["weight"] > 0]
        spread = weights.max() / np.median(weights) if len(weights) else 1
        super().__init__(tables, kernel, int(min(_KNOTS * spread, _MOST_KNOTS)))
        self._unit, self._goal = unit_cost(tables), goal
        self._share = np.clip(line.through()[lots["depot"] - 1] / line.to_pump.sum(), 0.02, 1)
        self._softness = 0.0
        self._span = range(0)
        sim = self.simulation
        sim.set(hope=_HOPE * self._unit, hope_span=min(transit(tables), 300) // sim["stride"] + 5)
        self._free = tables.free
        self._focus(0)
        sim["lots"]["reach"] = np.minimum(6 * self._share**-0.6, len(tables.free) / 3)
        self.walk.set(random=seed, goal=goal)

    @property
    def at_goal(self) -> bool:
        return self.standing.reaches(self.walk["goal"])

    def stage(self, heat: Heat, stage: int, span: range, stopped: Callable[[], object]) -> int:
        """Runs one stage of a heat, moving only the lots in a span, and says how many moves it made."""
        walk, part = self.walk, stage / heat.stages
        self.soften(heat.softness * max(0, 1 - part / _SETTLING))
        if part <= _SETTLING or span != self._span:
            self._span, self.best[:] = span, self.sequence
            forbidden, cost, _ = self.standing
            walk.set(first=span.start, last=span.stop, best_cost=cost, best_forbidden=forbidden)
        # While forbidden contacts are cheap, orders can pass through them to better places.
        self.simulation.set(penalty=self._unit * _PENALTY[0] * (_PENALTY[1] / _PENALTY[0]) ** part)
        moves = heat.moves * (stage + 1) // heat.stages - heat.moves * stage // heat.stages
        fall = min(1, heat.cold / heat.hot) ** (1 / heat.stages)
        temperature = self._unit * heat.hot * fall**stage
        if stage == heat.stages - 1:
            fall *= 0.1
        walk.set(moves=moves, temperature=temperature, cooling=fall ** (1 / max(moves, 1)))
        while walk["moves"] and not self.at_goal and not stopped():
            self._kernel(walk.address, SLICE)
        moves -= int(walk["moves"])
        walk.set(moves=0)
        return moves

    def reheat(self, heat: Heat, span: range, stopped: Callable[[], object]) -> int:
        """Anneals a span afresh, and keeps whatever of the result is no worse."""
        before = self.sequence.copy()
        moves = sum(self.stage(heat, stage, span, stopped) for stage in range(heat.stages))
        self.cross(before, self.best.copy(), stopped)
        return moves

    def soften(self, softness: float) -> None:
        if softness != self._softness:
            self._softness = softness
            self.simulation["lots"]["weight"] = self._lots["weight"] * self._share**softness
            self.walk.set(goal=self._goal * (self._share.min() ** softness))
            # With both its ends changed, the whole sequence is scored again.
            self.sequence[[0, -1]] = NONE
            self._kernel(self.walk.address, 0)
            self._focus(np.clip(self.misses() / (8 * self._unit) - 0.5, 0, 2) if softness else 0)

    def _focus(self, extra: Floats | float) -> None:
        """Moves go most to the orders that little pushes along, and then to any that miss by far."""
        focus = (1 + extra) / np.sqrt(self._share)
        self.simulation["lots"]["focus"] = focus / focus[self._free].max()


def transit(tables: Tables) -> float:
    """About how many orders are pumped while one goes the length of the line."""
    return tables.problem.line.repeats_needed() * len(tables.free)


def unit_cost(tables: Tables) -> float:
    """About what it costs to have an order one place wrong, which sets the temperatures."""
    lots = tables.lots[tables.free]
    hours = lots["size"] * tables.pace[lots["source"], lots["depot"], 0]
    timed = np.isfinite(lots["earliest"]) | np.isfinite(lots["latest"])
    prices = tables.contacts["cost"][tables.contacts["cost"] > 0]
    costs = [
        hours.mean() * np.median(lots["weight"][timed]) if timed.any() else 0,
        prices.mean() / 2 if len(prices) else 0,
        tables.problem.project.costs.stop,
    ]
    return float(max(costs)) or 1.0
