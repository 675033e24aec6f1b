"""The real window, on an X display. docs/benchmarks.md says how to run it."""

import argparse
import gc
import multiprocessing
import os
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from typing_extensions import override

import pipeapp
from benchmarks.charts import MONTHS
from benchmarks.screen import running
from benchmarks.solver_problems import products_line
from benchmarks.targets import Targets, seconds
from pipeapp.files.bundled import RESOURCES
from pipeapp.ui.shell.application import Application
from pipeapp.ui.shell.main_window import MainWindow
from pipeapp.ui.state.precompiler import IDLE_MS, Precompiler

_PARTS = ("start", "first-use", "playback", "solving")
_BRANCHING, _STRAIGHT = (RESOURCES / "examples" / f"{name}.pipe" for name in ("branching-line", "line-375km"))


class PaintCounter(QObject):
    """Counts how often the widget that it watches is painted."""

    paints = 0

    @override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.paints += 1
        return False


def longest_stall(done: Callable[[], bool]) -> float:
    """Runs the event loop until `done`, and gives the longest that a 5 ms timer was kept waiting."""
    ticks = [time.perf_counter()]
    loop, timer = QEventLoop(), QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)

    def tick() -> None:
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - sooner for sooner, later in pairwise(ticks))


def wait(span: float) -> None:
    """Runs the event loop for some seconds."""
    end = time.perf_counter() + span
    longest_stall(lambda: time.perf_counter() > end)


def open_orders(window: MainWindow, orders: int, planned: bool) -> None:
    """Opens a generated project with so many orders."""
    project, plan = products_line(orders, depots=13, sources=2, priced=True, seed=0)
    window.document.open(replace(project, plan=plan if planned else None))
    wait(0.5)


def measure_playback(window: MainWindow, targets: Targets, what: str) -> None:
    """Plays the open plan for five seconds, and then jumps about in it."""
    counter = PaintCounter()
    window.line.drawing.installEventFilter(counter)
    window.playback.toggle()
    wait(5)
    window.playback.pause()
    targets.at_least(f"Playback {what}, with the delivery chart", counter.paints / 5, 30, "frames a second")

    def jump() -> None:
        window.playback.seek((window.playback.time + 0.37 * window.playback.end) % window.playback.end)
        Application.processEvents()

    targets.at_most(f"Slowest of 100 jumps {what}, drawn", max(seconds(jump) for _ in range(100)) * 1000, 50, "ms")


def measure_solving(window: MainWindow, targets: Targets, what: str) -> None:
    """Measures how well the window answers while it schedules the open project."""
    scheduler = window.scheduler
    scheduler.start("auto", 10)
    stall = longest_stall(lambda: not scheduler.running)
    targets.at_most(f"Longest stall while solving {what}", stall * 1000, 100, "ms")
    for button, end in (("Stop and keep", scheduler.stop), ("Cancel", scheduler.cancel)):
        scheduler.start("auto", 60)
        wait(3)
        taken = seconds(end) + seconds(lambda: longest_stall(lambda: not scheduler.running))
        targets.at_most(f"{button} answers, on {what}", taken * 1000, 300, "ms")
        wait(0.5)


