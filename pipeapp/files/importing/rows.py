"""Sets aside totals, repeated headers and remarks, and makes records of the other rows."""

import re

from pipeapp.core.model.faults import Fault, listing, quote
from pipeapp.core.model.names import name_key
from pipeapp.core.model.written.numbers import number_readings
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.captions import caption_text, statements_in
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Cell, Row, Unusable, is_nothing, rows_named, text_of
from pipeapp.files.importing.headings import measure_of
from pipeapp.files.importing.layout import Known, Layout, Record

_TOTAL, _AVERAGE = re.compile(vocabulary.TOTALS), re.compile(vocabulary.AVERAGES)
_RULE = re.compile(r"[-=_:+*`\s]*")
_HALF_OF_DAY = re.compile(r"[ap]\.? ?m\.?", re.IGNORECASE)


def make_records(layout: Layout, separator: str, known: Known, findings: Findings) -> None:
    """Fills in a layout's `records`, and adds the remarks among its rows to its `captions`."""
    layout.rows = _RowSorter(layout, known).rows_with_values(findings)
    if hidden := [row for row in layout.rows if row.hidden]:
        findings.note(f"Hidden rows are imported too: {rows_named(hidden)}.")
    if separator and layout.header:
        _check_widths(layout, separator, findings)
    # A group's headings are over its first column, so that is where a wrong product or date is reported.
    columns = [
        {**layout.columns, **dict.fromkeys(group.given, min(group.columns.values())), **group.columns}
        for group in layout.groups
    ]
    halves = [
        (field, at + 1)
        for field, at in layout.columns.items()
        if layout.kind.fields[field].holds in ("time", "clock") and layout.mostly(at + 1, _is_half_of_day)
    ]
    for row in layout.rows:
        cells = {field: row.at(column) for field, column in layout.columns.items()}
        for field, column in halves:
            cells[field] = f"{text_of(cells[field])} {row.at(column)}".strip()
        if not layout.groups:
            layout.records.append(Record(row, cells, layout.columns))
        for group, places in zip(layout.groups, columns, strict=True):
            own = {field: row.at(column) for field, column in group.columns.items()}
            if layout.kind.name == "forecast" or not all(_is_none(cell, layout) for cell in own.values()):
                layout.records.append(Record(row, {**cells, **group.given, **own}, places, group.label))
    if layout.groups or layout.kind.name in ("tanks", "forecast"):
        _fill_names_down(layout, findings)
    used = {record.label for record in layout.records}
    for group, places in zip(layout.groups, columns, strict=True):
        if "period" in group.given and group.label not in used and layout.rows:
            cells = {"period": group.given["period"]}
            layout.records.append(Record(layout.header[-1], cells, places, group.label, only_heading=True))


def _fill_names_down(layout: Layout, findings: Findings) -> None:
    """A pivot table names a depot or a product only in the first of its rows."""
    for field in (field for field in (layout.kind.place, "product") if field in layout.columns):
        above: Cell = ""
        for record in layout.records:
            if record.get(field) == "" and above != "":
                options = {"above": "It is the same as in the row above"}
                what = "it is blank. Fill it in, unless it is meant to repeat"
                if findings.ask("blank-names", layout.where(record, field), what, options):
                    record.cells[field] = above
            above = record.get(field) or above


def _is_half_of_day(cell: Cell) -> bool:
    return bool(_HALF_OF_DAY.fullmatch(text_of(cell)))


def _is_none(cell: Cell, layout: Layout) -> bool:
    """Tells whether a cell under a product or a week asks for nothing. An empty tank is still a tank."""
    return is_nothing(cell) or (layout.kind.lists_orders and set(number_readings(text_of(cell)).values()) == {0})


