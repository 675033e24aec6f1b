"""Divides volumes in whole ticks, so that nothing is lost or gained by rounding."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from pipeapp.core.model.project import Part, Piece
from pipeapp.core.model.volumes import from_ticks, to_ticks

_Key = TypeVar("_Key")

# A part in the form that is easy to compute with: the ticks of each order, by its id.
Amounts = dict[str, int]


def shared_out(total: int, weights: Mapping[_Key, int]) -> dict[_Key, int]:
    """Divides a total in proportion to some weights. The shares add up exactly, and any share of 0 is left out."""
    whole = sum(weights.values())
    shares = {}
    weight_so_far = given = 0
    for key, weight in weights.items():
        weight_so_far += weight
        due = (2 * total * weight_so_far + whole) // (2 * whole)
        if due > given:
            shares[key] = due - given
        given = due
    return shares


def less(amounts: Mapping[_Key, int], taken: Mapping[_Key, int]) -> dict[_Key, int]:
    """Gives what is left of some amounts. Any that is used up is left out."""
    return {key: ticks - taken.get(key, 0) for key, ticks in amounts.items() if ticks > taken.get(key, 0)}


def added(*several: Mapping[_Key, int]) -> dict[_Key, int]:
    """Adds up amounts, key by key."""
    total: dict[_Key, int] = {}
    for amounts in several:
        for key, ticks in amounts.items():
            total[key] = total.get(key, 0) + ticks
    return total


def cut(amounts: Mapping[_Key, int], ticks: int) -> tuple[dict[_Key, int], dict[_Key, int]]:
    """Cuts an even mix in two: the first so many ticks, and the rest."""
    front = shared_out(ticks, amounts)
    return front, less(amounts, front)


def amounts_of(part: Part | Piece) -> Amounts:
    """Gives the ticks of each order in a part."""
    return added(*({piece.order: to_ticks(piece.volume)} for piece in part.pieces))


def parts_of(mixes: Iterable[Amounts]) -> tuple[Part, ...]:
    """Makes a part of each mix that is not empty."""
    return tuple(Part(tuple(Piece(order, from_ticks(ticks)) for order, ticks in mix.items())) for mix in mixes if mix)
