"""Reversibility (section 3.4): when the steady deliveries are fed back in reverse, the input sequence returns."""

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
    """The steady deliveries, fed back into the line.

    Attributes:
        time: The time in the real run at which the feeding starts.
        fed: An order's index for each unit of one cycle, in the order in which the depots feed them back.
        mirrored: The run of the mirrored line. It starts with the contents at `time`. After n periods it shows time -
            n.
    """

    time: int
    fed: Ints
    mirrored: Run

    def returned(self, pumped: float) -> Ints:
        """Gives the units that have come back to the source, up to one cycle. Each unit that is fed brings one back."""
        timeline = self.mirrored.timeline
        out = timeline.all_receipts().before(len(self.fed) * TICKS)
        units = np.repeat(out.parcel % self.mirrored.problem.line.stride, (out.size // TICKS).astype(np.int64))
        return units[: min(int(pumped // TICKS), len(self.fed))]

    def recovered(self, pumped: float) -> Ints:
        """Gives the returned units in the order in which they were first pumped."""
        units = self.returned(pumped)
        return units[np.argsort((self.time - 1 - np.arange(len(units))) % len(self.fed))]

    @property
    def sequence(self) -> tuple[str, ...]:
        """The input sequence that the whole run recovers."""
        return self.mirrored.problem.ids(dict.fromkeys(self.recovered(self.mirrored.timeline.total).tolist()))

    def time_text(self, elapsed: float) -> str:
        """Gives the real run's time, after `elapsed` periods of feeding back."""
        return f"t = {number(self.time - elapsed, 2)}"

    def stages(self, pumped: float) -> list[Stage]:
        """Describes what was fed back, what has returned and what that recovers, once `pumped` has been fed."""
        problem = self.mirrored.problem
        return [
            Stage("Fed back", "the steady deliveries, last first", units_text(problem.ids(self.fed))),
            Stage("Returned", "as it comes back to the source", units_text(problem.ids(self.returned(pumped)))),
            Stage("Recovered input", "the same, in pumping order", units_text(problem.ids(self.recovered(pumped)))),
        ]


def units_text(units: Iterable[str | None]) -> str:
    """Writes a stream of units briefly, as in '5 x2, 4 x1, idle x2'."""
    return ", ".join(f"{'idle' if unit is None else unit} x{len(list(alike)):,}" for unit, alike in groupby(units))


def usual_rewind_time(steady: UnitStream) -> int:
    """Gives the end of the first cycle that lies wholly in the steady state. In Figure 3.5, that is 40."""
    cycle = len(steady.orders)
    return (-(-(steady.first - 1) // cycle) + 1) * cycle


def rewind(run: Run, time: int) -> Rewind:
    """Feeds the steady deliveries back from a time. Raises InputError if the project or the time does not allow it."""
    require_simplest("Reversibility", run.problem, run.timing.holds)
    steady = steady_state(run)
    if time < steady.first:
        what = f"t = {time:,} is before the steady state"
        raise InputError(Fault("Reversibility", what, f"Choose a time of {steady.first:,} or later"))
    if time > MAX_FRAMES:
        what = f"t = {time:,} is beyond the limit of {MAX_FRAMES:,} periods"
        raise InputError(Fault("Reversibility", what, "Choose an earlier time, or give the volumes in a larger unit"))
    cycle = len(steady.orders)
    fed = steady.orders[(time - np.arange(cycle) - steady.first) % cycle]

    fill = [
        tuple(Piece(stretch.parcel.label, stretch.volume) for stretch in stretches[::-1] if stretch.parcel)
        for stretches in contents_at(run.extended_to(time), time * TICKS)[::-1]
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
