"""The rules that apply as a piece enters a segment, or arrives at its far end."""

import numpy as np

from pipeapp.core.solvers.batching.kernels.jit import kernel
from pipeapp.core.solvers.batching.kernels.layout import volume_in
from pipeapp.core.solvers.batching.kernels.records import (
    BODY,
    CLOSE,
    HEAD,
    NONE,
    PARCELS,
    SOON,
    TAIL,
    TRIAL,
    Table,
    Tables,
)

# A piece's code is its parcel's index, plus this much for each time that the plan has been through.
CYCLE = 1 << 32


@kernel
def enter(tally: Table, pipe: Table, station: Table, ahead: Table, piece: Table, contact: Table, new: bool) -> None:
    """Scores a piece that enters a segment behind another. They make an interface only if their touch is `new`."""
    planned = piece.code < CYCLE
    if piece.product != ahead.product:
        if new and (planned or ahead.code < CYCLE):
            tally.interfaces += 1
            tally.forbidden += contact.forbidden
            tally.charged += contact.cost
        if pipe.run_planned and pipe.top - pipe.run_start < station.min_batch - CLOSE:
            tally.breaches += 1
        pipe.run_start, pipe.run_planned = pipe.top, False
    pipe.run_planned = pipe.run_planned or planned


@kernel
def arrive(tally: Table, pipe: Table, margin: float, queue: Table, taken: bool) -> None:
    """Counts the close cuts that show as a piece begins to leave its segment."""
    mask, index = len(queue) - 1, pipe.front
    place = queue[index & mask].begin
    while index > 0 and place - queue[index & mask].begin < margin - CLOSE:
        piece = queue[index & mask]
        if piece.product != queue[(index - 1) & mask].product:
            # A change that is close behind something taken is counted as it arrives, and not again.
            close_behind = piece.begin - pipe.last_taken < margin - CLOSE
            if (close_behind and index == pipe.front) or (taken and not close_behind):
                tally.breaches += 1
        index -= 1


@kernel
def window_cost(tables: Tables, parcel: int, station: int, time: float, finishing: bool) -> float:
    """Gives what the orders pay whose deliveries start, or else finish, with a parcel at a station."""
    rows, pieces, slot = tables.rows, tables.pieces, parcel // PARCELS
    length, cost = tables.search[0].lengths[TRIAL], 0.0
    for index in range(rows[slot].count):
        piece = pieces[slot, index]
        column = tables.columns[piece.column]
        missed = time - column.latest if finishing else column.earliest - time
        price = column.weight * missed if missed > SOON else 0.0
        if finishing and not np.isnan(column.target):
            price += tables.search[0].stay_close * abs(time - column.target)
        if column.depot != station or not price:
            continue
        outermost = TAIL if finishing else HEAD
        if not volume_in(piece, rows[slot].ends, outermost):
            outermost = BODY
            if not volume_in(piece, rows[slot].ends, outermost):
                outermost = HEAD if finishing else TAIL
        holder = slot if piece.volume == column.whole and not column.flexible else NONE
        position = 0
        while holder == NONE:
            other = tables.sequences[TRIAL, length - 1 - position if finishing else position]
            for place in range(rows[other].count):
                if tables.columns[pieces[other, place].column].order == column.order:
                    holder = other
            position += 1
        if holder * PARCELS + outermost == parcel:
            cost += price
    return cost
