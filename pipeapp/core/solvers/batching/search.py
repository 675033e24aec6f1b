"""The batch search: a race between many first plans, in which fewer and fewer are annealed for longer and longer.

A plan with few interfaces is cheap, but takes long to rid of its shortages and late orders, if that can be done at
all. So the runners carry different prices on what they miss, and each price chooses its own survivors.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pipeapp.core.model.plans import batches_of, is_sequence
from pipeapp.core.solvers.batching.annealer import Annealer, Candidate
from pipeapp.core.solvers.batching.columns import Columns, Row
from pipeapp.core.solvers.batching.scales import Scales
from pipeapp.core.solvers.batching.starts import Starts
from pipeapp.core.solvers.batching.tuning import TUNING, Cooling, Stage
from pipeapp.core.solvers.effort import Effort
from pipeapp.core.solvers.job import Ending


class _Entry(NamedTuple):
    """A runner in one stage: its rows, or None for a new first plan, and its factor on the stage's price of misses."""

    rows: Sequence[Row] | None
    factor: float
    seed: int


class _Result(NamedTuple):
    """What a runner did in one stage: its moves, the seconds that they took, and its best and last rows."""

    moves: int
    seconds: float
    best: Candidate
    last: Candidate


class Search:
    """One job's search. `best` is the best that it has found, by the kernel's score."""

    def __init__(self, effort: Effort[Candidate], columns: Columns, scales: Scales) -> None:
        self._effort, self._columns = effort, columns
        self._starts = Starts(columns, scales)
        self._random = random.Random(int(effort.job.seed))
        kernel = effort.kernel("batching.annealing.anneal")
        self._annealers = [Annealer(columns, scales, kernel) for _ in range(effort.threads)]
        self._stored = self._stored_rows()
        first = self._stored or self._starts.make(random.Random(0), 0.5)
        self._annealers[0].load(first)
        self.best = self._annealers[0].best()
        self._repairing = effort.problem.closeness is not None and self._stored is not None
        self._first_moves = len(first) * (TUNING.repair_moves if self._repairing else TUNING.first_moves) + 1
        self._enough = TUNING.enough_moves * sum(len(row.pieces) + 1 for row in first if not row.fixed) + 1
        self._moves, self._moves_a_second = 0, 0.0

    def run(self) -> Ending:
        """Runs the race to its end, or until it is stopped."""
        effort = self._effort
        effort.phase = "searching"
        stages = TUNING.repair_stages if self._repairing else TUNING.stages
        field: list[Candidate] = []
        for index, stage in enumerate(stages):
            if effort.stopped():
                break
            if self._is_perfect() and not stage.from_best:
                self._enough = min(self._enough, self._moves + TUNING.tie_moves)
                continue
            share = stage.share / sum(later.share for later in stages[index:])
            field = self._run_stage(stage, share, field, sum(not later.from_best for later in stages[index:]))
            if not index and (self.best.rank.forbidden or self.best.rank.breaches):
                field += self._cycled_plans()
        if effort.job.cancel.is_set():
            return "cancelled"
        if self._moves_left(1) <= 0 and self._enough < (effort.job.iterations or math.inf):
            return "converged"
        return "iterations" if effort.repeatable and not effort.stopped() else "time limit"

    def _stored_rows(self) -> list[Row] | None:
        columns, project = self._columns, self._columns.problem.project
        free = batches_of(project)[len(columns.problem.locked_batches) :]
        if project.plan is None or not (project.allow_stripping or is_sequence(free)):
            return None
        return [replace(row, stored=True) for row in (*columns.fill, *columns.locked, *columns.rows_of(free))]

    def _cycled_plans(self) -> list[Candidate]:
        """Gives plans that keep strictly to a cycle of products: once round, twice, four times and so on.

        Where the windows would have the products take turns too often, single moves are slow to clear every breach.
        Long runs of one product seldom have any.
        """
        annealer = self._annealers[0]
        found: list[Candidate] = []
        orders = sum(not column.flexible for column in self._columns.all)
        cycles = 1
        while cycles * len(self._columns.kinds) <= orders and not (found and self._effort.stopped()):
            tries = []
            for _ in range(TUNING.cycle_tries):
                annealer.load(self._starts.make(self._random, 0.5, cycles))
                tries.append(annealer.best())
            found.append(min(tries, key=lambda candidate: candidate.rank))
            cycles *= 2
        self.best = min([self.best, *found], key=lambda candidate: candidate.rank)
        return found

    def _is_perfect(self) -> bool:
        return self.best.rank[:3] <= (0, 0, 0)

    def _moves_left(self, share: float) -> float:
        effort = self._effort
        left = min(self._enough, math.inf if effort.job.iterations is None else effort.job.iterations) - self._moves
        if self._moves_a_second and not effort.repeatable:
            left = min(left, (effort.deadline - effort.seconds) * self._moves_a_second)
        return share * left

    def _run_stage(self, stage: Stage, share: float, field: list[Candidate], stages_left: int) -> list[Candidate]:
        effort, threads = self._effort, len(self._annealers)
        began, budget = effort.seconds, self._moves_left(share)
        until = effort.share(min(1.0, TUNING.stage_overrun * share) if field else share)
        if stage.from_best:
            entries = [_Entry(self.best.rows, 1, self._random.getrandbits(63)) for _ in range(threads)]
        elif field:
            # The field shrinks by the same factor in each stage, down to one runner for each thread.
            for_each_thread = math.ceil((len(field) / threads) ** (1 - 1 / stages_left))
            entries = self._survivors(field, stage, threads * for_each_thread)
        else:
            entries = self._first_runners(stage, budget)
        moves, turn = math.ceil(max(budget, 0) / len(entries)), math.inf
        if not field:
            # How long a move takes is not known yet, so the clock keeps one runner from taking the whole stage.
            moves = min(moves, self._first_moves)
            if not effort.repeatable:
                turn = (until - began) * threads / min(TUNING.least_runners, len(entries))
        tasks = [
            partial(self._run_thread, annealer, entries[index::threads], stage.cooling, moves, turn, until)
            for index, annealer in enumerate(self._annealers)
        ]
        results = [result for own in effort.together(tasks) for result in own]
        made, seconds = sum(result.moves for result in results), sum(result.seconds for result in results)
        self._moves += made
        # Moves get quicker as the plans get better, so only the last stage tells how many the next can make.
        if made and seconds:
            self._moves_a_second = threads * made / seconds
        self.best = min([self.best, *(result.best for result in results)], key=lambda candidate: candidate.rank)
        return [result.last for result in results] or field

    def _first_runners(self, stage: Stage, budget: float) -> list[_Entry]:
        """Gives the stored plan, if there is one, and as many new first plans as the budget has moves for.

        A repair has only the stored plan. Its runners each leave a different number of its first batches alone.
        """
        if self._repairing and self._stored:
            begins = len(self._columns.fill) + len(self._columns.locked)
            counts = np.linspace(begins, len(self._stored), TUNING.repair_runners - 1, endpoint=False).astype(int)
            kept = [[replace(row, fixed=True) for row in self._stored[:n]] + self._stored[n:] for n in counts]
            return [
                _Entry(rows, stage.factor(index), self._random.getrandbits(63))
                for index, rows in enumerate([self._stored, *kept])
            ]
        runners = min(max(budget / self._first_moves, TUNING.least_runners), TUNING.most_runners)
        return [
            _Entry(None if index else self._stored, stage.factor(index), self._random.getrandbits(63))
            for index in range(int(runners))
        ]

    def _survivors(self, field: list[Candidate], stage: Stage, wanted: int) -> list[_Entry]:
        """Lets each of a stage's prices choose, in turn, the runner that is best at that price."""
        left, entries = list(field), []
        for index in range(wanted):
            factor = stage.factor(index)
            price = factor * stage.cooling.first_miss_factor
            chosen = min(left or field, key=lambda runner: runner.energy(price))
            left = [runner for runner in left if runner is not chosen]
            entries.append(_Entry(chosen.rows, factor, self._random.getrandbits(63)))
        return entries

    def _run_thread(
        self, annealer: Annealer, entries: list[_Entry], cooling: Cooling, moves: int, turn: float, until: float
    ) -> list[_Result]:
        """Anneals some runners, each for at most `turn` seconds."""
        effort = self._effort
        results: list[_Result] = []
        for rows, factor, seed in entries:
            if results and effort.stopped(until):
                break
            rng, stopped = random.Random(seed), partial(effort.stopped, min(until, effort.seconds + turn))
            annealer.load(self._starts.make(rng, rng.random()) if rows is None else rows, seed)
            priced = cooling._replace(
                first_miss_factor=factor * cooling.first_miss_factor, last_miss_factor=factor * cooling.last_miss_factor
            )
            began = effort.seconds
            made = annealer.anneal(priced, moves, stopped)
            results.append(_Result(made, effort.seconds - began, best := annealer.best(), annealer.current()))
            effort.report_candidate(best.rank, best)
        return results
