"""What the charts mark: each breach, each slow spell, and each outage that does not stop the whole line."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from pipeapp.core.model.display import Display
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import TimedOutage
from pipeapp.core.scoring.run import Run
from pipeapp.core.views import narration

Kind = Literal["Forbidden contact", "Small batch", "Close cut", "Slow", "Local outage"]


@dataclass(frozen=True)
class Mark:
    """Something to point out at a time and a place.

    Attributes:
        kind: What it is, as the key of a chart names it.
        start: When it happens or begins, in hours.
        end: When it is over. A breach ends when it starts.
        station: Where it is. For a segment, this is the station at its inlet.
        segment: The segment, unless it is at the station itself.
        parcel: The code of the parcel that it concerns, if any.
        sentence: Gives it in words. That can be slow, so it is done only when the user points at it.
    """

    kind: Kind
    start: float
    end: float
    station: int
    segment: int | None
    parcel: int | None
    sentence: Callable[[], str]

    def covers(self, time: float) -> bool:
        """Tells whether it goes on from a time."""
        return self.start - TOLERANCE <= time < self.end - TOLERANCE


def all_marks(run: Run) -> list[Mark]:
    """Lists the breaches, then the slow spells, and then the outages."""
    return [*breach_marks(run), *slow_marks(run), *outage_marks(run)]


def breach_marks(run: Run) -> list[Mark]:
    """Lists the forbidden contacts, small batches and close cuts."""
    score, timeline, network = run.score, run.timeline, run.problem.network
    marks = []
    forbidden = [(index, contact) for index, contact in enumerate(score.contacts) if contact.rule.forbidden]
    times = timeline.starts([contact.pumped for _, contact in forbidden]).tolist()
    for (index, contact), time in zip(forbidden, times, strict=True):
        parcel = contact.behind if timeline.parcel(contact.behind).planned else contact.ahead
        place, words = (network.start_of(contact.segment), contact.segment), partial(_contact_sentence, run, index)
        marks.append(Mark("Forbidden contact", time, time, *place, parcel, words))
    for small in score.small_batches:
        time, words = timeline.start(small.pumped), partial(narration.small_batch_sentence, run, small)
        marks.append(
            Mark("Small batch", time, time, network.start_of(small.segment), small.segment, small.parcel, words)
        )
    for cut in score.close_cuts:
        time, words = timeline.finish(cut.pumped), partial(narration.close_cut_sentence, run, cut)
        marks.append(Mark("Close cut", time, time, cut.station, None, cut.taken, words))
    return marks


def tank_breaches(run: Run) -> dict[tuple[str, str], list[Mark]]:
    """Gives the breaches that concern each tank, by its station and product.

    A close cut concerns the tank that takes it. Any other breach concerns each tank that its batch goes on to.
    """
    network, timeline = run.problem.network, run.timeline
    found: dict[tuple[str, str], list[Mark]] = {}
    for mark in breach_marks(run):
        if mark.parcel is None:
            continue
        parcel = timeline.parcel(mark.parcel)
        stations = {network.names[mark.station]}
        if mark.segment is not None:
            orders = timeline.mix_in(mark.parcel, mark.segment) if parcel.planned else ()
            stations = {run.project.orders[order].destination for order in orders}
        for station in stations:
            found.setdefault((station, parcel.product), []).append(mark)
    return found


def slow_marks(run: Run) -> list[Mark]:
    """Lists the times in which a segment or a station is below its minimum rate."""
    marks = []
    for spell in run.score.slow_spells:
        station, words = _station_of(run, spell.station, spell.segment), partial(narration.slow_sentence, run, spell)
        marks.append(Mark("Slow", spell.start, spell.end, station, spell.segment, spell.parcel, words))
    return marks


def outage_marks(run: Run) -> list[Mark]:
    """Lists the outages of one station or segment, and those that only reduce the pump's rate."""
    marks = []
    for outage in run.problem.timed_outages:
        if not outage.record.stops_whole_line and outage.end > 0 and outage.start < run.timeline.end:
            station = _station_of(run, outage.station, outage.segment)
            words = partial(outage_sentence, run.display, outage)
            marks.append(Mark("Local outage", outage.start, outage.end, station, outage.segment, None, words))
    return marks


def outage_sentence(show: Display, outage: TimedOutage) -> str:
    """Says what an outage limits, when and why."""
    record = outage.record
    state = f"is limited to {show.rate(record.max_rate)}" if record.max_rate else "is out of service"
    reason = f" Reason: {record.reason}" if record.reason else ""
    span = f"from {show.at(outage.start)} to {show.at(outage.end)}"
    return f"Outage: {narration.outage_place(record)} {state} {span}.{reason}"


def _contact_sentence(run: Run, index: int) -> str:
    return narration.contact_sentence(run, run.interfaces[index])


def _station_of(run: Run, station: int | None, segment: int | None) -> int:
    if segment is not None:
        return run.problem.network.start_of(segment)
    return run.problem.network.first if station is None else station
