"""The user's ways through the window, from end to end."""

import csv
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLabel

import pipeapp
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.solvers import solve as solver
from pipeapp.core.solvers.job import Progress
from pipeapp.ui.state import scheduler
from pipeapp.ui.widgets.tables import ResultTable
from tests.samples import CASES
from tests.ui import user
from tests.ui.user import bring_up, click, click_cell, column, fill, open_example, press, schedule


def accept(dialog):
    dialog.findChild(QDialogButtonBox).accepted.emit()


def test_change_an_order_schedule_watch_and_export(qtbot, window, choose_file, tmp_path):
    assert window.document.title == "375 km products line"
    open_example(window, "Example 1")
    fill(window.editors.orders.table, 4, Latest=30)
    schedule(qtbot, window)
    assert (window.summary.on_time.value.text(), window.summary.violation.value.text()) == ("3 of 5", "6 periods")

    empty = window.line.drawing.grab().toImage()
    press("F6")
    qtbot.waitUntil(lambda: window.playback.time > 0.05)
    press("F6")
    assert not window.playback.playing and window.line.drawing.grab().toImage() != empty

    bring_up(window.results, "Report")
    table = window.results.violations.table
    assert column(table, "Case") == ["on time", "on time", "early", "on time", "late"]
    click_cell(table, 2, "Case")
    assert window.playback.time == 19
    assert window.line.sentence.whole == (
        "S pumps a repeat of 1 (A). Station 3 receives 3 (C). The line beyond Station 3 is stopped."
    )
    assert window.results.violations.why.text().startswith("3: ")

    choose_file(tmp_path / "report.csv")
    user.in_next_dialog(accept)
    click(window.results, "Export…")
    qtbot.waitUntil(lambda: "exported to" in window.statusBar().currentMessage())
    rows = list(csv.reader((tmp_path / "report.csv").read_text(encoding="utf-8-sig").splitlines()))
    late = next(index for index, title in enumerate(rows[0]) if title.startswith("Late ") or title == "Late")
    assert {row[0]: float(row[late]) for row in rows[1:6]} == {"1": 0, "2": 0, "3": 0, "4": 0, "5": 5}


def test_a_line_entered_from_nothing(qtbot, window, choose_file, tmp_path):
    def describe(dialog):
        dialog.kind.setCurrentText("From orders")
        user.fill_field(dialog.start, "2027-05-03 06:00")
        fill(dialog.line.table, 1, Station="Midway", Segment="10,000")
        click(dialog, "Create")

    user.in_next_dialog(describe)
    press("Ctrl+N")
    window.activateWindow()
    orders = window.editors.orders
    click(orders, "Add")
    fill(orders.table, 1, Product="Gasoline", Destination="Midway", Volume=5000, Earliest="2027-05-04 06:00")
    schedule(qtbot, window)
    assert window.summary.on_time.value.text() == "2 of 2"
    assert column(bring_up(window.editors.tabs, "Holds").table, "Until") == ["2027-05-04 06:00"]

    choose_file(tmp_path / "mine")
    press("Ctrl+S")
    assert not window.isWindowModified()
    delivery = pipeapp.evaluate(pipeapp.load(tmp_path / "mine.pipe")).deliveries[1]
    assert (delivery.start, delivery.finish) == (24, 25)


def test_the_schedulers_day(qtbot, window):
    open_example(window, "Averly")
    document, first = window.document, window.document.project.plan
    for title in ("Time-distance", "Tank levels", "Deliveries"):
        image = bring_up(window.results, title).grab().toImage()
        pixels = {image.pixel(x, y) for x in range(60, image.width(), 3) for y in range(40, image.height(), 3)}
        assert len(pixels) > 20
    press("Ctrl+B")

    table = bring_up(window.editors.tabs, "Batches").table
    start, end = (table.visualRect(table.model().index(row, 1)).center() for row in (1, 6))
    QTest.mousePress(table.viewport(), user.LEFT, pos=start)
    QTest.mouseMove(table.viewport(), end + QPoint(0, 8))
    QTest.mouseRelease(table.viewport(), user.LEFT, pos=end + QPoint(0, 8))
    assert document.project.plan.sequence.index(first.sequence[1]) == 6
    change = document.run.score.objective - document.baseline.score.objective
    assert window.summary.objective.change.text() == f"{change:+,.0f}".replace("-", "−")
    assert document.run.score.objective == evaluate(document.project, document.project.plan.sequence).score.objective
    assert any("moved" in text or "later" in text for text in texts_in(window.results.compare))

    table.setFocus()
    press("Alt+Up")
    assert document.project.plan.sequence.index(first.sequence[1]) == 5
    press("Ctrl+L")
    moved = document.project.plan
    schedule(qtbot, window)
    assert (document.project.plan.sequence[:6], document.project.plan.locked) == (moved.sequence[:6], 6)
    for _ in range(4):
        press("Ctrl+Z")
    assert document.project.plan == first

    window.time_cursor.move_to(24)
    last_finish = document.display.time(document.run.timeline.end)
    user.in_next_dialog(accept)
    window.menus.advance.trigger()
    assert document.project.start.day == 2 and window.editors.line_fill.isVisible()
    assert document.display.time(document.run.timeline.end) == last_finish


def texts_in(view):
    models = [table.model() for table in view.findChildren(ResultTable)]
    cells = (m.index(row, c) for m in models for row in range(m.rowCount()) for c in range(m.columnCount()))
    return [index.data() for index in cells]


