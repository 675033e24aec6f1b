"""Jittamai's reversed-flow heuristic (2004, Algorithms 1 and 2), with every stage kept.

The reversal is a way of computing a sequence. The real line never runs backwards.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from pipeapp.core.model.arrays import edges_of
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Order, Project, Role, Segment, Station
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Run, run_sequence
from pipeapp.core.simulation.flow import Pumping, whole_orders

TOO_LONG = "A very small order would make the mirrored run too long, so INPUT-R itself is the sequence."

_MIRRORED_ROLES: dict[Role, Role] = {"source": "destination", "destination": "source"}


@dataclass(frozen=True)
class ReversedFlow:
    """Orders go by their index in the project. `mirrored` is None where that run would be too long."""

    problem: Problem
    input_r: list[int]
    mirrored: Run | None
    output_r: Pumping
    f1: Pumping
    f2: Run
    f3: Run

    @property
    def best(self) -> Run:
        return self.f3 if self.f3.score.beats(self.f2.score) else self.f2

    @cached_property
    def f1_run(self) -> Run:
        """For comparison only: where F1 splits an order, it is no plan."""
        locked = self.problem.locked
        fixed = set(locked)
        free = [piece for piece in self.f1 if piece[0] not in fixed]
        return Run(self.problem, [*whole_orders(self.problem.line, locked), *free], None)

    def first_plan(self) -> Run:
        """The project's stored sequence, unless `best` beats it: a scheduler wants no change without a gain."""
        problem = self.problem
        plan = problem.project.plan
        if plan is None:
            return self.best
        stored = run_sequence(problem, problem.indices(plan.sequence))
        return self.best if self.best.score.beats(stored.score) else stored

    def output_by(self, pumped: int) -> Pumping:
        """OUTPUT-R as far as it has come when the mirrored run has pumped this many ticks."""
        return _output(self.problem, self.mirrored, pumped) if self.mirrored else self.output_r


def reversed_flow(problem: Problem) -> ReversedFlow:
    input_r = _sorted_by_window(problem)
    mirror = Problem(mirror_project(problem))
    if mirror.line.repeats_too_long():
        mirrored = None
        output_r = whole_orders(problem.line, input_r[::-1])
    else:
        mirrored = Run(mirror, whole_orders(mirror.line, mirror.indices(problem.ids(input_r[::-1]))), ())
        output_r = _output(problem, mirrored, mirrored.flow.end)
    f1 = output_r[::-1]
    locked = problem.locked
    at_first = list(dict.fromkeys([*locked, *(order for order, _ in f1)]))
    last_first = list(dict.fromkeys(order for order, _ in output_r))
    at_last = list(dict.fromkeys([*locked, *last_first[::-1]]))
    f2 = run_sequence(problem, at_first)
    f3 = f2 if at_last == at_first else run_sequence(problem, at_last)
    return ReversedFlow(problem, input_r, mirrored, output_r, f1, f2, f3)


def mirror_project(problem: Problem) -> Project:
    """The line the other way round and empty, with what is to be pumped going from depot to source."""
    project = problem.project
    stations = tuple(Station(s.name, _MIRRORED_ROLES.get(s.role, s.role)) for s in project.stations[::-1])
    segments = tuple(Segment(s.downstream, s.upstream, s.volume) for s in project.segments[::-1])
    orders = tuple(
        Order(order.id, order.product, order.destination, order.source, from_ticks(ticks))
        for order, ticks in zip(project.orders, problem.line.to_pump.tolist(), strict=False)
        if ticks
    )
    return Project(
        stations=stations,
        segments=segments,
        orders=orders,
        volume_unit=project.volume_unit,
        rate=project.rate,
    )


def _sorted_by_window(problem: Problem) -> list[int]:
    line = problem.line
    position = edges_of(line.capacity)
    route = position[line.destination] - position[line.source]
    earliest = np.where(np.isfinite(problem.earliest), problem.earliest, 0)
    return sorted(problem.to_pump, key=lambda order: (earliest[order], problem.latest[order], -route[order]))


def _output(problem: Problem, mirrored: Run, pumped: int) -> Pumping:
    out = mirrored.flow.deliveries
    out = out.select(mirrored.flow.line.planned(out.batch) & (out.at < pumped))
    pieces = zip(out.batch.tolist(), np.minimum(out.size, pumped - out.at).tolist(), strict=True)
    return [
        (problem.to_pump[batch], sum(ticks for _, ticks in stretches))
        for batch, stretches in groupby(pieces, key=lambda piece: piece[0])
    ]
