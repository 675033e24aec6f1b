"""How long `pipeapp export` takes for each report and format at 300 orders, from start-up to the file on disk.

Run as `python -m benchmarks.reports`.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import pipeapp
from pipeapp.files.reports.catalogue import FORMATS, TITLES

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "bench"
_TARGET_SECONDS = 3
_RUNS = 3


def seconds_to_export(project: Path, report: str, out: Path) -> tuple[float, float]:
    """By the clock, and of processor time, which other work on the machine hardly changes."""
    out.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pipeapp", "export", str(project), "--report", report, "--out", str(out)]
    began, before = time.perf_counter(), os.times()
    done = subprocess.run(command, capture_output=True, text=True)
    taken, after = time.perf_counter() - began, os.times()
    if done.returncode not in (0, 3) or not out.stat().st_size:
        raise RuntimeError(done.stderr)
    return taken, after.children_user + after.children_system - before.children_user - before.children_system


def main() -> int:
    slowest = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name in ("priced-300", "tight-300"):
            # The heuristic's plan misses many windows, and each miss has to be explained.
            project, path = pipeapp.load(_CASES / f"{name}.pipe"), Path(folder, f"{name}.pipe")
            pipeapp.save(replace(project, plan=pipeapp.solve(project, method="reversed-flow").plan), path)
            for report, suffix in product(TITLES, FORMATS):
                out = path.with_suffix(suffix)
                taken, busy = sorted(seconds_to_export(path, report, out) for _ in range(_RUNS))[_RUNS // 2]
                slowest = max(slowest, taken)
                verdict = "met" if taken < _TARGET_SECONDS else "missed"
                figures = f"{taken:.2f} s ({busy:.2f} s of processor time)"
                print(f"{name}, {report} as {suffix}: {figures}, target {_TARGET_SECONDS} s: {verdict}")
    return int(slowest >= _TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
