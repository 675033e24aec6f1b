from collections import Counter

import pytest

from pipeapp import InterfaceRule, Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.delivery_log import arrivals_by_depot, arriving_interfaces, openings
from tests.samples import full_project, line_of, with_fill


def neighbours(run):
    return [
        (a.depot, a.before and a.before.batch.label, run.project.orders[a.order].id, a.behind.batch.label)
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


@pytest.mark.parametrize("seed", range(60))
def test_the_log_agrees_with_the_score_and_the_interfaces(seed):
    run = evaluate(full_project(seed))
    arrivals, opened = arrivals_by_depot(run), openings(run)
    for index, (order, delivery) in enumerate(zip(run.project.orders, run.score.deliveries, strict=True)):
        parts = [arrival for arrival in arrivals if arrival.order == index]
        spells = [opening for opening in opened if opening.batch == run.batch(index)]
        assert {each.depot for each in parts + spells} == {order.destination}
        assert sum(part.volume for part in parts) == sum(spell.volume for spell in spells) == order.volume
        assert parts[0].start == spells[0].start == pytest.approx(delivery.start)
        assert parts[-1].finish == spells[-1].end == pytest.approx(delivery.finish)
    traced = Counter((i.ahead, i.behind, i.arrives_at, i.arrives, i.rule.transmix) for i in arriving_interfaces(run))
    for arrival in arrivals:
        own, before, behind = run.batch(arrival.order), arrival.before, arrival.behind
        if before and before.rule:
            assert traced[before.batch, own, arrival.depot, before.arrives, before.rule.transmix]
        if behind.rule:
            assert traced[own, behind.batch, arrival.depot, behind.arrives, behind.rule.transmix]
