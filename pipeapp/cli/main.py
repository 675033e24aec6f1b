"""Parses the command line, and turns bad input into a message and exit status 2."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pipeapp import __version__
from pipeapp.core.model.faults import InputError

BAD_INPUT = 2
INTERRUPTED = 130

# Each command is in the module <name>_command, which is imported only when it is used.
COMMANDS = {
    "solve": "find a plan",
    "evaluate": "score the stored plan, or a sequence",
    "frames": "list the line's contents for each period or hour",
    "export": "write a report as CSV, a workbook or PDF",
    "import": "read orders, tanks, a forecast, the line or its line fill from a table",
    "suggest": "propose the orders and windows that keep the tanks supplied",
    "advance": "start a new plan from a later time, or from a meter reading",
    "analyse": "run the dissertation's analyses on a sequence",
    "generate": "make random problems",
    "study": "compare methods over a set of problems",
}


def names_command(arguments: Sequence[str]) -> bool:
    """Tells whether the arguments are meant as a command, even a misspelt one. None, or one file, open the window."""
    if len(arguments) != 1:
        return bool(arguments)
    word = arguments[0]
    return word in COMMANDS or word.startswith("-") or not (Path(word).suffix or os.path.lexists(word))


def run_command(arguments: Sequence[str]) -> int:
    """Runs one command, and gives its exit status."""
    parser = argparse.ArgumentParser(
        prog="pipeapp",
        usage="%(prog)s [PROJECT]\n       %(prog)s COMMAND ...",
        description="Schedules batches through a multi-product oil pipeline. With no command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"pipeapp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="pipeapp")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if arguments and arguments[0] == name:
            module = importlib.import_module(f"pipeapp.cli.{name}_command")
            module.configure(command)
            command.set_defaults(run=module.run)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console's code page may lack some of a user's characters.
            stream.reconfigure(errors="backslashreplace")
    try:
        parsed = parser.parse_args(arguments)
        status = int(parsed.run(parsed))
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The program that reads the output, such as `head`, has all that it wants.
        _drop_output()
        return 0
    except OSError as error:
        print(f"The result could not be written ({error.strerror or error}). Check where it is sent.", file=sys.stderr)
        _drop_output()
        return BAD_INPUT
    return status


def _drop_output() -> None:
    """Discards what is left to print. Python would otherwise try to write it as it exits, and fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
