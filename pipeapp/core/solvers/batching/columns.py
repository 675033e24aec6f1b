"""What the batch search may assign, and a project's line fill and batches in those terms."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pipeapp.core.model.draws import HOURS_A_DAY, Draw
from pipeapp.core.model.plans import pieces_of
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Batch, Piece, Tank
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.solvers.batching.kernels.records import WITH_HEAD, WITH_TAIL


class Kind(NamedTuple):
    """A product from a source. Only columns of one kind may share a row."""

    product: int
    source: int


@dataclass(frozen=True)
class Column:
    """Something that rows give volume to: an order, or the supply of a tank from one source.

    Attributes:
        kind: Its product and source.
        depot: Where it goes.
        order: The index of its order, or None for a tank's supply.
        tank: The index of the tank that it supplies, or None for an order.
        volume: The ticks that it must have in all. If it is flexible, the most that it may have.
        flexible: Whether its volume may change. That of a tank's supply may, and that of proposed line fill.
        in_fill: Whether it may be given line fill.
        in_plan: Whether it may be pumped.
        daily: The ticks that its tank needs on an average day, for its customers and to raise a stock that is too low.
    """

    kind: Kind
    depot: int
    order: int | None = None
    tank: int | None = None
    volume: float = math.inf
    flexible: bool = False
    in_fill: bool = False
    in_plan: bool = True
    daily: float = 0


@dataclass
class Row:
    """One part of the plan, or of the line fill of `segment`, as the ticks that it gives to each column.

    `ends` says whether it has a head and a tail, and a `fixed` row may not change. A `stored` one is just as the
    project has it.
    """

    kind: Kind
    pieces: dict[int, int] = field(default_factory=dict)
    segment: int | None = None
    ends: int = 0
    fixed: bool = False
    stored: bool = False

    @property
    def size(self) -> int:
        """Its ticks in all."""
        return sum(self.pieces.values())

    def copy(self) -> "Row":
        """Gives a row like it, whose pieces can be changed."""
        return replace(self, pieces=dict(self.pieces))


def supply_sources(problem: Problem, tank: Tank) -> list[int]:
    """Lists the stations from which a new order may come to a tank."""
    project, network = problem.project, problem.network
    depot = network.index[tank.station]
    feeders = [other for other in project.tanks if other.feeds_line]
    if tank.source is not None:
        names = [tank.source]
    elif feeders:
        names = [other.station for other in feeders if other.product == tank.product]
    else:
        names = [network.names[network.first]]
    sources = [network.index[name] for name in names]
    if not project.stations[depot].receives:
        return []
    return [s for s in sources if project.stations[s].injects and network.is_downstream(depot, of=s)]


def expected_draws(problem: Problem) -> list[Draw]:
    """Gives each tank's draw. To that of a tank that feeds the line, it adds what must be pumped on, spread evenly."""
    project, network, hours = problem.project, problem.network, problem.horizon or HOURS_A_DAY
    onward: defaultdict[tuple[int, str], float] = defaultdict(float)
    for order, ticks in zip(project.orders, problem.line.to_pump.tolist(), strict=False):
        if not order.proposed:
            onward[network.index[order.source], order.product] += ticks / TICKS
    draws = list(problem.draws)
    # From the far end of the line, since one tank may feed another that feeds the line too.
    for index, tank in sorted(enumerate(project.tanks), key=lambda entry: -network.index[entry[1].station]):
        if tank.feeds_line:
            draws[index] = draws[index].raised(onward[network.index[tank.station], tank.product] / hours * HOURS_A_DAY)
        sources = supply_sources(problem, tank)
        if len(sources) == 1:
            needed = float(draws[index].until(hours)) + max(tank.minimum, tank.closing or 0) - tank.stock
            onward[sources[0], tank.product] += max(needed, 0)
    return draws


