"""Runs the method that a job asks for."""

from pipeapp.core.evaluation import problem_of
from pipeapp.core.project import Project
from pipeapp.core.solvers.job import Job, Outcome, Progress, Status
from pipeapp.core.solvers.reversed_flow import TOO_LONG, reversed_flow


def solve(project: Project, job: Job) -> Outcome:
    heuristic = reversed_flow(problem_of(project))
    best = heuristic.best
    job.report(Progress("first plan", job.seconds, best))
    status: Status = "unknown" if best.score.forbidden_contacts else "feasible"
    notes = () if heuristic.mirrored else (TOO_LONG,)
    return Outcome(best, "reversed-flow", status, "done", job.seconds, None, heuristic, notes=notes)
