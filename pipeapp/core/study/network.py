"""The time-expanded multicommodity network (sections 2.4.1 and 4.2), with a plan's flow on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pipeapp.core.model.arrays import edges_of
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.solvers.integer_program.simplest import few_cells, require, unit_pace, whole_units
from pipeapp.core.study.cells import cells_of
from pipeapp.core.views.frames import activity_in, contents_at

_MOST_PERIODS = 60
_MOST_NODES = 4_000

Kind = Literal["entry", "move", "stay", "delivery"]


@dataclass(frozen=True)
class Arc:
    """One arc of the network.

    Attributes:
        kind: A "stay" joins `cell` to itself, and a "move" joins it to the next cell. An "entry" leads into `cell` from
            a pseudo-source, and a "delivery" leads out of it to a pseudo-sink.
        period: The arc runs from time period - 1 to time `period`.
        cell: The cell's number, from 0 at the start of the line.
        batch: What its unit of flow belongs to, or None if it carries no flow.
    """

    kind: Kind
    period: int
    cell: int
    batch: Parcel | None


@dataclass(frozen=True)
class TimeExpandedNetwork:
    """A part of the time-expanded network. It has a node for each cell at each time.

    Attributes:
        first: The first time.
        last: The last time.
        stations: For each station, how many cells lie before it.
        sources: For each product, the stations that its pseudo-source leads to.
        sinks: The stations that have a pseudo-sink.
        contents: For each time, what is in each cell.
        arcs: The arcs of every period.
    """

    first: int
    last: int
    stations: list[int]
    sources: dict[str, list[int]]
    sinks: list[int]
    contents: list[list[Parcel | None]]
    arcs: list[Arc]


def longest_span(problem: Problem, holds: Sequence[Hold] = ()) -> int:
    """Gives how many periods one drawing can hold. Raises InputError if the project has no such network."""
    require("The network", whole_units(problem), few_cells(problem), unit_pace(problem, holds))
    return min(_MOST_PERIODS, _MOST_NODES * TICKS // int(problem.line.capacity.sum()))


def network(run: Run, first: int, last: int) -> TimeExpandedNetwork:
    """Builds the network from time `first` to time `last`, with the run's flow on it."""
    most = longest_span(run.problem, run.timing.holds)
    if not 0 <= first < last <= first + most:
        what = f"t = {first} to {last} is not a span of 1 to {most} periods"
        raise InputError(Fault("The network", what, "Choose a shorter span that starts at 0 or later"))
    run = run.extended_to(last)
    problem, line = run.problem, run.problem.line
    stations = (edges_of(line.capacity) // TICKS).tolist()
    sources: dict[str, set[int]] = {}
    pumped = [*problem.to_pump, line.flush_order] if line.flushed else problem.to_pump
    for order in pumped:
        sources.setdefault(problem.product_of(order), set()).add(int(line.source[order]))
    sinks = sorted(set(line.destination[: None if line.flushed else -1].tolist()))
    inlets = sorted({stations[station] for served in sources.values() for station in served})
    contents = [cells_of(contents_at(run, time * TICKS)) for time in range(first, last + 1)]
    arcs = []
    for period, before in enumerate(contents[:-1], first + 1):
        doing = activity_in(run, int(run.timeline.spells.at.searchsorted((period - 1) * TICKS, "right")) - 1)
        moving_segments = len([rate for rate in doing.segment_rates if rate])
        moving = range(stations[doing.source], stations[doing.source + moving_segments])
        delivered = doing.receipts[0].parcel if doing.receipts else None
        leaving = moving[-1] if delivered else None
        arcs += [Arc("entry", period, cell, doing.pumped if cell == moving[0] else None) for cell in inlets]
        for cell, batch in enumerate(before):
            arcs.append(Arc("stay", period, cell, None if cell in moving else batch))
            if cell + 1 < len(before):
                arcs.append(Arc("move", period, cell, batch if cell in moving and cell != leaving else None))
        for cell in (stations[sink] - 1 for sink in sinks):
            arcs.append(Arc("delivery", period, cell, delivered if cell == leaving else None))
    served = {product: sorted(sources[product]) for product in sorted(sources)}
    return TimeExpandedNetwork(first, last, stations, served, sinks, contents, arcs)
