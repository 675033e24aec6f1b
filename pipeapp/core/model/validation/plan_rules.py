"""The rules for a plan: what it pumps, its holds and rates, and what follows it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pipeapp.core.model import limits
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, choose_from, listing, quote
from pipeapp.core.model.line import Line
from pipeapp.core.model.project import Order, Part, Piece, Plan, Project
from pipeapp.core.model.validation.checks import Checks, Record
from pipeapp.core.model.volumes import from_ticks, ticks_to_pump, to_ticks

BOTH_FORMS = Fault("The plan", 'it has both "sequence" and "batches"', "Keep one of the two", ("plan", "batches"))


def sequence_faults(project: Project, sequence: Sequence[str], where: str) -> Iterator[Fault]:
    """Gives a fault for each way in which a sequence fails to list every order to pump, once."""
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


def check_pumping(check: Checks) -> None:
    """Checks that the plan pumps exactly what each order has left to pump."""
    plan = check.project.plan
    if plan is None:
        return
    if plan.batches and plan.sequence:
        check.faults.append(BOTH_FORMS)
    elif plan.batches:
        _check_batches(check, plan)
    else:
        check.faults += sequence_faults(check.project, plan.sequence, "The plan's sequence")


def check_part(here: Record, key: str, part: Part, one_source: bool) -> list[Piece]:
    """Checks that a part's orders may be mixed, and gives the pieces whose volumes are sound."""
    if not part.pieces:
        here.fail(key, "it has no orders", "Give it an order and a volume, or delete it")
    orders = [order for piece in part.pieces if (order := here.known_order(key, piece.order))]
    if len(part.pieces) > 1:
        _check_alike(here, key, orders, "part", one_source)
        for name, times in Counter(piece.order for piece in part.pieces).items():
            if times > 1:
                here.fail(key, f"{quote(name)} is in it {times} times", "Add its volumes up into one")
        for alone in (order for order in orders if order.segregated):
            what = f"{quote(alone.id)} is segregated, and shares this part with other orders"
            here.fail(key, what, "Give it a part of its own, or let the order be mixed")
    return [piece for piece in part.pieces if here.volume(piece.order, piece.volume)]


def _check_alike(here: Record, key: str, orders: list[Order], noun: str, one_source: bool) -> None:
    for order in orders[1:]:
        first = orders[0]
        if order.product != first.product:
            what = (
                f"a {noun} holds one product, but {quote(first.id)} is {first.product} "
                f"and {quote(order.id)} is {order.product}"
            )
        elif one_source and order.source != first.source:
            what = (
                f"a {noun} comes from one source, but {quote(first.id)} is from {first.source} "
                f"and {quote(order.id)} is from {order.source}"
            )
        else:
            continue
        here.fail(key, what, f"Move {quote(order.id)} to another {'batch' if one_source else 'part'}")
        return


def _check_batches(check: Checks, plan: Plan) -> None:
    seen: set[str] = set()
    pumped: Counter[str] = Counter()
    for index, batch in enumerate(plan.batches):
        here = check.at(f"Batch {index + 1} ({batch.id[:40]})", "plan", "batches", index)
        here.unique("id", batch.id, seen)
        if not batch.parts:
            here.fail("parts", "it has none", "Give it a part, or delete the batch")
        for rank, part in enumerate(batch.parts):
            in_part = check.at(f"{here.where}, part {rank + 1}", *here.path, "parts", rank)
            for piece in check_part(in_part, "orders", part, one_source=True):
                pumped[piece.order] += to_ticks(piece.volume)
        leading = [check.orders.get(part.pieces[0].order) for part in batch.parts if part.pieces]
        _check_alike(here, "parts", [order for order in leading if order], "batch", one_source=True)
    show = Display(check.project).volume
    for order, ticks in ticks_to_pump(check.project).items():
        if pumped[order] != ticks:
            what = (
                f"the parts of {quote(order)} add up to {show(from_ticks(pumped[order]))}, "
                f"but it has {show(from_ticks(ticks))} to pump"
            )
            difference = show(from_ticks(abs(ticks - pumped[order])))
            remedy = f"Add {difference} to" if ticks > pumped[order] else f"Take {difference} out of"
            check.at("The plan", "plan").fail("batches", what, f"{remedy} its parts, or change the order's volume")


def check_timing(check: Checks) -> None:
    """Checks the plan's locks, holds and rates."""
    plan = check.project.plan
    if plan is None:
        return
    length = len(plan.batches or plan.sequence)
    if not 0 <= plan.locked <= length:
        noun, whole = ("batches", "plan") if plan.batches else ("orders", "sequence")
        what = f"{plan.locked} {noun} are locked, of {length} in the {whole}"
        check.at("The plan", "plan").fail("locked", what, f"Give a number from 0 to {length}")
    for index, hold in enumerate(plan.holds):
        here = check.at(f"Hold {index + 1}", "plan", "holds", index)
        if here.amount("after_volume", hold.after_volume):
            here.exact("after_volume", hold.after_volume)
        here.time("until", hold.until)
    for index, rate in enumerate(plan.rates):
        here = check.at(f"Rate {index + 1}", "plan", "rates", index)
        if here.amount("after_volume", rate.after_volume):
            here.exact("after_volume", rate.after_volume)
        if rate.rate is not None and here.finite("rate", rate.rate) and rate.rate <= 0:
            here.fail("rate", f"{rate.rate:g} is not above zero", "Give a higher rate, or use a hold to stop the line")


def check_repeats(check: Checks) -> None:
    """Checks that repeating the plan pushes all of it out, in a bounded number of events."""
    project = check.project
    if project.flush is not None:
        return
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
