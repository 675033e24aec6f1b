"""Scores a change to a recorded sequence: from the last checkpoint before it, until the run is the same again."""

import math

from pipeapp.core.solvers.sequencing.kernels.jit import inner, wide
from pipeapp.core.solvers.sequencing.kernels.pumping import pump
from pipeapp.core.solvers.sequencing.kernels.records import NONE, Table

_SAME_TIME = 1e-9


@inner
def save(sim: Table, checkpoint: int) -> None:
    """Copies the line into a checkpoint, or marks the checkpoint as unusable if it has no room."""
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
    """Puts the line back as it was at a checkpoint."""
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
    """Finds a station that is not as it was recorded, or gives NONE. It starts at `index`, the likeliest."""
    for _ in range(sim.station_count):
        now, then = sim.stations[index], sim.saved_stations[checkpoint * sim.station_count + index]
        if (now.gap != then.gap) | (now.sent != then.sent) | (now.kind != then.kind):
            return index
        if (now.planned != then.planned) | (now.touching != then.touching) | (now.product != then.product):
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
def rescore(sim: Table, first: int, last: int, limit: float) -> float:
    """Gives how much worse the sequence is for a change between two positions, `last` excluded.

    With an infinite limit the new run is recorded. Otherwise this is a trial, which gives up with infinity once
    the change seems sure to lose more than the limit.
    """
    state = sim.state
    recording = sim.recording = limit == math.inf
    stride, final = sim.stride, sim.checkpoints - 1
    period = sim.length if sim.flush == NONE else 2**40
    change = contacts_ahead = windows_ahead = 0.0
    here = position = station = delay_checks = wide(0)
    all_ahead = sim.cost + sim.penalty * sim.forbidden + sim.tie_price * sim.tie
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
            contacts_ahead = windows_ahead = 0.0
            for index in range(here, min(last // stride + sim.lookahead, final + 1)):
                spent = sim.spent[index]
                windows_ahead += spent.cost - spent.priced
                if index * stride <= last:
                    contacts_ahead += spent.priced + sim.penalty * spent.forbidden + sim.tie_price * spent.tie
        state.cost, state.priced, state.tie, state.forbidden = 0.0, 0.0, 0.0, 0
        while state.undelivered and (position < (here + 1) * stride or here == final):
            pump(sim, position)
            position += 1
        while True:
            spent = sim.spent[here]
            before = spent.cost + sim.penalty * spent.forbidden + sim.tie_price * spent.tie
            change += float(state.cost + sim.penalty * state.forbidden + sim.tie_price * state.tie - before)
            contacts_ahead -= spent.priced + sim.penalty * spent.forbidden + sim.tie_price * spent.tie
            windows_ahead -= spent.cost - spent.priced
            all_ahead -= before
            if recording:
                sim.cost += state.cost - spent.cost
                sim.forbidden += state.forbidden - spent.forbidden
                sim.tie += state.tie - spent.tie
                spent.cost, spent.priced = state.cost, state.priced
                spent.tie, spent.forbidden = state.tie, state.forbidden
            here += 1
            if state.undelivered:
                break
            if here >= sim.recorded:
                if recording:
                    sim.recorded = min(position - 1, final * stride) // stride + 1
                return change
            state.cost, state.priced, state.tie, state.forbidden = 0.0, 0.0, 0.0, 0
        # Contacts are paid for as the moved orders and their neighbours are pumped, but windows only on delivery.
        may_gain = max(contacts_ahead, 0.0) + max(windows_ahead, 0.0) * sim.window_share + sim.cutoff_slack
        if change > limit + min(all_ahead, may_gain):
            return math.inf
        if position > first + period:
            first, last = first + period, last + period
        then = sim.saved_states[here]
        if position >= last and here < sim.recorded and then.pieces != NONE:
            found = _differing_station(sim, here, station)
            if found != NONE:
                station = found
            elif (
                abs(state.time - then.time) <= _SAME_TIME
                and state.source == then.source
                and state.receiver == then.receiver
            ):
                delay_checks += 1
                followed_enough = delay_checks > sim.delay_checks and sim.holds and not recording
                rejoined = followed_enough or _same_delays(sim, here)
        if rejoined:
            if sim.flush != NONE:
                return change
            first, last, delay_checks = first + period, last + period, 0
        elif recording:
            save(sim, here)
