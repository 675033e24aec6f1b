"""Works out how many periods the integer program must span, so that it cuts off no best sequence."""

import math
from itertools import accumulate

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS


def latest_finishes(problem: Problem) -> list[int]:
    """Gives each order a period by which it is delivered in every sequence. The line starts empty."""
    line = problem.line
    cells, cycle = (line.capacity // TICKS).tolist(), int(line.to_pump.sum()) // TICKS
    if line.flushed:
        return [cycle + sum(cells)] * line.flush_order
    # A unit leaves a segment once the segment's own volume has entered behind it. With several sources, the stream
    # does not stay in order. Then the pipe upstream may first hold back as much as it has room for.
    several_sources = len(set(line.source[problem.to_pump].tolist())) > 1
    pushes = zip(accumulate(cells) if several_sources else cells, (line.through() // TICKS).tolist(), strict=True)
    stays = (push + -(-push // through) * (cycle - through) if through else 0 for push, through in pushes)
    reached = [0, *accumulate(stays)]
    routes = zip(line.source[:-1].tolist(), line.destination[:-1].tolist(), strict=True)
    return [cycle + reached[depot] - reached[source] for source, depot in routes]


def periods_by(problem: Problem, times: Floats) -> list[int]:
    """Gives each order the period in which its time falls, or its latest possible finish if that is sooner."""
    pumped = np.maximum(problem.outages.to_open(times) * problem.segment_rate[0], 0).tolist()
    return [math.ceil(min(units, finish)) for units, finish in zip(pumped, latest_finishes(problem), strict=True)]
