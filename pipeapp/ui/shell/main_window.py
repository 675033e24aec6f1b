"""The main window: lays the parts out and joins them. Its commands are in `commands` and `menus`."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QByteArray, QCoreApplication, QEvent, QSettings, QSize, Qt, QTimer, Slot
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QMainWindow, QSplitter, QTabBar, QVBoxLayout, QWidget
from typing_extensions import override

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.project import Project
from pipeapp.files.bundled import FIRST_EXAMPLE
from pipeapp.ui.editors.panel import EditorPanel
from pipeapp.ui.line.panel import LinePanel
from pipeapp.ui.results.panel import ResultsPanel
from pipeapp.ui.shell.commands import Commands
from pipeapp.ui.shell.find_bar import FindBar
from pipeapp.ui.shell.menus import Menus
from pipeapp.ui.shell.project_files import ProjectFiles
from pipeapp.ui.shell.recovery import Recovery
from pipeapp.ui.shell.summary_strip import SummaryStrip
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.state.scheduler import Scheduler
from pipeapp.ui.state.task import Task
from pipeapp.ui.widgets.properties import having

_STATUS_MS = 10_000
_ROOMY = QSize(1440, 900)
# More than the widgets that lie between the window and any of its labels.
_LAYOUT_DEPTH = 20


class MainWindow(QMainWindow):
    """The summary and the line, over the editors and the results."""

    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(Project(stations=(), segments=()), self)
        self.time_cursor = cursor = Cursor(document)
        self.playback = Playback(document, cursor)
        self.scheduler = Scheduler(document)
        self.files = ProjectFiles(self, document, lambda: bool(self.editors.refusals()))
        self.recovery = Recovery(document)

        self.summary = SummaryStrip(document, self.scheduler)
        self.line = LinePanel(document, cursor, self.playback)
        self.editors = EditorPanel(document, cursor)
        self.results = ResultsPanel(document, cursor, self.playback)
        self.find_bar = FindBar(document, cursor)
        self._columns = self._splitter(Qt.Orientation.Horizontal, "columns", self.editors, self.results, [665, 679])
        self._rows = self._splitter(Qt.Orientation.Vertical, "rows", self.line, self._columns, [1, 10_000])
        self._rows.setStretchFactor(1, 1)
        # Less than the tabs ask for, so that the window fits a full-HD screen at 200%.
        self._columns.setMinimumHeight(150)
        centre = QWidget()
        self.setCentralWidget(centre)
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(8, 0, 8, 0)
        layout.addWidget(self.summary)
        layout.addWidget(self._rows, 1)
        layout.addWidget(self.find_bar)
        self.statusBar().setSizeGripEnabled(False)
        self.setAcceptDrops(True)

        self.commands = Commands(self)
        self.menus = Menus(self)
        self._join_parts()
        screen = self.screen().availableSize()
        self.resize(_ROOMY.boundedTo(screen))
        # On a small screen the window's frame would not fit otherwise.
        if not self.restoreGeometry(_stored("geometry")) and screen.height() < _ROOMY.height() + 60:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def start_on(self, path: Path | None) -> None:
        """Opens the given project, or else the last one, or else the first example."""
        if not ((path and self.files.open(path)) or self.files.open_last()):
            self.files.open(FIRST_EXAMPLE)
        if self.editors.tabs.can_show(page := str(QSettings().value("editor page", ""))):
            self.editors.tabs.show_page(page)
        index = str(QSettings().value("results", 0))
        if index.isdecimal() and int(index) < self.results.count() and self.results.isTabVisible(int(index)):
            self.results.setCurrentIndex(int(index))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Uses plain keys for playback, whenever the widget with the focus has no use for them."""
        playback, key = self.playback, Qt.Key
        step = playback.step_event if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else playback.step_period
        keys: dict[int, Callable[[], None]] = {
            key.Key_Space: playback.toggle,
            key.Key_Left: lambda: step(-1),
            key.Key_Right: lambda: step(1),
            key.Key_Home: lambda: playback.seek(0),
            key.Key_End: lambda: playback.seek(playback.end),
            key.Key_F: self.commands.fit_all,
        }
        # A table also passes on an arrow key that it cannot follow any further.
        if event.key() in keys and not isinstance(self.focusWidget(), QAbstractItemView | QTabBar):
            keys[event.key()]()
        else:
            super().keyPressEvent(event)

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.menus.fit_toolbar(self.width())
        self.menus.fit_line(self.height())

    @override
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    @override
    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        # Later, since the program that the file came from is frozen until the drop returns.
        QTimer.singleShot(0, self, lambda: self.commands.take_file(path))

    @override
    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.playback.pause()
        self.scheduler.cancel()
        Task.abandon_all()
        self.recovery.close()
        settings = QSettings()
        settings.setValue("geometry", self.saveGeometry())
        for splitter in (self._columns, self._rows):
            settings.setValue(splitter.objectName(), splitter.saveState())
        settings.setValue("editor page", self.editors.tabs.current_page())
        settings.setValue("results", self.results.currentIndex())

    def _splitter(self, way: Qt.Orientation, name: str, one: QWidget, other: QWidget, sizes: list[int]) -> QSplitter:
        splitter = having(QSplitter(way), objectName=name, childrenCollapsible=False, handleWidth=6)
        splitter.addWidget(one)
        splitter.addWidget(other)
        splitter.setSizes(sizes)
        splitter.restoreState(_stored(name))
        return splitter

    @Slot()
    def _finish_layout(self) -> None:
        """Lays out every level of the window before it is painted.

        A label's new text moves up one level in each turn of the event loop, and makes each splitter on its way
        paint all that it holds again.
        """
        for _ in range(_LAYOUT_DEPTH):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _join_parts(self) -> None:
        self.document.changed.connect(self._finish_layout, Qt.ConnectionType.QueuedConnection)
        self.summary.lead_to(self.results)
        self.editors.sketched.connect(self.line.sketch)
        self.editors.import_wanted.connect(self.commands.import_table)
        self.editors.split_wanted.connect(self.commands.split_evenly)
        self.editors.suggestion_wanted.connect(self.commands.suggest_orders)
        self.editors.find_wanted.connect(self.find_bar.open)
        self.find_bar.closed.connect(self.editors.tabs.enter)
        self.scheduler.refused.connect(self._show_refusal)
        self.document.announced.connect(self._announce)
        # What was said of the last change is no longer true after an undo.
        self.document.opened.connect(self.statusBar().clearMessage)
        self.menus.undo.triggered.connect(self.statusBar().clearMessage)
        self.menus.redo.triggered.connect(self.statusBar().clearMessage)
        self.document.changed.connect(self._show_title)
        self.document.filed.connect(self._show_title)

    @Slot(object)
    def _show_refusal(self, error: InputError) -> None:
        self.commands.lead_to("The project cannot be scheduled this way yet.", error.faults)

    @Slot(str)
    def _announce(self, text: str) -> None:
        self.statusBar().showMessage(text, _STATUS_MS)

    @Slot()
    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – pipeapp")
        self.setWindowModified(self.document.modified)


def _stored(key: str) -> QByteArray:
    value = QSettings().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()
