"""Of the plans with the best score, finds the one that a control room would rather run.

The kernel anneals for the least end in hours plus interfaces. It may pass through plans that cost more, but keeps
only those that do not. It knows nothing of the number of holds, so the evaluator then tries some neighbours for that.
"""

import math
import random
from functools import partial

from pipeapp.core.model.arrays import Ints
from pipeapp.core.solvers.effort import Effort
from pipeapp.core.solvers.sequencing.annealer import Annealer, AnnealingRun, between, pumping_hours, span_around
from pipeapp.core.solvers.sequencing.scorer import Scorer
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.tuning import TUNING


class TieSearch:
    """One job's search among ties. It starts from the job's best plan, and offers each better one that it finds."""

    def __init__(self, effort: Effort[list[int]]) -> None:
        self._effort = effort
        self._tables = tables = Tables(effort.problem, counts_ties=True)
        self._random = rng = random.Random(f"ties {effort.job.seed}")
        self._free = range(len(tables.locked), tables.length)
        kernel = effort.kernel("sequencing.annealing.anneal")
        self._scorer = Scorer(tables, kernel, TUNING.knots.comparing)
        self._annealers = [Annealer(tables, kernel, rng.getrandbits(64), -math.inf) for _ in range(effort.threads)]
        self._moves_left = effort.iterations
        self._until = math.inf if effort.repeatable else effort.seconds + TUNING.ties.seconds

    def run(self) -> None:
        """Looks for a sooner end and fewer interfaces, and then for fewer holds and changes of rate."""
        self._effort.phase = "searching"
        self._anneal(self._effort.share(TUNING.ties.annealing_share, self._until))
        self._try_neighbours()

    def _anneal(self, until: float) -> None:
        effort, tables, ties = self._effort, self._tables, TUNING.ties
        best = tables.lots_of(effort.best.sequence)
        first = score = self._scorer.adopt(best)
        patience, idle_rounds = ties.patience + len(self._free) // ties.orders_per_round, 0
        while idle_rounds < patience and not any(self._stopped(annealer, until) for annealer in self._annealers):
            tasks = [partial(self._reanneal, annealer, best, self._runs(), until) for annealer in self._annealers]
            moves = sum(effort.together(tasks))
            if not moves:
                break
            self._moves_left -= moves
            before = score
            for annealer in self._annealers:
                score = self._scorer.recombine(best, annealer.sequence, partial(effort.stopped, until))
                best = self._scorer.sequence.copy()
            idle_rounds = 0 if score.beats(before, tables.tie_noise) else idle_rounds + 1
        if score.beats(first, tables.tie_noise):
            effort.offer(tables.orders_of(best))

    def _stopped(self, annealer: Annealer, until: float) -> bool:
        if self._effort.repeatable and annealer.simulation["work"] > TUNING.ties.work:
            return True
        return self._effort.stopped(until) is not None

    def _runs(self) -> list[tuple[AnnealingRun, range]]:
        """Draws one thread's runs for a round."""
        rng, free, ties = self._random, self._free, TUNING.ties
        width = min(len(free), round(between(*ties.widths, rng.random())))
        count = min(ties.round_runs, math.ceil(len(free) / width))
        moves = int(min(ties.moves * width**2, self._moves_left / (count * len(self._annealers))))
        hottest = max(pumping_hours(self._tables), ties.tie_temperature)
        runs = []
        for _ in range(count):
            temperature = between(*ties.temperatures, rng.random())
            tie_temperature = between(ties.tie_temperature, hottest, rng.random())
            run = AnnealingRun(temperature, moves, ties.end_temperature, tie_temperature=tie_temperature)
            runs.append((run, span_around(rng.choice(free), width, free, rng)))
        return runs

    def _reanneal(self, annealer: Annealer, start: Ints, runs: list[tuple[AnnealingRun, range]], until: float) -> int:
        annealer.adopt(start)
        stopped = partial(self._stopped, annealer, until)
        return sum(annealer.reanneal(run, span, stopped) for run, span in runs if not stopped())

    def _try_neighbours(self) -> None:
        """Walks among the sequences that the kernel scores as it does the best, and offers each to the evaluator."""
        effort, tables, ties = self._effort, self._tables, TUNING.ties
        trials = min(ties.trials * len(self._free), ties.most_trials, ties.trial_orders // len(tables.lots))
        current = tables.lots_of(effort.best.sequence)
        score, seen = self._scorer.adopt(current), {current.tobytes()}
        for _ in range(int(min(trials * ties.neighbours, effort.iterations))):
            if len(seen) > trials or not self._has_changes() or effort.stopped(self._until):
                return
            neighbour = self._neighbour(current)
            if score.beats(self._scorer.adopt(neighbour), tables.tie_noise):
                continue
            if neighbour.tobytes() not in seen:
                seen.add(neighbour.tobytes())
                effort.offer(tables.orders_of(neighbour))
            current = neighbour

    def _has_changes(self) -> bool:
        """Tells whether the best plan has a hold or a change of rate that another plan might do without."""
        best = self._effort.best
        return len(best.timing.holds) > len(best.problem.locked_holds) or best.score.rate_changes > 0

    def _neighbour(self, sequence: Ints) -> Ints:
        """Swaps two orders that are close together, or moves one to the other's place."""
        rng, free = self._random, self._free
        one = rng.choice(free[:-1])
        other = min(one + 1 + int(rng.expovariate(1 / TUNING.mix.short_move)), free[-1])
        first, *middle, last = sequence[one : other + 1].tolist()
        moved = sequence.copy()
        moved[one : other + 1] = rng.choice([[last, *middle, first], [*middle, last, first], [last, first, *middle]])
        return moved
