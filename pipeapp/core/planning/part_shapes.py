"""The ways in which one order can lie in a batch: as a strip, a heart cut, a head, a tail or full-stream."""

from collections.abc import Collection, Sequence
from typing import Literal

from pipeapp.core.planning.portions import Amounts, added, cut, less, shared_out

Shape = Literal["strip", "heart cut", "head", "tail", "full-stream"]
SHAPES: tuple[Shape, ...] = ("strip", "heart cut", "head", "tail", "full-stream")


def size(parts: Sequence[Amounts]) -> int:
    """Adds up the ticks in some parts."""
    return sum(sum(part.values()) for part in parts)


def tidied(parts: Sequence[Amounts]) -> list[Amounts]:
    """Drops empty parts, and joins neighbours that have the same mix."""
    joined: list[Amounts] = []
    for part in filter(None, parts):
        if joined and _same_mix(joined[-1], part):
            part = added(joined.pop(), part)
        joined.append(part)
    return joined


def _same_mix(one: Amounts, other: Amounts) -> bool:
    """Tells whether two parts have the same orders in the same proportions, to within the rounding of a cut."""
    first, second = size([one]), size([other])
    return one.keys() == other.keys() and all(
        abs(one[order] * second - other[order] * first) <= first + second for order in one
    )


def cut_at(parts: Sequence[Amounts], ticks: int) -> tuple[list[Amounts], list[Amounts]]:
    """Cuts a row of parts in two after so many ticks."""
    front, back = [], []
    for part in parts:
        taken, left = cut(part, min(ticks, size([part])))
        ticks -= size([taken])
        front.append(taken)
        back.append(left)
    return [part for part in front if part], [part for part in back if part]


def without_order(parts: Sequence[Amounts], order: str) -> tuple[list[Amounts], int]:
    """Takes an order out of some parts. It gives the parts that are left, and the ticks taken."""
    rest = [{name: ticks for name, ticks in part.items() if name != order} for part in parts]
    return tidied(rest), sum(part.get(order, 0) for part in parts)


def spread(parts: Sequence[Amounts], order: str, ticks: int, segregated: Collection[str]) -> list[Amounts]:
    """Mixes an order evenly through some parts, except those of segregated orders. With none, it follows them."""
    sizes = {index: size([part]) for index, part in enumerate(parts) if part.keys().isdisjoint(segregated)}
    if not sizes:
        return [*parts, {order: ticks}]
    shares = shared_out(ticks, sizes)
    return [added(part, {order: shares[index]}) if index in shares else part for index, part in enumerate(parts)]


def carved_head(parts: Sequence[Amounts], carriers: Collection[str], ticks: int) -> tuple[list[Amounts], list[Amounts]]:
    """Gives a head of so many ticks that holds only the carriers, from as near the front as it can, and the rest."""
    head, rest = [], []
    for part in parts:
        carried = {order: amount for order, amount in part.items() if order in carriers}
        taken = shared_out(min(ticks, size([carried])), carried)
        ticks -= size([taken])
        head.append(taken)
        rest.append(less(part, taken))
    return tidied(head), tidied(rest)


def centre_of(parts: Sequence[Amounts], order: str) -> int:
    """Gives the ticks of the other orders that are pumped before the middle of an order."""
    half, before = sum(part.get(order, 0) for part in parts) / 2, 0
    for part in parts:
        own = part.get(order, 0)
        others = size([part]) - own
        if own >= half:
            return before + round(others * half / own)
        half -= own
        before += others
    return before


def shape_of(parts: Sequence[Amounts], order: str) -> Shape:
    """Names the way in which an order lies in a batch's parts."""
    holding = [index for index, part in enumerate(parts) if order in part]
    at_front, at_back = holding[0] == 0, holding[-1] == len(parts) - 1
    if any(len(parts[index]) > 1 for index in holding):
        return "strip" if at_front or at_back else "heart cut"
    if at_front == at_back:
        return "full-stream"
    return "head" if at_front else "tail"
