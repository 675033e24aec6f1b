"""Asks about the columns of numbers that no field has, where they may bear on a value."""

from collections.abc import Mapping

from pipeapp.core.model.faults import listing
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import letter, text_of
from pipeapp.files.importing.headings import meanings, measure_of, words_of
from pipeapp.files.importing.kinds import Field
from pipeapp.files.importing.layout import Known, Layout

_MOST_OFFERED = 3
_FACTORS = word_set("multiplier factor scale faktor facteur fator multiplicador 倍数")
_MINUTES = word_set("minute minutes min minuto minutos 分")
_LOWEST, _HIGHEST = word_set("min minimum safety minimo"), word_set("max maximum safe limit maximo")
_DAYS = word_set("days dias jours tage")
_RECEIPTS = word_set("receipts received entradas recepciones entrees zugang 入库")


def ask_about_unused_numbers(
    layout: Layout, known: Known, findings: Findings, chosen: Mapping[str, int | None]
) -> None:
    """Asks about a column among those of products or dates, or one whose heading is like that of a missing field."""
    for column in layout.unused:
        words, where = words_of(layout.headings[column]), f"Column {layout.column_name(column)}"
        if not layout.mostly(column, known.is_amount) or not vocabulary.NOT_PRODUCTS.isdisjoint(words):
            continue
        if why := _how_it_changes_others(layout, column):
            findings.ask(f"across:{letter(column)}", where, why, {"skip": "Leave it out"})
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
            alike = alike or _missing_from_tanks(layout, column)
            if alike and not any(field.key in chosen for field in alike):
                alike = alike[:_MOST_OFFERED]
                what = f"it could be the {listing(field.title.lower() for field in alike).replace(' and ', ' or ')}"
                offers = [*(f"{field.key}={letter(column)}" for field in alike), f"{alike[0].key}="]
                findings.ask_for_column(where, what, "Say what it is, or that it is not needed", *offers)
    _ask_about_closing_stock(layout, findings, chosen)


def _how_it_changes_others(layout: Layout, column: int) -> str:
    """Says how a column may change the values of others, in a way that is not worked out. Most change none."""
    heading = layout.headings[column]
    words = set(words_of(heading))
    if words and words <= _FACTORS and any(text_of(cell) != "1" for cell in layout.sample(column)):
        return "it may be meant to multiply the volumes. If so, multiply them in the table"
    if words and words <= _MINUTES and any(at == column - 1 for key, at in layout.columns.items() if "-time" in key):
        return "it may have the minutes of the time before it. If so, write the two in one column, as 14:30"
    if layout.kind.name != "tanks":
        return ""
    if words & _LOWEST and words & _DAYS and not layout.has("minimum"):
        return "it may give the minimum in days. If so, add a column headed Minimum, with the volume"
    if words & _HIGHEST and measure_of(heading).unit == "%":
        return "it may limit the capacity. If so, give the limited volume under Capacity"
    return ""


def _missing_from_tanks(layout: Layout, column: int) -> list[Field]:
    """Lists the fields that an unknown column could be, in a table that sets up tanks and would leave them at zero."""
    heading = layout.headings[column]
    is_other = meanings(heading, layout.kind) or not vocabulary.NOT_AMOUNTS.isdisjoint(words_of(heading))
    if layout.kind.name != "tanks" or not layout.has("capacity") or is_other or measure_of(heading).unit == "%":
        return []
    return [layout.kind.fields[key] for key in ("minimum", "draw") if not layout.has(key)]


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
    is_report = not layout.has("stock") or layout.has("day")
    is_report = is_report or any(_RECEIPTS.intersection(words_of(layout.headings[at])) for at in layout.unused)
    if "closing" in layout.columns and is_report and "closing" not in chosen:
        column = layout.columns["closing"]
        what = "it could be the stock at the start, or the least stock that is wanted at the horizon"
        offers = (f"{field}={letter(column)}" for field in ("stock", "closing"))
        findings.ask_for_column(f"Column {layout.column_name(column)}", what, "Say which it is", *offers)
