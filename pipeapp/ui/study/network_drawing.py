"""Draws the time-expanded network."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.study.network import Arc, TimeExpandedNetwork
from pipeapp.drawing.product_colours import blend, ink_on
from pipeapp.ui.charts.lettering import chart_font, elided, text_width
from pipeapp.ui.widgets import theme

# The margins, the distance between two times, and the radius of a full node, in pixels.
_LEFT, _TOP, _BOTTOM = 84, 104, 66
_ROW, _RADIUS = 35, 11
# The room at a station, for the lanes that gather its entry and delivery arcs.
_LANES = 26
_LABEL_HEIGHT = 22


class NetworkDrawing(QWidget):
    """Cells run across and time runs down. The pseudo-sources are above, and the pseudo-sinks are below."""

    def __init__(self, colour: Callable[[str], QColor]) -> None:
        super().__init__()
        self.setAccessibleName("The time-expanded network")
        self._colour = colour
        self.network: TimeExpandedNetwork | None = None

    def show_network(self, network: TimeExpandedNetwork, names: list[str]) -> None:
        """Lays a network out and shows it. `names` are the names of the stations."""
        self.network, self._names = network, names
        batches = {batch for cells in network.contents for batch in cells if batch}
        self._node_width = min(max([2.0 * _RADIUS, *(text_width(b.label) + 8 for b in batches)]), 60)
        pitch = self._node_width + 14
        spans = zip(network.stations, network.stations[1:], strict=False)
        self._cell_x = [
            _LEFT + (segment + 1) * _LANES + (cell + 0.5) * pitch
            for segment, span in enumerate(spans)
            for cell in range(*span)
        ]
        self._station_x = [_LEFT + (s + 0.5) * _LANES + cells * pitch for s, cells in enumerate(network.stations)]
        self._product_boxes: dict[str, QRectF] = {}
        right = 0.0
        for product, stations in sorted(network.sources.items(), key=lambda item: item[1]):
            width = min(text_width(product), 90) + 18
            self._product_boxes[product] = QRectF(
                max(right + 8, self._station_x[stations[0]] - 14), 10, width, _LABEL_HEIGHT
            )
            right = self._product_boxes[product].right()
        height = _TOP + (network.last - network.first) * _ROW + _BOTTOM
        self.setFixedSize(QSize(round(max(self._station_x[-1] + 56, right + 12)), height))
        self.update()

    def node(self, cell: int, time: int) -> QPointF:
        """Gives the centre of a node."""
        assert self.network is not None
        return QPointF(self._cell_x[cell], _TOP + (time - self.network.first) * _ROW)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draws the part that Qt asks for."""
        with QPainter(self) as painter:
            self.draw(painter, QRectF(event.rect()))

    def draw(self, painter: QPainter, area: QRectF | None = None) -> None:
        """Draws what lies in `area`, or else the whole network."""
        network, colours = self.network, theme.colours()
        painter.fillRect(self.rect(), QColor(colours.base))
        if network is None:
            return
        seen = (area or QRectF(self.rect())).adjusted(-120, -2 * _ROW, 120, 2 * _ROW)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(chart_font())
        self._draw_ends(painter, network)
        arcs = [arc for arc in network.arcs if seen.contains(self.node(arc.cell, arc.period))]
        painter.setPen(QPen(QColor(colours.border), 1))
        painter.drawLines([self._line(network, arc) for arc in arcs if arc.batch is None])
        for arc in arcs:
            if arc.batch is not None:
                line, colour = self._line(network, arc), self._shade(arc.batch, 0.55)
                painter.setPen(QPen(colour, 2.5))
                painter.drawLine(line)
                if arc.kind in ("entry", "delivery"):
                    painter.setBrush(colour)
                    painter.drawEllipse(line.p1() if arc.kind == "entry" else line.p2(), 2.5, 2.5)
        for time, cells in enumerate(network.contents, network.first):
            _write(painter, QPointF(_LEFT / 2, self.node(0, time).y()), f"t = {time:,}", colours.muted)
            for cell, batch in enumerate(cells):
                if seen.contains(centre := self.node(cell, time)):
                    self._draw_node(painter, centre, batch)

    def _shade(self, batch: Parcel, pale: float) -> QColor:
        colour = self._colour(batch.product)
        return colour if batch.planned else blend(colour, theme.colours().base, pale)

    def _lane(self, station: int, entry: bool) -> float:
        return self._station_x[station] + (5 if entry else -5)

    def _line(self, network: TimeExpandedNetwork, arc: Arc) -> QLineF:
        before, after = self.node(arc.cell, arc.period - 1), self.node(arc.cell, arc.period)
        if arc.kind == "entry":
            lane = self._lane(network.stations.index(arc.cell), entry=True)
            return QLineF(QPointF(lane, after.y() - _ROW / 2), after)
        if arc.kind == "delivery":
            lane = self._lane(network.stations.index(arc.cell + 1), entry=False)
            return QLineF(before, QPointF(lane, before.y() + _ROW / 2))
        return QLineF(before, after if arc.kind == "stay" else self.node(arc.cell + 1, arc.period))

    def _draw_node(self, painter: QPainter, centre: QPointF, batch: Parcel | None) -> None:
        colours = theme.colours()
        if batch is None:
            painter.setPen(QPen(QColor(colours.muted), 1))
            painter.setBrush(QColor(colours.base))
            painter.drawEllipse(centre, 3.5, 3.5)
        else:
            box = QRectF(0, 0, self._node_width, 2 * _RADIUS)
            box.moveCenter(centre)
            _draw_label(painter, box, batch.label, self._shade(batch, 0.3), self._colour(batch.product))

    def _draw_ends(self, painter: QPainter, network: TimeExpandedNetwork) -> None:
        """Draws the pseudo-sources and pseudo-sinks. A dashed lane stands for their arcs in every period."""
        colours, head, foot = theme.colours(), _TOP - 44, self.height() - _BOTTOM + 30
        lane_pen = QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine)
        for station in {station for stations in network.sources.values() for station in stations}:
            x = self._lane(station, entry=True)
            painter.setPen(lane_pen)
            painter.drawLine(QLineF(x, head + 20, x, foot - 30 - _ROW / 2))
        for product, box in self._product_boxes.items():
            colour = self._colour(product)
            painter.setPen(QPen(colour, 1.5))
            for station in network.sources[product]:
                painter.drawLine(box.center(), QPointF(self._station_x[station], head))
        for product, box in self._product_boxes.items():
            _draw_label(painter, box, product, self._colour(product), self._colour(product))
        for station, name in enumerate(self._names):
            x = self._station_x[station]
            room = min([100, *(abs(other - x) - 6 for other in self._station_x if other != x)])
            _write(painter, QPointF(x, head + 9), elided(name, room), colours.text)
            if station in network.sinks:
                x = self._lane(station, entry=False)
                painter.setPen(lane_pen)
                painter.drawLine(QLineF(x, _TOP + _ROW / 2, x, foot))
                width = min(text_width(name) + 18, room)
                _draw_label(
                    painter,
                    QRectF(x - width / 2, foot, width, _LABEL_HEIGHT),
                    name,
                    QColor(colours.window),
                    colours.muted,
                )
        for y, caption in (
            (10 + _LABEL_HEIGHT / 2, "Products"),
            (head + 9, "Stations"),
            (foot + _LABEL_HEIGHT / 2, "Sinks"),
        ):
            _write(painter, QPointF(_LEFT / 2 - 6, y), caption, colours.muted)


def _draw_label(painter: QPainter, box: QRectF, text: str, fill: QColor, edge: QColor | str) -> None:
    painter.setPen(QPen(QColor(edge), 1))
    painter.setBrush(fill)
    painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
    _write(painter, box.center(), elided(text, box.width() - 4), ink_on(fill))


def _write(painter: QPainter, centre: QPointF, text: str, colour: QColor | str) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(centre.x() - 60, centre.y() - 10, 120, 20), Qt.AlignmentFlag.AlignCenter, text)
