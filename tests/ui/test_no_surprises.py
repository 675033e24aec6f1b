"""An edit changes nothing that the user did not mean to change, or else it says so."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from pipeapp import Hold
from pipeapp.core.planning import fill_list
from pipeapp.core.planning.timing_edits import with_holds
from pipeapp.files.bundled import FIRST_EXAMPLE
from tests.core.planning.test_batch_edits import project_of
from tests.ui import user
from tests.ui.user import bring_up, cell, click, click_cell, column, fill, settle


@pytest.fixture
def branching(window):
    window.files.open(FIRST_EXAMPLE)
    settle()
    return window


def products_in_line(project):
    products = {order.id: order.product for order in project.orders}
    return [(products.get(entry.order), entry.ticks) for entry in fill_list.listed(project)]


def test_an_outage_leaves_the_holds_and_rates_of_batches_for_repair_to_change(branching):
    document = branching.document
    plan, end = document.project.plan, document.run.timeline.end
    outages = bring_up(branching.editors.tabs, "Outages")
    click(outages, "Add")
    fill(outages.table, len(document.project.outages) - 1, End="2027-05-22 06:00", Start="2027-05-19 06:00")
    assert document.project.plan == plan and document.run.timeline.end > end


def test_an_edit_that_changes_the_holds_says_so(qtbot, window):
    user.schedule(qtbot, window)
    document = window.document
    document.replace("hold", with_holds(document.project, [Hold(5, 900)]))
    fill(window.editors.orders.table, 5, Shipper="Acme")
    assert "holds" not in window.statusBar().currentMessage()
    fill(window.editors.orders.table, 5, Volume=17000)
    assert "holds and rates were chosen again" in window.statusBar().currentMessage()


def test_deleting_an_order_asks_what_becomes_of_its_line_fill(window, boxes):
    orders, document = window.editors.orders, window.document
    first = document.project
    boxes.answers = ["Cancel", "Keep the Product", "Empty the Pipe"]
    click_cell(orders.table, 0, "Product")
    click(orders, "Delete")
    assert document.project == first and first.orders[0].id in boxes.seen[0]
    click(orders, "Delete")
    assert first.orders[0] not in document.project.orders and not document.faults
    assert products_in_line(document.project) == products_in_line(first)
    document.undo_stack.undo()
    click_cell(orders.table, 0, "Product")
    click(orders, "Delete")
    assert len(document.project.orders) == len(first.orders) - 1


def test_another_product_for_an_order_does_not_change_what_is_in_the_pipe(window):
    document = window.document
    document.open(replace(document.project, allow_stripping=True))
    first = document.project
    other = next(order.product for order in first.orders if order.product != first.orders[0].product)
    fill(window.editors.orders.table, 0, Product=other)
    assert document.project.orders[0].product == other and not document.faults
    assert products_in_line(document.project) == products_in_line(first)


def test_enter_takes_the_known_product_and_the_table_keeps_the_keys(window, boxes):
    table = window.editors.orders.table
    boxes.answers = ["Enter"]
    fill(table, 5, Product="0# disel")
    assert window.document.project.orders[5].product == "0# diesel"
    assert window.focusWidget() is table and table.currentIndex() == cell(table, 6, "Product")


def test_refused_text_names_its_row_after_another_row_is_deleted(window):
    orders = window.editors.orders
    fill(orders.table, 7, Volume="lots")
    click_cell(orders.table, 6, "Volume")
    click(orders, "Delete")
    assert orders.refusal.text().startswith("Order 7, Volume")


def test_the_current_cell_stays_when_a_paste_adds_rows(window):
    table = window.editors.orders.table
    last = table.model().rowCount() - 1
    click_cell(table, last, "Volume")
    user.paste("100\n200\n")
    assert column(table, "Volume")[last:] == ["100", "200"]
    assert QApplication.focusWidget() is table and table.currentIndex() == cell(table, last, "Volume")


def test_a_change_by_hand_that_changes_nothing_says_so(window):
    window.document.open(project_of())
    editor = bring_up(window.editors.tabs, "Batches")
    assert not window.document.move_batch("B1", 0)
    assert editor.note.text() == "The plan is like that already. Nothing was changed."


def test_a_batch_with_no_window_is_called_firm_and_not_on_time(branching):
    editor = bring_up(branching.editors.tabs, "Batches")
    row = column(editor.table, "Status").index("proposed")
    click_cell(editor.table, row, "To")
    next(action for action in editor.commands.batch_menu.actions() if "Firm" in action.text()).trigger()
    assert column(editor.table, "Status")[row] == "firm"


def test_the_first_plan_is_not_compared_with_having_none(branching):
    document = branching.document
    planned = document.project
    document.open(replace(planned, orders=tuple(o for o in planned.orders if not o.id.startswith("B")), plan=None))
    assert document.run is not None
    document.replace("schedule", planned)
    assert document.score_before is None
