"""The best holds for a sequence: least weighted earliness and lateness, then fewest holds.

Each start and finish gets a delay that never decreases along the run. Outages make the cost of a delay jump,
so this is a dynamic program over the delays that put some event on a window's end, a ready time or an
outage's edge. Some optimum uses those alone.
"""

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.simulation.flow import Flow
from pipeapp.core.simulation.steps import Steps, Timing

_TIE = 1e-9
# Delays on outages' edges, times events: about a second's work.
_MOST_WORK = 2 * 10**8


class _Events:
    """The starts that can be early and the finishes that can be late, in the order in which they happen."""

    def __init__(self, steps: Steps) -> None:
        problem, flow, costs = steps.problem, steps.flow, steps.problem.project.costs
        self.outages = problem.outages
        orders, moves = len(flow.finish), np.full(len(problem.targets), problem.move_price)
        missing = costs.violation * problem.weight
        # A price on the run's length is that of a last finish which was due at time 0. A repair's target is due both
        # ways, and a finish that would come before it is held back at the start of its last step.
        due = np.concatenate(([0.0], problem.latest, problem.targets, problem.earliest, problem.targets))
        weight = np.concatenate(([costs.hour], missing, moves, missing, moves))
        last_step = steps.edges[np.maximum(steps.edges.searchsorted(steps.snapped(flow.finish)) - 1, 0)]
        pumped = steps.snapped(np.concatenate(([flow.end], flow.finish, flow.finish, flow.start, last_step)))
        timed_at = np.concatenate((pumped[: 1 + 3 * orders], pumped[1 : 1 + orders]))
        is_start = np.arange(len(pumped)) > 2 * orders
        # A hold lies on a whole tick: the last one before a start, which may also be before a finish just beside it.
        ticks = np.where(is_start, np.floor(pumped + flow.tolerance), np.ceil(pumped - flow.tolerance))
        # The sort is stable, so a finish comes before a start at the same volume.
        which = np.argsort(ticks, kind="stable")
        which = which[np.isfinite(due[which]) & (weight[which] > 0)]
        self.is_start: Bools = is_start[which]
        self.ticks: Floats = ticks[which]
        self.due: Floats = due[which]
        self.weight: Floats = weight[which] / weight.max(initial=_TIE)

        # Times with no pause at all, and the least delay that the waits and the locked holds put on each.
        hours = steps.hours
        self.time: Floats = np.interp(timed_at[which], steps.edges, hours)
        self.hold_time: Floats = np.interp(self.ticks, steps.edges, hours)
        gate_at, gate_opens = np.array([gate[:2] for gate in steps.gates], dtype=np.float64).reshape(-1, 2).T
        waits = self.outages.to_open(gate_opens) - np.interp(gate_at, steps.edges, hours)
        delays = np.maximum.accumulate(np.concatenate(([0.0], waits)))
        passed = np.where(self.is_start, gate_at.searchsorted(self.ticks, "right"), gate_at.searchsorted(self.ticks))
        self.floor: Floats = delays[passed]
        # The least delay at which a start is not early, and the most at which a finish is not late.
        self.target = self.outages.to_open(self.due) - self.time

    def cost_of_one(self, event: int, delays: Floats) -> Floats:
        """Gives what one event costs at each of some delays."""
        times = self.time[event] + delays
        if self.is_start[event]:
            missed = self.due[event] - self.outages.starting(times)
        else:
            missed = self.outages.finishing(times) - self.due[event]
        return np.asarray(self.weight[event] * np.maximum(missed, 0))

    def costs_in(self, span: slice, delays: Floats | float) -> Floats:
        """Gives what each of some consecutive events costs at its delay."""
        times, due = self.time[span] + delays, self.due[span]
        early, late = due - self.outages.starting(times), self.outages.finishing(times) - due
        return np.asarray(self.weight[span] * np.maximum(np.where(self.is_start[span], early, late), 0))

    def band(self) -> tuple[Floats, Floats]:
        """Bounds each delay of the least optimum. Raising it to the first is free; past the second, useless."""
        need = np.where(self.is_start, self.target, -np.inf)
        slack = np.minimum.accumulate(np.where(self.is_start, np.inf, self.target)[::-1])[::-1]
        low = np.maximum.accumulate(np.maximum(self.floor, np.minimum(need, slack)))
        return low, np.maximum.accumulate(np.maximum(self.floor, need))


