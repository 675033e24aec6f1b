"""Why an order misses its window, in a sentence or two drawn from the run."""

import math
from dataclasses import replace

import numpy as np

from pipeapp.core.model.faults import listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Hold
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.cautions import shortest_deliveries, soonest_finishes
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.delays import Delay, delays_on_the_way, delays_while_delivered, pumpings, telling_pauses
from pipeapp.core.views.narration import outage_place

_MOST_NAMED = 3


def why_missed(run: Run, order_id: str) -> str:
    """Says why an order misses its window, with the main cause first. It is empty if the order is on time."""
    order = run.problem.index.get(order_id)
    if order is None or (case := run.score.deliveries[order].case) == "on time":
        return ""
    causes = {"late": _late, "early": _early, "early and late": _drawn_out}[case](run, order)
    return " ".join([sentence for sentence in (_why_impossible(run, order), *causes) if sentence][:2])


def _why_impossible(run: Run, order: int) -> str:
    problem, show = run.problem, run.display
    earliest, latest = problem.earliest[order], problem.latest[order]
    soonest, shortest = soonest_finishes(problem)[order], shortest_deliveries(problem)[order]
    width = float(problem.outages.to_open(latest) - problem.outages.to_open(earliest))
    if soonest > latest + TOLERANCE:
        waits = problem.ready[order] > 0 and problem.line.to_pump[order]
        ready = f"it is not ready until {show.at(problem.ready[order])}, and " if waits else ""
        return f"No plan can meet its window: {ready}it cannot finish before {show.at(soonest)} however it is pumped."
    if shortest > width + TOLERANCE:
        outside = " outside outages" if width < latest - earliest - TOLERANCE else ""
        return (
            f"No plan can meet its window: {run.project.orders[order].destination} needs at least "
            f"{show.duration(shortest)} to receive it, and the window allows {show.duration(width)}{outside}."
        )
    return ""


def _late(run: Run, order: int) -> list[str]:
    """Puts first a pause that is as long as the lateness, since it is unusual, and then any delay that is."""
    late = run.score.deliveries[order].late - TOLERANCE
    pauses = [delay for delay in telling_pauses(run, order) if delay.hours >= late][:1]
    delays = [delay for delay in delays_on_the_way(run, order) if all(delay.kind != pause.kind for pause in pauses)]
    leading = [f"Before it finishes, {_clause(run, order, pause)}." for pause in pauses]
    on_the_way = [f"On its way, {_clause(run, order, delay)}." for delay in delays[:1]]
    on_the_way += [f"Also, {_clause(run, order, delay)}." for delay in delays[1:2]]
    enough = sum(delay.hours >= late for delay in delays[:2])
    causes = [*leading, *on_the_way[:enough], _pumped_late(run, order), *on_the_way[enough:]]
    if any(causes) or _why_impossible(run, order):
        return causes
    return ["Nothing delays it on its way, but its window closes before its last drop can reach the depot."]


def _pumped_late(run: Run, order: int) -> str:
    own, timeline = pumpings(run, order), run.timeline
    if not len(own) or (time := timeline.start(own.at[-1])) <= TOLERANCE:
        return ""
    show, problem = run.display, run.problem
    label = timeline.parcel(own.parcel[-1]).label
    earlier = timeline.pumping.parcel[timeline.pumping.at < own.at[-1]][::-1].tolist()
    ahead = [name for name in dict.fromkeys(timeline.parcel(code).label for code in earlier) if name != label]
    if time <= problem.ready[order] + TOLERANCE:
        reason = "when it is ready"
    elif ahead:
        reason = f"behind {listing(ahead, _MOST_NAMED)}"
    elif earlier:
        reason = f"behind the earlier parts of {label}"
    else:
        reason = "since the line is stopped until then"
    left, takes = problem.latest[order] - time, run.score.deliveries[order].finish - time
    margin = f"that leaves {show.duration(left)} for a journey that takes {show.duration(takes)}"
    if left <= TOLERANCE:
        margin = "its window has closed by then"
    return f"{'It' if len(own) == 1 else 'Its last part'} is not pumped until {show.at(time)}, {reason}; {margin}."


def _early(run: Run, order: int) -> list[str]:
    show, problem = run.display, run.problem
    delivery, depot = run.score.deliveries[order], run.project.orders[order].destination
    if problem.line.to_pump[order] < problem.line.volume[order]:
        origin = "It is in the line at the start, and is pushed to"
    else:
        origin = f"It is pumped from {show.at(run.timeline.start(pumpings(run, order).at[0]))}, and reaches"
    arrival = f"{origin} {depot} {show.duration(delivery.early)} before its window opens."
    harm = _harm_of_holding(run, order)
    if not run.project.allow_holds:
        effect = harm or "fix that and delay nothing past its window"
        return [arrival, f"The project does not allow holds; one would {effect}."]
    if harm:
        return [arrival, f"A hold to prevent that would {harm}."]
    return [arrival, "The plan has no hold for it, though one would delay nothing past its window."]


