"""One thread's copy of a sequence, which it can score, anneal and graft pieces of another onto."""

import math
from collections.abc import Callable

import numpy as np

from pipeapp.core.arrays import Ints
from pipeapp.core.solvers.compiler import Kernel
from pipeapp.core.solvers.effort import SLICE, Standing
from pipeapp.core.solvers.kernels.records import NONE, WALK, Bundle
from pipeapp.core.solvers.tables import Tables

_LONGEST_GRAFT = 6


class Walker:
    """Sequences are of lots, as `Tables` gives them."""

    def __init__(self, tables: Tables, kernel: Kernel, knots: int) -> None:
        self._kernel = kernel
        self.simulation = tables.simulation(knots)
        self._trial: Ints = self.simulation["trial"]
        unset = np.full(tables.length, NONE)
        self.walk = Bundle(WALK, simulation=self.simulation.address, sequence=unset, best=unset.copy())
        self.sequence: Ints = self.walk["sequence"]
        self.best: Ints = self.walk["best"]

    @property
    def standing(self) -> Standing:
        return Standing(self.simulation["forbidden"], self.simulation["cost"])

    @property
    def best_standing(self) -> Standing:
        return Standing(self.walk["best_forbidden"], self.walk["best_cost"])

    def adopt(self, sequence: Ints) -> Standing:
        self._trial[:] = sequence
        self._kernel(self.walk.address, 0)
        return self.standing

    def anneal(self, span: range, hot: float, cold: float, moves: int, hurry: Callable[[], float]) -> int:
        """Cools from its sequence, moving only the lots in a span, and says how many moves it made.

        `hurry` is asked between slices how far on it should be at the least, from 0 to 1.
        """
        walk = self.walk
        walk.set(first=span.start, last=span.stop, best_forbidden=2**62, moves=moves)
        made = 0
        while (left := min(walk["moves"], math.ceil(moves * (1 - hurry())))) > 0:
            walk.set(moves=left, temperature=cold * (hot / cold) ** (left / moves), cooling=(cold / hot) ** (1 / moves))
            self._kernel(walk.address, SLICE)
            made += left - walk["moves"]
        walk.set(moves=0)
        self._kernel(walk.address, 0)
        return made

    def graft(self, donor: Ints, stopped: Callable[[], object]) -> None:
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
