"""Changes to the line fill, by the rows of its list. Each returns a new project.

Line fill that is known only by its product is held as a proposed order to the end of its branch.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.names import known_spelling
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Order, Project
from pipeapp.core.model.volumes import TICKS, from_ticks, ticks_to_pump, to_ticks
from pipeapp.core.planning.edits import changed_at, next_name, rename_order, without
from pipeapp.core.planning.fill_list import Entry, branches, capacity, laid, listed, stretches


def is_dealt_out(project: Project) -> bool:
    """Tells whether Schedule may assign the line fill to orders."""
    return project.allow_stripping or project.allow_new_orders


def known_by_product(project: Project) -> set[str]:
    """Gives the ids of the orders that only stand for some product in the line, and have not been assigned yet."""
    to_pump = ticks_to_pump(project)
    ends: dict[str, set[str | None]] = {}
    for segments in branches(project):
        for item in (item for segment in segments for item in project.segments[segment].contents):
            end = project.segments[segments[-1]].downstream if len(item.pieces) == 1 else None
            for piece in item.pieces:
                ends.setdefault(piece.order, set()).add(end)
    unpumped = (order for order in project.orders if order.proposed and not to_pump[order.id])
    return {order.id for order in unpumped if ends.get(order.id) == {order.destination}}


def filled_with(project: Project, product: str) -> Project:
    """Fills an empty line with one product."""
    for branch, segments in enumerate(branches(project)):
        project = _with_new_entry(project, branch, product, capacity(project, segments))
    return project


def add_entry(project: Project, near: int | None = None) -> Project:
    """Adds a row to the end of a branch, as large as what is missing there. In a full one, it takes half the last row.

    The branch is that of the row `near`, or else the first that has room.
    """
    if not project.segments:
        raise InputError(Fault("The line fill", "there is no line yet", "Add its stations first"))
    entries = listed(project)
    missing = [_missing(project, entries, branch) for branch in range(len(branches(project)))]
    with_room = next((branch for branch, ticks in enumerate(missing) if ticks > 0), 0)
    branch = with_room if near is None else entries[near].branch
    ticks = missing[branch]
    if ticks <= 0:
        last = max(row for row, entry in enumerate(entries) if entry.branch == branch)
        ticks = max(entries[last].ticks // (2 * TICKS) * TICKS, TICKS)
        if entries[last].ticks > ticks:
            project = _relisted(project, changed_at(entries, last, ticks=entries[last].ticks - ticks))
    product = project.flush or next((order.product for order in reversed(project.orders)), "")
    return _with_new_entry(project, branch, product, ticks)


def add_gap(project: Project, before: int) -> Project:
    """Leaves the pipe empty from before a row to the next station."""
    entries = listed(project)
    while entries[before].mixed:
        before -= 1
    return laid(project, [*entries[:before], Entry(None, 1, entries[before].branch), *entries[before:]])


def set_volume(project: Project, index: int, volume: float) -> Project:
    """Sets a row's volume. The rows after it move along their branch."""
    if to_ticks(volume) <= 0:
        raise InputError(Fault(f"Line fill {index + 1}", f"{volume:g} is not above zero", "Delete the row instead"))
    return _relisted(project, changed_at(_listed_to(project, index), index, ticks=to_ticks(volume)))


def fill_up(project: Project, index: int) -> Project:
    """Makes a row as much larger or smaller as it takes for its branch to be just full."""
    entries = listed(project)
    return set_volume(
        project, index, from_ticks(entries[index].ticks + _missing(project, entries, entries[index].branch))
    )


def kept_full(before: Project, after: Project) -> Project:
    """Refills each branch that was full before its size changed, if its last row is known only by its product."""
    was = listed(before)
    for branch in range(len(branches(after))):
        entries = listed(after)
        last = max((row for row, entry in enumerate(entries) if entry.branch == branch), default=None)
        if last is None or _missing(before, was, branch) or entries[last].order not in known_by_product(after):
            continue
        if entries[last].ticks + _missing(after, entries, branch) > 0:
            after = fill_up(after, last)
    return after


def set_product(project: Project, index: int, product: str) -> Project:
    """Sets the product of a row's order. Empty pipe is filled with it, and a row with no order changes alone."""
    entry = _listed_to(project, index)[index]
    if entry.order is None or entry.order in known_by_product(project):
        project = _given_away(project, index, product)
    return _with_order_changed(project, index, product=product)


def set_destination(project: Project, index: int, station: str) -> Project:
    """Sets the destination of a row's order. A row that had no order becomes a firm one. A blank undoes that."""
    if not station:
        return set_order(project, index, "")
    return _with_order_changed(_made_firm(project, index), index, destination=station)


def set_order(project: Project, index: int, name: str) -> Project:
    """Gives a row to an existing order, or else renames the row's own order. A blank leaves only the product."""
    entries, where = _listed_to(project, index), f"Line fill {index + 1}"
    orders = {order.id: order for order in project.orders}
    name, own = known_spelling(name, orders), orders.get(entries[index].order or "")
    if name in orders:
        return _relisted(project, changed_at(entries, index, order=name))
    if own is None:
        raise InputError(Fault(where, f"there is no order {quote(name)}", choose_from(name, orders)))
    if name:
        project = _made_firm(project, index)
        return rename_order(project, _order_at(project, index), name)
    if not is_dealt_out(project):
        what = "it needs an order, because Schedule may not choose one in this project"
        raise InputError(Fault(where, what, "Name an order, or allow stripping in Settings"))
    return _given_away(project, index, own.product)


