"""How many periods the integer program must span, so that no best sequence is cut off."""

import math

import numpy as np

from pipeapp.core.problem import Problem
from pipeapp.core.volumes import TICKS


def latest_finish(problem: Problem, order: int) -> int:
    """A period by which the order has been delivered, whatever the sequence. The line starts empty."""
    line = problem.line
    cells, cycle = (line.capacity // TICKS).tolist(), int(line.to_pump.sum()) // TICKS
    if line.flushed:
        return int(cycle + sum(cells))
    through = (line.through() // TICKS).tolist()
    several_sources = len(set(line.source[problem.to_pump].tolist())) > 1
    periods = cycle
    for segment in line.route(order):
        # A drop leaves once a segmentful has entered behind it. With several sources the stream is not kept in
        # order, so the pipe upstream may hold back as much again as it has room for.
        push = cells[segment] + several_sources * sum(cells[:segment])
        periods += push + -(-push // through[segment]) * (cycle - through[segment])
    return periods


def deadline(problem: Problem, order: int, objective: float) -> int:
    """A period by which the order has been delivered in every plan that costs no more than `objective`."""
    price = problem.project.costs.violation * float(problem.weight[order])
    return _periods_by(problem, order, float(problem.latest[order]) + objective / price)


def last_early_period(problem: Problem, order: int) -> int:
    """A period after which the order's delivery cannot start early."""
    return _periods_by(problem, order, float(problem.earliest[order]))


def _periods_by(problem: Problem, order: int, time: float) -> int:
    pumped = float(problem.outages.to_open(np.array([time]))[0] * problem.segment_rate[0])
    return math.ceil(min(max(pumped, 0), latest_finish(problem, order)))
