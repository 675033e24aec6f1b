"""Recovery copies with odd locks, garbage collection beside a worker, and odd names in a saved chart."""

import gc
import sys
import threading
import weakref
from pathlib import Path

import pytest
from defusedxml import ElementTree
from PySide6.QtCore import QLockFile, QObject, QSize

from pipeapp.files.project_reader import load_draft
from pipeapp.files.project_writer import project_bytes
from pipeapp.ui.charts.saving import drawing_bytes
from pipeapp.ui.state.task import Task

RELEASE = Path(__file__).parents[1] / "release"
ANOTHER_HOST = b"4242\npipeapp\nanother-computer\n0123456789abcdef\n\n"


@pytest.fixture
def copy(tmp_path):
    """A recovery copy of a half-finished project, as the first release wrote it."""
    path = tmp_path / "state/recovery/left.pipe"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes((RELEASE / "drafts/wrong-order.pipe").read_bytes())
    return path


@pytest.mark.parametrize("lock", [b"", bytes(60), ANOTHER_HOST], ids=["empty", "zeros", "another host"])
def test_a_copy_is_offered_whatever_its_dead_lock_says(window, boxes, copy, lock):
    left = load_draft(copy)
    copy.with_suffix(".lock").write_bytes(lock)
    boxes.answers = ["Recover"]
    assert window.recovery.offer(window)
    assert window.document.project == left and not list(copy.parent.glob("left.*"))
    window.document.saved_as(copy)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let the test rewrite a held lock")
@pytest.mark.parametrize("text", [b"", ANOTHER_HOST], ids=["empty", "another host"])
def test_a_copy_that_a_running_window_holds_is_not_offered(window, boxes, copy, text):
    lock = QLockFile(str(copy.with_suffix(".lock")))
    assert lock.tryLock(0)
    copy.with_suffix(".lock").write_bytes(text)
    assert not window.recovery.offer(window)
    assert not boxes.seen and copy.exists() and copy.with_suffix(".lock").exists()
    lock.unlock()


@pytest.mark.parametrize("path", sorted(RELEASE.glob("drafts/*.pipe")), ids=lambda path: path.stem)
def test_a_draft_from_the_first_release_opens_whole(path):
    assert project_bytes(load_draft(path)) == path.read_bytes()


def test_a_thread_that_outlives_its_task_never_collects_garbage(qtbot):
    """The compiler's thread goes on in this way after Cancel."""
    task_ended, may_end = threading.Event(), threading.Event()
    allocated, collected_on = [], []

    def compile_on():
        task_ended.wait()
        # A class always refers to itself, so only a collection can free it.
        weakref.finalize(type("Garbage", (), {}), lambda: collected_on.append(threading.current_thread()))
        allocated.extend([] for _ in range(10 * gc.get_threshold()[0]))
        may_end.wait()

    compiler = threading.Thread(target=compile_on, daemon=True)
    owner = QObject()
    task = Task(lambda report, cancel: compiler.start(), owner)
    try:
        with qtbot.waitSignal(task.ended, timeout=60_000):
            task.start()
        qtbot.wait(120)
        assert not gc.isenabled()
        task_ended.set()
        qtbot.waitUntil(lambda: bool(collected_on), timeout=60_000)
    finally:
        task_ended.set()
        may_end.set()
    assert collected_on == [threading.main_thread()]
    qtbot.waitUntil(gc.isenabled, timeout=60_000)


def test_control_characters_leave_a_saved_svg_well_formed():
    name = "Dépôt <1> & " + "".join(map(chr, range(32))) + "\ufffe\uffff end"
    svg = drawing_bytes(".svg", name, QSize(400, 50), lambda painter: painter.drawText(5, 20, name))
    words = "".join(ElementTree.fromstring(svg).itertext())
    assert words.count("Dépôt <1> &") == 2 and words.count("end") == 2
