"""Entering and changing a branching line that is planned from its tanks."""

from dataclasses import replace
from datetime import datetime

import pytest

import pipeapp
from pipeapp import Costs, Forecast, Outage, Part, Product
from pipeapp.files.bundled import FIRST_EXAMPLE
from pipeapp.ui.shell.main_window import MainWindow
from tests.samples import CASES
from tests.ui import user
from tests.ui.user import bring_up, cell, click, click_cell, column, fill, paste, press

PAGES = ("line", "line_fill", "outages", "products", "interfaces", "orders", "tanks", "forecasts", "settings")


@pytest.fixture
def tree(window):
    window.document.open(replace(pipeapp.load(FIRST_EXAMPLE), plan=None))
    return window


def test_the_first_start_shows_the_branching_line_and_builds_only_the_tab_in_sight(qtbot):
    window = MainWindow()
    qtbot.addWidget(window)
    window.start_on(None)
    window.show()
    assert window.document.project == pipeapp.load(FIRST_EXAMPLE) and window.document.project.allow_new_orders
    assert not window.document.cautions
    assert [name for name in PAGES if name in vars(window.editors)] == ["tanks"]


@pytest.mark.slow
def test_every_tab_shows_every_kind_of_project_and_changes_none(window):
    for path in sorted((CASES / "network-rules").glob("*.pipe")):
        project = pipeapp.load(path)
        window.document.open(project)
        for name in PAGES:
            editor = getattr(window.editors, name)
            if hasattr(editor, "model"):
                editor.refresh()
                texts = [[field.text(row) for field in editor.model.fields] for row in editor.model.records]
                assert len(texts) == editor.count(project)
        assert window.document.project is project


def test_limits_of_stations_segments_and_products(tree):
    line = bring_up(tree.editors.tabs, "Stations")
    fill(line.table, 2, Station_min=100, Segment_min=200, Min_batch=900, Margin=300, Length="50 km")
    station, segment = tree.document.project.stations[2], tree.document.project.segments[1]
    assert (station.min_rate, station.margin, segment.min_rate, segment.min_batch) == (100, 300, 200, 900)
    assert (segment.length_km, cell(line.table, 2, "Length").data()) == (50, "31.069")
    fill(line.table, 1, Fed_from="Carlow")
    assert "loop" in line.refusal.text() and cell(line.table, 1, "Fed from").data() == "Carlow"

    products = bring_up(tree.editors.tabs, "Products")
    user.in_next_dialog(lambda dialog: (dialog.setTextValue("Xylene"), dialog.accept()))
    click(products, "Add…")
    tree.activateWindow()
    fill(products.table, 4, Max_rate=1500)
    assert tree.document.project.products == (Product("Xylene", 1500),)
    click_cell(products.table, 0, "Product")
    click(products, "Delete")
    assert "it is used by" in products.refusal.text()


def test_an_outage_has_a_place_a_rate_and_a_reason(tree):
    outages = bring_up(tree.editors.tabs, "Outages")
    click(outages, "Add")
    fill(outages.table, 1, Place="Ashby to Airport", Max_rate=800, Reason="Pig run")
    start, end = datetime(2027, 5, 3, 6), datetime(2027, 5, 3, 10)
    assert tree.document.project.outages[1] == Outage(start, end, None, "Airport", 800, "Pig run")


def test_a_forecast_is_pasted_and_kept_in_time_order(tree):
    tanks = bring_up(tree.editors.tabs, "Tanks")
    click_cell(tanks.table, 1, "Stock")
    click(tanks, "Forecast")
    tree.editors.forecasts.setFocus()
    paste("20 May\t7000\n10 May\t5000\n")
    assert tree.document.project.tanks[1].forecast == (
        Forecast(datetime(2027, 5, 10), 5000),
        Forecast(datetime(2027, 5, 20), 7000),
    )
    assert cell(bring_up(tree.editors.tabs, "Tanks").table, 1, "Forecast").data() == "2 changes"


def test_line_fill_is_given_by_product_then_by_order_and_mixed(tree):
    project = tree.document.project
    tree.document.open(replace(project, orders=(), segments=tuple(replace(s, contents=()) for s in project.segments)))
    editor = bring_up(tree.editors.tabs, "Line fill")
    assert column(editor.table, "Product") == ["empty pipe"] * 3
    for row, product in enumerate(("diesel", "jet", "regular")):
        fill(editor.table, row, Product=product)
    orders = tree.document.project.orders
    assert [(o.product, o.destination, o.proposed) for o in orders] == [
        ("Diesel", "Eastport", True),
        ("Jet", "Airport", True),
        ("Regular", "Fernhill", True),
    ]
    assert editor.note.text().startswith("The line is full") and not tree.document.faults
    click_cell(editor.table, 1, "Product")
    click(editor, "Add")
    fill(editor.table, 2, Product="Jet", Order="Mine")
    click_cell(editor.table, 2, "Mixed")
    press("Space")
    (mix,) = tree.document.project.segments[5].contents
    assert isinstance(mix, Part) and mix.pieces[1].order == "Mine" and not tree.document.project.orders[-1].proposed
    assert column(editor.table, "Destination") == ["any", "Airport", "Airport", "any"]


@pytest.mark.parametrize(
    ("lacking", "field"),
    [({"horizon": None}, "horizon"), ({"costs": Costs()}, "tank_cost"), ({"min_batch": 0}, "min_batch")],
)
def test_schedule_leads_to_what_new_orders_need(tree, boxes, lacking, field):
    tree.document.open(replace(tree.document.project, **lacking))
    boxes.answers = ["Go to the Field"]
    click(tree, "Schedule")
    widget = getattr(tree.editors.settings, field)
    assert not tree.scheduler.running and tree.focusWidget() is widget and not widget.visibleRegion().isEmpty()


def test_a_low_window_gives_the_tables_the_room_of_the_line(tree):
    tree.resize(960, 520)
    user.settle()
    table = tree.editors.tanks.table
    assert not tree.line.isVisible() and table.viewport().height() > 5 * table.rowHeight(0)
    tree.resize(1366, 740)
    user.settle()
    assert tree.line.isVisible()
