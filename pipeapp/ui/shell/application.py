"""The Qt application around the main window."""

import gc
import os
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from pipeapp import __version__
from pipeapp.files.bundled import RESOURCES
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.shell.prerequisites import NO_DISPLAY
from pipeapp.ui.shell.unexpected_errors import Mishaps
from pipeapp.ui.widgets import theme


class Application(QApplication):
    def __init__(self) -> None:
        self.window: MainWindow | None = None
        qInstallMessageHandler(_refuse_politely)
        super().__init__(["pipeapp"])
        qInstallMessageHandler(None)
        # Qt gives up Python's lock in many calls, and would wait 5 ms each time to get it back from a worker.
        sys.setswitchinterval(0.0003)
        # A full collection stands the window for a tenth of a second once the solver is loaded, so keep them rare.
        gc.set_threshold(2000, 10, 300)
        self.setOrganizationName("pipeapp")
        self.setApplicationName("pipeapp")
        self.setApplicationVersion(__version__)
        self.setDesktopFileName("pipeapp")
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
        theme.apply(self, theme.chosen())
        self.styleHints().colorSchemeChanged.connect(lambda: theme.apply(self, theme.chosen()))

    def event(self, event: QEvent) -> bool:
        # This is how macOS hands over a double-clicked file.
        if isinstance(event, QFileOpenEvent) and self.window is not None:
            return self.window.files.open(Path(event.file()))
        return super().event(event)


def run(project: Path | None) -> int:
    app = Application()
    app.window = window = MainWindow()
    sys.excepthook = Mishaps(window, window.files.save_as).hook
    window.start_on(project)
    window.results.build_charts_in(250)
    window.show()
    window.recovery.offer(window)
    return app.exec()


def _refuse_politely(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt aborts when it cannot reach the display."""
    if kind == QtMsgType.QtFatalMsg:
        print(NO_DISPLAY, file=sys.stderr, flush=True)
        os._exit(2)
    if "xcb-cursor" not in message:
        print(message, file=sys.stderr)
