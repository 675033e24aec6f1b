"""Why a tank goes outside its limits, and which batch ends that."""

from dataclasses import dataclass

import numpy as np

from pipeapp.core.model.faults import listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import TankLevel, TankProblem, tank_name
from pipeapp.core.simulation.timeline import Parcel, Stream
from pipeapp.core.views.charts.batches import PumpingOrder
from pipeapp.core.views.narration import outage_place, pause_reason
from pipeapp.core.views.spell_flows import hours_slowed_by
from pipeapp.core.views.tank_cover import rounded_volume


@dataclass(frozen=True)
class TankExplanation:
    """One tank problem in words.

    Attributes:
        what: What happens, when, and by how much.
        why: Its cause.
        ending: What ends it.
        parcel: What the user would change: the batch that ends a shortage, or the one that causes an overflow.
    """

    what: str
    why: str
    ending: str
    parcel: Parcel | None

    @property
    def text(self) -> str:
        """All of it, as one paragraph."""
        return " ".join(filter(None, (self.what, self.why, self.ending)))


@dataclass(frozen=True)
class _Transfer:
    """All that one batch, by its first parcel's code, brings to a tank or takes from it."""

    code: int
    parcel: Parcel
    start: float
    end: float
    volume: float


def explain_tank_problem(run: Run, level: TankLevel, problem: TankProblem) -> TankExplanation:
    """Explains a time in which a tank is below its minimum or above its capacity."""
    flow, show, tank = run.timeline.tank_flow(level.tank), run.display, level.tank
    received, pumped = _transfers(run, flow.received), _transfers(run, flow.pumped_out)
    within = (level.times >= problem.start) & (level.times <= problem.end)
    levels = np.append(level.levels[within], np.interp(problem.end, level.times, level.levels))
    span = f"from {show.at(problem.start)} to {show.at(problem.end)}"
    if problem.kind == "overflow":
        what = f"The {tank_name(tank)} overflows {span}, by up to {rounded_volume(show, levels.max() - tank.capacity)}."
        return _overflow(run, level, problem, what, received, pumped)
    depth = rounded_volume(show, tank.minimum - levels.min())
    what = f"The {tank_name(tank)} is below its minimum {span}, by up to {depth}."
    # The level is back at the minimum, unless the shortage was only cut off by the horizon.
    recovers = problem.end < level.horizon - TOLERANCE or levels[-1] >= tank.minimum - 1e-7 * tank.capacity
    refill = next((t for t in reversed(received) if t.start < problem.end <= t.end + TOLERANCE), None)
    later = next((transfer for transfer in received if transfer.end > problem.end), None)
    if recovers:
        ending = f"The shortage is ended by {refill.parcel.name}." if refill else "Production ends the shortage."
    elif later is None:
        ending = "No batch ends the shortage before the horizon."
    else:
        ending = f"The shortage lasts to the horizon. The next to fill the tank is {later.parcel.name}."
    outflow = _at(pumped, problem.start)
    why = _shortage_cause(run, level, problem, received, outflow)
    key = (refill if recovers else later) or outflow
    return TankExplanation(what, why, ending, key.parcel if key else None)


def closing_sentence(run: Run, level: TankLevel) -> str:
    """Says by how much a tank misses its closing stock. It is empty if the tank does not."""
    if not level.closing_shortfall:
        return ""
    short, show = rounded_volume(run.display, level.closing_shortfall), run.display
    return f"At the horizon, {show.at(level.horizon)}, the {tank_name(level.tank)} is {short} below its closing stock."


def _shortage_cause(
    run: Run, level: TankLevel, problem: TankProblem, received: list[_Transfer], outflow: _Transfer | None
) -> str:
    show, start = run.display, problem.start
    coming = next((transfer for transfer in received if transfer.end > start + TOLERANCE), None)
    before = next((transfer for transfer in reversed(received) if transfer.end <= start + TOLERANCE), None)
    sentences = []
    if start <= 0 and level.tank.stock < level.tank.minimum:
        sentences.append("Its opening stock is already below the minimum.")
    elif outflow is not None:
        volume = rounded_volume(show, outflow.volume)
        return f"The line takes {volume} for {outflow.parcel.name} before the tank has enough."
    elif coming is not None and coming.start < start - TOLERANCE:
        delays = _delays(run, coming.start, problem.end)
        return f"The delivery from {coming.parcel.name} has begun, but is slower than the draw. {delays}".strip()
    elif before is not None:
        sentences.append(f"The {rounded_volume(show, before.volume)} from {before.parcel.name} is used up.")
    else:
        sentences.append("Its opening stock is used up.")
    if coming is None:
        sentences.append(f"No {'more ' if received else ''}{level.tank.product} is planned for it.")
    else:
        sentences += [_arrival(run, coming, start), _delays(run, before.end if before else 0, coming.start)]
    too_small = [t.parcel.name for t in received if start + TOLERANCE < t.end < problem.end - TOLERANCE]
    if too_small:
        sentences.append(f"What comes from {listing(too_small, 3)} is not enough.")
    return " ".join(filter(None, sentences))


