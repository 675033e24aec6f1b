"""Reversibility (section 3.4): the steady deliveries, fed back in reverse, give back the input sequence."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from pipeapp.core.model.arrays import Ints
from pipeapp.core.model.display import number
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Piece
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run, Timing, run_pieces
from pipeapp.core.solvers.integer_program.simplest import require_simplest
from pipeapp.core.solvers.reversed_flow import mirror_project
from pipeapp.core.study.decomposition import UnitStream
from pipeapp.core.study.filling import steady_state
from pipeapp.core.views.frames import contents_at
from pipeapp.core.views.narration import Stage


@dataclass(frozen=True)
class Rewind:
    """`mirrored` starts with the line's contents at `time`: n periods into it, it shows time - n.

    `fed` has an order's index for each unit of one cycle, in the order in which the depots feed them back.
    """

    time: int
    fed: Ints
    mirrored: Run

    def returned(self, pumped: float) -> Ints:
        """The units that have come back to the source, up to a cycle of them. Each unit fed brings one."""
        timeline = self.mirrored.timeline
        out = timeline.all_receipts().before(len(self.fed) * TICKS)
        units = np.repeat(out.parcel % self.mirrored.problem.line.stride, (out.size // TICKS).astype(np.int64))
        return units[: min(int(pumped // TICKS), len(self.fed))]

    def recovered(self, pumped: float) -> Ints:
        """Those units, each put at the place in the cycle of the period that it undoes."""
        units = self.returned(pumped)
        return units[np.argsort((self.time - 1 - np.arange(len(units))) % len(self.fed))]

    @property
    def sequence(self) -> tuple[str, ...]:
        """The input sequence that the whole run recovers."""
        return self.mirrored.problem.ids(dict.fromkeys(self.recovered(self.mirrored.timeline.total).tolist()))

    def time_text(self, elapsed: float) -> str:
        return f"t = {number(self.time - elapsed, 2)}"

    def stages(self, pumped: float) -> list[Stage]:
        problem = self.mirrored.problem
        return [
            Stage("Fed back", "the steady deliveries, last first", units_text(problem.ids(self.fed))),
            Stage("Returned", "as it comes back to the source", units_text(problem.ids(self.returned(pumped)))),
            Stage("Recovered input", "the same, in pumping order", units_text(problem.ids(self.recovered(pumped)))),
        ]


def units_text(units: Iterable[str | None]) -> str:
    """'5 x2, 4 x1, idle x2'."""
    return ", ".join(f"{'idle' if unit is None else unit} x{len(list(alike)):,}" for unit, alike in groupby(units))


def usual_rewind_time(steady: UnitStream) -> int:
    """The end of the first cycle that lies wholly in the steady state: 40 in the dissertation's Figure 3.5."""
    cycle = len(steady.orders)
    return (-(-(steady.first - 1) // cycle) + 1) * cycle


def rewind(run: Run, time: int) -> Rewind:
    require_simplest("Reversibility", run.problem, run.timing.holds)
    steady = steady_state(run)
    if time < steady.first:
        what = f"t = {time:,} is before the steady state"
        raise InputError(Fault("Reversibility", what, f"Choose a time from {steady.first:,} on"))
    if time > MAX_FRAMES:
        what = f"t = {time:,} passes the limit of {MAX_FRAMES:,} periods"
        raise InputError(Fault("Reversibility", what, "Choose an earlier time, or give the volumes in a larger unit"))
    cycle = len(steady.orders)
    fed = steady.orders[(time - np.arange(cycle) - steady.first) % cycle]

    fill = [
        tuple(Piece(slug.parcel.label, slug.volume) for slug in slugs[::-1] if slug.parcel)
        for slugs in contents_at(run.reaching(time), time * TICKS)[::-1]
    ]
    held: Counter[str] = Counter()
    for piece in (piece for pieces in fill for piece in pieces):
        held[piece.order] += round(piece.volume)
    empty = mirror_project(run.problem)
    mirror = replace(
        empty,
        segments=tuple(replace(s, contents=pieces) for s, pieces in zip(empty.segments, fill, strict=True)),
        orders=tuple(replace(order, volume=order.volume + held[order.id]) for order in empty.orders),
    )
    pumping = [(order, len(list(alike)) * TICKS) for order, alike in groupby(fed.tolist())]
    return Rewind(time, fed, run_pieces(Problem(mirror), pumping, Timing()))
