"""The search: rounds of annealing on every core, with the good parts of each result grafted onto the best.

A round anneals either the whole sequence, or many short spans of it, chosen mostly where windows are missed.
"""

import math
import random
from functools import partial
from itertools import pairwise

from pipeapp.core.model.arrays import Ints
from pipeapp.core.solvers.effort import Effort, margin
from pipeapp.core.solvers.job import Ending
from pipeapp.core.solvers.sequencing.annealer import Annealer, Heat, transit, unit_cost
from pipeapp.core.solvers.sequencing.opening import window_sequence
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.walker import Walker

_JUDGE_KNOTS = 48
# The most of what is left of the budget that the quick heat may take, and a long one.
_QUICK_SHARE, _LONG_SHARE = 0.2, 0.8
# Lanes that share a sequence have at least this many orders each.
_LEAST_PART = 100
_SOFTNESS = 0.175  # for each unit of temperature
_SPAN_WIDTHS, _SPAN_HEATS = (12, 120), (1, 4)
# The part of the spans that are aimed at missed windows, and each lane's moves in a round of them.
_AIMED, _ROUND_MOVES = 0.7, 30_000


class Search:
    """It can be run again and again, and goes on from where it was."""

    def __init__(self, effort: Effort[list[int]], tables: Tables) -> None:
        self._effort, self._tables = effort, tables
        self._random = random.Random(int(effort.job.seed))
        self._free = range(len(tables.locked), tables.length)
        self._goal = effort.lower_bound + margin(effort.lower_bound) + 1e-7 * unit_cost(tables)
        self._near_goal = self._goal + 0.25 * unit_cost(tables) * len(self._free)
        kernel = effort.kernel("sequencing.annealing.anneal")
        self._judge = Walker(tables, kernel, _JUDGE_KNOTS)
        self._lanes = [
            Annealer(tables, kernel, self._random.getrandbits(64), self._goal) for _ in range(effort.threads)
        ]
        self._iterations = math.inf if effort.job.iterations is None else effort.job.iterations
        self._moves = self._moves_at_best = self._whole_rounds = self._next_whole = 0
        self._until, self._seconds, self._reached = math.inf, 0.0, False
        self._best = tables.lots_of(effort.best.sequence)
        self._standing = self._judge.adopt(self._best)
        self._consider(tables.lots_of(window_sequence(tables.problem)))

    def run(self, until: float, patience: float) -> Ending:
        """It has converged after `patience` moves without gain for each pair of orders, if it had taken no more."""
        effort, tables = self._effort, self._tables
        effort.phase = "searching"
        self._until = min(until, effort.deadline)
        self._consider(tables.lots_of(effort.best.sequence))
        while not (ending := self._ending(patience)):
            began, self._reached = effort.seconds, False
            for lane in self._lanes:
                lane.adopt(self._best)
            heat = self._whole_heat()
            self._moves += max(1, self._anneal_whole(heat) if heat else self._anneal_spans())
            for lane in self._lanes:
                self._consider(lane.sequence)
            self._seconds += effort.seconds - began
        effort.offer(tables.orders_of(self._best))
        return ending

    def _ending(self, patience: float) -> Ending | None:
        if self._standing.reaches(self._goal):
            return "done"
        if self._moves >= self._iterations:
            return "iterations"
        if self._moves - self._moves_at_best > max(patience * len(self._free) ** 2, self._moves_at_best):
            return "converged"
        return self._effort.stopped(self._until)

    def _stopped(self, until: float = math.inf) -> bool:
        # Which lane gets to the goal first is luck, so a repeatable job lets each finish.
        return bool(self._effort.stopped(min(until, self._until))) or (self._reached and not self._effort.repeatable)

    def _moves_left(self) -> float:
        """For each lane."""
        left = self._iterations - self._moves
        if self._seconds and not self._effort.repeatable:
            left = (self._until - self._effort.seconds) * self._moves / self._seconds
        return left / len(self._lanes)

    def _whole_heat(self) -> Heat | None:
        """A quick one, a long one, and then longer ones for as long as they fit, with spans between."""
        free, done = len(self._free), self._whole_rounds
        teams = self._team_size()
        if not done:
            return Heat(min(1.5, 500 / free), math.ceil(min(100 * free / teams, _QUICK_SHARE * self._moves_left())))
        # The longer that orders stay in the line, the more each one's place depends on the others'.
        stay = transit(self._tables)
        moves = 3 * free * min(max(stay, 20), free) ** 1.5 * 2 ** (done - 1) / teams
        fits = _LONG_SHARE * self._moves_left()
        if done > 1 and (self._moves < self._next_whole or moves > fits):
            return None
        # What is nearly at the goal is usually mended sooner in spans than by melting it all.
        if done == 1 and self._standing < (0, self._near_goal) and self._moves < min(1.5 * moves, 0.6 * fits):
            return None
        moves = min(moves, fits)
        # A heat must not melt more than it has the moves to put back.
        hot = min(max(stay / 35, 1.5), 4, 0.1 + math.sqrt(max(moves, 0) * teams / free / 125))
        return Heat(hot, math.ceil(moves), 0.15 * hot, 48 if moves > 50_000 else 8, _SOFTNESS * hot)

    def _team_size(self) -> int:
        """How many lanes share one long sequence, a part each."""
        return max(1, min(len(self._lanes), len(self._free) // _LEAST_PART))

    def _anneal_whole(self, heat: Heat) -> int:
        effort, size = self._effort, self._team_size()
        teams = [self._lanes[first : first + size] for first in range(0, len(self._lanes), size)]
        began, allowed = effort.seconds, effort.share(_LONG_SHARE if self._whole_rounds else _QUICK_SHARE, self._until)
        moves = 0
        for stage in range(heat.stages):
            by = math.inf if effort.repeatable else began + (allowed - began) * (stage + 1) / heat.stages
            stopped = partial(self._stopped, by)
            parts = [list(zip(team, self._parts(len(team)), strict=True)) for team in teams]
            moves += sum(effort.together([partial(a.stage, heat, stage, b, stopped) for p in parts for a, b in p]))
            if stage == heat.stages - 1 or self._stopped() or any(lane.at_goal for lane in self._lanes):
                break
            for team in parts:
                joined = team[0][0].sequence.copy()
                for lane, span in team:
                    joined[span.start : span.stop] = lane.sequence[span.start : span.stop]
                for lane, _ in team:
                    lane.adopt(joined)
        for lane in self._lanes:
            best = lane.best.copy()
            lane.soften(0)
            lane.adopt(best)
        self._whole_rounds += 1
        self._next_whole = self._moves + 4 * moves
        return moves

    def _parts(self, count: int) -> list[range]:
        """The cuts fall anew at each stage, so that orders can cross them."""
        free = self._free
        cuts = [free.start + int(len(free) * (k + self._random.uniform(-0.4, 0.4)) / count) for k in range(1, count)]
        return [range(a, b) for a, b in pairwise([free.start, *cuts, free.stop])]

    def _anneal_spans(self) -> int:
        rng, free = self._random, self._free
        self._judge.adopt(self._best)
        misses = self._judge.misses()[self._best[free.start :]]
        odds = (_AIMED * misses / max(self._standing.cost, 1e-9) + (1 - _AIMED) / len(free)).cumsum().tolist()
        width = min(len(free), round(self._between(*_SPAN_WIDTHS)))
        left = max(1, self._moves_left())
        moves = int(min(10 * width * max(width, 20), left))
        count = max(1, int(min(_ROUND_MOVES, 10 * len(free) ** 2, left) // moves))
        tasks = []
        for lane in self._lanes:
            heats = []
            for centre in rng.choices(free, cum_weights=odds, k=count):
                first = min(max(free.start, centre - int(width * rng.uniform(0.2, 0.8))), free.stop - width)
                hot = self._between(*_SPAN_HEATS)
                soft = width >= 50 and rng.random() < 0.5
                heats.append((Heat(hot, moves, softness=_SOFTNESS * hot * soft), range(first, first + width)))
            tasks.append(partial(self._reheat, lane, heats))
        return sum(self._effort.together(tasks))

    def _between(self, low: float, high: float) -> float:
        return low * math.pow(high / low, self._random.random())

    def _reheat(self, lane: Annealer, heats: list[tuple[Heat, range]]) -> int:
        moves = 0
        for heat, span in heats:
            if not lane.at_goal and not self._stopped():
                moves += lane.reheat(heat, span, self._stopped)
        self._reached |= lane.at_goal
        return moves

    def _consider(self, sequence: Ints) -> None:
        standing = self._judge.cross(self._best, sequence, self._effort.stopped)
        self._best = self._judge.sequence.copy()
        if standing.beats(self._standing):
            self._moves_at_best = self._moves
            self._effort.report_candidate(standing, self._tables.orders_of(self._best))
        self._standing = standing
