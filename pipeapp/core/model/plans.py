"""The two forms of a plan, a sequence and batches, and the way from each to the other."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from pipeapp.core.model.limits import MAX_ORDERS
from pipeapp.core.model.project import Batch, Part, Piece, Plan, Project
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump, to_ticks


def batches_of(project: Project, plan: Plan | None = None) -> tuple[Batch, ...]:
    """Gives the batches of a plan, by default the stored one. Each order of a sequence is a batch with its id."""
    plan = plan or project.plan
    if plan is None:
        return ()
    return plan.batches or whole_batches(project, plan.sequence)


def whole_batches(project: Project, sequence: Iterable[str]) -> tuple[Batch, ...]:
    """Gives a batch for each order, with all that is left to pump of it."""
    to_pump = ticks_to_pump(project)
    return tuple(single_batch(order, to_pump.get(order, 0)) for order in sequence)


@lru_cache(MAX_ORDERS)
def single_batch(order: str, ticks: int) -> Batch:
    """Gives the batch that holds so much of one order, under that order's id."""
    return Batch(order, (Part((Piece(order, from_ticks(ticks)),)),))


def pieces_of(batch: Batch) -> list[Piece]:
    """Lists the pieces of all a batch's parts, in pumping order."""
    return [piece for part in batch.parts for piece in part.pieces]


def sequence_of(plan: Plan) -> tuple[str, ...]:
    """Lists each order of a plan once, by its first part."""
    if not plan.batches:
        return plan.sequence
    return tuple(dict.fromkeys(piece.order for batch in plan.batches for piece in pieces_of(batch)))


def is_sequence(batches: Sequence[Batch]) -> bool:
    """Tells whether some batches say no more than a sequence would: each is one order, under that order's id."""
    return all([piece.order for piece in pieces_of(batch)] == [batch.id] for batch in batches)


def with_batches(plan: Plan, batches: Sequence[Batch]) -> Plan:
    """Gives the plan with other batches, in the form of a sequence where that is enough."""
    if is_sequence(batches):
        return replace(plan, sequence=tuple(batch.id for batch in batches), batches=())
    return replace(plan, sequence=(), batches=tuple(batches))


def with_rest(project: Project, batches: Sequence[Batch], sequence: Iterable[str]) -> tuple[Batch, ...]:
    """Follows some batches with a batch for what they leave of each order of a sequence."""
    left = ticks_to_pump(project)
    for piece in (piece for batch in batches for piece in pieces_of(batch)):
        left[piece.order] -= to_ticks(piece.volume)
    taken = {batch.id for batch in batches}
    rest = []
    for order in (order for order in sequence if left[order] > 0):
        name = order
        while name in taken:
            name += "+"
        taken.add(name)
        rest.append(Batch(name, (Part((Piece(order, from_ticks(left[order])),)),)))
    return (*batches, *rest)
