"""One thread's copy of a sequence, which it can score, and graft pieces of another onto."""

from collections.abc import Callable

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.solvers.compiler import Kernel
from pipeapp.core.solvers.effort import Standing
from pipeapp.core.solvers.sequencing.kernels.records import NONE, WALK, Bundle
from pipeapp.core.solvers.sequencing.tables import Tables

_LONGEST_GRAFT = 6


class Walker:
    """Sequences are of lots, as `Tables` gives them."""

    def __init__(self, tables: Tables, kernel: Kernel, knots: int) -> None:
        self._kernel, self._lots = kernel, tables.lots
        self.simulation = tables.simulation(knots)
        self._trial: Ints = self.simulation["trial"]
        unset = np.full(tables.length, NONE)
        self.walk = Bundle(WALK, simulation=self.simulation.address, sequence=unset, best=unset.copy())
        self.sequence: Ints = self.walk["sequence"]
        self.best: Ints = self.walk["best"]

    @property
    def standing(self) -> Standing:
        return Standing(self.simulation["forbidden"], self.simulation["cost"])

    def adopt(self, sequence: Ints) -> Standing:
        self._trial[:] = sequence
        self._kernel(self.walk.address, 0)
        return self.standing

    def misses(self) -> Floats:
        """What each lot's order pays for missing its window, outages aside."""
        events = self.simulation["events"].ravel()
        backwards = np.argsort(events["time"])[::-1]
        times = events["time"].copy()
        times[backwards] += np.minimum.accumulate(events["delay"][backwards])
        lots = self._lots
        missed = np.maximum(lots["earliest"] - times[::2], 0) + np.maximum(times[1::2] - lots["latest"], 0)
        return np.asarray(lots["weight"] * missed)

    def cross(self, one: Ints, other: Ints, stopped: Callable[[], object]) -> Standing:
        """Takes the better of two sequences, the second on a tie, and grafts the rest onto it where that pays."""
        first = self.adopt(one)
        if first.beats(self.adopt(other)):
            self.adopt(one)
            one = other
        self._graft(one, stopped)
        return self.standing

    def _graft(self, donor: Ints, stopped: Callable[[], object]) -> None:
        """Takes over each stretch of another sequence that holds the same lots and does better."""
        stretches = _differences(self.sequence, donor)
        standing = self.standing
        kept = self.sequence.copy()
        index = 0
        while index < len(stretches) and not stopped():
            trial, start = kept.copy(), index
            index += 1
            # Neighbouring changes may pay only together.
            for taken, stretch in enumerate(stretches[start : start + _LONGEST_GRAFT], start + 1):
                trial[stretch] = donor[stretch]
                if (found := self.adopt(trial)).beats(standing):
                    standing, kept, index = found, trial.copy(), taken
        self.adopt(kept)


def _differences(one: Ints, other: Ints) -> list[slice]:
    """The shortest stretches in which two sequences have the same lots in another order."""
    position = np.zeros(int(one.max()) + 1, dtype=np.int64)
    position[other] = np.arange(len(other))
    ends = np.flatnonzero(np.maximum.accumulate(position[one]) == np.arange(len(one))) + 1
    return [slice(a, b) for a, b in zip([0, *ends.tolist()], ends.tolist(), strict=False) if b - a > 1]