def set_still_to_pump(project: Project, index: int, volume: float) -> Project:
    """Sets how much of a row's order has not been pumped yet."""
    order = project.orders[_order_at(project, index)]
    in_line = to_ticks(order.volume) - ticks_to_pump(project)[order.id]
    return _with_order_changed(project, index, volume=from_ticks(in_line + to_ticks(volume)))


def set_mixed(project: Project, index: int, mixed: bool) -> Project:
    """Spreads a row evenly through the one before it, or lays it after that one."""
    entries = _listed_to(project, index)
    if mixed:
        products = {order.id: order.product for order in project.orders}
        before, entry = entries[max(index - 1, 0)], entries[index]
        alike = before.branch == entry.branch and products.get(before.order or "") == products.get(entry.order or "")
        if index == 0 or not alike:
            what = "the row above it is not the same product in the same branch"
            raise InputError(Fault(f"Line fill {index + 1}", what, "Only orders of one product can be mixed"))
    return laid(project, changed_at(entries, index, mixed=mixed))


def delete_entries(project: Project, indices: Collection[int]) -> Project:
    """Deletes rows. The rows after them move upstream."""
    entries = listed(project)
    for index in sorted(indices):
        # The next row takes the place of the first row of a mix.
        if not entries[index].mixed and index + 1 < len(entries):
            entries[index + 1] = replace(entries[index + 1], mixed=False)
    return _relisted(project, without(entries, indices))


def swap_entries(project: Project, one: int, other: int) -> Project:
    """Swaps two neighbouring rows of a branch. A mix moves as a whole."""
    groups = stretches(listed(project))
    group_of = [rank for rank, group in enumerate(groups) for _ in group]
    first, second = group_of[one], group_of[other]
    if first == second or groups[first][0].branch != groups[second][0].branch:
        what = "it cannot move within its mix" if first == second else "it cannot move to another branch"
        raise InputError(Fault(f"Line fill {one + 1}", what, "Delete it, and add a row where it belongs"))
    groups[first], groups[second] = groups[second], groups[first]
    return laid(project, [entry for group in groups for entry in group])


def _listed_to(project: Project, index: int) -> list[Entry]:
    """Lists the line fill, which must have this row. In a paste, rows that get the same order join into one."""
    entries = listed(project)
    if index >= len(entries):
        raise InputError(Fault(f"Line fill {index + 1}", "this row has joined the one above it", "Add it again"))
    return entries


def _missing(project: Project, entries: Sequence[Entry], branch: int) -> int:
    """Gives the ticks that a branch has left after its last order."""
    own = [entry for entry in entries if entry.branch == branch]
    held = sum(entry.ticks for entry in own) if any(entry.order for entry in own) else 0
    return capacity(project, branches(project)[branch]) - held


def _order_at(project: Project, index: int) -> int:
    name, ids = _listed_to(project, index)[index].order, [order.id for order in project.orders]
    if name not in ids:
        raise InputError(Fault(f"Line fill {index + 1}", "it has no order", "Give it a product or an order first"))
    return ids.index(name)


def _with_order_changed(project: Project, index: int, **fields: object) -> Project:
    return replace(project, orders=changed_at(project.orders, _order_at(project, index), **fields))


def _made_firm(project: Project, index: int) -> Project:
    if _listed_to(project, index)[index].order not in known_by_product(project):
        return project
    product = project.orders[_order_at(project, index)].product
    return _with_order_changed(_given_away(project, index, product), index, proposed=False)


def _new_order(project: Project, branch: int, product: str, ticks: int) -> Order:
    """Gives an order for some line fill, from the first source upstream to the end of its branch."""
    network, end = network_or_none(project), project.segments[branches(project)[branch][-1]].downstream
    upstream = (
        [project.stations[index] for index in network.upstream(network.index[end])] if network else project.stations
    )
    source = next((station.name for station in upstream if station.injects), "")
    name = next_name("Fill 1", {order.id for order in project.orders})
    return Order(name, product, source, end, from_ticks(ticks), proposed=is_dealt_out(project))


def _with_new_entry(project: Project, branch: int, product: str, ticks: int) -> Project:
    entries = listed(project)
    if not any(entry.order for entry in entries if entry.branch == branch):
        entries = [entry for entry in entries if entry.branch != branch]
    order = _new_order(project, branch, product, ticks)
    return laid(replace(project, orders=(*project.orders, order)), [*entries, Entry(order.id, ticks, branch)])


def _given_away(project: Project, index: int, product: str) -> Project:
    """Gives a row to an order of its own that only stands for a product, unless it has one already."""
    entries = listed(project)
    entry = entries[index]
    if entry.order in known_by_product(project) and [other.order for other in entries].count(entry.order) == 1:
        return project
    order = _new_order(project, entry.branch, product, entry.ticks)
    if own := next((old for old in project.orders if old.id == entry.order), None):
        order = replace(order, source=own.source)
    after = _relisted(project, changed_at(entries, index, order=order.id))
    return replace(after, orders=(*after.orders, order))


def _relisted(project: Project, entries: Sequence[Entry]) -> Project:
    """Lays the entries. An order that was all in the line stays so, or goes. Others keep their volume."""
    after = laid(project, entries)
    was, now = ticks_to_pump(project), ticks_to_pump(after)
    orders = []
    for order in project.orders:
        in_line = to_ticks(order.volume) - now[order.id]
        if was[order.id] == now[order.id] or (was[order.id] > 0 and now[order.id] >= 0):
            orders.append(order)
        elif in_line:
            orders.append(replace(order, volume=from_ticks(in_line)))
    return replace(after, orders=tuple(orders))
