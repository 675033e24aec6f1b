"""Scores a change to a recorded sequence: from the last checkpoint before it, until the run is the same again."""

import math

from pipeapp.core.solvers.sequencing.kernels.jit import inner, wide
from pipeapp.core.solvers.sequencing.kernels.pumping import pump
from pipeapp.core.solvers.sequencing.kernels.records import NONE, Table

_SAME_TIME = 1e-9
# With holds, a change echoes on after the flow has rejoined. A trial follows it for this many checkpoints.
_ECHO = 4


@inner
def save(sim: Table, checkpoint: int) -> None:
    sim.saved_states[checkpoint] = sim.state
    saved = sim.saved_states[checkpoint]
    saved.spare = saved.pieces = NONE
    stations, pieces = checkpoint * sim.station_count, checkpoint * sim.room
    count = 0
    for index in range(sim.station_count):
        sim.saved_stations[stations + index] = sim.stations[index]
        station = sim.saved_stations[stations + index]
        row = station.head
        if row != NONE:
            station.head = count
            while row != NONE:
                if count == sim.room:
                    return
                sim.saved_pieces[pieces + count] = sim.pieces[row]
                row = sim.pieces[row].behind
                sim.saved_pieces[pieces + count].behind = NONE if row == NONE else count + 1
                count += 1
            station.tail = count - 1
    for index in range(saved.knots):
        sim.saved_knots[checkpoint * sim.most_knots + index] = sim.knots[index]
    saved.pieces = count
    sim.work += sim.station_count + count


@inner
def restore(sim: Table, checkpoint: int) -> None:
    sim.state = sim.saved_states[checkpoint]
    for index in range(sim.station_count):
        sim.stations[index] = sim.saved_stations[checkpoint * sim.station_count + index]
    for index in range(sim.state.pieces):
        sim.pieces[index] = sim.saved_pieces[checkpoint * sim.room + index]
    for index in range(sim.state.knots):
        sim.knots[index] = sim.saved_knots[checkpoint * sim.most_knots + index]
    sim.work += 10 + (sim.station_count + sim.state.pieces) // 2


@inner
def _differing_station(sim: Table, checkpoint: int, index: int) -> int:
    """A station that is not as it was recorded, or NONE. The last one found is the likeliest, so start there."""
    for _ in range(sim.station_count):
        now, then = sim.stations[index], sim.saved_stations[checkpoint * sim.station_count + index]
        if (now.gap != then.gap) | (now.sent != then.sent) | (now.kind != then.kind):
            return index
        if (now.planned != then.planned) | (now.touching != then.touching):
            return index
        row, other = now.head, then.head
        while row != NONE and other != NONE:
            one, two = sim.pieces[row], sim.saved_pieces[checkpoint * sim.room + other]
            if (one.lot != two.lot) | (one.place != two.place) | (one.size != two.size) | (one.flags != two.flags):
                return index
            row, other = one.behind, two.behind
        if row != other:
            return index
        index = index + 1 if index + 1 < sim.station_count else 0
    return NONE


@inner
def _same_delays(sim: Table, checkpoint: int) -> bool:
    now, then = sim.state, sim.saved_states[checkpoint]
    if now.knots != then.knots or abs(now.floor - then.floor) > _SAME_TIME:
        return False
    for index in range(now.knots):
        one, two = sim.knots[index], sim.saved_knots[checkpoint * sim.most_knots + index]
        if abs(one.at - two.at) + abs(one.bend - two.bend) + abs(one.drop - two.drop) > _SAME_TIME:
            return False
    return True


@inner
def retrace(sim: Table, first: int, last: int, limit: float) -> float:
    """How much worse the sequence is for a change between two positions, `last` excluded.

    With an infinite limit the new run is recorded. Otherwise this is a trial, which gives up with infinity once
    the change seems sure to lose more than the limit.
    """
    state = sim.state
    recording = sim.recording = limit == math.inf
    stride, final = sim.stride, sim.checkpoints - 1
    period = sim.length if sim.flush == NONE else 2**40
    change = owed = later = 0.0
    here = position = station = echo = wide(0)
    unseen = sim.cost + sim.penalty * sim.forbidden
    rejoined = True
    while True:
        if rejoined:
            rejoined = False
            if min(first // stride, final) >= sim.recorded:
                return change
            begin = min(first // stride, final)
            while sim.saved_states[begin].pieces == NONE:
                begin -= 1
            if begin >= here:
                here, position = begin, begin * stride
                restore(sim, here)
            owed = later = 0.0
            for index in range(here, min(last // stride + sim.hope_span, final + 1)):
                spent = sim.spent[index]
                later += spent.cost - spent.priced
                if index * stride <= last:
                    owed += spent.priced + sim.penalty * spent.forbidden
        state.cost, state.priced, state.forbidden = 0.0, 0.0, 0
        while state.undelivered and (position < (here + 1) * stride or here == final):
            pump(sim, position)
            position += 1
        while True:
            spent = sim.spent[here]
            before = spent.cost + sim.penalty * spent.forbidden
            change += float(state.cost + sim.penalty * state.forbidden - before)
            owed -= spent.priced + sim.penalty * spent.forbidden
            later -= spent.cost - spent.priced
            unseen -= before
            if recording:
                sim.cost += state.cost - spent.cost
                sim.forbidden += state.forbidden - spent.forbidden
                spent.cost, spent.priced, spent.forbidden = state.cost, state.priced, state.forbidden
            here += 1
            if state.undelivered:
                break
            if here >= sim.recorded:
                if recording:
                    sim.recorded = min(position - 1, final * stride) // stride + 1
                return change
            state.cost, state.priced, state.forbidden = 0.0, 0.0, 0
        # Contacts are paid for as the moved orders and their neighbours are pumped, but windows only on delivery.
        if change > limit + min(unseen, max(owed, 0.0) + max(later, 0.0) / 2 + sim.hope):
            return math.inf
        if position > first + period:
            first, last = first + period, last + period
        then = sim.saved_states[here]
        if position >= last and here < sim.recorded and then.pieces != NONE:
            found = _differing_station(sim, here, station)
            if found != NONE:
                station = found
            elif (
                abs(state.time - then.time) <= _SAME_TIME and state.source == then.source and state.reach == then.reach
            ):
                echo += 1
                rejoined = _same_delays(sim, here) or (echo > _ECHO and sim.holds and not recording)
        if rejoined:
            if sim.flush != NONE:
                return change
            first, last, echo = first + period, last + period, 0
        elif recording:
            save(sim, here)
