"""A project's volumes and routes as whole numbers: all that the flow depends on."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from pipeapp.core.model.arrays import Bools, Ints
from pipeapp.core.model.limits import MAX_REPEAT_EVENTS
from pipeapp.core.model.project import Project
from pipeapp.core.model.volumes import ticks_to_pump, to_ticks

_Batch = TypeVar("_Batch", int, Ints)


@dataclass(frozen=True, eq=False)
class Line:
    """Stations, segments and orders go by index; segment i joins stations i and i + 1. Volumes are ticks.

    The per-order arrays end with one more entry, `flush_order`, for the flush. A *batch* is one pumping of
    an order: the order's own index in the plan and the line fill, and `stride` more for each repeat.
    """

    capacity: Ints
    fill: tuple[tuple[tuple[int, int], ...], ...]  # per segment: (order, ticks), upstream first
    source: Ints
    destination: Ints
    volume: Ints
    to_pump: Ints
    flushed: bool

    @classmethod
    def of(cls, project: Project) -> "Line":
        station = {s.name: index for index, s in enumerate(project.stations)}
        order = {o.id: index for index, o in enumerate(project.orders)}
        return cls(
            capacity=np.array([to_ticks(s.volume) for s in project.segments], dtype=np.int64),
            fill=tuple(
                tuple((order[piece.order], to_ticks(piece.volume)) for piece in segment.contents)
                for segment in project.segments
            ),
            source=np.array([*(station[o.source] for o in project.orders), 0], dtype=np.int64),
            destination=np.array(
                [*(station[o.destination] for o in project.orders), len(project.segments)], dtype=np.int64
            ),
            volume=np.array([*(to_ticks(o.volume) for o in project.orders), 0], dtype=np.int64),
            to_pump=np.array([*ticks_to_pump(project).values(), 0], dtype=np.int64),
            flushed=project.flush is not None,
        )

    @property
    def stride(self) -> int:
        return len(self.source)

    @property
    def flush_order(self) -> int:
        return self.stride - 1

    def order_of(self, batch: _Batch) -> _Batch:
        return batch % self.stride

    def planned(self, batches: Ints) -> Bools:
        return batches < self.stride

    def leaves_at(self, station: int, batches: Ints) -> Bools:
        """Which of the batches arriving at a station are taken out there."""
        return np.asarray(self.destination[self.order_of(batches)] == station)

    def route(self, order: int) -> range:
        """The segments that an order passes through."""
        return range(self.source[order], self.destination[order])

    def through(self) -> Ints:
        """The volume that one cycle sends through each segment."""
        change = np.zeros(len(self.capacity) + 1, dtype=np.int64)
        np.add.at(change, self.source, self.to_pump)
        np.subtract.at(change, self.destination, self.to_pump)
        return np.cumsum(change)[:-1]

    def repeats_needed(self) -> float:
        """About how many cycles it takes to push the plan out, whatever the sequence."""
        through = self.through()
        return float((self.capacity[through > 0] / through[through > 0]).sum())

    def events_per_cycle(self) -> int:
        return int((self.destination - self.source)[self.to_pump > 0].sum())

    def repeats_too_long(self) -> bool:
        # A few cycles are always allowed: the largest projects have a million events in one.
        return not self.flushed and (self.repeats_needed() - 4) * self.events_per_cycle() > MAX_REPEAT_EVENTS

    def stranded(self) -> list[tuple[int, int]]:
        """(order, segment) for line fill that has to cross a segment into which no repeat ever pushes."""
        if self.flushed:
            return []
        idle = np.flatnonzero(self.through() == 0)
        found: dict[int, int] = {}
        for segment, pieces in enumerate(self.fill):
            ahead = idle[idle >= segment]
            for order, _ in pieces:
                if len(ahead) and ahead[0] < self.destination[order]:
                    found.setdefault(order, int(ahead[0]))
        return list(found.items())
