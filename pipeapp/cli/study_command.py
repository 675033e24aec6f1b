"""`pipeapp study` compares methods over a set of problems."""

import argparse
import sys
import threading
from pathlib import Path

from pipeapp.cli import options, printing
from pipeapp.cli.generate_command import add_sets
from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.solvers.job import DEFAULT_TIME_LIMIT, METHODS, Method
from pipeapp.core.study.data_sets import DATA_SETS
from pipeapp.core.study.experiment import USUAL_METHODS, Study, run_study
from pipeapp.core.study.experiment_tables import flat_rows, tables, value_text
from pipeapp.core.study.generator import data_sets
from pipeapp.files.kernel_cache import use_kernel_cache
from pipeapp.files.study_files import TABLE_KINDS, load_cases, require_kind, save_table
from pipeapp.files.study_plots import PLOT_KINDS, save_plots


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments to its parser."""
    parser.add_argument(
        "problems", metavar="PROJECT|FOLDER", type=Path, nargs="*", help="the problems (default: random ones)"
    )
    add_sets(parser)
    parser.add_argument(
        "--methods",
        metavar="METHOD,...",
        type=_methods,
        default=USUAL_METHODS,
        help=f"the methods to compare, out of {', '.join(METHODS)} (default: {','.join(USUAL_METHODS)})",
    )
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=options.positive,
        help=f"the time for each solve (default: {DEFAULT_TIME_LIMIT:g})",
    )
    parser.add_argument("--out", metavar="FILE.csv", type=Path, help="write a row for each problem and method")
    parser.add_argument(
        "--plot", metavar="FILE.svg", type=Path, help="plot the solving time against batches and destinations"
    )


def run(arguments: argparse.Namespace) -> int:
    """Runs the study, reports it, and gives the exit status."""
    if arguments.problems and arguments.set:
        raise InputError(Fault("--set", "problems are given as well", "Give either --set or files"))
    for path, kinds in ((arguments.out, TABLE_KINDS), (arguments.plot, PLOT_KINDS)):
        if path:
            require_kind(path, kinds)
    cases = load_cases(arguments.problems) or data_sets(arguments.set or DATA_SETS, arguments.seed)
    use_kernel_cache()
    print("Preparing the solvers.", file=sys.stderr)
    study = Study(arguments.methods)
    try:
        for study in run_study(cases, arguments.methods, arguments.time_limit, arguments.seed, threading.Event()):
            print(f"{len(study.trials):,} of {len(cases):,}: {study.trials[-1].case.name}", file=sys.stderr)
    finally:
        # This runs after Ctrl+C too, so that the problems already solved are not lost.
        if study.trials:
            _report(study, arguments.out, arguments.plot)
    return 0


def _report(study: Study, out: Path | None, plot: Path | None) -> None:
    """Prints the tables and writes the files. If one of those two fails, the other is still done."""
    try:
        _print(study)
    finally:
        if out:
            save_table(flat_rows(study), out)
        if plot:
            save_plots(study, plot)


def _print(study: Study) -> None:
    for table in (table for table in tables(study) if table.rows):
        print(f"{table.title}\n")
        right = [column for column in range(len(table.header)) if table.numeric(column)]
        printing.print_table(table.header, [list(map(value_text, row)) for row in table.rows], right)
        print()


def _methods(text: str) -> tuple[Method, ...]:
    known = {str(method): method for method in METHODS}
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in known:
            raise argparse.ArgumentTypeError(f"there is no method {quote(name)}. {choose_from(name, known)}")
    return tuple(known[name] for name in names)
