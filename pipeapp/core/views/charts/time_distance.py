"""The time-distance chart's geometry. Times are hours, and a position is the volume of pipe from the first station.

Everything is worked out for the stretch of time that is asked for, so the cost follows the picture and not the run.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints, edges_of
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.legacy.flow import NOTHING
from pipeapp.core.simulation.legacy.pipe import Pipe


@dataclass(frozen=True)
class Bands:
    """Polygons, one for each passage of a batch through a segment. `Run.batch` names a batch.

    Polygon i is rows `offsets[i]` to `offsets[i + 1]` of `points`, each (time, position).
    """

    batch: Ints
    offsets: Ints
    points: Floats

    def __len__(self) -> int:
        return len(self.batch)

    def __iter__(self) -> Iterator[tuple[int, Floats]]:
        for batch, (first, after) in zip(self.batch.tolist(), pairwise(self.offsets.tolist()), strict=True):
            yield batch, self.points[first:after]


class TimeDistance:
    """`stations` holds each station's position. The chart covers times 0 to `end` and positions 0 to `length`."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.stations: Floats = edges_of(run.problem.line.capacity) / TICKS
        self.length = float(self.stations[-1])
        self.end = run.clock.end
        self._queues = [_Queue(pipe) for pipe in run.flow.pipes]

    def bands(self, start: float = 0, end: float = np.inf, resolution: float = 0) -> Bands:
        """The bands between two times. With a `resolution`, bends closer than that many hours are smoothed over."""
        times = self._bends(start, end, resolution)
        if times[0] >= times[-1]:
            return Bands(np.zeros(0, np.int64), np.zeros(1, np.int64), np.zeros((0, 2)))
        pumped = self._pumped(times)
        parts = [queue.outlines(times, pumped) for queue in self._queues]
        for (_, _, points), inlet in zip(parts, self.stations, strict=False):
            points[:, 1] = points[:, 1] / TICKS + inlet
        batches, sizes, outlines = (np.concatenate(part) for part in zip(*parts, strict=True))
        return Bands(batches, edges_of(sizes), outlines)

    def count(self, start: float = 0, end: float = np.inf) -> int:
        """How many polygons `bands` would give. Past some thousands, draw `grid` as an image instead."""
        pumped = self._pumped(np.array([start, end]))
        return sum(len(queue.passing(queue.pipe.top(pumped))) for queue in self._queues)

    def grid(self, times: Floats, positions: Floats) -> Ints:
        """[position, time]: the batch there and then, or NOTHING."""
        found = np.full((len(positions), len(times)), NOTHING)
        pumped = self._pumped(times)
        segments = np.searchsorted(self.stations, positions, "right") - 1
        for segment in np.unique(segments[(segments >= 0) & (segments < len(self._queues))]).tolist():
            rows, queue = segments == segment, self._queues[segment]
            depths = (positions[rows, None] - self.stations[segment]) * TICKS
            found[rows] = queue.batches_at(queue.pipe.top(pumped) - depths)
        found[:, (times < 0) | (times > self.end)] = NOTHING
        return found

    def queues_at(self, segments: Iterable[int], times: Floats) -> Iterator[tuple[Ints, Floats, Floats]]:
        """For each segment: the batches that pass in these times, their edges, and the top at each time.

        Edges and tops are volumes along the segment's queue, and an edge lies `top - edge` from the inlet.
        """
        pumped = self._pumped(times)
        for queue in (self._queues[segment] for segment in segments):
            tops = queue.pipe.top(pumped)
            pieces = queue.passing(tops)
            edges = queue.edges[pieces.start : pieces.stop + 1]
            yield queue.batches[pieces.start : pieces.stop], edges / TICKS, tops / TICKS

    def _pumped(self, times: Floats) -> Ints:
        return np.asarray(np.rint(self.run.clock.volumes(np.clip(times, 0, self.end))), dtype=np.int64)

    def _bends(self, start: float, end: float, resolution: float) -> Floats:
        start, end = max(start, 0.0), min(end, self.end)
        events = self.run.clock.events
        inside = events[np.searchsorted(events, start, "right") : np.searchsorted(events, end, "left")]
        if resolution and len(inside):
            # The first and last of each cluster stay, so that a long standstill beside it is still flat.
            changes = np.diff(np.floor(inside / resolution)) > 0
            inside = inside[np.append(True, changes) | np.append(changes, True)]
        return np.concatenate(([start], inside, [end]))


