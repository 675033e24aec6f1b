"""pipeapp frames"""

import argparse
import json
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from pipeapp.cli import options, printing
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Piece
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.views.frames import Frame, Stretch, whole_frames
from pipeapp.core.views.matrix import segment_text


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the command's arguments."""
    options.add_project(parser)
    options.add_sequence(parser)
    parser.add_argument(
        "--reversed",
        action="store_true",
        help="list the heuristic's mirrored run. It is only a way to compute: the real line never runs backwards",
    )
    parser.add_argument("--until", metavar="TIME", help="the time of the last frame (default: the end of the run)")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    """Prints the line's contents at each whole hour or period."""
    project = options.load_and_warn(arguments.project)
    until = None if arguments.until is None else options.hours_of(arguments.until, project, "--until")
    frames: Iterable[Frame]
    if arguments.reversed:
        if arguments.sequence is not None:
            evaluate(project, arguments.sequence)
        problem = Problem(project)
        if not problem.network.is_straight:
            raise InputError(Fault("--reversed", "a line with branches has no mirror image", "Look at the forward run"))
        shown = reversed_flow(problem).mirrored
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
            print("," if index else "", json.dumps(record), sep="\n", end="")
        print("]}")
    else:
        header = ["Time", *(f"{segment.upstream} > {segment.downstream}" for segment in project.segments)]
        rows = [[shown.display.time(frame.time), *map(segment_text, frame.segments)] for frame in frames]
        printing.print_table(header, rows, right=(0,))
    return printing.exit_status(shown)


def segments_document(segments: Iterable[Iterable[Stretch]]) -> list[list[dict[str, Any]]]:
    """Gives a frame's segments in JSON's types. The orders of one mixed piece share a `part` number."""
    part_numbers = count(1)
    return [_segment(stretches, part_numbers) for stretches in segments]


def _segment(stretches: Iterable[Stretch], part_numbers: Iterator[int]) -> list[dict[str, Any]]:
    listed: list[dict[str, Any]] = []
    for stretch in stretches:
        parcel = stretch.parcel
        if parcel is None:
            listed.append({"order": None, "volume": stretch.volume, "planned": False})
            continue
        about: dict[str, Any] = {"planned": parcel.planned, "product": parcel.product}
        if len(stretch.pieces) > 1:
            about["part"] = next(part_numbers)
        if parcel.batch is not None:
            about["batch"] = parcel.batch
        pieces = stretch.pieces or (Piece(parcel.label, stretch.volume),)
        listed += [{"order": piece.order, "volume": piece.volume, **about} for piece in pieces]
    return listed
