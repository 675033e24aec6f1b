"""The signs for breaches and outages, which are the same on screen and on paper. Each kind has its own shape."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

# Corners and strokes, in units of the sign's radius. A sign with no corners is round.
_CORNERS = {
    "Small batch": [(-1.2, 0.0), (0.0, -1.2), (1.2, 0.0), (0.0, 1.2)],
    "Close cut": [(-1.15, 0.95), (0.0, -1.15), (1.15, 0.95)],
}
_STROKES = {
    "Forbidden contact": [(-0.38, -0.38, 0.38, 0.38), (-0.38, 0.38, 0.38, -0.38)],
    "Small batch": [(-0.4, 0.0, 0.4, 0.0)],
    "Close cut": [(0.0, -0.25, 0.0, 0.5)],
}
BREACHES = tuple(_STROKES)


def draw_breach(painter: QPainter, kind: str, centre: QPointF, radius: float, colour: str, ground: str) -> None:
    """Draws the sign of one of the `BREACHES`."""
    painter.setPen(QPen(QColor(ground), radius * 0.23))
    painter.setBrush(QColor(colour))
    if kind in _CORNERS:
        painter.drawPolygon(QPolygonF([centre + QPointF(x, y) * radius for x, y in _CORNERS[kind]]))
    else:
        painter.drawEllipse(centre, radius, radius)
    for x1, y1, x2, y2 in _STROKES[kind]:
        painter.drawLine(centre + QPointF(x1, y1) * radius, centre + QPointF(x2, y2) * radius)


def draw_outage(painter: QPainter, area: QRectF, spacing: float, colour: str, ground: str, origin: float = 0) -> None:
    """Draws a hatched box. Its lines are counted from x = `origin`, so that they can move with a picture."""
    veil = QColor(ground)
    veil.setAlphaF(0.4)
    painter.save()
    painter.setPen(QPen(QColor(colour), spacing / 6))
    painter.setBrush(veil)
    painter.drawRect(area)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    first = area.left() - area.height()
    feet = np.arange(first - (first - origin) % spacing, area.right(), spacing).tolist()
    painter.drawLines([QLineF(x, area.bottom(), x + area.height(), area.top()) for x in feet])
    painter.restore()
