"""The command `pipeapp suggest`, which works out the orders that the tanks need."""

import argparse
import sys
from pathlib import Path

from pipeapp.cli import options, printing
from pipeapp.core.model.colours import with_colours_kept
from pipeapp.core.model.display import Display
from pipeapp.core.planning.replanning import keep_plan
from pipeapp.core.planning.suggestion import suggest
from pipeapp.files.project_writer import save_project


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    parser.add_argument("--days", metavar="N", type=options.positive, required=True, help="cover N days from the start")
    parser.add_argument("--out", metavar="PROJECT", type=Path, required=True, help="save the project with the orders")


def run(arguments: argparse.Namespace) -> int:
    """Saves the project with the suggested orders, and prints them."""
    project = options.load_and_warn(arguments.project)
    suggestion = suggest(project, arguments.days)
    save_project(with_colours_kept(project, keep_plan(project, suggestion.project)), arguments.out)
    show = Display(project)
    rows = [
        [
            proposal.order.id,
            "new" if proposal.new else "window",
            proposal.order.product,
            proposal.order.source,
            proposal.order.destination,
            show.volume(proposal.order.volume),
            show.window(proposal.earliest, proposal.latest),
        ]
        for proposal in suggestion.proposals
    ]
    if rows:
        printing.print_table(["Order", "Change", "Product", "Source", "Depot", "Volume", "Window"], rows, right=(5,))
        print(f"\n{suggestion.summary()} Run solve to plan for them.")
    else:
        print(suggestion.summary())
    for warning in suggestion.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0
