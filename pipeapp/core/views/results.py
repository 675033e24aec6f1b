"""The figures that scripts get, from Python or as JSON. Their names are a promise; a Run's are not."""

from dataclasses import dataclass

from pipeapp.core.model.project import Hold, Plan
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.score import Delivery
from pipeapp.core.scoring.tanks import TankProblem, tank_problems
from pipeapp.core.solvers.job import Method, Outcome, Status


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """A plan and its score. Times are hours since the project's start, or periods."""

    plan: Plan
    sequence: tuple[str, ...]
    holds: tuple[Hold, ...]
    total_violation: float
    objective: float
    forbidden_contacts: int
    interfaces: int
    transmix: float
    stops: int
    deliveries: tuple[Delivery, ...]
    tank_problems: tuple[TankProblem, ...]


@dataclass(frozen=True, kw_only=True)
class Solution(Evaluation):
    """A solver's plan, and what is known of how good it is."""

    method: Method
    status: Status
    seconds: float
    lower_bound: float | None


def evaluation_of(run: Run) -> Evaluation:
    score = run.score
    return Evaluation(
        plan=run.plan,
        sequence=run.plan.sequence,
        holds=tuple(Hold(hold.after_volume, run.problem.calendar.hours(hold.until)) for hold in run.holds),
        total_violation=score.total_violation,
        objective=score.objective,
        forbidden_contacts=score.forbidden_contacts,
        interfaces=len(score.contacts),
        transmix=score.transmix,
        stops=score.stops,
        deliveries=score.deliveries,
        tank_problems=tuple(tank_problems(run)),
    )


def solution_of(outcome: Outcome) -> Solution:
    return Solution(
        **vars(evaluation_of(outcome.run)),
        method=outcome.method,
        status=outcome.status,
        seconds=outcome.seconds,
        lower_bound=outcome.lower_bound,
    )
