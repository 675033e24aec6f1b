import gc
import os
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from tests.fonts import font_folder

# Before Qt loads, so that tests need no display and disturb none.
os.environ["QT_QPA_PLATFORM"] = os.environ.get("PIPEAPP_TEST_PLATFORM", "offscreen")
if sys.platform == "win32" and "QT_QPA_FONTDIR" not in os.environ:
    os.environ["QT_QPA_FONTDIR"] = font_folder(Path(os.environ["WINDIR"], "Fonts").glob("arial*.ttf"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test with `quick_cases(n)`, it leaves n evenly spread cases among the quick tests. The others are slow."""
    tests = defaultdict(list)
    for item in items:
        if marker := item.get_closest_marker("quick_cases"):
            tests[item.function, marker.args[0]].append(item)
    for (_, wanted), cases in tests.items():
        quick = {step * len(cases) // wanted for step in range(wanted)}
        for index, item in enumerate(cases):
            if index not in quick:
                item.add_marker("slow")


def pytest_collection_finish():
    # Otherwise each full collection of garbage would walk through all the tests and their modules.
    gc.freeze()


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a pipeapp command in this process, and gives (exit status, standard output, standard error)."""
    from pipeapp.cli.main import run_command

    monkeypatch.setenv("PIPEAPP_STATE", str(tmp_path / "state"))

    def run(*arguments):
        status = run_command([str(argument) for argument in arguments])
        return (status, *capsys.readouterr())

    return run
