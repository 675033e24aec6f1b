"""What a chart against time shows of one run. The plot round it does the axis, the cursor and the zooming."""

import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.spans import Spans
from pipeapp.core.views.descriptions import batch_details
from pipeapp.core.views.explanation import why_missed
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import text_width
from pipeapp.ui.widgets.theme import Colours

PALE = 0.3
MARGIN = 6


@dataclass(frozen=True)
class Hit:
    """What lies under the pointer, and the order that a click there selects."""

    title: str
    lines: list[str]
    order: str | None = None


class Picture:
    """`gutter` is the width for names on the left. Given less than `least_height`, the picture scrolls."""

    gutter = 0.0
    least_height = 0.0
    shows_pauses = True
    coloured_ground = False

    def __init__(self, run: Run, colour: Callable[[str], QColor]) -> None:
        self.run = run
        self.end = run.clock.end
        self._why: dict[str, list[str]] = {}
        self.product_colours = [colour(product) for product in run.problem.products]

    def products(self) -> list[Entry]:
        """The key's entries for the products."""
        names = self.run.problem.products
        used = np.unique(self.run.problem.product).tolist()
        return [Entry(names[product], self.product_colours[product]) for product in used if product >= 0]

    def marks(self, colours: Colours) -> list[Entry]:
        """The key's other entries: only for what this run has."""
        raise NotImplementedError

    def draw_ground(self, canvas: Canvas) -> None:
        """What goes under the grid and the pauses."""

    def draw(self, canvas: Canvas, selected: int | None) -> None:
        raise NotImplementedError

    def draw_names(self, canvas: Canvas) -> None:
        """The gutter."""
        raise NotImplementedError

    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        raise NotImplementedError

    def depth_of(self, order: int, height: float) -> float | None:
        """How far down a picture of this height an order is shown."""
        return None

    def readings(self, view: Viewport, time: float) -> Iterable[tuple[float, str]]:
        """Values to show beside the cursor, each with its y."""
        return ()

    def batch_hit(self, batch: int) -> Hit:
        found = self.run.batch(batch)
        title, lines = batch_details(self.run, found)
        if found.planned and found.order is not None:
            if found.order not in self._why:
                self._why[found.order] = textwrap.wrap(why_missed(self.run, found.order), 75)
            lines += self._why[found.order]
        return Hit(title, lines, found.order)

    def shades(self, batches: Ints) -> Ints:
        """For each batch, its colour's place in `palette`."""
        problem = self.run.problem
        return 2 * problem.product[problem.line.order_of(batches)] + ~problem.line.planned(batches)

    def palette(self, colours: Colours) -> list[QColor]:
        return [shade for colour in self.product_colours for shade in (colour, blend(colour, colours.base, PALE))]

    def draw_batches(self, canvas: Canvas, batches: Ints, edges: tuple[Floats, Floats, Floats, Floats]) -> None:
        """A box in each batch's colour. `edges` are left, right, top and bottom."""
        shades, palette = self.shades(batches), self.palette(canvas.colours)
        left, right, top, bottom = edges
        for shade in np.unique(shades).tolist():
            these = shades == shade
            canvas.boxes(left[these], right[these], top[these], bottom[these], palette[shade])

    def unplanned_entry(self, colours: Colours) -> Entry:
        text = "Faded: flush" if self.run.project.flush else "Faded: repeats"
        product = self.run.problem.product[-1 if self.run.project.flush else 0]
        return Entry(text, blend(self.product_colours[product], colours.base, PALE))


def gutter_for(names: Iterable[str], extra: float = 0) -> float:
    return min(max((text_width(name) for name in names), default=0), 130) + extra + 2 * MARGIN + 4


def in_view(spans: Spans, view: Viewport) -> Spans:
    """The spans to draw. Where several share each pixel, some stand for the rest."""
    spans = spans.between(view.start, view.end)
    if len(spans) <= 4 * view.area.width():
        return spans
    return spans.select(np.unique(np.minimum(np.searchsorted(spans.end, view.columns(4)), len(spans) - 1)))


def nearest(spans: Spans, station: int, view: Viewport, x: float) -> int | None:
    """The batch of the span at a station that lies under x, or within a few pixels of it."""
    time = view.time(x)
    near = spans.between(view.time(x - 3), view.time(x + 3))
    near = near.select(near.station == station)
    return int(near.batch[np.argmin(np.maximum(near.start - time, time - near.end))]) if len(near) else None
