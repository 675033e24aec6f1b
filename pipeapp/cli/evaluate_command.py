"""pipeapp evaluate"""

import argparse

from pipeapp.cli import options, printing
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.results import evaluation_of


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    options.add_sequence(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    """Scores a plan and prints it."""
    result = evaluate(options.load_and_warn(arguments.project), arguments.sequence)
    if arguments.json:
        printing.print_json(printing.result_document(evaluation_of(result), result))
    else:
        printing.print_run(result)
    return printing.exit_status(result)
