"""The flow matrix (the dissertation's section 2.4.2): a row for each period, with the line's contents."""

from collections.abc import Iterable
from dataclasses import dataclass

from pipeapp.core.model.display import number
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.frames import Stretch, activity_in, contents_at, pumped_by


@dataclass(frozen=True)
class MatrixRow:
    """The line at the end of a period, and the stations where product entered and left during it."""

    time: int
    segments: tuple[tuple[Stretch, ...], ...]
    entries: frozenset[int]
    deliveries: frozenset[int]

    def mirrored(self) -> "MatrixRow":
        """Gives a row of a mirrored run, laid out the real line's way round."""
        last = len(self.segments)
        entries, deliveries = (frozenset(last - s for s in marks) for marks in (self.entries, self.deliveries))
        return MatrixRow(self.time, tuple(stretches[::-1] for stretches in self.segments[::-1]), entries, deliveries)


def matrix_row(run: Run, time: int) -> MatrixRow:
    """Gives the row for the period that ends at a time."""
    before, after = pumped_by(run, max(time - 1, 0)), pumped_by(run, time)
    spells, tolerance = run.timeline.spells, run.timeline.tolerance
    during = range(spells.until.searchsorted(before + tolerance), spells.at.searchsorted(after - tolerance))
    activities = [activity_in(run, spell) for spell in during] if after > before else []
    entries = frozenset(activity.source for activity in activities)
    deliveries = frozenset(receipt.station for activity in activities for receipt in activity.receipts)
    return MatrixRow(time, contents_at(run, after), entries, deliveries)


def segment_text(stretches: Iterable[Stretch]) -> str:
    """Words a segment's contents, as 'B7 x3, B6* x2, empty x1'. A star marks product from beyond the plan."""
    return ", ".join(f"{stretch_label(stretch)} x{number(stretch.volume)}" for stretch in stretches)


def stretch_label(stretch: Stretch) -> str:
    """Names a stretch by its orders, joined with + where they are mixed, and with a star beyond the plan."""
    if stretch.parcel is None:
        return "empty"
    name = "+".join(piece.order for piece in stretch.pieces) or stretch.parcel.label
    return name if stretch.parcel.planned else f"{name}*"
