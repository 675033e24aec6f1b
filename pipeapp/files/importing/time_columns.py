"""Matches columns of dates with columns of times of day, and asks about those that are left over."""

import re
from collections.abc import Mapping
from datetime import time, timedelta

from pipeapp.core.model.written.dates import read_clock
from pipeapp.core.model.written.periods import split_range
from pipeapp.core.model.written.words import plain, word_set
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.contents import is_clock
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Cell, Hours, letter, text_of
from pipeapp.files.importing.headings import PADDED, Meaning, meanings, measure_of, split_remark, words_of
from pipeapp.files.importing.layout import Known, Layout
from pipeapp.files.importing.periods import is_period

Chosen = Mapping[str, int | None]

_ENDS = ("earliest", "latest")
_HOURS = word_set("h hour hours periods")
_CLOCK_WORDS = vocabulary.TIME_OF_DAY | word_set("hour hr hrs at eta")
_NEXT_DAY = re.compile(r"(?:次日|翌日) ?(.+)|(.+?) ?(?:\(?\+ ?1 ?[djt]?\)?|\(?next day\)?)")
_PAST_MIDNIGHT = re.compile(r"(2[4-9]|3[0-9]|4[0-7]):([0-5][0-9])(?::00)?")


def time_of_day(cell: Cell) -> timedelta | None:
    """Reads a cell that is known to be a time of day. It may be 0700, 24:00, or a fraction that has lost its format."""
    if isinstance(cell, Hours):
        return timedelta(hours=cell) if cell <= 48 else None
    if isinstance(cell, float) and not cell.is_integer():
        return timedelta(minutes=round(cell * 1440)) if 0 < cell < 1 else None
    text = text_of(cell)
    if text.startswith(("0.", "0,")) and len(text) > 4 and text[2:].isascii() and text[2:].isdigit():
        return time_of_day(float(f"0.{text[2:]}"))
    if (found := _NEXT_DAY.fullmatch(plain(text))) and (clock := read_clock(found[1] or found[2], True)) is not None:
        return clock + timedelta(days=1)
    if found := _PAST_MIDNIGHT.fullmatch(text):
        return timedelta(hours=int(found[1]), minutes=int(found[2]))
    return read_clock(cell if isinstance(cell, time) else text, bare=True)


def with_clocks(layout: Layout, known: Known, found: Mapping[int, Meaning], chosen: Chosen) -> dict[int, Meaning]:
    """Gives the columns' meanings again, with each column of times of day as the "-time" of its field."""
    fields = layout.kind.fields
    every = {**found, **{at: Meaning(field, 0) for field, at in chosen.items() if at is not None}}
    dated = {meaning.field for at, meaning in every.items() if layout.mostly(at, known.is_date)}
    if {"period", "day"} <= {meaning.field for meaning in every.values()}:
        # A Month and a Day make a date.
        dated.add("day")
    result = dict(found)
    after_other_date = False
    for column in range(len(layout.parts)):
        meaning, before = every.get(column), every.get(column - 1)
        words = words_of(layout.headings[column])
        if layout.mostly(column, known.is_date):
            after_other_date = meaning is None and not vocabulary.OTHER_TIMES.isdisjoint(words)
        if column in chosen.values():
            continue
        if meaning and f"{meaning.field}-time" in fields and _holds_clocks(layout, known, column, dated, meaning.field):
            result[column] = Meaning(f"{meaning.field}-time", meaning.rank)
            # In "Pump date, Start, End", the times are those of the pumping.
            if after_other_date and vocabulary.DELIVERY.isdisjoint(words):
                del result[column]
        elif _is_plain_time(layout, column) and layout.mostly(column, _may_be_clock):
            result.pop(column, None)
            only = next(iter(dated)) if len(dated) == 1 and words and not after_other_date else ""
            owner = before.field if before and before.field in dated else only
            if (field := f"{'latest' if owner == 'day' else owner}-time") in fields:
                result[column] = Meaning(field, PADDED)
    return result


