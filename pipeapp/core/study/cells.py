"""Shows the line as cells of one unit each (section 2.4), and lays out its flow matrix for a spreadsheet."""

from collections.abc import Iterable, Iterator

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.solvers.integer_program.simplest import few_cells, orders_to_pump, require, unit_pace, whole_units
from pipeapp.core.solvers.reversed_flow import reversed_flow
from pipeapp.core.study.reversibility import Rewind
from pipeapp.core.views.frames import Stretch, last_period
from pipeapp.core.views.matrix import matrix_row, segment_text

_MOST_ENTRIES = 5_000_000

Rows = list[list[str | int]]


def require_cells(problem: Problem) -> None:
    """Raises InputError if the line cannot be shown in cells."""
    require("The unitised line", whole_units(problem), few_cells(problem))


def cells_of(segments: Iterable[Iterable[Stretch]]) -> list[Parcel | None]:
    """Lists what is in each cell, upstream first. An empty cell is None."""
    return [stretch.parcel for stretches in segments for stretch in stretches for _ in range(round(stretch.volume))]


def forward_matrix(run: Run) -> Rows:
    """Gives a run's flow matrix: a heading row, and then a row for each period."""
    return list(_matrix(run, run.problem, mirrored=False))


def reversed_matrix(problem: Problem) -> Rows:
    """Gives the flow matrix of the heuristic's mirrored run, as in Figure 3.8."""
    require("The reversed flow matrix", orders_to_pump(problem))
    run = reversed_flow(problem).mirrored
    if run is None:
        what = "a very small order would give the mirrored run more events than the limit"
        raise InputError(Fault("The reversed flow matrix", what, "Leave that order out"))
    return list(_matrix(run, problem, mirrored=True))


def rewind_matrix(rewind: Rewind, problem: Problem) -> Rows:
    """Gives the flow matrix of deliveries that are fed back. Its time counts down, as in Figure 3.5."""
    header, *rows = _matrix(rewind.mirrored, problem, mirrored=True)
    return [header, *([rewind.time - elapsed, *row[1:]] for elapsed, row in enumerate(rows))]


def _matrix(run: Run, real: Problem, mirrored: bool) -> Iterator[list[str | int]]:
    """Gives each station a column. Between them, each cell has a column, or else each segment has one."""
    project, problem = real.project, run.problem
    unitised = not any((*whole_units(problem), *few_cells(problem), *unit_pace(problem, run.timing.holds)))
    header: list[str | int] = ["Period" if run.display.in_periods else "Hour", project.stations[0].name]
    for segment in project.segments:
        name = f"{segment.upstream} > {segment.downstream}"
        header += [f"{name} cell {cell + 1}" for cell in range(round(segment.volume))] if unitised else [name]
        header.append(segment.downstream)
    last, most = last_period(run), min(MAX_FRAMES, _MOST_ENTRIES // len(header))
    if last > most:
        what = f"its {last + 1:,} rows are more than the limit of {most:,}"
        raise InputError(Fault("The flow matrix", what, "Use a higher rate, or a larger unit of volume"))
    yield header
    for time in range(last + 1):
        row = matrix_row(run, time).mirrored() if mirrored else matrix_row(run, time)
        marks = [_mark(station in row.entries, station in row.deliveries) for station in range(len(project.stations))]
        entries: list[str | int] = [time, marks[0]]
        for stretches, mark in zip(row.segments, marks[1:], strict=True):
            entries += map(_cell_text, cells_of([stretches])) if unitised else [segment_text(stretches)]
            entries.append(mark)
        yield entries


def _mark(entered: bool, left: bool) -> str:
    if entered:
        return "in out" if left else "in"
    return "out" if left else ""


def _cell_text(parcel: Parcel | None) -> str:
    if parcel is None:
        return ""
    return parcel.label if parcel.planned else f"{parcel.label}*"
