"""A problem as the tables that the kernels work on."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pipeapp.core.model.arrays import Ints
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.solvers.sequencing.kernels import records
from pipeapp.core.solvers.sequencing.kernels.records import FAR, FIRST, LAST, NONE, PLANNED, Bundle, Table

_CHECKPOINT_BYTES = 24_000_000


class Tables:
    """The kernels' sequences list lots: those of the locked orders, then one for each free order.

    An order's own index is its lot, or the last of its lots. The flush and empty pipe follow the orders.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.void = problem.line.stride
        self.contacts, self._kinds = _contacts(problem)
        self.lots, self.locked = self._cut_at_holds(self._order_lots())
        self.free = sorted(set(problem.to_pump) - set(problem.locked))
        self.length = len(self.locked) + len(self.free)
        self.pace = _pace(problem)
        self.fill = self._line_fill()
        self.priced = len(self.contacts) > 1
        self._start = self._first_state()

    def lots_of(self, sequence: Sequence[int]) -> Ints:
        return np.array([*self.locked, *sequence[len(self.problem.locked) :]], dtype=np.int64)

    def orders_of(self, lots: Ints) -> list[int]:
        return [*self.problem.locked, *lots[len(self.locked) :].tolist()]

    def simulation(self, knots: int, depth: int = 0) -> Bundle:
        """At time 0, with nothing recorded. With a depth, it has just that many checkpoints, which always fit."""
        problem, line = self.problem, self.problem.line
        state, stations, fill = self._start
        cycles = 1 if line.flushed else 2 + line.repeats_needed()
        positions = math.ceil(self.length * cycles) + 2
        # A lot adds one piece, and may cut another. Each segment takes at most a cycle more than its share.
        most = len(fill) + len(stations) + 2 * (positions + (0 if line.flushed else self.length * len(stations)))
        if depth:
            room, stride, checkpoints = len(fill) + len(stations) + 2 * self.length, 1, depth
        else:
            usual = line.capacity.sum() / self.lots["size"][problem.to_pump].mean()
            room = min(most, len(fill) + len(stations) + 3 * math.ceil(usual) + 16)
            size = records.PIECE.itemsize * room + stations.nbytes + records.KNOT.itemsize * knots
            stride = math.ceil(positions / max(1, _CHECKPOINT_BYTES // size))
            checkpoints = positions // stride + 1
        outages = problem.outages
        sim = Bundle(
            records.SIMULATION,
            stations=stations.copy(),
            pieces=np.zeros(most, records.PIECE),
            knots=np.zeros(2 * knots, records.KNOT),
            lots=self.lots.copy(),
            events=np.zeros((len(self.lots), 2), records.EVENT),
            outages=[*zip(outages.open_at, outages.start, outages.end, strict=True), (np.inf, np.inf, np.inf)],
            contacts=self.contacts,
            pace=self.pace,
            station_count=len(stations),
            kinds=len(self.contacts),
            flush=line.flush_order if line.flushed else NONE,
            void=self.void,
            holds=problem.project.allow_holds,
            stop_cost=problem.project.costs.stop,
            most_knots=knots,
            length=self.length,
            trial=self.lots_of([*problem.locked, *self.free]),
            cost=state["cost"],
            forbidden=state["forbidden"],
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
        orders = lots[: line.flush_order]
        orders["flags"] = PLANNED | LAST | np.where(line.to_pump == line.volume, FIRST, 0)[:-1]
        orders["ready"] = outages.to_open(np.maximum(problem.ready, 0))
        orders["weight"] = problem.weight * problem.project.costs.violation
        scored = orders["weight"] > 0
        orders["earliest"] = np.where(scored, outages.to_open(problem.earliest), -np.inf)
        orders["latest"] = np.where(scored, outages.to_open(problem.latest), np.inf)
        orders["earliest_clock"], orders["latest_clock"] = problem.earliest, problem.latest
        orders["outages_before"] = outages.start.searchsorted(problem.earliest, "left")
        orders["outages_over"] = outages.end.searchsorted(problem.latest, "right")
        return lots

    def _cut_at_holds(self, lots: Table) -> tuple[Table, list[int]]:
        """A locked hold becomes the ready time of what is left of its order."""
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
        """(segment, lot, size, depot, flags) from the far end of the line up, with empty pipe as pieces too."""
        line = self.problem.line
        left, seen = line.volume.tolist(), set()
        pieces = []
        for segment in reversed(range(len(line.capacity))):
            if room := int(line.capacity[segment]) - sum(size for _, size in line.fill[segment]):
                pieces.append((segment, self.void, room, segment + 1, 0))
            for order, size in line.fill[segment][::-1]:
                left[order] -= size
                flags = PLANNED | (0 if order in seen else FIRST) | (0 if left[order] else LAST)
                seen.add(order)
                pieces.append((segment, order, size, int(line.destination[order]), flags))
        return pieces

    def _first_state(self) -> tuple[Table, Table, Table]:
        """The state, stations and pieces at time 0, with the contacts that the line fill is bound to make."""
        line = self.problem.line
        end = len(line.capacity)
        junctions = np.unique([*line.source[self.problem.to_pump], end])
        stations = np.zeros(end + 1, records.STATION)
        stations["gap"], stations["head"], stations["touching"] = FAR, NONE, self.priced
        stations["junction"] = junctions[junctions.searchsorted(np.minimum(np.arange(end + 1), end - 1), "right")]
        state = np.zeros(1, records.STATE)
        pieces = np.zeros(len(self.fill), records.PIECE)
        for row, (segment, lot, size, depot, flags) in enumerate(self.fill):
            junction = stations["junction"][segment]
            last = min(depot, junction)
            station, passed = stations[last], stations[segment + 1 : last]
            pieces[row] = (station["sent"], size, lot, NONE, depot, flags)
            if station["head"] == NONE:
                station["head"], station["gap"] = row, station["sent"]
            else:
                pieces["behind"][station["tail"]] = row
            station["tail"] = row
            passed["sent"] += size
            if self.priced:
                made = self.contacts[passed["kind"][~passed["touching"]], self.lots["kind"][lot]]
                state["cost"] += made["cost"].sum()
                state["forbidden"] += made["forbidden"].sum()
                passed["touching"], station["touching"] = True, last == junction
                stations["kind"][segment:last], stations["planned"][segment:last] = self.lots["kind"][lot], flags > 0
        state["undelivered"], state["pieces"], state["spare"] = line.flush_order, len(pieces), NONE
        return state, stations, pieces


def _contacts(problem: Problem) -> tuple[Table, Ints]:
    """The table of contacts, and each product's kind. Kind 0 is for all that may touch anything for nothing."""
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
