"""A report's pages as they will be printed."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QGuiApplication, QPainter
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QWidget

from pipeapp.drawing.pdf import page_layout, paint_report
from pipeapp.files.reports.sheet import Report, one_line
from pipeapp.ui.widgets import messages


class PrintPreview(QPrintPreviewDialog):
    """Qt's preview, with its own buttons for the printer, the page setup and the zoom.

    Attributes:
        failed: Whether the printer refused the last job.
    """

    def __init__(self, parent: QWidget | None, report: Report, paper: str, job_name: str) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        layout = page_layout(paper)
        printer.setPageSize(layout.pageSize())
        printer.setPageOrientation(layout.orientation())
        # The report has its own margins.
        printer.setFullPage(True)
        printer.setDocName(job_name)
        super().__init__(printer, parent)
        # The dialog does not own its printer, which must live as long as it does.
        self._printer, self._report = printer, report
        self.failed = False
        self.setWindowTitle(f"Print preview: {one_line(report.title)}")
        self.resize(self.screen().availableSize() * 0.85)
        self.paintRequested.connect(self._paint)

    @Slot(QPrinter)
    def _paint(self, printer: QPrinter) -> None:
        painter = QPainter()
        self.failed = not painter.begin(printer)
        if self.failed:
            advice = "Check that the printer is ready, or that the file can be written. Then print again."
            messages.tell(self, "The report was not printed.", advice)
            return
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            paint_report(printer, painter, self._report)
        finally:
            painter.end()
            QGuiApplication.restoreOverrideCursor()
