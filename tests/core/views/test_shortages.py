"""Days of cover, and why a tank is outside its limits.

Jet reaches A from 10 to 22, and Diesel from 0 to 10 and from 30 to 36.
"""

import math
from dataclasses import replace

import pytest

from pipeapp import Forecast, Hold, Outage, Tank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.shortages import closing_sentence, explain_tank_problem
from pipeapp.core.views.tank_cover import low_point
from tests.samples import case
from tests.ui.charts.looking import branching_project


def run_with(tank, holds=(), horizon=40, outages=()):
    project = branching_project(tanks=(tank,), horizon=horizon, outages=outages)
    return evaluate(replace(project, plan=replace(project.plan, holds=holds)))


def explained(tank, index=0, **settings):
    run = run_with(tank, **settings)
    (level,) = run.score.tank_levels
    return explain_tank_problem(run, level, level.problems()[index])


def lowest(tank):
    run = run_with(tank)
    return low_point(run.score.tank_levels[0], run.problem.draws[0])


def test_cover_is_the_stock_above_the_minimum_at_the_draw_from_then_on():
    tank = Tank("A", "Jet", 200, 52, 24, minimum=6)
    assert (lowest(tank).time, lowest(tank).level, lowest(tank).days, lowest(tank).brief) == (10, 42, 1.5, "1.5 d")
    # A day uses 24 of the 36 that are spare, and the rest goes at 12 a day.
    assert lowest(replace(tank, forecast=(Forecast(34, 12),))).days == 2
    assert lowest(replace(tank, draw_per_day=0)).days == math.inf
    assert lowest(replace(tank, stock=12)).brief == "short 4"
    assert lowest(replace(tank, stock=16)).brief == "0.0 d"


def test_a_late_batch_is_named_with_its_journey_and_the_hold_on_the_way():
    found = explained(Tank("A", "Jet", 200, 6, 24), holds=(Hold(50, 7),))
    assert found.what == "The Jet tank at A is below its minimum from t = 6 to t = 14.57, by up to 6 units."
    assert found.why == (
        "Its opening stock is used up. The next delivery, from B1, starts at t = 12, 6 periods too late. "
        "That batch is pumped from t = 0 and takes 12 periods to get there. "
        "Meanwhile the line is stopped for 2 periods (hold)."
    )
    assert (found.ending, found.parcel.batch) == ("The shortage is ended by B1.", "B1")


def test_the_delivery_before_is_named_and_so_is_the_batch_ahead():
    found = explained(Tank("A", "Diesel", 200, 0, 96))
    assert "The 100 units from FA is used up" in found.why and "pumped from t = 20, after B2," in found.why
    assert found.parcel.batch == "B3"


@pytest.mark.parametrize(
    ("tank", "why", "ending", "batch"),
    [
        (Tank("A", "Jet", 200, 20, 48), "No more Jet is planned for it.", "No batch ends the shortage", None),
        (Tank("X", "Petrol", 200, 5, 24), "No Petrol is planned for it.", "No batch ends the shortage", None),
        (Tank("A", "Jet", 200, 2, 0, 5), "opening stock is already below", "ended by B1", "B1"),
        (Tank("A", "Jet", 200, 60, 120), "has begun, but is slower than the draw", "No batch ends", None),
        (Tank("S", "Jet", 200, 90, -24, feeds_line=True), "The line takes 120 units for B1", "Production ends", "B1"),
        (Tank("A", "Jet", 50, 40, 24), "40 units from B1, and it then has room for only 20", "The draw ends", "B1"),
        (Tank("S", "Petrol", 95, 90, -24, feeds_line=True), "Production fills it faster", "as B2 is pumped", "B2"),
    ],
)
def test_each_cause_has_its_own_words(tank, why, ending, batch):
    found = explained(tank)
    assert why in found.why and ending in found.ending
    assert (found.parcel and found.parcel.batch) == batch


def test_a_missed_closing_stock_is_told():
    run = run_with(Tank("A", "Jet", 200, 20, 24, closing=25))
    assert "5 units below its closing stock" in closing_sentence(run, run.score.tank_levels[0])


@pytest.mark.parametrize("name", ["supply-tight-30d", "supply-tree-30d"])
def test_the_batch_that_is_named_is_being_received_when_the_shortage_ends(name):
    run = evaluate(case(f"network-bench/best/{name}"))
    timeline, checked = run.timeline, 0
    for level in run.score.tank_levels:
        for problem in level.problems():
            if problem.kind == "dry" and problem.end < level.horizon:
                code = timeline.received_parcels(timeline.network.index[problem.station])[
                    timeline.spell_at(problem.end)
                ]
                assert explain_tank_problem(run, level, problem).parcel.label == timeline.parcel(code).label
                checked += 1
    assert checked


def test_an_outage_before_the_last_delivery_is_named_unless_a_later_hold_takes_up_its_delay():
    tank, outages = Tank("A", "Diesel", 200, 20, 96), (Outage(2, 5),)
    assert explained(tank, outages=outages).why.endswith("Before that, the line is stopped for 3 periods (outage).")
    held = explained(tank, outages=outages, holds=(Hold(150, 20),))
    assert held.why.endswith("Meanwhile the line is stopped for 2 periods (hold).")


@pytest.mark.parametrize(
    ("outage", "ending"),
    [
        (Outage(2, 6, max_rate=5), "An outage of the whole line slows the line for 4 periods."),
        (Outage(2, 6, station="A", max_rate=5), "An outage of A slows the line for 4 periods."),
        (Outage(2, 6, segment="A", max_rate=5), "An outage of the segment to A slows the line for 4 periods."),
        (Outage(2, 6, segment="X", max_rate=5), "to get there."),
    ],
)
def test_a_reduced_rate_is_named_only_if_it_holds_the_line_back(outage, ending):
    assert explained(Tank("A", "Jet", 200, 6, 24), outages=(outage,)).why.endswith(ending)
