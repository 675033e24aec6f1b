"""A repair of whole orders on a straight line: the least of the objective and the moves, and only true claims."""

import json
from dataclasses import replace
from datetime import datetime
from itertools import permutations

import pytest

import pipeapp
from benchmarks.repair import kept_batches, measured, planned_months
from pipeapp import Outage, Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.repair import closeness_for
from pipeapp.core.solvers.sequencing.solver import BEST_REPAIR
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import full_project, line_of

use_kernel_cache()

# Under the stored plan C is 4 hours late. Pumping it first moves the three finishes by 8 hours in all.
ROWS = [("A", "P", 0, 1, 2), ("B", "P", 0, 1, 2), ("C", "P", 0, 1, 2, None, 4)]
STORED, C_FIRST = Plan(("A", "B", "C")), Plan(("C", "B", "A"))
LATE = line_of([2], ROWS, flush="P", plan=STORED)


@pytest.fixture
def repair(command, tmp_path):
    """Runs `solve --json` on a project, and gives the result. A project among the arguments is saved first."""

    def run(project, *arguments):
        given = [project, *arguments]
        for index, argument in enumerate(given):
            if isinstance(argument, pipeapp.Project):
                given[index] = tmp_path / f"{index}.pipe"
                pipeapp.save(argument, given[index])
        status, out, err = command("solve", *given, "--json")
        return json.loads(out) if status == 0 else (status, err)

    return run


def test_a_repair_equals_brute_force_and_claims_only_what_is_true():
    for seed, method in enumerate(["auto", "search", "exact"] * 4):
        project = full_project(seed, orders=4, **({"outages": ()} if seed % 2 else {"allow_holds": False}))
        problem = Problem(project, closeness_for(Problem(project), 0.4, None))
        scores = [run_sequence(problem, sequence).score for sequence in permutations(problem.to_pump)]
        outcome = solve(project, Job(method, iterations=1_000, stay_close=0.4))
        found = outcome.run.score
        assert not any(score.beats(found) for score in scores), seed
        rivals = [run_sequence(Problem(project), sequence).score for sequence in permutations(problem.to_pump)]
        least = min(score.objective for score in rivals if score.forbidden_contacts <= found.forbidden_contacts)
        assert outcome.lower_bound <= least + 1e-6, seed
        if outcome.status == "optimal":
            assert found.objective == pytest.approx(least), seed


def test_a_proven_repair_is_not_called_optimal_when_another_plan_costs_less():
    outcome = solve(LATE, Job(stay_close=1))
    assert (outcome.run.plan, outcome.run.score.objective) == (STORED, 4)
    assert (outcome.status, outcome.lower_bound, outcome.notes) == ("feasible", 0, (BEST_REPAIR,))


def test_a_months_repair_beats_the_untouched_plan_and_a_free_schedule():
    baseline = planned_months()["month-120"]
    project = replace(baseline, outages=(*baseline.outages, Outage(336, 360)))
    repaired = solve(project, Job(iterations=20_000, stay_close=0.1, baseline=baseline)).run
    free = solve(project, Job(iterations=20_000)).run
    for rival in (project, free.planned_project):
        assert repaired.score.beats(measured(rival, baseline, 0.1).score)


def test_the_price_decides_and_the_objective_stays_the_plain_one(repair):
    dear, cheap = repair(LATE, "--stay-close", 1), repair(LATE, "--stay-close", 0.1)
    assert (dear["sequence"], dear["objective"], dear["status"]) == (["A", "B", "C"], 4, "feasible")
    assert (cheap["sequence"][0], cheap["objective"], cheap["status"]) == ("C", 0, "optimal")


def test_the_baseline_is_the_given_one_then_the_saved_one_then_the_stored_plan(repair):
    saved = replace(LATE, baseline=replace(LATE, plan=C_FIRST))
    given = replace(LATE, plan=Plan(("B", "C", "A")))
    assert repair(saved, "--stay-close", 9)["sequence"] == ["C", "B", "A"]
    assert repair(saved, "--stay-close", 9, "--baseline", given)["sequence"] == ["B", "C", "A"]
    assert repair(replace(LATE, plan=None), "--stay-close", 9, "--baseline", given)["sequence"] == ["B", "C", "A"]


