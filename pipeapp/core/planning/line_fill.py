"""The line fill as a scheduler lists it: one list from the source down, whatever the segments."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import Order, Piece, Project
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump, to_ticks
from pipeapp.core.planning.edits import changed_at, next_name, rename_order, usual_product, without


@dataclass(frozen=True)
class Entry:
    """Some of an order, lying in `segments`. With no order, the pipe is empty from here to the next station."""

    order: str | None
    ticks: int
    segments: range = range(0)


def listed(project: Project) -> list[Entry]:
    entries: list[Entry] = []
    for index, segment in enumerate(project.segments):
        room = to_ticks(segment.volume)
        for piece in segment.contents:
            ticks, first = to_ticks(piece.volume), index
            room -= ticks
            if entries and entries[-1].order == piece.order:
                earlier = entries.pop()
                ticks, first = ticks + earlier.ticks, earlier.segments.start
            entries.append(Entry(piece.order, ticks, range(first, index + 1)))
        if room > 0:
            entries.append(Entry(None, room, range(index, index + 1)))
    while entries and entries[-1].order is None:
        entries.pop()
    return entries


def laid(project: Project, entries: Sequence[Entry]) -> Project:
    """The project with this line fill, cut at the stations. Any excess overfills the last segment."""
    if not project.segments:
        return project
    contents: list[list[Piece]] = [[] for _ in project.segments]
    room = [max(to_ticks(segment.volume), 0) for segment in project.segments]
    last, index = len(room) - 1, 0
    for entry in entries:
        left = entry.ticks
        while left > 0:
            while room[index] <= 0 and index < last:
                index += 1
            if entry.order is None:
                room[index] = 0
                break
            ticks = left if index == last else min(left, room[index])
            contents[index].append(Piece(entry.order, from_ticks(ticks)))
            room[index] -= ticks
            left -= ticks
    segments = zip(project.segments, contents, strict=True)
    return replace(project, segments=tuple(replace(segment, contents=tuple(pieces)) for segment, pieces in segments))


def shortfall(project: Project) -> tuple[int, int]:
    """The ticks of empty pipe, and the ticks too many."""
    rooms = [to_ticks(s.volume) - sum(to_ticks(piece.volume) for piece in s.contents) for s in project.segments]
    return sum(room for room in rooms if room > 0), -sum(room for room in rooms if room < 0)


def add_entry(project: Project) -> Project:
    """A new order at the end of the list, for the last station, as large as what is missing.

    In a full line it takes half of the last entry's place.
    """
    if not project.stations:
        raise InputError(Fault("The line fill", "there is no line yet", "Add its stations first"))
    entries = listed(project)
    total = sum(to_ticks(segment.volume) for segment in project.segments)
    missing = total - sum(entry.ticks for entry in entries)
    ticks = missing if missing > 0 else max(entries[-1].ticks // 2000 * 1000 if entries else 0, 1000)
    if missing <= 0 and entries and entries[-1].ticks > ticks:
        project = _relisted(project, changed_at(entries, len(entries) - 1, ticks=entries[-1].ticks - ticks))
        entries = listed(project)
    name = next_name("Fill 1", {order.id for order in project.orders})
    source = next((station.name for station in project.stations if station.injects), "")
    order = Order(name, usual_product(project), source, project.stations[-1].name, from_ticks(ticks))
    return laid(replace(project, orders=(*project.orders, order)), [*entries, Entry(name, ticks)])


def add_gap(project: Project, before: int) -> Project:
    entries = listed(project)
    return laid(project, [*entries[:before], Entry(None, 1), *entries[before:]])


def set_volume(project: Project, index: int, volume: float) -> Project:
    if to_ticks(volume) <= 0:
        raise InputError(Fault(f"Line fill {index + 1}", f"{volume:g} is not above zero", "Delete the row instead"))
    return _relisted(project, changed_at(listed(project), index, ticks=to_ticks(volume)))


def fill_up(project: Project, index: int) -> Project:
    """Makes an entry as much larger or smaller as it takes for the list to end just at the last station."""
    entries = listed(project)
    missing = sum(to_ticks(segment.volume) for segment in project.segments) - sum(entry.ticks for entry in entries)
    return set_volume(project, index, from_ticks(entries[index].ticks + missing))


def set_order(project: Project, index: int, name: str) -> Project:
    """An existing order's name makes the entry the pumped part of that order. Another name renames its own."""
    entries = listed(project)
    ids = [order.id for order in project.orders]
    if name in ids:
        return _relisted(project, changed_at(entries, index, order=name))
    if entries[index].order not in ids:
        raise InputError(Fault(f"Line fill {index + 1}", "there is no such order", "Choose one from the list"))
    return rename_order(project, ids.index(entries[index].order or ""), name)


def set_still_to_pump(project: Project, order: int, volume: float) -> Project:
    old = project.orders[order]
    in_line = to_ticks(old.volume) - ticks_to_pump(project)[old.id]
    return replace(project, orders=changed_at(project.orders, order, volume=from_ticks(in_line + to_ticks(volume))))


def delete_entries(project: Project, indices: Collection[int]) -> Project:
    return _relisted(project, without(listed(project), indices))


def swap_entries(project: Project, one: int, other: int) -> Project:
    entries = listed(project)
    entries[one], entries[other] = entries[other], entries[one]
    return laid(project, entries)


def _relisted(project: Project, entries: Sequence[Entry]) -> Project:
    """An order that was all in the line stays so, and goes with its last entry. Others keep their volume."""
    after = laid(project, entries)
    was, now = ticks_to_pump(project), ticks_to_pump(after)
    orders = []
    for order in project.orders:
        in_line = to_ticks(order.volume) - now[order.id]
        if was[order.id] == now[order.id] or (was[order.id] > 0 and now[order.id] >= 0):
            orders.append(order)
        elif in_line:
            orders.append(replace(order, volume=from_ticks(in_line)))
    return replace(after, orders=tuple(orders))
