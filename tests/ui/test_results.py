"""The summary strip and the pages of the Report tab, through the real window."""

from dataclasses import replace

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLabel

from pipeapp import InterfaceRule, Plan, Tank
from pipeapp.core.solvers import solve as solver
from pipeapp.core.solvers.job import Progress
from pipeapp.core.views.filtering import Filter
from pipeapp.ui.shell.figure import Figure
from pipeapp.ui.state import scheduler
from tests.report_samples import NETWORKS, stripped, troubled
from tests.samples import case
from tests.ui import user
from tests.ui.user import click, click_cell, column, press

HEART = "network-bench/best/heart-30d"
TREE = "network-bench/best/supply-tree-30d"


def opened(window, project):
    window.document.open(project)
    user.settle()
    return window.results


def shown(results, page):
    results.bring_up(page)
    user.settle()
    return page


def tabs_of(tabs):
    return [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]


def greens(summary):
    return [
        text.text()
        for text in summary.findChildren(QLabel)
        if text.isVisible() and text.text() and text.property("tone") == "good"
    ]


def with_everything_wrong():
    """On time, but with a forbidden contact, small batches, a close cut, slow flow and a tank that overflows."""
    project = stripped(interfaces=(InterfaceRule(("jet", "diesel"), True),), min_batch=200)
    source, depot, end = project.stations
    stations = (source, replace(depot, margin=5, min_rate=15), end)
    orders = tuple(replace(order, latest=99, shipper=order.id.upper()) for order in project.orders)
    return replace(project, stations=stations, orders=orders, tanks=(Tank("N1", "jet", 30, 0, 0),))


def test_the_summary_says_whether_the_plan_can_be_run(window):
    summary = window.summary
    opened(window, stripped(tanks=(Tank("N1", "jet", 90, 0, 0),)))
    assert (summary.heading.text(), summary.heading.text() in greens(summary)) == ("Ready to run", True)
    assert summary.words.text() == "Every tank stays within its limits. The run ends at t = 11."
    opened(window, replace(troubled(), interfaces=(), tanks=()))
    assert (summary.heading.text(), summary.violation.value.text()) == ("Can be run", "4 h")
    assert summary.words.text().startswith("It has 3 orders outside their windows.")
    opened(window, troubled())
    assert summary.heading.text() == "Not ready to run"
    assert summary.words.text().startswith("It has 2 forbidden contacts, 1 tank that overflows and 3 orders")


def test_a_tank_that_runs_out_of_orders_must_be_fixed_only_if_a_horizon_asks_for_stock(window):
    tanks = (Tank("N2", "diesel", 500, 10, 480),)
    opened(window, stripped(tanks=tanks))
    assert (window.summary.heading.text(), window.summary.tanks.value.property("tone")) == ("Can be run", "caution")
    opened(window, stripped(tanks=tanks, horizon=48))
    assert (window.summary.heading.text(), window.summary.tanks.value.property("tone")) == ("Not ready to run", "bad")


def test_a_line_that_is_planned_from_its_tanks_has_no_plan_until_it_is_scheduled(window):
    opened(window, replace(case("network-bench/supply-14d"), plan=None))
    assert (window.summary.heading.text(), "Press Schedule" in window.summary.words.text()) == ("No plan yet", True)


@pytest.mark.parametrize(
    "settings",
    [
        {"min_batch": 200},
        {"tanks": (Tank("N1", "jet", 30, 0, 0),)},
        {"tanks": (Tank("N1", "jet", 90, 0, 0, closing=80),)},
    ],
)
def test_nothing_is_green_beside_a_breach_or_a_tank_problem(window, settings):
    sound = stripped(orders=tuple(replace(order, latest=99) for order in stripped().orders))
    opened(window, sound)
    assert "3 of 3" in greens(window.summary)
    # A late order comes on time with the same change, and that is not green either.
    opened(window, replace(sound, orders=tuple(replace(order, latest=1) for order in sound.orders)))
    window.document.replace("change", replace(sound, **settings))
    user.settle()
    assert (window.summary.on_time.change.text(), greens(window.summary)) == ("+3", [])


