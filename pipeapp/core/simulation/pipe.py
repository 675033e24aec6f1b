"""One segment through a whole run: a first-in, first-out queue with a capacity."""

from collections.abc import Sequence
from functools import cached_property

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
    """

    def __init__(self, capacity: int, fill: Sequence[tuple[int, int]], inflow: Stream, tolerance: float) -> None:
        """`fill` is (parcel, ticks), upstream first. Places closer than `tolerance` are the same place."""
        self.capacity, self.inflow, self._tolerance = capacity, inflow, tolerance
        self.filled = sum(ticks for _, ticks in fill)
        held = np.array(fill[::-1], dtype=np.int64).reshape(-1, 2)
        places = np.concatenate(([0.0], held[:, 1], inflow.size)).cumsum()
        self._entries = places[len(held) :]
        parcels = np.concatenate((held[:, 0], inflow.parcel))
        self._begins = np.ones(len(parcels) + 1, dtype=bool)
        np.not_equal(parcels[1:], parcels[:-1], out=self._begins[1:-1])
        self._held = len(held)
        joined = not self._begins.all()
        self.parcels: Ints = parcels[self._begins[:-1]] if joined else parcels
        self.edges: Floats = places[self._begins] if joined else places

    @property
    def entered(self) -> Floats:
        """For each piece, the ticks pumped when it begins to enter. For line fill, that is -1."""
        return np.concatenate(([-1.0] * self._held, self.inflow.at))[self._begins[:-1]]

    def origins(self) -> tuple[Ints, Ints]:
        """Gives, for each piece, the piece upstream that its front comes from, and its back, or PUMPED_IN."""
        origins = np.concatenate((np.full(self._held, PUMPED_IN), self.inflow.origin))
        return origins[self._begins[:-1]], origins[self._begins[1:]]

    @cached_property
    def outflow(self) -> Stream:
        """What is pushed out of the far end."""
        return self.pushed_out()[0]

    def pushed_out(self) -> tuple[Stream, Floats]:
        """Works out the outflow, and the volumes pumped at which it changes while the inflow does not.

        As much leaves as enters, so it is the inflow's stretches, cut wherever a piece reaches the far end.
        """
        inflow, entries = self.inflow, self._entries
        arrivals = self._snapped(self.edges + self.capacity)
        stretch = entries.searchsorted(arrivals, "right") - 1
        inside = (stretch < len(inflow)) & (arrivals > entries[stretch])
        cuts, stretch = arrivals[inside], stretch[inside]
        events = inflow.at[stretch] + (cuts - entries[stretch]) / inflow.share[stretch]
        places = np.concatenate((entries[:-1], cuts))
        order = places.argsort(kind="stable")
        piece = arrivals.searchsorted(places[order], "right") - 1
        # Until the first piece arrives, the inflow only fills empty pipe.
        first = int(piece.searchsorted(0))
        piece, order = piece[first:], order[first:]
        at, stretch = (
            np.concatenate((inflow.at, events))[order],
            np.concatenate((np.arange(len(inflow)), stretch))[order],
        )
        until = inflow.until[stretch]
        np.minimum(until[:-1], at[1:], out=until[:-1])
        return Stream(at, until, inflow.share[stretch], self.parcels[piece], piece).coalesced(), events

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

    def is_filling(self, pumped: float) -> bool:
        """Tells whether the segment still has empty pipe when this many ticks have been pumped."""
        return self.filled < self.capacity and self._top_at(pumped) < self.capacity

    def _top_at(self, pumped: float) -> float:
        """Does what `top` does for one volume, without the cost of arrays. Every frame of a playback asks for it."""
        inflow = self.inflow
        stretch = int(inflow.at.searchsorted(pumped, "right")) - 1
        if stretch < 0:
            return float(self.filled)
        within = min(pumped, inflow.until[stretch]) - inflow.at[stretch]
        return float(self._entries[stretch] + within * inflow.share[stretch])

    def reached(self, pieces: Ints) -> Floats:
        """Gives the ticks pumped when the front of each piece has come to the far end, whether it moves on or not."""
        out = self.outflow
        last_ahead = out.origin.searchsorted(pieces) - 1
        first = out.at[0] if len(out) and self.filled < self.capacity else 0.0
        return np.append(out.until, first)[last_ahead]

    def contents(self, pumped: float) -> list[tuple[int, float]]:
        """Lists (parcel, ticks) from the inlet down. Whatever they leave of the capacity is empty pipe beyond them."""
        top = self._top_at(pumped)
        bottom = max(0.0, top - self.capacity)
        first = int(self.edges.searchsorted(bottom + self._tolerance, "right")) - 1
        last = int(self.edges.searchsorted(top - self._tolerance, "left"))
        edges = [bottom, *self.edges[first + 1 : last].tolist(), top]
        return [(parcel, edges[i + 1] - edges[i]) for i, parcel in enumerate(self.parcels[first:last].tolist())][::-1]
