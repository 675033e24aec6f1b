"""Which batches and orders a chart picks out, and where a dragged batch would go.

On a chart, a batch goes by the code of its first parcel, and an order by its index.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.plans import pieces_of
from pipeapp.core.scoring.run import Run


@dataclass(frozen=True)
class Chosen:
    """Some orders, and the batches and pieces of line fill that hold them."""

    orders: tuple[int, ...] = ()
    batches: tuple[int, ...] = ()

    @classmethod
    def of_orders(cls, run: Run, ids: Iterable[str]) -> "Chosen":
        """Chooses those of some orders that the run has, with all that holds any of them."""
        timeline, index = run.timeline, run.problem.index
        orders = sorted(index[order] for order in ids if order in index)
        if not orders:
            return cls()
        parcels = np.concatenate([timeline.parcels_of(order) for order in orders])
        return cls(tuple(orders), tuple(np.unique(timeline.batch_heads(parcels)).tolist()))

    @classmethod
    def of_batch(cls, run: Run, name: str) -> "Chosen":
        """Chooses the batch with an id, and its orders."""
        for position, batch in enumerate(run.batches):
            if batch.id == name:
                orders = sorted({run.problem.index[piece.order] for piece in pieces_of(batch)})
                return cls(tuple(orders), (int(PumpingOrder(run).codes[position]),))
        return cls()


class PumpingOrder:
    """The plan's batches in turn. Each has its code, and the times when its pumping `starts` and `ends`."""

    def __init__(self, run: Run) -> None:
        timeline = run.timeline
        stream = timeline.pumping.select(timeline.planned(timeline.pumping.parcel))
        codes = timeline.batch_heads(stream.parcel)
        first, last = np.diff(codes, prepend=-1) != 0, np.diff(codes, append=-1) != 0
        self.codes: Ints = codes[first]
        self.starts: Floats = timeline.starts(stream.at[first])
        self.ends: Floats = timeline.finishes(stream.until[last])

    def position_of(self, code: int) -> int | None:
        """Gives a batch's place in the plan. Line fill, repeats and the flush have none."""
        found = np.flatnonzero(self.codes == code)
        return int(found[0]) if len(found) else None

    def gap_at(self, time: float) -> int:
        """Gives the gap between batches that is nearest to a time. Gap i lies just before batch i."""
        return int(np.searchsorted((self.starts + self.ends) / 2, time))

    def time_of_gap(self, gap: int) -> float:
        """Gives the time at which a gap is drawn."""
        return float(self.starts[gap] if gap < len(self.starts) else self.ends[-1])
