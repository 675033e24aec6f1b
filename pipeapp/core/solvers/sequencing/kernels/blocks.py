"""Branch and bound for one source at one rate: place the orders for the nearest depots first.

A delivery's times depend only on how much is ahead of it and on the orders for nearer depots. So a node is a
sequence of blocks, each a set of orders not yet sorted. Branching splits a block into those ahead of the next
order, that order, and those behind, which settles that order's cost exactly and narrows the times of the rest.
"""

from pipeapp.core.solvers.sequencing.kernels.jit import inner, reader_of
from pipeapp.core.solvers.sequencing.kernels.records import BLOCKS, HALF_SET, NONE, Table

_tree_at = reader_of(BLOCKS)
_HALF = 1 << HALF_SET


@inner
def _volume(tree: Table, orders: int) -> int:
    volume: int = tree.volumes[orders & (_HALF - 1)] + tree.volumes[_HALF + (orders >> HALF_SET)]
    return volume


@inner
def _cost(tree: Table, mark: Table, soonest: int, latest: int) -> float:
    """Gives the least that a piece can cost, given the range of its rank.

    A drop leaves a segment when a segmentful has entered behind it. Stepping back a segment at a time, and
    counting in what each depot takes out, gives the place in the stream that is being pumped at that moment.
    """
    start, finish = latest, soonest + mark.size - 1
    for station in range(mark.depot - 1, 0, -1):
        depot = tree.depots[station]
        start += tree.depots[station + 1].capacity
        finish += tree.depots[station + 1].capacity
        if depot.marks > tree.depots[station - 1].marks:
            start_cycles = max(start - depot.fill, 0) // depot.through
            finish_cycles = max(finish - depot.fill, 0) // depot.through
            start_place, finish_place = start - start_cycles * depot.through, finish - finish_cycles * depot.through
            start += start_cycles * depot.taken
            finish += finish_cycles * depot.taken
            for index in range(tree.depots[station - 1].marks, depot.marks):
                other = tree.marks[index]
                if other.low <= start_place:
                    start += other.size
                if other.high <= finish_place:
                    finish += other.size
    first = tree.depots[1].capacity
    cost: float = mark.weight * (max(mark.earliest - (start + first), 0.0) + max(finish + 1 + first - mark.latest, 0.0))
    return cost


@inner
def _bound(tree: Table, depth: int, bound: float) -> float:
    """Adds the least cost of each piece that has not been placed, until that reaches the cutoff."""
    for index in range(tree.mark_count):
        mark = tree.marks[index]
        soonest = latest = mark.rank
        if mark.order != NONE:
            if mark.order < depth:
                continue
            block = tree.blocks[depth * tree.free + mark.order]
            passing, arriving = tree.depots[mark.depot].beyond, tree.depots[mark.depot - 1].beyond
            mark.low = mark.place + _volume(tree, block.ahead & passing)
            mark.high = mark.low + _volume(tree, block.members & passing)
            soonest += _volume(tree, block.ahead & arriving)
            latest = soonest + _volume(tree, block.members & arriving) - mark.size
        if mark.weight:
            bound += _cost(tree, mark, soonest, latest)
            if bound >= tree.cutoff:
                break
    return bound


def split_blocks(address: int, work: int) -> None:
    """Searches the tree until it finds a plan within the cutoff, or has done this much work.

    Free orders are numbered by depot, and depth d places order d. Its choice is the set ahead of it in its block.
    """
    tree = _tree_at(address)
    choice, free = tree.choice, tree.free
    tree.found = False
    while tree.depth != NONE and tree.nodes > 0 and work > 0:
        depth = tree.depth
        block = tree.blocks[depth * free + depth]
        others = block.members & ~(1 << depth)
        if not choice[depth]:
            tree.depth -= 1
            continue
        ahead = choice[depth] = others if choice[depth] == NONE else (choice[depth] - 1) & others
        if not depth and (ahead * 2654435761 >> 20) % tree.threads != tree.thread:
            continue
        tree.nodes -= 1
        work -= 10
        mark = tree.marks[tree.mark_of[depth]]
        rank = mark.rank + _volume(tree, (block.ahead | ahead) & tree.depots[mark.depot - 1].beyond)
        settled = tree.settled[depth] + _cost(tree, mark, rank, rank)
        if settled >= tree.cutoff:
            continue
        mark.low = mark.high = mark.place + _volume(tree, (block.ahead | ahead) & tree.depots[mark.depot].beyond)
        for order in range(depth + 1, free):
            tree.blocks[(depth + 1) * free + order] = tree.blocks[depth * free + order]
            child = tree.blocks[(depth + 1) * free + order]
            if ahead >> order & 1:
                child.members = ahead
            elif others >> order & 1:
                child.ahead |= ahead | 1 << depth
                child.members = others & ~ahead
        work -= 4 * tree.mark_count
        if _bound(tree, depth + 1, settled) >= tree.cutoff:
            continue
        if depth == free - 1:
            tree.found = True
            return
        tree.depth += 1
        tree.settled[depth + 1] = settled
        choice[depth + 1] = NONE
