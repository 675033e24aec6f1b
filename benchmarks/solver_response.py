"""How promptly the solver answers: on first use, on 1,200 orders, and to Cancel. Each run has a new process."""

import multiprocessing
import os
import resource
import sys
import tempfile
import threading
import time
from dataclasses import dataclass

from benchmarks.solver_problems import FRESH
from benchmarks.targets import Targets
from pipeapp.core.solvers.job import DEFAULT_TIME_LIMIT, Job
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache


@dataclass(frozen=True)
class Response:
    """What one run took. `solving` is the solver's own count of seconds. The other times are by the wall clock."""

    first_plan: float
    total: float
    solving: float
    megabytes: float


def _respond(name: str, cache: str, cancel_after: float | None) -> Response:
    os.environ["XDG_CACHE_HOME"] = cache
    project = FRESH[name](0)[0]
    use_kernel_cache()
    reports: list[float] = []
    solving: list[float] = []
    job = Job(report=lambda _: reports.append(time.perf_counter()))
    worker = threading.Thread(target=lambda: solving.append(solve(project, job).seconds))
    began = last = time.perf_counter()
    worker.start()
    while worker.is_alive():
        worker.join(0.005)
        last = time.perf_counter()
        if cancel_after and last - began >= cancel_after:
            job.cancel.set()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Response(reports[0] - began, last - began, solving[0], megabytes)


def check_response(targets: Targets) -> None:
    """Measures a first use, and then two problems of 1,200 orders."""
    with tempfile.TemporaryDirectory() as cache:

        def respond(name: str, cancel_after: float | None = None) -> Response:
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                return pool.apply(_respond, (name, cache, cancel_after))

        targets.at_most("Cancel during the first compile", respond("tight-120", 2).total - 2, 0.3, "s")
        cold = respond("tight-120")
        targets.at_most("First use, first plan", cold.first_plan, 1, "s")
        targets.at_most("First use, answer", cold.total, 15, "s")
        for name in ("tight-1200", "priced-1200"):
            large = respond(name)
            targets.at_most(f"{name}, first plan", large.first_plan, 3, "s")
            targets.at_most(f"{name}, past the time limit by the wall clock", large.total - DEFAULT_TIME_LIMIT, 1, "s")
            targets.at_most(f"{name}, memory", large.megabytes, 600, "MB")
            targets.at_most(f"{name}, Cancel", respond(name, 2).total - 2, 0.3, "s")


if __name__ == "__main__":
    checked = Targets()
    check_response(checked)
    sys.exit(int(checked.missed))
