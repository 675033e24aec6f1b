"""Keeps a plan alive through changes: to the orders, or to the batches by hand."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.plans import batches_of, pieces_of, sequence_of, whole_batches, with_batches, with_rest
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Batch, Plan, Project
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.volumes import TICKS, ids_to_pump
from pipeapp.core.planning.fitting import fitted_batches, renamed_orders, with_new_ids
from pipeapp.core.scoring.run import Run, Timing, run_batches, run_plan

# Positions tried, times the plan's pieces: every position for one new order in a month's plan, in about a second.
_EFFORT = 20_000
# With strips, branches or priced tanks, one plan takes about ten times as long to score.
_BATCHING_EFFORT = 2_000


def keep_plan(before: Project, after: Project, unplaced: Collection[str] = ()) -> Project:
    """Gives `after` with its plan fitted to its orders. New orders, and the `unplaced`, go where they do least harm.

    A project with errors cannot be scored, so its plan waits as it is until they are fixed.
    """
    if after.plan is None:
        return after
    plan = with_new_ids(after.plan, names) if (names := renamed_orders(before, after)) else after.plan
    if plan != after.plan:
        after = replace(after, plan=plan)
    kept, locked = fitted_batches(before, after, unplaced)
    batches = with_rest(after, kept, sorted(ids_to_pump(after)))
    same_batches = batches == batches_of(after) and locked == plan.locked and len(kept) == len(batches)
    same_but_outages = same_batches and _timed_by(before) == _timed_by(after)
    if same_but_outages and _outages(before) == _outages(after):
        return after
    fitted = replace(after, plan=with_batches(replace(plan, locked=locked), batches))
    if faults := find_faults(fitted):
        # An error in a hold is no reason for the batches to fall behind the orders.
        return fitted if all(fault.path[0] == "plan" for fault in faults) else after
    problem = Problem(_without_outdated_holds(before, fitted))
    if same_but_outages and batching_features(problem):
        # Rates would be chosen too, and an outage next week must not change today's before the user can freeze them.
        return after
    run = _stored_timing_if_as_good(_with_placed(problem, kept, batches[len(kept) :]))
    if same_batches and after.allow_holds and _volumes(before) == _volumes(after):
        # The same volumes are pumped, so the old holds still fit. New ones must not make another order pay.
        held = run_plan(problem, problem.project.plan or plan)
        if held.score.beats(run.score) or _harms_untouched(before, held, run):
            run = held
    return replace(fitted, plan=run.plan)


def unplaced_after(before: Project, after: Project, unplaced: Collection[str]) -> set[str]:
    """Follows the orders that were typed in since the plan was made. They find their place as they are filled in."""
    names = renamed_orders(before, after)
    found = {*unplaced, *(names[order] for order in unplaced if order in names)}
    if len(after.orders) == len(before.orders) + 1:
        found |= {order.id for order in after.orders} - {order.id for order in before.orders}
    return found


def touched_orders(before: Project, after: Project) -> set[str]:
    """Gives the ids of the orders that an edit has added or changed."""
    unchanged = set(before.orders)
    return {order.id for order in after.orders if order not in unchanged}


def rebatched(project: Project, batches: Sequence[Batch]) -> Project:
    """Gives a sound project other batches. Where it allows holds, the holds and rates are chosen to suit them."""
    project = replace(project, plan=with_batches(project.plan or Plan(), batches))
    if not project.allow_holds:
        return project
    return replace(project, plan=_stored_timing_if_as_good(_run(Problem(project), batches)).plan)


def resequenced(project: Project, sequence: Sequence[str]) -> Project:
    """Does what `rebatched` does, with each order whole and alone."""
    return rebatched(project, whole_batches(project, sequence))


def moved(plan: Plan, ids: Collection[str], before: int) -> tuple[str, ...]:
    """Lists the ids of a plan's batches, with some taken out and put in at an old position. Locked ones stay first."""
    old = [batch.id for batch in plan.batches] or plan.sequence
    before = max(before, plan.locked)
    moving = [name for name in old[plan.locked :] if name in ids]
    ahead, behind = ([name for name in side if name not in moving] for side in (old[:before], old[before:]))
    return (*ahead, *moving, *behind)


def with_best_timing(project: Project) -> Project:
    """Chooses every hold and rate of a sound, planned project again, within the locked batches too."""
    plan = replace(project.plan or Plan(), holds=(), rates=())
    return rebatched(replace(project, plan=plan), batches_of(project))


def _stored_timing_if_as_good(run: Run) -> Run:
    """Goes back to the stored holds and rates, unless new ones are better. Steady rates take long to find again."""
    plan = run.project.plan
    if plan is None or not (plan.batches or plan.rates) or not run.project.allow_holds:
        return run
    stored = run.retimed(Timing(plan.holds, plan.rates))
    return run if run.score.beats(stored.score) else stored


