"""The time-distance chart in the printed pumping schedule, on a line with a branch and strips."""

import pytest

from pipeapp import InterfaceRule, Outage
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.drawing import pdf
from pipeapp.files.reports.catalogue import plan_report
from tests.report_samples import pdf_pages
from tests.ui.charts.looking import branching_project

pytestmark = pytest.mark.usefixtures("qapp")


def test_each_route_has_a_chart_with_its_batches_and_its_own_marks():
    project = branching_project(
        interfaces=(InterfaceRule(("Jet", "Petrol"), forbidden=True),), outages=(Outage(3, 6, segment="X"),)
    )
    pages = pdf_pages(pdf.report_pdf(plan_report("pumping", evaluate(project))))
    (main,), (branch,) = ([page for page in pages if f"Time-distance chart to {end}" in page] for end in "TX")
    assert all(words in branch for words in ("B1", "B2", "Strip", "Forbidden contact", "Local outage"))
    assert "Strip" in main and "Local outage" not in main
