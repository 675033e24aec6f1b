"""The line at one moment, drawn to scale by volume.

It is painted directly and not through a plot, since all but the pipe's length is laid out in pixels.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetrics,
    QPainter,
    QPen,
    QPolygonF,
)

from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.frames import Frame, Slug
from pipeapp.drawing.product_colours import ink_on
from pipeapp.ui.line import labels
from pipeapp.ui.line.shapes import draw_slug, draw_station, ink_for, write_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme

_LEADER = 13
_TRACK = 18
_SHAPE = 20


@dataclass(frozen=True)
class Scene:
    """`project` gives the stations and segments. `run` is None where the frame is no part of the real plan."""

    project: Project
    frame: Frame
    run: Run | None = None
    cells: bool = False


def least_height(metrics: QFontMetrics) -> int:
    return 3 * metrics.height() + 2 * _LEADER + _TRACK + 16


class Picture:
    """Once drawn, it knows where each slug and each station's label went."""

    def __init__(self, scene: Scene, document: Document, selected: str | None, size: QSize) -> None:
        self.scene, self._document, self._selected = scene, document, selected
        self._width, self._height = size.width(), size.height()
        self.placed: list[labels.Placed] = []
        self.slugs: list[tuple[QRectF, Slug]] = []
        self.label_areas: list[tuple[QRectF, int]] = []

    def slug_at(self, point: QPointF) -> Slug | None:
        return next((slug for area, slug in self.slugs if area.contains(point)), None)

    def draw(self, painter: QPainter, origin: float, length: float) -> None:
        """The whole line is `length` pixels long from x = `origin`, whether or not that is all in sight."""
        self._metrics = painter.fontMetrics()
        self._label_height = self._metrics.height() + 5
        project = self.scene.project
        volumes = [max(segment.volume, 0) for segment in project.segments]
        if not sum(volumes) or len(project.stations) != len(volumes) + 1:
            return
        scale = length / sum(volumes)
        xs = [origin + v * scale for v in accumulate(volumes, initial=0)]
        widths = [self._metrics.horizontalAdvance(s.name[:40]) + _SHAPE + 8.0 for s in project.stations]
        self.placed = labels.place(xs, widths, self._width, _SHAPE)
        below = _LEADER - 6 + self._label_height if not all(label.above for label in self.placed) else 0
        room = self._height - self._label_height - _LEADER - _TRACK - below - 2
        thickness = min(room, 3 * self._label_height)
        top = 1 + (room - thickness) // 2 + self._label_height + _LEADER
        left, right = max(xs[0], -2), min(xs[-1], self._width + 2)
        pipe = QRectF(left, top, right - left, thickness)
        self._draw_contents(painter, pipe, xs, scale)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_marks(painter, pipe)
        if self.scene.cells:
            self._draw_cells(painter, pipe, xs, scale)
        self._draw_track(painter, pipe, xs)
        self._draw_stations(painter, pipe, xs)

    def _stretches(self) -> list[tuple[QRectF, Slug]]:
        """The slugs, with a batch that runs on past a station as one."""
        joined: list[tuple[QRectF, Slug]] = []
        for area, slug in self.slugs:
            if joined and joined[-1][1].parcel == slug.parcel:
                area = area.united(joined.pop()[0])
            joined.append((area, slug))
        return joined

    def _draw_contents(self, painter: QPainter, pipe: QRectF, xs: list[float], scale: float) -> None:
        for start, slugs in zip(xs, self.scene.frame.segments, strict=False):
            for slug, end in zip(slugs, accumulate(slug.volume for slug in slugs), strict=True):
                left, right = max(start + (end - slug.volume) * scale, -2), min(start + end * scale, self._width + 2)
                if right > left:
                    self.slugs.append((QRectF(left, pipe.top(), right - left, pipe.height()), slug))
        two_lines = pipe.height() > 2 * self._metrics.height() + 4
        for area, slug in self._stretches():
            draw_slug(painter, area, slug, self._document)
            if area.width() > 4:
                painter.fillRect(QRectF(area.left(), area.top(), 1, area.height()), QColor(theme.colours().base))
            if area.width() < 8 or self.scene.cells:
                continue
            ink = ink_for(slug, self._document)
            name = "empty" if slug.parcel is None else slug.parcel.label
            product = slug.parcel.product if slug.parcel else ""
            if (
                two_lines
                and product
                and self._metrics.horizontalAdvance(max(name, product, key=len)) < area.width() - 6
            ):
                line = self._metrics.height()
                write_in(painter, area.adjusted(0, 0, 0, -line), ink, name)
                write_in(painter, area.adjusted(0, line, 0, 0), ink, product)
            else:
                write_in(painter, area, ink, name)

    def _draw_marks(self, painter: QPainter, pipe: QRectF) -> None:
        colours, stretches = theme.colours(), self._stretches()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor(colours.muted), 1))
        painter.drawRect(pipe)
        painter.setPen(QPen(QColor(colours.text), 2.5))
        for area, slug in stretches:
            if slug.parcel and slug.parcel.planned and slug.parcel.order == self._selected:
                painter.drawRect(area)
        forbidden = {frozenset(rule.products) for rule in self.scene.project.interfaces if rule.forbidden}
        for (area, one), (_, other) in pairwise(stretches if forbidden else ()):
            if one.parcel and other.parcel and frozenset((one.parcel.product, other.parcel.product)) in forbidden:
                badge = QRectF(area.right() - 8, pipe.top() - 7, 16, 16)
                painter.setPen(QPen(QColor(colours.bad), 3))
                painter.drawLine(QPointF(area.right(), pipe.top()), QPointF(area.right(), pipe.bottom()))
                painter.setPen(QPen(QColor(colours.base), 1))
                painter.setBrush(QColor(colours.bad))
                painter.drawEllipse(badge)
                painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, "!")

    def _draw_cells(self, painter: QPainter, pipe: QRectF, xs: list[float], scale: float) -> None:
        """The unitised line: a cell for each unit, and an intermediate node between each two."""
        colours = theme.colours()
        if scale < 4:
            write_in(painter, pipe, QColor(colours.text), "Zoom in to see the cells")
            return
        for cell in range(max(0, int(-xs[0] / scale)), round((pipe.right() - xs[0]) / scale + 0.49)):
            area = QRectF(xs[0] + cell * scale, pipe.top(), scale, pipe.height())
            painter.setPen(QPen(QColor(colours.base), 1))
            painter.drawLine(area.topLeft(), area.bottomLeft())
            if all(abs(x - area.left()) > 1 for x in xs):
                painter.setPen(QPen(QColor(colours.muted), 1))
                painter.setBrush(QColor(colours.base))
                painter.drawEllipse(area.topLeft(), min(3, scale / 3), min(3, scale / 3))
            if (slug := self.slug_at(area.center())) and slug.parcel:
                write_in(painter, area, ink_for(slug, self._document), slug.parcel.label)

    def _draw_track(self, painter: QPainter, pipe: QRectF, xs: list[float]) -> None:
        """Under the pipe: arrows along the part that moves, and a word under each part that stands."""
        frame, colours = self.scene.frame, theme.colours()
        doing, y = frame.activity, pipe.bottom() + _TRACK / 2 + 1
        if doing is None and frame.pause is None:
            return
        moving = (
            sorted(min(max(xs[s], pipe.left()), pipe.right()) for s in (doing.source, doing.limit)) if doing else []
        )
        edges = [pipe.left(), *moving, pipe.right()]
        word = f"stands: {frame.pause.reason}" if frame.pause else "stands"
        for left, right in zip(edges[::2], edges[1::2], strict=True):
            half = self._metrics.horizontalAdvance(word) / 2 + 6
            half, middle = half if right - left > 2 * half + 12 else 0, (left + right) / 2
            painter.setPen(QPen(QColor(colours.border), 2, Qt.PenStyle.DotLine))
            for start, end in ((left + 3, middle - half), (middle + half, right - 3)):
                if end > start:
                    painter.drawLine(QPointF(start, y), QPointF(end, y))
            ink = QColor(colours.caution if frame.pause else colours.muted)
            write_in(painter, QRectF(middle - half, y - _TRACK / 2, 2 * half, _TRACK), ink, word)
        if doing is not None:
            left, right = moving
            way = 4 if doing.limit > doing.source else -4
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.drawLine(QPointF(left, y), QPointF(right, y))
            arrows = max(1, int((right - left) / 36))
            for x in (left + (right - left) * (arrow + 0.5) / arrows for arrow in range(arrows * (right > left))):
                painter.drawPolyline(QPolygonF([QPointF(x - way, y - 4), QPointF(x, y), QPointF(x - way, y + 4)]))

    def _draw_stations(self, painter: QPainter, pipe: QRectF, xs: list[float]) -> None:
        colours, doing = theme.colours(), self.scene.frame.activity
        busy = {doing.source: doing.pumped, doing.limit: doing.delivered} if doing else {}
        painter.setPen(QPen(QColor(colours.text), 1.5))
        for x in xs:
            for edge, inwards in ((pipe.top(), 6), (pipe.bottom(), -6)):
                painter.drawLine(QPointF(x, edge - inwards / 3), QPointF(x, edge + inwards))
        for label in self.placed:
            station, x, batch = self.scene.project.stations[label.station], xs[label.station], busy.get(label.station)
            top = pipe.top() - _LEADER - self._label_height if label.above else pipe.bottom() + _TRACK + _LEADER - 6
            area = QRectF(label.left, top, label.width, self._label_height)
            self.label_areas.append((area, label.station))
            inset = min(area.width() / 2, 8)
            near = QPointF(
                min(max(x, area.left() + inset), area.right() - inset), area.bottom() if label.above else top
            )
            foot = QPointF(x, pipe.top() if label.above else pipe.bottom())
            bend = foot if label.above else foot + QPointF(0, _TRACK - 3)
            ground = self._document.colour(batch.product) if batch else QColor(colours.window)
            painter.setPen(QPen(ground if batch else QColor(colours.muted), 3 if batch else 1))
            painter.drawPolyline(QPolygonF([foot, bend, near]))
            if batch and doing:
                _draw_arrowhead(painter, *((near, foot) if label.station == doing.source else (foot, near)), ground)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ground)
            painter.drawRoundedRect(area, 4, 4)
            ink = ink_on(ground) if batch else QColor(colours.text)
            draw_station(painter, station.role, QPointF(area.left() + _SHAPE / 2 + 1, area.center().y()), ink)
            text = area.adjusted(_SHAPE, 0, 0, 0)
            name = self._metrics.elidedText(station.name, Qt.TextElideMode.ElideMiddle, int(text.width()) - 2)
            painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, name if len(name) > 1 or name == station.name else "")


def _draw_arrowhead(painter: QPainter, tail: QPointF, tip: QPointF, colour: QColor) -> None:
    back = 8 if tail.y() > tip.y() else -8
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([tip - QPointF(0, back / 4), tip + QPointF(-6, back), tip + QPointF(6, back)]))
