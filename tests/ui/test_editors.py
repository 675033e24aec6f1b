from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipeapp import InterfaceRule, Outage, Project, Tank
from pipeapp.core.planning import fill_list
from tests.samples import line_of
from tests.ui import user
from tests.ui.user import bring_up, cell, click, click_cell, column, fill, open_example, press, schedule


def test_orders_are_added_duplicated_deleted_and_all_undone(qtbot, window):
    schedule(qtbot, window)
    first, orders = window.document.project, window.editors.orders
    click_cell(orders.table, 5, "Order")
    press("Ctrl+Shift+D")
    click_cell(orders.table, 6, "Order")
    press("Ctrl+Del")
    assert column(orders.table, "Order")[-1] == "G92-09" and "G92-02" not in column(orders.table, "Order")
    kept = [order for order in window.document.run.plan.sequence if order in first.plan.sequence]
    assert kept == [order for order in first.plan.sequence if order != "G92-02"]
    last = window.document.project
    for _ in range(2):
        press("Ctrl+Z")
    assert window.document.project == first
    for _ in range(2):
        press("Ctrl+Y")
    assert window.document.project == last


def test_a_sorted_table_edits_the_order_that_it_shows(window):
    table = window.editors.orders.table
    table.sortByColumn(cell(table, 0, "Volume").column(), Qt.SortOrder.AscendingOrder)
    assert column(table, "Volume")[:3] == ["4,667", "5,874", "5,917"]
    fill(table, 0, Weight=3)
    assert [order.id for order in window.document.project.orders if order.weight == 3] == ["G95-03"]


def test_a_fault_is_marked_in_its_cell_and_hides_the_results_until_mended(qtbot, window, boxes):
    schedule(qtbot, window)
    table, plan = window.editors.orders.table, window.document.project.plan
    fill(table, 6, Latest="2027-02-01 08:00")
    assert "the window is reversed" in cell(table, 6, "Latest").data(Qt.ItemDataRole.ToolTipRole)
    assert window.document.run is None and not window.summary.on_time.isVisible()
    click(window, "Schedule")
    assert "Order 7 (G92-02), latest" in boxes.seen[0]
    window.activateWindow()
    bring_up(window.editors.tabs, "Settings")
    faults = window.editors.faults
    QTest.mouseClick(faults.viewport(), user.LEFT, pos=faults.visualItemRect(faults.item(0)).center())
    assert table.isVisible() and table.currentIndex() == cell(table, 6, "Latest")
    fill(table, 6, Latest="2027-02-10")
    assert window.document.project.orders[6].latest == datetime(2027, 2, 11)
    assert window.document.run.plan.sequence == plan.sequence


def test_text_that_cannot_be_used_is_refused_with_its_reason(window):
    orders, before = window.editors.orders, window.document.project
    for cells, words in (({"Volume": "1,,5"}, '"1,,5" is not a number'), ({"Order": "D-02"}, '"D-02" is taken')):
        fill(orders.table, 0, **cells)
        assert orders.refusal.isVisible() and words in orders.refusal.text()
    assert window.document.project is before


def test_renaming_a_station_carries_its_orders(window):
    fill(bring_up(window.editors.tabs, "Stations").table, 4, Station="Harbour")
    assert not window.document.faults
    assert column(bring_up(window.editors.tabs, "Orders").table, "Destination").count("Harbour") == 6


def test_a_segment_is_entered_as_length_and_bore(window):
    line = bring_up(window.editors.tabs, "Stations")
    fill(line.table, 4, Length=50, Bore="15.748 in")
    segment = window.document.project.segments[3]
    assert (segment.volume, segment.length_km, round(segment.bore_mm)) == (6283, 50, 400)


def test_line_fill_is_drawn_and_summed_as_it_is_typed(window):
    editor = bring_up(window.editors.tabs, "Line fill")
    assert editor.note.text() == "The line is full: 67,499 m3."
    user.start_typing(editor.table, 0, "In the line", "22000")
    assert editor.note.text() == "485 m3 missing, of 67,499 m3." and not window.document.modified
    assert window.line.drawing.scene.frame.segments[3][-1].parcel is None
    press("Return")
    click(editor, "Add")
    assert column(editor.table, "In the line")[-1] == "485"
    fill(editor.table, 5, In_the_line=500)
    assert editor.note.text().startswith("15 m3 too much") and "overfull" in window.editors.faults.item(0).text()
    click(editor, "Take the rest")
    click(editor, "Add")
    assert column(editor.table, "In the line")[-2:] == ["243", "242"] and not window.document.faults
    fill(editor.table, 0, Still_to_pump=1000)
    assert window.document.project.orders[4].volume == 23000


def test_the_grid_forbids_a_pair_and_the_contact_is_shown(qtbot, window):
    schedule(qtbot, window)
    grid = bring_up(window.editors.tabs, "Interfaces").grid
    click_cell(grid.table, 2, "92#")
    grid.forbidden.click()
    user.fill_field(grid.transmix, "35")
    assert window.document.project.interfaces[1] == InterfaceRule(("92# gasoline", "95# gasoline"), True, 35, 1500)
    assert cell(grid.table, 1, "95#").data() == "forbidden" and window.summary.forbidden.value.text() == "8"
    QTest.mouseClick(window.summary.forbidden, user.LEFT)
    assert column(window.results.interfaces.table, "Rule").count("forbidden") == 8


