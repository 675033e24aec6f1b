"""What is wrong with some input: where, what, and how to fix it."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

Path = tuple[str | int, ...]

_MOST_LISTED = 200


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with some input.

    Attributes:
        where: The place, in words.
        what: What is wrong there.
        remedy: How to fix it.
        path: The way to the value by the file's keys, as in ("orders", 3, "volume"), so that a cell can be marked.
    """

    where: str
    what: str
    remedy: str
    path: Path = ()

    def __str__(self) -> str:
        return f"{self.where}: {self.what}. {self.remedy}."


class InputError(ValueError):
    """Input that cannot be used.

    Attributes:
        faults: A `Fault` for each error that was found in it.
    """

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_MOST_LISTED]]
        if len(self.faults) > _MOST_LISTED:
            lines.append(f"... and {len(self.faults) - _MOST_LISTED:,} more.")
        return "\n".join(lines)


def quote(value: object) -> str:
    """Gives a user's value as a message shows it: in quotes, and never a screenful."""
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listing(names: Iterable[str], most: int = 6) -> str:
    """Joins names as 'A, B and C', or 'A, B, C and 9 more'."""
    items = list(names)
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def choose_from(name: str, known: Iterable[str]) -> str:
    """Gives the remedy for an unknown name: the nearest known one, or else the choices."""
    folded = {choice.casefold(): choice for choice in known}
    # Matching costs a pass over every choice, and a wrong file can have thousands of faults.
    near = difflib.get_close_matches(name.strip().casefold()[:60], list(folded)[:200], n=1)
    if near:
        return f"Change it to {quote(folded[near[0]])}, if that is what you meant"
    return (
        f"Choose from {listing(map(quote, folded.values()), 12)}" if folded else "There is none yet, so add one first"
    )
