"""Rolls a plan forward: makes the project that starts at a moment of a run, with the line as it is then."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.line import Line
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.plans import sequence_of
from pipeapp.core.model.project import Hold, Order, Project, Tank
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks
from pipeapp.core.planning.advance_clock import NewClock
from pipeapp.core.planning.advance_orders import what_is_left
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import tank_name

# A finish that moves by less than this many hours has not moved. Where a stream divides, the line fill is rounded.
_EXACT, _ROUNDED = 0.1 / 3600, 0.5 / 60
# How many ticks to each side are tried, if rounding the line fill moves a finish.
_NEARBY_TICKS = 8
# A volume this close to a whole tick is that tick.
_FLOAT_NOISE = 1e-6


@dataclass(frozen=True)
class Advance:
    """A plan that has been rolled forward.

    Attributes:
        before: The old run.
        after: The run of the new project.
        time: The new project's start, in the old run's hours.
        adopted: The new orders that stand for flush or repeats.
        levels: The tanks' levels, before any is cut to fit its tank.
        pumped: The ticks pumped since the old start.
        measured: Whether that volume is a meter reading. If not, it is the plan's.
        gauged: The indices of the tanks whose level is a gauge reading.
    """

    before: Run
    after: Run
    time: float
    adopted: tuple[Order, ...]
    levels: tuple[float, ...]
    pumped: int
    measured: bool = False
    gauged: frozenset[int] = frozenset()

    @property
    def project(self) -> Project:
        """The new project."""
        return self.after.project

    @property
    def behind(self) -> float:
        """The hours by which the line is behind its plan. It is negative when the line is ahead."""
        return self.time - _planned_time(self.before, self.pumped, self.time) if self.measured else 0.0

    def moved(self) -> list[str]:
        """Lists the orders that no longer finish when they did."""
        before, index = self.before.score.deliveries, self.before.problem.index
        slack = _ROUNDED if self.before.timeline.divides else _EXACT
        return [
            now.order
            for now in self.after.score.deliveries
            if now.order in index and abs(now.finish + self.time - before[index[now.order]].finish) > slack
        ]


def advance(run: Run, time: float, pumped: float | None = None, gauges: Mapping[int, float] | None = None) -> Advance:
    """Starts a new plan at a time of a run. Raises InputError for a time or a reading that cannot be.

    `pumped` is the volume that the meters show since the plan's start. By default, it is the plan's own.
    `gauges` has measured stocks, by the tank's index. They replace the computed ones.
    """
    gauges = gauges or {}
    if faults := gauge_faults(run, gauges):
        raise InputError(*faults)
    if pumped is not None:
        moment = _within(run, time, math.inf)
        return _advanced(run, _ticks_read(run, pumped), moment, gauges, measured=True)
    ticks, moment = _snapped(run, _within(run, time, run.timeline.end))
    result = _advanced(run, ticks, moment, gauges)
    if run.project.flush is None:
        return result
    result = _with_lead_given_back(result)
    if run.timeline.divides and result.moved() and not run.timeline.pause_at(moment):
        # A finish jumps where two events coincide, so rounding can tip it. A tick or two away, it rounds otherwise.
        for near in sorted(range(ticks - _NEARBY_TICKS, ticks + _NEARBY_TICKS + 1), key=lambda near: abs(near - ticks)):
            then = _planned_time(run, near, moment)
            if 0 <= near <= run.timeline.total and abs(then - moment) <= _ROUNDED:
                other = _advanced(run, near, then, gauges)
                if not other.moved():
                    return other
    return result


def _advanced(run: Run, pumped: int, moment: float, gauges: Mapping[int, float], measured: bool = False) -> Advance:
    project, adopted = what_is_left(run, pumped)
    clock = NewClock(run, moment)
    project, moment = clock.applied(project, pumped), clock.moment
    # Deliveries go by the volume pumped, and draws go by the time.
    reached = _planned_time(run, pumped, moment) if measured else moment
    computed = (
        float(np.interp(reached, level.times, level.levels) - (draw.until(moment) - draw.until(reached)))
        for level, draw in zip(run.score.tank_levels, run.problem.draws, strict=True)
    )
    levels = tuple(gauges.get(index, level) for index, level in enumerate(computed))
    project = _with_flush_if_needed(replace(project, tanks=tuple(map(_stocked, project.tanks, levels))))
    if project.baseline is not None and project.start is None:
        project = replace(project, baseline=baseline_at(project.baseline, moment))
    return Advance(run, evaluate(project), moment, adopted, levels, pumped, measured, frozenset(gauges))


def baseline_at(plan: Project, time: float) -> Project | None:
    """Gives a planned project as the baseline of one that starts so many hours later, or None if it is over by then.

    Dates line two plans up. Without dates, the baseline has to be rolled forward to the same start.
    """
    plan = replace(plan, baseline=None)
    if plan.start is not None:
        return plan
    with suppress(InputError):
        return advance(evaluate(plan), time).project
    return None


def _planned_time(run: Run, pumped: int, near: float) -> float:
    """Gives the time when the plan has pumped so many ticks. In a pause there are many, and it gives the nearest."""
    return min(max(near, run.timeline.finish(pumped)), run.timeline.start(pumped))


def _last_tick(run: Run) -> int:
    return math.ceil(run.timeline.total - run.timeline.tolerance)


def _within(run: Run, time: float, end: float) -> float:
    show = run.display
    # Times are shown to the minute, or to two decimals, and the ends as shown must be good to type.
    slack = 1 / 120 if show.calendar.dated else 0.005
    if -slack <= time <= end + slack:
        return min(max(time, 0.0), end)
    side = "before the plan starts" if time < 0 else "after the plan ends"
    remedy = f"Give a time from {show.time(0, year=True)} "
    remedy += f"to {show.time(end, year=True)}" if end < math.inf else "on"
    raise InputError(Fault("The time", f"{show.time(time, year=True)} is {side}", remedy))


def _ticks_read(run: Run, pumped: float) -> int:
    most, show = from_ticks(_last_tick(run)), run.display.volume
    if 0 <= pumped <= most + 0.5 / TICKS:
        return min(to_ticks(pumped), _last_tick(run))
    what = f"{show(pumped)} is beyond the plan, which ends when {show(most)} has been pumped"
    remedy = f"Give the total since the plan's start, from 0 to {show(most)}"
    raise InputError(Fault("The volume pumped", what if pumped > 0 else f"{show(pumped)} is below zero", remedy))


def gauge_faults(run: Run, gauges: Mapping[int, float]) -> list[Fault]:
    """Lists the gauge readings that are below zero or above their tank's capacity."""
    show, faults = run.display.volume, []
    for index, level in gauges.items():
        tank = run.project.tanks[index]
        if not 0 <= level <= tank.capacity:
            what = f"above its capacity, {show(tank.capacity)}" if level > 0 else "below zero"
            remedy = "Check the reading, or correct the tank's capacity first" if level > 0 else "Check the reading"
            where = f"The gauge of the {tank_name(tank)}"
            faults.append(Fault(where, f"{show(level)} is {what}", remedy, ("tanks", index, "stock")))
    return faults


