import json
from dataclasses import replace
from datetime import datetime

import pytest

import pipeapp
from pipeapp import Hold, InputError, Plan
from pipeapp.core.planning.advance import advance
from pipeapp.core.planning.comparison import Total, compare, plan_effect
from pipeapp.core.scoring.evaluation import evaluate
from tests.daily import two_sources
from tests.samples import case, line_of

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
    # The window of c is in hours, so it has moved with the start.
    assert texts(yesterday, today) == {"a": "delivered", "b": "gone", "c": "new window", "d": "new"}
    assert texts(today, yesterday) == {"a": "delivered", "b": "new", "c": "new window", "d": "gone"}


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


def test_a_changed_volume_or_window_is_said():
    old = planned("abc")
    a, b, c = old.project.orders
    new = evaluate(replace(old.project, orders=(replace(a, latest=9), b, replace(c, volume=3))))
    assert texts(old, new) == {"c": "new volume, 1 period later", "a": "new window", "b": "unchanged"}
    assert [change.edits for change in compare(old, new).changes[:2]] == [
        ("volume was 2 units, and is now 3 units",),
        ("window was 0 to 7, and is now 0 to 9",),
    ]
    assert compare(old, new).summary() == "1 new volume, 1 new window, 1 moved, 1 unchanged"


@pytest.mark.parametrize("reached", [95, 100, 104])
def test_a_meter_reading_is_not_taken_for_an_edit(reached):
    old = evaluate(case("network-bench/best/tree-30d"))
    changes = compare(old, advance(old, 100, round(old.timeline.pumped(reached) / 1000)).after).changes
    assert [change.order.id for change in changes if change.edits] == []


def test_the_effect_of_a_change_leads_with_the_cost():
    assert plan_effect(planned("abc"), planned("abcd")) == (
        "Worse: cost +2, missed windows +1, outside windows +2 periods, interfaces +1.",
        "worse",
    )
    assert plan_effect(planned("abc"), planned("abc")) == ("The cost is the same.", "")


def test_the_baseline_is_saved_whole_and_cannot_hold_another(tmp_path):
    path, old = tmp_path / "p.pipe", case("network-bench/best/tree-30d")
    project = replace(two_sources(), baseline=old)
    pipeapp.save(replace(project, baseline=replace(old, baseline=old)), path)
    assert pipeapp.load(path) == project
    content = json.loads(path.read_text())
    assert content["version"] == 2
    for key, words in [("baseline", '"baseline" is not a known key'), ("ordres", 'Change it to "orders"')]:
        path.write_text(json.dumps({**content, "baseline": {**content["baseline"], key: {}}}))
        with pytest.raises(InputError, match=words):
            pipeapp.load(path)
