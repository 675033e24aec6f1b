"""Opens the window on the system's own display. The quick tests draw offscreen, and never load its Qt plugin."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from benchmarks.screen import COLOURS_OF_A_PAINTED_WINDOW, PATIENCE_SECONDS

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.shipped

# The real start, with settings of its own. It takes a picture of the window, and closes it.
OPEN_AND_CLOSE = """
import os, sys
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox
from pipeapp.__main__ import main

folder = os.environ["PIPEAPP_STATE"]
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)

def look(app):
    print(app.platformName(), QTest.qWaitForWindowExposed(app.window, 300_000))
    app.window.grab().save(os.path.join(folder, "window.png"))
    app.window.close()

QMessageBox.exec = lambda box: print("Unexpected message:", box.text(), box.detailedText())
run_events = QApplication.exec
QApplication.exec = lambda app: (QTimer.singleShot(0, lambda: look(app)), run_events())[1]
sys.exit(main())
"""


def test_the_window_opens_paints_and_closes(tmp_path):
    native = {"win32": "windows", "darwin": "cocoa"}.get(sys.platform, "xcb")
    environment = os.environ | {"QT_QPA_PLATFORM": native, "PIPEAPP_STATE": str(tmp_path)}
    command = [sys.executable, "-c", OPEN_AND_CLOSE]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert (done.returncode, done.stdout.strip()) == (0, f"{native} True"), done.stderr
    with Image.open(tmp_path / "window.png") as picture:
        assert picture.getcolors(COLOURS_OF_A_PAINTED_WINDOW) is None
