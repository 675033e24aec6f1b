"""What a table's titles, remarks and footnotes say about its values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

from pipeapp.core.model.faults import quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.written.dates import month_named
from pipeapp.core.model.written.periods import read_month
from pipeapp.core.model.written.units import Measure, split_measure, unit_named
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing.grid import Row, text_of
from pipeapp.files.importing.headings import MISSPELT, meanings
from pipeapp.files.importing.kinds import Kind
from pipeapp.files.importing.layout import Known
from pipeapp.files.importing.vocabulary import TOTALS

_CLAUSE_END = re.compile(r"[;()\[\]（）。，；\n]|[.,] | [-–—] ")
# A unit after one of these words is the unit of the table.
_STATING = word_set(
    "in en em are is unit units uom unidad unidades unidade unite unites einheit 单位 volumes volume quantities "
    "figures amounts values nominations"
)
# A month that has no day before or after it.
_MONTH = re.compile(
    r"(?<![\w/.-])(?<!\d )"
    r"(?:[^\W\d]{3,10}\.?(?:(?: de)?[ -]\d{4})?|\d{4}-\d\d|\d\d/\d{4})"
    r"(?![\w/-]| \d)"
)
_CHINESE_MONTH = re.compile(r"(?:\d{4}年)?\d\d?月(?!\d)")
_EXPLICIT_RATE = re.compile(r"/|\b(?:per|por|par|pro|je)\b|p?d\b|每")
_UNKNOWN_UNIT = re.compile(
    r"(?:(?:all |alle )?(?:volumes?|quantities|figures|amounts|volumenes|cantidades|cifras|quantidades|valores|"
    r"quantites|mengen|angaben)(?: are)? (?:in |en |em |[x×] ?)"
    r"|(?:units?|uom|unidad|unidade|unite|einheit|单位): ?)(\w+)"
)
# A year or a temperature is not an amount.
_NO_AMOUNT = re.compile(r"\b(?:19|20)\d\d\b|\b(?:15|20|60) ?(?:deg )?[cf]\b")
_MULTIPLES = ("hundred", "tens", "cientos", "centenas", "centaines", "hundert", "x1", "billion", "lakh")
_AMOUNTS = word_set(
    "volume volumes rate rates quantities figures amounts values demand average averages promedio media moyenne "
    "durchschnitt volumen volumenes cantidades cifras quantidades valores quantites menge mengen"
)


@dataclass(frozen=True)
class Statement:
    """What a caption says about the unit.

    Attributes:
        row: The number of its row.
        text: The words that say it.
        measure: The unit, scale and span of time that it names. A span of "?" may or may not be meant as a rate.
        sure: Whether it is plainly about the table's numbers, unlike "Smallest batch: 5,000 bbl".
        fields: The fields that it is about. With none, it is about all.
        unknown: Whether it gives the unit in words that are not understood, as "Volumes in drums".
    """

    row: int
    text: str
    measure: Measure
    sure: bool
    fields: frozenset[str]
    unknown: bool = False

    @property
    def where(self) -> str:
        """Its place and its words, for a message."""
        return f"{f'row {self.row}' if self.row else 'the name of the sheet'} ({quote(self.text)})"


def caption_text(row: Row) -> str:
    """Gives all of a caption's cells as one text."""
    return " ".join(map(text_of, row.filled))


def unit_statements(captions: Sequence[Row], kind: Kind) -> list[Statement]:
    """Lists what the captions say about units."""
    found = (statements_in(caption_text(row), kind) for row in captions)
    return [replace(each, row=row.number) for row, some in zip(captions, found, strict=True) for each in some]


@lru_cache(4096)
def statements_in(text: str, kind: Kind) -> tuple[Statement, ...]:
    """Lists what a text says about units."""
    return tuple(found for clause in _clauses(text) if (found := _statement(clause, kind)))


def _clauses(text: str) -> Iterator[str]:
    for clause in _CLAUSE_END.split(text[:1000]):
        # "Stocks in bbl and demand in m3" says two things, and "Stocks and demand in m3" says one.
        parts = re.split(r" (?:and|y|e|et|und) (?=\w+ (?:in|en|em) )", clause)
        yield from (part.strip(" *.¹²†") for part in (parts if split_measure(parts[0])[0] else [clause]))


