"""Finds the columns whose headings give a value: a column for each product, each depot or each week."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from pipeapp.core.model.faults import listing
from pipeapp.core.model.names import name_key
from pipeapp.core.model.written.numbers import is_number
from pipeapp.core.model.written.periods import read_month, read_week_number, split_range
from pipeapp.core.model.written.units import split_measure
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.captions import month_in_titles
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Cell, letter, text_of
from pipeapp.files.importing.headings import MISSPELT, Meaning, meanings, measure_of, split_remark, words_of
from pipeapp.files.importing.layout import Group, Known, Layout
from pipeapp.files.importing.periods import day_of_number, is_period, span_named

_TOTAL, _FUEL = re.compile(vocabulary.TOTALS), re.compile(vocabulary.FUELS)
_WEEK_AND_DATE = re.compile(r"([A-Za-z]+ ?\d\d?)[ :]+([A-Za-z]{3,9} \d.*|\d\d?[ ./-]\w.*)")
_BETWEEN = " -–—/:@_|,"


@dataclass
class _Heading:
    """What the heading of a column of numbers says. `rest` has the words that are not understood."""

    given: dict[str, Cell] = field(default_factory=dict)
    value: str = ""
    rest: str = ""


def find_groups(
    layout: Layout,
    known: Known,
    findings: Findings,
    free: Sequence[int],
    found: Mapping[int, Meaning],
    chosen: Collection[str],
) -> tuple[list[Group], list[int]]:
    """Gives the groups of columns, and the columns that only add them up.

    `found` has what the headings of the `free` columns mean, and `chosen` the fields that the user has given a column.
    """
    kind = layout.kind
    if kind.name in ("line", "line-fill") or kind.value in chosen or kind.rate in chosen:
        return [], []
    numeric = [at for at in free if layout.headings[at] and _holds_amounts(layout, at, known, at in found)]
    have = {*chosen, *(m.field for at, m in found.items() if at not in numeric or layout.is_empty(at))}
    totals = [at for at in numeric if _TOTAL.search(plain(layout.headings[at])) and not _is_level(layout, found, at)]
    headings = {at: _read_heading(layout, at, known, have) for at in numeric if at not in totals}
    plain_value = any(found[at].field == kind.value and not each.given for at, each in headings.items() if at in found)
    if "product" not in have and not (plain_value and not any(each.given for each in headings.values())):
        _add_new_products(layout, findings, {at: each for at, each in headings.items() if each.rest}, headings)
    groups: dict[tuple[Cell, ...], dict[str, int]] = {}
    for column, heading in headings.items():
        if heading.given and not (heading.rest and "product" not in heading.given and "product" not in have):
            columns = groups.setdefault(tuple(heading.given.values()), {})
            columns.setdefault(heading.value or kind.value, column)
    given = {tuple(each.given.values()): each.given for each in headings.values()}
    result = [Group(" ".join(map(text_of, key)), given[key], columns) for key, columns in groups.items()]
    if not result or (plain_value and len(result) == 1):
        return [], []
    _note(layout, result, findings)
    if totals:
        findings.note(f"Totals are left out: {listing(map(layout.column_name, totals))}.")
    return result, totals


def _holds_amounts(layout: Layout, column: int, known: Known, is_field: bool) -> bool:
    """Tells whether a column is one of amounts. Under a product or a week, a word such as TBC is a faulty amount."""
    if layout.mostly(column, known.is_amount) or layout.is_empty(column):
        return True
    if is_field or layout.mostly(column, known.is_date):
        return False
    name = _without_unit(layout.headings[column])
    if known.is_product(name) or known.is_date(name) or is_period(name, "", known.near):
        return True
    return bool(known.is_station(name) or _FUEL.search(plain(name))) and any(
        map(known.is_amount, layout.sample(column))
    )


def _is_level(layout: Layout, found: Mapping[int, Meaning], column: int) -> bool:
    """Tells whether a heading such as "Total capacity" is a field of its own."""
    return column in found and found[column].field not in (layout.kind.value, layout.kind.rate)


def _read_heading(layout: Layout, column: int, known: Known, have: Collection[str]) -> _Heading:
    heading, parts = _Heading(), list(layout.parts[column])
    if "earliest" in layout.kind.fields and (period := _take_period(layout, parts, known)) is not None:
        due = any(each.field == "latest" for part in parts for each in meanings(text_of(part), layout.kind)[:1])
        heading.given["latest" if due and known.is_date(period) else "period"] = period
        return _with_names(heading, [] if due else parts, layout, known, have)
    return _with_names(heading, parts, layout, known, have)


def _take_period(layout: Layout, parts: list[Cell], known: Known) -> Cell | None:
    """Takes the date, week or month out of a heading's parts."""
    for at in reversed(range(len(parts))):
        part = parts[at]
        period = _without_unit(part) if isinstance(part, str) else part
        above = text_of(parts[at - 1]) if at else ""
        if (found := _WEEK_AND_DATE.fullmatch(text_of(period))) and read_week_number(found[1]):
            part, period = f"{found[1]} ({found[2]})", found[1]
        if isinstance(part, str) and read_week_number(text_of(period)):
            # In "Week 1 (8 Feb)", the date says which week it is.
            remark = split_remark(part)[1]
            period = (
                f"Week of {remark}" if known.is_date(remark) else remark if split_range(remark, known.near) else period
            )
        if text_of(period).isdecimal() and len(text_of(period)) <= 2 and not known.is_product(period):
            month = read_month(above, known.near) or month_in_titles(layout.captions, known.near)
            if span_named(above) == "week":
                period = f"Week {text_of(period)}"
            elif month:
                period = f"{month:%Y-%m}-{text_of(period):0>2}"
        period = _with_whole_date(period, known.near)
        named = known.is_product(period) or known.is_station(period)
        if not named and (known.is_date(period) or (not is_number(period) and is_period(period, "", known.near))):
            # A month over its days, or "Week" over its numbers, says nothing more.
            explains = at and (span_named(above) or isinstance(parts[at - 1], date) or read_month(above, known.near))
            del parts[at - 1 if explains else at : at + 1]
            return period
    return None


