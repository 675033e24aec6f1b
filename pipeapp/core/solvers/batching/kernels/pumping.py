"""Pumps one row from event to event, as early as its windows and tanks allow, and scores it on the way.

Each event has three stages, which are marked in `pump`. As three functions they ran at half the speed, because numba
counts references to every table at every call.
"""

import numpy as np

from pipeapp.core.solvers.batching.kernels.jit import flag, kernel
from pipeapp.core.solvers.batching.kernels.levels import advance, room_time
from pipeapp.core.solvers.batching.kernels.queues import (
    CYCLE,
    arrive,
    enter,
    window_cost,
)
from pipeapp.core.solvers.batching.kernels.records import (
    CLOSE,
    LIVE,
    NO_MISS,
    NONE,
    PARCELS,
    PUMPED_IN,
    SOON,
    TRIAL,
    Table,
    Tables,
)

# Paces that differ by this factor count as a change of rate.
_CHANGE = 1.01
_SLOW = 1 - 1e-6
# The error of a float, with room to spare, and the ticks of a parcel that count as none of it.
_ROUNDING, _ONE_DROP = 1e-14, 0.1
# A volume this near to a whole tick is on it, as the evaluator sees it.
_ON_A_TICK = 1e-3


@kernel
def _apply_outages(outages: Table, stations: Table, pipes: Table, time: float) -> tuple[float, float]:
    """Sets the paces under the outages in progress, and gives the pump's least pace and when any of them changes."""
    for index in range(len(stations)):
        pipes[index].own_pace, pipes[index].pipe_pace = stations[index].own_pace, stations[index].pipe_pace
    pump_pace, edge = 0.0, np.inf
    for index in range(len(outages)):
        outage = outages[index]
        if outage.start > time + SOON:
            return pump_pace, min(edge, outage.start)
        if outage.end > time + SOON:
            edge = min(edge, outage.end)
            if outage.station != NONE:
                pipes[outage.station].own_pace = max(pipes[outage.station].own_pace, outage.pace)
            elif outage.segment != NONE:
                pipes[outage.segment].pipe_pace = max(pipes[outage.segment].pipe_pace, outage.pace)
            else:
                pump_pace = max(pump_pace, outage.pace)
    return pump_pace, edge


@kernel
def note(tally: Table, troubles: Table, parcel: int, station: int, missed: float) -> None:
    """Notes a place for moves to aim at."""
    if tally.troubles < len(troubles) and parcel >= PARCELS:
        trouble = troubles[tally.troubles]
        trouble.slot, trouble.station, trouble.missed = parcel // PARCELS, station, missed
        tally.troubles += 1


@kernel
def _hold_last_drops(tables: Tables, until: float) -> None:
    """Makes the deliveries that have just finished wait for a hold too.

    A hold lies on a whole tick. Between two ticks it must come a little sooner, and so ahead of their last drops.
    """
    tally, pipes = tables.tallies[TRIAL, -1], tables.pipes[TRIAL, -1]
    for index in range(1, len(pipes)):
        parcel = pipes[index].finished
        if parcel != NONE and until > tables.shares[parcel, index].due + SOON:
            missed = window_cost(tables, parcel, index, until, flag(True))
            missed -= window_cost(tables, parcel, index, tally.time, flag(True))
            tally.missed += missed
            note(tally, tables.troubles[TRIAL], parcel, index, missed)


