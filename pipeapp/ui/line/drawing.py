"""The widget in which the line is drawn: zoom, pan, hover and selection."""

from PySide6.QtCore import QEvent, QPointF, QSize, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from pipeapp.core.views.descriptions import batch_details
from pipeapp.core.views.frames import Frame
from pipeapp.core.views.narration import with_product
from pipeapp.ui.line.picture import Picture, Scene, least_height
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import tooltip

_MARGIN = 14
_MOST_ZOOM = 1e6


class LineDrawing(QWidget):
    """The wheel zooms at the pointer, a drag pans, and a click selects an order."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__()
        self._document, self._cursor = document, cursor
        self.scene = Scene(document.project, Frame(0, ()))
        self.zoom, self._left = 1.0, 0.0  # the share of the line that is out of sight to the left
        self._grabbed: tuple[float, float] | None = None
        self.picture = Picture(self.scene, document, None, self.size())
        self.setAccessibleName("The line")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(self.sizeHint())
        cursor.selected.connect(self.update)
        document.opened.connect(self.fit)

    def sizeHint(self) -> QSize:
        return QSize(300, least_height(self.fontMetrics()))

    def show_scene(self, scene: Scene) -> None:
        self.scene = scene
        self.update()

    def fit(self) -> None:
        self._look_at(1, 0)

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        share = 0.5 if x is None else (x - _MARGIN) / self._span
        zoom = min(max(self.zoom * factor, 1), _MOST_ZOOM)
        self._look_at(zoom, self._left + share / self.zoom - share / zoom)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.002 ** event.angleDelta().y(), event.position().x())
        self._look_at(self.zoom, self._left - event.angleDelta().x() / self._span / self.zoom)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = (event.position().x(), self._left)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None:
            x, left = self._grabbed
            self._look_at(self.zoom, left + (x - event.position().x()) / self._span / self.zoom)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None and abs(self._grabbed[0] - event.position().x()) < 4:
            slug = self.picture.slug_at(event.position())
            self._cursor.select(slug.parcel.order if slug and slug.parcel else None)
        self._grabbed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.details_at(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def details_at(self, point: QPointF) -> str:
        show, run = self._document.display, self.scene.run
        for area, index in self.picture.label_areas:
            if area.contains(point):
                station = self.scene.project.stations[index]
                role = "Injects and receives" if station.role == "both" else station.role.capitalize()
                limit = f"At most {show.rate(station.max_rate)}" if station.max_rate else ""
                return tooltip(role, limit, title=station.name)
        slug = self.picture.slug_at(point)
        if slug is None or slug.parcel is None:
            return tooltip(show.volume(slug.volume), title="Empty pipe") if slug else ""
        title, lines = batch_details(run, slug.parcel) if run else (with_product(slug.parcel), [])
        return tooltip(*lines, f"In this segment: {show.volume(slug.volume)}", title=title)

    def paintEvent(self, event: QPaintEvent) -> None:
        self.picture = Picture(self.scene, self._document, self._cursor.order, self.size())
        with QPainter(self) as painter:
            self.picture.draw(painter, _MARGIN - self._left * self._span * self.zoom, self._span * self.zoom)

    @property
    def _span(self) -> float:
        return max(self.width() - 2 * _MARGIN, 1)

    def _look_at(self, zoom: float, left: float) -> None:
        self.zoom, self._left = zoom, min(max(left, 0), 1 - 1 / zoom)
        self.update()
