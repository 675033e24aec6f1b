"""What every method promises, whatever the project."""

import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import pipeapp
from benchmarks.solver_problems import FRESH
from pipeapp import Costs, Hold, InputError, InterfaceRule, Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.solvers import effort
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.solve import solve
from pipeapp.core.views.results import evaluation_of
from pipeapp.core.views.verdict import short_verdict, verdict
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import CASES, case, full_project, line_of, with_fill

use_kernel_cache()

JET_RULE = (InterfaceRule(("Jet", "Regular"), forbidden=True),)


def test_table_3_1_is_proven_and_the_gain_is_told():
    outcome = solve(case("dissertation/table-3-1"), Job())
    assert (outcome.run.score.objective, outcome.status, outcome.lower_bound) == (1, "optimal", 1)
    assert short_verdict(outcome) == "proven best"
    assert "falls from 134 periods to 1 period" in verdict(outcome)[0]


@pytest.mark.parametrize("name", ["zero-30", "zero-60", "month-120"])
@pytest.mark.quick_cases(1)
def test_the_search_meets_every_window_of_a_fresh_problem(name):
    outcome = solve(FRESH[name](0)[0], Job("search", iterations=3_000_000))
    assert (outcome.run.score.objective, outcome.status, outcome.ending) == (0, "optimal", "proven")


def test_the_search_converges_and_claims_no_proof():
    outcome = solve(case("bench/proof-10-single"), Job("search", time_limit=600))
    assert (outcome.run.score.objective, outcome.status, outcome.ending) == (49, "feasible", "converged")


@pytest.mark.slow
def test_no_plan_is_worse_than_the_heuristic_or_the_stored_one():
    for seed in range(40):
        project = full_project(seed, orders=2 + seed % 12)
        project = replace(project, plan=replace(project.plan, locked=seed % 3))
        outcome = solve(project, Job(iterations=seed * 10, seed=seed))
        run = outcome.run
        assert not outcome.heuristic.best.score.beats(run.score)
        assert not evaluate(project, project.plan.sequence).score.beats(run.score)
        assert run.plan.sequence[: seed % 3] == project.plan.sequence[: seed % 3]
        assert evaluation_of(evaluate(run.planned_project)) == evaluation_of(run)
        assert outcome.lower_bound <= run.score.objective


def test_a_locked_hold_stays():
    rows = [(f"O{i}", "A", 0, 1, 2, None, 20 - 3 * i) for i in range(4)]
    plan = Plan(("O0", "O1", "O2", "O3"), (Hold(1, 5), Hold(6, 50)), locked=1)
    found = solve(line_of([2], rows, plan=plan), Job()).run.plan
    assert found == Plan(("O0", "O3", "O2", "O1"), (Hold(1, 5),), 1)


@pytest.mark.parametrize("name", ["tight-60", "priced-300"])
@pytest.mark.quick_cases(1)
def test_a_seed_and_iterations_fix_the_plan(name, monkeypatch):
    project = case(f"bench/{name}")

    def plan(seed, cores):
        monkeypatch.setattr(effort, "_cores", lambda: cores)
        return solve(project, Job(iterations=30_000, seed=seed)).run.plan

    assert plan(1, cores=1) == plan(1, cores=8) != plan(2, cores=1)


def test_many_cores_share_a_long_sequence(monkeypatch):
    monkeypatch.setattr(effort, "_cores", lambda: 5)
    outcome = solve(case("bench/tight-300"), Job(time_limit=1))
    assert sorted(outcome.run.sequence) == list(range(300))
    assert outcome.run.score.beats(outcome.heuristic.best.score)


@pytest.mark.parametrize("method", ["auto", "search", "exact"])
def test_projects_that_leave_no_choice(method):
    full = with_fill(line_of([2], [("L", "A", 0, 1, 2, None, 1)], flush="A"), [("L", 2)])
    rows = [("A", "A", 0, 1, 2, None, 9), ("B", "B", 0, 1, 2, None, 1)]
    locked = line_of([2], rows, plan=Plan(("A", "B"), locked=2))
    for project, objective in [(line_of([2], []), 0), (full, 1), (line_of([2], rows[1:]), 3), (locked, 5)]:
        outcome = solve(project, Job(method))
        assert (outcome.status, outcome.run.score.objective, outcome.lower_bound) == ("optimal", objective, objective)


def test_huge_volumes_give_the_same_optimum_scaled():
    small, scale = case("bench/proof-10-single"), 50_000_000
    huge = replace(
        small,
        rate=scale,
        segments=tuple(replace(segment, volume=segment.volume * scale) for segment in small.segments),
        orders=tuple(replace(order, volume=order.volume * scale) for order in small.orders),
    )
    outcome = solve(huge, Job("exact"))
    assert (outcome.status, outcome.run.score.objective) == ("optimal", pytest.approx(49))


def test_a_cycle_that_repeats_thousands_of_times():
    rows = [(f"O{i}", "A", 0, 1 + i % 2, 1, None, 9_000 - i) for i in range(4)]
    project = line_of([2_000, 4_000], rows, costs=Costs(1, 0.001))
    assert solve(project, Job("exact", time_limit=60)).status == "optimal"


def test_reports_come_on_the_calling_thread_and_cancel_keeps_the_best():
    reports, outcomes = [], []

    def report(progress):
        reports.append((threading.current_thread(), progress))
        if progress.best.score.beats(reports[0][1].best.score):
            job.cancel.set()

    job = Job(time_limit=600, report=report)
    worker = threading.Thread(target=lambda: outcomes.append(solve(case("bench/tight-300"), job)))
    worker.start()
    worker.join()
    assert {thread for thread, _ in reports} == {worker}
    assert reports[0][1].phase == "first plan"
    assert outcomes[0].ending == "cancelled"
    assert not reports[-1][1].best.score.beats(outcomes[0].run.score)


def test_a_report_that_fails_stops_the_threads():
    def report(progress):
        if progress.phase == "searching":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(case("bench/tight-300"), Job(time_limit=600, report=report))
    assert not [thread for thread in threading.enumerate() if "solver" in thread.name]


def test_an_unavoidable_contact_names_orders_place_and_buffer():
    rows = [("J", "Jet", 0, 2, 3), ("R", "Regular", 0, 2, 3), ("D", "Diesel", 0, 1, 3)]
    outcome = solve(line_of([4, 4], rows, flush="Diesel", interfaces=JET_RULE), Job())
    assert (outcome.status, short_verdict(outcome)) == ("infeasible", "forbidden contact unavoidable")
    told = verdict(outcome)[-1]
    assert all(words in told for words in ("J (Jet)", "R (Regular)", "to N2", "buffer of Diesel"))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"method": "exakt"}, '"exact"'),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": "5"}, "time limit"),
        ({"iterations": 1.5}, "iterations"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_job_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        pipeapp.solve(case("dissertation/example-2"), **settings)


def test_the_heuristic_and_the_first_report_need_no_numba():
    script = f"""
import sys, pipeapp
from pipeapp.core.solvers.solve import Job, solve
project = pipeapp.load({str(CASES / "bench/tight-30.pipe")!r})
pipeapp.solve(project, "reversed-flow")
solve(project, Job(report=lambda progress: sys.exit("numba" in sys.modules)))
sys.exit(2)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
