"""`pipeapp analyse` runs the dissertation's analyses on a sequence, or exports its matrix or program."""

import argparse
import sys
from pathlib import Path
from typing import Any

from pipeapp.cli import options, printing
from pipeapp.cli.frames_command import segments_document
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Project
from pipeapp.core.scoring.cautions import unreachable_windows
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.integer_program.simplest import require_simplest
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.study.cells import forward_matrix, reversed_matrix, rewind_matrix
from pipeapp.core.study.decomposition import UnitStream, decompose
from pipeapp.core.study.filling import NEVER_FULL, farthest_first, first_full, steady_state
from pipeapp.core.study.reversibility import rewind, units_text, usual_rewind_time
from pipeapp.core.views.matrix import segment_text
from pipeapp.files.study_files import save_program, save_table


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments to its parser."""
    options.add_project(parser)
    options.add_sequence(parser)
    options.add_json(parser)
    exports = parser.add_argument_group(
        "exports", "Each writes a file in place of the analyses, unless --json is given."
    )
    exports.add_argument("--program", metavar="FILE.lp|.mps", type=Path, help="write the integer program")
    exports.add_argument("--matrix", metavar="FILE.csv", type=Path, help="write the flow matrix")
    which = exports.add_mutually_exclusive_group()
    which.add_argument("--reversed", action="store_true", help="write the matrix of the heuristic's mirrored run")
    which.add_argument(
        "--rewind",
        metavar="PERIOD",
        type=options.whole_from(0),
        help="write the matrix of the steady deliveries, fed back from this period",
    )


def run(arguments: argparse.Namespace) -> int:
    """Prints or writes what the arguments ask for, and gives the exit status."""
    if not arguments.matrix and (arguments.reversed or arguments.rewind is not None):
        option = "--reversed" if arguments.reversed else "--rewind"
        raise InputError(Fault(option, "it only chooses which matrix to write", "Add --matrix FILE.csv"))
    project = options.load_and_warn(arguments.project)
    analysing = arguments.json or not (arguments.program or arguments.matrix)
    shown = _run_of(project, arguments.sequence, tell=analysing or bool(arguments.matrix and not arguments.reversed))
    if analysing:
        require_simplest("The analysis", shown.problem, shown.timing.holds)
        if arguments.json:
            printing.print_json(_document(shown))
        else:
            _print(shown)
    if arguments.program:
        save_program(shown.problem, arguments.program)
    if arguments.matrix:
        if arguments.rewind is not None:
            rows = rewind_matrix(rewind(shown, arguments.rewind), shown.problem)
        else:
            rows = reversed_matrix(shown.problem) if arguments.reversed else forward_matrix(shown)
        save_table(rows, arguments.matrix)
    return printing.exit_status(shown)


def _run_of(project: Project, sequence: list[str] | None, tell: bool) -> Run:
    """Runs the given sequence, or else the stored plan, or else the heuristic's. With `tell`, it reports the last."""
    if sequence is not None or project.plan is not None:
        return evaluate(project, sequence)
    if tell:
        print("The project has no plan yet, so the sequence is the reversed-flow heuristic's.", file=sys.stderr)
    return reversed_flow(Problem(project)).best


def _document(run: Run) -> dict[str, Any]:
    full, steady, problem = first_full(run), steady_state(run), run.problem

    def stream(units: UnitStream) -> dict[str, Any]:
        return {"from": units.first, "orders": units.ids(run)}

    return {
        "sequence": run.plan.sequence,
        "farthest_first": problem.ids(farthest_first(problem)),
        "first_full_at": full and full.time,
        "first_full_contents": full and segments_document(full.segments),
        "steady_state_from": steady.first,
        "steady_delivery_sequence": steady.ids(run),
        "decomposition": [
            {"segment": part.segment + 1, "input": stream(part.inflow), "output": stream(part.outflow)}
            for part in decompose(run)
        ],
        "delivery_cases": {delivery.order: delivery.case for delivery in run.score.deliveries},
        "unreachable_windows": problem.ids(int(fault.path[1]) for fault in unreachable_windows(problem)),
    }


def _print(run: Run) -> None:
    full, steady, problem = first_full(run), steady_state(run), run.problem
    names = [f"{segment.upstream} > {segment.downstream}" for segment in run.project.segments]
    printing.print_run(run)
    print("\nDecomposition: one cycle of each stream, from the period in which it begins\n")
    rows = [
        [names[part.segment], side, f"{stream.first:,}", units_text(stream.ids(run))]
        for part in decompose(run)
        for side, stream in (("input", part.inflow), ("output", part.outflow))
    ]
    printing.print_table(["Segment", "Stream", "From", "Orders"], rows, right=(2,))
    print(f"\nFarthest first: {', '.join(problem.ids(farthest_first(problem)))}")
    if full is None:
        print(NEVER_FULL)
    else:
        print(f"The line is first full at t = {full.time:,}. A star marks a repeat.\n")
        contents = [[name, segment_text(stretches)] for name, stretches in zip(names, full.segments, strict=True)]
        printing.print_table(["Segment", "Contents, upstream first"], contents)
    print(f"\nThe steady state begins in period {steady.first:,}. It delivers: {units_text(steady.ids(run))}")
    if (time := usual_rewind_time(steady)) <= MAX_FRAMES:
        print(f"Feeding that back in reverse from t = {time:,} gives: {', '.join(rewind(run, time).sequence)}")
