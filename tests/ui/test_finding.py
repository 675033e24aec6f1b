"""Ctrl+F, the filter, and where each order is."""

from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from tests.samples import CASES
from tests.ui import user
from tests.ui.user import cell, click_cell, column, fill, press, schedule


def choose(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())
    user.settle()


@pytest.fixture
def planned(qtbot, window):
    schedule(qtbot, window)
    return window


def test_typing_an_id_in_orders_finds_it_and_renames_nothing(planned):
    before, table = planned.document.project, planned.editors.orders.table
    click_cell(table, 0, "Order")
    user.type_keys("g95-03")
    order = [order.id for order in before.orders].index("G95-03")
    arrives = planned.document.display.time(planned.document.run.score.deliveries[order].start)
    assert planned.document.project is before and planned.editors.orders.selected() == [order]
    assert planned.time_cursor.order == "G95-03" and arrives in planned.find_bar.answer.whole
    press("Esc")
    assert not planned.find_bar.isVisible() and table.hasFocus()


def test_find_steps_through_batches_orders_and_depots(window):
    window.files.open(CASES / "network-bench/best/tree-30d.pipe")
    project, bar = window.document.project, window.find_bar
    press("Ctrl+F")
    user.type_keys("b1")
    assert window.time_cursor.batch == "B1" and bar.answer.whole.startswith("1 of ")
    press("Return")
    assert window.time_cursor.batch == "B10"
    user.type_over("depot b")
    bound_there = [row for row, order in enumerate(project.orders) if order.destination == "Depot B"]
    assert window.editors.orders.selected() == bound_there
    user.type_over("zzz")
    assert bar.answer.whole == "Nothing has that name." and window.document.finder.found is None


def test_the_filter_hides_rows_until_the_bar_is_closed(planned):
    document, bar, table = planned.document, planned.find_bar, planned.editors.orders.table
    document.edit(
        "ship", replace(document.project, orders=tuple(replace(o, shipper=o.id[0]) for o in document.project.orders))
    )
    press("Ctrl+F")
    choose(bar.depot, "TS")
    assert column(table, "Destination") == ["TS"] * 6 and "hides 12 orders" in planned.editors.orders.note.text()
    choose(bar.shipper, "G")
    choose(bar.product, "92# gasoline")
    assert set(column(table, "Product")) == {"92# gasoline"}
    name = cell(table, 0, "Order").data()
    fill(table, 0, Destination="DS3")
    assert cell(table, 0, "Order").data() == name
    assert next(order for order in document.project.orders if order.id == name).destination == "DS3"

    bar.dismiss()
    press("Ctrl+F")
    QTest.mouseClick(bar.problems, user.LEFT)
    missed = [delivery.order for delivery in document.run.score.deliveries if delivery.case != "on time"]
    assert missed and column(table, "Order") == missed
    bar.search.setFocus()
    press("Esc")
    assert len(column(table, "Order")) == 18


def test_orders_says_where_each_order_is_as_time_goes_on(qtbot, planned):
    table, run = planned.editors.orders.table, planned.document.run
    row = run.sequence[-1]
    delivery = run.score.deliveries[row]
    assert cell(table, row, "Where").data() == "not yet pumped"
    assert cell(table, row, "Arrives").data().startswith(f"{run.display.moment(delivery.start):%Y-%m-%d %H:%M}")
    for time, place in (
        (delivery.start - 0.01, "before "),
        (delivery.start + 0.01, "partly"),
        (delivery.finish, "delivered"),
    ):
        planned.time_cursor.move_to(time)
        qtbot.waitUntil(lambda place=place: cell(table, row, "Where").data().startswith(place))
