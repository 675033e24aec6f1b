"""One job while it runs: its best plan, its budget, its threads and its reports."""

import math
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from pipeapp.core.scoring.run import Run, prefers
from pipeapp.core.solvers import compiler
from pipeapp.core.solvers.job import Ending, Job, Phase, Progress

_Found = TypeVar("_Found")
_Result = TypeVar("_Result")

# The work that a kernel does between looks at the clock: about 10 ms.
SLICE = 2_500_000
# A job with iterations has this many threads on any machine, so that its plan is the same on all.
_FIXED_THREADS = 2
# The seconds between reports, and between looks at the threads.
_REPORT_GAP, _POLL = 0.1, 0.02
# Scoring a plan for a report takes a core from the search, so it waits this many times as long as it takes.
_SCORING_GAP = 15


class KernelScore(NamedTuple):
    """A kernel's score. The lesser is the better. `tie` is the end in hours plus the interfaces, if it counts them."""

    forbidden: int
    cost: float
    tie: float = 0.0

    def beats(self, other: "KernelScore", noise: float = 0.0) -> bool:
        """Tells whether this is better. Costs that differ only by rounding, or by `noise`, are the same."""
        if self.forbidden != other.forbidden:
            return self.forbidden < other.forbidden
        if abs(self.cost - other.cost) > margin(other.cost) + noise:
            return self.cost < other.cost
        return self.tie < other.tie - margin(other.tie)

    def reaches(self, cost: float) -> bool:
        """Tells whether it has no forbidden contact and costs no more than so much."""
        return not self.forbidden and self.cost <= cost


def margin(cost: float) -> float:
    """Gives the difference below which two costs of this size are the same."""
    return 1e-9 * max(1.0, cost)


def kernel_score_of(run: Run) -> KernelScore:
    """Gives the evaluator's score for a run, in the form of a kernel's."""
    return KernelScore(run.score.forbidden_contacts, run.score.total)


class Cancelled(Exception):
    """The job was cancelled before it had a kernel that it needs."""


@dataclass(frozen=True)
class Budget:
    """How a solver shares out its time limit.

    Attributes:
        free_wait: The seconds of waiting for its kernels that are not charged to the limit.
        least_search: The share of the limit that is left for the search, however long that wait is.
        finishing: The time to keep for the end, as a multiple of what scoring one plan takes.
    """

    free_wait: float = 3.5
    least_search: float = 0.5
    finishing: float = 2


