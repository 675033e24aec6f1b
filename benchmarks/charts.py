"""How fast the window answers a hand move at 120 orders, and how fast its charts pan at 300.

Run as `python -m benchmarks.charts`, with a display.
"""

import json
import os
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPointF, QSettings
from PySide6.QtWidgets import QApplication

import pipeapp
from benchmarks.targets import Targets, seconds
from pipeapp import Hold, Plan, Project, Tank
from pipeapp.core.planning.replanning import moved, resequenced
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.widgets import theme

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "bench"
_TANKS = 30


def planned_case(name: str) -> Project:
    """A stored problem under its best known plan, with tanks that draw what their orders bring."""
    project = pipeapp.load(_CASES / f"{name}.pipe")
    best = json.loads((_CASES / "best-known.json").read_text())[name]["plan"]
    project = replace(project, plan=Plan(tuple(best["sequence"]), tuple(Hold(**hold) for hold in best["holds"])))
    days = evaluate(project).timeline.end / 24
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


def timed(steps: list[Callable[[], object]], chart: Chart) -> float:
    """The seconds within which nine steps in ten are done and painted."""
    taken = []
    for step in steps:
        before = chart.plot.grab().toImage()
        taken.append(seconds(step) + seconds(_settle))
        if chart.plot.grab().toImage() == before:
            # Not every move shows in every chart, and one that does not would flatter the figure.
            taken.pop()
    assert len(taken) > len(steps) / 2, "the chart did not change"
    return statistics.quantiles(taken, n=10)[-1]


def hand_moves(window: MainWindow, chart: Chart) -> float:
    document, rng = window.document, random.Random(1)

    def move() -> None:
        plan = document.project.plan
        assert plan is not None
        position = rng.randrange(len(plan.sequence) - 6)
        sequence = moved(plan, [plan.sequence[position]], position + rng.randint(2, 6))
        document.replace("move", resequenced(document.project, sequence))

    return timed([move] * 30, chart)


def pans(chart: Chart, zoom: float) -> float:
    chart.fit()
    chart.plot.zoom(QPointF(chart.plot.view.area.center()), time=zoom)
    return timed([partial(chart.plot.pan, way, 0) for way in ([3] * 10 + [-3] * 10) * 2], chart)


def _settle() -> None:
    # A change reaches the scene in one turn of the event loop, and the screen in the next.
    for _ in range(3):
        QApplication.processEvents()


def measure(window: MainWindow, targets: Targets) -> None:
    window.editors.bring_up(window.editors.sequence)
    for chart in each_chart(window, "priced-120"):
        targets.at_most(f"Hand move, 120 orders, {chart.title}", 1000 * hand_moves(window, chart), 150, "ms")
    for chart in each_chart(window, "priced-300"):
        for zoom in (1.2, 4, 16):
            targets.at_least(
                f"Pan, 300 orders, {chart.title}, zoom {zoom}", 1 / pans(chart, zoom), 30, "frames a second"
            )


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        # The user's own settings and recovery files are left alone.
        os.environ["PIPEAPP_STATE"] = scratch
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        app = QApplication(["pipeapp"])
        theme.apply(app, "light")
        window = MainWindow()
        window.showNormal()
        window.resize(1366, 768)
        targets = Targets()
        measure(window, targets)
        window.hide()
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
