"""The compiled copy of the rules is held to the evaluator."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pipeapp import Hold, Outage, Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers import compiler
from pipeapp.core.solvers.sequencing import tables
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.walker import Walker
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import CASES, case, full_project, line_of


def walker_of(project):
    use_kernel_cache()
    made = Tables(Problem(project))
    return made, Walker(made, compiler.load("sequencing.annealing.anneal").result(), knots=400)


def check_changes(project, seed, changes=4):
    """Each change is scored from a checkpoint, so errors in rejoining would pile up."""
    made, walker = walker_of(project)
    rng = random.Random(seed)
    locked, free = made.problem.locked, rng.sample(made.free, len(made.free))
    for _ in range(changes):
        found = walker.adopt(made.lots_of(locked + free))
        score = run_sequence(made.problem, locked + free).score
        assert found.forbidden == score.forbidden_contacts, seed
        assert found.cost == pytest.approx(score.objective, rel=1e-7, abs=1e-4), seed
        first = rng.randrange(len(free))
        free[first : first + 3] = free[first : first + 3][::-1]


def test_score_agrees_under_every_rule():
    for seed in range(250):
        project = full_project(seed, orders=3 + seed % 20)
        check_changes(replace(project, plan=replace(project.plan, locked=seed % 3)), seed)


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
    monkeypatch.setattr(tables, "_CHECKPOINT_BYTES", 60_000)
    for seed in range(20):
        project = full_project(seed, orders=30)
        assert walker_of(project)[1].simulation["stride"] > 1
        check_changes(project, seed)


def test_score_agrees_when_the_line_holds_more_pieces_than_a_checkpoint():
    rows = [(f"O{i}", "A", 0, 1 + i % 2, 1 if i < 60 else 900, i, i + 9) for i in range(66)]
    made, walker = walker_of(line_of([30, 30], rows, flush="A"))
    sequence = list(range(66))
    for first in (0, 50, 58, 20):
        sequence[first : first + 4] = sequence[first : first + 4][::-1]
        assert walker.adopt(np.array(sequence)).cost == pytest.approx(
            run_sequence(made.problem, sequence).score.objective
        )
    assert (walker.simulation["saved_states"]["pieces"] < 0).any()
