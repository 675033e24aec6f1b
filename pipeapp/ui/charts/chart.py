"""The base of the charts against time: it ties a plot to the document and to the shared cursor."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QSignalBlocker, Qt, QTimer, Slot
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollBar, QToolButton, QWidget
from typing_extensions import override

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.ui.charts.layers import RIGHT_MARGIN
from pipeapp.ui.charts.picture import Hit, Picture
from pipeapp.ui.charts.saving import save_drawing
from pipeapp.ui.charts.steering import GUIDE, Steering
from pipeapp.ui.charts.time_plot import TimePlot
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.text import tooltip

_LARGE = 250


class Chart(View):
    """A subclass gives its `title` and its `picture_of` a run. `clicking` is true while a click here selects."""

    title = ""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self._later = QTimer(self, singleShot=True, interval=120)
        self._later.timeout.connect(lambda: View.invalidate(self))
        self.plot = TimePlot()
        self.plot.setAccessibleName(f"{self.title} chart")
        self.plot.setAccessibleDescription(" ".join(GUIDE))
        self.plot.setMinimumSize(320, 150)
        self.body.setContentsMargins(4, 4, 4, 2)
        self.body.addWidget(self.plot)
        self.setFocusProxy(self.plot)
        self._steering = Steering(self.plot, cursor)
        self._steering.clicked.connect(self.take_click)
        self._steering.dropped.connect(self._move_batch)
        self.clicking = False

        self.menu = QMenu(self)
        self._buttons = QWidget(self.plot.parentWidget())
        self._row = QHBoxLayout(self._buttons)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        self.add_button("Save…", self.save, tooltip("Save this chart as PNG, SVG or PDF"))
        self.fit_action = self.add_button("Fit", self.fit, tooltip(*GUIDE, title="Fit all (F)"))
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.plot.customContextMenuRequested.connect(self._show_menu)
        self.scroll_bar = QScrollBar(self.plot)
        self.scroll_bar.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroll_bar.valueChanged.connect(self._scroll)

        self.plot.view_changed.connect(self._place_controls)
        cursor.moved.connect(self._follow_time)
        cursor.selected.connect(self._follow_selection)
        document.opened.connect(self.fit)
        document.finder.filtered.connect(self.invalidate)
        document.finder.moved.connect(self._follow_selection)

    def picture_of(self, run: Run) -> Picture | str:
        """Gives the picture, or what to say in its place."""
        raise NotImplementedError

    def add_button(self, text: str, run: Callable[[], object], tip: str) -> QAction:
        """Adds a button in the corner, left of the others, and an entry in the context menu."""
        action = QAction(text, self, toolTip=tip, iconText=text)
        action.triggered.connect(lambda: run())
        self.menu.insertAction(next(iter(self.menu.actions()), action), action)
        button = QToolButton()
        button.setObjectName("outlined")
        button.setStyleSheet("QToolButton { padding: 0 3px; }")
        button.setDefaultAction(action)
        action.visibleChanged.connect(lambda: button.setVisible(action.isVisible()))
        self.add_control(button)
        return action

    def add_control(self, control: QWidget) -> None:
        """Puts a widget in the corner, left of the others."""
        self._row.insertWidget(0, control)
        QWidget.setTabOrder(self.plot, control)

    @property
    def control_height(self) -> int:
        """The height of the controls in the corner."""
        return self._row.sizeHint().height()

    @property
    def corner(self) -> int:
        """The width that the controls in the corner take."""
        self._row.invalidate()
        return self._row.sizeHint().width() + 4

    @Slot()
    @override
    def invalidate(self) -> None:
        # A solver's large answer is drawn in a turn of its own, so that scoring and drawing it are not one long stall.
        is_large_answer = self.document.outcome is not None and len(self.document.project.orders) > _LARGE
        if is_large_answer and self.isVisible() and not self.stale:
            self._later.start()
        else:
            super().invalidate()

    @override
    def refresh(self) -> None:
        run = self.document.run
        picture = self.document.why_no_run() if run is None else self.picture_of(run)
        if isinstance(picture, str):
            self.plot.picture = None
            self.show_hint(picture)
            return
        self.show_hint("")
        self.plot.time = self._cursor.time
        self.plot.selected = self.selection(picture.run)
        self.plot.corner = self.corner
        self.plot.show_picture(picture)
        self._place_corner()

    def selection(self, run: Run) -> Chosen:
        """Gives what to outline: what a search has found while the user is on it, or else what is selected."""
        found, cursor = self.document.finder.found, self._cursor
        if found is not None and cursor.order in found.orders:
            return Chosen.of_batch(run, found.name) if found.kind == "batch" else Chosen.of_orders(run, found.orders)
        if cursor.batch is not None:
            return Chosen.of_batch(run, cursor.batch)
        return Chosen.of_orders(run, [cursor.order] if cursor.order else [])

    @Slot(object)
    def take_click(self, hit: Hit | None) -> None:
        """Selects what was clicked. The picture stays still under the pointer."""
        self.clicking = True
        self.document.finder.show(None)
        if hit is not None and hit.batch is not None:
            self._cursor.select_batch(hit.batch)
        else:
            self._cursor.select(hit.order if hit else None)
        self.clicking = False

    @Slot(int, int)
    def _move_batch(self, position: int, gap: int) -> None:
        picture = self.plot.picture
        if picture is None or picture.run is not self.document.stored_run:
            self.document.announced.emit("Schedule is still working on this plan. Stop it before you move a batch.")
        elif self.document.move_batch(picture.run.batches[position].id, gap):
            self.take_click(picture.batch_hit(int(picture.pumping_order.codes[position])))

    @Slot()
    def fit(self) -> None:
        """Shows the whole run."""
        self.plot.fit()

    def save(self) -> None:
        """Asks for a file, and saves the stretch of time in view, on white."""
        if self.stale:
            self.refresh()
        if self.plot.picture is None:
            self.document.announced.emit(f"There is no chart to save yet. {self.hint.text()}")
            return
        if name := self.save_as_file(f"{self.document.title} - {self.title}"):
            self.document.announced.emit(f"Saved the chart as {name}.")

    def save_as_file(self, title: str) -> str:
        """Asks for a file and draws the chart in it. Gives the file's name, or an empty text if none was written."""
        copy = self.plot.for_paper(title)
        try:
            return save_drawing(self, title, copy.size(), copy.draw)
        finally:
            copy.hide()
            copy.deleteLater()

    def show_selected(self, selected: Chosen) -> None:
        """Outlines some orders and batches."""
        self.plot.show_selected(selected)

    @Slot()
    def _follow_time(self) -> None:
        view, before, time = self.plot.view, self.plot.time, self._cursor.time
        span = view.end - view.start
        # The view goes after a cursor that leaves it or jumps, but lets the user look elsewhere during playback.
        if not view.start <= time <= view.end and (view.start <= before <= view.end or abs(time - before) > span / 4):
            self.plot.pan(view.x(time - span / 5) - view.area.left(), 0)
        self.plot.show_time(time)

    @Slot()
    def _follow_selection(self) -> None:
        picture, view = self.plot.picture, self.plot.view
        # A chart that is out of date finds the selection when it is next drawn.
        if picture is None or picture.run is not self.document.run:
            return
        selected = self.selection(picture.run)
        self.show_selected(selected)
        if self.clicking or not selected.orders:
            return
        depth = picture.depth_of(selected.orders[0], view.height)
        if depth is not None and not view.shows(view.top + depth, view.top + depth):
            self.plot.pan(0, view.top + depth - view.area.center().y())

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_corner()

    def _place_corner(self) -> None:
        self._buttons.adjustSize()
        self._buttons.move(self.width() - self._buttons.width() - 5, 4)
        self._buttons.raise_()

    @Slot()
    def _place_controls(self) -> None:
        view, bar = self.plot.view, self.scroll_bar
        self._place_corner()
        area = view.area.toRect()
        with QSignalBlocker(bar):
            bar.setRange(0, round(view.height - area.height()))
            bar.setPageStep(area.height())
            bar.setSingleStep(24)
            bar.setValue(round(area.top() - view.top))
        bar.setGeometry(area.right() + 4, area.top(), RIGHT_MARGIN - 3, area.height())
        bar.setVisible(bar.maximum() > 0)

    @Slot(int)
    def _scroll(self, hidden: int) -> None:
        view = self.plot.view
        self.plot.pan(0, hidden - (view.area.top() - view.top))

    @Slot(QPoint)
    def _show_menu(self, at: QPoint) -> None:
        self.menu.popup(self.plot.mapToGlobal(at))
