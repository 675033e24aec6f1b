"""Asks about the columns of numbers that no field has, where they may bear on a value."""

from collections.abc import Mapping

from pipeapp.core.model.faults import listing
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import letter
from pipeapp.files.importing.headings import measure_of, words_of
from pipeapp.files.importing.kinds import Field
from pipeapp.files.importing.layout import Known, Layout

_MOST_OFFERED = 3


def ask_about_unused_numbers(
    layout: Layout, known: Known, findings: Findings, chosen: Mapping[str, int | None]
) -> None:
    """Asks about a column among those of products or dates, or one whose heading is like that of a missing field."""
    for column in layout.unused:
        words, where = words_of(layout.headings[column]), f"Column {layout.column_name(column)}"
        if not layout.mostly(column, known.is_amount) or not vocabulary.NOT_PRODUCTS.isdisjoint(words):
            continue
        if layout.groups and column > min(min(group.columns.values()) for group in layout.groups):
            what = (
                "its heading is not a product, depot or date like those beside it. Correct it if the column is wanted"
            )
            findings.ask(f"across:{letter(column)}", where, what, {"skip": "Leave it out"})
        elif not layout.kind.lists_orders:
            alike = [
                field for field in layout.kind.main if not layout.has(field.key) and _is_alike(layout, column, field)
            ]
            if alike and not any(field.key in chosen for field in alike):
                alike = alike[:_MOST_OFFERED]
                what = f"it could be the {listing(field.title.lower() for field in alike).replace(' and ', ' or ')}"
                offers = [*(f"{field.key}={letter(column)}" for field in alike), f"{alike[0].key}="]
                findings.ask_for_column(where, what, "Say what it is, or that it is not needed", *offers)
    _ask_about_closing_stock(layout, findings, chosen)


def _is_alike(layout: Layout, column: int, field: Field) -> bool:
    heading = layout.headings[column]
    words = set(words_of(heading)) - vocabulary.FILLERS
    if not field.is_numeric or not vocabulary.NOT_AMOUNTS.isdisjoint(words):
        return False
    if measure_of(heading).per:
        return field.holds == "rate"
    return any(plain(name) in words and name not in ("level", "full") for name in field.spellings)


def _ask_about_closing_stock(layout: Layout, findings: Findings, chosen: Mapping[str, int | None]) -> None:
    """In a stock report, yesterday's closing stock is the stock at the start."""
    if "closing" in layout.columns and not layout.has("stock") and "closing" not in chosen:
        column = layout.columns["closing"]
        what = "it could be the stock at the start, or the least stock that is wanted at the horizon"
        offers = (f"{field}={letter(column)}" for field in ("stock", "closing"))
        findings.ask_for_column(f"Column {layout.column_name(column)}", what, "Say which it is", *offers)
