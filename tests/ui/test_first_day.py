"""What a scheduler meets on the first day, on the branching example."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipeapp.core.model.colours import colours_of
from pipeapp.core.planning.edits import changed_at
from pipeapp.core.planning.product_edits import spellings_to_join
from pipeapp.core.views.charts.marks import tank_breaches
from pipeapp.files.bundled import RESOURCES
from pipeapp.files.project_reader import load_draft
from tests.ui.user import bring_up, cell, click, click_cell, column, press, settle, titles

EXAMPLES = RESOURCES / "examples"


@pytest.fixture
def branching(window):
    window.files.open(EXAMPLES / "branching-line.pipe")
    settle()
    return window


def move_regular_behind_jet(window):
    assert window.document.move_batch("B4", 2) and window.document.run.score.forbidden_contacts


def test_the_sentence_under_the_line_is_shortened_and_never_cut_off(branching):
    sentence, shortened = branching.line.sentence, 0
    for time in range(0, 600, 25):
        branching.time_cursor.move_to(time)
        assert sentence.text().endswith(".")
        assert sentence.fontMetrics().horizontalAdvance(sentence.text()) <= sentence.contentsRect().width()
        shortened += sentence.text() != sentence.whole
    assert shortened


def test_arrivals_are_in_sight_and_a_button_puts_the_windows_first(branching):
    table = bring_up(branching.editors.tabs, "Orders").table
    where = cell(table, 0, "Where").column()
    assert cell(table, 0, "Arrives").column() < where < cell(table, 0, "Earliest").column()
    assert table.columnViewportPosition(where) < table.viewport().width()
    click(branching.editors.orders, "Arrivals")
    assert cell(table, 0, "Latest").column() < cell(table, 0, "Arrives").column()


def test_the_tank_overview_marks_a_breach_on_the_tanks_of_its_batch(branching):
    assert not tank_breaches(branching.document.run)
    move_regular_behind_jet(branching)
    bring_up(branching.results, "Tank levels")
    sheet, told = branching.results.tanks.chart.overview.sheet, set()
    for plot, _, view in sheet.cells:
        for x in range(int(view.area.left()), int(view.area.right()), 3):
            if sheet.hit(QPointF(x, view.area.top() + 5)).title == "Forbidden contact":
                told.add((plot.tank.station, plot.tank.product))
    run = branching.document.run
    assert told == {(order.destination, order.product) for order in run.project.orders if order.id.startswith("B4-")}


def test_undo_takes_back_what_was_said_of_a_change(branching):
    move_regular_behind_jet(branching)
    assert "Worse" in branching.statusBar().currentMessage()
    branching.menus.undo.trigger()
    assert not branching.statusBar().currentMessage()


def test_a_misspelled_station_can_be_joined_and_brings_up_no_textbook_views(branching):
    document = branching.document
    project = document.project
    document.edit("misspell", replace(project, tanks=changed_at(project.tanks, 0, station="ASH BY")))
    settle()
    assert document.faults and "Matrix" not in titles(branching.results)
    assert not branching.line.controls._switch_button.isVisible()
    click(branching.editors, 'Join as "Ashby"')
    assert not document.faults and document.project.tanks == project.tanks


def test_two_stations_with_names_alike_are_not_joined():
    project = load_draft(EXAMPLES / "branching-line.pipe")
    assert not spellings_to_join(replace(project, stations=changed_at(project.stations, 2, name="ashby")))


def test_a_station_with_a_space_in_its_name_can_be_typed_into_a_cell(branching):
    table = bring_up(branching.editors.tabs, "Outages").table
    click_cell(table, 0, "Place")
    for letter in "whole line":
        QTest.keyClicks(QApplication.focusWidget(), letter)
    assert QApplication.activePopupWidget() is None
    press("Tab")
    assert branching.document.project.outages[0].stops_whole_line
    assert table.currentIndex() == cell(table, 0, "Max rate")


def test_no_cost_is_shown_before_the_tanks_have_a_plan(branching):
    assert branching.summary.objective.isVisible()
    project = branching.document.project
    in_line = tuple(order for order in project.orders if not order.id.startswith("B"))
    branching.document.open(replace(project, orders=in_line, plan=None))
    settle()
    assert branching.summary.tanks.isVisible() and not branching.summary.objective.isVisible()


def test_compare_shows_a_long_change_whole(branching):
    branching.commands.keep_baseline()
    project = branching.document.project
    index = next(index for index, order in enumerate(project.orders) if order.id == "B1-Brookfield")
    branching.document.edit("resize", replace(project, orders=changed_at(project.orders, index, volume=115_500)))
    settle()
    changes = branching.results.compare.changes
    longest = max(column(changes, "Change"), key=len)
    lines = changes.rowHeight(0) // changes.fontMetrics().height()
    assert longest.startswith("new volume, ")
    assert changes.fontMetrics().horizontalAdvance(longest) < lines * changes.columnWidth(1)
    assert not changes.horizontalScrollBar().maximum()


def test_the_export_button_offers_to_print(branching):
    assert branching.menus.export.printing in branching.menus.export.actions()


def test_importing_a_new_product_on_the_command_line_keeps_the_colours(command, tmp_path):
    source, table, out = EXAMPLES / "line-375km.pipe", tmp_path / "orders.csv", tmp_path / "out.pipe"
    before = load_draft(source)
    order = before.orders[-1]
    table.write_text(f"id,product,source,destination,volume\nNEW,Avgas,{order.source},{order.destination},500\n")
    assert command("import", source, table, "--out", out)[0] == 0
    after = colours_of(load_draft(out))
    assert "Avgas" in after and colours_of(before).items() <= after.items()


def test_advancing_past_the_last_of_a_product_keeps_the_colours(command, tmp_path):
    planned, out = tmp_path / "planned.pipe", tmp_path / "out.pipe"
    planned.write_text(
        """{"format": "pipeapp-project", "version": 1, "after_plan": {"flush": "Z"},
        "stations": [{"name": "S", "role": "source"}, {"name": "D", "role": "destination"}],
        "segments": [{"from": "S", "to": "D", "volume": 1}],
        "orders": [{"id": "a", "product": "A", "source": "S", "destination": "D", "volume": 2},
                   {"id": "b", "product": "B", "source": "S", "destination": "D", "volume": 9}],
        "plan": {"sequence": ["a", "b"]}}"""
    )
    assert command("advance", planned, "--to", 5, "--out", out)[0] == 0
    after = colours_of(load_draft(out))
    assert "A" not in after and after.items() <= colours_of(load_draft(planned)).items()
