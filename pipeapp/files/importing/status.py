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
from pipeapp.files.importing.vocabulary import CANCELLED, DOUBTFUL, LIVE, NO, YES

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
        if column is not None and isinstance(cell, str) and (_mentions_cancelling(cell) or cell.lower() in DOUBTFUL):
            return plain(cell)[:60], f"Row {row.number}, column {layout.column_name(column)}"
    for number, text in remarks:
        name = plain(text_of(record.get("id")))
        if name and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text):
            return text[:60], f"Row {number}"
    return "", ""


def _key(status: str) -> str:
    return status.replace(" ", "")


@lru_cache(4096)
def _mentions_cancelling(text: str) -> bool:
    return not CANCELLED.isdisjoint(re.findall(r"\w+", plain(text))) or "取消" in text
