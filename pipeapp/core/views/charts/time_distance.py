"""The time-distance chart's geometry. Times are hours, and a position is the volume of pipe from the first station.

Everything is worked out for the stretch of time that is asked for, so the cost follows the picture and not the run.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints, edges_of
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import NOTHING, Timeline
from pipeapp.core.views.charts.marks import Mark
from pipeapp.core.views.charts.metro import drawn_lengths
from pipeapp.core.views.charts.station_labels import place_down


@dataclass(frozen=True)
class Bands:
    """Polygons, one for each passage of a batch through a segment. A batch goes by its first parcel's code.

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
    """The chart of one route, from the first station to an end of the line.

    Attributes:
        segments: The route's segments, upstream first.
        stations: The route's stations.
        positions: The position of each of those stations.
        position_of: For every station of the line, its position, or NaN if it is off the route.
        length: The last position.
        end: The last time.
    """

    def __init__(self, run: Run, last_station: int | None = None) -> None:
        """By default, the route is the main line."""
        self.run, network = run, run.problem.network
        self.segments = network.main_line if last_station is None else network.route(network.first, last_station)
        self.stations = [network.first, *map(network.end_of, self.segments)]
        lengths = drawn_lengths(network, [segment.volume for segment in run.project.segments])[self.segments]
        self.positions: Floats = np.append(0.0, np.cumsum(lengths))
        self.position_of: Floats = np.full(len(network.stations), np.nan)
        self.position_of[self.stations] = self.positions
        self.length, self.end = float(self.positions[-1]), run.timeline.end
        self._queues = [
            _Queue(run.timeline, segment, length) for segment, length in zip(self.segments, lengths, strict=True)
        ]

    def name_places(self, levels: Floats, height: float, room: float) -> dict[int, float]:
        """Places the stations' names as `place_down` does. The two ends are kept first, then sources, then depots."""
        records = [self.run.project.stations[station] for station in self.stations]
        ranks = [1 if record.injects else 2 if record.receives else 3 for record in records]
        ranks[0] = ranks[-1] = 0
        return place_down(levels.tolist(), ranks, height, room)

    def extent_of(self, mark: Mark) -> tuple[float, float] | None:
        """Gives the first and last positions of a mark, or None if it is off the route."""
        network = self.run.problem.network
        last = mark.station if mark.segment is None else network.end_of(mark.segment)
        if last not in self.stations:
            return None
        return float(self.position_of[mark.station]), float(self.position_of[last])

    def bands(self, start: float = 0, end: float = np.inf, resolution: float = 0) -> Bands:
        """Gives the bands between two times. Bends that are closer than `resolution` hours are smoothed over."""
        times = self._bends(start, end, resolution)
        if times[0] >= times[-1]:
            return Bands(np.zeros(0, np.int64), np.zeros(1, np.int64), np.zeros((0, 2)))
        pumped = self._pumped(times)
        parts = [queue.outlines(times, pumped) for queue in self._queues]
        for (_, _, points), queue, inlet in zip(parts, self._queues, self.positions, strict=False):
            points[:, 1] = points[:, 1] * queue.scale + inlet
        batches, sizes, outlines = (np.concatenate(part) for part in zip(*parts, strict=True))
        return Bands(batches, edges_of(sizes), outlines)

    def count(self, start: float = 0, end: float = np.inf) -> int:
        """Counts the polygons that `bands` would give. Past some thousands, draw `grid` as an image instead."""
        pumped = self._pumped(np.array([start, end]))
        return sum(len(queue.passing(queue.tops(pumped))) for queue in self._queues)

    def grid(self, times: Floats, positions: Floats) -> Ints:
        """Gives the batch at each [position, time], or NOTHING."""
        found = np.full((len(positions), len(times)), NOTHING)
        pumped = self._pumped(times)
        segments = np.searchsorted(self.positions, positions, "right") - 1
        for segment in np.unique(segments[(segments >= 0) & (segments < len(self._queues))]).tolist():
            rows, queue = segments == segment, self._queues[segment]
            depths = (positions[rows, None] - self.positions[segment]) / queue.scale
            found[rows] = queue.batches_at(queue.pipe.top(pumped) - depths)
        found[:, (times < 0) | (times > self.end)] = NOTHING
        return found

    def queues_at(self, segments: Iterable[int], times: Floats) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Gives, for each segment by its place on the route, the batches that pass, their edges, and each time's top.

        Edges and tops are lengths along the segment's queue, and an edge lies `top - edge` from the inlet.
        """
        pumped = self._pumped(times)
        for queue in (self._queues[segment] for segment in segments):
            tops = queue.tops(pumped)
            pieces = queue.passing(tops)
            edges = queue.edges[pieces.start : pieces.stop + 1]
            yield queue.batches[pieces.start : pieces.stop], edges * queue.scale, tops * queue.scale

    def _pumped(self, times: Floats) -> Floats:
        return self.run.timeline.volumes(np.clip(times, 0, self.end))

    def _bends(self, start: float, end: float, resolution: float) -> Floats:
        start, end = max(start, 0.0), min(end, self.end)
        events = self.run.timeline.events
        inside = events[np.searchsorted(events, start, "right") : np.searchsorted(events, end, "left")]
        if resolution and len(inside):
            # The first and last of each cluster stay, so that a long pause beside it is still flat.
            changes = np.diff(np.floor(inside / resolution)) > 0
            inside = inside[np.append(True, changes) | np.append(changes, True)]
        return np.concatenate(([start], inside, [end]))


class _Queue:
    """A segment's queue, with neighbouring pieces of one batch joined. A place lies `top - place` from the inlet."""

    def __init__(self, timeline: Timeline, segment: int, length: float) -> None:
        self.pipe = pipe = timeline.queue(segment)
        self.scale = length / pipe.capacity
        self._tolerance = timeline.tolerance
        batches = timeline.batch_heads(pipe.parcels)
        heads = np.flatnonzero(np.diff(batches, prepend=NOTHING))
        self.batches: Ints = batches[heads]
        self.edges: Floats = np.append(pipe.edges[heads], pipe.edges[-1])
        self._padded: Ints = np.concatenate(([NOTHING], self.batches, [NOTHING]))

    def tops(self, pumped: Floats) -> Floats:
        """Gives the place at the inlet for each of some rising volumes. Rounding never makes it fall."""
        return np.maximum.accumulate(self.pipe.top(pumped))

    def batches_at(self, places: Floats) -> Ints:
        """Gives the batch at each place, or NOTHING."""
        return self._padded[np.searchsorted(self.edges, places, "left")]

    def passing(self, tops: Floats) -> range:
        """Gives the pieces that lie in the segment at some time between the first and the last of these tops."""
        first = max(int(np.searchsorted(self.edges, tops[0] - self.pipe.capacity + self._tolerance, "right")) - 1, 0)
        return range(first, int(np.searchsorted(self.edges, tops[-1] - self._tolerance, "left")))

    def outlines(self, times: Floats, pumped: Floats) -> tuple[Ints, Ints, Floats]:
        """Gives each passing piece's batch and number of points, and all the points as (time, ticks from the inlet)."""
        tops, capacity = self.tops(pumped), self.pipe.capacity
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


def _reaching(times: Floats, tops: Floats, places: Floats, after: Ints) -> Floats:
    """Gives when the top passes each place, from the next bend. If it never does, that is the first or last time."""
    later, earlier = np.minimum(after, len(times) - 1), np.maximum(after - 1, 0)
    share = (places - tops[earlier]) / np.maximum(tops[later] - tops[earlier], 1e-9)
    return np.asarray(times[earlier] + np.clip(share, 0, 1) * (times[later] - times[earlier]))
