"""Units of volume and of flow, as people spell them in six languages."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from pipeapp.core.model.volumes import CUBIC_METRES
from pipeapp.core.model.written.words import plain, word_set

# The cubic metres in each unit.
SIZES = {
    "m3": CUBIC_METRES["m3"],
    "bbl": CUBIC_METRES["bbl"],
    "kbbl": 1000 * CUBIC_METRES["bbl"],
    **CUBIC_METRES,
    "hl": 0.1,
    "imp gal": 0.00454609,
    "ft3": 0.028316846592,
}
# The kilograms in each unit of mass. A mass becomes a volume only with a density.
MASSES = {"t": 1000.0, "kg": 1.0, "kt": 1e6, "lb": 0.45359237}
# The M of these is a thousand to some people and a million to others.
UNCLEAR_UNITS = {"Mbbl": "bbl", "Mm3": "m3", "Mgal": "gal", "ML": "l"}

_SPELLINGS = {
    "m3": "m3 cbm cum cubicmetre cubicmeter kl kilolitre kiloliter kilolitro metrocubico metroscubico metrecube "
    "metrescube kubikmeter kubikmetern sm3 м3 立方米 立方",
    "bbl": "bbl bls barrel barril barrile barris baril barile barili fass fasser fassern баррель баррелей 桶",
    "kbbl": "kbbl kb thousandbarrel thousandbbl 000bbl 1000bbl",
    "l": "l lt ltr litre liter litern litrage litro litri литры литров 升 公升",
    "gal": "gal gallon gallonage usgal usgallon usg galon galone galao galoe gallone gallonen 加仑",
    "hl": "hl hectolitre hectoliter hectolitro hektoliter",
    "imp gal": "ig impgal impgallon imperialgal imperialgallon ukgal ukgallon galuk galimp gallonsuk gallonsimperial",
    "ft3": "ft3 cuft cubicfeet cubicfoot",
    "t": "t mt tm ton tonne tonnen tonnage metricton metrictonne tonelada т тонн 吨",
    "kg": "kg kilo kilogram 公斤 千克",
    "kt": "kt kilotonne",
    "lb": "lb pound",
    "Mbbl": "mbbl mb mbls",
    "Mm3": "mm3",
    "Mgal": "mgal",
    "ML": "ml",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in word_set(spellings)}

_SCALES = {
    **dict.fromkeys(word_set("thousand thousands milhares milliers millier tausend tsd millares тыс 千"), 1e3),
    **dict.fromkeys(word_set("million millions millon millones milhao milhoes millionen mio 百万"), 1e6),
    "万": 1e4,
}
# These are other words too, so they count only just before a unit.
_SCALES_BEFORE_UNIT = {"k": 1e3, "mil": 1e3, "miles": 1e3, "mille": 1e3, "mm": 1e6}
_PER = word_set("/ per por par pro je al ao a each")
# These may stand between "per" and its span of time, as in "per calendar day".
_KINDS_OF_DAY = word_set("calendar stream operating running")
# A volume for each of these is the volume of its row.
_EACH_ROW = word_set("batch lot order parcel tank segment delivery period lote periodo periode")
_SPANS = {
    "second": word_set("s sec second seg segundo seconde sekunde 秒"),
    "minute": word_set("min minute minuto"),
    "hour": word_set("h hr hour hora heure std stunde 小时 时"),
    "day": word_set("d day cd dia j jour tag 天 日"),
    "week": word_set("w wk week semana semaine woche 周"),
    "month": word_set("mo mth month mes mois monat 月"),
    "year": word_set("y yr year ano an jahr annum 年"),
}
_ADJECTIVES = {
    "hour": word_set("hourly stundlich"),
    "day": word_set(
        "daily diario diaria diarios diarias journalier journaliere journaliers journalieres quotidien quotidienne "
        "quotidiens quotidiennes taglich tagliche taglicher taglichen"
    ),
    "week": word_set(
        "weekly semanal semanales semanais hebdomadaire hebdomadaires wochentlich wochentliche wochentlicher"
    ),
    "month": word_set(
        "monthly mensual mensuales mensal mensais mensuel mensuelle mensuels mensuelles monatlich monatliche "
        "monatlicher"
    ),
    "year": word_set("yearly annual anual annuel annuelle jahrlich"),
}
# Rates that are written as one word, and what other spellings stand for.
_REWRITES = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"(?<![\d,.])(?:x ?)?(?:1[ ,.']?)?000[ ,.']?000'?s?(?![\d,.])|\b10\^?6(?= ?[mbl])", " million "),
        (r"(?<![\d,.])(?<!\d )(?:x ?)?(?:1[ ,.']?)?000'?s?(?![\d,.])|\b(?:10\^?|e)3(?= ?[mbl])", " thousand "),
        (r"\bm ?\^?3", "m3"),
        # The temperature that a volume is measured at does not change its unit.
        (r"(?:@ ?|\b(?:at|a|bei) )?\b(?:15|20|60) ?(?:°|o|deg)? ?[cf]\b", " "),
        (r"(?:/|\bper) ?24 ?(?:h|hrs?|hours)\b", " / day"),
        (r"\b(qty|vol|volume|net|gross|total)(bbls?|gals?|gallons|barrels|litres|liters|m3)\b", r"\1 \2"),
        (r"\b(bbls?|gals?|liter|tonnen)(qty|vol|menge)\b", r"\1 \2"),
        (r"(桶|吨|升)数$", r"数量 \1"),
        # Here TM is a time, and not metric tonnes.
        (r"\b(start|end|due|begin) tm\b", r"\1 time"),
        (r"\b(?:k|da)m3", "thousand m3"),
        (r"\b(k|m|mm|)b(?:bls?|ls)?(?: ?/ ?|o?p|)(d|h)\b", r"\1bbl / \2"),
        (r"\b(k|m|mm|)b ?/ ?(?!l\b)", r"\1bbl / "),
        (r"\bmm(bbl|gal)", r"million \1"),
        (r"\bkgal", "thousand gal"),
        (r"\bgp(d|h)\b", r"gal / \1"),
        (r"\b(l|t)p(d|h)\b", r"\1 / \2"),
        (r"\bgpm\b", "gal / min"),
        (r"\bm3p?(d|h)\b", r"m3 / \1"),
        (r"日均量", "日均输量"),
        (r"\btages(?=[a-z])|每[日天]|日均|日(?=需求|消耗|[输量销提用出产])", " daily "),
        (r"\bwochen(?=menge|bedarf)|每周|周(?=需求|消耗|[输量销])", " weekly "),
        (r"\bmonats(?=menge|bedarf)|每月|月度?(?=需求|消耗|计划量|[输量销])", " monthly "),
        (r"每小时", " hourly "),
        (r"(?:^|(?<=[万千:\s\d]))方(?!\w)", "立方米"),
        (r"(百万|万|千(?!克))?(立方米|立方|公升|加仑|公斤|千克|桶|吨|升)(?!\w)", r" \1 \2"),
    )
]
_TOKEN = re.compile(r"[^\W_]+|[/%]")
_OF = word_set("of de d")


@dataclass(frozen=True)
class Measure:
    """What a text says about the numbers that it describes.

    Attributes:
        unit: A key of SIZES, MASSES or UNCLEAR_UNITS, or "%". It is empty if the text names no unit.
        scale: What each number must be multiplied by, as with "thousand barrels".
        per: For a rate, its span of time: "second", "minute", "hour", "day", "week", "month" or "year".
    """

    unit: str = ""
    scale: float = 1
    per: str = ""

    def __bool__(self) -> bool:
        return bool(self.unit or self.per or self.scale != 1)


@lru_cache(4096)
def unit_named(text: str) -> str | None:
    """Gives the unit that a whole text names, or None."""
    key = re.sub(r"^in |[\s.^'_]", "", plain(text))
    return _UNITS.get(key) or (_UNITS.get(key.removesuffix("s")) if len(key) > 2 else None)


@lru_cache(4096)
def split_measure(text: str) -> tuple[Measure, tuple[str, ...]]:
    """Finds the unit, scale and span of time anywhere in a text. Gives them, and the plain words that are left."""
    words = _words(text)
    unit, scale, per = "", 1.0, ""
    after_unit = -1
    left: list[str] = []
    at = 0
    while at < len(words):
        word, step = words[at], 1
        if not unit and (found := _unit_at(words, at)):
            unit, step = found
            after_unit = at + step
        elif word in _SCALES or (word in _SCALES_BEFORE_UNIT and _unit_follows(words, at)):
            scale *= (_SCALES | _SCALES_BEFORE_UNIT)[word]
            step = 2 if _OF.intersection(words[at + 1 : at + 2]) else 1
        elif word in _PER and at + 1 < len(words) and (span := _span_named(words[at + 1], _SPANS)):
            per, step = span, 2
        elif at == after_unit == len(words) - 1 and _span_named(word, _SPANS) in ("day", "hour") and len(word) > 2:
            # "Barriles día" has no word for "per".
            per = _span_named(word, _SPANS)
        elif span := _span_named(word, _ADJECTIVES):
            # In "Monthly nomination, bbl/day" the numbers are daily.
            per = per or span
        elif word != "/":
            left.append(word)
        at += step
    return Measure(unit, scale, per), tuple(left)


def has_other_divisor(text: str) -> bool:
    """Tells whether a text's unit is for each of something that is not a known span of time, as "m3/km" is."""
    words = _words(text)
    for at in range(len(words)):
        if found := _unit_at(words, at):
            after = words[at + found[1] :]
            if len(after) < 2 or after[0] not in ("/", "per", "por", "par", "pro", "je"):
                return False
            return not (_span_named(after[1], _SPANS) or after[1] in _EACH_ROW or _unit_at(after, 1))
    return False


