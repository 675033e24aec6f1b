import random
from dataclasses import replace

import numpy as np
import pytest

from pipeapp import Costs, Hold, Outage, Plan, Tank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import prefers
from pipeapp.core.views.frames import contents_at
from pipeapp.core.views.narration import tank_sentences
from tests.daily import two_sources, with_tanks
from tests.samples import full_project, line_of

A = ("a", "A", 0, 1, 6)


def fed(capacity, stock, per_hour, minimum=0, orders=(A,), holds=(), **settings):
    """Unpaused, the 6 units of `a` flow in over [4, 10]."""
    tank = Tank("N1", "A", capacity, stock, 24 * per_hour, minimum)
    plan = Plan(tuple(order[0] for order in orders), holds)
    return evaluate(line_of([4], orders, **{"flush": "A", **settings}, tanks=(tank,), plan=plan))


def spells(run):
    return [(p.kind, pytest.approx(p.start), pytest.approx(p.end)) for p in run.score.tank_problems]


def level_at(run, times):
    (level,) = run.score.tank_levels
    return np.interp(times, level.times, level.levels).tolist()


def test_a_level_is_stock_plus_deliveries_as_they_flow_less_the_draw():
    assert level_at(fed(20, 5, 0.5), [0, 4, 7, 10]) == [5, 3, 4.5, 6]


def test_the_draw_goes_on_through_pauses():
    run = fed(20, 5, 0.5, holds=(Hold(5, 7),), outages=(Outage(8, 10),))
    assert level_at(run, [5, 7, 8, 10, 14]) == [3.5, 2.5, 3, 2, 4]


def test_spells_start_and_end_where_the_level_crosses():
    assert spells(fed(20, 3, 0.5, minimum=2)) == [("dry", 2, 6)]
    assert spells(fed(7, 7, 0.5)) == [("overflow", 8, 10)]
    assert spells(fed(20, 1, 0, minimum=2)) == [("dry", 0, 5)]


def test_a_level_that_only_touches_a_limit_is_sound():
    assert spells(fed(6, 5, 0.5, minimum=3)) == []


def test_a_level_that_passes_a_limit_by_part_of_a_tick_for_a_moment_is_sound():
    run = fed(2000, 100, 0.5, minimum=98.0005, rate=1)
    assert run.score.tank_violation > 0 and spells(run) == [("dry", 3.999, 4.001)]
    run = fed(2000, 100, 50, minimum=98.0005, rate=100, horizon=0.1)
    assert run.score.tank_violation == 0 and spells(run) == []


def test_of_two_plans_that_cost_the_same_the_one_with_safe_tanks_is_preferred():
    costs = Costs(tank=1e-9)
    safe, short = (fed(20, 5, 0.5, minimum=3, holds=(Hold(*hold),), costs=costs) for hold in ((9, 10), (1, 1.1)))
    assert spells(short) and not spells(safe) and short.tie_break < safe.tie_break
    assert not safe.score.beats(short.score)
    assert prefers(safe, short) and not prefers(short, safe)


def test_repeats_and_other_products_are_not_counted():
    run = evaluate(
        line_of(
            [1, 9],
            [("a", "A", 0, 1, 2), ("b", "B", 0, 1, 1), ("far", "A", 0, 2, 3)],
            tanks=(Tank("N1", "A", 50, 0, 0),),
            plan=Plan(("a", "b", "far")),
        )
    )
    assert level_at(run, [run.timeline.end]) == [2]


def test_a_dry_spell_after_the_last_order_is_told_apart():
    run = fed(20, 3, 0.5, minimum=2, orders=(A, ("b", "B", 0, 1, 10)))
    assert spells(run) == [("dry", 2, 6), ("dry", 14, 20)]
    assert ["orders have run out" in sentence for sentence in tank_sentences(run)] == [False, True]


@pytest.mark.parametrize("seed", range(40))
def test_levels_agree_with_what_has_left_the_line(seed):
    run = evaluate(with_tanks(full_project(seed), seed))
    time = random.Random(seed).uniform(0, run.timeline.end)
    pumped, injections = run.timeline.pumped(time), run.timeline.pumping
    for level in run.score.tank_levels:
        tank = level.tank
        own = {o.id: o for o in run.project.orders if (o.destination, o.product) == (tank.station, tank.product)}
        lying = [
            stretch.volume
            for pipe in contents_at(run, pumped)
            for stretch in pipe
            if stretch.parcel and stretch.parcel.planned and stretch.parcel.order in own
        ]
        waiting = np.clip(injections.until - pumped, 0, injections.size)
        unpumped = waiting[np.isin(injections.parcel, run.problem.indices(own))].sum() / 1000
        received = sum(order.volume for order in own.values()) - sum(lying) - unpumped
        expected = tank.stock + received - tank.draw_per_day * time / 24
        assert np.interp(time, level.times, level.levels) == pytest.approx(expected, abs=1e-3)


def test_the_two_source_example_is_sound_until_a_draw_doubles():
    project = two_sources()
    run = evaluate(project)
    assert (run.score.tank_problems, run.score.total_violation, run.score.forbidden_contacts) == ([], 0, 0)
    thirsty = replace(project.tanks[0], draw_per_day=2 * project.tanks[0].draw_per_day)
    assert {p.kind for p in evaluate(replace(project, tanks=(thirsty,))).score.tank_problems} == {"dry"}
