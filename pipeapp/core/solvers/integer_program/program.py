"""The integer program on the time-expanded network (section 2.4.3), in the linear form of docs/research.md.

Each order is a commodity, its repeats included, and so is the flush. An order's units cannot pass each other, so
the first ones to be delivered are the planned ones.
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

# The limits on the number of variables.
MOST_TO_SOLVE = 50_000
MOST_TO_EXPORT = 500_000

# A model may have this many terms for each variable that the limit allows.
_TERMS_A_VARIABLE = 20
_NAME = "The integer program"

# For an order and a place in the cycle, the column that starts the order there.
Starts = dict[tuple[int, int], int]
# For a commodity and a cell, the columns of some arcs at that node.
Arcs = defaultdict[tuple[int, int], list[int]]


class Program:
    """The outline of the program, which is quick to make at any size. `build` makes the whole model.

    `objective` is the cost of some known plan. The horizon is long enough for every plan that costs no more.
    """

    def __init__(self, problem: Problem, objective: float) -> None:
        _require_modelled(problem)
        self.problem, self.objective = problem, objective
        line = problem.line
        self.units: list[int] = (line.to_pump[:-1] // TICKS).tolist()
        self.cycle = sum(self.units)
        self.prices = problem.project.costs.violation * problem.weight
        # Costs are divided by this, because the solver's tolerances are absolute.
        self.scale = max(float(self.prices.max()), objective / 1e6) or 1.0
        stations = (edges_of(line.capacity) // TICKS).tolist()
        self.cells: int = stations[-1]
        commodities = range(len(self.units) + 1 if line.flushed else len(self.units))
        self._routes = [range(stations[line.source[k]], stations[line.destination[k]]) for k in commodities]
        priced = np.flatnonzero(self.prices).tolist()
        # If any one order were later than this, the plan would cost more than `objective`.
        slack = objective / np.where(self.prices > 0, self.prices, 1)
        opening, due = periods_by(problem, problem.earliest), periods_by(problem, problem.latest + slack)
        self._early = {k: opening[k] for k in priced if problem.earliest[k] > 0}
        self._due = {k: due[k] for k in priced if problem.latest[k] < np.inf}
        self.horizon = max([1, *self._early.values(), *self._due.values()])

    @property
    def variables(self) -> int:
        """An upper limit on the number of variables.

        It counts two arcs from each node that a commodity can reach, the `begun` and `owed` variables, and the places
        where an order can start.
        """
        nodes = 0
        for route in self._routes:
            reached = min(len(route), self.horizon - 1)
            nodes += reached * (self.horizon - 1) - reached * (reached - 1) // 2
        indicators = sum(self._early.values()) + sum(self._due.values())
        return 2 * nodes + indicators + sum(self.cycle - units + 1 for units in self.units) + self.horizon

    @property
    def size_text(self) -> str:
        """The model's size, in words."""
        commodities = count(len(self._routes), "commodity", "commodities")
        shape = f"{count(self.cells, 'cell')}, {count(self.horizon, 'period')}, {commodities}"
        return f"about {self.variables:,} variables ({shape})"

    def too_large(self, most: int) -> str:
        """Says how the model exceeds a limit of `most` variables. Gives an empty text if it does not."""
        if self.variables > most:
            return f"{self.size_text}, where the limit is {most:,}"
        # Some rows sum over the periods. Their terms grow with the square of the horizon, even on a short line.
        entries = self.horizon * sum(min(units, self.horizon) for units in self.units)
        terms = 3 * entries + sum(due**2 for due in self._due.values())
        limit = most * _TERMS_A_VARIABLE
        return f"{self.size_text} and up to {terms:,} terms, where the limit is {limit:,}" if terms > limit else ""

    def require_at_most(self, most: int) -> None:
        """Raises InputError if the model exceeds a limit of `most` variables."""
        if excess := self.too_large(most):
            what = f"it is too large to be useful, with {excess}"
            raise InputError(Fault(_NAME, what, "Use the exact method, or give the volumes in a larger unit"))

    def build(self) -> tuple[LinearModel, Starts]:
        """Makes the model. Gives it with the columns that say where each order starts."""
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
        """Makes each order start once, and one order start wherever another ends."""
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
            model.row(f"tile_p{place + 1}", starting[place], "=", ending[place], 1 if place == 0 else 0)
        return starts

    def _places(self, order: int) -> list[int]:
        """Lists where an order can start: at each volume that some of the other orders add up to."""
        # Bit n of `sums` is set if some of the other orders add up to n units.
        sums = 1
        for other, units in enumerate(self.units):
            if other != order:
                sums |= sums << units
        return [place for place, bit in enumerate(bin(sums)[:1:-1]) if bit == "1"]

    def _add_flow(self, model: LinearModel, starts: Starts) -> list[dict[int, int]]:
        """Adds the arcs and their rules. Gives each commodity's delivery column for each period."""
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
        """Finds the columns that put a unit into the line in a period.

        An order does so if it covers that place in the cycle.
        """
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
        """Prices each period from the first delivery until the window opens. Period t begins at `begins[t - 1]`."""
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
        """Prices each period after the window that begins with volume still owed. Period t ends at `ends[t]`."""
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
    """Outlines a problem's program, with the heuristic's plan as the known one."""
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
        what = f"a cost that comes from the windows alone, because it does not model {listing(found)}"
        yield what, f"Remove those, or use the {'auto' if batching_features(problem) else 'exact'} method"
