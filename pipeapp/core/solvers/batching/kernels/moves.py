"""The changes that the annealing tries. Each makes a trial, and tells whether it could."""

import math

from pipeapp.core.solvers.batching.kernels.editing import (
    add,
    move_volume,
    new_row,
    own_slot,
    partner,
    pick,
    rounded,
    some_of,
    touch,
    uniform,
)
from pipeapp.core.solvers.batching.kernels.jit import kernel, number
from pipeapp.core.solvers.batching.kernels.records import NONE, TRIAL, WITH_HEAD, WITH_TAIL, Table, Tables


@kernel
def _distance(search: Table, mean: float) -> int:
    return int(-mean * math.log(uniform(search)))


@kernel
def _direction(search: Table) -> int:
    return 1 if uniform(search) < 0.5 else -1


@kernel
def _open_gap(tables: Tables, gap: int, kind: int, free_from: int) -> int:
    """Puts an empty row into the plan before a position, or into the middle of the row there, and gives its slot."""
    search, rows = tables.search[0], tables.rows
    gap = min(max(gap, free_from), search.lengths[TRIAL])
    if gap < search.lengths[TRIAL] and search.may_mix and uniform(search) < 0.3:
        cut = own_slot(tables, gap)
        ahead = new_row(tables, gap, rows[cut].kind, rows[cut].segment)
        move_volume(tables, cut, ahead, uniform(search), uniform(search) < 0.3)
        gap += 1
    return new_row(tables, gap, kind, number(NONE))


@kernel
def transfer(tables: Tables, position: int, index: int, free_from: int, exchange: bool) -> bool:
    """Moves some of a column to a row of its kind, or to a new one. In an `exchange`, another column comes back."""
    search, rows, pieces, columns = tables.search[0], tables.rows, tables.pieces, tables.columns
    trial = tables.sequences[TRIAL]
    here = own_slot(tables, position)
    column, volume = pieces[here, index].column, pieces[here, index].volume
    flexible = columns[column].flexible
    whole = uniform(search) < (0.15 if flexible else 0.7) or not (flexible or search.may_mix)
    moved = volume if whole else some_of(search, volume)
    step = _direction(search)
    other = partner(search, rows, trial, position, step)
    if rows[here].segment == NONE and not exchange and (other == NONE or uniform(search) < 0.06):
        add(rows, pieces, here, column, -moved)
        gap = position + max(step, 0) + step * _distance(search, 2.0)
        add(rows, pieces, _open_gap(tables, gap, rows[here].kind, free_from), column, moved)
        return True
    if other == NONE:
        return False
    there = own_slot(tables, other)
    # Line fill keeps its size, so as much must come back.
    in_fill = rows[here].segment != NONE or rows[there].segment != NONE
    if exchange or in_fill:
        back = pieces[there, pick(search, rows[there].count)]
        for place in range(rows[there].count):
            if whole and columns[pieces[there, place].column].depot == columns[column].depot and not flexible:
                back = pieces[there, place] if uniform(search) < 0.7 else back
        column_back, moved_back = back.column, back.volume
        kind = tables.kinds[rows[here].kind]
        # An order that leaves the line fill for the plan may also give its place to a flexible column.
        from_nothing = in_fill and rows[there].segment == NONE and kind.count > 0 and uniform(search) < 0.3
        if from_nothing:
            column_back, moved_back = kind.first + pick(search, kind.count), moved
        if column_back == column or (
            in_fill and not search.may_mix and not (flexible and columns[column_back].flexible)
        ):
            return False
        if in_fill or not whole:
            moved = moved_back = min(moved, moved_back)
        if not search.may_mix and not columns[column_back].flexible and moved_back < back.volume:
            return False
        if not from_nothing:
            add(rows, pieces, there, column_back, -moved_back)
        if rows[here].segment != NONE or columns[column_back].in_plan:
            add(rows, pieces, here, column_back, moved_back)
    add(rows, pieces, here, column, -moved)
    if rows[there].segment != NONE or columns[column].in_plan:
        add(rows, pieces, there, column, moved)
    return True


@kernel
def resize(tables: Tables, position: int, index: int, redirect: bool) -> bool:
    """Gives a tank more or less of a row. To `redirect` is to give as much less or more to another."""
    search, rows, pieces, columns = tables.search[0], tables.rows, tables.pieces, tables.columns
    slot = own_slot(tables, position)
    kind, column, volume = tables.kinds[rows[slot].kind], pieces[slot, index].column, pieces[slot, index].volume
    if not kind.count:
        return False
    other = kind.first + pick(search, kind.count)
    redirect = redirect or rows[slot].segment != NONE
    if not redirect and uniform(search) < 0.5:
        column = column if columns[column].flexible and uniform(search) < 0.7 else other
        add(rows, pieces, slot, column, some_of(search, rounded(search, rows[slot].size / 2) + search.quantum))
        return True
    if not columns[column].flexible or (redirect and other == column):
        return False
    moved = volume if uniform(search) < 0.15 or (redirect and not search.may_mix) else some_of(search, volume)
    add(rows, pieces, slot, column, -moved)
    if redirect:
        add(rows, pieces, slot, other, moved)
    return True


