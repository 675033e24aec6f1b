"""Chooses the holds and rates for a flow, from the ways that `simulation.timing` offers."""

from collections import deque
from collections.abc import Callable
from itertools import groupby, product

import numpy as np

from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold, PlanRate
from pipeapp.core.model.volumes import to_ticks
from pipeapp.core.scoring.score import Score
from pipeapp.core.simulation.clock import Clock
from pipeapp.core.simulation.flow import Flow
from pipeapp.core.simulation.steps import Steps, Timing
from pipeapp.core.simulation.timeline import Timeline
from pipeapp.core.simulation.timing.corridor import Aims, corridor_of
from pipeapp.core.simulation.timing.holds import best_holds
from pipeapp.core.simulation.timing.steady import is_round, steady_timing

# How much later than its soonest a run may end so as to be steady, as shares of its length, in the order tried.
_SLACKS = (0.0, 0.003, 0.01, 0.03, 0.08, 0.2)
_SLACK_FOR_ROUND_RATES = 0.003
_NEARLY_ON_TARGET = (2.0, 6.0, 0.0)  # in hours, in the order tried
_SPARE_HOURS = 0.01
_QUICK_SLACK = 0.02
# In hours: a hold or a rate that begins this near to an outage's edge begins on it.
_NEAR = 0.01
_QUICK_BEAM, _CAREFUL_BEAM = 1, 5


def best_timing(problem: Problem, flow: Flow) -> Timing:
    """Gives the locked batches' own holds and rates, and the best to add where the project allows holds.

    It is exact where tanks have no price and every outage stops the whole line. Otherwise it finds a timing with no
    violation if there is one, and is never worse than adding nothing.
    """
    project = problem.project
    kept = Timing(problem.locked_holds, problem.locked_rates)
    if not project.allow_holds:
        return kept
    earlier = problem.earlier if problem.closeness else None
    needs_rates = problem.has_partial_outages or (project.costs.tank and project.tanks) or (earlier and earlier.rates)
    if not needs_rates and earlier is None:
        return _best_holds_after(problem, flow, kept)
    best = _Choice(problem, flow, kept if earlier is None else Timing(earlier.holds, earlier.rates))
    if needs_rates and not best.is_clean:
        corridor = corridor_of(problem, flow, kept, Aims(problem.earliest, problem.targets))
        if len(corridor):
            slack = 0.0 if project.costs.hour else _QUICK_SLACK * best.score.end
            best.consider(steady_timing(corridor.narrowed(slack), kept, _QUICK_BEAM, _known_rates(problem)))
            if earlier is None:
                best.prune(lambda: True)
    if not best.is_clean:
        best.consider(_best_holds_after(problem, flow, kept))
    if not best.is_clean and earlier and earlier.rates:
        best.consider(best_holds(problem, flow, Timing(kept.holds, earlier.rates)))
    return best.timing


def _best_holds_after(problem: Problem, flow: Flow, kept: Timing) -> Timing:
    """Adds the best holds to the locked timing. A locked rate goes on after the lock, unless that costs more."""
    held = best_holds(problem, flow, kept)
    if not kept.rates:
        return held
    lifted = best_holds(problem, flow, kept.lifted_at(problem.locked_volume))
    return lifted if _score(problem, flow, lifted).beats(_score(problem, flow, held)) else held


def _score(problem: Problem, flow: Flow, timing: Timing) -> Score:
    return Score(Timeline(Clock(Steps(problem, flow, timing))))


def control_room_timing(problem: Problem, flow: Flow, given: Timing, hurry: Callable[[], object]) -> Timing:
    """Gives a timing that costs no more than the one given, and that a control room would rather run.

    That is the one which ends soonest with at most one hold or change of rate a day, or else the one with the fewest.
    Once `hurry` is true, it gives the best that it has.
    """
    if not problem.project.allow_holds:
        return given
    kept = Timing(problem.locked_holds, problem.locked_rates)
    best = _Choice(problem, flow, given)
    for aims, leisurely in product(_aims_to_try(problem, best.score), (False, True)):
        if leisurely and not problem.timed_outages:
            continue
        corridor = corridor_of(problem, flow, kept, aims, leisurely)
        # Each corridor's timing is pruned before the two are compared.
        own = _Choice(problem, flow, given) if leisurely else best
        for slack in _SLACKS if len(corridor) else ():
            narrowed = corridor.narrowed(slack * own.score.end)
            steady = own.consider(steady_timing(narrowed, kept, _CAREFUL_BEAM, _known_rates(problem)))
            if hurry() or (steady and (own.is_round or slack >= _SLACK_FOR_ROUND_RATES)):
                break
        own.prune(hurry)
        if leisurely:
            best.consider(own.timing)
        if best.is_steady or hurry():
            break
    return best.timing