def best_holds(problem: Problem, flow: Flow, kept: Timing) -> Timing:
    """Adds the best holds to a timing. It is exact if tanks have no price and every outage stops the whole line."""
    if not np.isfinite(problem.earliest).any() and not problem.move_price:
        return kept
    events = _Events(Steps(problem, flow, kept))
    if not (events.is_start & (events.target > events.floor + TOLERANCE)).any():
        return kept
    holds = list(kept.holds)
    for event, delay in _fewest_rises(events, _least_best_delays(events)):
        until = float(events.outages.starting(np.array([events.hold_time[event] + delay]))[0])
        tidy = round(until, 6)
        holds.append(Hold(from_ticks(events.ticks[event]), tidy if abs(tidy - until) < 1e-10 else until))
    return Timing(tuple(sorted(holds, key=lambda hold: hold.after_volume)), kept.rates)


def _candidates(events: _Events, low: Floats, high: Floats) -> Floats:
    def within(delays: Floats) -> Floats:
        return delays[(low <= delays) & (delays <= high)]

    on_windows = np.concatenate((low, within(events.target)))
    on_outages = [within(edge - events.time) for edge in events.outages.open_at]
    if sum(map(len, on_outages)) * len(low) > _MOST_WORK:
        # Delays are still priced truly, but none is tuned to an outage's edge.
        on_outages = []
    return np.unique(np.concatenate((on_windows, *on_outages)))


def _least_best_delays(events: _Events) -> Floats:
    """Finds, of all the cheapest delays, the ones that are everywhere least."""
    low, high = events.band()
    delays = _candidates(events, low, high)
    bottoms = np.searchsorted(delays, low).tolist()
    targets = (np.searchsorted(delays, events.target, "right") - 1).tolist()

    # cost[i]: the least cost so far with a delay of at most delays[i]. It is level from `top` on.
    cost = np.zeros(len(delays))
    top = 0
    trail: list[tuple[int, Ints | None]] = []
    for event, is_start in enumerate(events.is_start.tolist()):
        bottom, target = bottoms[event], targets[event]
        raised = max(top, bottom, target if is_start else 0)
        if raised > top:
            cost[top : raised + 1] = cost[top]
            top = raised
        beaten = None
        if is_start and target > bottom:
            cost[bottom:target] += events.cost_of_one(event, delays[bottom:target])
        elif not is_start and target < top:
            first = max(bottom, target)
            total = cost[first : top + 1] + events.cost_of_one(event, delays[first : top + 1])
            least = cost[first : top + 1] = np.minimum.accumulate(total)
            gains = np.zeros(len(total) + 1, dtype=bool)
            gains[0], gains[1:-1] = True, total[1:] < least[:-1] - _TIE
            # Pairs (a, b): a delay after a and up to b does no better than a.
            beaten = first + (gains[1:] != gains[:-1]).nonzero()[0]
            top = int(beaten[-1])
        trail.append((top, beaten))

    caps = np.zeros(len(trail))
    cap = top
    for event in reversed(range(len(trail))):
        top, beaten = trail[event]
        cap = min(cap, top)
        if beaten is not None and (after := int(beaten.searchsorted(cap))) % 2:
            cap = int(beaten[after - 1])
        caps[event] = delays[cap]
    wanted = np.where(events.is_start, np.minimum(caps, events.target), 0)
    return np.maximum.accumulate(np.maximum(events.floor, wanted))


def _fewest_rises(events: _Events, delays: Floats) -> list[tuple[int, float]]:
    """Lists (event, delay) for each hold. Each is put off until it is needed, then covers all later ones it can."""
    before = np.maximum(events.floor, np.concatenate(([0.0], delays[:-1])))
    costs = events.costs_in(slice(None), delays)
    rises: list[tuple[int, float]] = []
    for event in np.flatnonzero(delays > before + _TIE).tolist():
        delay = float(delays[event])
        if rises:
            span = slice(rises[-1][0], event)
            if events.costs_in(span, delay).sum() <= costs[span].sum() + _TIE:
                event = rises.pop()[0]
        rises.append((event, delay))
    return rises
