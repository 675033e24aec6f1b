"""A pyqtgraph plot that follows the theme and can be saved."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF
from PySide6.QtGui import QPainter
from typing_extensions import override

from pipeapp.ui.charts.lettering import chart_font
from pipeapp.ui.charts.saving import save_drawing
from pipeapp.ui.widgets import theme


class Plot(pg.PlotWidget):
    """Its ground and axes follow the theme. Whoever adds items colours them again when the theme changes."""

    def __init__(self, **options: Any) -> None:
        super().__init__(enableMenu=False, **options)
        self.plotItem.hideButtons()
        self.restyle(theme.colours())

    def restyle(self, colours: theme.Colours) -> None:
        """Colours the ground and the axes."""
        self.setBackground(colours.base)
        for side in ("left", "bottom"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setTickFont(chart_font())
            axis.enableAutoSIPrefix(False)

    def fit(self) -> None:
        """Shows all that is plotted."""
        self.plotItem.enableAutoRange()

    def save(self, name: str) -> str:
        """Asks for a file, offering this name. Gives the name of the file written, if any."""
        return save_drawing(self, name, self.size(), self.draw)

    def draw(self, painter: QPainter) -> None:
        """Paints the whole plot, as for a file."""
        self.render(painter, QRectF(self.rect()), self.rect())

    @override
    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # The first of these comes while pyqtgraph is still building the widget.
        if event.type() == QEvent.Type.PaletteChange and vars(self).get("plotItem") is not None:
            self.restyle(theme.colours())
