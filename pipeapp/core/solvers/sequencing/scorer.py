"""One thread's copy of a sequence, which it can score and recombine with another."""

from collections.abc import Callable

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.solvers.compiler import Kernel
from pipeapp.core.solvers.effort import KernelScore
from pipeapp.core.solvers.sequencing.kernels.records import NONE, WALK, Bundle
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.tuning import TUNING


class Scorer:
    """Scores sequences with the kernel. They are sequences of lots, as `Tables` gives them.

    Attributes:
        sequence: The sequence in hand.
        best: The best sequence of the last annealing run.
    """

    def __init__(self, tables: Tables, kernel: Kernel, knots: int) -> None:
        self._kernel, self._tables = kernel, tables
        self.simulation = tables.simulation(knots)
        self._trial: Ints = self.simulation["trial"]
        unset = np.full(tables.length, NONE)
        self.walk = Bundle(
            WALK, simulation=self.simulation.address, sequence=unset, best=unset.copy(), noise=tables.tie_noise
        )
        self.sequence: Ints = self.walk["sequence"]
        self.best: Ints = self.walk["best"]

    @property
    def score(self) -> KernelScore:
        """The score of the sequence in hand."""
        return KernelScore(self.simulation["forbidden"], self.simulation["cost"], self.simulation["tie"])

    def adopt(self, sequence: Ints) -> KernelScore:
        """Takes a sequence in hand, and gives its score."""
        self._trial[:] = sequence
        self._kernel(self.walk.address, 0)
        return self.score

    def misses(self) -> Floats:
        """Gives what each lot's order pays for missing its window and its target. It leaves outages out."""
        events = self.simulation["events"].ravel()
        backwards = np.argsort(events["time"])[::-1]
        times = events["time"].copy()
        times[backwards] += np.minimum.accumulate(events["delay"][backwards])
        lots, targets, starts, finishes = self._tables.lots, self._tables.targets, times[::2], times[1::2]
        missed = np.maximum(lots["earliest"] - starts, 0) + np.maximum(finishes - lots["latest"], 0)
        moved = np.where(targets["weight"] > 0, np.abs(finishes - targets["latest"]), 0)
        return np.asarray(lots["weight"] * missed + targets["weight"] * moved)

    def recombine(self, one: Ints, other: Ints, stopped: Callable[[], object]) -> KernelScore:
        """Takes the better of two sequences, the second on a tie, with each stretch of the worse that improves it."""
        first = self.adopt(one)
        if first.beats(self.adopt(other), self._tables.tie_noise):
            self.adopt(one)
            one = other
        self._take_better_stretches(one, stopped)
        return self.score

    def _take_better_stretches(self, other: Ints, stopped: Callable[[], object]) -> None:
        stretches = _differences(self.sequence, other)
        score = self.score
        kept = self.sequence.copy()
        index = 0
        while index < len(stretches) and not stopped():
            trial, start = kept.copy(), index
            index += 1
            # Neighbouring changes may pay only together.
            for taken, stretch in enumerate(stretches[start : start + TUNING.spans.longest_crossover], start + 1):
                trial[stretch] = other[stretch]
                if (found := self.adopt(trial)).beats(score, self._tables.tie_noise):
                    score, kept, index = found, trial.copy(), taken
        self.adopt(kept)


def _differences(one: Ints, other: Ints) -> list[slice]:
    """Lists the shortest stretches in which two sequences have the same lots in another order."""
    position = np.zeros(int(one.max()) + 1, dtype=np.int64)
    position[other] = np.arange(len(other))
    ends = np.flatnonzero(np.maximum.accumulate(position[one]) == np.arange(len(one))) + 1
    return [slice(a, b) for a, b in zip([0, *ends.tolist()], ends.tolist(), strict=False) if b - a > 1]
