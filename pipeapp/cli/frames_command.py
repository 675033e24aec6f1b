"""pipeapp frames"""

import argparse
import json
from collections.abc import Iterable
from typing import Any

from pipeapp.cli import options, printing
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.views.frames import Frame, Slug, whole_frames
from pipeapp.core.views.matrix import segment_text


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_sequence(parser)
    parser.add_argument(
        "--reversed",
        action="store_true",
        help="the heuristic's mirrored run: a way of computing a sequence; the real line never runs backwards",
    )
    parser.add_argument("--until", metavar="TIME", help="the last frame (default: the end of the run)")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    project = options.load_and_warn(arguments.project)
    until = None if arguments.until is None else options.hours_of(arguments.until, project, "--until")
    frames: Iterable[Frame]
    if arguments.reversed:
        if arguments.sequence is not None:
            evaluate(project, arguments.sequence)
        shown = reversed_flow(Problem(project)).mirrored
        if shown is None:
            what = "a very small order would make the mirrored run pass the limit on events"
            raise InputError(Fault("--reversed", what, "Leave that order out, or look at the forward run"))
        frames = (frame.mirrored() for frame in whole_frames(shown, until))
    else:
        shown = evaluate(project, arguments.sequence)
        frames = whole_frames(shown, until)
    if arguments.json:
        # Written as they come, since a long run's frames need not all fit in memory.
        print('{"frames": [', end="")
        for index, frame in enumerate(frames):
            record = {"time": frame.time, "segments": segments_document(frame.segments)}
            print("," * bool(index), json.dumps(record), sep="\n", end="")
        print("]}")
    else:
        header = ["Time", *(f"{segment.upstream} > {segment.downstream}" for segment in project.segments)]
        rows = [[shown.display.time(frame.time), *map(segment_text, frame.segments)] for frame in frames]
        printing.print_table(header, rows, right=(0,))
    return printing.exit_status(shown)


def segments_document(segments: Iterable[Iterable[Slug]]) -> list[list[dict[str, Any]]]:
    return [[_piece(slug) for slug in slugs] for slugs in segments]


def _piece(slug: Slug) -> dict[str, Any]:
    batch = slug.batch
    if batch is None:
        return {"order": None, "volume": slug.volume, "planned": False}
    return {"order": batch.label, "volume": slug.volume, "planned": batch.planned, "product": batch.product}
