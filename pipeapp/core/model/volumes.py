"""Exact volumes. All arithmetic on them is in ticks: whole thousandths of the project's unit."""

import math

from pipeapp.core.model.project import Project

TICKS = 1000

CUBIC_METRES = {"m3": 1.0, "bbl": 0.158987294928, "l": 0.001, "gal": 0.003785411784}


def to_ticks(volume: float) -> int:
    """Converts a volume to the nearest whole tick."""
    return round(volume * TICKS)


def from_ticks(ticks: float) -> float:
    """Converts ticks to a volume. A whole one comes back as an int, so that files and JSON show 3 and not 3.0."""
    whole, rest = divmod(round(ticks), TICKS)
    return round(ticks) / TICKS if rest else whole


def exact_volume(ticks: float) -> float:
    """Converts ticks to a volume, and keeps any fraction of a tick that is more than rounding."""
    return from_ticks(ticks) if abs(ticks - round(ticks)) < 1e-5 else round(ticks / TICKS, 9)


def is_exact(volume: float) -> bool:
    """Tells whether three decimals hold the volume, allowing for the noise of binary floats."""
    return volume == round(volume) or math.isclose(volume * TICKS, to_ticks(volume), rel_tol=1e-14, abs_tol=1e-6)


def pipe_volume(length_m: float, bore_m: float, unit: str) -> float:
    """Gives what a pipe of this length and inside diameter holds, in a unit of `CUBIC_METRES`."""
    volume = math.pi * bore_m**2 / 4 * length_m / CUBIC_METRES[unit]
    # Decimals on thousands are more than a bore is known to, and would turn up on every sheet.
    return round(volume) if volume >= 1000 else from_ticks(to_ticks(volume))


def ticks_to_pump(project: Project) -> dict[str, int]:
    """Gives, for each order, what the line fill does not hold of it."""
    rest = {order.id: to_ticks(order.volume) for order in project.orders}
    for segment in project.segments:
        for item in segment.contents:
            for piece in item.pieces:
                if piece.order in rest:
                    rest[piece.order] -= to_ticks(piece.volume)
    return rest


def ids_to_pump(project: Project) -> list[str]:
    """Lists the orders that a sequence must list."""
    return [order for order, ticks in ticks_to_pump(project).items() if ticks > 0]
