"""What each chart shows, read from its pixels."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from pipeapp import Tank
from pipeapp.ui.charts import time_distance_chart
from pipeapp.ui.charts.delivery_chart import DeliveryChart
from pipeapp.ui.charts.tank_chart import TankChart
from pipeapp.ui.charts.time_distance_chart import TimeDistanceChart
from pipeapp.ui.widgets import theme
from tests.samples import line_of
from tests.ui.charts.looking import pixels, rgb, said_at, small_project, spot, times_in, wheel


def near(*times):
    return pytest.approx(times, abs=0.3)


def level_with(chart, order):
    y = spot(chart, 0, order).y()
    return y, y + 1


def test_deliveries_lie_at_their_times_under_what_is_pumped(chart_of):
    chart, document, _ = chart_of(DeliveryChart, small_project())
    assert times_in(chart, document.colour("Jet"), *level_with(chart, 0)) == near(10, 20)
    assert times_in(chart, document.colour("Petrol"), *level_with(chart, 1)) == near(50, 60)
    top = chart.plot.view.area.top()
    assert times_in(chart, document.colour("Petrol"), top, top + 8) == near(10, 20)
    assert times_in(chart, theme.pale(document.colour("Diesel")), top, top + 8) == near(20, 60)


def test_early_and_late_parts_are_marked(chart_of):
    chart, _, _ = chart_of(DeliveryChart, small_project())
    half = chart.plot.picture.rows(chart.plot.view.height).window_half
    for order, tone, part in ((0, theme.LIGHT.caution, (10, 14)), (1, theme.LIGHT.bad, (53, 60))):
        edge = spot(chart, 0, order).y() - half
        assert times_in(chart, tone, edge, edge + 1) == near(*part)


def test_a_window_and_a_pause_answer_the_pointer(chart_of):
    chart, _, _ = chart_of(DeliveryChart, small_project())
    assert "Window: 30 to 53" in said_at(chart, spot(chart, 40, order=1))
    strip = QPoint(spot(chart, 28).x(), round(chart.plot.view.area.top()) - 8)
    assert said_at(chart, strip) == "The line is stopped: outage 24 to 34 (10 periods)"


def test_many_depots_scroll_to_the_selected_order(chart_of):
    orders = [(f"O{n}", "Jet", 0, n, 1) for n in range(1, 61)]
    project = line_of([1] * 60, orders, flush="Diesel")
    chart, _, cursor = chart_of(
        DeliveryChart, replace(project, plan=replace(small_project().plan, sequence=tuple(o[0] for o in orders)))
    )
    assert chart.scroll_bar.isVisible() and not chart.plot.view.area.contains(spot(chart, 1, order=55))
    cursor.select("O56")
    assert chart.plot.view.area.contains(spot(chart, 1, order=55))


@pytest.mark.parametrize("most_polygons", [4000, 0])
def test_bands_run_down_the_line_and_stand_in_an_outage(chart_of, monkeypatch, most_polygons):
    monkeypatch.setattr(time_distance_chart, "_MOST_POLYGONS", most_polygons)
    chart, document, _ = chart_of(TimeDistanceChart, small_project())
    first, last = chart.plot.view.top + 8, spot(chart, 0, order=1).y()
    # B's head is 5 units down the line at 15, and its tail sits through the outage before it gets there.
    for position, passing in ((5, (15, 35)), (25, (45, 55))):
        y = first + (last - first) * position / 30
        assert times_in(chart, document.colour("Petrol"), y, y + 1) == pytest.approx(passing, abs=0.5)
    assert said_at(chart, spot(chart, 55, share=0.3)).startswith("Flush (Diesel)")
    assert said_at(chart, spot(chart, 5, share=0.8)) == ""


def test_stations_carry_deliveries_misses_and_forbidden_contacts(chart_of):
    chart, _, _ = chart_of(TimeDistanceChart, small_project())
    assert times_in(chart, theme.LIGHT.bad, *level_with(chart, 1)) == near(53, 60)
    assert times_in(chart, theme.LIGHT.text, *level_with(chart, 1)) == near(50, 53)
    cross = QPoint(spot(chart, 10).x(), round(chart.plot.view.top) + 8)
    assert times_in(chart, theme.LIGHT.bad, cross.y() - 3, cross.y() + 3) == pytest.approx((10, 10), abs=0.7)
    assert said_at(chart, cross) == "Forbidden contact B (Petrol) follows A (Jet) from N0 at t = 10."


def test_a_tank_shows_its_level_and_says_what_is_wrong(chart_of):
    chart, document, _ = chart_of(TankChart, small_project())
    # The first tank holds 8 - 0.2 t, and gains 10 over 10 to 20. The second is refilled from 50.
    assert times_in(chart, theme.LIGHT.caution, bottom=chart.plot.view.top + 4) == near(17.5, 30)
    assert [text for _, text in chart.plot.picture.readings(chart.plot.view, 25)] == ["13", "4"]
    assert "Overflow: 17.5 to 30" in said_at(chart, spot(chart, 25, order=0))
    assert "Below minimum: 35 to 53.75" in said_at(chart, spot(chart, 40, order=1))
    line = (pixels(chart)[: spot(chart, 0).y() - 8] == rgb(document.colour("Jet"))).nonzero()
    inside = line[1] > chart.plot.view.area.left()
    assert chart.plot.view.time(float(line[1][inside][np.argmin(line[0][inside])])) == pytest.approx(20, abs=2)


def test_a_dry_spell_after_the_last_order_says_so(chart_of):
    chart, _, _ = chart_of(TankChart, small_project(tanks=(Tank("N1", "Jet", 30, 10, 12),)))
    assert "only because its orders have run out: 40 to 60" in said_at(chart, spot(chart, 50))
    assert times_in(chart, theme.LIGHT.bad) is None


def test_thirty_tanks_scroll_and_problems_can_come_first(chart_of):
    tanks = [Tank("N1", f"P{index}", 100, 90 if index != 25 else 1, 10) for index in range(30)]
    chart, _, _ = chart_of(TankChart, small_project(tanks=tuple(tanks)))
    chart.details.trigger()
    chart.body.activate()
    area = chart.plot.view.area.toRect()
    top, bottom = QPoint(5, area.top() + 9), QPoint(5, area.bottom() - 9)
    wheel(chart, top, -100, Qt.KeyboardModifier.ShiftModifier)
    assert said_at(chart, bottom).startswith("P29 at N1")
    chart.fit()
    assert said_at(chart, top).startswith("P0 at N1")
    chart.problems_first.trigger()
    assert said_at(chart, top).startswith("P25 at N1")


def test_without_tanks_the_chart_says_where_to_add_them(chart_of):
    chart, _, _ = chart_of(TankChart, small_project(tanks=()))
    assert chart.hint.isVisible() and "Tanks tab" in chart.hint.text()
