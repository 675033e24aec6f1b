"""The integer program on the time-expanded network (section 2.4.3), in the linear form of docs/research.md.

Each order is a commodity, its repeats included, and so is the flush. The line keeps an order's units in turn, so
the first of them to be delivered are the planned ones.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pipeapp.core.model.arrays import edges_of
from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, listing
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.solvers.integer_program import simplest
from pipeapp.core.solvers.integer_program.horizon import periods_by
from pipeapp.core.solvers.integer_program.linear_model import LinearModel
from pipeapp.core.solvers.reversed_flow import reversed_flow

MOST_TO_SOLVE = 50_000
MOST_TO_EXPORT = 500_000

_TERMS_A_VARIABLE = 20
_NAME = "The integer program"

# (order, place in the cycle) -> the column that starts the order there.
Starts = dict[tuple[int, int], int]
# (commodity, cell) -> the columns of some arcs at that node.
Arcs = defaultdict[tuple[int, int], list[int]]


class Program:
    """The program's outline, which is cheap at any size; `build` writes it out.

    `objective` is that of some plan. The horizon reaches as far as any plan that is no worse can need.
    """

    def __init__(self, problem: Problem, objective: float) -> None:
        _require_modelled(problem)
        self.problem, self.objective = problem, objective
        line = problem.line
        self.units: list[int] = (line.to_pump[:-1] // TICKS).tolist()
        self.cycle = sum(self.units)
        self.prices = problem.project.costs.violation * problem.weight
        # The size of a cost that counts, since a solver's tolerances are absolute.
        self.scale = max(float(self.prices.max()), objective / 1e6) or 1.0
        stations = (edges_of(line.capacity) // TICKS).tolist()
        self.cells: int = stations[-1]
        commodities = range(len(self.units) + line.flushed)
        self._routes = [range(stations[line.source[k]], stations[line.destination[k]]) for k in commodities]
        priced = np.flatnonzero(self.prices).tolist()
        # No plan within the objective is later than this with any one order.
        slack = objective / np.where(self.prices > 0, self.prices, 1)
        opening, due = periods_by(problem, problem.earliest), periods_by(problem, problem.latest + slack)
        self._early = {k: opening[k] for k in priced if problem.earliest[k] > 0}
        self._due = {k: due[k] for k in priced if problem.latest[k] < np.inf}
        self.horizon = max([1, *self._early.values(), *self._due.values()])

    @property
    def variables(self) -> int:
        """At most: two arcs from each node within a commodity's reach, the indicators, and the start places."""
        nodes = 0
        for route in self._routes:
            reached = min(len(route), self.horizon - 1)
            nodes += reached * (self.horizon - 1) - reached * (reached - 1) // 2
        indicators = sum(self._early.values()) + sum(self._due.values())
        return 2 * nodes + indicators + sum(self.cycle - units + 1 for units in self.units) + self.horizon

    @property
    def size_text(self) -> str:
        commodities = count(len(self._routes), "commodity", "commodities")
        shape = f"{count(self.cells, 'cell')}, {count(self.horizon, 'period')}, {commodities}"
        return f"about {self.variables:,} variables ({shape})"

    def too_large(self, most: int) -> str:
        """Why the model passes a limit of `most` variables, or nothing if it does not."""
        if self.variables > most:
            return f"{self.size_text}, where the limit is {most:,}"
        # Rows that sum over periods grow with their square, however short the line is.
        entries = self.horizon * sum(min(units, self.horizon) for units in self.units)
        terms = 3 * entries + sum(due**2 for due in self._due.values())
        limit = most * _TERMS_A_VARIABLE
        return f"{self.size_text} and up to {terms:,} terms, where the limit is {limit:,}" if terms > limit else ""

    def require_at_most(self, most: int) -> None:
        if excess := self.too_large(most):
            what = f"it is too large to be useful, with {excess}"
            raise InputError(Fault(_NAME, what, "Use the exact method, or give the volumes in a larger unit"))

    def build(self) -> tuple[LinearModel, Starts]:
        model = LinearModel()
        starts = self._add_sequence(model)
        deliveries = self._add_flow(model, starts)
        rate, outages = float(self.problem.segment_rate[0]), self.problem.outages
        pumping = np.arange(self.horizon + 1) / rate
        for order, last in self._early.items():
            self._add_earliness(model, order, deliveries[order], outages.starting(pumping[: last + 1]).tolist())
        for order, due in self._due.items():
            self._add_lateness(model, order, deliveries[order], outages.finishing(pumping[: due + 1]).tolist())
        model.cap_cost(self.objective, self.scale)
        return model, starts

    def _add_sequence(self, model: LinearModel) -> Starts:
        """Each order starts once, and the orders tile the cycle: one starts wherever another ends."""
        locked = self.problem.locked
        fixed = dict(zip(locked, np.cumsum([0, *(self.units[k] for k in locked)]).tolist(), strict=False))
        starts = {}
        starting, ending = defaultdict(list), defaultdict(list)
        for order, units in enumerate(self.units):
            places = [fixed[order]] if order in fixed else self._places(order)
            for place in places:
                starts[order, place] = model.column(f"start_k{order + 1}_p{place + 1}")
                starting[place].append(starts[order, place])
                ending[place + units].append(starts[order, place])
            model.row(f"once_k{order + 1}", [starts[order, place] for place in places], "=", [], 1)
        for place in sorted({*starting, *ending} - {self.cycle}):
            model.row(f"tile_p{place + 1}", starting[place], "=", ending[place], int(place == 0))
        return starts

    def _places(self, order: int) -> list[int]:
        """The volumes that some of the other orders add up to."""
        sums = 1
        for other, units in enumerate(self.units):
            if other != order:
                sums |= sums << units
        return [place for place, bit in enumerate(bin(sums)[:1:-1]) if bit == "1"]

    def _add_flow(self, model: LinearModel, starts: Starts) -> list[dict[int, int]]:
        """Gives, per commodity, the column of its delivery arc in each period."""
        deliveries: list[dict[int, int]] = [{} for _ in self._routes]
        held: Arcs = defaultdict(list)
        for period in range(1, self.horizon + 1):
            entering = self._entries(model, starts, period)
            leaving: Arcs = defaultdict(list)
            before, held = held, defaultdict(list)
            for (k, cell), columns in before.items():
                node = f"k{k + 1}_c{cell + 1}_t{period}"
                arrives = cell == self._routes[k][-1]
                move, stay = model.column(f"{'deliver' if arrives else 'move'}_{node}"), model.column(f"stay_{node}")
                model.row(f"conserve_{node}", [move, stay], "=", columns)
                leaving[k, cell].append(move)
                held[k, cell].append(stay)
                if arrives:
                    deliveries[k][period] = move
                else:
                    entering[k, cell + 1].append(move)
            for key, columns in entering.items():
                held[key] += columns
            for cell, columns in _by_cell(held).items():
                model.row(f"bundle_c{cell + 1}_t{period}", columns, "<=", [], 1)
            pushing = _by_cell(entering)
            for cell, columns in _by_cell(leaving).items():
                model.row(f"push_c{cell + 1}_t{period}", columns, "<=", pushing[cell])
        return deliveries

    def _entries(self, model: LinearModel, starts: Starts, period: int) -> Arcs:
        """An order's entry arc carries a unit when the order starts near enough before this place in the cycle."""
        entering: Arcs = defaultdict(list)
        if self.problem.line.flushed and period > self.cycle:
            flush = model.column(f"flush_t{period}")
            model.row(f"pump_t{period}", [flush], "=", [], 1)
            entering[len(self.units), 0].append(flush)
            return entering
        place = (period - 1) % self.cycle
        for order, units in enumerate(self.units):
            covering = ((order, start) for start in range(max(0, place - units + 1), place + 1))
            if columns := [starts[key] for key in covering if key in starts]:
                entering[order, self._routes[order][0]] += columns
        return entering

    def _add_earliness(self, model: LinearModel, order: int, delivery: dict[int, int], begins: list[float]) -> None:
        """Period t begins at `begins[t - 1]`. Each one from the first delivery on is early until the window opens."""
        earliest, price = float(self.problem.earliest[order]), float(self.prices[order])
        before = None
        for period, column in delivery.items():
            if period >= len(begins):
                break
            until = earliest if period == len(begins) - 1 else min(earliest, begins[period])
            name = f"k{order + 1}_t{period}"
            begun = model.column(f"begun_{name}", price * max(0.0, until - begins[period - 1]))
            model.row(f"first_{name}", [column], "<=", [begun])
            if before is not None:
                model.row(f"still_{name}", [before], "<=", [begun])
            before = begun

    def _add_lateness(self, model: LinearModel, order: int, delivery: dict[int, int], ends: list[float]) -> None:
        """Period t ends at `ends[t]`. Each one past the window is late if it begins with volume still owed."""
        latest, price, units = float(self.problem.latest[order]), float(self.prices[order]), self.units[order]
        so_far: list[int] = []
        for period in range(1, len(ends)):
            if ends[period] > latest:
                since = latest if period == 1 else max(latest, ends[period - 1])
                owed = model.column(f"owed_k{order + 1}_t{period}", price * (ends[period] - since))
                model.row(f"last_k{order + 1}_t{period}", [*so_far, *[owed] * units], ">=", [], units)
            if period in delivery:
                so_far.append(delivery[period])
        model.row(f"demand_k{order + 1}", so_far, ">=", [], units)


