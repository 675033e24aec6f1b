"""Sets aside the rows that are not orders: totals, repeated headers and remarks."""

import re

from pipeapp.core.model.faults import Fault, listing, quote
from pipeapp.core.model.project import Project
from pipeapp.core.model.written.numbers import is_number
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Row, folded, text_of
from pipeapp.files.importing.layout import Layout

_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|totale|sum|summe|gesamt|somme|suma|итого|всего)\b|合计|总计", re.IGNORECASE
)
_RULE = re.compile(r"[-=_:+*`\s]*")


def order_rows(layout: Layout, separator: str, project: Project, findings: Findings) -> list[Row]:
    stations = {folded(station.name) for station in project.stations}
    ids = {folded(order.id) for order in project.orders}

    def is_order(row: Row) -> bool:
        name, product, depot = (folded(text_of(layout.cell(row, field))) for field in ("id", "product", "destination"))
        return name in ids or (depot in stations and bool(product))

    sure = [is_order(row) for row in layout.rows]
    last = max((row.number for row, is_sure in zip(layout.rows, sure, strict=True) if is_sure), default=None)
    rows, skipped = [], []
    for row, is_sure in zip(layout.rows, sure, strict=True):
        if kind := not is_sure and _kind(row, layout, last):
            skipped.append(f"{row.number} ({kind})")
        else:
            rows.append(row)
    if skipped:
        findings.note(f"Not orders, and left out: row{'s' * (len(skipped) > 1)} {listing(skipped)}.")
    if hidden := [str(row.number) for row in rows if row.hidden]:
        findings.note(f"Hidden rows are imported too: {listing(hidden)}.")
    if separator and layout.header:
        _check_widths(rows, layout, len(layout.header.cells), separator, findings)
    return rows


def _kind(row: Row, layout: Layout, last_order: int | None) -> str:
    """What the row is, or "" if it may be a faulty order, which must not vanish."""
    texts = [text_of(cell) for cell in row.filled]
    has = {field for field in layout.columns if layout.cell(row, field) != ""}
    below = last_order is not None and row.number > last_order
    if layout.header and list(map(folded, texts)) == [folded(text_of(cell)) for cell in layout.header.filled]:
        return "the header again"
    if not {"product", "destination"} <= has:
        # Total is also an oil company.
        labels = (text for at, text in enumerate(texts) if not at or text != layout.cell(row, "shipper"))
        if any(map(_TOTAL.search, labels)) or (below and has == {"volume"} and "destination" in layout.columns):
            return "a total"
    if all(map(_RULE.fullmatch, texts)):
        return "a rule"
    phrase = " " in texts[0] or texts[0].endswith(":") or texts[0].startswith("#")
    numberless = not is_number(layout.cell(row, "volume")) and "destination" not in has
    if not has or (numberless and phrase and (len(texts) == 1 or (below and len(texts) == 2) or texts[0][0] == "#")):
        return quote(texts[0])
    return ""


def _check_widths(rows: list[Row], layout: Layout, width: int, separator: str, findings: Findings) -> None:
    """A stray separator shifts the cells behind it, and may leave each of them looking sound."""
    name = "tab" if separator == "\t" else quote(separator)
    # Some programs end every row but the header with a separator.
    usual = max(width, min((len(row.cells) for row in rows), default=0))
    for row in rows:
        if any(row.cells[width:]) or (len(row.cells) > usual and row.at(width - 1) != ""):
            what = f"it has {len(row.cells)} cells, and the header has {width}"
            remedy = f"Put quotes round a value that has a {name} in it, or give every column a heading"
            findings.faults.append(Fault(f"Row {row.number}", what, remedy, (row.number, "")))
    if short := [str(row.number) for row in rows if len(row.cells) <= max(layout.columns.values(), default=0)]:
        findings.note(f"Rows that end early have their last cells taken as blank: {listing(short)}.")
