"""The line laid out like a metro map: the main line across, and each branch on a row below its junction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.network import Network

# Both are shares of the longest route's length.
_SHORTEST_BRANCH_SEGMENT = 0.08
_ROOM_FOR_A_NAME = 0.1


@dataclass(frozen=True)
class Branch:
    """One branch, which is drawn as one straight pipe. The main line counts as the first branch.

    Attributes:
        segments: Its segments, upstream first.
        stations: The station that it starts from, and then the end of each segment.
        places: How far across the map each of those stations is, from 0 to 1.
        row: Its row, counted down from the main line's, which is 0.
        parent_row: The row of its junction. The main line has None.
    """

    segments: tuple[int, ...]
    stations: tuple[int, ...]
    places: tuple[float, ...]
    row: int
    parent_row: int | None


def drawn_lengths(network: Network, volumes: Sequence[float]) -> Floats:
    """Gives each segment's length in a drawing. It is its volume, but a short branch is stretched to be seen."""
    lengths = np.maximum(np.array(volumes, dtype=np.float64), 0)
    stretched: Floats = np.maximum(lengths, _SHORTEST_BRANCH_SEGMENT * network.along_routes(lengths).max())
    stretched[network.main_line] = lengths[network.main_line]
    return stretched


def metro_map(network: Network, volumes: Sequence[float]) -> list[Branch]:
    """Lays the line out, with the main line first. No two pipes cross, and each branch has room for a name after it."""
    places = network.along_routes(drawn_lengths(network, volumes))
    if not places.any():
        return []
    name = _ROOM_FOR_A_NAME * places.max()
    found: list[tuple[list[int], list[int], int, int | None]] = []
    taken: list[tuple[float, float, int]] = []
    waiting: list[tuple[int, int | None]] = [(network.main_line[0], None)]
    # From right to left, each branch goes below all that it overlaps. So its link to its junction crosses nothing.
    while waiting:
        first, parent_row = waiting.pop()
        segments = network.onward(first)
        stations = [network.start_of(first), *map(network.end_of, segments)]
        left, right = places[stations[0]], places[stations[-1]]
        if parent_row is not None:
            right += name
        row = 1 + max((row for start, end, row in taken if start <= right and left <= end), default=-1)
        taken.append((left, right, row))
        found.append((segments, stations, row, parent_row))
        junctions = stations if parent_row is None else stations[1:]
        waiting += [(outlet, row) for station in junctions for outlet in network.outlets(station)[:0:-1]]
    places = places / max(right for _, right, _ in taken)
    return [
        Branch(tuple(segments), tuple(stations), tuple(places[stations].tolist()), row, parent_row)
        for segments, stations, row, parent_row in found
    ]
