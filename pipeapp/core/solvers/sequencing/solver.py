"""Puts whole orders in sequence on a straight line: a search, and then a proof where one is within reach."""

import math
from functools import cache, partial

from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers.effort import Cancelled, Effort
from pipeapp.core.solvers.job import Ending, Job, Outcome, Status
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.solvers.sequencing.bounds import least_objective, lone_products
from pipeapp.core.solvers.sequencing.proof import MOST_FREE, MOST_OPTIMA, Proof
from pipeapp.core.solvers.sequencing.search import Search
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.shortfalls import shortfalls

# How long the search goes on without gain before a proof and for good, in moves for each pair of orders.
_BRIEF, _PATIENT = 30, 1_500
# `auto` tries no proof with more orders to place than this.
_WITHIN_REACH = 24
# With no more than this, a proof is quicker than the search that would give it a start.
_FEW = 7


def solve_sequence(problem: Problem, job: Job) -> Outcome:
    """Finds the best sequence that it can, for a project that has none of the `batching_features`."""
    heuristic, notes = reversed_flow(problem), list(shortfalls(problem))
    first, bound = heuristic.first_plan(), least_objective(problem)
    effort = Effort[list[int]](job, first, bound, partial(run_sequence, problem), tuple(notes))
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
    if job.all_optima and not optima:
        notes.append("The proof was not finished, so the best sequences cannot be listed.")
    elif len(optima) > MOST_OPTIMA:
        notes.append(f"More than {MOST_OPTIMA:,} sequences tie for best; only that many are listed.")
    listed = tuple(problem.ids(sequence) for sequence in optima[:MOST_OPTIMA]) if job.all_optima else ()
    ending = "proven" if proven else ending
    return Outcome(best, job.method, status, ending, effort.seconds, bound, heuristic, listed, tuple(notes))


def _search_and_prove(effort: Effort[list[int]], tables: Tables) -> tuple[Ending, list[list[int]]]:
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
