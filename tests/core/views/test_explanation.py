from dataclasses import replace

import pytest

from pipeapp import Hold, Outage, Plan, Station
from pipeapp.core.model.project import PlanRate, Product
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.delays import delays_on_the_way, delays_while_delivered, pumpings
from pipeapp.core.views.descriptions import batch_details
from pipeapp.core.views.explanation import why_missed
from tests.report_samples import NETWORKS, STRIPPED, branched, sample, stripped
from tests.samples import line_of, with_fill

ROLES = ["source", "both", "destination"]


def why(orders, holds=(), limit=None, **settings):
    """Why `x` misses its window, on a line of 2 + 3 with the orders pumped as listed."""
    project = line_of([2, 3], orders, ROLES, flush="A", plan=Plan(tuple(o[0] for o in orders), holds), **settings)
    project = replace(project, stations=(*project.stations[:2], Station("N2", "destination", limit)))
    return why_missed(evaluate(project), "x")


def x(*window):
    """Alone, it is delivered over [5, 9]."""
    return ("x", "A", 0, 2, 4, *window)


def test_an_order_on_time_needs_no_reason():
    assert why([x(5, 9)]) == ""


def test_deliveries_upstream():
    assert why([x(0, 12), ("a", "A", 0, 1, 5), ("b", "A", 0, 1, 9)]) == (
        "On its way, the line beyond N1 is stopped for 14 periods while b and a are delivered there."
    )


def test_a_mid_line_source():
    assert why([x(0, 10), ("m", "A", 1, 2, 6)]) == "On its way, it is stopped for 6 periods while N1 pumps m."


def test_pumped_behind_others():
    assert why([("a", "A", 0, 2, 5), ("b", "A", 0, 2, 2), x(0, 12)]) == (
        "It is not pumped until t = 7, behind b and a; that leaves 5 periods for a journey that takes 9 periods."
    )


def test_a_pause_that_covers_the_lateness_leads_a_longer_routine_stop():
    reason = why([x(0, 20), ("a", "A", 0, 1, 10)], outages=(Outage(3, 6),))
    assert reason.startswith("Before it finishes, the outage stops the line for 3 periods, from t = 3. On its way, ")


def test_an_outage_that_a_later_hold_absorbs_is_not_blamed():
    reason = why([("a", "A", 0, 2, 2, 12), x(0, 17)], holds=(Hold(5, 12),), outages=(Outage(0, 5),))
    assert reason.startswith(
        "Before it finishes, a hold stops the line for 2 periods, until t = 12, ahead of the window of a."
    )
    assert "outage" not in reason


def test_a_wait_for_another_order():
    assert why([x(0, 10), ("b", "A", 0, 2, 1, None, None, 8)]) == (
        "Before it finishes, the line waits 4 periods for b to be ready."
    )


def test_a_rate_limit():
    assert "the limit of 0.5 units/period at N2 costs it 3 periods" in why(
        [("a", "A", 0, 2, 1), ("x", "A", 0, 2, 2, 0, 10)], limit=0.5
    )


def test_windows_that_no_plan_can_meet():
    assert why([x(0, 8)]).startswith("No plan can meet its window: it cannot finish before t = 9")
    assert "it is not ready until t = 3, and it cannot finish before t = 12" in why([x(0, 10, 3)])
    assert "N2 needs at least 4 periods to receive it, and the window allows 2 periods." in why([x(8, 10)])


def test_early_where_holds_are_not_allowed():
    assert why([x(8, 20)]) == (
        "It is pumped from t = 0, and reaches N2 3 periods before its window opens. "
        "The project does not allow holds; one would fix that and delay nothing past its window."
    )


def test_early_for_the_sake_of_a_later_order():
    reason = why([x(8, 20), ("b", "A", 0, 2, 1, 0, 10, None, 5)], allow_holds=True)
    assert reason.endswith("A hold to prevent that would add lateness to b.")
    assert "The plan has no hold for it" in why([x(8, 20)], allow_holds=True)


