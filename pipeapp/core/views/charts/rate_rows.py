"""The rate chart's data: the pump's rate and each segment's, against their limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.spell_flows import limit_in

# A rate is at a limit if it is within this fraction of it.
_CLOSE = 1e-6


@dataclass(frozen=True)
class RateRow:
    """One place's rate through a run. Step i lasts from `times[i]` to `times[i + 1]`.

    Attributes:
        name: The place, in a word or two.
        station: The depot that receives, if that is the place.
        segment: The segment, if that is the place. With neither, it is the pump.
        times: The hours between the steps.
        rates: The rate in each step.
        limits: The most that is allowed there in each step. It is infinite where the place has no limit of its own.
        minimums: The least that should flow there in each step, or 0.
    """

    name: str
    station: int | None
    segment: int | None
    times: Floats
    rates: Floats
    limits: Floats
    minimums: Floats

    @cached_property
    def at_limit(self) -> Bools:
        """For each step, whether this place is a bottleneck: it flows as fast as it may."""
        return (self.rates > 0) & (self.rates >= self.limits * (1 - _CLOSE))

    @cached_property
    def hours_at_limit(self) -> float:
        """The time for which this place is a bottleneck."""
        return float(np.diff(self.times)[self.at_limit].sum())

    @cached_property
    def highest(self) -> float:
        """The highest rate, limit or minimum."""
        return float(np.concatenate((self.rates, self.limits[np.isfinite(self.limits)], self.minimums)).max())

    def step_at(self, time: float) -> int:
        """Gives the step that goes on from a time. Outside the run, it is the nearest one."""
        return min(max(int(self.times.searchsorted(time + TOLERANCE, "right")) - 1, 0), len(self.rates) - 1)


def has_rates_to_show(project: Project) -> bool:
    """Tells whether anything in a project can make a rate differ from the line's, or be too low."""
    plan = project.plan
    return (
        any(station.max_rate or station.min_rate for station in project.stations)
        or any(segment.max_rate or segment.min_rate for segment in project.segments)
        or any(product.max_rate for product in project.products)
        or any(not outage.stops_whole_line for outage in project.outages)
        or bool(plan and (plan.rates or plan.batches))
    )


class Rates:
    """The rows of one run.

    Attributes:
        rows: The pump and every segment. A depot follows its segment if it is ever at its limit, is slow or has
            an outage.
        pumping_hours: The time for which the line is not stopped.
    """

    def __init__(self, run: Run) -> None:
        self._run, timeline, problem, project = run, run.timeline, run.problem, run.project
        edges = [time for outage in problem.timed_outages for time in (outage.start, outage.end)]
        times = np.union1d(timeline.events, np.clip([*edges, timeline.end], 0, timeline.end))
        self._times = times[np.diff(times, prepend=-1) > TOLERANCE]
        self._middles = (self._times[:-1] + self._times[1:]) / 2
        spells = timeline.spells
        self._spell = np.minimum(spells.end.searchsorted(self._middles), len(spells) - 1)
        self._moving = spells.start[self._spell] <= self._middles
        self.pumping_hours = float(np.diff(self._times)[self._moving].sum())

        self.rows = [self._pump_row()]
        marked = {outage.station for outage in problem.timed_outages} | {s.station for s in run.score.slow_spells}
        for segment, pipe in enumerate(project.segments):
            limits = self._limits(pipe.max_rate, None, segment)
            rates = timeline.segment_rates(segment)
            self.rows.append(self._row(f"To {pipe.downstream}", None, segment, rates, limits, pipe.min_rate or 0))
            station = problem.network.end_of(segment)
            depot = project.stations[station]
            if depot.receives and (depot.max_rate or depot.min_rate or station in marked):
                limits, rates = self._limits(depot.max_rate, station, None), timeline.receipt_rates(station)
                row = self._row(f"{depot.name} takes", station, None, rates, limits, depot.min_rate or 0)
                if row.hours_at_limit or station in marked:
                    self.rows.append(row)

    @cached_property
    def bottleneck(self) -> RateRow | None:
        """The place that is at its limit for longest, if any ever is."""
        row = max(self.rows, key=lambda row: row.hours_at_limit)
        return row if row.hours_at_limit else None

    @cached_property
    def hours_set_by_plan(self) -> float:
        """The time in which nothing is at its limit, because the plan asks for a lower rate."""
        free = self._moving.copy()
        for row in self.rows:
            free &= ~row.at_limit[row.times.searchsorted(self._middles, "right") - 1]
        return float(np.diff(self._times)[free].sum())

    def percent(self, hours: float) -> str:
        """Words some hours as a share of the pumping time."""
        share = hours / self.pumping_hours
        return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"

    def pace_at(self, time: float) -> str:
        """Says what keeps the line from going faster at a time. While it is stopped, there is nothing to say."""
        run, spell = self._run, self._run.timeline.spell_at(time)
        if spell is None:
            return ""
        if run.timeline.spells.rate[spell] >= run.project.rate * (1 - _CLOSE):
            return "The pump runs at the line's full rate."
        return f"The line is held back by the limit of {limit_in(run, spell)}."

    def _pump_row(self) -> RateRow:
        problem, timeline = self._run.problem, self._run.timeline
        sources, products = timeline.spells.source[self._spell], timeline.products(timeline.spells.parcel)[self._spell]
        limits = np.minimum(self._limits(None, None, None), problem.product_rate[products])
        for source in np.unique(sources).tolist():
            own = self._limits(float(problem.station_rate[source]), source, None)
            limits = np.where(sources == source, np.minimum(limits, own), limits)
        minimums = np.array(problem.station_min_rate, dtype=np.float64)[sources]
        return self._row("Pump", None, None, timeline.spells.rate, limits, minimums)

    def _limits(self, usual: float | None, station: int | None, segment: int | None) -> Floats:
        """Gives a place's limit in each step, lowered by its outages."""
        limits = np.full(len(self._middles), usual or np.inf, dtype=np.float64)
        for outage in self._run.problem.timed_outages:
            if (outage.station, outage.segment) == (station, segment):
                during = slice(*self._middles.searchsorted([outage.start, outage.end]))
                limits[during] = np.minimum(limits[during], outage.record.max_rate)
        return limits

    def _row(
        self, name: str, station: int | None, segment: int | None, rates: Floats, limits: Floats, least: Floats | float
    ) -> RateRow:
        """`rates` has an entry for each spell. Steps in which nothing changes at this place are joined."""
        table = np.array(np.broadcast_arrays(np.where(self._moving, rates[self._spell], 0), limits, least), dtype=float)
        begins = np.append(True, ~np.isclose(table[:, 1:], table[:, :-1], rtol=1e-9, atol=0).all(axis=0))
        return RateRow(name, station, segment, self._times[np.append(begins, True)], *table[:, begins])
