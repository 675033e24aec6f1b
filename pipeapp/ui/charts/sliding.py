"""Keeps panning smooth where a picture is slow to draw."""

import time
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, QPointF, QRectF, QTimer, Signal, Slot
from PySide6.QtGui import QPainter, QPixmap

from pipeapp.ui.charts.canvas import Viewport

_QUICK_SECONDS = 0.008
_REST_MS = 150
_OVERLAP = 16


class SlidingCache(QObject):
    """On a pan, slides what it has and drafts only the strips that come into view. At rest it asks for a redraw.

    `draw` paints a viewport's area. A draft leaves out the labels, which depend on all that is in view.
    """

    rested = Signal()

    def __init__(self, parent: QObject, draw: Callable[[QPainter, Viewport, bool], None]) -> None:
        super().__init__(parent)
        self._draw = draw
        self._pixmap = QPixmap()
        self._held: Viewport | None = None
        self._seconds = 0.0
        self._rest = QTimer(self, interval=_REST_MS, singleShot=True)
        self._rest.timeout.connect(self._finish)

    def forget(self) -> None:
        """Drops what it has, so that the next paint draws everything."""
        self._held = None

    def paint(self, painter: QPainter, view: Viewport) -> None:
        """Paints the view's area."""
        dots = painter.device().devicePixelRatioF()
        shift = self._shift(view, dots)
        if shift is None:
            began = time.perf_counter()
            self._pixmap = QPixmap((view.area.size() * dots).toSize())
            self._pixmap.setDevicePixelRatio(dots)
            self._held = view
            self._fill(view, view.area, draft=False)
            self._seconds = time.perf_counter() - began
            self._rest.stop()
        elif shift != (0, 0):
            self._slide(*shift, dots)
            self._rest.start()
        painter.drawPixmap(view.area.topLeft(), self._pixmap)

    def _shift(self, view: Viewport, dots: float) -> tuple[int, int] | None:
        """Gives how many dots right and down the picture has moved, if sliding it will do."""
        held = self._held
        if held is None or held.area != view.area or dots != self._pixmap.devicePixelRatio():
            return None
        right, down = view.x(held.start) - view.area.left(), view.top - held.top
        rescaled = abs(view.x(held.end) - right - view.area.right()) + abs(view.height - held.height) > 0.01
        far = abs(right) > view.area.width() / 2 or abs(down) > view.area.height() / 2
        return None if rescaled or far or self._seconds < _QUICK_SECONDS else (round(right * dots), round(down * dots))

    def _slide(self, right: int, down: int, dots: float) -> None:
        assert self._held is not None
        self._pixmap.scroll(right, down, self._pixmap.rect())
        across, along = right / dots, down / dots
        hours, area = across * self._held.hours_a_pixel, self._held.area
        self._held = view = replace(
            self._held, start=self._held.start - hours, end=self._held.end - hours, top=self._held.top + along
        )
        if right:
            left = area.left() if right > 0 else area.right() + across
            self._fill(view, QRectF(left, area.top(), abs(across), area.height()), draft=True)
        if down:
            top = area.top() if down > 0 else area.bottom() + along
            self._fill(view, QRectF(area.left(), top, area.width(), abs(along)), draft=True)

    def _fill(self, view: Viewport, part: QRectF, draft: bool) -> None:
        # A strip is drawn wider than it shows, so that nothing is seen to end at its sides.
        wider = part.adjusted(-_OVERLAP, -_OVERLAP, _OVERLAP, _OVERLAP) if draft else part
        with QPainter(self._pixmap) as painter:
            painter.translate(QPointF() - view.area.topLeft())
            painter.setClipRect(part)
            shown = replace(view, area=wider, start=view.time(wider.left()), end=view.time(wider.right()))
            self._draw(painter, shown, draft)

    @Slot()
    def _finish(self) -> None:
        self.forget()
        self.rested.emit()
