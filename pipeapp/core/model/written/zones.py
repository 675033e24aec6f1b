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
    "Europe/Berlin": "CET 1, CEST 2, MEZ 1, MESZ 2, HEC, Central_European, peninsular, deutsche",
    "Europe/Athens": "EET 2, EEST 3, Eastern_European",
    "Europe/Lisbon": "WET 0, WEST 1, Western_European",
    "Europe/London": "BST 1, UK, British",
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
    "Asia/Kolkata": "IST 5.5, India, Indian",
    "Asia/Jerusalem": "IST 2",
    "Asia/Dhaka": "BST 6",
    "Asia/Shanghai": "CST 8, Beijing, China, 北京, 东八区",
    "Asia/Singapore": "SGT 8",
    "Asia/Hong_Kong": "HKT 8",
    "Asia/Tokyo": "JST 9, Japan",
    "Asia/Seoul": "KST 9",
    "Australia/Perth": "AWST 8",
    "Australia/Sydney": "AEST 10, AEDT 11, Australian_Eastern",
    "Pacific/Auckland": "NZST 12, NZDT 13",
}
_OFFSET = re.compile(r"(?<![a-z])(?:utc|gmt|zulu|greenwich)(?: ?[+-] ?[\d:]+)?(?![a-z])")
_FULL_NAME = re.compile(r"[A-Z][a-z]+(?:/[A-Z][\w-]+)+")
_PLACE = re.compile(
    r"((?:[a-z]+ )?[a-z]+?) (?:time|zeit)\b|(北京)时间|(东八区)"
    r"|(?:hora|horario|heure)(?: de| do| da)? ([a-z]+(?: [a-z]+)?)"
)
# In lower case, these are words and not zones.
_ALSO_WORDS = {"est", "wet", "west", "art", "cot", "eat", "wat", "ist", "ast", "gst", "hec", "ppt"}


@lru_cache(1024)
def zones_called(name: str) -> dict[str, float | None]:
    """Gives the zones that some letters or a place can mean, each with the fixed offset that they stand for, if any."""
    found: dict[str, float | None] = {}
    for zone, entries in _LETTERS.items():
        for letters, *offset in map(str.split, entries.split(", ")):
            if plain(letters.replace("_", " ")) == plain(name):
                found[zone] = float(offset[0]) if offset else None
    return found


def fixed_zone(name: str) -> tzinfo | None:
    """Gives the zone of a name that has one meaning everywhere, such as "UTC+1" or "Europe/Berlin"."""
    return offset_named(name) or (zone_named(name) if "/" in name else None)


@lru_cache(1024)
def zone_in(text: str) -> str:
    """Finds the name of a zone in a heading or a title. It is empty if there is none."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z]{2})|_", " ", text)
    if found := _OFFSET.search(plain(spaced)):
        return found[0].replace("zulu", "utc").replace("greenwich", "utc").replace(" ", "").upper()
    if (found := _FULL_NAME.search(text)) and zone_named(found[0]):
        return found[0]
    words = re.sub(r" (?:standard|daylight|prevailing|local|summer)(?= time)", "", plain(spaced))
    for place in (place for found in _PLACE.finditer(words) for place in found.groups() if place):
        if name := place_named(place) or place_named(place.split()[-1]):
            return name
    for word in re.findall(r"(?<![A-Za-z])[A-Za-z]{2,4}(?![A-Za-z])", spaced):
        if zones_called(word) and (word.isupper() or (len(word) > 2 and word.lower() not in _ALSO_WORDS)):
            return str(word).upper()
    return ""


def place_named(text: str) -> str:
    """Gives the name of the zone that a whole text means, as "Eastern" or "Berlin" does, or else ""."""
    if zones_called(text):
        return text.upper() if len(text) <= 4 else text.title()
    return _cities().get(plain(text), "")


@cache
def _cities() -> dict[str, str]:
    zones = (zone for zone in available_timezones() if _FULL_NAME.fullmatch(zone) and not zone.startswith("Etc"))
    return {plain(zone.rpartition("/")[2].replace("_", " ")): zone for zone in sorted(zones)}
