"""How one thread anneals: its temperatures, its prices and its mix of moves, all scaled to the problem."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.solvers.compiler import Kernel
from pipeapp.core.solvers.effort import SLICE
from pipeapp.core.solvers.sequencing.kernels.records import NONE
from pipeapp.core.solvers.sequencing.scorer import Scorer
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.tuning import TUNING


@dataclass(frozen=True)
class AnnealingRun:
    """One cooling. Its temperatures are multiples of `unit_cost`.

    Attributes:
        temperature: The temperature at its start.
        moves: How many moves it makes.
        end_temperature: The temperature at its end, before the last stage's extra fall.
        stages: In how many steps its prices and weights change.
        relaxed: Whether the windows of the far depots count for less at first. Little flows there, so a small slip
            in volume is a long one in time, and at the true weights such an order could not move.
        tie_temperature: In a search among ties, the first temperature for the tie, in hours or interfaces.
    """

    temperature: float
    moves: int
    end_temperature: float = TUNING.cooling.end_temperature
    stages: int = TUNING.cooling.stages
    relaxed: bool = False
    tie_temperature: float | None = None


class Annealer(Scorer):
    """One thread's annealing. It stops early at a sequence with no forbidden contact that costs at most `goal`."""

    def __init__(self, tables: Tables, kernel: Kernel, seed: int, goal: float) -> None:
        super().__init__(tables, kernel, _knots_for(tables))
        line, picking, rejection = tables.problem.line, TUNING.picking, TUNING.rejection
        self._unit, self._goal = unit_cost(tables), goal
        flow_share = line.through()[tables.lots["depot"] - 1] / line.to_pump.sum()
        self._flow_share = np.clip(flow_share, picking.least_flow_share, 1)
        self._relaxation = 0.0
        self._span = range(0)
        sim = self.simulation
        sim.set(
            cutoff_slack=rejection.cutoff_slack * self._unit,
            window_share=rejection.window_share,
            lookahead=min(tables.transit, rejection.most_lookahead) // sim["stride"] + rejection.extra_lookahead,
            # A change in the delays may change the end, however far off that is.
            delay_checks=sim["checkpoints"] if tables.counts_ties else rejection.delay_checks,
        )
        self._set_pick_chances(0)
        long_move = picking.long_move * self._flow_share**-picking.long_move_power
        sim["lots"]["long_move"] = np.minimum(long_move, picking.longest_move * len(tables.free))
        self.walk.set(random=seed, goal=goal, mix=tuple(TUNING.mix))

    @property
    def at_goal(self) -> bool:
        """Whether the sequence in hand is good enough to stop at."""
        return self.score.reaches(self.walk["goal"])

    def run_stage(self, run: AnnealingRun, stage: int, span: range, stopped: Callable[[], object]) -> int:
        """Runs one stage of a run, moving only the lots in a span, and gives the number of moves made."""
        walk, part, cooling = self.walk, stage / run.stages, TUNING.cooling
        relaxation = cooling.relaxation * run.temperature if run.relaxed else 0
        self.relax(relaxation * max(0, 1 - part / cooling.relaxed_share))
        # Among ties every stage counts. Otherwise the best of the early stages would often be the start itself.
        forgets_best = part <= cooling.relaxed_share if run.tie_temperature is None else stage == 0
        if forgets_best or span != self._span:
            self._span, self.best[:] = span, self.sequence
            forbidden, cost, tie = self.score
            walk.set(first=span.start, last=span.stop, best_forbidden=forbidden, best_cost=cost, best_tie=tie)
        moves = run.moves * (stage + 1) // run.stages - run.moves * stage // run.stages
        fall = min(1, run.end_temperature / run.temperature) ** (1 / run.stages)
        temperature = self._unit * run.temperature * fall**stage
        # While forbidden contacts are cheap, orders can pass through them to better places.
        self.simulation.set(penalty=self._unit * between(*cooling.penalty, part))
        if run.tie_temperature is not None:
            tie_temperature = between(run.tie_temperature, TUNING.ties.end_tie_temperature, part)
            self.simulation.set(tie_price=temperature / tie_temperature)
        if stage == run.stages - 1:
            fall *= cooling.last_fall
        walk.set(moves=moves, temperature=temperature, cooling=fall ** (1 / max(moves, 1)))
        while walk["moves"] and not self.at_goal and not stopped():
            self._kernel(walk.address, SLICE)
        moves -= int(walk["moves"])
        walk.set(moves=0)
        return moves

    def reanneal(self, run: AnnealingRun, span: range, stopped: Callable[[], object]) -> int:
        """Anneals a span afresh, keeps whatever of the result is no worse, and gives the number of moves made."""
        before = self.sequence.copy()
        moves = sum(self.run_stage(run, stage, span, stopped) for stage in range(run.stages))
        last, best = self.sequence.copy(), self.best.copy()
        self.recombine(before, best, stopped)
        if run.tie_temperature is not None:
            # A run that ends at a higher cost may still have better stretches.
            self.recombine(last, self.sequence.copy(), stopped)
        return moves

    def relax(self, relaxation: float) -> None:
        """Multiplies each order's true weight by its flow share to this power."""
        if relaxation == self._relaxation:
            return
        self._relaxation, picking = relaxation, TUNING.picking
        self.simulation["lots"]["weight"] = self._tables.lots["weight"] * self._flow_share**relaxation
        self.walk.set(goal=self._goal * (self._flow_share.min() ** relaxation))
        # With both its ends changed, the whole sequence is scored again.
        self.sequence[[0, -1]] = NONE
        self._kernel(self.walk.address, 0)
        if relaxation:
            misses = self.misses() / (picking.miss_cost * self._unit)
            self._set_pick_chances(np.clip(misses - picking.ignored_misses, 0, picking.most_misses))
        else:
            self._set_pick_chances(0)

    def _set_pick_chances(self, extra: Floats | float) -> None:
        odds = (1 + extra) / np.sqrt(self._flow_share)
        self.simulation["lots"]["pick_chance"] = odds / odds[self._tables.free].max()


