"""What the evaluator makes of a project that may be half-finished."""

from dataclasses import dataclass, replace

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Plan, Project
from pipeapp.core.model.validation import find_faults
from pipeapp.core.scoring.cautions import cautions
from pipeapp.core.scoring.run import Run, run_plan


@dataclass(frozen=True)
class Assessment:
    """A project's errors, or else its warnings and its run.

    Attributes:
        faults: Its errors.
        cautions: Its warnings, if it has no errors.
        problem: The project in numbers, if it has no errors.
        run: Its stored plan, if it has no errors and has a plan or needs none.
    """

    faults: list[Fault]
    cautions: list[Fault]
    problem: Problem | None = None
    run: Run | None = None


def assess(project: Project, known_sound: bool = False) -> Assessment:
    """Checks a project and runs its plan. `known_sound` skips the check, which takes long for thousands of orders."""
    faults = [] if known_sound else find_faults(project)
    if faults:
        # While the orders have errors the plan waits, and is fitted to them afterwards. So it is not to blame.
        others = [fault for fault in faults if fault.path[:2] not in (("plan", "sequence"), ("plan", "batches"))]
        return Assessment(others or faults, [])
    problem = Problem(project)
    if not project.orders or (project.plan is None and problem.to_pump):
        return Assessment([], cautions(problem), problem)
    try:
        return Assessment([], cautions(problem), problem, run_plan(problem, project.plan or Plan()))
    except InputError as error:
        return Assessment(list(error.faults), [])


def totals_are_comparable(before: Project, after: Project) -> bool:
    """Tells whether a lower total means a better plan. Rolling forward drops orders, and lowers every total.

    A line that has had no plan yet has nothing to compare its first plan with.
    """
    if before.plan is None and after.plan is not None:
        return False
    firm_before, firm_after = (len([order for order in p.orders if not order.proposed]) for p in (before, after))
    return before.start == after.start and firm_before <= firm_after


def is_answer_to(answer: Project, asked: Project) -> bool:
    """Tells whether two projects differ only in what Schedule may change: proposed orders, line fill and the plan."""

    def fixed(project: Project) -> Project:
        firm = sorted((order for order in project.orders if not order.proposed), key=lambda order: order.id)
        segments = tuple(replace(segment, contents=()) for segment in project.segments)
        return replace(project, orders=tuple(firm), segments=segments, plan=None, baseline=None)

    return answer is asked or fixed(answer) == fixed(asked)
