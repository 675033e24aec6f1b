"""How long `pipeapp export` takes for each report and format on long plans, from start-up to the file on disk.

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

_CASES = Path(__file__).parent.parent / "tests" / "cases"


def export(project: Path, report: str, out: Path) -> None:
    """Runs the command in a process of its own."""
    out.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pipeapp", "export", str(project), "--report", report, "--out", str(out)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, 3) or not out.stat().st_size:
        raise RuntimeError(done.stderr)


def planned(name: str) -> pipeapp.Project:
    """Loads a case. One without a plan gets the heuristic's, which misses many windows that must all be explained."""
    project = pipeapp.load(_CASES / f"{name}.pipe")
    return project if project.plan else replace(project, plan=pipeapp.solve(project, method="reversed-flow").plan)


def main() -> int:
    """Times every export, and gives 1 if any misses its target."""
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for name in ("bench/priced-300", "bench/tight-300", "network-bench/best/supply-90d"):
            path = Path(folder, "project.pipe")
            pipeapp.save(planned(name), path)
            for report, suffix in product((key for key, kind in REPORTS.items() if kind.has_scope), FORMATS):
                taken = seconds(partial(export, path, report, path.with_suffix(suffix)), runs=3)
                targets.at_most(f"{name}, {report} as {suffix}", taken, 3, "s")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
