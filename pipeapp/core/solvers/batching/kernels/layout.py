"""Works out from a row's pieces how it flows: its head and tail, and its shares at each station."""

import numpy as np

from pipeapp.core.solvers.batching.kernels.jit import kernel
from pipeapp.core.solvers.batching.kernels.records import (
    BODY,
    HEAD,
    NONE,
    PARCELS,
    TAIL,
    WITH_HEAD,
    WITH_TAIL,
    Table,
    Tables,
)


@kernel
def volume_in(piece: Table, ends: int, parcel: int) -> float:
    """Gives the volume of a piece that lies in its row's head, body or tail."""
    head = piece.in_ends if ends & WITH_HEAD else 0.0
    tail = piece.in_ends if ends & WITH_TAIL else 0.0
    if parcel == HEAD:
        return head
    return tail if parcel == TAIL else piece.volume - head - tail


@kernel
def _size_ends(row: Table, pieces: Table, columns: Table, stations: Table, downstream: Table) -> None:
    """Sends a margin of what is bound further on ahead of, and behind, whatever a station with a margin takes."""
    for station in range(len(stations) - 1, 0, -1):
        wanted, takes, carrier, most = stations[station].margin, False, NONE, 0.0
        for index in range(row.count if wanted else 0):
            piece = pieces[index]
            depot = columns[piece.column].depot
            takes = takes or depot == station
            if downstream[station, depot] and not stations[depot].margin:
                wanted -= piece.in_ends
                if piece.volume - 2 * piece.in_ends > most:
                    carrier, most = index, piece.volume - 2 * piece.in_ends
        if takes and wanted > 0 and most >= 2 * wanted:
            pieces[carrier].in_ends += wanted


@kernel
def lay_out(tables: Tables, slot: int) -> bool:
    """Fills in a row's totals and shares, and tells whether its columns may be where they are."""
    search, columns, stations, shares = tables.search[0], tables.columns, tables.stations, tables.shares
    row, pieces = tables.rows[slot], tables.pieces[slot]
    row.size, row.parts, row.thin = 0.0, 0, 0
    allowed = True
    for index in range(row.count):
        column = columns[pieces[index].column]
        pieces[index].in_ends = 0.0
        row.size += pieces[index].volume
        if row.segment == NONE:
            allowed = allowed and column.in_plan
        else:
            allowed = allowed and column.in_fill and tables.downstream[row.segment, column.depot]
        if row.count > 1 and (column.alone or not search.may_mix):
            allowed = False
    if row.ends:
        _size_ends(row, pieces, columns, stations, tables.downstream)

    for parcel in range(PARCELS):
        if parcel != BODY and not search.has_margins:
            continue
        at = slot * PARCELS + parcel
        for station in range(len(stations)):
            share = shares[at, station]
            share.amount, share.taken, share.target, share.opens, share.due = 0.0, 0.0, 0.0, 0.0, np.inf
        size = 0.0
        for index in range(row.count):
            volume, column = volume_in(pieces[index], row.ends, parcel), columns[pieces[index].column]
            if volume > 0:
                share = shares[at, column.depot]
                share.taken += volume
                share.opens, share.due = max(share.opens, column.earliest), min(share.due, column.latest)
                if not np.isnan(column.target):
                    share.due, share.target = -np.inf, max(share.target, column.target)
                shares[at, 0].opens = max(shares[at, 0].opens, column.ready)
                size += volume
        for index in range(row.count):
            volume, column = volume_in(pieces[index], row.ends, parcel), columns[pieces[index].column]
            if volume > 0 and (column.flexible or volume < column.volume) and not row.stored:
                if volume < search.least_share * size:
                    row.thin += 1
                elif volume < search.sliver_share * size:
                    row.parts += 1
        if size:
            row.parts += 1
        for station in range(len(stations) - 1, 0, -1):
            shares[at, station].amount += shares[at, station].taken
            shares[at, stations[station].upstream].amount += shares[at, station].amount
        for station in range(1, len(stations)):
            share = shares[at, station]
            share.entering = share.amount / max(shares[at, stations[station].upstream].amount, 1.0)
            share.taken /= max(share.amount, 1.0)
    return allowed
