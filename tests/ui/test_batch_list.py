from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipeapp import InterfaceRule, PlanRate
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.filtering import Filter
from tests.core.planning.test_batch_edits import B1, B2, B3, project_of
from tests.daily import batch
from tests.ui import user
from tests.ui.user import bring_up, click, click_cell, column, press


@pytest.fixture
def editor(window):
    window.document.open(replace(project_of(), volume_unit="m3", costs=replace(project_of().costs, stop=10)))
    return bring_up(window.editors.tabs, "Batches")


def batches(editor):
    return editor.document.project.plan.batches


def point(table, row):
    return table.visualRect(user.cell(table, row, "To")).center()


def drag(table, start, end):
    QTest.mousePress(table.viewport(), user.LEFT, pos=start)
    QTest.mouseMove(table.viewport(), end)
    QTest.mouseRelease(table.viewport(), user.LEFT, pos=end)


def open_batch(table, row):
    arrow = table.visualRect(user.cell(table, row, "Batch")).topLeft() + QPoint(8, 8)
    QTest.mouseClick(table.viewport(), user.LEFT, pos=arrow)


def choose(menu, words):
    next(action for action in menu.actions() if words in action.text().replace("&", "")).trigger()


def enter(volume):
    def act(dialog):
        user.type_over(volume)
        press("Return")

    user.in_next_dialog(act)


def test_a_batch_opens_to_its_deliveries_by_mouse_or_keys(editor, window):
    table = editor.table
    open_batch(table, 0)
    assert column(table, "Batch") == ["B1", "a", "t", "B2", "B3"]
    assert column(table, "Product")[:3] == ["A", "strip", "the rest"]
    assert column(table, "Starts")[:3] == ["0", "100", "175"]
    click_cell(table, 1, "To")
    assert window.time_cursor.order == "a"
    press("Left")
    assert column(table, "Batch") == ["B1", "B2", "B3"]
    press("Down")
    assert window.time_cursor.batch == "B2"
    window.time_cursor.select("u")
    assert [row.name for row in table.selection()] == ["u"]


def test_breaches_and_slow_spells_are_marked_and_can_be_filtered(editor):
    project, table = editor.document.project, editor.table
    segments = (replace(project.segments[0], min_rate=0.8), project.segments[1])
    rates = (PlanRate(190, 0.5), PlanRate(200, None))
    rules = (InterfaceRule(("A", "X"), forbidden=True),)
    editor.document.open(replace(project, segments=segments, plan=replace(project.plan, rates=rates)))
    assert column(table, "Status") == ["close cut", "slow", "2 close cuts"]
    editor.document.finder.set_filter(Filter(product="X", problems_only=True))
    assert (column(table, "Batch"), editor.note.text()) == (["B2"], "The filter shows 1 of 3 batches.")
    editor.document.open(replace(project, interfaces=rules))
    assert all("forbidden contact" in status for status in column(table, "Status"))
    assert "B2 (X) follows B1 (A)" in user.cell(table, 1, "Status").data(Qt.ItemDataRole.ToolTipRole)


def test_dragging_a_batch_is_scored_at_once_and_is_one_undo(editor):
    table, first = editor.table, editor.document.project
    open_batch(table, 0)
    drag(table, point(table, 4), point(table, 2) + QPoint(0, 6))
    assert batches(editor) == (B1, B3, B2)
    assert editor.note.text().startswith("Move B3. Better: close cuts −2")
    assert [row.name for row in table.selection()] == ["B3"]
    press("Ctrl+Z")
    assert (editor.document.project, editor.note.text()[:4]) == (first, "Drag")


def test_a_delivery_is_dragged_to_another_batch_or_refused_with_the_reason(editor):
    table = editor.table
    open_batch(table, 2)
    drag(table, point(table, 4), point(table, 1))
    assert "Order u: it is A, and batch B2 is X" in editor.note.text()
    assert editor.document.undo_stack.count() == 0
    drag(table, point(table, 4), point(table, 0))
    assert batches(editor) == (batch("B1", {"a": 60, "t": 120, "u": 30}), B2, batch("B3", {"p": 30}))


def test_split_shows_its_effect_first_and_join_takes_it_back(editor):
    def split(dialog):
        user.type_over("500")
        assert ("cannot be split" in dialog.notes.text(), dialog.take.isEnabled()) == (True, False)
        user.type_over("45")
        assert dialog.notes.text() == "The cost is the same."
        press("Return")

    click_cell(editor.table, 0, "To")
    user.in_next_dialog(split)
    press("Ctrl+K")
    assert column(editor.table, "Pump") == ["45", "135", "50", "60"]
    editor.window().activateWindow()
    click_cell(editor.table, 0, "To")
    press("Ctrl+J")
    assert (batches(editor), editor.document.undo_stack.count()) == ((B1, B2, B3), 2)


