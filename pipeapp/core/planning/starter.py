"""New projects, with the defaults that suit a real line or a textbook one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from pipeapp.core.model.project import Order, Piece, Project, Segment, Station
from pipeapp.core.model.volumes import from_ticks, to_ticks


def empty_line(stations: Sequence[Station], volumes: Sequence[float]) -> Project:
    """The dissertation's model: an empty line, a repeating cycle, one unit a period."""
    ends = zip(pairwise(stations), volumes, strict=False)
    segments = tuple(Segment(one.name, other.name, volume) for (one, other), volume in ends)
    return Project(stations=tuple(stations), segments=segments)


def real_line(line: Project, *, rate: float, start: datetime, zone: str, flush: str, full: bool) -> Project:
    """The line with dates, a flush and holds allowed. If `full`, it holds the flush product for the last station."""
    project = replace(line, rate=rate, start=start, timezone=zone, flush=flush, allow_holds=True)
    if not full or not line.segments:
        return project
    volume = from_ticks(sum(to_ticks(segment.volume) for segment in line.segments))
    fill = Order("Fill 1", flush, line.stations[0].name, line.stations[-1].name, volume)
    segments = tuple(replace(segment, contents=(Piece(fill.id, segment.volume),)) for segment in line.segments)
    return replace(project, segments=segments, orders=(fill,))
