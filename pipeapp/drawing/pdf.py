"""A report as a PDF. It needs a QGuiApplication; `headless` supplies one outside the window."""

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPageLayout, QPageSize, QPainter, QPdfWriter

from pipeapp import __version__
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.drawing.chart_layout import lay_out_details, lay_out_overview
from pipeapp.drawing.lettering import DOTS_PER_INCH, INK, MUTED, NAVY, RED, RULE, Face, printable
from pipeapp.drawing.pages import Colouring, Pages
from pipeapp.drawing.product_colours import colouring
from pipeapp.drawing.table_layout import TableLayout
from pipeapp.files.reports.sheet import Report, one_line

MAX_ROWS = 50_000

_MARGIN, _HEADER, _FOOTER = 110, 95, 60
_MOST_WARNINGS = 5


def report_pdf(report: Report, colour: Colouring | None = None) -> bytes:
    """Without `colour`, products have the project's own colours."""
    _check(report)
    data = QBuffer()
    data.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = _writer(data, report)
    sheet = QRectF(0, 0, writer.width(), writer.height()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    pages = Pages(writer, sheet.adjusted(0, _HEADER, 0, -_FOOTER), colour or colouring(report.project))
    _lay_out(pages, report)
    frame = _Frame(writer, sheet, report)
    with QPainter(writer) as painter:
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        for index, drawings in enumerate(pages.drawings):
            if index:
                writer.newPage()
            frame.draw(painter, f"Page {index + 1:,} of {len(pages.drawings):,}")
            for draw in drawings:
                draw(painter)
    return bytes(data.data().data())


def _check(report: Report) -> None:
    # Qt lists generic families even with no font behind them.
    if not QFontMetrics(QFont()).inFontUcs4(ord("A")):
        remedy = "Install a font (the package fonts-dejavu-core on Debian and Ubuntu), or export a workbook"
        raise InputError(Fault("The PDF", "this computer has no fonts to write it with", remedy))
    rows = sum(len(table.rows) for table in report.tables)
    if rows > MAX_ROWS:
        what = f"its {rows:,} rows pass the limit of {MAX_ROWS:,} on a PDF"
        raise InputError(Fault(report.title, what, "Export it as CSV or a workbook"))


def _writer(data: QBuffer, report: Report) -> QPdfWriter:
    writer = QPdfWriter(data)
    writer.setResolution(DOTS_PER_INCH)
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)
    size = QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
    writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF()))
    writer.setTitle(one_line(f"{report.title}: {report.facts()['Project']}"))
    writer.setCreator(f"pipeapp {__version__}")
    return writer


def _lay_out(pages: Pages, report: Report) -> None:
    text, strong, heading = Face(pages.device, 9.5), Face(pages.device, 9, True), Face(pages.device, 11, True)
    if report.summary:
        pages.paragraph(text, "   |   ".join(report.summary))
        pages.skip(15)
    for warning in report.warnings[:_MOST_WARNINGS]:
        pages.paragraph(strong, warning, RED)
    if len(report.warnings) > _MOST_WARNINGS:
        pages.paragraph(strong, f"... and {len(report.warnings) - _MOST_WARNINGS:,} more in the violations.", RED)
    for note in report.notes:
        pages.paragraph(Face(pages.device, 7.5), note, MUTED)
    pages.skip(25)
    if report.charted:
        lay_out_overview(pages, report.charted)
    for index, table in enumerate(report.tables):
        pages.skip(50 * bool(index))
        if table.rows:
            TableLayout(pages, table, Display(report.project), report.exact).lay_out(heading if index else None)
            continue
        pages.need(heading.height + text.height)
        if index:
            pages.paragraph(heading, table.title, NAVY)
        pages.paragraph(text, table.when_empty, MUTED)
    if report.charted:
        lay_out_details(pages, report.charted)


class _Frame:
    """What every page carries, since pages get parted from each other."""

    def __init__(self, writer: QPdfWriter, sheet: QRectF, report: Report) -> None:
        self._sheet = sheet
        self._large, self._medium, self._small = Face(writer, 15, True), Face(writer, 11), Face(writer, 7.5)
        facts = report.facts()
        self._title = self._large.elided(report.title, sheet.width() / 2)
        self._project = self._medium.elided(facts.pop("Project"), sheet.width() - self._large.width(self._title) - 80)
        footer = printable("      ".join(f"{name}: {value}" for name, value in facts.items()))
        self._footer = self._small.elided(footer, sheet.width() - 300)

    def draw(self, painter: QPainter, page: str) -> None:
        sheet, small = self._sheet, self._small
        self._large.take_up(painter, NAVY)
        self._large.write(painter, sheet.left(), sheet.top() - 10, self._title)
        self._medium.take_up(painter, INK)
        self._medium.write(painter, sheet.right(), sheet.top() + 4, self._project, 1)
        painter.fillRect(QRectF(sheet.left(), sheet.top() + _HEADER - 30, sheet.width(), 4), QColor(NAVY))
        top = sheet.bottom() - small.height
        painter.fillRect(QRectF(sheet.left(), top - 8, sheet.width(), 2), QColor(RULE))
        small.take_up(painter, MUTED)
        small.write(painter, sheet.left(), top, self._footer)
        small.write(painter, sheet.right(), top, page, 1)
