import random
from dataclasses import replace
from datetime import datetime

import pytest

import pipeapp
from pipeapp import Forecast, Hold, Plan, Segment, Station, Tank
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import ids_to_pump
from pipeapp.core.planning.suggestion import covered_until, days_to_offer, suggest
from pipeapp.core.scoring.evaluation import evaluate
from tests.daily import TWO_SOURCES, two_sources, with_dates, with_tanks
from tests.samples import full_project, line_of, with_fill


def depot(orders=(), settings=None, **tank):
    """A tank of 100, with 60 in stock and 20 as its minimum, drawn at 1 an hour."""
    tank = replace(Tank("N1", "A", 100, 60, 24, 20), **tank)
    return line_of([5], orders, **{"rate": 10, "flush": "A", **(settings or {})}, tanks=(tank,))


def windows(suggestion):
    return [(order.id, order.volume, order.earliest, order.latest) for order in suggestion.project.orders]


def test_lots_are_half_the_working_room_and_cover_the_days():
    assert windows(suggest(depot(), 5)) == [("S-001", 40, None, 40), ("S-002", 40, 40, 80)]
    assert len(suggest(depot(), 5.01).proposals) == 3
    assert suggest(depot(), 1).summary() == "Nothing to add. The tanks have enough for these days."


def test_existing_orders_count_first_in_their_order_of_arrival():
    project = depot([("x", "A", 0, 1, 30), ("S-007", "A", 0, 1, 50)], {"plan": Plan(("S-007", "x"))}, lot=25)
    suggestion = suggest(project, 6)
    assert windows(suggestion) == [("x", 30, 40, 90), ("S-007", 50, 10, 40), ("S-008", 25, 65, 120)]
    assert suggestion.summary() == "1 new order, 25 units in all, and a window for 2 orders that had none."


def test_without_a_plan_the_line_fill_arrives_first():
    project = with_fill(depot([("x", "A", 0, 1, 30), ("y", "A", 0, 1, 5)]), [("y", 5)])
    assert windows(suggest(project, 1)) == [("x", 30, None, 45), ("y", 5, None, 40)]


@pytest.mark.parametrize(("window", "loose"), [((10, 40), 0), ((15, 30), 0), ((5, 40), 1), ((10, 41), 1), ((10,), 1)])
def test_a_window_stays_and_a_looser_one_gets_a_warning(window, loose):
    project = depot([("x", "A", 0, 1, 50, *window)])
    suggestion = suggest(project, 1)
    assert suggestion.project == project
    assert suggestion.warnings == ("The A tank at N1 needs a tighter window on x (10 to 40).",) * loose


def test_a_tank_with_no_draw_gets_nothing():
    suggestion = suggest(depot([("x", "A", 0, 1, 50)], draw_per_day=0), 30)
    assert suggestion.proposals == ()
    assert "no draw, so it gets no orders. Its orders overflow it by 10 units" in suggestion.warnings[0]


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (depot(stock=21), "No pumping can reach the A tank at N1 in time: S-001 cannot finish before t = 4.5"),
        (depot(stock=10), "below its minimum already"),
        (depot(lot=79), "leaves less time for S-001"),
        (depot([("x", "A", 0, 1, 81)]), "No window can protect the A tank at N1 from x"),
        (replace(line_of([5], [], ["both", "destination"]), tanks=(Tank("N0", "A", 9, 1, 1),)), "no station upstream"),
    ],
)
def test_trouble_is_a_warning(project, words):
    assert words in suggest(project, 5).warnings[0]


@pytest.mark.parametrize(
    ("project", "days", "words"),
    [
        (depot(lot=81), 5, "81 units cannot fit: there is 80 units between"),
        (depot(stock=101), 5, "above the capacity"),
        (depot(minimum=100), 5, "not below the capacity"),
        (depot(draw_per_day=-1), 5, "negative"),
        (replace(depot(), tanks=()), 5, "no tanks"),
        (depot(), 0, "not a number above zero"),
        (depot(), 1e308, "limit of 5,000 orders"),
    ],
)
def test_what_cannot_be_done_is_refused(project, days, words):
    with pytest.raises(InputError, match=words):
        suggest(project, days)


def test_a_lot_comes_from_the_source_that_supplies_its_product():
    orders = [("x", "A", 1, 2, 1), ("y", "B", 0, 2, 1)]
    tanks = (Tank("N3", "A", 9, 0, 1), Tank("N3", "B", 9, 0, 1, source="N1"), Tank("N3", "C", 9, 0, 1))
    project = line_of([1, 1, 1], orders, ["source", "both", "both", "destination"], flush="A", tanks=tanks)
    assert [proposal.order.source for proposal in suggest(project, 1).proposals] == ["N1", "N1", "N0"]


def test_dates_are_whole_seconds_inside_the_window_even_across_a_clock_change():
    dates = {"start": datetime(2027, 3, 27), "timezone": "Europe/Berlin"}
    order = suggest(depot(settings=dates, draw_per_day=23), 5).project.orders[1]
    assert (order.earliest, order.latest) == (datetime(2027, 3, 28, 18, 44, 21), datetime(2027, 3, 30, 12, 28, 41))
    hardly_drawn = depot([("x", "A", 0, 1, 50)], dates, draw_per_day=1e-6)
    assert suggest(hardly_drawn, 5).project.orders[0].latest == pytest.approx(40 * 24e6)


