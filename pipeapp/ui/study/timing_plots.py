"""The Times tab of an experiment."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pipeapp.core.study.experiment import Study
from pipeapp.core.study.experiment_tables import SIZES, decades
from pipeapp.drawing.product_colours import product_colour
from pipeapp.ui.charts.plot import Plot
from pipeapp.ui.widgets import theme

_SYMBOLS = ("o", "t1", "s", "d", "star")


class TimingPlots(QWidget):
    """Plots the solving time against the problem's size, as the dissertation's Figures 5.1 to 5.4 do."""

    def __init__(self) -> None:
        super().__init__()
        self._study = Study(())
        self.plots = {name: Plot() for name in SIZES}
        layout = QHBoxLayout(self)
        for name, plot in self.plots.items():
            plot.setAccessibleName(f"Seconds against {name.lower()}")
            plot.setMouseEnabled(False, False)
            plot.plotItem.setLogMode(y=True)
            plot.plotItem.showGrid(y=True, alpha=0.5)
            plot.plotItem.addLegend(offset=(4, 1), colCount=3)
            layout.addWidget(plot)

    def show_study(self, study: Study) -> None:
        """Plots a point for each problem and method."""
        self._study, colours = study, theme.colours()
        powers = decades(study)
        for name, plot in self.plots.items():
            item = plot.plotItem
            item.clear()
            item.legend.setLabelTextColor(colours.text)
            item.setLabel("bottom", name, color=colours.muted)
            item.setLabel("left", "Seconds", color=colours.muted)
            item.getAxis("left").setTicks([[(power, f"{10.0**power:g}") for power in powers]])
            item.getAxis("bottom").setGrid(False)
            item.getAxis("bottom").setStyle(maxTickLevel=0)
            # The room at the top is for the legend.
            item.setYRange(powers[0], powers[-1] + 0.12 * len(powers), padding=0.03)
            for index, method in enumerate(study.methods):
                if points := study.timings(method, SIZES[name]):
                    sizes, seconds = zip(*points, strict=True)
                    look = {"symbol": _SYMBOLS[index], "symbolBrush": product_colour(index), "symbolSize": 9}
                    item.plot(sizes, seconds, pen=None, name=method, symbolPen=pg.mkPen(colours.base), **look)

    def draw(self, painter: QPainter) -> None:
        """Draws the plots for a saved picture."""
        painter.fillRect(self.rect(), theme.colours().base)
        for plot in self.plots.values():
            painter.save()
            painter.translate(plot.mapTo(self, QPoint(0, 0)))
            plot.draw(painter)
            painter.restore()

    def changeEvent(self, event: QEvent) -> None:
        """Plots again when the theme changes."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._study.trials:
            self.show_study(self._study)
