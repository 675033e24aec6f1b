"""What the menus and buttons do, where that takes more than one part of the window.

Dialogs are imported on first use, to keep start-up short.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from pipeapp import __version__
from pipeapp.core.model.faults import Fault
from pipeapp.core.planning.starter import missing_for_new_orders
from pipeapp.core.solvers.job import Method
from pipeapp.ui.shell.manual import Manual, keys_page
from pipeapp.ui.shell.project_files import commit_typing
from pipeapp.ui.widgets.clipboard import copied_cells, copied_here
from pipeapp.ui.widgets.messages import show_faults, tell
from pipeapp.ui.widgets.sheet import Sheet
from pipeapp.ui.widgets.tables import Table

if TYPE_CHECKING:
    from pipeapp.ui.shell.main_window import MainWindow

_ABOUT = (
    "Schedules batches through a multi-product oil pipeline.\n\n"
    "The flow model and the reversed-flow heuristic are from Phongchai Jittamai's dissertation "
    "(Texas A&M University, 2004).\n\n"
    "It uses Qt through PySide6, under the LGPL, and other libraries under their own licences."
)


_GO = "Go to the Field"


class Commands:
    """The window's commands."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.document
        self.manual: Manual | None = None

    def schedule(self, method: Method, time_limit: float) -> None:
        """Starts a solve, or says why it cannot start."""
        if self.ready_to_schedule():
            self._window.playback.show_mirrored(None)
            self._window.scheduler.start(method, time_limit)

    def ready_to_schedule(self) -> bool:
        """Tells whether a solve can start. If not, it says why, and offers to go to the field."""
        commit_typing()
        window, project = self._window, self._document.project
        if refusals := window.editors.refusals():
            heading = (
                "Some text could not be read, and is not in the project yet. Correct it, or press Esc in its cell."
            )
            if show_faults(window, heading, [fault for fault, _ in refusals], [_GO, "Cancel"]) == _GO:
                refusals[0][1]()
        elif faults := self._document.faults or missing_for_new_orders(project):
            self.lead_to("Fix these errors first.", faults)
        elif not project.orders and not project.allow_new_orders:
            tell(window, "There is nothing to schedule yet.", "Add or import orders first.")
        else:
            return True
        return False

    def lead_to(self, heading: str, faults: Sequence[Fault]) -> None:
        """Shows some errors, and offers to go to the first that belongs to a field."""
        paths = [fault.path for fault in faults if fault.path]
        if show_faults(self._window, heading, faults, [_GO, "Cancel"] if paths else ["OK"]) == _GO:
            self._window.editors.go_to(paths[0])

    def new_project(self) -> None:
        """Asks for a new line, and then shows the table that is to be filled in first."""
        window = self._window
        if window.files.new():
            editor = window.editors.tanks if self._document.project.allow_new_orders else window.editors.orders
            window.editors.bring_up(editor)
            window.results.bring_up(window.results.deliveries)
            editor.setFocus()

    def import_table(self, kind: str, text: str) -> None:
        """Imports pasted text, or else asks for a file. A blank `kind` is told from the table's headings."""
        from pipeapp.ui.dialogs.import_dialog import import_file, import_text

        commit_typing()
        if text:
            import_text(self._window, self._document, text, kind)
        else:
            import_file(self._window, self._document, None, kind)

    def split_evenly(self, ids: list[str]) -> None:
        """Asks for a size, and cuts some orders into lots."""
        from pipeapp.ui.dialogs.split_evenly_dialog import split_orders

        commit_typing()
        split_orders(self._window, self._document, ids)

    def paste(self) -> None:
        """Pastes into the table that has the focus. Anywhere else, only a table from outside is imported."""
        if isinstance(focused := QApplication.focusWidget(), Sheet):
            focused.paste()
        elif copied_here() or len(copied_cells()) < 2:
            self._document.announced.emit("Click the cell to paste into first.")
        else:
            self.paste_orders()

    def in_sheet(self, command: Callable[[Sheet], None]) -> None:
        """Gives a command to the editor's table that has the focus."""
        if isinstance(focused := QApplication.focusWidget(), Sheet):
            command(focused)
        else:
            self._document.announced.emit("Select cells in one of the tables on the left first.")

    def copy(self) -> None:
        """Copies the selected cells of the table that has the focus."""
        if isinstance(focused := QApplication.focusWidget(), Table):
            focused.copy()

    def take_file(self, path: Path) -> None:
        """Opens a project, or imports any other file."""
        if path.suffix.lower() == ".pipe":
            self._window.files.open(path)
        else:
            self.import_orders(path)

    def import_orders(self, path: Path | None = None) -> None:
        """Imports a file, and asks for one if none is given."""
        from pipeapp.ui.dialogs.import_dialog import import_file

        commit_typing()
        import_file(self._window, self._document, path)

    def paste_orders(self) -> None:
        """Imports the text on the clipboard."""
        from pipeapp.ui.dialogs.import_dialog import import_text

        text = QApplication.clipboard().text()
        if text.strip():
            import_text(self._window, self._document, text)
        else:
            self._document.announced.emit("Copy some rows in a spreadsheet first.")

    def suggest_orders(self) -> None:
        """Opens the dialog that suggests orders for the tanks."""
        from pipeapp.ui.dialogs.suggest_dialog import suggest_orders

        commit_typing()
        suggest_orders(self._window, self._document)

    def repair(self, method: Method, time_limit: float) -> None:
        """Asks for a repair's settings, and starts it."""
        from pipeapp.ui.dialogs.repair_dialog import ask_for_repair

        if self.ready_to_schedule() and (repair := ask_for_repair(self._window, self._document)):
            self._window.playback.show_mirrored(None)
            # The other methods cannot put a price on moving a delivery.
            self._window.scheduler.start("search" if method == "search" else "auto", time_limit, repair)

    def advance(self) -> None:
        """Shows the Update dialog. After an update, saving asks for a new name."""
        from pipeapp.ui.dialogs.update_dialog import update_plan

        window = self._window
        commit_typing()
        window.playback.pause()
        if update_plan(window, self._document, window.time_cursor.time):
            self._document.leave_file()
            window.time_cursor.move_to(0)
            window.editors.bring_up(window.editors.line_fill)

    def keep_baseline(self) -> None:
        """Keeps the current plan as the baseline, and shows the comparison."""
        self._window.results.bring_up(self._window.results.compare)
        self._window.results.compare.keep()

    def load_baseline(self) -> None:
        """Asks for a project file to use as the baseline, and shows the comparison."""
        self._window.results.bring_up(self._window.results.compare)
        self._window.results.compare.load()

    def fit_all(self) -> None:
        """Zooms the line and the chart out to show everything."""
        self._window.line.drawing.fit()
        if chart := self._window.results.chart:
            chart.fit()

    def save_chart(self) -> None:
        """Saves the chart that is in sight as a picture."""
        if chart := self._window.results.chart:
            chart.save()
        else:
            self._document.announced.emit("Open the tab of a chart first.")

    def show_manual(self, page: str = "") -> None:
        """Opens the manual at a page."""
        if self.manual is None:
            self.manual = Manual(self._window, keys_page(self._window.menus.all))
        self.manual.open_at(page)

    def show_about(self) -> None:
        """Shows the version and the credits."""
        tell(self._window, f"pipeapp {__version__}", _ABOUT)
