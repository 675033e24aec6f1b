from dataclasses import replace

import pytest

from pipeapp import InterfaceRule, Piece, Plan
from pipeapp.core.model.project import Batch, Part
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.delivery_log import arrivals_by_depot
from pipeapp.core.views.valves import Valve, openings
from tests.report_samples import NETWORKS, STRIPPED, branched, sample, stripped
from tests.samples import line_of, with_fill


def neighbours(run):
    return [
        (a.depot, a.before and a.before.batch.label, run.project.orders[a.order].id, a.behind and a.behind.batch.label)
        for a in arrivals_by_depot(run)
    ]


def test_neighbours_change_where_a_depot_takes_out_what_lay_between():
    orders = [("a", "A", 0, 2, 2), ("b", "B", 0, 1, 2), ("c", "C", 0, 2, 2)]
    rule = InterfaceRule(("A", "C"), transmix=7)
    run = evaluate(line_of([2, 2], orders, flush="C", interfaces=(rule,), plan=Plan(("a", "b", "c"))))
    assert neighbours(run) == [("N1", "a", "b", "c"), ("N2", None, "a", "c"), ("N2", "a", "c", "(flush)")]
    last = arrivals_by_depot(run)[-1]
    assert (last.before.rule, last.before.arrives, last.behind.rule) == (rule, 8, None)


def test_an_order_cut_by_a_mid_line_source_arrives_in_parts():
    orders = [("a", "A", 0, 2, 4), ("b", "B", 1, 2, 1)]
    project = line_of([2, 2], orders, ["source", "both", "destination"], flush="A", plan=Plan(("a", "b")))
    run = evaluate(project)
    assert neighbours(run) == [("N2", None, "a", "b"), ("N2", "a", "b", "a"), ("N2", "b", "a", "(flush)")]
    assert [(a.volume, a.part, a.parts) for a in arrivals_by_depot(run)] == [(2, 1, 2), (1, 1, 1), (2, 2, 2)]


def test_line_fill_that_touches_across_a_depot_is_its_first_interface():
    project = line_of([2, 2], [("a", "A", 0, 1, 2), ("b", "B", 0, 2, 2)], flush="B")
    first = arrivals_by_depot(evaluate(with_fill(project, [("a", 2)], [("b", 2)])))[0]
    assert (first.before.batch.order, first.before.arrives) == ("b", 0)


def test_an_order_has_an_arrival_for_each_time_that_the_valve_opens():
    project = line_of([2, 2], [("a", "A", 0, 2, 3), ("b", "B", 0, 1, 5)], flush="A", plan=Plan(("a", "b")))
    parts = [a for a in arrivals_by_depot(evaluate(project)) if a.depot == "N2"]
    assert [(a.start, a.finish, a.volume, a.part, a.parts) for a in parts] == [(4, 5, 1, 1, 2), (10, 12, 2, 2, 2)]
    assert (parts[0].behind, parts[1].before) == (None, None)


def test_a_strip_has_its_own_rate():
    strip = arrivals_by_depot(evaluate(stripped()))[0]
    assert (strip.depot, strip.batch.label, strip.volume, strip.strip) == ("N1", "B1", 60, True)
    assert (strip.start, strip.finish, strip.rate) == pytest.approx((100 / 30, 280 / 30, 10))


def test_an_interface_with_the_flush_arrives_only_on_the_main_line():
    plan = Plan(batches=(Batch("B", (Part((Piece("m", 60), Piece("b", 40))),)),))
    orders = tuple(replace(order, product="jet") for order in branched().orders)
    (interface,) = evaluate(branched(plan=plan, orders=orders)).interfaces
    assert [station for station, _ in interface.ends] == ["N2"]


def test_the_flush_makes_no_interface_on_a_branch():
    project = branched(interfaces=(InterfaceRule(("jet", "diesel"), True),))
    on_branch = arrivals_by_depot(evaluate(replace(project, plan=Plan(("b", "m")))))[-1]
    assert (on_branch.depot, on_branch.behind.batch.is_flush, on_branch.forbidden) == ("N3", True, False)


@pytest.mark.parametrize("name", [*range(30), *NETWORKS, STRIPPED])
@pytest.mark.quick_cases(17)
def test_the_log_agrees_with_the_score_and_the_interfaces(name):
    run = evaluate(sample(name))
    arrivals, opened = arrivals_by_depot(run), openings(run)
    for index, (order, delivery) in enumerate(zip(run.project.orders, run.score.deliveries, strict=True)):
        parts = [arrival for arrival in arrivals if arrival.order == index]
        assert {part.depot for part in parts} == {order.destination}
        assert sum(part.volume for part in parts) == pytest.approx(order.volume)
        assert (parts[0].start, parts[-1].finish) == pytest.approx((delivery.start, delivery.finish))
    for depot in run.problem.network.names:
        taken = sum(o.volume for o in opened if o.valve == Valve(depot) and o.batch.planned)
        assert taken == pytest.approx(sum(o.volume for o in run.project.orders if o.destination == depot), abs=0.02)
    traced = [
        (i.ahead.product, i.behind.product, *end) for i in run.interfaces + run.line_fill_interfaces for end in i.ends
    ]
    for arrival in (arrival for arrival in arrivals if not arrival.strip):
        own, before, behind = arrival.batch.product, arrival.before, arrival.behind
        if before and before.rule:
            assert (before.batch.product, own, arrival.depot, pytest.approx(before.arrives)) in traced
        if behind and behind.rule:
            assert (own, behind.batch.product, arrival.depot, pytest.approx(behind.arrives)) in traced
