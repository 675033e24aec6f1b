"""Starting the window on a computer where things go wrong. Most of these tests start a program of their own."""

import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QSettings

import pipeapp
from pipeapp.ui.shell import launch
from pipeapp.ui.shell.application import switch_interval
from tests.report_samples import poppler
from tests.samples import CASES

EXAMPLE = CASES / "dissertation/example-2.pipe"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's locales, fonts and settings folder")

# The real start, with each message box printed in place of being shown. `FAULT` runs first, and `THEN` in the window.
START = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox
from pipeapp.__main__ import main
from pipeapp.ui.shell.main_window import MainWindow

def fail(*_):
    raise RuntimeError("injected")

def then(app):
    print("Window shown:", app.window.isVisible())
    THEN
    app.exit()

QMessageBox.exec = lambda box: print("Box:", box.text())
run_events = QApplication.exec
QApplication.exec = lambda app: (QTimer.singleShot(0, lambda: then(app)), run_events())[1]
FAULT
sys.exit(main())
"""


def start(folder, *arguments, fault="pass", then="pass", **variables):
    script = folder / "pipeapp-launcher"
    script.write_text(START.replace("FAULT", fault).replace("THEN", then), encoding="utf-8")
    environment = os.environ | {"XDG_CONFIG_HOME": str(folder), "PYTHONPATH": str(Path(pipeapp.__file__).parents[1])}
    command = [sys.executable, script, *arguments]
    return subprocess.run(command, cwd=folder, env=environment | variables, capture_output=True, text=True, timeout=600)


def test_a_last_project_whose_folder_refuses_access_gets_a_message(window, boxes, tmp_path, monkeypatch):
    last = tmp_path / "share" / "mine.pipe"
    QSettings().setValue("last project", str(last))

    def refusing(real):
        def call(path, *arguments, **keywords):
            if path == last:
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(path, *arguments, **keywords)

        return call

    for name in ("is_file", "stat", "open"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    window.start_on(None)
    assert "mine.pipe could not be opened" in boxes.seen[0] and "Permission denied" in boxes.seen[0]
    assert window.document.project.stations


def test_an_error_before_there_is_a_window_is_shown_and_logged(tmp_path):
    done = start(tmp_path, fault="MainWindow.__init__ = fail")
    assert done.returncode == 1 and "Box: pipeapp could not start: injected" in done.stdout
    assert "RuntimeError: injected" in (tmp_path / "state/pipeapp.log").read_text(encoding="utf-8")


def test_an_error_in_opening_the_first_project_is_shown_and_the_window_opens(tmp_path):
    done = start(tmp_path, fault="MainWindow.start_on = fail")
    assert done.returncode == 0, done.stderr
    assert "Box: An unexpected error occurred: injected" in done.stdout and "Window shown: True" in done.stdout


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_the_system_shows_the_error_when_qt_does_not_load(monkeypatch, platform):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda owner, text, title, icon: shown.append(text))
    monkeypatch.setattr(launch, "ctypes", SimpleNamespace(windll=SimpleNamespace(user32=user32)))
    monkeypatch.setattr(launch, "subprocess", SimpleNamespace(run=lambda command, check: shown.append(command[-1])))
    monkeypatch.setattr(launch, "sys", SimpleNamespace(platform=platform, stderr=sys.stderr))
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    monkeypatch.delitem(sys.modules, "pipeapp.ui.shell.application")
    assert launch.launch(None) == 1
    (text,) = shown
    assert text.startswith("pipeapp could not start") and "PySide6.QtWidgets" in text


def test_macos_hands_over_projects_but_the_launcher_is_not_one(tmp_path):
    send = "app.sendEvent(app, QFileOpenEvent({}))".format
    then = f"{send('sys.argv[0]')}; {send(repr(str(EXAMPLE)))}; print(app.arguments(), app.window.document.path.name)"
    given = CASES / "dissertation/example-1.pipe"
    done = start(tmp_path, given, fault="from PySide6.QtGui import QFileOpenEvent", then=then)
    assert "Box:" not in done.stdout and done.stdout.endswith("example-1.pipe'] example-2.pipe\n"), done.stderr


def test_the_switch_interval_is_a_whole_millisecond_on_windows():
    # CPython keeps microseconds, and divides them by 1,000 for Windows.
    assert int(switch_interval("win32") * 1e6) // 1000 == 1


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    """The environment of a German user."""
    if not (shutil.which("localedef") and Path("/usr/share/i18n/locales/de_DE").exists()):
        pytest.skip("the package locales is not installed")
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"], check=True)
    return {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}


@on_linux
def test_a_german_window_writes_decimal_points_and_english_dates(german, tmp_path):
    project = json.loads(EXAMPLE.read_bytes())
    project["orders"][0]["weight"] = 1.5
    (tmp_path / "a.pipe").write_text(json.dumps(project))
    fault = "from datetime import date; from pipeapp.cli.main import run_command"
    export = "run_command(['analyse', 'a.pipe', '--program', 'a.{}'])".format
    then = f"{export('lp')}; {export('mps')}; print(date(2027, 3, 2).strftime('%A %B'), app.window.locale().name())"
    done = start(tmp_path, "a.pipe", fault=fault, then=then, **german)
    assert "Tuesday March de_DE" in done.stdout, done.stderr
    for name in ("a.lp", "a.mps"):
        text = (tmp_path / name).read_text()
        assert "1.5" in text and "," not in text


@on_linux
def test_a_german_command_prints_english_dates_in_a_pdf(german, tmp_path):
    project = Path(__file__).parents[1] / "release/saved/built.pipe"
    command = [sys.executable, "-m", "pipeapp", "export", project, "--report", "pumping", "--out", tmp_path / "a.pdf"]
    subprocess.run(command, env=os.environ | german, check=True)
    text = poppler("pdftotext", (tmp_path / "a.pdf").read_bytes()).decode()
    assert "Mon" in text and "Montag" not in text and "Mär" not in text


@on_linux
@pytest.mark.slow
def test_the_window_tests_stop_at_once_and_say_why_where_qt_has_no_fonts(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    test = f"{__file__}::test_the_switch_interval_is_a_whole_millisecond_on_windows"
    environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    done = subprocess.run([sys.executable, "-m", "pytest", test], env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and "Failed: Qt has no fonts" in done.stdout