def _statement(clause: str, kind: Kind) -> Statement | None:
    measure, left = split_measure(clause)
    found = None if measure else _UNKNOWN_UNIT.fullmatch(plain(clause))
    if found and not month_named(found[1]) and _NO_AMOUNT.sub("", found[1]):
        return Statement(0, clause, measure, True, frozenset(), unknown=True)
    # The T of "Schedule T" is not tonnes.
    last = clause.split()[-1] if measure else ""
    letter_alone = len(last) == 1 and unit_named(last) and left and _STATING.isdisjoint(left) and last.isascii()
    if not measure or measure.unit == "%" or letter_alone:
        return None
    if measure.per and kind.lists_orders and not _EXPLICIT_RATE.search(plain(clause)):
        # "Daily nominations" may list each day's total.
        doubtful = measure.per == "day" and (measure.unit or not _AMOUNTS.isdisjoint(left))
        measure = replace(measure, per="?" if doubtful else "")
    has_number = bool(re.search(r"\b\d", _NO_AMOUNT.sub("", " ".join(left))))
    if not measure or (has_number and measure.per in ("hour", "minute", "second")):
        return None
    # In a footnote such as "1 bbl = 0.159 m3", another unit is left over.
    two_units = bool(split_measure(" ".join(left))[0].unit)
    ends_in_unit = bool(split_measure(last)[0]) and "=" not in clause
    stated = not left or not _STATING.isdisjoint(left) or not measure.unit or (ends_in_unit and not has_number)
    counted = re.search(r"\d [^\W\d]+$", clause) and has_number
    named = {each.field for word in left for each in meanings(word.removesuffix("s"), kind) if each.rank < MISSPELT}
    named |= {"capacity"} if "capacities" in left else set()
    fields = frozenset(key for key in named if kind.fields[key].is_numeric and kind.name in ("tanks", "line"))
    about_all = "all" in left or "volumes" in left or ("tank" in left and not fields)
    # A total may be converted to another unit than its rows have.
    sure = stated and not counted and not two_units and not re.search(TOTALS, plain(clause))
    return Statement(0, clause, measure, sure, frozenset() if about_all else fields, changes_size(left, digits=False))


def changes_size(words: Sequence[str], digits: bool = True) -> bool:
    """Tells whether the words beside a unit make it larger in a way that is not understood, as "hundreds" does."""
    return any((digits and word.isdigit()) or word.startswith(_MULTIPLES) for word in words)


def month_in_titles(captions: Sequence[Row], near: date) -> date | None:
    """Gives the first day of the month that the captions name, if they name just one."""
    months = set()
    for text in map(caption_text, captions):
        for name in (*_MONTH.findall(text), *_CHINESE_MONTH.findall(text)):
            # In lower case and with no year, "may" and "mar" are other words.
            if (len(name) > 4 or not name.islower()) and (month := read_month(name, near)):
                months.add(month)
    return months.pop() if len(months) == 1 else None


def named_in_captions(captions: Sequence[Row], field: str, kind: Kind, known: Known) -> list[tuple[int, str]]:
    """Lists the captions that give a field's value, as "Shipper: Norco" or "Diesel" do. Each has its row number."""
    holds = kind.fields[field].holds
    names = known.products if holds == "product" else known.stations if field == kind.place else {}
    found = []
    for row in captions:
        cells = [part.strip() for cell in row.filled for part in re.split("[:：]", text_of(cell), maxsplit=1)]
        cells = [cell for cell in cells if cell]
        labelled = [
            value
            for label, value in zip(cells[::2], cells[1::2], strict=False)
            if any(each.field == field and each.rank < MISSPELT for each in meanings(label, kind)[:1])
        ]
        # "Source: SAP" says where the table comes from.
        labelled = [value for value in labelled if field != "source" or known.is_station(value)]
        text = plain(caption_text(row))
        mentioned = [name for name in names.values() if re.search(rf"(?<!\w){re.escape(plain(name))}(?!\w)", text)]
        # A title such as "Alder to Cedar line" does not say where the orders go.
        alone = name_key(caption_text(row)) in names or not kind.lists_orders or holds == "product"
        if labelled or (len(mentioned) == 1 and alone and len(mentioned[0]) > 1):
            found.append((row.number, (labelled or mentioned)[0]))
    return found
