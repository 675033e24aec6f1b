"""Makes lines that strip and branch, each around a steady cycle that meets every window and keeps every tank safe."""

import random
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pipeapp import (
    Batch,
    Costs,
    Forecast,
    InterfaceRule,
    Order,
    Outage,
    Part,
    Piece,
    Plan,
    PlanRate,
    Project,
    Segment,
    Station,
    Tank,
)
from pipeapp.core.model.network import Network
from pipeapp.core.planning.advance import advance
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.tanks import TankLevel

_RATE, _STEADY_RATE, _LOT, _MARGIN = 900, 760, 10, 80
_WARM_UP_CYCLES = 3


@dataclass(frozen=True)
class Slate:
    """A set of products.

    Attributes:
        cycle: The steady cycle, as (product, share of the cycle's volume). Every depot takes the first product.
        costs: The price of each pair that may touch. Any other pair is forbidden.
    """

    cycle: tuple[tuple[str, float], ...]
    costs: dict[tuple[str, str], float]


THREE = Slate(
    (("Gasoil", 0.45), ("95", 0.22), ("98", 0.11), ("95", 0.22)),
    {("Gasoil", "95"): 5000, ("Gasoil", "98"): 6500, ("95", "98"): 700},
)
FIVE = Slate(
    (
        ("Diesel", 0.16),
        ("Heating oil", 0.14),
        ("Diesel", 0.1),
        ("Kerosene", 0.12),
        ("Diesel", 0.1),
        ("E5", 0.15),
        ("E10", 0.23),
    ),
    {
        ("Diesel", "Heating oil"): 900,
        ("Diesel", "Kerosene"): 1500,
        ("Heating oil", "Kerosene"): 2500,
        ("Diesel", "E5"): 4000,
        ("Diesel", "E10"): 4000,
        ("E5", "E10"): 500,
    },
)


@dataclass(frozen=True)
class Shape:
    """What kind of problem to make.

    Attributes:
        slate: Its products.
        depots: How many there are on the main line.
        days: How long it is.
        from_tanks: Whether it has tanks and no firm orders, or else firm orders with windows.
        spurs: How many depots lie on branches.
        margins: Whether depots have margins and minimum rates.
        refinery: Whether tanks at the source feed the line, and depots have forecasts and closing stocks.
        outages: Whether a depot and a segment each have one.
        dock: Whether a second source pumps a small batch in each cycle.
        room: A tank's working volume, as a multiple of what the steady cycle needs.
    """

    slate: Slate
    depots: int
    days: int
    from_tanks: bool
    spurs: int = 0
    margins: bool = False
    refinery: bool = False
    outages: bool = False
    dock: bool = False
    room: float = 1.8


FRESH = {
    "orders-three": Shape(THREE, 5, 30, False),
    "orders-five-tree": Shape(FIVE, 5, 30, False, spurs=2, outages=True),
    "orders-heart": Shape(THREE, 4, 30, False, margins=True),
    "orders-dock": Shape(FIVE, 4, 30, False, spurs=1, dock=True),
    "tanks-three": Shape(THREE, 5, 30, True),
    "tanks-five-tight": Shape(FIVE, 5, 30, True, room=1.4),
    "tanks-five-tree": Shape(FIVE, 5, 30, True, spurs=2),
    "tanks-heart": Shape(THREE, 4, 30, True, margins=True),
    "tanks-refinery": Shape(FIVE, 5, 30, True, spurs=1, refinery=True, outages=True),
}
YEAR = Shape(THREE, 13, 365, True, spurs=2)


def network_problem(shape: Shape, seed: int) -> tuple[Project, Project]:
    """Gives a project with no plan, and the same with the steady cycle that it was made around."""
    rng = random.Random(f"{shape} {seed}")
    cycle_hours = rng.uniform(100, 130)
    running = _steady_project(shape, rng, cycle_hours)
    planted = advance(evaluate(running), round(cycle_hours * (_WARM_UP_CYCLES - rng.random()))).project
    assert planted.plan is not None
    outages = (
        Outage(round(shape.days * 9.1), round(shape.days * 9.1) + 12, station=planted.stations[2].name),
        Outage(shape.days * 16, shape.days * 16 + 40, segment=planted.stations[3].name, max_rate=_RATE * 0.4),
    )
    planted = replace(planted, plan=replace(planted.plan, locked=0), outages=outages if shape.outages else ())
    if not shape.from_tanks:
        windows = zip(planted.orders, evaluate(planted).score.deliveries, strict=True)
        orders = tuple(
            replace(order, earliest=int(made.start - rng.uniform(2, 24)), latest=int(made.finish + rng.uniform(3, 24)))
            for order, made in windows
        )
        planted = replace(planted, orders=orders, tanks=())
        return replace(planted, plan=None), planted
    orders = tuple(replace(order, proposed=True) for order in planted.orders)
    planted = replace(planted, orders=orders, horizon=shape.days * 24, allow_new_orders=True)
    planted = replace(planted, tanks=tuple(_sized(level, shape) for level in evaluate(planted).score.tank_levels))
    return _by_product(planted), planted


