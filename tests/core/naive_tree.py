"""A tree's flow done with small cells, each of one order, sharing no code with the core.

A mixed part becomes its orders in turn, a cell at a time. The smaller the cells, the nearer that is to an even mix.
"""

from collections import deque
from itertools import chain, cycle


def in_turns(amounts):
    """Each key as often as its amount, spread as evenly as can be."""
    turns = [((index + 0.5) / amount, key) for key, amount in amounts.items() for index in range(amount)]
    return [key for _, key in sorted(turns)]


def cell_deliveries(project, cells_per_unit):
    """For each order, the volume pumped when its delivery starts and when it finishes."""
    orders = {order.id: order for order in project.orders}
    feeder = {segment.downstream: segment.upstream for segment in project.segments}
    volume = {segment.downstream: segment.volume for segment in project.segments}

    def cells(part):
        return in_turns({piece.order: piece.volume * cells_per_unit for piece in part.pieces})

    def outlets(station):
        return [name for name, upstream in feeder.items() if upstream == station]

    def beyond(name):
        return volume[name] + sum(map(beyond, outlets(name)))

    flush_turns = {name: cycle(in_turns({o: beyond(o) for o in outlets(name)})) for name in feeder.values()}

    def next_station(station, order):
        if order is None:
            return next(flush_turns[station]) if station in flush_turns else None
        name = orders[order].destination
        while name != station and feeder[name] != station:
            name = feeder[name]
        return None if name == station else name

    pipes = {s.downstream: deque((o, True) for item in s.contents for o in cells(item)) for s in project.segments}
    plan = [order for batch in project.plan.batches for part in batch.parts for order in cells(part)]
    following = cycle([None] if project.flush else plan)
    stream = chain(((order, True) for order in plan), ((order, False) for order in following))
    left = sum(order.volume for order in project.orders) * cells_per_unit
    spans = {}
    for pumped, cell in enumerate(stream):
        if not left:
            break
        station = project.stations[0].name if cell[0] is None else orders[cell[0]].source
        while station := next_station(station, cell[0]):
            pipes[station].appendleft(cell)
            if len(pipes[station]) <= volume[station] * cells_per_unit:
                break
            cell = pipes[station].pop()
        else:
            if cell[1]:
                spans[cell[0]] = (spans.get(cell[0], (pumped,))[0], pumped + 1)
                left -= 1
    return {order: (start / cells_per_unit, end / cells_per_unit) for order, (start, end) in spans.items()}
