"""Projects for tests: the stored cases, and seeded random ones."""

import json
import random
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

import pipeapp
from pipeapp import Costs, Hold, InterfaceRule, Order, Outage, Piece, Plan, Project, Segment, Station
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.volumes import ids_to_pump

CASES = Path(__file__).parent / "cases"


def case(name):
    return pipeapp.load(CASES / f"{name}.pipe")


def answers(name):
    return json.loads((CASES / name).read_text())


def line_of(capacities, orders, roles=None, **settings):
    """Stations N0, N1, ... An order is (id, product, source, destination, volume, earliest, latest, ...)."""
    roles = roles or ["source"] + ["destination"] * len(capacities)
    return Project(
        stations=tuple(Station(f"N{index}", role) for index, role in enumerate(roles)),
        segments=tuple(Segment(f"N{i}", f"N{i + 1}", volume) for i, volume in enumerate(capacities)),
        orders=tuple(Order(o[0], o[1], f"N{o[2]}", f"N{o[3]}", *o[4:]) for o in orders),
        **settings,
    )


def with_fill(project, *contents):
    """Line fill for each segment, as a list of (order, volume)."""
    segments = zip(project.segments, contents, strict=True)
    return replace(project, segments=tuple(replace(s, contents=tuple(Piece(*p) for p in c)) for s, c in segments))


def simple_project(seed, orders=None, sources=None):
    """The dissertation's model: an empty line, a repeating cycle, rate 1 and whole volumes. It has a plan."""
    rng = random.Random(seed)
    segments = rng.randint(2, 5)
    sources = min(sources or rng.randint(1, 3), segments)
    injecting = [0, *rng.sample(range(1, segments), sources - 1)]
    roles = ["source"] + ["both" if i in injecting else "destination" for i in range(1, segments + 1)]
    rows = []
    for index in range(orders or rng.randint(1, 6)):
        source = rng.choice(injecting)
        earliest = rng.randint(0, 40)
        route = (source, rng.randint(source + 1, segments))
        rows.append(
            (
                f"O{index}",
                rng.choice("ABC"),
                *route,
                rng.randint(1, 6),
                earliest,
                earliest + rng.randint(0, 15),
            )
        )
    project = line_of([rng.randint(1, 6) for _ in range(segments)], rows, roles)
    return replace(project, plan=Plan(tuple(rng.sample([row[0] for row in rows], len(rows)))))


def full_project(seed, orders=None, sources=None, **settings):
    """Whole volumes, and some of every rule: line fill, flush, rates, outages, ready times, holds and costs."""
    rng = random.Random(f"full {seed}")
    project = simple_project(seed, orders, sources)

    def sometimes(value, share=0.3):
        return value if rng.random() < share else None

    made = [
        replace(
            order,
            earliest=sometimes(order.earliest, 0.85),
            latest=sometimes(order.latest, 0.85),
            ready=sometimes(rng.randint(0, 25), 0.2),
            weight=rng.choice([1, 1, 3, 0.5]),
        )
        for order in project.orders
    ]
    segments = []
    for index, segment in enumerate(project.segments):
        room, contents = rng.choice([0, segment.volume, segment.volume, rng.randint(0, segment.volume)]), []
        while room:
            volume = rng.randint(1, room)
            room -= volume
            crossing = [i for i, o in enumerate(made) if int(o.source[1:]) <= index < int(o.destination[1:])]
            if crossing and rng.random() < 0.25:
                which = rng.choice(crossing)
                made[which] = replace(made[which], volume=made[which].volume + volume)
            else:
                which, depot = len(made), f"N{rng.randint(index + 1, len(project.segments))}"
                earliest = rng.randint(0, 20)
                made.append(Order(f"L{which}", rng.choice("ABC"), "N0", depot, volume, earliest, earliest + 15))
            contents.append(Piece(made[which].id, volume))
        segments.append(replace(segment, contents=tuple(contents), max_rate=sometimes(rng.choice([0.5, 1, 2]))))
    starts = sorted(rng.sample(range(45), rng.choice([0, 0, 1, 2])))
    project = replace(
        project,
        stations=tuple(replace(s, max_rate=sometimes(rng.choice([0.5, 1, 2]))) for s in project.stations),
        segments=tuple(segments),
        orders=tuple(made),
        rate=rng.choice([1, 2, 3]),
        flush=sometimes(rng.choice("ABC"), 0.5),
        outages=tuple(Outage(start, start + rng.randint(1, 9)) for start in starts),
        allow_holds=rng.random() < 0.6,
        costs=Costs(rng.choice([1, 1, 10]), rng.choice([0, 0, 2])),
        interfaces=tuple(
            InterfaceRule(pair, rng.random() < 0.2, rng.randint(0, 3), rng.choice([0, 3, 7]))
            for pair in combinations("ABC", 2)
            if rng.random() < 0.6
        ),
    )
    sequence = ids_to_pump(project)
    holds = tuple(Hold(rng.randint(0, 20), rng.randint(1, 40)) for _ in range(rng.choice([0, 0, 1, 2])))
    project = replace(project, plan=Plan(tuple(rng.sample(sequence, len(sequence))), holds))
    project = replace(project, **settings)
    # Line fill that no repeat would push needs a flush.
    return replace(project, flush="A") if find_faults(project) else project


def pumping_time(run, pumped):
    """The hours that it takes to pump so many ticks, with no pause at all."""
    spells = run.timeline.spells
    return np.interp(pumped, np.append(0, spells.until), np.append(0, np.cumsum(spells.end - spells.start)))
