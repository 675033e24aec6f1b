"""Changes by hand to a delivery, which is what one batch carries of one order.

Each takes a sound project with a plan and gives a new one, or raises InputError with the reason why it cannot.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from pipeapp.core.model import limits
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, listing, quote
from pipeapp.core.model.network import Network
from pipeapp.core.model.plans import batches_of, with_batches
from pipeapp.core.model.project import Batch, Order, Plan, Project
from pipeapp.core.model.validation import require_sound
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.planning import part_shapes
from pipeapp.core.planning.batch_edits import free_position, mixes_of, refusal, require_alike
from pipeapp.core.planning.fitting import resize_pieces
from pipeapp.core.planning.part_shapes import Shape
from pipeapp.core.planning.portions import Amounts, added, parts_of
from pipeapp.core.planning.replanning import rebatched

# Where a depot has no margin, a heart cut leaves this share of the passing volume at each end.
_PLAIN_MARGIN = 0.1


def shape_delivery(project: Project, batch: str, name: str, shape: Shape) -> Project:
    """Makes a delivery a strip of its whole batch, a heart cut, the batch's head or tail, or full-stream."""
    order, parts = _delivery(project, batch, name)
    rest, ticks = part_shapes.without_order(parts, name)
    if not rest:
        what = f"it is all of batch {batch}, so {order.destination} takes the full stream"
        raise _refused(order, what, "Move another order into the batch first")
    if shape in ("strip", "heart cut"):
        shaped = _mixed_in(project, rest, order, ticks, heart_cut=shape == "heart cut")
    else:
        at = {"head": 0, "tail": part_shapes.size(rest)}.get(shape, part_shapes.centre_of(parts, name))
        front, back = part_shapes.cut_at(rest, at)
        shaped = [*front, {name: ticks}, *back]
    return project if shaped == parts else rebatched(project, _with_parts(project, {batch: shaped}))


def move_delivery(project: Project, batch: str, name: str, into: str) -> Project:
    """Moves a delivery to another batch. A batch that is left empty goes.

    With stripping allowed it becomes a strip there, or a heart cut if its depot has a margin. Otherwise it is the tail.
    """
    order, parts = _delivery(project, batch, name)
    target = batches_of(project)[free_position(project, into)]
    if into == batch:
        return project
    require_alike(project, order, target, f"Order {name}")
    rest, ticks = part_shapes.without_order(parts, name)
    others, there = part_shapes.without_order(mixes_of(target), name)
    joined = [*others, {name: ticks + there}]
    if project.allow_stripping:
        # An order that cannot be mixed in, or has too little around it for a heart cut, stays the tail.
        with suppress(InputError):
            joined = _mixed_in(project, others, order, ticks + there, heart_cut=bool(_margin(project, order)))
    return rebatched(project, _with_parts(project, {batch: rest, into: joined}))


def resize_delivery(project: Project, batch: str, name: str, volume: float) -> Project:
    """Gives a proposed delivery another volume, and its order with it. A volume of 0 drops the delivery."""
    order, parts = _delivery(project, batch, name)
    if not order.proposed:
        raise _refused(order, "it is firm, so the plan cannot change its volume", "Change its volume under Orders")
    if not 0 <= volume <= limits.MAX_VOLUME:
        raise _refused(order, f"it cannot have a volume of {volume:,.15g}", "Give a volume from 0 to 1,000,000,000")
    holding = [part for part in parts if name in part]
    change = to_ticks(volume) - sum(part[name] for part in holding)
    if not change:
        return project
    resize_pieces(holding, name, to_ticks(volume))
    resized = replace(order, volume=from_ticks(to_ticks(order.volume) + change))
    orders = [resized if other is order else other for other in project.orders]
    batches = _with_parts(project, {batch: part_shapes.tidied(parts)})
    project = replace(
        project,
        orders=tuple(other for other in orders if other.volume > 0),
        plan=with_batches(project.plan or Plan(), batches),
    )
    if project.flush is None or resized.volume > limits.MAX_VOLUME:
        # Repeats of a smaller plan may no longer push the line fill out, and a larger order may pass the limit.
        require_sound(project)
    return rebatched(project, batches)


