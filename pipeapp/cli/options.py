"""Arguments that several commands take."""

import argparse
import csv
import math
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from pipeapp.core.model.dates import parse_date
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation.checks import Checks
from pipeapp.core.scoring.cautions import cautions
from pipeapp.files.project_reader import load_project

_MOST_WARNINGS = 20


def add_project(parser: argparse.ArgumentParser) -> None:
    """Adds the argument that names the project file."""
    parser.add_argument("project", metavar="PROJECT", type=Path, help="a .pipe file")


def add_json(parser: argparse.ArgumentParser) -> None:
    """Adds the option `--json`."""
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")


def add_sequence(parser: argparse.ArgumentParser) -> None:
    """Adds the option `--sequence`."""
    parser.add_argument(
        "--sequence",
        metavar="ID,ID,...",
        type=_ids,
        help="use this sequence, under its best holds, in place of the stored plan",
    )


def positive(text: str) -> float:
    """Reads an argument that must be a number above zero."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a number above zero")
    return value


def whole_from(least: int) -> Callable[[str], int]:
    """Makes a reader for an argument that must be a whole number of at least `least`."""

    def whole(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) <= 18 and int(text) >= least):
            raise argparse.ArgumentTypeError(f"{quote(text)} is not a whole number from {least} to 10^18")
        return int(text)

    return whole


def hours_of(text: str, project: Project, option: str) -> float:
    """Reads a TIME argument as hours since the project's start."""
    time: float | datetime | None
    try:
        time = float(text)
    except ValueError:
        time = parse_date(text)
    if time is None:
        remedy = "Give a number of hours, or a date and time as 2027-02-01T07:00"
        raise InputError(Fault(option, f"{quote(text)} is not a time", remedy))
    check = Checks(project, [])
    hours = check.at("The command").time(option, time)
    if hours is None:
        raise InputError(*check.faults)
    return hours


def load_and_warn(path: Path) -> Project:
    """Reads and checks a project, and prints its warnings to standard error."""
    project = load_project(path)
    found = cautions(Problem(project))
    for caution in found[:_MOST_WARNINGS]:
        print(f"Warning: {caution}", file=sys.stderr)
    if len(found) > _MOST_WARNINGS:
        print(f"... and {len(found) - _MOST_WARNINGS:,} more warnings.", file=sys.stderr)
    return project


def _ids(text: str) -> list[str]:
    """Reads a list of ids as a CSV row, so that an id with a comma can be put in quotes."""
    row = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [name.strip() for name in row if name.strip()]
