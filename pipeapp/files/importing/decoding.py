"""From a text file's bytes to its text. A code page leaves no mark, so it is told by the words that it gives."""

import re
import unicodedata
from collections.abc import Collection

from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.names import name_key
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.headings import is_known_heading
from pipeapp.files.reading import marked_encoding

_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS",
}
# The letters beyond a to z of the languages that use the Latin alphabet. A name keeps to one of them.
_ALPHABETS = [
    set(letters)
    for letters in (
        *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìíòóù", "åäöé", "æøåé", "áðéíóúýþæö"),
        *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıi̇öşüâ"),
        *("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    )
]
_USUAL_SIGN = re.compile("(?<=[mM])³(?![a-z])|[\u00a0–—‘’“”„…€°®™]|(?<![^\\W\\d_])[£§«»×·©±µ]|[«»º](?![^\\W\\d_])")
_FIELD = re.compile(r'[^,;\t"\r\n]+')
_WORD = re.compile(r"[^\W\d_]+")
_SAMPLE_BYTES = 200_000


def decode(data: bytes, name: str, known: Collection[str], findings: Findings) -> str:
    """Gives a file's text. `known` has the names in the project, which the right code page is likely to spell."""
    chosen = findings.choices.answers.get("encoding")
    marked = marked_encoding(data)
    if marked is None and b"\0" in data:
        raise InputError(Fault(name, "this is not a table of text", "Save it as CSV or as an .xlsx workbook"))
    if marked or _reading(data, "utf-8") is not None:
        return _strictly(data, marked or chosen or "utf-8", name)
    lines = [line for line in dict.fromkeys(data.splitlines()) if not line.isascii()]
    if chosen is None and any(_is_utf8_word(line) for line in lines[:2000]):
        # Text of two encodings, or damaged UTF-8: any code page would garble the part that is right.
        return _strictly(data, "utf-8", name)
    sample = b"\n".join(lines)[:_SAMPLE_BYTES]
    sample = sample if len(sample) < _SAMPLE_BYTES else sample.rpartition(b"\n")[0]
    readings: dict[str, list[str]] = {}
    for page in _CODE_PAGES:
        fields = [field for field in dict.fromkeys(_FIELD.findall(_reading(sample, page) or "")) if not field.isascii()]
        if fields and fields not in readings.values():
            readings[page] = fields
    likely = _likely(readings, known)
    options = {page: f"{quote(readings[page][0])} ({_CODE_PAGES[page]})" for page in (*likely, *readings)}
    what = "it is not UTF-8, and its words do not show which code page it is in"
    page = findings.ask("encoding", name, what, options, likely[0] if len(likely) == 1 else None) or ""
    if page and not chosen:
        findings.note(f"The file is not UTF-8. It is read as {page}, which gives {options[page]}.")
    return _strictly(data, page, name) if page else data.decode(next(iter(options), "cp850"), "replace")


def _reading(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _strictly(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        what = f"this is not {encoding.removesuffix('-sig').upper()} text"
        raise InputError(Fault(f"{name}, line {line}", what, "Check that line, and save the file as UTF-8")) from error


def _is_utf8_word(line: bytes) -> bool:
    """Tells whether the line has an accented letter in UTF-8 beside a plain one, which no code page gives by chance."""
    return bool(re.search("[a-z][À-ž]|[À-ž][a-z]", _reading(line, "utf-8") or ""))


def _likely(readings: dict[str, list[str]], known: Collection[str]) -> list[str]:
    """Lists the code pages that could be the right one, the likeliest first."""
    names = {name_key(name) for name in known}
    hits = {
        page: len([field for field in fields if name_key(field) in names or is_known_heading(field)])
        for page, fields in readings.items()
    }
    most = max(hits.values(), default=0)
    pages = [page for page in readings if hits[page] == most]
    sound = [page for page in pages if all(map(_is_plausible, readings[page]))]
    if "cp1252" in sound:
        return ["cp1252"]
    if most and len(pages) == 1:
        return pages
    return sound if len(sound) < 2 else _by_language(sound, readings)


def _is_plausible(field: str) -> bool:
    field = _USUAL_SIGN.sub(" ", field)
    if any(not (c.isascii() or c.isalpha() or c in "№（）、・　" or unicodedata.combining(c)) for c in field):
        return False
    latin: set[str] = set()
    for word in _WORD.findall(field):
        foreign = [c for c in word if not c.isascii()]
        # A capital beyond a to z starts its word, unless the whole word is in capitals.
        if foreign and not word.isupper() and any(c.isupper() and not c.isascii() for c in word[1:]):
            return False
        if foreign and unicodedata.name(foreign[0], "").startswith("LATIN"):
            latin |= set("".join(foreign).lower())
            if len(foreign) == len(word) > 1:
                return False
        elif foreign and re.search("[a-z]", word):
            return False
    return any(latin <= alphabet for alphabet in _ALPHABETS)


def _by_language(pages: list[str], readings: dict[str, list[str]]) -> list[str]:
    """Ranks by how far the letters are some language's commonest. One well ahead of the rest is the only choice."""
    from charset_normalizer.cd import coherence_ratio
    from charset_normalizer.md import mess_ratio

    scores = {}
    for page in pages:
        text = " ".join(readings[page])[:2000]
        scores[page] = max((ratio for _, ratio in coherence_ratio(text)), default=0) - mess_ratio(text, 1)
    ranked = sorted(pages, key=lambda page: -scores[page])
    return ranked[:1] if scores[ranked[0]] > max(0.5, scores[ranked[1]] + 0.2) else ranked
