"""The clock: turns volumes pumped into times, given the steps' rates and whatever pauses the line."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipeapp.core.model.arrays import Floats, Ints, edges_of
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import TimedOutage
from pipeapp.core.model.project import Outage
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.simulation.steps import Steps


@dataclass(frozen=True)
class Pause:
    """A time in which the whole line is stopped.

    Attributes:
        start: When it begins, in hours.
        end: When it is over.
        reason: Why.
        pumped: The ticks that are in by then.
        order: The id of the order that is not ready, if that is the reason.
        outage: The outage, if it is one of a station or a segment that the flow needs.
    """

    start: float
    end: float
    reason: Literal["hold", "outage", "not ready"]
    pumped: float
    order: str | None = None
    outage: Outage | None = None


class OutageWatch:
    """Follows the outages as time goes forward.

    Attributes:
        next_edge: When an outage next begins or ends.
        active: Each outage in progress, with the pump rate that it allows in each step.
    """

    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self._waiting = sorted(steps.problem.timed_outages, key=lambda outage: -outage.start)
        self._rates: dict[tuple[int | None, int | None, float], Floats] = {}
        self.active: list[tuple[TimedOutage, Floats]] = []
        self.next_edge = -math.inf

    def move_to(self, time: float) -> None:
        """Goes on to a time. An edge that only rounding keeps ahead of it has been passed."""
        time += TOLERANCE
        while self._waiting and self._waiting[-1].start <= time:
            outage = self._waiting.pop()
            kind = (outage.station, outage.segment, outage.record.max_rate)
            if kind not in self._rates:
                self._rates[kind] = self._steps.rate_during(outage)
            self.active.append((outage, self._rates[kind]))
        self.active = [(outage, rates) for outage, rates in self.active if outage.end > time]
        self.active.sort(key=lambda entry: not entry[0].record.stops_whole_line)
        edges = [outage.end for outage, _ in self.active] + [outage.start for outage in self._waiting[-1:]]
        self.next_edge = min(edges, default=math.inf)

    def tightest(self, step: int) -> tuple[float, TimedOutage]:
        """Gives the lowest rate that an outage in progress allows in a step, and that outage."""
        outage, rates = min(self.active, key=lambda entry: entry[1][step])
        return float(rates[step]), outage


class _Walk:
    """Goes through the steps in time.

    Attributes:
        legs: (first step, number of steps, start, end, ticks pumped, rate) for each time of flow. Steps that meet no
            outage and no gate make one leg together, which has NaN for its last three.
        pauses: The times in between.
    """

    def __init__(self, steps: Steps) -> None:
        self._steps, self._outages = steps, OutageWatch(steps)
        self._edges, self._gates = steps.edges.tolist(), steps.gates[::-1]
        self.legs: list[tuple[int, int, float, float, float, float]] = []
        self.pauses: list[Pause] = []
        hours, step, time = steps.hours.tolist(), 0, 0.0
        while step < len(steps):
            undisturbed = 0.0 if self._outages.active else self._outages.next_edge - time
            after = bisect_left(hours, hours[step] + undisturbed) - 1
            if self._gates:
                after = min(after, bisect_left(self._edges, self._gates[-1].pumped - steps.flow.tolerance))
            if after > step:
                self.legs.append((step, after - step, time, math.nan, math.nan, math.nan))
                step, time = after, time + (hours[after] - hours[step])
            else:
                step, time = step + 1, self._through(step, time)

    def _through(self, step: int, time: float) -> float:
        """Goes through one step from a time, with its gates and outages, and gives the time when it is over."""
        steps, outages, gates = self._steps, self._outages, self._gates
        pumped, goal = self._edges[step : step + 2]
        while pumped < goal:
            if time >= outages.next_edge - TOLERANCE:
                outages.move_to(time)
            rate = float(steps.rate[step])
            if outages.active:
                allowed, outage = outages.tightest(step)
                if not allowed:
                    local = None if outage.record.stops_whole_line else outage.record
                    time = self._pause(Pause(time, outages.next_edge, "outage", pumped, outage=local))
                    continue
                rate = min(rate, allowed)
            if gates and gates[-1].pumped <= pumped + steps.flow.tolerance:
                _, opens, order = gates[-1]
                until = min(opens, outages.next_edge)
                if opens <= time + TOLERANCE:
                    time = max(time, gates.pop().time)
                elif order is None:
                    time = self._pause(Pause(time, until, "hold", pumped))
                else:
                    time = self._pause(Pause(time, until, "not ready", pumped, steps.problem.ids([order])[0]))
                continue
            end, reached = time + (goal - pumped) / (rate * TICKS), goal
            if end > outages.next_edge + TOLERANCE:
                end = outages.next_edge
                reached = pumped + (end - time) * rate * TICKS
            self.legs.append((step, 1, time, end, pumped, rate))
            time, pumped = end, reached
        return time

    def _pause(self, pause: Pause) -> float:
        """Notes a pause, joined to the one before if it only carries that on, and gives its end."""
        before = self.pauses[-1] if self.pauses and self.pauses[-1].pumped == pause.pumped else None
        if before and replace(before, start=pause.start, end=pause.end) == pause:
            pause = replace(pause, start=self.pauses.pop().start)
        self.pauses.append(pause)
        return pause.end


class Clock:
    """The run as spells of steady flow, with pauses between some of them.

    Attributes:
        spell_start: When each spell begins, in hours.
        spell_end: When it is over.
        spell_edges: The ticks pumped when each spell begins, and lastly when they are all over.
        spell_rate: The pump's rate in it.
        spell_step: The step that it is all or part of.
        pauses: Every pause before the run ends, in time order. An outage interrupts a hold or a wait.
        end: When the run ends.
    """

    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        walk = _Walk(steps)
        legs = np.array(walk.legs, dtype=np.float64).reshape(-1, 6)
        first, counts = legs[:, 0].astype(np.int64), legs[:, 1].astype(np.int64)
        leg = np.repeat(np.arange(len(legs)), counts)
        step = first[leg] + np.arange(len(leg)) - edges_of(counts)[leg]
        start, end, pumped, rate = legs[leg, 2:].T
        whole = np.isnan(rate)
        self.spell_step: Ints = step
        self.spell_start: Floats = start + (steps.hours[step] - steps.hours[first[leg]])
        self.spell_end: Floats = np.where(whole, start + (steps.hours[step + 1] - steps.hours[first[leg]]), end)
        self.spell_edges: Floats = np.append(np.where(whole, steps.edges[step], pumped), steps.edges[-1])
        self.spell_rate: Floats = np.where(whole, steps.rate[step], rate)
        self.end = float(self.finishes(np.array([steps.flow.end]))[0])
        self.pauses = [pause for pause in walk.pauses if pause.start < self.end - TOLERANCE]

    def starts(self, pumped: ArrayLike) -> Floats:
        """Gives the time when the flow goes on from each volume: after any pause there."""
        return self._times(self.steps.snapped(pumped), "right")

    def finishes(self, pumped: ArrayLike) -> Floats:
        """Gives the time when the flow reaches each volume: before any pause there."""
        volumes = self.steps.snapped(pumped)
        return np.where(volumes > 0, self._times(volumes, "left"), 0.0)

    def _times(self, pumped: Floats, side: Literal["left", "right"]) -> Floats:
        if not len(self.spell_start):
            return np.zeros(np.shape(pumped))
        spell = np.maximum(self.spell_edges[:-1].searchsorted(pumped, side) - 1, 0)
        hours = (pumped - self.spell_edges[spell]) / (self.spell_rate[spell] * TICKS)
        return np.minimum(self.spell_start[spell] + hours, self.spell_end[spell])

    def volumes(self, times: ArrayLike) -> Floats:
        """Gives the ticks pumped by each time."""
        if not len(self.spell_start):
            return np.zeros(np.shape(times))
        spell = np.maximum(self.spell_start.searchsorted(times, "right") - 1, 0)
        flowed = np.maximum(np.subtract(times, self.spell_start[spell]), 0) * self.spell_rate[spell] * TICKS
        return np.asarray(np.minimum(self.spell_edges[spell] + flowed, self.spell_edges[spell + 1]))
