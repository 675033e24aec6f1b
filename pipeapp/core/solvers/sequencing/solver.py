"""Puts whole orders in sequence on a straight line: a search, a proof where one is possible, and then the ties."""

import math
from contextlib import suppress
from functools import cache, partial

from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers.compiler import KernelName
from pipeapp.core.solvers.effort import Cancelled, Effort, margin
from pipeapp.core.solvers.job import Ending, Job, Outcome, Status
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.solvers.sequencing.bounds import least_objective, lone_products
from pipeapp.core.solvers.sequencing.proof import MOST_OPTIMA, Proof
from pipeapp.core.solvers.sequencing.search import Search
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.ties import TieSearch
from pipeapp.core.solvers.sequencing.tuning import TUNING
from pipeapp.core.solvers.shortfalls import shortfalls

BEST_REPAIR = "It is proven that no repair is better, when the price of moved deliveries is counted."


def solve_sequence(problem: Problem, job: Job) -> Outcome:
    """Finds the best sequence that it can, for a project that has none of the `batching_features`."""
    heuristic, notes = reversed_flow(problem), list(shortfalls(problem))
    first, bound = heuristic.first_plan(), least_objective(problem)
    effort = Effort[list[int]](job, first, bound, partial(run_sequence, problem), tuple(notes))
    ending, optima = _optimise(effort)
    best = effort.finish()
    proven = ending == "proven" or effort.at_bound
    status: Status = "optimal" if proven else "feasible"
    if best.score.forbidden_contacts:
        status = "infeasible" if proven or lone_products(problem) else "unknown"
    if proven and problem.move_price and best.score.objective > bound + margin(bound):
        # The proof is about the objective and the moves together. Another plan may have a lower objective.
        notes.append(BEST_REPAIR)
        proven, ending = False, "done"
        if status == "optimal":
            status = "feasible"
    bound = best.score.objective if proven else min(effort.lower_bound, best.score.objective)
    if job.all_optima and not optima:
        notes.append("The proof was not finished, so the best sequences cannot be listed.")
    elif len(optima) > MOST_OPTIMA:
        notes.append(f"More than {MOST_OPTIMA:,} sequences tie for best; only that many are listed.")
    listed = tuple(problem.ids(sequence) for sequence in optima[:MOST_OPTIMA]) if job.all_optima else ()
    ending = "proven" if proven else ending
    return Outcome(best, job.method, status, ending, effort.seconds, bound, heuristic, listed, tuple(notes))


def kernels_for(problem: Problem) -> list[KernelName]:
    """Names the kernels that `auto` may need for a problem, with the one that it always needs first."""
    if _orders_to_place(problem) > TUNING.steps.most_for_auto:
        return ["sequencing.annealing.anneal"]
    return ["sequencing.annealing.anneal", "sequencing.prefixes.extend_prefixes", "sequencing.blocks.split_blocks"]


def _orders_to_place(problem: Problem) -> int:
    return len(problem.to_pump) - len(problem.locked)


def _optimise(effort: Effort[list[int]]) -> tuple[Ending, list[list[int]]]:
    """Finds the best score, and then the best of the plans that have it. It gives the ending and any tied sequences."""
    job = effort.job
    if _orders_to_place(effort.problem) < 2:
        return "proven", [effort.best.sequence]
    ending: Ending = "proven"
    optima: list[list[int]] = []
    if not job.all_optima and not effort.repeatable:
        effort.reserved = min(TUNING.ties.reserved_share * effort.limit, TUNING.ties.seconds)
    if job.all_optima or not effort.at_bound:
        try:
            ending, optima = _search_and_prove(effort, Tables(effort.problem))
        except Cancelled:
            return "cancelled", []
    effort.reserved = 0.0
    if not job.all_optima and not effort.stopped():
        # The ties are to be those of the best plan, even if that has only been shown so far.
        effort.finish()
        with suppress(Cancelled):
            TieSearch(effort).run()
    return ending, optima


def _search_and_prove(effort: Effort[list[int]], tables: Tables) -> tuple[Ending, list[list[int]]]:
    """Searches, and tries a proof if the problem is small. The ending is "proven" only after a finished tree."""
    job, free, steps = effort.job, len(tables.free), TUNING.steps
    search = cache(lambda: Search(effort, tables))
    if job.method == "search" or free > (steps.most_for_exact if job.method == "exact" else steps.most_for_auto):
        return search().run(math.inf, steps.patience), []
    if free > steps.few_orders or effort.repeatable:
        if free <= steps.most_for_auto:
            ending = search().run(effort.share(steps.brief_share), steps.brief_patience)
        else:
            ending = search().run(effort.share(steps.long_share), steps.patience)
        if ending == "cancelled" or (effort.at_bound and not job.all_optima):
            return ending, []
    proof = Proof(effort, tables)
    if job.method == "exact" and tables.problem.move_price:
        # In a repair, a raised bound would be one on the objective and the moves together.
        return proof.run(math.inf), proof.optima
    if job.method == "exact":
        ending = proof.run(effort.share(steps.exact_share))
        return proof.raise_bound() if ending == "time limit" else ending, proof.optima
    ending = proof.run(effort.share(steps.auto_share), give_up_from=effort.share(steps.give_up_share))
    return ending if ending in ("proven", "cancelled") else search().run(math.inf, steps.patience), []
