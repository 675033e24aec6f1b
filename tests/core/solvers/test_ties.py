"""Among plans of the same score, Schedule gives the one that a control room would rather run."""

from dataclasses import replace

import pytest

from benchmarks.ties import brute_force, tied_problem
from pipeapp import Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.solvers import effort
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import case, line_of

use_kernel_cache()

ALTERNATING = line_of([4], [(f"O{i}", "AB"[i % 2], 0, 1, 2) for i in range(8)], flush="A")


@pytest.mark.parametrize("method", ["auto", "search", "exact"])
def test_products_are_grouped_where_nothing_is_priced(method):
    outcome = solve(ALTERNATING, Job(method, iterations=5_000))
    assert (outcome.status, outcome.ending, len(outcome.run.score.contacts)) == ("optimal", "proven", 1)


def test_the_tie_is_the_one_that_brute_force_prefers():
    tied = 0
    for seed in range(16):
        project = tied_problem(4, seed)
        best, has_ties = brute_force(project)
        found = solve(project, Job(iterations=5_000)).run
        assert found.score.objective == pytest.approx(best.score.objective), seed
        assert found.tie_break == best.tie_break, seed
        tied += has_ties
    assert tied >= 8


def test_of_two_plans_that_end_together_the_one_with_fewer_holds_wins():
    rows = [("A", "P", 0, 1, 2, 4, 12), ("B", "P", 0, 1, 2, 20), ("C", "P", 0, 1, 2), ("D", "P", 0, 1, 2, 20)]
    project = line_of([2], rows, flush="P", allow_holds=True, plan=Plan(("A", "C", "B", "D")))
    stored, found = evaluate(project, project.plan.sequence), solve(project, Job(iterations=1_000)).run
    assert (stored.score.end, len(stored.timing.holds)) == (found.score.end, 2)
    assert len(found.timing.holds) == 1


def test_a_long_line_does_not_idle_with_batches_ready_and_its_plan_is_repeatable(monkeypatch):
    runs = []
    for cores in (1, 8):
        monkeypatch.setattr(effort, "_cores", lambda cores=cores: cores)
        runs.append(solve(case("real/line-1767km"), Job(iterations=30_000)).run)
    assert runs[0].plan == runs[1].plan
    assert runs[0].tie_break[0] <= 1297


def test_the_stored_plan_stays_unless_another_is_preferred():
    grouped = Plan(("O7", "O1", "O5", "O3", "O2", "O0", "O6", "O4"))
    assert solve(replace(ALTERNATING, plan=grouped), Job()).run.plan == grouped
    worse = Plan(("O0", "O2", "O1", "O3"))
    rows = [(f"O{i}", "BA"[i // 2], 0, 1, 2) for i in range(4)]
    heuristic = reversed_flow(Problem(line_of([4], rows, flush="A", plan=worse)))
    assert heuristic.first_plan() is heuristic.best


def test_the_heuristic_and_the_list_of_optima_take_no_notice_of_ties():
    assert len(solve(ALTERNATING, Job("reversed-flow")).run.score.contacts) == 8
    four = replace(ALTERNATING, orders=ALTERNATING.orders[:4])
    assert len(solve(four, Job("exact", all_optima=True)).optima) == 24
