"""Runs the method that a job asks for."""

import math
import numbers
from functools import cache

# numpy would load this in the middle of the first job, and take longer over it than a small proof takes.
import numpy.ma  # noqa: F401

from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.evaluation import problem_of
from pipeapp.core.solvers.effort import Cancelled, Effort
from pipeapp.core.solvers.job import METHODS, Ending, Job, Outcome, Progress, Status
from pipeapp.core.solvers.reversed_flow import ReversedFlow, reversed_flow
from pipeapp.core.solvers.sequencing.bounds import least_objective, lone_products
from pipeapp.core.solvers.sequencing.proof import MOST_FREE, MOST_OPTIMA, Proof
from pipeapp.core.solvers.sequencing.search import Search
from pipeapp.core.solvers.sequencing.tables import Tables

# How long the search goes on without gain before a proof and for good, in moves for each pair of orders.
_BRIEF, _PATIENT = 30, 1_500
# `auto` tries no proof with more orders to place than this.
_WITHIN_REACH = 24
# With no more than this, a proof is quicker than the search that would give it a start.
_FEW = 7


def solve(project: Project, job: Job) -> Outcome:
    if faults := _faults_of(job):
        raise InputError(*faults)
    problem = problem_of(project)
    heuristic = reversed_flow(problem)
    if job.method == "milp":
        from pipeapp.core.solvers.integer_program.milp import solve_milp

        return solve_milp(problem, job, heuristic)
    if job.method != "reversed-flow" and not batching_features(problem):
        return _improve(heuristic, job)
    best, notes = heuristic.best, heuristic.notes
    if job.method != "reversed-flow":
        best, notes = heuristic.first_plan(), ("This is only a first plan. It has not been searched for a better one.",)
    job.report(Progress("first plan", job.seconds, best))
    status: Status = "unknown" if best.score.breaches else "feasible"
    return Outcome(best, job.method, status, "done", job.seconds, None, heuristic, notes=notes)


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
    return faults


def _improve(heuristic: ReversedFlow, job: Job) -> Outcome:
    problem = heuristic.problem
    effort = Effort(job, heuristic.first_plan(), least_objective(problem))
    optima: list[list[int]] = []
    ending: Ending = "proven"
    if len(problem.to_pump) - len(problem.locked) < 2:
        optima = [effort.best.sequence]
    elif job.all_optima or not effort.at_bound:
        try:
            ending, optima = _search_and_prove(effort, Tables(problem))
        except Cancelled:
            ending = "cancelled"
    best = effort.finish()
    proven = ending == "proven" or effort.at_bound
    status: Status = "optimal" if proven else "feasible"
    if best.score.forbidden_contacts:
        status = "infeasible" if proven or lone_products(problem) else "unknown"
    bound = best.score.objective if proven else min(effort.lower_bound, best.score.objective)
    notes = []
    if job.all_optima and not optima:
        notes.append("The proof was not finished, so the best sequences cannot be listed.")
    elif len(optima) > MOST_OPTIMA:
        notes.append(f"More than {MOST_OPTIMA:,} sequences tie for best; only that many are listed.")
    listed = tuple(problem.ids(sequence) for sequence in optima[:MOST_OPTIMA]) if job.all_optima else ()
    ending = "proven" if proven else ending
    return Outcome(best, job.method, status, ending, effort.seconds, bound, heuristic, listed, tuple(notes))


def _search_and_prove(effort: Effort, tables: Tables) -> tuple[Ending, list[list[int]]]:
    """The ending is "proven" only after a finished tree. The caller sees for itself if a plan is at the bound."""
    job, free = effort.job, len(tables.free)
    search = cache(lambda: Search(effort, tables))
    if job.method == "search" or free > (MOST_FREE if job.method == "exact" else _WITHIN_REACH):
        return search().run(math.inf, _PATIENT), []
    if free > _FEW or effort.repeatable:
        share, patience = (0.3, _BRIEF) if free <= _WITHIN_REACH else (0.8, _PATIENT)
        ending = search().run(effort.share(share), patience)
        if ending == "cancelled" or (effort.at_bound and not job.all_optima):
            return ending, []
    proof = Proof(effort, tables)
    if job.method == "exact":
        ending = proof.run(effort.share(0.9))
        return proof.raise_bound() if ending == "time limit" else ending, proof.optima
    ending = proof.run(effort.share(0.85), doubt_from=effort.share(0.1))
    return ending if ending in ("proven", "cancelled") else search().run(math.inf, _PATIENT), []
