"""Simulated annealing over swaps, inserts and moves of whole blocks."""

import math

import numpy as np

from pipeapp.core.solvers.sequencing.kernels.checkpoints import retrace
from pipeapp.core.solvers.sequencing.kernels.jit import inner, reader_of, wide
from pipeapp.core.solvers.sequencing.kernels.pumping import simulation_at
from pipeapp.core.solvers.sequencing.kernels.records import WALK, Table

_walk_at = reader_of(WALK)

# The mix of moves. The rest are inserts of one order.
_PEERS, _SWAPS, _BLOCKS = 0.15, 0.25, 0.2
# How often a move goes far, a block is exchanged for another or turned round, and blocks are runs of one product.
_FAR, _EXCHANGED, _TURNED, _RUNS = 0.3, 0.2, 0.3, 0.4
_NEAR_REACH = 2.5


@inner
def _uniform(walk: Table) -> float:
    """Knuth's 64-bit linear congruence. Each walk has its own, so threads cannot disturb a seed's result."""
    walk.random = walk.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (float(np.int64(walk.random >> np.uint64(11))) + 0.5) / 2.0**53


@inner
def _distance(walk: Table, mean: float) -> int:
    return 1 + int(-mean * math.log(_uniform(walk)))


@inner
def _pick(walk: Table, lots: Table) -> int:
    while True:
        position: int = walk.first + int(_uniform(walk) * (walk.last - walk.first))
        if _uniform(walk) < lots[walk.sequence[position]].focus:
            return position


@inner
def _end_of_run(walk: Table, lots: Table, position: int, step: int) -> int:
    """The last position, going one way, of a run of one product."""
    kind = lots[walk.sequence[position]].kind
    while walk.first <= position + step < walk.last and lots[walk.sequence[position + step]].kind == kind:
        position += step
    return position


@inner
def _propose(walk: Table, lots: Table, trial: Table) -> tuple[int, int]:
    """Makes a move in `trial`, and gives the positions between which it lies. They are equal if it does not fit.

    Every move exchanges a block at one end of a stretch with a block, perhaps empty, at the other.
    """
    sequence = walk.sequence
    here = _pick(walk, lots)
    lot = lots[sequence[here]]
    step = 1 - 2 * int(_uniform(walk) < 0.5)
    distance = _distance(walk, lot.reach if _uniform(walk) < _FAR else _NEAR_REACH)
    move = _uniform(walk)
    near, far = 1, 1
    if move < _PEERS:
        # Orders for much the same depot can change places without upsetting those for nearer depots.
        spread, distance = int(4 * _uniform(walk)), 1
        while walk.first <= here + step * distance < walk.last:
            if abs(lots[sequence[here + step * distance]].depot - lot.depot) <= spread and _uniform(walk) < 0.6:
                break
            distance += 1
    elif move > _PEERS + _SWAPS:
        far = 0
        if move > 1 - _BLOCKS:
            near = 1 + _distance(walk, 1.5)
            far = _distance(walk, 1.5) if _uniform(walk) < _EXCHANGED else 0
    by_runs = lot.kind != 0 and _uniform(walk) < _RUNS
    if by_runs and near > 1:
        here = _end_of_run(walk, lots, here, -step)
    there = here + step * (distance + near - 1 + max(far - 1, 0))
    if not walk.first <= there < walk.last:
        return here, here
    if by_runs:
        if near > 1:
            near = abs(_end_of_run(walk, lots, here + step * (near - 2), step) - here) + 1
        if far != 1:
            there = _end_of_run(walk, lots, there, step)
    length = abs(there - here) + 1
    if near + max(far, 1) > length:
        return here, here
    backwards = _uniform(walk) < _TURNED
    for index in range(length):
        if index < far:
            taken = length - far + index
        elif index < length - near:
            taken = index - far + near
        else:
            taken = length - 1 - index if backwards else index - length + near
        trial[here + step * index] = sequence[here + step * taken]
    return min(here, there), max(here, there) + 1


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
            change = retrace(sim, first, last, limit)
            if change <= limit < np.inf:
                limit = np.inf
                continue
            if limit < np.inf:
                for index in range(first, last):
                    trial[index] = sequence[index]
            else:
                for index in range(first, last):
                    sequence[index] = trial[index]
        if sim.forbidden < walk.best_forbidden or (
            sim.forbidden == walk.best_forbidden and sim.cost < walk.best_cost - 1e-9 * abs(sim.cost)
        ):
            walk.best_forbidden, walk.best_cost = sim.forbidden, sim.cost
            for index in range(walk.first, walk.last):
                best[index] = sequence[index]
        if walk.moves <= 0 or sim.work >= work or (not sim.forbidden and sim.cost <= walk.goal):
            return
        walk.moves -= 1
        walk.temperature *= walk.cooling
        sim.work += 10
        limit = -walk.temperature * math.log(_uniform(walk))
        first, last = _propose(walk, sim.lots, trial)
