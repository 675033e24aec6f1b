"""Product passing one point of the line, as stretches on the axis of total volume pumped."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from pipeapp.core.model.arrays import Bools, Ints

PUMPED_IN = -1


@dataclass(frozen=True)
class Stream:
    """Stretch i is `size[i]` ticks of `batch[i]`, passing from when `at[i]` ticks have been pumped in all.

    `origin[i]` is how much had left the segment upstream before it, or PUMPED_IN if a source put it in here.
    """

    at: Ints
    size: Ints
    batch: Ints
    origin: Ints

    def __len__(self) -> int:
        return len(self.at)

    @property
    def until(self) -> Ints:
        return self.at + self.size

    def select(self, which: Bools | Ints) -> Self:
        return type(self)(self.at[which], self.size[which], self.batch[which], self.origin[which])

    @classmethod
    def merge(cls, streams: Sequence["Stream"]) -> Self:
        """Streams that never flow at the same moment, as one."""
        joined = cls(*(np.concatenate(part) for part in zip(*(vars(s).values() for s in streams), strict=True)))
        return joined.select(np.argsort(joined.at, kind="stable"))

    def coalesced(self) -> Self:
        """The same stream, with unbroken stretches of one batch joined."""
        if not len(self):
            return self
        breaks = (self.at[1:] != self.until[:-1]) | (self.batch[1:] != self.batch[:-1])
        heads = np.flatnonzero(np.concatenate(([True], breaks)))
        return type(self)(self.at[heads], np.add.reduceat(self.size, heads), self.batch[heads], self.origin[heads])
