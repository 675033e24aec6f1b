"""What a repair stays close to."""

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Closeness, Problem
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.evaluation import evaluate


def closeness_for(problem: Problem, price: float, given: Project | None) -> Closeness:
    """Gives the times of the firm orders in the baseline: the one given, else the saved one, else the stored plan."""
    project = problem.project
    baseline = given or project.baseline or project
    if baseline.plan is None:
        what = "there is no plan to stay close to"
        raise InputError(Fault("The baseline", what, "Schedule the project first, or give a baseline that has a plan"))
    try:
        run = evaluate(baseline)
    except InputError as error:
        raise InputError(*(Fault(f"The baseline: {f.where}", f.what, f.remedy) for f in error.faults)) from error
    # The two may start at different times, as they do once the project has been rolled forward.
    start = run.problem.calendar.local(0)
    offset = problem.calendar.hours(start) if start is not None and problem.calendar.dated else 0.0
    firm = {order.id for order in project.orders if not order.proposed}
    return Closeness(price, {made.order: made.finish + offset for made in run.score.deliveries if made.order in firm})
