"""A small project for the charts' tests, and ways to look at what is drawn."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from pipeapp import Batch, InterfaceRule, Order, Outage, Part, Piece, Plan, Project, Segment, Station, Tank
from tests.samples import line_of


def small_project(**settings):
    """A arrives over 10 to 20, 4 early. B, which must not touch it, arrives over 50 to 60, 7 late."""
    settings = {
        "flush": "Diesel",
        "outages": (Outage(24, 34),),
        "interfaces": (InterfaceRule(("Jet", "Petrol"), forbidden=True),),
        "tanks": (Tank("N1", "Jet", 12, 8, 4.8, 2), Tank("N2", "Petrol", 20, 9, 4.8, 2)),
        "plan": Plan(("A", "B")),
    } | settings
    return line_of([10, 20], [("A", "Jet", 0, 1, 10, 14, 30), ("B", "Petrol", 0, 2, 10, 30, 53)], **settings)


def branching_project(**settings):
    """S feeds A, where the line branches to T and to X. All pipes start full of Diesel, at 10 units a period.

    B1 is Jet in two parts. From 10 to 22, A strips a third of it, while the rest divides evenly for T and X.
    """
    fill = {"FA": ("A", 100), "FT": ("T", 50), "FX": ("X", 20)}
    jet = {"JA": ("A", 40), "JT": ("T", 40), "JX": ("X", 40)}
    orders = [Order(name, "Diesel", "S", *rest) for name, rest in fill.items()]
    orders += [Order(name, "Jet", "S", *rest) for name, rest in jet.items()]
    orders += [Order("PT", "Petrol", "S", "T", 80), Order("DA", "Diesel", "S", "A", 60)]
    half = Part(tuple(Piece(name, 20) for name in jet))
    batches = [
        Batch("B1", (half, half)),
        Batch("B2", (Part((Piece("PT", 80),)),)),
        Batch("B3", (Part((Piece("DA", 60),)),)),
    ]
    settings = {
        "rate": 10,
        "flush": "Diesel",
        "stations": (Station("S", "source"), *(Station(name, "destination") for name in "ATX")),
        "segments": tuple(
            Segment("S" if to == "A" else "A", to, volume, contents=(Piece(name, volume),))
            for name, (to, volume) in fill.items()
        ),
        "orders": tuple(orders),
        "plan": Plan(batches=tuple(batches)),
    } | settings
    return Project(**settings)


def with_segment(project, to, **fields):
    segments = (replace(s, **fields) if s.downstream == to else s for s in project.segments)
    return replace(project, segments=tuple(segments))


def pixels(source):
    """Of a chart's plot, or of an image, as [y, x] of 0xRRGGBB."""
    image = source if isinstance(source, QImage) else source.plot.viewport().grab().toImage()
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) & 0xFFFFFF


def rgb(colour):
    return QColor(colour).rgb() & 0xFFFFFF


def times_in(chart, colour, top=None, bottom=None):
    """The first and last times at which the chart's area has a colour, or None."""
    view = chart.plot.view
    area = view.area.toRect()
    rows = slice(round(top or area.top()), round(bottom or area.bottom()))
    columns = np.flatnonzero((pixels(chart)[rows, area.left() : area.right()] == rgb(colour)).any(axis=0)) + area.left()
    return (view.time(float(columns[0])), view.time(columns[-1] + 1.0)) if len(columns) else None


def spot(chart, time, order=None, share=0.5):
    """The point at a time, level with an order or a share of the way down."""
    view = chart.plot.view
    depth = share * view.height if order is None else chart.plot.picture.depth_of(order, view.height)
    return QPoint(round(view.x(time)), round(view.top + depth))


def said_at(chart, point):
    hit = chart.plot.hit(QPointF(point))
    return " ".join([hit.title, *hit.lines]) if hit else ""


def wheel(chart, point, notches, keys=Qt.KeyboardModifier.NoModifier):
    at, phase = QPointF(point), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, at, QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, keys, phase, False)
    QApplication.sendEvent(chart.plot.viewport(), event)


def drag(qtbot, chart, start, end):
    viewport = chart.plot.viewport()
    qtbot.mousePress(viewport, Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(viewport, (start + end) / 2)
    qtbot.mouseMove(viewport, end)
    qtbot.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=end)
