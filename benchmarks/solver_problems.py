"""Fresh problems shaped like those in tests/cases/bench, each with its windows drawn around a hidden plan."""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

from pipeapp import Costs, Hold, InterfaceRule, Order, Outage, Piece, Plan, Project, Segment, Station
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Role
from pipeapp.core.scoring.run import run_plan

# The project, which has no plan, and the hidden one.
Planted = tuple[Project, Plan]

_CYCLE = ("Diesel", "Regular", "Premium", "Regular", "Diesel", "Jet")
_FORBIDDEN = (InterfaceRule(("Jet", "Regular"), forbidden=True), InterfaceRule(("Jet", "Premium"), forbidden=True))
_PRICES = (
    InterfaceRule(("Regular", "Diesel"), cost=6000),
    InterfaceRule(("Premium", "Diesel"), cost=7000),
    InterfaceRule(("Regular", "Premium"), cost=1200),
    InterfaceRule(("Jet", "Diesel"), cost=2000),
)


def textbook(orders: int, depots: int, sources: int, shift: int, seed: int) -> Planted:
    """Makes an empty line with a repeating cycle. Windows move by up to `shift`. With none, all can be met."""
    rng = random.Random(f"textbook {orders} {depots} {sources} {shift} {seed}")
    roles = _roles(rng, depots, sources)
    receiving = [station for station, role in enumerate(roles) if role == "destination"]
    made = []
    for index in range(orders):
        depot = receiving[index] if index < depots else rng.choice(receiving)
        source = rng.choice([station for station in range(depot) if roles[station] == "source"])
        made.append(Order(f"O{index + 1}", f"P{index + 1}", f"N{source}", f"N{depot}", rng.randint(3, 12)))
    project = Project(
        stations=tuple(Station(f"N{station}", role) for station, role in enumerate(roles)),
        segments=tuple(Segment(f"N{a}", f"N{b}", rng.randint(5, 20)) for a, b in pairwise(range(len(roles)))),
        orders=tuple(made),
    )
    plan = Plan(tuple(order.id for order in rng.sample(made, orders)))
    return _with_windows(rng, project, plan, (0, 8 if shift else 4), shift), plan


def products_line(orders: int, depots: int, sources: int, priced: bool, seed: int) -> Planted:
    """Makes a line with four products, line fill, a flush, rate limits, an outage, holds and forbidden pairs."""
    rng = random.Random(f"products {orders} {depots} {sources} {priced} {seed}")
    roles = _roles(rng, depots, sources)
    receiving = [station for station, role in enumerate(roles) if role == "destination"]
    limits = {station: rng.choice([4000, 4800, 5000]) for station in rng.sample(receiving, 2)}
    fill, segments = [], []
    for a, b in pairwise(range(len(roles))):
        volume = rng.randrange(18_000, 50_000, 10)
        depot = rng.choice([station for station in receiving if station >= b][:2])
        fill.append(Order(f"L{b}", "Diesel", "N0", f"N{depot}", volume))
        segments.append(Segment(f"N{a}", f"N{b}", volume, contents=(Piece(f"L{b}", volume),)))
    made: list[Order] = []
    turn = 0
    while len(made) < orders:
        product, run = _CYCLE[turn % len(_CYCLE)], rng.randint(1, 4)
        turn += 1
        for index in range(min(run, orders - len(made))):
            # Diesel that goes the whole way keeps jet fuel apart from gasoline.
            buffer = product == "Diesel" and not index
            depot = receiving[-1] if buffer else rng.choice(receiving)
            joining = [station for station in range(depot) if roles[station] == "source"]
            source = rng.choice(joining) if product == "Diesel" and not buffer else 0
            made.append(Order("", product, f"N{source}", f"N{depot}", rng.randrange(15_000, 45_000, 500)))
    made = [replace(o, id=f"B{n + 1:04}") for o, n in zip(made, rng.sample(range(orders), orders), strict=True)]
    project = Project(
        stations=tuple(Station(f"N{station}", role, limits.get(station)) for station, role in enumerate(roles)),
        segments=tuple(segments),
        orders=(*fill, *sorted(made, key=lambda order: order.id)),
        volume_unit="bbl",
        rate=6000,
        flush="Diesel",
        allow_holds=True,
        outages=(Outage(215, 229),),
        interfaces=(_FORBIDDEN + _PRICES) if priced else _FORBIDDEN,
        costs=Costs(500 if priced else 1),
    )
    step = 500_000
    holds = (
        Hold(step * k, 105 * k + (14 if k > 1 else 0)) for k in range(1, int(sum(o.volume for o in made) // step) + 1)
    )
    plan = Plan(tuple(order.id for order in made), tuple(holds))
    return _with_windows(rng, project, plan, (4, 20), 12 if priced else 0), plan


def _roles(rng: random.Random, depots: int, sources: int) -> list[Role]:
    count = depots + sources
    injecting = {0, *rng.sample(range(2, count - 1), sources - 1)}
    return ["source" if station in injecting else "destination" for station in range(count)]


def _with_windows(rng: random.Random, project: Project, plan: Plan, slack: tuple[int, int], shift: int) -> Project:
    orders = []
    for order, delivery in zip(project.orders, run_plan(Problem(project), plan).score.deliveries, strict=True):
        moved = rng.randint(-shift, shift)
        earliest = max(0, int(delivery.start) + moved - rng.randint(*slack))
        latest = max(earliest + 1, -int(-delivery.finish // 1) + moved + rng.randint(*slack))
        orders.append(replace(order, earliest=earliest, latest=latest))
    return replace(project, orders=tuple(orders))


# Each takes a seed.
FRESH: dict[str, Callable[[int], Planted]] = {
    "proof-10-single": partial(textbook, 10, 10, 1, 20),
    "proof-12-single": partial(textbook, 12, 10, 1, 20),
    "proof-14-single": partial(textbook, 14, 10, 1, 20),
    "proof-10-multi": partial(textbook, 10, 10, 4, 20),
    "zero-30": partial(textbook, 30, 11, 2, 0),
    "zero-60": partial(textbook, 60, 12, 1, 0),
    "zero-120": partial(textbook, 120, 15, 1, 0),
    "month-120": partial(products_line, 120, 10, 2, False),
    "tight-30": partial(textbook, 30, 10, 1, 12),
    "tight-60": partial(textbook, 60, 12, 3, 12),
    "tight-120": partial(textbook, 120, 15, 1, 12),
    "tight-300": partial(textbook, 300, 20, 2, 12),
    "priced-40": partial(products_line, 40, 6, 1, True),
    "priced-120": partial(products_line, 120, 10, 2, True),
    "priced-300": partial(products_line, 300, 14, 2, True),
    "priced-1200": partial(products_line, 1200, 14, 2, True),
    "tight-1200": partial(textbook, 1200, 20, 2, 12),
}
