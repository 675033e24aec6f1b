"""The widget in which the line is drawn: zoom, pan, hover and selection."""

from PySide6.QtCore import QEvent, QPointF, QSize, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget
from typing_extensions import override

from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.descriptions import batch_details
from pipeapp.core.views.frames import Frame
from pipeapp.core.views.narration import with_product
from pipeapp.ui.line.flows import flow_of
from pipeapp.ui.line.layout import TRACK, Layout, branches_of, least_height, whole_height
from pipeapp.ui.line.picture import Picture
from pipeapp.ui.line.scene import Scene
from pipeapp.ui.line.shapes import ROLE_NAMES
from pipeapp.ui.line.stations import open_stations
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import tooltip

_MARGIN = 14
_MOST_ZOOM = 1e6


class LineDrawing(QWidget):
    """The wheel zooms at the pointer, a drag pans, and a click selects an order or a batch."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__()
        self._document, self._cursor = document, cursor
        self.scene = Scene(document.project, Frame(0, ()))
        self._branches = branches_of(document.project)
        self.zoom = 1.0
        # What is out of sight: a share of the line's length to the left, and pixels above.
        self._left = self._top = 0.0
        self._grabbed: tuple[QPointF, float, float] | None = None
        self.picture = self._picture()
        self.setAccessibleName("The line")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(self.sizeHint())
        for signal in (cursor.selected, document.finder.filtered, document.finder.moved):
            signal.connect(self.update)
        document.opened.connect(self.fit)

    @override
    def sizeHint(self) -> QSize:
        return QSize(300, least_height(self.fontMetrics(), self._branches))

    def show_scene(self, scene: Scene) -> None:
        """Draws another moment. A line with branches asks for more height."""
        if scene.project is not self.scene.project:
            self._branches = branches_of(scene.project)
            self.setMinimumSize(self.sizeHint())
        self.scene = scene
        self.update()

    def fit(self) -> None:
        """Shows the whole line."""
        self._look_at(1, 0, 0)

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        """Magnifies the line about an x, by default its middle."""
        share = 0.5 if x is None else (x - _MARGIN) / self._span
        zoom = min(max(self.zoom * factor, 1), _MOST_ZOOM)
        self._look_at(zoom, self._left + share / self.zoom - share / zoom, self._top)

    @override
    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.002 ** event.angleDelta().y(), event.position().x())
        self._look_at(self.zoom, self._left - event.angleDelta().x() / self._span / self.zoom, self._top)

    @override
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = (event.position(), self._left, self._top)

    @override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None:
            start, left, top = self._grabbed
            moved = start - event.position()
            self._look_at(self.zoom, left + moved.x() / self._span / self.zoom, top + moved.y())

    @override
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None and (self._grabbed[0] - event.position()).manhattanLength() < 5:
            stretch = self.picture.stretch_at(event.position())
            parcel = stretch.parcel if stretch else None
            self._document.finder.show(None)
            if parcel is not None and parcel.batch is not None:
                self._cursor.select_batch(parcel.batch)
            else:
                self._cursor.select(parcel.order if parcel else None)
        self._grabbed = None

    @override
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    @override
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.details_at(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def details_at(self, point: QPointF) -> str:
        """Gives the tooltip for a station's label, a batch, or the lane under a segment."""
        show, run, layout = self._document.display, self.scene.run, self.picture.layout
        for label in layout.labels:
            if label.area.contains(point):
                return self._station_details(label.station)
        stretch = self.picture.stretch_at(point)
        if stretch is not None and stretch.parcel is not None:
            title, lines = batch_details(run, stretch.parcel) if run else (with_product(stretch.parcel), [])
            return tooltip(*lines, f"Here in this segment: {show.volume(round(stretch.volume, 1))}", title=title)
        if stretch is not None:
            return tooltip(show.volume(stretch.volume), title="Empty pipe")
        for pipe in layout.pipes:
            if pipe.area.adjusted(0, 0, 0, TRACK).contains(point):
                passed = sum(x < point.x() for x in pipe.xs[1:-1])
                return self._segment_details(pipe.branch.segments[passed])
        return ""

    def _station_details(self, index: int) -> str:
        show, station, activity = self._document.display, self.scene.project.stations[index], self.scene.frame.activity
        lines = [ROLE_NAMES[station.role], f"At most {show.rate(station.max_rate)}" if station.max_rate else ""]
        if activity is not None and index in (busy := open_stations(self.scene)):
            parcel, rate = busy[index]
            lines.append(
                f"{'Pumps' if index == activity.source else 'Takes'} {with_product(parcel)} at {show.rate(rate)}"
            )
        return tooltip(*lines, *(mark.sentence() for mark in self.scene.marks_at(index)), title=station.name)

    def _segment_details(self, index: int) -> str:
        show, segment, flow = self._document.display, self.scene.project.segments[index], flow_of(self.scene, index)
        return tooltip(
            f"Holds {show.volume(segment.volume)}",
            f"Now: {flow.texts[0]}" if flow and flow.texts else "",
            f"At most {show.rate(segment.max_rate)}" if segment.max_rate else "",
            f"At least {show.rate(segment.min_rate)}" if segment.min_rate else "",
            *(mark.sentence() for mark in self.scene.marks_on(index)),
            title=f"{segment.upstream} to {segment.downstream}",
        )

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        self.picture = self._picture()
        with QPainter(self) as painter:
            self.picture.draw(painter, self._is_selected)

    def _picture(self) -> Picture:
        length, names = self._span * self.zoom, [station.name for station in self.scene.project.stations]
        origin = QPointF(_MARGIN - self._left * length, -min(self._top, self._hidden_height))
        layout = Layout(names, self._branches, self.fontMetrics(), self.size(), origin, length)
        return Picture(self.scene, layout, self._document)

    def _is_selected(self, parcel: Parcel) -> bool:
        cursor, found = self._cursor, self._document.finder.found
        if found is not None and cursor.order in found.orders:
            return (
                parcel.batch == found.name if found.kind == "batch" else not set(found.orders).isdisjoint(parcel.orders)
            )
        return parcel.label == cursor.batch or cursor.order in parcel.orders

    @property
    def _span(self) -> float:
        return max(self.width() - 2 * _MARGIN, 1)

    @property
    def _hidden_height(self) -> float:
        return max(whole_height(self.fontMetrics(), self._branches) - self.height(), 0)

    def _look_at(self, zoom: float, left: float, top: float) -> None:
        self.zoom, self._left, self._top = zoom, min(max(left, 0), 1 - 1 / zoom), min(max(top, 0), self._hidden_height)
        self.update()
