"""Rolls a plan forward: the project that starts from a moment of a run, with the line as it then stands."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count

import numpy as np

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.line import Line
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Hold, Order, Outage, Piece, Plan, Project, Station, Tank, Time
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Run

_TENTH_OF_A_SECOND = 0.1 / 3600


@dataclass(frozen=True)
class Advance:
    """`after` is the run of the new project, whose time 0 is `time` on the clock of `before`.

    `adopted` are the new orders that stand for flush or repeats. `levels` are the tanks' before any is cut to fit.
    """

    before: Run
    after: Run
    time: float
    adopted: tuple[Order, ...]
    levels: tuple[float, ...]

    @property
    def project(self) -> Project:
        return self.after.project

    def moved(self) -> list[str]:
        """The orders that no longer finish when they did. With a flush there are none."""
        before, index = self.before.score.deliveries, self.before.problem.index
        return [
            now.order
            for now in self.after.score.deliveries
            if now.order in index and abs(now.finish + self.time - before[index[now.order]].finish) > _TENTH_OF_A_SECOND
        ]


def advance(run: Run, time: float) -> Advance:
    """Raises InputError for a time outside the plan."""
    pumped, moment = _snapped(run, _within(run, time))
    project, adopted = _line_at(run, pumped)
    project, moment = _clock_moved(run, project, pumped, moment)
    levels = tuple(float(np.interp(moment, level.times, level.levels)) for level in run.score.tank_levels)
    project = _pushed(replace(project, tanks=tuple(map(_stocked, project.tanks, levels))))
    result = Advance(run, evaluate(project), moment, adopted, levels)

    # An outage stops the line part-way through a tick, so the new plan is that fraction ahead. Where it shows,
    # a hold as short gives it back.
    lead = run.clock.finish(pumped) - moment
    if lead > TOLERANCE and project.flush and (result.moved() or _newly_early(result)):
        plan = result.after.plan
        hold = Hold(0, result.after.problem.calendar.time(lead))
        result = replace(result, after=evaluate(replace(project, plan=replace(plan, holds=(hold, *plan.holds)))))
    return result


def _within(run: Run, time: float) -> float:
    show, end = run.display, run.clock.end
    # Times are shown to the minute, or to two decimals, and the ends as shown must be good to type.
    slack = 1 / 120 if show.calendar.dated else 0.005
    if -slack <= time <= end + slack:
        return min(max(time, 0.0), end)
    side = "before the plan starts" if time < 0 else "after the plan ends"
    remedy = f"Give a time from {show.time(0, year=True)} to {show.time(end, year=True)}"
    raise InputError(Fault("The moment", f"{show.time(time, year=True)} is {side}", remedy))


def _snapped(run: Run, time: float) -> tuple[int, float]:
    """The nearest whole tick pumped, and the moment nearest to `time` at which the line has just that."""
    clock, outages = run.clock, run.problem.outages
    exact = float(clock.volumes(time))
    ticks = [min(whole(exact), run.flow.end) for whole in (math.floor, math.ceil)]
    moments = [min(max(time, clock.finish(pumped)), clock.start(pumped)) for pumped in ticks]
    pumped, moment = min(zip(ticks, moments, strict=True), key=lambda pair: abs(pair[1] - time))
    if abs(moment - time) < TOLERANCE / 100:
        return pumped, time
    if ((outages.start + TOLERANCE < time) & (time < outages.end - TOLERANCE)).any():
        return ticks[1], time
    return pumped, moment


def _line_at(run: Run, pumped: int) -> tuple[Project, tuple[Order, ...]]:
    """The project with the orders, line fill and sequence that are left, and the orders that are new in it."""
    project, line, injections = run.project, run.problem.line, run.flow.injections
    contents = [pipe.contents(pumped) for pipe in run.flow.pipes]
    left: Counter[int] = Counter()
    for pieces in reversed(contents):
        for batch, ticks in reversed(pieces):
            left[batch] += ticks

    # Of what lies beyond the plan, only a repeat that is part-pumped goes on as an order. The flush needs none.
    begun = (injections.at < pumped) & (line.order_of(injections.batch) != line.flush_order)
    to_come = injections.select((injections.until > pumped) & (line.planned(injections.batch) | begun))
    sequence = to_come.batch.tolist()
    for batch, at, until in zip(sequence, to_come.at.tolist(), to_come.until.tolist(), strict=True):
        left[batch] += until - max(at, pumped)

    orders: dict[int, Order] = {}
    for index, order in enumerate(project.orders):
        if left[index]:
            earliest = None if run.flow.start[index] < pumped else order.earliest
            orders[index] = replace(order, volume=from_ticks(left[index]), earliest=earliest)
    taken = set(run.problem.index)
    adopted = {batch: _adopted(run, batch, left[batch], taken) for batch in left if batch >= line.stride}
    orders |= adopted

    done = len(run.sequence) - int(line.planned(to_come.batch).sum())
    locked = max(run.plan.locked - done, 0)
    for batch in sequence[:1]:
        at_source = contents[line.source[line.order_of(batch)]][:1]
        locked = max(locked, int(any(lying == batch for lying, _ in at_source)))

    segments = tuple(
        replace(segment, contents=tuple(Piece(orders[batch].id, from_ticks(ticks)) for batch, ticks in pieces))
        for segment, pieces in zip(project.segments, contents, strict=True)
    )
    stations = _open_ended(project.stations) if adopted and line.flushed else project.stations
    plan = Plan(tuple(orders[batch].id for batch in sequence), (), locked)
    project = replace(project, stations=stations, segments=segments, orders=tuple(orders.values()), plan=plan)
    return project, tuple(adopted.values())


def _adopted(run: Run, batch: int, ticks: int, taken: set[str]) -> Order:
    """Flush or a repeat as an order with no window, under an id that no order has had."""
    project, what = run.project, run.batch(batch)
    stem = "FLUSH-" if what.order is None else f"{what.order}-R"
    name = next(name for number in count(what.cycle) if (name := f"{stem}{number}") not in taken)
    taken.add(name)
    if what.order is None:
        return Order(name, what.product, project.stations[0].name, project.stations[-1].name, from_ticks(ticks))
    original = project.orders[run.problem.index[what.order]]
    return replace(original, id=name, volume=from_ticks(ticks), earliest=None, latest=None, ready=None)


def _open_ended(stations: tuple[Station, ...]) -> tuple[Station, ...]:
    """The flush runs from end to end whatever the roles there, and an order may not."""
    first, *middle, last = stations
    if not first.injects:
        first = replace(first, role="both" if first.receives else "source")
    if not last.receives:
        last = replace(last, role="both" if last.injects else "destination")
    return (first, *middle, last)


def _clock_moved(run: Run, project: Project, pumped: int, moment: float) -> tuple[Project, float]:
    """Dates stay, and hours count from the new start. Also gives that start as exactly as a date holds it."""
    calendar = run.problem.calendar
    start = project.start
    if start is not None:
        new_start = calendar.time(moment)
        if not isinstance(new_start, datetime):
            raise InputError(Fault("The moment", "it lies beyond the calendar's last year", "Give an earlier one"))
        start, moment = new_start, calendar.hours(new_start)
    new_calendar = Calendar(start, project.timezone)

    def shifted(time: Time) -> Time:
        return time if isinstance(time, datetime) else round(time - moment, 9)

    def to_come(time: Time) -> bool:
        return calendar.hours(time) > moment + TOLERANCE

    def orders() -> Iterator[Order]:
        for order in project.orders:
            earliest, latest, ready = (
                None if time is None else shifted(time) for time in (order.earliest, order.latest, order.ready)
            )
            if earliest is not None and latest is not None:
                # Rounding could reverse a window of no length that has one end as a date.
                earliest = min(earliest, latest, key=new_calendar.hours)
            yield replace(order, earliest=earliest, latest=latest, ready=ready)

    outages = tuple(Outage(shifted(o.start), shifted(o.end)) for o in project.outages if to_come(o.end))
    holds = tuple(
        Hold(from_ticks(to_ticks(hold.after_volume) - pumped), shifted(hold.until))
        for hold in run.timing.holds
        if to_ticks(hold.after_volume) >= pumped and to_come(hold.until)
    )
    plan = project.plan and replace(project.plan, holds=holds)
    return replace(project, start=start, orders=tuple(orders()), outages=outages, plan=plan), moment


def _stocked(tank: Tank, level: float) -> Tank:
    return replace(tank, stock=from_ticks(to_ticks(min(max(level, 0), tank.capacity))))


def _pushed(project: Project) -> Project:
    """Where the orders left could not push the line out by repeating, a flush of the last product does."""
    line = Line.of(project)
    if not line.stranded() and not line.repeats_too_long():
        return project
    orders = {order.id: order for order in project.orders}
    in_line = [piece.order for segment in project.segments for piece in segment.contents]
    newest_first = [orders[name] for name in (*(project.plan.sequence[::-1] if project.plan else ()), *in_line)]
    # The flush enters at the first station, where following its own product makes no interface.
    from_first = (order for order in newest_first if order.source == project.stations[0].name)
    return replace(project, flush=next(from_first, newest_first[0]).product)


def _newly_early(result: Advance) -> bool:
    before = {delivery.order: delivery.early for delivery in result.before.score.deliveries}
    return any(now.early and not before.get(now.order) for now in result.after.score.deliveries)