def test_nothing_is_cut_short_at_1366_pixels(window):
    project = case(HEART)
    batches = project.plan.batches
    results = opened(window, project)
    worse = replace(project, min_batch=30_000, tanks=(Tank("Terminal", "Jet", 10, 0, 5),))
    window.document.replace("change", replace(worse, plan=replace(project.plan, batches=batches[:5:-1] + batches[:6])))
    shown(results, results.problems)
    summary = window.summary
    assert summary.words.text().startswith("It has ") and summary.words.text() == summary.words.whole
    assert summary.heading.text() == "Not ready to run"
    assert all(f.width() >= f.sizeHint().width() for f in summary.findChildren(Figure) if f.isVisible())
    assert results.tabBar().sizeHint().width() <= results.width()
    assert results.report.tabBar().sizeHint().width() + results.export.width() <= results.report.width()


def test_the_solvers_notes_show_before_the_search_and_stay_with_its_plan(qtbot, window, monkeypatch):
    notes = tuple(f"Demand for jet at depot {n} cannot be met, since no jet can reach it in time." for n in range(9))

    def solve(project, job):
        outcome = solver.solve(project, replace(job, method="reversed-flow", report=lambda _: None))
        job.report(Progress("first plan", 0.1, outcome.run, notes=notes))
        job.cancel.wait(20)
        return replace(outcome, notes=notes)

    monkeypatch.setattr(scheduler, "solve", solve)
    results, summary = opened(window, replace(case("dissertation/example-1"), plan=None)), window.summary
    low = summary.height()
    press("F5")
    qtbot.waitUntil(summary.notes.isVisible)
    assert window.scheduler.running and summary.notes.text().startswith(notes[0])
    click(summary, "Stop and keep")
    qtbot.waitUntil(lambda: not window.scheduler.running)
    user.settle()
    assert "See Details" in summary.notes.text()
    assert summary.notes.height() >= summary.notes.heightForWidth(summary.notes.width())
    assert "heuristic's plan" not in summary.words.text()
    click(summary, "Details")
    assert all(words in results.details.text.text() for words in (*notes, "heuristic's plan"))
    window.document.undo_stack.undo()
    assert (summary.notes.isVisible(), summary.height()) == (False, pytest.approx(low, abs=2))


def test_every_breach_and_slow_spell_is_listed(window):
    results = opened(window, with_everything_wrong())
    QTest.mouseClick(window.summary.breaches, user.LEFT)
    page, score = results.problems, window.document.run.score
    kinds = column(page.table, "Problem")
    assert page.isVisible()
    assert [
        kinds.count(kind) for kind in ("Forbidden contact", "Small batch", "Close cut", "Slow flow", "Overflow")
    ] == [*(score.forbidden_contacts, len(score.small_batches), len(score.close_cuts), len(score.slow_spells), 1)]
    assert len(set(kinds)) == 5
    click_cell(page.table, kinds.index("Slow flow"), "Problem")
    assert column(page.table, "Length")[kinds.index("Slow flow")] == "2 h 40 min"
    assert "The minimum is 15 m3/h" in page.why.text()
    assert (window.time_cursor.batch, window.time_cursor.time) == ("B1", pytest.approx(100 / 30))


def test_what_a_project_does_not_use_stays_out_of_the_way(window):
    results = opened(window, replace(case("dissertation/example-1"), plan=Plan(tuple("54321"))))
    assert tabs_of(results.report) == ["Windows", "Interfaces", "Details"]
    assert tabs_of(results) == ["Deliveries", "Time-distance", "Report", "Compare", "Matrix"]
    opened(window, case(TREE))
    assert tabs_of(results.report) == ["Arrivals", "Problems", "Interfaces", "Pauses", "Details"]
    assert "Matrix" not in tabs_of(results) and not window.summary.violation.isVisible()