class _Queue:
    """A segment's queue, with neighbouring pieces of one batch joined. A place lies `top - place` from the inlet."""

    def __init__(self, pipe: Pipe) -> None:
        self.pipe = pipe
        heads = np.flatnonzero(np.diff(pipe.batches, prepend=NOTHING))
        self.batches: Ints = pipe.batches[heads]
        self.edges: Ints = np.append(pipe.edges[heads], pipe.edges[-1])
        self._padded: Ints = np.concatenate(([NOTHING], self.batches, [NOTHING]))

    def batches_at(self, places: Floats) -> Ints:
        return self._padded[np.searchsorted(self.edges, places, "left")]

    def passing(self, tops: Ints) -> range:
        """The pieces that lie in the segment at some time between the first and the last of these tops."""
        first = max(int(np.searchsorted(self.edges, tops[0] - self.pipe.capacity, "right")) - 1, 0)
        return range(first, int(np.searchsorted(self.edges, tops[-1], "left")))

    def outlines(self, times: Floats, pumped: Ints) -> tuple[Ints, Ints, Floats]:
        """Each passing piece's batch and number of points, and all the points as (time, ticks from the inlet)."""
        tops, capacity = self.pipe.top(pumped), self.pipe.capacity
        pieces = self.passing(tops)
        slopes = np.diff(tops) / np.diff(times)
        bent = np.concatenate(([True], np.abs(np.diff(slopes)) > 1e-9 * slopes[1:], [True]))
        times, tops = times[bent], tops[bent]

        # Each boundary's track: where it enters, the bends while it is inside, and where it leaves.
        places = self.edges[pieces.start : pieces.stop + 1]
        first, after = np.searchsorted(tops, places, "right"), np.searchsorted(tops, places + capacity, "left")
        enters, leaves = _reaching(times, tops, places, first), _reaching(times, tops, places + capacity, after)
        inside = np.maximum(after - first, 0)

        # An outline follows its head forwards and its tail backwards, with a corner after each.
        head, tail = np.arange(len(pieces)), np.arange(len(pieces)) + 1
        track = np.column_stack((head, tail)).ravel()
        lengths = inside[track] + 3
        begins = edges_of(lengths)
        step = np.arange(begins[-1]) - np.repeat(begins[:-1], lengths)
        forwards = np.repeat(np.tile([True, False], len(pieces)), lengths)
        bend = np.where(forwards, np.repeat(first[track] - 1, lengths) + step, np.repeat(after[track], lengths) - step)
        at = times[np.clip(bend, 0, len(times) - 1)]
        at[begins[:-1]] = np.column_stack((enters[head], leaves[tail])).ravel()
        at[begins[1:] - 2] = np.column_stack((leaves[head], enters[tail])).ravel()
        at[begins[1:] - 1] = np.column_stack((leaves[tail], enters[head])).ravel()
        depth = np.clip(np.interp(at, times, tops) - np.repeat(places[track], lengths), 0, capacity)
        return self.batches[pieces.start : pieces.stop], np.diff(begins[::2]), np.column_stack((at, depth))


def _reaching(times: Floats, tops: Ints, places: Ints, after: Ints) -> Floats:
    """When the top passes each place, given the bend that comes after that; the first or last time if it never does."""
    later, earlier = np.minimum(after, len(times) - 1), np.maximum(after - 1, 0)
    share = (places - tops[earlier]) / np.maximum(tops[later] - tops[earlier], 1)
    return np.asarray(times[earlier] + share * (times[later] - times[earlier]))
