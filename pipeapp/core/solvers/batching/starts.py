"""First plans for the search to start from. Each call gives another, made with other random choices.

Orders are grouped by when their windows say that they must be pumped. Tanks are supplied by an even cycle of products.
"""

import random
from collections import Counter, defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.solvers.batching.columns import Columns, Kind, Row
from pipeapp.core.solvers.batching.patterns import product_cycle
from pipeapp.core.solvers.batching.scales import Scales

_MOST_PIECES = 40
_MOST_SUPPLY_ROWS = 1_500
_MOST_SUPPLY_PIECES = 4_000


class _Timed(NamedTuple):
    """A row, and about when its middle is pumped."""

    time: float
    row: Row


class Starts:
    """Makes first plans for one problem."""

    def __init__(self, columns: Columns, scales: Scales) -> None:
        self._columns, self._scales, self._problem = columns, scales, columns.problem
        self._least = max(to_ticks(max(self._problem.min_batch)), scales.quantum)
        self._least += 2 * max(to_ticks(station.margin or 0) for station in self._problem.project.stations)
        self._begins = sum(row.size for row in columns.locked) / scales.rate

    def make(self, rng: random.Random, stretch: float, cycles: int | None = None) -> list[Row]:
        """Gives a whole sequence of rows. A larger `stretch`, from 0 to 1, gives fewer and larger batches.

        With `cycles`, the orders keep strictly to so many cycles of products, whatever that does to their windows.
        """
        fixed = [*self._dealt_fill(), *self._columns.locked]
        timed = self._order_rows(fixed, rng, stretch) if cycles is None else self._cycled_rows(fixed, rng, cycles)
        timed += self._supply_rows(fixed, timed, rng, stretch)
        return [*fixed, *(row for _, row in sorted(timed, key=lambda entry: entry.time))]

    def _dealt_fill(self) -> list[Row]:
        """Shares out the line fill that is only proposed: to the orders that are due first, or else by draw."""
        columns, problem = self._columns, self._problem
        rows = [row.copy() for row in columns.fill]
        if not problem.project.allow_stripping:
            return rows
        left = columns.left_to_pump([*rows, *columns.locked])
        for row in rows:
            spare = [column for column in row.pieces if columns.all[column].flexible]
            if row.fixed or row.segment is None or not spare:
                continue
            beyond = problem.network.at_or_beyond[problem.network.end_of(row.segment)]
            takers = [i for i, c in enumerate(columns.all) if c.kind == row.kind and c.in_fill and beyond[c.depot]]
            wanted = {i: columns.all[i].daily for i in takers if columns.all[i].daily and columns.all[i].in_plan}
            if not wanted:
                first_due = {
                    columns.all[i].depot: i for i in sorted(takers, key=self._due, reverse=True) if left.get(i)
                }
                wanted = {index: left[index] for index in first_due.values()}
            row.stored = False
            given = max(spare, key=row.pieces.__getitem__)
            size, total = row.pieces[given], sum(wanted.values())
            for column, amount in wanted.items():
                ticks = min(self._rounded(size * amount / total), row.pieces[given], left.get(column, size))
                if ticks >= self._least and column != given:
                    row.pieces[given] -= ticks
                    row.pieces[column] = row.pieces.get(column, 0) + ticks
                    if column in left:
                        left[column] -= ticks
            if row.pieces[given] < self._least and len(row.pieces) > 1:
                largest = max(row.pieces, key=row.pieces.__getitem__)
                if largest != given and columns.all[largest].tank is not None:
                    row.pieces[largest] += row.pieces.pop(given)
            row.pieces, row.ends = {column: ticks for column, ticks in row.pieces.items() if ticks}, columns.ends
        return rows

    def _due(self, column: int) -> float:
        order = self._columns.all[column].order
        return np.inf if order is None else float(self._problem.latest[order])

    def _order_rows(self, fixed: list[Row], rng: random.Random, stretch: float) -> list[_Timed]:
        columns, problem = self._columns, self._problem
        left = columns.left_to_pump(fixed)
        products = sorted({columns.all[column].kind.product for column in left})
        turn = {product: index for index, product in enumerate(self._cycle(products, fixed, rng))}
        times = {column: self._pumping_time(column, ticks) for column, ticks in left.items()}
        widths = problem.latest - problem.earliest
        reach = (0.1 + 0.5 * stretch) * float(
            np.median(widths[np.isfinite(widths)] if np.isfinite(widths).any() else 24)
        )
        groups: list[list[int]] = []
        open_group: dict[Kind, list[int]] = {}
        for index in sorted(left, key=times.__getitem__):
            column, group = columns.all[index], open_group.get(columns.all[index].kind, [])
            alone = self._goes_alone(index)
            same_depot = any(columns.all[other].depot == column.depot for other in group)
            gap = times[index] - sum(times[other] for other in group) / len(group) if group else np.inf
            if alone or len(group) >= _MOST_PIECES or gap > (reach / 2 if same_depot else reach):
                groups.append(group := [])
                if not alone:
                    open_group[column.kind] = group
            group.append(index)
        timed = []
        for group in groups:
            kind = columns.all[group[0]].kind
            # Batches that are due together follow the cycle.
            time = sum(times[column] for column in group) / len(group) + 1e-3 * turn[kind.product]
            timed.append(_Timed(time, Row(kind, {column: left[column] for column in group}, ends=columns.ends)))
        return timed

    def _cycled_rows(self, fixed: list[Row], rng: random.Random, cycles: int) -> list[_Timed]:
        """Shares each product's orders evenly among its turns, in the order in which they must be pumped."""
        columns = self._columns
        left = columns.left_to_pump(fixed)
        by_product: defaultdict[int, list[int]] = defaultdict(list)
        for index in sorted(left, key=lambda index: self._pumping_time(index, left[index])):
            by_product[columns.all[index].kind.product].append(index)
        turns = self._cycle(sorted(by_product), fixed, rng) * cycles
        shares = {product: iter(np.array_split(own, turns.count(product))) for product, own in by_product.items()}
        timed = []
        for turn, product in enumerate(turns):
            open_row: dict[Kind, Row] = {}
            for index in next(shares[product]).tolist():
                kind, alone = columns.all[index].kind, self._goes_alone(index)
                row = open_row.get(kind)
                if alone or row is None or len(row.pieces) >= _MOST_PIECES:
                    row = Row(kind, ends=columns.ends)
                    timed.append(_Timed(self._scales.span * (turn + 0.5) / len(turns), row))
                    if not alone:
                        open_row[kind] = row
                row.pieces[index] = left[index]
        return timed

    def _goes_alone(self, column: int) -> bool:
        project = self._problem.project
        return not project.allow_stripping or project.orders[self._columns.all[column].order or 0].segregated

    def _pumping_time(self, index: int, ticks: int) -> float:
        problem, scales, column = self._problem, self._scales, self._columns.all[index]
        order = column.order or 0
        earliest, latest = float(problem.earliest[order]), float(problem.latest[order])
        transit = scales.transit[column.depot] - scales.transit[column.kind.source]
        if np.isfinite(earliest):
            time = (earliest + latest) / 2 - transit if np.isfinite(latest) else earliest - transit
        else:
            time = latest - scales.transit.max() if np.isfinite(latest) else scales.span
        if ticks < column.volume:
            # Some of it is in the line already, and it is best not left long with its tail to come.
            time = min(time, latest - transit, max(earliest - transit, 0)) if np.isfinite(earliest) else time
        return float(max(time, problem.ready[order]))

    def _cycle(self, products: list[int], fixed: list[Row], rng: random.Random) -> list[int]:
        """Gives a cycle of products, which mostly begins with, or just after, the product at the line's inlet."""
        cycle = product_cycle(self._problem, products, rng)
        inlet = [index for index, product in enumerate(cycle) if fixed and product == fixed[-1].kind.product]
        first = rng.choice(inlet) + rng.randrange(2) if inlet and rng.random() < 0.8 else rng.randrange(len(cycle) or 1)
        return cycle[first:] + cycle[:first]

    def _supply_rows(self, fixed: list[Row], ordered: list[_Timed], rng: random.Random, stretch: float) -> list[_Timed]:
        columns, problem, scales = self._columns, self._problem, self._scales
        supplies = {tank: columns.all[column] for tank, column in scales.supplies.items()}
        if not supplies or problem.horizon is None:
            return []
        daily: Counter[int] = Counter()
        for column in supplies.values():
            daily[column.kind.product] += max(int(column.daily), 1)
        cycle = self._cycle(sorted(daily), fixed, rng)
        shares = np.array([daily[product] / cycle.count(product) / daily.total() for product in cycle])
        # How long a cycle each tank could last through, were its product's batches evenly spaced.
        lasts = [
            (problem.project.tanks[tank].capacity - problem.project.tanks[tank].minimum)
            * TICKS
            / (column.daily / HOURS_A_DAY)
            * cycle.count(column.kind.product) ** 0.5
            / max(1 - daily[column.kind.product] / daily.total(), 0.1)
            for tank, column in supplies.items()
            if column.daily
        ]
        hours = float(np.quantile(lasts or [problem.horizon], 0.1)) * (0.5 + 0.8 * stretch)
        most_cycles = min(
            _MOST_SUPPLY_ROWS / len(cycle),
            _MOST_SUPPLY_PIECES / sum(cycle.count(c.kind.product) for c in supplies.values()),
        )
        hours = min(max(hours, problem.horizon / most_cycles), 2 * problem.horizon)
        turns = int(problem.horizon / hours) + 2
        edges = self._begins + hours * np.concatenate(([0], np.tile(shares, turns).cumsum()))
        products = np.tile(cycle, turns)

        coming: defaultdict[tuple[int, int], list[tuple[float, int]]] = defaultdict(list)
        for time, row in [*(_Timed(-np.inf, row) for row in fixed), *ordered]:
            for index, ticks in row.pieces.items():
                coming[columns.all[index].depot, row.kind.product].append((time, ticks))
        rows: dict[tuple[int, int], Row] = {}
        unmixed = count()
        for tank, column in supplies.items():
            own = np.flatnonzero(products == column.kind.product)
            volumes = self._deliveries(tank, edges[own], edges[own + 1], coming[column.depot, column.kind.product])
            for turn, ticks in zip(own.tolist(), volumes, strict=True):
                if ticks:
                    key = turn, column.kind.source if problem.project.allow_stripping else next(unmixed)
                    rows.setdefault(key, Row(column.kind, ends=columns.ends)).pieces[scales.supplies[tank]] = ticks
        return [_Timed((edges[turn] + edges[turn + 1]) / 2, row) for (turn, _), row in rows.items()]

    def _deliveries(self, index: int, starts: Floats, ends: Floats, coming: list[tuple[float, int]]) -> list[int]:
        """Gives a tank's share of each batch: midway between lasting until the next one, and filling it up."""
        problem, scales = self._problem, self._scales
        tank, draw, column = (
            problem.project.tanks[index],
            self._columns.draws[index],
            self._columns.all[scales.supplies[index]],
        )
        transit, horizon = scales.transit[column.depot] - scales.transit[column.kind.source], problem.horizon or 0
        times, ticks = np.array(sorted(coming) or [(0, 0)]).T
        ordered = np.append(0, ticks.cumsum())
        next_comes = np.minimum(np.append(starts[1:], np.inf) + transit, horizon)
        closing = max(tank.minimum, tank.closing or 0)
        lasting = draw.until(next_comes) + np.where(next_comes < horizon, tank.minimum, closing) - tank.stock
        filling = draw.until(ends + transit) + tank.capacity - tank.stock
        in_all = (float(draw.until(horizon)) + closing - tank.stock) * TICKS - ordered[-1]
        totals = np.minimum((lasting + filling) / 2 * TICKS - ordered[times.searchsorted(ends)], in_all)
        volumes, given = [], 0
        for total in totals.tolist():
            volume = int(np.ceil((total - given) / scales.quantum)) * scales.quantum
            if 0 < volume < self._least:
                volume = self._least if total == in_all else 0
            volumes.append(max(volume, 0))
            given += volumes[-1]
        return volumes

    def _rounded(self, ticks: float) -> int:
        return int(round(ticks / self._scales.quantum) * self._scales.quantum)
