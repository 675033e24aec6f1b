import random
from itertools import accumulate, combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipeapp.core.views.charts import station_labels as labels
from pipeapp.ui.widgets import theme
from tests.samples import line_of
from tests.ui import user
from tests.ui.user import bring_up, click, open_example, press, schedule


@pytest.mark.parametrize("seed", range(40))
def test_labels_never_overlap_or_leave_the_view(seed):
    rng = random.Random(seed)
    count, room = rng.choice([2, 5, 20, 200]), rng.choice([300, 1300])
    ends = list(accumulate(rng.choice([0.001, 1, 1, 30]) for _ in range(count)))
    placed = labels.place(
        [room * end / (ends[-1] + 0.01) for end in ends], [rng.randint(25, 220) for _ in ends], room, 20
    )
    # Two hundred labels cannot fit. Every second one has room in the wide view, and 24 have in the narrow one.
    assert len(placed) == {(200, 1300): 100, (200, 300): 24}.get((count, room), count)
    assert all(label.left >= 0 and label.left + label.width <= room + 1e-6 for label in placed)
    for above in (True, False):
        for one, other in combinations([label for label in placed if label.above == above], 2):
            assert one.left + one.width <= other.left


def test_twenty_stations_and_a_short_segment_are_all_labelled(window):
    window.document.open(line_of([100] * 9 + [0.001] * 3 + [100] * 7, []))
    window.line.drawing.repaint()
    areas = [label.area for label in window.line.drawing.picture.layout.labels]
    assert len(areas) == 20 and not any(one.intersects(other) for one, other in combinations(areas, 2))


@pytest.fixture
def example(qtbot, window):
    open_example(window, "Example 1")
    schedule(qtbot, window)
    return window


def test_the_line_is_to_scale_in_product_colours_with_paler_repeats(example):
    bring_up(example.editors.tabs, "Orders")
    example.playback.seek(12)
    drawing = example.line.drawing
    image = drawing.grab().toImage()
    (repeat, _), (planned, _), *_ = drawing.picture.stretches
    assert repeat.width() == pytest.approx(2 * planned.width())
    assert image.pixelColor(planned.topLeft().toPoint() + QPoint(8, 8)) == example.document.colour("A")
    assert image.pixelColor(repeat.topLeft().toPoint() + QPoint(8, 8)) == theme.pale(example.document.colour("E"))
    assert "Window: 10 to 14" in drawing.details_at(planned.center())
    QTest.mouseClick(drawing, user.LEFT, pos=planned.center().toPoint())
    assert example.time_cursor.order == "1" and example.editors.orders.selected() == [0]


def test_the_wheel_zooms_at_the_pointer_and_a_key_fits_all(example):
    example.playback.seek(25)
    drawing, point = example.line.drawing, QPointF(700, example.line.drawing.height() / 2)
    drawing.repaint()
    under = drawing.picture.stretch_at(point)
    none, plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(
        drawing, QWheelEvent(point, point, QPoint(), QPoint(0, 1200), none, plain, Qt.ScrollPhase.NoScrollPhase, False)
    )
    drawing.repaint()
    assert drawing.zoom > 10 and drawing.picture.stretch_at(point) == under
    drawing.setFocus()
    press("F")
    assert drawing.zoom == 1


def test_keys_step_by_period_and_by_event_and_the_matrix_follows(example):
    matrix = bring_up(example.results, "Matrix")
    example.line.drawing.setFocus()
    times = []
    for keys in ("Right", "Shift+Right", "F8", "Shift+F8", "Shift+F7", "F7", "End", "Home"):
        press(keys)
        times.append((example.playback.time, matrix.table.currentIndex().row()))
    assert times == [(time, time) for time in (1, 2, 3, 5, 3, 2, 35, 0)]
    user.click_cell(matrix.table, 12, "Time")
    assert example.playback.time == 12 and example.line.controls.time.text() == "t = 12"
    row = matrix.model.row(12)
    assert (row.entries, row.deliveries) == ({0}, {1})


def test_the_heuristic_steps_are_shown_and_output_r_grows(example):
    click(example.line, "Heuristic steps")
    example.playback.seek(19)
    assert [s.parcel.order for s in example.line.drawing.scene.frame.segments[0]] == ["2", "3", "1"]
    output_r, f2 = example.line.stages.rows[1], example.line.stages.rows[3]
    assert output_r[1].text() == "1 ×2, 2 ×2"
    assert example.line.sentence.whole.endswith("S receives 2 (B). The line beyond Station 1 is stopped.")
    example.playback.seek(35)
    assert output_r[1].text() == "1 ×2, 2 ×3, 3 ×2, 4 ×1, 5 ×2"
    assert [part.text() for part in f2] == ["INPUT-F2 (kept)", "5, 4, 3, 2, 1", "costs 4"]
    user.fill(example.editors.orders.table, 0, Volume=3)
    assert not example.line.stages.isVisible() and not example.line.controls.reversed.isChecked()
