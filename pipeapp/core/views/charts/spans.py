"""When each source pumps and each depot receives, as spans of time in which product really moves."""

from dataclasses import dataclass, replace

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints, edges_of
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Stream, Timeline


@dataclass(frozen=True)
class Spans:
    """Times in which something passes a station. They may overlap. Each field has an entry for each span.

    Attributes:
        what: A batch, by its first parcel's code, or an order, by its index.
        station: Where it is pumped or received.
        start: When that begins, in hours.
        end: When it is over.
        strip: Whether the station takes only some of the stream, while the rest flows on.
    """

    what: Ints
    station: Ints
    start: Floats
    end: Floats
    strip: Bools

    def __len__(self) -> int:
        return len(self.what)

    def select(self, which: Bools | Ints) -> "Spans":
        """Gives some of the spans."""
        return Spans(self.what[which], self.station[which], self.start[which], self.end[which], self.strip[which])

    def between(self, start: float, end: float) -> "Spans":
        """Gives the spans that reach into a stretch of time."""
        return self.select((self.end >= start) & (self.start <= end))


def pumping_spans(run: Run) -> Spans:
    """Gives when each batch is pumped, in time order, with the repeats and the flush."""
    timeline, stream = run.timeline, run.timeline.pumping
    batches, sources = timeline.batch_heads(stream.parcel), timeline.sources(stream.parcel)
    starts, ends = timeline.starts(stream.at), timeline.finishes(stream.until)
    return _without_pauses(timeline, _joined(Spans(batches, sources, starts, ends, np.zeros(len(stream), dtype=bool))))


def delivery_spans(run: Run) -> Spans:
    """Gives when each order is delivered. An order has several spans if its delivery is broken off and goes on."""
    timeline, network = run.timeline, run.problem.network
    rows: list[tuple[int, int, float, float, bool]] = []
    for segment in network.segments:
        station = network.end_of(segment)
        stream = timeline.receipts(station)
        stream = stream.select(timeline.planned(stream.parcel))
        if not len(stream):
            continue
        orders = {code: timeline.mix_received(code, station) for code in set(stream.parcel.tolist())}
        stretches = (stream.parcel, stream.at, stream.until, _is_strip(timeline, segment, stream))
        for code, at, until, strip in zip(*(column.tolist() for column in stretches), strict=True):
            rows += [(order, station, at, until, strip) for order in orders[code]]
    table = np.array(sorted(rows), dtype=np.float64).reshape(-1, 5).T
    what, stations = table[:2].astype(np.int64)
    spans = Spans(what, stations, timeline.starts(table[2]), timeline.finishes(table[3]), table[4] > 0)
    return _without_pauses(timeline, _joined(spans))


def _is_strip(timeline: Timeline, segment: int, taken: Stream) -> Bools:
    """Tells, for each stretch that the station at a segment's end takes, whether more than that arrives."""
    arriving = timeline.queue(segment).outflow.share_at((taken.at + taken.until) / 2)
    return arriving > taken.share * (1 + 1e-9)


def _joined(spans: Spans) -> Spans:
    """Joins each span to the one before it, if it only carries that on."""
    begins = np.ones(len(spans) + 1, dtype=bool)
    begins[1:-1] = (
        (spans.what[1:] != spans.what[:-1])
        | (spans.strip[1:] != spans.strip[:-1])
        | (spans.start[1:] > spans.end[:-1] + TOLERANCE)
    )
    return replace(spans.select(begins[:-1]), end=spans.end[begins[1:]])


def _without_pauses(timeline: Timeline, spans: Spans) -> Spans:
    """Cuts each span into the parts that lie between pauses."""
    pauses = np.array([(pause.start, pause.end) for pause in timeline.pauses]).reshape(-1, 2)
    # Span i is cut by the pauses from first[i] up to after[i].
    first = np.searchsorted(pauses[:, 1], spans.start + TOLERANCE, "right")
    after = np.maximum(np.searchsorted(pauses[:, 0], spans.end - TOLERANCE, "left"), first)
    parts = after - first + 1
    whole = np.repeat(np.arange(len(spans)), parts)
    next_pause = first[whole] + np.arange(len(whole)) - edges_of(parts)[whole]
    start = np.maximum(spans.start[whole], np.append(-np.inf, pauses[:, 1])[next_pause])
    end = np.minimum(spans.end[whole], np.append(pauses[:, 0], np.inf)[next_pause])
    return replace(spans.select(whole), start=start, end=end).select(end - start > TOLERANCE)