@contextmanager
def new_users_window() -> Iterator[MainWindow]:
    """Shows the window with no settings and no compiled kernel. A process can do this only once."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_CONFIG_HOME=folder, XDG_CACHE_HOME=folder, PIPEAPP_STATE=folder)
        application = Application()
        application.window = window = MainWindow()
        window.show()
        yield window
        window.document.undo_stack.setClean()
        window.close()


def first_use(path: Path, idle: bool) -> bool:
    """Schedules with nothing compiled, at once or after the idle window has compiled. Tells if a target is missed."""
    targets = Targets()
    with new_users_window() as window:
        window.document.open(pipeapp.load(path))
        Precompiler(window.document, window.scheduler)
        wait(0.5)
        if idle:
            began = time.perf_counter()
            # Automatic garbage collection is off for just as long as the compiler's thread lives.
            stall = longest_stall(lambda: time.perf_counter() > began + 2 * IDLE_MS / 1000 and gc.isenabled())
            what = f"Longest stall in the {time.perf_counter() - began:.0f} s of compiling for {path.stem} when idle"
            targets.at_most(what, stall * 1000, 100, "ms")
        what = f"{path.stem}, {'after that' if idle else 'from a cold start'}"
        began = time.perf_counter()
        window.scheduler.start("auto", 10)
        stall = longest_stall(lambda: not window.scheduler.running)
        targets.at_most(f"First answer on {what}", time.perf_counter() - began, 11 if idle else 15, "s")
        targets.at_most(f"Longest stall while solving {what}", stall * 1000, 100, "ms")
    return targets.missed


def measure_first_use(targets: Targets) -> None:
    """Measures the first Schedule with each solver, and quitting at several moments of the compile."""
    for path in (_BRANCHING, _STRAIGHT):
        for idle in (False, True):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                if pool.apply(first_use, (path, idle)):
                    targets.missed = True
    quits = []
    for delay in (2, 5, 9, 13):
        with tempfile.TemporaryDirectory() as home, running([sys.executable, "-m", "pipeapp"], Path(home)) as app:
            time.sleep(delay)
            quits.append(seconds(app.quit))
    targets.at_most("Slowest quit while compiling", max(quits), 1, "s")


def measure_start(targets: Targets) -> None:
    """Measures how soon the window is up."""
    with tempfile.TemporaryDirectory() as folder:
        month = Path(folder, "month.pipe")
        project, plan = products_line(120, depots=13, sources=2, priced=True, seed=0)
        pipeapp.save(replace(project, plan=plan), month)
        opened = {"at a first start": [], "on a plan of 120 orders": [str(month)]}
        for what, arguments in (opened | {f"on {name}": [str(path)] for name, path in MONTHS.items()}).items():
            starts = []
            for attempt in range(5):
                with running([sys.executable, "-m", "pipeapp", *arguments], Path(folder, what, str(attempt))) as app:
                    starts.append(app.seconds_to_show)
            targets.at_most(f"Window up {what}", statistics.median(starts), 1.5, "s")


def measure_all_playback(window: MainWindow, targets: Targets) -> None:
    """Measures playback on a straight line and on the months with branches."""
    open_orders(window, 120, planned=True)
    measure_playback(window, targets, "at 120 orders")
    targets.at_most("Peak memory so far", peak_megabytes(), 400, "MB")
    for name, path in MONTHS.items():
        window.document.open(pipeapp.load(path))
        wait(0.5)
        measure_playback(window, targets, f"on {name}")


def measure_all_solving(window: MainWindow, targets: Targets) -> None:
    """Measures solving with both solvers. The first project of each includes its compile."""
    for orders in (120, 300, 1200):
        open_orders(window, orders, planned=False)
        measure_solving(window, targets, f"{orders:,} orders")
    targets.at_most("Peak memory after solving 1,200 orders", peak_megabytes(), 600, "MB")
    for path in (_BRANCHING, *MONTHS.values()):
        window.document.open(pipeapp.load(path))
        wait(0.5)
        measure_solving(window, targets, path.stem)


def main() -> int:
    """Prints each figure beside its target, and gives 1 if any is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=_PARTS)
    only = parser.parse_args().only
    parts, targets = [only] if only else _PARTS, Targets()
    if "start" in parts:
        measure_start(targets)
    if "first-use" in parts:
        measure_first_use(targets)
    with new_users_window() as window:
        if "playback" in parts:
            measure_all_playback(window, targets)
        if "solving" in parts:
            measure_all_solving(window, targets)
    return int(targets.missed)


def peak_megabytes() -> float:
    """Gives the most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


if __name__ == "__main__":
    sys.exit(main())
