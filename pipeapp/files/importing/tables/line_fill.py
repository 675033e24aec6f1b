"""Sets what lies in the line, and the orders that it belongs to."""

import re
from collections import Counter
from dataclasses import replace

from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, Path, choose_from, listing, quote
from pipeapp.core.model.limits import MAX_VOLUME
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Order, Part, Piece, Project
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump, to_ticks
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.cells import CellReader, Entry
from pipeapp.files.importing.contents import heads_end, heads_start
from pipeapp.files.importing.tables.change import Change
from pipeapp.files.importing.tables.line import split_ends
from pipeapp.files.importing.tables.order_fields import BLANK, OrderFields

_FIELDS = {"order": "destination", "mix": "id", "contents": "volume"}
_BACKWARDS = re.compile(
    r"\bback|revers|farthest|furthest|downstream first|oldest|delivery order|order of (arr|del|pump)"
)
_SEQUENCE = re.compile(r"seq|rank|^no\b|^#|distan|entfernung|\b(?:km|miles?)\b|里程")
_EMPTY = word_set("empty vacio vazio vide leer 空 空管")

# What lies in each segment: each entry, with the ticks of it that are there.
_Laid = dict[int, list[tuple[Entry, int]]]


def change_line_fill(reader: CellReader) -> Change:
    """Works out what a table of line fill does to the project."""
    return _FillTable(reader).change()


