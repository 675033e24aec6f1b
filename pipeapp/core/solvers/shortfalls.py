"""Why no plan can meet a project's demand. Each reason is sure: it holds whatever is pumped."""

from collections.abc import Iterable, Iterator

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.display import Display
from pipeapp.core.model.draws import Draw
from pipeapp.core.model.problem import Problem, TimedOutage
from pipeapp.core.model.project import Tank
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.tanks import tank_name
from pipeapp.core.solvers.batching.columns import supply_sources

_MOST_TOLD = 5
_MOST_TIMES = 500
_NO_SOURCE = "no source may supply it. Name its source, or add a tank that feeds the line."


def shortfalls(problem: Problem) -> tuple[str, ...]:
    """Gives a sentence for each limit that the demand passes, and each tank that no product can reach in time."""
    demand = _Demand(problem)
    found = [*demand.over_capacity(), *demand.short_sources(), *demand.unreachable_tanks()]
    if len(found) > _MOST_TOLD:
        return (*found[:_MOST_TOLD], f"There are {len(found) - _MOST_TOLD:,} more reasons like these.")
    return tuple(found)


class _Demand:
    """The volume that each depot must have received by each of some times, for its orders and its tanks."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._network, self._show = problem, problem.network, Display(problem.project)
        project, line, horizon = problem.project, problem.line, problem.horizon or 0
        # Tanks make demands only where Schedule is asked to look after them.
        watched = zip(project.tanks, problem.draws, strict=True) if horizon and project.costs.tank else ()
        self._tanks = [(tank, draw) for tank, draw in watched if not tank.feeds_line]
        due = [i for i, order in enumerate(project.orders) if not order.proposed and 0 < problem.latest[i] < np.inf]
        changes = [draw.times[draw.times < horizon] for _, draw in self._tanks]
        ends = [outage.end for outage in problem.timed_outages]
        times = np.unique(np.concatenate((problem.latest[due], ends, *changes)))
        times = times[times > 0]
        self._times: Floats = np.union1d(times[:: len(times) // _MOST_TIMES + 1], [horizon] if horizon else times[-1:])

        self._wanted: dict[tuple[int, str], Floats] = {}
        for index in due:
            order = project.orders[index]
            wanted = self._wanted.setdefault((int(line.destination[index]), order.product), np.zeros(len(self._times)))
            wanted[self._times.searchsorted(problem.latest[index]) :] += order.volume
        for tank, draw in self._tanks:
            least = np.where(self._times >= horizon, max(tank.minimum, tank.closing or 0), tank.minimum)
            needed = draw.until(np.minimum(self._times, horizon)) + least - tank.stock
            key = self._network.index[tank.station], tank.product
            self._wanted[key] = np.maximum(self._wanted.get(key, 0), needed)

    def over_capacity(self) -> Iterator[str]:
        """Names the pump, else each source, segment and depot, that cannot move what is wanted in the time."""
        problem, network, outages = self._problem, self._network, self._problem.timed_outages
        by_depot = np.zeros((len(network.stations), len(self._times)))
        for (depot, _), wanted in self._wanted.items():
            by_depot[depot] += wanted
        everywhere = [outage for outage in outages if outage.station is None and outage.segment is None]
        if told := self._check("The line can pump", by_depot.sum(axis=0), problem.project.rate, everywhere):
            yield told
            return
        sources = [index for index, station in enumerate(problem.project.stations) if station.injects]
        for station in network.stations:
            # What a source further down could push out need not come this way.
            others = [source for source in sources if source != network.first and network.at_or_beyond[station, source]]
            served = [depot for depot in network.stations if network.at_or_beyond[station, depot]]
            served = [depot for depot in served if not any(network.is_downstream(depot, of=s) for s in others)]
            name, passing = network.names[station], by_depot[served].sum(axis=0)
            own = [*everywhere, *(outage for outage in outages if outage.station == station)]
            if station == network.first:
                checks = [(f"{name} can pump", passing, problem.station_rate[station], own)]
            else:
                segment = network.segment_to(station)
                pipe = f"The segment from {network.names[network.start_of(segment)]} to {name} can carry"
                on_pipe = [*everywhere, *(outage for outage in outages if outage.segment == segment)]
                checks = [
                    (pipe, passing, problem.segment_rate[segment], on_pipe),
                    (f"{name} can receive", by_depot[station], problem.station_rate[station], own),
                ]
            yield from filter(None, (self._check(*check) for check in checks))

    def _check(self, subject: str, wanted: Floats, rate: float, outages: list[TimedOutage]) -> str:
        possible = self._possible(rate, outages)
        excess = wanted - possible
        if not len(excess) or excess.max() <= 1e-9 * wanted.max():
            return ""
        worst, show = int(excess.argmax()), self._show
        figures = (show.volume(_tidy(volume[worst])) for volume in (possible, wanted, excess))
        return "{} at most {} by {time}, but {} is needed by then. That is {} too much.".format(
            subject, *figures, time=show.at(self._times[worst])
        )

    def _possible(self, rate: float, outages: Iterable[TimedOutage]) -> Floats:
        """Gives the most that something can have moved by each time."""
        spans = [(max(outage.start, 0), max(outage.end, 0), outage.record.max_rate) for outage in outages]
        edges = np.union1d([0, *self._times[-1:]], [time for span in spans for time in span[:2]])
        rates = np.full(len(edges) - 1, float(rate))
        for start, end, reduced in spans:
            during = slice(edges.searchsorted(start), edges.searchsorted(end))
            rates[during] = np.minimum(rates[during], reduced)
        return np.asarray(np.interp(self._times, edges, np.append(0, np.cumsum(rates * np.diff(edges)))))

    def short_sources(self) -> Iterator[str]:
        """Names each product of which the tanks that feed the line will not have enough by the horizon."""
        problem, project, horizon = self._problem, self._problem.project, self._problem.horizon
        feeders = [pair for pair in zip(project.tanks, problem.draws, strict=True) if pair[0].feeds_line]
        if horizon is None or not project.costs.tank:
            return
        for product in dict.fromkeys(tank.product for tank, _ in feeders):
            own = [(tank, draw) for tank, draw in feeders if tank.product == product]
            stocked = {self._network.index[tank.station] for tank, _ in own}
            # A source with no tank of the product can pump any volume of it.
            if not self._suppliers(product) <= stocked:
                continue
            held = (piece for pieces in problem.line.fill_by_order for piece in pieces)
            there = sum(ticks for order, ticks in held if problem.product_of(order) == product) / TICKS
            there += sum(max(tank.stock - tank.minimum - float(draw.until(horizon)), 0) for tank, draw in own)
            at_horizon = self._times.searchsorted(horizon)
            # What goes into a tank that feeds the line can be pumped again, so it is not used up.
            needed = sum(
                max(wanted[at_horizon], 0)
                for (depot, name), wanted in self._wanted.items()
                if name == product and depot not in stocked
            )
            if needed > there * (1 + 1e-9):
                has, wants, short = (self._show.volume(_tidy(volume)) for volume in (there, needed, needed - there))
                yield (
                    f"{' and '.join(tank.station for tank, _ in own)} and the line have {has} of {product} until "
                    f"{self._show.at(horizon)}, but {wants} is needed by then. That is {short} too little."
                )

    def _suppliers(self, product: str) -> set[int]:
        """Gives the stations that may pump a product."""
        problem, project = self._problem, self._problem.project
        sources = {
            self._network.index[order.source]
            for order, to_pump in zip(project.orders, problem.line.to_pump, strict=False)
            if order.product == product and (to_pump or not order.proposed)
        }
        for tank in project.tanks:
            if project.allow_new_orders and tank.product == product:
                sources.update(supply_sources(problem, tank))
        return sources

    def unreachable_tanks(self) -> Iterator[str]:
        """Names each tank that goes below its minimum before any of its product can get to it."""
        for tank, draw in self._tanks:
            short_from, arrives = self._short_from(tank, draw), self._soonest_arrival(tank)
            if short_from >= arrives:
                yield from self._unsupplied(tank, draw)
                continue
            begins = f"The {tank_name(tank)} goes below its minimum at {self._show.at(short_from)}"
            if tank.stock < tank.minimum:
                begins = f"The {tank_name(tank)} is below its minimum from the start"
            if arrives < np.inf:
                yield f"{begins}, but no {tank.product} can reach it before {self._show.at(arrives)}."
            elif self._problem.project.allow_new_orders:
                yield f"{begins}, and {_NO_SOURCE}"
            else:
                yield f"{begins}, and no order goes to it. Add one, or let Schedule propose orders."

    def _unsupplied(self, tank: Tank, draw: Draw) -> Iterator[str]:
        """Names a tank that may get no new order, if its orders and all the line fill of its product are too little."""
        problem, project = self._problem, self._problem.project
        if not project.allow_new_orders or supply_sources(problem, tank):
            return
        there = sum(o.volume for o in project.orders if (o.destination, o.product) == (tank.station, tank.product))
        route = self._network.route(self._network.first, self._network.index[tank.station])
        held = (piece for segment in route for piece in problem.line.fill_by_order[segment])
        there += sum(ticks for order, ticks in held if problem.product_of(order) == tank.product) / TICKS
        needed = float(draw.until(problem.horizon or 0)) + max(tank.minimum, tank.closing or 0) - tank.stock
        if needed > there * (1 + 1e-9):
            yield (
                f"The {tank_name(tank)} needs {self._show.volume(_tidy(needed))} by "
                f"{self._show.at(problem.horizon or 0)}, and {_NO_SOURCE}"
            )

    def _short_from(self, tank: Tank, draw: Draw) -> float:
        horizon = self._problem.horizon or 0
        times = np.append(draw.times[draw.times < horizon], horizon)
        drawn, cover = draw.until(times), tank.stock - tank.minimum
        return float(np.interp(cover, drawn, times)) if drawn[-1] > cover else np.inf

    def _soonest_arrival(self, tank: Tank) -> float:
        problem, network, line, project = self._problem, self._network, self._problem.line, self._problem.project
        depot, product = network.index[tank.station], problem.product_index[tank.product]
        paces = 1 / (problem.segment_rate * TICKS)
        transit = network.along_routes(line.capacity * paces)
        own = (line.destination == depot)[:-1] & (problem.product == product)[:-1]
        sources = set(line.source[:-1][own].tolist())
        if project.allow_new_orders:
            sources.update(supply_sources(problem, tank))
        hours = [transit[depot] - transit[source] for source in sources]
        may_assign = project.allow_new_orders or project.allow_stripping
        for segment in network.route(network.first, depot):
            behind = 0
            for part, ticks in line.fill[segment]:
                behind += ticks
                if any(own[order] or (may_assign and problem.product[order] == product) for order, _ in line.mix(part)):
                    hours.append(transit[depot] - transit[network.start_of(segment)] - behind * paces[segment])
        return float(problem.outages.starting(np.array([max(min(hours), 0)]))[0]) if hours else np.inf


def _tidy(volume: float) -> float:
    return round(volume) if volume >= 100 else round(volume, 3)
