"""Keeps the state of a run at the start of each row, so that a trial need only be run from its first change."""

from pipeapp.core.solvers.batching.kernels.jit import kernel, number
from pipeapp.core.solvers.batching.kernels.records import (
    CLOSE,
    CURRENT,
    LIVE,
    NONE,
    PARCELS,
    TRIAL,
    Table,
    Tables,
)


@kernel
def _copy(tallies: Table, pipes: Table, levels: Table, source: int, position: int, target: int, at: int) -> None:
    tallies[target, at] = tallies[source, position]
    for station in range(pipes.shape[2]):
        pipes[target, at, station] = pipes[source, position, station]
    for tank in range(levels.shape[2]):
        levels[target, at, tank] = levels[source, position, tank]


@kernel
def save(tables: Tables, position: int) -> None:
    """Keeps the run in hand as the trial's checkpoint at a position."""
    _copy(tables.tallies, tables.pipes, tables.levels, number(TRIAL), number(-1), number(TRIAL), position)


@kernel
def restore(tables: Tables) -> int:
    """Sets the run in hand to the last checkpoint before the trial's first change, and gives its position."""
    search, stations, rows, queues = tables.search[0], tables.stations, tables.rows, tables.queues
    tally, pipes, position = tables.tallies[TRIAL, -1], tables.pipes[TRIAL, -1], search.first
    start = position if position else -1
    _copy(tables.tallies, tables.pipes, tables.levels, number(CURRENT), start, number(TRIAL), number(-1))
    for station in range(1, len(stations)):
        # A close cut looks back as far as the station's margin.
        wanted_from = pipes[station].top - stations[station].capacity - stations[station].margin
        for index in range(pipes[station].back, -1, -1):
            queues[LIVE, station, index] = queues[CURRENT, station, index]
            if queues[LIVE, station, index].begin < wanted_from - CLOSE:
                break
    while position < search.lengths[TRIAL] and rows[tables.sequences[TRIAL, position]].segment != NONE:
        slot = tables.sequences[TRIAL, position]
        row, pipe = rows[slot], pipes[rows[slot].segment]
        tally.thin += row.thin
        tally.parts += row.parts
        tally.stored += row.stored
        for parcel in range(slot * PARCELS, (slot + 1) * PARCELS):
            if tables.shares[parcel, 0].amount:
                pipe.back += 1
                piece = queues[LIVE, row.segment, pipe.back]
                piece.begin, piece.done, piece.code, piece.parcel = pipe.top, 0.0, parcel, parcel
                piece.product = tables.kinds[row.kind].product
                queues[TRIAL, row.segment, pipe.back] = piece
                pipe.top += tables.shares[parcel, 0].amount
                tally.planned += 1
        position += 1
    return position


@kernel
def keep(tables: Tables) -> None:
    """Makes the trial's checkpoints, queues and troubles the current ones."""
    search, queues, troubles = tables.search[0], tables.queues, tables.troubles
    start, length = search.first if search.first else -1, search.lengths[TRIAL]
    for station in range(1, queues.shape[1]):
        for index in range(
            tables.pipes[CURRENT, start, station].back + 1, tables.pipes[TRIAL, length, station].back + 1
        ):
            queues[CURRENT, station, index] = queues[TRIAL, station, index]
    for index in range(tables.tallies[CURRENT, start].troubles, tables.tallies[TRIAL, -1].troubles):
        troubles[CURRENT, index] = troubles[TRIAL, index]
    for position in range(search.first, length + 1):
        _copy(tables.tallies, tables.pipes, tables.levels, number(TRIAL), position, number(CURRENT), position)
    tables.scores[CURRENT] = tables.tallies[TRIAL, -1]
