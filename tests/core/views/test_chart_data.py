"""The metro map, the rates against their limits, and the order of batches."""

import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from pipeapp import Outage, PlanRate
from pipeapp.core.model.network import Network
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.charts.batches import Chosen, PumpingOrder
from pipeapp.core.views.charts.delivery_lanes import Timings, lanes_by_product
from pipeapp.core.views.charts.metro import metro_map
from pipeapp.core.views.charts.rate_rows import Rates, has_rates_to_show
from pipeapp.core.views.charts.station_labels import place_down
from pipeapp.core.views.frames import frame_at
from tests.samples import case, simple_project
from tests.ui.charts.looking import branching_project, with_segment


@pytest.mark.parametrize("seed", range(30))
def test_on_the_map_each_branch_starts_under_its_junction_and_nothing_crosses(seed):
    rng = random.Random(seed)
    inlets = [rng.randint(max(0, segment - 4), segment) for segment in range(rng.randint(1, 16))]
    network = Network([f"N{index}" for index in range(len(inlets) + 1)], inlets)
    stretches = metro_map(network, [rng.choice([1, 30, 100]) for _ in inlets])
    assert sorted(segment for stretch in stretches for segment in stretch.segments) == list(network.segments)
    assert (list(stretches[0].segments), stretches[0].row) == (network.main_line, 0)
    at = {0: (0, 0)} | {s: (x, st.row) for st in stretches for s, x in zip(st.stations[1:], st.places[1:], strict=True)}
    for one, other in combinations(stretches, 2):
        assert one.row != other.row or one.places[-1] < other.places[0] or other.places[-1] < one.places[0]
    for branch in stretches[1:]:
        assert (branch.places[0], branch.parent_row) == at[branch.stations[0]]
        assert branch.places[-1] < 0.95
        passed = [other for other in stretches if branch.parent_row < other.row < branch.row]
        assert not any(other.places[0] < branch.places[0] <= other.places[-1] for other in passed)


def test_names_down_a_chart_are_pushed_apart_and_the_least_wanted_are_left_out():
    places = place_down([0, 100, 101, 102, 200], [0, 2, 2, 2, 0], 14, 200)
    assert len(places) == 5 and np.diff(list(places.values())).min() >= 14 - 1e-9
    assert list(place_down([0, 10, 20, 21, 30], [0, 3, 3, 1, 0], 9, 30)) == [0, 3, 4]


@pytest.mark.parametrize("number", range(1, 41))
@pytest.mark.quick_cases(10)
def test_rate_rows_agree_with_the_frames_and_something_sets_the_pace(number):
    run = evaluate(case(f"network-rules/network-{number:02}"))
    rates, events = Rates(run), run.timeline.events
    for time in ((events[1:] + events[:-1]) / 2)[:: 1 + len(events) // 25]:
        doing = frame_at(run, time).activity
        for row in rates.rows:
            expected = 0
            if doing and row.segment is not None:
                expected = doing.segment_rates[row.segment]
            elif doing and row.station is not None:
                expected = sum(receipt.rate for receipt in doing.receipts if receipt.station == row.station)
            elif doing:
                expected = doing.rate
            step = row.step_at(time)
            assert row.rates[step] == pytest.approx(expected) and row.rates[step] <= row.limits[step] * (1 + 1e-9)
    unplanned = run.retimed(replace(run.timing, rates=()))
    assert Rates(unplanned).hours_set_by_plan == 0


def test_the_bottleneck_is_the_place_that_is_at_its_limit_for_longest():
    project = with_segment(branching_project(), "X", max_rate=1)
    rates = Rates(evaluate(project))
    # All that enters the segment to X does so at 1 unit a period: 40 of Jet, and then its share of the flush.
    assert rates.bottleneck.name == "To X" and rates.bottleneck.hours_at_limit > 40
    assert "1 unit/period from A to X" in rates.pace_at(20) and "full rate" in rates.pace_at(5)
    slowed = Rates(evaluate(replace(project, plan=replace(project.plan, rates=(PlanRate(0, 2),)))))
    assert slowed.bottleneck is None and slowed.percent(slowed.hours_set_by_plan) == "100%"


def test_an_outage_lowers_a_limit_for_its_time_only():
    (row,) = [
        row
        for row in Rates(evaluate(branching_project(outages=(Outage(2, 4, station="A", max_rate=3),)))).rows
        if row.name == "A takes"
    ]
    assert [row.limits[row.step_at(time)] for time in (1, 3, 5)] == [np.inf, 3, np.inf]
    assert row.hours_at_limit == 2


def test_a_textbook_line_has_no_rates_to_show():
    assert not has_rates_to_show(simple_project(1)) and has_rates_to_show(branching_project())


def test_batches_are_found_by_id_by_order_and_by_time():
    run = evaluate(branching_project())
    order = PumpingOrder(run)
    assert (order.starts.tolist(), order.ends.tolist()) == ([0, 12, 20], [12, 20, 26])
    assert [order.gap_at(time) for time in (-3, 5, 7, 17, 99)] == [0, 0, 1, 2, 3]
    chosen = Chosen.of_batch(run, "B1")
    assert run.problem.ids(chosen.orders) == ("JA", "JT", "JX") and order.position_of(*chosen.batches) == 0
    assert chosen.batches[0] in Chosen.of_orders(run, ["JX", "unknown"]).batches


def test_lanes_by_product_keep_deliveries_side_by_side():
    timings = Timings(evaluate(case("network-bench/best/tree-30d")))
    for depot in np.unique(timings.depot):
        orders = np.flatnonzero(timings.depot == depot)
        lanes = lanes_by_product(timings, orders, keep_windows_apart=False)
        for lane in np.unique(lanes):
            own = sorted(orders[lanes == lane], key=timings.start.__getitem__)
            assert len(set(timings.product[own])) == 1
            assert (timings.start[own[1:]] >= timings.finish[own[:-1]] - 1e-6).all()
