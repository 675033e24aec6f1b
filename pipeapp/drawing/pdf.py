"""A report on pages, for a PDF or a printer. It needs a QGuiApplication; `headless` supplies one outside the window."""

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)

from pipeapp import __version__
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import products_of
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.scope import Scope
from pipeapp.drawing.chart_layout import lay_out_details, lay_out_overview
from pipeapp.drawing.lettering import DOTS_PER_INCH, INK, MUTED, NAVY, RED, RULE, Face, printable
from pipeapp.drawing.pages import Colouring, Pages
from pipeapp.drawing.product_colours import colouring
from pipeapp.drawing.table_layout import TableLayout
from pipeapp.files.reports.catalogue import PAPERS
from pipeapp.files.reports.sheet import Report, one_line

MAX_ROWS = 50_000

_MARGIN, _HEADER, _FOOTER = 110, 95, 60
_MOST_WARNINGS = 5
_MOST_NAMES = 3
_TITLE_SIZES = (15, 13, 11)  # points, tried in turn until the title fits
_TITLE_SHARE = 0.72  # of the page's width, so that the project's name has room


def usual_paper() -> str:
    """Gives the paper of the computer's region, by its name in `PAPERS`."""
    letter = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)
    return "letter" if QLocale().territory() in letter else "a4"


def page_layout(paper: str | None) -> QPageLayout:
    """Gives a landscape page of a paper in `PAPERS`, by default the usual one."""
    size = QPageSize(QPageSize.PageSizeId[PAPERS[paper or usual_paper()]])
    return QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())


def report_pdf(report: Report, colour: Colouring | None = None, paper: str | None = None) -> bytes:
    """Writes a report as a PDF. Without `colour`, products have the project's own. Any thread may call it."""
    check_printable(report)
    data = QBuffer()
    data.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(data)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageLayout(page_layout(paper))
    writer.setTitle(one_line(f"{report.title}: {report.facts()['Project']}"))
    writer.setCreator(f"pipeapp {__version__}")
    with QPainter(writer) as painter:
        paint_report(writer, painter, report, colour)
    return bytes(data.data().data())


def paint_report(device: QPagedPaintDevice, painter: QPainter, report: Report, colour: Colouring | None = None) -> None:
    """Paints a report on whole pages of a PDF or a printer. If the device has page ranges, it paints only those."""
    page = device.pageLayout().fullRectPixels(DOTS_PER_INCH)
    sheet = QRectF(page).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    # Text is measured on an image, so that the pages break alike whatever the printer's resolution.
    gauge = QImage(1, 1, QImage.Format.Format_RGB32)
    pages = Pages(gauge, sheet.adjusted(0, _HEADER, 0, -_FOOTER), colour or colouring(report.project))
    _lay_out(pages, report)
    frame, ranges = _Frame(gauge, sheet, report), device.pageRanges()
    wanted = [n for n in range(1, len(pages.drawings) + 1) if ranges.isEmpty() or ranges.contains(n)]
    for number in wanted:
        if number != wanted[0]:
            device.newPage()
        painter.save()
        painter.scale(device.logicalDpiX() / DOTS_PER_INCH, device.logicalDpiY() / DOTS_PER_INCH)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        frame.draw(painter, f"Page {number:,} of {len(pages.drawings):,}")
        for draw in pages.drawings[number - 1]:
            draw(painter)
        painter.restore()


def font_warning(report: Report) -> str:
    """Names the texts in a report that no installed font can draw. It is empty if there are none."""
    project = report.project
    texts = [project.name, project.volume_unit, report.title]
    if report.charted:
        texts += [*(station.name for station in project.stations), *products_of(project)]
    for table in report.tables:
        texts += [cell for row in table.rows for cell in row.cells if isinstance(cell, str)]
    unusual = {one_line(text) for text in texts if not text.isascii()}
    metrics = QFontMetrics(QFont())
    letters = {letter for letter in "".join(unusual) if letter.isprintable() and not letter.isascii()}
    missing = {letter for letter in letters if not metrics.inFontUcs4(ord(letter))}
    names: list[str] = []
    # A sentence that only repeats a shorter name adds nothing.
    for text in sorted((text for text in unusual if missing.intersection(text)), key=lambda text: (len(text), text)):
        if len(names) <= _MOST_NAMES and not any(name in text for name in names):
            names.append(text)
    if not names:
        return ""
    listed = ", ".join(map(quote, names[:_MOST_NAMES])) + (" and others" if len(names) > _MOST_NAMES else "")
    return (
        f"No font on this computer can draw {listed}, so the pages show boxes for some letters. "
        "Install a font that has them, such as a Noto font, or export a workbook."
    )


