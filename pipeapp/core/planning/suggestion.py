"""Suggests orders: the lots and the windows that keep each tank between its minimum and its capacity."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from pipeapp.core.model import limits
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.display import Display, count, number
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.faults import Fault, InputError, listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Order, Project, Time
from pipeapp.core.model.volumes import TICKS, from_ticks, to_ticks
from pipeapp.core.planning.tank_needs import Need, Slot, fits, lot_of, needs_of
from pipeapp.core.scoring.cautions import shortest_deliveries, soonest_finishes
from pipeapp.core.scoring.evaluation import problem_of
from pipeapp.core.scoring.tanks import tank_name

# About a century. A tank that is hardly drawn can have windows beyond any calendar, and they stay in hours.
_LAST_DATE = 10**6
# The days that are offered first, and how many to add where the orders cover those already.
_USUAL_DAYS, _MORE_DAYS = 30, 7


@dataclass(frozen=True)
class Proposal:
    """An order as it would be.

    Attributes:
        order: A new lot, or an order that had no window.
        new: Whether it is a new lot.
        earliest: The start of its window, in hours.
        latest: The end of its window, in hours.
    """

    order: Order
    new: bool
    earliest: float | None
    latest: float | None


@dataclass(frozen=True)
class Suggestion:
    """The orders that a project's tanks need.

    Attributes:
        project: The project with the proposals in it. It has its old plan, which `keep_plan` has yet to fit to them.
        proposals: The orders that are new or get a window.
        warnings: What the user should know before taking them.
    """

    project: Project
    proposals: tuple[Proposal, ...]
    warnings: tuple[str, ...]

    def summary(self) -> str:
        """Says in one sentence what would be added."""
        lots = [proposal.order.volume for proposal in self.proposals if proposal.new]
        parts = []
        if lots:
            parts.append(f"{count(len(lots), 'new order')}, {Display(self.project).volume(sum(lots))} in all")
        if given := len(self.proposals) - len(lots):
            parts.append(f"a window for {count(given, 'order')} that had none")
        if not parts:
            return "Nothing to add. The tanks have enough for these days."
        text = ", and ".join(parts)
        return f"{text[0].upper()}{text[1:]}."


def covered_until(problem: Problem) -> float:
    """Gives the hour at which the first tank would reach its minimum with the orders that it has, or infinity."""
    return min((need.covered_until for need in needs_of(problem) if need.is_drawn), default=math.inf)


def days_to_offer(covered: float) -> int:
    """Gives the days to suggest orders for at first: a month, or a week more than the hours that are covered."""
    days = covered / HOURS_A_DAY
    return math.ceil(days) + _MORE_DAYS if _USUAL_DAYS - 1 < days < math.inf else _USUAL_DAYS


def suggest(project: Project, days: float) -> Suggestion:
    """Works out the orders for so many days. Raises InputError for errors, no tanks, or a lot that cannot fit."""
    problem = problem_of(project)
    _require_usable(problem, days)
    needs = needs_of(problem)
    slots: list[Slot] = []
    warnings: list[str] = []
    room = limits.MAX_ORDERS - len(project.orders)
    for need in needs:
        tank = need.tank
        if not need.is_drawn and need.shortfall(days) <= max(tank.minimum - need.supply, 0):
            warnings.append(_undrawn(need))
            continue
        lots, source = _lots_needed(need, days, room), need.source()
        new = []
        if source is not None:
            shippers = {order.shipper for order in need.orders}
            shipper = shippers.pop() if len(shippers) == 1 else ""
            new = [Order("", tank.product, source, tank.station, lot_of(tank), shipper=shipper)] * lots
            room -= lots
        elif lots:
            warnings.append(f"No pumping can reach the {tank_name(tank)}: no station upstream of it pumps.")
        slots += need.slots(new)

    slots = _named(project, slots)
    bare = (slot for slot in slots if slot.order.earliest is None and slot.order.latest is None)
    proposals = tuple(p for p in (_proposal(problem, slot) for slot in bare) if p.new or _has_window(p))
    by_id = {order.id: order for order in (*project.orders, *(proposal.order for proposal in proposals))}
    proposed = replace(project, orders=tuple(by_id.values()))
    checked = problem_of(replace(proposed, plan=None))
    warnings = [*_slot_warnings(checked, needs, slots), *_supply_warnings(checked, days), *warnings]
    return Suggestion(proposed, proposals, tuple(warnings))


def _has_window(proposal: Proposal) -> bool:
    return proposal.earliest is not None or proposal.latest is not None


def _require_usable(problem: Problem, days: float) -> None:
    project, faults = problem.project, []
    if not 0 < days < math.inf:
        faults.append(Fault("The days to cover", f"{days:g} is not a number above zero", "Give the days, such as 30"))
    if all(tank.feeds_line for tank in project.tanks):
        remedy = "Add a tank, with its capacity, stock and daily draw, for each product that a depot keeps"
        faults.append(Fault("The project", "it has no tanks to suggest orders for", remedy, ("tanks",)))
    show = Display(project).volume
    for index, (tank, draw) in enumerate(zip(project.tanks, problem.draws, strict=True)):
        if draw.per_day.any() and not tank.feeds_line and not fits(tank, lot_of(tank)):
            room = show(tank.capacity - tank.minimum)
            what = f"{show(lot_of(tank))} cannot fit: there is {room} between the minimum and the capacity"
            where = f"Tank {index + 1} ({tank.product[:40]} at {tank.station[:40]}), lot"
            faults.append(Fault(where, what, "Give a smaller lot, or none for half of that", ("tanks", index, "lot")))
    if faults:
        raise InputError(*faults)


def _lots_needed(need: Need, days: float, most: int) -> int:
    lots = max(need.shortfall(days) / lot_of(need.tank) - 1e-9, 0)
    if not lots <= most:
        what = f"covering {number(days)} days would pass the limit of {limits.MAX_ORDERS:,} orders"
        raise InputError(Fault(f"The {tank_name(need.tank)}", what, "Cover fewer days, or give the tanks larger lots"))
    return math.ceil(lots)


def _named(project: Project, slots: list[Slot]) -> list[Slot]:
    """Sorts the slots by when they are due, and numbers the lots on from the highest S-number in use."""
    used = (re.fullmatch(r"S-([0-9]{1,30})", order.id) for order in project.orders)
    last = max((int(match[1]) for match in used if match), default=0)
    named = []
    for slot in sorted(slots, key=lambda slot: slot.latest):
        if not slot.order.id:
            last += 1
            slot = replace(slot, order=replace(slot.order, id=f"S-{last:03}"))
        named.append(slot)
    return named


def _proposal(problem: Problem, slot: Slot) -> Proposal:
    calendar = problem.calendar
    latest = _stored(calendar, slot.latest, up=False) if slot.latest < math.inf else None
    earliest = None
    if TOLERANCE < slot.earliest < math.inf and fits(slot.tank, slot.order.volume):
        earliest = _stored(calendar, slot.earliest, up=True)
        if latest is not None:
            earliest = min(earliest, latest, key=calendar.hours)
    order = replace(slot.order, earliest=earliest, latest=latest)
    opens, closes = (None if time is None else calendar.hours(time) for time in (earliest, latest))
    return Proposal(order, order.id not in problem.index, opens, closes)


def _stored(calendar: Calendar, hours: float, up: bool) -> Time:
    """Rounds a date to a whole second, into the window, so that the window still protects the tank."""
    moment = calendar.local(hours) if abs(hours) < _LAST_DATE else None
    if moment is None:
        return min(max(hours, -limits.MAX_NUMBER), limits.MAX_NUMBER)
    step = timedelta(microseconds=-moment.microsecond % 10**6 if up else -moment.microsecond)
    time = calendar.time(calendar.hours(moment) + step / timedelta(hours=1))
    return hours if isinstance(time, datetime) and calendar.trouble(time) else time


def _undrawn(need: Need) -> str:
    excess = need.supply - need.tank.capacity
    over = f" Its orders overflow it by {Display(need.problem.project).volume(excess)}." if to_ticks(excess) > 0 else ""
    return f"The {tank_name(need.tank)} has no draw, so it gets no orders.{over}"


def _supply_warnings(problem: Problem, days: float) -> Iterator[str]:
    """Warns of each tank that feeds the line and would not have enough for all its orders."""
    project = problem.project
    for tank, draw in zip(project.tanks, problem.draws, strict=True):
        if not tank.feeds_line:
            continue
        alike = [(index, order) for index, order in enumerate(project.orders) if order.product == tank.product]
        pumped = from_ticks(sum(int(problem.line.to_pump[i]) for i, order in alike if order.source == tank.station))
        received = sum(order.volume for _, order in alike if order.destination == tank.station)
        short = pumped - (tank.stock + received - tank.minimum - float(draw.until(days * HOURS_A_DAY)))
        if pumped and to_ticks(short) > 0:
            lacking = Display(project).volume(short)
            yield f"The {tank_name(tank)} feeds the line, and has {lacking} too little for its orders over these days."


def _slot_warnings(problem: Problem, needs: list[Need], slots: list[Slot]) -> Iterator[str]:
    show = Display(problem.project)
    soonest, shortest = soonest_finishes(problem), shortest_deliveries(problem)
    for need in needs:
        name = tank_name(need.tank)
        own = [(slot, problem.index[slot.order.id]) for slot in slots if slot.tank is need.tank]
        if missed := [(slot, index) for slot, index in own if soonest[index] > slot.latest + TOLERANCE]:
            slot, index = missed[0]
            state = "is below its minimum already" if slot.latest <= 0 else f"needs it by {show.at(slot.latest)}"
            yield (
                f"No pumping can reach the {name} in time: {slot.order.id} cannot finish before "
                f"{show.at(soonest[index])}, and the tank {state}."
            )
        # Stocks are kept to a tick, so a window can seem looser by the time that a tick takes to draw.
        slack = TOLERANCE + HOURS_A_DAY / TICKS / min(filter(None, need.draw.per_day.tolist()), default=1)
        large, narrow, loose = [], [], []
        for slot, index in own:
            if not fits(need.tank, slot.order.volume) or slot.earliest == math.inf:
                large.append(slot.order.id)
            elif max(problem.earliest[index], 0) < slot.earliest - slack or problem.latest[index] > slot.latest + slack:
                ends = slot.earliest if slot.earliest > 0 else None, slot.latest if slot.latest < math.inf else None
                loose.append(f"{slot.order.id} ({show.window(*ends)})")
            elif shortest[index] > slot.latest - slot.earliest + TOLERANCE:
                narrow.append(slot.order.id)
        if large:
            yield f"No window can protect the {name} from {listing(large)}: there is no room above its minimum."
        if narrow:
            yield (
                f"The {name} leaves less time for {listing(narrow)} than {need.tank.station} needs to receive "
                "that much. Smaller lots have wider windows."
            )
        if loose:
            yield f"The {name} needs a tighter window on {listing(loose, 4)}."
