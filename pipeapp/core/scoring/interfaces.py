"""Where products come to touch, and how far each such interface travels."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeapp.core.model.arrays import Bools
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import InterfaceRule
from pipeapp.core.simulation.timeline import Parcel, Timeline


@dataclass(frozen=True)
class Contact:
    """An interface that the run makes.

    Attributes:
        ahead: The code of the parcel in front.
        behind: The code of the parcel that enters behind it.
        segment: The segment that it enters.
        piece: Its index in that segment's queue.
        pumped: The ticks pumped in all by then.
        rule: The rule for the two products.
    """

    ahead: int
    behind: int
    segment: int
    piece: int
    pumped: float
    rule: InterfaceRule


@dataclass(frozen=True)
class FillContact:
    """An interface that lies in the line fill. `ahead` and `behind` are each the index of an order on that side."""

    ahead: int
    behind: int
    segment: int
    rule: InterfaceRule


@dataclass(frozen=True)
class Interface:
    """Two parcels that touch, followed down the line.

    Attributes:
        ahead: The parcel in front.
        behind: The parcel behind.
        rule: The rule for the two products.
        formed_at: The station where they come to touch. For line fill, it is the station upstream of them.
        formed: When they do, in hours.
        ends: (station, time) for each place where they part. An interface that divides at a junction has several.
    """

    ahead: Parcel
    behind: Parcel
    rule: InterfaceRule
    formed_at: str
    formed: float
    ends: tuple[tuple[str, float], ...]

    @property
    def arrives_at(self) -> str:
        """The station where the two part. Of several, it is the one nearest to the main line."""
        return self.ends[0][0]

    @property
    def arrives(self) -> float:
        """When the interface gets to that station."""
        return self.ends[0][1]


def contacts(timeline: Timeline) -> list[Contact]:
    """Lists each interface made that has planned product on a side, in the order in which they form."""
    problem, found = timeline.problem, []
    main_line = set(timeline.network.main_line)
    for segment in timeline.network.segments:
        pipe = timeline.queue(segment)
        products = timeline.products(pipe.parcels)
        pieces = ((products[1:] != products[:-1]) & ~_touched_upstream(timeline, segment)).nonzero()[0] + 1
        if not len(pieces):
            continue
        ahead, behind, entered = pipe.parcels[pieces - 1], pipe.parcels[pieces], pipe.entered[pieces]
        # On a branch the flush only takes the place of the next plan.
        stands_in = problem.line.flushed and segment not in main_line
        counts = (entered >= 0) & (timeline.planned(behind) | (timeline.planned(ahead) & (not stands_in)))
        rows = zip(*(array[counts].tolist() for array in (ahead, behind, pieces, entered)), strict=True)
        for one, other, piece, pumped in rows:
            rule = problem.rule(problem.products[products[piece - 1]], problem.products[products[piece]])
            found.append(Contact(one, other, segment, piece, pumped, rule))
    return sorted(found, key=lambda contact: contact.pumped)


def _touched_upstream(timeline: Timeline, segment: int) -> Bools:
    """Tells, for each piece of a segment's queue but the first, whether it came in touching the piece ahead."""
    network, pipe = timeline.network, timeline.queue(segment)
    fronts, backs = pipe.origins()
    touched: Bools = fronts[1:] == backs[:-1] + 1
    if pipe.filled and network.start_of(segment) != network.first:
        upstream = timeline.queue(network.segment_to(network.start_of(segment)))
        if upstream.filled == upstream.capacity:
            touched |= (fronts[1:] == 0) & (pipe.edges[1:-1] == pipe.filled)
    return touched


def fill_contacts(problem: Problem) -> list[FillContact]:
    """Lists the interfaces that lie in the line fill at time 0. They are not scored."""
    line, network, found = problem.line, problem.network, []
    for segment, fill in enumerate(line.fill_by_order):
        pairs = list(pairwise(order for order, _ in fill[::-1]))
        if sum(ticks for _, ticks in fill) == line.capacity[segment]:
            beyond = (line.fill_by_order[outlet] for outlet in network.outlets(network.end_of(segment)))
            pairs += [(held[0][0], fill[-1][0]) for held in beyond if held]
        for ahead, behind in pairs:
            one, other = problem.product_of(ahead), problem.product_of(behind)
            if one != other:
                found.append(FillContact(ahead, behind, segment, problem.rule(one, other)))
    return found


def made_interfaces(timeline: Timeline, made: Sequence[Contact]) -> list[Interface]:
    """Follows each of the run's contacts down the line."""
    tracer = _Tracer(timeline)
    formed = timeline.starts([contact.pumped for contact in made]).tolist()
    return [
        tracer.interface(
            contact.ahead, contact.behind, contact.segment, time, tracer.ends(contact.segment, contact.piece)
        )
        for contact, time in zip(made, formed, strict=True)
    ]


def line_fill_interfaces(timeline: Timeline) -> list[Interface]:
    """Follows each interface of the line fill down the line."""
    tracer, network, found = _Tracer(timeline), timeline.network, []
    for segment in network.segments:
        pipe = timeline.queue(segment)
        held = pipe.parcels[pipe.entered < 0].tolist()
        pairs = [(held[piece - 1], held[piece], tracer.ends(segment, piece)) for piece in range(1, len(held))]
        for outlet in network.outlets(network.end_of(segment)) if pipe.filled == pipe.capacity else ():
            beyond = timeline.queue(outlet)
            for ahead in beyond.parcels[beyond.entered < 0][-1:].tolist():
                pairs.append((ahead, held[0], tracer.ends(segment, 0, only=outlet)))
        for ahead, behind, ends in pairs:
            if timeline.parcel(ahead).product != timeline.parcel(behind).product:
                found.append(tracer.interface(ahead, behind, segment, 0.0, ends))
    return found


class _Tracer:
    """Follows the front of a piece through the segments for as long as it touches the piece ahead."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._network = timeline, timeline.network
        self._carried_on: list[dict[int, int]] = []
        self._arrivals: list[list[float]] = []
        for segment in self._network.segments:
            pipe = timeline.queue(segment)
            intact = np.flatnonzero(_touched_upstream(timeline, segment)) + 1
            self._carried_on.append(dict(zip(pipe.origins()[0][intact].tolist(), intact.tolist(), strict=True)))
            self._arrivals.append(timeline.finishes(pipe.reached(np.arange(len(pipe.parcels)))).tolist())

    def ends(self, segment: int, piece: int, only: int | None = None) -> tuple[tuple[str, float], ...]:
        """Gives (station, time) for each place where a piece parts from the one ahead, through one outlet or all."""
        station = self._network.end_of(segment)
        found: tuple[tuple[str, float], ...] = ()
        for outlet in self._network.outlets(station) if only is None else [only]:
            if piece in self._carried_on[outlet]:
                found += self.ends(outlet, self._carried_on[outlet][piece])
        return found or ((self._network.names[station], self._arrivals[segment][piece]),)

    def interface(
        self, ahead: int, behind: int, segment: int, formed: float, ends: tuple[tuple[str, float], ...]
    ) -> Interface:
        """Describes the interface between two parcels."""
        one, other = self._timeline.parcel(ahead), self._timeline.parcel(behind)
        rule = self._timeline.problem.rule(one.product, other.product)
        if other.is_flush:
            # On a branch the flush only takes the place of the next plan.
            main_line = {self._network.names[self._network.end_of(each)] for each in self._network.main_line}
            ends = tuple(end for end in ends if end[0] in main_line) or ends
        return Interface(one, other, rule, self._network.names[self._network.start_of(segment)], formed, ends)
