"""pipeapp import"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from pipeapp.cli import options
from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.validation import find_faults, require_sound
from pipeapp.core.model.written.dates import DATE_ORDERS
from pipeapp.core.model.written.numbers import MARKS
from pipeapp.core.planning.replanning import keep_plan
from pipeapp.files.importing.findings import Choices, Question
from pipeapp.files.importing.headings import FIELDS, heading_of
from pipeapp.files.importing.preview import preview_import
from pipeapp.files.importing.source import open_table
from pipeapp.files.project_reader import load_draft
from pipeapp.files.project_writer import save_project

_QUESTIONS = ("date-order", "decimal", "encoding", "sheet", "unit")
_MOST_OFFERED = 5


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument("table", metavar="TABLE", type=Path, help="a CSV, TSV or .xlsx file with a row for each order")
    parser.add_argument("--out", metavar="PROJECT", type=Path, required=True, help="where to save the result")
    parser.add_argument("--replace", action="store_true", help="replace the orders that are still to be pumped")
    settle = parser.add_argument_group("where the table can be read in more than one way")
    settle.add_argument("--date-order", choices=DATE_ORDERS, help="the order of day, month and year in 03/04/2027")
    settle.add_argument("--decimal", choices=MARKS, help="the decimal mark, for 36.850")
    settle.add_argument("--encoding", metavar="NAME", type=_encoding, help="a text file's code page, as cp1251")
    settle.add_argument("--sheet", metavar="NAME", help="the workbook's sheet that holds the orders")
    settle.add_argument("--unit", metavar="UNIT", help="the unit of volumes that state no known one, as bbl")
    settle.add_argument(
        "--column",
        metavar="FIELD=COLUMN",
        type=_column,
        action="append",
        default=[],
        help="a field's column, by letter or heading, as volume=E; volume= for none; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    # A draft will do, since the orders may be just what it lacks. The result must be sound.
    project = load_draft(arguments.project)
    answers = {key: answer for key in _QUESTIONS if (answer := getattr(arguments, key.replace("-", "_")))}
    choices = Choices(arguments.replace, answers, dict(arguments.column))
    preview = preview_import(project, open_table(arguments.table), choices)
    findings = preview.findings
    if preview.project is None:
        raise InputError(*map(_as_fault, findings.unanswered), *map(_with_option, findings.faults))
    if preview.faulty:
        require_sound(replace(preview.project, plan=None))
    result = keep_plan(project, preview.project)
    if project.plan is not None and find_faults(project):
        require_sound(result)
    save_project(result, arguments.out)
    for note in findings.notes:
        print(f"Note: {note}", file=sys.stderr)
    print(f"{preview.summary}.")
    return 0


def _as_fault(question: Question) -> Fault:
    offers = [
        f"--{question.key} {value if value.isidentifier() else quote(value)}" + f" [{label}]" * (label != value)
        for value, label in list(question.options.items())[:_MOST_OFFERED]
    ]
    return Fault(question.where, question.what, f"Give {' or '.join(offers)}")


def _with_option(fault: Fault) -> Fault:
    match fault.path:
        case ("columns", field, column):
            return replace(fault, remedy=f"{fault.remedy}, as in --column {field}={column}")
    return fault


def _encoding(name: str) -> str:
    try:
        b"    ".decode(name, "replace")
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{quote(name)} is not an encoding. Name one as cp1252 or utf-8") from None
    return name


def _column(text: str) -> tuple[str, str]:
    name, equals, column = (part.strip() for part in text.partition("="))
    if not equals:
        raise argparse.ArgumentTypeError(f"{quote(text)} has no equals sign. Write it as volume=E")
    heading = heading_of(name)
    if name.lower() not in FIELDS and heading is None:
        raise argparse.ArgumentTypeError(f"{quote(name)} is not a field. {choose_from(name, FIELDS)}")
    return heading.field if heading and name.lower() not in FIELDS else name.lower(), column
