"""Writes a PDF where there is no window, and perhaps no display. Importing this does not load Qt."""

import os
import sys

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.files.c_locale import keeping_c_locale
from pipeapp.files.reports.sheet import Report

_PACKAGES = "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon0 fonts-dejavu-core"


def headless_pdf(report: Report, paper: str | None = None) -> tuple[bytes, str]:
    """Gives a report as a PDF, and a warning if no font can draw some of its names."""
    try:
        from PySide6.QtGui import QGuiApplication

        from pipeapp.drawing.pdf import font_warning, report_pdf
    except ImportError as error:
        remedy = "Install PySide6-Essentials"
        if sys.platform == "linux" and not isinstance(error, ModuleNotFoundError):
            remedy = f"Install the libraries that Qt needs (on Debian and Ubuntu: apt install {_PACKAGES})"
        what = f"Qt, which draws it, could not be loaded ({error})"
        raise InputError(Fault("The PDF", what, f"{remedy}, or export a workbook")) from error
    if QGuiApplication.instance() is not None:
        return report_pdf(report, paper=paper), font_warning(report)
    # A desktop's theme would look for a display. On Windows the offscreen platform finds no fonts.
    os.environ.pop("QT_QPA_PLATFORMTHEME", None)
    QGuiApplication.setDesktopSettingsAware(False)
    with keeping_c_locale():
        app = QGuiApplication(["pipeapp", "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    try:
        return report_pdf(report, paper=paper), font_warning(report)
    finally:
        app.shutdown()
        QGuiApplication.setDesktopSettingsAware(True)