class Columns:
    """A problem's columns. The flexible ones come first, and those of one kind are together.

    Attributes:
        all: The columns.
        kinds: Their kinds, each once.
        draws: What is expected to leave each tank.
        ends: What a row that the search makes starts with: a head and a tail, if any station has a margin.
        fill: The line fill as the project has it, from the far end of the line.
        locked: The parts of the locked batches.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        project = problem.project
        self._may_deal = project.allow_stripping or project.allow_new_orders
        self.draws = expected_draws(problem)
        self._supplies = {(column.kind, column.depot): column for column in self._supply_columns()}
        locked: Counter[int] = Counter()
        for piece in (piece for batch in problem.locked_batches for piece in pieces_of(batch)):
            locked[problem.index[piece.order]] += to_ticks(piece.volume)
        roles = [self._roles(order, locked[order]) for order in range(len(project.orders))]
        found = dict.fromkeys([*self._supplies.values(), *(column for own in roles for column in own if column)])
        self.all = sorted(found, key=lambda column: (not column.flexible, column.kind))
        self.kinds = list(dict.fromkeys(column.kind for column in self.all))
        number = {column: index for index, column in enumerate(self.all)}
        self._in_fill, self._when_locked, self._when_free = (
            {order: number[column] for order, own in enumerate(roles) if (column := own[role])} for role in range(3)
        )
        has_margins = any(station.margin for station in project.stations)
        self.ends = WITH_HEAD | WITH_TAIL if has_margins and project.allow_stripping else 0
        self.fill = self._fill_rows()
        self.locked = [
            replace(self._row(part.pieces, self._when_locked), fixed=True)
            for batch in problem.locked_batches
            for part in batch.parts
        ]

    def rows_of(self, batches: Iterable[Batch]) -> list[Row]:
        """Gives the rows for some batches that are not locked."""
        return [self._row(part.pieces, self._when_free) for batch in batches for part in batch.parts]

    def left_to_pump(self, rows: Iterable[Row]) -> dict[int, int]:
        """Gives the ticks that some rows leave over of each column with a set volume."""
        left = {index: int(column.volume) for index, column in enumerate(self.all) if not column.flexible}
        for row in rows:
            for column, ticks in row.pieces.items():
                if column in left:
                    left[column] -= ticks
        return {column: ticks for column, ticks in left.items() if ticks}

    def _supply_columns(self) -> list[Column]:
        problem, found = self.problem, []
        for index, tank in enumerate(problem.project.tanks if self._may_deal else ()):
            hours = problem.horizon or HOURS_A_DAY
            rise = max(max(tank.minimum, tank.closing or 0) - tank.stock, 0)
            daily = max(float(self.draws[index].until(hours)) + rise, 0.0) * HOURS_A_DAY / hours * TICKS
            for source in supply_sources(problem, tank):
                kind, depot = Kind(problem.product_index[tank.product], source), problem.network.index[tank.station]
                new = problem.project.allow_new_orders
                found.append(Column(kind, depot, tank=index, flexible=True, in_fill=True, in_plan=new, daily=daily))
        return found

    def _roles(self, index: int, locked: int) -> tuple[Column | None, Column | None, Column | None]:
        """Gives the columns that stand for an order in the line fill, in the locked batches and after them."""
        problem, line = self.problem, self.problem.line
        order = problem.project.orders[index]
        kind, depot = Kind(int(problem.product[index]), int(line.source[index])), int(line.destination[index])
        volume, to_pump = int(line.volume[index]), int(line.to_pump[index])
        may_take_fill = self._may_deal and bool(problem.ready[index] <= 0) and not order.segregated
        if not order.proposed or order.segregated or not self._may_deal:
            firm = Column(kind, depot, index, volume=volume, in_fill=may_take_fill)
            return firm, firm, firm
        supply = self._supplies.get((kind, depot))
        resizable = supply is not None and problem.project.allow_new_orders
        set_volume = locked if resizable else to_pump
        kept = Column(kind, depot, index, volume=set_volume) if set_volume else None
        if resizable:
            return supply, kept, supply
        spare = Column(kind, depot, index, volume=volume - to_pump, flexible=True, in_fill=may_take_fill, in_plan=False)
        return spare if volume > to_pump else None, kept, kept

    def _fill_rows(self) -> list[Row]:
        rows = []
        for segment, pipe in reversed(list(enumerate(self.problem.project.segments))):
            for item in pipe.contents[::-1]:
                row = replace(self._row(item.pieces, self._in_fill), segment=segment, stored=True)
                row.fixed = not all(self.all[c].in_fill and self.all[c].kind == row.kind for c in row.pieces)
                rows.append(row)
        return rows

    def _row(self, pieces: Iterable[Piece], columns: dict[int, int]) -> Row:
        ticks: Counter[int] = Counter()
        for piece in pieces:
            ticks[columns[self.problem.index[piece.order]]] += to_ticks(piece.volume)
        return Row(self.all[next(iter(ticks))].kind, dict(ticks))
