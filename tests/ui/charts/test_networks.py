"""The charts on a line with a branch and strips: routes, marks, rates, the filter, and dragging a batch."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt

from pipeapp import InterfaceRule, Outage, Plan, Tank
from pipeapp.core.views.filtering import Filter, find
from pipeapp.ui.charts.delivery_chart import DeliveryChart
from pipeapp.ui.charts.rate_chart import RateChart
from pipeapp.ui.charts.tank_chart import TankChart
from pipeapp.ui.charts.time_distance_chart import TimeDistanceChart
from pipeapp.ui.charts.time_plot import HOW_TO_ZOOM
from pipeapp.ui.widgets import theme
from tests.samples import case
from tests.ui.charts.looking import (
    branching_project,
    drag,
    pixels,
    rgb,
    said_at,
    small_project,
    spot,
    times_in,
    with_segment,
)

KINDS = [DeliveryChart, TimeDistanceChart, RateChart, TankChart]
TANKS = (Tank("A", "Jet", 200, 50, 24), Tank("T", "Petrol", 200, 50, 24))
LEFT = Qt.MouseButton.LeftButton


def in_strip(chart, time):
    return QPoint(spot(chart, time).x(), round(chart.plot.view.area.top()) - 9)


def in_top_row(chart, time):
    return QPoint(spot(chart, time).x(), round(chart.plot.view.area.top()) + 14)


def ids(document):
    return [batch.id for batch in document.run.batches]


@pytest.mark.parametrize("kind", KINDS)
def test_every_breach_slow_spell_and_local_outage_is_marked_and_explained(chart_of, kind):
    project = branching_project(
        tanks=TANKS,
        interfaces=(InterfaceRule(("Jet", "Petrol"), forbidden=True),),
        outages=(Outage(3, 6, segment="X", reason="Valve repair"),),
    )
    project = with_segment(with_segment(project, "T", min_rate=5), "A", min_batch=90)
    stations = tuple(replace(s, margin=5) if s.name == "A" else s for s in project.stations)
    chart, _, _ = chart_of(kind, replace(project, stations=stations))
    assert {"Forbidden contact", "Small batch", "Close cut", "Slow", "Local outage"} <= set(chart.plot.key.texts)
    for time, words in ((12, "Forbidden contact"), (12, "only 80 units"), (10, "Close cut"), (16, "Slow")):
        assert words in said_at(chart, in_strip(chart, time))
    assert "the segment to X is out of service from t = 3 to t = 6. Reason: Valve repair" in said_at(
        chart, in_strip(chart, 4)
    )
    top = chart.plot.view.area.top()
    assert times_in(chart, theme.LIGHT.bad, top - 16, top - 3) == pytest.approx((10, 30), abs=0.6)
    # The signs of the breaches hide the ends of this bar, so they are measured again on a chart with no breach.
    assert times_in(chart, theme.LIGHT.caution, top - 5, top - 3) == pytest.approx((10, 22), abs=1)
    chart, _, _ = chart_of(kind, replace(with_segment(project, "A", min_batch=None), interfaces=()))
    top = chart.plot.view.area.top()
    assert times_in(chart, theme.LIGHT.caution, top - 5, top - 3) == pytest.approx((10, 22), abs=0.6)


def test_the_time_distance_chart_follows_the_chosen_route(qtbot, chart_of):
    chart, document, cursor = chart_of(TimeDistanceChart, branching_project())
    assert [chart.route.itemText(index) for index in range(2)] == ["To T", "To X"]
    low = spot(chart, 0, share=0.92).y()
    assert times_in(chart, document.colour("Petrol"), low, low + 1)
    qtbot.keyClick(chart.route, Qt.Key.Key_Down)
    assert not times_in(chart, document.colour("Petrol"), low, low + 1)
    assert said_at(chart, QPoint(5, low)).startswith("X")
    cursor.select("PT")
    assert chart.route.currentText() == "To T"
    document.open(small_project())
    assert not chart.route.isVisible()


def test_a_strip_is_dashed_and_a_full_stream_is_solid(chart_of):
    chart, _, _ = chart_of(TimeDistanceChart, branching_project())
    row = pixels(chart)[spot(chart, 0, order=0).y()] == rgb(theme.LIGHT.text)
    assert row[spot(chart, 1).x() : spot(chart, 9).x()].all()
    assert 0.4 < row[spot(chart, 11).x() : spot(chart, 21).x()].mean() < 0.8


def test_a_batch_lists_its_deliveries_and_a_click_selects_it(qtbot, chart_of):
    chart, _, cursor = chart_of(TimeDistanceChart, branching_project())
    point = spot(chart, 11, share=0.3)
    assert all(name in said_at(chart, point) for name in ("B1", "JA", "JT", "JX"))
    qtbot.mouseClick(chart.plot.viewport(), LEFT, pos=point)
    assert (cursor.batch, cursor.order) == ("B1", None)


def test_deliveries_that_overlap_lie_side_by_side(chart_of):
    project = branching_project()
    orders = tuple(replace(order, destination="A") if order.id == "JX" else order for order in project.orders)
    chart, document, _ = chart_of(DeliveryChart, replace(project, orders=orders))
    for name in ("JA", "JX"):
        point = spot(chart, 12, order=document.problem.index[name])
        assert said_at(chart, point).startswith(name)
        assert times_in(chart, document.colour("Jet"), point.y(), point.y() + 1) == pytest.approx((10, 22), abs=0.3)


def test_the_rate_chart_shows_the_bottleneck(chart_of):
    chart, _, _ = chart_of(RateChart, with_segment(branching_project(), "X", max_rate=1))
    assert chart.plot.key.texts[0].startswith("Bottleneck: the segment to X")
    said = said_at(chart, spot(chart, 20, share=0.9))
    assert said.startswith("To X 1 unit/period") and "held back by the limit of 1 unit/period from A to X" in said
    assert [text for _, text in chart.plot.picture.readings(chart.plot.view, 20)] == ["3", "3", "1", "1"]
    row = pixels(chart)[spot(chart, 0, share=0.9).y()]
    above = pixels(chart)[spot(chart, 0, share=0.47).y()]
    assert len({row[spot(chart, 5).x()], row[spot(chart, 23).x()], above[spot(chart, 23).x()]}) == 3


@pytest.mark.parametrize("kind", [DeliveryChart, TimeDistanceChart, RateChart, TankChart])
def test_the_filter_takes_other_products_out(chart_of, kind):
    chart, document, _ = chart_of(kind, branching_project(tanks=TANKS))
    assert times_in(chart, document.colour("Petrol"))
    document.finder.set_filter(Filter(product="Jet"))
    assert times_in(chart, document.colour("Jet")) and not times_in(chart, document.colour("Petrol"))
    document.finder.clear()
    assert times_in(chart, document.colour("Petrol"))


def test_a_filter_by_depot_keeps_its_rows_and_its_route(chart_of):
    chart, document, _ = chart_of(RateChart, branching_project())
    document.finder.set_filter(Filter(depot="X"))
    assert [row.name for row in chart.plot.picture.rows] == ["Pump", "To A", "To X"]
    chart, document, _ = chart_of(TimeDistanceChart, branching_project())
    document.finder.set_filter(Filter(depot="X"))
    assert chart.route.currentText() == "To X"
    chart, document, _ = chart_of(DeliveryChart, branching_project())
    document.finder.set_filter(Filter(problems_only=True))
    assert chart.hint.isVisible() and chart.hint.text() == "No order passes the filter."


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_search_finds_is_picked_out(chart_of, kind):
    chart, document, cursor = chart_of(kind, branching_project(tanks=TANKS))
    before = pixels(chart)
    (found,) = find(document.project, "B1")
    document.finder.show(found)
    cursor.select(found.orders[0])
    assert document.problem.ids(chart.plot.selected.orders) == ("JA", "JT", "JX")
    assert (pixels(chart) != before).any()


@pytest.mark.parametrize("kind", [DeliveryChart, TimeDistanceChart, RateChart])
def test_only_a_crowded_chart_says_how_to_zoom(chart_of, kind):
    chart, document, _ = chart_of(kind, branching_project())
    assert HOW_TO_ZOOM not in chart.plot.key.texts
    document.open(case("network-bench/best/tree-30d"))
    assert HOW_TO_ZOOM in chart.plot.key.texts


def test_a_dragged_batch_moves_as_one_undo(qtbot, chart_of):
    chart, document, cursor = chart_of(DeliveryChart, branching_project())
    drag(qtbot, chart, in_top_row(chart, 5), in_top_row(chart, 19))
    assert ids(document) == ["B2", "B1", "B3"] and cursor.batch == "B1"
    assert times_in(chart, document.colour("Petrol"), bottom=chart.plot.view.area.top() + 8) == pytest.approx(
        (0, 8), abs=0.3
    )
    document.undo_stack.undo()
    assert ids(document) == ["B1", "B2", "B3"]


def test_a_drag_says_what_it_would_do_and_escape_drops_it(qtbot, chart_of):
    chart, document, _ = chart_of(DeliveryChart, branching_project())
    viewport, before = chart.plot.viewport(), pixels(chart)
    qtbot.mousePress(viewport, LEFT, pos=in_top_row(chart, 5))
    for time, words in ((8, "B1 stays in its place"), (19, "Move B1 before B3"), (30, "Move B1 to the end")):
        qtbot.mouseMove(viewport, in_top_row(chart, time))
        assert chart.plot.drag.words == words and (pixels(chart) != before).any()
    qtbot.keyClick(chart.plot, Qt.Key.Key_Escape)
    qtbot.mouseRelease(viewport, LEFT, pos=in_top_row(chart, 30))
    assert not document.undo_stack.count() and (pixels(chart) == before).all()


def test_a_locked_batch_stays_and_the_user_is_told_why(qtbot, chart_of):
    project = branching_project()
    chart, document, _ = chart_of(DeliveryChart, replace(project, plan=replace(project.plan, locked=1)))
    with qtbot.waitSignal(document.announced, timeout=100) as told:
        drag(qtbot, chart, in_top_row(chart, 5), in_top_row(chart, 19))
    assert ids(document) == ["B1", "B2", "B3"] and "locked" in told.args[0]


def test_a_plan_that_schedule_is_still_working_on_is_not_changed(qtbot, chart_of):
    chart, document, _ = chart_of(DeliveryChart, branching_project())
    document.preview(document.run.retimed(None))
    with qtbot.waitSignal(document.announced, timeout=100) as told:
        drag(qtbot, chart, in_top_row(chart, 5), in_top_row(chart, 19))
    assert not document.undo_stack.count() and "still working" in told.args[0]


def test_on_the_time_distance_chart_only_a_selected_band_is_dragged(qtbot, chart_of):
    chart, document, cursor = chart_of(TimeDistanceChart, small_project())
    start, end = spot(chart, 9, share=0.15), spot(chart, 22, share=0.15)
    drag(qtbot, chart, start, end)
    assert not document.undo_stack.count()
    cursor.select("A")
    drag(qtbot, chart, start, end)
    assert document.project.plan == Plan(("B", "A"))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.quick_cases(1)
def test_every_rule_case_can_be_drawn_and_pointed_at(chart_of, kind):
    chart, document, _ = chart_of(kind, branching_project(), size=(520, 300))
    for number in range(1 + KINDS.index(kind), 41, 4):
        project = case(f"network-rules/network-{number:02}")
        order = project.orders[0]
        document.open(replace(project, tanks=project.tanks[:3] or (Tank(order.destination, order.product, 5, 2, 1),)))
        assert len(set(pixels(chart).ravel().tolist())) > 20
        points = [QPoint(x, y) for x in range(5, chart.width(), 97) for y in range(0, chart.height(), 19)]
        assert len({said_at(chart, point) for point in points}) > 1
