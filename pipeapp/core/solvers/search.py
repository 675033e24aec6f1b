"""The search: rounds of annealing on every core, with the good parts of each result grafted onto the best."""

import math
import random
from functools import partial

import numpy as np

from pipeapp.core.arrays import Ints
from pipeapp.core.solvers.effort import Effort, Standing, margin
from pipeapp.core.solvers.job import Ending
from pipeapp.core.solvers.opening import window_sequence
from pipeapp.core.solvers.tables import Tables
from pipeapp.core.solvers.walker import Walker


class Search:
    """It can be run again and again, and goes on from where it was."""

    def __init__(self, effort: Effort, tables: Tables) -> None:
        self._effort, self._tables = effort, tables
        self._random = random.Random(effort.job.seed)
        self._unit = _unit_cost(tables)
        kernel = effort.kernel("annealing.anneal")
        self._walkers = [Walker(tables, kernel, 12) for _ in range(effort.lanes)]
        for walker in self._walkers:
            walker.simulation.set(penalty=20 * self._unit, hope=3 * self._unit)
            walker.walk.set(random=self._random.getrandbits(64), reach=3)
        self._moves_left = math.inf if effort.job.iterations is None else effort.job.iterations
        self._moves = self._moves_at_best = self._round = 0
        self._best = tables.lots_of(effort.best.sequence)
        self._standing = self._walkers[0].adopt(self._best)
        self._consider(tables.lots_of(window_sequence(tables.problem)))

    def run(self, until: float, patience: float) -> Ending:
        effort, tables = self._effort, self._tables
        effort.phase = "searching"
        self._consider(tables.lots_of(effort.best.sequence))
        goal = effort.lower_bound + margin(effort.lower_bound)
        while not (ending := self._ending(until, patience, goal)):
            moves = int(min(len(tables.free) * 100 * 2 ** min(self._round, 6), self._moves_left))
            moves = max(1, moves // len(self._walkers))
            self._round += 1
            tasks = [partial(self._anneal, walker, moves, until, goal) for walker in self._walkers]
            made = sum(effort.together(tasks))
            self._moves += made
            self._moves_left -= made
            for donor in [sequence.copy() for w in self._walkers for sequence in (w.best, w.sequence)]:
                self._consider(donor)
        effort.offer(tables.orders_of(self._best))
        return ending

    def _ending(self, until: float, patience: float, goal: float) -> Ending | None:
        if self._standing <= (0, goal):
            return "done"
        if self._moves_left <= 0:
            return "iterations"
        if self._moves - self._moves_at_best > max(patience * len(self._tables.free) ** 2, self._moves_at_best):
            return "converged"
        return self._effort.stopped(until)

    def _anneal(self, walker: Walker, moves: int, until: float, goal: float) -> int:
        effort, tables = self._effort, self._tables
        began = effort.seconds

        def hurry() -> float:
            if walker.walk["best_forbidden"] < 2**62:
                effort.sight(walker.best_standing, tables.orders_of(walker.best))
            if effort.stopped(until):
                return 1.0
            return 0.0 if effort.repeatable else (effort.seconds - began) / (until - began)

        walker.adopt(self._best)
        walker.walk.set(goal=goal)
        return walker.anneal(range(len(tables.locked), tables.length), 2 * self._unit, 0.1 * self._unit, moves, hurry)

    def _consider(self, donor: Ints) -> None:
        walker = self._walkers[0]
        base, other = (donor, self._best) if walker.adopt(donor).beats(self._standing) else (self._best, donor)
        walker.adopt(base)
        walker.graft(other, self._effort.stopped)
        standing: Standing = walker.standing
        if standing.beats(self._standing):
            self._best, self._standing, self._moves_at_best = walker.sequence.copy(), standing, self._moves
            self._effort.sight(standing, self._tables.orders_of(self._best))


def _unit_cost(tables: Tables) -> float:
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