def _words(text: str) -> list[str]:
    text = plain(re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", text[:300])).replace("_", " ")
    for pattern, words in _REWRITES:
        text = pattern.sub(words, text)
    pairs = pairwise([*_TOKEN.findall(text), ""])
    return [word for word, after in pairs if not (word in _KINDS_OF_DAY and after == "day")]


def _unit_at(words: list[str], at: int) -> tuple[str, int] | None:
    """Gives the unit that starts at a word, and how many words it has."""
    for length in (3, 2, 1):
        spelling = words[at : at + length]
        if len(spelling) < length or any(word in _SCALES or word.isdigit() for word in spelling):
            continue
        unit = "%" if spelling in (["%"], ["percent"]) else unit_named("".join(spelling))
        after = words[at + length : at + length + 1]
        last = not after or after[0] in _PER or after[0] in ("at", "net", "gross") or after[0][0].isdigit()
        # The L of "B/L quantity" and the "cum" of "Cum volume" are not units.
        short = re.fullmatch("[a-zа-я]{1,2}|cum", "".join(spelling))
        if unit and (last or not short):
            return unit, length
    return None


def _unit_follows(words: list[str], at: int) -> bool:
    step = 2 if _OF.intersection(words[at + 1 : at + 2]) else 1
    return _unit_at(words, at + step) is not None


def _span_named(word: str, spans: dict[str, frozenset[str]]) -> str:
    return next((span for span, words in spans.items() if word in words), "")
