"""pipeapp import"""

import argparse
import gc
import sys
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from pipeapp.cli import options
from pipeapp.core.model.colours import with_colours_kept
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import find_faults, require_sound
from pipeapp.core.model.written.dates import DATE_ORDERS
from pipeapp.core.model.written.numbers import MARKS
from pipeapp.core.model.written.words import plain
from pipeapp.core.planning.replanning import keep_plan
from pipeapp.files.importing.findings import Choices, Question
from pipeapp.files.importing.grid import letter
from pipeapp.files.importing.kinds import KINDS
from pipeapp.files.importing.memory import remember_columns, remembered_columns
from pipeapp.files.importing.preview import Preview, preview_import
from pipeapp.files.importing.quantities import DIAMETER_UNITS, LENGTH_UNITS
from pipeapp.files.importing.source import Source, open_table
from pipeapp.files.project_reader import load_draft
from pipeapp.files.project_writer import save_project

# Each option that answers a question: its choices, or the name of its value, and its help.
_ANSWERS: dict[str, tuple[Collection[str] | str, str]] = {
    "date-order": (DATE_ORDERS, "the order of day, month and year in 03/04/2027"),
    "decimal": (MARKS, "the decimal mark, for 36.850"),
    "sheet": ("NAME", "the workbook's sheet that holds the table"),
    "unit": ("UNIT", "the unit, such as bbl, of volumes whose unit is missing or unknown"),
    "zone": ("ZONE", "the zone, such as Europe/Berlin or UTC+1, of times whose zone is missing or unknown"),
    "period": ("PERIOD", "the period of rows with no dates, as 2027-02 or 2027-02-01..2027-02-14"),
    "amounts": (("total", "daily", "hourly"), "whether the amounts are totals or rates"),
    "far-dates": (("keep", "time"), "keep dates that are far from the plan, or read the 2030 of 4 Feb 2030 as a time"),
    "swapped": (("keep", "swap"), "whether to swap the day and the month of date cells back"),
    "weeks": (("year", "plan"), "where week numbers are counted from"),
    "lot-volume": (("each", "all"), "whether the volume beside a number of lots is for each lot or for all"),
    "blanks": (("zero", "same"), "what a blank in a forecast means"),
    "blank-names": (("above",), "take a blank depot or product from the row above"),
    "gauges": (("use",), "take stocks that were gauged at another time as those at the start"),
    "length-unit": (LENGTH_UNITS, "the unit of lengths that have no unit"),
    "distances": (("total", "each"), "whether a distance or a volume is from the source, or of each segment"),
    "diameter-unit": (DIAMETER_UNITS, "the unit of diameters that have no unit"),
    "diameter": (("inside",), "take a diameter with no wall thickness as the inside one"),
    "old-fill": (("clear",), "clear line fill that does not fit the new line"),
    "first-row": (("source", "end"), "the end of the line that a list of line fill starts from"),
}
_MOST_OFFERED = 5


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    parser.add_argument("file", metavar="TABLE", type=Path, help="a CSV, TSV, .xlsx, .xls or .ods file")
    parser.add_argument("--out", metavar="PROJECT", type=Path, required=True, help="where to save the result")
    parser.add_argument("--table", choices=KINDS, help="the kind of table (default: orders)")
    parser.add_argument("--replace", action="store_true", help="remove what the table does not list")
    parser.add_argument(
        "--lot", metavar="VOLUME", type=options.positive, help="split each order evenly into lots of this size"
    )
    parser.add_argument(
        "--forget", action="store_true", help="forget the columns that you chose earlier for these headings"
    )
    settle = parser.add_argument_group("where the table can be read in more than one way")
    settle.add_argument("--encoding", metavar="NAME", type=_encoding, help="a text file's code page, as cp1251")
    for key, (values, text) in _ANSWERS.items():
        if isinstance(values, str):
            settle.add_argument(f"--{key}", metavar=values, help=text)
        else:
            settle.add_argument(f"--{key}", choices=values, help=text)
    for key, form, answers, text in (
        ("column", "FIELD=COLUMN", (), "a field's column, by letter or heading, as volume=E; volume= for none"),
        ("status", "STATUS=import|skip", ("import", "skip"), "what to do with the rows that have a status"),
        ("across", "LETTER=product|skip", ("product", "skip"), "whether a column's heading is a product"),
    ):
        pair = _pair(form, answers)
        settle.add_argument(
            f"--{key}", metavar=form, type=pair, action="append", default=[], help=f"{text}; may be repeated"
        )


