"""Changes to the line itself, which keep its segments, orders and line fill in step with its stations.

Each takes a station's index. A segment goes by the station that it leads to.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NoReturn

from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.names import known_spelling
from pipeapp.core.model.network import Network, network_or_none
from pipeapp.core.model.project import ROLES, Project, Segment, Station
from pipeapp.core.model.volumes import CUBIC_METRES, TICKS, from_ticks, pipe_volume, to_ticks
from pipeapp.core.planning.edits import changed_at, delete_orders, in_baseline, next_name, require_free, without
from pipeapp.core.planning.fill_list import cut_to_fit, entries_of, laid, listed
from pipeapp.core.planning.line_fill import kept_full, known_by_product

# The segment that leads to each station, by the station's name.
Inlets = dict[str, Segment]

# The fields that name a station, in each of a project's tables.
_STATION_KEYS = {
    "segments": ("upstream", "downstream"),
    "orders": ("source", "destination"),
    "tanks": ("station", "source"),
    "outages": ("station", "segment"),
}


def inlets_of(project: Project) -> Inlets:
    """Gives a segment for each station but the first, even where a file with errors has too few or too many."""
    given = {segment.downstream: segment for segment in reversed(project.segments)}
    names = [station.name for station in project.stations]
    strays = iter([segment for segment in project.segments if segment.downstream not in names[1:]])
    inlets = {}
    for before, name in pairwise(names):
        inlets[name] = given.get(name) or replace(next(strays, Segment(before, name, 0)), downstream=name)
    return inlets


def has_branches(project: Project) -> bool:
    """Tells whether two segments leave one station. The project may have errors."""
    return len({segment.upstream for segment in project.segments}) < len(project.segments)


def rename_station(project: Project, index: int, name: str) -> Project:
    """Renames a station, in its segments, orders, tanks and outages too."""
    old = project.stations[index].name
    others = {station.name for station in without(project.stations, [index])}
    require_free(name, others, f"Station {index + 1} ({old}), name")
    stations = changed_at(project.stations, index, name=name)
    if old in others:
        # Two stations had this name. Only the segment in this one's place is known to be its own.
        own = [at for at in (index - 1,) if 0 <= at < len(project.segments) and project.segments[at].downstream == old]
        segments = changed_at(project.segments, own[0], downstream=name) if own else project.segments
        return replace(project, stations=stations, segments=segments)
    return replace(
        with_station_mentions(project, {old}, name),
        stations=stations,
        baseline=in_baseline(project, lambda kept: rename_station(kept, _names(kept).index(old), name)),
    )


def station_mentions(project: Project) -> list[str]:
    """Lists the station names that the segments, orders, tanks and outages use."""
    return [
        name
        for table, keys in _STATION_KEYS.items()
        for record in getattr(project, table)
        for key in keys
        if (name := getattr(record, key))
    ]


def with_station_mentions(project: Project, old: Collection[str], name: str) -> Project:
    """Puts a name in the place of the `old` ones, wherever a segment, order, tank or outage names a station."""
    tables: dict[str, Any] = {
        table: tuple(
            replace(record, **{key: name for key in keys if getattr(record, key) in old})
            for record in getattr(project, table)
        )
        for table, keys in _STATION_KEYS.items()
    }
    return replace(project, **tables)


def set_role(project: Project, index: int, role: str) -> Project:
    """Sets a station's role. It cannot be blank, since a file without one would not open."""
    if role not in ROLES:
        raise InputError(Fault(f"Station {index + 1}, role", "it needs a role", choose_from(role, ROLES)))
    return replace(project, stations=changed_at(project.stations, index, role=role))


def change_segment(project: Project, index: int, **fields: Any) -> Project:
    """Changes the segment that leads to a station. A new length or bore gives a new volume, once both are known."""
    inlets, name = inlets_of(project), project.stations[index].name
    old = inlets[name]
    segment = replace(old, **fields)
    length, bore = segment.length_km or 0, segment.bore_mm or 0
    if {"length_km", "bore_mm"} & fields.keys() and length > 0 and bore > 0:
        if project.volume_unit not in CUBIC_METRES:
            what = "a length and a bore give no volume in this project's unit"
            raise InputError(Fault(f"The segment to {name}", what, "Choose bbl or m3 in Settings, or type the volume"))
        segment = replace(segment, volume=pipe_volume(length * 1000, bore / 1000, project.volume_unit))
    changed = _rebuilt(project, project.stations, inlets | {name: segment})
    if segment.volume == old.volume:
        return changed
    before = _rebuilt(project, project.stations, inlets)
    return kept_full(before, laid(changed, listed(before)))


