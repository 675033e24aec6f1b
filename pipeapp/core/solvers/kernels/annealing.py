"""Simulated annealing over swaps, inserts and moves of whole blocks."""

import math

import numpy as np

from pipeapp.core.solvers.kernels.checkpoints import retrace
from pipeapp.core.solvers.kernels.jit import inner, reader_of
from pipeapp.core.solvers.kernels.pumping import simulation_at
from pipeapp.core.solvers.kernels.records import WALK, Table

_walk_at = reader_of(WALK)


@inner
def _uniform(walk: Table) -> float:
    """Knuth's 64-bit linear congruence. Each walk has its own, so threads cannot disturb a seed's result."""
    walk.random = walk.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (float(np.int64(walk.random >> np.uint64(11))) + 0.5) / 2.0**53


@inner
def _propose(walk: Table, lots: Table, sequence: Table, trial: Table) -> tuple[int, int]:
    """Makes a move in `trial`, and gives the positions between which it lies. They are equal if it does not fit."""
    kind = _uniform(walk)
    first = walk.first + int(_uniform(walk) * (walk.last - walk.first))
    last = first + 2 + int(-walk.reach * math.log(_uniform(walk)))
    if last > walk.last:
        return first, first
    if kind < 0.3:
        trial[first], trial[last - 1] = sequence[last - 1], sequence[first]
        return first, last
    if kind < 0.5:
        turn = 1
    elif kind < 0.7:
        turn = last - first - 1
    else:
        turn = 1 + int(_uniform(walk) * (last - first - 1))
    for index in range(first, last):
        trial[index] = sequence[index + turn if index + turn < last else index + turn - last + first]
    return first, last


def anneal(address: int, work: int) -> None:
    """Goes on until the walk's moves or this much work are spent, or it reaches its goal.

    Whatever the caller has changed in the simulation's trial is adopted first.
    """
    walk = _walk_at(address)
    sim = simulation_at(walk.simulation)
    sequence, trial, best = walk.sequence, sim.trial, walk.best
    first, last = np.int64(0), sim.length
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
            for index in range(sim.length):
                best[index] = sequence[index]
            if not sim.forbidden and sim.cost <= walk.goal:
                walk.moves = 0
        if walk.moves <= 0 or sim.work >= work:
            return
        walk.moves -= 1
        walk.temperature *= walk.cooling
        sim.work += 10
        limit = -walk.temperature * math.log(_uniform(walk))
        first, last = _propose(walk, sim.lots, sequence, trial)
