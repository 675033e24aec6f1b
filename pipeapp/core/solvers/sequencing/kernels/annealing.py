"""Simulated annealing over swaps, inserts and moves of whole blocks."""

import math

import numpy as np

from pipeapp.core.solvers.sequencing.kernels.checkpoints import rescore
from pipeapp.core.solvers.sequencing.kernels.jit import inner, reader_of, wide
from pipeapp.core.solvers.sequencing.kernels.pumping import simulation_at
from pipeapp.core.solvers.sequencing.kernels.records import WALK, Table

_walk_at = reader_of(WALK)


@inner
def _uniform(walk: Table) -> float:
    """Draws from Knuth's linear congruential generator. Each walk has its own, so a seed's result is fixed."""
    walk.random = walk.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (float(np.int64(walk.random >> np.uint64(11))) + 0.5) / 2.0**53


@inner
def _distance(walk: Table, mean: float) -> int:
    return 1 + int(-mean * math.log(_uniform(walk)))


@inner
def _pick(walk: Table, lots: Table) -> int:
    while True:
        position: int = walk.first + int(_uniform(walk) * (walk.last - walk.first))
        if _uniform(walk) < lots[walk.sequence[position]].pick_chance:
            return position


@inner
def _last_of_run(walk: Table, lots: Table, position: int, step: int) -> int:
    """Gives the last position, going one way, of a run of one product."""
    product = lots[walk.sequence[position]].product
    while walk.first <= position + step < walk.last and lots[walk.sequence[position + step]].product == product:
        position += step
    return position


@inner
def _propose(walk: Table, lots: Table, trial: Table) -> tuple[int, int]:
    """Makes a move in `trial`, and gives the positions between which it lies. They are equal if it does not fit.

    Every move exchanges a block at one end of a stretch with a block, perhaps empty, at the other.
    """
    sequence, mix = walk.sequence, walk.mix
    here = _pick(walk, lots)
    lot = lots[sequence[here]]
    step = -1 if _uniform(walk) < 0.5 else 1
    distance = _distance(walk, lot.long_move if _uniform(walk) < mix.long else mix.short_move)
    move = _uniform(walk)
    near, far = 1, 1
    if move < mix.depot_swaps:
        # Orders for much the same depot can change places without upsetting those for nearer depots.
        spread, distance = int(mix.depot_spread * _uniform(walk)), 1
        while walk.first <= here + step * distance < walk.last:
            apart = abs(lots[sequence[here + step * distance]].depot - lot.depot)
            if apart <= spread and _uniform(walk) < mix.depot_match:
                break
            distance += 1
    elif move > mix.depot_swaps + mix.swaps:
        far = 0
        if move > 1 - mix.blocks:
            near = 1 + _distance(walk, mix.block_size)
            far = _distance(walk, mix.block_size) if _uniform(walk) < mix.exchanged else 0
    by_runs = lot.product != 0 and _uniform(walk) < mix.runs
    if by_runs and near > 1:
        here = _last_of_run(walk, lots, here, -step)
    there = here + step * (distance + near - 1 + max(far - 1, 0))
    if not walk.first <= there < walk.last:
        return here, here
    if by_runs:
        if near > 1:
            near = abs(_last_of_run(walk, lots, here + step * (near - 2), step) - here) + 1
        if far != 1:
            there = _last_of_run(walk, lots, there, step)
    length = abs(there - here) + 1
    if near + max(far, 1) > length:
        return here, here
    backwards = _uniform(walk) < mix.reversed
    for index in range(length):
        if index < far:
            taken = length - far + index
        elif index < length - near:
            taken = index - far + near
        else:
            taken = length - 1 - index if backwards else index - length + near
        trial[here + step * index] = sequence[here + step * taken]
    return min(here, there), max(here, there) + 1


@inner
def _is_best(walk: Table, sim: Table) -> bool:
    if sim.forbidden != walk.best_forbidden:
        return bool(sim.forbidden < walk.best_forbidden)
    if abs(sim.cost - walk.best_cost) > 1e-9 * abs(sim.cost) + walk.noise:
        return bool(sim.cost < walk.best_cost)
    return bool(sim.tie < walk.best_tie - 1e-9 * sim.tie)


def anneal(address: int, work: int) -> None:
    """Goes on until the walk's moves or this much work are spent, or it reaches its goal.

    Whatever the caller has changed in the simulation's trial is adopted first.
    """
    walk = _walk_at(address)
    sim = simulation_at(walk.simulation)
    sequence, trial, best = walk.sequence, sim.trial, walk.best
    first, last = wide(0), sim.length
    while first < last and trial[first] == sequence[first]:
        first += 1
    while first < last and trial[last - 1] == sequence[last - 1]:
        last -= 1
    limit = np.inf
    work += sim.work
    while True:
        if first < last:
            change = rescore(sim, first, last, limit)
            if change <= limit < np.inf:
                limit = np.inf
                continue
            if limit < np.inf:
                for index in range(first, last):
                    trial[index] = sequence[index]
            else:
                for index in range(first, last):
                    sequence[index] = trial[index]
        if _is_best(walk, sim):
            walk.best_forbidden, walk.best_cost, walk.best_tie = sim.forbidden, sim.cost, sim.tie
            for index in range(walk.first, walk.last):
                best[index] = sequence[index]
        if walk.moves <= 0 or sim.work >= work or (not sim.forbidden and sim.cost <= walk.goal):
            return
        walk.moves -= 1
        walk.temperature *= walk.cooling
        sim.work += 10
        limit = -walk.temperature * math.log(_uniform(walk))
        first, last = _propose(walk, sim.lots, trial)
