"""Forward filling and the steady state (section 3.3). Both follow from the sequence, with no simulation."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import edges_of
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS, from_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest
from pipeapp.core.study.decomposition import IDLE, UnitStream, decompose
from pipeapp.core.views.frames import Stretch

NEVER_FULL = "The line is never full, because some of its segments carry no order."


@dataclass(frozen=True)
class FullLine:
    """The line when it is first full.

    Attributes:
        time: The period at whose end it is first full.
        segments: What each segment holds, in the same form as in a frame.
    """

    time: int
    segments: tuple[tuple[Stretch, ...], ...]


def farthest_first(problem: Problem) -> list[int]:
    """Gives the forward-filling sequence: any locked orders, and then the rest with the farthest depot first."""
    by_distance = sorted(problem.to_pump, key=lambda order: -problem.line.destination[order])
    return list(dict.fromkeys([*problem.locked, *by_distance]))


def first_full(run: Run) -> FullLine | None:
    """Finds when the line is first full, and what it then holds. Gives None if it is never full.

    It fills the line from the far end. Each segment takes the next units that must pass through it.
    """
    require_simplest("Forward filling", run.problem, run.timing.holds)
    line, sequence = run.problem.line, np.array(run.sequence)
    if not line.through().all():
        return None
    starts = edges_of(line.to_pump[sequence])
    cycle, place = int(starts[-1]), 0
    segments = []
    for segment in reversed(range(len(line.capacity))):
        sizes = np.where(line.destination[sequence] > segment, line.to_pump[sequence], 0)
        passing, through = np.flatnonzero(sizes), int(sizes.sum())
        # The segment holds the volume from `low` to `high` of the stream that passes through it.
        first_cycle, within = divmod(place, cycle)
        low = int(np.clip(within - starts[:-1], 0, sizes).sum())
        high = low + int(line.capacity[segment])
        cycles = -(-high // through)
        edges = edges_of(np.tile(sizes[passing], cycles))
        held = np.diff(np.clip(edges, low, high))
        pieces = np.flatnonzero(held)
        repeats, turns = first_cycle + pieces // len(passing), passing[pieces % len(passing)]
        stretches = zip((sequence[turns] + line.stride * repeats).tolist(), held[pieces].tolist(), strict=True)
        segments.append(
            tuple(Stretch(run.timeline.parcel(batch), from_ticks(ticks)) for batch, ticks in stretches)[::-1]
        )
        place = int(repeats[-1]) * cycle + int(starts[turns[-1]]) + high - int(edges[pieces[-1]])
    return FullLine(place // TICKS, tuple(segments[::-1]))


def steady_state(run: Run) -> UnitStream:
    """Gives the deliveries that repeat, from the period in which the farthest depot first receives."""
    require_simplest("The steady state", run.problem, run.timing.holds)
    sub_lines = decompose(run)
    last = sub_lines[-1].outflow
    periods = last.first + np.arange(len(last.orders))
    orders = np.full(len(periods), IDLE)
    for sub_line in sub_lines:
        leaving = sub_line.outflow.during(periods)
        delivered = (leaving != IDLE) & (run.problem.line.destination[leaving] == sub_line.segment + 1)
        orders[delivered] = leaving[delivered]
    return UnitStream(last.first, orders)
