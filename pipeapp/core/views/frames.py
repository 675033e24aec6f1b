"""The line at one moment of a run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Project
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.scoring.run import Batch, Run
from pipeapp.core.simulation.clock import Pause
from pipeapp.core.simulation.flow import NOTHING


@dataclass(frozen=True)
class Slug:
    """A stretch of pipe that holds one batch, or nothing."""

    batch: Batch | None
    volume: float


@dataclass(frozen=True)
class Activity:
    """Station `source` pumps, and product moves as far as station `limit`, which may be receiving."""

    source: int
    limit: int
    pumped: Batch
    delivered: Batch | None
    rate: float


@dataclass(frozen=True)
class Frame:
    """`segments` and their slugs run from the first station down. `activity` is None while the line stands."""

    time: float
    segments: tuple[tuple[Slug, ...], ...]
    activity: Activity | None = None
    pause: Pause | None = None

    def mirrored(self) -> "Frame":
        """A frame of a mirrored run, laid out the real line's way round."""
        last, doing = len(self.segments), self.activity
        if doing is not None:
            doing = Activity(last - doing.source, last - doing.limit, doing.pumped, doing.delivered, doing.rate)
        return Frame(self.time, tuple(slugs[::-1] for slugs in self.segments[::-1]), doing, self.pause)


def contents_at(run: Run, pumped: int) -> tuple[tuple[Slug, ...], ...]:
    segments = []
    for pipe in run.flow.pipes:
        pieces = pipe.contents(pumped)
        slugs = [Slug(run.batch(batch), from_ticks(ticks)) for batch, ticks in pieces]
        if room := pipe.capacity - sum(ticks for _, ticks in pieces):
            slugs.append(Slug(None, from_ticks(room)))
        segments.append(tuple(slugs))
    return tuple(segments)


def activity_from(run: Run, pumped: int) -> Activity | None:
    """What the flow does next once this many ticks are in."""
    steps = run.flow.steps
    if not len(steps):
        return None
    step = steps.index(pumped)
    delivered = None if steps.delivered[step] == NOTHING else run.batch(steps.delivered[step])
    source, limit = int(steps.source[step]), int(steps.reach[step]) + 1
    return Activity(source, limit, run.batch(steps.pumped[step]), delivered, float(run.clock.rate[step]))


def frame_at(run: Run, time: float) -> Frame:
    pumped = run.clock.pumped(time)
    pause = run.clock.pause_at(time)
    moving = pause is None and time < run.clock.end - TOLERANCE
    return Frame(time, contents_at(run, pumped), activity_from(run, pumped) if moving else None, pause)


def line_fill_frame(project: Project) -> Frame:
    """The line at time 0 as the project lists it. It needs no plan, and the project may be faulty."""
    products = {order.id: order.product for order in project.orders}
    segments = []
    for segment in project.segments:
        room, slugs = max(to_ticks(segment.volume), 0), []
        for piece in segment.contents:
            if (ticks := min(to_ticks(piece.volume), room)) > 0:
                slugs.append(Slug(Batch(piece.order, products.get(piece.order, "?"), 0), from_ticks(ticks)))
                room -= ticks
        segments.append((*slugs, Slug(None, from_ticks(room))) if room else tuple(slugs))
    return Frame(0, tuple(segments))


def last_period(run: Run) -> int:
    """The first whole period or hour by which the run has ended."""
    return math.ceil(run.clock.end - TOLERANCE)


def whole_frames(run: Run, until: float | None = None) -> Iterator[Frame]:
    """A frame for each whole period or hour from 0, to the run's end or to `until`."""
    last = last_period(run) if until is None else math.floor(until + TOLERANCE)
    if last < 0:
        raise InputError(Fault("--until", "that time is before the start", "Give a later one"))
    if last > MAX_FRAMES:
        what = f"{last + 1:,} frames pass the limit of {MAX_FRAMES:,}"
        raise InputError(Fault("The frames", what, "Give an earlier time with --until"))
    longer = run.reaching(last)
    return (frame_at(longer, time) for time in range(last + 1))
