"""pipeapp solve"""

import argparse
import sys
from pathlib import Path
from typing import Any

from pipeapp.cli import options, printing
from pipeapp.core.flow import Pumping
from pipeapp.core.narration import heuristic_stages
from pipeapp.core.results import solution_of
from pipeapp.core.solvers.job import DEFAULT_TIME_LIMIT, METHODS, Job
from pipeapp.core.solvers.reversed_flow import ReversedFlow
from pipeapp.core.solvers.solve import solve
from pipeapp.core.volumes import from_ticks
from pipeapp.files.project_writer import save_project


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument("--method", choices=METHODS, default="auto")
    parser.add_argument(
        "--time-limit", metavar="SECONDS", type=options.positive, help=f"default {DEFAULT_TIME_LIMIT:g}"
    )
    parser.add_argument("--iterations", metavar="N", type=options.whole_from(0), help="stop the search after N moves")
    parser.add_argument("--seed", metavar="N", type=options.whole_from(0), default=0)
    parser.add_argument("--out", metavar="PROJECT", type=Path, help="save the project with its new plan")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    project = options.load_and_warn(arguments.project)
    outcome = solve(project, Job(arguments.method, arguments.time_limit, arguments.iterations, arguments.seed))
    for note in outcome.notes:
        print(note, file=sys.stderr)
    staged = arguments.method == "reversed-flow"
    if arguments.json:
        document = printing.result_document(solution_of(outcome), outcome.run)
        printing.print_json(document | ({"reversed_flow": _stages(outcome.heuristic)} if staged else {}))
    else:
        if staged:
            rows = [[stage.name, stage.score, stage.sequence] for stage in heuristic_stages(outcome.heuristic)]
            printing.print_table(["Stage", "Objective", "Sequence"], rows, right=(1,))
            print()
        printing.print_run(outcome.run)
        print(f"Method {outcome.method}: {outcome.status}, in {outcome.seconds:.2f} s")
    # Last, so that a file that cannot be written does not cost the user the result.
    if arguments.out:
        save_project(outcome.run.planned_project, arguments.out)
    return printing.exit_status(outcome.run)


def _stages(heuristic: ReversedFlow) -> dict[str, Any]:
    orders = heuristic.problem.project.orders

    def pieces(pumping: Pumping) -> list[dict[str, Any]]:
        return [{"order": orders[order].id, "volume": from_ticks(ticks)} for order, ticks in pumping]

    return {
        "input_r": heuristic.problem.ids(heuristic.input_r),
        "output_r": pieces(heuristic.output_r),
        "f1": pieces(heuristic.f1),
        "f2": heuristic.f2.plan.sequence,
        "f3": heuristic.f3.plan.sequence,
        "f1_objective": heuristic.f1_run.score.objective,
        "f2_objective": heuristic.f2.score.objective,
        "f3_objective": heuristic.f3.score.objective,
    }
