"""Suggest orders: the lots and the windows that keep each tank between its minimum and its capacity."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from pipeapp.core.model import limits
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.display import Display, count, number
from pipeapp.core.model.faults import Fault, InputError, listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Order, Project, Tank, Time
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks
from pipeapp.core.scoring.cautions import shortest_deliveries, soonest_finishes
from pipeapp.core.scoring.evaluation import problem_of
from pipeapp.core.scoring.run import run_plan
from pipeapp.core.scoring.tanks import tank_name

# About a century. A tank that is hardly drawn can have windows beyond any calendar, and they stay in hours.
_LAST_DATE = 10**6


@dataclass(frozen=True)
class Proposal:
    """An order as it would be: a new lot, or one that had no window. The window is repeated in hours."""

    order: Order
    new: bool
    earliest: float | None
    latest: float | None


@dataclass(frozen=True)
class Suggestion:
    """`project` has the proposals in it, and its old plan, which `keep_plan` has yet to fit to them."""

    project: Project
    proposals: tuple[Proposal, ...]
    warnings: tuple[str, ...]

    def summary(self) -> str:
        lots = [proposal.order.volume for proposal in self.proposals if proposal.new]
        parts = [f"{count(len(lots), 'new order')}, {Display(self.project).volume(sum(lots))} in all"] * bool(lots)
        if given := len(self.proposals) - len(lots):
            parts.append(f"a window for {count(given, 'order')} that had none")
        text = ", and ".join(parts) or "nothing to add"
        return f"{text[0].upper()}{text[1:]}."


@dataclass(frozen=True)
class _Slot:
    """An order's turn at its tank: it may start from `earliest`, and must finish by `latest`."""

    tank: Tank
    order: Order
    earliest: float
    latest: float


def suggest(project: Project, days: float) -> Suggestion:
    """Raises InputError for a faulty project, one without tanks, or a lot that cannot fit."""
    problem = problem_of(project)
    _require_usable(project, days)
    arriving = _by_arrival(problem)
    slots: list[_Slot] = []
    warnings: list[str] = []
    room = limits.MAX_ORDERS - len(project.orders)
    for tank in project.tanks:
        orders = arriving.get((tank.station, tank.product), [])
        if not tank.draw_per_day:
            warnings += _undrawn(problem, tank, orders)
            continue
        lots = _lots_needed(tank, orders, days, room)
        source = _source_for(project, tank, orders)
        if source is not None:
            shippers = {order.shipper for order in orders}
            shipper = shippers.pop() if len(shippers) == 1 else ""
            orders = orders + [Order("", tank.product, source, tank.station, _lot(tank), shipper=shipper)] * lots
            room -= lots
        elif lots:
            warnings.append(f"No pumping can reach the {tank_name(tank)}: no station upstream of it injects.")
        slots += _slots(tank, orders)

    slots = _named(project, slots)
    bare = (slot for slot in slots if slot.order.earliest is None and slot.order.latest is None)
    proposals = tuple(_proposal(problem, slot) for slot in bare)
    by_id = {order.id: order for order in (*project.orders, *(proposal.order for proposal in proposals))}
    proposed = replace(project, orders=tuple(by_id.values()))
    warnings = [*_slot_warnings(problem_of(replace(proposed, plan=None)), slots), *warnings]
    return Suggestion(proposed, proposals, tuple(warnings))


