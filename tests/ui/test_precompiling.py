"""The idle window prepares the solver that its project needs."""

import gc
import threading
from dataclasses import replace

import pytest

from pipeapp.core.solvers import compiler
from pipeapp.files.bundled import RESOURCES
from pipeapp.ui.state import precompiler


@pytest.fixture
def preloads(monkeypatch):
    """Each request to the compiler: its first kernel, whether it came from the window's thread, and if gc was on."""
    asked = []

    def preload(names):
        asked.append((names[0], threading.current_thread() is threading.main_thread(), gc.isenabled()))

    monkeypatch.setattr(compiler, "preload", preload)
    monkeypatch.setattr(precompiler, "IDLE_MS", 20)
    return asked


def test_each_solver_is_prepared_once_when_its_project_is_open(window, qtbot, preloads):
    precompiler.Precompiler(window.document, window.scheduler)
    qtbot.waitUntil(lambda: len(preloads) == 1, timeout=60_000)
    window.document.changed.emit()
    qtbot.wait(100)
    window.files.open(RESOURCES / "examples" / "branching-line.pipe")
    qtbot.waitUntil(lambda: len(preloads) == 2 and gc.isenabled(), timeout=60_000)
    assert preloads == [("sequencing.annealing.anneal", False, False), ("batching.annealing.anneal", False, False)]


def test_nothing_is_prepared_for_a_project_with_errors(window, qtbot, preloads):
    project = window.document.project
    window.document.edit("break it", replace(project, rate=-1))
    precompiler.Precompiler(window.document, window.scheduler)
    qtbot.wait(100)
    assert window.document.faults and not preloads
