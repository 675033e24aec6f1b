"""Whatever is in a table, and however its questions are answered, it gives a project with no errors or a refusal."""

import csv
import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeapp.core.model.project import Order, Piece, Tank
from pipeapp.core.model.validation import find_faults
from pipeapp.files.importing.findings import Choices
from pipeapp.files.importing.kinds import KINDS
from pipeapp.files.importing.preview import preview_import
from pipeapp.files.importing.source import PastedText
from pipeapp.files.project_reader import parse_draft
from pipeapp.files.project_writer import project_bytes
from tests.small_line import LINE, barrels, fields

DATED = replace(
    LINE,
    segments=(replace(LINE.segments[0], contents=(Piece("F", 500),)), LINE.segments[1]),
    orders=(Order("F", "Gasoil", "Port", "Mill", 900),),
    tanks=(Tank("Mill", "Gasoil", 9000, 4000, 300), Tank("Mill", "Jet", 5000, 1000, 120)),
)
PROJECTS = [DATED, DATED, replace(DATED, start=None, volume_unit="")]
TABLES = [
    (
        "orders",
        "Ref;Grade;Depot;Qty;Date;Start;End;Status // K1;Jet;Mill;50;2027-03-09;2200;0400;"
        " // F;Gasoil;Mill;950;9 Mar;;;",
    ),
    ("orders", "In barrels // Depot;Product;Week 10;Week 11;Total // Mill;Jet;10;20;30 // Long Hill;Jet;;5;5"),
    ("orders", "Grade;Depot;Tonnes;Density;Delivery; // ;;;;From;Duration (h) // Jet;Mill;8;800;2027-03-09 10:00;5"),
    ("nominations", "Ref;Grade;Depot;Month;bpd;Lot size (m3);Lots // M;Jet;Mill;April;100;200;"),
    ("tanks", "Tank;Depot;Product;Capacity;Stock;Draw;Date // 1;Mill;Jet;900;40%;5;1 Mar // 2;Mill;Jet;900;9;5;1 Mar"),
    ("forecast", "Product;From;Until;m3/day;Daily production // Jet;2027-03-05;2027-03-07;400; // Jet;2027-03-09;;1;0"),
    ("forecast", ";Mill; // Date;Gasoil;Jet // 2027-03-01;10;0 // 2027-03-02;20;40"),
    (
        "line",
        "Station;Fed from;Role;Volume;Length (km);ID (mm) // Port;;source;;;"
        " // Mill;Port;both;3000;; // D;Mill;;;9;300",
    ),
    ("line", "Station;Milepost;OD (in);Wall (in);Max rate // Port;0;;; // Mill;10;20;0.5;300 // Long Hill;15;20;0.5;"),
    ("line-fill", "Segment;Order;Product;Depot;Volume;Mix // Mill;a;Jet;Mill;1000;1 // Mill;b;Jet;Long Hill;2000;1"),
    ("line-fill", "Order;Product;Volume;Order volume // F;;100;900 // ;empty;; // G;Jet;500;"),
]
CELLS = [
    *(
        "",
        "",
        "-",
        "0",
        "-5",
        "7",
        "700",
        "0700",
        "36.850",
        "1e99",
        "1e-9",
        "9" * 30,
        "50%",
        "5 bbl",
        "5 t",
        "#N/A",
        "²",
    ),
    *(
        "2027-03-28 02:30",
        "2027-10-31 02:30",
        "03/04/2027",
        "4 Mar 2030",
        "0001-01-01",
        "9000-12-31",
        "9999-12-31 24:00",
    ),
    *(
        "24:00",
        "07:00-19:00",
        "1-7 Mar",
        "Week 53",
        "Dec 9000",
        "46450",
        "2027-03-09T01:00Z",
        "2027-03-09 01:00 CST",
        "UTC",
    ),
    *(
        "Port",
        "Mill",
        "Long Hill",
        "Port - Mill",
        "Jet",
        "Gasoil",
        "F",
        "F/1",
        "Total",
        "cancelled",
        "held",
        "yes",
        "empty",
    ),
    *("m3/h", "Mbbl", "per month", "in drums", "Product: Jet", "Due (CET)", "Time", "Unit", "Week", "Year", "Position"),
    *sorted({field.title for kind in KINDS.values() for field in kind.fields.values()}),
]


def changed(table, edits):
    """Each edit is a row, a column, what to do there, and a cell."""
    rows = [row.split(";") for row in table.split(" // ")]
    for row, column, action, cell in edits:
        row, column = row % len(rows), column % max(map(len, rows))
        if action == "row":
            rows.insert(row, list(rows[row]) if column % 2 else [cell])
        elif action == "column":
            rows = [each[:column] + each[column + 1 :] or [""] for each in rows]
        else:
            rows[row][column : column + 1] = [cell]
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(rows)
    return text.getvalue()


def check(text, kind, project, pick):
    """Imports a table, and answers each question with one of its options. Gives whether the import went through."""
    answers = {"table": kind} if kind else {}
    for _ in range(8):
        choices = Choices(pick % 2 == 1, answers, lot=40 if pick % 5 == 4 else None, guess_table=True)
        preview = preview_import(project, PastedText(text), choices)
        for question in preview.findings.unanswered:
            answers[question.key] = list(question.options)[pick % len(question.options)]
        if not preview.findings.unanswered:
            break
    if preview.project is None:
        assert preview.findings.faults and all(
            each.where and each.what and each.remedy for each in preview.findings.faults
        )
        return False
    assert not find_faults(preview.project)
    assert parse_draft(project_bytes(preview.project), "saved") == preview.project
    return True


EDITS = st.tuples(
    st.integers(0, 4),
    st.integers(0, 8),
    st.sampled_from(["cell", "cell", "cell", "row", "column"]),
    st.one_of(st.sampled_from(CELLS), st.text(max_size=6)),
)


@pytest.mark.parametrize(("kind", "table"), TABLES)
def test_the_tables_go_through_as_they_are(kind, table):
    assert check(changed(table, []), kind, DATED, 0)


@settings(max_examples=250, derandomize=True, database=None, deadline=None)
@given(st.sampled_from(TABLES), st.lists(EDITS, max_size=4), st.sampled_from(PROJECTS), st.integers(0, 9))
def test_a_changed_table_gives_a_valid_project_or_a_refusal(table, edits, project, pick):
    check(changed(table[1], edits), table[0], project, pick)


@settings(max_examples=60, derandomize=True, database=None, deadline=None)
@given(
    st.permutations(range(4)), st.integers(1, 10**6), st.sampled_from(",;\t"), st.sampled_from(["title", "above", "in"])
)
def test_no_order_of_columns_loses_a_unit(order, amount, separator, place):
    rows = [["Ref", "Grade", "Depot", "Qty (bbl)" if place == "in" else "Qty"], ["K1", "Jet", "Mill", str(amount)]]
    rows = [["", "", "", "bbl"], *rows] if place == "above" else rows
    lines = [separator.join(row[at] for at in order) for row in rows]
    text = "\n".join(["Figures in barrels", *lines] if place == "title" else lines)
    assert fields(preview_import(LINE, PastedText(text), Choices()).project.orders, "volume") == [barrels(amount)]
