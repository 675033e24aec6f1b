"""The clock: turns volumes pumped into times, given the rates and whatever pauses the line."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.simulation.clock import Pause as Pause
from pipeapp.core.simulation.legacy.flow import NOTHING, Flow


class Clock:
    """A time is *pumping time* (no pause at all), plus the *delay* of holds and waits so far, plus outages."""

    def __init__(self, problem: Problem, flow: Flow, holds: Iterable[Hold] = ()) -> None:
        self._problem, self._flow = problem, flow
        self._outages = problem.outages
        steps = flow.steps
        receiver_rate = np.where(steps.delivered == NOTHING, np.inf, problem.station_rate[steps.reach + 1])
        self.rate: Floats = np.minimum(problem.path_rate[steps.source, steps.reach], receiver_rate)
        self._edges = steps.edges
        self._edge_times = np.concatenate(([0.0], np.cumsum(np.diff(steps.edges) / (self.rate * TICKS))))

        # A gate lets no more than its volume be pumped before its time. A wait goes first, as the firmer reason.
        planned = flow.injections.select(flow.line.planned(flow.injections.batch))
        waits = planned.select(problem.ready[planned.batch] > 0)
        gates = [(at, problem.ready[order], order) for at, order in zip(waits.at, waits.batch, strict=True)]
        gates += [(to_ticks(h.after_volume), problem.calendar.hours(h.until), NOTHING) for h in holds]
        gates = sorted((gate for gate in gates if gate[0] < flow.end), key=lambda gate: gate[0])
        self._gate_at: Ints = np.array([gate[0] for gate in gates], dtype=np.int64)
        self._gate_order = [int(gate[2]) for gate in gates]
        self._gate_time = self.pumping_time(self._gate_at)
        floors = self._outages.to_open(np.array([gate[1] for gate in gates])) - self._gate_time
        self._delay = np.maximum.accumulate(np.concatenate(([0.0], floors)))

    def pumping_time(self, pumped: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(pumped, dtype=np.float64), self._edges, self._edge_times))

    def delay_at_start(self, pumped: Ints) -> Floats:
        return self._delay[np.searchsorted(self._gate_at, pumped, "right")]

    def delay_at_finish(self, pumped: Ints) -> Floats:
        return self._delay[np.searchsorted(self._gate_at, pumped, "left")]

    def starts(self, pumped: Ints) -> Floats:
        """When the flow goes on from each volume: after any pause there."""
        return self._outages.starting(self.pumping_time(pumped) + self.delay_at_start(pumped))

    def finishes(self, pumped: Ints) -> Floats:
        """When the flow reaches each volume: before any pause there."""
        return self._outages.finishing(self.pumping_time(pumped) + self.delay_at_finish(pumped))

    def start(self, pumped: int) -> float:
        return float(self.starts(np.array([pumped]))[0])

    def finish(self, pumped: int) -> float:
        return float(self.finishes(np.array([pumped]))[0])

    def volumes(self, times: ArrayLike) -> Floats:
        """The ticks pumped by each time, not rounded."""
        open_times = self._outages.to_open(times)
        passed = np.searchsorted(self._gate_time + self._delay[1:], open_times, "right")
        pumping = np.minimum(open_times - self._delay[passed], np.append(self._gate_time, np.inf)[passed])
        return np.asarray(np.interp(pumping, self._edge_times, self._edges))

    def pumped(self, time: float) -> int:
        """The ticks pumped by a time, to the nearest."""
        return round(float(self.volumes(time)))

    @cached_property
    def end(self) -> float:
        return self.finish(self._flow.end)

    @cached_property
    def pauses(self) -> list[Pause]:
        """Every pause before the run ends, in time order. An outage interrupts a hold or a wait."""
        outages = self._outages
        pauses = [
            Pause(start, end, "outage", self.pumped(start))
            for start, end in zip(outages.start.tolist(), outages.end.tolist(), strict=True)
            if start < self.end - TOLERANCE
        ]
        for gate in np.flatnonzero(np.diff(self._delay) > TOLERANCE):
            begin, end = self._gate_time[gate] + self._delay[gate : gate + 2]
            inside = outages.open_at[(outages.open_at > begin + TOLERANCE) & (outages.open_at < end - TOLERANCE)]
            starts, ends = (
                outages.starting(np.append(begin, inside)),
                outages.finishing(np.append(inside, end)),
            )
            order = self._gate_order[gate]
            waiting_for = None if order == NOTHING else self._problem.project.orders[order].id
            pauses += [
                Pause(start, end, "not ready" if waiting_for else "hold", int(self._gate_at[gate]), waiting_for)
                for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
            ]
        return sorted(pauses, key=lambda pause: pause.start)

    def pause_at(self, time: float) -> Pause | None:
        return next((p for p in self.pauses if p.start - TOLERANCE <= time < p.end - TOLERANCE), None)

    @cached_property
    def events(self) -> Floats:
        """Every time from 0 to the run's end at which a step or a pause begins or ends."""
        edges = self._edges[self._edges <= self._flow.end]
        pauses = [time for pause in self.pauses for time in (pause.start, pause.end)]
        times = np.sort(np.concatenate((self.finishes(edges), pauses)))
        return np.asarray(times[np.diff(times, prepend=-1.0) > TOLERANCE])
