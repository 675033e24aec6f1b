from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from pipeapp import Hold, Outage, Plan, Tank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.tanks import TankProblem
from pipeapp.core.views.frames import frame_at
from pipeapp.core.views.narration import happening
from tests.samples import full_project, line_of, pumping_time


def one_order(*order, holds=(), **settings):
    """Unpaused, it is delivered over [4, 7]."""
    return evaluate(line_of([4], [("a", "A", 0, 1, 3, *order)], flush="A", plan=Plan(("a",), holds), **settings))


def span(run):
    return run.score.deliveries[0].start, run.score.deliveries[0].finish


def test_a_pause_on_a_start_comes_before_it():
    assert span(one_order(outages=(Outage(4, 6),))) == (6, 9)
    assert span(one_order(holds=(Hold(4, 10),))) == (10, 13)


def test_a_pause_on_a_finish_comes_after_it():
    assert span(one_order(outages=(Outage(7, 9),))) == (4, 7)
    assert span(one_order(holds=(Hold(7, 20),))) == (4, 7)


def test_rounding_does_not_tip_a_finish_across_an_outage():
    assert span(one_order(outages=(Outage(7 - 5e-8, 9),))) == (4, 7)


def test_a_hold_whose_time_has_passed_does_nothing():
    assert one_order(holds=(Hold(3, 2),)).timeline.pauses == []


def test_overlapping_outages_and_those_before_the_start_count_once():
    assert span(one_order(outages=(Outage(-5, 1), Outage(2, 4), Outage(3, 5)))) == (8, 11)


def test_each_pause_has_its_reason():
    run = one_order(None, None, 2, holds=(Hold(1, 9),), outages=(Outage(5, 6),))
    assert [(p.start, p.end, p.reason, p.order) for p in run.timeline.pauses] == [
        (0, 2, "not ready", "a"),
        (3, 5, "hold", None),
        (5, 6, "outage", None),
        (6, 9, "hold", None),
    ]
    assert happening(run, frame_at(run, 1)) == "The line is stopped until t = 2: waiting for a, which is not ready."


def test_hours_are_real_ones_across_a_clock_change():
    start, latest = datetime(2027, 3, 14, 0, 0), datetime(2027, 3, 14, 7, 0)
    run = one_order(None, latest, start=start, timezone="America/Chicago")
    assert run.score.deliveries[0].late == 1
    assert run.display.time(7) == "Sun 14 Mar 08:00"


@pytest.mark.parametrize("seed", range(40))
def test_volume_by_time_undoes_time_by_volume(seed):
    run = evaluate(full_project(seed))
    pumped = np.arange(0, run.timeline.total, 333)
    assert run.timeline.volumes(run.timeline.starts(pumped)) == pytest.approx(pumped, abs=1e-6)
    assert run.timeline.volumes(run.timeline.finishes(pumped)) == pytest.approx(pumped, abs=1e-6)
    standing = sum(pause.end - pause.start for pause in run.timeline.pauses)
    assert pumping_time(run, run.timeline.total) + standing == pytest.approx(run.timeline.end)


def test_a_tank_runs_dry_before_its_delivery_and_over_during_it():
    project = replace(one_order().project, tanks=(Tank("N1", "A", capacity=1.5, stock=1.5, draw_per_day=6, minimum=1),))
    assert evaluate(project).score.tank_problems == [
        TankProblem("N1", "A", "dry", 2, pytest.approx(4 + 2 / 3)),
        TankProblem("N1", "A", "overflow", pytest.approx(5 + 1 / 3), 7),
    ]
