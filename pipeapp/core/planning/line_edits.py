"""Changes to the line itself, which keep its segments, orders and line fill in step with its stations."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import Project, Segment, Station
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.planning import line_fill
from pipeapp.core.planning.edits import changed_at, next_name, require_free, without


def segments_of(project: Project) -> list[Segment]:
    """One for each pair of neighbours, even where a faulty file gave too few or too many."""
    blank = [Segment("", "", 0)] * len(project.stations)
    return _joined(project.stations, [*project.segments, *blank])


def rename_station(project: Project, index: int, name: str) -> Project:
    """Its orders and tanks follow."""
    old = project.stations[index].name
    others = {station.name for station in without(project.stations, [index])}
    require_free(name, others, f"Station {index + 1} ({old}), name")

    def new(station: str) -> str:
        return name if station == old and old not in others else station

    stations = changed_at(project.stations, index, name=name)
    return replace(
        project,
        stations=stations,
        segments=tuple(_joined(stations, segments_of(project))),
        orders=tuple(replace(o, source=new(o.source), destination=new(o.destination)) for o in project.orders),
        tanks=tuple(replace(t, station=new(t.station), source=t.source and new(t.source)) for t in project.tanks),
    )


def resize_segment(project: Project, index: int, volume: float) -> Project:
    """The line fill is laid again from the source down."""
    resized = replace(project, segments=changed_at(segments_of(project), index, volume=volume))
    return line_fill.laid(resized, line_fill.listed(project))


def add_station(project: Project, after: int, like: Station | None = None) -> Project:
    """Between two stations it halves their segment; after the last it lengthens the line by one more like it."""
    like = like or Station("Depot 1", "destination" if project.stations else "source")
    station = replace(like, name=next_name(like.name, [station.name for station in project.stations]))
    segments = segments_of(project)
    if 0 <= after < len(segments):
        whole, ticks = segments[after], to_ticks(segments[after].volume)
        half = ticks // 2000 * 1000 or ticks // 2
        halves = tuple(replace(whole, volume=from_ticks(part)) for part in (half, ticks - half))
        fill = line_fill.listed(replace(project, segments=(whole,)))
        segments[after : after + 1] = line_fill.laid(replace(project, segments=halves), fill).segments
    else:
        segments.append(Segment("", "", segments[-1].volume if segments else 1))
    return _rebuilt(project, (*project.stations[: after + 1], station, *project.stations[after + 1 :]), segments)


def delete_stations(project: Project, indices: Collection[int]) -> Project:
    """The segments on either side become one, with any empty pipe at its end.

    Orders for the station stay, as faults to be mended.
    """
    if len(project.stations) - len(indices) < 2:
        raise InputError(Fault("The line", "it needs at least two stations", "Rename them, or add another first"))
    segments = segments_of(project)
    kept = [index for index in range(len(project.stations)) if index not in indices]
    merged = []
    for first, last in pairwise(kept):
        parts = segments[first:last]
        # What lay in pipe that is cut off an end is kept, and overfills the line until the user sees to it.
        held = segments[0 if first == kept[0] else first : None if last == kept[-1] else last]
        volume = from_ticks(sum(to_ticks(part.volume) for part in parts))
        limit = min((part.max_rate for part in parts if part.max_rate is not None), default=None)
        merged.append(Segment("", "", volume, limit, tuple(piece for part in held for piece in part.contents)))
    return _rebuilt(project, without(project.stations, indices), merged)


def swap_stations(project: Project, one: int, other: int) -> Project:
    """The pipe stays as it is."""
    stations = list(project.stations)
    stations[one], stations[other] = stations[other], stations[one]
    return replace(project, stations=tuple(stations), segments=tuple(_joined(stations, segments_of(project))))


def _joined(stations: Sequence[Station], segments: Sequence[Segment]) -> list[Segment]:
    ends = zip(segments, pairwise(stations), strict=False)
    return [replace(segment, upstream=one.name, downstream=other.name) for segment, (one, other) in ends]


def _rebuilt(project: Project, stations: Sequence[Station], segments: Sequence[Segment]) -> Project:
    rebuilt = replace(project, stations=tuple(stations), segments=tuple(_joined(stations, segments)))
    return line_fill.laid(rebuilt, line_fill.listed(rebuilt))
