"""One tank's level through time, as both the overview and the rows of the tank chart draw and explain it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPen

from pipeapp.core.model.arrays import Bools, Floats
from pipeapp.core.model.display import number
from pipeapp.core.model.draws import Draw
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import TankLevel, TankProblem
from pipeapp.core.views.shortages import closing_sentence, explain_tank_problem
from pipeapp.core.views.tank_cover import low_point, rounded_volume
from pipeapp.drawing.product_colours import blend
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.picture import Hit
from pipeapp.ui.widgets.theme import Colours

OVERFLOW, BELOW_MINIMUM, RAN_OUT = "Overflow", "Below minimum", "Orders have run out"
_SHADE = 0.2
# A problem answers the pointer within this many pixels, so that a short one can be clicked.
_SLACK = 5


class TankPlot:
    """Its scale takes in a level beyond the tank's limits only so far, to keep the limits apart.

    Attributes:
        spells: Each of the tank's problems, with the word for its kind.
        lowest: Its lowest point, with the days of cover.
    """

    def __init__(self, run: Run, level: TankLevel, draw: Draw, colour: QColor) -> None:
        self.run, self.level, self.tank, self.colour = run, level, level.tank, colour
        capacity = self.tank.capacity
        self._low = float(np.clip(level.levels.min(), -0.25 * capacity, 0))
        self._high = float(np.clip(level.levels.max(), capacity, 1.4 * capacity))
        self.spells = [(_word(run, level, problem), problem) for problem in level.problems()]
        self.lowest = low_point(level, draw)
        self.station = run.problem.network.index[self.tank.station]
        self.product = run.problem.product_index[self.tank.product]

    def at(self, time: float) -> float:
        """Gives the level at a time."""
        return float(np.interp(time, self.level.times, self.level.levels))

    def y(self, levels: Floats, box: QRectF) -> Floats:
        """Gives the y of each level in a box."""
        shares = (np.clip(levels, self._low, self._high) - self._low) / (self._high - self._low)
        pad = min(box.height() / 10, 8)
        return box.bottom() - pad - shares * (box.height() - 2 * pad)

    def figure(self, level: float) -> str:
        """Writes a level without its unit."""
        return number(level, 0 if self.tank.capacity >= 100 else 2)

    def cover_tone(self, colours: Colours) -> str:
        """Gives the colour for the days of cover."""
        return colours.bad if any(word == BELOW_MINIMUM for word, _ in self.spells) else colours.text

    def draw(self, canvas: Canvas, box: QRectF) -> None:
        """Draws the level between its limits, with its problems, its lowest point and the horizon."""
        view, colours, level = canvas.view, canvas.colours, self.level
        self._draw_spells(canvas, box)
        self._draw_level(canvas, box)
        for y in self.y(np.array([self.tank.minimum, self.tank.capacity]), box).tolist():
            canvas.dashes(box.left(), box.right(), y, translucent(colours.muted, 0.8))
        horizon = view.x(level.horizon)
        if self.run.problem.horizon is not None:
            after = view.x(float(level.times[-1]))
            if after > horizon + 1:
                canvas.boxes(horizon, after + 1, box.top() + 1, box.bottom(), translucent(colours.base, 0.55))
            canvas.boxes(horizon, horizon, box.top() + 1, box.bottom(), colours.text)
        if self.tank.closing is not None:
            tone = colours.bad if level.closing_shortfall else colours.text
            canvas.pointers(np.array([horizon - 6]), self.y(np.array([self.tank.closing]), box), 1, tone)
        y = float(self.y(np.array([self.lowest.level]), box)[0])
        canvas.dot(view.x(self.lowest.time), y, self.cover_tone(colours))

    def _draw_level(self, canvas: Canvas, box: QRectF) -> None:
        view, painter, times, levels = canvas.view, canvas.painter, self.level.times, self.level.levels
        start, end = np.clip([view.start, view.end], 0, times[-1])
        # Every few pixels as well as at each bend, so that the line meets the ends of the scale where it should.
        bends = times[np.searchsorted(times, start) : np.searchsorted(times, end)]
        at = np.union1d(np.linspace(start, end, round(box.width() / 2) + 2), bends if len(bends) < 4000 else [])
        xs, ys = view.x(at), self.y(np.interp(at, times, levels), box)
        empty = self.y(np.zeros(1), box)
        # The shading ends at zero, so it needs a corner wherever the level crosses that.
        xs, ys = _corners(xs, ys, ys > empty)
        area = pg.arrayToQPath(np.r_[xs[0], xs, xs[-1]], np.r_[empty, np.minimum(ys, empty), empty], finiteCheck=False)
        painter.fillPath(area, translucent(self.colour, 0.22))
        # Short lines, because one long antialiased path with a wide pen is very slow to draw.
        painter.setPen(
            QPen(self.colour, 1.6) if box.width() > 300 else QPen(blend(self.colour, canvas.colours.text, 0.8), 1)
        )
        painter.drawLines([QLineF(*ends) for ends in np.column_stack((xs[:-1], ys[:-1], xs[1:], ys[1:])).tolist()])

    def _draw_spells(self, canvas: Canvas, box: QRectF) -> None:
        for word in dict.fromkeys(word for word, _ in self.spells):
            spells = np.array([(problem.start, problem.end) for said, problem in self.spells if said == word])
            tone, (left, right) = tone_of(word, canvas.colours), canvas.view.x(spells.T)
            right, edge = np.maximum(right, left + 3), box.top() + 1 if word == OVERFLOW else box.bottom() - 3
            canvas.boxes(left, right, box.top() + 1, box.bottom(), translucent(tone, _SHADE))
            canvas.boxes(left, right, edge, edge + 3, tone)

    def summary(self) -> Hit:
        """Tells of the tank as a whole."""
        tank, show = self.tank, self.run.display
        draw = f"{'Production' if tank.draw_per_day < 0 else 'Draw'}: {show.volume(abs(tank.draw_per_day))} a day"
        lines = [
            f"Capacity: {show.volume(tank.capacity)}. Minimum: {show.volume(tank.minimum)}.",
            f"{draw}, and then as forecast" if tank.forecast else draw,
            "" if tank.closing is None else f"Closing stock wanted: {show.volume(tank.closing)}",
            self.lowest.sentence(show),
        ]
        return Hit(f"{tank.product} at {tank.station}", lines)

    def hit(self, view: Viewport, x: float) -> Hit:
        """Tells of the tank at the time that is drawn at x. A click on a problem there explains it."""
        show, time, summary = self.run.display, view.time(x), self.summary()
        if not -_SLACK * view.hours_a_pixel <= time <= self.level.times[-1] + _SLACK * view.hours_a_pixel:
            return summary
        time = min(max(time, 0), float(self.level.times[-1]))
        hit = Hit(summary.title, [f"{rounded_volume(show, self.at(time))} at {show.at(time)}", *summary.lines])
        away = [max(problem.start - time, time - problem.end) / view.hours_a_pixel for _, problem in self.spells]
        if away and min(away) <= _SLACK:
            return self.problem_hit(int(np.argmin(away)), hit)
        if self.level.closing_shortfall and abs(x - view.x(self.level.horizon) + 3) <= _SLACK + 3:
            sentence = closing_sentence(self.run, self.level)
            return Hit(hit.title, [*hit.lines, sentence], note=sentence)
        return hit

    def problem_hit(self, index: int, hit: Hit) -> Hit:
        """Adds one of the `spells` to what is told. A click explains it, and selects the batch that it names."""
        word, problem = self.spells[index]
        said = f"{BELOW_MINIMUM}, only because its orders have run out" if word == RAN_OUT else word
        lines = [*hit.lines, f"{said}: {self.run.display.window(problem.start, problem.end)}", "Click to see why."]
        explained = explain_tank_problem(self.run, self.level, problem)
        parcel = explained.parcel
        order = parcel.order if parcel and not parcel.batch else None
        return Hit(hit.title, lines, order, parcel.batch if parcel else None, explained.text)


def key_entries(plots: list[TankPlot], colours: Colours) -> list[Entry]:
    """Lists the key's entries for what some tanks have."""
    seen = {word for plot in plots for word, _ in plot.spells}
    entries = [Entry("Limits", colours.muted, sign="dashes"), Entry("Lowest point, with days of cover", sign="dot")]
    if plots[0].run.problem.horizon is not None:
        entries.append(Entry("Horizon", colours.text, sign="line"))
    if any(plot.tank.closing is not None for plot in plots):
        entries.append(Entry("Closing stock", colours.text, sign="pointer"))
    return entries + [
        Entry(word, blend(tone_of(word, colours), colours.base, _SHADE), tone_of(word, colours))
        for word in (OVERFLOW, BELOW_MINIMUM, RAN_OUT)
        if word in seen
    ]


def tone_of(word: str, colours: Colours) -> str:
    """Gives the colour of a kind of problem."""
    return {OVERFLOW: colours.caution, BELOW_MINIMUM: colours.bad, RAN_OUT: colours.muted}[word]


def _word(run: Run, level: TankLevel, problem: TankProblem) -> str:
    if problem.kind == "overflow":
        return OVERFLOW
    # Up to a horizon that the user has set, every shortage counts.
    return RAN_OUT if level.orders_ran_out(problem) and run.problem.horizon is None else BELOW_MINIMUM


def _corners(xs: Floats, ys: Floats, below: Bools) -> tuple[Floats, Floats]:
    """Gives a line without the points at which it goes straight on, but with those beside a change in `below`."""
    bent = np.ones(len(xs), dtype=bool)
    bent[1:-1] = np.abs(np.diff(np.diff(ys) / np.maximum(np.diff(xs), 1e-9))) > 1e-4
    bent[1:-1] |= below[:-2] != below[2:]
    return xs[bent], ys[bent]
