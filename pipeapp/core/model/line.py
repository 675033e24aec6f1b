"""A project's volumes and routes as whole numbers: all that the flow depends on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.limits import MAX_REPEAT_EVENTS
from pipeapp.core.model.network import Network
from pipeapp.core.model.project import Project
from pipeapp.core.model.volumes import ticks_to_pump, to_ticks

# The orders in a part, as (order, ticks).
Mix = tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False)
class Line:
    """Stations, segments and orders go by index, and volumes are ticks.

    Each kind of stretch that the line can hold has a *part number*. An order's own index is the number of that
    order unmixed. The flush has the next number, `flush_order`, and the mixed parts of the line fill follow.

    Attributes:
        network: The shape of the line.
        capacity: What each segment holds.
        fill: For each segment, its line fill as (part number, ticks), upstream first.
        fill_mixes: The orders in each mixed part of the line fill.
        source: Each order's source. Like the next three, it ends with an entry for the flush.
        destination: Each order's destination. For the flush, it is the end of the main line.
        volume: Each order's volume.
        to_pump: What the line fill does not hold of each order.
        flushed: Whether a flush follows the plan. If not, the plan repeats.
    """

    network: Network
    capacity: Ints
    fill: tuple[tuple[tuple[int, int], ...], ...]
    fill_mixes: tuple[Mix, ...]
    source: Ints
    destination: Ints
    volume: Ints
    to_pump: Ints
    flushed: bool

    @classmethod
    def of(cls, project: Project) -> "Line":
        """Gives the line of a project whose volumes and routes are sound."""
        network = Network.of(project)
        station = network.index
        order = {o.id: index for index, o in enumerate(project.orders)}
        mixes: list[Mix] = []
        fill = []
        for segment in project.segments:
            held = []
            for item in segment.contents:
                mix = tuple((order[piece.order], to_ticks(piece.volume)) for piece in item.pieces)
                if len(mix) == 1:
                    held.append(mix[0])
                else:
                    mixes.append(mix)
                    held.append((len(project.orders) + len(mixes), sum(ticks for _, ticks in mix)))
            fill.append(tuple(held))
        main_end = network.end_of(network.main_line[-1])
        return cls(
            network=network,
            capacity=np.array([to_ticks(s.volume) for s in project.segments], dtype=np.int64),
            fill=tuple(fill),
            fill_mixes=tuple(mixes),
            source=np.array([*(station[o.source] for o in project.orders), network.first], dtype=np.int64),
            destination=np.array([*(station[o.destination] for o in project.orders), main_end], dtype=np.int64),
            volume=np.array([*(to_ticks(o.volume) for o in project.orders), 0], dtype=np.int64),
            to_pump=np.array([*ticks_to_pump(project).values(), 0], dtype=np.int64),
            flushed=project.flush is not None,
        )

    @property
    def stride(self) -> int:
        """How many part numbers there are before the mixed ones."""
        return len(self.source)

    @property
    def flush_order(self) -> int:
        """The flush's part number, and its place in the arrays of orders."""
        return self.stride - 1

    def route(self, order: int) -> list[int]:
        """Lists the segments that an order passes through."""
        return self.network.route(int(self.source[order]), int(self.destination[order]))

    def mix(self, part: int) -> Mix:
        """Gives the orders in a part of the line fill, in their proportions."""
        return self.fill_mixes[part - self.stride] if part >= self.stride else ((part, 1),)

    @cached_property
    def fill_by_order(self) -> tuple[Mix, ...]:
        """For each segment, its line fill as (order, ticks), upstream first, with mixed parts taken apart."""
        return tuple(
            tuple(
                piece
                for part, ticks in held
                for piece in (self.fill_mixes[part - self.stride] if part >= self.stride else [(part, ticks)])
            )
            for held in self.fill
        )

    def through(self) -> Ints:
        """Gives the volume that one cycle of the plan sends through each segment."""
        return self._over_routes(self.to_pump)

    def repeats_needed(self) -> float:
        """Estimates how many cycles it takes to push the plan out, whatever the sequence."""
        through = self.through()
        cycles: Floats = np.where(through > 0, self.capacity / np.maximum(through, 1), 0)
        return float(self.network.along_routes(cycles).max())

    def events_per_cycle(self) -> int:
        """Counts how often an order enters a segment in one cycle."""
        return int(self._over_routes((self.to_pump > 0).astype(np.int64)).sum())

    def repeats_too_long(self) -> bool:
        """Tells whether the cycle is so small beside the line that the run would pass the limit on events."""
        # A few cycles are always allowed: the largest projects have a million events in one.
        return not self.flushed and (self.repeats_needed() - 4) * self.events_per_cycle() > MAX_REPEAT_EVENTS

    def stranded(self) -> list[tuple[int, int]]:
        """Lists (order, segment) for line fill that has to cross a segment into which no repeat ever pushes."""
        if self.flushed or (through := self.through()).all():
            return []
        found: dict[int, int] = {}
        for segment, pieces in enumerate(self.fill_by_order):
            for order, _ in pieces:
                ahead = self.network.route(self.network.start_of(segment), int(self.destination[order]))
                if idle := [other for other in ahead if not through[other]]:
                    found.setdefault(order, idle[0])
        return list(found.items())

    def _over_routes(self, amounts: Ints) -> Ints:
        """Adds each order's amount to every segment of its route."""
        taken_out = np.zeros(len(self.network.stations), dtype=np.int64)
        np.add.at(taken_out, self.destination, amounts)
        np.subtract.at(taken_out, self.source, amounts)
        return np.asarray(self.network.at_or_beyond[1:] @ taken_out)
