"""Checks a project and runs a plan on it: the way in for input that nobody has vouched for."""

from collections.abc import Sequence

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Plan, Project
from pipeapp.core.model.validation import require_sound
from pipeapp.core.model.validation.plan_rules import sequence_faults
from pipeapp.core.scoring.run import Run, run_plan, run_sequence


def problem_of(project: Project) -> Problem:
    """Checks a project and gives it in numbers. Raises InputError for a faulty one."""
    require_sound(project)
    return Problem(project)


def evaluate(project: Project, sequence: Sequence[str] | None = None) -> Run:
    """Runs the stored plan as it is, or another sequence under its best holds."""
    problem = problem_of(project)
    if sequence is not None:
        if faults := list(sequence_faults(project, sequence, "The sequence")):
            raise InputError(*faults)
        return run_sequence(problem, problem.indices(sequence))
    if project.plan is None and problem.to_pump:
        raise InputError(
            Fault(
                "The project",
                "it has no plan yet",
                "Schedule it first (solve --out), or give a sequence",
                ("plan",),
            )
        )
    return run_plan(problem, project.plan or Plan(()))
