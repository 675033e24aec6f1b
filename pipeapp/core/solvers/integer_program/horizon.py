"""How many periods the integer program must span, so that no best sequence is cut off."""

import math
from itertools import accumulate

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS


def latest_finishes(problem: Problem) -> list[int]:
    """Per order, a period by which it has been delivered, whatever the sequence. The line starts empty."""
    line = problem.line
    cells, cycle = (line.capacity // TICKS).tolist(), int(line.to_pump.sum()) // TICKS
    if line.flushed:
        return [cycle + sum(cells)] * line.flush_order
    # A drop leaves a segment once a segmentful has entered behind it. With several sources the stream is not kept
    # in order, so the pipe upstream may first hold back as much as it has room for.
    several_sources = len(set(line.source[problem.to_pump].tolist())) > 1
    pushes = zip(accumulate(cells) if several_sources else cells, (line.through() // TICKS).tolist(), strict=True)
    stays = (push + -(-push // through) * (cycle - through) if through else 0 for push, through in pushes)
    reached = [0, *accumulate(stays)]
    routes = zip(line.source[:-1].tolist(), line.destination[:-1].tolist(), strict=True)
    return [cycle + reached[depot] - reached[source] for source, depot in routes]


def periods_by(problem: Problem, times: Floats) -> list[int]:
    """Per order, the period in which its time falls, or the one by which it is out if that comes sooner."""
    pumped = np.maximum(problem.outages.to_open(times) * problem.segment_rate[0], 0).tolist()
    return [math.ceil(min(units, finish)) for units, finish in zip(pumped, latest_finishes(problem), strict=True)]
