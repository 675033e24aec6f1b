import random
from contextlib import suppress
from dataclasses import replace

import pytest

from pipeapp import Hold, InputError, Order, Plan, PlanRate
from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.model.validation import find_faults
from pipeapp.core.planning import batch_edits, delivery_edits, timing_edits
from pipeapp.core.planning.batch_edits import join_to_neighbour, move_batches, split_batch
from pipeapp.core.planning.delivery_edits import make_firm, move_delivery, resize_delivery, shape_delivery
from pipeapp.core.planning.part_shapes import SHAPES, shape_of
from pipeapp.core.planning.replanning import keep_plan
from pipeapp.core.scoring.evaluation import evaluate
from tests.daily import batch
from tests.networks import tree_project
from tests.samples import line_of

B1, B2, B3 = batch("B1", {"a": 60, "t": 120}), batch("B2", {"x": 50}), batch("B3", {"p": 30, "u": 30})


def project_of(*batches, locked=0, **changes):
    """N1 has a margin of 10, and the order `p` is proposed. `changes` has the new fields of any order."""
    orders = [("a", "A", 0, 1, 60), ("t", "A", 0, 2, 120), ("x", "X", 0, 2, 50), ("p", "A", 0, 1, 30)]
    project = line_of([100, 50], [*orders, ("u", "A", 0, 2, 30)], flush="X", allow_stripping=True)
    first, middle, last = project.stations
    return replace(
        project,
        stations=(first, replace(middle, margin=10), last),
        orders=tuple(replace(o, **{"proposed": o.id == "p", **changes.get(o.id, {})}) for o in project.orders),
        plan=Plan(batches=batches or (B1, B2, B3), locked=locked),
    )


def test_a_batch_moves_and_the_locked_ones_stay():
    assert move_batches(project_of(), ["B3"], 0).plan.batches == (B3, B1, B2)
    assert move_batches(project_of(), ["B1"], 3).plan.batches == (B2, B3, B1)
    assert move_batches(project_of(locked=1), ["B3"], 0).plan == Plan(batches=(B1, B3, B2), locked=1)


def test_splitting_keeps_the_mix_and_the_times_and_joining_takes_it_back():
    split = split_batch(project_of(), "B1", 45)
    assert split.plan.batches[:2] == (batch("B1", {"a": 15, "t": 30}), batch("B1-2", {"a": 45, "t": 90}))
    assert evaluate(split).score.deliveries == evaluate(project_of()).score.deliveries
    assert join_to_neighbour(split, "B1-2", -1) == project_of()
    plain = line_of([1], [("a", "A", 0, 1, 3)], plan=Plan(("a",)))
    assert join_to_neighbour(split_batch(plain, "a", 1), "a", 1) == plain


@pytest.mark.parametrize(
    ("shape", "parts"),
    [
        ("heart cut", [{"t": 10}, {"t": 100, "a": 60}, {"t": 10}]),
        ("head", [{"a": 60}, {"t": 120}]),
        ("tail", [{"t": 120}, {"a": 60}]),
        ("full-stream", [{"t": 60}, {"a": 60}, {"t": 60}]),
    ],
)
def test_a_delivery_takes_each_shape_and_becomes_a_strip_again(shape, parts):
    shaped = shape_delivery(project_of(), "B1", "a", shape)
    assert shaped.plan.batches[0] == batch("B1", *parts)
    assert shape_of(parts, "a") == shape
    assert shape_delivery(shaped, "B1", "a", "strip").plan.batches[0] == batch("B1", {"t": 120, "a": 60})


def test_a_heart_cut_removes_the_close_cuts():
    project = shape_delivery(project_of(), "B1", "a", "heart cut")
    assert len(evaluate(project_of()).score.close_cuts) == 3
    assert evaluate(shape_delivery(project, "B3", "p", "heart cut")).score.close_cuts == ()


def test_an_order_moves_into_a_batch_and_an_empty_batch_goes():
    project = move_delivery(move_delivery(project_of(), "B3", "u", "B1"), "B3", "p", "B1")
    assert [b.id for b in project.plan.batches] == ["B1", "B2"]
    assert shape_of(batch_edits.mixes_of(project.plan.batches[0]), "p") == "heart cut"
    alone = move_delivery(
        project_of(B1, B2, batch("B3", {"p": 30}, {"u": 30}), u={"segregated": True}), "B3", "u", "B1"
    )
    assert alone.plan.batches[0] == batch("B1", {"a": 60, "t": 120}, {"u": 30})