def _arrival(run: Run, coming: _Transfer, needed: float) -> str:
    """Says when the next delivery starts, and where it has been until then."""
    show, order = run.display, PumpingOrder(run)
    late = f", {show.duration(coming.start - needed)} too late" if coming.start > needed + TOLERANCE else ""
    arrives = f"The next delivery, from {coming.parcel.name}, starts at {show.at(coming.start)}{late}."
    position = order.position_of(coming.code)
    if position is None or not late:
        return arrives
    pumped = float(order.starts[position])
    behind = f", after {run.batches[position - 1].id}," if position else ""
    travels = show.duration(coming.start - pumped)
    return f"{arrives} That batch is pumped from {show.at(pumped)}{behind} and takes {travels} to get there."


def _delays(run: Run, start: float, end: float) -> str:
    """Says what holds the line back between two times, and which earlier outages have made it late by then."""
    # After a hold or a wait, the line goes on at a set time. What delayed it before that no longer matters.
    waits = [pause.end for pause in run.timeline.pauses if pause.reason != "outage" and pause.start < end - TOLERANCE]
    since = max(waits, default=0)
    sentences = [_stops(run, start, end, "Meanwhile"), _stops(run, since, start, "Before that,")]
    slowed = {outage: hours_slowed_by(run, outage, since, end) for outage in run.problem.timed_outages}
    if slowed and slowed[worst := max(slowed, key=slowed.__getitem__)] > TOLERANCE:
        hours = run.display.duration(slowed[worst])
        sentences.append(f"An outage of {outage_place(worst.record)} slows the line for {hours}.")
    return " ".join(filter(None, sentences))


def _stops(run: Run, start: float, end: float, when: str) -> str:
    """Says for how long the line is stopped between two times, and the main reason. `when` opens the sentence."""
    hours: dict[str, float] = {}
    for pause in run.timeline.pauses:
        if (overlap := min(pause.end, end) - max(pause.start, start)) > TOLERANCE:
            hours[pause_reason(pause)] = hours.get(pause_reason(pause), 0) + overlap
    if not hours:
        return ""
    reason = ("mostly " if len(hours) > 1 else "") + max(hours, key=hours.__getitem__)
    return f"{when} the line is stopped for {run.display.duration(sum(hours.values()))} ({reason})."


def _overflow(
    run: Run, level: TankLevel, problem: TankProblem, what: str, received: list[_Transfer], pumped: list[_Transfer]
) -> TankExplanation:
    show, tank = run.display, level.tank
    outflow = next((t for t in pumped if t.start < problem.end <= t.end + TOLERANCE), None)
    if np.interp(problem.end, level.times, level.levels) > tank.capacity * (1 + 1e-7):
        ending = "Nothing ends the overflow in the time that is planned."
    else:
        ending = f"The overflow ends as {outflow.parcel.name} is pumped." if outflow else "The draw ends the overflow."
    if problem.start <= 0 and tank.stock > tank.capacity:
        return TankExplanation(what, "Its opening stock is already above the capacity.", ending, None)
    if (inflow := _at(received, problem.start)) is None:
        why = f"Production fills it faster than the line takes {tank.product} away."
        return TankExplanation(what, why, ending, outflow.parcel if outflow else None)
    room = max(tank.capacity - float(np.interp(inflow.start, level.times, level.levels)), 0)
    why = (
        f"From {show.at(inflow.start)} it receives {rounded_volume(show, inflow.volume)} from {inflow.parcel.name}, "
        f"and it then has room for only {rounded_volume(show, room)}."
    )
    return TankExplanation(what, why, ending, inflow.parcel)


def _at(transfers: list[_Transfer], time: float) -> _Transfer | None:
    return next((t for t in transfers if t.start - TOLERANCE <= time < t.end - TOLERANCE), None)


def _transfers(run: Run, stream: Stream) -> list[_Transfer]:
    """Groups a tank's stream by batch, in the order in which the batches begin."""
    timeline, codes = run.timeline, run.timeline.batch_heads(stream.parcel)
    starts, ends, volumes = timeline.starts(stream.at), timeline.finishes(stream.until), stream.size / TICKS
    found = []
    for code in dict.fromkeys(codes.tolist()):
        own = codes == code
        times = float(starts[own].min()), float(ends[own].max())
        found.append(_Transfer(code, timeline.parcel(code), *times, float(volumes[own].sum())))
    return found