def _snapped(run: Run, time: float) -> tuple[int, float]:
    """Gives the nearest whole tick pumped, and the moment nearest to `time` at which the line has just that."""
    exact = float(run.timeline.volumes(time))
    pause = run.timeline.pause_at(time)
    if pause is not None and abs(exact - round(exact)) <= _FLOAT_NOISE:
        return round(exact), time
    ticks = [min(whole(exact), _last_tick(run)) for whole in (math.floor, math.ceil)]
    choices = [(pumped, _planned_time(run, pumped, time)) for pumped in ticks]
    pumped, moment = min(choices, key=lambda choice: abs(choice[1] - time))
    if abs(moment - time) < TOLERANCE / 100:
        return pumped, time
    if pause is not None and pause.start + TOLERANCE < time:
        return ticks[1], time
    return pumped, moment


def _with_lead_given_back(result: Advance) -> Advance:
    """Adds a very short hold where an outage stopped the line within a tick, if the lead that this gives would show."""
    lead = result.before.timeline.finish(result.pumped) - result.time
    if lead <= TOLERANCE or not (result.moved() or _newly_early(result)):
        return result
    plan = result.after.plan
    hold = Hold(0, result.after.problem.calendar.time(lead))
    return replace(result, after=evaluate(replace(result.project, plan=replace(plan, holds=(hold, *plan.holds)))))


def _newly_early(result: Advance) -> bool:
    before = {delivery.order: delivery.early for delivery in result.before.score.deliveries}
    return any(now.early and not before.get(now.order) for now in result.after.score.deliveries)


def _stocked(tank: Tank, level: float) -> Tank:
    return replace(tank, stock=min(from_ticks(to_ticks(max(level, 0))), tank.capacity))


def _with_flush_if_needed(project: Project) -> Project:
    """Sets a flush of the last product, if repeating the orders that are left would not push the line out."""
    line = Line.of(project)
    if not line.stranded() and not line.repeats_too_long():
        return project
    orders = {order.id: order for order in project.orders}
    in_line = [piece.order for segment in project.segments for item in segment.contents for piece in item.pieces]
    to_pump = sequence_of(project.plan) if project.plan else ()
    newest_first = [orders[name] for name in (*reversed(to_pump), *in_line)]
    # The flush enters at the first station, where following its own product makes no interface.
    from_first = (order for order in newest_first if order.source == project.stations[0].name)
    return replace(project, flush=next(from_first, newest_first[0]).product)
