"""Makes seeded random problems (Chapter V). The dissertation gives only sizes. docs/research.md has our rules."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_ORDERS, MAX_STATIONS, MAX_VOLUME
from pipeapp.core.model.line import Line
from pipeapp.core.model.project import Order, Project, Segment, Station
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.study.data_sets import DATA_SETS, Shape

MAX_PROBLEMS = 1_000

# A product, with the numbers of its source and its destination.
_Route = tuple[str, int, int]


@dataclass(frozen=True)
class Case:
    """A problem to study. Two projects can have the same label, but each case has its own `name`."""

    name: str
    project: Project


def data_sets(numbers: Iterable[int], seed: int) -> list[Case]:
    """Makes a problem for each row of the dissertation's data sets with these numbers."""
    return [
        _case(shape, f"set{number}-seed{seed}-{row:02}")
        for number in sorted(set(numbers))
        for row, shape in enumerate(DATA_SETS[number], 1)
    ]


def of_size(shape: Shape, problems: int, seed: int) -> list[Case]:
    """Makes several problems of one size. Raises InputError if no problem can have that size."""
    if faults := [Fault("The size", what, remedy) for what, remedy in _size_faults(shape, problems)]:
        raise InputError(*faults)
    size = f"b{shape.batches}" + (f"o{shape.orders}" if shape.orders not in (None, shape.destinations) else "")
    return [_case(shape, f"{size}-seed{seed}-{row:02}") for row in range(1, problems + 1)]


def _size_faults(shape: Shape, problems: int) -> Iterator[tuple[str, str]]:
    """Yields what is wrong with a size, each with its remedy."""
    orders = shape.orders or shape.destinations
    for amount, noun, most in (
        (shape.stations, "stations", MAX_STATIONS),
        (orders, "orders", MAX_ORDERS),
        (shape.batches, "batches", MAX_VOLUME),
        (shape.length, "units of length", MAX_VOLUME),
        (problems, "problems", MAX_PROBLEMS),
    ):
        if amount > most:
            yield f"{amount:,} {noun} are more than the limit of {most:,}", "Ask for fewer"
    if shape.sources > shape.destinations:
        yield (
            "there are too few destinations, because one must follow each source",
            f"Ask for at least {shape.sources:,} destinations",
        )
    if orders < shape.destinations:
        yield f"{orders:,} orders cannot serve every destination", f"Ask for at least {shape.destinations:,} orders"
    if shape.batches < orders:
        yield f"{shape.batches:,} batches cannot make {orders:,} orders", f"Ask for at least {orders:,} batches"
    if shape.length < (segments := shape.stations - 1):
        yield (
            f"a length of {shape.length:,} cannot make {segments:,} segments",
            f"Ask for a length of at least {segments:,}",
        )


def _case(shape: Shape, key: str) -> Case:
    # Each problem has its own random numbers, so it is the same whichever other problems are made with it.
    name = f"{shape.label}-{key}"
    rng = random.Random(name)
    supplies = {station: list(products) for station, products in shape.supplies} or _supplies(shape, rng)
    routes = _routes(shape, supplies, rng)
    volumes = _split(shape.batches, len(routes), rng)
    if shape.rising:
        volumes.sort()
    project = Project(
        name=shape.label,
        notes=f"Random problem {name}.",
        stations=tuple(Station(str(i), "source" if i in supplies else "destination") for i in range(shape.stations)),
        segments=tuple(
            Segment(str(i), str(i + 1), cells) for i, cells in enumerate(_split(shape.length, shape.stations - 1, rng))
        ),
        orders=tuple(
            Order(order, product, str(source), str(depot), volume)
            for order, (product, source, depot), volume in zip(_ids(routes), routes, volumes, strict=True)
        ),
    )
    if Line.of(project).repeats_too_long():
        what = "the batches would have to repeat millions of times to fill the line"
        raise InputError(Fault("The size", what, "Ask for more batches, or a shorter line"))
    return Case(name, _with_windows(project, rng))


def _split(total: int, parts: int, rng: random.Random) -> list[int]:
    """Splits a total into whole parts above zero. Every such split is equally likely."""
    cuts = sorted(rng.sample(range(1, total), parts - 1))
    return [after - before for before, after in pairwise([0, *cuts, total])]


def _supplies(shape: Shape, rng: random.Random) -> dict[int, list[str]]:
    """Places the sources, each with a destination after it, and shares out one product for each destination."""
    gaps = sorted(rng.sample(range(1, shape.destinations), shape.sources - 1))
    stations = [gap + before for before, gap in enumerate(gaps, 1)]
    products = [_product(index) for index in range(shape.destinations)]
    return {station: products[turn :: shape.sources] for turn, station in enumerate([0, *stations])}


def _routes(shape: Shape, supplies: dict[int, list[str]], rng: random.Random) -> list[_Route]:
    """Chooses routes so that every source supplies and every depot receives. The nearest depot's come first."""
    depots = [station for station in range(shape.stations) if station not in supplies]
    if len(supplies) == 1:
        routes = [(product, 0, depot) for product, depot in zip(supplies[0], depots, strict=True)]
    else:
        routes = _each_product_once(supplies, depots, rng)
    served = {depot for _, _, depot in routes}
    to_serve = [depot for depot in depots if depot not in served]
    to_serve += rng.choices(depots, k=(shape.orders or shape.destinations) - len(routes) - len(to_serve))
    for depot in to_serve:
        offered = [(product, source) for source, products in supplies.items() if source < depot for product in products]
        routes.append((*rng.choice(offered), depot))
    return sorted(routes, key=lambda route: route[2])


def _each_product_once(supplies: dict[int, list[str]], depots: list[int], rng: random.Random) -> list[_Route]:
    """Gives each product its own depot, while there are enough.

    The last source has least choice, so it chooses first.
    """
    free, routes = list(depots), list[_Route]()
    for source in sorted(supplies, reverse=True):
        beyond = [depot for depot in free if depot > source]
        chosen = rng.sample(beyond, min(len(supplies[source]), len(beyond)))
        free = [depot for depot in free if depot not in chosen]
        routes += [(product, source, depot) for product, depot in zip(supplies[source], chosen, strict=False)]
    return routes


def _product(index: int) -> str:
    """Names a product: A to Z, and then AA."""
    rounds, letter = divmod(index, 26)
    return (_product(rounds - 1) if rounds else "") + chr(ord("A") + letter)


def _ids(routes: list[_Route]) -> Iterator[str]:
    """Names the orders as the dissertation does: '4C' is product C for station 4."""
    seen: dict[str, int] = {}
    for product, _, depot in routes:
        name = f"{depot}{product}"
        seen[name] = seen.get(name, 0) + 1
        yield name if seen[name] == 1 else f"{name}-{seen[name]}"


def _with_windows(project: Project, rng: random.Random) -> Project:
    """Opens each window at the order's mean transit time, plus a random place in the cycle. It tries no sequence."""
    line = Line.of(project)
    cycle = int(line.to_pump.sum()) // TICKS
    cells, through = line.capacity.tolist(), line.through().tolist()
    orders = []
    for index, order in enumerate(project.orders):
        volume = round(order.volume)
        transit = round(sum(cells[segment] * cycle / through[segment] for segment in line.route(index)))
        earliest = transit + rng.randint(0, cycle - volume)
        orders.append(replace(order, earliest=earliest, latest=earliest + volume + rng.randint(0, cycle // 2)))
    return replace(project, orders=tuple(orders))
