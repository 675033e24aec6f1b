"""Numbers as people write them, with either decimal mark and any grouping of thousands."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

MARKS = {"point": ".", "comma": ","}


def _form(mark: str, groups: str) -> re.Pattern[str]:
    # The second grouping is India's: 12,34,567.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?!,)"
    return re.compile(rf"([+-]?)(?=[.,]?\d)({whole})?(?:[{mark}](\d*))?([eE][+-]?\d{{1,2}})?", re.ASCII)


_FORMS = {"point": _form(".", ", '’"), "comma": _form(",", ". '’")}
_WITH_UNIT = re.compile(r"(.*?\d)\s*((?![eE][+-]?\d)(?:[^\W\d_]|[%\"″]).*)", re.DOTALL)


@lru_cache(16384)
def number_readings(text: str) -> dict[str, float]:
    """Gives the value under each decimal mark that makes a number of the text."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    readings = {}
    for mark, form in _FORMS.items():
        if len(text) <= 40 and (found := form.fullmatch(text)):
            sign, whole, decimals, exponent = found.groups("")
            digits = "".join(filter(str.isdigit, whole))
            readings[mark] = float(f"{sign}0{digits}.{decimals}0{exponent}")
    return readings


@lru_cache(16384)
def split_unit(text: str) -> tuple[str, str]:
    """Splits "500 bbl" into its number and its unit."""
    found = _WITH_UNIT.fullmatch(text) if len(text) <= 80 else None
    return (found[1], found[2]) if found else (text, "")


def marks_shown(cells: Iterable[object]) -> set[str]:
    """Gives the decimal marks of those cells that can be read only one way."""
    readings = (number_readings(split_unit(cell)[0]) for cell in set(cells) if isinstance(cell, str))
    return {next(iter(reading)) for reading in readings if len(reading) == 1}


def is_number(cell: object) -> bool:
    """Tells whether a cell is a number, or a text that can be read as one."""
    return isinstance(cell, float) or (isinstance(cell, str) and bool(number_readings(cell)))
