"""Changes to a project's orders and products that reach beyond one field. Each returns a new project."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, TypeVar

from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import InterfaceRule, Order, Project, Tank, products_of
from pipeapp.core.model.volumes import ticks_to_pump

Record = TypeVar("Record")


def changed_at(records: Sequence[Record], index: int, **fields: Any) -> tuple[Record, ...]:
    return (*records[:index], replace(records[index], **fields), *records[index + 1 :])  # type: ignore[type-var]


def without(records: Sequence[Record], indices: Collection[int]) -> tuple[Record, ...]:
    dropped = set(indices)
    return tuple(record for index, record in enumerate(records) if index not in dropped)


def next_name(like: str, taken: Collection[str]) -> str:
    """The first free name that counts on from another: B009 gives B010, and Depot gives Depot 2."""
    match = re.fullmatch(r"(.*?)(\d{1,9})", like)
    stem, digits = match.groups() if match else (f"{like} ", "1")
    count = int(digits)
    while like in taken:
        count += 1
        like = f"{stem}{count:0{len(digits)}}"
    return like


def require_free(name: str, taken: Iterable[str], where: str) -> None:
    """Other records refer to this one by name, so a blank or doubled one would cut them loose."""
    if not name.strip():
        raise InputError(Fault(where, "it cannot be blank", "Type a name"))
    if name in taken:
        raise InputError(Fault(where, f"{quote(name)} is taken", "Choose another"))


def usual_product(project: Project) -> str:
    return project.orders[-1].product if project.orders else project.flush or "A"


def add_order(project: Project) -> Project:
    """An order like the last one, with no window; the first is a tenth of the line, from end to end."""
    taken = {order.id for order in project.orders}
    to_pump = ticks_to_pump(project)
    if last := next((order for order in project.orders[::-1] if to_pump[order.id] > 0), None):
        order = Order(next_name(last.id, taken), last.product, last.source, last.destination, last.volume)
    else:
        source = next((station.name for station in project.stations if station.injects), "")
        depot = next((station.name for station in project.stations[::-1] if station.receives), "")
        volume = max(1, round(sum(segment.volume for segment in project.segments) / 10))
        order = Order(next_name("B001", taken), usual_product(project), source, depot, volume)
    return replace(project, orders=(*project.orders, order))


def duplicate_orders(project: Project, indices: Iterable[int]) -> Project:
    orders = list(project.orders)
    taken = {order.id for order in orders}
    for index in indices:
        orders.append(replace(orders[index], id=next_name(orders[index].id, taken)))
        taken.add(orders[-1].id)
    return replace(project, orders=tuple(orders))


def delete_orders(project: Project, indices: Collection[int]) -> Project:
    """Their line fill goes with them, and leaves empty pipe."""
    orders = without(project.orders, indices)
    gone = {order.id for order in project.orders} - {order.id for order in orders}
    segments = tuple(
        replace(segment, contents=tuple(piece for piece in segment.contents if piece.order not in gone))
        for segment in project.segments
    )
    return replace(project, orders=orders, segments=segments)


def rename_order(project: Project, index: int, name: str) -> Project:
    """The line fill and the plan follow."""
    old = project.orders[index].id
    others = {order.id for order in without(project.orders, [index])}
    require_free(name, others, f"Order {index + 1} ({old}), id")
    project = replace(project, orders=changed_at(project.orders, index, id=name))
    if old in others:
        return project
    segments = tuple(
        replace(s, contents=tuple(replace(piece, order=name) if piece.order == old else piece for piece in s.contents))
        for s in project.segments
    )
    plan = project.plan and replace(
        project.plan, sequence=tuple(name if o == old else o for o in project.plan.sequence)
    )
    return replace(project, segments=segments, plan=plan)


def rename_product(project: Project, old: str, name: str) -> Project:
    require_free(name, set(products_of(project)) - {old}, f"Product {quote(old)}")

    def new(product: str) -> str:
        return name if product == old else product

    return replace(
        project,
        orders=tuple(replace(order, product=new(order.product)) for order in project.orders),
        tanks=tuple(replace(tank, product=new(tank.product)) for tank in project.tanks),
        interfaces=tuple(replace(r, products=(new(r.products[0]), new(r.products[1]))) for r in project.interfaces),
        flush=project.flush and new(project.flush),
    )


def rule_between(project: Project, one: str, other: str) -> InterfaceRule:
    return next((r for r in project.interfaces if set(r.products) == {one, other}), InterfaceRule((one, other)))


def set_rule(project: Project, rule: InterfaceRule) -> Project:
    """Puts the rule in the place of its pair's."""
    rules = [rule if set(other.products) == set(rule.products) else other for other in project.interfaces]
    return replace(project, interfaces=tuple(rules if rule in rules else [*rules, rule]))


def add_rule(project: Project) -> Project:
    """A rule for the first pair that has none."""
    ruled = {frozenset(rule.products) for rule in project.interfaces}
    names = products_of(project) or ("A",)
    pairs = combinations((*names, next_name("Product 1", names)), 2)
    pair = min((pair for pair in pairs if frozenset(pair) not in ruled), key=lambda pair: pair[1] not in names)
    return set_rule(project, InterfaceRule(pair))


def add_tank(project: Project) -> Project:
    """A half-full tank for the first depot and product that have orders and none."""
    existing = {(tank.station, tank.product) for tank in project.tanks}
    order = next((o for o in project.orders if (o.destination, o.product) not in existing), None)
    order = order or add_order(project).orders[-1]
    tank = Tank(order.destination, order.product, capacity=4 * order.volume, stock=2 * order.volume, draw_per_day=0)
    return replace(project, tanks=(*project.tanks, tank))
