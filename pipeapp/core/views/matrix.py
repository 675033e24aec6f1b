"""The flow matrix (the dissertation's section 2.4.2): a row for each period, with the line's contents."""

from collections.abc import Iterable
from dataclasses import dataclass

from pipeapp.core.model.display import number
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.frames import Slug, activity_from, contents_at


@dataclass(frozen=True)
class MatrixRow:
    """The line at the end of a period, and the stations where product entered and left during it."""

    time: int
    segments: tuple[tuple[Slug, ...], ...]
    entries: frozenset[int]
    deliveries: frozenset[int]

    def mirrored(self) -> "MatrixRow":
        """A row of a mirrored run, laid out the real line's way round."""
        last = len(self.segments)
        entries, deliveries = (frozenset(last - s for s in marks) for marks in (self.entries, self.deliveries))
        return MatrixRow(self.time, tuple(slugs[::-1] for slugs in self.segments[::-1]), entries, deliveries)


def matrix_row(run: Run, time: int) -> MatrixRow:
    before, after = run.clock.pumped(max(time - 1, 0)), run.clock.pumped(time)
    steps = run.flow.steps
    edges = steps.edges[steps.index(before) : steps.index(after - 1) + 1] if after > before else ()
    doings = [doing for edge in edges if (doing := activity_from(run, edge))]
    entries = frozenset(doing.source for doing in doings)
    return MatrixRow(time, contents_at(run, after), entries, frozenset(d.limit for d in doings if d.delivered))


def segment_text(slugs: Iterable[Slug]) -> str:
    """'B7 x3, B6* x2, empty x1', where a star marks product from beyond the plan."""
    return ", ".join(
        f"{slug.batch.label + '*' * (not slug.batch.planned) if slug.batch else 'empty'} x{number(slug.volume)}"
        for slug in slugs
    )
