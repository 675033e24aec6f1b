"""How fast the window answers a hand move, plays a plan and pans its charts.

Run as `python -m benchmarks.charts`, with a display. On a busy machine, `--cpu` counts only this process's time.
"""

import argparse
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
from PySide6.QtWidgets import QApplication, QWidget

import pipeapp
from benchmarks.targets import Targets
from pipeapp import Hold, Plan, Project, Tank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.ui.charts.chart import Chart
from pipeapp.ui.charts.tank_chart import TankChart
from pipeapp.ui.shell.application import Application
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.widgets import theme

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "bench"
_TANKS = 30
_ZOOMS = (1.2, 4, 16)
# Months of about 250 orders on a line with branches: one of firm orders, and one planned from 23 tanks.
MONTHS = {
    name: _CASES.parent / "network-bench" / "best" / f"{name}.pipe" for name in ("tree-30d", "supply-refinery-30d")
}


def planned_case(name: str) -> Project:
    """Gives a stored problem under its best known plan, with tanks that draw what their orders bring."""
    project = pipeapp.load(_CASES / f"{name}.pipe")
    best = json.loads((_CASES / "best-known.json").read_text())[name]["plan"]
    project = replace(project, plan=Plan(tuple(best["sequence"]), tuple(Hold(**hold) for hold in best["holds"])))
    days = evaluate(project).timeline.end / 24
    brought: dict[tuple[str, str], float] = {}
    for order in project.orders:
        brought[order.destination, order.product] = brought.get((order.destination, order.product), 0) + order.volume
    tanks = [Tank(*fed, volume, volume // 4, volume // days) for fed, volume in brought.items()]
    return replace(project, tanks=tuple(tanks[:_TANKS]))


def month(name: str) -> Project:
    """Gives one of the `MONTHS`, under its best known plan."""
    return pipeapp.load(MONTHS[name])


def each_chart(window: MainWindow, project: Project) -> Iterator[Chart]:
    """Brings up each chart that a project has, with the project freshly opened."""
    results = window.results
    for tab in (results.deliveries, results.time_distance, results.rates, results.tanks):
        window.document.open(project)
        if results.isTabVisible(results.indexOf(tab)):
            results.setCurrentWidget(tab)
            _settle()
            assert results.chart is not None
            yield results.chart


class Stopwatch:
    """Times what a user does in a window, until it is painted."""

    def __init__(self, window: MainWindow, clock: Callable[[], float]) -> None:
        self._window, self._clock = window, clock

    def timed(self, steps: list[Callable[[], object]], watched: QWidget) -> float:
        """Gives the seconds within which nine steps in ten are done and painted."""
        taken = []
        for step in steps:
            before, began = watched.grab().toImage(), self._clock()
            step()
            _settle()
            seconds = self._clock() - began
            # Not every move shows in every chart, and one that does not would flatter the figure.
            if watched.grab().toImage() != before:
                taken.append(seconds)
        assert len(taken) > len(steps) / 2, "the picture did not change"
        return statistics.quantiles(taken, n=10)[-1]

    def hand_move(self, chart: Chart) -> float:
        """Gives the milliseconds for moving a batch a few places on."""
        document, rng = self._window.document, random.Random(1)

        def move() -> None:
            assert document.run is not None
            position = rng.randrange(len(document.run.batches) - 6)
            document.move_batch(document.run.batches[position].id, position + rng.randint(2, 6))

        return 1000 * self.timed([move] * 30, chart)

    def pan(self, chart: Chart, zoom: float) -> float:
        """Gives the frames a second of a pan. The tanks are panned as rows, since their overview stays still."""
        if isinstance(chart, TankChart) and chart.shows_overview:
            chart.details.trigger()
            _settle()
        chart.fit()
        chart.plot.zoom(QPointF(chart.plot.view.area.center()), time=zoom)
        _settle()
        return 1 / self.timed([partial(chart.plot.pan, way, 0) for way in ([3] * 10 + [-3] * 10) * 2], chart)

    def playback(self) -> float:
        """Gives the frames a second at which the line and the chart in sight can follow the time."""
        playback = self._window.playback
        steps: list[Callable[[], object]] = [partial(playback.seek, playback.end * n / 61) for n in range(1, 61)]
        return 1 / self.timed(steps, self._window.line)


def _settle() -> None:
    # A change reaches the scene in one turn of the event loop, and the screen in the next.
    for _ in range(3):
        QApplication.processEvents()


def measure(window: MainWindow, watch: Stopwatch, targets: Targets) -> None:
    """Measures every chart on the two months with strips, and on straight lines of 120 and 300 whole orders."""
    window.editors.bring_up(window.editors.sequence)
    for name in MONTHS:
        for chart in each_chart(window, month(name)):
            what = f"{name}, {chart.title}"
            targets.at_least(f"Playback, {what}", watch.playback(), 30, "frames a second")
            targets.at_most(f"Hand move, {what}", watch.hand_move(chart), 150, "ms")
            slowest = min(watch.pan(chart, zoom) for zoom in _ZOOMS)
            targets.at_least(f"Pan, {what}", slowest, 30, "frames a second")
    for chart in each_chart(window, planned_case("priced-120")):
        targets.at_most(f"Hand move, 120 orders, {chart.title}", watch.hand_move(chart), 150, "ms")
    for chart in each_chart(window, planned_case("priced-300")):
        slowest = min(watch.pan(chart, zoom) for zoom in _ZOOMS)
        targets.at_least(f"Pan, 300 orders, {chart.title}", slowest, 30, "frames a second")


def main(measure: Callable[[MainWindow, Stopwatch, Targets], None] = measure, about: str | None = __doc__) -> int:
    """Prints each figure beside its target, and gives 1 if any is missed."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("--cpu", action="store_true", help="count this process's time, and not the wall clock's")
    clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    with tempfile.TemporaryDirectory() as scratch:
        # The user's own settings and recovery files are left alone.
        os.environ["PIPEAPP_STATE"] = scratch
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        app = Application()
        theme.apply(app, "light")
        window = MainWindow()
        window.showNormal()
        window.resize(1366, 768)
        targets = Targets()
        measure(window, Stopwatch(window, clock), targets)
        window.hide()
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
