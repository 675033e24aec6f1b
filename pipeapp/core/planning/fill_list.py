"""The line fill as a scheduler lists it: from the source down, whatever the segments, and then each branch in turn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Part, Piece, Project
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.planning.edits import fill_of


@dataclass(frozen=True)
class Entry:
    """One row of the list.

    Attributes:
        order: The id of its order. With None, the pipe is empty from here to the next station.
        ticks: Its volume.
        branch: Its branch, as an index into `branches`.
        segments: The segments that it lies in.
        mixed: Whether it is spread evenly through the entry before it.
    """

    order: str | None
    ticks: int
    branch: int = 0
    segments: tuple[int, ...] = ()
    mixed: bool = False


def branches(project: Project) -> list[list[int]]:
    """Lists the segments of the main line, and then those of each branch. On a broken line, each is on its own."""
    network = network_or_none(project)
    if network is None:
        return [[segment] for segment in range(len(project.segments))]
    firsts = [outlet for station in network.stations for outlet in network.outlets(station)[1:]]
    return [network.main_line, *map(network.onward, sorted(firsts))] if project.segments else []


def capacity(project: Project, segments: Sequence[int]) -> int:
    """Gives the ticks that some segments hold."""
    return sum(to_ticks(project.segments[segment].volume) for segment in segments)


def listed(project: Project) -> list[Entry]:
    """Lists the line fill. An empty branch has one empty entry, so that it can be seen and filled."""
    entries, all_branches = [], branches(project)
    for branch, segments in enumerate(all_branches):
        found = _listed_in(project, branch, segments)
        if not found and len(all_branches) > 1:
            found = [Entry(None, capacity(project, segments), branch, tuple(segments))]
        entries += found
    return entries


def _listed_in(project: Project, branch: int, segments: Sequence[int]) -> list[Entry]:
    entries: list[Entry] = []
    for index in segments:
        segment = project.segments[index]
        _append(entries, segment.contents, branch, (index,))
        room = to_ticks(segment.volume) - sum(to_ticks(item.volume) for item in segment.contents)
        if room > 0:
            entries.append(Entry(None, room, branch, (index,)))
    while entries and entries[-1].order is None:
        entries.pop()
    return entries


def stretches(entries: Sequence[Entry]) -> list[list[Entry]]:
    """Groups the entries that are mixed with each other."""
    groups: list[list[Entry]] = []
    for entry in entries:
        if entry.mixed and groups and groups[-1][0].order is not None and groups[-1][0].branch == entry.branch:
            groups[-1].append(entry)
        else:
            groups.append([entry])
    return groups


def laid(project: Project, entries: Sequence[Entry]) -> Project:
    """Gives the project with this line fill, cut at the stations. Any excess overfills a branch's last segment."""
    segments = list(project.segments)
    for branch, indices in enumerate(branches(project)):
        rooms = [to_ticks(segments[index].volume) for index in indices]
        held = cut_to_fit([entry for entry in entries if entry.branch == branch], rooms)
        for index, contents in zip(indices, held, strict=True):
            segments[index] = replace(segments[index], contents=contents)
    return replace(project, segments=tuple(segments))


def cut_to_fit(entries: Sequence[Entry], rooms: Sequence[int]) -> list[tuple[Piece | Part, ...]]:
    """Lays entries into pipes of these sizes, one after the other, and gives the contents of each."""
    contents: list[list[Piece | Part]] = [[] for _ in rooms]
    room, index, last = list(rooms), 0, len(rooms) - 1
    for stretch in stretches(entries):
        left: dict[str | None, int] = {}
        for entry in stretch:
            left[entry.order] = left.get(entry.order, 0) + entry.ticks
        while (total := sum(left.values())) > 0:
            while room[index] <= 0 and index < last:
                index += 1
            if None in left:
                room[index] = 0
                break
            ticks = total if index == last else min(total, room[index])
            contents[index].append(fill_of(_take(left, ticks)))
            room[index] -= ticks
    return [tuple(held) for held in contents]


def _take(left: dict[str | None, int], ticks: int) -> list[Piece]:
    """Takes some ticks out of a mix, from each order in proportion."""
    pieces, total = [], sum(left.values())
    for order, held in left.items():
        share = ticks * held // total if total else 0
        ticks, total, left[order] = ticks - share, total - held, held - share
        if share:
            pieces.append(Piece(order or "", from_ticks(share)))
    return pieces


def entries_of(contents: Sequence[Piece | Part]) -> list[Entry]:
    """Lists one segment's contents, with each unbroken run of one order as one entry."""
    entries: list[Entry] = []
    _append(entries, contents, 0, ())
    return entries


def _append(entries: list[Entry], contents: Sequence[Piece | Part], branch: int, segments: tuple[int, ...]) -> None:
    for item in contents:
        for rank, piece in enumerate(item.pieces):
            entry = Entry(piece.order, to_ticks(piece.volume), branch, segments, mixed=rank > 0)
            if len(item.pieces) == 1 and entries and entries[-1].order == piece.order and not entries[-1].mixed:
                earlier = entries.pop()
                lies_in = tuple(dict.fromkeys((*earlier.segments, *segments)))
                entry = replace(entry, ticks=earlier.ticks + entry.ticks, segments=lies_in)
            entries.append(entry)


def shortfall(project: Project) -> tuple[int, int]:
    """Gives the ticks of empty pipe, and the ticks too many."""
    rooms = [to_ticks(s.volume) - sum(to_ticks(item.volume) for item in s.contents) for s in project.segments]
    return sum(room for room in rooms if room > 0), -sum(room for room in rooms if room < 0)
