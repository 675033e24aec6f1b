"""The kinds of stretch that one run moves, and where the orders in each are bound."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.line import Line, Mix
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Batch
from pipeapp.core.model.volumes import to_ticks

_Parcels = TypeVar("_Parcels", int, Ints)

# What is pumped, in turn, as (part number, ticks). An order's index is the number of that order unmixed.
Pumping = Sequence[tuple[int, int]]


def whole_orders(line: Line, sequence: Sequence[int]) -> Pumping:
    """Gives the pumping of a sequence: each order whole and alone."""
    return [(order, int(line.to_pump[order])) for order in sequence]


class Parts:
    """The parts that `Line` numbers, followed by those of some batches.

    A *parcel* is one pumping of a part. In the plan and the line fill its code is the part's number, and each
    repeat adds `count` to that. The flush lies beyond the plan, so its code is that of a first repeat.

    Attributes:
        pumping: The batches' parts, in turn.
        batch_ids: For each part of the batches, the id of its batch.
        mixes: For each part after the flush, its orders.
        product: Each part's product, by its index in the problem.
        source: The station that pumps each part.
    """

    def __init__(self, problem: Problem, batches: Sequence[Batch] = ()) -> None:
        line = self.line = problem.line
        self.mixes: dict[int, Mix] = dict(enumerate(line.fill_mixes, line.stride))
        self.batch_ids: dict[int, str] = {}
        self.pumping: list[tuple[int, int]] = []
        for batch in batches:
            for part in batch.parts:
                number = line.stride + len(self.mixes)
                mix = tuple((problem.index[piece.order], to_ticks(piece.volume)) for piece in part.pieces)
                self.mixes[number], self.batch_ids[number] = mix, batch.id
                self.pumping.append((number, sum(ticks for _, ticks in mix)))
        self.count = line.stride + len(self.mixes)

        leading = np.array([*range(line.stride), *(mix[0][0] for mix in self.mixes.values())], dtype=np.int64)
        self.product: Ints = problem.product[leading]
        self.source: Ints = line.source[leading]

        # A row for each order in each part. The flush has a row for each end of the line.
        flush = line.network.flush_shares(line.capacity.astype(np.float64))
        rows = [(part, order, ticks) for part, mix in self.mixes.items() for order, ticks in mix]
        parts, orders, ticks = np.array(rows, dtype=np.int64).reshape(-1, 3).T
        unmixed = np.arange(line.flush_order)
        self.row_part: Ints = np.concatenate((unmixed, parts))
        self.row_order: Ints = np.concatenate((unmixed, orders))
        self._part: Ints = np.append(self.row_part, [line.flush_order] * len(flush))
        self._depot: Ints = np.append(line.destination[self.row_order], list(flush))
        self._amount: Floats = np.concatenate((np.ones(len(unmixed)), ticks, list(flush.values())))

    @property
    def flush(self) -> int:
        """The flush's parcel code."""
        return self.line.flush_order + self.count

    def part_of(self, parcels: _Parcels) -> _Parcels:
        """Gives the part number of each parcel."""
        return parcels % self.count

    def planned(self, parcels: Ints) -> Bools:
        """Tells which parcels belong to the plan or the line fill."""
        return parcels < self.count

    def product_of(self, parcels: Ints) -> Ints:
        """Gives the index of each parcel's product."""
        return self.product[parcels % self.count]

    def mix(self, part: int) -> Mix:
        """Gives the orders in a part, in their proportions. The flush has none."""
        if part == self.line.flush_order:
            return ()
        return self.mixes.get(part, ((part, 1),))

    def bound_for(self, station: int) -> Floats:
        """Gives, for each part, the amount that is bound for a station. Only ratios within one part have a meaning."""
        return self._sum(self._depot == station)

    def bound_at_or_beyond(self, station: int) -> Floats:
        """Gives, for each part, the amount that is bound for a station or beyond it, as `bound_for` measures it."""
        return self._sum(self.line.network.at_or_beyond[station][self._depot])

    def _sum(self, rows: Bools) -> Floats:
        return np.bincount(self._part, self._amount * rows, self.count)  # type: ignore[return-value]