def _lot(tank: Tank) -> float:
    return tank.lot or from_ticks(max(to_ticks(tank.capacity - tank.minimum) // 2, 1))


def _fits(tank: Tank, volume: float) -> bool:
    return volume <= (tank.capacity - tank.minimum) + 1e-12 * tank.capacity


def _require_usable(project: Project, days: float) -> None:
    faults = []
    if not 0 < days < math.inf:
        faults.append(Fault("The days to cover", f"{days:g} is not a number above zero", "Give the days, such as 30"))
    if not project.tanks:
        remedy = "Add a tank, with its capacity, stock and daily draw, for each product that a depot keeps"
        faults.append(Fault("The project", "it has no tanks to suggest orders for", remedy, ("tanks",)))
    show = Display(project).volume
    for index, tank in enumerate(project.tanks):
        if tank.draw_per_day and not _fits(tank, _lot(tank)):
            room = show(tank.capacity - tank.minimum)
            what = f"{show(_lot(tank))} cannot fit: there is {room} between the minimum and the capacity"
            where = f"Tank {index + 1} ({tank.product[:40]} at {tank.station[:40]}), lot"
            faults.append(Fault(where, what, "Give a smaller lot, or none for half of that", ("tanks", index, "lot")))
    if faults:
        raise InputError(*faults)


def _by_arrival(problem: Problem) -> dict[tuple[str, str], list[Order]]:
    """The orders for each depot and product. Without a plan, the line fill leads and the rest go by their windows."""
    project = problem.project
    if project.plan is not None:
        ranked = run_plan(problem, project.plan).flow.start.argsort().tolist()
    else:
        in_line = [order for pieces in problem.line.fill[::-1] for order, _ in pieces[::-1]]
        rest = sorted(problem.to_pump, key=lambda i: (problem.latest[i], problem.earliest[i], problem.ready[i]))
        ranked = list(dict.fromkeys(in_line + rest))
    found: dict[tuple[str, str], list[Order]] = {}
    for order in (project.orders[index] for index in ranked):
        found.setdefault((order.destination, order.product), []).append(order)
    return found


def _lots_needed(tank: Tank, orders: list[Order], days: float, most: int) -> int:
    short = tank.minimum + tank.draw_per_day * days - tank.stock - sum(order.volume for order in orders)
    lots = max(short / _lot(tank) - 1e-9, 0)
    if lots > most:
        what = f"covering {number(days)} days would pass the limit of {limits.MAX_ORDERS:,} orders"
        raise InputError(Fault(f"The {tank_name(tank)}", what, "Cover fewer days, or give the tanks larger lots"))
    return math.ceil(lots)


def _source_for(project: Project, tank: Tank, orders: list[Order]) -> str | None:
    """The tank's own; else where its orders, or others of its product, mostly come from; else the first."""
    if tank.source is not None:
        return tank.source
    depot = [station.name for station in project.stations].index(tank.station)
    upstream = [station.name for station in project.stations[:depot] if station.injects]
    alike = orders or [o for o in project.orders if o.product == tank.product and o.source in upstream]
    supplied = Counter(order.source for order in alike)
    return max(upstream, key=lambda name: supplied[name], default=None)


def _slots(tank: Tank, orders: list[Order]) -> Iterator[_Slot]:
    draw, ticks = tank.draw_per_day / 24, 0
    for order in orders:
        latest = (tank.stock + ticks / TICKS - tank.minimum) / draw
        ticks += to_ticks(order.volume)
        yield _Slot(tank, order, (tank.stock + ticks / TICKS - tank.capacity) / draw, latest)


def _named(project: Project, slots: list[_Slot]) -> list[_Slot]:
    """The slots by when they are due, with the lots numbered on from the highest S-number in use."""
    used = (re.fullmatch(r"S-([0-9]{1,30})", order.id) for order in project.orders)
    last = max((int(match[1]) for match in used if match), default=0)
    named = []
    for slot in sorted(slots, key=lambda slot: slot.latest):
        last += not slot.order.id
        named.append(slot if slot.order.id else replace(slot, order=replace(slot.order, id=f"S-{last:03}")))
    return named


def _proposal(problem: Problem, slot: _Slot) -> Proposal:
    calendar = problem.calendar
    latest = _stored(calendar, slot.latest, up=False)
    earliest = None
    if slot.earliest > TOLERANCE and _fits(slot.tank, slot.order.volume):
        earliest = min(_stored(calendar, slot.earliest, up=True), latest, key=calendar.hours)
    order = replace(slot.order, earliest=earliest, latest=latest)
    opens = None if earliest is None else calendar.hours(earliest)
    return Proposal(order, order.id not in problem.index, opens, calendar.hours(latest))


def _stored(calendar: Calendar, hours: float, up: bool) -> Time:
    """A date goes to a whole second, into the window, so that the window still protects the tank."""
    moment = calendar.local(hours) if abs(hours) < _LAST_DATE else None
    if moment is None:
        return min(max(hours, -limits.MAX_NUMBER), limits.MAX_NUMBER)
    step = timedelta(microseconds=-moment.microsecond % 10**6 if up else -moment.microsecond)
    time = calendar.time(calendar.hours(moment) + step / timedelta(hours=1))
    return hours if isinstance(time, datetime) and calendar.trouble(time) else time


def _undrawn(problem: Problem, tank: Tank, orders: list[Order]) -> list[str]:
    excess = tank.stock + sum(order.volume for order in orders) - tank.capacity
    over = f" Its orders overflow it by {Display(problem.project).volume(excess)}." if to_ticks(excess) > 0 else ""
    return [f"The {tank_name(tank)} has no draw, so it gets no orders.{over}"]


def _slot_warnings(problem: Problem, slots: list[_Slot]) -> Iterator[str]:
    show = Display(problem.project)
    soonest, shortest = soonest_finishes(problem), shortest_deliveries(problem)
    for tank in problem.project.tanks:
        own = [(slot, problem.index[slot.order.id]) for slot in slots if slot.tank is tank]
        if missed := [(slot, index) for slot, index in own if soonest[index] > slot.latest + TOLERANCE]:
            slot, index = missed[0]
            state = "is below its minimum already" if slot.latest < 0 else f"needs it by {show.at(slot.latest)}"
            yield (
                f"No pumping can reach the {tank_name(tank)} in time: {slot.order.id} cannot finish before "
                f"{show.at(soonest[index])}, and the tank {state}."
            )
        # Stocks are kept to a tick, so a window can seem looser by the time that a tick takes to draw.
        slack = TOLERANCE + 24 / TICKS / (tank.draw_per_day or 1)
        large, narrow, loose = [], [], []
        for slot, index in own:
            if not _fits(tank, slot.order.volume):
                large.append(slot.order.id)
            elif max(problem.earliest[index], 0) < slot.earliest - slack or problem.latest[index] > slot.latest + slack:
                needed = show.window(slot.earliest if slot.earliest > 0 else None, slot.latest)
                loose.append(f"{slot.order.id} ({needed})")
            elif shortest[index] > slot.latest - slot.earliest + TOLERANCE:
                narrow.append(slot.order.id)
        if large:
            yield (
                f"No window can protect the {tank_name(tank)} from {listing(large)}: "
                "there is no room above its minimum."
            )
        if narrow:
            yield (
                f"The {tank_name(tank)} leaves less time for {listing(narrow)} than {tank.station} needs to receive "
                "that much. Smaller lots have wider windows."
            )
        if loose:
            yield f"The {tank_name(tank)} needs a tighter window on {listing(loose, 4)}."
