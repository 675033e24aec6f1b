"""Everything that can be wrong with a project, found in one pass."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from zoneinfo import available_timezones

from pipeapp.core.model import limits
from pipeapp.core.model.checks import Checks
from pipeapp.core.model.dates import Calendar, zone_named
from pipeapp.core.model.display import Display, number
from pipeapp.core.model.faults import Fault, InputError, choose_from, listing, quote
from pipeapp.core.model.line import Line
from pipeapp.core.model.project import ROLES, Project
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump, to_ticks


def require_sound(project: Project) -> None:
    if faults := find_faults(project):
        raise InputError(*faults)


def find_faults(project: Project) -> list[Fault]:
    if faults := size_faults(len(project.orders), len(project.stations), len(project.outages)):
        return faults
    check = Checks(project, faults)
    for part in (_settings, _stations, _segments, _orders, _line_fill, _outages, _interfaces, _tanks):
        part(project, check)
    # These two do sums on volumes and routes, which must make sense first.
    if not any(fault.path[0] in ("stations", "segments") or fault.path[-1] in _ROUTE_KEYS for fault in faults):
        _repeats(project, check)
        if project.plan is not None:
            faults += sequence_faults(project, project.plan.sequence, "The plan's sequence")
    _plan(project, check)
    return faults


_ROUTE_KEYS = ("id", "source", "destination", "volume")


def size_faults(orders: int, stations: int, outages: int) -> list[Fault]:
    sizes = [
        ("orders", orders, limits.MAX_ORDERS, "Split the project into shorter periods"),
        ("stations", stations, limits.MAX_STATIONS, "Leave out stations where nothing enters or leaves"),
        ("outages", outages, limits.MAX_OUTAGES, "Split the project into shorter periods"),
    ]
    return [
        Fault("The project", f"its {size:,} {key} pass the limit of {limit:,} {key}", remedy, (key,))
        for key, size, limit, remedy in sizes
        if size > limit
    ]


def sequence_faults(project: Project, sequence: Sequence[str], where: str) -> Iterator[Fault]:
    to_pump, path = ticks_to_pump(project), ("plan", "sequence")
    listed = Counter(sequence)
    for order, times in listed.items():
        if order not in to_pump:
            yield Fault(where, f"there is no order {quote(order)}", choose_from(order, to_pump), path)
        elif to_pump[order] <= 0:
            yield Fault(where, f"order {quote(order)} is all in the line already", "Leave it out", path)
        elif times > 1:
            yield Fault(where, f"order {quote(order)} is listed {times} times", "List it once", path)
    if missing := [quote(order) for order, ticks in to_pump.items() if ticks > 0 and order not in listed]:
        yield Fault(where, f"it leaves out {listing(missing)}", "List every order that has volume to pump", path)


def _settings(project: Project, check: Checks) -> None:
    here = check.at("The project")
    here.rate("rate", project.rate)
    if zone_named(project.timezone) is None:
        what = f"{quote(project.timezone)} is not the name of a time zone"
        near = [zone for zone in available_timezones() if zone.casefold()[-4:] == project.timezone.casefold()[-4:]]
        remedy = choose_from(project.timezone, sorted(near)) if near else 'Use an IANA name, as "America/Chicago"'
        here.fail("timezone", what, remedy)
    if isinstance(project.start, datetime) and (trouble := Calendar.of(project).trouble(project.start)):
        here.fail("start", *trouble)
    if project.flush is not None and not project.flush.strip():
        here.fail("after_plan", "the flush has no product", "Name the product that follows the plan")
    costs = check.at("The costs", "costs")
    costs.amount("violation", project.costs.violation)
    costs.amount("stop", project.costs.stop)


def _stations(project: Project, check: Checks) -> None:
    if len(project.stations) < 2:
        what = f"it has {len(project.stations)} of them, and needs at least two"
        check.at("The line").fail("stations", what, "Add a source and a destination")
    seen: set[str] = set()
    for index, station in enumerate(project.stations):
        here = check.at(f"Station {index + 1} ({station.name[:40]})", "stations", index)
        here.unique("name", station.name, seen)
        here.rate("max_rate", station.max_rate)
        if station.role not in ROLES:
            here.fail("role", f"{quote(station.role)} is not a role", choose_from(station.role, ROLES))


def _segments(project: Project, check: Checks) -> None:
    remedy = "List the stations from upstream, with one segment from each to the next"
    wanted = list(pairwise(station.name for station in project.stations))
    given = [(segment.upstream, segment.downstream) for segment in project.segments]
    for index, segment in enumerate(project.segments):
        here = check.segment(index)
        here.volume("volume", segment.volume)
        here.rate("max_rate", segment.max_rate)
    if given == wanted:
        return
    found = len(check.faults)
    needed = set(wanted)
    for index, ends in enumerate(given):
        here = check.segment(index)
        known = [here.station(key, name) for key, name in zip(("from", "to"), ends, strict=True)]
        if ends not in needed and None not in known:
            what = "it is a second one there" if ends in wanted else "it does not lead to the next station"
            here.fail("to", f"the segments do not form one path: {what} (no branches or loops)", remedy)
        needed.discard(ends)
    for upstream, downstream in (ends for ends in wanted if ends in needed):
        what = f"they do not form one path: none leads from {quote(upstream)} to {quote(downstream)}"
        check.at("The line").fail("segments", what, remedy)
    if len(check.faults) == found:
        check.at("The line").fail("segments", "they do not form one path in the order given", remedy)


def _orders(project: Project, check: Checks) -> None:
    seen: set[str] = set()
    for index, order in enumerate(project.orders):
        here = check.order(index)
        here.unique("id", order.id, seen)
        here.named("product", order.product)
        here.route("source", order.source, "destination", order.destination)
        here.volume("volume", order.volume)
        here.amount("weight", order.weight)
        here.time("ready", order.ready)
        earliest, latest = here.time("earliest", order.earliest), here.time("latest", order.latest)
        if earliest is not None and latest is not None and latest < earliest:
            show = Display(project).time
            what = f"the window is reversed: {show(latest)} is before the earliest time, {show(earliest)}"
            here.fail("latest", what, "Swap the two, or correct one")


def _line_fill(project: Project, check: Checks) -> None:
    orders = {order.id: order for order in project.orders}
    in_line: Counter[str] = Counter()
    show = Display(project).volume
    for index, segment in enumerate(project.segments):
        total = 0
        place = check.station_index.get(segment.upstream, index)
        for rank, piece in enumerate(segment.contents):
            here = check.at(f"{check.segment(index).where}, line fill {rank + 1}", "segments", index, "contents", rank)
            if here.volume("volume", piece.volume):
                total += to_ticks(piece.volume)
                in_line[piece.order] += to_ticks(piece.volume)
            order = orders.get(piece.order)
            if order is None:
                here.fail("order", f"there is no order {quote(piece.order)}", choose_from(piece.order, orders))
            elif place >= check.station_index.get(order.destination, place + 1):
                what = f"{quote(order.id)} lies beyond its destination, {order.destination}"
                here.fail("order", what, "Move it upstream, or send the order further")
            elif place < check.station_index.get(order.source, place):
                what = f"{quote(order.id)} lies upstream of its source, {order.source}"
                here.fail("order", what, "Move it downstream, or correct the order's source")
        if 0 < segment.volume <= limits.MAX_VOLUME and (excess := total - to_ticks(segment.volume)) > 0:
            what = f"it is overfull: the line fill is {show(from_ticks(total))}, and it holds {show(segment.volume)}"
            check.segment(index).fail("contents", what, f"Take out {show(from_ticks(excess))}")
    for index, order in enumerate(project.orders):
        if 0 < order.volume <= limits.MAX_VOLUME and in_line[order.id] > to_ticks(order.volume):
            held = show(from_ticks(in_line[order.id]))
            what = f"the line fill holds {held} of it, more than its {show(order.volume)}"
            check.order(index).fail("volume", what, f"Raise the order to {held}, or lower the line fill")


def _outages(project: Project, check: Checks) -> None:
    for index, outage in enumerate(project.outages):
        here = check.at(f"Outage {index + 1}", "outages", index)
        start, end = here.time("start", outage.start), here.time("end", outage.end)
        if start is not None and end is not None and end <= start:
            show = Display(project).time
            here.fail("end", f"{show(end)} is not after its start, {show(start)}", "Give a later end")


def _interfaces(project: Project, check: Checks) -> None:
    seen: set[frozenset[str]] = set()
    for index, rule in enumerate(project.interfaces):
        here = check.at(f"Interface rule {index + 1} ({' and '.join(rule.products)[:80]})", "interfaces", index)
        pair = frozenset(rule.products)
        if len(pair) != 2 or not all(name.strip() for name in pair):
            here.fail("products", "it needs two different products", "Name two, or delete the rule")
        elif pair in seen:
            here.fail("products", "this pair has a rule already", "Keep one of the two")
        seen.add(pair)
        here.amount("transmix", rule.transmix)
        here.amount("cost", rule.cost)


def _tanks(project: Project, check: Checks) -> None:
    seen: set[tuple[str, str]] = set()
    for index, tank in enumerate(project.tanks):
        here = check.at(f"Tank {index + 1} ({tank.product[:40]} at {tank.station[:40]})", "tanks", index)
        here.route("source", tank.source, "station", tank.station)
        here.named("product", tank.product)
        if (tank.station, tank.product) in seen:
            here.fail("product", "the station has a tank for it already", "Add the two up into one")
        seen.add((tank.station, tank.product))
        here.amount("draw_per_day", tank.draw_per_day)
        if tank.lot is not None:
            here.volume("lot", tank.lot)
        sized = here.volume("capacity", tank.capacity)
        capacity = f"the capacity, {number(tank.capacity)}" if sized else ""
        if here.amount("stock", tank.stock) and sized and tank.stock > tank.capacity:
            here.fail("stock", f"{number(tank.stock)} is above {capacity}", "Correct one of the two")
        if here.amount("minimum", tank.minimum) and sized and tank.minimum >= tank.capacity:
            here.fail("minimum", f"{number(tank.minimum)} is not below {capacity}", "Lower it")


def _plan(project: Project, check: Checks) -> None:
    if project.plan is None:
        return
    length = len(project.plan.sequence)
    if not 0 <= project.plan.locked <= length:
        what = f"{project.plan.locked} orders are locked, of {length} in the sequence"
        check.at("The plan", "plan").fail("locked", what, f"Give a number from 0 to {length}")
    for index, hold in enumerate(project.plan.holds):
        here = check.at(f"Hold {index + 1}", "plan", "holds", index)
        if here.amount("after_volume", hold.after_volume):
            here.exact("after_volume", hold.after_volume)
        here.time("until", hold.until)


def _repeats(project: Project, check: Checks) -> None:
    line = Line.of(project)
    here = check.at("The project")
    remedy = 'Follow the plan with a flush product ("after_plan": {"flush": ...})'
    for order, segment in line.stranded():
        pipe = project.segments[segment]
        what = (
            f"no repeat ever pushes the line fill of {quote(project.orders[order].id)} to its destination, "
            f"since no order to pump passes from {pipe.upstream} to {pipe.downstream}"
        )
        here.fail("after_plan", what, remedy)
    if line.repeats_too_long():
        what = (
            f"the cycle is so small beside the line that it would repeat about {line.repeats_needed():,.0f} times, "
            f"past the limit of {limits.MAX_REPEAT_EVENTS:,} events"
        )
        here.fail("after_plan", what, remedy)
