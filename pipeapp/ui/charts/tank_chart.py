"""The Tank levels tab: an overview of all the tanks, or a large row for each, and why a tank has a problem."""

import math
from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, Qt, Slot
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QToolButton
from typing_extensions import override

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.batches import Chosen
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.lettering import elided
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture
from pipeapp.ui.charts.saving import save_drawing
from pipeapp.ui.charts.tank_overview import TankOverview, TankSheet
from pipeapp.ui.charts.tank_plot import RAN_OUT, TankPlot
from pipeapp.ui.charts.tank_rows import TankRows
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import label, tooltip

# So few tanks all have room for a row of their own, and need no overview.
_FEW = 4
_PAPER = QSize(1100, 640)
_TITLE_HEIGHT = 28


class TankChart(Chart):
    """The Tank levels tab.

    With more than a few tanks it opens on the `overview`, and `details` switches to the rows.
    """

    title = "Tank levels"

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, cursor)
        tip = tooltip("Put the tanks that overflow or go below their minimum at the top")
        self.problems_first = self.add_button("Problems first", self._sort, tip)
        self.problems_first.setCheckable(True)
        tip = tooltip("Show a large chart for each tank, which can be zoomed, in place of the overview")
        self.details = self.add_button("Details", self.refresh, tip)
        self.details.setCheckable(True)

        self.overview = TankOverview()
        self._scroller = having(QScrollArea(), widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self._scroller.setWidget(self.overview)
        self._scroller.hide()
        self.body.addWidget(self._scroller, 1)
        self.body.setStretchFactor(self.plot, 1)
        self.overview.clicked.connect(self.take_click)
        self.overview.time_picked.connect(cursor.move_to)
        self.overview.opened.connect(self._open_details)
        self.overview.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.overview.addActions(self.menu.actions())
        cursor.moved.connect(lambda: self.overview.show_time(cursor.time))

        self.note = label(wrap=True)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._card = having(QFrame(), objectName="card", visible=False)
        close = having(QToolButton(), text="×", toolTip="Close", accessibleName="Close the explanation")
        close.clicked.connect(self._card.hide)
        row = QHBoxLayout(self._card)
        row.setContentsMargins(8, 4, 2, 4)
        row.addWidget(self.note, 1)
        row.addWidget(close, 0, Qt.AlignmentFlag.AlignTop)
        self.body.addWidget(self._card)
        document.changed.connect(self._card.hide)

    @property
    def shows_overview(self) -> bool:
        """Whether the overview is on show, and not the rows."""
        return not self._scroller.isHidden()

    @override
    def picture_of(self, run: Run) -> Picture | str:
        matches, colour = self.document.finder.matches, self.document.colour
        plots = [
            TankPlot(run, level, draw, colour(level.tank.product))
            for level, draw in zip(run.score.tank_levels, run.problem.draws, strict=True)
            if matches.tank(level.tank)
        ]
        if not plots:
            no_tanks = "Add tanks on the Tanks tab, and their levels will show here."
            return "No tank passes the filter." if run.project.tanks else no_tanks
        overview = len(plots) > _FEW and not self.details.isChecked()
        self.details.setVisible(len(plots) > _FEW)
        self.problems_first.setVisible(len(plots) > _FEW and not overview)
        self.fit_action.setVisible(not overview)
        self.plot.setVisible(not overview)
        self._scroller.setVisible(overview)
        self.setFocusProxy(self.overview if overview else self.plot)
        if overview:
            self.overview.show_tanks(plots, self.corner)
            self.overview.show_selected(self.selection(run))
            self.overview.show_time(self._cursor.time)
        elif self.problems_first.isChecked():
            plots.sort(key=_urgency)
        return TankRows(run, colour, matches, plots)

    @override
    def show_selected(self, selected: Chosen) -> None:
        super().show_selected(selected)
        self.overview.show_selected(selected)

    @Slot(object)
    @override
    def take_click(self, hit: Hit | None) -> None:
        super().take_click(hit)
        self.note.setText(hit.note if hit else "")
        self._card.setVisible(bool(self.note.text()))

    @override
    def save_as_file(self, title: str) -> str:
        if not self.shows_overview:
            return super().save_as_file(title)
        area = QRectF(0, _TITLE_HEIGHT, _PAPER.width(), _PAPER.height() - _TITLE_HEIGHT)
        sheet = TankSheet(self.overview.plots, area, 0, theme.LIGHT)
        if sheet.least_height > area.bottom():
            area.setBottom(sheet.least_height)
            sheet = TankSheet(self.overview.plots, area, 0, theme.LIGHT)
        size = QSize(_PAPER.width(), math.ceil(area.bottom()) + MARGIN)
        return save_drawing(self, title, size, _on_paper(sheet, title, size))

    def _sort(self) -> None:
        self.invalidate()
        self.scroll_bar.setValue(0)

    @Slot(object)
    def _open_details(self, plot: TankPlot) -> None:
        self.details.setChecked(True)
        self.refresh()
        self.body.activate()
        picture, view = self.plot.picture, self.plot.view
        if isinstance(picture, TankRows):
            row = [other.tank for other in picture.plots].index(plot.tank)
            self.plot.pan(0, view.top + row * view.height / len(picture.plots) - view.area.top())


def _urgency(plot: TankPlot) -> tuple[int, float]:
    """Ranks a tank by its first problem. One whose orders have only run out comes after the other problems."""
    return min(((1 if word == RAN_OUT else 0, problem.start) for word, problem in plot.spells), default=(2, 0))


def _on_paper(sheet: TankSheet, title: str, size: QSize) -> Callable[[QPainter], None]:
    def draw(painter: QPainter) -> None:
        page = QRectF(0, 0, size.width(), size.height())
        painter.fillRect(page, QColor(theme.LIGHT.base))
        canvas = Canvas(painter, Viewport(page, 0, 1, 0, page.height()), theme.LIGHT)
        canvas.text(MARGIN, _TITLE_HEIGHT / 2 + 2, elided(title, page.width(), True), theme.LIGHT.text, bold=True)
        sheet.draw(painter, Chosen())

    return draw
