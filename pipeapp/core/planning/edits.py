"""Changes to a project's orders and tanks that reach beyond one field. Each returns a new project."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any, TypeVar

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.names import known_spelling, name_key
from pipeapp.core.model.project import Forecast, Order, Part, Piece, Plan, Project, Tank

Record = TypeVar("Record")


def changed_at(records: Sequence[Record], index: int, **fields: Any) -> tuple[Record, ...]:
    """Gives the records with some fields of one of them changed."""
    return (*records[:index], replace(records[index], **fields), *records[index + 1 :])  # type: ignore[type-var]


def without(records: Sequence[Record], indices: Collection[int]) -> tuple[Record, ...]:
    """Gives the records without those at some places."""
    dropped = set(indices)
    return tuple(record for index, record in enumerate(records) if index not in dropped)


def next_name(like: str, taken: Collection[str]) -> str:
    """Gives the first free name that counts on from another: B009 gives B010, and Depot gives Depot 2."""
    match = re.fullmatch(r"(.*?)(\d{1,9})", like)
    stem, digits = match.groups() if match else (f"{like} ", "1")
    count, keys = int(digits), set(map(name_key, taken))
    while name_key(like) in keys:
        count += 1
        like = f"{stem}{count:0{len(digits)}}"
    return like


def require_free(name: str, taken: Collection[str], where: str) -> None:
    """Refuses a name that is blank, or that is taken in any spelling. Other records refer to this one by it."""
    if not name.strip():
        raise InputError(Fault(where, "it cannot be blank", "Type a name"))
    if (known := known_spelling(name, taken)) in taken:
        raise InputError(Fault(where, f"{quote(known)} is taken", "Choose another"))


def in_baseline(project: Project, rename: Callable[[Project], Project]) -> Project | None:
    """Gives the project's baseline after a renaming, so that Compare sees no change.

    A baseline that lacks the old name, or has the new one, stays as it is.
    """
    try:
        return project.baseline and rename(project.baseline)
    except ValueError:
        return project.baseline


def add_order(project: Project) -> Project:
    """Adds a blank order. It has the next id, and the source if the line has only one."""
    last = next((order.id for order in reversed(project.orders) if not order.proposed), "")
    like = "B001" if not last or last.startswith("Fill ") else last
    sources = [station.name for station in project.stations if station.injects]
    name = next_name(like, {order.id for order in project.orders})
    return replace(project, orders=(*project.orders, Order(name, "", sources[0] if len(sources) == 1 else "", "", 0)))


def duplicate_orders(project: Project, indices: Iterable[int]) -> Project:
    """Adds a copy of each of some orders, under a new id."""
    orders = list(project.orders)
    taken = {order.id for order in orders}
    for index in indices:
        orders.append(replace(orders[index], id=next_name(orders[index].id, taken)))
        taken.add(orders[-1].id)
    return replace(project, orders=tuple(orders))


def delete_orders(project: Project, indices: Collection[int]) -> Project:
    """Deletes orders with their line fill, which leaves empty pipe. `keep_plan` takes them out of the plan."""
    orders = without(project.orders, indices)
    gone = {order.id for order in project.orders} - {order.id for order in orders}
    segments = []
    for segment in project.segments:
        kept = ([piece for piece in item.pieces if piece.order not in gone] for item in segment.contents)
        segments.append(replace(segment, contents=tuple(fill_of(pieces) for pieces in kept if pieces)))
    return replace(project, orders=orders, segments=tuple(segments))


def fill_of(pieces: Sequence[Piece]) -> Piece | Part:
    """Gives some pieces as one stretch of line fill, which is a mix only if there are several."""
    return pieces[0] if len(pieces) == 1 else Part(tuple(pieces))


def rename_order(project: Project, index: int, name: str) -> Project:
    """Renames an order, in the line fill, the plan and the baseline too."""
    old = project.orders[index].id
    others = {order.id for order in without(project.orders, [index])}
    require_free(name, others, f"Order {index + 1} ({old}), id")
    project = replace(project, orders=changed_at(project.orders, index, id=name))
    if old in others:
        return project
    baseline = in_baseline(project, lambda kept: rename_order(kept, [o.id for o in kept.orders].index(old), name))
    plan = project.plan and _plan_renamed(project.plan, old, name)
    return replace(with_fill_renamed(project, old, name), plan=plan, baseline=baseline)


def with_fill_renamed(project: Project, old: str, name: str) -> Project:
    """Gives all of one order's line fill to the order with another id."""
    segments = tuple(
        replace(segment, contents=tuple(fill_of(_renamed(item.pieces, old, name)) for item in segment.contents))
        for segment in project.segments
    )
    return replace(project, segments=segments)


def _renamed(pieces: Sequence[Piece], old: str, name: str) -> tuple[Piece, ...]:
    return tuple(replace(piece, order=name) if piece.order == old else piece for piece in pieces)


def _plan_renamed(plan: Plan, old: str, name: str) -> Plan:
    """A batch that is named after the order follows it, unless another batch has the new name."""
    is_free = all(batch.id != name for batch in plan.batches)
    batches = []
    for batch in plan.batches:
        parts = tuple(Part(_renamed(part.pieces, old, name)) for part in batch.parts)
        follows = is_free and batch.id == old and parts != batch.parts
        batches.append(replace(batch, id=name if follows else batch.id, parts=parts))
    sequence = tuple(name if order == old else order for order in plan.sequence)
    return replace(plan, sequence=sequence, batches=tuple(batches))


def add_tank(project: Project) -> Project:
    """Adds a blank tank."""
    return replace(project, tanks=(*project.tanks, Tank("", "", capacity=0, stock=0, draw_per_day=0)))


def place_tank(project: Project, index: int, station: str) -> Project:
    """Puts a tank at a station. Where the station only pumps, the tank feeds the line; where it cannot, it does not."""
    feeds = project.tanks[index].feeds_line
    if place := next((each for each in project.stations if each.name == station), None):
        feeds = place.injects and (feeds or not place.receives)
    return replace(project, tanks=changed_at(project.tanks, index, station=station, feeds_line=feeds))


def add_forecast(project: Project, index: int) -> Project:
    """Adds an entry to a tank's forecast, a day after its last. It repeats the draw, so nothing changes yet."""
    tank, calendar = project.tanks[index], Calendar.of(project)
    last = tank.forecast[-1] if tank.forecast else Forecast(calendar.time(0), tank.draw_per_day)
    start = last.start + 24 if isinstance(last.start, int | float) else last.start + timedelta(days=1)
    return replace(
        project, tanks=changed_at(project.tanks, index, forecast=(*tank.forecast, replace(last, start=start)))
    )


def sort_forecast(project: Project, index: int) -> Project:
    """Puts a tank's forecast in time order, unless it has dates and the project has no start."""
    forecast, calendar = project.tanks[index].forecast, Calendar.of(project)
    try:
        in_order = tuple(sorted(forecast, key=lambda entry: calendar.hours(entry.start)))
    except (ValueError, OverflowError):
        return project
    return replace(project, tanks=changed_at(project.tanks, index, forecast=in_order))