def test_outages_tanks_holds_and_settings_reach_the_plan(qtbot, window):
    schedule(qtbot, window)
    outages = bring_up(window.editors.tabs, "Outages")
    click(outages, "Add")
    fill(outages.table, 0, End="2027-02-01 09:00")
    assert window.document.project.outages == (Outage(datetime(2027, 2, 1, 7), datetime(2027, 2, 1, 9)),)
    assert window.line.sentence.whole == "The line is stopped until Mon 1 Feb 09:00: outage."

    tanks = bring_up(window.editors.tabs, "Tanks")
    click(tanks, "Add")
    fill(tanks.table, 0, Station="TS", Product="0# diesel", Capacity=9000)
    assert window.document.project.tanks == (Tank("TS", "0# diesel", 9000, 0, 0),)
    assert window.summary.tanks.value.text() == "1"

    holds = bring_up(window.editors.tabs, "Holds")
    best = window.document.run.score.objective
    fill(holds.table, 0, Until="2027-02-09 00:00")
    assert window.document.run.score.objective > best
    click(holds, "Best holds")
    assert window.document.run.score.objective == best

    settings = bring_up(window.editors.tabs, "Settings")
    user.fill_field(settings.zone, "Europe/Paris")
    user.fill_field(settings.rate, "0")
    assert window.document.project.timezone == "Europe/Paris" and settings.rate.property("faulty")


def test_a_textbook_problem_hides_what_it_does_not_use(window):
    tabs = window.editors.tabs
    open_example(window, "Example 2")
    assert user.titles(tabs) == ["Line", "Orders", "Sequence", "Settings"]
    assert user.titles(tabs.widget(0)) == ["Stations", "Products", "Interfaces"]
    assert window.editors.orders.model.columnCount() == 7
    assert bring_up(tabs, "Stations").model.columnCount() == 3
    window.menus.all_fields.trigger()
    assert user.titles(tabs) == ["Line", "Demand", "Plan", "Settings"]
    assert bring_up(tabs, "Orders").model.columnCount() == 14


def test_the_selected_order_can_vanish_under_any_table(qtbot, window):
    schedule(qtbot, window)
    window.results.bring_up(window.results.violations)
    click_cell(window.editors.orders.table, 17, "Order")
    click(window.editors.orders, "Duplicate")
    sequence = bring_up(window.editors.tabs, "Batches")
    assert window.time_cursor.order == "D-07"
    window.menus.undo.trigger()
    assert window.time_cursor.order is None and sequence.table.model().rowCount() == 13


def test_a_plan_that_lands_leaves_typing_alone(qtbot, window):
    settings = bring_up(window.editors.tabs, "Settings")
    for field, shown in ((settings.name, settings.name.text), (settings.notes, settings.notes.toPlainText)):
        field.setFocus()
        user.type_over("Half a th")
        window.document.set_plan("drop", None)
        window.scheduler.start("reversed-flow", 10)
        qtbot.waitUntil(lambda: not window.scheduler.running)
        assert window.document.run is not None and shown() == "Half a th"
    settings.name.setFocus()
    assert (window.document.project.name, window.document.project.notes) == ("Half a th", "Half a th")


def test_an_edit_past_a_limit_is_refused(window):
    window.document.open(line_of([1] * 199, []))
    line = bring_up(window.editors.tabs, "Stations")
    click(line, "Add")
    assert "limit of 200 stations" in line.refusal.text() and not window.document.modified


def test_a_line_can_be_begun_from_no_stations(window):
    window.document.open(Project(stations=(), segments=()))
    line = bring_up(window.editors.tabs, "Stations")
    click(line, "Add")
    click(line, "Add")
    assert not window.document.faults


def test_changing_the_unit_converts_the_figures_and_keeps_the_times(qtbot, window, boxes):
    schedule(qtbot, window)
    before = window.document.run.timeline.end
    boxes.answers = ["Convert"]
    user.fill_field(bring_up(window.editors.tabs, "Settings").unit, "bbl")
    project = window.document.project
    assert (project.volume_unit, project.rate, len(boxes.seen)) == ("bbl", 6918.792, 1)
    assert fill_list.shortfall(project) == (0, 0) and len(project.plan.sequence) == 13
    assert window.document.run.timeline.end == pytest.approx(before, abs=1e-3)


def test_ctrl_tab_reaches_every_editor_and_lands_in_its_table(qtbot, window):
    schedule(qtbot, window)
    press("Ctrl+1")
    tabs, pages = window.editors.tabs, []
    while tabs.current_page() not in pages:
        pages.append(tabs.current_page())
        assert getattr(window.editors, pages[-1]).isAncestorOf(QApplication.focusWidget())
        press("Ctrl+Tab")
    assert pages[:4] == ["orders", "tanks", "sequence", "holds"]
    assert pages[-6:] == ["settings", "line", "line_fill", "outages", "products", "interfaces"]
