"""Exact volumes. All arithmetic on them is in ticks: whole thousandths of the project's unit."""

import math

from pipeapp.core.model.project import Project

TICKS = 1000

CUBIC_METRES = {"m3": 1.0, "bbl": 0.158987294928, "l": 0.001, "gal": 0.003785411784}


def to_ticks(volume: float) -> int:
    return round(volume * TICKS)


def from_ticks(ticks: float) -> float:
    """A whole volume comes back as an int, so that files and JSON show 3 and not 3.0."""
    whole, rest = divmod(round(ticks), TICKS)
    return round(ticks) / TICKS if rest else whole


def is_exact(volume: float) -> bool:
    """Whether three decimals hold the volume, allowing for the noise of binary floats."""
    return math.isclose(volume * TICKS, to_ticks(volume), rel_tol=1e-14, abs_tol=1e-6)


def pipe_volume(length_m: float, bore_m: float, unit: str) -> float:
    """What a pipe of this length and inside diameter holds, in a unit of `CUBIC_METRES`."""
    volume = math.pi * bore_m**2 / 4 * length_m / CUBIC_METRES[unit]
    # Decimals on thousands are more than a bore is known to, and would turn up on every sheet.
    return round(volume) if volume >= 1000 else from_ticks(to_ticks(volume))


def ticks_to_pump(project: Project) -> dict[str, int]:
    """For each order, what the line fill does not hold of it."""
    rest = {order.id: to_ticks(order.volume) for order in project.orders}
    for segment in project.segments:
        for piece in segment.contents:
            if piece.order in rest:
                rest[piece.order] -= to_ticks(piece.volume)
    return rest


def ids_to_pump(project: Project) -> list[str]:
    """The orders that a sequence must list."""
    return [order for order, ticks in ticks_to_pump(project).items() if ticks > 0]
