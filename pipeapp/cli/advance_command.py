"""The command `pipeapp advance`, which rolls a plan forward."""

import argparse
import math
import sys
from pathlib import Path

from pipeapp.cli import options
from pipeapp.core.model.colours import with_colours_kept
from pipeapp.core.model.faults import quote
from pipeapp.core.planning.advance import advance
from pipeapp.core.planning.advance_summary import advance_summary, advance_warnings
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.files.project_writer import save_project


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    parser.add_argument(
        "--to",
        metavar="TIME",
        required=True,
        help="the start of the new plan, as a date and time or as hours since the old start",
    )
    parser.add_argument(
        "--pumped",
        metavar="VOLUME",
        type=_volume,
        help="the total that the meters show since the plan's start (default: as planned)",
    )
    parser.add_argument("--out", metavar="PROJECT", type=Path, required=True, help="save the new project")


def run(arguments: argparse.Namespace) -> int:
    """Saves the new project, and prints what has changed."""
    project = options.load_and_warn(arguments.project)
    result = advance(evaluate(project), options.hours_of(arguments.to, project, "--to"), arguments.pumped)
    save_project(with_colours_kept(project, result.project), arguments.out)
    for heading, text in advance_summary(result):
        print(f"{heading + ':':<16}{text}")
    for warning in advance_warnings(result):
        print(f"Warning: {warning}", file=sys.stderr)
    return 0


def _volume(text: str) -> float:
    try:
        volume = float(text)
    except ValueError:
        volume = math.nan
    if not math.isfinite(volume):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a number. Write it as 12500.5, with no unit")
    return volume
