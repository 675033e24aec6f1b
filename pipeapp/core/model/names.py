"""Names that differ only in case or spacing are one name, wherever they are typed, pasted or imported."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(16384)
def name_key(name: str) -> str:
    """Gives what all spellings of one name have in common."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def known_spelling(name: str, known: Iterable[str]) -> str:
    """Gives the known name that a text means. A new name comes back with its spaces tidied."""
    key = name_key(name)
    alike = [other for other in known if name_key(other) == key]
    if name in alike:
        return name
    tidied = " ".join(name.split())
    return alike[0] if alike and tidied not in alike else tidied


def lookalikes(names: Iterable[str]) -> list[list[str]]:
    """Lists each group of names that differ only in case or spacing."""
    groups: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        groups.setdefault(name_key(name), []).append(name)
    return [group for group in groups.values() if len(group) > 1]
