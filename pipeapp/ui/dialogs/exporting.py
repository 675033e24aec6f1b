"""Exporting and printing from the window: the menu, the writing in the background, and the print preview."""

import threading
from functools import partial
from pathlib import Path

from PySide6.QtCore import Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from pipeapp.core.model.faults import InputError, listing
from pipeapp.core.views.narration import breach_counts
from pipeapp.drawing.pdf import check_printable, font_warning, report_pdf
from pipeapp.files.atomic import write_atomically
from pipeapp.files.reports.catalogue import FORMATS, REPORTS, build_report, default_name, spreadsheet_bytes
from pipeapp.files.reports.sheet import Report, one_line
from pipeapp.ui.dialogs.export_dialog import ExportDialog, is_offered
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.task import Task
from pipeapp.ui.widgets import messages


class ExportMenu(QMenu):
    """An entry for each report, and one to print.

    Attributes:
        entries: Each report's entry, by its name.
        printing: The entry that prints.
    """

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__("&Export", parent)
        self._document = document
        self.entries: dict[str, QAction] = {}
        for name, kind in REPORTS.items():
            if name == "orders":
                self.addSeparator()
            entry = self.entries[name] = self.addAction(f"&{kind.title}…")
            entry.setStatusTip(kind.purpose)
            entry.triggered.connect(partial(self._export, name))
        self.printing = QAction("&Print…", self)
        self.printing.setShortcut("Ctrl+P")
        self.printing.setStatusTip("Preview a report, and print it.")
        self.printing.triggered.connect(self._print)
        self.addSeparator()
        self.addAction(self.printing)
        document.changed.connect(self._refresh)
        self._refresh()

    @Slot()
    def _refresh(self) -> None:
        for name, entry in self.entries.items():
            entry.setVisible(is_offered(name, self._document))
            entry.setEnabled(REPORTS[name].of_run is None or self._document.run is not None)

    def _export(self, name: str, _checked: bool = False) -> None:
        export_report(self.parentWidget(), self._document, name)

    @Slot()
    def _print(self) -> None:
        print_report(self.parentWidget(), self._document)


def export_report(parent: QWidget | None, document: Document, name: str) -> Task | None:
    """Asks what to export, and starts to write it in the background. Gives the task, or None if nothing is started.

    The file has the plan that was on show at the outset, whatever the user or a solver does meanwhile.
    """
    project, run = document.project, document.run if REPORTS[name].of_run else None
    if run is None and REPORTS[name].of_run:
        messages.tell(parent, "There is no plan to export.", document.why_no_run())
        return None
    dialog = ExportDialog(parent, document, name)
    accepted = dialog.exec()
    scope, suffix = dialog.scope, dialog.format.currentData()
    separator, paper = dialog.separator.currentData(), dialog.paper.currentData()
    dialog.deleteLater()
    if not accepted:
        return None
    suggested = default_name(name, document.title, project, scope) + suffix
    # The chosen format leads, but a name typed with another's ending gets that one.
    path = messages.choose_to_save(parent, dialog.windowTitle(), suggested, {suffix: FORMATS[suffix]} | FORMATS)
    if path is None:
        return None

    def work(_progress: object, _cancel: threading.Event) -> tuple[str, str]:
        # It goes on when it is cancelled, so that closing the window does not lose the file.
        return _write(build_report(name, project, run, scope), path, separator, paper)

    def announce(result: tuple[str, str]) -> None:
        title, warning = result
        caution = f" The plan has {listing(breach_counts(run))}." if run and run.score.breaches else ""
        document.announced.emit(f"{one_line(title)} exported to {path}.{caution}")
        if warning:
            messages.tell(parent, f"{path.name} was exported, but some names cannot be read in it.", warning)

    def refuse(error: InputError) -> None:
        document.announced.emit(f"{path.name} was not exported.")
        messages.show_faults(parent, f"{path.name} was not exported.", error.faults)

    task = Task(work, document)
    task.finished.connect(announce)
    task.refused.connect(refuse)
    task.ended.connect(task.deleteLater)
    document.announced.emit(f"Exporting {path.name}…")
    task.start()
    return task


def print_report(parent: QWidget | None, document: Document) -> None:
    """Asks what to print, and shows it in a preview from which it can be printed."""
    # Imported here, so that the window does not wait for Qt's printing at start-up.
    from pipeapp.ui.dialogs.print_preview import PrintPreview

    project, run = document.project, document.run
    dialog = ExportDialog(parent, document, "pumping" if run else "orders", printing=True)
    accepted = dialog.exec()
    name, scope, paper = dialog.report.currentData(), dialog.scope, dialog.paper.currentData()
    dialog.deleteLater()
    if not accepted:
        return
    try:
        report = build_report(name, project, run, scope)
        check_printable(report)
    except InputError as error:
        messages.show_faults(parent, "The report cannot be printed.", error.faults)
        return
    if warning := font_warning(report):
        messages.tell(parent, "Some names cannot be printed.", warning)
    preview = PrintPreview(parent, report, paper, default_name(name, document.title, project, scope))
    if preview.exec() and not preview.failed:
        document.announced.emit(f"{one_line(report.title)} sent to print.")
    preview.deleteLater()


def _write(report: Report, path: Path, separator: str, paper: str) -> tuple[str, str]:
    """Writes a report in the format of the path's ending. Gives its title, and any warning about fonts."""
    suffix = path.suffix.lower()
    if suffix != ".pdf":
        write_atomically(path, spreadsheet_bytes(report, suffix, separator))
        return report.title, ""
    # Qt lets any thread paint on a PDF that the thread has made itself.
    write_atomically(path, report_pdf(report, paper=paper))
    return report.title, font_warning(report)