class _FillTable:
    def __init__(self, reader: CellReader) -> None:
        self._reader, self._findings, self._project = reader, reader.findings, reader.project
        network = network_or_none(reader.project)
        if network is None:
            raise InputError(Fault("The line", "its stations and segments have errors", "Fix them, or import the line"))
        self._network = network
        self._entries = [entry for entry in reader.read_all() if not _is_template_row(entry)]
        self._fields = OrderFields(reader, self._entries, "Fill ")
        self._show = Display(reader.project).volume

    def change(self) -> Change:
        project = self._project
        self._ends_as_segments()
        for entry in self._entries:
            self._read_volume(entry)
        entries = self._from_the_source_down()
        by_segment = any("segment" in entry.values for entry in entries)
        laid = self._by_segment(entries) if by_segment else self._in_turn(entries)
        orders = self._orders(laid)
        places: dict[Path, Entry] = {}
        segments = list(project.segments)
        for at, segment in enumerate(segments):
            if at in laid:
                items = _items(laid[at])
                segments[at] = replace(segment, contents=tuple(item for item, _ in items))
                places |= {("segments", at, "contents", rank): entry for rank, (_, entry) in enumerate(items)}
                places[("segments", at)] = laid[at][-1][0]
                for entry, _ in laid[at]:
                    entry.action = (
                        "unchanged" if segments[at] == segment else "updated" if segment.contents else "added"
                    )
            elif self._findings.choices.replace or (laid and not by_segment):
                segments[at] = replace(segment, contents=())
        after = replace(project, segments=tuple(segments))
        after = replace(after, orders=self._resized(orders, after))
        places |= {("orders", at): orders[each.id][1] for at, each in enumerate(after.orders) if each.id in orders}
        self._note_empty_pipe(after)
        return Change(after, self._entries, places, _FIELDS)

    def _ends_as_segments(self) -> None:
        """Columns headed From and To are the ends of a segment, where every row has such a pair."""
        layout, pipes = self._reader.layout, {(each.upstream, each.downstream) for each in self._project.segments}
        end = "segment" if layout.has("segment") else "destination"
        if not (layout.has("source") and layout.has(end)):
            return
        first, last = (layout.headings[layout.columns[key]] for key in ("source", end))
        pairs = [
            (entry.values.get("source"), self._reader.stations.of(entry.values.get(end, ""))) for entry in self._entries
        ]
        if heads_start(first) and heads_end(last) and pipes.issuperset(pairs):
            self._findings.note("From and To are taken as the ends of the segment that each row lies in.")
            for entry in self._entries:
                entry.values["segment"] = entry.values.pop(end)
                del entry.values["source"]

    def _read_volume(self, entry: Entry) -> None:
        reader, values = self._reader, entry.values
        values["empty"] = plain(values.get("product") or values.get("id", "")).strip("()") in _EMPTY
        values["volume"], values["order-volume"] = reader.volume(entry, "volume"), reader.volume(entry, "order-volume")
        if "volume" in entry.unread or values["empty"]:
            return
        if values["volume"] is None:
            reader.lacks(entry, "volume")
        elif not 0.001 <= values["volume"] <= MAX_VOLUME:
            reader.fail(entry, "volume", f"{values['volume']:g} is not a volume that a line can hold", "Correct it")

    def _from_the_source_down(self) -> list[Entry]:
        entries = self._entries
        if len(entries) < 2:
            return entries
        if all(entry.values.get("position") is not None for entry in entries):
            self._findings.note("The rows are put in order by their positions, counted from the source.")
            return sorted(entries, key=lambda entry: entry.values["position"])
        index = self._network.index
        segments = [index[name] for entry in entries if (name := self._segment_name(entry)) in index]
        backwards = len(set(segments)) > 1 and segments == sorted(segments, reverse=True)
        options = {
            "source": "The first row is nearest to the source",
            "end": "The first row is farthest from the source",
        }
        what = "the rows can be listed from the source down, or from the end up. If neither, add a Position"
        assumed = None if backwards or self._may_be_backwards() else "source"
        answer = self._findings.ask("first-row", "The table", what, options, assumed)
        if assumed and "first-row" not in self._findings.choices.answers:
            self._findings.note("The rows are taken in order from the source down the line.")
        return entries[::-1] if answer == "end" else entries

    def _may_be_backwards(self) -> bool:
        """Tells whether a caption, a column or the order of pumping suggests that the rows start at the far end."""
        layout, known = self._reader.layout, self._reader.known
        last = re.escape(plain(self._network.names[-1]))
        for text in (plain(caption_text(row)) for row in layout.captions):
            if _BACKWARDS.search(text) or re.search(rf"\b(?:from|desde|von|depuis) {last}\b", text):
                return True
        # The oldest batch is farthest down the line, and a table may number its rows from either end.
        for column in layout.unused:
            if layout.mostly(column, known.is_date) or _SEQUENCE.search(plain(layout.headings[column])):
                return True
        now = [piece.order for each in self._project.segments for item in each.contents for piece in item.pieces]
        pumped = [*reversed(now), *(self._project.plan.sequence if self._project.plan else ())]
        ranks = [pumped.index(name) for entry in self._entries if (name := entry.values.get("id")) in pumped]
        return not self._reader.layout.has("segment") and len(set(ranks)) > 2 and ranks == sorted(ranks)

    def _segment_name(self, entry: Entry) -> str:
        """Gives the station that an entry's segment leads to. The table may name the segment by both its ends."""
        text, stations = entry.values.get("segment", ""), self._reader.stations
        pipes = {(segment.upstream, segment.downstream) for segment in self._project.segments}
        if self._reader.known.is_station(text):
            return stations.of(text)
        ends = ((stations.of(start), stations.of(end)) for start, end in split_ends(text))
        return next((end for start, end in ends if (start, end) in pipes), text)

    def _by_segment(self, entries: list[Entry]) -> _Laid:
        laid: _Laid = {}
        names = self._network.names[1:]
        for entry in entries:
            name = entry.values["segment"] = self._segment_name(entry)
            if name not in names and "segment" not in entry.unread:
                what = f"no segment leads to {quote(name)}" if name else "it is blank"
                remedy = f"Name a segment by the station that it leads to. {choose_from(name, names)}"
                self._reader.fail(entry, "segment", what, remedy)
            elif name in names:
                ticks = 0 if entry.values["empty"] or "volume" in entry.unread else to_ticks(entry.values["volume"])
                laid.setdefault(self._network.segment_to(self._network.index[name]), []).append((entry, ticks))
        return laid

    def _in_turn(self, entries: list[Entry]) -> _Laid:
        """Lays the rows end to end from the source, and cuts them at the stations."""
        if entries and (not self._network.is_straight or any(entry.values.get("mix") for entry in entries)):
            self._reader.lacks(entries[0], "segment")
            return {}
        laid: _Laid = {}
        rooms = [to_ticks(segment.volume) for segment in self._project.segments]
        at = 0
        for entry in (entry for entry in entries if "volume" not in entry.unread and rooms):
            left = 1 if entry.values["empty"] else to_ticks(entry.values["volume"])
            while left > 0:
                while rooms[at] <= 0 and at < len(rooms) - 1:
                    at += 1
                ticks = left if at == len(rooms) - 1 else min(left, rooms[at])
                laid.setdefault(at, []).append((entry, 0 if entry.values["empty"] else ticks))
                entry.values.setdefault("segment", self._project.segments[at].downstream)
                rooms[at], left = 0 if entry.values["empty"] else rooms[at] - ticks, left - ticks
        return laid

    def _orders(self, laid: _Laid) -> dict[str, tuple[Order, Entry]]:
        """Gives each order that the table names or makes, with its first entry."""
        orders: dict[str, tuple[Order, Entry]] = {}
        last_segment = {id(entry): at for at in sorted(laid) for entry, _ in laid[at]}
        for entry in (entry for entry in self._entries if id(entry) in last_segment and not entry.values["empty"]):
            values = entry.values
            name = self._fields.spelling(values["id"]) if values.get("id") else self._fields.new_id()
            order = orders[name][0] if name in orders else self._fields.orders.get(name, replace(BLANK, id=name))
            entry.values = {key: value for key, value in values.items() if value not in ("", None)}
            changed = self._fields.updated(order, entry)
            for key in ("product", "source", "destination") if name in orders else ():
                if getattr(changed, key) != getattr(order, key):
                    what = f"row {orders[name][1].record.row.number} gives {quote(name)} another {key}"
                    self._reader.fail(entry, key, what, "Give each order its own id")
            if not changed.destination and "destination" not in entry.unread:
                end = self._network.end_of(self._network.onward(last_segment[id(entry)])[-1])
                changed = replace(changed, destination=self._network.names[end], proposed=True)
                self._findings.note("Line fill with no destination becomes a proposed order to the end of the line.")
            changed = self._fields.completed(self._with_source(changed, last_segment[id(entry)]), entry)
            orders[name] = changed, orders[name][1] if name in orders else entry
            entry.values = values | {key: value for key, value in vars(changed).items() if key != "volume"}
        self._fields.note_new_ids()
        self._reader.note_new_products(order.product for order, _ in orders.values())
        return orders

    def _with_source(self, order: Order, segment: int) -> Order:
        """Gives an order its source, where only one lies upstream of its line fill."""
        stations = (self._project.stations[at] for at in self._network.upstream(self._network.end_of(segment)))
        sources = [station.name for station in stations if station.injects]
        return replace(order, source=sources[0]) if not order.source and len(sources) == 1 else order

    def _resized(self, named: dict[str, tuple[Order, Entry]], after: Project) -> tuple[Order, ...]:
        """An order that was all in the line stays so, and goes with its last piece. Others keep their volume."""
        was_to_pump = ticks_to_pump(self._project)
        in_line: Counter[str] = Counter()
        for piece in (piece for each in after.segments for item in each.contents for piece in item.pieces):
            in_line[piece.order] += to_ticks(piece.volume)
        orders, gone = [], []
        for name, order in (self._fields.orders | {name: order for name, (order, _) in named.items()}).items():
            stated = named[name][1].values["order-volume"] if name in named else None
            if stated is not None:
                orders.append(replace(order, volume=stated))
            elif was_to_pump.get(name, 0) > 0 and in_line[name] <= to_ticks(order.volume):
                orders.append(order)
            elif in_line[name] or name in named:
                orders.append(replace(order, volume=from_ticks(in_line[name])))
            else:
                gone.append(quote(name))
        if gone:
            self._findings.note(f"Orders that are no longer in the line are removed: {listing(gone)}.")
        return tuple(orders)

    def _note_empty_pipe(self, after: Project) -> None:
        held = sum(to_ticks(item.volume) for segment in after.segments for item in segment.contents)
        room = sum(to_ticks(segment.volume) for segment in after.segments) - held
        if room > 0 and not any(entry.unread for entry in self._entries):
            self._findings.note(f"The line fill leaves {self._show(from_ticks(room))} of the pipe empty.")


def _is_template_row(entry: Entry) -> bool:
    return not entry.unread and not any(entry.values.get(key) for key in ("id", "product", "volume"))


def _items(laid: list[tuple[Entry, int]]) -> list[tuple[Piece | Part, Entry]]:
    """Gives a segment's line fill. Rows in turn with the same Mix are one mixed part."""
    items: list[tuple[Piece | Part, Entry]] = []
    for entry, ticks in laid:
        if not ticks:
            continue
        piece, mix = Piece(entry.values["id"], from_ticks(ticks)), entry.values.get("mix")
        if mix and items and items[-1][1].values.get("mix") == mix:
            items[-1] = Part((*items[-1][0].pieces, piece)), items[-1][1]
        else:
            items.append((Part((piece,)) if mix else piece, entry))
    return items