def test_a_repair_that_is_saved_keeps_the_saved_baseline(repair, tmp_path):
    saved = replace(LATE, baseline=replace(LATE, plan=C_FIRST))
    repair(saved, "--stay-close", 9, "--out", tmp_path / "out.pipe")
    assert pipeapp.load(tmp_path / "out.pipe") == replace(saved, plan=C_FIRST)


@pytest.mark.parametrize("dated", [True, False])
def test_a_baseline_that_starts_earlier_is_read_on_the_projects_own_clock(command, tmp_path, dated):
    rows = [(f"O{i}", "P", 0, 1, 2) for i in range(6)]
    baseline = line_of([2], rows, flush="P", allow_holds=True, plan=Plan(tuple(row[0] for row in rows)))
    baseline = replace(baseline, start=datetime(2030, 3, 1)) if dated else baseline
    pipeapp.save(replace(baseline, baseline=baseline), tmp_path / "old.pipe")
    assert command("advance", tmp_path / "old.pipe", "--to", 5, "--out", tmp_path / "new.pipe")[0] == 0
    advanced = pipeapp.load(tmp_path / "new.pipe")
    shuffled = replace(advanced, plan=Plan(advanced.plan.sequence[::-1]))
    # Without dates only the saved baseline can be lined up, because `advance` rolls that one forward too.
    for given in (None, baseline) if dated else (None,):
        run = solve(shuffled, Job(stay_close=1, baseline=given)).run
        assert (run.plan.sequence, run.plan.holds, run.score.moved_cost) == (advanced.plan.sequence, (), 0)


@pytest.mark.parametrize(
    ("project", "arguments", "words"),
    [
        (LATE, ["--stay-close", "-1"], "not a number from 0"),
        (LATE, ["--stay-close", "nan"], "not a number from 0"),
        (LATE, ["--stay-close", "inf"], "not a number from 0"),
        (LATE, ["--stay-close", 1, "--method", "reversed-flow"], "cannot stay close"),
        (LATE, ["--stay-close", 1, "--method", "milp"], "cannot stay close"),
        (LATE, ["--baseline", LATE], "only a repair uses one"),
        (LATE, ["--stay-close", 1, "--baseline", "missing.pipe"], "missing.pipe"),
        (LATE, ["--stay-close", 1, "--baseline", replace(LATE, plan=None)], "no plan to stay close to"),
        (replace(LATE, plan=None), ["--stay-close", 1], "no plan to stay close to"),
        (replace(LATE, baseline=replace(LATE, plan=Plan(("A", "X")))), ["--stay-close", 1], "The baseline: "),
    ],
)
def test_a_repair_that_cannot_be_made_is_refused(repair, project, arguments, words):
    status, told = repair(project, *arguments)
    assert status == 2
    assert words in told


def repaired_after_outage(name, day):
    baseline = planned_months()[name]
    project = replace(baseline, outages=(Outage(day * 24, day * 24 + 24),))
    run = solve(project, Job(iterations=30_000, stay_close=50, baseline=baseline)).run
    return run, measured(project, baseline, 50)


@pytest.mark.parametrize("day", [5, 14])
@pytest.mark.quick_cases(1)
def test_a_repaired_month_catches_up_by_its_rates_and_not_by_a_hold_at_each_delivery(day):
    run, untouched = repaired_after_outage("strip-30d", day)
    assert run.score.total < untouched.score.total / 3
    assert len(run.timing.holds) + run.score.rate_changes <= 10


def test_a_repair_from_tanks_leaves_the_first_batches_alone():
    run, untouched = repaired_after_outage("supply-30d", 20)
    assert run.score.total < untouched.score.total / 3
    assert kept_batches(run, untouched) >= len(untouched.batches) / 2