def resized_from_bores(project: Project) -> Project:
    """Works out again the volume of each segment that has a length and a bore, as after a change of unit."""
    if project.volume_unit not in CUBIC_METRES:
        return project
    for index, segment in enumerate(inlets_of(project).values(), start=1):
        project = change_segment(project, index, length_km=segment.length_km)
    return project


def set_feeder(project: Project, index: int, feeder: str) -> Project:
    """Feeds a station from another. The stations are put in order again, each after the one that feeds it."""
    inlets, name = inlets_of(project), project.stations[index].name
    names, where = [station.name for station in project.stations], f"Station {index + 1} ({name}), fed from"
    feeder = known_spelling(feeder, names)
    if feeder not in names:
        raise InputError(Fault(where, f"there is no station {quote(feeder)}", choose_from(feeder, names)))
    network = network_or_none(project)
    if feeder == name or (network and network.is_downstream(network.index[feeder], of=index)):
        what = f"{quote(feeder)} is not upstream of it, so the line would make a loop"
        raise InputError(Fault(where, what, "Choose a station nearer to the source"))
    inlets[name] = replace(inlets[name], upstream=feeder)
    placed, waiting = {names[0]: project.stations[0]}, list(project.stations[1:])
    while waiting:
        ready = next((station for station in waiting if inlets[station.name].upstream in placed), waiting[0])
        waiting.remove(ready)
        placed[ready.name] = ready
    return _rebuilt(project, list(placed.values()), inlets) if len(placed) == len(names) else _not_a_tree()


def add_station(project: Project, after: int, like: Station | None = None) -> Project:
    """Adds a station after another. It halves the segment that carries the line on, or lengthens the line."""
    if not project.stations:
        return replace(project, stations=(Station("Source", "source"),), segments=())
    network, inlets, station = _network(project), inlets_of(project), _new_station(project, like)
    if not network.outlets(after):
        return _with_end(project, after, station, after + 1)
    place = network.end_of(network.outlets(after)[0])
    whole = inlets[network.names[place]]
    ticks = to_ticks(whole.volume)
    half = ticks // (2 * TICKS) * TICKS or ticks // 2
    near, far = cut_to_fit(entries_of(whole.contents), [half, ticks - half])
    halved = replace(whole, length_km=whole.length_km and whole.length_km / 2)
    inlets[station.name] = replace(halved, downstream=station.name, volume=from_ticks(half), contents=near)
    inlets[whole.downstream] = replace(halved, upstream=station.name, volume=from_ticks(ticks - half), contents=far)
    return _rebuilt(project, (*project.stations[:place], station, *project.stations[place:]), inlets)


def add_branch(project: Project, junction: int) -> Project:
    """Adds a station to the end of the list, fed from this one."""
    _network(project)
    return _with_end(project, junction, _new_station(project, None), len(project.stations))


def delete_stations(project: Project, indices: Collection[int]) -> Project:
    """Deletes stations. The segments on each side of one are joined. Its orders and tanks stay, marked as errors."""
    if len(project.stations) - len(indices) < 2:
        raise InputError(Fault("The line", "it needs at least two stations", "Rename them, or add another first"))
    for name in [project.stations[index].name for index in sorted(indices, reverse=True)]:
        project = _without_station(project, name)
    return project


def swap_stations(project: Project, one: int, other: int) -> Project:
    """Swaps two neighbours in the list. If one feeds the other, they also trade places, and the pipe stays as it is."""
    network, inlets, stations = _network(project), inlets_of(project), list(project.stations)
    stations[one], stations[other] = stations[other], stations[one]
    if not network.is_downstream(max(one, other), of=min(one, other)):
        return _rebuilt(project, stations, inlets)
    names = {name: station.name for name, station in zip(network.names, stations, strict=True)}
    segments = (replace(s, upstream=names[s.upstream], downstream=names[s.downstream]) for s in inlets.values())
    outages = (replace(outage, segment=names.get(outage.segment or "", outage.segment)) for outage in project.outages)
    return replace(project, stations=tuple(stations), segments=tuple(segments), outages=tuple(outages))