def choose(window, name, value):
    (box,) = (box for box in window.findChildren(QComboBox) if box.accessibleName() == name and box.isVisible())
    box.setCurrentIndex(box.findText(value))
    box.activated.emit(box.currentIndex())


def test_the_filter_applies_to_every_table(window):
    results = opened(window, case(TREE))
    press("Ctrl+F")
    choose(window, "Product", "Jet")
    assert set(column(shown(results, results.violations).table, "Product")) == {"Jet"}
    assert set(column(shown(results, results.problems).table, "Product")) == {"Jet"}
    assert all("Jet" in pair for pair in column(shown(results, results.interfaces).table, "Products"))
    assert results.interfaces.footer.text().startswith("The filter shows 6 of 22. Total: 6 interfaces")
    run = window.document.run
    jet = {
        batch.id
        for batch in run.batches
        if run.problem.product_of(run.problem.index[batch.parts[0].pieces[0].order]) == "Jet"
    }
    assert set() < set(column(shown(results, results.pauses).table, "Batch")) <= jet
    choose(window, "Product", "All products")
    choose(window, "Depot", "Spur 1")
    assert set(column(shown(results, results.violations).table, "Depot")) == {"Spur 1"}
    assert set(column(shown(results, results.problems).table, "Place")) == {"Spur 1"}


def test_the_filter_by_shipper_and_by_problems(window):
    results = opened(window, with_everything_wrong())
    window.document.finder.set_filter(Filter(shipper="F"))
    assert column(shown(results, results.violations).table, "Order") == ["f"]
    assert column(shown(results, results.problems).table, "Problem") == ["Forbidden contact", "Overflow"]
    opened(window, replace(troubled(), interfaces=()))
    window.document.finder.set_filter(Filter(problems_only=True))
    assert column(shown(results, results.violations).table, "Late") == ["", "1 h 30 min", "1 h"]
    assert column(shown(results, results.interfaces).table, "Ahead") == []


def test_find_selects_the_row_in_each_table(window):
    results = opened(window, case(HEART))
    batch = window.document.run.batches[20]
    order = batch.parts[0].pieces[0].order
    press("Ctrl+F")
    user.type_over(order)
    table = shown(results, results.violations).table
    assert [column(table, "Order")[row] for row in table.selected_rows()] == [order]
    table = shown(results, results.interfaces).table
    (row,) = table.selected_rows()
    assert batch.id in (column(table, "Ahead")[row], column(table, "Behind")[row])


@pytest.mark.slow
def test_every_page_shows_every_network_case(window):
    results = window.results
    pages = [results.report.widget(index) for index in range(results.report.count())]
    for name in NETWORKS:
        window.document.open(case(name))
        score = window.document.run.score
        for page in pages:
            page.refresh()
            model = page.table.results
            assert all(isinstance(each.text(row), str) for each in model.columns for row in model.rows)
        rows = [page.table.results.rowCount() for page in (results.violations, results.interfaces, results.pauses)]
        assert rows == [len(score.deliveries), len(score.contacts), len(window.document.run.timeline.pauses)]
        if score.breaches or score.tank_problems:
            assert not greens(window.summary)


def test_the_summary_does_not_give_some_breaches_as_all(window):
    opened(window, with_everything_wrong())
    assert window.summary.breaches.caption.text() == "other breaches"
    opened(window, replace(with_everything_wrong(), interfaces=()))
    assert window.summary.breaches.caption.text() == "breaches"


def test_a_page_that_comes_or_goes_leaves_no_gap_among_the_tabs(window):
    results = opened(window, stripped())
    shown(results, results.details)
    bar = results.report.tabBar()
    for project, has_problems in ((with_everything_wrong(), True), (stripped(), False)):
        opened(window, project)
        assert (bar.tabRect(1).width() > 0) == has_problems
        assert (bar.tabRect(2).left() > bar.tabRect(0).right() + 1) == has_problems
