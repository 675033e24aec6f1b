"""The line at one moment of a run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Piece, Project
from pipeapp.core.model.volumes import exact_volume, from_ticks, to_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel, Pause


@dataclass(frozen=True)
class Stretch:
    """A length of one segment that holds one parcel, or that is empty.

    Attributes:
        parcel: What it holds, or None for empty pipe.
        volume: How much pipe it takes up.
        mix: Each order's volume, if it holds several orders.
    """

    parcel: Parcel | None
    volume: float
    mix: tuple[Piece, ...] = ()

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """Each order's volume in it. Empty pipe and the flush have none."""
        if self.parcel is None or self.mix:
            return self.mix
        return tuple(Piece(order, self.volume) for order in self.parcel.orders)


@dataclass(frozen=True)
class Receipt:
    """A station takes some of a parcel out of the line at a rate. `orders` are the ids of those that it receives."""

    station: int
    parcel: Parcel
    rate: float
    orders: tuple[str, ...]


@dataclass(frozen=True)
class Activity:
    """What the line is doing.

    Attributes:
        source: The station that pumps.
        pumped: What it pumps.
        rate: How fast.
        segment_rates: The rate into each segment. It is 0 where a segment is stopped.
        receipts: What each open depot takes.
        filling: The segments in which the flow only fills empty pipe.
    """

    source: int
    pumped: Parcel
    rate: float
    segment_rates: tuple[float, ...]
    receipts: tuple[Receipt, ...]
    filling: tuple[int, ...]

    def mirrored(self) -> "Activity":
        """Gives the activity of a mirrored run, laid out the real line's way round."""
        last = len(self.segment_rates)
        receipts = tuple(replace(receipt, station=last - receipt.station) for receipt in self.receipts)
        filling = tuple(last - 1 - segment for segment in self.filling)
        return Activity(last - self.source, self.pumped, self.rate, self.segment_rates[::-1], receipts, filling)


@dataclass(frozen=True)
class Frame:
    """The line at one moment.

    Attributes:
        time: The hours since the start.
        segments: What each of the project's segments holds, from its inlet down.
        activity: What the line is doing, or None while nothing moves.
        pause: Why the whole line is stopped, if it is.
    """

    time: float
    segments: tuple[tuple[Stretch, ...], ...]
    activity: Activity | None = None
    pause: Pause | None = None

    def mirrored(self) -> "Frame":
        """Gives a frame of a mirrored run, laid out the real line's way round."""
        activity = self.activity and self.activity.mirrored()
        return Frame(self.time, tuple(stretches[::-1] for stretches in self.segments[::-1]), activity, self.pause)


def contents_at(run: Run, pumped: float) -> tuple[tuple[Stretch, ...], ...]:
    """Gives each segment's stretches when this many ticks have been pumped."""
    timeline, orders = run.timeline, run.project.orders
    segments = []
    for segment, held in enumerate(timeline.contents(pumped)):
        stretches = []
        for code, ticks in held:
            parcel, volume = timeline.parcel(code), exact_volume(ticks)
            mix = timeline.mix_in(code, segment) if len(parcel.orders) > 1 else {}
            pieces = tuple(Piece(orders[order].id, exact_volume(ticks * share)) for order, share in mix.items())
            stretches.append(Stretch(parcel, volume, pieces))
        room = timeline.queue(segment).capacity - sum(ticks for _, ticks in held)
        if room > timeline.tolerance:
            stretches.append(Stretch(None, exact_volume(room)))
        segments.append(tuple(stretches))
    return tuple(segments)


def activity_in(run: Run, spell: int) -> Activity:
    """Describes the flow in one of the timeline's spells."""
    timeline, spells = run.timeline, run.timeline.spells
    rates, taken, filling = timeline.flows_in(spell)
    receipts = tuple(
        Receipt(station, timeline.parcel(code), rate, run.problem.ids(timeline.mix_received(code, station)))
        for station, (code, rate) in taken.items()
    )
    pumped = timeline.parcel(spells.parcel[spell])
    return Activity(
        int(spells.source[spell]), pumped, float(spells.rate[spell]), tuple(rates), receipts, tuple(filling)
    )


def pumped_by(run: Run, time: float) -> float:
    """Gives the ticks pumped by a time. Where nothing divides, they are whole, so that every volume shown is too."""
    pumped = run.timeline.pumped(time)
    return pumped if run.timeline.divides else round(pumped)


def frame_at(run: Run, time: float) -> Frame:
    """Gives the line at a time."""
    timeline = run.timeline
    spell = timeline.spell_at(time)
    activity = None if spell is None else activity_in(run, spell)
    return Frame(time, contents_at(run, pumped_by(run, time)), activity, timeline.pause_at(time))


def line_fill_frame(project: Project) -> Frame:
    """Gives the line at time 0 as the project lists it. It needs no plan, and the project may be faulty."""
    products = {order.id: order.product for order in project.orders}
    segments = []
    for segment in project.segments:
        room, stretches = max(to_ticks(segment.volume), 0), []
        for item in segment.contents:
            if (ticks := min(to_ticks(item.volume), room)) > 0:
                orders = tuple(piece.order for piece in item.pieces)
                mix = item.pieces if len(orders) > 1 else ()
                stretches.append(Stretch(Parcel(orders, products.get(orders[0], "?"), 0), from_ticks(ticks), mix))
                room -= ticks
        segments.append((*stretches, Stretch(None, from_ticks(room))) if room else tuple(stretches))
    return Frame(0, tuple(segments))


def last_period(run: Run) -> int:
    """Gives the first whole period or hour by which the run has ended."""
    return math.ceil(run.timeline.end - TOLERANCE)


def whole_frames(run: Run, until: float | None = None) -> Iterator[Frame]:
    """Gives a frame for each whole period or hour from 0, to the run's end or to `until`."""
    last = last_period(run) if until is None else math.floor(until + TOLERANCE)
    if last < 0:
        raise InputError(Fault("--until", "that time is before the start", "Give a later one"))
    if last > MAX_FRAMES:
        what = f"{last + 1:,} frames pass the limit of {MAX_FRAMES:,}"
        raise InputError(Fault("The frames", what, "Give an earlier time with --until"))
    longer = run.extended_to(last)
    return (frame_at(longer, time) for time in range(last + 1))