def run(arguments: argparse.Namespace) -> int:
    """Imports the table and saves the project. If anything is wrong or unclear, it raises InputError instead."""
    # A large table makes many small objects and no cycles. Looking for cycles among them takes a fifth of the time.
    gc.disable()
    try:
        return _import(arguments)
    finally:
        gc.enable()


def _import(arguments: argparse.Namespace) -> int:
    # A draft will do, since the table may be just what it lacks. The result must have no errors.
    project = load_draft(arguments.project)
    preview = _preview(project, open_table(arguments.file), _choices(arguments), arguments.forget)
    findings = preview.findings
    if preview.project is None:
        raise InputError(*map(_as_fault, findings.unanswered), *map(_with_options, findings.faults))
    if preview.faulty:
        require_sound(replace(preview.project, plan=None))
    result = keep_plan(project, preview.project)
    if project.plan is not None and find_faults(project):
        require_sound(result)
    save_project(with_colours_kept(project, result), arguments.out)
    if arguments.column or arguments.forget:
        remember_columns(preview.layout)
    for note in findings.notes:
        print(f"Note: {note}", file=sys.stderr)
    print(f"{preview.summary}.")
    return 0


def _choices(arguments: argparse.Namespace) -> Choices:
    keys = ("table", "encoding", *_ANSWERS)
    answers = {key: answer for key in keys if (answer := getattr(arguments, key.replace("-", "_")))}
    answers |= {f"status:{plain(status)}": answer for status, answer in arguments.status}
    answers |= {f"across:{column.upper()}": answer for column, answer in arguments.across}
    return Choices(arguments.replace, answers, dict(arguments.column), arguments.lot)


def _preview(project: Project, source: Source, choices: Choices, forget: bool) -> Preview:
    """Uses remembered columns only where they add to what the headings give, so that a script's results stay put."""
    preview = preview_import(project, source, choices)
    remembered = {} if forget or choices.columns else remembered_columns()
    earlier = remembered.get(preview.layout.signature, {})
    adds = any(letter(column) in earlier.values() for column in preview.layout.unused)
    if earlier and (preview.project is None or adds):
        return preview_import(project, source, replace(choices, remembered=remembered))
    return preview


def _as_fault(question: Question) -> Fault:
    option, _, subject = question.key.partition(":")
    offers = []
    for answer, label in list(question.options.items())[:_MOST_OFFERED]:
        offer = f"--{option} {_quoted(f'{subject}={answer}' if subject else answer)}"
        offers.append(offer if label == answer else f"{offer} [{label}]")
    return Fault(question.where, question.what, f"Give {' or '.join(offers)}")


def _quoted(value: str) -> str:
    bare = all(each.isalnum() or each in "_-+=/" for each in value)
    return value if bare else '"' + value.replace('"', '\\"') + '"'


def _with_options(fault: Fault) -> Fault:
    if fault.path[:1] != ("columns",):
        return fault
    return replace(fault, remedy=f"{fault.remedy}, with {' or '.join(f'--column {offer}' for offer in fault.path[1:])}")


def _encoding(name: str) -> str:
    try:
        b"    ".decode(name, "replace")
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{quote(name)} is not an encoding. Name one as cp1252 or utf-8") from None
    return name


def _pair(form: str, answers: Collection[str]) -> Callable[[str], tuple[str, str]]:
    def pair(text: str) -> tuple[str, str]:
        name, equals, value = (part.strip() for part in (text.rpartition("=") if answers else text.partition("=")))
        if not equals or (answers and value not in answers):
            raise argparse.ArgumentTypeError(f"{quote(text)} cannot be read. Write it as {form}")
        return name, value

    return pair