class _RowSorter:
    """Tells the rows that have values from the rest. A row that may be a faulty order must never vanish."""

    def __init__(self, layout: Layout, known: Known) -> None:
        self._layout, self._known = layout, known
        self._ids = {name_key(order.id) for order in known.project.orders}
        self._headers = [[name_key(text_of(cell)) for cell in row.filled] for row in layout.header]
        self._keys = [field for field in ("product", layout.kind.place) if field in layout.columns]
        self._values = [at for field, at in layout.columns.items() if layout.kind.fields[field].is_numeric]
        self._values += [at for group in layout.groups for at in group.columns.values()]

    def rows_with_values(self, findings: Findings) -> list[Row]:
        layout = self._layout
        sure = [self._is_sure(row) for row in layout.rows]
        last = max((row.number for row, is_sure in zip(layout.rows, sure, strict=True) if is_sure), default=None)
        rows, skipped = [], []
        for row, is_sure in zip(layout.rows, sure, strict=True):
            what = "" if is_sure else self._what_else(row, last is not None and row.number > last)
            if not what:
                rows.append(row)
                continue
            skipped.append(f"{row.number} ({what})")
            if what.startswith('"') or (what == "a total" and measure_of(caption_text(row))):
                layout.captions.append(row)
        if skipped:
            findings.note(f"Totals and remarks are left out: {'rows' if skipped[1:] else 'row'} {listing(skipped)}.")
        return rows

    def _text(self, row: Row, field: str) -> str:
        return text_of(row.at(self._layout.columns.get(field)))

    def _is_sure(self, row: Row) -> bool:
        known, product = self._known, self._text(row, "product")
        if name_key(self._text(row, "id")) in self._ids:
            return True
        may_be_total = not product or (_TOTAL.search(plain(product)) and not self._text(row, "id"))
        if "product" in self._keys and not known.is_product(product) and may_be_total:
            return False
        if self._layout.kind.place not in self._keys:
            return len(row.filled) > 1 and (known.is_product(product) or known.is_date(row.filled[0]))
        return known.is_station(self._text(row, self._layout.kind.place)) and len(row.filled) > 1

    def _what_else(self, row: Row, below_last: bool) -> str:
        """Says what a row is, or gives "" if it may be meant as a record."""
        layout, known = self._layout, self._known
        texts = [text_of(cell) for cell in row.filled]
        if list(map(name_key, texts)) in self._headers:
            return "the header again"
        if all(map(_RULE.fullmatch, texts)):
            return "a dividing line"
        if len(texts) <= 2 and not any(map(known.is_amount, row.filled)) and self._states_unit(row):
            return quote(" ".join(texts))
        if self._is_total(row, texts, below_last):
            return "a total"
        if all(row.at(column) == "" for column in (*layout.columns.values(), *self._values)):
            return quote(texts[0])
        has_error = any(isinstance(row.at(column), Unusable) for column in layout.columns.values())
        if has_error or any(known.is_amount(row.at(column)) for column in self._values):
            return ""
        first = texts[0]
        if layout.kind.name == "line":
            # The first station has no segment, so its name may be alone.
            is_phrase = row is not layout.rows[0] and (first[0] in "*#(" or ":" in first or len(first.split()) > 3)
            return quote(first) if is_phrase and len(texts) <= 2 else ""
        is_phrase = " " in first or first.endswith(":") or first[0] in "#*(" or "：" in first or len(first) > 20
        # A row with one word may head a section, as "Diesel" or "Cancelled" does.
        heads = plain(first) in vocabulary.CANCELLED | vocabulary.LIVE or (
            (known.is_product(first) and not layout.has("product"))
            or (known.is_station(first) and not layout.has(layout.kind.place))
        )
        if len(texts) == 1:
            return quote(first) if is_phrase or heads else ""
        has_place = self._text(row, layout.kind.place) not in ("", *texts[:2])
        is_remark = first[0] == "#" or (below_last and len(texts) == 2)
        return quote(first) if is_phrase and is_remark and not has_place else ""

    def _states_unit(self, row: Row) -> bool:
        text = caption_text(row)
        return len(text) > 2 and any(each.sure for each in statements_in(text, self._layout.kind))

    def _is_total(self, row: Row, texts: list[str], below_last: bool) -> bool:
        if self._layout.kind.name == "forecast" and _AVERAGE.search(plain(texts[0])):
            return True
        keys = [self._text(row, field) for field in self._keys]
        if len(keys) == 2 and all(keys):
            return not self._text(row, "id") and any(_TOTAL.search(plain(key)) for key in keys)
        # Total is also an oil company.
        labels = (text for at, text in enumerate(texts) if not at or text != self._text(row, "shipper"))
        only_numbers = all(cell == "" or at in self._values for at, cell in enumerate(row.cells))
        return any(_TOTAL.search(plain(label)) for label in labels) or (below_last and only_numbers and bool(keys))


def _check_widths(layout: Layout, separator: str, findings: Findings) -> None:
    """A stray separator shifts the cells behind it, and each of them may still look right."""
    rows, width = layout.rows, max(len(row.cells) for row in layout.header)
    name = "tab" if separator == "\t" else quote(separator)
    # Some programs end every row but the header with a separator.
    usual = max(width, min((len(row.cells) for row in rows), default=0))
    for row in rows:
        if any(row.cells[width:]) or (len(row.cells) > usual and row.at(width - 1) != ""):
            what = f"it has {len(row.cells)} cells, and the header has {width}"
            remedy = f"Put quotes around a value that has a {name} in it, or give every column a heading"
            findings.faults.append(Fault(f"Row {row.number}", what, remedy, (row.number, "")))
    if short := [row for row in rows if len(row.cells) <= max(layout.columns.values(), default=0)]:
        findings.note(f"Some rows end early, and their last cells are taken as blank: {rows_named(short)}.")
