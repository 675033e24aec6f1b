"""Runs the method that a job asks for, with the solver that fits the project."""

import math
import numbers

# numpy would load this in the middle of the first job, and take longer over it than a small proof takes.
import numpy.ma  # noqa: F401

from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.evaluation import problem_of
from pipeapp.core.solvers import compiler
from pipeapp.core.solvers.batching.solver import solve_batches
from pipeapp.core.solvers.job import METHODS, Job, Outcome, Progress, Status
from pipeapp.core.solvers.repair import closeness_for
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.solvers.sequencing.solver import kernels_for, solve_sequence


def solve(project: Project, job: Job) -> Outcome:
    """Finds a plan. Raises InputError for a faulty project or job."""
    if faults := _faults_of(job):
        raise InputError(*faults)
    problem = problem_of(project)
    if job.stay_close is not None:
        problem = Problem(project, closeness_for(problem, job.stay_close, job.baseline))
    if job.method == "milp":
        from pipeapp.core.solvers.integer_program.milp import solve_milp

        return solve_milp(problem, job, reversed_flow(problem))
    if job.method != "reversed-flow":
        return solve_batches(problem, job) if batching_features(problem) else solve_sequence(problem, job)
    heuristic = reversed_flow(problem)
    job.report(Progress("first plan", job.seconds, heuristic.best))
    status: Status = "unknown" if heuristic.best.score.breaches else "feasible"
    return Outcome(heuristic.best, job.method, status, "done", job.seconds, None, heuristic, notes=heuristic.notes)


def kernels_needed(problem: Problem) -> list[compiler.KernelName]:
    """Names the kernels that `auto` may need for a problem."""
    return ["batching.annealing.anneal"] if batching_features(problem) else kernels_for(problem)


def prepare(problem: Problem) -> None:
    """Starts to compile, in the background, the kernels that a problem will need."""
    compiler.preload(kernels_needed(problem))


def _faults_of(job: Job) -> list[Fault]:
    faults = []
    if job.method not in METHODS:
        faults.append(
            Fault("The method", f"there is none called {quote(job.method)}", choose_from(str(job.method), METHODS))
        )
    limit = job.time_limit
    if limit is not None and not (isinstance(limit, numbers.Real) and 0 < limit < math.inf):
        faults.append(Fault("The time limit", f"{quote(limit)} is not a number above zero", "Give it in seconds"))
    for name, value in (("iterations", 0 if job.iterations is None else job.iterations), ("seed", job.seed)):
        if not (isinstance(value, numbers.Integral) and 0 <= value <= 10**18):
            faults.append(Fault(f"The {name}", f"{quote(value)} is not a whole number from 0 to 10^18", "Correct it"))
    if job.all_optima and job.method != "exact":
        faults.append(Fault("The method", "only exact can list all the best sequences", 'Choose "exact"'))
    price = job.stay_close
    if price is not None and not (isinstance(price, numbers.Real) and 0 <= price <= 10**15):
        what = f"{quote(price)} is not a number from 0 to 10^15"
        faults.append(Fault("The price of staying close", what, "Give the cost of moving one delivery by one hour"))
    if price is not None and job.method in ("milp", "reversed-flow"):
        faults.append(Fault("The method", f"{job.method} cannot stay close to a baseline", 'Choose "auto"'))
    if price is None and job.baseline is not None:
        faults.append(Fault("The baseline", "only a repair uses one", "Give a price with --stay-close"))
    return faults