def _looks_like_clocks(layout: Layout, column: int) -> bool:
    """Tells whether a column has times of day by its cells alone: 07:00, or 0700 with its first zero."""
    texts = [text_of(cell) for cell in layout.sample(column)]
    digits = all(text.isdecimal() and len(text) in (4, 6) and _may_be_clock(text) for text in texts)
    # Codes have zeros in front too, but times are mostly at five minutes.
    round_times = digits and all(text[3] in "059" for text in texts)
    return layout.mostly(column, is_clock) or (round_times and any(text[0] == "0" for text in texts))


def _is_round_clock(cell: Cell) -> bool:
    """Tells whether a number such as 1630 is at a quarter of an hour."""
    return bool(re.fullmatch(r"(?:[01]?[0-9]|2[0-4])(?:00|15|30|45)", text_of(cell)))


def _may_be_clock(cell: Cell) -> bool:
    # 7.3 can be 07:30 or 07:18. It must be seen as an error, and not be taken as hours since the start.
    return time_of_day(cell) is not None or (isinstance(cell, float) and 0 < cell < 24)


def _is_plain_time(layout: Layout, column: int) -> bool:
    """Tells whether a heading says only that its column is a time, as "Time" beside "Due date" does."""
    words = set(words_of(layout.headings[column])) - vocabulary.DELIVERY - vocabulary.FILLERS - {"day"}
    if not layout.headings[column]:
        return _looks_like_clocks(layout, column)
    return bool(words) and words <= _CLOCK_WORDS


def _holds_clocks(layout: Layout, known: Known, column: int, dated: set[str], field: str) -> bool:
    """Tells whether a column has times of day. A number such as 700 is one only if another column has its date."""
    if layout.mostly(column, is_clock):
        return True
    heading = layout.headings[column]
    if field in dated and not vocabulary.TIME_OF_DAY.isdisjoint(words_of(heading)):
        return not layout.mostly(column, known.is_date)
    if not layout.mostly(column, _may_be_clock) or plain(split_remark(heading)[1]) in _HOURS:
        return False
    if "day" in dated or field in dated:
        return True
    # The other end has the date. Under Earliest or Latest, 1900 is hours since the start, but 0700 never is.
    texts = [text_of(cell) for cell in layout.sample(column)]
    padded = any(text[0] == "0" for text in texts)
    like_clocks = all(text.isdecimal() and len(text) > 2 for text in texts)
    return bool(dated & {*_ENDS, "period"}) and like_clocks and (padded or words_of(heading) != (field,))


def pair_times(layout: Layout, known: Known, findings: Findings, chosen: Chosen) -> None:
    """Settles what a Date column is for, and what the times of day belong to."""
    columns, fields = layout.columns, layout.kind.fields
    dated = {field for field, at in columns.items() if layout.mostly(at, known.is_date)}
    for field in (*_ENDS, "ready"):
        clock = f"{field}-time"
        may_be_clock = field in chosen and field in columns and clock in fields and clock not in columns
        if may_be_clock and _holds_clocks(layout, known, columns[field], dated, field):
            columns[clock] = columns.pop(field)
    if "day" in columns and layout.kind.lists_orders:
        _place_day(layout, known, findings, chosen)
    has_dates = any(layout.has(field) for field in ("day", "period", *_ENDS))
    for field in (*_ENDS, "ready"):
        if f"{field}-time" in columns and field not in columns and not has_dates:
            # Times of day with no date beside them are errors, which must be seen.
            columns[field] = columns.pop(f"{field}-time")


