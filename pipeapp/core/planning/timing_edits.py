"""Changes by hand to a plan's holds and rates."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold, Plan, PlanRate, Project
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.planning.replanning import with_best_timing
from pipeapp.core.scoring.run import Run, run_plan

# The hours that a new hold lasts, until the user types its end.
_FIRST_HOLD_HOURS = 4


def holds_of(project: Project) -> tuple[Hold, ...]:
    """Gives the stored plan's holds."""
    return project.plan.holds if project.plan else ()


def rates_of(project: Project) -> tuple[PlanRate, ...]:
    """Gives the stored plan's rates."""
    return project.plan.rates if project.plan else ()


def with_holds(project: Project, holds: Sequence[Hold]) -> Project:
    """Gives the stored plan other holds."""
    return replace(project, plan=replace(project.plan or Plan(), holds=tuple(holds)))


def with_rates(project: Project, rates: Sequence[PlanRate]) -> Project:
    """Gives the stored plan other rates."""
    return replace(project, plan=replace(project.plan or Plan(), rates=tuple(rates)))


def add_hold(run: Run, time: float) -> Project:
    """Adds a hold that begins at a time of a run."""
    until = run.problem.calendar.time(math.ceil(time) + _FIRST_HOLD_HOURS)
    return with_holds(run.planned_project, (*run.timing.holds, Hold(_volume_at(run, time), until)))


def add_rate(run: Run, time: float) -> Project:
    """Adds a rate that begins at a time of a run. It repeats the limit in force, until the user types another."""
    volume = _volume_at(run, time)
    past = [rate for rate in run.timing.rates if rate.after_volume <= volume]
    in_force = sorted(past, key=lambda rate: rate.after_volume)[-1].rate if past else None
    return with_rates(run.planned_project, (*run.timing.rates, PlanRate(volume, in_force)))


def best_holds_and_rates(run: Run) -> Project:
    """Chooses every hold and rate again, as a control room would want them. Raises InputError if it may not."""
    if not run.project.allow_holds:
        what = "this project does not let pipeapp choose them"
        raise InputError(Fault("Holds and rates", what, "Allow holds in Settings"))
    project = with_best_timing(run.planned_project)
    if not batching_features(run.problem):
        return project
    free = Problem(replace(project, plan=None))
    return replace(
        project, plan=replace(run_plan(free, project.plan or Plan()).steadied().plan, locked=run.plan.locked)
    )


def hold_effect(run: Run, hold: Hold) -> str:
    """Says for how long a hold stops the line, and from when."""
    show, ticks, tolerance = run.display, to_ticks(hold.after_volume), run.timeline.tolerance
    pauses = [p for p in run.timeline.pauses if p.reason == "hold" and abs(p.pumped - ticks) <= tolerance]
    if not pauses:
        return "does nothing"
    return f"{show.duration(sum(pause.end - pause.start for pause in pauses))}, from {show.at(pauses[0].start)}"


def rate_effect(run: Run, index: int) -> str:
    """Says from when to when one of the plan's rates applies, and whether it ever slows the pump."""
    timeline, rates = run.timeline, run.timing.rates
    rate = rates[index]
    # Of two rates at the same volume, the one that is listed later applies.
    later = (
        other.after_volume
        for rank, other in enumerate(rates)
        if (other.after_volume, rank) > (rate.after_volume, index)
    )
    first, last = to_ticks(rate.after_volume), min([*map(to_ticks, later), timeline.total])
    if first >= last:
        return "does nothing"
    span = run.display.window(timeline.start(first), timeline.finish(last))
    spells = timeline.spells
    within = (spells.until > first + timeline.tolerance) & (spells.at < last - timeline.tolerance)
    if rate.rate is None:
        return f"{span}, with no limit"
    if not (spells.rate[within] >= rate.rate).any():
        return f"{span}, but other limits are lower"
    return span


def _volume_at(run: Run, time: float) -> int:
    return round(run.timeline.pumped(time) / TICKS)
