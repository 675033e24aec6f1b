import threading

import pytest
from PySide6.QtCore import QEvent, QSettings, Qt, QTimer
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from pipeapp.files.bundled import RESOURCES
from pipeapp.ui.state.task import Task
from pipeapp.ui.widgets import theme


@pytest.fixture(scope="session")
def themed(qapp):
    # Without a font, many tests would fail for no clear reason, and some would wait for ever at a message.
    if not QFontMetrics(QFont()).inFontUcs4(ord("A")):
        pytest.fail("Qt has no fonts. Install fonts-dejavu-core, or on Windows set QT_QPA_FONTDIR.")
    qapp.setOrganizationName("pipeapp-tests")
    theme.apply(qapp, "light")
    return qapp


@pytest.fixture(autouse=True)
def isolated(themed, tmp_path, monkeypatch):
    """Settings and recovery files go to a scratch folder, and no worker outlives its test."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setenv("PIPEAPP_STATE", str(tmp_path / "state"))
    yield
    leaked = [thread for thread in threading.enumerate() if thread.name == "pipeapp task"]
    Task.abandon_all()
    assert not leaked


class Boxes:
    """Answers each real message box by pressing the next of `answers`, or else Escape. `seen` has their texts.

    The answer "Enter" presses the default button.
    """

    def __init__(self):
        self.answers, self.seen = [], []

    def poll(self):
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            self.seen.append(box.text())
            wanted = self.answers.pop(0) if self.answers else None
            buttons = {button.text().lstrip("&"): button for button in box.buttons()} | {"Enter": box.defaultButton()}
            buttons.get(wanted, box.escapeButton()).click()


@pytest.fixture
def boxes(themed):
    boxes = Boxes()
    timer = QTimer(interval=10)
    timer.timeout.connect(boxes.poll)
    timer.start()
    yield boxes
    timer.stop()


@pytest.fixture
def choose_file(monkeypatch):
    """Makes the system's file chooser answer with a path."""

    def choose(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    return choose


@pytest.fixture
def window(qtbot, boxes):
    """The real main window, on a straight line with orders and no plan yet."""
    from pipeapp.ui.shell.main_window import MainWindow

    window = MainWindow()
    window.start_on(RESOURCES / "examples" / "line-375km.pipe")
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    window.document.undo_stack.setClean()
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
