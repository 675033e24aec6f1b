"""Time zones, as people name them beside a time or in a heading."""

import re
from datetime import tzinfo
from functools import cache, lru_cache
from zoneinfo import available_timezones

from pipeapp.core.model.dates import zone_named
from pipeapp.core.model.written.dates import offset_named
from pipeapp.core.model.written.words import plain

# For each set of letters, the zones that use it. A number is the offset, in hours, that the letters stand for.
# Letters with no number follow their zone's summer time.
_LETTERS = {
    "Europe/Berlin": "CET 1, CEST 2, MEZ 1, MESZ 2, HEC",
    "Europe/Athens": "EET 2, EEST 3",
    "Europe/Lisbon": "WET 0, WEST 1",
    "Europe/London": "BST 1, UK",
    "Europe/Moscow": "MSK 3",
    "America/New_York": "EST -5, EDT -4, ET, EPT, Eastern",
    "America/Chicago": "CST -6, CDT -5, CT, CPT, Central",
    "America/Denver": "MST -7, MDT -6, MT, MPT, Mountain",
    "America/Los_Angeles": "PST -8, PDT -7, PT, PPT, Pacific",
    "America/Anchorage": "AKST -9, AKDT -8",
    "America/Halifax": "AST -4, ADT -3",
    "America/Sao_Paulo": "BRT -3, Brasilia",
    "America/Argentina/Buenos_Aires": "ART -3",
    "America/Bogota": "COT -5",
    "Africa/Lagos": "WAT 1",
    "Africa/Johannesburg": "SAST 2",
    "Africa/Nairobi": "EAT 3",
    "Asia/Riyadh": "AST 3",
    "Asia/Dubai": "GST 4",
    "Asia/Karachi": "PKT 5",
    "Asia/Kolkata": "IST 5.5",
    "Asia/Jerusalem": "IST 2",
    "Asia/Dhaka": "BST 6",
    "Asia/Shanghai": "CST 8, Beijing, China, 北京",
    "Asia/Singapore": "SGT 8",
    "Asia/Hong_Kong": "HKT 8",
    "Asia/Tokyo": "JST 9",
    "Asia/Seoul": "KST 9",
    "Australia/Perth": "AWST 8",
    "Australia/Sydney": "AEST 10, AEDT 11",
    "Pacific/Auckland": "NZST 12, NZDT 13",
}
_OFFSET = re.compile(r"(?<![a-z])(?:utc|gmt|zulu)(?: ?[+-] ?[\d:]+)?(?![a-z])")
_FULL_NAME = re.compile(r"[A-Z][a-z]+(?:/[A-Z][\w-]+)+")
_PLACE = re.compile(
    r"([a-z]+(?: [a-z]+)??) (?:(?:standard|daylight|prevailing|local) )?time\b|(北京)时间"
    r"|(?:hora|horario|heure) (?:de|do|da) ([a-z]+(?: [a-z]+)?)"
)


@cache
def zones_called(name: str) -> dict[str, float | None]:
    """Gives the zones that some letters or a place can mean, each with the fixed offset that they stand for, if any."""
    found: dict[str, float | None] = {}
    for zone, entries in _LETTERS.items():
        for letters, *offset in map(str.split, entries.split(", ")):
            if plain(letters) == plain(name):
                found[zone] = float(offset[0]) if offset else None
    return found


def fixed_zone(name: str) -> tzinfo | None:
    """Gives the zone of a name that has one meaning everywhere, such as "UTC+1" or "Europe/Berlin"."""
    return offset_named(name) or (zone_named(name) if "/" in name else None)


@lru_cache(1024)
def zone_in(text: str) -> str:
    """Finds the name of a zone in a heading or a title. It is empty if there is none."""
    if found := _OFFSET.search(plain(text)):
        return found[0].replace("zulu", "utc").replace(" ", "").upper()
    if (found := _FULL_NAME.search(text)) and zone_named(found[0]):
        return found[0]
    for place in (place for found in _PLACE.finditer(plain(text)) for place in found.groups() if place):
        for name in (place, *place.split()):
            if zones_called(name):
                return name.title()
            if name in _cities():
                return _cities()[name]
    # Only capitals count, since "est", "wet" and "art" are words.
    return next((word for word in re.findall(r"(?<![A-Za-z])[A-Z]{2,4}(?![A-Za-z])", text) if zones_called(word)), "")


@cache
def _cities() -> dict[str, str]:
    zones = (zone for zone in available_timezones() if _FULL_NAME.fullmatch(zone) and not zone.startswith("Etc"))
    return {plain(zone.rpartition("/")[2].replace("_", " ")): zone for zone in sorted(zones)}
