"""Finds a way through a corridor with few holds and few changes of rate.

The way is made of legs. A leg may begin with a hold, and then runs at one planned rate, or slower where the line's
limits force it to. The search is a beam: for each number of holds and changes, a few of the points that it reaches
are carried on.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.project import Hold, PlanRate
from pipeapp.core.model.volumes import TICKS, from_ticks
from pipeapp.core.simulation.steps import Timing, differ
from pipeapp.core.simulation.timing.corridor import Corridor

# In hours. It is well under the tolerance of the score, and well over the noise of floats.
_NOISE = 1e-9
_MINUTES_AN_HOUR = 60
_ROUND_RATES = 20
_MOST_DIGITS = 4
_FIRST_LOOK = 96
# A leg is followed until it has had this many more changes than its start.
_MOST_CHANGES_IN_A_LEG = 8


@dataclass(frozen=True)
class _Leg:
    """It leaves the edge `first` at the time `leave`, at the planned `rate`, after the leg `before`."""

    first: int
    leave: float
    held: bool
    rate: float
    before: "_Leg | None"


def steady_timing(corridor: Corridor, kept: Timing, beam: int, known_rates: Iterable[float] = ()) -> Timing:
    """Adds holds and rates to the locked ones, to keep the run in a narrowed corridor. A wider beam finds fewer.

    It tries round rates, and the `known_rates` too.
    """
    if not len(corridor):
        return kept
    legs = _Search(corridor, known_rates).legs(beam)
    holds, rates = list(kept.holds), list(kept.rates)
    for leg in legs:
        if leg.held and leg.leave > corridor.ready[leg.first] + _NOISE:
            holds.append(Hold(from_ticks(corridor.edges[leg.first]), leg.leave))
    in_force = max(kept.rates[::-1], key=lambda rate: rate.after_volume).rate if kept.rates else None
    return Timing(tuple(holds), (*rates, *_plan_rates(corridor, legs, in_force or np.inf)))


def _plan_rates(corridor: Corridor, legs: list[_Leg], in_force: float) -> list[PlanRate]:
    """Gives a rate wherever the one in force would not make the pump run as the legs do."""
    planned = np.repeat([leg.rate for leg in legs], np.diff([*(leg.first for leg in legs), len(corridor)]))
    planned = np.where(corridor.fastest < corridor.own_rate, np.minimum(planned, corridor.fastest), planned)
    top = float(corridor.own_rate.max())
    rates: dict[float, float | None] = {}
    for edge, wanted, limit in zip(corridor.edges.tolist(), planned.tolist(), corridor.own_rate.tolist(), strict=False):
        if min(in_force, limit) != min(wanted, limit):
            in_force = wanted if wanted < top else np.inf
            rates[from_ticks(np.floor(edge + 1e-3))] = wanted if wanted < top else None
    return [PlanRate(volume, rate) for volume, rate in rates.items()]


class _Search:
    """For each edge, it keeps the way there with the fewest holds and changes, and of those the most central."""

    def __init__(self, corridor: Corridor, known_rates: Iterable[float]) -> None:
        self._corridor = corridor
        self._sizes = np.diff(corridor.edges) / TICKS
        soonest = corridor.earliest()[1]
        self._middle = (soonest + corridor.arrive_by) / 2
        self._middle[-1] = soonest[-1]
        top = float(corridor.fastest.max())
        needed = self._sizes.sum() / max(corridor.arrive_by[-1] - corridor.start, _NOISE)
        rounded = [_rounded(rate, 2) for rate in np.linspace(min(needed, top) * 0.6, top, _ROUND_RATES)]
        self._rates = np.array(
            [top, *sorted({rate for rate in (*rounded, *known_rates) if 0 < rate < top}, reverse=True)]
        )

        edges = len(corridor) + 1
        self._count, self._off_centre = np.full(edges, np.inf), np.full(edges, np.inf)
        self._time, self._leave, self._rate = np.zeros(edges), np.zeros(edges), np.zeros(edges)
        self._from = np.zeros(edges, dtype=np.int64)
        self._count[0], self._time[0] = 0, corridor.start
        # For each edge that has been carried on: the leg that led there, and when.
        self._starts: dict[int, tuple[_Leg | None, float]] = {}

    def legs(self, beam: int) -> list[_Leg]:
        """Gives the legs of the best way to the last edge."""
        last, frontier = len(self._corridor), -1
        while True:
            ahead = self._count[frontier + 1 :]
            level = frontier + 1 + np.flatnonzero(ahead == ahead.min())
            if level[-1] == last:
                break
            frontier = int(level[-1])
            for edge in np.unique(level[np.linspace(len(level) - 1, 0, beam, endpoint=False).astype(int)]).tolist():
                self._carry_on(edge)
            if not np.isfinite(self._count[frontier + 1 :]).any():
                self._crawl(frontier)
        legs, leg = [], self._leg_to(last)
        while leg is not None:
            legs.append(leg)
            leg = leg.before
        return legs[::-1]

    def _leg_to(self, edge: int) -> _Leg | None:
        if not edge:
            return None
        first, leave = int(self._from[edge]), float(self._leave[edge])
        before, reached = self._starts[first]
        return _Leg(first, leave, leave > reached + _NOISE, float(self._rate[edge]), before)

    def _carry_on(self, edge: int) -> None:
        self._starts[edge] = (self._leg_to(edge), float(self._time[edge]))
        look = _FIRST_LOOK
        while True:
            steps = slice(edge, min(edge + look, len(self._corridor)))
            rates = np.concatenate((self._rate[edge : edge + 1][: min(edge, 1)], self._rates, self._steadiest(steps)))
            counts, leaves, arrivals = self._try(steps, rates)
            if steps.stop == len(self._corridor) or counts[:, -1].min() > _MOST_CHANGES_IN_A_LEG:
                break
            look *= 3
        off_centre = np.abs(arrivals - self._middle[steps])
        best = np.where(counts == counts.min(axis=0), off_centre, np.inf).argmin(axis=0), np.arange(counts.shape[1])
        ends = slice(edge + 1, steps.stop + 1)
        count, off = self._count[edge] + counts[best], off_centre[best]
        better = (count < self._count[ends]) | ((count == self._count[ends]) & (off < self._off_centre[ends]))
        better &= self._corridor.whole[ends] & np.isfinite(count)
        found = (count, off, arrivals[best], leaves[best], rates[best[0]], np.full(len(count), edge))
        kept = (self._count, self._off_centre, self._time, self._leave, self._rate, self._from)
        for table, values in zip(kept, found, strict=True):
            table[ends][better] = values[better]

    def _try(self, steps: slice, rates: Floats) -> tuple[Floats, Floats, Floats]:
        """Gives, for each rate and each step: the holds and changes to its end, and when to leave and to arrive."""
        corridor, edge = self._corridor, steps.start
        now = self._time[edge]
        flowing = np.minimum(rates[:, None], corridor.fastest[steps])
        hours = self._sizes[steps] / flowing
        ends = hours.cumsum(axis=1)
        begins = ends - hours
        earliest = np.maximum(corridor.leave_from[steps] - begins, corridor.arrive_from[steps] - ends)
        latest = np.minimum(corridor.leave_by[steps] - begins, corridor.arrive_by[steps] - ends)
        latest[flowing < corridor.slowest[steps] * (1 - 1e-9)] = -np.inf
        earliest, latest = np.maximum.accumulate(earliest, axis=1), np.minimum.accumulate(latest, axis=1)
        held = earliest > now + _NOISE
        on_the_minute = np.ceil(earliest * _MINUTES_AN_HOUR - _NOISE) / _MINUTES_AN_HOUR
        leaves = np.where(held, np.where(on_the_minute <= latest, on_the_minute, earliest), now)
        before = np.roll(flowing, 1, axis=1)
        before[:, 0] = min(self._rate[edge], corridor.fastest[edge - 1]) if edge else flowing[:, 0]
        counts = differ(before, flowing).cumsum(axis=1) + np.where(held, 1.0, 0.0)
        counts[leaves > latest + _NOISE] = np.inf
        return counts, leaves, leaves + ends

    def _steadiest(self, steps: slice) -> list[float]:
        """Gives the one rate that stays longest in the corridor with no hold, if there is any."""
        corridor, now = self._corridor, self._time[steps.start]
        pumped = self._sizes[steps].cumsum()
        not_before = np.maximum(corridor.arrive_from[steps], np.append(corridor.leave_from[steps][1:], 0))
        high = np.minimum(pumped / np.maximum(not_before - now, _NOISE), corridor.fastest[steps])
        low = np.maximum(pumped / np.maximum(corridor.arrive_by[steps] - now, _NOISE), corridor.slowest[steps])
        high, low = np.minimum.accumulate(high), np.maximum.accumulate(low)
        for last in np.flatnonzero(low <= high)[-1:]:
            middle = float(low[last] + high[last]) / 2
            rates = (_rounded(middle, _MOST_DIGITS - 1), _rounded(middle, _MOST_DIGITS))
            return [next((rate for rate in rates if low[last] <= rate <= high[last]), middle)]
        return []

    def _crawl(self, edge: int) -> None:
        """Goes on to the next whole tick as early as may be, where no leg fits. It may be slow."""
        corridor = self._corridor
        end = edge + 1 + int(corridor.whole[edge + 1 :].argmax())
        steps = slice(edge, end)
        leave = max(self._time[edge], corridor.leave_from[edge])
        room = self._sizes[steps].cumsum() / np.maximum(corridor.arrive_from[steps] - leave, _NOISE)
        fastest = float(min(room.min(), self._rates[0]))
        for rate in (_rounded_down(fastest), fastest):
            self._time[end] = leave + (self._sizes[steps] / np.minimum(rate, corridor.fastest[steps])).sum()
            if self._time[end] <= corridor.arrive_by[end - 1]:
                break
        self._count[end], self._leave[end], self._rate[end], self._from[end] = self._count[edge] + 1, leave, rate, edge


def is_round(rate: float) -> bool:
    """Tells whether a rate has no more digits than a control room would set."""
    return rate == _rounded(rate, _MOST_DIGITS)


def _rounded_down(rate: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(rate)) - _MOST_DIGITS + 1)
    return _rounded(math.floor(rate / unit) * unit, _MOST_DIGITS)


def _rounded(rate: float, digits: int) -> float:
    return float(f"{rate:.{digits}g}")
