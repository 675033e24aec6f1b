"""The same project in another volume unit."""

from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from pipeapp.core.model.project import Piece, Project, Segment
from pipeapp.core.model.volumes import CUBIC_METRES, from_ticks, ticks_to_pump, to_ticks
from pipeapp.core.planning.edits import Record


def convertible(unit: str, other: str) -> bool:
    return unit != other and unit in CUBIC_METRES and other in CUBIC_METRES


def converted(project: Project, unit: str) -> Project:
    """Rounded to three decimals in such a way that full segments stay full, and line fill stays whole orders."""
    factor = CUBIC_METRES[project.volume_unit] / CUBIC_METRES[unit]

    def scaled(record: Record, *keys: str) -> Record:
        old: dict[str, Any] = {key: getattr(record, key) for key in keys}
        return replace(record, **{key: v and from_ticks(to_ticks(v) * factor) for key, v in old.items()})  # type: ignore[type-var]

    def refilled(segment: Segment) -> Segment:
        ends = [round(end * factor) for end in accumulate((to_ticks(p.volume) for p in segment.contents), initial=0)]
        pieces = zip(segment.contents, pairwise(ends), strict=True)
        contents = tuple(Piece(piece.order, from_ticks(end - start)) for piece, (start, end) in pieces if end > start)
        return replace(scaled(segment, "volume", "max_rate"), contents=contents)

    after = replace(
        scaled(project, "rate"),
        volume_unit=unit,
        stations=tuple(scaled(station, "max_rate") for station in project.stations),
        segments=tuple(map(refilled, project.segments)),
        interfaces=tuple(scaled(rule, "transmix") for rule in project.interfaces),
        tanks=tuple(scaled(tank, "capacity", "stock", "draw_per_day", "minimum", "lot") for tank in project.tanks),
        plan=project.plan and replace(project.plan, holds=tuple(scaled(h, "after_volume") for h in project.plan.holds)),
    )
    was, now = ticks_to_pump(project), ticks_to_pump(after)
    orders = (replace(o, volume=from_ticks(to_ticks(o.volume) - now[o.id] + was[o.id] * factor)) for o in after.orders)
    return replace(after, orders=tuple(orders))
