"""Order tables for tests, and the import of one as the command and the window both do it."""

import csv
import io
from dataclasses import replace
from datetime import datetime

import openpyxl

from pipeapp import Order
from pipeapp.files.importing.findings import Choices
from pipeapp.files.importing.preview import preview_import
from pipeapp.files.importing.source import PastedText, open_table
from tests.samples import CASES, case

CLEAN = CASES / "real" / "orders.csv"
HEADER, *ROWS = csv.reader(io.StringIO(CLEAN.read_text("utf-8")))
ORDERS = tuple(
    Order(*row[:4], int(row[4]), datetime.fromisoformat(row[5]), datetime.fromisoformat(row[6]), shipper=row[7])
    for row in ROWS
)
FULL = case("real/line-375km")
# Only the line fill's orders.
LINE = replace(FULL, orders=FULL.orders[:5], plan=None)


def text_of(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def changed(columns, change):
    """The clean table with a change to each cell of these columns."""
    return [HEADER, *([change(cell) if at in columns else cell for at, cell in enumerate(row)] for row in ROWS)]


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def preview_of(tmp_path, table, /, project=LINE, replace=False, columns=None, **answers):
    """`table` is a file's text or bytes, or a workbook."""
    path = tmp_path / "table"
    if isinstance(table, openpyxl.Workbook):
        table.save(path)
    else:
        path.write_bytes(table.encode() if isinstance(table, str) else table)
    answers = {key.replace("_", "-"): answer for key, answer in answers.items()}
    return preview_import(project, open_table(path), Choices(replace, answers, columns or {}))


def pasted(text, project=LINE):
    return preview_import(project, PastedText(text), Choices(guess_table=True))


def orders_of(preview):
    """The table's orders, from an import that must be free to go ahead."""
    assert preview.project, (preview.findings.faults, preview.findings.unanswered)
    orders = {order.id: order for order in preview.project.orders}
    return tuple(orders[entry.values["id"]] for entry in preview.entries if not entry.record.cancelled)


def faults_of(preview):
    assert preview.project is None
    return "\n".join(map(str, preview.findings.faults))


def notes_of(preview):
    return "\n".join(preview.findings.notes)


def question_of(preview):
    assert preview.project is None and not preview.findings.faults
    [question] = preview.findings.unanswered
    return question