def make_firm(project: Project, names: Collection[str]) -> Project:
    """Makes proposed orders firm, so that Schedule no longer resizes or drops them."""
    if not any(order.proposed and order.id in names for order in project.orders):
        where, what = ("Order", "it is firm already") if len(names) == 1 else ("Orders", "they are firm already")
        raise InputError(Fault(f"{where} {listing(names, 3)}", what, "Select a proposed order"))
    orders = tuple(replace(order, proposed=False) if order.id in names else order for order in project.orders)
    return replace(project, orders=orders)


def _refused(order: Order, what: str, remedy: str) -> InputError:
    return InputError(Fault(f"Order {order.id}", what, remedy))


def _delivery(project: Project, batch: str, name: str) -> tuple[Order, list[Amounts]]:
    """Gives an order, and the parts of a batch that holds some of it and may be changed."""
    parts = mixes_of(batches_of(project)[free_position(project, batch)])
    if not any(name in part for part in parts):
        raise refusal(batch, f"it holds none of {quote(name)}", "Choose one of its deliveries")
    return next(order for order in project.orders if order.id == name), parts


def _with_parts(project: Project, changed: Mapping[str, list[Amounts]]) -> list[Batch]:
    """Gives the plan's batches, with other parts in some. One that is left with no parts goes."""
    batches = (Batch(b.id, parts_of(changed[b.id])) if b.id in changed else b for b in batches_of(project))
    return [batch for batch in batches if batch.parts]


def _margin(project: Project, order: Order) -> int:
    return to_ticks(next(station.margin or 0 for station in project.stations if station.name == order.destination))


def _mixed_in(project: Project, parts: list[Amounts], order: Order, ticks: int, heart_cut: bool) -> list[Amounts]:
    """Spreads an order through some parts: through all of them, or for a heart cut between a head and a tail."""
    if order.segregated:
        what = "it is segregated, so it cannot be mixed with other orders"
        raise _refused(order, what, "Make it a head, a tail or full-stream")
    segregated = {other.id for other in project.orders if other.segregated}
    if not heart_cut:
        if all(part.keys() <= segregated for part in parts):
            raise _refused(order, "the rest of its batch is segregated", "Make it a head, a tail or full-stream")
        return part_shapes.spread(parts, order.id, ticks, segregated)
    carriers, margin = _carriers(project, parts, order)
    head, rest = part_shapes.carved_head(parts, carriers, margin)
    tail, middle = part_shapes.carved_head(rest[::-1], carriers, margin)
    return [*head, *part_shapes.spread(middle[::-1], order.id, ticks, segregated), *tail[::-1]]


def _carriers(project: Project, parts: list[Amounts], order: Order) -> tuple[set[str], int]:
    """Gives the orders that make the head and the tail of a heart cut, and the ticks in each of the two."""
    network, volumes = Network.of(project), added(*parts)
    depot, margin = network.index[order.destination], _margin(project, order)
    depots = {other.id: network.index[other.destination] for other in project.orders if other.id in volumes}
    passing = {name for name, station in depots.items() if network.is_downstream(station, of=depot)}
    # An end of the line has to take interfaces anyway, so its orders are the first choice.
    for carriers in ({name for name in passing if not network.outlets(depots[name])}, passing):
        ticks = sum(volumes[name] for name in carriers)
        if ticks >= 2 * max(margin, 1):
            return carriers, margin or max(round(ticks * _PLAIN_MARGIN), 1)
    if not passing:
        what = f"nothing in its batch goes beyond {order.destination}, so there is nothing to make a head and a tail of"
    else:
        show = Display(project).volume
        what = (
            f"a heart cut needs {show(from_ticks(2 * max(margin, 1)))} to go beyond {order.destination}, "
            f"and its batch has {show(from_ticks(sum(volumes[name] for name in passing)))}"
        )
    raise _refused(order, what, "Move an order for a station further down into the batch first")
