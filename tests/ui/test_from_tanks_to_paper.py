"""A scheduler's whole way on a branching line: New Project, tanks, Schedule, a change by hand and Print."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QApplication

from pipeapp.core.model.network import Network
from pipeapp.core.model.plans import batches_of
from pipeapp.core.solvers.solve import solve
from pipeapp.ui.dialogs.export_dialog import ExportDialog
from pipeapp.ui.dialogs.print_preview import PrintPreview
from pipeapp.ui.state import scheduler
from tests.report_samples import pdf_pages
from tests.ui import user
from tests.ui.user import bring_up, click, click_cell, fill, paste, press

TANKS = """\
midway\tgasoline\t60,000\t40,000\t5,000\t6,000
Terminal\tDiesel\t120,000\t70,000\t10,000\t12,000
Terminal\tGasoline\t120,000\t80,000\t10,000\t10,000
Quarry\tDiesel\t40,000\t25,000\t3,000\t4,000
"""


def describe_the_line(dialog):
    user.fill_field(dialog.start, "3 May 2027 6am")
    user.fill_field(dialog.figures["days"], "14")
    table = dialog.line.table
    fill(table, 1, Station="Midway", Length=20, Bore=16)
    click_cell(table, 1, "Station")
    click(dialog, "Add branch")
    fill(table, 3, Station="Quarry", Segment="3,000")
    click(dialog, "Create")


def print_to(path):
    """Presses Ctrl+P, accepts the first choices, and prints the preview to a file."""

    def answer():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ExportDialog):
            dialog.accept()
        elif isinstance(dialog, PrintPreview):
            timer.stop()
            try:
                dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
                dialog.printer().setOutputFileName(str(path))
                dialog.findChild(QPrintPreviewWidget).print_()
            finally:
                dialog.accept()

    timer = QTimer(interval=20, timeout=answer)
    timer.start()
    press("Ctrl+P")
    timer.stop()


def test_from_a_new_project_to_a_printed_schedule(qtbot, window, boxes, tmp_path, monkeypatch):
    # A fixed amount of work gives the same plan on a busy machine.
    monkeypatch.setattr(
        scheduler, "solve", lambda project, job: solve(project, replace(job, time_limit=None, iterations=30_000))
    )
    document, tanks = window.document, window.editors.tanks
    user.in_next_dialog(describe_the_line)
    press("Ctrl+N")
    window.activateWindow()
    user.settle()
    assert not Network.of(document.project).is_straight and document.project.segments[0].bore_mm == 406.4

    click(tanks, "Add")
    fill(tanks.table, 0, Station="Midway", Product="Diesel", Capacity=50000, Stock=30000, Minimum=4000, Draw=5000)
    click(tanks, "Add")
    paste(TANKS)
    assert len(document.project.tanks) == 5 and not document.faults and not boxes.seen

    click(window, "Schedule")
    qtbot.waitUntil(lambda: not window.scheduler.running, timeout=300_000)
    scheduled = document.project
    assert {order.destination for order in scheduled.orders} == {"Midway", "Terminal", "Quarry"}
    assert {order.product for order in scheduled.orders} == {"Diesel", "Gasoline"}
    assert document.run.score.tank_violation < 1 and not document.run.score.breaches

    first, second, *rest = (batch.id for batch in batches_of(scheduled))
    batch_list = bring_up(window.editors.tabs, "Batches")
    click_cell(batch_list.table, 0, "Product")
    click(batch_list, "Later")
    assert [batch.id for batch in document.run.batches] == [second, first, *rest]

    print_to(tmp_path / "schedule.pdf")
    words = " ".join(pdf_pages((tmp_path / "schedule.pdf").read_bytes())).split()
    assert "Pumping schedule" in " ".join(words) and "Quarry" in words
    assert words.index(second) < words.index(first)

    window.menus.undo.trigger()
    assert document.project == scheduled
