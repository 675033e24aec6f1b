from dataclasses import replace
from itertools import combinations, combinations_with_replacement, pairwise

import highspy
import pytest

from pipeapp import Costs, Hold, Outage, Plan
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Timing
from tests.samples import full_project, line_of, pumping_time, simple_project


def best(project):
    return evaluate(project, project.plan.sequence)


def linear_program_optimum(run):
    """A delay for each stretch between the volumes at which anything starts, finishes or waits."""
    problem, timeline = run.problem, run.timeline
    first_drops = dict(zip(timeline.pumping.parcel.tolist(), timeline.pumping.at.tolist(), strict=True))
    marks = sorted(
        {0, *timeline.first_drop.tolist(), *timeline.last_drop.tolist(), *(first_drops[o] for o in run.sequence)}
    )
    time = {mark: float(pumping_time(run, mark)) for mark in marks}
    model = highspy.Highs()
    model.silent()
    after = {mark: model.addVariable() for mark in marks}
    before = {mark: after[earlier] for earlier, mark in pairwise(marks)}
    for mark in before:
        model.addConstr(before[mark] <= after[mark])
    cost = 0
    for index, order in enumerate(problem.project.orders):
        early, late = model.addVariable(), model.addVariable()
        start, finish = int(timeline.first_drop[index]), int(timeline.last_drop[index])
        if order.earliest is not None:
            model.addConstr(early + after[start] >= order.earliest - time[start])
        if order.latest is not None:
            model.addConstr(late - before[finish] >= time[finish] - order.latest)
        if order.ready is not None:
            model.addConstr(after[first_drops[index]] >= order.ready - time[first_drops[index]])
        cost = cost + order.weight * (early + late)
    model.minimize(cost)
    return model.getObjectiveValue()


@pytest.mark.parametrize("seed", range(120))
@pytest.mark.quick_cases(30)
def test_holds_are_as_good_as_a_linear_programs(seed):
    run = best(full_project(seed, orders=2 + seed % 14, outages=(), allow_holds=True))
    assert run.score.weighted_violation == pytest.approx(linear_program_optimum(run), abs=1e-6)


def brute_force(run, horizon):
    """(least violation, fewest holds that give it), over every whole delay before each start."""
    problem, timeline = run.problem, run.timeline
    starts = sorted(timeline.first_drop.tolist())
    found = []
    for delays in combinations_with_replacement(range(horizon), len(starts)):
        holds = []
        for start, delay, before in zip(starts, delays, (0, *delays), strict=False):
            if delay > before:
                until = problem.outages.starting(pumping_time(run, [start]) + delay)[0]
                holds.append(Hold(from_ticks(start), float(until)))
        found.append((run.retimed(Timing(tuple(holds))).score.weighted_violation, len(holds)))
    return min(found)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.quick_cases(3)
def test_with_outages_holds_are_as_good_and_as_few_as_brute_force_finds(seed):
    project = simple_project(seed, orders=3)
    orders = tuple(
        replace(
            o,
            earliest=6 + o.earliest % 19,
            latest=8 + o.earliest % 19 + o.latest % 7,
            weight=1 + (seed + i) % 3,
        )
        for i, o in enumerate(project.orders)
    )
    outages = (Outage(5 + seed % 9, 14 + seed % 5), Outage(20 + seed % 3, 24 + seed))
    run = best(replace(project, orders=orders, outages=outages, allow_holds=True))
    horizon = int(max(run.problem.outages.to_open(run.problem.earliest))) + 1
    assert (run.score.weighted_violation, len(run.timing.holds)) == brute_force(run, min(horizon, 14))


@pytest.mark.parametrize("seed", range(40))
def test_no_two_holds_could_be_one(seed):
    run = best(full_project(seed, orders=8, outages=(), allow_holds=True, costs=Costs()))
    for dropped in run.timing.holds:
        fewer = [hold for hold in run.timing.holds if hold != dropped]
        assert run.retimed(Timing(tuple(fewer))).score.objective > run.score.objective + 1e-9
    for first, second in combinations(run.timing.holds, 2):
        between = pumping_time(run, [first.after_volume * 1000, second.after_volume * 1000])
        merged = [h for h in run.timing.holds if h != second] + [
            Hold(first.after_volume, second.until + between[0] - between[1])
        ]
        assert run.retimed(Timing(tuple(merged))).score.objective > run.score.objective + 1e-9


def test_one_longer_hold_replaces_two():
    orders = [("a", "A", 0, 1, 2, 10, 40), ("b", "A", 0, 1, 2, 20, 40)]
    assert best(line_of([1], orders, allow_holds=True, plan=Plan(("a", "b")))).timing.holds == (Hold(1, 18),)


def test_a_late_order_is_not_held_through_an_outage_for_a_small_gain():
    orders = [("a", "A", 0, 1, 2, 4, None, None, 3), ("b", "A", 0, 1, 2, None, 5)]
    run = best(line_of([1], orders, allow_holds=True, outages=(Outage(7, 100),), plan=Plan(("a", "b"))))
    assert (run.timing.holds, run.score.weighted_violation) == ((Hold(1, 3),), 5)


def test_holds_within_the_locked_orders_stay():
    orders = [("a", "A", 0, 1, 2), ("b", "A", 0, 1, 2)]
    project = line_of([1], orders, allow_holds=True, plan=Plan(("a", "b"), (Hold(1, 9), Hold(2, 30)), locked=1))
    assert best(project).timing.holds == (Hold(1, 9),)
