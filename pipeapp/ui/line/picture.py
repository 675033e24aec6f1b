"""The line at one moment, drawn to scale by volume: its pipes, and the batches in them.

It is painted directly and not through a plot, since all but the pipe's length is laid out in pixels.
"""

from collections.abc import Callable
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.frames import Stretch
from pipeapp.drawing.signs import draw_breach
from pipeapp.ui.line.flows import draw_flows
from pipeapp.ui.line.layout import BEND, Layout, Pipe
from pipeapp.ui.line.scene import Scene
from pipeapp.ui.line.shapes import draw_stretch, ink_for, write_in
from pipeapp.ui.line.stations import draw_stations
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme


class Picture:
    """One scene in one layout.

    Attributes:
        stretches: Where each stretch that is in sight lies.
        bands: For each pipe, the same with all that belongs to one batch joined, whatever its parts and segments.
    """

    def __init__(self, scene: Scene, layout: Layout, document: Document) -> None:
        self.scene, self.layout, self._document = scene, layout, document
        by_pipe = [self._stretches_in(pipe) for pipe in layout.pipes]
        self.stretches = [stretch for stretches in by_pipe for stretch in stretches]
        self.bands = [_joined(stretches) for stretches in by_pipe]

    def stretch_at(self, point: QPointF) -> Stretch | None:
        """Gives the stretch at a point, if there is one."""
        return next((stretch for area, stretch in self.stretches if area.contains(point)), None)

    def draw(self, painter: QPainter, is_selected: Callable[[Parcel], bool]) -> None:
        """Draws it all, and outlines the selected parcels."""
        for bands in self.bands:
            self._draw_bands(painter, bands)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_flows(painter, self.scene, self.layout)
        for pipe, bands in zip(self.layout.pipes, self.bands, strict=True):
            self._draw_walls(painter, pipe)
            painter.setPen(QPen(QColor(theme.colours().text), 2.5))
            for area, stretch in bands:
                if stretch.parcel and stretch.parcel.planned and is_selected(stretch.parcel):
                    painter.drawRect(area)
            self._draw_contacts(painter, pipe, bands)
            if self.scene.cells:
                self._draw_cells(painter, pipe)
        draw_stations(painter, self.scene, self.layout, self._document)

    def _stretches_in(self, pipe: Pipe) -> list[tuple[QRectF, Stretch]]:
        found, held, area = [], self.scene.frame.segments, pipe.area
        for segment, (start, end) in zip(pipe.branch.segments, pairwise(pipe.xs), strict=True):
            volume, x = self.scene.project.segments[segment].volume, start
            for stretch in held[segment] if segment < len(held) and volume > 0 else ():
                left, x = max(x, area.left()), x + stretch.volume / volume * (end - start)
                if (right := min(x, area.right())) > left:
                    found.append((QRectF(left, area.top(), right - left, area.height()), stretch))
        return found

    def _draw_bands(self, painter: QPainter, bands: list[tuple[QRectF, Stretch]]) -> None:
        metrics = painter.fontMetrics()
        line = metrics.height()
        for area, stretch in bands:
            draw_stretch(painter, area, stretch, self._document)
            if area.width() > 4:
                painter.fillRect(QRectF(area.left(), area.top(), 1, area.height()), QColor(theme.colours().base))
            if area.width() < 8 or self.scene.cells:
                continue
            ink = ink_for(stretch, self._document)
            if stretch.parcel is None:
                write_in(painter, area, ink, "empty")
                continue
            name, product = stretch.parcel.label, stretch.parcel.product
            widest = max(metrics.horizontalAdvance(name), metrics.horizontalAdvance(product))
            if area.height() > 2 * line + 4 and widest < area.width() - 6:
                write_in(painter, area.adjusted(0, 0, 0, -line), ink, name)
                write_in(painter, area.adjusted(0, line, 0, 0), ink, product)
            elif area.height() <= 2 * line + 4 and (self.scene.shows_rates or not self._document.display.in_periods):
                write_in(painter, area, ink, f"{name}  {product}", name)
            else:
                write_in(painter, area, ink, name)

    def _draw_walls(self, painter: QPainter, pipe: Pipe) -> None:
        """Draws the pipe's outline, a notch at each station, and a branch's link to its junction."""
        colours, area, branch = theme.colours(), pipe.area, pipe.branch
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor(colours.muted), 1))
        painter.drawRect(area)
        painter.setPen(QPen(QColor(colours.text), 1.5))
        for x in pipe.xs if branch.parent_row is None else pipe.xs[1:]:
            for edge, inwards in ((area.top(), 6), (area.bottom(), -6)):
                painter.drawLine(QPointF(x, edge - inwards / 3), QPointF(x, edge + inwards))
        if branch.parent_row is not None:
            above = next(other.area for other in self.layout.pipes if other.branch.row == branch.parent_row)
            x, y, activity = pipe.xs[0] - BEND, area.center().y(), self.scene.frame.activity
            link = QPainterPath(QPointF(x, above.bottom()))
            link.lineTo(x, y - BEND)
            link.quadTo(x, y, x + BEND, y)
            moving = activity is not None and activity.segment_rates[branch.segments[0]]
            pen = QPen(QColor(colours.accent if moving else colours.muted), 4, c=Qt.PenCapStyle.FlatCap)
            painter.strokePath(link, pen)

    def _draw_contacts(self, painter: QPainter, pipe: Pipe, bands: list[tuple[QRectF, Stretch]]) -> None:
        colours = theme.colours()
        forbidden = {frozenset(rule.products) for rule in self.scene.project.interfaces if rule.forbidden}
        for (area, behind), (_, ahead) in pairwise(bands if forbidden else ()):
            if behind.parcel is None or ahead.parcel is None:
                continue
            # On a branch, the flush only takes the place of the next plan.
            is_branch_flush = pipe.branch.parent_row is not None and behind.parcel.is_flush
            if frozenset((behind.parcel.product, ahead.parcel.product)) in forbidden and not is_branch_flush:
                painter.setPen(QPen(QColor(colours.bad), 3))
                painter.drawLine(area.topRight(), area.bottomRight())
                middle = QPointF(area.right(), area.center().y())
                draw_breach(painter, "Forbidden contact", middle, 8, colours.bad, colours.base)

    def _draw_cells(self, painter: QPainter, pipe: Pipe) -> None:
        """Draws the unitised line: a cell for each unit, and an intermediate node between each two."""
        colours, xs, whole = theme.colours(), pipe.xs, pipe.area
        volume = sum(self.scene.project.segments[segment].volume for segment in pipe.branch.segments)
        scale = (xs[-1] - xs[0]) / volume if volume > 0 else 0
        if scale < 4:
            write_in(painter, whole, QColor(colours.text), "Zoom in to see the cells")
            return
        for cell in range(max(0, int(-xs[0] / scale)), round((whole.right() - xs[0]) / scale + 0.49)):
            area = QRectF(xs[0] + cell * scale, whole.top(), scale, whole.height())
            painter.setPen(QPen(QColor(colours.base), 1))
            painter.drawLine(area.topLeft(), area.bottomLeft())
            if all(abs(x - area.left()) > 1 for x in xs):
                painter.setPen(QPen(QColor(colours.muted), 1))
                painter.setBrush(QColor(colours.base))
                painter.drawEllipse(area.topLeft(), min(3, scale / 3), min(3, scale / 3))
            if (stretch := self.stretch_at(area.center())) and stretch.parcel:
                write_in(painter, area, ink_for(stretch, self._document), stretch.parcel.label)


def _joined(stretches: list[tuple[QRectF, Stretch]]) -> list[tuple[QRectF, Stretch]]:
    joined: list[tuple[QRectF, Stretch]] = []
    for area, stretch in stretches:
        if joined and _is_one_batch(joined[-1][1].parcel, stretch.parcel):
            area = area.united(joined.pop()[0])
        joined.append((area, stretch))
    return joined


def _is_one_batch(one: Parcel | None, other: Parcel | None) -> bool:
    if one is None or other is None or one.batch is None:
        return one == other
    return (one.batch, one.cycle) == (other.batch, other.cycle)
