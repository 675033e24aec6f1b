"""Turns the search's rows into a project, with the ids of the batches and proposed orders that survive."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, groupby

from pipeapp.core.model.plans import batches_of, pieces_of, with_batches
from pipeapp.core.model.project import Batch, Order, Part, Piece, Plan, Project
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.solvers.batching.columns import Columns, Kind, Row
from pipeapp.core.solvers.batching.kernels.records import WITH_HEAD, WITH_TAIL
from pipeapp.core.solvers.batching.tuning import TUNING

# The ticks that one part gives to each column.
_Mix = dict[int, int]
# What a batch must keep to count as the same one: its kind, and without stripping its depot too.
_Stream = tuple[Kind, int | None]


def project_of(columns: Columns, rows: list[Row], in_ends: list[_Mix]) -> Project:
    """Gives the project with the orders, line fill and batches of some rows, and only the locked holds and rates."""
    return _Answer(columns).project(list(zip(rows, in_ends, strict=True)))


class _Answer:
    def __init__(self, columns: Columns) -> None:
        self._columns, self._problem, self._project = columns, columns.problem, columns.problem.project
        self._orders = {order.id: order for order in self._project.orders}
        self._kept = {self._project.orders[column.order].id for column in columns.all if column.order is not None}
        self._proposed: dict[str, Order] = {}
        self._stored = batches_of(self._project)[len(self._problem.locked_batches) :]
        # A proposed order's id begins with that of the batch which it was made for.
        self._batch_ids = {batch.id for batch in batches_of(self._project)}
        self._batch_ids.update(name.partition("-")[0] for name in self._orders)
        self._numbers = count(1)

    def project(self, rows: list[tuple[Row, _Mix]]) -> Project:
        """Gives the project for some rows, each with what goes into its head and its tail."""
        fill = [(row, self._mixes(row, in_ends)) for row, in_ends in rows if row.segment is not None]
        free = [(row, self._mixes(row, in_ends)) for row, in_ends in rows[len(fill) + len(self._columns.locked) :]]
        batches = [*self._problem.locked_batches, *self._batches(free)]
        contents = self._contents(fill)
        segments = tuple(replace(pipe, contents=contents[index]) for index, pipe in enumerate(self._project.segments))

        ticks: Counter[str] = Counter()
        held = (piece for segment in segments for item in segment.contents for piece in item.pieces)
        for piece in (*held, *(piece for batch in batches for piece in pieces_of(batch))):
            ticks[piece.order] += to_ticks(piece.volume)
        orders = tuple(
            replace(order, volume=from_ticks(ticks[name])) if order.proposed else order
            for name, order in (self._orders | self._proposed).items()
            if ticks[name]
        )
        problem = self._problem
        plan = Plan(holds=problem.locked_holds, locked=len(problem.locked_batches), rates=problem.locked_rates)
        return replace(self._project, orders=orders, segments=segments, plan=with_batches(plan, batches))

    def _mixes(self, row: Row, in_ends: _Mix) -> list[_Mix]:
        """Gives a row's head, body and tail. A piece that is too thin to be mixed follows in a part of its own."""
        head, tail = (in_ends if row.ends & end else {} for end in (WITH_HEAD, WITH_TAIL))
        body = {c: left for c, ticks in row.pieces.items() if (left := ticks - head.get(c, 0) - tail.get(c, 0))}
        least = TUNING.least_share * sum(body.values()) if not row.fixed else 0
        thin = {c: ticks for c, ticks in body.items() if ticks < least and ticks != self._columns.all[c].volume}
        if row.stored:
            thin = {}
        body = {column: ticks for column, ticks in body.items() if column not in thin}
        return [mix for mix in (head, body, *({column: ticks} for column, ticks in thin.items()), tail) if mix]

    def _batches(self, rows: list[tuple[Row, list[_Mix]]]) -> Iterator[Batch]:
        most_parts = (4 if self._columns.ends else 2) if self._project.allow_stripping else 1
        joined: list[tuple[Kind, list[_Mix]]] = []
        for row, mixes in rows:
            if joined and joined[-1][0] == row.kind and len(joined[-1][1]) + len(mixes) <= most_parts:
                joined[-1][1].extend(mixes)
            else:
                joined.append((row.kind, mixes))
        for (_, mixes), stored in zip(joined, self._survivors(joined), strict=True):
            name = stored.id if stored and self._project.allow_stripping else self._new_batch_id()
            parts = self._parts(mixes, name, [piece.order for piece in pieces_of(stored)] if stored else [])
            if not self._project.allow_stripping:
                order = parts[0].pieces[0].order
                name = name if any(batch.id == order for batch in self._problem.locked_batches) else order
            yield Batch(name, tuple(parts))

    def _survivors(self, batches: list[tuple[Kind, list[_Mix]]]) -> list[Batch | None]:
        """Pairs each new batch with the stored one that carries most of the same stretch of its product."""
        problem = self._problem
        old: defaultdict[_Stream, list[tuple[int, int, int]]] = defaultdict(list)
        for index, batch in enumerate(self._stored):
            order = problem.index[batch.parts[0].pieces[0].order]
            kind = Kind(int(problem.product[order]), int(problem.line.source[order]))
            spans = old[self._stream(kind, int(problem.line.destination[order]))]
            start = spans[-1][1] if spans else 0
            spans.append((start, start + to_ticks(batch.volume), index))
        pumped: Counter[_Stream] = Counter()
        overlaps = []
        for new, (kind, mixes) in enumerate(batches):
            stream = self._stream(kind, self._columns.all[next(iter(mixes[0]))].depot)
            start = pumped[stream]
            end = pumped[stream] = start + sum(sum(mix.values()) for mix in mixes)
            overlaps += [(min(b, end) - max(a, start), new, i) for a, b, i in old[stream] if a < end and start < b]
        found: list[Batch | None] = [None] * len(batches)
        taken = set()
        for _, new, index in sorted(overlaps, reverse=True):
            if found[new] is None and index not in taken:
                found[new] = self._stored[index]
                taken.add(index)
        return found

    def _stream(self, kind: Kind, depot: int) -> _Stream:
        return kind, None if self._project.allow_stripping else depot

    def _new_batch_id(self) -> str:
        return next(name for number in self._numbers if (name := f"B{number}") not in self._batch_ids)

    def _contents(self, fill: list[tuple[Row, list[_Mix]]]) -> list[tuple[Piece | Part, ...]]:
        project = self._project
        contents: list[list[Piece | Part]] = [[] for _ in project.segments]
        for number, (_, alike) in enumerate(groupby(fill, key=lambda entry: entry[0].kind), 1):
            placed = [(row.segment or 0, mix) for row, mixes in alike for mix in mixes]
            before = dict.fromkeys(item for segment, _ in placed for item in project.segments[segment].contents)
            stored = [piece.order for item in before for piece in item.pieces]
            parts = self._parts([mix for _, mix in placed], f"F{number}", stored)
            for (segment, _), part in zip(placed, parts, strict=True):
                contents[segment].insert(0, part if len(part.pieces) > 1 else part.pieces[0])
        return [
            pipe.contents if _as_mixes(pipe.contents) == _as_mixes(tuple(held)) else tuple(held)
            for pipe, held in zip(project.segments, contents, strict=True)
        ]

    def _parts(self, mixes: list[_Mix], batch: str, stored: list[str]) -> list[Part]:
        """Gives some mixes in terms of orders. Each tank that they supply gets one proposed order."""
        names = {column: self._order_id(column, batch, stored) for column in dict.fromkeys(c for m in mixes for c in m)}
        by_depot = [sorted(mix.items(), key=lambda piece: self._columns.all[piece[0]].depot) for mix in mixes]
        return [Part(tuple(Piece(names[column], from_ticks(ticks)) for column, ticks in mix)) for mix in by_depot]

    def _order_id(self, index: int, batch: str, stored: list[str]) -> str:
        column, stations = self._columns.all[index], self._problem.network.names
        if column.order is not None:
            return self._project.orders[column.order].id
        route = (self._problem.products[column.kind.product], stations[column.kind.source], stations[column.depot])
        for order in (self._orders[name] for name in stored if name not in self._kept and name not in self._proposed):
            if (order.product, order.source, order.destination) == route:
                self._proposed[order.id] = replace(order, earliest=None, latest=None, ready=None)
                return order.id
        name = f"{batch}-{stations[column.depot]}"
        while name in self._orders or name in self._proposed:
            name += "+"
        self._proposed[name] = Order(name, *route, volume=0, proposed=True)
        return name


def _as_mixes(contents: tuple[Piece | Part, ...]) -> list[set[Piece]]:
    return [set(item.pieces) for item in contents]
