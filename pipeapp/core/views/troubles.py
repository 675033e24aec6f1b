"""What is late or short in a plan that has been rolled forward, beside what the old plan said."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeapp.core.model.display import count, rounded
from pipeapp.core.planning.advance import Advance
from pipeapp.core.scoring.tanks import TankLevel
from pipeapp.core.views.descriptions import verdict_on

# Half a minute, because times are shown to the minute.
_SAME = 1 / 120
_TANK_STATES = {"dry": "below minimum", "overflow": "overflows"}


@dataclass(frozen=True)
class Trouble:
    """An order that misses its window, or a tank that leaves its limits, in a plan that has been rolled forward.

    Attributes:
        subject: The order or the tank.
        product: Its product.
        now: What is wrong now.
        before: What the old plan said of the same thing.
        is_tank: Whether it is a tank.
        worse: Whether it is new, or worse than it was.
    """

    subject: str
    product: str
    now: str
    before: str
    is_tank: bool
    worse: bool


def troubles(result: Advance) -> list[Trouble]:
    """Lists all that is wrong with the new plan's tanks and windows. What has got worse comes first."""
    tanks = zip(result.before.score.tank_levels, result.after.score.tank_levels, strict=True)
    found = [trouble for old, new in tanks for trouble in _in_tank(result, old, new)]
    return sorted([*found, *_missed_windows(result)], key=lambda trouble: not trouble.worse)


def trouble_summary(found: list[Trouble]) -> str:
    """Counts the troubles in a sentence."""
    if not found:
        return "Nothing is late or short."
    tanks = len({trouble.subject for trouble in found if trouble.is_tank})
    orders = len([trouble for trouble in found if not trouble.is_tank])
    said = [count(orders, "missed window")] if orders else []
    if tanks:
        said.append(f"{count(tanks, 'tank')} outside {'its' if tanks == 1 else 'their'} limits")
    worse = len([trouble for trouble in found if trouble.worse])
    return f"{' and '.join(said)}. {f'New or worse: {worse:,}' if worse else 'Nothing has got worse'}."


def _missed_windows(result: Advance) -> Iterator[Trouble]:
    old, show = {delivery.order: delivery for delivery in result.before.score.deliveries}, result.after.display
    pairs = zip(result.project.orders, result.after.score.deliveries, strict=True)
    for order, now in sorted(pairs, key=lambda pair: -pair[1].late - pair[1].early):
        if now.early + now.late >= _SAME:
            was = old[order.id]
            worse = now.late > was.late + _SAME or now.early > was.early + _SAME
            subject = f"{order.id} to {order.destination}"
            yield Trouble(subject, order.product, verdict_on(now, show), verdict_on(was, show), False, worse)


def _in_tank(result: Advance, old: TankLevel, new: TankLevel) -> Iterator[Trouble]:
    """Gives the first time that a tank passes each limit, and any shortfall at closing."""
    show, tank = result.after.display, new.tank
    subject = f"{tank.station}, {tank.product}"
    for kind, state in _TANK_STATES.items():
        now = [problem for problem in new.problems() if problem.kind == kind]
        was = [problem for problem in old.problems() if problem.kind == kind and problem.end > result.time]
        if not now:
            continue
        began = max(was[0].start - result.time, 0) if was else None
        before = "within limits" if began is None else f"from {show.time(began)}"
        sooner = began is None or now[0].start < began - _SAME
        deeper = _beyond_limit(new, kind, 0) > _beyond_limit(old, kind, result.time) + 1e-6 * tank.capacity
        yield Trouble(subject, tank.product, f"{state} from {show.time(now[0].start)}", before, True, sooner or deeper)
    # The new stock is rounded, so a shortfall in its last decimal is none.
    if (short := new.closing_shortfall) > 1e-6 * tank.capacity:
        before = f"{show.volume(rounded(old.closing_shortfall))} short" if old.closing_shortfall else "enough"
        worse = short > old.closing_shortfall + 1e-6 * tank.capacity
        yield Trouble(subject, tank.product, f"closes {show.volume(rounded(short))} short", before, True, worse)


def _beyond_limit(level: TankLevel, kind: str, since: float) -> float:
    """Gives the furthest that a level is beyond one of its limits, from a time to the horizon."""
    levels = level.levels[(level.times >= since) & (level.times <= level.horizon)]
    excess = levels - level.tank.capacity if kind == "overflow" else level.tank.minimum - levels
    return float(excess.max(initial=0))
