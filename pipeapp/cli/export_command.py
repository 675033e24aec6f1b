"""The export command, which writes a report to a file."""

import argparse
import re
import sys
from datetime import date
from pathlib import Path

from pipeapp.cli import options, printing
from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.narration import breach_sentences
from pipeapp.core.views.scope import Scope, day_span
from pipeapp.files.atomic import write_atomically
from pipeapp.files.reports.catalogue import FORMATS, PAPERS, REPORTS, build_report, spreadsheet_bytes
from pipeapp.files.reports.csv_writer import SEPARATORS
from pipeapp.files.reports.sheet import Report

_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    planned = ", ".join(name for name, kind in REPORTS.items() if kind.of_run)
    parser.add_argument(
        "--report", choices=REPORTS, required=True, help=f"the report to write. These need a plan: {planned}"
    )
    parser.add_argument(
        "--out", metavar="FILE", type=Path, required=True, help="the file to write, ending in .csv, .xlsx or .pdf"
    )
    parser.add_argument("--from", dest="start", metavar="TIME", help="leave out what is over by this time or date")
    parser.add_argument("--to", dest="end", metavar="TIME", help="leave out what begins after this time or date")
    parser.add_argument("--depot", metavar="STATION", help="only this depot (default: all)")
    parser.add_argument("--shipper", metavar="NAME", help="only this shipper (default: all)")
    parser.add_argument(
        "--paper", choices=PAPERS, type=str.lower, help="the paper of a PDF (default: a4 or letter, by your region)"
    )
    parser.add_argument(
        "--separator",
        metavar="comma|semicolon|tab",
        type=_separator,
        help="what separates the cells of a CSV file (default: comma). With semicolon, numbers have decimal commas",
    )


def run(arguments: argparse.Namespace) -> int:
    """Writes the report, and gives the exit status."""
    suffix = arguments.out.suffix.lower()
    _check_options(arguments, suffix)
    project = options.load_and_warn(arguments.project)
    start, end = _hours(arguments.start, project, "--from"), _hours(arguments.end, project, "--to")
    result = evaluate(project) if REPORTS[arguments.report].of_run else None
    report = build_report(arguments.report, project, result, Scope(start, end, arguments.depot, arguments.shipper))
    if suffix == ".pdf":
        data = _pdf(report, arguments.paper)
    else:
        data = spreadsheet_bytes(report, suffix, arguments.separator or ",")
    write_atomically(arguments.out, data)
    print(f"{report.title}: written to {arguments.out}")
    if result is None:
        return 0
    for sentence in breach_sentences(result):
        print(sentence, file=sys.stderr)
    return printing.exit_status(result)


def _hours(text: str | None, project: Project, option: str) -> float | None:
    """Reads one end of the range. A date without a time means the whole of that day."""
    if text is None:
        return None
    if not _DATE.fullmatch(text):
        return options.hours_of(text, project, option)
    # This refuses a day that does not exist, and a date in a project without dates.
    options.hours_of(f"{text}T12:00", project, option)
    start, end = day_span(Calendar.of(project), date.fromisoformat(text))
    return start if option == "--from" else end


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
    if arguments.paper and suffix in FORMATS and suffix != ".pdf":
        faults.append(Fault("--paper", "only a PDF has a paper size", "Leave it out, or write a .pdf file"))
    limits = {
        "--from": arguments.start,
        "--to": arguments.end,
        "--depot": arguments.depot,
        "--shipper": arguments.shipper,
    }
    if not REPORTS[arguments.report].has_scope:
        what = f"the table {arguments.report} is always written whole"
        faults += [Fault(option, what, "Leave it out") for option, value in limits.items() if value is not None]
    if faults:
        raise InputError(*faults)


def _pdf(report: Report, paper: str | None) -> bytes:
    # Imported here, so that the other formats work where Qt does not.
    from pipeapp.drawing.headless import headless_pdf

    data, warning = headless_pdf(report, paper)
    if warning:
        print(f"Warning: {warning}", file=sys.stderr)
    return data
