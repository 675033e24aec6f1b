import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from pipeapp import InputError, Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.scope import Scope
from pipeapp.drawing import pdf, time_distance_chart
from pipeapp.drawing.product_colours import product_colour
from pipeapp.files.reports.catalogue import plan_report, spreadsheet_bytes
from pipeapp.files.reports.orders import orders_report
from tests.report_samples import NETWORKS, NO_FONT, STRIPPED, awkward, pdf_pages, poppler, real_line, stripped, troubled
from tests.samples import case, full_project, line_of

pytestmark = pytest.mark.usefixtures("qapp")


def written(name, project, colour=None):
    return pdf.report_pdf(plan_report(name, evaluate(project)), colour)


def share_of(data, colour):
    """How much of the first page has the colour."""
    image = QImage.fromData(poppler("pdftoppm", data, "-r", "40", "-l", "1", "-png"))
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, 2::-1]
    return float((np.abs(pixels - np.array(colour.getRgb()[:3])).max(axis=1) < 4).mean())


def long_plan(count=60):
    orders = [(f"B{index:03}", "AB"[index % 2], 0, 1 + index % 2, 3) for index in range(count)]
    return line_of([4, 4], orders, flush="A", plan=Plan(tuple(order[0] for order in orders)))


def test_every_page_says_what_it_is_and_repeats_the_header():
    report = plan_report("pumping", evaluate(real_line()))
    pages = pdf_pages(pdf.report_pdf(replace(report, issued=datetime(2027, 1, 31, 23, 5, tzinfo=UTC))))
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        for words in ("Pumping schedule", "375 km products line", "Time zone: Asia/Shanghai", "Units: m3, m3/h"):
            assert words in page
        assert "Issued: 1 Feb 2027 07:05" in page
        assert f"Page {number} of {len(pages)}" in page
        assert "Start End Instruction" in page


def test_no_row_is_lost_or_doubled_at_a_page_break_and_a_long_chart_comes_in_parts():
    text = " ".join(pdf_pages(written("pumping", long_plan())))
    assert re.findall(r"pump [AB], (B\d+)", text) == list(long_plan().plan.sequence)
    assert re.findall(r"chart, part (\d) of 3", text) == ["1", "2", "3"]


def test_the_chart_is_drawn_in_the_products_colours():
    assert share_of(written("pumping", real_line()), product_colour(1)) > 0.03
    green = QColor("#00aa00")
    recoloured = written("pumping", real_line(), lambda product: green)
    assert share_of(recoloured, green) > 0.1
    assert share_of(recoloured, product_colour(1)) == 0


def test_a_chart_too_fine_for_polygons_looks_the_same_as_an_image(monkeypatch):
    drawn = written("pumping", real_line())
    monkeypatch.setattr(time_distance_chart, "_MOST_POLYGONS", 0)
    pictured = written("pumping", real_line())
    assert b"/Subtype /Image" in pictured
    assert b"/Subtype /Image" not in drawn
    for colour in map(product_colour, range(3)):
        assert share_of(pictured, colour) == pytest.approx(share_of(drawn, colour), rel=0.35)


def test_violations_shows_reasons_totals_contacts_and_tanks():
    text = " ".join(pdf_pages(written("violations", troubled())))
    for words in (
        "early and late",
        "before its window opens",
        "Time outside windows",
        "1 h 30 min",
        "Made by the plan",
        "Above its capacity",
    ):
        assert words in text


@pytest.mark.parametrize("name", ["pumping", "deliveries", "violations"])
def test_users_text_is_never_markup(name):
    text = " ".join(pdf_pages(written(name, awkward())))
    for words in ("=1+1", "<b>bold</b>", "<i>R&D</i> &P"):
        assert words in text
    assert "\x07" not in text


@pytest.mark.parametrize("name", ["pumping", "deliveries", "violations"])
def test_long_names_and_large_figures_stay_within_the_margins(name):
    names = ["W" * 300, "many words " * 200]
    orders = [(text, text, 0, 1, 999_999_999.999, 0, 1) for text in names]
    project = line_of([10**9], orders, name=names[0], volume_unit="cubic metres " * 9, flush="F", rate=10**6)
    boxes = poppler("pdftotext", written(name, replace(project, plan=Plan(tuple(names)))), "-bbox").decode()
    width, height = map(float, re.search(r'<page width="([\d.]+)" height="([\d.]+)"', boxes).groups())
    corners = np.array(re.findall(r'xMax="([\d.]+)" yMax="([\d.]+)"', boxes), dtype=float)
    assert (corners.max(axis=0) < [width - 18, height - 18]).all()


@pytest.mark.parametrize("seed", range(6))
def test_any_plan_can_be_drawn(seed):
    assert "End of the plan" in pdf_pages(written("pumping", full_project(seed)))[-1]


@pytest.mark.parametrize("name", NETWORKS[::5])
@pytest.mark.quick_cases(1)
def test_every_report_of_a_network_can_be_written(name):
    run = evaluate(case(name))
    for report in (plan_report(kind, run) for kind in ("pumping", "deliveries", "tanks", "violations")):
        assert report.title in pdf_pages(pdf.report_pdf(report))[-1]
        assert spreadsheet_bytes(report, ".xlsx").startswith(b"PK")


def test_a_stripped_plan_goes_by_batch_first_with_the_flush_apart():
    text = " ".join(pdf_pages(written("pumping", case(STRIPPED))))
    places = [text.index(words) for words in ("Batches", "The plan", "Beyond the plan: the flush", "in time order")]
    assert places == sorted(places)


def test_every_page_of_a_range_names_the_range():
    report = plan_report("pumping", evaluate(real_line()), Scope(24, 72))
    assert all(report.facts()["Covers"] in page for page in pdf_pages(pdf.report_pdf(report)))


@pytest.mark.parametrize(("paper", "size"), [("a3", "1191 x 842"), ("letter", "792 x 612")])
def test_a_choice_of_paper(paper, size):
    assert size in poppler("pdfinfo", pdf.report_pdf(orders_report(troubled()), paper=paper)).decode()


def test_a_name_that_no_font_can_draw_gets_a_warning():
    name = f"Depot {NO_FONT}"
    project = line_of([1], [("Zürich", name, 0, 1, 1)], flush="A", plan=Plan(("Zürich",)))
    warning = pdf.font_warning(plan_report("pumping", evaluate(project)))
    assert (warning.count("Depot"), "Zürich" in warning) == (1, False)
    assert pdf.font_warning(orders_report(line_of([1], [("Zürich", "Ж", 0, 1, 1)]))) == ""


def test_an_empty_project_says_so():
    empty = line_of([1], [])
    assert "There is nothing to pump." in pdf_pages(written("pumping", empty))[0]
    assert "There are no orders yet." in pdf_pages(pdf.report_pdf(orders_report(empty)))[0]


def test_too_many_rows_for_paper_are_refused(monkeypatch):
    monkeypatch.setattr(pdf, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 on a PDF"):
        written("pumping", troubled())


def test_a_long_title_gives_way_to_the_range():
    report = plan_report("deliveries", evaluate(stripped(start=datetime(2027, 3, 1))), Scope(1, 5))
    (page,) = pdf_pages(pdf.report_pdf(replace(report, title="Deliveries at a depot " * 9)))
    assert "…, Mon 1 Mar 01:00 to Mon 1 Mar 05:00" in page
