"""Runs the trial from its first change, and gives it up as soon as it is plainly too costly."""

import numpy as np

from pipeapp.core.solvers.batching.kernels.checkpoints import restore, save
from pipeapp.core.solvers.batching.kernels.jit import kernel
from pipeapp.core.solvers.batching.kernels.levels import advance, closing_miss
from pipeapp.core.solvers.batching.kernels.pumping import note, pump
from pipeapp.core.solvers.batching.kernels.records import (
    CURRENT,
    FLUSH_SLOT,
    NONE,
    TRIAL,
    Table,
    Tables,
)


@kernel
def energy(search: Table, tally: Table) -> float:
    """Gives what the annealing minimises: the cost, with prices on breaches and on what a control room dislikes."""
    return (
        tally.charged
        - search.keep_price * tally.stored
        + search.miss_factor * tally.missed
        + search.forbidden_price * tally.forbidden
        + search.breach_price * (tally.breaches + tally.thin + tally.overrun / 24)
        + search.tie_price * (tally.time + tally.interfaces)
        + search.part_price * tally.parts
        + search.change_price * tally.changes
    )


@kernel
def run_trial(tables: Tables, limit: float) -> float:
    """Gives the trial's rise in energy, or infinity once it is plain that this will pass the limit."""
    search, rows, tanks, current = tables.search[0], tables.rows, tables.tanks, tables.scores[CURRENT]
    tally, levels = tables.tallies[TRIAL, -1], tables.levels[TRIAL, -1]
    position, length = restore(tables), search.lengths[TRIAL]
    longer = length - search.lengths[CURRENT]
    reshaped = search.reshaped or longer != 0
    work_limit = search.work + search.most_events * len(tables.stations)

    cycle, turn = 0, 0
    while position <= length or tally.planned:
        if position <= length:
            save(tables, position)
            # From some rows after the change on, the trial can only win back what the current run misses.
            settled = max(position, length - search.after + search.lag) if reshaped else position
            if settled <= length and limit < np.inf:
                then = tables.tallies[CURRENT, settled - longer]
                faults_ahead = current.forbidden + current.breaches - then.forbidden - then.breaches
                saving = search.expected_saving + search.miss_factor * (current.missed - then.missed)
                saving += search.forbidden_price * faults_ahead
                if energy(search, tally) - energy(search, then) > limit + saving:
                    return np.inf
        slot = FLUSH_SLOT
        if position < length:
            slot = tables.sequences[TRIAL, position]
            tally.thin += rows[slot].thin
            tally.parts += rows[slot].parts
            tally.stored += rows[slot].stored
        elif search.flushed:
            cycle = 1
        elif length and rows[tables.sequences[TRIAL, length - 1]].segment == NONE:
            cycle, slot = 1 + turn // length, tables.sequences[TRIAL, turn % length]
            turn += 1
        elif tally.planned:
            return np.inf
        position += 1
        needed = (position <= length or tally.planned) and rows[slot].segment == NONE
        if needed and not pump(tables, slot, cycle, work_limit):
            return np.inf

    for index in range(len(levels)):
        missed = advance(levels[index], tanks[index], tables.draws, max(tally.time, search.horizon), 0.0)
        if not search.has_horizon:
            missed += closing_miss(levels[index], tanks[index])
        if missed:
            tally.missed += search.tank_cost * missed
            note(tally, tables.troubles[TRIAL], levels[index].parcel, tanks[index].station, search.tank_cost * missed)
    tally.charged += search.hour_cost * tally.time
    tally.overrun = max(tally.time - search.end_by, 0.0)
    return energy(search, tally) - energy(search, tables.scores[CURRENT])
