"""Product passing one point of the line, as stretches on the axis of total volume pumped."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints

# The origin of a stretch that a source puts in. No piece's index is next to it.
PUMPED_IN = -9


@dataclass(frozen=True)
class Stream:
    """Stretches that follow one another, perhaps with gaps in which nothing passes.

    Attributes:
        at: The ticks pumped in all when each stretch begins.
        until: The ticks pumped in all when it ends.
        share: Its flow as a share of the pump's.
        parcel: The code of what passes.
        origin: The index of its piece in the segment upstream, or PUMPED_IN.
    """

    at: Floats
    until: Floats
    share: Floats
    parcel: Ints
    origin: Ints

    def __len__(self) -> int:
        return len(self.at)

    @property
    def size(self) -> Floats:
        """The ticks that pass in each stretch."""
        return (self.until - self.at) * self.share

    def select(self, which: Bools | Ints | slice) -> "Stream":
        """Gives some of the stretches."""
        return Stream(self.at[which], self.until[which], self.share[which], self.parcel[which], self.origin[which])

    def scaled(self, fractions: Floats) -> "Stream":
        """Gives a fraction of each stretch, and leaves out those whose fraction is 0."""
        kept = fractions.nonzero()[0]
        return Stream(
            self.at[kept], self.until[kept], (self.share * fractions)[kept], self.parcel[kept], self.origin[kept]
        )

    def before(self, pumped: float) -> "Stream":
        """Gives what passes until this many ticks have been pumped."""
        begun = self.select(slice(int(self.at.searchsorted(pumped))))
        return Stream(begun.at, np.minimum(begun.until, pumped), begun.share, begun.parcel, begun.origin)

    def stretch_at(self, pumped: Floats) -> Ints:
        """Gives the index of the stretch that goes on from each volume pumped, or -1 in a gap."""
        if not len(self):
            return np.full(len(pumped), -1)
        stretch = self.at.searchsorted(pumped, "right") - 1
        return np.where(pumped < self.until[stretch], stretch, -1)

    def share_at(self, pumped: Floats) -> Floats:
        """Gives the share that flows on from each volume pumped."""
        return np.append(self.share, 0.0)[self.stretch_at(pumped)]

    def passed(self, pumped: Floats) -> Floats:
        """Gives the ticks that have passed when each volume has been pumped."""
        if not len(self):
            return np.zeros(np.shape(pumped))
        totals = np.concatenate(([0.0], self.size.cumsum()))
        stretch = np.maximum(self.at.searchsorted(pumped, "right") - 1, 0)
        within = np.maximum(np.minimum(pumped, self.until[stretch]) - self.at[stretch], 0)
        return np.asarray(totals[stretch] + within * self.share[stretch])

    def coalesced(self) -> "Stream":
        """Gives the same stream, with unbroken stretches of one parcel and one share joined."""
        begins = np.ones(len(self) + 1, dtype=bool)
        begins[1:-1] = (
            (self.at[1:] != self.until[:-1])
            | (self.parcel[1:] != self.parcel[:-1])
            | (self.share[1:] != self.share[:-1])
        )
        if begins.all():
            return self
        heads = begins[:-1]
        return Stream(self.at[heads], self.until[begins[1:]], self.share[heads], self.parcel[heads], self.origin[heads])

    @staticmethod
    def merge(streams: Sequence["Stream"]) -> "Stream":
        """Joins streams that never flow at the same moment into one."""
        joined = Stream(*(np.concatenate(arrays) for arrays in zip(*(vars(s).values() for s in streams), strict=True)))
        return joined.select(np.argsort(joined.at, kind="stable"))