def test_a_proposed_delivery_is_resized_dropped_or_made_firm():
    larger = resize_delivery(project_of(), "B3", "p", 45.5)
    assert (larger.orders[3].volume, larger.plan.batches[2]) == (45.5, batch("B3", {"p": 45.5, "u": 30}))
    assert [order.id for order in resize_delivery(project_of(), "B3", "p", 0).orders] == ["a", "t", "x", "u"]
    assert not make_firm(project_of(), ["p"]).orders[3].proposed


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: move_batches(project_of(locked=1), ["B1"], 3), "Batch B1: it is locked"),
        (lambda: move_batches(project_of(locked=1), ["B2"], 0), "cannot go before a locked batch"),
        (lambda: split_batch(project_of(), "B1", 180), "it holds 180 units"),
        (lambda: split_batch(project_of(), "B9", 1), 'no batch "B9"'),
        (lambda: join_to_neighbour(project_of(), "B1", 1), "it is X, and batch B1 is A"),
        (lambda: join_to_neighbour(project_of(), "B3", 1), "it is the last"),
        (lambda: move_delivery(project_of(), "B2", "x", "B3"), "A batch holds one product"),
        (lambda: move_delivery(project_of(locked=1), "B3", "p", "B1"), "Batch B1: it is locked"),
        (lambda: resize_delivery(project_of(), "B1", "a", 5), "it is firm"),
        (lambda: resize_delivery(project_of(), "B3", "p", -5), "cannot have a volume of -5"),
        (lambda: shape_delivery(project_of(), "B1", "t", "heart cut"), "nothing in its batch goes beyond N2"),
        (lambda: shape_delivery(split_batch(project_of(), "B1", 15), "B1", "a", "heart cut"), "needs 20 units"),
        (lambda: shape_delivery(project_of(), "B2", "x", "head"), "it is all of batch B2"),
        (lambda: make_firm(project_of(), ["a"]), "firm already"),
    ],
)
def test_a_change_that_cannot_be_made_gives_the_reason(change, words):
    with pytest.raises(InputError, match=words):
        change()


@pytest.mark.parametrize("seed", range(15))
def test_any_run_of_changes_leaves_a_sound_plan_and_every_order_whole(seed):
    rng, first = random.Random(seed), tree_project(seed, batches=6, allow_stripping=True)
    project = first
    for _ in range(25):
        one, other = rng.choices(batches_of(project), k=2)
        order = rng.choice(pieces_of(one)).order
        change, *arguments = rng.choice(
            [
                (move_batches, [one.id], rng.randint(0, 6)),
                (split_batch, one.id, round(rng.uniform(0, one.volume), 3)),
                (join_to_neighbour, one.id, rng.choice([-1, 1])),
                (move_delivery, one.id, order, other.id),
                (delivery_edits.shape_delivery, one.id, order, rng.choice(SHAPES)),
            ]
        )
        with suppress(InputError):
            project = change(project, *arguments)
        assert (find_faults(project), project.orders) == ([], first.orders)
    assert project != first


def edited(project, **changes):
    return keep_plan(project, replace(project, orders=project_of(**changes).orders)).plan.batches


def test_a_plan_of_batches_follows_edited_orders():
    halves = (batch("B1", {"a": 20, "t": 60}), B2, batch("B4", {"a": 40, "t": 60}), B3)
    assert [b.parts[0].pieces[0].volume for b in edited(project_of(*halves), a={"volume": 90})[:3]] == [30, 50, 60]
    locked = project_of(*halves, locked=1)
    assert [b.parts[0].pieces[0].volume for b in edited(locked, a={"volume": 90})[:3]] == [20, 50, 70]
    assert edited(locked, a={"volume": 5})[:3] == (batch("B1", {"a": 5, "t": 60}), B2, batch("B4", {"t": 60}))
    assert edited(project_of(), a={"id": "z"}) == (batch("B1", {"z": 60, "t": 120}), B2, B3)
    assert edited(project_of(), a={"segregated": True})[0] == batch("B1", {"t": 120}, {"a": 60})
    assert {batch("B1", {"a": 60}), batch("t", {"t": 120})} < set(edited(project_of(), t={"product": "X"}))


def test_a_plan_of_batches_follows_added_and_deleted_orders():
    project = project_of(locked=2)
    orders = (*(order for order in project.orders if order.id not in "xa"), Order("B3", "X", "N0", "N2", 7))
    plan = keep_plan(project, replace(project, orders=orders)).plan
    assert (plan.locked, plan.batches[0]) == (1, batch("B1", {"t": 120}))
    assert set(plan.batches[1:]) == {B3, batch("B3+", {"B3": 7})}


def test_editing_one_window_does_not_make_another_order_early():
    orders = [("a", "A", 0, 1, 3, 10, 20), ("b", "A", 0, 1, 3, None, 20, None, 5)]
    project = line_of([1], orders, flush="A", allow_holds=True, plan=Plan(("a", "b"), (Hold(1, 10),)))
    a, b = project.orders
    assert keep_plan(project, replace(project, orders=(a, replace(b, latest=8)))).plan == project.plan


def test_holds_and_rates_say_what_they_do():
    plan = replace(project_of().plan, holds=(Hold(10, 15), Hold(12, 3)), rates=(PlanRate(20, 0.5), PlanRate(30, 9)))
    run = evaluate(replace(project_of(), plan=plan))
    assert [timing_edits.hold_effect(run, hold) for hold in plan.holds] == ["5 periods, from t = 10", "does nothing"]
    assert timing_edits.rate_effect(run, 0) == "25 to 45"
    assert timing_edits.rate_effect(run, 1).endswith("but other limits are lower")
    assert [batch_edits.frozen_count(run, hours) for hours in (0, 1, 195, 195.1)] == [0, 1, 1, 2]
