"""Where each order is at a moment, and when it arrives."""

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import listing
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.descriptions import verdict_on
from pipeapp.core.views.filtering import Found


class Whereabouts:
    """Answers for one run at one time. Orders go by their indices in the run's project."""

    def __init__(self, run: Run, time: float) -> None:
        self._run, self._time = run, time
        timeline = run.timeline
        self._pumped = timeline.pumped(time)
        self._segments: dict[int, list[int]] = {}
        for segment, contents in enumerate(timeline.contents(self._pumped)):
            for code, _ in contents:
                if code >= 0 and timeline.parcel(code).planned:
                    for order in timeline.mix_in(code, segment):
                        self._segments.setdefault(order, []).append(segment)

    def place(self, order: int, brief: bool = False) -> str:
        """Says where an order is: at its source, between two stations, arriving or delivered.

        The `brief` wording is for a narrow column. It names only the station that the order's front comes to next.
        """
        timeline, project = self._run.timeline, self._run.project
        if self._pumped >= timeline.last_drop[order] - timeline.tolerance:
            return "delivered"
        if self._pumped > timeline.first_drop[order] + timeline.tolerance:
            return "partly delivered"
        segments = self._segments.get(order)
        if not segments:
            return "not yet pumped" if brief else f"waiting at {project.orders[order].source}"
        if brief:
            return f"before {project.segments[segments[-1]].downstream}"
        return f"between {project.segments[segments[0]].upstream} and {project.segments[segments[-1]].downstream}"

    def sentence(self, order: int) -> str:
        """Says where an order is, when it arrives and whether that is on time."""
        show, wanted, delivery = self._run.display, self._run.project.orders[order], self._run.score.deliveries[order]
        text = (
            f"At {show.at(self._time)}, {wanted.id} is {self.place(order)}. "
            f"It arrives at {wanted.destination} from {show.at(delivery.start)} to {show.at(delivery.finish)}"
        )
        has_window = wanted.earliest is not None or wanted.latest is not None
        return f"{text}, {verdict_on(delivery, show)}." if has_window else f"{text}."


def arrival_of(run: Run, found: Found) -> str:
    """Says when a search result arrives, in words that follow its name."""
    show, index = run.display, run.problem.index
    orders = [index[order] for order in found.orders if order in index]
    if not orders:
        return "has no orders"
    deliveries = [run.score.deliveries[order] for order in orders]
    if found.kind == "batch":
        start, finish = _batch_delivered(run, found.name)
    else:
        start, finish = min(each.start for each in deliveries), max(each.finish for each in deliveries)
    span = f"from {show.at(start)} to {show.at(finish)}"
    if found.kind in ("shipper", "depot"):
        return f"receives {count(len(orders), 'order')} {span}"
    depots = dict.fromkeys(run.project.orders[order].destination for order in orders)
    return f"arrives at {listing(depots, 2)} {span}"


def _batch_delivered(run: Run, batch: str) -> tuple[float, float]:
    """Gives the times of a batch's first and last drop. Its orders may have more in other batches."""
    timeline, volumes = run.timeline, []
    for station in timeline.network.stations:
        taken = timeline.receipts(station)
        for code, at, until in zip(taken.parcel, taken.at, taken.until, strict=True):
            if timeline.parcel(code).planned and timeline.parcel(code).batch == batch:
                volumes += [at, until]
    return timeline.start(min(volumes, default=0)), timeline.finish(max(volumes, default=0))