def program_of(problem: Problem) -> Program:
    _require_modelled(problem)
    return Program(problem, reversed_flow(problem).first_plan().score.objective)


def _by_cell(arcs: Arcs) -> defaultdict[int, list[int]]:
    cells = defaultdict[int, list[int]](list)
    for (_, cell), columns in arcs.items():
        cells[cell] += columns
    return cells


def _require_modelled(problem: Problem) -> None:
    simplest.require(
        _NAME,
        simplest.orders_to_pump(problem),
        simplest.whole_units(problem),
        simplest.empty_line(problem),
        simplest.even_rate(problem),
        simplest.no_waits(problem),
        _windows_alone(problem),
    )


def _windows_alone(problem: Problem) -> Iterator[simplest.Need]:
    project = problem.project
    unmodelled = {
        "holds": project.allow_holds or problem.locked_holds,
        "interface costs": any(rule.cost for rule in project.interfaces),
        "forbidden pairs": any(rule.forbidden for rule in project.interfaces),
        "a cost for stops": project.costs.stop,
        **dict.fromkeys(batching_features(problem), True),
    }
    if found := [name for name, present in unmodelled.items() if present]:
        what = f"a plan judged by its windows alone, since it does not model {listing(found)}"
        yield what, "Clear those, or use the exact method"
