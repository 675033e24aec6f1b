"""pipeapp solve"""

import argparse
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeapp.cli import options, printing
from pipeapp.core.model.display import count, number
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.simulation.timeline import Pumping
from pipeapp.core.solvers.job import DEFAULT_TIME_LIMIT, METHODS, Job, Progress
from pipeapp.core.solvers.reversed_flow import ReversedFlow
from pipeapp.core.solvers.solve import solve
from pipeapp.core.views.narration import breach_counts, heuristic_stages
from pipeapp.core.views.results import solution_of
from pipeapp.core.views.verdict import verdict
from pipeapp.files.kernel_cache import use_kernel_cache
from pipeapp.files.project_reader import load_project
from pipeapp.files.project_writer import save_project


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    parser.add_argument("--method", choices=METHODS, default="auto", help="how to find the plan (default: auto)")
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=options.positive,
        help=f"stop after this time (default: {DEFAULT_TIME_LIMIT:g})",
    )
    parser.add_argument("--iterations", metavar="N", type=options.whole_from(0), help="stop the search after N moves")
    parser.add_argument(
        "--seed", metavar="N", type=options.whole_from(0), default=0, help="the seed of the random choices (default: 0)"
    )
    parser.add_argument("--all-optima", action="store_true", help="with --method exact, list every best sequence")
    parser.add_argument(
        "--stay-close",
        metavar="PRICE",
        type=float,
        help="repair the plan: also pay PRICE for each hour that a firm order's finish moves from the baseline",
    )
    parser.add_argument(
        "--baseline",
        metavar="PROJECT",
        type=Path,
        help="the plan for --stay-close to stay close to (default: the saved baseline, or else the stored plan)",
    )
    parser.add_argument("--out", metavar="PROJECT", type=Path, help="save the project with its new plan")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    """Finds a plan, prints it and perhaps saves it."""
    project = options.load_and_warn(arguments.project)
    use_kernel_cache()
    job = Job(arguments.method, arguments.time_limit, arguments.iterations, arguments.seed, arguments.all_optima)
    job.stay_close = arguments.stay_close
    job.baseline = None if arguments.baseline is None else load_project(arguments.baseline)
    progress_lines = _ProgressLines()
    if arguments.method != "reversed-flow":
        job.report = progress_lines
    with _interrupt_cancels(job):
        outcome = solve(project, job)
    progress_lines.tell(outcome.notes)
    staged = arguments.method == "reversed-flow"
    if arguments.json:
        document = printing.result_document(solution_of(outcome), outcome.run)
        if arguments.all_optima:
            document["optima"] = outcome.optima
        if outcome.run.score.breaches:
            print(*verdict(outcome), sep="\n", file=sys.stderr)
        printing.print_json(document | ({"reversed_flow": _stages(outcome.heuristic)} if staged else {}))
    else:
        if staged:
            rows = [[stage.name, stage.score, stage.sequence] for stage in heuristic_stages(outcome.heuristic)]
            printing.print_table(["Stage", "Cost", "Sequence"], rows, right=(1,))
            print()
        printing.print_run(outcome.run)
        print(f"Method {outcome.method}: {outcome.status}, in {outcome.seconds:.2f} s")
        print(*verdict(outcome), sep="\n")
        if outcome.optima:
            print(f"\n{count(len(outcome.optima), 'best sequence')}:", *map(", ".join, outcome.optima), sep="\n")
    # Last, so that a file that cannot be written does not cost the user the result.
    if arguments.out:
        save_project(outcome.run.planned_project, arguments.out)
    return printing.exit_status(outcome.run)


class _ProgressLines:
    """A line on standard error for each new phase, and for a better plan at most once a second."""

    def __init__(self) -> None:
        self._last: Progress | None = None
        self._told: set[str] = set()

    def tell(self, notes: tuple[str, ...]) -> None:
        """Prints the notes that have not been printed yet."""
        for note in notes:
            if note not in self._told:
                print(note, file=sys.stderr, flush=True)
        self._told.update(notes)

    def __call__(self, progress: Progress) -> None:
        self.tell(progress.notes)
        last, score = self._last, progress.best.score
        if (
            last
            and last.phase == progress.phase
            and (last.best is progress.best or progress.seconds < last.seconds + 1)
        ):
            return
        self._last = progress
        if progress.phase == "compiling":
            line = "compiling the solver for this computer, which takes a few seconds on first use"
        else:
            line = ", ".join([f"{progress.phase}: cost {number(score.objective, 2)}", *breach_counts(progress.best)])
        print(f"{progress.seconds:6.2f} s  {line}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def _interrupt_cancels(job: Job) -> Iterator[None]:
    """The first Ctrl+C stops the job and keeps its best plan. A second one interrupts as usual."""
    before = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or before in (None, signal.SIG_IGN):
        yield
        return

    def cancel(*_: object) -> None:
        signal.signal(signal.SIGINT, before)
        job.cancel.set()

    signal.signal(signal.SIGINT, cancel)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _stages(heuristic: ReversedFlow) -> dict[str, Any]:
    orders = heuristic.problem.project.orders

    def pieces(pumping: Pumping) -> list[dict[str, Any]]:
        return [{"order": orders[order].id, "volume": from_ticks(ticks)} for order, ticks in pumping]

    return {
        "input_r": heuristic.problem.ids(heuristic.input_r),
        "output_r": pieces(heuristic.output_r),
        "f1": pieces(heuristic.f1),
        "f2": heuristic.problem.ids(heuristic.f2.sequence),
        "f3": heuristic.problem.ids(heuristic.f3.sequence),
        "f1_objective": heuristic.f1_run.score.objective,
        "f2_objective": heuristic.f2.score.objective,
        "f3_objective": heuristic.f3.score.objective,
    }
