"""Projects for the tests of reports, and readers for what they write."""

import csv
import io
import shutil
import subprocess
from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp import InterfaceRule, Piece, Plan, Tank
from pipeapp.core.model.project import Batch, Part
from tests.samples import case, full_project, line_of, with_fill

AWKWARD = ["=1+1", "<b>bold</b>", "+1", "-A1", "@SUM(1)", "'quoted", "#N/A", "007", "a\x07b", "_x0041_", "兰州 Ж"]


# Letters of three rare scripts. Few computers have a font for any of them.
NO_FONT = "\U00018b00\U00012f90\U00031000"
NETWORKS = [f"network-rules/network-{number:02}" for number in range(1, 41)]
STRIPPED = "real/line-375km-stripped-planned"


def sample(name):
    """A stored case by its name, or a random straight line by its seed."""
    return full_project(name) if isinstance(name, int) else case(name)


def stripped(**settings):
    """A batch of which A strips a third, on a line S - A - T of 100 + 50."""
    orders = [("f", "diesel", 0, 2, 150), ("a", "jet", 0, 1, 60), ("t", "jet", 0, 2, 120)]
    plan = Plan(batches=(Batch("B1", (Part((Piece("a", 60), Piece("t", 120))),)),))
    project = line_of([100, 50], orders, volume_unit="m3", rate=30, flush="diesel", plan=plan)
    return replace(with_fill(project, [("f", 100)], [("f", 50)]), **settings)


def branched(**settings):
    """N1 is a junction, with the main line to N2 and a branch to N3."""
    orders = [("m", "diesel", 0, 2, 60), ("b", "jet", 0, 3, 40)]
    roles = ["source", "intermediate", "destination", "destination"]
    project = line_of([10, 10, 10], orders, roles, volume_unit="m3", rate=10, flush="diesel", plan=Plan(("m", "b")))
    segments = (*project.segments[:2], replace(project.segments[2], upstream="N1"))
    return replace(project, segments=segments, **settings)


def real_line():
    project = case("real/line-375km")
    return replace(project, plan=Plan(tuple(order.id for order in project.orders[5:])))


def troubled():
    """An order in each of the four cases, two forbidden contacts, and a tank that overflows."""
    orders = [("a", "A", 0, 1, 2, 0, 9), ("b", "B", 0, 1, 2, 5, 9), ("c", "A", 0, 1, 2, 0, 6.5)]
    return line_of(
        [2],
        [*orders, ("d", "A", 0, 1, 2, 8.5, 9)],
        name="Troubled",
        volume_unit="m3",
        start=datetime(2027, 3, 1),
        timezone="Europe/Paris",
        flush="A",
        interfaces=(InterfaceRule(("A", "B"), True, 0.25),),
        tanks=(Tank("N1", "B", 1, 0, 0),),
        plan=Plan(("a", "b", "c", "d")),
    )


def awkward():
    orders = [(name, name, 0, 1, 2) for name in AWKWARD]
    return line_of([3], orders, name="<i>R&D</i> &P", plan=Plan(tuple(AWKWARD)))


def csv_rows(data, separator=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator))


def records(rows, section=None):
    """The main table, or a later one by its title, as a script would read it."""
    header, *rest = rows[rows.index([section]) + 1 :] if section else rows
    return [dict(zip(header, row, strict=True)) for row in rest[: [*rest, []].index([])]]


def poppler(tool, data, *options):
    if not shutil.which(tool):
        pytest.skip(f"{tool} (poppler-utils) is not installed")
    target = ["-"] * (tool == "pdftotext")
    return subprocess.run([tool, *options, "-", *target], input=data, capture_output=True, check=True).stdout


def pdf_pages(data):
    """The text of each page, with single spaces."""
    return [" ".join(page.split()) for page in poppler("pdftotext", data, "-layout").decode().split("\f")[:-1]]
