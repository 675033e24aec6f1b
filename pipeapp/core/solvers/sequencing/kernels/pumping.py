"""The flow, one lot at a time.

Empty pipe counts as product bound for the end of its segment, so the line is always full. Each station has a
queue of the pieces bound for it, each with the volume that must pass first. A piece joins its queue, and pays
for all its contacts, as it leaves a source, so passing a depot is no event at all.
"""

from pipeapp.core.solvers.sequencing.kernels.delays import finish_late, longest_delay, raise_floor, start_early
from pipeapp.core.solvers.sequencing.kernels.jit import inner, reader_of, wide
from pipeapp.core.solvers.sequencing.kernels.records import CROSSING, FAR, FIRST, LAST, NONE, PLANNED, SIMULATION, Table

simulation_at = reader_of(SIMULATION)


@inner
def _send(sim: Table, first: int, lot: int, size: int, flags: int) -> None:
    """Puts a piece in the queue of its depot or of the next junction, and pays for its contacts on the way."""
    state, stations, pieces = sim.state, sim.stations, sim.pieces
    depot, junction = sim.lots[lot].depot, stations[first].junction
    last = min(depot, junction)
    for index in range(first + 1, last):
        stations[index].sent += size
    if sim.kinds > 1:
        kind, planned = sim.lots[lot].kind, flags & PLANNED != 0
        price, forbidden = 0.0, 0
        for index in range(first, last):
            station = stations[index]
            contact = sim.contacts[kind * sim.kinds + station.kind * (~station.touching & (planned | station.planned))]
            price += contact.cost
            forbidden += contact.forbidden
            station.kind = kind
            station.planned = planned
            station.touching = True
        state.cost += price
        state.priced += price
        state.forbidden += forbidden
        stations[last].touching &= last == junction
    row = state.spare
    if row == NONE:
        row = state.pieces
        state.pieces += 1
    else:
        state.spare = pieces[row].behind
    piece, station = pieces[row], stations[last]
    piece.place, piece.size, piece.lot = station.sent, size, lot
    piece.behind, piece.depot, piece.flags = NONE, depot, flags
    if station.head == NONE:
        station.head = row
        station.gap += station.sent - FAR
    else:
        pieces[station.tail].behind = row
    station.tail = row


@inner
def _remove_head(sim: Table, station: Table) -> None:
    row = station.head
    piece = sim.pieces[row]
    station.head = piece.behind
    station.gap = (FAR if piece.behind == NONE else sim.pieces[piece.behind].place) - piece.place
    piece.behind = sim.state.spare
    sim.state.spare = row


@inner
def _cut(sim: Table, junction: int) -> None:
    """A source cuts into the piece that is passing it. What has not passed goes back to the head of its queue."""
    stations = sim.stations
    rest = stations[junction].gap
    stations[junction].gap = 0
    piece = sim.pieces[stations[junction].head]
    piece.size = rest
    piece.flags &= ~(CROSSING | FIRST)
    while True:
        last = min(piece.depot, stations[junction].junction)
        for index in range(junction + 1, last):
            stations[index].sent -= rest
        piece = sim.pieces[stations[last].tail]
        piece.flags &= ~LAST
        if not piece.flags & CROSSING:
            piece.size -= rest
            return
        stations[last].gap -= rest
        junction = last


@inner
def _note(sim: Table, event: int) -> None:
    sim.events[event].time = sim.state.time
    sim.events[event].delay = longest_delay(sim)


@inner
def pump(sim: Table, position: int) -> None:
    """Pumps the lot at a position of the trial, or of the repeats or flush after it, unless the run ends first."""
    state, stations, pieces = sim.state, sim.stations, sim.pieces
    if position < sim.length:
        row = sim.trial[position]
        lot = sim.lots[row]
        flags = lot.flags
        if lot.ready - state.time > state.floor:
            raise_floor(sim, lot.ready - state.time)
    else:
        row = sim.trial[position % sim.length] if sim.flush == NONE else sim.flush
        lot = sim.lots[row]
        flags = 0
    source, left = lot.source, lot.size
    if source and stations[source].gap:
        _cut(sim, source)
    stations[source].touching = False
    _send(sim, source, row, left, flags)
    stations[source].touching = False
    pace = 2 * source * sim.station_count
    reach, amount = source, left
    while left:
        reach += 1
        while stations[reach].gap:
            amount = min(amount, stations[reach].gap)
            reach += 1
        station = stations[reach]
        if pieces[station.head].flags & CROSSING:
            _remove_head(sim, station)
        piece = pieces[station.head]
        amount = min(amount, piece.size)
        if piece.depot > reach:
            _send(sim, reach, wide(piece.lot), piece.size, wide(piece.flags))
            station.gap, piece.size = piece.size, 0
            piece.flags |= CROSSING
            continue

        if sim.stop_cost:
            moving = max(0, min(reach, state.reach) - max(source, state.source))
            state.cost += sim.stop_cost * (state.reach - state.source - moving)
            state.source, state.reach = source, reach
        station.touching &= stations[reach - 1].junction != reach
        lot = sim.lots[piece.lot]
        if (piece.flags & FIRST != 0) & (lot.earliest - state.time > state.floor):
            start_early(sim, lot)
        if sim.recording and piece.flags & FIRST:
            _note(sim, 2 * piece.lot)
        piece.flags &= ~FIRST
        for index in range(source + 1, reach):
            stations[index].gap -= amount
        state.time += amount * sim.pace[pace + 2 * reach + (piece.lot == sim.void)]
        sim.work += 8 + reach - source
        piece.size -= amount
        left -= amount
        if not piece.size:
            if piece.flags & LAST:
                if lot.latest - state.time < longest_delay(sim):
                    finish_late(sim, lot, state.time)
                if sim.recording:
                    _note(sim, 2 * piece.lot + 1)
                state.undelivered -= 1
                if not state.undelivered:
                    return
            _remove_head(sim, station)
        reach, amount = source, left
