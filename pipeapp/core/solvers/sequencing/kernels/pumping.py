"""The flow, one lot at a time.

Empty pipe counts as product bound for the end of its segment, so the line is always full. Each station has a
queue of the pieces bound for it, each with the volume that must pass first. A piece joins its queue, and pays
for all its contacts, as it leaves a source, so passing a depot is no event at all.
"""

from pipeapp.core.solvers.sequencing.kernels.delays import (
    TOLERANCE,
    end_of_run,
    finish_late,
    longest_delay,
    raise_floor,
    start_early,
)
from pipeapp.core.solvers.sequencing.kernels.jit import inner, reader_of, wide
from pipeapp.core.solvers.sequencing.kernels.records import CROSSING, FAR, FIRST, LAST, NONE, PLANNED, SIMULATION, Table

simulation_at = reader_of(SIMULATION)


@inner
def _send(sim: Table, first: int, lot: int, size: int, flags: int) -> None:
    """Puts a piece in the queue of its depot or of the next source, and pays for its contacts on the way."""
    state, stations, pieces = sim.state, sim.stations, sim.pieces
    depot, next_source = sim.lots[lot].depot, stations[first].next_source
    last = min(depot, next_source)
    for index in range(first + 1, last):
        stations[index].sent += size
    if sim.tracks_contacts:
        kind, planned = sim.lots[lot].kind, flags & PLANNED != 0
        if sim.counts_ties:
            for index in range(first, last):
                station = stations[index]
                meets = station.product != 0 and not station.touching and (planned or station.planned)
                if meets and station.product != sim.lots[lot].product:
                    state.tie += 1
                station.product = sim.lots[lot].product
        price, forbidden = 0.0, 0
        for index in range(first, last):
            station = stations[index]
            if not station.touching and (planned or station.planned):
                contact = sim.contacts[kind * sim.kinds + station.kind]
                price += contact.cost
                forbidden += contact.forbidden
            station.kind = kind
            station.planned = planned
            station.touching = True
        state.cost += price
        state.priced += price
        state.forbidden += forbidden
        stations[last].touching &= last == next_source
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
def _cut(sim: Table, next_source: int) -> None:
    """A source cuts into the piece that is passing it. What has not passed goes back to the head of its queue."""
    stations = sim.stations
    rest = stations[next_source].gap
    stations[next_source].gap = 0
    piece = sim.pieces[stations[next_source].head]
    piece.size = rest
    piece.flags &= ~(CROSSING | FIRST)
    while True:
        last = min(piece.depot, stations[next_source].next_source)
        for index in range(next_source + 1, last):
            stations[index].sent -= rest
        piece = sim.pieces[stations[last].tail]
        piece.flags &= ~LAST
        if not piece.flags & CROSSING:
            piece.size -= rest
            return
        stations[last].gap -= rest
        next_source = last


@inner
def _record_event(sim: Table, event: int) -> None:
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
    receiver, amount = source, left
    while left:
        receiver += 1
        while stations[receiver].gap:
            amount = min(amount, stations[receiver].gap)
            receiver += 1
        station = stations[receiver]
        if pieces[station.head].flags & CROSSING:
            _remove_head(sim, station)
        piece = pieces[station.head]
        amount = min(amount, piece.size)
        if piece.depot > receiver:
            _send(sim, receiver, wide(piece.lot), piece.size, wide(piece.flags))
            station.gap, piece.size = piece.size, 0
            piece.flags |= CROSSING
            continue

        if sim.stop_cost:
            moving = max(0, min(receiver, state.receiver) - max(source, state.source))
            state.cost += sim.stop_cost * (state.receiver - state.source - moving)
            state.source, state.receiver = source, receiver
        station.touching &= stations[receiver - 1].next_source != receiver
        lot = sim.lots[piece.lot]
        if (piece.flags & FIRST != 0) & (lot.earliest - state.time > state.floor):
            start_early(sim, lot, -TOLERANCE)
        if sim.recording and piece.flags & FIRST:
            _record_event(sim, 2 * piece.lot)
        piece.flags &= ~FIRST
        for index in range(source + 1, receiver):
            stations[index].gap -= amount
        state.time += amount * sim.pace[pace + 2 * receiver + (1 if piece.lot == sim.empty_pipe else 0)]
        sim.work += 8 + receiver - source
        piece.size -= amount
        left -= amount
        if not piece.size:
            if piece.flags & LAST:
                if sim.repairing and sim.targets[piece.lot].weight:
                    target = sim.targets[piece.lot]
                    # A finish on an outage's edge comes before the outage, where a start comes after it.
                    start_early(sim, target, 2 * TOLERANCE)
                    finish_late(sim, target, state.time)
                # This comes after the target, so that a delay which the target asks for counts against the window.
                if lot.latest - state.time < longest_delay(sim):
                    finish_late(sim, lot, state.time)
                if sim.recording:
                    _record_event(sim, 2 * piece.lot + 1)
                state.undelivered -= 1
                if not state.undelivered:
                    if sim.counts_ties:
                        state.tie += end_of_run(sim)
                    return
            _remove_head(sim, station)
        receiver, amount = source, left