def _with_whole_date(period: Cell, near: date) -> Cell:
    """Completes the short dates that only headings have: "Day 3", "3/2", and a date that has lost its format."""
    text = plain(text_of(period))
    if found := re.fullmatch(r"(?:day|dia|jour|tag) ([1-9][0-9]{0,2})", text):
        return (near + timedelta(days=int(found[1]) - 1)).isoformat()
    if isinstance(period, str) and (found := re.fullmatch(r"[0-9]{1,2}(?:(/)[0-9]{1,2}|(\.)[0-9]{1,2}\.)", text)):
        return f"{text.rstrip('.')}{found[1] or found[2]}{near.year}"
    return day_of_number(period, near) or period


def _with_names(heading: _Heading, parts: list[Cell], layout: Layout, known: Known, have: Collection[str]) -> _Heading:
    """Finds a station, a product and a field in what is left of a heading, as in "Birch Diesel stock"."""
    kind, rests = layout.kind, []
    for part in parts:
        whole = text_of(part)
        text = whole if known.is_station(whole) or known.is_product(whole) else _without_unit(whole)
        remark = split_remark(whole)[1]
        if text != whole and (known.is_station(remark) or (known.is_station(text) and known.is_product(remark))):
            text = f"{text} {remark}"
        station, text_left = take_name(text, known.stations)
        if station and kind.place not in have:
            heading.given[kind.place], text = station, text_left
        words = text.split()
        for length in (3, 2, 1) if not known.is_product(text) else ():
            for name, others in ((words[-length:], words[:-length]), (words[:length], words[length:])):
                named = [each for each in meanings(" ".join(name), kind) if each.rank < MISSPELT]
                if not heading.value and len(words) >= length and named and kind.fields[named[0].field].is_numeric:
                    heading.value, text = named[0].field, " ".join(others).strip(_BETWEEN)
        if known.is_product(text) and "product" not in have:
            heading.given["product"] = known.products[name_key(text)]
        elif text and (_FUEL.search(plain(text)) or not meanings(text, kind)):
            rests.append(text)
    heading.rest = next((text for text in rests if _FUEL.search(plain(text))), rests[-1] if rests else "")
    return heading


def _without_unit(text: str) -> str:
    words = split_remark(text)[0].split()
    for length in (4, 3, 2, 1):
        measure, left = split_measure(" ".join(words[-length:]))
        if len(words) >= length and measure and set(left) <= {"in", "en", "em"}:
            return " ".join(words[:-length]).strip(_BETWEEN)
    return " ".join(words)


def take_name(text: str, names: Mapping[str, str]) -> tuple[str, str]:
    """Finds a known name at the start or the end of a text, and gives it with what is left."""
    cuts = [len(text), *(at for at in reversed(range(len(text))) if text[at] in _BETWEEN)]
    for cut in cuts:
        for name, rest in ((text[:cut], text[cut:]), (text[cut:], text[:cut])):
            if (key := name_key(name.strip(_BETWEEN))) in names:
                return names[key], re.sub(r" (?:at|to|for)$", "", rest.strip(_BETWEEN))
    return "", text


def _add_new_products(
    layout: Layout, findings: Findings, unknown: Mapping[int, _Heading], every: Mapping[int, _Heading]
) -> None:
    """Takes unknown headings as products where that is plain, and asks where it is not."""
    unknown = {
        at: each
        for at, each in unknown.items()
        if "product" not in each.given and vocabulary.NOT_PRODUCTS.isdisjoint(words_of(each.rest))
    }
    fuels = [at for at, each in unknown.items() if _FUEL.search(plain(each.rest))]
    with_unit = [at for at in unknown if measure_of(layout.headings[at]).unit]
    has_products = bool(fuels) or any("product" in each.given for each in every.values())
    if not has_products and len(unknown) < 2 and not any(each.given for each in unknown.values()):
        return
    for column, heading in unknown.items():
        if column not in fuels and not (has_products and column in with_unit) and not layout.is_empty(column):
            options = {"product": f"It is the product {heading.rest}", "skip": "Leave it out"}
            where, what = f"Column {layout.column_name(column)}", "it could be a product, or something else"
            if findings.ask(f"across:{letter(column)}", where, what, options) != "product":
                continue
        heading.given["product"] = heading.rest


def _note(layout: Layout, groups: Sequence[Group], findings: Findings) -> None:
    nouns = {"product": "product", layout.kind.place: "depot", "period": "date or period", "latest": "date"}
    used = listing(noun for key, noun in nouns.items() if any(key in group.given for group in groups))
    columns = sorted(column for group in groups for column in group.columns.values())
    which = f"Columns {letter(columns[0])} to {letter(columns[-1])} have"
    findings.note(f"{which if len(columns) > 1 else f'Column {letter(columns[0])} has'} the {used} in the heading.")
