"""The bundle in dist/, as a new user meets it. Run as `benchmarks.window` is, after building it."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.screen import running
from benchmarks.targets import Targets
from build_scripts.bundle import ARCHIVE, COMMAND


def main() -> int:
    targets = Targets()
    targets.at_most("Archive", ARCHIVE.stat().st_size / 1e6, 160, "MB")
    with tempfile.TemporaryDirectory() as folder:
        shutil.unpack_archive(ARCHIVE, folder)
        figures = []
        for attempt in range(3):
            with running([Path(folder, "pipeapp", COMMAND)], Path(folder, f"home {attempt}")) as app:
                app.press("F5")
                first_plan = app.wait_for(app.shows_a_plan)
                # The title gains its star when the plan lands.
                answer = first_plan + app.wait_for(lambda: "*" in app.title)
                figures.append((app.seconds_to_show, first_plan, answer))
    shown, first_plan, answer = map(statistics.median, zip(*figures, strict=True))
    targets.at_most("Window up", shown, 2, "s")
    targets.at_most("First solve after installation, first plan drawn", first_plan, 1, "s")
    targets.at_most("First solve after installation, answer", answer, 15, "s")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
