from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp import Hold, Plan
from pipeapp.core.planning.advance import advance
from pipeapp.core.planning.comparison import Total, compare
from pipeapp.core.scoring.evaluation import evaluate
from tests.daily import two_sources
from tests.samples import line_of

ORDERS = {name: (name, name.upper(), 0, 1, 2, 0, 7) for name in "abcd"}


def planned(sequence, holds=(), **settings):
    """Each order takes 2 to deliver, from t = 1 on."""
    return evaluate(
        line_of([1], [ORDERS[o] for o in sequence], flush="A", plan=Plan(tuple(sequence), holds), **settings)
    )


def texts(baseline, current):
    return {change.order.id: change.text(current.display) for change in compare(baseline, current).changes}


def test_each_delivery_is_new_moved_unchanged_or_gone():
    assert texts(planned("abc"), planned("acd")) == {
        "c": "2 periods earlier",
        "d": "new",
        "b": "gone",
        "a": "unchanged",
    }
    assert compare(planned("abc"), planned("acd")).summary() == "1 moved, 1 new, 1 gone, 1 unchanged"


def test_a_delivery_whose_start_alone_moves_has_moved():
    assert texts(planned("a", (Hold(2, 5),)), planned("a", (Hold(1, 4),))) == {"a": "starts 3 periods later"}


def test_totals_stand_side_by_side_with_their_difference():
    totals = {total.name: total for total in compare(planned("abc"), planned("abcd")).totals}
    assert totals["Orders"] == Total("Orders", "3", "4", "+1")
    assert totals["Outside windows"] == Total("Outside windows", "0 periods", "2 periods", "+2 periods", "worse")
    assert totals["Run length"].difference == "+2 periods"
    assert compare(planned("abcd"), planned("abc")).totals[1] == Total("Missed windows", "1", "0", "−1", "better")


def test_plans_with_different_starts_are_compared_in_real_dates():
    yesterday = planned("abc", start=datetime(2027, 1, 1, 6), timezone="Europe/Berlin")
    today = planned("cd", start=datetime(2027, 1, 1, 9))
    assert texts(yesterday, today) == {"a": "delivered", "b": "gone", "c": "unchanged", "d": "new"}
    assert texts(today, yesterday) == {"a": "delivered", "b": "new", "c": "unchanged", "d": "gone"}


@pytest.mark.parametrize("time", [24, 200.3, 390, 720])
def test_rolling_forward_alone_changes_nothing(time):
    yesterday = evaluate(two_sources())
    comparison = compare(yesterday, advance(yesterday, time).after)
    assert {change.kind for change in comparison.changes if change.before} == {"unchanged", "delivered"}
    assert [total.name for total in comparison.totals if total.difference] == []
    assert "Both totals count from" in comparison.basis


def test_plans_that_cannot_be_lined_up_say_so():
    dated = planned("ab", start=datetime(2027, 1, 1))
    assert "own start" in compare(planned("ab"), dated).basis
    assert "do not overlap" in compare(dated, evaluate(replace(dated.project, start=datetime(2027, 2, 1)))).basis
    assert compare(dated, dated).basis == ""
