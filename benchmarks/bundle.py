"""The bundle in dist/, as a new user meets it. Run as `benchmarks.window` is, after building it."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.screen import Running, running
from benchmarks.targets import Targets
from build_scripts.bundle import ARCHIVE, COMMAND

_UNPLANNED_EXAMPLE = "examples/line-375km.pipe"
# A plan's batches cover far more pixels than a changed icon or label does.
_PIXELS_OF_A_PLAN = 3000


def _time_a_solve(app: Running) -> tuple[float, float]:
    """Presses Schedule. Gives the seconds until the first plan is drawn, and until the last one lands."""
    before = app.coloured_pixels()
    app.press("F5")
    first_plan = app.wait_for(lambda: app.coloured_pixels() > before + _PIXELS_OF_A_PLAN)
    return first_plan, first_plan + app.wait_for(app.has_unsaved_work)


def main() -> int:
    """Prints each figure against its target. Gives 1 if any target is missed."""
    targets = Targets()
    targets.at_most("Archive", ARCHIVE.stat().st_size / 1e6, 170, "MB")
    with tempfile.TemporaryDirectory() as folder:
        shutil.unpack_archive(ARCHIVE, folder)
        figures = []
        for attempt in range(3):
            command = [Path(folder, "pipeapp", name) for name in (COMMAND, _UNPLANNED_EXAMPLE)]
            with running(command, Path(folder, f"home {attempt}")) as app:
                figures.append((app.seconds_to_show, *_time_a_solve(app)))
    shown, first_plan, answer = map(statistics.median, zip(*figures, strict=True))
    targets.at_most("Window up", shown, 2, "s")
    targets.at_most("First solve after installation, first plan drawn", first_plan, 1, "s")
    targets.at_most("First solve after installation, answer", answer, 15, "s")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