def _aims_to_try(problem: Problem, score: Score) -> list[Aims]:
    """Lists the times to aim at, given the best timing so far. Only a repair has finishes to aim at.

    Holds alone only come near to the baseline's times, where a steady rate can meet them. Finishes that are far off
    are so for a reason, such as an outage. They stay where they are, with those on the way there and back.
    """
    if np.isnan(problem.targets).all():
        return [Aims(problem.earliest, problem.targets)]
    finishes = np.array([delivery.finish for delivery in score.deliveries])
    moved = finishes - problem.targets
    aimed = np.flatnonzero(np.isfinite(moved))
    farthest = np.zeros(len(moved))
    for _, swing in groupby(aimed[finishes[aimed].argsort()], key=lambda order: np.sign(round(moved[order], 3))):
        orders = list(swing)
        farthest[orders] = np.abs(moved[orders]).max()
    starts = np.array([delivery.start for delivery in score.deliveries])
    earliest = np.where(starts < problem.earliest - _SPARE_HOURS, starts - 2 * _SPARE_HOURS, problem.earliest)
    # A finish that only just beats an outage must not slip behind it when the rates are set on whole ticks.
    stay = problem.targets + moved - _SPARE_HOURS
    return [
        Aims(earliest, np.where(far, stay, problem.targets), np.where(far, _SPARE_HOURS, 0))
        for far in (farthest >= hours for hours in _NEARLY_ON_TARGET)
    ]


def _known_rates(problem: Problem) -> list[float]:
    """Lists the rates of the plan that a repair starts from. It can only keep to that plan's times at these."""
    rates = problem.earlier.rates if problem.closeness and problem.earlier else ()
    return [rate.rate for rate in rates if rate.rate]


class _Choice:
    """The best timing so far: the cheapest, then a steady one with round rates, then the soonest to end."""

    def __init__(self, problem: Problem, flow: Flow, timing: Timing) -> None:
        self._problem, self._flow = problem, flow
        self.timing, self.score = timing, _score(problem, flow, timing)

    @property
    def is_clean(self) -> bool:
        """Whether nothing is paid for windows, for tanks or for moved deliveries."""
        missed = self.score.violation_cost + self.score.tank_cost + self.score.moved_cost
        return missed <= 1e-9 * max(1.0, self.score.objective)

    @property
    def is_steady(self) -> bool:
        """Whether it has at most one hold or change of rate a day."""
        return not self._rank(self.timing, self.score)[0]

    @property
    def is_round(self) -> bool:
        """Whether all its rates are round figures."""
        return not self._rank(self.timing, self.score)[1]

    def consider(self, timing: Timing) -> bool:
        """Takes a timing if it is better, and tells whether it is as cheap as the best and steady enough."""
        score = _score(self._problem, self._flow, timing)
        if self.score.outranks(score):
            return False
        rank = self._rank(timing, score)
        if score.outranks(self.score) or rank < self._rank(self.timing, self.score):
            self.timing, self.score = timing, score
        return not rank[0]

    def prune(self, hurry: Callable[[], object]) -> None:
        """Takes out the holds and rates that are not needed. Once `hurry` is true, it only tries the likeliest.

        A corridor fixes the volumes on which outages fall. A way through it therefore has a hold or a rate for each
        outage, and most of those only repeat what the outage does.
        """
        problem, timing = self._problem, self.timing
        if not problem.timed_outages:
            return
        holds, rates = (
            [record for record in records if to_ticks(record.after_volume) >= problem.locked_volume]
            for records in (timing.holds, timing.rates)
        )
        clock = Clock(Steps(problem, self._flow, timing))
        felt = {round(p.pumped) for p in clock.pauses if p.reason == "hold" and p.end - p.start > _NEAR}
        reduced = [(o.start - _NEAR, o.end - _NEAR) for o in problem.timed_outages if o.record.max_rate]
        begins = clock.starts([to_ticks(rate.after_volume) for rate in rates])
        likeliest = [hold for hold in holds if to_ticks(hold.after_volume) not in felt]
        likeliest += [r for r, time in zip(rates, begins, strict=True) if any(a <= time < b for a, b in reduced)]
        groups = deque(group for group in (likeliest, [r for r in (*holds, *rates) if r not in likeliest]) if group)
        while groups:
            group, before, score = groups.popleft(), self.timing, self.score
            self.consider(_without(before, set(group), problem.locked_volume))
            # A miss that is too slight to change the cost would still be shown to the user.
            if not self.score.beats(score) and _misses(self.score) > _misses(score):
                self.timing, self.score = before, score
            if hurry():
                return
            if self.timing is before and len(group) > 1:
                groups += (group[: len(group) // 2], group[len(group) // 2 :])

    def _rank(self, timing: Timing, score: Score) -> tuple[int, bool, float, int]:
        changes = len(timing.holds) + score.rate_changes
        days = int(min(score.end, self._problem.horizon or score.end) // HOURS_A_DAY)
        odd = not all(is_round(rate.rate) for rate in timing.rates if rate.rate)
        return max(changes - max(days, 1), 0), odd, round(score.end, 2), changes + len(timing.rates)


def _misses(score: Score) -> int:
    return len(score.tank_problems) + score.off_time


def _without(timing: Timing, dropped: set[Hold | PlanRate], locked_volume: int) -> Timing:
    """Takes some holds and rates out of a timing, with any free rate that then only repeats the one before."""
    rates: list[PlanRate] = []
    for rate in sorted(timing.rates, key=lambda rate: rate.after_volume):
        repeats = rate.rate == (rates[-1].rate if rates else None)
        if to_ticks(rate.after_volume) < locked_volume or not (repeats or rate in dropped):
            rates.append(rate)
    return Timing(tuple(hold for hold in timing.holds if hold not in dropped), tuple(rates))
