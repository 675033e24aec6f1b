"""Finds batches for a project with strips, branches or tanks, and has the evaluator judge them."""

import random
from functools import partial

from pipeapp.core.model.faults import InputError, listing
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.plans import batches_of
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.validation import find_faults
from pipeapp.core.scoring.run import Run, prefers, run_batches, run_plan
from pipeapp.core.solvers.batching.annealer import Candidate
from pipeapp.core.solvers.batching.answer import project_of
from pipeapp.core.solvers.batching.columns import Columns, Row
from pipeapp.core.solvers.batching.needs import missing_for_new_orders
from pipeapp.core.solvers.batching.scales import Scales
from pipeapp.core.solvers.batching.search import Search
from pipeapp.core.solvers.batching.starts import Starts
from pipeapp.core.solvers.batching.tuning import TUNING
from pipeapp.core.solvers.effort import Cancelled, Effort
from pipeapp.core.solvers.job import Ending, Job, Outcome, Status
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.solvers.shortfalls import shortfalls


def solve_batches(problem: Problem, job: Job) -> Outcome:
    """Searches for the best plan under every rule of the model. It proves nothing, except of a plan that costs 0."""
    project = problem.project
    if faults := missing_for_new_orders(project):
        raise InputError(*faults)
    columns = Columns(problem)
    scales = Scales(columns)
    heuristic = reversed_flow(problem)
    stored = None if project.plan is None else run_plan(problem, project.plan)
    rows = Starts(columns, scales).make(random.Random(0), 0.5)
    start = _run_of(columns, rows, [{}] * len(rows)) or heuristic.best
    first = stored or start
    for run in (start, heuristic.best):
        first = run if run.score.beats(first.score) else first

    def run_of(found: Candidate) -> Run:
        return _run_of(columns, found.rows, found.in_ends) or first

    notes = shortfalls(problem)
    effort = Effort[Candidate](job, first, 0.0, run_of, notes, TUNING.budget)
    ending: Ending = "done"
    try:
        if columns.all:
            search = Search(effort, columns, scales)
            ending = search.run()
            effort.offer(search.best)
    except Cancelled:
        ending = "cancelled"

    best = effort.finish()
    hurry = partial(effort.is_overdue, TUNING.most_overdue)
    best = best.steadied(hurry)
    if stored is not None and not prefers(best, stored):
        best = stored
    if job.method == "exact":
        notes += (
            f"The proofs do not cover {listing(batching_features(problem))}, so this plan comes from the search.",
        )
    if not project.allow_holds and project.costs.tank and any(p.kind == "overflow" for p in best.score.tank_problems):
        notes += ("A tank overflows, and holds are not allowed. With holds, the line could wait until there is room.",)
    status: Status = "unknown" if best.score.breaches else "feasible"
    if status == "feasible" and not best.score.total:
        status, ending = "optimal", "proven"
    return Outcome(best, job.method, status, ending, effort.seconds, 0.0, heuristic, notes=notes)


def _run_of(columns: Columns, rows: list[Row], in_ends: list[dict[int, int]]) -> Run | None:
    """Runs some rows under their best holds and rates. It gives None if they pass a limit on a project's size."""
    project = project_of(columns, rows, in_ends)
    if find_faults(project):
        return None
    problem = columns.problem
    return run_batches(Problem(project, problem.closeness, problem.project.plan), batches_of(project))
