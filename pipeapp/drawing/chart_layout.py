"""Where the time-distance chart goes in a pumping schedule: the whole run first, and a long one again in parts."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.marks import all_marks
from pipeapp.core.views.charts.spans import delivery_spans
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.drawing import time_distance_chart as chart
from pipeapp.drawing.lettering import INK, MUTED, NAVY, RED, Face
from pipeapp.drawing.pages import Pages
from pipeapp.drawing.signs import BREACHES, draw_breach, draw_outage

_BATCHES_A_PAGE = 25
_MOST_PAGES = 20
_MOST_KEYS = 24
_TITLE = "Time-distance chart"

# From one time to another, in hours.
Span = tuple[float, float]


def lay_out_overview(pages: Pages, run: Run, span: Span | None = None) -> None:
    """Adds the main line's chart, by default for the whole run. A short plan's leaves room on the page for a table."""
    geometry, span = TimeDistance(run), _within_run(run, span)
    if span[0] < span[1]:
        short = len(run.batches) <= _BATCHES_A_PAGE and len(geometry.stations) <= 8
        _lay_out(pages, geometry, span, _title(geometry), 720 if short else math.inf)
        pages.skip(30)


def lay_out_details(pages: Pages, run: Run, span: Span | None = None) -> None:
    """Adds a long plan's chart again in parts, all to one scale, and then the route to the end of each branch."""
    main, span, network = TimeDistance(run), _within_run(run, span), run.problem.network
    if span[0] >= span[1]:
        return
    batches = len(run.batches) * (span[1] - span[0]) / run.timeline.end
    parts = min(math.ceil(batches / _BATCHES_A_PAGE - 1e-9), _MOST_PAGES)
    for index, part in enumerate(pairwise(np.linspace(*span, parts + 1).tolist()) if parts > 1 else (), 1):
        pages.turn()
        _lay_out(pages, main, part, f"{_title(main)}, part {index} of {parts}: {run.display.window(*part)}", math.inf)
    for end in [end for end in network.ends() if end not in main.stations][:_MOST_PAGES]:
        pages.turn()
        branch = TimeDistance(run, end)
        _lay_out(pages, branch, span, _title(branch), math.inf)


def _within_run(run: Run, span: Span | None) -> Span:
    start, end = span or (0, math.inf)
    return max(start, 0), min(end, run.timeline.end)


def _title(geometry: TimeDistance) -> str:
    network = geometry.run.problem.network
    return _TITLE if network.is_straight else f"{_TITLE} to {network.names[geometry.stations[-1]]}"


def _lay_out(pages: Pages, geometry: TimeDistance, span: Span, title: str, tallest: float) -> None:
    pages.need(900)
    face = Face(pages.device, 7)
    pages.paragraph(Face(pages.device, 11, True), title, NAVY)
    _lay_out_key(pages, geometry, face)
    pages.skip(8)
    pages.add(min(tallest, pages.room), chart.TimeDistanceChart(geometry, span, face, pages.colour).draw)


def _lay_out_key(pages: Pages, geometry: TimeDistance, face: Face) -> None:
    lines: list[list[tuple[float, QColor | None, str]]] = [[]]
    x = 0.0
    for colour, name in _keys(pages, geometry, face):
        width = face.width(name) + 75
        if x + width > pages.body.width():
            lines.append([])
            x = 0
        lines[-1].append((x, colour, name))
        x += width
    for line in lines:
        pages.add(face.height + 8, partial(_draw_keys, face, line))


def _keys(pages: Pages, geometry: TimeDistance, face: Face) -> list[tuple[QColor | None, str]]:
    """Lists each colour with its meaning. Where there is no colour, the name is that of a sign."""
    run = geometry.run
    products = [run.problem.products[index] for index in np.unique(run.problem.product).tolist() if index >= 0]
    keys: list[tuple[QColor | None, str]] = [(pages.colour(p), face.elided(p, 500)) for p in products[:_MOST_KEYS]]
    pusher = run.project.flush or products[0]
    keys.append((chart.beyond_plan(pages.colour(pusher)), f"Pale: {'flush' if run.project.flush else 'repeats'}"))
    if run.timeline.pauses:
        keys.append((QColor(chart.PAUSE_COLOUR), "Above the chart: the line is stopped"))
    if run.timeline.divides and delivery_spans(run).strip.any():
        keys.append((None, "Strip"))
    kinds = dict.fromkeys(mark.kind for mark in all_marks(run) if geometry.extent_of(mark))
    return keys + [(QColor(chart.SLOW_COLOUR) if kind == "Slow" else None, kind) for kind in kinds]


def _draw_keys(face: Face, keys: list[tuple[float, QColor | None, str]], place: QRectF, painter: QPainter) -> None:
    for x, colour, name in keys:
        box = QRectF(place.left() + x, place.top() + 9, 24, 24)
        if colour is not None:
            painter.fillRect(box, colour)
        elif name in BREACHES:
            draw_breach(painter, name, box.center(), 13, RED, chart.EMPTY_COLOUR)
        elif name == "Strip":
            chart.draw_strip(painter, QLineF(box.left(), box.center().y(), box.right() + 2, box.center().y()))
        else:
            draw_outage(painter, box, 12, INK, chart.EMPTY_COLOUR)
        face.take_up(painter, MUTED)
        face.write(painter, place.left() + x + 34, place.top() + 4, name)
