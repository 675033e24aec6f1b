"""Holds and rates where tanks have a price or outages are local."""

import random
from dataclasses import replace

import pytest

from pipeapp import Costs, Hold, Order, Outage, Plan, PlanRate, Tank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Timing
from tests.networks import tree_project
from tests.samples import case, line_of


def planted(seed):
    """A project whose windows and tanks are drawn closely around its own run, which has long holds."""
    rng = random.Random(seed)
    project = tree_project(seed, allow_holds=True, costs=Costs(tank=1, slow=0))
    holds = tuple(Hold(rng.randint(0, 120), rng.randint(10, 90)) for _ in range(4))
    project = replace(project, plan=replace(project.plan, holds=holds))
    score = evaluate(project).score
    orders = tuple(
        replace(order, earliest=made.start - rng.uniform(0.01, 4), latest=made.finish + rng.uniform(0.01, 4))
        for order, made in zip(project.orders, score.deliveries, strict=True)
    )
    tanks = []
    for level in score.tank_levels:
        lift = round(max(0, -level.levels.min()) + 2, 3)
        low, high = level.levels.min() + lift - rng.uniform(0.01, 1), level.levels.max() + lift + rng.uniform(0.01, 1)
        closing = level.tank.closing and level.levels[level.times == level.horizon][0] + lift - 0.5
        stock = level.tank.stock + lift
        tanks.append(replace(level.tank, stock=stock, minimum=low, capacity=round(high, 3), closing=closing))
    return replace(project, orders=orders if seed % 3 else tuple(map(open_window, orders)), tanks=tuple(tanks))


def open_window(order):
    return replace(order, earliest=None, latest=None)


@pytest.mark.parametrize("seed", range(120))
@pytest.mark.quick_cases(5)
def test_a_timing_with_no_violation_is_found_where_there_is_one(seed):
    run = evaluate(planted(seed))
    assert run.score.total_violation + run.score.tank_violation == pytest.approx(0, abs=1e-9)
    for found in (run.retimed(None), run.steadied()):
        assert found.score.total_violation + found.score.tank_violation == pytest.approx(0, abs=1e-6)
        assert evaluate(found.planned_project).score.objective == found.score.objective


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.quick_cases(3)
def test_the_best_timing_is_never_worse_than_none(seed):
    run = evaluate(tree_project(seed, allow_holds=True))
    best = run.retimed(None)
    assert best.score.objective <= run.retimed(Timing()).score.objective + 1e-6
    assert best.steadied().score.objective <= best.score.objective + 1e-6


def test_a_delivery_is_slowed_to_the_draw_where_no_hold_could_fit_it_into_its_tank():
    tank = Tank("N1", "A", capacity=10, stock=5, draw_per_day=24)
    project = line_of([1], [("a", "A", 0, 1, 100)], flush="A", rate=50, tanks=(tank,), costs=Costs(tank=1))
    run = evaluate(replace(project, allow_holds=True, horizon=100), ["a"])
    assert run.score.tank_violation == pytest.approx(0, abs=1e-9)
    assert len(run.timing.holds) + len(run.timing.rates) <= 3


def test_a_window_after_a_local_outage_is_met():
    orders = [("near", "A", 0, 1, 4, 0, 30), ("far", "A", 0, 2, 4, 25, 40)]
    project = line_of([2, 2], orders, flush="A", allow_holds=True, outages=(Outage(3, 9, station="N1"),))
    assert evaluate(project, ["near", "far"]).score.total_violation == 0


@pytest.mark.parametrize("outage", [{}, {"station": "N1"}, {"max_rate": 2}], ids=["line", "depot", "reduced"])
def test_no_hold_or_rate_only_repeats_an_outage(outage):
    nights = tuple(Outage(24 * day + 22, 24 * day + 30, **outage) for day in range(10))
    tank = Tank("N1", "A", capacity=2000, stock=0, draw_per_day=0)
    project = line_of([1], [("a", "A", 0, 1, 1500, 10)], flush="A", rate=10, tanks=(tank,), outages=nights)
    run = evaluate(replace(project, allow_holds=True, costs=Costs(tank=1)), ["a"])
    for found in (run, run.steadied()):
        assert (found.score.objective, len(found.timing.holds), found.timing.rates) == (0, 1, ())


def test_locked_holds_and_rates_stay():
    project = planted(4)
    first = project.plan.batches[0].volume
    plan = replace(project.plan, locked=1, holds=(Hold(0.5, 1),), rates=(PlanRate(0, 5), PlanRate(first + 1, 0.01)))
    timing = evaluate(replace(project, plan=plan)).retimed(None).steadied().timing
    assert Hold(0.5, 1) in timing.holds
    assert [rate for rate in timing.rates if rate.after_volume < first] == [PlanRate(0, 5)]
    assert PlanRate(first + 1, 0.01) not in timing.rates


@pytest.mark.parametrize(("latest", "rates"), [(100, [1]), (15, [1, None])])
def test_a_locked_rate_ends_with_the_lock_only_where_that_saves_something(latest, rates):
    orders = [("a", "A", 0, 1, 10), ("b", "A", 0, 1, 20, None, latest)]
    plan = Plan(("a", "b"), locked=1, rates=(PlanRate(0, 1),))
    run = evaluate(line_of([1], orders, flush="A", rate=10, allow_holds=True, plan=plan)).retimed(None)
    assert (run.score.total_violation, [rate.rate for rate in run.timing.rates]) == (0, rates)


def test_a_price_on_the_runs_length_can_outweigh_a_window():
    project = line_of([1], [], flush="A", allow_holds=True)
    project = replace(project, orders=(Order("a", "A", "N0", "N1", 1, earliest=10),), plan=Plan(("a",)))
    assert evaluate(replace(project, costs=Costs(hour=0.5)), ["a"]).timing.holds == (Hold(1, 10),)
    assert evaluate(replace(project, costs=Costs(hour=2)), ["a"]).timing.holds == ()


@pytest.mark.parametrize("name", ["supply-30d", "tree-30d"])
def test_a_month_is_run_with_at_most_one_change_a_day(name):
    run = evaluate(case(f"network-bench/best/{name}"))
    steady = run.retimed(None).steadied()
    assert steady.score.objective <= run.score.objective + 1e-6
    assert len(steady.timing.holds) + steady.score.rate_changes <= 30
