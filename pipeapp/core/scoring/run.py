"""The one evaluator: project and sequence, then flow, then clock, then score. Every view reads a Run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeapp.core.model.display import Display
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold, InterfaceRule, Plan, Project
from pipeapp.core.model.volumes import to_ticks
from pipeapp.core.scoring.interfaces import Contact, arrivals, first_contacts
from pipeapp.core.scoring.score import Score, score
from pipeapp.core.simulation.clock import Clock
from pipeapp.core.simulation.flow import Flow, Pumping, simulate, whole_orders
from pipeapp.core.simulation.holds import best_holds


@dataclass(frozen=True)
class Batch:
    """One pumping of an order, or the flush (with no order). Cycle 0 is the plan and the line fill."""

    order: str | None
    product: str
    cycle: int

    @property
    def planned(self) -> bool:
        return self.cycle == 0

    @property
    def label(self) -> str:
        return "(flush)" if self.order is None else self.order

    @property
    def name(self) -> str:
        if self.order is None:
            return "the flush"
        return self.order if self.planned else f"a repeat of {self.order}"


@dataclass(frozen=True)
class Interface:
    """Two batches that touch: where and when that begins, and where and when they part."""

    ahead: Batch
    behind: Batch
    rule: InterfaceRule
    formed_at: str
    formed: float
    arrives_at: str
    arrives: float


class Run:
    def __init__(self, problem: Problem, pumping: Pumping, holds: Sequence[Hold] | None, at_least: int = 0) -> None:
        """With `holds` None, the run takes the best that the project allows."""
        self.problem = problem
        self.project = problem.project
        self.pumping = pumping
        self.flow: Flow = simulate(problem.line, pumping, at_least)
        self.holds = best_holds(problem, self.flow) if holds is None else tuple(holds)
        self.clock = Clock(problem, self.flow, self.holds)

    @cached_property
    def score(self) -> Score:
        return score(self.problem, self.flow, self.clock)

    @cached_property
    def display(self) -> Display:
        return Display(self.project)

    @property
    def sequence(self) -> list[int]:
        return [order for order, _ in self.pumping]

    @cached_property
    def plan(self) -> Plan:
        return self.problem.plan(self.sequence, self.holds)

    @property
    def planned_project(self) -> Project:
        """The project with this run's plan stored in it."""
        return replace(self.project, plan=self.plan)

    def batch(self, batch: int) -> Batch:
        cycle, order = divmod(int(batch), self.problem.line.stride)
        name = None if order == self.problem.line.flush_order else self.project.orders[order].id
        return Batch(name, self.problem.product_of(batch), cycle)

    @cached_property
    def interfaces(self) -> list[Interface]:
        """The interfaces that the plan makes, as `score.contacts` lists them."""
        return self._traced(list(self.score.contacts))

    @cached_property
    def line_fill_interfaces(self) -> list[Interface]:
        """Those that lay in the line at time 0. They are not scored, but they arrive at depots all the same."""
        return [replace(found, formed=0.0) for found in self._traced(first_contacts(self.problem))]

    def reaching(self, time: float) -> "Run":
        """This run, carried on with repeats or flush up to a time beyond its end."""
        if time <= self.clock.end:
            return self
        ticks = self.flow.end + to_ticks((time - self.clock.end) * self.project.rate) + 1
        return Run(self.problem, self.pumping, self.holds, min(ticks, 2**62))

    def _traced(self, made: list[Contact]) -> list[Interface]:
        names = [station.name for station in self.project.stations]
        stations, pumped = arrivals(self.flow, made)
        formed = self.clock.starts(np.array([contact.pumped for contact in made], dtype=np.int64))
        return [
            Interface(self.batch(c.ahead), self.batch(c.behind), c.rule, names[c.segment], born, names[stop], there)
            for c, born, stop, there in zip(
                made, formed.tolist(), stations.tolist(), self.clock.finishes(pumped).tolist(), strict=True
            )
        ]


def run_sequence(problem: Problem, sequence: Sequence[int]) -> Run:
    """A sequence under its best holds."""
    return Run(problem, whole_orders(problem.line, sequence), None)


def run_plan(problem: Problem, plan: Plan) -> Run:
    """A plan as it stands."""
    return Run(problem, whole_orders(problem.line, problem.indices(plan.sequence)), plan.holds)
