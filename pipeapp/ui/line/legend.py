"""The key to the line drawing: product colours, and the station shapes that are in use."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget
from typing_extensions import override

from pipeapp.core.model.project import ROLES, Role, products_of
from pipeapp.ui.line.shapes import ROLE_NAMES, draw_station
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme

_MARK = 17
_GAP = 12


class Legend(QWidget):
    """Products come first, and whatever does not fit is left out."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setFixedHeight(self.fontMetrics().height() + 2)
        document.changed.connect(self.update)

    @override
    def sizeHint(self) -> QSize:
        return QSize(200, self.height())

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        project, muted = self._document.project, QColor(theme.colours().muted)
        products = products_of(project)
        entries: list[tuple[str, QColor | Role]] = [(name, self._document.colour(name)) for name in products[:12]]
        if products:
            beyond = theme.pale(self._document.colour(project.flush or products[0]))
            entries.append(("Pale: beyond the plan", beyond))
        roles = {station.role for station in project.stations}
        entries += [(ROLE_NAMES[role], role) for role in ROLES if role in roles]
        x, middle = 14.0, self.height() / 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for text, mark in entries:
                width = self.fontMetrics().horizontalAdvance(text)
                if x + _MARK + width > self.width():
                    break
                if isinstance(mark, QColor):
                    painter.fillRect(QRectF(x, middle - 6, 12, 12), mark)
                else:
                    draw_station(painter, mark, QPointF(x + 6, middle), muted)
                painter.setPen(muted)
                painter.drawText(QRectF(x + _MARK, 0, width + 2, self.height()), Qt.AlignmentFlag.AlignVCenter, text)
                x += _MARK + width + _GAP
