"""The rows of the batch list: each batch of a plan, its deliveries, and what is wrong with them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from pipeapp.core.model.display import count
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Batch, Order
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.planning.batch_edits import mixes_of
from pipeapp.core.planning.part_shapes import Shape, shape_of
from pipeapp.core.planning.portions import added
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Delivery
from pipeapp.core.views.charts.marks import Mark, breach_marks, slow_marks
from pipeapp.core.views.descriptions import verdict_on


@dataclass(frozen=True)
class Row:
    """A batch, or one of its deliveries.

    Attributes:
        position: The batch's place in the plan, from 0.
        batch: The batch.
        orders: All the batch's orders, or the one that is delivered.
        deliveries: How each of those orders, as a whole, meets its window.
        volume: What the batch carries of them.
        start: When the pumping of the batch begins, or when the delivery does.
        end: When that is over.
        marks: The breaches and slow spells that it takes part in.
        shape: For a delivery, how it lies in its batch. A batch has None.
    """

    position: int
    batch: Batch
    orders: tuple[Order, ...]
    deliveries: tuple[Delivery, ...]
    volume: float
    start: float
    end: float
    marks: tuple[Mark, ...]
    shape: Shape | None = None

    @property
    def is_batch(self) -> bool:
        """Whether the row is a whole batch."""
        return self.shape is None

    @property
    def name(self) -> str:
        """The id of the batch, or of the order that is delivered."""
        return self.batch.id if self.is_batch else self.orders[0].id

    @property
    def key(self) -> tuple[str, str | None]:
        """The ids of the batch and, for a delivery, of the order. They stay the same when the batch moves."""
        return self.batch.id, None if self.is_batch else self.name

    @property
    def is_serious(self) -> bool:
        """Whether it has a breach or is late."""
        return any(mark.kind != "Slow" for mark in self.marks) or any(d.late for d in self.deliveries)

    @property
    def has_problem(self) -> bool:
        """Whether it has a breach, is slow or misses a window."""
        return bool(self.marks) or any(delivery.early or delivery.late for delivery in self.deliveries)


class BatchList:
    """The batches of one run.

    Attributes:
        batches: A row for each batch, in pumping order.
        line_fill_breaches: How many breaches concern the line fill alone, and so have no row.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        edges = [0, *accumulate(to_ticks(batch.volume) for batch in run.batches)]
        starts, ends = run.timeline.starts(edges[:-1]), run.timeline.finishes(edges[1:])
        marks, self.line_fill_breaches = self._breaches_by_batch()
        for mark in slow_marks(run):
            for position in np.flatnonzero((starts < mark.end - TOLERANCE) & (ends > mark.start + TOLERANCE)).tolist():
                marks[run.batches[position].id].append(mark)
        self.batches = []
        for position, (batch, start, end) in enumerate(zip(run.batches, starts.tolist(), ends.tolist(), strict=True)):
            indices = run.problem.indices(added(*mixes_of(batch)))
            orders = tuple(run.project.orders[index] for index in indices)
            deliveries = tuple(run.score.deliveries[index] for index in indices)
            self.batches.append(
                Row(position, batch, orders, deliveries, batch.volume, start, end, tuple(marks[batch.id]))
            )

    def deliveries_of(self, row: Row) -> list[Row]:
        """Lists a batch's deliveries, in the order in which they begin."""
        timeline, mixes = self._run.timeline, mixes_of(row.batch)
        volumes, found = added(*mixes), []
        for order, delivery in zip(row.orders, row.deliveries, strict=True):
            depot = timeline.network.index[order.destination]
            codes = timeline.parcels_of(self._run.problem.index[order.id]).tolist()
            codes = [code for code in codes if self._batch_of(code) == row.batch.id]
            taken = timeline.receipts(depot)
            taken = taken.select(np.isin(taken.parcel, codes))
            span = delivery.start, delivery.finish
            if len(taken):
                span = timeline.start(taken.at[0]), timeline.finish(taken.until[-1])
            cuts = tuple(m for m in row.marks if m.kind == "Close cut" and m.station == depot and m.parcel in codes)
            volume, shape = from_ticks(volumes[order.id]), shape_of(mixes, order.id)
            found.append(Row(row.position, row.batch, (order,), (delivery,), volume, *span, cuts, shape))
        return sorted(found, key=lambda delivery: delivery.start)

    def status(self, row: Row) -> str:
        """Says briefly what is wrong with a row, with the worst first, or else that it is on time, firm or proposed."""
        kinds = Counter(mark.kind.lower() for mark in row.marks)
        said = [kind if times == 1 or kind == "slow" else count(times, kind) for kind, times in kinds.items()]
        missed = [delivery for delivery in row.deliveries if delivery.early or delivery.late]
        if len(row.deliveries) == 1:
            said += [verdict_on(delivery, self._run.display) for delivery in missed]
        else:
            cases = Counter("late" if delivery.late else "early" for delivery in missed)
            said += [f"{cases[case]:,} {case}" for case in ("late", "early") if cases[case]]
        proposed = [order for order in row.orders if order.proposed]
        # Where Schedule proposes the orders, few have a window to be on time for.
        has_window = any(order.earliest is not None or order.latest is not None for order in row.orders)
        sound = "firm" if self._run.project.allow_new_orders and not has_window else "on time"
        if len(proposed) == len(row.orders) and not (said and row.is_batch):
            said.append("proposed")
        elif proposed and not said:
            said.append("partly firm" if sound == "firm" else f"on time, {len(proposed):,} proposed")
        return ", ".join(said) or sound

    def form(self, row: Row) -> str:
        """Says how a delivery is taken. The end of the main line strips nothing: it gets what the others leave."""
        network = self._run.problem.network
        at_end = row.orders[0].destination == network.names[network.end_of(network.main_line[-1])]
        return "the rest" if at_end and row.shape == "strip" else row.shape or ""

    def depots(self, row: Row) -> list[str]:
        """Names the stations that a row is for, from upstream down."""
        return sorted({order.destination for order in row.orders}, key=self._run.problem.network.index.__getitem__)

    def _batch_of(self, code: int) -> str | None:
        parcel = self._run.timeline.parcel(code)
        if not parcel.planned:
            return None
        return parcel.batch if self._run.plan.batches else parcel.order

    def _breaches_by_batch(self) -> tuple[dict[str, list[Mark]], int]:
        """Gives each batch's breaches, and counts those of no batch. A forbidden contact belongs to both sides."""
        ids = {batch.id for batch in self._run.batches}
        contacts = (contact for contact in self._run.score.contacts if contact.rule.forbidden)
        found: dict[str, list[Mark]] = defaultdict(list)
        others = 0
        for mark in breach_marks(self._run):
            codes = [] if mark.parcel is None else [mark.parcel]
            if mark.kind == "Forbidden contact":
                contact = next(contacts)
                codes = [contact.ahead, contact.behind]
            owners = ids.intersection(map(self._batch_of, codes))
            for batch in owners:
                found[batch].append(mark)
            if not owners:
                others += 1
        return found, others
