"""Keeps a plan alive through changes: to the orders, or to the sequence by hand."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Plan, Project
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.volumes import TICKS, ids_to_pump
from pipeapp.core.scoring.run import Run, Timing, run_sequence

# Positions tried, times orders: every position for one new order in a month's plan, in about a second.
_EFFORT = 20_000


def keep_plan(before: Project, after: Project, unplaced: Collection[str] = ()) -> Project:
    """`after`, with its plan fitted to its orders. New orders, and those in `unplaced`, go where they do least harm.

    A faulty project cannot be scored, so its plan waits as it is until the faults are mended.
    """
    if after.plan is None:
        return after
    wanted = set(ids_to_pump(after))
    fits = sorted(after.plan.sequence) == sorted(wanted) and 0 <= after.plan.locked <= len(wanted)
    if fits and not unplaced and _scored_part(before) == _scored_part(after):
        return after
    locked = [order for order in dict.fromkeys(after.plan.sequence[: max(after.plan.locked, 0)]) if order in wanted]
    staying = wanted - (set(unplaced) - set(locked))
    kept = [order for order in dict.fromkeys(after.plan.sequence) if order in staying]
    new = sorted(wanted - set(kept))
    fitted = replace(after, plan=Plan((*kept, *new), after.plan.holds, len(locked)))
    if faults := find_faults(fitted):
        # A faulty hold is no reason for the sequence to fall behind the orders.
        return fitted if all(fault.path[0] == "plan" for fault in faults) else after
    problem = Problem(_without_outdated_holds(before, fitted))
    sequence = _with_placed(problem, problem.indices(kept), problem.indices(new)) if new else problem.indices(kept)
    return replace(fitted, plan=_run(problem, sequence).plan)


def resequenced(project: Project, sequence: Sequence[str]) -> Project:
    """A sound project with a plan, under another sequence and the holds that suit it."""
    problem = Problem(project)
    return replace(project, plan=_run(problem, problem.indices(sequence)).plan)


def moved(plan: Plan, orders: Collection[str], before: int) -> tuple[str, ...]:
    """The sequence with these orders taken out and put in at an old position. Locked orders stay first."""
    before = max(before, plan.locked)
    moving = [order for order in plan.sequence[plan.locked :] if order in orders]
    ahead, behind = ([o for o in part if o not in moving] for part in (plan.sequence[:before], plan.sequence[before:]))
    return (*ahead, *moving, *behind)


def with_best_holds(project: Project) -> Project:
    """A sound project with a plan, with every hold chosen afresh, those within the locked orders too."""
    assert project.plan is not None
    return resequenced(replace(project, plan=replace(project.plan, holds=())), project.plan.sequence)


def _without_outdated_holds(before: Project, after: Project) -> Project:
    """Holds within the locked orders stay, unless they were only there for windows that have now changed."""
    plan = after.plan
    if not (plan and plan.locked and plan.holds and before.plan and before.allow_holds and after.allow_holds):
        return after
    free, unchanged = set(plan.sequence[plan.locked :]), set(before.orders)
    if all(order.id in free or order in unchanged for order in after.orders) or find_faults(before):
        return after
    chosen = with_best_holds(before).plan
    return replace(after, plan=replace(plan, holds=tuple(h for h in plan.holds if chosen and h not in chosen.holds)))


def _scored_part(project: Project) -> object:
    """What bears on the best holds. An edit to anything else, such as a name or a hold itself, leaves them alone."""
    station = {station.name: index for index, station in enumerate(project.stations)}
    order = {order.id: index for index, order in enumerate(project.orders)}
    return (
        [
            (station.get(o.source), station.get(o.destination), o.volume, o.earliest, o.latest, o.ready, o.weight)
            for o in project.orders
        ],
        [(s.volume, s.max_rate, [(order.get(p.order), p.volume) for p in s.contents]) for s in project.segments],
        [station.max_rate for station in project.stations],
        (project.rate, project.start, project.timezone, project.outages, project.allow_holds, project.flush is None),
        bool(project.costs.violation),
    )


def _run(problem: Problem, sequence: Sequence[int]) -> Run:
    if problem.project.allow_holds or problem.project.plan is None:
        return run_sequence(problem, sequence)
    # Where no solver may hold the line, the holds are the user's own.
    return run_sequence(problem, sequence, Timing(problem.project.plan.holds, problem.project.plan.rates))


def _with_placed(problem: Problem, sequence: list[int], new: list[int]) -> list[int]:
    """Each new order goes first where its window suggests, and then to the best of the positions near that."""
    due = _pumping_due(problem)
    others = np.sort(due[sequence[len(problem.locked) :]])
    for placed, order in enumerate(sorted(new, key=lambda order: due[order])):
        sooner = placed + int(others.searchsorted(due[order], "right"))
        sequence.insert(len(problem.locked) + sooner, order)
    tries = _EFFORT // (len(new) * len(sequence))
    if tries < 2:
        return sequence
    best = _run(problem, sequence)
    for order in new:
        at = best.sequence.index(order)
        rest = [other for other in best.sequence if other != order]
        positions = sorted(range(len(problem.locked), len(rest) + 1), key=lambda position: abs(position - at))
        for position in positions[1:tries]:
            if not best.score.objective and not best.score.forbidden_contacts:
                break
            run = _run(problem, [*rest[:position], order, *rest[position:]])
            best = run if run.score.beats(best.score) else best
    return best.sequence


def _pumping_due(problem: Problem) -> Floats:
    """Roughly when each order should be pumped: its window, less the time that product takes to its depot."""
    line = problem.line
    through = np.maximum(line.through(), 1)
    cycle = line.to_pump.sum() / (problem.project.rate * TICKS)
    transit = np.concatenate(([0.0], np.cumsum(np.minimum(line.capacity / through, 1) * cycle)))
    aim = np.where(np.isfinite(problem.earliest), problem.earliest, problem.latest)
    return np.asarray(aim - (transit[line.destination] - transit[line.source])[:-1])
