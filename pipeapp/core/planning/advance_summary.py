"""Says what rolling forward does to a project, for the user to read before taking it."""

from collections.abc import Iterator, Sequence

from pipeapp.core.model.display import count, rounded
from pipeapp.core.model.faults import listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import TICKS, from_ticks
from pipeapp.core.planning.advance import Advance
from pipeapp.core.scoring.cautions import forbidden_line_fill
from pipeapp.core.scoring.tanks import tank_name

# Half a minute, because times are shown to the minute.
_ON_TIME = 1 / 120


def advance_summary(result: Advance) -> list[tuple[str, str]]:
    """Lists (heading, text) for each thing that changes."""
    before, after, show = result.before, result.after, result.before.display
    volumes = {order.id: order.volume for order in before.project.orders}
    kept = [order for order in result.project.orders if order.id in volumes]
    part_delivered = [order for order in kept if order.volume < volumes[order.id] - 0.5 / TICKS]
    in_line = sum(ticks for pieces in after.problem.line.fill for _, ticks in pieces)
    room = int(after.problem.line.capacity.sum()) - in_line
    fill = f"{show.volume(from_ticks(in_line))} in the line"
    start = show.time(result.time, year=True) if show.calendar.dated else f"{show.at(result.time)} becomes 0"
    rows = [
        ("New start", start),
        ("Pumped", progress(result) if result.measured else ""),
        ("Dropped", _orders([name for name in volumes if name not in after.problem.index], " delivered") or "nothing"),
        ("Kept", f"{count(len(kept), 'order')}, {len(after.sequence) or 'none'} still to pump"),
        (
            "Part-delivered",
            listing(f"{order.id} ({show.volume(rounded(order.volume))} to come)" for order in part_delivered),
        ),
        ("Locked", _locked(result) or "nothing, because no batch is being pumped"),
        ("Line fill", fill + (f", and {show.volume(from_ticks(room))} of empty pipe" if room else "")),
        ("New orders", _adopted(result)),
        ("Tanks", _stocks(result)),
    ]
    return [row for row in rows if row[1]]


def progress(result: Advance) -> str:
    """Says how much has been pumped, and how far that is behind or ahead of the plan."""
    show = result.before.display
    volume = show.volume(rounded(from_ticks(result.pumped)))
    if abs(result.behind) < _ON_TIME:
        return f"{volume}, as planned"
    side = "behind" if result.behind > 0 else "ahead of"
    return f"{volume}, which is {show.duration(abs(result.behind))} {side} the plan"


def advance_warnings(result: Advance) -> list[str]:
    """Lists what the user should check in the new project."""
    return [*_tank_warnings(result), *_plan_warnings(result), *_line_warnings(result)]


def _orders(ids: Sequence[str], state: str = "") -> str:
    return f"{count(len(ids), 'order')}{state}: {listing(ids)}" if ids else ""


def _locked(result: Advance) -> str:
    ids = [batch.id for batch in result.after.problem.locked_batches]
    if ids and result.after.plan.batches:
        return f"{count(len(ids), 'batch', 'batches')}: {listing(ids)}"
    return _orders(ids)


def _adopted(result: Advance) -> str:
    origin = "the flush" if result.before.project.flush else "the repeats"
    return f"{listing(order.id for order in result.adopted)}, for {origin} in the line" if result.adopted else ""


def _stocks(result: Advance) -> str:
    said = []
    if result.gauged:
        said.append(f"{count(len(result.gauged), 'stock')} set to the gauge reading")
    if others := len(result.levels) - len(result.gauged):
        level = "the level that follows from the volume pumped" if result.measured else "the planned level"
        said.append(f"{count(others, 'stock')} set to {level}")
    return ", and ".join(said)


def _tank_warnings(result: Advance) -> Iterator[str]:
    show = result.before.display
    for tank, level in zip(result.project.tanks, result.levels, strict=True):
        name = tank_name(tank)
        if abs(level - tank.stock) > 1 / TICKS:
            state = "below empty" if level < 0 else "over its capacity"
            yield (
                f"By then the {name} would be {show.volume(rounded(abs(level - tank.stock)))} {state}, so its stock is "
                f"set to {show.volume(tank.stock)}. Correct it to what was measured."
            )
        if feeding := [o.id for o in result.adopted if (o.destination, o.product) == (tank.station, tank.product)]:
            yield f"The level of the {name} now counts {listing(feeding)}, which lay beyond the old plan."


def _plan_warnings(result: Advance) -> Iterator[str]:
    old, new = result.before, result.after
    if old.problem.horizon is not None and old.problem.horizon <= result.time + TOLERANCE:
        yield f"The horizon has passed, so it moves on to {new.display.at(new.problem.horizon or 0)}."
    if new.project.flush != old.project.flush:
        flush = new.project.flush
        yield f"Repeating the orders that are left would not push the line out, so a flush of {flush} follows them."
    moved = [] if abs(result.behind) > TOLERANCE else result.moved()
    if moved and old.project.flush is None:
        yield (
            f"The old plan repeated orders that are now gone or smaller, so the finish of {listing(moved)} moves. "
            "A plan that is followed by a flush keeps its times."
        )
    elif moved:
        yield f"The line fill is rounded to three decimals, so the finish of {listing(moved)} moves."


def _line_warnings(result: Advance) -> Iterator[str]:
    for was, station in zip(result.before.project.stations, result.project.stations, strict=True):
        if was != station:
            yield f'{station.name} now has the role "{station.role}", to carry the flush as an order.'
    for caution in forbidden_line_fill(result.after.problem):
        yield f"{caution.where}: {caution.what}."
    if forbidden := result.after.score.forbidden_contacts:
        yield f"The new plan has {count(forbidden, 'forbidden contact')}."
