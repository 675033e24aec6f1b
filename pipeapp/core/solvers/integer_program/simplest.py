"""Checks a project against the dissertation's simplest model, and says why an analysis cannot take it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, listing
from pipeapp.core.model.features import network_features
from pipeapp.core.model.plans import is_sequence
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Hold
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks

MAX_CELLS = 400
MAX_CYCLE = 100_000
MAX_STREAM_UNITS = 2_000_000

# Something that an analysis needs and the project lacks, with the remedy. Each check below yields its unmet needs.
Need = tuple[str, str]


def require(analysis: str, *needs: Iterable[Need]) -> None:
    """Raises InputError with every need that is not met."""
    if faults := [Fault(analysis, f"it needs {what}", remedy) for what, remedy in chain(*needs)]:
        raise InputError(*faults)


def require_simplest(analysis: str, problem: Problem, holds: Sequence[Hold] = ()) -> None:
    """Raises InputError unless the project fits Chapter III: one source repeats whole units into an empty line."""
    require(
        analysis,
        orders_to_pump(problem),
        whole_units(problem),
        empty_line(problem),
        repeating_cycle(problem),
        one_source(problem),
        unit_pace(problem, holds),
        short_cycle(problem),
    )


def orders_to_pump(problem: Problem) -> Iterator[Need]:
    """Checks that there is something to pump."""
    if not problem.to_pump:
        yield "orders to pump, and there are none", "Add an order"


def whole_orders_in_line(problem: Problem) -> Iterator[Need]:
    """Checks that unmixed orders follow each other down a straight line."""
    plan, features = problem.project.plan, network_features(problem)
    if plan and not is_sequence(plan.batches):
        features.append("a plan of mixed or split orders")
    if plan and plan.rates:
        features.append("rates in its plan")
    if features:
        what = f"whole orders on a straight line, as in the dissertation, but this project has {listing(features)}"
        yield what, "Use a project without them, such as one of the dissertation's examples"


def whole_units(problem: Problem) -> Iterator[Need]:
    """Checks that the orders are unmixed, that the line is straight, and that every volume is a whole number."""
    yield from whole_orders_in_line(problem)
    project = problem.project
    fill = [piece for segment in project.segments for item in segment.contents for piece in item.pieces]
    volumes = chain(
        ((f"the segment from {s.upstream} to {s.downstream} holds", s.volume) for s in project.segments),
        ((f"order {order.id} is", order.volume) for order in project.orders),
        ((f"a piece of {p.order} in the line fill is", p.volume) for p in fill),
    )
    for what, volume in volumes:
        if to_ticks(volume) % TICKS:
            found = f"{what} {Display(project).volume(volume)}"
            yield f"whole units, because a cell holds exactly one, but {found}", "Round the volumes to whole numbers"
            return


def few_cells(problem: Problem, most: int = MAX_CELLS) -> Iterator[Need]:
    """Checks that the line holds at most `most` units."""
    cells = int(problem.line.capacity.sum()) // TICKS
    if cells > most:
        what = f"a line of at most {most:,} cells, one for each unit of volume, but this one has {cells:,}"
        yield what, "Give the volumes in a larger unit"


def empty_line(problem: Problem) -> Iterator[Need]:
    """Checks that there is no line fill."""
    if any(problem.line.fill):
        what = "an empty line, so that the sequence alone decides what it holds, but there is line fill"
        yield what, "Clear the line fill"


def repeating_cycle(problem: Problem) -> Iterator[Need]:
    """Checks that the plan repeats, with no flush."""
    if problem.line.flushed:
        what = "a repeating cycle, because only a cycle has a steady state, but a flush follows the plan"
        yield what, "Let the sequence repeat"


def one_source(problem: Problem) -> Iterator[Need]:
    """Checks that only one station pumps."""
    sources = dict.fromkeys(problem.project.orders[order].source for order in problem.to_pump)
    if len(sources) > 1:
        what = f"one source, because a second one interrupts the stream, but {listing(sources)} pump"
        yield what, "Keep the orders of one source"


def even_rate(problem: Problem) -> Iterator[Need]:
    """Checks that every station and segment allows the same rate."""
    if np.ptp(np.concatenate((problem.station_rate, problem.segment_rate))):
        what = "one rate throughout, because its periods are all alike, but some stations or segments limit the rate"
        yield what, "Clear the rate limits"


def no_waits(problem: Problem) -> Iterator[Need]:
    """Checks that every order is ready at the start."""
    if (problem.ready[problem.to_pump] > 0).any():
        yield "a line that never waits, but some orders have ready times", "Clear the ready times"


def unit_pace(problem: Problem, holds: Sequence[Hold]) -> Iterator[Need]:
    """Checks that exactly one unit is pumped in every period."""
    project = problem.project
    departures = {
        f"a rate of {Display(project).rate(project.rate)}": project.rate != 1,
        "rate limits": any(even_rate(problem)) or problem.segment_rate[0] != project.rate,
        "outages": project.outages,
        "ready times": any(no_waits(problem)),
        "holds": holds,
    }
    if found := [name for name, present in departures.items() if present]:
        what = f"one unit pumped in every period, because it counts time in units, but the project has {listing(found)}"
        yield what, "Use a rate of 1, with no limits and no pauses"


def short_cycle(problem: Problem) -> Iterator[Need]:
    """Checks that the cycle is short enough to list unit by unit."""
    cycle = from_ticks(int(problem.line.to_pump.sum()))
    most = min(MAX_CYCLE, MAX_STREAM_UNITS // len(problem.line.capacity))
    if cycle > most:
        what = f"a cycle of at most {most:,} units, because it lists every one, but this one has {cycle:,}"
        yield what, "Give the volumes in a larger unit"
