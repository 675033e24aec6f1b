import random

import numpy as np
import pytest

from pipeapp import Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.simulation.timeline import NOTHING
from pipeapp.core.views.charts.spans import delivery_spans, pumping_spans
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.core.views.frames import frame_at
from tests.networks import tree_project
from tests.samples import case, full_project, line_of, simple_project

PROJECTS = [make(seed) for make in (simple_project, full_project, tree_project) for seed in range(12)]
PROJECTS += [case(f"network-rules/network-{number:02}") for number in range(1, 41)]


def batch_of(parcel):
    return parcel and ((parcel.batch, parcel.cycle) if parcel.batch else parcel)


def batch_in_frame(chart, time, position):
    index = int(chart.positions.searchsorted(position)) - 1
    segment, (inlet, outlet) = chart.segments[index], chart.positions[index : index + 2]
    depth = (position - inlet) / (outlet - inlet) * chart.run.project.segments[segment].volume
    for stretch in frame_at(chart.run, time).segments[segment]:
        if abs(depth) < 0.002 or abs(depth - stretch.volume) < 0.002:
            return "on a boundary"
        if depth < stretch.volume:
            return batch_of(stretch.parcel)
        depth -= stretch.volume
    raise AssertionError("beyond the segment")


def holds_point(polygon, time, position):
    (t0, x0), (t1, x1) = polygon.T, np.roll(polygon, -1, axis=0).T
    crossing = (t0 <= time) != (t1 <= time)
    heights = x0[crossing] + (time - t0[crossing]) * (x1 - x0)[crossing] / (t1 - t0)[crossing]
    return (heights > position).sum() % 2 == 1


@pytest.mark.parametrize("index", range(len(PROJECTS)))
@pytest.mark.quick_cases(19)
def test_bands_show_what_the_frames_hold(index):
    rng = random.Random(index)
    run = evaluate(PROJECTS[index])
    chart = TimeDistance(run, rng.choice(run.problem.network.ends()))
    for start, end in ((0, chart.end), sorted(rng.uniform(0, chart.end) for _ in range(2))):
        bands = list(chart.bands(start, end))
        assert len(bands) == chart.count(start, end)
        for _ in range(10):
            time, position = rng.uniform(start, end), rng.uniform(0, chart.length)
            expected = batch_in_frame(chart, time, position)
            if expected != "on a boundary":
                drawn = [run.timeline.parcel(code) for code, polygon in bands if holds_point(polygon, time, position)]
                assert list(map(batch_of, drawn)) == ([expected] if expected else [])
                sampled = chart.grid(np.array([time]), np.array([position]))[0, 0]
                assert (None if sampled == NOTHING else batch_of(run.timeline.parcel(sampled))) == expected


@pytest.mark.parametrize("index", range(len(PROJECTS)))
@pytest.mark.quick_cases(19)
def test_spans_are_the_times_when_product_moves(index):
    run = evaluate(PROJECTS[index])
    timeline, network = run.timeline, run.problem.network
    pumping, delivering = pumping_spans(run), delivery_spans(run)
    for time in ((timeline.events[1:] + timeline.events[:-1]) / 2)[:60]:
        doing, pumps, takes = frame_at(run, time).activity, pumping.between(time, time), delivering.between(time, time)
        pumped = [(batch_of(timeline.parcel(code)), at) for code, at in zip(pumps.what, pumps.station, strict=True)]
        assert pumped == ([(batch_of(doing.pumped), doing.source)] if doing else [])
        expected = [
            (order, receipt.station, receipt.rate < doing.segment_rates[network.segment_to(receipt.station)] * 0.999999)
            for receipt in (doing.receipts if doing else ())
            for order in receipt.orders
            if receipt.parcel.planned
        ]
        assert sorted(zip(run.problem.ids(takes.what), takes.station, takes.strip, strict=True)) == sorted(expected)


def test_a_batch_of_several_parts_is_one_band_in_each_segment():
    run = evaluate(case("real/line-375km-stripped-planned"))
    heart_cut = max(run.batches, key=lambda batch: len(batch.parts))
    assert len(heart_cut.parts) > 1
    chart = TimeDistance(run)
    bands = [polygon for code, polygon in chart.bands() if run.timeline.parcel(code).batch == heart_cut.id]
    assert [polygon[:, 1].min() for polygon in bands] == pytest.approx(chart.positions[:-1], abs=1e-3)


def test_a_batch_through_one_segment_is_a_parallelogram():
    run = evaluate(line_of([4], [("A", "P", 0, 1, 2)], flush="F", plan=Plan(("A",))))
    (batch, polygon), _ = TimeDistance(run).bands()
    assert run.timeline.parcel(batch).order == "A"
    assert {tuple(point) for point in polygon.tolist()} == {(0, 0), (4, 4), (6, 4), (2, 0)}


def test_there_are_no_bands_outside_the_run():
    chart = TimeDistance(evaluate(simple_project(1)))
    assert not len(chart.bands(chart.end + 1, chart.end + 5))
    assert (chart.grid(np.array([-1, chart.end + 1]), np.array([0.5])) == NOTHING).all()
