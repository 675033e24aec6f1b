import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QDate, Qt, QTimer
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from pipeapp.core.views.filtering import Filter
from pipeapp.files.reports.catalogue import FORMATS
from pipeapp.ui.dialogs import exporting
from pipeapp.ui.dialogs.export_dialog import ExportDialog
from pipeapp.ui.dialogs.exporting import ExportMenu, export_report
from pipeapp.ui.dialogs.print_preview import PrintPreview
from pipeapp.ui.state.document import Document
from tests.report_samples import NO_FONT, csv_rows, pdf_pages, poppler, real_line, records, stripped, troubled
from tests.ui import user


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def answer(qtbot):
    """Fills in the next export dialog, and presses a key in it."""

    def fill(key, days, choices):
        dialog = QApplication.activeModalWidget()
        try:
            for name, value in choices.items():
                box = getattr(dialog, name)
                box.setCurrentIndex(box.findData(value))
            if days:
                dialog.ranged.click()
                dialog.range.first.setDate(QDate(*days[0]))
                dialog.range.last.setDate(QDate(*days[1]))
        finally:
            qtbot.keyClick(dialog, key)

    return lambda key=Qt.Key.Key_Return, days=(), **choices: QTimer.singleShot(0, lambda: fill(key, days, choices))


@pytest.fixture
def export(qtbot, parent):
    """Exports a report, waits until it is written, and gives the last thing that the status bar was told."""

    def run(document, name):
        said = []
        document.announced.connect(said.append)
        with qtbot.waitSignal(export_report(parent, document, name).ended, timeout=30_000):
            pass
        return said[-1]

    return run


def test_only_what_applies_is_offered(parent):
    document = Document(replace(real_line(), plan=None))
    menu = ExportMenu(parent, document)
    assert not [name for name in ("pumping", "deliveries", "violations") if menu.entries[name].isEnabled()]
    assert (menu.entries["orders"].isEnabled(), menu.entries["tanks"].isVisible()) == (True, False)
    document.open(troubled())
    assert all(entry.isEnabled() and entry.isVisible() for entry in menu.entries.values())


def test_from_the_menu_to_a_file_and_the_format_is_remembered(parent, qtbot, answer, choose_file, tmp_path):
    document, said = Document(real_line()), []
    document.announced.connect(said.append)
    choose_file(tmp_path / "depot")
    answer(format=".csv", separator=";", depot="DS2")
    ExportMenu(parent, document).entries["deliveries"].trigger()
    qtbot.waitUntil(lambda: len(said) == 2, timeout=30_000)
    assert said == ["Exporting depot.csv…", f"Deliveries at DS2 exported to {tmp_path / 'depot.csv'}."]
    assert csv_rows((tmp_path / "depot.csv").read_bytes(), ";")[1][:2] == ["DS2", "D-03"]

    again = ExportDialog(parent, document, "deliveries")
    assert [box.currentData() for box in (again.format, again.separator, again.depot)] == [".csv", ";", ""]
    document.finder.set_filter(Filter(depot="DS3"))
    other = ExportDialog(parent, document, "pumping")
    assert (other.format.currentData(), other.depot.currentData()) == (".pdf", "DS3")
    assert [box.isVisibleTo(other) for box in (other.separator, other.paper, other.shipper)] == [False, True, False]


def test_a_range_a_shipper_and_a_dated_name(export, answer, tmp_path, monkeypatch):
    project, offered = real_line(), []
    orders = tuple(replace(order, shipper=order.product[:2]) for order in project.orders)
    chooser = lambda _, __, name, ___: offered.append(name) or (str(tmp_path / "a.csv"), "")  # noqa: E731
    monkeypatch.setattr(QFileDialog, "getSaveFileName", chooser)
    answer(days=[(2027, 2, 3), (2027, 2, 5)], format=".csv", shipper="92")
    export(Document(replace(project, name="Line", orders=orders)), "deliveries")
    assert offered[0].endswith("Line - Deliveries - 92 - 2027-02-03 to 2027-02-05.csv")
    rows = records(csv_rows((tmp_path / "a.csv").read_bytes()))
    assert {row["Shipper"] for row in rows} == {"92"}
    assert all(row["Finish"] > "2027-02-03" and row["Start"] < "2027-02-06" for row in rows)


