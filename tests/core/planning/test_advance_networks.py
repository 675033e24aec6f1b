import random
from dataclasses import replace

import numpy as np
import pytest

import pipeapp
from pipeapp import Batch, Forecast, Outage, Part, Piece, Plan, PlanRate, Segment, Station, Tank
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.volumes import to_ticks
from pipeapp.core.planning.advance import advance
from pipeapp.core.planning.advance_summary import advance_summary, advance_warnings
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.files.project_reader import parse_draft
from pipeapp.files.project_writer import project_bytes
from tests.daily import batch, part, two_sources
from tests.networks import tree_project
from tests.samples import case, line_of, with_fill

MINUTE = 1 / 60


def strip(**settings):
    """B1 is pumped over [0, 180]. N1 takes a third of it over [100, 280], and N2 the rest over [175, 330]."""
    orders = [("old", "X", 0, 2, 150), ("a", "A", 0, 1, 60), ("t", "A", 0, 2, 120)]
    settings = {"flush": "F", "plan": Plan(batches=(batch("B1", {"a": 60, "t": 120}),)), **settings}
    return evaluate(with_fill(line_of([100, 50], orders, **settings), [("old", 100)], [("old", 50)]))


def saved(result):
    return evaluate(parse_draft(project_bytes(result.project), "saved"))


def check_finishes(run, result, later=0):
    now = {delivery.order: delivery.finish + result.time for delivery in saved(result).score.deliveries}
    for was in run.score.deliveries:
        if was.order in now:
            assert now[was.order] == pytest.approx(was.finish + later, abs=MINUTE)
        else:
            assert was.finish + later <= result.time + MINUTE


def check_volumes(run, result):
    """Full segments are exactly full, and each depot has still to get what the old run had not yet given it."""
    kept = [order for order in result.project.orders if order not in result.adopted]
    for index, (old, new) in enumerate(zip(run.project.segments, result.project.segments, strict=True)):
        held = sum(to_ticks(item.volume) for item in new.contents)
        exact = sum(ticks for _, ticks in run.timeline.contents(result.pumped)[index])
        assert held == pytest.approx(exact, abs=3)
        if sum(to_ticks(item.volume) for item in old.contents) == to_ticks(old.volume):
            assert held == to_ticks(new.volume)
        stream = run.timeline.receipts(index + 1)
        stream = stream.select(run.timeline.planned(stream.parcel))
        to_come = stream.size.sum() - stream.passed(np.array(float(result.pumped)))
        assert sum(to_ticks(o.volume) for o in kept if o.destination == new.downstream) == pytest.approx(to_come, abs=3)


def moments(run, rng, count):
    paused = [rng.uniform(pause.start, pause.end) for pause in run.timeline.pauses[:1]]
    return [
        *paused,
        rng.choice(run.timeline.events.tolist()),
        *(rng.uniform(0, run.timeline.end) for _ in range(count)),
    ]


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.quick_cases(10)
def test_on_a_random_tree_every_finish_stays_and_no_volume_is_lost(seed):
    run, rng = evaluate(tree_project(seed, flush="B")), random.Random(seed)
    for time in moments(run, rng, 2):
        result = advance(run, time)
        assert result.time == pytest.approx(time, abs=MINUTE)
        check_finishes(run, result)
        check_volumes(run, result)


@pytest.mark.parametrize("number", range(1, 41))
@pytest.mark.quick_cases(10)
def test_the_rule_cases_roll_forward(number):
    run = evaluate(case(f"network-rules/network-{number:02}"))
    for time in moments(run, random.Random(number), 1):
        result = advance(run, time)
        check_volumes(run, result)
        if run.project.flush:
            check_finishes(run, result)


@pytest.mark.parametrize("name", ["tree-30d", "supply-refinery-30d", "heart-30d"])
def test_a_month_keeps_its_finishes_and_its_tanks_week_after_week(name):
    run = evaluate(case(f"network-bench/best/{name}"))
    for _ in range(3):
        result = advance(run, 150.3)
        check_finishes(run, result)
        for old, new in zip(run.score.tank_levels, result.after.score.tank_levels, strict=True):
            start = np.interp(result.time, old.times, old.levels)
            wanted = np.interp(new.times + result.time, old.times, old.levels) - start
            assert new.levels - new.tank.stock == pytest.approx(wanted, abs=0.1)
        run = result.after


@pytest.mark.parametrize("seed", range(30))
def test_a_line_that_is_hours_behind_finishes_everything_that_much_later(seed):
    project, rng = tree_project(seed, flush="B", outages=()), random.Random(seed)
    orders = tuple(replace(order, ready=None) for order in project.orders)
    run = evaluate(replace(project, orders=orders, plan=replace(project.plan, holds=())))
    pumped, behind = rng.randrange(int(run.timeline.total)), rng.uniform(0, 30)
    reached = run.timeline.finish(pumped)
    result = advance(run, reached + behind, pumped / 1000)
    assert result.behind == pytest.approx(behind)
    check_finishes(run, result, later=behind)
    check_volumes(run, result)
    for tank, draw, level in zip(project.tanks, run.problem.draws, result.levels, strict=True):
        gain = run.timeline.tank_flow(tank).gain(np.array(float(pumped)))
        assert level == pytest.approx(tank.stock + gain - draw.until(result.time))


