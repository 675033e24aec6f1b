"""Branch and bound for any project: extend the sequence an order at a time, and simulate as it grows."""

from pipeapp.core.solvers.sequencing.kernels.checkpoints import restore, save
from pipeapp.core.solvers.sequencing.kernels.delays import finish_late, longest_delay
from pipeapp.core.solvers.sequencing.kernels.jit import inner, reader_of, wide
from pipeapp.core.solvers.sequencing.kernels.pumping import pump, simulation_at
from pipeapp.core.solvers.sequencing.kernels.records import LAST, NONE, PREFIXES, Table

_tree_at = reader_of(PREFIXES)


@inner
def _beaten(tree: Table, state: Table) -> bool:
    return bool(state.forbidden > tree.forbidden or (state.forbidden == tree.forbidden and state.cost >= tree.cutoff))


@inner
def _must_arrive(sim: Table, station: int, volume: int) -> int:
    """Gives the least to be pumped before so much more reaches a station. The depots before it take their part."""
    next_source = sim.stations[station - 1].next_source
    while station > 1 and sim.stations[station - 2].next_source == next_source:
        station -= 1
        row = sim.stations[station].head
        if row != NONE:
            passed = sim.pieces[row].place - sim.stations[station].gap + volume
            while row != NONE and sim.pieces[row].place < passed:
                volume += sim.pieces[row].size
                row = sim.pieces[row].behind
    return volume


@inner
def _add_bound(tree: Table, sim: Table, position: int) -> None:
    """Charges what the rest of the run is sure to cost. This spoils the state."""
    state = sim.state
    seen = 1 << min(sim.stations[0].kind, 62)
    for index in range(position, sim.length):
        lot = sim.lots[sim.trial[index]]
        time = state.time + tree.transit[sim.trial[index]]
        if lot.latest - time < longest_delay(sim):
            finish_late(sim, lot, time)
        if sim.repairing and sim.targets[sim.trial[index]].weight:
            finish_late(sim, sim.targets[sim.trial[index]], time)
        if lot.source == 0 and sim.stations[0].planned and not seen & 1 << min(lot.kind, 62):
            seen |= 1 << min(lot.kind, 62)
            state.cost += tree.entry_cost[lot.kind]
    for index in range(1, sim.station_count):
        row = sim.stations[index].head
        volume = sim.stations[index].gap - (0 if row == NONE else sim.pieces[row].place)
        while row != NONE:
            piece = sim.pieces[row]
            volume += piece.size
            if piece.flags & LAST and piece.size:
                own = volume + piece.place
                time = state.time + own * tree.quickest[index]
                time += (_must_arrive(sim, index, own) - own) * tree.quickest[0]
                if sim.lots[piece.lot].latest - time < longest_delay(sim):
                    finish_late(sim, sim.lots[piece.lot], time)
                sim.work += index
            row = piece.behind


def extend_prefixes(address: int, work: int) -> None:
    """Searches the tree until it finds a plan within the cutoff, or has done this much work.

    Checkpoint d holds the line after the locked lots and d free ones, except that the first is time 0.
    """
    tree = _tree_at(address)
    sim = simulation_at(tree.simulation)
    state, trial, choice = sim.state, sim.trial, tree.choice
    locked = sim.length - tree.free
    work += sim.work
    tree.found = False
    while tree.depth != NONE and tree.nodes > 0 and sim.work < work:
        depth = tree.depth
        position = locked + depth
        if choice[depth] == NONE:
            choice[depth] = position
        else:
            trial[position], trial[choice[depth]] = trial[choice[depth]], trial[position]
            choice[depth] += 1
            if choice[depth] == sim.length:
                tree.depth -= 1
                continue
            trial[position], trial[choice[depth]] = trial[choice[depth]], trial[position]
        if (
            depth == min(2, tree.free - 2)
            and (choice[0] + choice[depth // 2] + choice[depth]) % tree.threads != tree.thread
        ):
            continue
        tree.nodes -= 1
        restore(sim, depth)
        # The last two orders leave nothing to choose, so the run goes on to its end.
        complete = depth >= tree.free - 2
        at = position if depth else wide(0)
        while state.undelivered and not _beaten(tree, state) and (complete or at <= position):
            pump(sim, at)
            at += 1
        if _beaten(tree, state):
            continue
        if complete:
            tree.found = True
            return
        save(sim, depth + 1)
        _add_bound(tree, sim, at)
        if not _beaten(tree, state):
            tree.depth += 1
            choice[depth + 1] = NONE
