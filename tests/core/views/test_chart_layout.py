"""Lanes on the delivery chart, and labels on the time-distance chart."""

import math

import numpy as np
import pytest

from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.charts.band_labels import band_labels
from pipeapp.core.views.charts.delivery_lanes import Timings, assign_lanes, lanes_needed, share_lanes
from pipeapp.core.views.charts.time_distance import TimeDistance
from tests.samples import full_project


@pytest.mark.parametrize("seed", range(20))
def test_orders_in_a_lane_never_overlap_and_no_fewer_lanes_would_do(seed):
    timings = Timings(evaluate(full_project(seed, orders=12)))
    first, last = timings.first, timings.last
    overlap = (first[:, None] < last) & (first < last[:, None]) & ~np.eye(len(first), dtype=bool)

    def clashes(lanes):
        chosen = assign_lanes(first, last, lanes)
        return (overlap & (chosen[:, None] == chosen)).any()

    needed = lanes_needed(first, last)
    assert not clashes(needed) and not clashes(needed + 2)
    assert clashes(needed - 1)


def test_lanes_are_shared_by_need_and_by_room():
    needed, orders = np.array([1, 4]), np.array([3, 6])
    assert share_lanes(needed, orders, room=20, squeezed=50).tolist() == [3, 6]
    assert share_lanes(needed, orders, room=2, squeezed=50).tolist() == [1, 4]
    assert share_lanes(needed, orders, room=1, squeezed=3).tolist() == [1, 2]


@pytest.mark.parametrize("seed", range(20))
def test_a_label_lies_inside_its_band(seed):
    chart = TimeDistance(evaluate(full_project(seed)))
    labels = band_labels(chart, (0, chart.end), (0, chart.length), (900, 400), lambda _: 24, 10)
    assert labels and len({label.batch for label in labels}) == len(labels)
    for label in labels:
        cos, sin = math.cos(math.radians(label.angle)), math.sin(math.radians(label.angle))
        for along, across in ((0, 0), (-10.5, -3.5), (-10.5, 3.5), (10.5, -3.5), (10.5, 3.5)):
            time = label.time + (along * cos - across * sin) * chart.end / 900
            position = label.position + (along * sin + across * cos) * chart.length / 400
            assert chart.grid(np.array([time]), np.array([position])) == label.batch
