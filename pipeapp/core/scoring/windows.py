"""How far each delivery misses its window."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.simulation.timeline import Timeline

# The four cases of the dissertation's section 2.4.4.
Case = Literal["on time", "early", "late", "early and late"]


@dataclass(frozen=True)
class Delivery:
    """When an order leaves the line, in hours since the project's start.

    Attributes:
        order: The order's id.
        start: When its first drop leaves.
        finish: When its last drop has left.
        early: The hours by which it starts before its window, or 0.
        late: The hours by which it finishes after its window, or 0.
    """

    order: str
    start: float
    finish: float
    early: float
    late: float

    @property
    def case(self) -> Case:
        """Whether it is on time, early, late or both, in words."""
        if self.early:
            return "early and late" if self.late else "early"
        return "late" if self.late else "on time"


def delivery_times(timeline: Timeline) -> tuple[Floats, Floats, Floats, Floats]:
    """Gives each order's start, finish, hours early and hours late, in the project's order."""
    problem = timeline.problem
    starts, finishes = timeline.starts(timeline.first_drop), timeline.finishes(timeline.last_drop)
    early, late = (
        np.where(missed > TOLERANCE, missed, 0.0) for missed in (problem.earliest - starts, finishes - problem.latest)
    )
    return starts, finishes, early, late
