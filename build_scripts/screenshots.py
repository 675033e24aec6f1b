"""Takes the docs' pictures from the real window, by following the tutorial. It needs a display."""

import os
import tempfile
from dataclasses import replace
from datetime import datetime

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from pipeapp.core.planning.edits import changed_at
from pipeapp.core.planning.replanning import moved, resequenced
from pipeapp.files.bundled import DOCS, RESOURCES
from pipeapp.ui.dialogs.new_project_dialog import NewProjectDialog
from pipeapp.ui.shell.application import Application
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.widgets import theme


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


def main() -> None:
    """Opens the real window, and takes each of the manual's pictures."""
    application = Application()
    window = MainWindow()
    window.start_on(None)
    window.showNormal()
    window.resize(1366, 768)
    document, results = window.document, window.results
    window.scheduler.start("auto", 10)
    while window.scheduler.running:
        wait(50)
    window.time_cursor.move_to(171)
    shoot(window, "planned")
    results.bring_up(results.time_distance)
    shoot(results, "time-distance")

    orders = changed_at(document.project.orders, 8, latest=datetime(2027, 2, 11, 12))
    document.edit("change latest", replace(document.project, orders=orders))
    results.bring_up(results.violations)
    window.time_cursor.go_to_delivery("G92-04")
    shoot(window, "report")

    document.undo_stack.undo()
    window.commands.keep_baseline()
    window.editors.bring_up(window.editors.sequence)
    plan = document.project.plan
    assert plan is not None
    document.replace("move", resequenced(document.project, moved(plan, ["G92-02"], len(plan.sequence) - 4)))
    shoot(window, "compare")

    dialog = NewProjectDialog(window)
    dialog.show()
    shoot(dialog, "new-project")
    dialog.close()

    document.undo_stack.setClean()
    theme.apply(application, "dark")
    window.files.open(RESOURCES / "examples" / "line-two-sources.pipe")
    window.editors.bring_up(window.editors.tanks)
    results.bring_up(results.tanks)
    window.time_cursor.move_to(300)
    shoot(window, "tanks")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # A first start, whatever the settings of whoever runs this.
        os.environ.update(XDG_CONFIG_HOME=scratch, PIPEAPP_STATE=scratch)
        main()
