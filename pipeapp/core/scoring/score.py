"""The score: which rules a run breaks, and what it costs."""

import math
from functools import cached_property

import numpy as np

from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.scoring import batch_rules, interfaces, rates, tanks, windows
from pipeapp.core.simulation.timeline import Timeline


class Score:
    """The figures of one run. Those that its cost does not need are worked out when they are first read.

    Attributes:
        off_time: How many orders miss their windows.
        total_violation: The hours outside windows.
        weighted_violation: The same, with each order's weight.
        contacts: The interfaces made.
        forbidden_contacts: How many of them are forbidden.
        transmix: The volume that they spoil.
        stops: How often a segment stops while the flow goes on elsewhere.
        small_batches: The runs of product that are under the minimum batch.
        close_cuts: The cuts that are within a station's margin.
        slow_hours: The time in which something moves below its minimum rate.
        end: When the run ends.
        objective: The sum of the six costs.
        moved_cost: What a repair pays for finishes that have moved. It is no part of the objective.
        total: The two together, which is what plans are ranked by.
    """

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        problem = timeline.problem
        costs = problem.project.costs
        _, finishes, early, late = self._delivery_times = windows.delivery_times(timeline)
        missed = early + late
        self.off_time = int(np.count_nonzero(missed))
        self.total_violation = math.fsum(missed.tolist())
        self.weighted_violation = float(problem.weight @ missed)
        self.contacts = tuple(interfaces.contacts(timeline))
        self.forbidden_contacts = sum(contact.rule.forbidden for contact in self.contacts)
        self.transmix = math.fsum(contact.rule.transmix for contact in self.contacts)
        self.stops = rates.count_stops(timeline)
        self.small_batches = tuple(batch_rules.small_batches(timeline))
        self.close_cuts = tuple(batch_rules.close_cuts(timeline))
        self.slow_hours = rates.slow_hours(timeline)
        self.end = timeline.end

        self.violation_cost = costs.violation * self.weighted_violation
        self.interface_cost = math.fsum(contact.rule.cost for contact in self.contacts)
        self.stop_cost = costs.stop * self.stops
        self.slow_cost = costs.slow_hour * self.slow_hours
        self.tank_cost = costs.tank * self.tank_violation if costs.tank else 0.0
        self.hour_cost = costs.hour * self.end
        self.objective = (
            self.violation_cost
            + self.interface_cost
            + self.stop_cost
            + self.slow_cost
            + self.tank_cost
            + self.hour_cost
        )

        self.moved_cost = 0.0
        if problem.closeness:
            moved = np.abs(finishes - problem.targets)
            self.moved_cost = problem.move_price * float(moved[moved > TOLERANCE].sum())
        self.total = self.objective + self.moved_cost

    @cached_property
    def deliveries(self) -> tuple[windows.Delivery, ...]:
        """Each order's delivery, in the project's order."""
        columns = (column.tolist() for column in self._delivery_times)
        return tuple(map(windows.Delivery, self._timeline.problem.index, *columns))

    @cached_property
    def tank_levels(self) -> list[tanks.TankLevel]:
        """The level of each of the project's tanks."""
        return tanks.tank_levels(self._timeline)

    @cached_property
    def tank_violation(self) -> float:
        """The volume outside tanks' limits, integrated over days."""
        return math.fsum(level.violation() for level in self.tank_levels)

    @cached_property
    def tank_problems(self) -> list[tanks.TankProblem]:
        """The times in which a tank is outside its limits, tank by tank."""
        return [problem for level in self.tank_levels for problem in level.problems()]

    @cached_property
    def slow_spells(self) -> list[rates.SlowSpell]:
        """Where and when the flow is slow."""
        return rates.slow_spells(self._timeline)

    @cached_property
    def rate_changes(self) -> int:
        """How often the pump's rate changes."""
        return rates.count_rate_changes(self._timeline)

    @property
    def on_time(self) -> int:
        """How many orders meet their windows."""
        return len(self._timeline.problem.index) - self.off_time

    @property
    def breaches(self) -> int:
        """The forbidden contacts, small batches and close cuts together."""
        return self.forbidden_contacts + len(self.small_batches) + len(self.close_cuts)

    def beats(self, other: "Score") -> bool:
        """Ranks by forbidden contacts, then by the other breaches, then by cost. Rounding decides nothing."""
        own, others = (self.forbidden_contacts, self.breaches), (other.forbidden_contacts, other.breaches)
        if own != others:
            return own < others
        return self.total < other.total - 1e-9 * max(1.0, other.total)

    def outranks(self, other: "Score") -> bool:
        """Tells whether it beats another score, or ties with it and is the only one to keep priced tanks safe.

        A tank problem can be too slight to change the cost, and still make a plan not ready to run.
        """
        if self.beats(other) or other.beats(self) or not self._timeline.problem.project.costs.tank:
            return self.beats(other)
        return bool(other.tank_problems) and not self.tank_problems