class Effort(Generic[_Found]):
    """One job while it runs.

    `run_of` has the evaluator run whatever the solver finds, such as a sequence. `notes` go with each report.

    Attributes:
        best: The best run that has been offered.
        lower_bound: No plan has a lower objective.
        phase: What the reports say that the solver is doing.
        threads: How many threads the solver should use.
        limit: The value of `seconds` at which the time is up.
        reserved: The seconds before the limit that are kept for a later step.
    """

    def __init__(
        self,
        job: Job,
        first: Run,
        lower_bound: float,
        run_of: Callable[[_Found], Run],
        notes: tuple[str, ...] = (),
        budget: Budget = Budget(),
    ) -> None:
        self.job = job
        self.problem = first.problem
        self.best = first
        self.lower_bound = lower_bound
        self._run_of, self._notes, self._budget = run_of, notes, budget
        self.phase: Phase = "first plan"
        self.threads = _FIXED_THREADS if self.repeatable else _cores()
        self.limit = job.seconds + job.seconds_left
        self.reserved = 0.0
        self._full_limit = self.limit
        self._waited = 0.0
        self._halted = False
        self._shown = first
        self._candidate: _Found | None = None
        self._best_reported: tuple[float, ...] | None = None
        self._last_scored: tuple[_Found, Run] | None = None
        self._next_report = self._next_scoring = 0.0
        self._scoring_time = 0.0
        self._report()

    @property
    def repeatable(self) -> bool:
        """Whether the plan must depend on the seed and the iterations alone, and not on the clock."""
        return self.job.iterations is not None

    @property
    def iterations(self) -> float:
        """The job's iterations, or infinity if it has none."""
        return math.inf if self.job.iterations is None else self.job.iterations

    @property
    def seconds(self) -> float:
        """The time since the job began, less the waits for its kernels."""
        return self.job.seconds - self._waited

    @property
    def deadline(self) -> float:
        """When to stop so that there is time left to score the plan."""
        return self.limit - self.reserved - self._budget.finishing * self._scoring_time

    def share(self, part: float, until: float = math.inf) -> float:
        """Gives the moment when a part of the time that is left will have gone. A repeatable job gets all of it."""
        until = min(until, self.deadline)
        return until if self.repeatable else self.seconds + part * (until - self.seconds)

    def stopped(self, until: float = math.inf) -> Ending | None:
        """Tells why the work must stop, or gives None if it may go on. `until` is an earlier deadline."""
        if self._halted or self.job.cancel.is_set():
            return "cancelled"
        return "time limit" if self.seconds >= min(until, self.deadline) else None

    @property
    def at_bound(self) -> bool:
        """Whether the best plan meets the lower bound, with what a repair pays for its moves included."""
        score = self.best.score
        return not score.forbidden_contacts and score.total <= self.lower_bound + margin(self.lower_bound)

    def is_overdue(self, seconds: float) -> bool:
        """Tells whether the job has been cancelled, or its time limit has passed by so much."""
        return self.job.cancel.is_set() or self.seconds > self.limit + seconds

    def offer(self, found: _Found) -> Run:
        """Has the evaluator score something found, and keeps it if it is the best."""
        run = self._scored(found)
        if prefers(run, self.best):
            self.best = run
        return run

    def report_candidate(self, score: tuple[float, ...], found: _Found) -> None:
        """Gives something to show at the next report, from any thread. What is shown never steers the search."""
        if self._best_reported is None or score < self._best_reported:
            self._best_reported, self._candidate = score, found

    def kernel(self, name: compiler.KernelName) -> compiler.Kernel:
        """Waits for a kernel to be loaded or compiled. Raises Cancelled if the job is cancelled first."""
        loading = compiler.load(name)
        phase, seconds = self.phase, self.seconds
        while not loading.done() and not self.job.cancel.is_set():
            wait([loading], _POLL)
            self._waited = self.job.seconds - seconds
            if compiler.compiling.is_set():
                self.phase = "compiling"
                self._report()
        self.phase = phase
        charged = max(0.0, self._waited - self._budget.free_wait)
        self.limit = max(self._full_limit * self._budget.least_search, self._full_limit - charged)
        if not loading.done():
            raise Cancelled
        return loading.result()

    def together(self, tasks: Sequence[Callable[[], _Result]]) -> list[_Result]:
        """Runs each task on a thread, and reports meanwhile. Tasks must return soon after `stopped`."""
        with ThreadPoolExecutor(len(tasks), "pipeapp solver") as pool:
            try:
                running: list[Future[Any]] = [pool.submit(task) for task in tasks]
                while True:
                    self._report()
                    done, waiting = wait(running, _POLL, FIRST_EXCEPTION)
                    results = [future.result() for future in running if future in done]
                    if not waiting:
                        return results
            except BaseException:
                self._halted = True
                raise

    def finish(self) -> Run:
        """Gives the best run. One that was only shown counts too, except in a repeatable job: that is luck."""
        if not self.repeatable and prefers(self._shown, self.best):
            self.best = self._shown
        return self.best

    def _scored(self, found: _Found) -> Run:
        if self._last_scored and self._last_scored[0] == found:
            return self._last_scored[1]
        began = time.perf_counter()
        run = self._run_of(found)
        _ = run.score
        self._last_scored = found, run
        self._scoring_time = time.perf_counter() - began
        return run

    def _report(self) -> None:
        now = time.perf_counter()
        if now < self._next_report:
            return
        candidate = self._candidate
        if candidate is not None and now >= self._next_scoring and not self.stopped():
            self._candidate = None
            run = self._scored(candidate)
            if prefers(run, self._shown):
                self._shown = run
            self._next_scoring = now + _SCORING_GAP * self._scoring_time
        if prefers(self.best, self._shown):
            self._shown = self.best
        self.job.report(Progress(self.phase, self.seconds, self._shown, self.lower_bound, self._notes))
        self._next_report = time.perf_counter() + _REPORT_GAP


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
