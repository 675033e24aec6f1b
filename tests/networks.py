"""Seeded random projects with branches, strips, tanks and every other rule of the general model."""

import random
from dataclasses import replace
from itertools import combinations

from pipeapp import (
    Batch,
    Costs,
    Forecast,
    Hold,
    InterfaceRule,
    Order,
    Outage,
    Part,
    Piece,
    Plan,
    PlanRate,
    Product,
    Project,
    Segment,
    Station,
    Tank,
)
from pipeapp.core.model.network import Network
from pipeapp.core.model.validation import find_faults


def tree_project(seed, batches=None, **settings):
    """A small tree in whole volumes, with a plan of mixed parts."""
    rng = random.Random(f"tree {seed}")

    def sometimes(value, share=0.3):
        return value if rng.random() < share else None

    count = rng.randint(3, 7)
    names = [f"N{index}" for index in range(count)]
    network = Network(names, [i if rng.random() < 0.6 else rng.randint(0, i) for i in range(count - 1)])
    inner = [station for station in network.stations if network.outlets(station)]
    sources = [0, *(station for station in inner[1:] if rng.random() < 0.25)]
    stations = [
        Station(
            name,
            "source" if not index else "both" if index in sources else "destination",
            sometimes(rng.choice([2, 3, 5])),
            sometimes(rng.choice([0.5, 1]), 0.2),
            sometimes(rng.choice([1, 3]), 0.2) if index in inner[1:] else None,
        )
        for index, name in enumerate(names)
    ]
    orders = []

    def part(product, source, depots, volumes):
        pieces = {}
        for volume in volumes:
            depot = names[rng.choice(depots)]
            route = (product, names[source], depot)
            alike = [i for i, o in enumerate(orders) if (o.product, o.source, o.destination) == route]
            if alike and rng.random() < 0.2:
                index = rng.choice(alike)
                orders[index] = replace(orders[index], volume=orders[index].volume + volume)
            else:
                index, earliest = len(orders), rng.randint(0, 50)
                window = sometimes(earliest, 0.7), sometimes(earliest + rng.randint(5, 40), 0.7)
                orders.append(Order(f"O{index}", *route, volume, *window, sometimes(rng.randint(1, 20), 0.1)))
            pieces[orders[index].id] = pieces.get(orders[index].id, 0) + volume
        return Part(tuple(Piece(*piece) for piece in pieces.items()))

    def beyond(station):
        return [other for other in network.stations if network.is_downstream(other, of=station)]

    segments = []
    for segment in network.segments:
        start, end, volume = network.start_of(segment), network.end_of(segment), rng.randint(4, 25)
        room, contents = rng.choice([volume, volume, volume, rng.randint(0, volume)]), []
        while room:
            size = rng.randint(1, room)
            first = rng.randint(1, size)
            held = part(rng.choice("ABC"), 0, [end, *beyond(end)], filter(None, (first, size - first)))
            contents.append(held if len(held.pieces) > 1 else held.pieces[0])
            room -= size
        limits = sometimes(rng.choice([2, 4])), tuple(contents), sometimes(rng.choice([0.5, 1.5]), 0.2)
        segments.append(Segment(names[start], names[end], volume, *limits))

    planned = []
    for index in range(batches or rng.randint(2, 6)):
        product, source = rng.choice("ABC"), rng.choice([0, *sources])
        parts = [
            part(product, source, beyond(source), [rng.randint(1, 12) for _ in range(rng.randint(1, 4))])
            for _ in range(rng.choice([1, 1, 2, 3]))
        ]
        planned.append(Batch(f"B{index + 1}", tuple(parts)))

    outages = []
    for start in rng.sample(range(60), rng.randint(0, 3)):
        place = rng.choice([{}, {"station": rng.choice(names)}, {"segment": rng.choice(names[1:])}])
        outages.append(Outage(start, start + rng.randint(1, 12), max_rate=rng.choice([0, 0, 1]), **place))
    tanks = [
        Tank(
            name,
            product,
            40,
            rng.randint(5, 35),
            rng.randint(0, 15),
            4,
            closing=sometimes(15),
            forecast=sometimes((Forecast(20, rng.randint(0, 20)), Forecast(45, rng.randint(0, 20)))) or (),
        )
        for name in names[1:]
        for product in "ABC"
        if rng.random() < 0.3
    ]
    if rng.random() < 0.4:
        tanks.append(Tank("N0", rng.choice("ABC"), 60, rng.randint(10, 50), -rng.randint(5, 25), 5, feeds_line=True))
    project = Project(
        stations=tuple(stations),
        segments=tuple(segments),
        orders=tuple(orders),
        rate=6,
        flush=sometimes(rng.choice("ABC"), 0.7),
        horizon=sometimes(rng.randint(30, 120), 0.6),
        min_batch=rng.choice([0, 0, 4]),
        products=sometimes((Product("B", 3.5),)) or (),
        outages=tuple(outages),
        tanks=tuple(tanks),
        costs=Costs(
            rng.choice([1, 3]), rng.choice([0, 2]), sometimes(4), rng.choice([0, 0.5]), rng.choice([0, 0, 0.2])
        ),
        interfaces=tuple(
            InterfaceRule(pair, rng.random() < 0.15, rng.randint(0, 3), rng.choice([0, 3, 7]))
            for pair in combinations("ABC", 2)
        ),
        plan=Plan(
            batches=tuple(planned),
            holds=tuple(Hold(rng.randint(0, 60), rng.randint(1, 50)) for _ in range(rng.choice([0, 1, 2]))),
            rates=tuple(PlanRate(rng.randint(0, 60), rng.choice([None, 2, 4])) for _ in range(rng.choice([0, 1, 2]))),
        ),
    )
    project = replace(project, **settings)
    # Line fill that no repeat would push needs a flush.
    return replace(project, flush="A") if find_faults(project) else project