def _harms_untouched(before: Project, old: Run, new: Run) -> bool:
    """Tells whether an order that the user did not edit misses its window by more in the new run."""
    touched = touched_orders(before, new.project)
    return any(
        now.order not in touched and (now.early > was.early + TOLERANCE or now.late > was.late + TOLERANCE)
        for was, now in zip(old.score.deliveries, new.score.deliveries, strict=True)
    )


def _without_outdated_holds(before: Project, after: Project) -> Project:
    """Keeps the holds within the locked batches, unless they were only there for windows that have now changed."""
    plan = after.plan
    if not (plan and plan.locked and plan.holds and before.plan and before.allow_holds and after.allow_holds):
        return after
    free = set(sequence_of(plan)) - {piece.order for b in batches_of(after)[: plan.locked] for piece in pieces_of(b)}
    if touched_orders(before, after) <= free or find_faults(before):
        return after
    chosen = with_best_timing(before).plan or Plan()
    return replace(after, plan=replace(plan, holds=tuple(hold for hold in plan.holds if hold not in chosen.holds)))


def _volumes(project: Project) -> object:
    """Gives all that the flow depends on, apart from the plan, without any names."""
    station = {station.name: index for index, station in enumerate(project.stations)}
    order = {order.id: index for index, order in enumerate(project.orders)}
    fill = [
        [[(order.get(piece.order), piece.volume) for piece in item.pieces] for item in segment.contents]
        for segment in project.segments
    ]
    routes = [(station.get(o.source), station.get(o.destination), o.volume) for o in project.orders]
    return routes, [(station.get(s.upstream), s.volume) for s in project.segments], fill, project.flush is None


def _timed_by(project: Project) -> object:
    """Gives all that bears on the best holds and rates, apart from the outages, without any names."""
    product_rates = {product.name: product.max_rate for product in project.products}
    tanks = [replace(t, station="", product="", source=None, lot=None) for t in project.tanks if project.costs.tank]
    return (
        _volumes(project),
        [(o.earliest, o.latest, o.ready, o.weight, product_rates.get(o.product)) for o in project.orders],
        [(place.max_rate, place.min_rate) for places in (project.stations, project.segments) for place in places],
        (project.rate, project.start, project.timezone, project.allow_holds, project.horizon, tanks),
        (bool(project.costs.violation), project.costs.slow, project.costs.tank, project.costs.hour),
    )


def _outages(project: Project) -> object:
    """Gives the times, limits and places of the outages, without any names."""
    station = {station.name: index for index, station in enumerate(project.stations)}
    return [
        (o.start, o.end, o.max_rate, station.get(o.station or ""), station.get(o.segment or ""))
        for o in project.outages
    ]


def _run(problem: Problem, batches: Sequence[Batch]) -> Run:
    plan = problem.project.plan
    if problem.project.allow_holds or plan is None:
        return run_batches(problem, batches)
    # Where no solver may hold the line, the holds and rates are the user's own.
    return run_batches(problem, batches, Timing(plan.holds, plan.rates))


def _with_placed(problem: Problem, kept: Sequence[Batch], new: Sequence[Batch]) -> Run:
    """Puts each new batch first where its window suggests, and then at the best of the positions near that."""
    batches, locked = list(kept), len(problem.locked_batches)
    if not new:
        return _run(problem, batches)
    order_due = _pumping_due(problem)

    def due(batch: Batch) -> float:
        return float(min(order_due[problem.index[piece.order]] for piece in pieces_of(batch)))

    others = np.sort([due(batch) for batch in batches[locked:]])
    for placed, batch in enumerate(sorted(new, key=due)):
        batches.insert(locked + placed + int(others.searchsorted(due(batch), "right")), batch)
    effort = _BATCHING_EFFORT if batching_features(problem) else _EFFORT
    tries = effort // (len(new) * sum(len(pieces_of(batch)) for batch in batches))
    best = _run(problem, batches)
    for batch in new if tries > 1 else ():
        at = batches.index(batch)
        rest = [*batches[:at], *batches[at + 1 :]]
        for position in sorted(range(locked, len(rest) + 1), key=lambda position: abs(position - at))[1:tries]:
            if not best.score.objective and not best.score.breaches:
                return best
            tried = [*rest[:position], batch, *rest[position:]]
            run = _run(problem, tried)
            if run.score.beats(best.score):
                best, batches = run, tried
    return best


def _pumping_due(problem: Problem) -> Floats:
    """Estimates when each order should be pumped: its window, less the time that product takes to its depot."""
    line = problem.line
    through = np.maximum(line.through(), 1)
    cycle = line.to_pump.sum() / (problem.project.rate * TICKS)
    transit = problem.network.along_routes(np.minimum(line.capacity / through, 1) * cycle)
    aim = np.where(np.isfinite(problem.earliest), problem.earliest, problem.latest)
    return np.asarray(aim - (transit[line.destination] - transit[line.source])[:-1])
