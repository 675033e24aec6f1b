"""Simulated annealing over the moves, with the best sequence kept by the score's own ranking."""

import math

import numpy as np

from pipeapp.core.solvers.batching.kernels import moves
from pipeapp.core.solvers.batching.kernels.checkpoints import keep
from pipeapp.core.solvers.batching.kernels.editing import pick, uniform
from pipeapp.core.solvers.batching.kernels.jit import by_pointer, kernel, number
from pipeapp.core.solvers.batching.kernels.layout import lay_out
from pipeapp.core.solvers.batching.kernels.records import BEST, CURRENT, FLUSH_SLOT, NO_MISS, NONE, TRIAL, Table, Tables
from pipeapp.core.solvers.batching.kernels.running import run_trial

# A move adds at most this many rows.
_ROOM = 4
_WORK_A_MOVE = 20


@kernel
def _is_better(search: Table, one: Table, other: Table) -> bool:
    """Ranks two runs as the score does. Among equals, it prefers what a control room would."""
    if one.forbidden != other.forbidden:
        return one.forbidden < other.forbidden
    if one.breaches != other.breaches:
        return one.breaches < other.breaches
    gain = other.charged + other.missed - one.charged - one.missed
    gain += search.breach_price * (other.thin - one.thin + (other.overrun - one.overrun) / 24)
    gain += search.keep_price * (one.stored - other.stored)
    if abs(gain) > 1e-7 * (1 + one.charged):
        return gain > 0
    if (one.missed > NO_MISS) != (other.missed > NO_MISS):
        return one.missed < other.missed
    gain = search.tie_price * (other.time + other.interfaces - one.time - one.interfaces)
    gain += search.part_price * (other.parts - one.parts) + search.change_price * (other.changes - one.changes)
    return gain > 0


@kernel
def _propose(tables: Tables) -> bool:
    """Makes one random move in the trial, and tells whether it could."""
    search, rows, trial = tables.search[0], tables.rows, tables.sequences[TRIAL]
    length, free_from = search.lengths[TRIAL], 0
    while free_from < length and (rows[trial[free_from]].segment != NONE or rows[trial[free_from]].fixed):
        free_from += 1
    position, station = pick(search, length), NONE
    troubles = tables.scores[CURRENT].troubles
    if troubles and uniform(search) < search.targeted_share:
        trouble = tables.troubles[CURRENT, pick(search, troubles)]
        for _ in range(search.tournament_size - 1):
            rival = tables.troubles[CURRENT, pick(search, troubles)]
            trouble = rival if rival.missed > trouble.missed else trouble
        for index in range(length):
            if trial[index] == trouble.slot:
                position, station = index, trouble.station
        if uniform(search) < 0.4:
            position = max(position - int(-3 * math.log(uniform(search))), 0)
    choice, odds = uniform(search), search.odds
    if choice < odds[0]:
        return moves.supply(tables, position, free_from)
    if not length or rows[trial[position]].fixed:
        return False
    slot = trial[position]
    piece = pick(search, rows[slot].count)
    for index in range(rows[slot].count):
        if tables.columns[tables.pieces[slot, index].column].depot == station and uniform(search) < 0.7:
            piece = index
    if choice < odds[2]:
        return moves.transfer(tables, position, piece, free_from, choice >= odds[1])
    if choice < odds[4]:
        return moves.resize(tables, position, piece, choice >= odds[3])
    if choice < odds[6]:
        return moves.share_out(tables, position, free_from, choice >= odds[5])
    if choice < odds[7]:
        return moves.shift(tables, position, free_from)
    return moves.toggle_end(tables, position)


@kernel
def _settle(tables: Tables) -> bool:
    """Drops the trial's empty rows and lays out its new ones, and tells whether all of them are allowed."""
    search, rows, trial, columns = tables.search[0], tables.rows, tables.sequences[TRIAL], tables.columns
    kept, allowed, in_fill = search.first, True, False
    for position in range(search.first, search.lengths[TRIAL]):
        slot = trial[position]
        if not rows[slot].used:
            in_fill = in_fill or rows[slot].segment != NONE
            if not 0 <= rows[slot].count < search.most_pieces:
                return False
            allowed = lay_out(tables, slot) and allowed
        search.reshaped = search.reshaped or not rows[slot].count
        if rows[slot].count:
            trial[kept] = slot
            kept += 1
    search.lengths[TRIAL] = kept
    if in_fill:
        search.first = 0
        # What is left of a proposed order's line fill may not grow past what it was.
        for column in range(search.flexible_columns):
            total = 0.0
            for position in range(kept if columns[column].volume < np.inf else 0):
                for index in range(rows[trial[position]].count):
                    piece = tables.pieces[trial[position], index]
                    total += piece.volume if piece.column == column else 0.0
            allowed = allowed and total <= columns[column].volume
    return allowed and kept + _ROOM < search.most_rows


@kernel
def _copy(search: Table, sequences: Table, source: int, target: int) -> None:
    search.lengths[target] = search.lengths[source]
    for position in range(search.lengths[source]):
        sequences[target, position] = sequences[source, position]


@kernel
def _adopt(tables: Tables) -> None:
    """Makes the trial the current sequence, and the best too if it is, and frees the slots that neither uses."""
    search, rows, sequences, scores = tables.search[0], tables.rows, tables.sequences, tables.scores
    keep(tables)
    _copy(search, sequences, number(TRIAL), number(CURRENT))
    if search.fresh or _is_better(search, scores[CURRENT], scores[BEST]):
        scores[BEST] = scores[CURRENT]
        _copy(search, sequences, number(TRIAL), number(BEST))
    for slot in range(len(rows)):
        rows[slot].used = slot == FLUSH_SLOT
    for which in (CURRENT, BEST):
        for position in range(search.lengths[which]):
            rows[sequences[which, position]].used = True
    free = 0
    for slot in range(len(rows)):
        if not rows[slot].used:
            tables.free_slots[free] = slot
            free += 1


def anneal(given: Tables, work: int) -> None:
    """Goes on until the search's moves, or this much work, are spent. A fresh trial is adopted first."""
    tables = by_pointer(given)
    search = tables.search[0]
    work += search.work
    while search.fresh or (search.runs and search.moves > 0 and search.work < work):
        limit, made = np.inf, True
        if search.fresh:
            search.first = 0
        else:
            search.moves -= 1
            search.work += _WORK_A_MOVE
            search.temperature *= search.cooling
            search.miss_factor *= search.tightening
            _copy(search, tables.sequences, number(CURRENT), number(TRIAL))
            search.taken, search.first, search.after = 0, search.lengths[TRIAL], search.lengths[TRIAL]
            search.reshaped = False
            limit = -search.temperature * math.log(uniform(search))
            made = _propose(tables)
        rise = run_trial(tables, limit) if made and (_settle(tables) or search.fresh) else np.inf
        if search.keep_price and not search.fresh and tables.tallies[TRIAL, -1].stored < tables.scores[CURRENT].stored:
            # No move makes a row as it was again, so a repair changes one only if that pays for itself at once.
            limit = 0.0
        accepted = rise < limit
        if search.fresh:
            search.runs = accepted
        if accepted or search.fresh:
            _adopt(tables)
            search.accepted += 1
        search.fresh = False
