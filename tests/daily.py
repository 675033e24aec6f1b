"""Projects for the tests of a scheduler's day: with tanks, with dates, and the shipped two-source line."""

import random
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pipeapp
from pipeapp import Batch, Hold, Outage, Part, Piece, Tank
from pipeapp.core.model.dates import Calendar

TWO_SOURCES = Path(__file__).parents[1] / "resources" / "examples" / "line-two-sources.pipe"


def two_sources():
    return pipeapp.load(TWO_SOURCES)


def part(volumes):
    return Part(tuple(Piece(*piece) for piece in volumes.items()))


def batch(name, *parts):
    """Each part is {order: volume}."""
    return Batch(name, tuple(map(part, parts)))


def with_tanks(project, seed):
    """Up to three tanks, for depots and products that have orders."""
    rng = random.Random(f"tanks {seed}")
    fed = sorted({(order.destination, order.product) for order in project.orders})
    tanks = []
    for station, product in rng.sample(fed, min(len(fed), 3)):
        capacity = rng.randint(30, 60)
        stock, draw = round(rng.uniform(0.5, 1) * capacity, 2), round(rng.uniform(1, 6), 1)
        tanks.append(Tank(station, product, capacity, stock, draw, rng.randint(0, 5), rng.choice([None, 4, 7.5])))
    return replace(project, tanks=tuple(tanks))


def with_dates(project, seed):
    """The same project just before the clocks change, with most of its times as dates and some still as hours."""
    rng = random.Random(f"dates {seed}")
    start = rng.choice([datetime(2027, 3, 27, 20), datetime(2027, 10, 30, 20)])
    calendar = Calendar(start, "Europe/Berlin")

    def dated(time):
        return time if time is None or rng.random() < 0.25 else calendar.time(time)

    orders = (
        replace(o, earliest=dated(o.earliest), latest=dated(o.latest), ready=dated(o.ready)) for o in project.orders
    )
    return replace(
        project,
        start=start,
        timezone="Europe/Berlin",
        orders=tuple(orders),
        outages=tuple(Outage(dated(outage.start), dated(outage.end)) for outage in project.outages),
        plan=replace(project.plan, holds=tuple(Hold(h.after_volume, dated(h.until)) for h in project.plan.holds)),
    )
