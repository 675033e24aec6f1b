"""One segment through a whole run: a first-in, first-out queue with a capacity."""

from collections.abc import Sequence

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.simulation.stream import PUMPED_IN, Stream


class Pipe:
    """All that ever lies in a segment forms one queue: its line fill from the far end, then its inflow.

    A *place* is a volume along that queue, in ticks. A *piece* is an unbroken stretch of one parcel in it.

    Attributes:
        capacity: The ticks that the segment holds.
        filled: The ticks of line fill.
        inflow: What enters it.
        parcels: Each piece's parcel.
        edges: The place where each piece begins, and lastly where the queue ends.
        entered: For each piece, the ticks pumped when it begins to enter. For line fill, that is -1.
        first_origin: For each piece, the piece upstream that its front comes from, or PUMPED_IN.
        last_origin: The same for its back.
        outflow: What is pushed out of the far end.
    """

    def __init__(self, capacity: int, fill: Sequence[tuple[int, int]], inflow: Stream, tolerance: float) -> None:
        """`fill` is (parcel, ticks), upstream first. Places closer than `tolerance` are the same place."""
        self.capacity, self.inflow, self._tolerance = capacity, inflow, tolerance
        self.filled = sum(ticks for _, ticks in fill)
        held = np.array(fill[::-1], dtype=np.int64).reshape(-1, 2)
        places = np.concatenate(([0.0], held[:, 1], inflow.size)).cumsum()
        self._entries = places[len(held) :]

        parcels = np.concatenate((held[:, 0], inflow.parcel))
        begins = np.ones(len(parcels) + 1, dtype=bool)
        begins[1:-1] = parcels[1:] != parcels[:-1]
        origins = np.concatenate((np.full(len(held), PUMPED_IN), inflow.origin))
        self.parcels: Ints = parcels[begins[:-1]]
        self.edges: Floats = places[begins]
        self.entered: Floats = np.concatenate((np.full(len(held), -1.0), inflow.at))[begins[:-1]]
        self.first_origin: Ints = origins[begins[:-1]]
        self.last_origin: Ints = origins[begins[1:]]
        self.outflow = self._pushed_out()

    def _pushed_out(self) -> Stream:
        """Cuts the inflow's stretches wherever a piece reaches the far end, since as much leaves as enters."""
        inflow, entries = self.inflow, self._entries
        arrivals = self._snapped(self.edges + self.capacity)
        stretch = entries.searchsorted(arrivals, "right") - 1
        inside = (stretch < len(inflow)) & (arrivals > entries[stretch])
        cuts, stretch = arrivals[inside], stretch[inside]
        places = np.concatenate((entries[:-1], cuts))
        order = places.argsort(kind="stable")
        at = np.concatenate((inflow.at, inflow.at[stretch] + (cuts - entries[stretch]) / inflow.share[stretch]))[order]
        stretch = np.concatenate((np.arange(len(inflow)), stretch))[order]
        until = inflow.until[stretch]
        until[:-1] = np.minimum(until[:-1], at[1:])
        piece = arrivals.searchsorted(places[order], "right") - 1
        # Until the first piece arrives, the inflow only fills empty pipe.
        moving = slice(int(piece.searchsorted(0)), None)
        piece = piece[moving]
        return Stream(at[moving], until[moving], inflow.share[stretch[moving]], self.parcels[piece], piece).coalesced()

    def _snapped(self, places: Floats) -> Floats:
        """Moves each place onto the start or end of a stretch of the inflow, if only rounding lies between them."""
        entries = self._entries
        nearest = entries[np.minimum(entries.searchsorted(places - self._tolerance), len(entries) - 1)]
        return np.where(np.abs(nearest - places) <= self._tolerance, nearest, places)

    def top(self, pumped: Floats) -> Floats:
        """Gives the place at the segment's inlet when each volume has been pumped."""
        if not len(self.inflow):
            return np.full(np.shape(pumped), float(self.filled))
        inflow = self.inflow
        stretch = np.maximum(inflow.at.searchsorted(pumped, "right") - 1, 0)
        within = np.maximum(np.minimum(pumped, inflow.until[stretch]) - inflow.at[stretch], 0)
        return np.asarray(self._entries[stretch] + within * inflow.share[stretch])

    def reached(self, pieces: Ints) -> Floats:
        """Gives the ticks pumped when the front of each piece has come to the far end, whether it moves on or not."""
        out = self.outflow
        last_ahead = out.origin.searchsorted(pieces) - 1
        first = out.at[0] if len(out) and self.filled < self.capacity else 0.0
        return np.append(out.until, first)[last_ahead]

    def contents(self, pumped: float) -> list[tuple[int, float]]:
        """Lists (parcel, ticks) from the inlet down. Whatever they leave of the capacity is empty pipe beyond them."""
        top = float(self.top(np.array([pumped]))[0])
        bottom = max(0.0, top - self.capacity)
        first = int(self.edges.searchsorted(bottom + self._tolerance, "right")) - 1
        last = int(self.edges.searchsorted(top - self._tolerance, "left"))
        edges = [bottom, *self.edges[first + 1 : last].tolist(), top]
        return [(parcel, edges[i + 1] - edges[i]) for i, parcel in enumerate(self.parcels[first:last].tolist())][::-1]
