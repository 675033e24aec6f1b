"""The search: rounds of annealing on every core. After each round, its results are recombined with the best.

A round anneals either the whole sequence, or many short spans of it, chosen mostly where windows are missed.
"""

import math
import random
from functools import partial
from itertools import pairwise

from pipeapp.core.model.arrays import Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.solvers.effort import Effort, margin
from pipeapp.core.solvers.job import Ending
from pipeapp.core.solvers.sequencing.annealer import Annealer, AnnealingRun, between, span_around, unit_cost
from pipeapp.core.solvers.sequencing.scorer import Scorer
from pipeapp.core.solvers.sequencing.starts import planned_sequence, window_sequence
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.tuning import TUNING


class Search:
    """One job's search. It can be run again and again, and goes on from where it was."""

    def __init__(self, effort: Effort[list[int]], tables: Tables) -> None:
        self._effort, self._tables = effort, tables
        self._random = rng = random.Random(int(effort.job.seed))
        self._free = range(len(tables.locked), tables.length)
        self._goal = effort.lower_bound + margin(effort.lower_bound) + TOLERANCE * unit_cost(tables)
        self._near_goal = self._goal + TUNING.whole.near_goal * unit_cost(tables) * len(self._free)
        kernel = effort.kernel("sequencing.annealing.anneal")
        self._scorer = Scorer(tables, kernel, TUNING.knots.comparing)
        self._annealers = [Annealer(tables, kernel, rng.getrandbits(64), self._goal) for _ in range(effort.threads)]
        self._moves = self._moves_at_best = self._whole_rounds = self._next_whole = 0
        self._until, self._seconds, self._reached = math.inf, 0.0, False
        self._best = tables.lots_of(effort.best.sequence)
        self._score = self._scorer.adopt(self._best)
        problem = tables.problem
        if problem.closeness:
            for planned in (problem.project, effort.job.baseline or problem.project.baseline):
                if planned and planned.plan:
                    self._consider(tables.lots_of(planned_sequence(problem, planned)))
        self._consider(tables.lots_of(window_sequence(problem)))

    def run(self, until: float, patience: float) -> Ending:
        """Searches until a given moment, or until it has converged, and offers its best sequence.

        It has converged after `patience` moves without gain for each pair of orders, if the best took no more to find.
        """
        effort, tables = self._effort, self._tables
        effort.phase = "searching"
        self._until = min(until, effort.deadline)
        self._consider(tables.lots_of(effort.best.sequence))
        while not (ending := self._ending(patience)):
            began, self._reached = effort.seconds, False
            for annealer in self._annealers:
                annealer.adopt(self._best)
            team = self._team_size()
            run = self._next_whole_run(team)
            self._moves += max(1, self._anneal_whole(run, team) if run else self._anneal_spans())
            for annealer in self._annealers:
                self._consider(annealer.sequence)
            self._seconds += effort.seconds - began
        effort.offer(tables.orders_of(self._best))
        return ending

    def _ending(self, patience: float) -> Ending | None:
        if self._score.reaches(self._goal):
            return "done"
        if self._moves >= self._effort.iterations:
            return "iterations"
        if self._moves - self._moves_at_best > max(patience * len(self._free) ** 2, self._moves_at_best):
            return "converged"
        return self._effort.stopped(self._until)

    def _stopped(self, until: float = math.inf) -> bool:
        # Which thread gets to the goal first is luck, so a repeatable job lets each finish.
        return bool(self._effort.stopped(min(until, self._until))) or (self._reached and not self._effort.repeatable)

    def _moves_left(self) -> float:
        """Estimates the moves that each thread can still make."""
        left = self._effort.iterations - self._moves
        if self._seconds and not self._effort.repeatable:
            left = (self._until - self._effort.seconds) * self._moves / self._seconds
        return left / len(self._annealers)

    def _next_whole_run(self, team: int) -> AnnealingRun | None:
        """Plans the next run over the whole sequence, or gives None if spans come next."""
        free, done, whole = len(self._free), self._whole_rounds, TUNING.whole
        if not done:
            moves = min(whole.quick_moves * free / team, whole.quick_share * self._moves_left())
            return AnnealingRun(min(whole.quick_temperature, whole.quick_orders / free), math.ceil(moves))
        stay, moves = self._tables.transit, self._long_moves() / team
        fits = whole.long_share * self._moves_left()
        if done > 1 and (self._moves < self._next_whole or moves > fits):
            return None
        # A plan that is near the goal usually gets there sooner by spans than by starting afresh.
        is_near = done == 1 and self._score.reaches(self._near_goal)
        if is_near and self._moves < min(whole.near_goal_moves * moves, whole.near_goal_share * fits):
            return None
        moves = min(moves, fits)
        least, most = whole.temperatures
        affordable = whole.least_temperature + math.sqrt(max(moves, 0) * team / free / whole.moves_per_degree)
        temperature = min(max(stay / whole.transit_per_degree, least), most, affordable)
        stages = whole.many_stages if moves > whole.many_moves else TUNING.cooling.stages
        return AnnealingRun(temperature, math.ceil(moves), whole.cooling * temperature, stages, relaxed=True)

    def _long_moves(self) -> float:
        """Gives the moves that the next long run should have."""
        free, whole = len(self._free), TUNING.whole
        # The longer that orders stay in the line, the more each one's place depends on the others'.
        stay = min(max(self._tables.transit, whole.least_transit), free)
        growth = math.pow(whole.growth, self._whole_rounds - 1)
        return whole.long_moves * free * math.pow(stay, whole.transit_power) * growth

    def _team_size(self) -> int:
        """Gives how many threads share one long sequence, a part each."""
        whole = TUNING.whole
        # With a long transit, a run may settle on a wrong order for the far depots, and more moves do not help.
        # Separate runs seldom go wrong in the same place, so their results recombine into a right one.
        has_time = whole.long_share * self._moves_left() >= whole.least_alone * self._long_moves()
        if self._whole_rounds and self._tables.transit > whole.least_part and has_time:
            return 1
        return max(1, min(len(self._annealers), len(self._free) // whole.least_part))

    def _anneal_whole(self, run: AnnealingRun, size: int) -> int:
        effort, whole = self._effort, TUNING.whole
        teams = [self._annealers[first : first + size] for first in range(0, len(self._annealers), size)]
        began = effort.seconds
        allowed = effort.share(whole.long_share if self._whole_rounds else whole.quick_share, self._until)
        moves = 0
        for stage in range(run.stages):
            by = math.inf if effort.repeatable else began + (allowed - began) * (stage + 1) / run.stages
            stopped = partial(self._stopped, by)
            parts = [list(zip(team, self._parts(len(team)), strict=True)) for team in teams]
            tasks = [partial(one.run_stage, run, stage, span, stopped) for team in parts for one, span in team]
            moves += sum(effort.together(tasks))
            if stage == run.stages - 1 or self._stopped() or any(one.at_goal for one in self._annealers):
                break
            for team in parts:
                _join(team)
        for annealer in self._annealers:
            best = annealer.best.copy()
            annealer.relax(0)
            annealer.adopt(best)
        self._whole_rounds += 1
        self._next_whole = self._moves + whole.span_moves * moves
        return moves

    def _parts(self, count: int) -> list[range]:
        """Cuts the free positions into parts. The cuts fall anew at each stage, so that orders can cross them."""
        free, shift = self._free, TUNING.whole.cut_shift
        shares = [k + self._random.uniform(-shift, shift) for k in range(1, count)]
        cuts = [free.start + int(len(free) * share / count) for share in shares]
        return [range(a, b) for a, b in pairwise([free.start, *cuts, free.stop])]

    def _anneal_spans(self) -> int:
        rng, free, spans = self._random, self._free, TUNING.spans
        self._scorer.adopt(self._best)
        misses = self._scorer.misses()[self._best[free.start :]]
        odds = spans.aimed * misses / max(self._score.cost, margin(0)) + (1 - spans.aimed) / len(free)
        width = min(len(free), round(between(*spans.widths, rng.random())))
        left = max(1, self._moves_left())
        moves = int(min(spans.moves * width * max(width, spans.least_width), left))
        count = max(1, int(min(spans.round_moves, spans.moves * len(free) ** 2, left) // moves))
        tasks = []
        for annealer in self._annealers:
            runs = []
            for centre in rng.choices(free, odds.tolist(), k=count):
                span = span_around(centre, width, free, rng)
                temperature = between(*spans.temperatures, rng.random())
                relaxed = width >= spans.relaxed_width and rng.random() < spans.relaxed_chance
                runs.append((AnnealingRun(temperature, moves, relaxed=relaxed), span))
            tasks.append(partial(self._reanneal, annealer, runs))
        return sum(self._effort.together(tasks))

    def _reanneal(self, annealer: Annealer, runs: list[tuple[AnnealingRun, range]]) -> int:
        moves = 0
        for run, span in runs:
            if not annealer.at_goal and not self._stopped():
                moves += annealer.reanneal(run, span, self._stopped)
        if annealer.at_goal:
            self._reached = True
        return moves

    def _consider(self, sequence: Ints) -> None:
        score = self._scorer.recombine(self._best, sequence, self._effort.stopped)
        self._best = self._scorer.sequence.copy()
        if score.beats(self._score):
            self._moves_at_best = self._moves
            self._effort.report_candidate(score, self._tables.orders_of(self._best))
        self._score = score


def _join(team: list[tuple[Annealer, range]]) -> None:
    """Gives every thread of a team the sequence that is made of all their parts."""
    joined = team[0][0].sequence.copy()
    for annealer, span in team:
        joined[span.start : span.stop] = annealer.sequence[span.start : span.stop]
    for annealer, _ in team:
        annealer.adopt(joined)