def test_auto_proves_table_3_1_and_says_what_was_gained(qtbot, window):
    open_example(window, "Table 3.1")
    schedule(qtbot, window, "Auto")
    assert (window.summary.violation.value.text(), window.summary.heading.whole) == (
        "1 period",
        "Can be run – proven best",
    )
    click(window.summary, "Details")
    assert "134" in window.results.details.text.text()
    fill(window.editors.orders.table, 1, Latest=65)
    assert window.summary.violation.value.text() == "5 periods" and "proven" not in window.summary.heading.whole


@pytest.fixture
def slow_solver(monkeypatch):
    """The real solver, held back after its first plan until it is cancelled."""
    returned = threading.Event()

    def solve(project, job):
        outcome = solver.solve(project, replace(job, report=lambda _: None))
        job.report(Progress("searching", 0.1, outcome.run))
        job.cancel.wait(20)
        returned.set()
        return outcome

    monkeypatch.setattr(scheduler, "solve", solve)
    return returned


def start_solving(qtbot, window):
    window.menus.method.setCurrentText("Reversed flow")
    press("F5")
    qtbot.waitUntil(lambda: window.document.run is not None)
    assert window.document.project.plan is None and window.summary.curve.isVisible()


def test_stop_keeps_the_best_plan_so_far(qtbot, window, slow_solver):
    start_solving(qtbot, window)
    click(window.summary, "Stop and keep")
    qtbot.waitUntil(lambda: not window.scheduler.running)
    assert len(window.document.project.plan.sequence) == 13


@pytest.mark.parametrize("interruption", ["cancel", "edit"])
def test_a_cancelled_or_stale_result_never_lands(qtbot, window, slow_solver, interruption):
    start_solving(qtbot, window)
    if interruption == "cancel":
        click(window.summary, "Cancel")
    else:
        fill(window.editors.orders.table, 6, Volume=9000)
    assert not window.scheduler.running
    qtbot.waitUntil(slow_solver.is_set)
    qtbot.wait(150)
    assert window.document.project.plan is None and window.document.run is None
    assert window.document.project.orders[6].volume == (9000 if interruption == "edit" else 10135)


def test_closing_in_mid_solve_ends_the_worker(qtbot, window, slow_solver):
    start_solving(qtbot, window)
    assert window.close() and slow_solver.is_set()


def test_a_dropped_table_and_pasted_cells_are_imported(qtbot, window, tmp_path):
    (tmp_path / "more.csv").write_text("Batch;Grade;Depot;Qty\nX1;0# diesel;TS;500\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / "more.csv"))])
    window.dropEvent(
        QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, user.LEFT, Qt.KeyboardModifier.NoModifier)
    )
    user.in_next_dialog(accept)
    qtbot.waitUntil(lambda: len(window.document.project.orders) == 19)
    QApplication.clipboard().setText("Order\tProduct\tDestination\tVolume\nX2\t0# diesel\tDS2\t700\n")
    user.in_next_dialog(accept)
    window.menus.paste.trigger()
    assert column(window.editors.orders.table, "Order")[-2:] == ["X1", "X2"]


def test_users_text_never_becomes_markup(qtbot, window):
    project = pipeapp.load(CASES / "dissertation/example-2.pipe")
    orders = tuple(replace(o, id=f"<b>{o.id}", product=f"<i>{o.product}") for o in project.orders)
    window.document.open(replace(project, orders=orders, volume_unit="<u>"))
    schedule(qtbot, window)
    window.time_cursor.go_to_delivery("<b>2A")
    for tabs in (window.editors.tabs, window.results, window.results.report):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
    showing = [label for label in window.findChildren(QLabel) if "<" in label.text()]
    assert showing and all(label.textFormat() == Qt.TextFormat.PlainText for label in showing)
    drawing = window.line.drawing
    drawing.repaint()
    assert "&lt;b&gt;2A (&lt;i&gt;A)" in drawing.details_at(drawing.picture.stretches[0][0].center())


def test_help_lists_the_keys_and_opens_the_manual(window):
    window.menus.keys.trigger()
    manual = window.commands.manual
    assert "Shift+F8" in manual.page.toPlainText()
    window.menus.manual.trigger()
    assert manual.page.toPlainText().startswith("Tutorial")


def test_new_project_lists_every_fault_at_once_and_leaves_no_mark_on_the_next_file(window, boxes):
    def describe(dialog):
        for field, text in ((dialog.figures["rate"], "fast"), (dialog.start, "soon"), (dialog.zone, "Nowhere")):
            user.fill_field(field, text)
        click(dialog, "Create")
        assert len(dialog.refusal.text().splitlines()) == 3
        for field, text in (
            (dialog.figures["rate"], "4000"),
            (dialog.start, "2027-3-12 6am"),
            (dialog.zone, "chicago"),
        ):
            user.fill_field(field, text)
        click(dialog, "Create")

    user.in_next_dialog(describe)
    press("Ctrl+N")
    assert window.document.project.timezone == "America/Chicago" and window.isWindowModified()
    boxes.answers = ["Don't Save"]
    open_example(window, "Example 1")
    assert not window.isWindowModified()


def test_a_small_window_keeps_schedule_in_sight_and_cuts_no_figure(window):
    open_example(window, "Averly")
    window.resize(800, 500)
    user.settle()
    assert window.height() == 500 and window.menus.schedule_button.isVisible()
    shown = [figure for figure in window.summary.findChildren(type(window.summary.on_time)) if figure.isVisible()]
    assert shown and all(figure.width() >= figure.sizeHint().width() for figure in shown)
