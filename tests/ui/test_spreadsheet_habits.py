"""The editors' tables act like a spreadsheet, and lose nothing that is typed."""

import json
from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pipeapp
from pipeapp import Order, Tank
from pipeapp.core.model.project import products_of
from pipeapp.drawing.product_colours import colouring
from tests.ui import user
from tests.ui.user import bring_up, cell, click, click_cell, column, fill, paste, press, schedule, select_range


@pytest.fixture
def table(window):
    return window.editors.orders.table


def volumes(window, first, last):
    return [order.volume for order in window.document.project.orders[first:last]]


def is_marked(table, row, title):
    return cell(table, row, title).data(Qt.ItemDataRole.BackgroundRole) is not None


def test_a_name_in_another_case_or_spacing_is_the_known_one(window, table, boxes):
    products = products_of(window.document.project)
    fill(table, 5, Product="0#DIESEL", Shipper="Acme  Oil")
    click_cell(table, 6, "Product")
    paste("95#  Gasoline\t ts")
    fill(table, 6, Shipper="acmeoil")
    fill(table, 7, Order="d-02")
    five, six = window.document.project.orders[5:7]
    assert (five.product, six.product, six.destination, six.shipper) == ("0# diesel", "95# gasoline", "TS", "Acme Oil")
    assert '"D-02" is taken' in window.editors.orders.refusal.text()
    assert products_of(window.document.project) == products and not boxes.seen


@pytest.mark.parametrize(
    ("answer", "stored"), [("Add Product", "0# disel"), ("Use 0# diesel", "0# diesel"), ("Cancel", "92# gasoline")]
)
def test_a_new_product_is_confirmed(window, table, boxes, answer, stored):
    boxes.answers = [answer]
    fill(table, 5, Product="0# disel")
    project = window.document.project
    assert len(boxes.seen) == 1 and project.orders[5].product == stored
    assert is_marked(table, 5, "Product") == (answer == "Cancel")
    prices = [rule.cost for rule in project.interfaces if "0# disel" in rule.products]
    assert prices == ([9000] * 3 if answer == "Add Product" else [])


def test_a_file_with_two_spellings_opens_as_it_is_and_offers_to_join_them(window, tmp_path, command):
    project = window.document.project
    both = replace(project, orders=(*project.orders[:-1], replace(project.orders[-1], product="0# Diesel")))
    pipeapp.save(both, tmp_path / "both.pipe")
    assert "count as different products" in "".join(
        command("solve", tmp_path / "both.pipe", "--method", "reversed-flow")[1:]
    )
    window.files.open(tmp_path / "both.pipe")
    user.settle()
    offer = window.editors.join_offer
    assert window.document.project == both and '"0# diesel" and "0# Diesel"' in offer.warning.text()
    click(offer, 'Join as "0# diesel"')
    assert products_of(window.document.project) == products_of(project) and not offer.isVisible()


def test_typing_and_pasting_read_alike_in_the_users_date_order(window, table):
    day_first, month_first = window.menus.date_orders.actions()
    month_first.trigger()
    fill(table, 5, Volume="12,5", Earliest="3/4/2027 6am", Latest="Mar 6 2027 18:00")
    click_cell(table, 6, "Volume")
    paste("12,5\t3/4/2027 6am\tMar 6 2027 18:00\r\n")
    for order in window.document.project.orders[5:7]:
        assert (order.volume, order.earliest, order.latest) == (12.5, datetime(2027, 3, 4, 6), datetime(2027, 3, 6, 18))
    day_first.trigger()
    fill(table, 5, Latest="3/4/2027 6am")
    assert window.document.project.orders[5].latest == datetime(2027, 4, 3, 6)


def test_a_pasted_column_settles_its_own_decimal_mark(window, table):
    click_cell(table, 5, "Volume")
    paste("1.200\n17.905,5\n")
    assert volumes(window, 5, 7) == [1200, 17905.5]


