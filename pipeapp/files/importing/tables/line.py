"""Sets the line's stations and segments, from a row for each station or for each segment."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, Path, choose_from, quote
from pipeapp.core.model.limits import MAX_STATIONS
from pipeapp.core.model.names import name_key
from pipeapp.core.model.project import ROLES, Project, Segment, Station
from pipeapp.core.model.validation import find_faults
from pipeapp.core.model.volumes import ticks_to_pump
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.tables.change import Change, action_between
from pipeapp.files.importing.tables.pipes import PIPE_FIELDS, hourly, pipe_fields, settle_volumes

_FIELDS = {
    **{"name": "station", "to": "station", "min_batch": "min-batch", "max_rate": "max-rate", "min_rate": "min-rate"},
    **{"stations.max_rate": "station-max-rate", "stations.min_rate": "station-min-rate"},
}
_ROLES = {word: role for role, words in vocabulary.ROLES.items() for word in word_set(words)}
_BETWEEN_ENDS = re.compile(r"\s*(?:->|→|>|–|—)\s*| (?:-|to|a|à|nach) |至|[-/]", re.IGNORECASE)


def split_ends(text: str) -> list[tuple[str, str]]:
    """Lists the ways to read a segment's name, such as "Alder - Birch", as its two ends. The plainest is first."""
    marks = sorted(_BETWEEN_ENDS.finditer(text), key=lambda mark: mark[0] in "-/")
    return [(text[: mark.start()].strip(), text[mark.end() :].strip()) for mark in marks]


def change_line(reader: CellReader) -> Change:
    """Works out what a table of the line does to the project."""
    project, findings = reader.project, reader.findings
    if len(reader.layout.records) > MAX_STATIONS:
        what = f"its rows pass the limit of {MAX_STATIONS} stations"
        raise InputError(Fault("The table", what, "Leave out stations where nothing enters or leaves"))
    entries = reader.read_all()
    rows = _by_station(reader, entries)
    settle_volumes(reader, list(rows.values()))
    feeders = _feeders(reader, rows)
    old = {station.name: station for station in project.stations}
    old_pipes = {segment.downstream: segment for segment in project.segments}
    names = list(dict.fromkeys([*(name for name in feeders.values() if name not in rows), *rows]))
    is_unused = not (project.orders or project.tanks or project.outages)
    if rows and is_unused and not findings.choices.replace and old.keys().isdisjoint(names):
        findings.note("The table has none of the project's stations, so it takes the place of the whole line.")
    elif not (rows and findings.choices.replace):
        names = list(dict.fromkeys([*old, *names]))
        feeders = {name: pipe.upstream for name, pipe in old_pipes.items()} | feeders
    names = _downstream_order(reader, names, feeders, rows)
    stations = [_station(reader, old.get(name), name, rows.get(name), first=name == names[0]) for name in names]
    segments = []
    for name in (name for name in names if name in feeders):
        pipe = replace(old_pipes.get(name, Segment("", name, 0)), upstream=feeders[name])
        if name in rows:
            pipe = replace(pipe, **pipe_fields(reader, rows[name], rows.get(feeders[name]), pipe))
        segments.append(pipe)
    places: dict[Path, Entry] = {("stations", at): rows[name] for at, name in enumerate(names) if name in rows}
    places |= {("segments", at): rows[each.downstream] for at, each in enumerate(segments) if each.downstream in rows}
    pipes = {segment.downstream: segment for segment in segments}
    for station in stations:
        name, leading = station.name, pipes.get(station.name)
        if name in rows:
            rows[name].values = _shown(station, leading)
            rows[name].action = action_between(
                (old[name], old_pipes.get(name)) if name in old else None, (station, leading)
            )
    after = replace(project, stations=tuple(stations), segments=tuple(segments))
    if not any(entry.unread for entry in entries):
        after = _with_fill_checked(reader, after)
    return Change(after, entries, places, _FIELDS, len(old.keys() - set(names)))


def _by_station(reader: CellReader, entries: list[Entry]) -> dict[str, Entry]:
    rows: dict[str, Entry] = {}
    for entry in entries:
        values = entry.values
        if not values.get("station") and (ends := split_ends(values.get("segment", ""))):
            values["from"], values["station"] = ends[0]
        if not values.get("station"):
            if "station" not in entry.unread:
                reader.lacks(entry, "station")
            continue
        name = values["station"] = reader.stations.of(values["station"])
        if name in rows:
            what = f"{quote(name)} is in row {rows[name].record.row.number} too"
            reader.fail(entry, "station", what, "Give each station one row. A line may branch, but not join")
        rows.setdefault(name, entry)
    return rows


