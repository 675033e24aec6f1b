"""The figures that scripts get, from Python or as JSON. Their names are a promise; a Run's are not."""

from dataclasses import dataclass

from pipeapp.core.model.project import Batch, Hold, Plan, PlanRate, Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import TankProblem
from pipeapp.core.scoring.windows import Delivery
from pipeapp.core.solvers.job import Method, Outcome, Status


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """A plan and its score. Times are hours since the project's start, or periods.

    Attributes:
        plan: The plan, in the form that a project stores.
        sequence: The id of each order that is pumped, in the order in which their pumping begins.
        holds: The plan's holds, with their times as numbers.
        total_violation: The hours outside windows, over all orders.
        objective: The plan's cost.
        forbidden_contacts: How many interfaces are between products that must not touch.
        interfaces: How many interfaces the plan makes.
        transmix: The volume that they spoil.
        stops: How often a segment stops while the flow goes on elsewhere.
        deliveries: Each order's delivery, in the project's order.
        tank_problems: The times in which a tank is outside its limits.
        batches: The plan's batches. Each order of a sequence is a batch with the order's id.
        rates: The plan's limits on the pump's rate.
        slow_hours: The time in which something moves below its minimum rate.
        small_batches: How often less than the minimum batch of one product enters a segment.
        close_cuts: How many changes of product are within the margin of a station that takes product.
        tank_violation: The volume outside tanks' limits, times the days that this lasts.
        end: When the run ends.
        rate_changes: How often the pump's rate changes.
    """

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
    # These have defaults so that a program that builds an Evaluation without them keeps working.
    batches: tuple[Batch, ...] = ()
    rates: tuple[PlanRate, ...] = ()
    slow_hours: float = 0
    small_batches: int = 0
    close_cuts: int = 0
    tank_violation: float = 0
    end: float = 0
    rate_changes: int = 0


@dataclass(frozen=True, kw_only=True)
class Solution(Evaluation):
    """A solver's plan, and what is known of how good it is.

    Attributes:
        method: The method that was asked for.
        status: "optimal" if the plan is proven best, else "feasible". If it has a breach, "infeasible" where every
            plan is proven to have one, else "unknown".
        seconds: The time spent solving.
        lower_bound: A cost that no plan can get below, or None.
        project: The whole project with this plan in it. Schedule may have changed its proposed orders and line fill.
        notes: Sentences for the user, such as why the demand cannot be met.
    """

    method: Method
    status: Status
    seconds: float
    lower_bound: float | None
    project: Project = None  # type: ignore[assignment]
    notes: tuple[str, ...] = ()


def evaluation_of(run: Run) -> Evaluation:
    """Gives a run's public figures."""
    score = run.score
    return Evaluation(
        plan=run.plan,
        sequence=run.problem.ids(run.sequence),
        holds=tuple(Hold(hold.after_volume, run.problem.calendar.hours(hold.until)) for hold in run.timing.holds),
        total_violation=score.total_violation,
        objective=score.objective,
        forbidden_contacts=score.forbidden_contacts,
        interfaces=len(score.contacts),
        transmix=score.transmix,
        stops=score.stops,
        deliveries=score.deliveries,
        tank_problems=tuple(score.tank_problems),
        batches=run.batches,
        rates=run.timing.rates,
        slow_hours=score.slow_hours,
        small_batches=len(score.small_batches),
        close_cuts=len(score.close_cuts),
        tank_violation=score.tank_violation,
        end=score.end,
        rate_changes=score.rate_changes,
    )


def solution_of(outcome: Outcome) -> Solution:
    """Gives a solver's public figures."""
    return Solution(
        **vars(evaluation_of(outcome.run)),
        method=outcome.method,
        status=outcome.status,
        seconds=outcome.seconds,
        lower_bound=outcome.lower_bound,
        project=outcome.run.planned_project,
        notes=outcome.notes,
    )
