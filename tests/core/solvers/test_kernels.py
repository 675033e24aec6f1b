"""The compiled copy of the rules is held to the evaluator."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pipeapp import Hold, Outage, Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers import compiler
from pipeapp.core.solvers.repair import closeness_for
from pipeapp.core.solvers.sequencing import tables
from pipeapp.core.solvers.sequencing.scorer import Scorer
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import CASES, case, full_project, line_of


def scorer_of(project):
    use_kernel_cache()
    made = Tables(Problem(project))
    return made, Scorer(made, compiler.load("sequencing.annealing.anneal").result(), knots=400)


def check_changes(project, seed, changes=4):
    """Each change is scored from a checkpoint, so errors in rejoining would pile up."""
    made, scorer = scorer_of(project)
    rng = random.Random(seed)
    locked, free = made.problem.locked, rng.sample(made.free, len(made.free))
    for _ in range(changes):
        found = scorer.adopt(made.lots_of(locked + free))
        score = run_sequence(made.problem, locked + free).score
        assert found.forbidden == score.forbidden_contacts, seed
        assert found.cost == pytest.approx(score.objective, rel=1e-7, abs=1e-4), seed
        first = rng.randrange(len(free))
        free[first : first + 3] = free[first : first + 3][::-1]


def scored_changes(problem, seed, counts_ties=False):
    """Gives the kernel's score and the evaluator's run for each of a few sequences."""
    use_kernel_cache()
    made = Tables(problem, counts_ties)
    scorer = Scorer(made, compiler.load("sequencing.annealing.anneal").result(), knots=400)
    rng = random.Random(seed)
    free = rng.sample(made.free, len(made.free))
    for _ in range(3):
        yield scorer.adopt(made.lots_of(problem.locked + free)), run_sequence(problem, problem.locked + free)
        first = rng.randrange(len(free))
        free[first : first + 3] = free[first : first + 3][::-1]


def repair_of(project, seed):
    """A repair towards another plan of the same orders, made before the outages were known."""
    rng = random.Random(seed)
    sequence = tuple(rng.sample(project.plan.sequence, len(project.plan.sequence)))
    baseline = replace(project, outages=(), plan=Plan(sequence, project.plan.holds))
    return Problem(project, closeness_for(Problem(project), rng.choice([0.1, 1, 5]), baseline))


@pytest.mark.slow
def test_the_end_and_the_interfaces_agree():
    for seed in range(120):
        project = full_project(seed, orders=3 + seed % 12)
        project = replace(project, plan=replace(project.plan, locked=seed % 3))
        for found, run in scored_changes(Problem(project), seed, counts_ties=True):
            assert found.cost == pytest.approx(run.score.objective, rel=1e-7, abs=1e-4), seed
            assert found.tie == pytest.approx(run.tie_break[0], abs=1e-4), seed


@pytest.mark.parametrize("settings", [{"allow_holds": False}, {"allow_holds": True, "outages": ()}])
@pytest.mark.quick_cases(1)
def test_a_repairs_total_agrees(settings):
    moved = 0
    for seed in range(60):
        for found, run in scored_changes(repair_of(full_project(seed, 3 + seed % 12, **settings), seed), seed):
            assert found.cost == pytest.approx(run.score.total, rel=1e-7, abs=1e-4), seed
            moved += run.score.moved_cost > 0
    assert moved > 150


@pytest.mark.slow
def test_a_repairs_total_is_never_overstated_when_holds_meet_outages():
    """The kernel may hold a delivery's last drop back until after an outage. The evaluator does not."""
    same = []
    for seed in range(60):
        project = full_project(seed, 3 + seed % 12, allow_holds=True, outages=(Outage(8, 12), Outage(25, 27)))
        for found, run in scored_changes(repair_of(project, seed), seed):
            assert found.cost <= run.score.total + 1e-4, seed
            same.append(found.cost == pytest.approx(run.score.total, abs=1e-4))
    assert np.mean(same) > 0.8


def test_score_agrees_under_every_rule():
    for seed in range(250):
        project = full_project(seed, orders=3 + seed % 20)
        check_changes(replace(project, plan=replace(project.plan, locked=seed % 3)), seed)


@pytest.mark.slow
def test_score_agrees_when_holds_meet_many_outages():
    for seed in range(120):
        rng = random.Random(seed)
        outages = tuple(Outage(start, start + rng.choice([0.5, 2, 6])) for start in rng.sample(range(60), 6))
        check_changes(full_project(seed, orders=6, allow_holds=True, outages=outages, rate=3), seed)


def test_score_agrees_with_holds_inside_locked_orders():
    for seed in range(60):
        project = full_project(seed, orders=6)
        holds = (Hold(0, 2), Hold(0.5, 6), Hold(1, 5), Hold(2.5, 15), Hold(4, 19))
        check_changes(replace(project, plan=Plan(project.plan.sequence, holds, 4)), seed)


@pytest.mark.parametrize("name", sorted(path.stem for path in (CASES / "rules").glob("mixed-*.pipe"))[::3])
def test_score_agrees_on_stored_cases(name):
    check_changes(case(f"rules/{name}"), 0)


def test_score_agrees_with_few_checkpoints(monkeypatch):
    few = tables.TUNING.checkpoints._replace(most_bytes=60_000)
    monkeypatch.setattr(tables, "TUNING", tables.TUNING._replace(checkpoints=few))
    for seed in range(20):
        project = full_project(seed, orders=30)
        assert scorer_of(project)[1].simulation["stride"] > 1
        check_changes(project, seed)


def test_score_agrees_when_the_line_holds_more_pieces_than_a_checkpoint():
    rows = [(f"O{i}", "A", 0, 1 + i % 2, 1 if i < 60 else 900, i, i + 9) for i in range(66)]
    made, scorer = scorer_of(line_of([30, 30], rows, flush="A"))
    sequence = list(range(66))
    for first in (0, 50, 58, 20):
        sequence[first : first + 4] = sequence[first : first + 4][::-1]
        assert scorer.adopt(np.array(sequence)).cost == pytest.approx(
            run_sequence(made.problem, sequence).score.objective
        )
    assert (scorer.simulation["saved_states"]["pieces"] < 0).any()
