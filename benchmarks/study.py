"""The integer program's proofs, and the study of 45 random problems as a new installation runs it."""

import csv
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import pipeapp
from benchmarks.targets import Targets, seconds
from pipeapp.files.bundled import RESOURCES


def main() -> int:
    """Prints the times against their targets, and gives 1 if any is missed."""
    targets = Targets()
    for name, optimum, limit in (("example-2", 1, 5), ("example-1", 4, 60)):
        found = pipeapp.solve(pipeapp.load(RESOURCES / "examples" / f"{name}.pipe"), method="milp", time_limit=limit)
        proved = (found.status, found.objective) == ("optimal", optimum)
        targets.at_most(f"Integer program proves {name}", found.seconds if proved else float("inf"), limit, "s")
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "study.csv")
        command = [sys.executable, "-m", "pipeapp", "study", "--out", str(table)]
        # An empty cache, so that the time and the memory include compiling the solvers.
        fresh = os.environ | {"XDG_CACHE_HOME": folder}
        taken = seconds(lambda: subprocess.run(command, env=fresh, check=True, capture_output=True))
        rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    targets.at_most("Study of 45 problems", taken, 120, "s")
    targets.at_most("Its memory", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000, 600, "MB")
    targets.at_least("Optima proven", sum(row["Status"] == "optimal" for row in rows), 45, "problems")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
