"""A plan against a baseline: the totals, and what became of each delivery."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from pipeapp.core.model.display import Display, number
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.project import Order
from pipeapp.core.planning.advance import advance
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Delivery

# "delivered" is over before the later of the two plans starts, so only the earlier one has it.
Kind = Literal["moved", "new", "gone", "delivered", "unchanged"]
KINDS: tuple[Kind, ...] = ("moved", "new", "gone", "unchanged", "delivered")

# Half a minute: times are shown to the minute.
_SAME = 1 / 120


@dataclass(frozen=True)
class Change:
    """One order's delivery in the baseline and now. All times are on the current plan's clock.

    `shift` is how much later it finishes; or, where only its start has moved, how much later it starts.
    """

    order: Order
    kind: Kind
    before: Delivery | None
    after: Delivery | None
    shift: float = 0
    start_only: bool = False

    def text(self, show: Display) -> str:
        if self.kind != "moved":
            return self.kind
        return (
            f"{'starts ' * self.start_only}{show.duration(abs(self.shift))} {'later' if self.shift > 0 else 'earlier'}"
        )


@dataclass(frozen=True)
class Total:
    """One figure of both plans, as it is shown. `verdict` is empty where more is neither good nor bad."""

    name: str
    before: str
    after: str
    difference: str
    verdict: Literal["better", "worse", ""] = ""


@dataclass(frozen=True)
class Comparison:
    """`changes` starts with the largest moves. `basis` says how the two clocks were matched, if that is not plain."""

    totals: tuple[Total, ...]
    changes: tuple[Change, ...]
    basis: str

    def summary(self) -> str:
        kinds = [change.kind for change in self.changes]
        return ", ".join(f"{kinds.count(kind):,} {kind}" for kind in KINDS if kind in kinds)


def compare(baseline: Run, current: Run) -> Comparison:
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


def _changes(baseline: Run, current: Run, offset: float) -> tuple[Change, ...]:
    """`offset` is the baseline's start on the current plan's clock."""
    old = {
        d.order: Delivery(d.order, d.start + offset, d.finish + offset, d.early, d.late)
        for d in baseline.score.deliveries
    }
    new = {delivery.order: delivery for delivery in current.score.deliveries}
    orders = {order.id: order for order in (*baseline.project.orders, *current.project.orders)}
    both_begun = max(offset, 0)
    changes = []
    for name, order in orders.items():
        before, after = old.get(name), new.get(name)
        if before and after:
            finish = after.finish - before.finish
            # A delivery under way when the later plan starts has no start of its own there.
            start = after.start - before.start if min(before.start, after.start) >= both_begun - 1e-9 else 0
            if abs(finish) >= _SAME:
                changes.append(Change(order, "moved", before, after, finish))
            elif abs(start) >= _SAME:
                changes.append(Change(order, "moved", before, after, start, start_only=True))
            else:
                changes.append(Change(order, "unchanged", before, after))
        elif abs(offset) > _SAME and _finish(before, after) <= both_begun + _SAME:
            changes.append(Change(order, "delivered", before, after))
        else:
            changes.append(Change(order, "new" if after else "gone", before, after))
    return tuple(
        sorted(changes, key=lambda c: (KINDS.index(c.kind), -round(abs(c.shift), 2), _finish(c.after, c.before)))
    )


def _finish(*deliveries: Delivery | None) -> float:
    return next(delivery.finish for delivery in deliveries if delivery)


def _totals(baseline: Run, current: Run) -> list[Total]:
    runs = (baseline, current)
    scores = [run.score for run in runs]
    volume_units = [run.project.volume_unit for run in runs]
    time_units = [run.display.time_unit for run in runs]
    totals = [
        _total("Orders", [len(score.deliveries) for score in scores], judged=False),
        _total("Missed windows", [len(score.deliveries) - score.on_time for score in scores]),
        _total("Outside windows", [score.total_violation for score in scores], time_units),
        _total("Interfaces", [len(score.contacts) for score in scores]),
    ]
    if any(score.transmix for score in scores):
        totals.append(_total("Transmix", [score.transmix for score in scores], volume_units))
    if any(score.forbidden_contacts for score in scores):
        totals.append(_total("Forbidden contacts", [score.forbidden_contacts for score in scores]))
    totals.append(_total("Stops", [score.stops for score in scores]))
    if all(run.project.tanks for run in runs):
        totals.append(_total("Tank problems", [len(run.score.tank_problems) for run in runs]))
    totals.append(_total("Run length", [run.clock.end for run in runs], time_units, judged=False))
    return [*totals, _total("Objective", [score.objective for score in scores])]


def _total(name: str, values: list[float], units: list[str] | None = None, judged: bool = True) -> Total:
    """Less is better. Figures in different units have no difference."""
    units = units or ["", ""]
    decimals = 0 if max(values) >= 1000 else 1 if max(values) >= 10 else 2
    before, after = (f"{number(value, decimals)} {unit}".strip() for value, unit in zip(values, units, strict=True))
    change = round(values[1] - values[0], decimals)
    if not change or units[0] != units[1]:
        return Total(name, before, after, "")
    difference = f"{'+' if change > 0 else '−'}{number(abs(change), decimals)} {units[0]}".strip()
    return Total(name, before, after, difference, "" if not judged else "worse" if change > 0 else "better")
