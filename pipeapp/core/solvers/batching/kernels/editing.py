"""The steps that moves are made of. Each changes the trial, and leaves the current sequence's rows as they are."""

import math

import numpy as np

from pipeapp.core.solvers.batching.kernels.jit import kernel
from pipeapp.core.solvers.batching.kernels.records import NONE, TRIAL, WITH_HEAD, WITH_TAIL, Table, Tables

# How often a search for a row of the same kind passes over the one that it has found.
_SKIP = 0.15


@kernel
def uniform(search: Table) -> float:
    """Gives a random number between 0 and 1, by Knuth's linear congruence. Each thread's search has its own."""
    search.random = search.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (float(np.int64(search.random >> np.uint64(11))) + 0.5) / 2.0**53


@kernel
def pick(search: Table, count: int) -> int:
    """Gives a random whole number below `count`."""
    return int(uniform(search) * count)


@kernel
def rounded(search: Table, volume: float) -> float:
    """Rounds a volume to the size in which volumes move."""
    return math.floor(volume / search.quantum + 0.5) * search.quantum


@kernel
def some_of(search: Table, volume: float) -> float:
    """Gives a random round share of a volume. Small shares are as likely as large ones, scale for scale."""
    return min(volume, max(rounded(search, volume * search.fine ** uniform(search)), search.quantum))


@kernel
def touch(search: Table, first: int, last: int) -> None:
    """Notes that the trial differs from the current sequence between two positions."""
    search.first = min(search.first, first)
    search.after = min(search.after, search.lengths[TRIAL] - 1 - last)


@kernel
def own_slot(tables: Tables, position: int) -> int:
    """Gives a slot for the row at a position that the trial may write to."""
    search, rows, slot = tables.search[0], tables.rows, tables.sequences[TRIAL, position]
    if not rows[slot].used:
        return slot
    copy = tables.sequences[TRIAL, position] = tables.free_slots[search.taken]
    search.taken += 1
    rows[copy] = rows[slot]
    rows[copy].used = rows[copy].stored = False
    for index in range(rows[slot].count):
        tables.pieces[copy, index] = tables.pieces[slot, index]
    touch(search, position, position)
    return copy


@kernel
def new_row(tables: Tables, position: int, kind: int, segment: int) -> int:
    """Puts an empty row in before a position, and gives its slot."""
    search, trial = tables.search[0], tables.sequences[TRIAL]
    for index in range(search.lengths[TRIAL], position, -1):
        trial[index] = trial[index - 1]
    search.lengths[TRIAL] += 1
    slot = trial[position] = tables.free_slots[search.taken]
    search.taken += 1
    row = tables.rows[slot]
    row.kind, row.segment, row.count, row.fixed, row.stored = kind, segment, 0, False, False
    row.ends = WITH_HEAD | WITH_TAIL if search.has_margins and search.may_mix else 0
    touch(search, position, position)
    return slot


@kernel
def add(rows: Table, pieces: Table, slot: int, column: int, volume: float) -> None:
    """Adds to a column's volume in a row, or takes from it. A row that has too many pieces gets the count NONE."""
    row, index = rows[slot], 0
    if row.count == NONE:
        return
    while index < row.count and pieces[slot, index].column != column:
        index += 1
    if index == pieces.shape[1]:
        row.count = NONE
        return
    if index == row.count:
        pieces[slot, index].column, pieces[slot, index].volume = column, 0.0
        row.count += 1
    pieces[slot, index].volume += volume
    if pieces[slot, index].volume <= 0:
        row.count -= 1
        pieces[slot, index] = pieces[slot, row.count]


@kernel
def partner(search: Table, rows: Table, trial: Table, position: int, step: int) -> int:
    """Gives the position of a near row of the same kind that may change, going one way, or NONE."""
    kind = rows[trial[position]].kind
    position += step
    while 0 <= position < search.lengths[TRIAL]:
        row = rows[trial[position]]
        if row.kind == kind and not row.fixed and uniform(search) > _SKIP:
            return position
        position += step
    return NONE


@kernel
def move_volume(tables: Tables, source: int, target: int, fraction: float, whole_orders: bool) -> None:
    """Moves a fraction of one row into another. With `whole_orders`, that is each order's chance of moving whole."""
    search, rows, pieces = tables.search[0], tables.rows, tables.pieces
    for index in range(rows[source].count - 1, -1, -1):
        column, volume = pieces[source, index].column, pieces[source, index].volume
        if whole_orders and not tables.columns[column].flexible:
            volume = volume if uniform(search) < fraction else 0.0
        elif fraction < 1:
            volume = min(volume, rounded(search, volume * fraction))
        if volume:
            add(rows, pieces, source, column, -volume)
            add(rows, pieces, target, column, volume)
