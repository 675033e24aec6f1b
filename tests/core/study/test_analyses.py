"""Decomposition, forward filling, the steady state and reversibility: Example 1, and the simulator."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pipeapp import Hold, InputError, Outage, Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.study.cells import cells_of
from pipeapp.core.study.decomposition import IDLE, decompose
from pipeapp.core.study.filling import farthest_first, first_full, steady_state
from pipeapp.core.study.reversibility import rewind, usual_rewind_time
from pipeapp.core.views.frames import activity_in, contents_at
from tests.samples import answers, case, line_of, simple_project, with_fill

EXPECTED = answers("dissertation/expected.json")["example-1"]
SEEDS = range(60)


def activity_at(run, time):
    return activity_in(run, run.timeline.spells.start.searchsorted(time, "right") - 1)


@pytest.fixture(scope="module")
def example():
    return evaluate(case("dissertation/example-1"), EXPECTED["sequence"])


def drawn(segments):
    return "|".join("".join(batch.order for batch in cells_of([stretches])) for stretches in segments)


def orders_in(segments):
    return [batch and batch.order for batch in cells_of(segments)]


def test_the_streams_of_section_3_2(example):
    parts = decompose(example)
    streams = {"segment_2_input": parts[1].inflow, "segment_2_output": parts[1].outflow}
    streams["segment_3_input"] = parts[2].inflow
    found = {name: "".join(unit or "-" for unit in stream.ids(example)) for name, stream in streams.items()}
    assert found == EXPECTED["decomposition"]
    assert [stream.first for stream in streams.values()] == [4, 9, 9]


def test_example_1_fills_and_settles(example):
    full, steady = first_full(example), steady_state(example)
    assert (full.time, drawn(full.segments)) == (25, "334|55222|334|5|555")
    assert (steady.first, steady.ids(example)) == (29, EXPECTED["steady_delivery_sequence"])
    assert example.problem.ids(farthest_first(example.problem)) == ("5", "4", "3", "2", "1")


def test_all_31_rows_of_figure_3_5(example):
    assert usual_rewind_time(steady_state(example)) == 40
    back = rewind(example, 40)
    assert back.mirrored.timeline.end >= 30
    rows = {str(40 - n): drawn(contents_at(back.mirrored, n * TICKS))[::-1] for n in range(31)}
    assert rows == EXPECTED["rewind_from_40_frames"]
    assert back.sequence == ("5", "4", "3", "2", "1")
    assert [back.stages(n * TICKS)[2].sequence for n in (0, 3, 25)] == [
        "",
        "2 x1, 1 x2",
        "5 x2, 4 x1, 3 x2, 2 x3, 1 x2",
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_analyses_agree_with_the_simulator(seed):
    plan = evaluate(simple_project(seed, sources=1))
    parts, steady, full = decompose(plan), steady_state(plan), first_full(plan)
    last = steady.first + 3 * len(steady.orders)
    run, line = plan.extended_to(last), plan.problem.line
    periods = np.arange(1, last + 1)

    def by_period(stream):
        units = np.full(last, IDLE)
        for at, until, batch in zip(stream.at // TICKS, stream.until // TICKS, stream.parcel, strict=True):
            units[int(at) : int(until)] = batch % line.stride
        return units.tolist()

    for part in parts:
        pipe = run.timeline.queue(part.segment)
        assert part.inflow.during(periods).tolist() == by_period(pipe.inflow)
        assert part.outflow.during(periods).tolist() == by_period(pipe.outflow)
    assert not any(len(run.timeline.queue(segment).inflow) for segment in line.network.segments[len(parts) :])

    delivered = by_period(run.timeline.all_receipts())
    assert delivered[steady.first - 1 :] == steady.during(periods[steady.first - 1 :]).tolist()
    farthest = next(t for t, k in enumerate(delivered, 1) if k != IDLE and line.destination[k] == len(parts))
    assert steady.first == farthest

    time = next((t for t in range(last) if all(cells_of(contents_at(run, t * TICKS)))), None)
    assert (full and (full.time, full.segments)) == (time and (time, contents_at(run, time * TICKS)))


@pytest.mark.parametrize("seed", SEEDS)
def test_feeding_back_undoes_the_run_and_recovers_its_sequence(seed):
    run = evaluate(simple_project(seed, sources=1))
    first = steady_state(run).first
    time = first + random.Random(seed).randint(0, 30)
    back, forward = rewind(run, time), run.extended_to(time)
    assert back.sequence == run.plan.sequence
    for undone in range(min(time - first + 1, round(back.mirrored.timeline.end))):
        there = contents_at(forward, (time - undone) * TICKS)
        assert orders_in(contents_at(back.mirrored, undone * TICKS))[::-1] == orders_in(there)
        fed, delivered = (
            activity_at(back.mirrored, undone),
            activity_at(forward, time - undone - 1),
        )
        assert fed.pumped.order == delivered.receipts[0].parcel.order


def test_a_source_down_the_line_leaves_it_never_full():
    project = line_of([2, 3], [("a", "A", 1, 2, 2)], ["source", "source", "destination"])
    run = evaluate(project, ["a"])
    assert first_full(run) is None
    assert (steady_state(run).first, rewind(run, 9).sequence) == (4, ("a",))


def test_farthest_first_keeps_locked_orders_in_front(example):
    problem = Problem(replace(example.project, plan=Plan(("2", "1", "3", "4", "5"), locked=1)))
    assert problem.ids(farthest_first(problem)) == ("2", "5", "4", "3", "1")


def test_rewinding_from_before_the_steady_state_is_refused(example):
    with pytest.raises(InputError, match="29 or later"):
        rewind(example, 28)


SMALL = line_of([2, 2], [("a", "A", 0, 1, 2), ("b", "B", 0, 2, 3)], plan=Plan(("a", "b")))


@pytest.mark.parametrize("analysis", [decompose, first_full, steady_state, lambda run: rewind(run, 50)])
@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (replace(SMALL, orders=(replace(SMALL.orders[0], volume=2.5), SMALL.orders[1])), "whole units.*order a is 2.5"),
        (replace(SMALL, orders=(replace(SMALL.orders[0], volume=10**6), SMALL.orders[1])), "at most 100,000 units"),
        (replace(SMALL, orders=(replace(SMALL.orders[0], ready=3), SMALL.orders[1])), "ready times"),
        (with_fill(SMALL, [("b", 1)], []), "an empty line"),
        (replace(SMALL, flush="A"), "a repeating cycle"),
        (replace(SMALL, rate=2), "a rate of 2"),
        (replace(SMALL, outages=(Outage(90, 95),)), "outages"),
        (replace(SMALL, plan=Plan(("a", "b"), (Hold(1, 9),))), "holds"),
        (replace(SMALL, orders=(), plan=None), "orders to pump"),
        (replace(case("dissertation/example-2"), plan=Plan(("5B", "4A", "4C", "2A"))), "one source.*1 and 3 pump"),
    ],
)
def test_anything_but_the_simplest_model_is_refused_with_the_reason(analysis, project, reason):
    with pytest.raises(InputError, match=reason):
        analysis(evaluate(project))
