"""The four public functions. Each raises InputError for input that it cannot use."""

import os
from collections.abc import Sequence
from pathlib import Path

from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import require_sound
from pipeapp.core.scoring import evaluation
from pipeapp.core.solvers import solve as solver
from pipeapp.core.solvers.job import Job, Method
from pipeapp.core.views.results import Evaluation, Solution, evaluation_of, solution_of
from pipeapp.files.kernel_cache import use_kernel_cache
from pipeapp.files.project_reader import load_project
from pipeapp.files.project_writer import save_project


def load(path: str | os.PathLike[str]) -> Project:
    """Reads and checks a `.pipe` file."""
    return load_project(Path(path))


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Checks a project and writes it as a `.pipe` file, whole or not at all."""
    require_sound(project)
    save_project(project, Path(path))


def evaluate(project: Project, sequence: Sequence[str] | None = None) -> Evaluation:
    """Scores the stored plan as it is, or a sequence of order ids under its best holds."""
    return evaluation_of(evaluation.evaluate(project, sequence))


def solve(
    project: Project,
    method: Method = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    stay_close: float | None = None,
    baseline: Project | None = None,
) -> Solution:
    """Finds a plan. With neither a time limit nor iterations, it takes 10 s at most.

    Args:
        project: The project to plan. It is not changed, and the answer has a copy with the new plan.
        method: "auto", "search", "exact", "reversed-flow" or "milp". The manual's page Methods compares them.
        time_limit: The most seconds to spend.
        iterations: The most moves that the search may try.
        seed: The number that starts the search's random choices.
        stay_close: Makes this a repair. It is the price of each hour that a firm order's finish moves.
        baseline: The project whose plan a repair stays close to. By default it is the project's saved baseline, or
            else its stored plan.
    """
    use_kernel_cache()
    return solution_of(
        solver.solve(project, Job(method, time_limit, iterations, seed, stay_close=stay_close, baseline=baseline))
    )
