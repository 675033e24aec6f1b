"""Reads and writes the files of a study: generated problems, the integer program, and tables."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.solvers.integer_program.program import MOST_TO_EXPORT, program_of
from pipeapp.core.study.generator import Case
from pipeapp.files.atomic import write_atomically
from pipeapp.files.project_reader import load_project
from pipeapp.files.project_writer import project_bytes
from pipeapp.files.reports.csv_writer import csv_bytes

PROGRAM_KINDS = {".lp": "LP file", ".mps": "MPS file"}
TABLE_KINDS = {".csv": "CSV table"}

_LAST_LINES = {".lp": b"\nend", ".mps": b"\nENDATA"}
_LABEL = re.compile(r"P\d{7,}-")


def require_kind(path: Path, kinds: Iterable[str]) -> None:
    """Raises InputError unless the path has one of these endings."""
    if path.suffix.lower() not in kinds:
        remedy = f"End the name with {' or '.join(kinds)}"
        raise InputError(Fault(str(path), "this file cannot be saved with that ending", remedy))


def save_table(rows: Iterable[Sequence[str | float | None]], path: Path) -> None:
    """Writes rows to a CSV file."""
    require_kind(path, TABLE_KINDS)
    write_atomically(path, csv_bytes(rows))


def save_program(problem: Problem, path: Path) -> None:
    """Writes a problem's integer program as an LP or MPS file, according to the path's ending."""
    require_kind(path, PROGRAM_KINDS)
    program = program_of(problem)
    program.require_at_most(MOST_TO_EXPORT)
    solver = program.build()[0].highs()
    try:
        # HiGHS writes only to a path, and picks the format by its ending.
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "pipeapp" + path.suffix.lower())
            solver.writeModel(str(draft))
            data = draft.read_bytes()
        # HiGHS reports success even when the disk fills up.
        if not data.rstrip().endswith(_LAST_LINES[draft.suffix]):
            raise OSError("it was cut short")
    except OSError as error:
        what = f"a draft of it could not be written ({error.strerror or error})"
        raise InputError(Fault(str(path), what, "Free some space in the temporary folder")) from error
    write_atomically(path, data)


def save_cases(cases: Iterable[Case], folder: Path) -> list[Path]:
    """Writes each problem to its own file, and gives the paths.

    It never replaces a file. If a name is taken by anything but the same problem, the new file gets a number.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        paths = []
        for case in cases:
            data = project_bytes(case.project)
            stems = chain([case.name], (f"{case.name}-{copy}" for copy in count(2)))
            names = (folder / f"{stem}.pipe" for stem in stems)
            paths.append(next(path for path in names if not path.exists() or _holds(path, data)))
            if not paths[-1].exists():
                write_atomically(paths[-1], data)
    except OSError as error:
        what = f"it cannot be used as a folder ({error.strerror or error})"
        raise InputError(Fault(str(folder), what, "Choose a folder that you can write to")) from error
    return paths


def load_cases(paths: Iterable[Path]) -> list[Case]:
    """Reads project files, and folders of them. It reports the errors in all of them before any is solved."""
    cases, faults = [], []
    for path in dict.fromkeys(file for given in paths for file in _projects_in(given)):
        try:
            cases.append(Case(path.stem, load_project(path)))
        except InputError as error:
            faults += [f if path.name in f.where else replace(f, where=f"{path}: {f.where}") for f in error.faults]
    if faults:
        raise InputError(*faults)
    return cases


def _projects_in(path: Path) -> list[Path]:
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return [path]
    # A generated name has its set and its row after the label, so the files are sorted by that part.
    found = sorted(path.glob("*.pipe"), key=lambda file: (_LABEL.sub("", file.name), file.name))
    if not found:
        raise InputError(Fault(str(path), "it holds no .pipe files", "Choose another folder, or generate some"))
    return found


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