def _place_day(layout: Layout, known: Known, findings: Findings, chosen: Chosen) -> None:
    columns = layout.columns
    day = columns["day"]
    undated = [field for field in (*_ENDS, "ready") if f"{field}-time" in columns and field not in columns]
    is_delivery = not vocabulary.DELIVERY.isdisjoint(words_of(layout.headings[day]))
    # "Date" and "Time" alone do not say which end of the window they are.
    unclear = undated == ["latest"] and _is_plain_time(layout, columns["latest-time"]) and not is_delivery
    of_month = "period" in columns and layout.mostly(day, lambda cell: len(text_of(cell)) <= 2)
    of_slot = "period" in columns and layout.mostly(columns["period"], lambda cell: _is_slot(cell, known))
    if (undated and not unclear) or of_month or of_slot or "day" in chosen:
        return
    del columns["day"]
    if unclear:
        del columns["latest-time"]
    elif is_delivery and "latest" not in columns and "latest" not in chosen:
        columns["latest"] = day
        findings.note(f"Column {layout.column_name(day)} is taken as Latest.")


def _is_slot(cell: Cell, known: Known) -> bool:
    """Tells whether a cell is a range of times with no date, as 07:00-19:00."""
    ends = split_range(text_of(cell), known.near)
    return ends is not None and not known.is_date(ends[0])


def ask_about_unused_times(layout: Layout, known: Known, findings: Findings, chosen: Chosen) -> None:
    """Asks about dates and times of day that no field has, since they may be the window."""
    if not layout.kind.lists_orders:
        return
    given = {end for end in _ENDS if layout.has(end) or layout.has(f"{end}-time")}
    declined = any(end in chosen and chosen[end] is None for end in _ENDS)
    for column in layout.unused:
        words, where = set(words_of(layout.headings[column])), f"Column {layout.column_name(column)}"
        other = not words.isdisjoint(vocabulary.OTHER_TIMES | vocabulary.RECORD_TIMES)
        is_rival = any(each.field in given for each in meanings(layout.headings[column], layout.kind)[:1])
        if is_rival or (other and (given or layout.has("period"))):
            continue
        if layout.mostly(column, lambda cell: known.is_date(cell) or is_period(cell, "", known.near)):
            if len(given) < 2 and not declined and not layout.has("period"):
                _ask_about_dates(layout, known, findings, column, [end for end in _ENDS[::-1] if end not in given])
                return
        elif _looks_like_clocks(layout, column) or _may_complete_date(layout, known, column):
            # Where one end is a time of day, the other may share its date.
            ends = _ENDS if any(layout.has(f"{end}-time") for end in _ENDS) else given
            open_ends = [f"{end}-time" for end in _ENDS[::-1] if end in ends and not layout.has(f"{end}-time")]
            if open_ends and not any(field in chosen for field in open_ends):
                offers = [*(f"{field}={letter(column)}" for field in open_ends), f"{open_ends[0]}="]
                what = "it holds times of day, but nothing says which dates they go with"
                findings.ask_for_column(where, what, "Say which dates, or that the times are not needed", *offers)


def _may_complete_date(layout: Layout, known: Known, column: int) -> bool:
    """Tells whether a column has numbers such as 1630, just after an end of the window that has no times of day."""
    if column - 1 not in map(layout.columns.get, _ENDS) or measure_of(layout.headings[column]):
        return False
    dates_alone = layout.mostly(column - 1, lambda cell: known.is_date(cell) and ":" not in text_of(cell))
    is_other = not vocabulary.NOT_PRODUCTS.isdisjoint(words_of(layout.headings[column]))
    return dates_alone and not is_other and all(map(_is_round_clock, layout.sample(column)))


def _ask_about_dates(layout: Layout, known: Known, findings: Findings, column: int, ends: list[str]) -> None:
    fields = ends if layout.mostly(column, known.is_date) else ["period"]
    offers = [*(f"{field}={letter(column)}" for field in fields), f"{ends[0]}="]
    what = "it holds dates, but nothing says which end of the delivery window they are"
    remedy = "Say which end they are, or that they are not the window"
    findings.ask_for_column(f"Column {layout.column_name(column)}", what, remedy, *offers)
