"""A problem as the tables that the kernels work on."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.solvers.sequencing.kernels import records
from pipeapp.core.solvers.sequencing.kernels.records import FAR, FIRST, LAST, NONE, PLANNED, Bundle, Table
from pipeapp.core.solvers.sequencing.tuning import TUNING


class Tables:
    """A problem in the kernels' form. With `counts_ties`, they also count its interfaces and its end.

    The kernels' sequences list lots: those of the locked orders, then one for each free order.
    An order's own index is its lot, or the last of its lots. The flush and empty pipe follow the orders.
    """

    def __init__(self, problem: Problem, counts_ties: bool = False) -> None:
        self.problem, self.counts_ties = problem, counts_ties
        self.empty_pipe = problem.line.stride
        self.contacts, self._kinds = _contacts(problem)
        self.lots, self.locked = self._cut_at_holds(self._order_lots())
        self.free = sorted(set(problem.to_pump) - set(problem.locked))
        self.length = len(self.locked) + len(self.free)
        # About how many orders are pumped while one goes the length of the line.
        self.transit = problem.line.repeats_needed() * len(self.free)
        self.pace = _pace(problem)
        self.fill = self._line_fill()
        self.targets = self._targets()
        self._tracks_contacts = counts_ties or len(self.contacts) > 1
        # The kernels put an outage's edges very slightly out, as the evaluator does, and may gain this much by it.
        heaviest = float(self.lots["weight"].max()) + problem.move_price
        self.noise = 4 * TOLERANCE * heaviest if problem.outages else 0.0
        # So slight a gain must not decide between plans that the evaluator scores the same.
        self.tie_noise = self.noise if counts_ties else 0.0
        self._start = self._first_state()

    def lots_of(self, sequence: Sequence[int]) -> Ints:
        """Converts a sequence of orders, which begins with the locked ones, to one of lots."""
        return np.array([*self.locked, *sequence[len(self.problem.locked) :]], dtype=np.int64)

    def orders_of(self, lots: Ints) -> list[int]:
        """Converts a sequence of lots to one of orders."""
        return [*self.problem.locked, *lots[len(self.locked) :].tolist()]

    def simulation(self, knots: int, depth: int = 0) -> Bundle:
        """Makes a simulation at time 0. With a depth, it has just that many checkpoints, which always fit."""
        problem, line = self.problem, self.problem.line
        state, stations, fill = self._start
        cycles = 1 if line.flushed else 2 + line.repeats_needed()
        positions = math.ceil(self.length * cycles) + 2
        # A lot adds one piece, and may cut another. Each segment takes at most a cycle more than its share.
        most = len(fill) + len(stations) + 2 * (positions + (0 if line.flushed else self.length * len(stations)))
        if depth:
            room, stride, checkpoints = len(fill) + len(stations) + 2 * self.length, 1, depth
        else:
            spacing = TUNING.checkpoints
            usual = line.capacity.sum() / self.lots["size"][problem.to_pump].mean()
            room = min(most, len(fill) + len(stations) + spacing.room * math.ceil(usual) + spacing.spare_room)
            size = records.PIECE.itemsize * room + stations.nbytes + records.KNOT.itemsize * knots
            quickest = min(round(self.transit / spacing.per_transit), spacing.longest_stride)
            stride = max(quickest, math.ceil(positions / max(1, spacing.most_bytes // size)))
            checkpoints = positions // stride + 1
        outages = problem.outages
        sim = Bundle(
            records.SIMULATION,
            stations=stations.copy(),
            pieces=np.zeros(most, records.PIECE),
            knots=np.zeros(2 * knots, records.KNOT),
            lots=self.lots.copy(),
            targets=self.targets,
            events=np.zeros((len(self.lots), 2), records.EVENT),
            outages=[*zip(outages.open_at, outages.start, outages.end, strict=True), (np.inf, np.inf, np.inf)],
            contacts=self.contacts,
            pace=self.pace,
            station_count=len(stations),
            kinds=len(self.contacts),
            flush=line.flush_order if line.flushed else NONE,
            empty_pipe=self.empty_pipe,
            holds=problem.project.allow_holds,
            repairing=problem.move_price > 0,
            counts_ties=self.counts_ties,
            tracks_contacts=self._tracks_contacts,
            stop_cost=problem.project.costs.stop,
            most_knots=knots,
            length=self.length,
            trial=self.lots_of([*problem.locked, *self.free]),
            cost=state["cost"],
            forbidden=state["forbidden"],
            tie=state["tie"],
            stride=stride,
            checkpoints=checkpoints,
            recorded=1,
            room=room,
            saved_states=np.repeat(state, checkpoints),
            saved_stations=np.zeros((checkpoints, len(stations)), records.STATION),
            saved_pieces=np.zeros((checkpoints, room), records.PIECE),
            saved_knots=np.zeros((checkpoints, knots), records.KNOT),
            spent=np.zeros(checkpoints, records.SPENT),
        )
        sim["saved_stations"][0] = stations
        sim["saved_pieces"][0, : len(fill)] = fill
        return sim

    def _order_lots(self) -> Table:
        problem, line, outages = self.problem, self.problem.line, self.problem.outages
        lots = np.zeros(line.stride + 1, records.LOT)
        lots["earliest"], lots["latest"] = -np.inf, np.inf
        lots["size"][:-1], lots["source"][:-1], lots["depot"][:-1] = line.to_pump, line.source, line.destination
        lots["size"][line.flush_order] = line.capacity.sum()
        lots["kind"][:-1] = self._kinds[problem.product]
        lots["product"][:-1] = problem.product + 1 if self.counts_ties else lots["kind"][:-1]
        orders = lots[: line.flush_order]
        orders["flags"] = PLANNED | LAST | np.where(line.to_pump == line.volume, FIRST, 0)[:-1]
        orders["ready"] = outages.to_open(np.maximum(problem.ready, 0))
        self._set_windows(orders, problem.earliest, problem.latest, problem.weight * problem.project.costs.violation)
        return lots

    def _targets(self) -> Table:
        problem = self.problem
        targets = np.zeros(len(self.lots), records.LOT)
        finishes = np.nan_to_num(problem.targets)
        prices = np.where(np.isnan(problem.targets), 0.0, problem.move_price)
        self._set_windows(targets[: len(finishes)], finishes, finishes, prices)
        return targets

    def _set_windows(self, lots: Table, earliest: Floats, latest: Floats, weight: Floats) -> None:
        outages = self.problem.outages
        lots["weight"] = weight
        lots["earliest"] = np.where(weight > 0, outages.to_open(earliest), -np.inf)
        lots["latest"] = np.where(weight > 0, outages.to_open(latest), np.inf)
        lots["earliest_clock"], lots["latest_clock"] = earliest, latest
        lots["outages_before"] = outages.start.searchsorted(earliest, "left")
        lots["outages_over"] = outages.end.searchsorted(latest, "right")

    def _cut_at_holds(self, lots: Table) -> tuple[Table, list[int]]:
        """Cuts the locked orders at their holds. A hold becomes the ready time of what is left of its order."""
        problem = self.problem
        gates = sorted((to_ticks(h.after_volume), problem.calendar.hours(h.until)) for h in problem.locked_holds)[::-1]
        parts: list[Table] = []
        locked, pumped = [], 0
        for order in problem.locked:
            rest = lots[order]
            while gates and gates[-1][0] < pumped + rest["size"]:
                volume, until = gates.pop()
                if volume > pumped:
                    part = rest.copy()
                    part["size"], part["flags"] = volume - pumped, rest["flags"] & ~LAST
                    rest["size"], rest["flags"] = rest["size"] - part["size"], rest["flags"] & ~FIRST
                    locked.append(len(lots) + len(parts))
                    parts.append(part)
                    pumped = volume
                rest["ready"] = max(rest["ready"], problem.outages.to_open(until))
            locked.append(order)
            pumped += int(rest["size"])
        return np.concatenate((lots, np.array(parts, records.LOT))).astype(records.LOT), locked

    def _line_fill(self) -> list[tuple[int, int, int, int, int]]:
        """Lists (segment, lot, size, depot, flags) from the far end of the line up, with empty pipe as pieces too."""
        line = self.problem.line
        left, seen = line.volume.tolist(), set()
        pieces = []
        for segment in reversed(range(len(line.capacity))):
            if room := int(line.capacity[segment]) - sum(size for _, size in line.fill[segment]):
                pieces.append((segment, self.empty_pipe, room, segment + 1, 0))
            for order, size in line.fill[segment][::-1]:
                left[order] -= size
                flags = PLANNED | (0 if order in seen else FIRST) | (0 if left[order] else LAST)
                seen.add(order)
                pieces.append((segment, order, size, int(line.destination[order]), flags))
        return pieces

    def _first_state(self) -> tuple[Table, Table, Table]:
        """Gives the state, stations and pieces at time 0, with the contacts that the line fill is bound to make."""
        line = self.problem.line
        end = len(line.capacity)
        sources = np.unique([*line.source[self.problem.to_pump], end])
        stations = np.zeros(end + 1, records.STATION)
        stations["gap"], stations["head"], stations["touching"] = FAR, NONE, self._tracks_contacts
        stations["next_source"] = sources[sources.searchsorted(np.minimum(np.arange(end + 1), end - 1), "right")]
        state = np.zeros(1, records.STATE)
        pieces = np.zeros(len(self.fill), records.PIECE)
        for row, (segment, lot, size, depot, flags) in enumerate(self.fill):
            next_source = stations["next_source"][segment]
            last = min(depot, next_source)
            station, passed = stations[last], stations[segment + 1 : last]
            pieces[row] = (station["sent"], size, lot, NONE, depot, flags)
            if station["head"] == NONE:
                station["head"], station["gap"] = row, station["sent"]
            else:
                pieces["behind"][station["tail"]] = row
            station["tail"] = row
            passed["sent"] += size
            if self._tracks_contacts:
                made = self.contacts[passed["kind"][~passed["touching"]], self.lots["kind"][lot]]
                state["cost"] += made["cost"].sum()
                state["forbidden"] += made["forbidden"].sum()
                if self.counts_ties:
                    product, met = self.lots["product"][lot], passed["product"][~passed["touching"]]
                    state["tie"] += np.count_nonzero((met != 0) & (met != product))
                    stations["product"][segment:last] = product
                passed["touching"], station["touching"] = True, last == next_source
                stations["kind"][segment:last], stations["planned"][segment:last] = self.lots["kind"][lot], flags > 0
        state["undelivered"], state["pieces"], state["spare"] = line.flush_order, len(pieces), NONE
        return state, stations, pieces


def _contacts(problem: Problem) -> tuple[Table, Ints]:
    """Gives the table of contacts, and each product's kind. Kind 0 may touch anything for nothing."""
    carried = {problem.products[product] for product in problem.product.tolist() if product >= 0}
    rules = [r for r in problem.project.interfaces if (r.cost or r.forbidden) and carried.issuperset(r.products)]
    kind = {name: index for index, name in enumerate(sorted({name for r in rules for name in r.products}), 1)}
    contacts: Any = np.zeros((len(kind) + 1, len(kind) + 1), records.CONTACT)
    for rule in rules:
        one, other = (kind[name] for name in rule.products)
        contacts[one, other] = contacts[other, one] = (rule.cost, rule.forbidden)
    return contacts, np.array([*(kind.get(name, 0) for name in problem.products), 0], dtype=np.int64)


def _pace(problem: Problem) -> Table:
    pace = np.zeros((len(problem.segment_rate), len(problem.station_rate), 2))
    pace[:, 1:, 0] = 1 / (np.minimum(problem.path_rate, problem.station_rate[1:]) * TICKS)
    pace[:, 1:, 1] = 1 / (problem.path_rate * TICKS)
    return pace
