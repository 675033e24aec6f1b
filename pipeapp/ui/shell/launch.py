"""Opens the window, or says why it cannot. This module must work even when Qt does not load."""

import ctypes
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from pipeapp.files.state import error_details, log_error
from pipeapp.ui.shell.prerequisites import obstacle

UNEXPECTED_ERROR = 1
CANNOT_OPEN_A_WINDOW = 2

_WINDOWS_ERROR_ICON = 0x10
# The text is passed as an argument, so that nothing in it is read as AppleScript.
_MACOS_ALERT = ["-e", "on run argv", "-e", 'display alert "pipeapp" message (item 1 of argv)', "-e", "end run"]


def launch(project: str | None) -> int:
    """Runs the window until it closes, and gives the exit status."""
    if reason := obstacle():
        print(reason, file=sys.stderr)
        return CANNOT_OPEN_A_WINDOW
    try:
        from pipeapp.ui.shell.application import run

        return run(Path(project) if project else None)
    except Exception as error:
        _report_failed_start(error)
        return UNEXPECTED_ERROR


def _report_failed_start(error: Exception) -> None:
    """Shows the error in a box too, because a program that starts from an icon has no console."""
    text = f"pipeapp could not start: {str(error) or type(error).__name__}"
    if log := log_error(error):
        text += f"\n\nThe details are in {log}."
    print(error_details(error), text, sep="\n", file=sys.stderr)
    try:
        _show_with_qt(text, error_details(error))
    except Exception:
        with suppress(OSError):
            _show_without_qt(text)


def _show_with_qt(text: str, details: str) -> None:
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication, QMessageBox

    if QApplication.instance() is None:
        QApplication(["pipeapp"])
    box = QMessageBox(QMessageBox.Icon.Critical, "pipeapp", text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    box.exec()


def _show_without_qt(text: str) -> None:
    """Uses the system's own message box. Linux has none that is always there."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "pipeapp", _WINDOWS_ERROR_ICON)
    elif sys.platform == "darwin":
        subprocess.run(["/usr/bin/osascript", *_MACOS_ALERT, text], check=False)
