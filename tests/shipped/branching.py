"""The day's work that every shipped form of pipeapp must be able to do."""

import csv
import json
from itertools import takewhile

import pytest

import pipeapp
from tests.report_samples import poppler


def check_the_branching_example(run, examples, folder):
    """Schedules the example and prints its pumping schedule. `run` gives a command to the shipped program."""
    example, planned = examples / "branching-line.pipe", folder / "planned.pipe"
    result = json.loads(run("solve", example, "--out", planned, "--json"))
    project = pipeapp.load(planned)
    assert len({segment.upstream for segment in project.segments}) < len(project.segments), "The line has no branch."
    assert result["forbidden_contacts"] == 0
    assert pipeapp.evaluate(project).objective == pytest.approx(result["objective"])
    for name in ("pumping.csv", "pumping.pdf"):
        run("export", planned, "--report", "pumping", "--out", folder / name)
    with (folder / "pumping.csv").open(encoding="utf-8-sig", newline="") as file:
        # An empty line ends the schedule's own table.
        rows = csv.DictReader(takewhile(str.strip, file))
        products = {row["Product"] for row in rows if row["Event"] == "pump"}
    assert len(products) > 1
    printed = " ".join(poppler("pdftotext", (folder / "pumping.pdf").read_bytes()).decode().split())
    assert "pumping schedule" in printed.lower()
    assert [product for product in products if product not in printed] == []
