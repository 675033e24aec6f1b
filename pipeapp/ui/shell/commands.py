"""What the menus and buttons do, where that takes more than one part of the window.

Dialogs are imported on first use, to keep start-up short.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from pipeapp import __version__
from pipeapp.core.solvers.job import Method
from pipeapp.ui.shell.manual import Manual, keys_page
from pipeapp.ui.shell.project_files import commit_typing
from pipeapp.ui.widgets.messages import show_faults, tell

if TYPE_CHECKING:
    from pipeapp.ui.shell.main_window import MainWindow

_ABOUT = (
    "Schedules batches through a multi-product oil pipeline.\n\n"
    "The flow model and the reversed-flow heuristic are from Phongchai Jittamai's dissertation "
    "(Texas A&M University, 2004).\n\n"
    "It uses Qt through PySide6, under the LGPL, and other libraries under their own licences."
)


class Commands:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.document
        self.manual: Manual | None = None

    def schedule(self, method: Method, time_limit: float) -> None:
        commit_typing()
        if self._document.faults:
            show_faults(self._window, "Mend these faults first.", self._document.faults)
        elif not self._document.project.orders:
            tell(self._window, "There is nothing to schedule yet.", "Add or import orders first.")
        else:
            self._window.playback.show_mirrored(None)
            self._window.scheduler.start(method, time_limit)

    def new_project(self) -> None:
        window = self._window
        if window.files.new():
            window.editors.bring_up(window.editors.orders)
            window.results.bring_up(window.results.deliveries)
            window.editors.orders.setFocus()

    def take_file(self, path: Path) -> None:
        if path.suffix.lower() == ".pipe":
            self._window.files.open(path)
        else:
            self.import_orders(path)

    def import_orders(self, path: Path | None = None) -> None:
        from pipeapp.ui.dialogs.import_dialog import import_file

        commit_typing()
        import_file(self._window, self._document, path)

    def paste_orders(self) -> None:
        from pipeapp.ui.dialogs.import_dialog import import_text

        text = QApplication.clipboard().text()
        if text.strip():
            import_text(self._window, self._document, text)
        else:
            self._document.announced.emit("Copy rows of orders in a spreadsheet first.")

    def suggest_orders(self) -> None:
        from pipeapp.ui.dialogs.suggest_dialog import suggest_orders

        commit_typing()
        suggest_orders(self._window, self._document)

    def advance(self) -> None:
        from pipeapp.ui.dialogs.advance_dialog import advance_plan

        window = self._window
        commit_typing()
        window.playback.pause()
        yesterday = self._document.run
        if advance_plan(window, self._document, window.time_cursor.time):
            self._document.leave_file()
            self._document.set_baseline(self._document.baseline or yesterday)
            window.time_cursor.move_to(0)
            window.editors.bring_up(window.editors.line_fill)

    def keep_baseline(self) -> None:
        self._window.results.bring_up(self._window.results.compare)
        self._window.results.compare.keep()

    def load_baseline(self) -> None:
        self._window.results.bring_up(self._window.results.compare)
        self._window.results.compare.load()

    def fit_all(self) -> None:
        self._window.line.drawing.fit()
        if chart := self._window.results.chart:
            chart.fit()

    def save_chart(self) -> None:
        if chart := self._window.results.chart:
            chart.save()
        else:
            self._document.announced.emit("Bring up a chart first.")

    def show_manual(self, page: str = "") -> None:
        if self.manual is None:
            self.manual = Manual(self._window, keys_page(self._window.menus.all))
        self.manual.open_at(page)

    def show_about(self) -> None:
        tell(self._window, f"pipeapp {__version__}", _ABOUT)
