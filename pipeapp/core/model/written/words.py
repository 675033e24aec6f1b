"""Text in the plain form that every list of words is matched against."""

import re
import unicodedata
from functools import lru_cache

_DASHES = re.compile("[‐-—−]")


@lru_cache(16384)
def plain(text: str) -> str:
    """Gives a text in lower case, with no accents, one kind of dash and single spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = _DASHES.sub("-", text).replace("’", "'")
    return " ".join(text.casefold().split())


def word_set(words: str) -> frozenset[str]:
    """Gives the plain forms of some words, which are separated by spaces."""
    return frozenset(plain(words).split())