def test_early_line_fill():
    project = with_fill(line_of([2], [("x", "A", 0, 1, 2, 5)], flush="A"), [("x", 2)])
    assert why_missed(evaluate(project), "x").startswith("It is in the line at the start")


def test_early_and_late():
    assert why([x(6, 12), ("a", "A", 0, 2, 1), ("b", "A", 0, 1, 7)]) == (
        "Its delivery lasts 11 periods, and its window only 6 periods. "
        "In that time, the line beyond N1 is stopped for 7 periods while b is delivered there."
    )


def why_late(project, name, latest):
    orders = tuple(replace(order, latest=latest) if order.id == name else order for order in project.orders)
    return why_missed(evaluate(replace(project, orders=orders)), name)


def test_a_strip_upstream():
    project = stripped()
    longer = replace(project.segments[1], volume=150, contents=())
    fill = replace(project.orders[0], volume=100)
    project = replace(project, segments=(project.segments[0], longer), orders=(fill, *project.orders[1:]))
    assert "it loses 2 h because part of the stream leaves at N1" in why_late(project, "f", 9)


def test_a_part_that_is_shared():
    assert why_late(stripped(), "t", 10) == (
        "On its way, it loses 2 h because it is pumped together with other orders in B1."
    )


def test_the_stream_goes_down_another_branch():
    assert "it is stopped for 4 h while the whole stream goes another way at N1" in why_late(branched(), "m", 10)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"outages": (Outage(0, 9, segment="N2"),)},
            "the outage of the segment to N2 stops the line for 8 h, from t = 1",
        ),
        ({"outages": (Outage(0, 99, segment="N2", max_rate=4),)}, "4 m3/h from N1 to N2 during an outage"),
        ({"products": (Product("diesel", 4),)}, "4 m3/h for diesel"),
        ({"plan": Plan(("m", "b"), rates=(PlanRate(0, 4),))}, "4 m3/h that the plan sets"),
    ],
)
def test_each_kind_of_limit_is_named(settings, words):
    assert words in why_late(branched(**settings), "m", 17)


def test_a_batch_is_described_with_each_of_its_deliveries():
    run = evaluate(stripped())
    assert batch_details(run, run.timeline.parcel(run.timeline.pumping.parcel[0])) == (
        "B1 (jet)",
        ["180 m3 from N0", "N1: a, 60 m3, 3.33 to 9.33, on time", "N2: t, 120 m3, 5.83 to 11, on time"],
    )


@pytest.mark.parametrize("name", [*range(50), *NETWORKS, STRIPPED])
@pytest.mark.quick_cases(13)
def test_every_hour_is_accounted_for_and_every_miss_has_a_reason(name):
    run = evaluate(sample(name))
    line, timeline, rate = run.problem.line, run.timeline, run.project.rate * 1000
    for order, delivery in enumerate(run.score.deliveries):
        lost = sum(delay.hours for delay in delays_while_delivered(run, order))
        assert lost + line.volume[order] / rate == pytest.approx(delivery.finish - delivery.start, abs=1e-5)
        if len(own := pumpings(run, order)):
            # With nothing in its way, its last part goes in and then crosses its route at the line's rate.
            route = timeline.network.route(line.source[order], line.destination[order])
            entering = timeline.inflow(route[0])
            size = entering.size[(entering.parcel == own.parcel[-1]) & (entering.until > own.at[-1])].sum()
            free = (size * timeline.mix_in(own.parcel[-1], route[0])[order] + line.capacity[route].sum()) / rate
            lost = sum(delay.hours for delay in delays_on_the_way(run, order))
            assert lost + free == pytest.approx(delivery.finish - timeline.start(own.at[-1]), abs=1e-5)
        reason = why_missed(run, delivery.order)
        assert reason.endswith(".") == (delivery.case != "on time")
        assert reason.count(". ") <= 1
    for segment in timeline.network.segments:
        for parcel in map(timeline.parcel, timeline.queue(segment).parcels):
            title, lines = batch_details(run, parcel)
            assert parcel.product in title
            assert ("Flush" in title, "beyond the plan" in lines[-1]) == (parcel.is_flush, not parcel.planned)
