"""The same project in another volume unit."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.model.project import Batch, Part, Piece, Plan, Project, Segment, Tank
from pipeapp.core.model.volumes import CUBIC_METRES, from_ticks, ticks_to_pump, to_ticks
from pipeapp.core.planning.edits import Record, fill_of


def convertible(unit: str, other: str) -> bool:
    """Tells whether two units differ, and both have a known size."""
    return unit != other and unit in CUBIC_METRES and other in CUBIC_METRES


def converted(project: Project, unit: str) -> Project:
    """Converts every volume and rate, and the price of a tank's volume.

    It rounds to three decimals in such a way that full segments stay full, and orders still add up.
    """
    scale = _Scale(CUBIC_METRES[project.volume_unit] / CUBIC_METRES[unit])
    batches = scale.batches(batches_of(project))
    after = replace(
        scale.fields(project, "rate", floors=["min_batch"]),
        volume_unit=unit,
        costs=replace(project.costs, tank=float(f"{project.costs.tank / scale.factor:.9g}")),
        stations=tuple(scale.fields(each, "max_rate", "min_rate", floors=["margin"]) for each in project.stations),
        segments=tuple(map(scale.segment, project.segments)),
        products=tuple(scale.fields(product, "max_rate") for product in project.products),
        outages=tuple(scale.fields(outage, "max_rate") for outage in project.outages),
        interfaces=tuple(scale.fields(rule, "transmix") for rule in project.interfaces),
        tanks=tuple(map(scale.tank, project.tanks)),
        plan=project.plan and scale.plan(project.plan, batches_of(project), batches),
    )
    was, now = ticks_to_pump(project), ticks_to_pump(after)
    planned_before, planned = _ticks_in(batches_of(project)), _ticks_in(batches)
    orders = []
    for order in project.orders:
        in_line = to_ticks(order.volume) - now[order.id]
        unplanned = (was[order.id] - planned_before[order.id]) * scale.factor
        orders.append(replace(order, volume=from_ticks(in_line + planned[order.id] + unplanned)))
    baseline = project.baseline
    if baseline and convertible(baseline.volume_unit, unit):
        baseline = converted(baseline, unit)
    return replace(after, orders=tuple(orders), baseline=baseline)


def _ticks_in(batches: Sequence[Batch]) -> Counter[str]:
    ticks: Counter[str] = Counter()
    for piece in (piece for batch in batches for piece in pieces_of(batch)):
        ticks[piece.order] += to_ticks(piece.volume)
    return ticks


class _Scale:
    """Multiplies the volumes of each kind of record by a factor."""

    def __init__(self, factor: float) -> None:
        self.factor = factor

    def fields(self, record: Record, *keys: str, floors: Sequence[str] = ()) -> Record:
        """Converts some fields. The `floors` are rounded down, so that a batch which just met one still meets it."""
        new: dict[str, Any] = {}
        for key in (*keys, *floors):
            if value := getattr(record, key):
                ticks = to_ticks(value) * self.factor
                new[key] = from_ticks(math.floor(ticks) if key in floors else ticks)
        return replace(record, **new)  # type: ignore[type-var]

    def segment(self, segment: Segment) -> Segment:
        stretches = self._in_a_row([item.pieces for item in segment.contents], least=0)
        contents = tuple(fill_of(pieces) for pieces in stretches if pieces)
        return replace(self.fields(segment, "volume", "max_rate", "min_rate", floors=["min_batch"]), contents=contents)

    def tank(self, tank: Tank) -> Tank:
        scaled = self.fields(tank, "capacity", "stock", "draw_per_day", "minimum", "lot", "closing")
        return replace(scaled, forecast=tuple(self.fields(entry, "per_day") for entry in tank.forecast))

    def batches(self, batches: Sequence[Batch]) -> tuple[Batch, ...]:
        parts = iter(self._in_a_row([part.pieces for batch in batches for part in batch.parts], least=1))
        return tuple(replace(batch, parts=tuple(Part(next(parts)) for _ in batch.parts)) for batch in batches)

    def plan(self, plan: Plan, before: Sequence[Batch], after: tuple[Batch, ...]) -> Plan:
        """Converts the plan. A hold or a rate that began between two parts still does."""
        old, new = (
            list(accumulate((to_ticks(part.volume) for batch in batches for part in batch.parts), initial=0))
            for batches in (before, after)
        )

        def moved(volume: float) -> float:
            beyond = max(to_ticks(volume) - old[-1], 0) * self.factor
            return from_ticks(float(np.interp(to_ticks(volume), old, new)) + beyond)

        return replace(
            plan,
            batches=after if plan.batches else (),
            holds=tuple(replace(hold, after_volume=moved(hold.after_volume)) for hold in plan.holds),
            rates=tuple(
                replace(self.fields(each, "rate"), after_volume=moved(each.after_volume)) for each in plan.rates
            ),
        )

    def _in_a_row(self, stretches: Sequence[Sequence[Piece]], least: int) -> list[tuple[Piece, ...]]:
        """Rounds where each piece ends, and not its size, so that the errors do not add up."""
        scaled, old_end, new_end = [], 0, 0
        for stretch in stretches:
            pieces = []
            for piece in stretch:
                old_end += to_ticks(piece.volume)
                ticks = max(round(old_end * self.factor) - new_end, least)
                new_end += ticks
                if ticks:
                    pieces.append(Piece(piece.order, from_ticks(ticks)))
            scaled.append(tuple(pieces))
        return scaled
