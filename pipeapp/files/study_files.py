"""The files of a study: generated problems, the integer program, and tables."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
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
    if path.suffix.lower() not in kinds:
        raise InputError(Fault(str(path), "its ending names no format for this", f"End it in {' or '.join(kinds)}"))


def save_table(rows: Iterable[Sequence[str | float | None]], path: Path) -> None:
    require_kind(path, TABLE_KINDS)
    write_atomically(path, csv_bytes(rows))


def save_program(problem: Problem, path: Path) -> None:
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
    """Never replaces a file: a name that holds anything but this very problem gets a number."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        paths = []
        for case in cases:
            data = project_bytes(case.project)
            names = (folder / f"{case.name}{f'-{copy}' * (copy > 1)}.pipe" for copy in count(1))
            paths.append(next(path for path in names if not path.exists() or _holds(path, data)))
            if not paths[-1].exists():
                write_atomically(paths[-1], data)
    except OSError as error:
        what = f"it cannot be used as a folder ({error.strerror or error})"
        raise InputError(Fault(str(folder), what, "Choose a folder that you can write to")) from error
    return paths


def load_cases(paths: Iterable[Path]) -> list[Case]:
    """Project files, and folders of them. Every faulty one is reported, before any time is spent on the rest."""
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
    # Past its label, a generated name gives the set and the row.
    found = sorted(path.glob("*.pipe"), key=lambda file: (_LABEL.sub("", file.name), file.name))
    if not found:
        raise InputError(Fault(str(path), "it holds no .pipe files", "Choose another folder, or generate some"))
    return found


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
