"""Shares a width out among labels or columns, cutting only the widest."""

from collections.abc import Sequence


def width_cap(widths: Sequence[float], room: float) -> float:
    """Gives the most that any of them may keep, for all to fit the room."""
    for done, width in enumerate(sorted(widths)):
        if width * (len(widths) - done) > room:
            return room / (len(widths) - done)
        room -= width
    return float("inf")
