"""The one evaluator: a project and a plan, then the flow, then the clock, then the score. Every view reads a Run."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from pipeapp.core.model.display import Display
from pipeapp.core.model.plans import is_sequence, single_batch, with_batches
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Batch, Plan, Project
from pipeapp.core.model.volumes import to_ticks
from pipeapp.core.scoring import interfaces
from pipeapp.core.scoring.best_timing import best_timing, control_room_timing
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.score import Score
from pipeapp.core.simulation.clock import Clock
from pipeapp.core.simulation.flow import Flow, simulate
from pipeapp.core.simulation.parts import Parts, Pumping, whole_orders
from pipeapp.core.simulation.steps import Steps, Timing
from pipeapp.core.simulation.timeline import Timeline

__all__ = ["Run", "Timing", "prefers", "run_batches", "run_pieces", "run_plan", "run_sequence"]


class Run:
    """One plan on one project. The functions below make one.

    Attributes:
        problem: The project in numbers.
        project: The project. Its stored plan may be another: `planned_project` has this one.
        timing: The plan's holds and rates.
        timeline: What happens.
    """

    def __init__(
        self, problem: Problem, flow: Flow, batches: Sequence[Batch], timing: Timing | None, at_least: float = 0
    ) -> None:
        """`batches` is empty where the flow pumps unmixed orders. With `timing` None, the run takes the best."""
        self.problem, self.project = problem, problem.project
        self._flow, self._batches = flow, tuple(batches)
        self.timing = best_timing(problem, flow) if timing is None else timing
        self.timeline = Timeline(Clock(Steps(problem, flow, self.timing, at_least)))

    @cached_property
    def score(self) -> Score:
        """What the run costs, and which rules it breaks."""
        return Score(self.timeline)

    @cached_property
    def display(self) -> Display:
        """Puts numbers and times into the project's own words."""
        return Display(self.project)

    @cached_property
    def sequence(self) -> list[int]:
        """The index of each order that is pumped, once, by its first part."""
        parts = self._flow.parts
        return list(dict.fromkeys(order for part, _ in self.pumping for order, _ in parts.mix(part)))

    @cached_property
    def batches(self) -> tuple[Batch, ...]:
        """The plan's batches. Each order of a sequence is a batch with the order's id."""
        return self._batches or tuple(
            single_batch(order, ticks)
            for order, ticks in zip(
                self.problem.ids(self.sequence), self.problem.line.to_pump[self.sequence].tolist(), strict=True
            )
        )

    @cached_property
    def plan(self) -> Plan:
        """The plan that is run. It keeps the project's locks if it begins with the locked batches."""
        locked = self.problem.locked_batches
        kept = len(locked) if locked and self.batches[: len(locked)] == locked else 0
        plan = Plan(holds=self.timing.holds, locked=kept, rates=self.timing.rates)
        if self._batches:
            return with_batches(plan, self._batches)
        return replace(plan, sequence=self.problem.ids(self.sequence))

    @property
    def planned_project(self) -> Project:
        """The project with this run's plan stored in it."""
        return replace(self.project, plan=self.plan)

    @cached_property
    def interfaces(self) -> list[Interface]:
        """The interfaces that the plan makes, as `score.contacts` lists them."""
        return interfaces.made_interfaces(self.timeline, self.score.contacts)

    @cached_property
    def line_fill_interfaces(self) -> list[Interface]:
        """The interfaces that lay in the line at time 0. They are not scored, but they do arrive at depots."""
        return interfaces.line_fill_interfaces(self.timeline)

    @property
    def tie_break(self) -> tuple[float, int]:
        """Of plans with one score, the least is best: hours and interfaces, then parts, holds and changes of rate."""
        score = self.score
        changes = len(self.pumping) + len(self.timing.holds) + score.rate_changes
        return round(score.end + len(score.contacts), 6), changes

    def retimed(self, timing: Timing | None) -> "Run":
        """Runs the same batches under other holds and rates, or with None under the best."""
        return Run(self.problem, self._flow, self._batches, timing)

    def steadied(self, hurry: Callable[[], object] = bool) -> "Run":
        """Runs the same batches at no more cost, with steady rates and few holds. `hurry` cuts the search short."""
        return self.retimed(control_room_timing(self.problem, self._flow, self.timing, hurry))

    def extended_to(self, time: float) -> "Run":
        """Carries this run on with repeats or flush up to a time beyond its end."""
        if time <= self.timeline.end:
            return self
        ticks = min(self.timeline.total + to_ticks((time - self.timeline.end) * self.project.rate) + 1, 2**62)
        return Run(self.problem, simulate(self._flow.parts, self.pumping, ticks), self._batches, self.timing, ticks)

    @cached_property
    def pumping(self) -> Pumping:
        """What the plan pumps, in turn."""
        pumped = self._flow.injections.select(self._flow.parts.planned(self._flow.injections.parcel))
        return list(zip(pumped.parcel.tolist(), map(round, pumped.size.tolist()), strict=True))


def prefers(run: Run, other: Run) -> bool:
    """Tells whether a run beats another, or scores the same and is what a control room would rather have."""
    if run.score.outranks(other.score) or other.score.outranks(run.score):
        return run.score.outranks(other.score)
    return run.tie_break < other.tie_break


def run_plan(problem: Problem, plan: Plan) -> Run:
    """Runs a plan as it is, with its own holds and rates."""
    timing = Timing(plan.holds, plan.rates)
    if plan.batches:
        return run_batches(problem, plan.batches, timing)
    return run_sequence(problem, problem.indices(plan.sequence), timing)


def run_batches(problem: Problem, batches: Sequence[Batch], timing: Timing | None = None) -> Run:
    """Runs some batches, by default under their best holds and rates."""
    if is_sequence(batches):
        return run_sequence(problem, problem.indices(batch.id for batch in batches), timing)
    parts = Parts(problem, batches)
    return Run(problem, simulate(parts, parts.pumping), batches, timing)


def run_sequence(problem: Problem, sequence: Sequence[int], timing: Timing | None = None) -> Run:
    """Runs each order whole and alone, by default under the best holds and rates."""
    return run_pieces(problem, whole_orders(problem.line, sequence), timing)


def run_pieces(problem: Problem, pieces: Pumping, timing: Timing | None = None) -> Run:
    """Runs unmixed pieces of orders, as (order, ticks). Where an order is split, the run's `plan` does not show it."""
    return Run(problem, simulate(Parts(problem), pieces), (), timing)
