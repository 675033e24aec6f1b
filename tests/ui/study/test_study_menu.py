from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from pipeapp import Plan
from pipeapp.drawing.product_colours import product_colour
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.state.task import Task
from pipeapp.ui.study.menu import StudyMenu
from tests.samples import case, simple_project

EXAMPLE = replace(case("dissertation/example-1"), plan=Plan(("5", "4", "3", "2", "1")))


class Desk:
    def __init__(self, qtbot):
        self.qtbot, self.window = qtbot, QWidget()
        qtbot.addWidget(self.window)
        self.document = Document(EXAMPLE, self.window)
        self.cursor = Cursor(self.document)
        self.playback = Playback(self.document, self.cursor)
        self.menu = StudyMenu(self.window, self.document, self.cursor, self.playback)

    def choose(self, text):
        next(action for action in self.menu.actions() if text in action.text().replace("&", "")).trigger()

    def analysis(self, text):
        self.choose(text)
        return self.menu.analyses.tabs.currentWidget()

    def click(self, button):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def settle(self):
        self.qtbot.waitUntil(lambda: not Task._running, timeout=180_000)


@pytest.fixture
def desk(qtbot):
    return Desk(qtbot)


def texts(table, row):
    return [table.model().index(row, column).data() for column in range(table.model().columnCount())]


def shows(widget, colour):
    image = widget.grab().toImage()
    return any(
        image.pixel(x, y) == colour.rgb() for x in range(0, image.width(), 2) for y in range(0, image.height(), 2)
    )


def test_the_unitised_line_follows_the_project(desk, boxes):
    desk.choose("Unitised")
    assert desk.playback.shows_cells and desk.menu.unitised.isChecked()
    desk.document.edit("Volume", replace(EXAMPLE, orders=(replace(EXAMPLE.orders[0], volume=2.5), *EXAMPLE.orders[1:])))
    assert not desk.playback.shows_cells and not desk.menu.unitised.isChecked()
    desk.choose("Unitised")
    assert not desk.menu.unitised.isChecked()
    assert "order 1 is 2.5" in boxes.seen[0] and "Open Example" in boxes.seen[0]


@pytest.mark.parametrize(("entry", "first_mark"), [("Export Flow", "1,in,5,"), ("Export Reversed", "1,,,")])
def test_the_matrix_exports(desk, choose_file, tmp_path, entry, first_mark):
    choose_file(tmp_path / "m.csv")
    desk.choose(entry)
    desk.settle()
    assert (tmp_path / "m.csv").read_text("utf-8-sig").splitlines()[2].startswith(first_mark)


def test_an_export_that_fails_says_so(desk, choose_file, tmp_path, boxes):
    choose_file(tmp_path / "absent" / "m.csv")
    desk.choose("Export Flow")
    desk.qtbot.waitUntil(lambda: bool(boxes.seen))
    assert "m.csv was not saved" in boxes.seen[0]


@pytest.mark.parametrize("entry", ["Decomposition", "Forward Filling", "Reversibility", "Network", "Integer Program"])
def test_a_real_line_gets_reasons_and_no_controls(desk, entry):
    view = desk.analysis(entry)
    assert not view.hint.isVisible()
    desk.document.open(case("real/line-375km"))
    assert view.hint.isVisible() and "It needs" in view.hint.text() and "Open Example" in view.hint.text()
    desk.document.open(replace(EXAMPLE, rate=0))
    assert "Fix the errors" in view.hint.text()


def test_decomposition_shows_streams_side_by_side(desk):
    view = desk.analysis("Decomposition")
    assert texts(view.periods, 11)[:5] == ["12", "5", "1 ↑", "∅", "∅"]
    assert texts(view.cycles, 1)[3:] == ["9", "5 x2, 4 x1, idle x2, 3 x2, 2 x3"]


def test_farthest_first_becomes_the_plan_and_filling_follows(desk):
    desk.document.open(replace(EXAMPLE, plan=None))
    view = desk.analysis("Forward Filling")
    assert "Use Farthest First" in view.hint.text()
    desk.click(desk.menu.analyses.farthest)
    assert (view.full.text(), view.steady.text()) == (
        "The line is first full at t = 25.",
        "The steady state begins in period 29.",
    )
    desk.click(view.show_full)
    assert desk.cursor.time == 25 and not view.isVisible()
    desk.document.undo_stack.undo()
    assert desk.analysis("Forward Filling").hint.isVisible()


