"""When each source pumps and each depot receives, as spans of time in which product really moves."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints, edges_of
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.legacy.stream import Stream


@dataclass(frozen=True)
class Spans:
    """Span i is batch `batch[i]` at station `station[i]`, from `start[i]` to `end[i]` hours. They never overlap."""

    batch: Ints
    station: Ints
    start: Floats
    end: Floats

    def __len__(self) -> int:
        return len(self.batch)

    def select(self, which: Bools | Ints | slice) -> "Spans":
        return Spans(self.batch[which], self.station[which], self.start[which], self.end[which])

    def between(self, start: float, end: float) -> "Spans":
        """Those that reach into a stretch of time."""
        return self.select(slice(np.searchsorted(self.end, start, "left"), np.searchsorted(self.start, end, "right")))


def pumping_spans(run: Run) -> Spans:
    return _spans(run, run.flow.injections, run.problem.line.source)


def delivery_spans(run: Run) -> Spans:
    """A delivery has several spans if a pause, or a delivery upstream, breaks it."""
    return _spans(run, run.flow.deliveries, run.problem.line.destination)


def _spans(run: Run, stream: Stream, stations: Ints) -> Spans:
    stream = stream.select(stream.at < run.flow.end).coalesced()
    starts, ends = run.clock.starts(stream.at), run.clock.finishes(np.minimum(stream.until, run.flow.end))
    # Span i is cut by pauses first[i] to after[i], into the parts that lie between them.
    pauses = np.array([(pause.start, pause.end) for pause in run.clock.pauses]).reshape(-1, 2)
    first = np.searchsorted(pauses[:, 1], starts + TOLERANCE, "right")
    after = np.maximum(np.searchsorted(pauses[:, 0], ends - TOLERANCE, "left"), first)
    parts = after - first + 1
    whole = np.repeat(np.arange(len(stream)), parts)
    next_pause = first[whole] + np.arange(len(whole)) - edges_of(parts)[whole]
    start = np.maximum(starts[whole], np.append(-np.inf, pauses[:, 1])[next_pause])
    end = np.minimum(ends[whole], np.append(pauses[:, 0], np.inf)[next_pause])
    batches = stream.batch[whole]
    return Spans(batches, stations[run.problem.line.order_of(batches)], start, end).select(end - start > TOLERANCE)
