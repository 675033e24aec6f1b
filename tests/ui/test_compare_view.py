from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

import pipeapp
from pipeapp.core.planning.advance import advance
from pipeapp.core.planning.replanning import resequenced
from pipeapp.ui.results.compare_view import CompareView
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from tests.daily import TWO_SOURCES, two_sources


@pytest.fixture
def shown(qtbot):
    document = Document(two_sources())
    cursor = Cursor(document)
    view = CompareView(document, cursor)
    qtbot.addWidget(view)
    view.resize(760, 330)
    view.show()
    return document, cursor, view


def click(qtbot, table, row):
    table.scrollTo(index := table.model().index(row, 0))
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center())


def swap_two(document):
    first, second, *rest = document.project.plan.sequence
    document.replace("Move", resequenced(document.project, [second, first, *rest]))


def test_keep_change_undo_and_drop(qtbot, shown):
    document, _, view = shown
    assert (view.empty.isVisible(), view.changes.isVisible(), view.drop_button.isEnabled()) == (True, False, False)
    qtbot.mouseClick(view.keep_button, Qt.MouseButton.LeftButton)
    unchanged = f"{len(document.project.orders)} unchanged"
    assert view.summary.text() == unchanged
    swap_two(document)
    assert "moved" in view.summary.text()
    assert any(total.difference for total in view.totals.results.rows)
    qtbot.waitUntil(lambda: view.changes.horizontalScrollBar().maximum() == 0)
    image = view.changes.grab().toImage()
    swatch = document.colour(view.changes.results.rows[0].order.product).rgb()
    assert any(image.pixel(x, y) == swatch for x in range(30) for y in range(80))
    document.undo_stack.undo()
    assert view.summary.text() == unchanged
    qtbot.mouseClick(view.drop_button, Qt.MouseButton.LeftButton)
    assert (document.baseline, view.empty.isVisible()) == (None, True)


def test_a_long_summary_is_not_clipped(qtbot, shown):
    _, _, view = shown
    view.keep()
    summary, metrics = view.summary, view.summary.fontMetrics()
    text = "78 moved, " * (1 + summary.width() // metrics.horizontalAdvance("78 moved, ")) + "5 delivered"
    summary.setText(text)
    qtbot.waitUntil(lambda: summary.height() >= summary.heightForWidth(summary.width()) > 1.5 * metrics.height())


def test_the_selection_is_shared(qtbot, shown):
    document, cursor, view = shown
    view.keep()
    swap_two(document)
    rows = view.changes.results.rows
    click(qtbot, view.changes, 1)
    assert (cursor.order, cursor.time) == (rows[1].order.id, rows[1].after.start)
    cursor.select(rows[40].order.id)
    assert view.changes.selected_rows() == [40]
    cursor.select(None)
    assert view.changes.selected_rows() == []


def test_yesterday_s_file_tells_delivered_from_cancelled(qtbot, shown, choose_file):
    document, cursor, view = shown
    today = advance(document.run, 48).project
    document.edit("Delete", replace(today, orders=today.orders[:-1]))
    choose_file(TWO_SOURCES)
    qtbot.mouseClick(view.load_button, Qt.MouseButton.LeftButton)
    kinds = {change.order.id: change.kind for change in view.changes.results.rows}
    assert (kinds[today.orders[-1].id], kinds[two_sources().orders[0].id]) == ("gone", "delivered")
    assert TWO_SOURCES.name in view.basis.text()
    click(qtbot, view.changes, len(kinds) - 1)
    assert (cursor.order, view.changes.selected_rows()) == (None, [len(kinds) - 1])


def test_a_file_that_is_broken_or_has_no_plan_leaves_the_baseline(shown, choose_file, boxes, tmp_path):
    document, _, view = shown
    view.keep()
    (tmp_path / "broken.pipe").write_text("{")
    pipeapp.save(replace(two_sources(), plan=None), tmp_path / "bare.pipe")
    for name, words in [("broken.pipe", "JSON"), ("bare.pipe", "no plan yet")]:
        choose_file(tmp_path / name)
        view.load()
        assert words in boxes.seen[-1]
    assert document.baseline.plan == document.run.plan


def test_without_a_plan_there_is_nothing_to_keep(shown, boxes):
    document, _, view = shown
    document.set_plan("Clear", None)
    view.keep()
    assert (document.baseline, view.keep_button.isEnabled()) == (None, False)
    assert "no plan to keep" in boxes.seen[0]
