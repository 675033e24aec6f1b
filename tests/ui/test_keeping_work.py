import subprocess
import sys
from dataclasses import replace

import pytest

import pipeapp
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.shell.unexpected_errors import ErrorReporter
from tests.samples import CASES
from tests.ui import user
from tests.ui.user import fill, open_example, press

MINIMAL = (CASES / "dissertation/example-2.pipe").read_text()


@pytest.fixture
def saved(window, tmp_path):
    path = tmp_path / "mine.pipe"
    path.write_text(MINIMAL)
    window.files.open(path)
    fill(window.editors.orders.table, 0, Volume=4)
    return path


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (MINIMAL[:300], "cut short"),
        (MINIMAL.replace("latest", "lattest"), "not a known key"),
        (MINIMAL.replace('"destination": "5"', '"destination": "1"'), "does not receive"),
    ],
    ids=["empty", "truncated", "mistyped", "impossible"],
)
def test_a_bad_file_leaves_the_open_project_as_it_was(window, boxes, choose_file, saved, text, words):
    before = window.document.project
    saved.with_name("bad.pipe").write_text(text)
    choose_file(saved.with_name("bad.pipe"))
    press("Ctrl+O")
    assert words in boxes.seen[0]
    assert window.document.project is before and window.document.path == saved and window.isWindowModified()


def test_work_saved_with_faults_opens_again_to_be_mended(window, boxes, saved):
    fill(window.editors.orders.table, 0, Volume=0)
    press("Ctrl+S")
    draft = window.document.project
    open_example(window, "Example 1")
    boxes.answers = ["Open and Fix Them"]
    window.menus.all[0].aboutToShow.emit()
    window.menus.recent.actions()[0].trigger()
    assert window.document.project == draft and len(window.document.faults) == 1


@pytest.mark.parametrize(
    ("answer", "closes", "volume"), [("Cancel", False, 3), ("Don't Save", True, 3), ("Save", True, 4)]
)
def test_closing_asks_about_unsaved_work(window, boxes, saved, answer, closes, volume):
    boxes.answers = [answer]
    assert window.close() == closes
    assert pipeapp.load(saved).orders[0].volume == volume


def test_saving_takes_in_what_is_still_being_typed(window, saved):
    user.start_typing(window.editors.orders.table, 1, "Volume", "7")
    press("Ctrl+S")
    assert pipeapp.load(saved).orders[1].volume == 7


@pytest.mark.parametrize(("answer", "name"), [("Cancel", "Theirs"), ("Overwrite", "Two sources, three depots")])
def test_saving_warns_of_a_change_on_disk(window, boxes, saved, answer, name):
    pipeapp.save(replace(pipeapp.load(saved), name="Theirs"), saved)
    boxes.answers = [answer]
    press("Ctrl+S")
    assert "changed on disk" in boxes.seen[0] and pipeapp.load(saved).name == name


def test_a_failed_save_says_so_and_the_work_stays_unsaved(window, boxes, choose_file, saved):
    choose_file(saved.parent / "gone" / "a.pipe")
    assert not window.files.save_as()
    assert "could not be written" in boxes.seen[0] and window.isWindowModified()


def test_the_last_project_and_the_layout_are_remembered(qtbot, window, saved):
    press("Ctrl+S")
    user.bring_up(window.results, "Matrix")
    window.close()
    again = MainWindow()
    qtbot.addWidget(again)
    again.start_on(None)
    assert again.document.path == saved and again.results.currentWidget() is again.results.matrix


_EDITOR = """
import sys
from dataclasses import replace
from pathlib import Path
from PySide6.QtWidgets import QApplication
from pipeapp.files.project_reader import load_project
from pipeapp.ui.state.document import Document
from pipeapp.ui.shell.recovery import Recovery

app = QApplication([])
document = Document(load_project(Path(sys.argv[1])))
document.saved_as(Path(sys.argv[1]))
Recovery(document)
document.edit("rename", replace(document.project, name="Half done", rate=0))
app.exec()
"""


def test_work_is_offered_back_after_its_process_is_killed(qtbot, window, boxes, tmp_path):
    path, copies = tmp_path / "mine.pipe", tmp_path / "state" / "recovery"
    path.write_text(MINIMAL)
    with subprocess.Popen([sys.executable, "-c", _EDITOR, str(path)]) as process:
        try:
            qtbot.waitUntil(lambda: any(copies.glob("*.pipe")), timeout=30_000)
            assert not window.recovery.offer(window) and not boxes.seen
        finally:
            process.kill()
    boxes.answers = ["Recover"]
    assert window.recovery.offer(window)
    document = window.document
    assert (document.project.name, document.project.rate, document.path) == ("Half done", 0, path)
    assert document.modified and path.read_text() == MINIMAL
    path.write_text(MINIMAL + "\n")
    assert not window.files.save() and "changed on disk" in boxes.seen[-1]
    boxes.answers = ["Don't Save"]
    window.close()
    assert not list(copies.iterdir())


def test_an_unexpected_error_is_logged_and_shown_and_the_user_can_save(qtbot, window, boxes, choose_file, saved):
    errors = ErrorReporter(window, window.files.save_as)
    choose_file(saved.with_name("rescued.pipe"))
    boxes.answers = ["Save As…"]
    errors.hook(KeyError, KeyError("oops"), None)
    qtbot.waitUntil(saved.with_name("rescued.pipe").exists)
    assert "oops" in boxes.seen[0] and "KeyError: 'oops'" in (saved.parent / "state/pipeapp.log").read_text()
    assert pipeapp.load(saved.with_name("rescued.pipe")).orders[0].volume == 4


def test_a_plan_that_has_lost_step_with_its_orders_is_fitted_on_opening(window, boxes, tmp_path):
    (tmp_path / "a.pipe").write_text(
        MINIMAL.replace('"orders"', '"plan": {"sequence": ["4A", "gone", "5B"]}, "orders"')
    )
    boxes.answers = ["Open and Fix Them"]
    window.files.open(tmp_path / "a.pipe")
    assert sorted(window.document.run.plan.sequence) == ["2A", "4A", "4C", "5B"] and window.document.modified
