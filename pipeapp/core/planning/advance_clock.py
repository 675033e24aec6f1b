"""Moves a project's clock on: its start, windows, outages, forecasts, horizon, holds and rates."""

from dataclasses import replace
from datetime import datetime

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Hold, Order, Plan, PlanRate, Project, Tank, Time
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.scoring.run import Run


class NewClock:
    """The clock of a project that starts at a moment of a run. Dates stay, and hours count from the new start.

    Attributes:
        moment: The new start in the run's hours, as exactly as a date holds it.
    """

    def __init__(self, run: Run, moment: float) -> None:
        self._run, self._old = run, run.problem.calendar
        self._start = run.project.start
        if self._start is not None:
            start = self._old.time(moment)
            if not isinstance(start, datetime):
                raise InputError(Fault("The time", "it lies beyond the calendar's last year", "Give an earlier one"))
            self._start, moment = start, self._old.hours(start)
        self.moment = moment
        self._new = Calendar(self._start, run.project.timezone)

    def applied(self, project: Project, pumped: int) -> Project:
        """Puts a project on this clock, with the run's holds and rates from so many ticks on."""
        outages = tuple(
            replace(outage, start=self._shifted(outage.start), end=self._shifted(outage.end))
            for outage in project.outages
            if self._is_ahead(outage.end)
        )
        in_line = self._newly_in_line(project)
        return replace(
            project,
            start=self._start,
            horizon=self._horizon(),
            orders=tuple(self._order(order, order.id in in_line) for order in project.orders),
            outages=outages,
            tanks=tuple(map(self._tank, project.tanks)),
            plan=replace(project.plan or Plan(), holds=self._holds(pumped), rates=self._rates(pumped)),
        )

    def _shifted(self, time: Time) -> Time:
        return time if isinstance(time, datetime) else round(time - self.moment, 9)

    def _is_ahead(self, time: Time) -> bool:
        return self._old.hours(time) > self.moment + TOLERANCE

    def _newly_in_line(self, project: Project) -> set[str]:
        def in_line(of: Project) -> set[str]:
            return {piece.order for segment in of.segments for item in segment.contents for piece in item.pieces}

        return in_line(project) - in_line(self._run.project)

    def _order(self, order: Order, begun: bool) -> Order:
        earliest, latest, ready = (
            None if time is None else self._shifted(time) for time in (order.earliest, order.latest, order.ready)
        )
        if earliest is not None and latest is not None:
            # Rounding could reverse a window of no length that has one end as a date.
            earliest = min(earliest, latest, key=self._new.hours)
        if begun and order.ready is not None and self._is_ahead(order.ready):
            # The meter shows that it was ready sooner than expected.
            ready = None
        return replace(order, earliest=earliest, latest=latest, ready=ready)

    def _horizon(self) -> Time | None:
        """Keeps a horizon that is still ahead. One that has passed is put as far ahead as it was at the old start."""
        horizon = self._run.project.horizon
        if horizon is None:
            return None
        return self._shifted(horizon) if self._is_ahead(horizon) else self._new.time(self._old.hours(horizon))

    def _tank(self, tank: Tank) -> Tank:
        """Makes the forecast that is in force the tank's draw, and keeps those to come."""
        past = [entry.per_day for entry in tank.forecast if not self._is_ahead(entry.start)]
        ahead = tuple(replace(entry, start=self._shifted(entry.start)) for entry in tank.forecast[len(past) :])
        return replace(tank, draw_per_day=past[-1] if past else tank.draw_per_day, forecast=ahead)

    def _holds(self, pumped: int) -> tuple[Hold, ...]:
        return tuple(
            Hold(from_ticks(to_ticks(hold.after_volume) - pumped), self._shifted(hold.until))
            for hold in self._run.timing.holds
            if to_ticks(hold.after_volume) >= pumped and self._is_ahead(hold.until)
        )

    def _rates(self, pumped: int) -> tuple[PlanRate, ...]:
        """Keeps the rate that is in force, and those to come."""
        rates = sorted(self._run.timing.rates, key=lambda rate: rate.after_volume)
        past = [rate for rate in rates if to_ticks(rate.after_volume) <= pumped]
        in_force = [PlanRate(0, rate.rate) for rate in past[-1:] if rate.rate is not None]
        ahead = [PlanRate(from_ticks(to_ticks(rate.after_volume) - pumped), rate.rate) for rate in rates[len(past) :]]
        return (*in_force, *ahead)
