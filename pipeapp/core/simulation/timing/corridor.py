"""The corridor of times in which each volume must be pumped for every window to be met and every tank to be safe.

Running as early as the corridor allows keeps within it, if anything does. That run also tells how much has been
pumped when each outage begins and ends, which turns outages into limits on volumes like all the others.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.simulation.clock import Clock, OutageWatch
from pipeapp.core.simulation.flow import Flow
from pipeapp.core.simulation.steps import Steps, Timing
from pipeapp.core.simulation.timing.tank_bounds import TankBounds

_CRUISE_HALVINGS = 5
# In hours: how near to its target a repair has each delivery finish, where it can.
_NEAR_TARGET = 1e-8


@dataclass(frozen=True)
class Corridor:
    """The steps after the locked batches. Each array has an entry for each step, and `edges` and `whole` one more.

    Attributes:
        edges: The ticks pumped when each step begins, and lastly when the run ends.
        whole: Whether a hold or a rate can be put on an edge, which takes a whole number of ticks.
        start: The time when the first edge is reached.
        own_rate: The highest pump rate that the line's own limits allow.
        fastest: The same, lowered where an outage is expected.
        slowest: The pump rate below which the step is slow.
        ready: The time until which the line waits by itself before the step, for an order to be ready.
        leave_from: The earliest time to begin the step.
        arrive_from: The earliest time to end it.
        leave_by: The latest time to begin it.
        arrive_by: The latest time to end it.
    """

    edges: Floats
    whole: Bools
    start: float
    own_rate: Floats
    fastest: Floats
    slowest: Floats
    ready: Floats
    leave_from: Floats
    arrive_from: Floats
    leave_by: Floats
    arrive_by: Floats

    def __len__(self) -> int:
        return len(self.fastest)

    @property
    def hours(self) -> Floats:
        """The least time that each step takes."""
        return np.diff(self.edges) / (self.fastest * TICKS)

    def earliest(self) -> tuple[Floats, Floats]:
        """Gives the times at which each step begins and ends in the run that is as early as it may be."""
        hours = self.hours
        elapsed = np.cumsum(hours)
        waits = np.maximum(self.leave_from + hours, self.arrive_from) - elapsed
        arrive = elapsed + np.maximum(np.maximum.accumulate(waits), self.start)
        return np.maximum(np.append(self.start, arrive[:-1]), self.leave_from), arrive

    def narrowed(self, slack: float) -> "Corridor":
        """Gives the corridor from every point of which the run can go on, and end within `slack` hours of its soonest.

        A deadline that even the earliest run misses is moved to that run's time.
        """
        leave, arrive = self.earliest()
        hours = self.hours
        elapsed = np.cumsum(hours)
        leave_by, arrive_by = np.maximum(self.leave_by, leave), np.maximum(self.arrive_by, arrive)
        arrive_by[-1] = min(arrive_by[-1], arrive[-1] + slack)
        arrive_by[:-1] = np.minimum(arrive_by[:-1], leave_by[1:])
        arrive_by = elapsed + np.minimum.accumulate((arrive_by - elapsed)[::-1])[::-1]
        return replace(self, leave_by=np.minimum(leave_by, arrive_by - hours), arrive_by=arrive_by)


@dataclass(frozen=True)
class Aims:
    """The times that a run aims at, with an entry for each order.

    Attributes:
        earliest: The time before which it is not to start.
        finishes: The time at which it is to finish, or NaN.
        spare: The hours by which it may finish before that.
    """

    earliest: Floats
    finishes: Floats
    spare: Floats | float = 0.0


def corridor_of(problem: Problem, flow: Flow, kept: Timing, aims: Aims, leisurely: bool = False) -> Corridor:
    """Gives the corridor for what follows the locked batches, whose holds and rates are `kept`.

    With `leisurely`, outages are placed by the slowest steady run that is no later, in place of the earliest run.
    """
    builder = _Builder(problem, flow, kept, aims)
    if not problem.timed_outages or not len(builder.plain):
        return builder.plain
    path = builder.earliest_run(np.inf)
    if leisurely:
        low, high = 0.0, float(builder.plain.fastest.max())
        for _ in range(_CRUISE_HALVINGS):
            slower = builder.earliest_run(cruise := (max(low, high / 2) + high) / 2)
            if slower.lateness <= path.lateness + TOLERANCE:
                path, high = replace(slower, lateness=path.lateness), cruise
            else:
                low = cruise
    return builder.around_outages(path)


@dataclass(frozen=True)
class _Path:
    """A run as the volume pumped by each of some times, with the hours by which it misses deadlines in all."""

    times: list[float]
    pumped: list[float]
    lateness: float


class _Builder:
    def __init__(self, problem: Problem, flow: Flow, kept: Timing, aims: Aims) -> None:
        self._problem, self._flow, self._aims = problem, flow, aims
        self._timing = kept.lifted_at(problem.locked_volume)
        tanks = zip(problem.project.tanks, problem.draws, strict=True) if problem.project.costs.tank else ()
        self._tanks = [TankBounds(problem, flow, tank, draw) for tank, draw in tanks]
        steps = Steps(problem, flow, self._timing)
        self._start = float(Clock(steps).finishes(problem.locked_volume)) if problem.locked_volume else 0.0
        self._cuts = np.concatenate([steps.edges, *(tank.bends(steps.edges) for tank in self._tanks)])
        self.plain = self._on_whole_ticks(self._build())

    def _build(self) -> Corridor:
        problem, flow = self._problem, self._flow
        cuts = np.concatenate((self._cuts, np.floor(self._cuts + flow.tolerance)))
        steps = self._steps = Steps(problem, flow, self._timing, cuts=cuts)
        edges, count = steps.edges, len(steps)
        ready, arrive_by = np.zeros(count), np.full(count, np.inf)
        for gate in steps.gates:
            step = edges.searchsorted(gate.pumped - flow.tolerance)
            ready[step] = max(ready[step], gate.time)
        leave_from, arrive_from, leave_by = ready.copy(), np.zeros(count), arrive_by.copy()
        self._room_from = np.zeros(count)
        if problem.project.costs.violation:
            scored = problem.weight > 0
            starts, finishes = (edges.searchsorted(at[scored] - flow.tolerance) for at in (flow.start, flow.finish))
            np.maximum.at(leave_from, np.minimum(starts, count - 1), self._aims.earliest[scored])
            np.minimum.at(arrive_by, finishes - 1, problem.latest[scored])
        aimed = np.isfinite(self._aims.finishes)
        finishes = edges.searchsorted(flow.finish[aimed] - flow.tolerance) - 1
        np.maximum.at(arrive_from, finishes, (self._aims.finishes - self._aims.spare)[aimed] - _NEAR_TARGET)
        np.minimum.at(arrive_by, finishes, self._aims.finishes[aimed] + _NEAR_TARGET)
        for tank in self._tanks:
            gain = tank.gain(edges)
            leave, arrive = tank.earliest(gain)
            self._room_from, arrive_from = np.maximum(self._room_from, leave), np.maximum(arrive_from, arrive)
            leave, arrive = tank.latest(gain)
            leave_by, arrive_by = np.minimum(leave_by, leave), np.minimum(arrive_by, arrive)
        leave_from = np.maximum(leave_from, self._room_from)
        slowest = np.minimum(steps.least_rate, steps.rate) if problem.project.costs.slow_hour else np.zeros(count)
        whole = np.abs(edges - np.round(edges)) <= flow.tolerance
        whole[-1] = True
        self._first = int(edges.searchsorted(problem.locked_volume - flow.tolerance))
        free = slice(self._first, None)
        arrays = (steps.rate, steps.rate, slowest, ready, leave_from, arrive_from, leave_by, arrive_by)
        return Corridor(edges[free], whole[free], self._start, *(array[free] for array in arrays))

    @staticmethod
    def _on_whole_ticks(corridor: Corridor) -> Corridor:
        """Moves each wait back from a fraction of a tick to the whole tick before it, where a hold can be."""
        leave_from, hours = corridor.leave_from.copy(), corridor.hours
        for step in np.flatnonzero(~corridor.whole[:-1])[::-1].tolist():
            leave_from[step - 1] = max(leave_from[step - 1], leave_from[step] - hours[step - 1])
        return replace(corridor, leave_from=leave_from)

    def earliest_run(self, cruise: float) -> _Path:
        """Runs through the outages as early as the corridor allows, and no faster than `cruise`."""
        corridor, outages = self.plain, OutageWatch(self._steps)
        edges, time, lateness = corridor.edges.tolist(), corridor.start, 0.0
        times, volumes = [time], edges[:1]
        bounds = (self._room_from[self._first :], corridor.leave_from, corridor.arrive_from, corridor.arrive_by)
        rows = zip(np.minimum(corridor.fastest, cruise).tolist(), *(array.tolist() for array in bounds), strict=True)
        for step, (full_rate, room_from, leave_from, arrive_from, arrive_by) in enumerate(rows):
            pumped, goal = edges[step], edges[step + 1]
            time = max(time, leave_from)
            while pumped < goal:
                times.append(time)
                volumes.append(pumped)
                if time >= outages.next_edge - TOLERANCE:
                    outages.move_to(time)
                rate = min(full_rate, outages.tightest(self._first + step)[0]) if outages.active else full_rate
                end = max(time + (goal - pumped) / (rate * TICKS), arrive_from) if rate else np.inf
                reached = goal
                if end > outages.next_edge + TOLERANCE:
                    end = outages.next_edge
                    reached = pumped + (end - time) * rate * TICKS
                    if arrive_from > end:
                        room = edges[step] + (goal - edges[step]) * (end - room_from) / (arrive_from - room_from)
                        reached = max(pumped, min(reached, room))
                time, pumped = end, reached
            times.append(time)
            volumes.append(goal)
            lateness += max(time - arrive_by, 0)
        return _Path(times, volumes, lateness)

    def around_outages(self, path: _Path) -> Corridor:
        """Gives the corridor in which each outage falls on the volumes that it falls on in a run."""
        outages = self._problem.timed_outages
        spans = np.interp([(outage.start, outage.end) for outage in outages], path.times, path.pumped)
        self._cuts = np.concatenate((self._cuts, spans.ravel()))
        corridor = self._build()
        middles = self._steps.middles[self._first :]
        fastest, leave_from, arrive_by = corridor.fastest.copy(), corridor.leave_from, corridor.arrive_by
        for outage, (before, after) in zip(outages, spans.tolist(), strict=True):
            allowed = self._steps.rate_during(outage)[self._first :]
            felt = allowed < corridor.own_rate
            arrive_by = np.where(felt & (middles < before), np.minimum(arrive_by, outage.start), arrive_by)
            leave_from = np.where(felt & (middles > after), np.maximum(leave_from, outage.end), leave_from)
            during = (before <= middles) & (middles <= after) & (allowed > 0)
            fastest[during] = np.minimum(fastest, allowed)[during]
        slowest = np.minimum(corridor.slowest, fastest)
        placed = replace(corridor, fastest=fastest, slowest=slowest, leave_from=leave_from, arrive_by=arrive_by)
        return self._on_whole_ticks(placed)
