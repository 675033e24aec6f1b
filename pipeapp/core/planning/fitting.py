"""Fits a plan's batches to orders that have been edited, renamed or deleted."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from pipeapp.core.model.plans import pieces_of, whole_batches
from pipeapp.core.model.project import Batch, Order, Part, Plan, Project
from pipeapp.core.model.volumes import ticks_to_pump
from pipeapp.core.planning.portions import Amounts, amounts_of, parts_of, shared_out


def renamed_orders(before: Project, after: Project) -> dict[str, str]:
    """Gives the new id of each order that has kept its place and all else, and has changed its id."""
    if len(before.orders) != len(after.orders):
        return {}
    old_ids, new_ids = ({order.id for order in project.orders} for project in (before, after))
    return {
        old.id: new.id
        for old, new in zip(before.orders, after.orders, strict=True)
        if old.id not in new_ids and new.id not in old_ids and replace(old, id=new.id) == new
    }


def with_new_ids(plan: Plan, names: Mapping[str, str]) -> Plan:
    """Gives the plan with some orders under other ids. A batch keeps its own id."""

    def renamed(part: Part) -> Part:
        return Part(tuple(replace(piece, order=names.get(piece.order, piece.order)) for piece in part.pieces))

    batches = tuple(replace(batch, parts=tuple(map(renamed, batch.parts))) for batch in plan.batches)
    return replace(plan, sequence=tuple(names.get(order, order) for order in plan.sequence), batches=batches)


def fitted_batches(before: Project, after: Project, unplaced: Collection[str]) -> tuple[list[Batch], int]:
    """Gives the batches of `after`'s plan as they can stay, and how many of them are locked.

    An order leaves the plan if it has nothing to pump, if it no longer suits its batch, or if it is in `unplaced`
    and not locked. Every order that stays gets exactly the volume that it has to pump.
    """
    plan = after.plan or Plan()
    locked = max(plan.locked, 0)
    batches = plan.batches
    if not batches:
        batches = whole_batches(after, dict.fromkeys(plan.sequence))
        locked = len(set(plan.sequence[:locked]))
    wanted = {order: ticks for order, ticks in ticks_to_pump(after).items() if ticks > 0}
    leaving = set(unplaced) - {piece.order for batch in batches[:locked] for piece in pieces_of(batch)}
    orders = {order.id: order for order in after.orders if order.id in wanted and order.id not in leaving}
    old = {order.id: order for order in before.orders}
    mixes = [_suited_parts(batch, orders, old) for batch in batches]
    _resize(mixes, wanted, locked)
    kept = [Batch(batch.id, parts_of(parts)) for batch, parts in zip(batches, mixes, strict=True)]
    return [batch for batch in kept if batch.parts], len([batch for batch in kept[:locked] if batch.parts])


def _kind(order: Order) -> tuple[str, str]:
    return order.product, order.source


def _suited_parts(batch: Batch, orders: Mapping[str, Order], old: Mapping[str, Order]) -> list[Amounts]:
    """Keeps the orders of one product and source in a batch, and gives each segregated one a part of its own."""
    parts = [
        {name: ticks for name, ticks in amounts_of(part).items() if name in orders and ticks > 0}
        for part in batch.parts
    ]
    volumes: Counter[tuple[str, str]] = Counter()
    unchanged = set()
    for name, ticks in (item for part in parts for item in part.items()):
        volumes[_kind(orders[name])] += ticks
        if name in old and _kind(old[name]) == _kind(orders[name]):
            unchanged.add(_kind(orders[name]))
    # The order that was edited is the one to leave, however large it is.
    kind = max(volumes, key=lambda kind: (kind in unchanged, volumes[kind]), default=None)
    suited = []
    for part in parts:
        staying = {name: ticks for name, ticks in part.items() if _kind(orders[name]) == kind}
        suited.append({name: ticks for name, ticks in staying.items() if not orders[name].segregated})
        suited += [{name: ticks} for name, ticks in staying.items() if orders[name].segregated]
    return suited


def _resize(batches: Sequence[list[Amounts]], wanted: Mapping[str, int], locked: int) -> None:
    """Makes each order's pieces add up to what it has to pump. Locked batches change only if nothing else can."""
    places: dict[str, tuple[list[Amounts], list[Amounts]]] = {}
    for position, parts in enumerate(batches):
        for part in parts:
            for order in part:
                fixed, free = places.setdefault(order, ([], []))
                (fixed if position < locked else free).append(part)
    for order, (fixed, free) in places.items():
        rest = wanted[order] - sum(part[order] for part in fixed)
        if free and rest >= 0:
            resize_pieces(free, order, rest)
        else:
            resize_pieces(free, order, 0)
            resize_pieces(fixed, order, wanted[order])


def resize_pieces(parts: Sequence[Amounts], order: str, ticks: int) -> None:
    """Scales an order's pieces, in place, so that they add up to so many ticks. Each of the parts must hold it."""
    shares = shared_out(ticks, {index: part[order] for index, part in enumerate(parts)})
    for index, part in enumerate(parts):
        if index in shares:
            part[order] = shares[index]
        else:
            del part[order]
