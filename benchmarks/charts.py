"""How fast the window answers a hand move at 120 orders, and how fast its charts pan at 300.

Run as `python -m benchmarks.charts`. It draws the real window at 1366 x 768, off screen unless QT_QPA_PLATFORM is set.
"""

import json
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPointF, QSettings
from PySide6.QtWidgets import QApplication

import pipeapp
from pipeapp import Hold, Plan, Project, Tank
from pipeapp.core.evaluation import evaluate
from pipeapp.core.replanning import moved, resequenced
from pipeapp.ui import theme
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.main_window import MainWindow

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "bench"
_MOVE_MS = 150
_FRAMES_A_SECOND = 30
_TANKS = 30

# Milliseconds by the clock, and of processor time, which other programs disturb less.
Cost = tuple[float, float]


def planned_case(name: str) -> Project:
    """A stored problem under its best known plan, with tanks that draw what their orders bring."""
    project = pipeapp.load(_CASES / f"{name}.pipe")
    best = json.loads((_CASES / "best-known.json").read_text())[name]["plan"]
    project = replace(project, plan=Plan(tuple(best["sequence"]), tuple(Hold(**hold) for hold in best["holds"])))
    days = evaluate(project).clock.end / 24
    brought: dict[tuple[str, str], float] = {}
    for order in project.orders:
        brought[order.destination, order.product] = brought.get((order.destination, order.product), 0) + order.volume
    tanks = [Tank(*fed, volume, volume // 4, volume // days) for fed, volume in brought.items()]
    return replace(project, tanks=tuple(tanks[:_TANKS]))


def each_chart(window: MainWindow, name: str) -> Iterator[Chart]:
    results = window.results
    for tab in (results.deliveries, results.time_distance, results.tanks):
        window.document.open(planned_case(name))
        results.setCurrentWidget(tab)
        _settle()
        assert results.chart is not None
        yield results.chart


def timed(steps: list[Callable[[], object]], chart: Chart) -> list[Cost]:
    """The cost of each step, up to when the window has been painted."""
    taken = []
    for step in steps:
        before = chart.plot.grab().toImage()
        began, worked = time.perf_counter(), time.process_time()
        step()
        _settle()
        taken.append((1000 * (time.perf_counter() - began), 1000 * (time.process_time() - worked)))
        if chart.plot.grab().toImage() == before:
            # Not every move shows in every chart, and one that does not would flatter the figure.
            taken.pop()
    assert len(taken) > len(steps) / 2, "the chart did not change"
    return taken


def hand_moves(window: MainWindow, chart: Chart) -> list[Cost]:
    document, rng = window.document, random.Random(1)

    def move() -> None:
        plan = document.project.plan
        assert plan is not None
        position = rng.randrange(len(plan.sequence) - 6)
        sequence = moved(plan, [plan.sequence[position]], position + rng.randint(2, 6))
        document.replace("move", resequenced(document.project, sequence))

    return timed([move] * 30, chart)


def pans(chart: Chart, zoom: float) -> list[Cost]:
    chart.fit()
    chart.plot.zoom(QPointF(chart.plot.view.area.center()), time=zoom)
    return timed([partial(chart.plot.pan, way, 0) for way in ([3] * 10 + [-3] * 10) * 2], chart)


def _settle() -> None:
    # A change reaches the scene in one turn of the event loop, and the screen in the next.
    for _ in range(3):
        QApplication.processEvents()


def _report(what: str, taken: list[Cost], limit: float, target: str) -> bool:
    """The target is held to the slowest tenth, not to the median."""
    clock, processor = zip(*taken, strict=True)
    slow: float = statistics.quantiles(clock, n=10)[-1]
    middle, worked = statistics.median(clock), statistics.median(processor)
    figures = f"median {middle:5.1f} ms (processor {worked:5.1f}), 90% within {slow:5.1f} ms"
    print(f"{what:<48}{figures}   target {target}: {'met' if slow < limit else 'MISSED'}")
    return slow < limit


def measure(window: MainWindow) -> Iterator[bool]:
    for chart in each_chart(window, "priced-120"):
        yield _report(f"Hand move, 120 orders, {chart.title}", hand_moves(window, chart), _MOVE_MS, f"{_MOVE_MS} ms")
    frame, rate = 1000 / _FRAMES_A_SECOND, f"{_FRAMES_A_SECOND} frames a second"
    for chart in each_chart(window, "priced-300"):
        for zoom in (1.2, 4, 16):
            yield _report(f"Pan, 300 orders, {chart.title}, zoom {zoom}", pans(chart, zoom), frame, rate)
        chart.fit()
        steps: list[Callable[[], object]] = [partial(window.time_cursor.move_to, 10 * step) for step in range(1, 60)]
        yield _report(f"Cursor, 300 orders, {chart.title}", timed(steps, chart), 1000 / 60, "60 frames a second")


def main() -> int:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as scratch:
        # The user's own settings and recovery files are left alone.
        os.environ["PIPEAPP_STATE"] = scratch
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        app = QApplication(["pipeapp"])
        theme.apply(app, "light")
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        met = list(measure(window))
        window.hide()
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
