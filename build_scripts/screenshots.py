"""Takes the docs' pictures from the real window, by following the tutorial. It needs a display."""

import os
import tempfile
from dataclasses import replace
from datetime import datetime

from PIL import Image
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from pipeapp.core.model.project import Outage
from pipeapp.core.planning.edits import changed_at
from pipeapp.core.planning.line_edits import add_branch
from pipeapp.core.planning.repair import Repair, usual_price
from pipeapp.files.bundled import DOCS
from pipeapp.ui.charts.tank_overview import TankOverview
from pipeapp.ui.dialogs.new_project_dialog import NewProjectDialog
from pipeapp.ui.dialogs.update_dialog import UpdateDialog
from pipeapp.ui.shell.application import Application
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.widgets import theme

# Tuesday at 06:00, in hours since the example's start.
_TUESDAY = 24


def wait(milliseconds: int) -> None:
    """Lets the window run for a time."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def shoot(widget: QWidget, name: str) -> None:
    """Saves a picture of a widget among the manual's images."""
    wait(600)
    path = DOCS / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    widget.grab().save(str(path))
    Image.open(path).convert("RGB").save(path, optimize=True)


def read_and_change(window: MainWindow) -> None:
    """Takes the pictures of the stored plan, and of a move by hand."""
    document, results = window.document, window.results
    window.time_cursor.move_to(_TUESDAY)
    shoot(window, "planned")
    results.bring_up(results.time_distance)
    shoot(results, "time-distance")
    window.editors.bring_up(window.editors.sequence)
    document.move_batch("B4", 2)
    results.bring_up(results.problems)
    shoot(window, "report")
    window.menus.undo.trigger()


def update(window: MainWindow) -> None:
    """Enters the morning's readings in the Update dialog, and takes its picture."""

    def fill_in() -> None:
        dialog = window.findChild(UpdateDialog)
        assert dialog is not None
        model = dialog.readings.model()
        for row, reading in enumerate(("95000", "30000")):
            model.setData(model.index(row, 2), reading)
        shoot(dialog, "update")
        dialog.accept()

    QTimer.singleShot(0, fill_in)
    window.commands.advance()


def repair(application: Application, window: MainWindow) -> None:
    """Takes the pictures of a shortage after an outage, and of the repaired plan."""
    document, results = window.document, window.results
    outage = Outage(datetime(2027, 5, 19, 6), datetime(2027, 5, 22, 6))
    document.edit("add outage", replace(document.project, outages=(*document.project.outages, outage)))
    theme.apply(application, "dark")
    window.editors.bring_up(window.editors.outages)
    results.bring_up(results.tanks)
    wait(300)
    overview = window.findChild(TankOverview)
    assert overview is not None and overview.sheet is not None
    box = [box for plot, box, _ in overview.sheet.cells if plot.lowest.spare < 0][-1]
    QTest.mouseClick(overview, Qt.MouseButton.LeftButton, pos=QPoint(int(box.right()) - 5, int(box.center().y())))
    window.statusBar().clearMessage()
    shoot(window, "tanks")

    theme.apply(application, "light")
    baseline = document.project.baseline
    assert baseline is not None
    window.scheduler.start("auto", 10, Repair(usual_price(document.project), baseline))
    while window.scheduler.running:
        wait(50)
    window.editors.bring_up(window.editors.sequence)
    results.bring_up(results.compare)
    shoot(window, "compare")


def new_project(window: MainWindow) -> None:
    """Takes the picture of the New Project dialog, with a branch added."""
    dialog = NewProjectDialog(window)
    dialog.show()
    draft = dialog.line.document
    line = add_branch(draft.project, 1)
    draft.edit("add branch", replace(line, segments=changed_at(line.segments, 2, volume=8000)))
    shoot(dialog, "new-project")
    dialog.hide()


def main() -> None:
    """Opens the real window, and takes each of the manual's pictures."""
    application = Application()
    window = MainWindow()
    window.start_on(None)
    window.showNormal()
    window.resize(1366, 768)
    read_and_change(window)
    update(window)
    repair(application, window)
    new_project(window)
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # A first start, whatever the settings of whoever runs this.
        os.environ.update(XDG_CONFIG_HOME=scratch, PIPEAPP_STATE=scratch)
        main()
