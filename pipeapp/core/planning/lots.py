"""Split Evenly: cuts a large order, such as a month's nomination, into lots that are spread over its window."""

import math
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.limits import MAX_ORDERS, MAX_VOLUME
from pipeapp.core.model.project import Order, Project, Time
from pipeapp.core.model.volumes import TICKS, from_ticks, ticks_to_pump, to_ticks

# The lots of the order N1 are N1/1, N1/2 and so on.
LOT_MARK = "/"


def equal_lot(volume: float, lots: int) -> float:
    """Gives the size that cuts a volume into a number of lots that are as equal as round figures allow."""
    step = TICKS if volume / lots >= 10 * lots else 1
    return from_ticks(math.ceil(to_ticks(volume) / lots / step) * step)


def lots_of(order: Order, size: float, calendar: Calendar) -> tuple[Order, ...]:
    """Cuts an order into lots of a size. The last lot has what is left. An order no larger than one lot stays whole.

    The lots' windows follow one another through the order's window. Each is as long as its share of the volume.
    """
    where = f"Order {quote(order.id)}"
    if not 0.001 <= size <= MAX_VOLUME:
        raise InputError(Fault(where, f"a lot cannot have the size {size:g}", "Give a size of at least 0.001"))
    if not size < order.volume <= MAX_VOLUME:
        return (order,)
    whole, lot = to_ticks(order.volume), to_ticks(size)
    if whole > lot * MAX_ORDERS:
        raise InputError(Fault(where, f"its lots would pass the limit of {MAX_ORDERS:,} orders", "Choose larger lots"))
    cuts = [*range(0, whole, lot), whole]
    # Volumes from another unit are rounded, so four lots can miss their total by a crumb. That is not a fifth lot.
    if whole - cuts[-2] <= min(len(cuts), lot // 10_000):
        del cuts[-2]
    if len(cuts) == 2:
        return (order,)
    times = _times(order, [cut / whole for cut in cuts], calendar, where)
    return tuple(
        replace(order, id=f"{order.id}{LOT_MARK}{rank}", volume=from_ticks(end - start), earliest=opens, latest=closes)
        for rank, ((start, end), (opens, closes)) in enumerate(zip(pairwise(cuts), pairwise(times), strict=True), 1)
    )


def split_evenly(project: Project, ids: Collection[str], size: float) -> Project:
    """Puts the lots of each of some orders in its place. Raises InputError if one cannot be split."""
    calendar, to_pump = Calendar.of(project), ticks_to_pump(project)
    taken = {order.id for order in project.orders}
    orders: list[Order] = []
    for order in project.orders:
        lots = lots_of(order, size, calendar) if order.id in ids else (order,)
        where = f"Order {quote(order.id)}"
        if len(lots) > 1 and to_pump[order.id] != to_ticks(order.volume):
            raise InputError(
                Fault(where, "some of it is in the line already", "Split only orders that are still to pump")
            )
        if len(lots) > 1 and (used := next((lot.id for lot in lots if lot.id in taken), None)):
            raise InputError(Fault(where, f"another order has the id {quote(used)} already", "Rename one of the two"))
        orders += lots
    if len(orders) > MAX_ORDERS:
        raise InputError(Fault("The lots", f"they would pass the limit of {MAX_ORDERS:,} orders", "Choose larger lots"))
    return replace(project, orders=tuple(orders))


def _times(order: Order, shares: list[float], calendar: Calendar, where: str) -> list[Time | None]:
    """Gives the time at each share of an order's window. With no earliest time, the window opens at the start."""
    if order.latest is None:
        what = "it has no latest time, so there is no period to spread its lots over"
        raise InputError(Fault(where, what, "Give it an earliest and a latest time, or a month"))
    ends = (order.earliest or 0, order.latest)
    if any(isinstance(end, datetime) and (not calendar.dated or calendar.trouble(end)) for end in ends):
        raise InputError(Fault(where, "its window has an error", "Correct its earliest and latest times first"))
    start, end = map(calendar.hours, ends)
    if end <= start:
        raise InputError(Fault(where, "its window does not end after it starts", "Move its latest time later"))
    between = (start + (end - start) * share for share in shares[1:-1])
    rounded = (round(hours * 60) / 60 if calendar.dated else round(hours, 3) for hours in between)
    return [order.earliest, *(calendar.time(min(max(hours, start), end)) for hours in rounded), order.latest]
