"""Where products come to touch, and how far each such interface travels."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from pipeapp.core.model.arrays import Bools, Ints
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import InterfaceRule
from pipeapp.core.simulation.flow import Flow
from pipeapp.core.simulation.stream import PUMPED_IN


@dataclass(frozen=True)
class Contact:
    """Batch `behind` enters `segment` behind batch `ahead`, at `place` in its queue, with `pumped` ticks in."""

    ahead: int
    behind: int
    segment: int
    place: int
    pumped: int
    rule: InterfaceRule


def _touched_upstream(flow: Flow, segment: int) -> Bools:
    """For each stretch entering a segment, whether it was touching the piece ahead of it already."""
    pipe = flow.pipes[segment]
    origin, size = pipe.inflow.origin, pipe.inflow.size
    tails = np.where(origin == PUMPED_IN, PUMPED_IN, origin + size)
    upstream = flow.pipes[segment - 1]
    joined_at_first = segment > 0 and pipe.filled > 0 and upstream.filled == upstream.capacity
    ahead = np.concatenate(([0 if joined_at_first else PUMPED_IN], tails))[:-1]
    return np.asarray((origin != PUMPED_IN) & (origin == ahead))


def contacts(problem: Problem, flow: Flow) -> list[Contact]:
    """Each interface made that has planned product on a side, in the order in which they form."""
    line = flow.line
    found = []
    for segment, pipe in enumerate(flow.pipes):
        pieces = pipe.fill_pieces + np.flatnonzero(~_touched_upstream(flow, segment))
        pieces = pieces[pieces > 0]
        ahead, behind = pipe.batches[pieces - 1], pipe.batches[pieces]
        differ = problem.product[line.order_of(ahead)] != problem.product[line.order_of(behind)]
        for piece in pieces[differ & (line.planned(ahead) | line.planned(behind))].tolist():
            one, other = pipe.batches[piece - 1 : piece + 1].tolist()
            rule = problem.rule(problem.product_of(one), problem.product_of(other))
            pumped = int(pipe.inflow.at[piece - pipe.fill_pieces])
            found.append(Contact(one, other, segment, int(pipe.edges[piece]), pumped, rule))
    return sorted(found, key=lambda contact: contact.pumped)


def first_contacts(problem: Problem) -> list[Contact]:
    """The interfaces that lie in the line fill at time 0. They are not scored."""
    line = problem.line
    found = []
    for segment, fill in enumerate(line.fill):
        held = [order for order, _ in fill[::-1]]
        places = list(accumulate((ticks for _, ticks in fill[::-1]), initial=0))
        pairs = [(held[i - 1], held[i], places[i]) for i in range(1, len(held))]
        beyond = line.fill[segment + 1] if segment + 1 < len(line.fill) else ()
        if beyond and places[-1] == line.capacity[segment]:
            pairs.append((beyond[0][0], held[0], 0))
        for ahead, behind, place in pairs:
            one, other = problem.product_of(ahead), problem.product_of(behind)
            if one != other:
                found.append(Contact(ahead, behind, segment, place, 0, problem.rule(one, other)))
    return found


def arrivals(flow: Flow, made: list[Contact]) -> tuple[Ints, Ints]:
    """For each contact, the station where its two sides part, and the ticks pumped when it gets there."""
    segments = np.array([contact.segment for contact in made], dtype=np.int64)
    places = np.array([contact.place for contact in made], dtype=np.int64)
    stations, pumped = np.zeros_like(places), np.zeros_like(places)
    for segment, pipe in enumerate(flow.pipes):
        here = np.flatnonzero(segments == segment)
        if not len(here):
            continue
        stations[here] = segment + 1
        moved = here[places[here] + pipe.capacity > pipe.filled]
        pumped[moved] = pipe.entered(places[moved] + pipe.capacity)
        if segment + 1 < len(flow.pipes):
            beyond = flow.pipes[segment + 1]
            intact = np.flatnonzero(_touched_upstream(flow, segment + 1))
            _, going, taken = np.intersect1d(places[here], beyond.inflow.origin[intact], return_indices=True)
            segments[here[going]] = segment + 1
            places[here[going]] = beyond.edges[beyond.fill_pieces + intact[taken]]
    return stations, pumped