def _harm_of_holding(run: Run, order: int) -> str:
    """Says what would get worse if the line waited for an order's window to open. It is empty if nothing would."""
    problem, timeline = run.problem, run.timeline
    volume = from_ticks(math.floor(timeline.first_drop[order] + timeline.tolerance))
    held = run.retimed(replace(run.timing, holds=(*run.timing.holds, Hold(volume, float(problem.earliest[order])))))
    finishes = timeline.finishes(timeline.last_drop)
    harm = held.timeline.finishes(timeline.last_drop) - np.maximum(finishes, problem.latest)
    harmed = [index for index in np.argsort(-harm * problem.weight, kind="stable").tolist() if harm[index] > TOLERANCE]
    if harmed:
        names = ("this order" if index == order else run.project.orders[index].id for index in harmed)
        return f"add lateness to {listing(names, _MOST_NAMED)}"
    if run.project.tanks and held.score.tank_violation > run.score.tank_violation * (1 + 1e-6) + 1e-6:
        return "take tanks further outside their limits"
    return ""


def _drawn_out(run: Run, order: int) -> list[str]:
    show, delivery = run.display, run.score.deliveries[order]
    width = run.problem.latest[order] - run.problem.earliest[order]
    takes = delivery.finish - delivery.start
    length = f"Its delivery lasts {show.duration(takes)}, and its window only {show.duration(width)}."
    longest = delays_while_delivered(run, order)[:1]
    return [length, *(f"In that time, {_clause(run, order, delay)}." for delay in longest)]


def _clause(run: Run, order: int, delay: Delay) -> str:
    show = run.display
    hours = show.duration(delay.hours)
    batches, places = listing(delay.batches, _MOST_NAMED), listing(delay.places, _MOST_NAMED)
    are = "is" if len(delay.batches) == 1 else "are"
    match delay.kind:
        case "upstream" if len(delay.places) == 1:
            return f"the line beyond {places} is stopped for {hours} while {batches} {are} delivered there"
        case "upstream":
            depots = f"at {places}" if len(delay.places) <= _MOST_NAMED else f"longest at {delay.places[0]}"
            return f"it is stopped for {hours} while {batches} {are} delivered upstream, {depots}"
        case "branch":
            return f"it is stopped for {hours} while the whole stream goes another way at {places}"
        case "mid-line" if len(delay.places) == 1:
            return f"it is stopped for {hours} while {places} pumps {batches}"
        case "mid-line":
            return f"it is stopped for {hours} while {places} pump {batches}"
        case "empty pipe":
            return f"it is stopped for {hours} while empty pipe fills upstream"
        case "strip":
            return f"it loses {hours} because part of the stream leaves at {places}"
        case "cut in":
            return f"other product that lies between its pieces takes {hours} to go by"
        case "shared":
            return f"it loses {hours} because it is only a share of the stream that reaches its depot"
        case "mixed":
            return f"it loses {hours} because it is pumped together with other orders in {batches}"
        case "rate" if len(delay.places) == 1:
            return f"the limit of {places} costs it {hours}"
        case "rate":
            return f"rate limits cost it {hours}, most of all the limit of {delay.places[0]}"
        case "not ready":
            awaited = "it" if delay.batches == (run.project.orders[order].id,) else batches
            return f"the line waits {hours} for {awaited} to be ready"
        case "outage" if len(delay.pauses) == 1:
            (pause,) = delay.pauses
            place = f" of {outage_place(pause.outage)}" if pause.outage else ""
            return f"the outage{place} stops the line for {hours}, from {show.at(pause.start)}"
        case "outage":
            return f"{len(delay.pauses):,} outages stop the line for {hours}"
    return _held(run, delay)


def _held(run: Run, delay: Delay) -> str:
    show, first, last = run.display, delay.pauses[0], delay.pauses[-1]
    if first.pumped != last.pumped:
        return f"holds stop the line for {show.duration(delay.hours)}"
    # A hold's volume is a whole number of ticks, and a delivery may start between two.
    next_to_start = np.abs(run.timeline.first_drop - last.pumped) < 1
    waiting = np.flatnonzero(next_to_start & (run.problem.earliest > first.start + TOLERANCE))
    purpose = "".join(f", ahead of the window of {name}" for name in run.problem.ids(waiting.tolist()))
    return f"a hold stops the line for {show.duration(delay.hours)}, until {show.at(last.end)}{purpose}"
