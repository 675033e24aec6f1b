"""Keeps Qt from changing how the C library writes numbers, dates and error messages."""

import locale
from collections.abc import Iterator
from contextlib import contextmanager

# Windows has no LC_MESSAGES. LC_CTYPE is left to Qt, which needs it for file names.
_CATEGORIES = [getattr(locale, name) for name in ("LC_NUMERIC", "LC_TIME", "LC_MESSAGES") if hasattr(locale, name)]


@contextmanager
def keeping_c_locale() -> Iterator[None]:
    """Puts the locale back after the block. Create every Qt application inside such a block.

    Qt switches the process to the user's locale as it starts. Under German, HiGHS would then write 1,5 in an LP
    file, which no solver can read, and English sentences would have German dates.
    """
    before = {category: locale.setlocale(category) for category in _CATEGORIES}
    try:
        yield
    finally:
        for category, setting in before.items():
            locale.setlocale(category, setting)
