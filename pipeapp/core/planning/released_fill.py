"""Keeps product in the pipe when the order that it belongs to is deleted, or gets another product."""

from collections.abc import Collection
from dataclasses import replace

from pipeapp.core.model.project import Order, Project
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump, to_ticks
from pipeapp.core.planning.edits import changed_at, next_name, with_fill_renamed
from pipeapp.core.planning.line_fill import is_dealt_out


def ticks_in_line(project: Project, indices: Collection[int]) -> dict[int, int]:
    """Gives the ticks of line fill that each of some orders has, by its index. Those with none are left out."""
    to_pump = ticks_to_pump(project)
    in_line = {index: to_ticks(project.orders[index].volume) - to_pump[project.orders[index].id] for index in indices}
    return {index: ticks for index, ticks in in_line.items() if ticks > 0}


def with_fill_released(project: Project, indices: Collection[int]) -> Project:
    """Gives the line fill of each of some orders to a new order, with the same product and route and no window."""
    # An id in the baseline would make Compare take the new order for an old one.
    taken = {order.id for each in (project, project.baseline) if each for order in each.orders}
    for index, ticks in ticks_in_line(project, indices).items():
        old, name = project.orders[index], next_name("Fill 1", taken)
        taken.add(name)
        new = Order(name, old.product, old.source, old.destination, from_ticks(ticks), proposed=is_dealt_out(project))
        project = replace(with_fill_renamed(project, old.id, name), orders=(*project.orders, new))
    return project


def set_order_product(project: Project, index: int, product: str) -> Project:
    """Sets an order's product. A firm order gives up any line fill that Schedule may have assigned to it."""
    order = project.orders[index]
    if is_dealt_out(project) and not order.proposed and order.product and product != order.product:
        project = with_fill_released(project, [index])
    return replace(project, orders=changed_at(project.orders, index, product=product))