def test_refused_text_stays_in_its_cell_until_it_is_fixed(qtbot, window, table, boxes):
    orders, wanted = window.editors.orders, window.document.project.orders[7]
    fill(table, 7, Latest="next week", Weight=2)
    click_cell(table, 5, "Order")
    press("Ctrl+Del")
    assert (
        cell(table, 6, "Latest").data() == "next week" and is_marked(table, 6, "Latest") and orders.refusal.isVisible()
    )
    assert window.document.project.orders[6].latest == wanted.latest

    bring_up(window.editors.tabs, "Settings")
    assert '"next week" is not a date' in window.editors.faults.item(0).text()
    boxes.answers = ["Go to the Field"]
    click(window, "Schedule")
    window.activateWindow()
    assert not window.scheduler.running and table.isVisible() and table.currentIndex() == cell(table, 6, "Latest")
    fill(table, 6, Latest="9 Feb 12:00")
    assert window.document.project.orders[6].latest == datetime(2027, 2, 9, 12) and not orders.refusal.isVisible()


@pytest.mark.parametrize("keys", ["Esc", "Ctrl+Z"])
def test_refused_text_can_be_dropped_without_undoing_the_edit_before(window, table, keys):
    fill(table, 5, Volume=700)
    fill(table, 5, Volume="lots")
    press("Up")
    press(keys)
    assert cell(table, 5, "Volume").data() == "700" and not window.editors.refusals()


def test_saving_says_that_refused_text_is_left_out(table, boxes, choose_file, tmp_path):
    fill(table, 5, Volume="lots")
    choose_file(tmp_path / "line.pipe")
    press("Ctrl+S")
    assert "saved without some of what you typed" in boxes.seen[0]


def test_refused_text_stays_in_a_field_of_the_settings(window):
    settings = bring_up(window.editors.tabs, "Settings")
    user.fill_field(settings.rate, "fast")
    user.fill_field(settings.stop_cost, "12,5")
    assert window.document.project.costs.stop == 12.5
    assert settings.rate.text() == "fast" and settings.rate.property("faulty") and settings.refusal.isVisible()
    user.fill_field(settings.rate, "900")
    assert window.document.project.rate == 900 and not settings.refusal.isVisible()


def test_delete_clears_cells_and_keeps_the_order(qtbot, window, table):
    schedule(qtbot, window)
    before = window.document.project
    select_range(table, (5, "Earliest"), (6, "Latest"))
    press("Del")
    assert window.document.project.orders[5:7] == tuple(
        replace(o, earliest=None, latest=None) for o in before.orders[5:7]
    )
    click_cell(table, 5, "Volume")
    press("Del")
    assert cell(table, 5, "Volume").data() == "" and is_marked(table, 5, "Volume") and window.document.run is None
    press("Ctrl+Z")
    press("Ctrl+Z")
    assert window.document.project == before


def test_colours_stay_when_products_are_added_chosen_saved_and_reopened(window, table, boxes, choose_file, tmp_path):
    def shown():
        return {name: window.document.colour(name).name() for name in products_of(window.document.project)}

    first, path = shown(), tmp_path / "line.pipe"
    choose_file(path)
    press("Ctrl+S")
    assert json.loads(path.read_text())["version"] == 1
    boxes.answers = ["Add Product"]
    fill(table, 5, Product="0 Avgas")
    window.activateWindow()
    assert first.items() < shown().items() and len(set(shown().values())) == 4
    fill(bring_up(window.editors.tabs, "Products").table, 1, Colour="Wine")
    chosen = shown()
    assert chosen["0# diesel"] == "#882255"
    press("Ctrl+S")
    window.start_on(None)
    assert shown() == chosen == {name: colouring(pipeapp.load(path))(name).name() for name in chosen}