def plan_inside_windows(project, rng):
    """A plan that meets every window, if one is found, with its deliveries pushed towards either end."""
    problem = Problem(replace(project, plan=None))
    for _ in range(4):
        sequence = sorted(ids_to_pump(project), key=lambda o: problem.latest[problem.index[o]] * rng.uniform(0.8, 1.2))
        run = evaluate(replace(project, plan=None), sequence)
        if not run.score.total_violation:
            yield run
            slack = min(problem.latest[i] - d.finish for i, d in enumerate(run.score.deliveries))
            holds = (Hold(0, slack), *(Hold(h.after_volume, h.until + slack) for h in run.timing.holds))
            later = evaluate(replace(project, plan=replace(run.plan, holds=holds)))
            yield from [later] * (not later.score.total_violation)


@pytest.mark.slow
def test_a_plan_inside_the_suggested_windows_has_no_tank_problem_in_the_days_covered():
    checked = 0
    for seed in range(80):
        rng = random.Random(seed)
        project = with_tanks(full_project(seed, flush="A", allow_holds=True), seed)
        project = replace(project, orders=tuple(replace(o, earliest=None, latest=None) for o in project.orders))
        days = rng.uniform(5, 25)
        suggestion = suggest(with_dates(project, seed) if seed % 2 else project, days)
        for run in plan_inside_windows(suggestion.project, rng):
            checked += 1
            assert [problem for problem in run.score.tank_problems if problem.start < 24 * days - 1e-6] == []
            for tank in project.tanks:
                own = (o for o in run.project.orders if (o.destination, o.product) == (tank.station, tank.product))
                assert tank.stock + sum(o.volume for o in own) - tank.draw_per_day * days >= tank.minimum
    assert checked > 150


def test_the_example_s_windows_protect_its_tanks():
    suggestion = suggest(two_sources(), 30)
    assert (suggestion.proposals, suggestion.warnings) == ((), ())


def test_the_command_writes_a_project_whose_plan_takes_in_the_new_orders(command, tmp_path):
    out = tmp_path / "more.pipe"
    status, printed, _ = command("suggest", TWO_SOURCES, "--days", 34, "--out", out)
    project, old = pipeapp.load(out), two_sources().plan.sequence
    assert (status, "S-001" in printed, "S-001" in project.plan.sequence) == (0, True, True)
    assert tuple(order for order in project.plan.sequence if order in old) == old
    assert suggest(project, 34).proposals == ()


def test_the_command_writes_nothing_for_a_lot_that_cannot_fit(command, tmp_path):
    pipeapp.save(depot(lot=81), tmp_path / "in.pipe")
    status, _, errors = command("suggest", tmp_path / "in.pipe", "--days", 5, "--out", tmp_path / "out.pipe")
    assert (status, "cannot fit" in errors, (tmp_path / "out.pipe").exists()) == (2, True, False)


def tank_line(*tanks, **settings):
    return line_of([5], [], rate=100, flush="A", tanks=tanks, **settings)


def windows_for(project, days):
    return [(p.earliest, p.latest) for p in suggest(project, days).proposals]


def test_windows_follow_the_forecast():
    forecast = (Forecast(20, 0), Forecast(50, 48))
    project = tank_line(Tank("N1", "A", 100, 60, 24, 20, forecast=forecast))
    # 20 is drawn by hour 20, nothing until hour 50, and then 2 an hour.
    assert windows_for(project, 4) == [(None, 60), (60, 80)]


def test_the_closing_stock_is_ordered_by_the_horizon():
    project = tank_line(Tank("N1", "A", 100, 60, 24, 20, closing=60), horizon=24)
    assert windows_for(project, 1) == [(None, 24)]
    assert windows_for(project, 0.5) == []


def test_in_a_tree_orders_come_from_upstream_and_from_the_tank_that_feeds_the_line():
    project = line_of([5, 5, 5], [], ["source", "both", "both", "destination"], rate=100, flush="A")
    tanks = (Tank("Spur", "A", 100, 30, 24, 20), Tank("N1", "A", 50, 10, -1, feeds_line=True))
    project = replace(
        project,
        stations=(*project.stations, Station("Spur", "destination")),
        segments=(*project.segments, Segment("N1", "Spur", 5)),
        tanks=(*tanks, Tank("N2", "A", 50, 10, -1, feeds_line=True)),
    )
    suggestion = suggest(project, 2)
    assert [(p.order.source, p.order.destination) for p in suggestion.proposals] == [("N1", "Spur")]
    assert suggestion.warnings == (
        "The A tank at N1 feeds the line, and has 28 units too little for its orders over these days.",
    )


def test_the_days_first_offered_go_beyond_what_is_covered():
    project = two_sources()
    assert not suggest(project, 30).proposals
    assert suggest(project, days_to_offer(covered_until(Problem(project)))).proposals