def _feeders(reader: CellReader, rows: dict[str, Entry]) -> dict[str, str]:
    """Gives the station that feeds each one, as far as the table says. With no From column, it is the row above."""
    named = {
        name: reader.stations.of(feeder)
        for name, entry in rows.items()
        if (feeder := entry.values.get("from", "").strip("-–"))
    }
    listed = list(rows.values())
    whole = reader.findings.choices.replace or not all(map(reader.known.is_station, rows))
    if named or not (whole or _has_pipe(listed[0] if listed else None)):
        return named
    if len(listed) > 1 and _has_pipe(listed[0]) and not _has_pipe(listed[-1]):
        reader.findings.note("The last row has no segment, so each row's segment is taken as the one that leaves it.")
        for below, above in pairwise(reversed(listed)):
            for field in (field for field in PIPE_FIELDS if field in above.values):
                below.values[field] = above.values.pop(field)
    if whole and len(listed) > 1:
        reader.findings.note("No column says what feeds each station, so it is taken as the station in the row above.")
    return {name: above for above, name in pairwise(rows)} if whole else {}


def _has_pipe(entry: Entry | None) -> bool:
    values = entry.values if entry else {}
    return bool(values.get("length") or (values.get("volume") and values["volume"].value))


def _downstream_order(
    reader: CellReader, names: list[str], feeders: dict[str, str], rows: dict[str, Entry]
) -> list[str]:
    """Lists the stations so that each comes after the one that feeds it, and otherwise keeps their order."""
    heads = [name for name in names if name not in feeders]
    for name in heads[1:]:
        entry = rows.get(name) or next((rows[each] for each in rows if feeders.get(each) == name), None)
        if entry:
            what = f"nothing feeds {quote(name)}, and the line starts at {quote(heads[0])}"
            remedy = "Correct the name, or say what feeds it. For a whole new line, choose Replace (--replace)"
            reader.fail(entry, "from", what, remedy)
    placed = dict.fromkeys(heads)
    while following := next((name for name in names if name not in placed and feeders[name] in placed), None):
        placed[following] = None
    for name in (name for name in names if name not in placed and name in rows):
        what = f"{quote(name)} is in or beyond a loop, so no product can reach it"
        reader.fail(rows[name], "from", what, "The line flows one way, so correct what feeds it")
    return [*placed, *(name for name in names if name not in placed)]


def _station(reader: CellReader, before: Station | None, name: str, entry: Entry | None, first: bool) -> Station:
    station = before or Station(name, "source" if first else "destination")
    # In a row for each segment, the first station has no row.
    written = entry.values.get("role", "") if entry else ""
    if before is None and not written:
        reader.findings.note("A new station with no role is a source if it is the first, and else a destination.")
    if entry is None:
        return station
    values: dict[str, Any] = {}
    if written:
        words = [plain(name_key(written)), *re.findall(r"\w+", plain(written))]
        roles = [_ROLES[word] for word in words if word in _ROLES]
        if {"source", "destination"} <= set(roles):
            roles = ["both"]
        if roles:
            values["role"] = next((role for role in roles if role != "intermediate"), roles[0])
        else:
            reader.fail(entry, "role", f"{quote(written)} is not a role", choose_from(written, ROLES))
    for key, field in (("max_rate", "station-max-rate"), ("min_rate", "station-min-rate")):
        if field in entry.values:
            values[key] = hourly(reader, entry, field)
    if first and (rate := hourly(reader, entry, "max-rate")) and not values.get("max_rate"):
        values["max_rate"] = rate
        reader.findings.note("The first station has no segment, so its max rate is taken as its pump's.")
    if first and _has_pipe(entry):
        what = f"{quote(name)} is the first station, so no segment leads to it"
        reader.fail(entry, "station", what, "Add a row above it for the source, or a column headed Fed from")
    if "margin" in entry.values:
        values["margin"] = reader.volume(entry, "margin")
    return replace(station, **values)


def _shown(station: Station, pipe: Segment | None) -> dict[str, Any]:
    values: dict[str, Any] = {"station": station.name, "role": station.role, "margin": station.margin}
    values |= {"station-max-rate": station.max_rate, "station-min-rate": station.min_rate}
    if pipe:
        values |= {"from": pipe.upstream, "volume": pipe.volume, "length": pipe.length_km, "bore": pipe.bore_mm}
        values |= {"max-rate": pipe.max_rate, "min-rate": pipe.min_rate, "min-batch": pipe.min_batch}
    return values


def _with_fill_checked(reader: CellReader, after: Project) -> Project:
    """Asks to clear the line fill if it does not fit the new line."""
    before = reader.project
    pipes = {segment.downstream: segment for segment in after.segments}
    filled = [segment for segment in before.segments if segment.contents]
    if all(
        (pipe := pipes.get(old.downstream)) and (pipe.upstream, pipe.volume) == (old.upstream, old.volume)
        for old in filled
    ):
        return after
    lost = any(old.downstream not in pipes for old in filled)
    if not lost and not any("contents" in fault.path for fault in find_faults(replace(after, plan=None))):
        room = sum(pipes[old.downstream].volume - old.volume for old in filled)
        if room > 0:
            reader.findings.note(
                f"The line fill stays, and now leaves {Display(after).volume(room)} more of the pipe empty."
            )
        return after
    options = {"clear": "Clear the line fill, and enter it again afterwards"}
    reader.findings.ask("old-fill", "The line fill", "it does not fit the new line", options)
    to_pump = ticks_to_pump(before)
    orders = tuple(order for order in after.orders if to_pump[order.id] > 0)
    return replace(after, orders=orders, segments=tuple(replace(segment, contents=()) for segment in after.segments))
