"""The line as a tree, and the playback clock."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from pipeapp import Outage
from pipeapp.core.views.filtering import Filter
from pipeapp.ui.line.flows import flow_of
from pipeapp.ui.line.panel import LinePanel
from pipeapp.ui.line.stations import open_stations, station_note
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from tests.samples import case
from tests.ui.charts.looking import branching_project


@pytest.fixture
def line_of(qtbot):
    """Shows the line of a project at a time, and gives (panel, document, cursor)."""

    def show(project, time=0):
        document = Document(project)
        cursor = Cursor(document)
        panel = LinePanel(document, cursor, Playback(document, cursor))
        qtbot.addWidget(panel)
        panel.resize(1300, 240)
        with qtbot.waitExposed(panel):
            panel.show()
        cursor.move_to(time)
        panel.drawing.repaint()
        return panel, document, cursor

    return show


def test_a_branch_hangs_under_its_junction_and_every_rate_is_shown(line_of):
    drawing = line_of(branching_project(), 13)[0].drawing
    main, branch = drawing.picture.layout.pipes
    assert branch.area.top() > main.area.bottom() and branch.area.left() == pytest.approx(main.xs[1], abs=10)
    scene = drawing.scene
    assert [flow_of(scene, segment).texts[-1] for segment in range(3)] == ["10", "3.333", "3.333"]
    notes = {station: station_note(scene, station, rate) for station, (_, rate) in open_stations(scene).items()}
    assert notes == {0: "10 units/period"} | dict.fromkeys((1, 2, 3), "3.333 units/period")


def test_a_batch_is_one_band_that_lists_its_deliveries_and_is_selected_whole(line_of):
    panel, _, cursor = line_of(branching_project(), 13)
    picture = panel.drawing.picture
    assert [stretch.parcel.label for _, stretch in picture.bands[0]] == ["B2", "B1", "FT"]
    band = picture.bands[0][1][0]
    assert sum(band.contains(area.center()) for area, _ in picture.stretches) == 3
    assert all(order in panel.drawing.details_at(band.center()) for order in ("JA", "JT", "JX"))
    QTest.mouseClick(panel.drawing, Qt.MouseButton.LeftButton, pos=band.center().toPoint())
    assert cursor.batch == "B1"


def test_a_local_outage_shows_while_it_lasts(line_of):
    panel, _, cursor = line_of(branching_project(outages=(Outage(3, 6, segment="X", reason="Dig"),)), 4)
    drawing = panel.drawing
    under_branch = drawing.picture.layout.pipes[1].area.bottomLeft() + QPoint(30, 8)
    assert "Reason: Dig" in drawing.details_at(under_branch) and flow_of(drawing.scene, 2).texts[0] == "stopped: outage"
    cursor.move_to(7)
    assert "Dig" not in drawing.details_at(under_branch) and flow_of(drawing.scene, 2).texts == ("stopped",)


def test_the_filter_turns_other_batches_grey(line_of):
    panel, document, _ = line_of(branching_project(), 13)
    spots = [area.topLeft().toPoint() + QPoint(9, 4) for area, _ in panel.drawing.picture.bands[0][:2]]

    def colours():
        return [panel.drawing.grab().toImage().pixelColor(spot) for spot in spots]

    assert colours() == [document.colour("Petrol"), document.colour("Jet")]
    document.finder.set_filter(Filter(depot="X"))
    assert colours()[0].saturation() < 20 and colours()[1] == document.colour("Jet")


def test_a_tree_has_no_heuristic_steps_and_says_why(qtbot, line_of):
    panel, document, _ = line_of(branching_project())
    with qtbot.waitSignal(document.announced, timeout=100) as told:
        panel.controls.reversed.trigger()
    assert "no mirror image" in told.args[0] and not panel.controls.reversed.isChecked()


def test_every_rule_case_plays_with_each_pipe_covered_and_each_station_named(line_of):
    panel, document, cursor = line_of(branching_project())
    for number in range(1, 41):
        document.open(case(f"network-rules/network-{number:02}"))
        cursor.move_to(document.run.timeline.end * number / 41)
        panel.drawing.repaint()
        picture = panel.drawing.picture
        for pipe, bands in zip(picture.layout.pipes, picture.bands, strict=True):
            assert sum(area.width() for area, _ in bands) == pytest.approx(pipe.area.width(), abs=0.01)
        assert sorted(label.station for label in picture.layout.labels) == list(document.problem.network.stations)


def type_time(panel, text, key=Qt.Key.Key_Return):
    clock = panel.controls.time
    clock.selectAll()
    QTest.keyClicks(clock, text)
    QTest.keyClick(clock, key)
    return clock


@pytest.mark.parametrize(
    ("text", "hours"),
    [("2027-03-02 07:30", 25.5), ("Mar 1 2027 6pm", 12), ("Tue 2 Mar 01:00", 19), ("14:15", 8.25), ("12,5", 12.5)],
)
def test_a_time_can_be_typed_into_the_clock(line_of, text, hours):
    panel, document, cursor = line_of(replace(branching_project(), start=datetime(2027, 3, 1, 6)), 1)
    assert type_time(panel, text).text() == document.display.at(hours) and cursor.time == hours


def test_without_dates_the_clock_reads_its_own_words(line_of):
    panel, _, cursor = line_of(branching_project())
    assert type_time(panel, "t = 7").text() == "t = 7" and cursor.time == 7


def test_a_time_that_cannot_be_read_stays_marked_and_one_beyond_the_run_is_explained(qtbot, line_of):
    panel, document, cursor = line_of(replace(branching_project(), start=datetime(2027, 3, 1, 6)), 1)
    with qtbot.waitSignal(document.announced, timeout=100) as told:
        clock = type_time(panel, "soon")
    assert (clock.text(), clock.property("faulty"), cursor.time) == ("soon", True, 1) and "Write it as" in told.args[0]
    QTest.keyClick(clock, Qt.Key.Key_Escape)
    assert (clock.text(), clock.property("faulty")) == ("Mon 1 Mar 07:00", False)
    with qtbot.waitSignal(document.announced, timeout=100) as told:
        type_time(panel, "2028-01-01")
    assert cursor.time == document.run.timeline.end and "outside the run" in told.args[0]
