"""The rules for the line: its stations, its segments and its line fill."""

from collections import Counter

from pipeapp.core.model import limits
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import choose_from, quote
from pipeapp.core.model.project import ROLES, Order, Part, Segment
from pipeapp.core.model.validation.checks import Checks, Record
from pipeapp.core.model.validation.plan_rules import check_part
from pipeapp.core.model.volumes import from_ticks, to_ticks


def check_stations(check: Checks) -> None:
    """Checks each station's own fields."""
    stations = check.project.stations
    if len(stations) < 2:
        what = f"it has {len(stations)} of them, and needs at least two"
        check.at("The line").fail("stations", what, "Add a source and a destination")
    seen: set[str] = set()
    for index, station in enumerate(stations):
        here = check.at(f"Station {index + 1} ({station.name[:40]})", "stations", index)
        here.unique("name", station.name, seen)
        here.rate("max_rate", station.max_rate)
        here.min_rate(station.min_rate, station.max_rate)
        here.volume_or_zero("margin", station.margin)
        if station.role not in ROLES:
            here.fail("role", f"{quote(station.role)} is not a role", choose_from(station.role, ROLES))


def check_segments(check: Checks) -> None:
    """Checks each segment's own fields, and that together they form a tree."""
    for index, segment in enumerate(check.project.segments):
        here = check.segment(index)
        here.volume("volume", segment.volume)
        here.rate("max_rate", segment.max_rate)
        here.min_rate(segment.min_rate, segment.max_rate)
        here.volume_or_zero("min_batch", segment.min_batch)
        for key, size in (("length_km", segment.length_km), ("bore_mm", segment.bore_mm)):
            if size is not None and here.finite(key, size) and size <= 0:
                here.fail(key, f"{size:g} is not above zero", "Correct it, or leave it out")
    if check.network is None and len(check.station_index) == len(check.project.stations):
        _explain_shape(check)


def _explain_shape(check: Checks) -> None:
    project, found = check.project, len(check.faults)
    fed_from: dict[str, str] = {}
    for index, segment in enumerate(project.segments):
        here = check.segment(index)
        start, end = here.station("from", segment.upstream), here.station("to", segment.downstream)
        if start is not None and end is not None:
            if end <= start:
                _explain_backward(here, segment)
            elif segment.downstream in fed_from:
                what = (
                    f"two segments lead into {quote(segment.downstream)}: "
                    f"this one, and the one from {quote(fed_from[segment.downstream])}"
                )
                here.fail("to", what, "A line may branch but not join, so delete one of the two")
        fed_from.setdefault(segment.downstream, segment.upstream)
    for station in project.stations[1:]:
        if station.name not in fed_from:
            remedy = "Add a segment to it from the station that feeds it"
            check.at("The line").fail("segments", f"no segment leads to {quote(station.name)}", remedy)
    if len(check.faults) == found:
        remedy = "List the segments in the same order as the stations that they lead to"
        check.at("The line").fail("segments", "they are not in the stations' order", remedy)


def _explain_backward(here: Record, segment: Segment) -> None:
    """Reports a segment that leads to an earlier station: a loop, or else stations listed in the wrong order."""
    feeders: dict[str, list[str]] = {}
    for other in here.checks.project.segments:
        feeders.setdefault(other.downstream, []).append(other.upstream)
    upstream = [segment.upstream]
    for name in upstream:
        upstream += [feeder for feeder in feeders.pop(name, ()) if feeder not in upstream]
    start, end = quote(segment.upstream), quote(segment.downstream)
    if segment.downstream in upstream:
        what = f"it makes a loop, because it leads from {start} back to {end}"
        here.fail("to", what, "The line flows one way, so delete this segment or lead it to another station")
    else:
        here.fail("to", f"{end} is listed before {start}, which feeds it", f"List {end} after {start}")


def check_line_fill(check: Checks) -> None:
    """Checks that the line fill fits its segments and its orders, and lies on their routes."""
    project = check.project
    in_line: Counter[str] = Counter()
    show = Display(project).volume
    for index, segment in enumerate(project.segments):
        total = 0
        for rank, item in enumerate(segment.contents):
            here = check.at(f"{check.segment(index).where}, line fill {rank + 1}", "segments", index, "contents", rank)
            if isinstance(item, Part):
                key, pieces = "mix", check_part(here, "mix", item, one_source=False)
            else:
                key, pieces = "order", [item] if here.volume("volume", item.volume) else []
                here.known_order("order", item.order)
            for piece in pieces:
                total += to_ticks(piece.volume)
                in_line[piece.order] += to_ticks(piece.volume)
            for piece in item.pieces:
                if piece.order in check.orders:
                    _check_on_route(here, key, check.orders[piece.order], segment)
        if 0 < segment.volume <= limits.MAX_VOLUME and (excess := total - to_ticks(segment.volume)) > 0:
            what = f"it is overfull: the line fill is {show(from_ticks(total))}, and it holds {show(segment.volume)}"
            check.segment(index).fail("contents", what, f"Take out {show(from_ticks(excess))}")
    for index, order in enumerate(project.orders):
        if order.id in in_line and 0 < order.volume <= limits.MAX_VOLUME and in_line[order.id] > to_ticks(order.volume):
            held = show(from_ticks(in_line[order.id]))
            what = f"the line fill holds {held} of it, more than its {show(order.volume)}"
            check.order(index).fail("volume", what, f"Raise the order to {held}, or lower the line fill")


def _check_on_route(here: Record, key: str, order: Order, segment: Segment) -> None:
    check = here.checks
    names = (segment.upstream, segment.downstream, order.source, order.destination)
    start, end, source, destination = (check.station_index.get(name) for name in names)
    if start is None or end is None:
        return
    if destination is not None and destination != end and not check.flows(end, destination):
        if check.flows(destination, end):
            what = f"{quote(order.id)} lies beyond its destination, {order.destination}"
            here.fail(key, what, "Move it upstream, or send the order further")
        else:
            what = f"{quote(order.id)} cannot reach its destination, {order.destination}, from this branch"
            here.fail(key, what, "Move it to a segment on its route, or change the order's destination")
    elif source is not None and source != start and not check.flows(source, start):
        what = f"{quote(order.id)} lies upstream of its source, {order.source}"
        here.fail(key, what, "Move it downstream, or correct the order's source")
