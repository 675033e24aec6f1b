"""One segment through a whole run: a first-in, first-out queue with a capacity."""

from collections.abc import Sequence

import numpy as np

from pipeapp.core.model.arrays import Ints, edges_of
from pipeapp.core.simulation.legacy.stream import Stream


class Pipe:
    """All that ever lies in a segment forms one queue: its line fill from the far end, then its inflow.

    A *place* is a volume along that queue. Piece i of it is `batches[i]`, from `edges[i]` to `edges[i + 1]`.
    """

    def __init__(self, capacity: int, fill: Sequence[tuple[int, int]], inflow: Stream) -> None:
        """`fill` is (batch, ticks), upstream first."""
        held = np.array(fill[::-1], dtype=np.int64).reshape(-1, 2)
        self.capacity = capacity
        self.inflow = inflow
        self.fill_pieces = len(held)
        self.filled = int(held[:, 1].sum())
        self.batches: Ints = np.concatenate((held[:, 0], inflow.batch))
        self.edges = edges_of(np.concatenate((held[:, 1], inflow.size)))
        self._entries = self.edges[self.fill_pieces :]

    def outflow(self) -> Stream:
        """What is pushed out of the far end. It changes only where a piece ends, going in or coming out."""
        last = self.edges[-1] - self.capacity
        cuts = np.sort(np.concatenate((self.edges, self._entries - self.capacity)), kind="stable")
        cuts = cuts[(cuts >= 0) & (cuts <= last)]
        sizes = np.diff(cuts)
        places = cuts[:-1][sizes > 0]
        batches = self.batches[np.searchsorted(self.edges, places, "right") - 1]
        return Stream(self.entering(places + self.capacity), sizes[sizes > 0], batches, places).coalesced()

    def filling(self) -> Ints:
        """The volumes pumped at which stretches begin that only fill empty pipe here."""
        return self.inflow.at[self._entries[:-1] < self.capacity]

    def entering(self, places: Ints) -> Ints:
        """The volume pumped when the drop just behind each place starts to enter."""
        stretch = np.searchsorted(self._entries, places, "right") - 1
        return self.inflow.at[stretch] + places - self._entries[stretch]

    def entered(self, places: Ints) -> Ints:
        """The volume pumped when the drop just ahead of each place has entered."""
        return self.entering(places - 1) + 1

    def top(self, pumped: Ints) -> Ints:
        """The place at the segment's inlet when each volume has been pumped."""
        if not len(self.inflow):
            return np.full_like(pumped, self.filled)
        stretch = np.maximum(np.searchsorted(self.inflow.at, pumped, "right") - 1, 0)
        taken = np.clip(pumped - self.inflow.at[stretch], 0, self.inflow.size[stretch])
        return np.asarray(self._entries[stretch] + taken)

    def contents(self, pumped: int) -> list[tuple[int, int]]:
        """(batch, ticks) from the inlet down. Whatever they leave of the capacity is empty pipe beyond them."""
        top = int(self.top(np.array([pumped]))[0])
        bottom = max(0, top - self.capacity)
        first = int(np.searchsorted(self.edges, bottom, "right")) - 1
        last = int(np.searchsorted(self.edges, top, "left"))
        sizes = np.diff(np.clip(self.edges[first : last + 1], bottom, top))
        pieces: list[tuple[int, int]] = []
        for batch, size in zip(self.batches[first:last].tolist(), sizes.tolist(), strict=True):
            if pieces and pieces[-1][0] == batch:
                size += pieces.pop()[1]
            pieces.append((batch, size))
        return pieces[::-1]
