"""The flow cut into steps in which every share stays the same, with the highest rate that each step allows."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.problem import Problem, TimedOutage
from pipeapp.core.model.project import Hold, PlanRate
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks
from pipeapp.core.simulation.flow import Flow

# Two rates differ if they are further apart than this fraction of the higher.
_RATE_CHANGE = 0.010001


@dataclass(frozen=True)
class Timing:
    """A plan's holds and rates: all that it says about the clock."""

    holds: tuple[Hold, ...] = ()
    rates: tuple[PlanRate, ...] = ()

    def lifted_at(self, ticks: int) -> "Timing":
        """Gives the same timing with its last rate, if it has any, ended once so much has been pumped."""
        if not self.rates:
            return self
        return Timing(self.holds, (*self.rates, PlanRate(from_ticks(ticks), None)))


class Gate(NamedTuple):
    """No more than `pumped` ticks may be in before `time`. It waits for an order to be ready, or else is a hold."""

    pumped: float
    time: float
    order: int | None


class Steps:
    """Step i lasts from `edges[i]` to `edges[i + 1]` ticks pumped.

    Attributes:
        gates: The waits and holds, in the order of their volumes. Each lies on an edge.
        parcel: What is pumped in each step.
        source: The station that pumps it.
        rate: The pump's rate in each step, where no outage lowers it.
        hours: The time at each edge, were there no pause and no outage at all.
    """

    def __init__(self, problem: Problem, flow: Flow, timing: Timing, at_least: float = 0, cuts: ArrayLike = ()) -> None:
        """The steps go on to the run's end, or until `at_least` ticks are in. `cuts` are more edges to have."""
        self.problem, self.flow = problem, flow
        self.gates = _gates(problem, flow, timing)
        rates = sorted(((to_ticks(r.after_volume), r.rate or np.inf) for r in timing.rates), key=lambda rate: rate[0])
        rate_from, plan_rates = np.array([(0, np.inf), *rates], dtype=np.float64).T

        last = min(max(flow.end, at_least), float(flow.injections.until.max(initial=0)))
        events = [flow.events, rate_from, [flow.end, last], cuts]
        edges = np.sort(np.concatenate([*events, [gate.pumped for gate in self.gates]]))
        edges = edges[edges <= last]
        self.edges: Floats = edges[np.diff(edges, prepend=-1.0) > flow.tolerance]
        self.middles: Floats = (self.edges[:-1] + self.edges[1:]) / 2
        self.parcel: Ints = flow.injections.parcel[flow.injections.stretch_at(self.middles)]
        self.source: Ints = flow.parts.source[flow.parts.part_of(self.parcel)]
        plan_rate = plan_rates[rate_from.searchsorted(self.middles, "right") - 1]
        self.rate: Floats = np.minimum(plan_rate, self._highest_rate())
        self.hours: Floats = np.concatenate(([0.0], np.cumsum(np.diff(self.edges) / (self.rate * TICKS))))

    def __len__(self) -> int:
        return len(self.middles)

    def snapped(self, pumped: ArrayLike) -> Floats:
        """Moves each volume onto an edge, if only rounding lies between them."""
        tolerance = self.flow.tolerance
        nearest = self.edges[np.minimum(self.edges.searchsorted(np.subtract(pumped, tolerance)), len(self))]
        return np.where(np.abs(np.subtract(nearest, pumped)) <= tolerance, nearest, pumped)

    def segment_share(self, segment: int) -> Floats:
        """Gives the share of the pump's flow that enters a segment in each step."""
        return self.flow.pipes[segment].inflow.share_at(self.middles)

    def receipt_share(self, station: int) -> Floats:
        """Gives the share of the pump's flow that a station receives in each step."""
        return self.flow.receipts[station].share_at(self.middles)

    def station_share(self, station: int) -> Floats:
        """Gives the share of the pump's flow that a station pumps or receives in each step."""
        return np.where(self.source == station, 1.0, self.receipt_share(station))

    def rate_during(self, outage: TimedOutage) -> Floats:
        """Gives the highest pump rate that an outage allows in each step, or infinity where it is not felt."""
        shares = np.ones(len(self))
        if outage.station is not None:
            shares = self.station_share(outage.station)
        elif outage.segment is not None:
            shares = self.segment_share(outage.segment)
        return _pump_rate(outage.record.max_rate, shares)

    @cached_property
    def least_rate(self) -> Floats:
        """The pump rate below which each step is slow. It is 0 once the plan's own batches have been pumped."""
        problem, least = self.problem, np.zeros(len(self))
        limits = [(rate, self.segment_share(i)) for i, rate in enumerate(problem.segment_min_rate) if rate]
        limits += [(rate, self.station_share(i)) for i, rate in enumerate(problem.station_min_rate) if rate]
        for rate, shares in limits:
            least = np.maximum(least, np.where(shares > 0, _pump_rate(rate, shares), 0))
        return np.where(self.flow.parts.planned(self.parcel), least, 0)

    def _highest_rate(self) -> Floats:
        problem = self.problem
        line_rate = problem.project.rate
        product = self.flow.parts.product_of(self.parcel)
        rate: Floats = np.minimum(problem.station_rate[self.source], problem.product_rate[product])
        for segment in np.flatnonzero(problem.segment_rate < line_rate).tolist():
            rate = np.minimum(rate, _pump_rate(problem.segment_rate[segment], self.segment_share(segment)))
        for station in np.flatnonzero(problem.station_rate < line_rate).tolist():
            rate = np.minimum(rate, _pump_rate(problem.station_rate[station], self.receipt_share(station)))
        return rate


def differ(one: Floats, other: Floats) -> Bools:
    """Tells where two pump rates are far enough apart to count as a change of rate."""
    return np.abs(one - other) > _RATE_CHANGE * np.maximum(one, other)


def _pump_rate(flow_rate: float, shares: Floats) -> Floats:
    """Gives the pump rate at which each share flows at a given rate, or infinity for a share of 0."""
    return np.divide(flow_rate, shares, out=np.full(len(shares), np.inf), where=shares > 0)  # type: ignore[no-any-return]


def _gates(problem: Problem, flow: Flow, timing: Timing) -> list[Gate]:
    gates = []
    if (problem.ready > 0).any():
        planned = flow.injections.select(flow.parts.planned(flow.injections.parcel))
        ready = problem.ready.tolist()
        for at, part in zip(planned.at.tolist(), planned.parcel.tolist(), strict=True):
            order = max((order for order, _ in flow.parts.mix(part)), key=ready.__getitem__)
            if ready[order] > 0:
                gates.append(Gate(at, ready[order], order))
    # The sort is stable, so a wait comes before a hold at the same volume. It is the firmer reason.
    gates += [Gate(to_ticks(hold.after_volume), problem.calendar.hours(hold.until), None) for hold in timing.holds]
    return sorted((gate for gate in gates if gate.pumped < flow.end - flow.tolerance), key=lambda gate: gate.pumped)
