"""The menu bar and the toolbar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast, get_args

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSpinBox,
    QToolBar,
    QToolButton,
    QWidget,
)

from pipeapp.core.solvers.job import DEFAULT_TIME_LIMIT, Method
from pipeapp.files.bundled import examples
from pipeapp.ui.dialogs.exporting import ExportMenu
from pipeapp.ui.editors.fields import is_textbook
from pipeapp.ui.shell.manual import KEYS
from pipeapp.ui.shell.project_files import recent_paths
from pipeapp.ui.study.menu import StudyMenu
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.icons import icon
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.sheet import Sheet
from pipeapp.ui.widgets.text import label, menu_text
from pipeapp.ui.widgets.typed import DATE_ORDER_SETTING, habits

if TYPE_CHECKING:
    from pipeapp.ui.shell.main_window import MainWindow

_LOWEST_WITH_LINE = 600

_METHODS: dict[Method, tuple[str, str]] = {
    "auto": ("Auto", "Gives a first plan at once, improves it, and proves it the best if there is time"),
    "search": ("Search", "Improves the plan until the time is up"),
    "exact": ("Exact", "Proves the best plan, for up to about 14 orders"),
    "reversed-flow": ("Reversed flow", "The dissertation's heuristic: instant, but often far from the best"),
    "milp": ("Integer program", "The dissertation's network model, for tiny textbook problems"),
}


def _add(menu: QMenu, text: str, run: Callable[[], object], keys: str = "", picture: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: run())
    if picture:
        action.setIcon(icon(picture))
    return action


class Menus:
    """Builds the menus and the toolbar, and keeps their actions enabled or not."""

    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.export = ExportMenu(window, window.document)
        self.export.setTitle("&Export")
        self.study = StudyMenu(window, window.document, window.time_cursor, window.playback)
        self.study.setTitle("S&tudy")
        self.all = [self._file(), self._edit(), self._schedule(), self._play(), self._view(), self.study, self._help()]
        for menu in self.all:
            window.menuBar().addMenu(menu)
        self._toolbar()
        window.scheduler.toggled.connect(self._enable)
        window.document.changed.connect(self._enable)
        self._enable()

    def _file(self) -> QMenu:
        menu, files = QMenu("&File", self._window), self._window.files
        self.new = _add(menu, "&New…", self._window.commands.new_project, "Ctrl+N")
        self.open = _add(menu, "&Open…", files.choose_and_open, "Ctrl+O", "open")
        self.recent = menu.addMenu("Open &Recent")
        self.examples = menu.addMenu("Open E&xample")
        menu.aboutToShow.connect(self._list_files)
        menu.addSeparator()
        self.save = _add(menu, "&Save", files.save, "Ctrl+S", "save")
        _add(menu, "Save &As…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self.import_orders = _add(menu, "&Import Table…", self._window.commands.import_orders, "Ctrl+I", "import")
        menu.addMenu(self.export)
        menu.addAction(self.export.printing)
        QShortcut(QKeySequence("Ctrl+E"), self._window).activated.connect(self._offer_exports)
        _add(menu, "Save &Chart…", self._window.commands.save_chart)
        menu.addSeparator()
        _add(menu, "&Quit", self._window.close, "Ctrl+Q")
        return menu

    def _list_files(self) -> None:
        recent = {str(path): path for path in recent_paths()}
        for menu, paths in ((self.recent, recent), (self.examples, examples())):
            menu.clear()
            menu.setEnabled(bool(paths))
            for name, path in paths.items():
                _add(menu, menu_text(name), partial(self._window.files.open, path))

    def _edit(self) -> QMenu:
        menu, stack = QMenu("&Edit", self._window), self._window.document.undo_stack
        self.undo, self.redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
        for action, name, keys in ((self.undo, "undo", ["Ctrl+Z"]), (self.redo, "redo", ["Ctrl+Shift+Z", "Ctrl+Y"])):
            action.setShortcuts([QKeySequence(each) for each in keys])
            action.setIcon(icon(name))
            action.setIconText(name.capitalize())
            menu.addAction(action)
        menu.addSeparator()
        commands = self._window.commands
        # The tables take these keys themselves, so that a cell which is being typed keeps its own.
        _add(menu, "&Copy\tCtrl+C", commands.copy)
        self.paste = _add(menu, "&Paste", commands.paste, "Ctrl+V")
        _add(menu, "Paste and &Import…", commands.paste_orders, "Ctrl+Shift+V")
        _add(menu, "Fill &Down\tCtrl+D", partial(commands.in_sheet, Sheet.fill_down))
        _add(menu, "C&lear Cells\tDel", partial(commands.in_sheet, Sheet.clear_cells))
        menu.addSeparator()
        self.find = _add(menu, "&Find and Filter", self._window.find_bar.open, "Ctrl+F", "find")
        self.find.setIconText("Find")
        menu.addSeparator()
        self.date_orders = QActionGroup(menu)
        dates = menu.addMenu("Read &3/4/2027 As")
        for order, title in (("dmy", "3 &April (day first)"), ("mdy", "&March 4 (month first)")):
            action = self.date_orders.addAction(_add(dates, title, partial(_choose_date_order, order)))
            action.setCheckable(True)
            action.setChecked(order == habits().date_order)
        return menu

    def _schedule(self) -> QMenu:
        menu, window, commands = QMenu("&Schedule", self._window), self._window, self._window.commands
        self.schedule = _add(menu, "&Schedule", self._start_solve, "F5")
        self.repair = _add(menu, "&Repair…", self._start_repair, "Ctrl+F5")
        self.stop = _add(menu, "Stop and &Keep", window.scheduler.stop, "Shift+F5")
        self.cancel = _add(menu, "&Cancel", window.scheduler.cancel, "Esc")
        menu.addSeparator()
        self.keep_baseline = _add(menu, "Keep as &Baseline", commands.keep_baseline, "Ctrl+B")
        _add(menu, "&Load Baseline…", commands.load_baseline)
        menu.addSeparator()
        self.suggest = _add(menu, "Suggest &Orders…", commands.suggest_orders)
        self.advance = _add(menu, "&Update: Start a New Plan from Now…", commands.advance, "Ctrl+Shift+N")
        return menu

    def _play(self) -> QMenu:
        menu, controls = QMenu("&Play", self._window), self._window.line.controls
        for group in (controls.steps, [controls.slower, controls.faster], [controls.reversed]):
            menu.addActions(group)
            menu.addSeparator()
        return menu

    def _view(self) -> QMenu:
        menu, window = QMenu("&View", self._window), self._window
        _add(menu, "&Fit All", window.commands.fit_all, "Ctrl+0")
        _add(menu, "Zoom &In on the Line", lambda: window.line.drawing.zoom_by(1.5), "Ctrl+=")
        _add(menu, "Zoom &Out of the Line", lambda: window.line.drawing.zoom_by(1 / 1.5), "Ctrl+-")
        menu.addSeparator()
        _add(menu, "Go to the &Editors", window.editors.tabs.enter, "Ctrl+1")
        _add(menu, "Go to the &Results", window.results.enter, "Ctrl+2")
        _add(menu, "Go to the &Line", window.line.drawing.setFocus, "Ctrl+3")
        menu.addSeparator()
        line = self.show_line = menu.addAction("Show the Li&ne")
        line.setIconText("Line")
        line.setCheckable(True)
        line.setChecked(True)
        line.setShortcut(QKeySequence("Ctrl+4"))
        line.toggled.connect(window.line.setVisible)
        self.all_fields = menu.addAction("Show &Unused Fields")
        self.all_fields.setCheckable(True)
        self.all_fields.toggled.connect(window.editors.show_all_fields)
        self.themes = QActionGroup(menu)
        themes = menu.addMenu("&Theme")
        for scheme in get_args(theme.Scheme):
            action = self.themes.addAction(_add(themes, f"&{scheme.capitalize()}", partial(_choose_theme, scheme)))
            action.setCheckable(True)
            action.setChecked(scheme == theme.chosen())
        return menu

    def _help(self) -> QMenu:
        menu, commands = QMenu("&Help", self._window), self._window.commands
        self.manual = _add(menu, "&Manual", commands.show_manual, "F1")
        self.keys = _add(menu, "&Keys", lambda: commands.show_manual(KEYS), "Ctrl+/")
        _add(menu, "&About pipeapp", commands.show_about)
        return menu

    def _toolbar(self) -> None:
        self._bar = bar = QToolBar("Tools", movable=False, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.setIconSize(QSize(16, 16))
        bar.toggleViewAction().setVisible(False)
        self._window.addToolBar(bar)
        self.import_orders.setIconText("Import")
        bar.addActions([self.open, self.save, self.undo, self.redo, self.find, self.import_orders])
        export = having(QToolButton(), text="Export", icon=icon("export"), toolButtonStyle=bar.toolButtonStyle())
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        export.setMenu(self.export)
        export.setToolTip("Export a report (Ctrl+E)")
        export.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        bar.toolButtonStyleChanged.connect(export.setToolButtonStyle)
        bar.addWidget(export)
        line = QToolButton()
        line.setDefaultAction(self.show_line)
        self._line_button = bar.addWidget(line)
        self._line_button.setVisible(False)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.method = having(QComboBox(), accessibleName="Method")
        for method, (title, tip) in _METHODS.items():
            self.method.addItem(title, method)
            self.method.setItemData(self.method.count() - 1, tip, Qt.ItemDataRole.ToolTipRole)
        self.time_limit = having(QSpinBox(), minimum=1, maximum=3600, suffix=" s", accessibleName="Time limit")
        self.time_limit.setValue(int(DEFAULT_TIME_LIMIT))
        self.schedule_button = having(QPushButton("Schedule"), objectName="primary", toolTip="Find the best plan (F5)")
        self.schedule_button.clicked.connect(self.schedule.trigger)
        for widget in (gap, label("Method", "muted"), self.method, label("  for up to", "muted"), self.time_limit):
            bar.addWidget(widget)
        bar.addWidget(self.schedule_button)
        self.repair_button = having(
            QPushButton("Repair…"), toolTip="Schedule, but change as little as possible (Ctrl+F5)"
        )
        self.repair_button.clicked.connect(self.repair.trigger)
        self._repair_slot = bar.addWidget(self.repair_button)
        self._roomy = bar.sizeHint().width()

    def fit_toolbar(self, width: int) -> None:
        """Takes the words off the buttons in a narrow window, so that Schedule stays in sight."""
        narrow = width < self._roomy
        style = Qt.ToolButtonStyle
        self._bar.setToolButtonStyle(style.ToolButtonIconOnly if narrow else style.ToolButtonTextBesideIcon)

    def fit_line(self, height: int) -> None:
        """Hides the line when the window becomes too low for the tabs as well, and offers a button that shows it."""
        is_low = height < _LOWEST_WITH_LINE
        if is_low != self._line_button.isVisible():
            self._line_button.setVisible(is_low)
            self.show_line.setChecked(not is_low)

    def _offer_exports(self) -> None:
        self.export.popup(self._bar.mapToGlobal(self._bar.rect().bottomLeft()))
        self.export.setActiveAction(next(action for action in self.export.actions() if action.isEnabled()))

    def _start_solve(self) -> None:
        self.time_limit.interpretText()
        self._window.commands.schedule(self.method.currentData(), self.time_limit.value())

    def _start_repair(self) -> None:
        self.time_limit.interpretText()
        self._window.commands.repair(self.method.currentData(), self.time_limit.value())

    def _enable(self) -> None:
        running, planned = self._window.scheduler.running, self._window.document.run is not None
        for idle in (self.schedule, self.schedule_button, self.method, self.time_limit):
            idle.setEnabled(not running)
        for action in (self.stop, self.cancel):
            action.setEnabled(running)
        for action in (self.keep_baseline, self.advance, self.repair, self._repair_slot):
            action.setEnabled(planned and not running)
        self._repair_slot.setVisible(not is_textbook(self._window.document.project))


def _choose_date_order(order: str) -> None:
    QSettings().setValue(DATE_ORDER_SETTING, order)


def _choose_theme(scheme: theme.Scheme) -> None:
    QSettings().setValue("theme", scheme)
    theme.apply(cast(QApplication, QApplication.instance()), scheme)
