"""The lane under each pipe: arrows and a rate where a segment moves, and dots and a word where it is stopped."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from pipeapp.core.views.narration import pause_reason
from pipeapp.drawing.signs import draw_outage
from pipeapp.ui.line.layout import TRACK, Layout, Pipe
from pipeapp.ui.line.scene import Scene
from pipeapp.ui.line.shapes import small_type, warning_words
from pipeapp.ui.widgets import theme

_PIXELS_AN_ARROW = 36


@dataclass(frozen=True)
class Flow:
    """What is shown under a segment. Of `texts`, the first that fits is written."""

    moving: bool
    texts: tuple[str, ...]
    warns: bool = False


def flow_of(scene: Scene, segment: int) -> Flow | None:
    """Describes a segment's flow. Once the run is over, there is nothing to say."""
    frame, warning = scene.frame, warning_words(scene.marks_on(segment))
    if frame.pause is not None:
        return Flow(False, (f"stopped: {pause_reason(frame.pause)}", "stopped"), warns=True)
    if frame.activity is None:
        return None
    rate = frame.activity.segment_rates[segment]
    if not rate:
        return Flow(False, (f"stopped: {warning}", warning) if warning else ("stopped",), bool(warning))
    if scene.run is None or not scene.shows_rates:
        return Flow(True, (warning,) if warning else (), bool(warning))
    text = scene.run.display.rate(rate)
    figure = text.partition(" ")[0]
    longer = (f"{text}, {warning}", f"{figure}, {warning}") if warning else ()
    return Flow(True, (*longer, text, figure), bool(warning))


def draw_flows(painter: QPainter, scene: Scene, layout: Layout) -> None:
    """Draws every pipe's lane, and hatches each segment that has an outage."""
    colours, activity = theme.colours(), scene.frame.activity
    # In a mirrored run, all that moves lies before the station that pumps.
    backwards = activity is not None and not any(activity.segment_rates[activity.source :])
    outlets = Counter(segment.upstream for segment in scene.project.segments)
    other_outlets = [outlets[segment.upstream] - 1 for segment in scene.project.segments]
    painter.save()
    painter.setFont(small_type(painter.font()))
    for pipe in layout.pipes:
        xs = [min(max(x, pipe.area.left()), pipe.area.right()) for x in pipe.xs]
        first = 0
        # Neighbours that are alike share one line and one text, but not across a junction, where a branch comes down.
        flows = (flow_of(scene, segment) for segment in pipe.branch.segments)
        branches_passed = accumulate(other_outlets[segment] for segment in pipe.branch.segments)
        for (flow, _), alike in groupby(zip(flows, branches_passed, strict=True)):
            after = first + len(list(alike))
            if flow is not None and xs[after] > xs[first]:
                _draw_flow(painter, pipe, xs[first], xs[after], flow, backwards)
            first = after
        for index, segment in enumerate(pipe.branch.segments):
            if any(mark.kind == "Local outage" for mark in scene.marks_on(segment)):
                for top in (pipe.area.top() - 1, pipe.area.bottom() - 3):
                    box = QRectF(xs[index], top, xs[index + 1] - xs[index], 5)
                    painter.fillRect(box, QColor(colours.base))
                    draw_outage(painter, box, 6, colours.text, colours.base)
    painter.restore()


def _draw_flow(painter: QPainter, pipe: Pipe, left: float, right: float, flow: Flow, backwards: bool) -> None:
    colours, measure = theme.colours(), painter.fontMetrics().horizontalAdvance
    y, middle = pipe.area.bottom() + TRACK / 2 + 2, (left + right) / 2
    text = next((text for text in flow.texts if measure(text) + 14 < right - left), "")
    half = measure(text) / 2 + 6 if text else 0
    if flow.moving:
        painter.setPen(QPen(QColor(colours.caution if flow.warns else colours.accent), 1.6))
    else:
        painter.setPen(QPen(QColor(colours.border), 2, Qt.PenStyle.DotLine))
    back = -4 if backwards else 4
    for start, end in ((left + 4, middle - half), (middle + half, right - 4)) if text else ((left, right),):
        lines = [QLineF(start, y, end, y)] if end > start else []
        arrows = max(1, int((end - start) / _PIXELS_AN_ARROW)) if flow.moving and end - start > 6 else 0
        for arrow in range(arrows):
            tip = QPointF(start + (end - start) * (arrow + 0.5) / arrows + back / 2, y)
            lines += [QLineF(tip, tip - QPointF(back, rise)) for rise in (-3.5, 3.5)]
        painter.drawLines(lines)
    painter.setPen(QColor(colours.caution if flow.warns else colours.text if flow.moving else colours.muted))
    painter.drawText(QRectF(middle - half, y - TRACK / 2, 2 * half, TRACK), Qt.AlignmentFlag.AlignCenter, text)
