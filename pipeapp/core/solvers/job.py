"""What a solver is asked, what it tells while it works, and what it hands back."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.reversed_flow import ReversedFlow

Method = Literal["auto", "reversed-flow", "search", "exact", "milp"]
METHODS: tuple[Method, ...] = ("auto", "reversed-flow", "search", "exact", "milp")

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending = Literal["done", "proven", "converged", "time limit", "iterations", "cancelled"]
Phase = Literal["first plan", "compiling", "searching", "proving"]

DEFAULT_TIME_LIMIT = 10.0


@dataclass(frozen=True)
class Progress:
    """One report from a solver. `best` is the best plan so far, scored by the evaluator."""

    phase: Phase
    seconds: float
    best: Run
    lower_bound: float | None = None
    notes: tuple[str, ...] = ()


@dataclass
class Job:
    """What a solver is asked to do.

    `report` is called on the thread that called `solve`, about ten times a second at most.
    With no time limit, a job stops after DEFAULT_TIME_LIMIT seconds, unless it is given `iterations`.
    With `stay_close`, it is a repair: it also pays that price for each hour that a firm order's finish moves from
    the plan of `baseline`, which is by default the project's saved baseline, or else its stored plan.
    """

    method: Method = "auto"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    all_optima: bool = False
    report: Callable[[Progress], None] = lambda progress: None
    cancel: threading.Event = field(default_factory=threading.Event)
    stay_close: float | None = None
    baseline: Project | None = None
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        """The time since the job began."""
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        """The time until the limit. It is infinite for a job that only its iterations end."""
        if self.time_limit is None:
            return float("inf") if self.iterations is not None else DEFAULT_TIME_LIMIT - self.seconds
        return self.time_limit - self.seconds


@dataclass(frozen=True)
class Outcome:
    """What a solver hands back.

    `status` and `lower_bound` speak of the plain objective, also in a repair. `optima` lists the tied best sequences,
    where a job asked for them. `notes` are sentences for the user.
    """

    run: Run
    method: Method
    status: Status
    ending: Ending
    seconds: float
    lower_bound: float | None
    heuristic: ReversedFlow
    optima: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()
