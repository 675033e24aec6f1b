"""The strip above a chart, which marks pauses, local outages, slow spells and breaches at their times."""

import numpy as np

from pipeapp.core.views.narration import pause_length, pause_reason
from pipeapp.drawing.product_colours import blend, ink_on
from pipeapp.drawing.signs import BREACHES
from pipeapp.ui.charts.canvas import Canvas, Viewport, translucent
from pipeapp.ui.charts.key import Entry
from pipeapp.ui.charts.lettering import text_height, text_width
from pipeapp.ui.charts.picture import MARGIN, Hit, Picture
from pipeapp.ui.widgets.theme import Colours

# For each reason: its name, and how strong a grey it has.
_REASONS = {"hold": ("Hold", 0.22), "not ready": ("Not ready", 0.5), "outage": ("Outage", 0.85)}
_SIGN_RADIUS = 6
_MOST_TOLD = 6


class EventStrip:
    """It has a `height` of 0 where the run has nothing to mark."""

    def __init__(self, picture: Picture) -> None:
        self._picture, self._marks = picture, picture.marks
        self._pauses = picture.run.timeline.pauses if picture.shows_pauses else []
        self._starts, self._ends = np.array([(pause.start, pause.end) for pause in self._pauses]).reshape(-1, 2).T
        self._reasons = np.array([pause.reason for pause in self._pauses], dtype=str)
        self._mark_times = np.array([(mark.start, mark.end) for mark in self._marks]).reshape(-1, 2)
        self._kinds = np.array([mark.kind for mark in self._marks], dtype=str)
        self.height = text_height() + 5 if self._pauses or self._marks else 0

    def key_entries(self, colours: Colours) -> list[Entry]:
        """Lists the key's entries for what the strip has."""
        entries = [
            Entry(name, blend(colours.text, colours.base, grey))
            for reason, (name, grey) in _REASONS.items()
            if reason in self._reasons
        ]
        if "Local outage" in self._kinds:
            entries.append(Entry("Local outage", sign="outage"))
        if "Slow" in self._kinds:
            entries.append(Entry("Slow", colours.caution, sign="bar"))
        return entries + [Entry(kind, sign="breach") for kind in BREACHES if kind in self._kinds]

    def shade(self, canvas: Canvas) -> None:
        """Shades each pause all the way down the chart."""
        view, colours = canvas.view, canvas.colours
        veil = translucent("#000000", 0.22) if self._picture.coloured_ground else translucent(colours.text, 0.045)
        left, right = view.x(self._starts), view.x(self._ends)
        wide = right - left >= 3
        canvas.boxes(left[wide], right[wide], view.area.top(), view.area.bottom(), veil)

    def draw(self, canvas: Canvas) -> None:
        """Draws the strip and its name."""
        if not self.height:
            return
        view = canvas.view
        top, bottom = view.area.top() - self.height, view.area.top() - 3
        canvas.text(MARGIN, (top + bottom) / 2, "Events" if self._marks else "Pauses", canvas.colours.muted)
        starts, ends = self._mark_times.T
        seen = (ends >= view.start) & (starts <= view.end)
        left, right = view.x_inside(starts), view.x_inside(ends)
        for index in np.flatnonzero(seen & (self._kinds == "Local outage")).tolist():
            canvas.outage(left[index], right[index], top + 1, bottom)
        self._draw_pauses(canvas, top, bottom)
        slow = seen & (self._kinds == "Slow")
        canvas.boxes(left[slow], np.maximum(right, left + 2)[slow], bottom - 4, bottom, canvas.colours.caution)
        for kind in reversed(BREACHES):
            canvas.breaches(kind, left[seen & (self._kinds == kind)], (top + bottom) / 2, _SIGN_RADIUS)

    def _draw_pauses(self, canvas: Canvas, top: float, bottom: float) -> None:
        left, right = canvas.view.x_inside(self._starts), canvas.view.x_inside(self._ends)
        for reason, (name, grey) in _REASONS.items():
            these, colour = (self._reasons == reason) & (right > left), canvas.tint(canvas.colours.text, grey)
            canvas.boxes(left[these], right[these], top, bottom, colour)
            for index in np.flatnonzero(these & (right - left > text_width(name) + 2)).tolist():
                order, room = self._pauses[index].order, right[index] - left[index]
                longer = f"{order} not ready"
                text = longer if order and text_width(longer) + 4 < room else name
                canvas.text(left[index] + room / 2, (top + bottom) / 2, text, ink_on(colour), "centre")

    def hit(self, view: Viewport, x: float) -> Hit | None:
        """Tells of all that the strip has at x, with breaches first."""
        left, right = view.x(self._mark_times.T)
        slack = np.where(np.isin(self._kinds, BREACHES), _SIGN_RADIUS, 1)
        near = np.flatnonzero((left - slack <= x) & (x <= right + slack)).tolist()
        hits = [self._picture.mark_hit(self._marks[index]) for index in near[:_MOST_TOLD]]
        if pause := self.pause_hit(view, x, slack=3):
            hits.append(pause)
        if not hits:
            return None
        more = [f"{hit.title}: {hit.lines[0]}" for hit in hits[1:]]
        if len(near) > _MOST_TOLD:
            more.append(f"There are {len(near) - _MOST_TOLD:,} more here. Zoom in to see them.")
        return hits[0].followed_by(*more)

    def pause_hit(self, view: Viewport, x: float, slack: float = 0) -> Hit | None:
        """Tells of the pause at x, or within `slack` pixels of it."""
        if not self._pauses:
            return None
        distances = np.maximum(view.x(self._starts) - x, x - view.x(self._ends))
        if distances.min() > slack:
            return None
        pause, show = self._pauses[int(distances.argmin())], self._picture.run.display
        span = f"{show.window(pause.start, pause.end)} ({show.duration(pause_length(show, pause))})"
        return Hit(f"The line is stopped: {pause_reason(pause)}", [span], pause.order)