@kernel
def share_out(tables: Tables, position: int, free_from: int, dissolve: bool) -> bool:
    """Moves a fraction of a whole row to another of its kind, or to a new one. With `dissolve`, it moves all."""
    search, rows, trial = tables.search[0], tables.rows, tables.sequences[TRIAL]
    here, step = own_slot(tables, position), _direction(search)
    kind, segment = rows[here].kind, rows[here].segment
    whole_orders = not search.may_mix or uniform(search) < 0.7
    fraction = 1.0 if dissolve and uniform(search) < 0.5 else uniform(search) ** (1 if dissolve else 3)
    other = partner(search, rows, trial, position, step)
    if segment != NONE:
        # Line fill stays in its place: it can only be cut in two, or joined to the piece beside it.
        if not dissolve:
            move_volume(tables, here, new_row(tables, position, kind, segment), uniform(search), not search.may_mix)
            return True
        if other != position + step or rows[trial[other]].segment != segment:
            return False
        fraction = 1.0
    elif not dissolve and uniform(search) < 0.25:
        gap = position + max(step, 0) + step * _distance(search, 2.0)
        move_volume(tables, here, _open_gap(tables, gap, kind, free_from), uniform(search), whole_orders)
        return True
    if other == NONE or rows[trial[other]].segment != segment:
        return False
    move_volume(tables, here, own_slot(tables, other), fraction, whole_orders)
    if dissolve and rows[here].count:
        other = partner(search, rows, trial, position, -step)
        if other != NONE and rows[trial[other]].segment == segment:
            move_volume(tables, here, own_slot(tables, other), 1.0, whole_orders)
    return True


@kernel
def supply(tables: Tables, position: int, free_from: int) -> bool:
    """Adds some days of draw for the tanks of one kind to a row, or to a new one, or scales a row's supply down."""
    search, rows, pieces, columns = tables.search[0], tables.rows, tables.pieces, tables.columns
    choice = uniform(search)
    if choice < 0.2 or not free_from <= position < search.lengths[TRIAL]:
        kind = pick(search, len(tables.kinds) - 1)
        slot = _open_gap(tables, position + pick(search, number(2)), kind, free_from)
    else:
        slot = own_slot(tables, position)
    if choice > 0.6 and rows[slot].count:
        fraction = 1.0 if choice > 0.93 else uniform(search) ** 3
        for index in range(rows[slot].count - 1, -1, -1):
            column, volume = pieces[slot, index].column, pieces[slot, index].volume
            if columns[column].flexible:
                add(rows, pieces, slot, column, -volume if fraction == 1 else -rounded(search, fraction * volume))
        return True
    first, count = tables.kinds[rows[slot].kind].first, tables.kinds[rows[slot].kind].count
    if count and (not search.may_mix or uniform(search) < 0.2):
        first, count = first + pick(search, count), 1
    days = 0.05 * 100 ** uniform(search)
    for column in range(first, first + count):
        if columns[column].in_plan:
            add(rows, pieces, slot, column, rounded(search, days * columns[column].daily))
    return count > 0


@kernel
def shift(tables: Tables, position: int, free_from: int) -> bool:
    """Moves a block of rows past another, and sometimes turns it round or swaps it with a row beyond."""
    search, trial = tables.search[0], tables.sequences[TRIAL]
    step, block = _direction(search), 1 + _distance(search, 1.0)
    length = block + 1 + _distance(search, 1.2 if uniform(search) < 0.8 else 6.0)
    end = position + step * (length - 1)
    if min(position, end) < free_from or max(position, end) >= search.lengths[TRIAL]:
        return False
    if search.keep_price:
        # A repair counts a row that has moved as changed.
        own_slot(tables, position)
    choice = uniform(search)
    if choice < 0.15:
        trial[position], trial[end] = trial[end], trial[position]
    else:
        # Turning both blocks round, and then the whole, leaves each as it was in the other's place.
        for start, count in ((0, 0 if choice < 0.35 else block), (block, length - block), (0, length)):
            for index in range(count // 2):
                one, other = position + step * (start + index), position + step * (start + count - 1 - index)
                trial[one], trial[other] = trial[other], trial[one]
    search.reshaped = True
    touch(search, min(position, end), max(position, end))
    return True


@kernel
def toggle_end(tables: Tables, position: int) -> bool:
    """Gives a row a head or a tail, or takes it away."""
    search = tables.search[0]
    tables.rows[own_slot(tables, position)].ends ^= WITH_HEAD if uniform(search) < 0.5 else WITH_TAIL
    return True
