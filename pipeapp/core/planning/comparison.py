"""Compares a plan with a baseline: the totals, and what became of each delivery."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from pipeapp.core.model.display import Display, count, number
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.project import Order
from pipeapp.core.planning.advance import advance
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Delivery

# "edited" has the same times, but another volume, window or depot.
# "delivered" is over before the later of the two plans starts, so only the earlier one has it.
Kind = Literal["moved", "edited", "new", "gone", "delivered", "unchanged"]
KINDS: tuple[Kind, ...] = ("moved", "edited", "new", "gone", "unchanged", "delivered")

# Half a minute: times are shown to the minute.
_SAME = 1 / 120
# The totals that the effect of a change names, with those that rank a plan first.
_EFFECTS = (
    *("Forbidden contacts", "Small batches", "Close cuts", "Cost"),
    *("Missed windows", "Outside windows", "Tank problems", "Slow flow", "Interfaces", "Stops"),
)


@dataclass(frozen=True)
class Change:
    """One order's delivery in the baseline and now. All times are on the current plan's clock.

    Attributes:
        order: The order as it is now, or as it was if it has gone.
        kind: What became of its delivery.
        before: Its delivery in the baseline.
        after: Its delivery now.
        shift: How many hours later it finishes, or else how many hours later it starts.
        start_only: Whether only its start has moved.
        edits: What has changed in the order itself, such as "volume was 500 bbl, is 800 bbl".
    """

    order: Order
    kind: Kind
    before: Delivery | None
    after: Delivery | None
    shift: float = 0
    start_only: bool = False
    edits: tuple[str, ...] = ()

    def text(self, show: Display) -> str:
        """Says in a few words what became of the delivery, and whether its volume or window has changed."""
        said = [f"new {edit.split()[0]}" for edit in self.edits]
        if self.kind == "moved":
            shift = f"{show.duration(abs(self.shift))} {'later' if self.shift > 0 else 'earlier'}"
            said.append(f"starts {shift}" if self.start_only else shift)
        return ", ".join(said) or self.kind


@dataclass(frozen=True)
class Total:
    """One figure of both plans, as it is shown.

    Attributes:
        name: What it counts.
        before: Its value in the baseline.
        after: Its value now.
        difference: The change with its sign, or nothing.
        verdict: Whether that is better or worse. It is empty where more is neither.
    """

    name: str
    before: str
    after: str
    difference: str
    verdict: Literal["better", "worse", ""] = ""


@dataclass(frozen=True)
class Comparison:
    """A plan against its baseline.

    Attributes:
        totals: The figures of both.
        changes: Every order of either, with the largest moves first.
        basis: How the two clocks were matched, if that is not plain.
    """

    totals: tuple[Total, ...]
    changes: tuple[Change, ...]
    basis: str

    def summary(self) -> str:
        """Counts the orders of each kind, and those with a new volume or window."""
        kinds = [change.kind for change in self.changes]
        edits = Counter(edit.split()[0] for change in self.changes for edit in change.edits)
        counts = [f"{kinds.count(kind):,} {kind}" for kind in KINDS if kind in kinds and kind != "edited"]
        return ", ".join([*(count(times, f"new {what}") for what, times in edits.items()), *counts])


def compare(baseline: Run, current: Run) -> Comparison:
    """Compares two runs. Projects with dates are lined up by those dates."""
    origin, calendar, show = baseline.problem.calendar.local(0), current.problem.calendar, current.display
    dated = origin is not None and calendar.dated
    offset = calendar.hours(origin) if origin is not None and dated else 0.0
    changes = _changes(baseline, current, offset)

    basis = ""
    if not dated and (origin or calendar.dated or baseline.project.segments != current.project.segments):
        basis = "Without dates in both, times count from each plan's own start."
    elif abs(offset) > _SAME:
        basis = f"The baseline starts {show.time(offset)}, and the two do not overlap."
        # Totals are fair only over the same stretch, so the earlier plan is rolled forward to the other's start.
        with suppress(InputError):
            if offset < 0:
                baseline = advance(baseline, -offset).after
            else:
                current = advance(current, offset).after
            basis = f"The baseline starts {show.time(offset)}. Both totals count from {show.time(max(offset, 0))}."
    return Comparison(tuple(_totals(baseline, current)), changes, basis)


def plan_effect(before: Run, after: Run) -> tuple[str, Literal["better", "worse", ""]]:
    """Says what a change by hand did to the totals, and whether the plan now ranks higher or lower."""
    totals = {total.name: total for total in _totals(before, after) if total.difference}
    changed = [totals[name] for name in _EFFECTS if name in totals]
    text = ", ".join(f"{total.name.lower()} {total.difference}" for total in changed)
    if after.score.beats(before.score):
        return f"Better: {text}." if text else "The plan is very slightly better.", "better"
    if before.score.beats(after.score):
        return f"Worse: {text}." if text else "The plan is very slightly worse.", "worse"
    return f"The cost is the same: {text}." if text else "The cost is the same.", ""


def _changes(baseline: Run, current: Run, offset: float) -> tuple[Change, ...]:
    """Lists what became of each order. `offset` is the baseline's start on the current plan's clock."""
    old = {d.order: replace(d, start=d.start + offset, finish=d.finish + offset) for d in baseline.score.deliveries}
    new = {delivery.order: delivery for delivery in current.score.deliveries}
    orders = {order.id: order for order in (*baseline.project.orders, *current.project.orders)}
    both_begun = max(offset, 0)
    changes = []
    for name, order in orders.items():
        before, after = old.get(name), new.get(name)
        if before and after:
            under_way = min(before.start, after.start) < both_begun + (_SAME if abs(offset) > _SAME else -1e-9)
            edits = _edits(baseline, current, name, offset, under_way)
            finish = after.finish - before.finish
            # A delivery under way when the later plan starts has no start of its own there.
            start = 0 if under_way else after.start - before.start
            if abs(finish) >= _SAME:
                changes.append(Change(order, "moved", before, after, finish, edits=edits))
            elif abs(start) >= _SAME:
                changes.append(Change(order, "moved", before, after, start, start_only=True, edits=edits))
            else:
                changes.append(Change(order, "edited" if edits else "unchanged", before, after, edits=edits))
        elif abs(offset) > _SAME and _finish(before, after) <= both_begun + _SAME:
            changes.append(Change(order, "delivered", before, after))
        else:
            changes.append(Change(order, "new" if after else "gone", before, after))
    return tuple(sorted(changes, key=rank))


def rank(change: Change) -> tuple[bool, int, float, float]:
    """Gives the key that sorts edited orders first, then the largest moves, and then the rest by their finish."""
    shift = round(abs(change.shift), 2)
    return not change.edits, KINDS.index(change.kind), -shift, _finish(change.after, change.before)


def _edits(baseline: Run, current: Run, name: str, offset: float, under_way: bool) -> tuple[str, ...]:
    """Says how an order itself differs. Each sentence begins with the word for what has changed."""
    was, now = (run.project.orders[run.problem.index[name]] for run in (baseline, current))
    old = [None if end is None else end + offset for end in baseline.problem.window(baseline.problem.index[name])]
    new = list(current.problem.window(current.problem.index[name]))
    growth = now.volume - was.volume if baseline.project.volume_unit == current.project.volume_unit else 0
    if under_way:
        # Rolling forward takes the delivered volume and the earliest time off such an order. That is no edit.
        old[0] = new[0] = None
        growth = max(growth, 0) if offset < 0 else min(growth, 0)
    show, edits = current.display, []
    if growth:
        edits.append(f"volume was {show.volume(was.volume)}, and is now {show.volume(now.volume)}")
    if not all(map(_same_time, old, new)):
        edits.append(f"window was {show.window(*old)}, and is now {show.window(*new)}")
    if was.destination != now.destination and was.destination in current.problem.network.index:
        edits.append(f"depot was {was.destination}, and is now {now.destination}")
    return tuple(edits)


def _same_time(one: float | None, other: float | None) -> bool:
    return one is other if one is None or other is None else abs(one - other) < _SAME


def _finish(*deliveries: Delivery | None) -> float:
    return next(delivery.finish for delivery in deliveries if delivery)


def _totals(baseline: Run, current: Run) -> list[Total]:
    runs = (baseline, current)
    scores = [run.score for run in runs]

    def volumes(name: str, values: list[float]) -> Total:
        return _total(name, values, [run.project.volume_unit for run in runs])

    def hours(name: str, values: list[float]) -> Total:
        return _total(name, values, [run.display.time_unit for run in runs], [run.display.duration for run in runs])

    totals = [replace(_total("Orders", [len(score.deliveries) for score in scores]), verdict="")]
    if any(run.plan.batches for run in runs):
        totals.append(replace(_total("Batches", [len(run.batches) for run in runs]), verdict=""))
    totals += [
        _total("Missed windows", [score.off_time for score in scores]),
        hours("Outside windows", [score.total_violation for score in scores]),
        _total("Interfaces", [len(score.contacts) for score in scores]),
    ]
    only_if_any: list[tuple[Callable[[str, list[float]], Total], str, list[float]]] = [
        (volumes, "Transmix", [score.transmix for score in scores]),
        (_total, "Forbidden contacts", [score.forbidden_contacts for score in scores]),
        (_total, "Small batches", [len(score.small_batches) for score in scores]),
        (_total, "Close cuts", [len(score.close_cuts) for score in scores]),
        (hours, "Slow flow", [score.slow_hours for score in scores]),
    ]
    totals += [worded(name, values) for worded, name, values in only_if_any if any(values)]
    totals.append(_total("Stops", [score.stops for score in scores]))
    if all(run.project.tanks for run in runs):
        totals.append(_total("Tank problems", [len(score.tank_problems) for score in scores]))
    if any(score.tank_cost for score in scores):
        totals.append(_total("Tank cost", [score.tank_cost for score in scores]))
    totals.append(replace(hours("Run length", [score.end for score in scores]), verdict=""))
    return [*totals, _total("Cost", [score.objective for score in scores])]


def _total(
    name: str, values: list[float], units: Sequence[str] = ("", ""), durations: Sequence[Callable[[float], str]] = ()
) -> Total:
    """Words one figure of both plans, in which less is better. `durations` word it if it is a length of time."""
    decimals = 0 if max(values) >= 1000 else 1 if max(values) >= 10 else 2

    def text(value: float, side: int) -> str:
        return durations[side](value) if durations else f"{number(value, decimals)} {units[side]}".strip()

    change = values[1] - values[0]
    is_same = abs(change) < _SAME if durations else not round(change, decimals)
    before, after = text(values[0], 0), text(values[1], 1)
    if is_same or units[0] != units[1]:
        return Total(name, before, after, "")
    if change > 0:
        return Total(name, before, after, f"+{text(change, 0)}", "worse")
    return Total(name, before, after, f"−{text(-change, 0)}", "better")
