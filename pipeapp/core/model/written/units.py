"""The spellings of units of volume."""

import re
import unicodedata
from functools import lru_cache

from pipeapp.core.model.volumes import CUBIC_METRES

# Cubic metres in each.
SIZES = {**CUBIC_METRES, "kbbl": 1000 * CUBIC_METRES["bbl"]}

_SPELLINGS = {
    "m3": "m3 cbm cum cubicmetre cubicmeter kl kilolitre kiloliter м3 立方米",
    "bbl": "bbl barrel",
    "kbbl": "kbbl kb thousandbarrel thousandbbl 000bbl 1000bbl",
    "l": "l ltr litre liter",
    "gal": "gal gallon usgal usgallon usg",
    # Known for units, so that they are never passed over, but with no size: a mass, or an M that is 1,000 or 10^6.
    "t": "t mt ton tonne metricton 吨",
    "kg": "kg",
    "Mbbl": "mbbl mb",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


@lru_cache(256)
def unit_named(text: str) -> str | None:
    key = re.sub(r"^in |[\s.^'_]", "", unicodedata.normalize("NFKC", text).casefold())
    return _UNITS.get(key) or _UNITS.get(key.removesuffix("s"))
