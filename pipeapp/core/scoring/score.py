"""The score: how far deliveries miss their windows, and what the plan costs."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.interfaces import Contact, contacts
from pipeapp.core.simulation.clock import Clock
from pipeapp.core.simulation.flow import Flow

# The four cases of the dissertation's section 2.4.4.
Case = Literal["on time", "early", "late", "early and late"]


@dataclass(frozen=True)
class Delivery:
    """When an order's first and last drops leave the line, and by how much they miss its window, in hours."""

    order: str
    start: float
    finish: float
    early: float
    late: float

    @property
    def case(self) -> Case:
        if self.early:
            return "early and late" if self.late else "early"
        return "late" if self.late else "on time"


@dataclass(frozen=True)
class Score:
    """`deliveries` follows the project's orders. The objective is the sum of the three costs."""

    deliveries: tuple[Delivery, ...]
    contacts: tuple[Contact, ...]
    stops: int
    total_violation: float
    weighted_violation: float
    violation_cost: float
    interface_cost: float
    stop_cost: float
    transmix: float
    forbidden_contacts: int

    @property
    def objective(self) -> float:
        return self.violation_cost + self.interface_cost + self.stop_cost

    @property
    def on_time(self) -> int:
        return sum(delivery.case == "on time" for delivery in self.deliveries)

    def beats(self, other: "Score") -> bool:
        """Fewer forbidden contacts, or as many and an objective lower by more than rounding."""
        if self.forbidden_contacts != other.forbidden_contacts:
            return self.forbidden_contacts < other.forbidden_contacts
        return self.objective < other.objective - 1e-9 * max(1.0, other.objective)


def score(problem: Problem, flow: Flow, clock: Clock) -> Score:
    project = problem.project
    starts, finishes = clock.starts(flow.start), clock.finishes(flow.finish)
    early, late = (
        np.where(missed > TOLERANCE, missed, 0.0) for missed in (problem.earliest - starts, finishes - problem.latest)
    )
    weighted = float(problem.weight @ (early + late))
    made = contacts(problem, flow)
    rows = zip(problem.index, starts.tolist(), finishes.tolist(), early.tolist(), late.tolist(), strict=True)
    return Score(
        deliveries=tuple(Delivery(*row) for row in rows),
        contacts=tuple(made),
        stops=flow.stops,
        total_violation=float((early + late).sum()),
        weighted_violation=weighted,
        violation_cost=project.costs.violation * weighted,
        interface_cost=math.fsum(contact.rule.cost for contact in made),
        stop_cost=project.costs.stop * flow.stops,
        transmix=math.fsum(contact.rule.transmix for contact in made),
        forbidden_contacts=sum(contact.rule.forbidden for contact in made),
    )