def test_a_range_that_ends_before_it_starts_keeps_the_dialog_open(parent, qtbot):
    dialog = ExportDialog(parent, Document(stripped()), "pumping")
    dialog.show()
    dialog.ranged.click()
    dialog.range.first.setValue(20)
    user.click(dialog, "Export…")
    assert dialog.isVisible() and "Choose a later end" in dialog.refusal.text()


def test_the_window_goes_on_while_the_plan_of_the_outset_is_written(
    parent, qtbot, answer, choose_file, tmp_path, monkeypatch
):
    may_write, write = threading.Event(), exporting.write_atomically
    monkeypatch.setattr(exporting, "write_atomically", lambda *arguments: may_write.wait(30) and write(*arguments))
    document = Document(real_line())
    choose_file(tmp_path / "a.pdf")
    answer(paper="a3")
    task = export_report(parent, document, "pumping")
    document.open(troubled())
    assert not (tmp_path / "a.pdf").exists()
    with qtbot.waitSignal(task.ended, timeout=30_000):
        may_write.set()
    data = (tmp_path / "a.pdf").read_bytes()
    assert "375 km" in pdf_pages(data)[0] and b"(A3)" in poppler("pdfinfo", data)


def test_the_ending_typed_decides_the_format_and_a_breach_is_told(export, answer, choose_file, tmp_path):
    choose_file(tmp_path / "a.xlsx")
    answer(format=".csv")
    assert export(Document(troubled()), "tanks").endswith("The plan has 2 forbidden contacts.")
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")


def test_a_name_that_no_font_can_draw_gets_a_message(export, answer, choose_file, boxes, tmp_path):
    choose_file(tmp_path / "a.pdf")
    answer()
    export(Document(replace(troubled(), name=NO_FONT)), "deliveries")
    assert (tmp_path / "a.pdf").exists() and "No font on this computer" in boxes.seen[0]


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_orders_of_a_faulty_project_can_be_exported(export, answer, choose_file, tmp_path, suffix):
    document = Document(replace(real_line(), start=None, timezone="Nowhere", stations=()))
    choose_file(tmp_path / f"a{suffix}")
    answer()
    assert document.faults
    export(document, "orders")
    assert (tmp_path / f"a{suffix}").stat().st_size > 1000


def test_cancelling_writes_and_remembers_nothing(parent, answer, choose_file, tmp_path):
    choose_file(tmp_path / "a.xlsx")
    answer(Qt.Key.Key_Escape, format=".xlsx")
    assert export_report(parent, Document(real_line()), "pumping") is None
    assert not (tmp_path / "a.xlsx").exists()
    assert ExportDialog(parent, Document(real_line()), "pumping").format.currentData() == ".pdf"


def test_a_file_that_cannot_be_written_gives_a_message(export, answer, choose_file, boxes, tmp_path):
    choose_file(tmp_path / "missing" / "a.csv")
    answer()
    assert export(Document(real_line()), "violations") == "a.csv was not exported."
    assert "a.csv was not exported" in boxes.seen[0]


def test_without_a_plan_it_says_what_to_do(parent, boxes):
    assert export_report(parent, Document(replace(real_line(), plan=None)), "violations") is None
    assert "Press Schedule" in boxes.seen[0]


def test_print_shows_a_preview_and_prints_the_pages_that_are_asked_for(window, answer, tmp_path):
    window.document.open(real_line())
    counts = []

    def print_page_two():
        if isinstance(preview := QApplication.activeModalWidget(), PrintPreview):
            timer.stop()
            try:
                pages = preview.findChild(QPrintPreviewWidget)
                counts.append(pages.pageCount())
                preview.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
                preview.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
                preview.printer().setPageRanges(QPageRanges.fromString("2"))
                pages.print_()
            finally:
                preview.accept()

    timer = QTimer(interval=20, timeout=print_page_two)
    timer.start()
    answer(report="pumping", paper="a4")
    user.press("Ctrl+P")
    (page,) = pdf_pages((tmp_path / "printed.pdf").read_bytes())
    assert "Pumping schedule" in page and f"Page 2 of {counts[0]}" in page
    assert window.statusBar().currentMessage() == "Pumping schedule sent to print."
