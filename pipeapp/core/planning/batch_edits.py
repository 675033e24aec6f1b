"""Changes by hand to a plan's batches: move, split, join and lock.

Each takes a sound project with a plan and gives a new one, or raises InputError with the reason why it cannot.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.plans import batches_of, with_batches
from pipeapp.core.model.project import Batch, Order, Plan, Project
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.planning.part_shapes import cut_at, tidied
from pipeapp.core.planning.portions import Amounts, amounts_of, parts_of
from pipeapp.core.planning.replanning import moved, rebatched
from pipeapp.core.scoring.run import Run


def move_batches(project: Project, ids: Collection[str], before: int) -> Project:
    """Moves some batches to just before the one that is now at a position. Past the last one, they go to the end."""
    for name in ids:
        free_position(project, name)
    old = {batch.id: batch for batch in batches_of(project)}
    order = moved(project.plan or Plan(), ids, before)
    if order != tuple(old):
        return rebatched(project, [old[name] for name in order])
    locked = project.plan.locked if project.plan else 0
    if ids and locked > 0 and before < locked:
        raise refusal(next(iter(ids)), "it cannot go before a locked batch", "Unlock the plan first")
    return project


def split_batch(project: Project, name: str, volume: float) -> Project:
    """Cuts a batch in two after a volume. The first half keeps its id."""
    batches, at = list(batches_of(project)), free_position(project, name)
    whole = batches[at].volume
    if not 0.5 / TICKS < volume < whole - 0.5 / TICKS:
        show = Display(project).volume
        what = f"it holds {show(whole)}, so it cannot be split after {show(volume)}"
        raise refusal(name, what, f"Give a volume above zero and below {show(whole)}")
    front, back = cut_at(mixes_of(batches[at]), to_ticks(volume))
    batches[at : at + 1] = Batch(name, parts_of(front)), Batch(free_batch_id(project, name), parts_of(back))
    return _regrouped(project, batches)


def join_batches(project: Project, first: str, second: str) -> Project:
    """Makes two neighbouring batches one, under the id of the earlier. What is pumped stays the same."""
    batches = list(batches_of(project))
    at, after = sorted(free_position(project, name) for name in (first, second))
    if after != at + 1:
        raise refusal(first, f"{quote(second)} is not next to it", "Move one of them beside the other first")
    require_alike(project, leading_order(project, batches[after]), batches[at], f"Batch {batches[after].id}")
    parts = tidied([*mixes_of(batches[at]), *mixes_of(batches[after])])
    batches[at : after + 1] = [Batch(batches[at].id, parts_of(parts))]
    return _regrouped(project, batches)


def _regrouped(project: Project, batches: Sequence[Batch]) -> Project:
    """Gives the project other batches that pump just the same, so its holds and rates still fit."""
    return replace(project, plan=with_batches(project.plan or Plan(), batches))


def join_to_neighbour(project: Project, name: str, direction: int) -> Project:
    """Joins a batch to the one before it (direction -1) or after it (1)."""
    batches, other = batches_of(project), free_position(project, name) + direction
    if not 0 <= other < len(batches):
        what = "it is the first, so no batch comes before it" if other < 0 else "it is the last, so no batch follows it"
        raise refusal(name, what, "Join it to its other neighbour")
    return join_batches(project, name, batches[other].id)


def lock_batches(project: Project, count: int) -> Project:
    """Locks so many batches at the front of the plan, and frees all the others."""
    most = len(batches_of(project))
    if not 0 <= count <= most:
        raise InputError(Fault("The plan", f"it has {most} batches to lock", f"Give a number from 0 to {most}"))
    return replace(project, plan=replace(project.plan or Plan(), locked=count))


def frozen_count(run: Run, hours: float) -> int:
    """Counts the batches that are locked already, or whose pumping begins in the first so many hours."""
    pumped, begun = 0, 0
    for batch in run.batches:
        if run.timeline.start(pumped) >= hours:
            break
        pumped += to_ticks(batch.volume)
        begun += 1
    return max(begun, run.plan.locked)


def refusal(batch: str, what: str, remedy: str) -> InputError:
    """Gives the error for a change that a batch cannot take."""
    return InputError(Fault(f"Batch {batch}", what, remedy))


def free_position(project: Project, name: str) -> int:
    """Gives the position of a batch that may be changed. Raises InputError for a locked or unknown one."""
    ids = [batch.id for batch in batches_of(project)]
    if name not in ids:
        raise InputError(Fault("The plan", f"it has no batch {quote(name)}", choose_from(name, ids)))
    if project.plan and ids.index(name) < project.plan.locked:
        raise refusal(name, "it is locked", "Unlock it first")
    return ids.index(name)


def free_batch_id(project: Project, like: str) -> str:
    """Gives an id such as B7-2 that no batch and no order has."""
    taken = {batch.id for batch in batches_of(project)} | {order.id for order in project.orders}
    number = 2
    while f"{like}-{number}" in taken:
        number += 1
    return f"{like}-{number}"


def mixes_of(batch: Batch) -> list[Amounts]:
    """Gives the ticks of each order in each of a batch's parts."""
    return [amounts_of(part) for part in batch.parts]


def leading_order(project: Project, batch: Batch) -> Order:
    """Gives a batch's first order, whose product and source are the batch's."""
    return next(order for order in project.orders if order.id == batch.parts[0].pieces[0].order)


def require_alike(project: Project, order: Order, batch: Batch, where: str) -> None:
    """Raises InputError unless an order has a batch's product and source."""
    other = leading_order(project, batch)
    if order.product != other.product:
        what = f"it is {order.product}, and batch {batch.id} is {other.product}"
        raise InputError(Fault(where, what, "A batch holds one product, so choose a batch of the same product"))
    if order.source != other.source:
        what = f"it comes from {order.source}, and batch {batch.id} comes from {other.source}"
        raise InputError(Fault(where, what, "A batch has one source, so choose a batch from the same source"))


def batches_for(project: Project, order: Order) -> Sequence[Batch]:
    """Lists the batches that are not locked and have an order's product and source."""
    kinds = {other.id: (other.product, other.source) for other in project.orders}
    free = batches_of(project)[project.plan.locked if project.plan else 0 :]
    return [batch for batch in free if kinds[batch.parts[0].pieces[0].order] == (order.product, order.source)]
