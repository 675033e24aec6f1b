"""Runs methods over a set of problems, as Chapter V does."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.job import Job, Method, Outcome, Status
from pipeapp.core.solvers.solve import solve
from pipeapp.core.study.data_sets import Shape
from pipeapp.core.study.generator import Case, of_size

USUAL_METHODS: tuple[Method, ...] = ("reversed-flow", "exact")
FAR_OFF = 0.3


@dataclass(frozen=True)
class Scored:
    """A sequence as order ids. An order in several pieces comes once for each."""

    sequence: tuple[str, ...]
    objective: float
    forbidden: int


@dataclass(frozen=True)
class Attempt:
    """One method on one problem. `ties` are all the best sequences that the method listed."""

    plan: Scored
    status: Status
    seconds: float
    ties: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Trial:
    """One problem's results, with no run kept: a long study stays small. `stages` are F1, F2 and F3."""

    case: Case
    attempts: dict[Method, Attempt]
    refusals: dict[Method, str]
    stages: tuple[Scored, ...]

    @property
    def batches(self) -> float:
        return from_ticks(sum(ticks_to_pump(self.case.project).values()))

    @property
    def sources(self) -> int:
        return len({order.source for order in self.case.project.orders})

    @property
    def destinations(self) -> int:
        return len({order.destination for order in self.case.project.orders})

    @property
    def length(self) -> float:
        return sum(segment.volume for segment in self.case.project.segments)

    @property
    def optimum(self) -> float | None:
        """Where some method proved it."""
        return next((a.plan.objective for a in self.attempts.values() if a.status == "optimal"), None)

    def excess(self, method: Method) -> float | None:
        """How far the method is above the optimum, as a share of it: infinite where that is 0 and was missed."""
        attempt, optimum = self.attempts.get(method), self.optimum
        if attempt is None or optimum is None:
            return None
        over = attempt.plan.objective - optimum
        if not attempt.plan.forbidden and over <= 1e-9 * max(1.0, optimum):
            return 0.0
        return over / optimum if optimum and not attempt.plan.forbidden else float("inf")


@dataclass(frozen=True)
class Tally:
    """`compared` counts the problems that the method ran on and whose optimum is proven."""

    method: Method
    ran: int
    compared: int
    optimal: int
    far_off: int
    seconds: float
    slowest: float


@dataclass(frozen=True)
class Study:
    methods: tuple[Method, ...]
    trials: tuple[Trial, ...] = ()

    def where(self, keep: Callable[[Trial], bool]) -> "Study":
        return replace(self, trials=tuple(filter(keep, self.trials)))

    def tally(self, method: Method) -> Tally:
        times = [trial.attempts[method].seconds for trial in self.trials if method in trial.attempts]
        excesses = [excess for trial in self.trials if (excess := trial.excess(method)) is not None]
        far_off = sum(excess > FAR_OFF + 1e-9 for excess in excesses)
        return Tally(method, len(times), len(excesses), excesses.count(0), far_off, sum(times), max(times, default=0))

    def timings(self, method: Method, size: Callable[[Trial], float]) -> list[tuple[float, float]]:
        """(size, seconds) for each problem that the method ran on."""
        return [(size(trial), trial.attempts[method].seconds) for trial in self.trials if method in trial.attempts]


def run_study(
    cases: Sequence[Case], methods: Sequence[Method], time_limit: float | None, seed: int, cancel: threading.Event
) -> Iterator[Study]:
    """Gives the study so far after each problem. A problem that Cancel cuts short is left out."""
    study = Study(tuple(dict.fromkeys(methods)))
    # Compiling and loading happen once, and belong to no problem's time.
    for sources in (1, 2):
        _trial(
            of_size(Shape(6, 3, 5, sources), 1, 0)[0],
            study.methods,
            lambda m: Job(m, 60, 50, 0, m == "exact", cancel=cancel),
        )
    for case in cases:
        trial = _trial(case, study.methods, lambda m: Job(m, time_limit, None, seed, m == "exact", cancel=cancel))
        if cancel.is_set():
            return
        study = replace(study, trials=(*study.trials, trial))
        yield study


def _trial(case: Case, methods: Sequence[Method], job_for: Callable[[Method], Job]) -> Trial:
    attempts, refusals = {}, {}
    stages: tuple[Scored, ...] = ()
    for method in methods:
        job = job_for(method)
        if job.cancel.is_set():
            break
        try:
            outcome = solve(case.project, job)
            attempts[method] = _attempt(outcome)
            if method == "reversed-flow":
                stages = tuple(map(_scored, (outcome.heuristic.f1_run, outcome.heuristic.f2, outcome.heuristic.f3)))
        except InputError as error:
            refusals[method] = " ".join(map(str, error.faults))
    return Trial(case, attempts, refusals, stages)


def _attempt(outcome: Outcome) -> Attempt:
    plan = _scored(outcome.run)
    return Attempt(plan, outcome.status, max(outcome.seconds, 1e-6), outcome.optima or (plan.sequence,), outcome.notes)


def _scored(run: Run) -> Scored:
    return Scored(run.problem.ids(order for order, _ in run.pumping), run.score.objective, run.score.forbidden_contacts)
