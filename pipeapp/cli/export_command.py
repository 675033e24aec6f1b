"""pipeapp export"""

import argparse
import sys
from pathlib import Path

from pipeapp.cli import options, printing
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.narration import contact_sentence
from pipeapp.files.atomic import write_atomically
from pipeapp.files.reports.catalogue import FORMATS, TITLES, plan_report, spreadsheet_bytes
from pipeapp.files.reports.csv_writer import SEPARATORS
from pipeapp.files.reports.orders import orders_report
from pipeapp.files.reports.sheet import Report


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument("--report", choices=TITLES, required=True, help="all but orders need a plan")
    parser.add_argument("--out", metavar="FILE", type=Path, required=True, help="ending in .csv, .xlsx or .pdf")
    parser.add_argument("--depot", metavar="STATION", help="for deliveries: this depot alone (default: all)")
    parser.add_argument(
        "--separator",
        metavar="comma|semicolon|tab",
        type=_separator,
        help="for CSV (default: comma); a semicolon goes with decimal commas",
    )


def run(arguments: argparse.Namespace) -> int:
    suffix = arguments.out.suffix.lower()
    _check_options(arguments, suffix)
    project = options.load_and_warn(arguments.project)
    result = None if arguments.report == "orders" else evaluate(project)
    report = plan_report(arguments.report, result, arguments.depot) if result else orders_report(project)
    data = _pdf(report) if suffix == ".pdf" else spreadsheet_bytes(report, suffix, arguments.separator or ",")
    write_atomically(arguments.out, data)
    print(f"{report.title}: written to {arguments.out}")
    if result is None:
        return 0
    for sentence in (contact_sentence(result, found) for found in result.interfaces if found.rule.forbidden):
        print(sentence, file=sys.stderr)
    return printing.exit_status(result)


def _separator(text: str) -> str:
    separator = SEPARATORS.get(text, text)
    if separator not in SEPARATORS.values():
        raise argparse.ArgumentTypeError(f"{quote(text)} is not comma, semicolon or tab")
    return separator


def _check_options(arguments: argparse.Namespace, suffix: str) -> None:
    faults = []
    if suffix not in FORMATS:
        what = f"the ending of {quote(arguments.out.name)} names no format"
        faults.append(Fault("--out", what, "End it with .csv, .xlsx or .pdf"))
    elif arguments.separator and suffix != ".csv":
        faults.append(Fault("--separator", "only CSV has a separator", "Leave it out, or write a .csv file"))
    if arguments.depot is not None and arguments.report != "deliveries":
        faults.append(Fault("--depot", "only the deliveries go by depot", "Leave it out, or give --report deliveries"))
    if faults:
        raise InputError(*faults)


def _pdf(report: Report) -> bytes:
    # Imported here, so that the other formats work where Qt does not.
    from pipeapp.drawing.headless import headless_pdf

    return headless_pdf(report)