def test_a_copied_cell_or_range_is_pasted_as_cells_in_one_undo(window, table):
    before = window.document.project
    click_cell(table, 5, "Volume")
    press("Ctrl+C")
    select_range(table, (7, "Volume"), (9, "Volume"))
    press("Ctrl+V")
    assert volumes(window, 7, 10) == [before.orders[5].volume] * 3
    press("Ctrl+Z")
    select_range(table, (5, "Product"), (6, "Latest"))
    press("Ctrl+C")
    click_cell(table, 8, "Product")
    press("Ctrl+V")
    pasted = window.document.project.orders[8:10]
    assert [replace(new, id=old.id) for old, new in zip(before.orders[5:7], pasted, strict=True)] == list(
        before.orders[5:7]
    )
    press("Ctrl+Z")
    assert window.document.project == before


def test_a_paste_beyond_the_last_row_adds_rows_and_keeps_what_it_cannot_read(window, table):
    click(window.editors.orders, "Add")
    paste("X1\t0# diesel\tTS\t500\nX2\t0# diesel\tNowhere\t6 00x\n")
    assert window.document.project.orders[18] == Order("X1", "0# diesel", "IS", "TS", 500)
    assert [cell(table, 19, title).data() for title in ("Order", "Destination", "Volume")] == ["X2", "Nowhere", "6 00x"]


def test_a_table_with_headings_is_imported_and_not_pasted_over_the_cells(window, table):
    click_cell(table, 0, "Order")
    opened = []
    user.in_next_dialog(lambda dialog: (opened.append(dialog.windowTitle()), dialog.reject()))
    paste("Order\tProduct\tDestination\tVolume\nX2\t0# diesel\tDS2\t700\n")
    assert opened[0].startswith("Import") and not window.document.modified


def test_fill_down_and_one_edit_to_many_rows(window, table):
    first = window.document.project.orders[5]
    select_range(table, (5, "Order"), (8, "Volume"))
    press("Ctrl+D")
    assert volumes(window, 5, 9) == [first.volume] * 4 and len(set(column(table, "Order"))) == 18
    assert not window.editors.refusals()
    select_range(table, (6, "Volume"), (9, "Volume"))
    press("F2")
    press("Return")
    assert volumes(window, 5, 9) == [first.volume] * 4
    user.type_keys("450")
    press("Return")
    assert volumes(window, 5, 10) == [first.volume, 450, 450, 450, 450]


def test_enter_moves_down_and_tab_moves_right(window, table):
    click_cell(table, 5, "Volume")
    for text in ("100", "200"):
        user.type_keys(text)
        press("Return")
    press("Return")
    user.type_keys("400")
    press("Tab")
    assert volumes(window, 5, 7) == [100, 200] and volumes(window, 8, 9) == [400]
    assert table.currentIndex() == cell(table, 8, "Earliest") and table.hasFocus()


def test_the_id_column_stays_in_sight(window, table):
    click_cell(table, 17, "Segregated")
    frozen, scrolled = table.frozen, table.horizontalScrollBar().value()
    assert scrolled and frozen.isVisible() and frozen.rowViewportPosition(16) == table.rowViewportPosition(16)
    QTest.mouseClick(frozen.viewport(), user.LEFT, pos=frozen.visualRect(cell(table, 16, "Order")).center())
    assert window.editors.orders.selected() == [16] and table.horizontalScrollBar().value() == scrolled
    press("F2")
    editor = QApplication.focusWidget()
    assert QApplication.widgetAt(editor.mapToGlobal(editor.rect().center())) is editor


def test_a_new_order_and_a_new_tank_start_blank(window, table):
    click(window.editors.orders, "Add")
    assert [cell(table, 18, title).data() for title in ("Product", "Destination", "Volume", "Latest")] == [""] * 4
    assert table.viewport().rect().contains(table.visualRect(table.currentIndex()))
    user.type_keys("Mine")
    press("Return")
    assert window.document.project.orders[18].id == "Mine"
    tanks = bring_up(window.editors.tabs, "Tanks")
    click(tanks, "Add")
    assert window.document.project.tanks == (Tank("", "", 0, 0, 0),)
    assert {tanks.model.index(0, at).data() for at in range(tanks.model.columnCount())} == {""}