def check_printable(report: Report) -> None:
    """Raises an InputError if there is no font at all, or the report is too long for paper."""
    # Qt lists generic families even with no font behind them.
    if not QFontMetrics(QFont()).inFontUcs4(ord("A")):
        remedy = "Install a font (the package fonts-dejavu-core on Debian and Ubuntu), or export a workbook"
        raise InputError(Fault("The PDF", "this computer has no fonts to write it with", remedy))
    rows = sum(len(table.rows) for table in report.tables)
    if rows > MAX_ROWS:
        what = f"its {rows:,} rows pass the limit of {MAX_ROWS:,} on a PDF"
        raise InputError(Fault(report.title, what, "Choose a range of dates, or export it as CSV or a workbook"))


def _lay_out(pages: Pages, report: Report) -> None:
    text, strong, heading = Face(pages.device, 9.5), Face(pages.device, 9, True), Face(pages.device, 11, True)
    if report.summary:
        pages.paragraph(text, "   |   ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in report.summary))
        pages.skip(15)
    for warning in report.warnings[:_MOST_WARNINGS]:
        pages.paragraph(strong, warning, RED)
    if len(report.warnings) > _MOST_WARNINGS:
        pages.paragraph(
            strong, f"... and {len(report.warnings) - _MOST_WARNINGS:,} more. The violation report lists them all.", RED
        )
    for note in report.notes:
        pages.paragraph(Face(pages.device, 7.5), note, MUTED)
    pages.skip(25)
    if report.charted:
        span = _charted_span(report.scope, report.charted)
        lay_out_overview(pages, report.charted, span)
    tables = sorted(report.tables, key=lambda table: not table.first_on_paper)
    for index, table in enumerate(tables):
        if index:
            pages.skip(50)
        # The page's own title serves the main table, if that comes first.
        headed = index > 0 or table.first_on_paper
        if table.rows:
            TableLayout(pages, table, Display(report.project), report.exact).lay_out(heading if headed else None)
            continue
        pages.need(heading.height + text.height)
        if headed:
            pages.paragraph(heading, table.title, NAVY)
        pages.paragraph(text, table.when_empty, MUTED)
    if report.charted:
        lay_out_details(pages, report.charted, span)


def _charted_span(scope: Scope, run: Run) -> tuple[float, float] | None:
    return (scope.start or 0, run.timeline.end if scope.end is None else scope.end) if scope.has_range else None


class _Frame:
    """What every page carries, since a page may be read without the others."""

    def __init__(self, device: QPaintDevice, sheet: QRectF, report: Report) -> None:
        self._sheet = sheet
        self._medium, self._small = Face(device, 11), Face(device, 7.5)
        facts, room = report.facts(), sheet.width() * _TITLE_SHARE
        covers = f", {facts.pop('Covers')}" if "Covers" in facts else ""
        for points in _TITLE_SIZES:
            self._large = Face(device, points, True)
            if self._large.width(printable(report.title) + covers) < room - 1:
                break
        # A long name is cut short, but never the range.
        self._title = self._large.elided(report.title, room - self._large.width(covers)) + covers
        self._project = self._medium.elided(facts.pop("Project"), sheet.width() - self._large.width(self._title) - 80)
        footer = printable("      ".join(f"{name}: {value}" for name, value in facts.items()))
        self._footer = self._small.elided(footer, sheet.width() - 300)

    def draw(self, painter: QPainter, page: str) -> None:
        """Draws the header and the footer."""
        sheet, small = self._sheet, self._small
        self._large.take_up(painter, NAVY)
        baseline = sheet.top() + 4 + self._medium.ascent
        self._large.write(painter, sheet.left(), baseline - self._large.ascent, self._title)
        self._medium.take_up(painter, INK)
        self._medium.write(painter, sheet.right(), sheet.top() + 4, self._project, 1)
        painter.fillRect(QRectF(sheet.left(), sheet.top() + _HEADER - 30, sheet.width(), 4), QColor(NAVY))
        top = sheet.bottom() - small.height
        painter.fillRect(QRectF(sheet.left(), top - 8, sheet.width(), 2), QColor(RULE))
        small.take_up(painter, MUTED)
        small.write(painter, sheet.left(), top, self._footer)
        small.write(painter, sheet.right(), top, page, 1)
