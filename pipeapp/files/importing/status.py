"""Finds the rows that a table itself says are cancelled, and asks about any status that is not plain."""

import re
from functools import lru_cache

from pipeapp.core.model.faults import quote
from pipeapp.core.model.written.words import plain
from pipeapp.files.importing.captions import caption_text
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import is_nothing, rows_named, text_of
from pipeapp.files.importing.headings import words_of
from pipeapp.files.importing.layout import Layout, Record
from pipeapp.files.importing.vocabulary import CANCELLED, DOUBTFUL, KEEPING, LIVE, NO, STATUS_WORDS, STOPPING, YES

_DOUBTFUL, _STOPPING = re.compile(DOUBTFUL), re.compile(STOPPING)
# A planning system may list a depot's stocks and receipts between its rows of demand.
_NOT_DEMAND = re.compile(r"\b(?:stocks?|inventory|receipts?|supply|actuals?|bestand|inventario|estoque)$|^库存")
_OPTIONS = {"import": "Import these rows", "skip": "Leave these rows out"}


def apply_statuses(layout: Layout, findings: Findings) -> None:
    """Marks the cancelled records, and drops those that the user leaves out."""
    sections = [(row.number, plain(caption_text(row))) for row in layout.captions if row.number]
    remarks = [(number, text) for number, text in sections if _mentions_cancelling(text)]
    sections = [each for each in sections if each[1] in CANCELLED or each[1] in LIVE]
    kept, skipped = [], []
    for record in layout.records:
        status, where = _status(layout, record, sections)
        if not status or _key(status) in LIVE:
            status, where = _doubt(layout, record, remarks)
        elif status in CANCELLED:
            record.cancelled = True
        if status and not record.cancelled:
            what = f"it is not clear whether a row that is marked {quote(status)} is wanted"
            if findings.ask(f"status:{status}", where, what, _OPTIONS) == "skip":
                skipped.append(record)
                continue
        kept.append(record)
    if cancelled := [record.row for record in kept if record.cancelled]:
        findings.note(f"Cancelled, and so left out: {rows_named(cancelled)}.")
    if skipped:
        findings.note(f"Left out, as you chose: {rows_named(record.row for record in skipped)}.")
    layout.records = [record for record in kept if layout.kind.lists_orders or not record.cancelled]


def _status(layout: Layout, record: Record, sections: list[tuple[int, str]]) -> tuple[str, str]:
    """Gives the status in a record's cell, or else over its section, and where it is. Most records have none."""
    if is_nothing(record.get("status")):
        above = ((text, f"Row {number}") for number, text in reversed(sections) if number < record.row.number)
        return next(above, ("", ""))
    status = plain(text_of(record.get("status")))
    words = set(words_of(layout.heading(record, "status")))
    # Under "Cancelled" or "Active", the cells say yes or no.
    if status in YES | NO and not words.isdisjoint(CANCELLED | LIVE):
        status = "cancelled" if (status in YES) == words.isdisjoint(LIVE) else ""
    return status, layout.where(record, "status")


def _doubt(layout: Layout, record: Record, remarks: list[tuple[int, str]]) -> tuple[str, str]:
    """Gives anything else that suggests that a record is not wanted, and where it is."""
    row = record.row
    if row.struck and not row.struck.isdisjoint(record.columns.values()):
        return "struck through", f"Row {row.number}"
    for column in (*layout.unused, layout.columns.get("id")):
        cell = row.at(column)
        if column is not None and not is_nothing(cell) and (mark := _mark(layout, column, text_of(cell))):
            return mark[:60].strip(), f"Row {row.number}, column {layout.column_name(column)}"
    for text in map(plain, layout.comments.get(row.number, ())):
        if _mentions_cancelling(text) or _DOUBTFUL.search(text):
            return text[:60].strip(), f"A comment in row {row.number}"
    for number, text in remarks:
        name = plain(text_of(record.get("id")))
        if name and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text):
            return text[:60].strip(), f"Row {number}"
    return "", ""


def _mark(layout: Layout, column: int, text: str) -> str:
    """Gives the words by which a cell suggests that its row is not wanted, or else ""."""
    if _mentions_cancelling(text) or _DOUBTFUL.search(plain(text)):
        return plain(text)
    if column not in layout.unused:
        return ""
    if layout.kind.name == "forecast" and _NOT_DEMAND.search(plain(text)):
        return plain(text)
    heading, text = plain(layout.headings[column]), plain(text)
    words = words_of(layout.headings[column])
    says_no = text in NO and not KEEPING.isdisjoint([*words, "".join(words)])
    says_stop = text not in NO and (_STOPPING.search(heading) or not CANCELLED.isdisjoint(words))
    if says_no or says_stop:
        return f"{heading} {text}"
    return text if not STATUS_WORDS.isdisjoint(words) and _key(text) not in LIVE else ""


def _key(status: str) -> str:
    return status.replace(" ", "")


@lru_cache(4096)
def _mentions_cancelling(text: str) -> bool:
    return not CANCELLED.isdisjoint(re.findall(r"\w+", plain(text))) or "取消" in text