def _steady_project(shape: Shape, rng: random.Random, cycle_hours: float) -> Project:
    names = ["Plant", *(f"Depot {n + 1}" for n in range(shape.depots)), *(f"Spur {n + 1}" for n in range(shape.spurs))]
    network = Network(names, [*range(shape.depots), *(rng.randrange(1, shape.depots) for _ in range(shape.spurs))])
    first, terminal, dock = shape.slate.cycle[0][0], shape.depots, shape.depots // 2
    products = list(dict.fromkeys(product for product, _ in shape.slate.cycle))
    weights = {
        product: {
            depot: rng.uniform(0.6, 1.4) * (0.3 * shape.depots + 0.5 if depot == terminal else 1)
            for depot in network.stations[1:]
            if depot == terminal or product == first or rng.random() < 0.7
        }
        for product in products
    }
    stations = [Station(names[0], "source")]
    for depot in network.stations[1:]:
        guarded = shape.margins and depot < terminal
        limits = (None if depot >= terminal else _RATE * 0.6, 20 if guarded else None, _MARGIN if guarded else None)
        stations.append(Station(names[depot], "both" if shape.dock and depot == dock else "destination", *limits))
    orders, segments = [], []
    for segment in network.segments:
        start, end = network.start_of(segment), network.end_of(segment)
        volume = rng.randint(300, 900) if end > terminal else rng.randint(15_000, 35_000) // shape.depots
        orders.append(Order(f"L{end}", first, names[0], names[max(end, terminal)], volume))
        segments.append(Segment(names[start], names[end], volume, contents=(Piece(f"L{end}", volume),)))

    batches: list[Batch] = []

    def add_batch(product: str, source: int, volumes: dict[int, float]) -> None:
        name = f"B{len(batches) + 1}"
        body = {f"{name}-{depot}": round(volume / _LOT) * _LOT for depot, volume in volumes.items()}
        orders.extend(Order(f"{name}-{d}", product, names[source], names[d], body[f"{name}-{d}"]) for d in volumes)
        ends = [Part((Piece(f"{name}-{terminal}", _MARGIN),))] if shape.margins else []
        body[f"{name}-{terminal}"] -= 2 * _MARGIN * len(ends)
        batches.append(Batch(name, (*ends, Part(tuple(Piece(*piece) for piece in body.items())), *ends)))

    for _ in range(_WARM_UP_CYCLES + int(shape.days * 24 / cycle_hours + 0.5)):
        for turn, (product, share) in enumerate(shape.slate.cycle):
            size = share * cycle_hours * _STEADY_RATE / sum(weights[product].values())
            add_batch(product, 0, {d: size * w * rng.uniform(0.95, 1.05) for d, w in weights[product].items()})
            if shape.dock and turn == 2:
                add_batch(first, dock, {terminal: 0.015 * cycle_hours * _STEADY_RATE})

    tanks = []
    for product in products:
        daily = 24 * _STEADY_RATE * sum(share for name, share in shape.slate.cycle if name == product)
        for depot, weight in weights[product].items():
            draw = round(daily * weight / sum(weights[product].values()))
            changes = range(_WARM_UP_CYCLES * 100, (shape.days + 20) * 24, 96) if shape.refinery else ()
            forecast = tuple(Forecast(time, round(draw * rng.uniform(0.85, 1.15))) for time in changes)
            tanks.append(Tank(names[depot], product, 10**8, 10**7, draw, forecast=forecast))
        if shape.refinery:
            tanks.append(Tank(names[0], product, 10**8, 10**7, -round(daily), feeds_line=True))
    costs = {frozenset(pair): cost for pair, cost in shape.slate.costs.items()}
    return Project(
        volume_unit="m3",
        rate=_RATE,
        flush=first,
        allow_holds=True,
        allow_stripping=True,
        min_batch=250,
        costs=Costs(violation=400, stop=150, tank=100),
        stations=tuple(stations),
        segments=tuple(segments),
        interfaces=tuple(
            InterfaceRule(pair, frozenset(pair) not in costs, cost=costs.get(frozenset(pair), 0))
            for pair in combinations(products, 2)
        ),
        tanks=tuple(tanks),
        orders=tuple(orders),
        plan=Plan(batches=tuple(batches), rates=(PlanRate(0, _STEADY_RATE),)),
    )


def _sized(level: TankLevel, shape: Shape) -> Tank:
    """Gives a tank whose limits lie around the levels that it has under the steady cycle."""
    watched = level.levels[level.times <= level.horizon]
    low, high = watched.min(), (watched if level.tank.feeds_line else level.levels).max()
    working = (high - low) * shape.room
    minimum = round(working / 9)
    shift = minimum + (working - (high - low)) / 2 - low
    closing = None
    if shape.refinery and not level.tank.feeds_line:
        closing = int(np.clip(watched[-1] + shift, minimum, minimum + working / 4))
    stock, capacity = round(level.tank.stock + shift), round(minimum + working)
    return replace(level.tank, stock=stock, minimum=minimum, capacity=capacity, closing=closing)


def _by_product(planted: Project) -> Project:
    """Gives the project with no plan, and with line fill that is known only by its product."""
    network, products = Network.of(planted), {order.id: order.product for order in planted.orders}
    orders, segments = [], []
    for index, segment in enumerate(planted.segments):
        end = network.names[network.end_of(network.onward(index)[-1])]
        runs: list[tuple[str, float]] = []
        for item in segment.contents:
            product = products[item.pieces[0].order]
            ahead = runs.pop()[1] if runs and runs[-1][0] == product else 0
            runs.append((product, round(ahead + item.volume, 3)))
        made = [Order(f"L{index}-{n}", p, network.names[0], end, v, proposed=True) for n, (p, v) in enumerate(runs)]
        orders += made
        segments.append(replace(segment, contents=tuple(Piece(order.id, order.volume) for order in made)))
    return replace(planted, orders=tuple(orders), segments=tuple(segments), plan=None)
