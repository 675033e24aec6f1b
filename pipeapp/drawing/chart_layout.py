"""Where the time-distance chart goes in a pumping schedule: the whole run first, and a long one again in parts."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.time_distance import TimeDistance
from pipeapp.drawing.lettering import MUTED, NAVY, Face
from pipeapp.drawing.pages import Pages
from pipeapp.drawing.time_distance_chart import PAUSE_COLOUR, TimeDistanceChart, beyond_plan

_BATCHES_A_PAGE = 25
_MOST_PAGES = 20
_MOST_KEYS = 24


def lay_out_overview(pages: Pages, run: Run) -> None:
    """A short plan's chart leaves the rest of the first page to its table."""
    short = len(run.sequence) <= _BATCHES_A_PAGE and len(run.project.stations) <= 8
    _lay_out(pages, TimeDistance(run), (0, run.clock.end), "Time-distance chart", 720 if short else math.inf)
    pages.skip(30)


def lay_out_details(pages: Pages, run: Run) -> None:
    """All to one scale, so that the pages can lie side by side."""
    parts = min(math.ceil(len(run.sequence) / _BATCHES_A_PAGE), _MOST_PAGES)
    if parts < 2:
        return
    geometry = TimeDistance(run)
    for index, span in enumerate(pairwise(np.linspace(0, run.clock.end, parts + 1).tolist()), 1):
        pages.turn()
        title = f"Time-distance chart, part {index} of {parts}: {run.display.window(*span)}"
        _lay_out(pages, geometry, span, title, math.inf)


def _lay_out(pages: Pages, geometry: TimeDistance, span: tuple[float, float], title: str, tallest: float) -> None:
    pages.need(900)
    face = Face(pages.device, 7)
    pages.paragraph(Face(pages.device, 11, True), title, NAVY)
    _lay_out_key(pages, geometry.run, face)
    pages.skip(8)
    pages.add(min(tallest, pages.room), TimeDistanceChart(geometry, span, face, pages.colour).draw)


def _lay_out_key(pages: Pages, run: Run, face: Face) -> None:
    products = [run.problem.products[index] for index in np.unique(run.problem.product).tolist() if index >= 0]
    keys = [(pages.colour(product), face.elided(product, 500)) for product in products[:_MOST_KEYS]]
    pusher = run.project.flush or products[0]
    keys.append((beyond_plan(pages.colour(pusher)), f"Faded: {'flush' if run.project.flush else 'repeats'}"))
    if run.clock.pauses:
        keys.append((QColor(PAUSE_COLOUR), "Above the chart: the line stands"))
    lines: list[list[tuple[float, QColor, str]]] = [[]]
    x = 0.0
    for colour, name in keys:
        width = face.width(name) + 75
        if x + width > pages.body.width():
            lines.append([])
            x = 0
        lines[-1].append((x, colour, name))
        x += width
    for line in lines:
        pages.add(face.height + 8, partial(_draw_keys, face, line))


def _draw_keys(face: Face, keys: list[tuple[float, QColor, str]], place: QRectF, painter: QPainter) -> None:
    face.take_up(painter, MUTED)
    for x, colour, name in keys:
        painter.fillRect(QRectF(place.left() + x, place.top() + 9, 24, 24), colour)
        face.write(painter, place.left() + x + 34, place.top() + 4, name)
