"""What each depot receives: each order, each time that the valve opens to it, and what lies before and behind."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pipeapp.core.model.project import InterfaceRule
from pipeapp.core.model.volumes import TICKS, from_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel, Stream
from pipeapp.core.views.spell_flows import spell_flows
from pipeapp.core.views.valves import spells_of, unbroken


@dataclass(frozen=True)
class Neighbour:
    """What touches an arrival in the pipe to its depot.

    Attributes:
        batch: The parcel that touches it.
        rule: The rule for the two products, or None if they make no interface.
        arrives: When the place where they touch reaches the depot.
    """

    batch: Parcel
    rule: InterfaceRule | None
    arrives: float


@dataclass(frozen=True)
class Arrival:
    """One time that a depot's valve is open to an order. The whole line may pause within it.

    Attributes:
        depot: The station that receives.
        order: The order's index.
        batch: The first parcel that it is taken from.
        volume: How much of the order is taken.
        start: When that begins, in hours.
        finish: When it is over.
        rate: The order's mean rate while the line runs.
        strip: Whether some of the stream flows on past the depot.
        before: What lies just ahead, or None if that is more of the same parcel, or nothing.
        behind: What lies just behind, or None if that is more of the same parcel.
        part: Its number among the order's arrivals, from 1.
        parts: How many arrivals the order has.
    """

    depot: str
    order: int
    batch: Parcel
    volume: float
    start: float
    finish: float
    rate: float
    strip: bool
    before: Neighbour | None
    behind: Neighbour | None
    part: int
    parts: int

    @property
    def forbidden(self) -> bool:
        """Whether it touches a product that it must not touch."""
        return any(side and side.rule and side.rule.forbidden for side in (self.before, self.behind))


def arrivals_by_depot(run: Run) -> list[Arrival]:
    """Lists the arrivals of the planned orders, by depot from upstream down, and at each depot in time order."""
    found: list[Arrival] = []
    for segment in run.problem.network.segments:
        depot = _Depot(run, segment)
        found += sorted(depot.arrivals(), key=lambda arrival: (arrival.start, arrival.order))
    return found


class _Depot:
    """The station at the end of one segment."""

    def __init__(self, run: Run, segment: int) -> None:
        self._run, self._timeline, self._segment = run, run.timeline, segment
        self._station = run.problem.network.end_of(segment)
        self._pipe = run.timeline.queue(segment)
        receipts = run.timeline.receipts(self._station)
        self._taken = receipts.select(run.timeline.planned(receipts.parcel))

    def arrivals(self) -> Iterator[Arrival]:
        """Gives the arrivals of each order in turn."""
        timeline, taken, flows = self._timeline, self._taken, spell_flows(self._timeline)
        spells = timeline.spells
        is_strip = flows.is_strip(self._station, flows.received[self._station])
        fractions: dict[int, dict[int, float]] = {}
        for code in np.unique(taken.parcel).tolist():
            for order, fraction in timeline.mix_received(code, self._station).items():
                fractions.setdefault(order, {})[code] = fraction
        for order, own in fractions.items():
            stream = taken.scaled(np.array([own.get(code, 0.0) for code in taken.parcel.tolist()]))
            only = (self._run.project.orders[order].id,)
            alone = {code: replace(timeline.parcel(code), orders=only) for code in own}
            parts = [part for part, _ in unbroken(timeline, stream, alone.__getitem__)]
            # Rounding the running total keeps the parts' sum equal to the order's volume.
            totals = np.round(np.cumsum([0.0, *(part.size.sum() for part in parts)]))
            for number, (part, ticks) in enumerate(zip(parts, np.diff(totals).tolist(), strict=True), 1):
                during = spells_of(timeline, part)
                start, finish = float(spells.start[during][0]), float(spells.end[during][-1])
                yield Arrival(
                    depot=timeline.network.names[self._station],
                    order=order,
                    batch=timeline.parcel(part.parcel[0]),
                    volume=from_ticks(ticks),
                    start=start,
                    finish=finish,
                    rate=float(part.size.sum() / TICKS / (spells.end[during] - spells.start[during]).sum()),
                    strip=bool(is_strip[during].any()),
                    before=self._before(part),
                    behind=self._behind(part, finish),
                    part=number,
                    parts=len(parts),
                )

    def _before(self, part: Stream) -> Neighbour | None:
        piece, own = int(part.origin[0]), int(part.parcel[0])
        if part.at[0] > self._taken.at[self._taken.origin == piece][0] + self._timeline.tolerance:
            return None
        ahead = int(self._pipe.parcels[piece - 1]) if piece else self._beyond_at_start(own)
        if ahead is None or ahead == own:
            return None
        return self._neighbour(own, ahead, self._timeline.finish(self._pipe.reached(np.array([piece]))[0]))

    def _behind(self, part: Stream, finish: float) -> Neighbour | None:
        piece = int(part.origin[-1])
        if part.until[-1] < self._taken.until[self._taken.origin == piece][-1] - self._timeline.tolerance:
            return None
        return self._neighbour(int(part.parcel[-1]), int(self._pipe.parcels[piece + 1]), finish)

    def _beyond_at_start(self, own: int) -> int | None:
        """Gives the line fill that the segment's first piece touches across the station. Another product is first."""
        timeline = self._timeline
        if self._pipe.filled < self._pipe.capacity:
            return None
        pipes = [timeline.queue(outlet) for outlet in timeline.network.outlets(self._station)]
        touching = [int(pipe.parcels[pipe.entered < 0][-1]) for pipe in pipes if pipe.filled]
        product = timeline.parcel(own).product
        return min(touching, key=lambda code: timeline.parcel(code).product == product, default=None)

    def _neighbour(self, own: int, other: int, arrives: float) -> Neighbour:
        one, batch = self._timeline.parcel(own), self._timeline.parcel(other)
        # On a branch the flush only takes the place of the next plan.
        stands_in = batch.is_flush and self._segment not in self._timeline.network.main_line
        if one.product == batch.product or stands_in:
            return Neighbour(batch, None, arrives)
        return Neighbour(batch, self._run.problem.rule(one.product, batch.product), arrives)
