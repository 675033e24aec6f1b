"""Pages laid out before any is painted, so that each can say how many there are."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPaintDevice, QPainter

from pipeapp.drawing.lettering import INK, Face, printable

Drawing = Callable[[QPainter], None]
Colouring = Callable[[str], QColor]


class Pages:
    """Each drawing takes the next strip of the `body` of the last page."""

    def __init__(self, device: QPaintDevice, body: QRectF, colour: Colouring) -> None:
        self.device, self.body, self.colour = device, body, colour
        self.drawings: list[list[Drawing]] = [[]]
        self._top = body.top()

    @property
    def room(self) -> float:
        """The height that is left on the last page."""
        return self.body.bottom() - self._top

    def turn(self) -> None:
        """Starts a new page, unless the last one is still empty."""
        if self.drawings[-1]:
            self.drawings.append([])
        self._top = self.body.top()

    def need(self, height: float) -> None:
        """Starts a new page if the last one has less than this height left."""
        if height > self.room:
            self.turn()

    def skip(self, height: float) -> None:
        """Leaves a gap, except at the top of a page."""
        if self.drawings[-1]:
            self._top += height

    def add(self, height: float, draw: Callable[[QRectF, QPainter], None]) -> None:
        """Gives the next strip of this height to a drawing."""
        self.need(height)
        self.drawings[-1].append(partial(draw, QRectF(self.body.left(), self._top, self.body.width(), height)))
        self._top += height

    def paragraph(self, face: Face, text: str, colour: str = INK) -> None:
        """Adds a text, wrapped to the width of the page."""

        def draw(line: str, strip: QRectF, painter: QPainter) -> None:
            face.take_up(painter, colour)
            face.write(painter, strip.left(), strip.top(), line)

        for line in face.wrapped(printable(text), self.body.width()):
            self.add(face.height, partial(draw, line))
