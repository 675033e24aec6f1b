"""All the tanks on one screen, and the explanation of a shortage."""

from datetime import datetime
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from pipeapp import Tank
from pipeapp.core.views.filtering import Filter
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.tank_chart import TankChart
from pipeapp.ui.widgets import theme
from tests.samples import case
from tests.ui.charts.looking import branching_project, pixels, rgb, said_at, spot

LEFT = Qt.MouseButton.LeftButton
SHORT = Tank("A", "Jet", 200, 6, 24)
SAFE = tuple(Tank(station, product, 900, 300, 24) for station in "TX" for product in ("Jet", "Diesel", "Petrol"))


def point_in(chart, tank, time):
    view = next(view for plot, _, view in chart.overview.sheet.cells if plot.tank == tank)
    return QPoint(round(view.x(time)), round(view.area.center().y()))


def test_twenty_three_tanks_fit_on_one_screen(chart_of):
    chart, _, _ = chart_of(TankChart, case("network-bench/best/supply-refinery-30d"), size=(675, 350))
    boxes = [box for _, box, _ in chart.overview.sheet.cells]
    in_sight = QRectF(chart.overview.visibleRegion().boundingRect())
    assert len(boxes) == 23 and all(in_sight.contains(box) and box.height() >= 28 for box in boxes)
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    hit = chart.overview.sheet.hit(boxes[-1].center())
    assert hit.title == "Regular at Spur 1" and "1.2 days of cover" in hit.lines[-1]


def test_a_click_on_a_shortage_says_why_and_selects_the_batch_that_ends_it(qtbot, chart_of):
    chart, document, cursor = chart_of(TankChart, branching_project(tanks=(SHORT, *SAFE), horizon=40))
    point = point_in(chart, SHORT, 8)
    assert (pixels(chart.overview.grab().toImage())[:, point.x()] == rgb(theme.LIGHT.bad)).any()
    qtbot.mouseClick(chart.overview, LEFT, pos=point)
    assert chart.note.isVisible() and "4 periods too late" in chart.note.text() and "ended by B1" in chart.note.text()
    assert cursor.batch == "B1" and 7 < cursor.time < 9
    document.move_batch("B1", 2)
    assert not chart.note.isVisible()


def test_the_rows_explain_a_shortage_too(qtbot, chart_of):
    chart, _, cursor = chart_of(TankChart, branching_project(tanks=(SHORT,), horizon=40))
    assert not chart.shows_overview and not chart.details.isVisible()
    qtbot.mouseClick(chart.plot.viewport(), LEFT, pos=spot(chart, 8))
    assert "ended by B1" in chart.note.text() and cursor.batch == "B1"
    qtbot.mouseClick(chart.plot.viewport(), LEFT, pos=spot(chart, 30))
    assert not chart.note.isVisible()


def test_a_double_click_opens_a_tank_large(qtbot, chart_of):
    chart, _, _ = chart_of(TankChart, branching_project(tanks=(SHORT, *SAFE)))
    point = point_in(chart, SAFE[-1], 20)
    qtbot.mouseClick(chart.overview, LEFT, pos=point)
    qtbot.mouseDClick(chart.overview, LEFT, pos=point)
    assert chart.plot.isVisible() and chart.details.isChecked()
    assert said_at(chart, QPointF(5, chart.plot.view.area.bottom() - 9)).startswith("Petrol at X")


def test_the_overview_follows_the_cursor_and_the_filter(chart_of):
    chart, document, cursor = chart_of(TankChart, branching_project(tanks=(SHORT, *SAFE), horizon=40))
    cursor.move_to(25)
    assert chart.overview.grab().toImage().pixelColor(point_in(chart, SHORT, 25)).name() == theme.LIGHT.accent
    document.finder.set_filter(Filter(problems_only=True))
    assert [plot.tank for plot in chart.plot.picture.plots] == [SHORT] and not chart.shows_overview


def test_the_overview_is_saved_with_every_tank(chart_of, choose_file, tmp_path):
    many = tuple(Tank("A", f"P{index}", 100, 90, 10) for index in range(30))
    chart, _, _ = chart_of(TankChart, branching_project(tanks=many))
    choose_file(tmp_path / "tanks.svg")
    chart.save()
    words = " ".join(ElementTree.parse(tmp_path / "tanks.svg").getroot().itertext()).split()
    assert {tank.product for tank in many} <= set(words)


def test_the_shading_ends_where_the_level_goes_below_zero(chart_of):
    chart, _, _ = chart_of(TankChart, branching_project(tanks=(Tank("X", "Petrol", 200, 200, 150),), horizon=40))
    (plot,), box = chart.plot.picture.plots, QRectF(0, 0, 400, 200)
    image = QImage(400, 200, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        plot.draw(Canvas(painter, Viewport(box, 0, 40, 0, 200), theme.LIGHT), box)
    # At t = 24 the level is 50. It is 0 at t = 32.
    above, below = plot.y(np.array([65, 35]), box).round().astype(int)
    assert pixels(image)[above, 240] == rgb("white") != pixels(image)[below, 240]


def test_the_overview_gives_a_large_shortage_whole_and_the_dates_at_both_ends(chart_of, choose_file, tmp_path):
    deep = Tank("A", "Petrol", 10**6, 0, 120_000)
    chart, _, _ = chart_of(TankChart, branching_project(tanks=(deep, *SAFE), horizon=48, start=datetime(2027, 3, 1)))
    choose_file(tmp_path / "tanks.svg")
    chart.save()
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "tanks.svg").getroot().itertext()}
    assert {"240,000", "1 Mar", "3 Mar"} <= texts