def test_an_order_is_moved_in_from_a_list_and_out_again(editor):
    def second(dialog):
        assert dialog.choices.count() == 2
        press("Down")
        press("Return")

    click_cell(editor.table, 0, "To")
    user.in_next_dialog(second)
    choose(editor.commands.batch_menu, "Move an Order")
    assert batches(editor)[2] == batch("B3", {"p": 30})
    click_cell(editor.table, 2, "To")
    user.in_next_dialog(lambda dialog: press("Return"))
    choose(editor.commands.delivery_menu, "Move to Another")
    assert column(editor.table, "Batch") == ["B1", "B2"]


@pytest.mark.parametrize("shape", ["Heart Cut", "Head", "Tail", "Full-Stream"])
def test_a_delivery_takes_another_shape(editor, shape):
    click_cell(editor.table, 0, "To")
    choose(editor.commands.delivery_menu, shape)
    assert "select one of its deliveries" in editor.note.text()
    open_batch(editor.table, 0)
    click_cell(editor.table, 1, "To")
    choose(editor.commands.delivery_menu, shape)
    assert [(row.name, row.shape) for row in editor.table.selection()] == [("a", shape.lower())]
    assert editor.document.undo_stack.count() == 1


def test_a_proposed_delivery_is_resized_and_made_firm(editor):
    table, menu = editor.table, editor.commands.delivery_menu
    open_batch(table, 2)
    click_cell(table, 3, "To")
    enter("12.5 m3")
    choose(menu, "Resize")
    assert (column(table, "Pump")[2:4], column(table, "Status")[3]) == (["42.5", "12.5"], "2 close cuts, proposed")
    choose(menu, "Firm")
    choose(menu, "Resize")
    assert ("it is firm" in editor.note.text(), editor.document.undo_stack.count()) == (True, 2)


def test_a_locked_batch_does_not_move(editor):
    click_cell(editor.table, 1, "To")
    click(editor, "Lock to here")
    click(editor, "Later")
    assert column(editor.table, "No.") == ["1 locked", "2 locked", "3"]
    assert editor.note.text() == "Batch B2: it is locked. Unlock it first. Nothing was changed."


def test_a_textbook_project_has_a_plain_sequence(window, qtbot):
    user.open_example(window, "Table 3.1")
    user.schedule(qtbot, window)
    editor = bring_up(window.editors.tabs, "Sequence")
    titles = [each.title for each in editor.table.results.columns]
    assert titles == ["No.", "Order", "Product", "To", "Delivery", "Pump", "Pumped from"]
    assert not editor.commands.batch_menu.menuAction().isVisible()


def test_a_rate_is_added_typed_and_scored(editor, window):
    end = window.document.run.timeline.end
    rates = bring_up(window.editors.tabs, "Rates")
    window.time_cursor.move_to(20)
    click(rates, "Add")
    user.fill(rates.table, 0, Pump_at_most="0.5")
    assert window.document.project.plan.rates == (PlanRate(20, 0.5),)
    assert column(rates.table, "Applies") == [f"20 to {2 * end - 20:g}"]


def test_a_solvers_run_with_other_proposed_orders_is_shown(editor):
    document = editor.document
    other = project_of(B1, B2, batch("B3", {"q": 30, "u": 30}), p={"id": "q"})
    document.preview(evaluate(replace(document.project, orders=other.orders, plan=other.plan)))
    open_batch(editor.table, 2)
    assert column(editor.table, "Batch")[3] == "q"
    document.preview(evaluate(replace(document.project, rate=2)))
    assert document.run is document.stored_run


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def test_a_change_that_keeps_the_columns_paints_the_list_once(editor, window):
    def rename(name):
        assert window.document.change_plan(f"call it {name}", lambda project: replace(project, name=name))
        for _ in range(20):
            QApplication.processEvents()

    # The first change makes room for the sentence under the list.
    rename("May")
    paints = PaintCounter()
    editor.table.viewport().installEventFilter(paints)
    rename("June")
    assert paints.count == 1


def test_a_column_that_was_dragged_narrow_fits_again_after_a_change(editor, window):
    table = editor.table
    fitted = table.columnWidth(2)
    table.setColumnWidth(2, 20)
    assert window.document.move_batch("B1", 2)
    assert table.columnWidth(2) == fitted