def test_the_batch_in_hand_keeps_its_id_its_mix_and_its_rates():
    rates = (PlanRate(10, 0.5), PlanRate(20, 1), PlanRate(150, None))
    project = advance(strip(plan=replace(strip().plan, rates=rates)), 140).project
    assert project.plan == Plan(
        locked=1, batches=(batch("B1", {"a": 16.667, "t": 33.333}),), rates=(PlanRate(0, 1), PlanRate(20, None))
    )
    assert [segment.contents for segment in project.segments] == [
        (part({"a": 33.333, "t": 66.667}),),
        (Piece("t", 20), Piece("old", 30)),
    ]


def test_flush_in_a_tree_becomes_an_order_to_each_end():
    project = line_of([10, 30], [("a", "A", 0, 2, 5)], flush="F", plan=Plan(("a",)))
    branched = replace(
        project,
        stations=(*project.stations, Station("Spur", "intermediate")),
        segments=(*project.segments, Segment("N1", "Spur", 10)),
    )
    result = advance(evaluate(branched), 13)
    assert [(order.destination, order.volume) for order in result.adopted] == [("N2", 6), ("Spur", 2)]
    assert result.project.segments[0].contents == (part({"FLUSH-1": 6, "FLUSH-2": 2}), Piece("a", 2))
    assert result.project.stations[-1].role == "destination"


def test_a_repeat_of_a_batch_is_pumped_to_its_end():
    plan = advance(strip(flush=None), 270).project.plan
    assert plan == Plan(locked=1, batches=(Batch("B1-R1", (Part((Piece("a-R1", 30), Piece("t-R1", 60))),)),))


def test_forecasts_local_outages_and_the_horizon_move_on():
    tanks = (
        Tank("N1", "A", 900, 500, 24, forecast=(Forecast(10, 48), Forecast(200, 0))),
        Tank("N0", "A", 900, 300, -12, feeds_line=True),
    )
    outage = Outage(300, 310, segment="N2", max_rate=0.5, reason="Pump")
    run = strip(tanks=tanks, outages=(outage,), horizon=150)
    project = advance(run, 130).project
    assert project.tanks == (
        Tank("N1", "A", 900, 500 + 10 - 10 - 240, 48, forecast=(Forecast(70, 0),)),
        replace(tanks[1], stock=300 + 65 - 130),
    )
    assert (project.horizon, project.outages) == (20, (replace(outage, start=170, end=180),))
    late = advance(run, 160)
    assert (late.project.horizon, advance_warnings(late)) == (
        150,
        ["The horizon has passed, so it moves on to t = 150."],
    )


def test_a_reading_sets_the_line_and_a_gauge_sets_a_stock():
    run = strip(tanks=(Tank("N1", "A", 900, 500, 24), Tank("N2", "X", 900, 500, 24)))
    result = advance(run, 400, 130, {1: 77})
    assert [tank.stock for tank in result.project.tanks] == [500 + 10 - 400, 77]
    assert dict(advance_summary(result))["Pumped"] == "130 units, which is 270 periods behind the plan"
    assert advance_warnings(result) == []


def test_an_order_that_the_meter_shows_pumped_no_longer_waits_to_be_ready():
    run = evaluate(line_of([5], [("a", "A", 0, 1, 4, None, None, 10)], flush="F", plan=Plan(("a",))))
    assert advance(run, 3, 2).after.timeline.pauses == []


@pytest.mark.parametrize(
    ("pumped", "gauges", "words"),
    [
        (330.01, {}, "beyond the plan, which ends when 330 units has been pumped"),
        (-1, {}, "-1 units is below zero"),
        (5, {0: 901}, "gauge of the A tank at N1: 901 units is above its capacity, 900 units"),
    ],
)
def test_a_reading_that_cannot_be_is_refused(pumped, gauges, words):
    with pytest.raises(InputError, match=words):
        advance(strip(tanks=(Tank("N1", "A", 900, 500, 24),)), 10, pumped, gauges)


def test_the_command_takes_a_meter_reading_or_changes_nothing(command, tmp_path):
    source, out = tmp_path / "today.pipe", tmp_path / "tomorrow.pipe"
    pipeapp.save(two_sources(), source)
    for reading, words in [("1e12", "beyond the plan"), ("-4", "below zero"), ("nan", "not a number")]:
        status, _, errors = command("advance", source, "--to", "24", "--pumped", reading, "--out", out)
        assert (status, words in errors, out.exists()) == (2, True, False)
    reading = evaluate(two_sources()).timeline.pumped(21) / 1000
    status, printed, _ = command("advance", source, "--to", "24", "--pumped", f"{reading:.3f}", "--out", out)
    assert (status, "3 h behind the plan" in printed, out.exists()) == (0, True, True)


def test_a_baseline_without_dates_is_rolled_forward_too():
    project = strip().project
    result = advance(evaluate(replace(project, baseline=project)), 130, 100)
    assert result.project.baseline == advance(strip(), 130).project