def between(low: float, high: float, part: float) -> float:
    """Gives the value that is a part of the way from one number to another, on a logarithmic scale."""
    return low * math.pow(high / low, part)


def span_around(centre: int, width: int, free: range, rng: random.Random) -> range:
    """Draws a span of some width that has a given position in it, and lies within the free positions."""
    first = centre - int(width * rng.uniform(*TUNING.spans.centre))
    first = min(max(free.start, first), free.stop - width)
    return range(first, first + width)


def pumping_hours(tables: Tables) -> float:
    """Gives the mean time that it takes to pump one of the orders to place."""
    lots = tables.lots[tables.free]
    return float((lots["size"] * tables.pace[lots["source"], lots["depot"], 0]).mean())


def unit_cost(tables: Tables) -> float:
    """Estimates what it costs to have an order one place wrong, which sets the temperatures."""
    lots, hours = tables.lots[tables.free], pumping_hours(tables)
    timed = np.isfinite(lots["earliest"]) | np.isfinite(lots["latest"])
    prices = tables.contacts["cost"][tables.contacts["cost"] > 0]
    costs = [
        hours * np.median(lots["weight"][timed]) if timed.any() else 0,
        hours * tables.problem.move_price,
        prices.mean() * TUNING.cooling.contact_share if len(prices) else 0,
        tables.problem.project.costs.stop,
    ]
    return float(max(costs)) or 1.0


def _knots_for(tables: Tables) -> int:
    knots = TUNING.knots
    if tables.counts_ties:
        return knots.comparing
    # One heavy order can outweigh many light ones, and it takes a knot for each to see that.
    weights = np.concatenate((tables.lots["weight"], tables.targets["weight"]))
    weights = weights[weights > 0]
    spread = weights.max() / np.median(weights) if len(weights) else 1
    return int(min(knots.annealing * spread, knots.most_annealing))
