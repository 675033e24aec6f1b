import random

import numpy as np
import pytest

from pipeapp import Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.simulation.timeline import NOTHING
from pipeapp.core.views.charts.spans import delivery_spans, pumping_spans
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.core.views.frames import frame_at
from tests.samples import full_project, line_of, simple_project

PROJECTS = [make(seed) for make in (simple_project, full_project) for seed in range(25)]


def batch_in_frame(run, time, position):
    for slug in (slug for slugs in frame_at(run, time).segments for slug in slugs):
        if abs(position) < 0.002 or abs(position - slug.volume) < 0.002:
            return "on a boundary"
        if position < slug.volume:
            return slug.parcel
        position -= slug.volume
    raise AssertionError("beyond the line")


def holds_point(polygon, time, position):
    (t0, x0), (t1, x1) = polygon.T, np.roll(polygon, -1, axis=0).T
    crossing = (t0 <= time) != (t1 <= time)
    heights = x0[crossing] + (time - t0[crossing]) * (x1 - x0)[crossing] / (t1 - t0)[crossing]
    return (heights > position).sum() % 2 == 1


@pytest.mark.parametrize("index", range(len(PROJECTS)))
def test_bands_show_what_the_frames_hold(index):
    rng = random.Random(index)
    run = evaluate(PROJECTS[index])
    chart = TimeDistance(run)
    for start, end in ((0, chart.end), sorted(rng.uniform(0, chart.end) for _ in range(2))):
        bands = list(chart.bands(start, end))
        assert len(bands) == chart.count(start, end)
        for _ in range(15):
            time, position = rng.uniform(start, end), rng.uniform(0, chart.length)
            expected = batch_in_frame(run, time, position)
            if expected != "on a boundary":
                drawn = [run.batch(batch) for batch, polygon in bands if holds_point(polygon, time, position)]
                assert drawn == ([expected] if expected else [])
                sampled = chart.grid(np.array([time]), np.array([position]))[0, 0]
                assert (None if sampled == NOTHING else run.batch(sampled)) == expected


@pytest.mark.parametrize("index", range(len(PROJECTS)))
def test_spans_are_the_times_when_product_moves(index):
    run = evaluate(PROJECTS[index])
    pumping, delivering = pumping_spans(run), delivery_spans(run)
    for time in (run.clock.events[1:] + run.clock.events[:-1]) / 2:
        doing = frame_at(run, time).activity
        pumps, receives = (
            [(run.batch(batch), station) for batch, station in zip(now.batch, now.station, strict=True)]
            for now in (pumping.between(time, time), delivering.between(time, time))
        )
        assert pumps == ([(doing.pumped, doing.source)] if doing else [])
        assert receives == ([(doing.delivered, doing.limit)] if doing and doing.delivered else [])


def test_a_batch_through_one_segment_is_a_parallelogram():
    run = evaluate(line_of([4], [("A", "P", 0, 1, 2)], flush="F", plan=Plan(("A",))))
    (batch, polygon), _ = TimeDistance(run).bands()
    assert run.batch(batch).order == "A"
    assert {tuple(point) for point in polygon.tolist()} == {(0, 0), (4, 4), (6, 4), (2, 0)}


def test_there_are_no_bands_outside_the_run():
    chart = TimeDistance(evaluate(simple_project(1)))
    assert not len(chart.bands(chart.end + 1, chart.end + 5))
    assert (chart.grid(np.array([-1, chart.end + 1]), np.array([0.5])) == NOTHING).all()
