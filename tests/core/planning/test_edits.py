from dataclasses import replace

import pytest

from pipeapp import Hold, InputError, InterfaceRule, Order, Outage, Piece, Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.volumes import pipe_volume, ticks_to_pump
from pipeapp.core.planning import edits, fill_list, line_edits, line_fill, product_edits
from pipeapp.core.planning.replanning import keep_plan, moved, resequenced
from pipeapp.core.scoring.cautions import cautions, soonest_finishes
from pipeapp.core.scoring.evaluation import evaluate
from tests.samples import case, full_project, line_of, with_fill

REAL = case("real/line-375km")


@pytest.mark.parametrize("seed", range(30))
def test_listing_the_line_fill_and_laying_it_again_changes_nothing(seed):
    project = full_project(seed)
    again = fill_list.laid(project, fill_list.listed(project))
    assert evaluate(again).score.deliveries == evaluate(project).score.deliveries
    assert fill_list.listed(again) == fill_list.listed(project)


def test_a_smaller_entry_draws_the_rest_upstream_and_leaves_the_end_empty():
    project = line_fill.set_volume(REAL, 0, 22000)
    assert project.segments[0].contents == (Piece("D-05", 22000), Piece("D-04", 2811))
    assert fill_list.shortfall(project) == (485_000, 0)
    assert ticks_to_pump(project)["D-05"] == 0


def test_an_entry_given_to_an_order_to_pump_makes_it_partly_pumped():
    project = line_fill.set_order(line_fill.set_volume(REAL, 0, 10_000), 0, "G92-01")
    assert ticks_to_pump(project)["G92-01"] == 7_905_000
    assert "D-05" not in ticks_to_pump(project)


def test_adding_and_deleting_a_station_keeps_the_pipe_and_what_is_in_it():
    longer = line_edits.add_station(REAL, 1)
    assert [s.volume for s in longer.segments] == [24811, 13271, 13272, 10228, 5917]
    assert not find_faults(longer)
    assert line_edits.delete_stations(longer, [2]) == REAL


def test_renaming_carries_everything_along():
    planned = resequenced(REAL, [o.id for o in REAL.orders[5:]])
    renamed = product_edits.rename_product(line_edits.rename_station(planned, 0, "Head"), "0# diesel", "Diesel")
    renamed = edits.rename_order(edits.rename_order(renamed, 3, "Fill"), 5, "First")
    assert evaluate(renamed).score.objective == evaluate(planned).score.objective
    with pytest.raises(InputError, match='"TS" is taken'):
        line_edits.rename_station(REAL, 0, "TS")


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.quick_cases(6)
def test_a_new_order_goes_where_it_does_least_harm_and_the_rest_keep_their_order(seed):
    project = full_project(seed, allow_holds=True)
    new = Order("new", "B", "N0", project.stations[-1].name, 3, 20, 30)
    after = keep_plan(project, replace(project, orders=(*project.orders, new)))
    old = project.plan.sequence
    assert tuple(order for order in after.plan.sequence if order != "new") == old
    rivals = [evaluate(after, (*old[:at], "new", *old[at:])).score for at in range(len(old) + 1)]
    assert not any(rival.beats(evaluate(after).score) for rival in rivals)


def test_deleting_a_locked_order_keeps_the_others_locked():
    project = line_of([1], [(name, "A", 0, 1, 1) for name in "abc"], plan=Plan(("c", "a", "b"), locked=2))
    assert keep_plan(project, edits.delete_orders(project, [2])).plan == Plan(("a", "b"), locked=1)


def test_a_move_keeps_the_locked_orders_and_the_users_own_holds():
    plan = Plan(("a", "b", "c", "d"), (Hold(3, 9),), locked=1)
    assert moved(plan, ["d", "c"], 0) == ("a", "c", "d", "b")
    project = line_of([1], [(name, "A", 0, 1, 1) for name in "abcd"], plan=plan)
    assert resequenced(project, "adcb").plan == replace(plan, sequence=tuple("adcb"))


@pytest.mark.parametrize("seed", range(60))
def test_no_plan_finishes_an_order_sooner_than_the_warning_assumes(seed):
    run = evaluate(full_project(seed))
    finishes = [delivery.finish for delivery in run.score.deliveries]
    assert (soonest_finishes(run.problem) <= [finish + 1e-6 for finish in finishes]).all()


def test_warnings_name_windows_that_cannot_be_met_and_forbidden_line_fill():
    orders = [("far", "A", 0, 2, 2, 0, 8), ("narrow", "A", 0, 1, 3, 20, 22), ("a", "A", 0, 2, 1), ("b", "B", 0, 2, 1)]
    project = line_of([3, 4], orders, interfaces=(InterfaceRule(("A", "B"), True),))
    found = [str(caution) for caution in cautions(Problem(with_fill(project, [("a", 1), ("b", 1)], [])))]
    assert len(found) == 3
    assert "b (B) touches a (A) already" in found[0]
    assert "do not let it finish before t = 9" in found[1]
    assert "takes 3 periods, and it allows 2 periods" in found[2]


def test_length_and_bore():
    assert pipe_volume(1609.344, 0.3048, "bbl") == pytest.approx(738.6, abs=0.05)


def test_splitting_or_joining_segments_leaves_line_fill_beyond_them_where_it_is():
    orders = [("x", "A", 0, 3, 4), ("y", "A", 0, 3, 5)]
    project = with_fill(line_of([10, 5, 8], orders, flush="A"), [("x", 4)], [], [("y", 5)])
    x, y = (Piece("x", 4),), (Piece("y", 5),)
    assert [s.contents for s in line_edits.add_station(project, 0).segments] == [x, (), (), y]
    assert [s.contents for s in line_edits.delete_stations(project, [1]).segments] == [x, y]


def test_a_hold_that_a_mistyped_window_put_in_the_locked_orders_goes_with_it():
    orders = [("a", "A", 0, 1, 3, 1), ("b", "A", 0, 1, 3)]
    mine = (Hold(2, 5),)
    project = line_of([1], orders, flush="A", allow_holds=True, plan=Plan(("a", "b"), mine, locked=1))
    slip = keep_plan(project, replace(project, orders=edits.changed_at(project.orders, 0, earliest=100)))
    assert slip.plan.holds == (Hold(1, 100), *mine)
    assert keep_plan(slip, replace(slip, orders=project.orders)) == project


def test_renaming_leaves_hand_made_holds_alone():
    project = replace(REAL, plan=Plan(tuple(order.id for order in REAL.orders[5:]), (Hold(5, 9),)))
    renamed = edits.rename_order(line_edits.rename_station(project, 0, "Head"), 0, "First")
    assert keep_plan(project, renamed).plan.holds == (Hold(5, 9),)


def test_an_outage_gives_a_sequence_of_whole_orders_new_holds():
    project = resequenced(line_of([1], [("a", "A", 0, 1, 3, 10)], flush="A", allow_holds=True), ["a"])
    stopped = keep_plan(project, replace(project, outages=(Outage(0, 12),)))
    assert project.plan.holds and not stopped.plan.holds
    assert keep_plan(stopped, replace(stopped, outages=())) == project
