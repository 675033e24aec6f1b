"""The Qt application around the main window."""

import gc
import os
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QMessageLogContext, QSettings, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from pipeapp import __version__
from pipeapp.core.solvers import compiler
from pipeapp.files.bundled import RESOURCES
from pipeapp.files.c_locale import keeping_c_locale
from pipeapp.ui.shell.launch import CANNOT_OPEN_A_WINDOW
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.shell.prerequisites import NO_DISPLAY
from pipeapp.ui.shell.unexpected_errors import ErrorReporter
from pipeapp.ui.state.precompiler import Precompiler
from pipeapp.ui.widgets import theme

# A full garbage collection stops the window for a tenth of a second once the solver is loaded, so they must be rare.
_GC_THRESHOLDS = (2000, 10, 300)
_CHARTS_DELAY_MS = 250
# The seconds that quitting waits for a compile to stop.
_EXIT_WAIT = 0.1


class Application(QApplication):
    """Sets up Qt and Python for the window. `project` is the file that the command line names, if any."""

    def __init__(self, project: Path | None = None) -> None:
        self.window: MainWindow | None = None
        qInstallMessageHandler(_explain_missing_display)
        with keeping_c_locale():
            # macOS also sends each argument as a file to open. Qt drops those that are among its own arguments.
            super().__init__(["pipeapp", str(project)] if project else ["pipeapp"])
        qInstallMessageHandler(None)
        sys.setswitchinterval(switch_interval(sys.platform))
        gc.set_threshold(*_GC_THRESHOLDS)
        self.setOrganizationName("pipeapp")
        self.setApplicationName("pipeapp")
        self.setApplicationVersion(__version__)
        self.setDesktopFileName("pipeapp")
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
        theme.apply(self, theme.chosen())
        self.styleHints().colorSchemeChanged.connect(lambda: theme.apply(self, theme.chosen()))

    def event(self, event: QEvent) -> bool:
        """Opens a file that macOS hands over, as it does after a double click."""
        if isinstance(event, QFileOpenEvent) and self.window is not None:
            # After `pip install`, the pipeapp script is an argument of Python, so macOS sends that too.
            if os.path.realpath(event.file()) == os.path.realpath(sys.argv[0]):
                return True
            return self.window.files.open(Path(event.file()))
        return super().event(event)


def switch_interval(platform: str) -> float:
    """Gives the seconds that a thread waits for Python's lock before it asks for it.

    Qt releases the lock in many calls. By default the window would wait 5 ms each time to get it back from a worker.
    Windows counts this wait in whole milliseconds, so less than one would become a busy wait there.
    """
    return 0.001 if platform == "win32" else 0.0003


def run(project: Path | None) -> int:
    """Opens the window on a project, and gives the exit status when the window closes."""
    app = Application(project)
    app.window = window = MainWindow()
    errors = ErrorReporter(window, window.files.save_as)
    sys.excepthook = errors.hook
    # The same project and recovery copies are tried at every start, so an error in one must not end the program.
    try:
        window.start_on(project)
    except Exception as error:
        errors.report(error)
    window.results.build_charts_in(_CHARTS_DELAY_MS)
    window.show()
    try:
        window.recovery.offer(window)
    except Exception as error:
        errors.report(error)
    Precompiler(window.document, window.scheduler)
    status = app.exec()
    if not compiler.abandon(_EXIT_WAIT):
        # LLVM cannot be interrupted, and a usual exit would wait seconds for it. The user's work is already saved.
        QSettings().sync()
        os._exit(status)
    return status


def _explain_missing_display(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Handles Qt's messages while it starts. Qt would abort when it cannot reach the display."""
    if kind == QtMsgType.QtFatalMsg:
        print(NO_DISPLAY, file=sys.stderr, flush=True)
        os._exit(CANNOT_OPEN_A_WINDOW)
    if "xcb-cursor" not in message:
        print(message, file=sys.stderr)
