"""What a chart against time shows of one run. The plot round it does the axis, the cursor and the zooming."""

import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.charts.batches import Chosen, PumpingOrder
from pipeapp.core.views.charts.marks import Mark, all_marks
from pipeapp.core.views.charts.spans import Spans
from pipeapp.core.views.descriptions import batch_details
from pipeapp.core.views.explanation import why_missed
from pipeapp.core.views.filtering import Matches
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.charts.canvas import Canvas, Viewport
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import text_width
from pipeapp.ui.widgets.theme import Colours

PALE = 0.3
MARGIN = 6
# With less than this width for each thing in a row, a chart says how to zoom.
CROWDED_PIXELS = 30


@dataclass(frozen=True)
class Hit:
    """What lies under the pointer.

    Attributes:
        title: Its name.
        lines: What to say of it on hover.
        order: The id of the order that a click selects, if any.
        batch: The id of the batch that a click selects, if it selects no order.
        note: What a click explains under the chart.
    """

    title: str
    lines: list[str]
    order: str | None = None
    batch: str | None = None
    note: str = ""

    def followed_by(self, *lines: str) -> "Hit":
        """Gives the same with more to say."""
        return replace(self, lines=[*self.lines, *lines])


class Picture:
    """The base of each chart's drawing.

    Attributes:
        gutter: The width for names on the left.
        least_height: With less height than this, the picture scrolls.
        most_in_a_row: The most things that lie one after another along the time axis.
        shows_pauses: Whether the pauses are marked.
        coloured_ground: Whether the products' colours fill it.
        passing: What passes the user's filter, or None if there is no filter.
    """

    gutter = 0.0
    least_height = 0.0
    most_in_a_row = 0
    shows_pauses = True
    coloured_ground = False

    def __init__(self, run: Run, colour: Callable[[str], QColor], matches: Matches) -> None:
        self.run = run
        self.end = run.timeline.end
        self.passing = Chosen.of_orders(run, matches.orders) if matches.active else None
        self.product_colours = [colour(product) for product in run.problem.products]
        self._why: dict[str, list[str]] = {}

    @cached_property
    def marks(self) -> list[Mark]:
        """The breaches, slow spells and local outages."""
        return all_marks(self.run)

    @cached_property
    def pumping_order(self) -> PumpingOrder:
        """The plan's batches in turn."""
        return PumpingOrder(self.run)

    def product_entries(self) -> list[Entry]:
        """Lists the key's entries for the products."""
        names = self.run.problem.products
        used = np.unique(self.run.problem.product).tolist()
        return [Entry(names[product], self.product_colours[product]) for product in used if product >= 0]

    def key_entries(self, colours: Colours) -> list[Entry]:
        """Lists the key's other entries, only for what this run has."""
        raise NotImplementedError

    def draw_ground(self, canvas: Canvas) -> None:
        """Draws what goes under the grid and the pauses."""

    def draw(self, canvas: Canvas, selected: Chosen) -> None:
        """Draws what goes over them."""
        raise NotImplementedError

    def draw_names(self, canvas: Canvas) -> None:
        """Draws the gutter."""
        raise NotImplementedError

    def hit(self, view: Viewport, point: QPointF) -> Hit | None:
        """Tells what lies at a point."""
        raise NotImplementedError

    def batch_to_drag(self, view: Viewport, point: QPointF, selected: Chosen) -> int | None:
        """Gives the place in the plan of the batch that a drag from a point would move. With None, the drag pans."""
        return None

    def depth_of(self, order: int, height: float) -> float | None:
        """Gives how far down a picture of this height an order is shown."""
        return None

    def readings(self, view: Viewport, time: float) -> Iterable[tuple[float, str]]:
        """Gives values to show beside the cursor, each with its y."""
        return ()

    def pixels_each(self, view: Viewport, things: int) -> float:
        """Gives the width for each of so many things in the run. It is the same wherever the view is panned to."""
        return self.end / view.hours_a_pixel / max(things, 1)

    def batch_hit(self, batch: int) -> Hit:
        """Tells of a batch, a piece of line fill or the flush."""
        return self._parcel_hit(self.run.timeline.parcel(batch))

    def order_hit(self, order: int) -> Hit:
        """Tells of one order's delivery."""
        record = self.run.project.orders[order]
        return self._parcel_hit(Parcel((record.id,), record.product, 0))

    def mark_hit(self, mark: Mark) -> Hit:
        """Tells of a breach, a slow spell or an outage. A click on it selects the batch that it concerns."""
        title, _, sentence = mark.sentence().partition(": ")
        if mark.parcel is None:
            return Hit(title, [sentence])
        parcel = self.run.timeline.parcel(mark.parcel)
        return Hit(title, [sentence], None if parcel.batch else parcel.order, parcel.batch)

    def _parcel_hit(self, parcel: Parcel) -> Hit:
        title, lines = batch_details(self.run, parcel)
        if parcel.batch or parcel.order is None:
            return Hit(title, lines, batch=parcel.batch)
        if parcel.planned and parcel.order not in self._why:
            self._why[parcel.order] = textwrap.wrap(why_missed(self.run, parcel.order), 75)
        return Hit(title, [*lines, *self._why[parcel.order]] if parcel.planned else lines, parcel.order)

    def palette(self, colours: Colours) -> list[QColor]:
        """Gives each product's colour and its pale form, and lastly the grey for what the filter leaves out."""
        shades = [shade for colour in self.product_colours for shade in (colour, blend(colour, colours.base, PALE))]
        return [*shades, blend(colours.muted, colours.base, 0.16)]

    def shades(self, batches: Ints) -> Ints:
        """Gives, for each batch, its colour's place in `palette`."""
        timeline = self.run.timeline
        shades = 2 * timeline.products(batches) + np.where(timeline.planned(batches), 0, 1)
        if self.passing is None:
            return shades
        return np.where(np.isin(batches, self.passing.batches), shades, 2 * len(self.product_colours))

    def draw_boxes(self, canvas: Canvas, shades: Ints, edges: tuple[Floats, Floats, Floats, Floats]) -> None:
        """Draws a box in each shade. `edges` are left, right, top and bottom."""
        palette = self.palette(canvas.colours)
        left, right, top, bottom = edges
        for shade in np.unique(shades).tolist():
            these = shades == shade
            canvas.boxes(left[these], right[these], top[these], bottom[these], palette[shade])

    def unplanned_entry(self, colours: Colours) -> Entry:
        """Gives the key's entry for what follows the plan."""
        text = "Pale: flush" if self.run.project.flush else "Pale: repeats"
        product = self.run.problem.product[-1 if self.run.project.flush else 0]
        return Entry(text, blend(self.product_colours[product], colours.base, PALE))


def gutter_for(names: Iterable[str], extra: float = 0) -> float:
    """Gives the width of a gutter for some names. A very long name is cut short."""
    return min(max((text_width(name) for name in names), default=0), 130) + extra + 2 * MARGIN + 4


def in_view(spans: Spans, view: Viewport) -> Spans:
    """Gives the spans to draw. Where many at one station share a pixel, one stands for the rest."""
    spans = spans.between(view.start, view.end)
    if len(spans) <= 4 * view.area.width():
        return spans
    left, right = (np.rint(4 * view.x_inside(times)).astype(np.int64) for times in (spans.start, spans.end))
    return spans.select(np.unique((spans.station << 40) + (left << 20) + right, return_index=True)[1])


def nearest(spans: Spans, station: int, view: Viewport, x: float) -> int | None:
    """Gives the batch or order of the span at a station that lies under x, or within a few pixels of it."""
    time = view.time(x)
    near = spans.between(view.time(x - 3), view.time(x + 3))
    near = near.select(near.station == station)
    return int(near.what[np.argmin(np.maximum(near.start - time, time - near.end))]) if len(near) else None