def test_reversibility_plays_in_the_viewer(desk):
    view = desk.analysis("Reversibility")
    assert (view.time.minimum(), view.time.value()) == (29, 40)
    view.time.setValue(33)
    desk.click(view.play)
    assert desk.playback.playing and desk.playback.time_text(3) == "t = 30"
    desk.playback.pause()
    assert desk.playback.mirrored.stages(10_000)[-1].sequence == "5 x2, 4 x1, 3 x2, 2 x3, 1 x2"


def test_the_network_draws_the_flow_of_its_span(desk, choose_file, tmp_path):
    view = desk.analysis("Network")
    view.first.setValue(11)
    view.span.setValue(3)
    spot = view.drawing.node(2, 12).toPoint()
    assert view.drawing.grab().toImage().pixelColor(spot.x() - 8, spot.y()) == desk.document.colour("A")
    choose_file(tmp_path / "n.svg")
    desk.click(view.save)
    assert "t = 14" in (tmp_path / "n.svg").read_text()


def test_the_program_is_solved_and_exported(desk, choose_file, tmp_path):
    desk.document.open(case("dissertation/example-2"))
    view = desk.analysis("Integer Program")
    desk.click(view.start)
    desk.settle()
    assert view.status.text().startswith("Proven optimal") and desk.document.run.score.objective == 1
    choose_file(tmp_path / "p.mps")
    desk.click(view.export)
    desk.settle()
    assert "ENDATA" in (tmp_path / "p.mps").read_text()


def test_cancel_keeps_the_best_plan_and_an_edit_drops_the_solve(desk):
    desk.document.open(replace(simple_project(0, 5), plan=None))
    view = desk.analysis("Integer Program")
    desk.click(view.start)
    desk.document.open(replace(simple_project(0, 5), plan=None, name="Another"))
    assert not Task._running and desk.document.run is None and view.start.text() == "&Solve"
    desk.click(view.start)
    desk.click(view.start)
    desk.settle()
    assert view.status.text().startswith("Cancelled") and desk.document.run is not None


def test_a_model_too_large_to_solve_can_still_be_exported(desk):
    desk.document.open(case("dissertation/table-3-1"))
    view = desk.analysis("Integer Program")
    assert "too large to solve" in view.model_size.text()
    assert view.export.isEnabled() and not view.start.isEnabled()


def test_an_experiment_is_saved_run_plotted_and_exported(desk, choose_file, tmp_path, monkeypatch):
    desk.choose("Experiments")
    window = desk.menu.experiments
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    window.problems.kind.setCurrentIndex(1)
    window.problems.sizes["Count"].setValue(3)
    desk.click(window.problems.save)
    desk.settle()
    window.problems.kind.setCurrentIndex(2)
    window.limit.setValue(120)
    desk.click(window.start)
    desk.settle()
    assert window.status.text() == "3 of 3 problems done."
    assert texts(window.tables["Summary"], 1)[1:5] == ["exact", "3", "3", "3"]
    window.tabs.setCurrentWidget(window.plots)
    # The key shows the colours too.
    for plot in window.plots.plots.values():
        plot.plotItem.legend.hide()
        assert shows(plot, product_colour(0)) and shows(plot, product_colour(1))
    choose_file(tmp_path / "s.csv")
    desk.click(window.export)
    desk.settle()
    assert len((tmp_path / "s.csv").read_text().splitlines()) == 7


def test_an_experiment_refuses_a_bad_size_and_can_be_cancelled(desk, boxes):
    desk.choose("Experiments")
    window = desk.menu.experiments
    window.problems.kind.setCurrentIndex(1)
    window.problems.sizes["Batches"].setValue(2)
    desk.click(window.start)
    desk.qtbot.waitUntil(lambda: bool(boxes.seen) and window.start.text() == "&Run")
    assert "at least 6 batches" in boxes.seen[0]
    window.problems.kind.setCurrentIndex(0)
    desk.click(window.start)
    desk.click(window.start)
    desk.settle()
    assert window.status.text().startswith("Cancelled after") and len(window.study.trials) < 45