@kernel
def pump(tables: Tables, slot: int, cycle: int, work_limit: int) -> bool:
    """Pumps one row, or as much of it as the run still needs. It gives False if the run takes too long to follow."""
    search, stations, shares, queues = tables.search[0], tables.stations, tables.shares, tables.queues
    tanks, draws, troubles, gates = tables.tanks, tables.draws, tables.troubles[TRIAL], tables.gates
    tally, pipes, levels = tables.tallies[TRIAL, -1], tables.pipes[TRIAL, -1], tables.levels[TRIAL, -1]
    row, mask = tables.rows[slot], queues.shape[2] - 1
    product, source = tables.kinds[row.kind].product, tables.kinds[row.kind].source
    feeder = NONE if cycle else tables.tank_at[source, product, 1]
    pump_pace, edge = _apply_outages(tables.outages, stations, pipes, tally.time)
    parcel, left = slot * PARCELS - 1, 0.0

    while not cycle or tally.planned:
        if left <= CLOSE:
            parcel += 1
            if parcel == (slot + 1) * PARCELS:
                break
            left = shares[parcel, 0].amount
            if not cycle:
                tally.time = max(tally.time, shares[parcel, 0].opens)
            continue
        search.work += len(stations)
        if search.work > work_limit:
            return False
        while gates[tally.gate].pumped <= tally.pumped + CLOSE:
            tally.time, tally.gate_pace = max(tally.time, gates[tally.gate].until), gates[tally.gate].pace
            tally.gate += 1
        if tally.time >= edge - SOON:
            pump_pace, edge = _apply_outages(tables.outages, stations, pipes, tally.time)

        # Stage 1. Follow the flow down the line: each share, the next event, and the limits on the pace.
        step = min(left, gates[tally.gate].pumped - tally.pumped)
        pace = max(pump_pace, tally.gate_pace, tables.product_paces[product], pipes[source].own_pace)
        least_rate, opens, opener = stations[source].own_min_rate, 0.0, 0
        pipes[0].sending = 0.0
        pipes[source].sending, pipes[source].code, pipes[source].parcel = 1.0, parcel + cycle * CYCLE, parcel
        for index in range(1, len(stations)):
            station, pipe = stations[index], pipes[index]
            above = pipes[station.upstream]
            share = pipe.share = above.sending * shares[above.parcel, index].entering
            pipe.taking, pipe.tank = 0.0, NONE
            if index != source:
                pipe.sending = 0.0
            if not share:
                if pipe.moving:
                    tally.charged += search.stop_cost
                    pipe.moving = False
                continue
            pipe.moving = True
            pace = max(pace, share * pipe.pipe_pace)
            if station.pipe_min_rate:
                least_rate = max(least_rate, station.pipe_min_rate / share)
            origin = PUMPED_IN if station.upstream == source else above.front
            ahead = queues[LIVE, index, pipe.back & mask]
            if pipe.back < 0 or ahead.code != above.code:
                pipe.back += 1
                if pipe.back - (pipe.front if cycle else 0) >= mask:
                    return False
                piece = queues[LIVE, index, pipe.back & mask]
                piece.begin, piece.done, piece.code, piece.parcel = pipe.top, 0.0, above.code, above.parcel
                piece.product = product
                if origin != PUMPED_IN:
                    leaving = queues[LIVE, station.upstream, origin & mask]
                    gone = above.top - stations[station.upstream].capacity - leaving.begin
                    piece.done = leaving.done + gone / shares[above.parcel, station.upstream].amount
                    piece.product = leaving.product
                if pipe.back:
                    stands_in = piece.parcel < PARCELS and not station.on_main_line
                    new = origin != pipe.origin + 1 and not stands_in
                    enter(tally, pipe, station, ahead, piece, tables.contacts[ahead.product, piece.product], new)
                else:
                    pipe.run_start, pipe.run_planned = 0.0, piece.code < CYCLE
                if piece.code < CYCLE:
                    tally.planned += 1
                if not cycle:
                    queues[TRIAL, index, pipe.back] = piece
            pipe.origin = origin
            place = pipe.top - station.capacity
            if place < -CLOSE:
                step = min(step, -place / share)
                continue
            pipe.ends_in = np.inf
            if pipe.front < pipe.back:
                pipe.ends_in = (queues[LIVE, index, (pipe.front + 1) & mask].begin - place) / share
                step = min(step, pipe.ends_in)
            piece = queues[LIVE, index, pipe.front & mask]
            here = shares[piece.parcel, index]
            pipe.sending, pipe.code, pipe.parcel, pipe.taking = share, piece.code, piece.parcel, share * here.taken
            taken = here.taken > 0 and piece.code < CYCLE
            if pipe.arrived != pipe.front:
                first_drop = piece.done * here.amount < _ONE_DROP
                pipe.arrived, pipe.opening = pipe.front, taken and first_drop and here.opens > tally.time
                if station.margin:
                    arrive(tally, pipe, station.margin, queues[LIVE, index], taken)
            if here.taken:
                pace = max(pace, pipe.taking * pipe.own_pace)
                if station.own_min_rate:
                    least_rate = max(least_rate, station.own_min_rate / pipe.taking)
                if taken:
                    pipe.tank = tables.tank_at[index, piece.product, 0]
                if pipe.opening and here.opens > opens:
                    opens, opener = here.opens, index

        # Stage 2. Time the step: wait for an outage or a window, and slow down until every tank has room.
        may_hold = search.may_hold and tally.pumped >= search.locked_volume - CLOSE
        if may_hold and opens > tally.time + SOON:
            if abs(tally.pumped - np.floor(tally.pumped + 0.5)) > _ON_A_TICK:
                _hold_last_drops(tables, opens)
            tally.time = opens
            tally.changes += 1
            note(tally, troubles, pipes[opener].parcel, opener, 0.0)
            continue
        if pace == np.inf:
            tally.time = edge
            continue
        start = tally.time
        end = soonest = start + step * pace
        if may_hold and (len(tanks) or search.stay_close):
            for index in range(len(stations)):
                tank, share = pipes[index].tank, pipes[index].taking
                if index == source:
                    tank, share = feeder, -1.0
                room = 0.0 if tank == NONE else room_time(levels[tank], draws, tanks[tank].sign * share * step)
                if search.stay_close and pipes[index].taking and pipes[index].ends_in <= step + CLOSE:
                    room = max(room, shares[pipes[index].parcel, index].target if pipes[index].code < CYCLE else 0.0)
                if room > end:
                    end, opener = room, index
        if end > soonest + SOON:
            if not tally.waiting:
                tally.changes += 1
                note(tally, troubles, pipes[opener].parcel, opener, 0.0)
            if least_rate and not cycle:
                start = max(start, end - step * max(pace, 1 / least_rate))
        tally.waiting = end > soonest + SOON
        if start >= edge - SOON:
            tally.time = start
            continue
        if end > edge + SOON:
            step, end = step * (edge - start) / (end - start), edge
        if not cycle and least_rate * pace * _SLOW > 1:
            tally.missed += search.slow_cost * (end - start)
        pace = max(pace, search.cruise_pace)
        if tally.last_pace and max(pace, tally.last_pace) > _CHANGE * min(pace, tally.last_pace):
            tally.changes += 1
        tally.last_pace, tally.time = pace, end
        tally.pumped += step
        left -= step

        # Stage 3. Move everything on by the step.
        for index in range(len(stations)):
            pipe = pipes[index]
            tank, share, missed = pipe.tank, pipe.taking, 0.0
            pipe.finished = NONE
            if index == source:
                tank, share = feeder, -1.0
            if tank != NONE:
                inflow = tanks[tank].sign * share * step / (end - start)
                level = levels[tank]
                if level.time < start:
                    missed = advance(level, tanks[tank], draws, start, 0.0)
                    if missed:
                        note(tally, troubles, level.parcel, index, search.tank_cost * missed)
                missed = search.tank_cost * (missed + advance(level, tanks[tank], draws, end, inflow))
                level.parcel = pipe.parcel
            if pipe.share:
                pipe.top += pipe.share * step
                if pipe.opening and pipe.sending:
                    pipe.opening = False
                    if shares[pipe.parcel, index].opens > start + SOON:
                        missed += window_cost(tables, pipe.parcel, index, start, flag(False))
                place = pipe.top - stations[index].capacity
                reach = place + CLOSE * pipe.share + _ROUNDING * pipe.top
                if pipe.front < pipe.back and queues[LIVE, index, (pipe.front + 1) & mask].begin <= reach:
                    piece = queues[LIVE, index, pipe.front & mask]
                    here = shares[piece.parcel, index]
                    pipe.front += 1
                    if piece.code < CYCLE:
                        tally.planned -= 1
                        if here.taken:
                            pipe.last_taken = place
                        to_come = (1 - piece.done) * here.amount - (place - piece.begin)
                        if to_come < _ONE_DROP:
                            pipe.finished = pipe.parcel
                            if end > here.due + SOON:
                                missed += window_cost(tables, pipe.parcel, index, end, flag(True))
            if missed > NO_MISS:
                tally.missed += missed
                note(tally, troubles, pipe.parcel, index, missed)
    return True