def _without_station(project: Project, name: str) -> Project:
    network, inlets, stations = _network(project), inlets_of(project), list(project.stations)
    index = network.index[name]
    onward = [network.end_of(outlet) for outlet in network.outlets(index)]
    if len(onward) > 1:
        remedy = 'Delete its branches first, feed them from another station, or give it the role "intermediate"'
        raise InputError(Fault(f"Station {index + 1} ({name})", "the line branches here", remedy))
    if not onward:
        return _cut_off(project, without(stations, [index]), name)
    after = network.names[onward[0]]
    # The next station takes this one's place in the list, so that the main line stays the main line.
    stations[index] = stations.pop(onward[0])
    if index == network.first:
        return _cut_off(project, stations, after)
    inlets[after] = _joined(inlets[name], inlets[after])
    outages = tuple(replace(outage, segment=after) if outage.segment == name else outage for outage in project.outages)
    return _rebuilt(replace(project, outages=outages), stations, inlets)


def _cut_off(project: Project, stations: Sequence[Station], lost: str) -> Project:
    """Drops the segment to `lost`, at an end of the line.

    Orders that lay in it overfill the nearest segment until the user sees to them. Product with no order just goes.
    """
    inlets = inlets_of(project)
    pipe = inlets.pop(lost)
    elsewhere = {piece.order for kept in inlets.values() for item in kept.contents for piece in item.pieces}
    dropped = known_by_product(project) & {piece.order for item in pipe.contents for piece in item.pieces} - elsewhere
    nearest = inlets.get(pipe.upstream) or next(iter(inlets.values()))
    is_head = nearest.upstream == lost
    contents = (*pipe.contents, *nearest.contents) if is_head else (*nearest.contents, *pipe.contents)
    inlets[nearest.downstream] = replace(nearest, contents=contents)
    cut = _rebuilt(project, stations, inlets)
    return delete_orders(cut, [index for index, order in enumerate(cut.orders) if order.id in dropped])


def _joined(near: Segment, far: Segment) -> Segment:
    """Gives one segment in place of two, with the stricter of their limits and any empty pipe at its end."""

    def both(key: str) -> list[float]:
        return [value for value in (getattr(near, key), getattr(far, key)) if value is not None]

    ticks = to_ticks(near.volume) + to_ticks(far.volume)
    return Segment(
        near.upstream,
        far.downstream,
        from_ticks(ticks),
        max_rate=min(both("max_rate"), default=None),
        contents=cut_to_fit(entries_of((*near.contents, *far.contents)), [ticks])[0],
        min_rate=max(both("min_rate"), default=None),
        min_batch=max(both("min_batch"), default=None),
        length_km=sum(both("length_km")) if len(both("length_km")) == 2 else None,
        bore_mm=near.bore_mm if near.bore_mm == far.bore_mm else None,
    )


def _names(project: Project) -> list[str]:
    return [station.name for station in project.stations]


def _new_station(project: Project, like: Station | None) -> Station:
    like = like or Station("Depot 1", "destination")
    return replace(like, name=next_name(like.name, _names(project)))


def _with_end(project: Project, feeder: int, station: Station, place: int) -> Project:
    """Adds a station at a new end of the line. On a real line, its segment's volume is left for the user to give."""
    inlets, name = inlets_of(project), project.stations[feeder].name
    volume = inlets[name].volume if name in inlets else 1
    inlets[station.name] = Segment(name, station.name, 0 if project.volume_unit else volume)
    return _rebuilt(project, (*project.stations[:place], station, *project.stations[place:]), inlets)


def _network(project: Project) -> Network:
    return network_or_none(_rebuilt(project, project.stations, inlets_of(project))) or _not_a_tree()


def _not_a_tree() -> NoReturn:
    remedy = "Give each station its own name, and feed it from one that is listed before it"
    raise InputError(Fault("The line", "its stations do not join up yet", remedy))


def _rebuilt(project: Project, stations: Sequence[Station], inlets: Inlets) -> Project:
    return replace(project, stations=tuple(stations), segments=tuple(inlets[station.name] for station in stations[1:]))
