"""What the charts of orders do alike."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QToolTip

from pipeapp import Plan, Tank
from pipeapp.ui.charts import sliding
from pipeapp.ui.charts.delivery_chart import DeliveryChart
from pipeapp.ui.charts.tank_chart import TankChart
from pipeapp.ui.charts.time_distance_chart import TimeDistanceChart
from pipeapp.ui.widgets import theme
from tests.samples import full_project, line_of
from tests.ui.charts.looking import drag, pixels, rgb, said_at, small_project, spot, times_in, wheel

pytestmark = pytest.mark.parametrize("kind", [DeliveryChart, TimeDistanceChart, TankChart])


def shown(chart):
    return pytest.approx((chart.plot.view.start, chart.plot.view.end))


def test_a_click_sets_the_time_and_selects_the_order(qtbot, chart_of, kind):
    chart, _, cursor = chart_of(kind, small_project())
    before = pixels(chart)
    qtbot.mouseClick(chart.plot.viewport(), Qt.MouseButton.LeftButton, pos=spot(chart, 17, order=0))
    assert (cursor.time, cursor.order) == (pytest.approx(17, abs=0.1), "A")
    assert times_in(chart, theme.LIGHT.accent) == pytest.approx((17, 17), abs=0.5)
    cursor.move_to(0)
    assert (pixels(chart) != before).any()
    cursor.select(None)
    assert (pixels(chart) == before).all()


def test_the_cursor_is_dragged_without_panning(qtbot, chart_of, kind):
    chart, _, cursor = chart_of(kind, small_project())
    cursor.move_to(30)
    wheel(chart, spot(chart, 30), 3)
    before = shown(chart)
    drag(qtbot, chart, spot(chart, 30), spot(chart, 38))
    assert cursor.time == pytest.approx(38, abs=0.1)
    assert (chart.plot.view.start, chart.plot.view.end) == before


def test_the_wheel_zooms_at_the_pointer_a_drag_pans_and_one_key_fits(qtbot, chart_of, kind):
    chart, _, cursor = chart_of(kind, small_project())
    whole, point = shown(chart), spot(chart, 20)
    wheel(chart, point, 5)
    view = chart.plot.view
    assert view.end - view.start < 25
    assert view.x(20.0) == pytest.approx(point.x(), abs=2)
    drag(qtbot, chart, point, point - QPoint(100, 0))
    assert chart.plot.view.x(20.0) == pytest.approx(view.x(20.0) - 100)
    assert (cursor.time, cursor.order) == (0, None)
    qtbot.keyClick(chart.plot, Qt.Key.Key_F)
    assert (chart.plot.view.start, chart.plot.view.end) == whole


def test_zoom_survives_a_new_plan_but_not_another_project(qtbot, chart_of, kind):
    chart, document, _ = chart_of(kind, small_project())
    whole = shown(chart)
    for _ in range(3):
        qtbot.keyClick(chart.plot, Qt.Key.Key_Plus)
    zoomed, before = shown(chart), pixels(chart)
    document.set_plan("move", Plan(("B", "A")))
    assert (chart.plot.view.start, chart.plot.view.end) == zoomed != whole
    assert (pixels(chart) != before).any()
    document.open(small_project())
    assert (chart.plot.view.start, chart.plot.view.end) == whole


def test_the_view_follows_a_cursor_that_leaves_it(chart_of, kind):
    chart, _, cursor = chart_of(kind, small_project())
    wheel(chart, spot(chart, 0), 8)
    cursor.move_to(45)
    assert chart.plot.view.start < 45 < chart.plot.view.end < 58


def test_moving_the_cursor_does_not_draw_the_picture_again(chart_of, kind, monkeypatch):
    chart, _, cursor = chart_of(kind, small_project())
    pixels(chart)
    drawn = []
    monkeypatch.setattr(chart.plot.picture, "draw_names", drawn.append)
    for time in (5, 25, 45):
        cursor.move_to(time)
        assert times_in(chart, theme.LIGHT.accent) == pytest.approx((time, time), abs=0.5)
    assert not drawn


def test_a_slid_picture_is_nearly_the_redrawn_one_and_is_redrawn_at_rest(qtbot, chart_of, kind, monkeypatch):
    monkeypatch.setattr(sliding, "_QUICK_SECONDS", 0)
    chart, _, _ = chart_of(kind, small_project())
    wheel(chart, spot(chart, 20), 4)
    wheel(chart, spot(chart, 20), 3, Qt.KeyboardModifier.ControlModifier)
    for right, down in ((40, 9), (70, -30), (-25, 0)):
        before = pixels(chart)
        chart.plot.pan(right, down)
    slid = pixels(chart)
    qtbot.waitUntil(lambda: not chart.plot._body._rest.isActive())
    rested = pixels(chart)
    chart.refresh()
    assert (rested == pixels(chart)).all()
    assert (slid != rested).mean() < 0.02 < (before != rested).mean()


def test_hovering_gives_details_as_plain_text(chart_of, kind):
    project = small_project()
    chart, _, _ = chart_of(
        kind, replace(project, orders=(replace(project.orders[0], shipper="<b>"), project.orders[1]))
    )
    point, viewport = spot(chart, 17, order=0), chart.plot.viewport()
    QApplication.sendEvent(viewport, QHelpEvent(QEvent.Type.ToolTip, point, viewport.mapToGlobal(point)))
    assert all(words in QToolTip.text() for words in ("A (Jet)", "4 periods early", "&lt;b&gt;", "before its window"))
    QToolTip.hideText()


def test_it_follows_the_theme(themed, chart_of, kind):
    chart, _, _ = chart_of(kind, small_project())
    assert (pixels(chart) == rgb(theme.LIGHT.base)).mean() > 0.2
    theme.apply(themed, "dark")
    try:
        themed.processEvents()
        assert (pixels(chart) == rgb(theme.DARK.base)).mean() > 0.2
        assert (pixels(chart) == rgb(theme.LIGHT.base)).mean() < 0.01
    finally:
        theme.apply(themed, "light")


def test_it_saves_as_png_svg_and_pdf(chart_of, kind, choose_file, tmp_path):
    chart, document, _ = chart_of(kind, small_project(name="R&D <line>"))
    for suffix in ("png", "svg", "pdf"):
        choose_file(tmp_path / f"chart.{suffix}")
        chart.save()
    drawn = QImage(1100, 560, QImage.Format.Format_RGB32)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(tmp_path / "chart.svg")).render(painter)
    for image in (QImage(str(tmp_path / "chart.png")), drawn):
        assert (pixels(image) == rgb(document.colour("Petrol"))).sum() > 300
    words = " ".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert f"R&D <line> - {chart.title}" in words and "N2" in words
    pdf = (tmp_path / "chart.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/Font" in pdf and b"/Subtype /Image" not in pdf


def test_a_file_that_cannot_be_written_gets_a_message(chart_of, kind, choose_file, boxes, tmp_path):
    chart, _, _ = chart_of(kind, small_project())
    choose_file(tmp_path / "no such folder" / "chart.png")
    chart.save()
    assert "Make the folder first" in boxes.seen[0]


def test_without_a_plan_it_says_what_to_do(chart_of, kind):
    chart, document, cursor = chart_of(kind, small_project(plan=None))
    assert chart.hint.isVisible() and "Schedule" in chart.hint.text()
    chart.fit()
    chart.save()
    cursor.select("A")
    document.set_plan("schedule", Plan(("A", "B")))
    assert not chart.hint.isVisible()
    assert times_in(chart, document.colour("Petrol"))


def test_any_project_can_be_drawn_and_pointed_at_in_any_size(chart_of, kind):
    chart, document, cursor = chart_of(kind, small_project())
    for seed in range(8):
        project = full_project(seed)
        order = project.orders[0]
        document.open(replace(project, tanks=(Tank(order.destination, order.product, 5, 2, seed),)))
        chart.resize(330 + 90 * seed, 160 + 50 * (seed % 4))
        cursor.go_to_delivery(order.id)
        wheel(chart, spot(chart, cursor.time), seed % 3 * 14)
        assert len(set(pixels(chart).ravel().tolist())) > 20
        points = [QPoint(x, y) for x in range(0, chart.width(), 61) for y in range(0, chart.height(), 23)]
        assert len({said_at(chart, point) for point in points}) > 1


def test_a_cycle_repeated_thousands_of_times_is_drawn(chart_of, kind):
    orders = [("A", "Jet", 0, 1, 1, 0, 5), ("B", "Petrol", 0, 2, 2, 0, 9)]
    project = line_of([9000, 6000], orders, plan=Plan(("A", "B")), tanks=small_project().tanks)
    chart, document, _ = chart_of(kind, project)
    colour = document.colour("Petrol")
    assert times_in(chart, colour) or times_in(chart, theme.pale(colour))
