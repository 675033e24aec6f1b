"""Jittamai's reversed-flow heuristic (2004, Algorithms 1 and 2), with every stage kept.

The reversal is a way of computing a sequence. The real line never runs backwards.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from pipeapp.core.model.plans import batches_of, is_sequence, with_rest
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Order, Project, Role, Segment, Station
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Run, Timing, prefers, run_batches, run_pieces, run_sequence
from pipeapp.core.simulation.parts import Pumping, whole_orders

TOO_LONG = "A very small order would make the mirrored run too long, so INPUT-R itself is the sequence."

NO_MIRROR = "A line with branches has no mirror image, so INPUT-R itself is the sequence."

_MIRRORED_ROLES: dict[Role, Role] = {"source": "destination", "destination": "source"}


@dataclass(frozen=True)
class ReversedFlow:
    """The stages, with orders by index. `mirrored` is None for a tree, or where that run would be too long."""

    problem: Problem
    input_r: list[int]
    mirrored: Run | None
    output_r: Pumping
    f1: Pumping
    f2: Run
    f3: Run

    @property
    def best(self) -> Run:
        """The better of F2 and F3, which is the heuristic's answer."""
        return self.f3 if self.f3.score.beats(self.f2.score) else self.f2

    @cached_property
    def f1_run(self) -> Run:
        """For comparison only: where F1 splits an order, it is no plan."""
        locked = self.problem.locked
        fixed = set(locked)
        free = [piece for piece in self.f1 if piece[0] not in fixed]
        return run_pieces(self.problem, [*whole_orders(self.problem.line, locked), *free])

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences for the user, where there is no mirrored run."""
        if self.mirrored:
            return ()
        return (TOO_LONG if self.problem.network.is_straight else NO_MIRROR,)

    def first_plan(self) -> Run:
        """Gives the project's stored plan, unless `best` is preferred: a scheduler wants no change without a gain."""
        problem = self.problem
        plan = problem.project.plan
        if plan is None:
            return self.best
        stored = run_batches(problem, batches_of(problem.project))
        return self.best if prefers(self.best, stored) else stored

    def output_by(self, pumped: float) -> Pumping:
        """Gives OUTPUT-R as far as it has come when the mirrored run has pumped this many ticks."""
        return _output(self.problem, self.mirrored, pumped) if self.mirrored else self.output_r


def reversed_flow(problem: Problem) -> ReversedFlow:
    """Runs the heuristic."""
    input_r = _sorted_by_window(problem)
    mirror = Problem(mirror_project(problem)) if problem.network.is_straight else None
    if mirror is None or mirror.line.repeats_too_long():
        mirrored = None
        output_r = whole_orders(problem.line, input_r[::-1])
    else:
        mirrored = run_sequence(mirror, mirror.indices(problem.ids(input_r[::-1])), Timing())
        output_r = _output(problem, mirrored, mirrored.timeline.total)
    f1 = output_r[::-1]
    at_first = list(dict.fromkeys(order for order, _ in f1))
    at_last = list(dict.fromkeys(order for order, _ in output_r))[::-1]
    f2 = run_after_locked(problem, at_first)
    f3 = f2 if at_last == at_first else run_after_locked(problem, at_last)
    return ReversedFlow(problem, input_r, mirrored, output_r, f1, f2, f3)


def run_after_locked(problem: Problem, sequence: list[int]) -> Run:
    """Runs the locked batches, and then what is left of each order of a sequence, whole and alone."""
    if is_sequence(problem.locked_batches):
        return run_sequence(problem, list(dict.fromkeys([*problem.locked, *sequence])))
    return run_batches(problem, with_rest(problem.project, problem.locked_batches, problem.ids(sequence)))


def mirror_project(problem: Problem) -> Project:
    """Gives the line the other way round and empty, with what is to be pumped going from depot to source."""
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
    position = problem.network.along_routes(line.capacity.astype(np.float64))
    route = position[line.destination] - position[line.source]
    earliest = np.where(np.isfinite(problem.earliest), problem.earliest, 0)
    return sorted(problem.to_pump, key=lambda order: (earliest[order], problem.latest[order], -route[order]))


def _output(problem: Problem, mirrored: Run, pumped: float) -> Pumping:
    timeline = mirrored.timeline
    out = timeline.all_receipts().before(pumped)
    out = out.select(timeline.planned(out.parcel))
    pieces = zip(out.parcel.tolist(), out.size.tolist(), strict=True)
    return [
        (problem.to_pump[parcel], round(sum(ticks for _, ticks in stretches)))
        for parcel, stretches in groupby(pieces, key=lambda piece: piece[0])
    ]
