"""The marks of the line drawing: a shape for each station role, and a stretch of product or empty pipe."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontInfo, QPainter, QPen, QPolygonF

from pipeapp.core.model.project import Role
from pipeapp.core.views.charts.marks import Mark
from pipeapp.core.views.frames import Stretch
from pipeapp.drawing.product_colours import blend, ink_on
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme

ROLE_NAMES: dict[Role, str] = {
    "source": "Source",
    "destination": "Destination",
    "both": "Source and destination",
    "intermediate": "Intermediate",
}
_CORNERS: dict[Role, list[tuple[float, float]]] = {
    "source": [(-5.5, 4.5), (5.5, 4.5), (0, -5.5)],
    "destination": [(-5.5, -4.5), (5.5, -4.5), (0, 5.5)],
    "both": [(-6, 0), (0, -6), (6, 0), (0, 6)],
}


def draw_station(painter: QPainter, role: Role, centre: QPointF, colour: QColor) -> None:
    """Draws the shape of a station's role."""
    painter.setPen(QPen(colour, 1.5))
    painter.setBrush(colour if role in ("source", "both") else Qt.BrushStyle.NoBrush)
    if role in _CORNERS:
        painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in _CORNERS[role]]))
    else:
        painter.drawEllipse(centre, 4, 4)


def draw_stretch(painter: QPainter, area: QRectF, stretch: Stretch, document: Document) -> None:
    """Fills an area with a stretch's colour. What the user's filter leaves out is grey."""
    if stretch.parcel is None:
        painter.fillRect(area, QBrush(QColor(theme.colours().border), Qt.BrushStyle.BDiagPattern))
    elif not document.finder.matches.parcel(stretch.parcel):
        painter.fillRect(area, blend(theme.colours().muted, theme.colours().base, 0.16))
    else:
        colour = document.colour(stretch.parcel.product)
        painter.fillRect(area, colour if stretch.parcel.planned else theme.pale(colour))


def ink_for(stretch: Stretch, document: Document) -> QColor:
    """Gives the colour in which to write on a stretch."""
    if stretch.parcel is None or not stretch.parcel.planned or not document.finder.matches.parcel(stretch.parcel):
        return QColor(theme.colours().muted)
    return ink_on(document.colour(stretch.parcel.product))


def small_type(font: QFont) -> QFont:
    """Gives the smaller type in which rates are written."""
    small = QFont(font)
    small.setPixelSize(max(QFontInfo(font).pixelSize() - 1, 10))
    return small


def warning_words(marks: list[Mark]) -> str:
    """Says in a word or two what is wrong at one place, if anything is."""
    return ", ".join(dict.fromkeys("slow" if mark.kind == "Slow" else "outage" for mark in marks))


def write_in(painter: QPainter, area: QRectF, ink: QColor, *texts: str) -> None:
    """Writes the first of the texts that fits."""
    metrics = painter.fontMetrics()
    text = next((text for text in texts if metrics.horizontalAdvance(text) <= area.width() - 3), None)
    if text is not None:
        painter.setPen(ink)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)
