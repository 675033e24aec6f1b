"""The stations' labels. One that pumps or receives takes its product's colour, and has an arrow and its rate."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from pipeapp.core.simulation.timeline import Parcel
from pipeapp.drawing.product_colours import ink_on
from pipeapp.ui.line.layout import LEADER, SHAPE, TRACK, Label, Layout
from pipeapp.ui.line.scene import Scene
from pipeapp.ui.line.shapes import draw_station, small_type, warning_words
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme


def open_stations(scene: Scene) -> dict[int, tuple[Parcel, float]]:
    """Gives what each station that is open pumps or receives, and at what rate."""
    activity = scene.frame.activity
    if activity is None:
        return {}
    receipts = {receipt.station: (receipt.parcel, receipt.rate) for receipt in activity.receipts}
    return {activity.source: (activity.pumped, activity.rate), **receipts}


def station_note(scene: Scene, station: int, rate: float) -> str:
    """Gives the words beside a station: its rate, and whether it is slow or has an outage."""
    take = scene.run.display.rate(rate) if rate and scene.run and scene.shows_rates else ""
    return ", ".join(filter(None, (take, warning_words(scene.marks_at(station)))))


def draw_stations(painter: QPainter, scene: Scene, layout: Layout, document: Document) -> None:
    """Draws each label, with the line that joins it to the pipe."""
    colours, busy, activity = theme.colours(), open_stations(scene), scene.frame.activity
    found = document.finder.found
    for label in layout.labels:
        station, parcel = scene.project.stations[label.station], busy.get(label.station, (None, 0))[0]
        ground = document.colour(parcel.product) if parcel else QColor(colours.window)
        bend = label.foot + QPointF(0, TRACK - 3) if label.side == "below" else label.foot
        painter.setPen(QPen(ground, 3) if parcel else QPen(QColor(colours.muted), 1))
        painter.drawPolyline(QPolygonF([label.foot, bend, label.near]))
        if parcel and activity:
            _draw_arrowhead(painter, label, label.station == activity.source, ground)
        painter.setPen(Qt.PenStyle.NoPen)
        if found is not None and (found.kind, found.name) == ("depot", station.name):
            painter.setPen(QPen(QColor(colours.text), 2))
        elif scene.marks_at(label.station):
            painter.setPen(QPen(QColor(colours.caution), 2, Qt.PenStyle.DashLine))
        painter.setBrush(ground)
        painter.drawRoundedRect(label.area, 4, 4)
        ink = ink_on(ground) if parcel else QColor(colours.text)
        draw_station(painter, station.role, QPointF(label.area.left() + SHAPE / 2 + 1, label.area.center().y()), ink)
        text = label.area.adjusted(SHAPE, 0, 0, 0)
        name = painter.fontMetrics().elidedText(station.name, Qt.TextElideMode.ElideMiddle, int(text.width()) - 2)
        painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, name if len(name) > 1 or name == station.name else "")
    _draw_notes(painter, scene, layout, busy)


def _draw_notes(painter: QPainter, scene: Scene, layout: Layout, busy: dict[int, tuple[Parcel, float]]) -> None:
    """Writes each station's note in the first place beside it that is free."""
    colours, window = theme.colours(), layout.bounds
    painter.save()
    painter.setFont(small_type(painter.font()))
    taken = [label.area for label in layout.labels] + [pipe.area for pipe in layout.pipes]
    taken += [QRectF(label.foot, label.near).normalized().adjusted(-5, 0, 5, 0) for label in layout.labels]
    # The stations nearest to the sides go first, because they have fewer places to choose from.
    for label in sorted(layout.labels, key=lambda label: -abs(label.foot.x() - window.center().x())):
        note = station_note(scene, label.station, busy.get(label.station, (None, 0))[1])
        free = (
            (text, place)
            for text in (note, note.partition(" ")[0])
            for place in _note_places(label, painter.fontMetrics().horizontalAdvance(text) + 2)
            if window.contains(place) and not any(map(place.intersects, taken))
        )
        if note and (found := next(free, None)):
            taken.append(found[1])
            painter.setPen(QColor(colours.caution if scene.marks_at(label.station) else colours.text))
            painter.drawText(found[1], Qt.AlignmentFlag.AlignCenter, found[0])
    painter.restore()


def _note_places(label: Label, width: float) -> list[QRectF]:
    area, height = label.area, LEADER - 2
    beside = [
        QRectF(x, area.center().y() - height / 2, width, height) for x in (area.right() + 6, area.left() - 6 - width)
    ]
    if label.side == "after":
        return [beside[0], QRectF(area.left(), area.bottom() + 1, width, height)]
    if label.side == "below":
        return beside
    left, right = sorted((label.foot.x(), label.near.x()))
    return [*(QRectF(x, area.bottom() + 1, width, height) for x in (right + 8, left - 8 - width)), *beside]


def _draw_arrowhead(painter: QPainter, label: Label, into_pipe: bool, colour: QColor) -> None:
    outwards = {"above": QPointF(0, -1), "below": QPointF(0, 1), "after": QPointF(1, 0)}[label.side]
    tip, way = (label.foot, -outwards) if into_pipe else (label.near, outwards)
    across = QPointF(way.y(), way.x()) * 6
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([tip + way * 2, tip - way * 8 + across, tip - way * 8 - across]))
