"""Prints each figure beside its target, and remembers whether any was missed."""

import statistics
import time
from collections.abc import Callable

from pipeapp.core.model.display import number


class Targets:
    """Collects the results of one benchmark. `missed` tells whether any target was missed."""

    def __init__(self) -> None:
        self.missed = False

    def at_most(self, what: str, figure: float, target: float, unit: str) -> None:
        """Prints a figure that must not be above its target."""
        self._tell(f"{what}: {figure:,.3g} {unit} (target at most {target:g})", figure <= target)

    def at_least(self, what: str, figure: float, target: float, unit: str) -> None:
        """Prints a figure that must not be below its target."""
        self._tell(f"{what}: {figure:,.3g} {unit} (target at least {target:g})", figure >= target)

    def _tell(self, line: str, met: bool) -> None:
        self.missed |= not met
        print(f"{line}: {'met' if met else 'MISSED'}", flush=True)


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    """Gives the median time of some runs."""
    taken = []
    for _ in range(runs):
        began = time.perf_counter()
        work()
        taken.append(time.perf_counter() - began)
    return statistics.median(taken)


def figures(values: list[float | None]) -> str:
    """Lists some figures, or gives just one if they are all the same."""
    shown = [number(value, 0) for value in values if value is not None]
    return " / ".join(shown[:1] if len(set(shown)) == 1 else shown)
