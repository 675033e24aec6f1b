"""A batch that is being dragged to another place in the plan."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor

from pipeapp.drawing.product_colours import ink_on
from pipeapp.ui.charts.canvas import Canvas, translucent
from pipeapp.ui.charts.lettering import text_height, text_width
from pipeapp.ui.charts.picture import Picture


@dataclass(frozen=True)
class Drag:
    """The batch at `position` in the plan, taken hold of at the time `grabbed` and now `shift` hours from there."""

    picture: Picture
    position: int
    grabbed: float
    shift: float = 0

    @property
    def gap(self) -> int | None:
        """The place of the batch that it would go before, or None if it would stay where it is."""
        order = self.picture.pumping_order
        # Far down the line, a batch is seen later than it is pumped.
        held_at = min(max(self.grabbed, order.starts[self.position]), order.ends[self.position])
        gap = order.gap_at(held_at + self.shift)
        return None if gap in (self.position, self.position + 1) else gap

    @property
    def words(self) -> str:
        """What letting go would do."""
        batches, gap = self.picture.run.batches, self.gap
        name = batches[self.position].id
        if gap is None:
            return f"{name} stays in its place"
        return f"Move {name} before {batches[gap].id}" if gap < len(batches) else f"Move {name} to the end"

    def draw(self, canvas: Canvas) -> None:
        """Draws the batch under the pointer, a line at the gap that it would go to, and the words."""
        view, colours, order, painter = canvas.view, canvas.colours, self.picture.pumping_order, canvas.painter
        area, height = view.area, text_height() + 8
        left, right = (view.x(float(times[self.position]) + self.shift) for times in (order.starts, order.ends))
        product = self.picture.run.timeline.products(order.codes)[self.position]
        x = left
        canvas.clip(area)
        if (gap := self.gap) is not None:
            x = view.x(order.time_of_gap(gap))
            canvas.boxes(x - 3, x + 3, area.top(), area.bottom(), translucent(colours.base, 0.8))
            canvas.boxes(x - 1, x + 1, area.top(), area.bottom(), colours.text)
        ghost = QRectF(QPointF(left, area.top() + 2), QPointF(max(right, left + 4), area.top() + height))
        canvas.box(ghost, translucent(self.picture.product_colours[product], 0.85))
        canvas.outline(ghost, colours.text, 2)
        width = text_width(self.words, True) + 14
        tag = QRectF(max(min(x + 6, area.right() - width), area.left()), ghost.bottom() + 6, width, height)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.text))
        painter.drawRoundedRect(tag, 4, 4)
        canvas.text(tag.center().x(), tag.center().y(), self.words, ink_on(QColor(colours.text)), "centre", bold=True)
        canvas.clip(None)
