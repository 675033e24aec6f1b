"""`pipeapp generate` writes random problems to a folder."""

import argparse
from pathlib import Path

from pipeapp.cli import options
from pipeapp.core.model.faults import Fault, InputError, listing
from pipeapp.core.study.data_sets import DATA_SETS, Shape
from pipeapp.core.study.generator import Case, data_sets, of_size
from pipeapp.files.study_files import save_cases

_SIZE = {
    "destinations": "how many depots",
    "batches": "the orders' total volume, in units",
    "length": "the line's volume, in units",
    "sources": "how many sources (default: 1)",
    "orders": "how many orders (default: one for each destination)",
    "count": "how many problems (default: 1)",
}
_REQUIRED = ("destinations", "batches", "length")


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments to its parser."""
    parser.add_argument("--out", metavar="FOLDER", type=Path, required=True, help="where to write the .pipe files")
    add_sets(parser)
    size = parser.add_argument_group("a size of your own", "Use these in place of --set. The first three are needed.")
    for name, meaning in _SIZE.items():
        size.add_argument(f"--{name}", metavar="N", type=options.whole_from(1), help=meaning)


def add_sets(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments that choose the dissertation's data sets and the seed."""
    parser.add_argument(
        "--set",
        metavar="N",
        type=int,
        choices=DATA_SETS,
        nargs="+",
        action="extend",
        help="use the sizes in these data sets of the dissertation, from 1 to 5 (default: all 45 sizes)",
    )
    parser.add_argument(
        "--seed",
        metavar="N",
        type=options.whole_from(0),
        default=0,
        help="the seed of the random problems (default: 0)",
    )


def run(arguments: argparse.Namespace) -> int:
    """Writes the problems, prints their paths, and gives the exit status."""
    for path in save_cases(_cases(arguments), arguments.out):
        print(path)
    return 0


def _cases(arguments: argparse.Namespace) -> list[Case]:
    given = [name for name in _SIZE if getattr(arguments, name)]
    if not given:
        return data_sets(arguments.set or DATA_SETS, arguments.seed)
    if arguments.set:
        raise InputError(Fault(f"--{given[0]}", "a data set has sizes of its own", "Give either --set or a size"))
    if missing := [f"--{name}" for name in _REQUIRED if name not in given]:
        raise InputError(Fault("The size", "it is not complete", f"Add {listing(missing)}"))
    shape = Shape(arguments.batches, arguments.destinations, arguments.length, arguments.sources or 1, arguments.orders)
    return of_size(shape, arguments.count or 1, arguments.seed)
