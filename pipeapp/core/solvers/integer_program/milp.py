"""Solves the integer program with HiGHS, starting from the better of the stored plan and the heuristic's."""

import queue
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run, run_sequence
from pipeapp.core.solvers.integer_program.program import MOST_TO_SOLVE, Program, Starts
from pipeapp.core.solvers.job import Ending, Job, Outcome, Progress
from pipeapp.core.solvers.reversed_flow import ReversedFlow

# How often progress is reported, and how long a stopped HiGHS has to hand over its bound.
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.3
# HiGHS stops when its best scaled cost is within this much of its bound.
_GAP = 1e-6


def solve_milp(problem: Problem, job: Job, heuristic: ReversedFlow) -> Outcome:
    """Finds the best sequence with HiGHS.

    Raises InputError if the program cannot model the project, or would be too large.
    """
    best = heuristic.first_plan()
    program = Program(problem, best.score.objective)
    program.require_at_most(MOST_TO_SOLVE)
    search = _Search(program, best)
    job.report(Progress("proving", job.seconds, best))
    if best.score.objective and not (job.cancel.is_set() or job.seconds_left <= 0):
        search.start(job)
        try:
            while not (search.wait(_POLL_SECONDS) or job.cancel.is_set() or job.seconds_left <= 0):
                job.report(Progress("proving", job.seconds, search.best()))
        finally:
            search.stop()
    best = search.best()
    objective = best.score.objective
    if not objective or (search.proven and objective <= search.bound + 2 * _GAP * max(program.scale, objective)):
        return Outcome(best, "milp", "optimal", "proven", job.seconds, objective, heuristic)
    ending: Ending = "done"
    if job.cancel.is_set():
        ending = "cancelled"
    elif job.seconds_left <= 0:
        ending = "time limit"
    return Outcome(best, "milp", "feasible", ending, job.seconds, min(search.bound, objective), heuristic)


class _Search:
    """Runs HiGHS on its own thread, so that the caller can always report progress and answer Cancel."""

    def __init__(self, program: Program, first: Run) -> None:
        self.bound, self.proven = 0.0, False
        self._program, self._best = program, first
        self._found: queue.SimpleQueue[Floats] = queue.SimpleQueue()
        self._stopping = threading.Event()
        self._starts: Starts = {}
        self._solver: Any = None

    def start(self, job: Job) -> None:
        """Starts HiGHS, and returns at once."""
        pool = ThreadPoolExecutor(1, "pipeapp HiGHS")
        self._work = pool.submit(self._run, job)
        pool.shutdown(wait=False)

    def wait(self, seconds: float) -> bool:
        """Waits for at most this long, and gives True if the search is over. An error in the search is raised here."""
        try:
            self._work.result(seconds)
        except TimeoutError:
            return False
        return True

    def stop(self) -> None:
        """Asks HiGHS to stop. If it is in a step that it will not leave, it is left to end by itself."""
        self._stopping.set()
        if self._solver is not None and not self._work.done():
            # Presolve can last minutes and never checks for an interrupt. But it does keep reading the time limit.
            self._solver.setOptionValue("time_limit", 0.0)
            self.wait(_GRACE_SECONDS)

    def best(self) -> Run:
        """Gives the best plan so far, as the evaluator scores it."""
        while not self._found.empty():
            values = self._found.get()
            chosen = sorted((place, order) for (order, place), column in self._starts.items() if values[column] > 0.5)
            run = run_sequence(self._program.problem, [order for _, order in chosen])
            if run.score.beats(self._best.score):
                self._best = run
        return self._best

    def _interrupt(self, event: Any) -> None:
        if self._stopping.is_set():
            event.interrupt()

    def _prepare(self, job: Job) -> Any:
        sequence, units = self._best.sequence, self._program.units
        model, self._starts = self._program.build()
        solver = model.highs(self._program.scale)
        limit = max(0.0, float(job.seconds_left))
        settings = {"mip_rel_gap": 0.0, "mip_abs_gap": _GAP, "random_seed": job.seed % 2**31, "time_limit": limit}
        for option, value in settings.items():
            solver.setOptionValue(option, value)
        chosen = set(zip(sequence, np.cumsum([0, *(units[order] for order in sequence)]).tolist(), strict=False))
        columns = np.array(list(self._starts.values()), dtype=np.int32)
        solver.setSolution(len(columns), columns, np.array([key in chosen for key in self._starts], dtype=float))
        solver.cbMipImprovingSolution += lambda event: self._found.put(np.array(event.data_out.mip_solution))
        solver.cbMipInterrupt += self._interrupt
        return solver

    def _run(self, job: Job) -> None:
        import highspy

        solver = self._solver = self._prepare(job)
        if self._stopping.is_set():
            return
        solver.run()
        info, status = solver.getInfo(), solver.getModelStatus()
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            self._found.put(np.array(solver.getSolution().col_value))
        if np.isfinite(info.mip_dual_bound):
            self.bound = max(0.0, float(info.mip_dual_bound) * self._program.scale)
        self.proven = status == highspy.HighsModelStatus.kOptimal
