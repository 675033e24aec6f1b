"""What a heading can mean, going by its words alone."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from pipeapp.core.model.written.dates import month_named
from pipeapp.core.model.written.units import Measure, split_measure
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.core.model.written.zones import zone_in
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.grid import Cell
from pipeapp.files.importing.kinds import KINDS, Field, Kind

# How far down a header is looked for.
HEAD_ROWS = 50
# What is added to a name's rank when it has other words beside it, is misspelt, or is under an unknown heading.
PADDED, MISSPELT, GROUPED = 100, 200, 300

_BRACKET = re.compile(r"[(\[【](.*)[)\]】]", re.DOTALL)
_LETTER = re.compile(r"[^\W\d_]")
_AS_MEASURED = word_set("net gross standard std requested ordered planned scheduled netos netto nsv gsv")
_GLUED = re.compile(vocabulary.GLUED)


@dataclass(frozen=True)
class Meaning:
    """A field that a heading can name. The lower the `rank`, the surer that is.

    A column that is `revised`, such as "Confirmed volume", may be meant to take the place of a plainer one.
    """

    field: str
    rank: int
    revised: bool = False


def header_strength(cells: Iterable[Cell], kind: Kind) -> int:
    """Counts the fields that a row names. One alone is chance, and counts as none."""
    # One letter is more often an id or a product than the Spanish for "to".
    texts = (cell for cell in cells if isinstance(cell, str) and (len(cell) > 1 or not cell.isascii()))
    fields = {found[0].field for text in texts if _LETTER.search(text) and (found := meanings(text, kind))}
    return len(fields) if len(fields) > 1 else 0


def is_known_heading(text: str) -> bool:
    """Tells whether a text is a heading of any kind of table, with no slip in it."""
    if not re.fullmatch(r"[\w ()（）/.'-]{2,}", text):
        return False
    return any(meaning.rank < PADDED for kind in KINDS.values() for meaning in meanings(text, kind))


def split_remark(text: str) -> tuple[str, str]:
    """Splits a heading into its name and what it has in brackets, such as a unit, a zone or the form of its dates."""
    text = unicodedata.normalize("NFKC", text[:200])
    found = _BRACKET.search(text)
    return (f"{text[: found.start()]} {text[found.end() :]}".strip(), found[1].strip()) if found else (text, "")


def measure_of(text: str) -> Measure:
    """Gives what a heading says about the unit of its numbers, in brackets or outside them."""
    name, remark = split_remark(text)
    outside, inside = split_measure(name)[0], split_measure(remark)[0]
    if outside.unit and remark and not inside:
        # The brackets may complete the unit, as in "Gallons (UK)" and "Barrels (M)".
        joined, left = split_measure(f"{remark} {outside.unit}")
        inside = inside if left else joined
    scale = inside.scale if inside.scale != 1 else outside.scale
    return Measure(inside.unit or outside.unit, scale, inside.per or outside.per)


@lru_cache(4096)
def words_of(text: str) -> tuple[str, ...]:
    """Gives the plain words of a heading's name, without its unit or its zone."""
    name = split_remark(text)[0]
    if zone := zone_in(name):
        name = re.sub(re.escape(zone), " ", name, flags=re.IGNORECASE)
    measure, words = split_measure(name)
    if len(name) == 1 and measure:
        return (plain(name),)
    return tuple(_GLUED.sub(r" \g<0> ", " ".join(words)).split())


@lru_cache(8192)
def meanings(text: str, kind: Kind) -> tuple[Meaning, ...]:
    """Lists the fields that a heading can name, the likeliest first."""
    if len(text) > 80 or not _LETTER.search(text) or (text[:1].isdigit() and not measure_of(text)):
        return ()
    words, measure = words_of(text), measure_of(text)
    found = [meaning for field in kind.fields.values() if (meaning := _as_field(words, field))]
    if not set(words) - vocabulary.FILLERS and (measure.unit or measure.per):
        found = [Meaning(kind.value, PADDED)]
    elif not found and measure.unit and set(words) <= _AS_MEASURED:
        found = [Meaning(kind.value, PADDED + 1 if {"gross", "gsv"} & set(words) else PADDED)]
    if measure.per and kind.rate and not (kind.lists_orders and measure.per in ("week", "month", "year")):
        found = [Meaning(kind.rate, each.rank) if each.field == kind.value else each for each in found]
    return tuple(sorted(found, key=lambda meaning: (meaning.rank, meaning.field))) or _misspelt(words, kind)


def _as_field(words: tuple[str, ...], field: Field) -> Meaning | None:
    ranks, padding = _ranks(field), vocabulary.PADDING.get(field.padding, frozenset())
    meaningful = [word for word in words if word not in vocabulary.FILLERS]
    for spelling in (words, meaningful):
        if "".join(spelling) in ranks:
            return Meaning(field.key, ranks["".join(spelling)])
    if field.padding == "level":
        # A gauge's heading may have its time, as "Stock at 06:00 on 1 Feb" has.
        meaningful = [word for word in meaningful if not word.isdigit() and not month_named(word)]
    revisable = field.key in ("volume", "earliest", "latest") and len(meaningful) > 1
    revised = revisable and any(word in vocabulary.REVISED and word not in ranks for word in words)
    core = [
        word
        for word in meaningful
        if word not in padding and not (revised and word in vocabulary.REVISED - ranks.keys())
    ]
    # A heading such as "Delivery date" has nothing but padding, and one of those words is its name.
    names = ["".join(core)] if core else [word for word in meaningful if field.holds != "time" or word != "required"]
    known = [ranks[name] for name in names if name in ranks]
    if not known:
        return None
    if core and field.key in ("earliest", "latest") and not vocabulary.DELIVERY.isdisjoint(words):
        # "Delivery start" is the window, even beside a plain "Start".
        return Meaning(field.key, PADDED if revised else 0, revised)
    return Meaning(field.key, PADDED + min(known) + (0 if core else PADDED // 2), revised)


@cache
def _ranks(field: Field) -> dict[str, int]:
    ranks: dict[str, int] = {}
    for rank, name in enumerate(field.spellings):
        words = plain(name).split()
        ranks.setdefault("".join(words), rank)
        ranks.setdefault("".join(word for word in words if word not in vocabulary.FILLERS), rank)
    ranks.pop("", None)
    return ranks


def _misspelt(words: tuple[str, ...], kind: Kind) -> tuple[Meaning, ...]:
    # "Shipped" and "Ordered" are other words, not slips.
    if len(words) != 1 or len(words[0]) < 5 or words[0].endswith(("ed", "er", "ion")):
        return ()
    titles = {field.title.lower(): field.key for field in kind.main}
    return tuple(Meaning(titles[near], MISSPELT) for near in difflib.get_close_matches(words[0], titles, 1, 0.82))
