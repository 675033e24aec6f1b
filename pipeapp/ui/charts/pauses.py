"""The times when the whole line stands: shaded down a chart, and named in a strip above it."""

import numpy as np

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.narration import pause_reason
from pipeapp.drawing.product_colours import blend, ink_on
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit
from pipeapp.ui.widgets.theme import Colours

# For each reason: its name, and how strong a grey it has.
_REASONS = {"hold": ("Hold", 0.22), "not ready": ("Not ready", 0.5), "outage": ("Outage", 0.85)}


class Pauses:
    def __init__(self, run: Run, shown: bool) -> None:
        self._run = run
        self._pauses = run.clock.pauses if shown else []
        self._starts, self._ends = np.array([(pause.start, pause.end) for pause in self._pauses]).reshape(-1, 2).T
        self._reasons = np.array([pause.reason for pause in self._pauses], dtype=str)
        self.strip_height = text_height() + 5 if self._pauses else 0

    def marks(self, colours: Colours) -> list[Entry]:
        return [
            Entry(name, blend(colours.text, colours.base, grey))
            for reason, (name, grey) in _REASONS.items()
            if reason in self._reasons
        ]

    def shade(self, canvas: Canvas, over_colour: bool) -> None:
        view, colours = canvas.view, canvas.colours
        veil = translucent("#000000", 0.22) if over_colour else translucent(colours.text, 0.045)
        left, right = view.x(self._starts), view.x(self._ends)
        wide = right - left >= 3
        canvas.boxes(left[wide], right[wide], view.area.top(), view.area.bottom(), veil)

    def draw_strip(self, canvas: Canvas) -> None:
        view, area = canvas.view, canvas.view.area
        top, bottom = area.top() - self.strip_height, area.top() - 3
        if self._pauses:
            canvas.text(MARGIN, (top + bottom) / 2, "Pauses", canvas.colours.muted)
        left, right = view.x_inside(self._starts), view.x_inside(self._ends)
        for reason, (name, grey) in _REASONS.items():
            these, colour = (self._reasons == reason) & (right > left), canvas.tint(canvas.colours.text, grey)
            canvas.boxes(left[these], right[these], top, bottom, colour)
            for index in np.flatnonzero(these & (right - left > text_width(name) + 2)).tolist():
                order, room = self._pauses[index].order, right[index] - left[index]
                longer = f"{order} not ready"
                text = longer if order and text_width(longer) + 4 < room else name
                canvas.text(left[index] + room / 2, (top + bottom) / 2, text, ink_on(colour), "centre")

    def hit(self, view: Viewport, x: float, slack: float = 0) -> Hit | None:
        if not self._pauses:
            return None
        distances = np.maximum(view.x(self._starts) - x, x - view.x(self._ends))
        if distances.min() > slack:
            return None
        pause, show = self._pauses[int(distances.argmin())], self._run.display
        span = f"{show.window(pause.start, pause.end)} ({show.duration(pause.end - pause.start)})"
        return Hit(f"The line stands: {pause_reason(pause)}", [span], pause.order)
