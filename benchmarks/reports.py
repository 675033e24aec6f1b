"""How long `pipeapp export` takes for each report and format at 300 orders, from start-up to the file on disk.

Run as `python -m benchmarks.reports`.
"""

import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import pipeapp
from benchmarks.targets import Targets, seconds
from pipeapp.files.reports.catalogue import FORMATS, REPORTS

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "bench"


def export(project: Path, report: str, out: Path) -> None:
    out.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pipeapp", "export", str(project), "--report", report, "--out", str(out)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, 3) or not out.stat().st_size:
        raise RuntimeError(done.stderr)


def main() -> int:
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for name in ("priced-300", "tight-300"):
            # The heuristic's plan misses many windows, and each miss has to be explained.
            project, path = pipeapp.load(_CASES / f"{name}.pipe"), Path(folder, f"{name}.pipe")
            pipeapp.save(replace(project, plan=pipeapp.solve(project, method="reversed-flow").plan), path)
            for report, suffix in product(REPORTS, FORMATS):
                taken = seconds(partial(export, path, report, path.with_suffix(suffix)), runs=3)
                targets.at_most(f"{name}, {report} as {suffix}", taken, 3, "s")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
