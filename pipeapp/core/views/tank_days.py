"""Each tank's stock day by day."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.scope import Scope, day_span

MOST_DAYS = 3700


@dataclass(frozen=True)
class Day:
    """A day of the calendar, or 24 hours in a project without dates. The first and the last may be shorter.

    Attributes:
        name: Its date, or its number from 1.
        start: When it begins, in hours.
        end: When it is over.
    """

    name: date | int
    start: float
    end: float


@dataclass(frozen=True)
class TankDay:
    """One tank on one day. The closing stock is the opening stock, plus receipts, less what is pumped and drawn.

    Attributes:
        day: The day.
        opening: The stock when it begins.
        received: What the line delivers of the plan.
        pumped: What the tank feeds into the line.
        draw: What customers take. Production is negative.
        closing: The stock when it is over.
        lowest: The least stock in it.
        highest: The most stock in it.
    """

    day: Day
    opening: float
    received: float
    pumped: float
    draw: float
    closing: float
    lowest: float
    highest: float


def last_watched(run: Run) -> float:
    """Gives the time until which tank levels are known: the horizon or the run's end, whichever is later."""
    return max(run.timeline.end, run.problem.horizon or 0)


def days_of(run: Run, scope: Scope) -> list[Day]:
    """Lists the whole days that have some time in a range, as far as tank levels are known."""
    calendar, last = run.problem.calendar, last_watched(run)
    first = max(scope.start or 0, 0)
    until = last if scope.end is None else min(scope.end, last)
    if until - first > MOST_DAYS * HOURS_A_DAY:
        what = f"it would cover more than {MOST_DAYS:,} days"
        raise InputError(Fault("The tank report", what, "Choose a shorter range of dates"))
    days = []
    local = calendar.local(first + TOLERANCE)
    name: date | int = local.date() if local else math.floor(first / HOURS_A_DAY) + 1
    while first < until - TOLERANCE:
        start, end = (
            day_span(calendar, name) if isinstance(name, date) else ((name - 1) * HOURS_A_DAY, name * HOURS_A_DAY)
        )
        days.append(Day(name, max(start, 0), min(end, last)))
        first, name = end, name + timedelta(days=1) if isinstance(name, date) else name + 1
    return days


def tank_days(run: Run, tank: int, days: list[Day]) -> list[TankDay]:
    """Gives the figures of the tank with this index, for days that follow one another."""
    if not days:
        return []
    level, timeline = run.score.tank_levels[tank], run.timeline
    edges = np.array([days[0].start, *(day.end for day in days)])
    flow, pumped = timeline.tank_flow(level.tank), timeline.volumes(edges)
    received, fed = (np.diff(stream.passed(pumped)) / TICKS for stream in (flow.received, flow.pumped_out))
    drawn = np.diff(run.problem.draws[tank].until(edges))
    stocks, places = np.interp(edges, level.times, level.levels), level.times.searchsorted(edges)
    found = []
    for i, day in enumerate(days):
        levels = np.append(level.levels[places[i] : places[i + 1]], stocks[i : i + 2])
        figures = (stocks[i], received[i], fed[i], drawn[i], stocks[i + 1], levels.min(), levels.max())
        found.append(TankDay(day, *map(float, figures)))
    return found
