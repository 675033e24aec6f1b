"""What rolling forward does to a project, in words: for the user to read before taking it."""

from collections.abc import Iterator, Sequence

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import listing
from pipeapp.core.model.volumes import TICKS, from_ticks
from pipeapp.core.planning.advance import Advance
from pipeapp.core.scoring.cautions import forbidden_line_fill
from pipeapp.core.scoring.tanks import tank_name


def advance_summary(result: Advance) -> list[tuple[str, str]]:
    """(heading, text), for whatever applies."""
    before, after, show = result.before, result.after, result.before.display
    volumes = {order.id: order.volume for order in before.project.orders}
    kept = [order for order in result.project.orders if order.id in volumes]
    in_line = sum(ticks for pieces in after.problem.line.fill for _, ticks in pieces)
    room = int(after.problem.line.capacity.sum()) - in_line
    fill = f"{show.volume(from_ticks(in_line))} in the line"
    rows = [
        (
            "New start",
            show.time(result.time, year=True) if show.calendar.dated else f"{show.at(result.time)} becomes 0",
        ),
        ("Dropped", _orders([name for name in volumes if name not in after.problem.index], " delivered") or "nothing"),
        ("Kept", f"{count(len(kept), 'order')}, {len(after.sequence) or 'none'} still to pump"),
        (
            "Part-delivered",
            listing(
                f"{o.id} ({show.volume(o.volume)} to come)" for o in kept if o.volume < volumes[o.id] - 0.5 / TICKS
            ),
        ),
        ("Locked", _orders(after.plan.sequence[: after.plan.locked]) or "nothing, since no order is part-pumped"),
        ("Line fill", fill + (f", and {show.volume(from_ticks(room))} of empty pipe" if room else "")),
        ("New orders", _adopted(result)),
        ("Tanks", f"{count(len(result.levels), 'stock')} set to the planned level" if result.levels else ""),
    ]
    return [row for row in rows if row[1]]


def advance_warnings(result: Advance) -> list[str]:
    return [*_tank_warnings(result), *_line_warnings(result)]


def _orders(ids: Sequence[str], state: str = "") -> str:
    return f"{count(len(ids), 'order')}{state}: {listing(ids)}" if ids else ""


def _adopted(result: Advance) -> str:
    origin = "the flush" if result.before.project.flush else "the repeats"
    return f"{listing(order.id for order in result.adopted)}, for {origin} in the line" if result.adopted else ""


def _tank_warnings(result: Advance) -> Iterator[str]:
    show = result.before.display
    for tank, level in zip(result.project.tanks, result.levels, strict=True):
        name = tank_name(tank)
        if abs(level - tank.stock) > 1 / TICKS:
            state = "below empty" if level < 0 else "over its capacity"
            yield (
                f"By then the plan has the {name} {show.volume(abs(level - tank.stock))} {state}, so its stock is "
                f"set to {show.volume(tank.stock)}. Correct it to what was measured."
            )
        if feeding := [o.id for o in result.adopted if (o.destination, o.product) == (tank.station, tank.product)]:
            yield f"The level of the {name} now counts {listing(feeding)}, which lay beyond the old plan."


def _line_warnings(result: Advance) -> Iterator[str]:
    old, new = result.before.project, result.project
    if new.flush != old.flush:
        yield f"Repeating the orders that are left would not push the line out, so a flush of {new.flush} follows them."
    if moved := result.moved():
        yield (
            f"The old plan repeated orders that are now gone or smaller, so the finish of {listing(moved)} moves. "
            "A plan that is followed by a flush keeps its times."
        )
    for was, station in zip(old.stations, new.stations, strict=True):
        if was != station:
            yield f'{station.name} now has the role "{station.role}", to carry the flush as an order.'
    for caution in forbidden_line_fill(result.after.problem):
        yield f"{caution.where}: {caution.what}."
    if forbidden := result.after.score.forbidden_contacts:
        yield f"The new plan has {count(forbidden, 'forbidden contact')}."
