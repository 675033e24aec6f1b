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
# The dissertation counts the answers that are more than this share above the optimum.
FAR_OFF = 0.3
# Costs that differ by less than this share differ only by rounding.
_ROUNDING = 1e-9
# A time of 0 would have no place on a logarithmic axis.
_LEAST_SECONDS = 1e-6


@dataclass(frozen=True)
class ScoredSequence:
    """A sequence and its score.

    Attributes:
        sequence: The order ids. An order that is in several pieces appears once for each piece.
        objective: Its cost.
        forbidden: Its number of forbidden contacts.
    """

    sequence: tuple[str, ...]
    objective: float
    forbidden: int


@dataclass(frozen=True)
class Attempt:
    """What one method gave for one problem.

    Attributes:
        plan: Its answer.
        status: What is known of how good the answer is.
        seconds: How long it took.
        ties: All the best sequences that the method listed.
        notes: The method's remarks to the user.
    """

    plan: ScoredSequence
    status: Status
    seconds: float
    ties: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Trial:
    """The results for one problem. It keeps no run, so that a long study needs little memory.

    Attributes:
        case: The problem.
        attempts: What each method gave.
        refusals: Why each of the other methods could not take the problem.
        stages: The heuristic's F1, F2 and F3, if the heuristic ran.
    """

    case: Case
    attempts: dict[Method, Attempt]
    refusals: dict[Method, str]
    stages: tuple[ScoredSequence, ...]

    @property
    def batches(self) -> float:
        """The volume of one cycle."""
        return from_ticks(sum(ticks_to_pump(self.case.project).values()))

    @property
    def sources(self) -> int:
        """The number of stations that pump an order."""
        return len({order.source for order in self.case.project.orders})

    @property
    def destinations(self) -> int:
        """The number of stations that receive an order."""
        return len({order.destination for order in self.case.project.orders})

    @property
    def length(self) -> float:
        """The volume of the line."""
        return sum(segment.volume for segment in self.case.project.segments)

    @property
    def optimum(self) -> float | None:
        """The least cost, or None if no method proved it."""
        return next((attempt.plan.objective for attempt in self.attempts.values() if attempt.status == "optimal"), None)

    def excess(self, method: Method) -> float | None:
        """Gives how far a method's cost is above the optimum, as a share of the optimum.

        It is infinite if the method missed an optimum of 0, or made a forbidden contact. It is None if the method did
        not run, or if the optimum is not known.
        """
        attempt, optimum = self.attempts.get(method), self.optimum
        if attempt is None or optimum is None:
            return None
        over = attempt.plan.objective - optimum
        if not attempt.plan.forbidden and over <= _ROUNDING * max(1.0, optimum):
            return 0.0
        return over / optimum if optimum and not attempt.plan.forbidden else float("inf")


@dataclass(frozen=True)
class MethodSummary:
    """How one method did over a set of problems.

    Attributes:
        method: The method.
        ran: How many problems it ran on.
        compared: How many of those have a proven optimum.
        optimal: On how many of those it found the optimum.
        far_off: On how many of those it was more than FAR_OFF above the optimum.
        seconds: Its total time.
        slowest: Its longest time.
    """

    method: Method
    ran: int
    compared: int
    optimal: int
    far_off: int
    seconds: float
    slowest: float


@dataclass(frozen=True)
class Study:
    """The results of some methods, with one trial for each problem."""

    methods: tuple[Method, ...]
    trials: tuple[Trial, ...] = ()

    def where(self, keep: Callable[[Trial], bool]) -> "Study":
        """Gives the part of the study whose trials pass a test."""
        return replace(self, trials=tuple(filter(keep, self.trials)))

    def summary(self, method: Method) -> MethodSummary:
        """Sums up how one method did."""
        times = [trial.attempts[method].seconds for trial in self.trials if method in trial.attempts]
        excesses = [excess for trial in self.trials if (excess := trial.excess(method)) is not None]
        far_off = len([excess for excess in excesses if excess > FAR_OFF + _ROUNDING])
        return MethodSummary(
            method, len(times), len(excesses), excesses.count(0), far_off, sum(times), max(times, default=0)
        )

    def timings(self, method: Method, size: Callable[[Trial], float]) -> list[tuple[float, float]]:
        """Gives the size and the seconds of each problem that the method ran on."""
        return [(size(trial), trial.attempts[method].seconds) for trial in self.trials if method in trial.attempts]


def run_study(
    cases: Sequence[Case], methods: Sequence[Method], time_limit: float | None, seed: int, cancel: threading.Event
) -> Iterator[Study]:
    """Yields the study so far after each problem. A problem that Cancel interrupts is left out."""
    study = Study(tuple(dict.fromkeys(methods)))

    def warm_up_job(method: Method) -> Job:
        return Job(method, time_limit=60, iterations=50, seed=0, all_optima=method == "exact", cancel=cancel)

    def timed_job(method: Method) -> Job:
        return Job(method, time_limit=time_limit, seed=seed, all_optima=method == "exact", cancel=cancel)

    # Two small problems make the solvers compile and load, so that this counts in no problem's time.
    for sources in (1, 2):
        (small,) = of_size(Shape(batches=6, destinations=3, length=5, sources=sources), problems=1, seed=0)
        _trial(small, study.methods, warm_up_job)
    for case in cases:
        trial = _trial(case, study.methods, timed_job)
        if cancel.is_set():
            return
        study = replace(study, trials=(*study.trials, trial))
        yield study


def _trial(case: Case, methods: Sequence[Method], job_for: Callable[[Method], Job]) -> Trial:
    attempts, refusals = {}, {}
    stages: tuple[ScoredSequence, ...] = ()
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
    seconds = max(outcome.seconds, _LEAST_SECONDS)
    return Attempt(plan, outcome.status, seconds, outcome.optima or (plan.sequence,), outcome.notes)


def _scored(run: Run) -> ScoredSequence:
    return ScoredSequence(
        run.problem.ids(order for order, _ in run.pumping), run.score.objective, run.score.forbidden_contacts
    )
