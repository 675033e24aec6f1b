"""Why an order misses its window, in a sentence or two drawn from the run."""

import numpy as np

from pipeapp.core.model.faults import listing
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.project import Hold
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.cautions import shortest_deliveries, soonest_finishes
from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.legacy.clock import Clock
from pipeapp.core.views.delays import Delay, delays_on_the_way, delays_while_delivered, pumped_from, telling_pauses

_MOST_NAMED = 3


def why_missed(run: Run, order_id: str) -> str:
    """The cause that matters most comes first. Empty for an order that is on time, or is not in the run."""
    order = run.problem.index.get(order_id)
    if order is None or (case := run.score.deliveries[order].case) == "on time":
        return ""
    causes = {"late": _late, "early": _early, "early and late": _drawn_out}[case](run, order)
    return " ".join([sentence for sentence in (_hopeless(run, order), *causes) if sentence][:2])


def _hopeless(run: Run, order: int) -> str:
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
    """A pause that covers the lateness leads, being out of the ordinary. Then any one delay that covers it."""
    late = run.score.deliveries[order].late - TOLERANCE
    pauses = [delay for delay in telling_pauses(run, order) if delay.hours >= late][:1]
    delays = [delay for delay in delays_on_the_way(run, order) if all(delay.kind != pause.kind for pause in pauses)]
    leading = [f"Before it finishes, {_clause(run, order, pause)}." for pause in pauses]
    on_the_way = [f"On its way, {_clause(run, order, delay)}." for delay in delays[:1]]
    on_the_way += [f"Besides, {_clause(run, order, delay)}." for delay in delays[1:2]]
    enough = sum(delay.hours >= late for delay in delays[:2])
    return [*leading, *on_the_way[:enough], _pumped_late(run, order), *on_the_way[enough:]]


def _pumped_late(run: Run, order: int) -> str:
    begin = pumped_from(run, order)
    if begin is None or (time := run.clock.start(begin)) <= TOLERANCE:
        return ""
    show, problem = run.display, run.problem
    ahead = problem.ids(run.sequence[: run.sequence.index(order)][::-1])
    if time <= problem.ready[order] + TOLERANCE:
        reason = "when it is ready"
    elif ahead:
        reason = f"behind {listing(ahead, _MOST_NAMED)}"
    else:
        reason = "since the line stands until then"
    left, takes = problem.latest[order] - time, run.score.deliveries[order].finish - time
    margin = f"that leaves {show.duration(left)} for a journey that takes {show.duration(takes)}"
    if left <= TOLERANCE:
        margin = "its window has closed by then"
    return f"It is not pumped until {show.at(time)}, {reason}; {margin}."


def _early(run: Run, order: int) -> list[str]:
    show, problem = run.display, run.problem
    delivery, depot = run.score.deliveries[order], run.project.orders[order].destination
    begin = pumped_from(run, order)
    if begin is None or problem.line.to_pump[order] < problem.line.volume[order]:
        origin = "It is in the line at the start, and is pushed to"
    else:
        origin = f"It is pumped from {show.at(run.clock.start(begin))}, and reaches"
    arrival = f"{origin} {depot} {show.duration(delivery.early)} before its window opens."

    hold = Hold(from_ticks(run.flow.start[order]), float(problem.earliest[order]))
    held = Clock(problem, run.flow, (*run.timing.holds, hold)).finishes(run.flow.finish)
    harm = held - np.maximum(run.clock.finishes(run.flow.finish), problem.latest)
    harmed = [index for index in np.argsort(-harm * problem.weight, kind="stable").tolist() if harm[index] > TOLERANCE]
    names = listing(("this order" if i == order else run.project.orders[i].id for i in harmed), _MOST_NAMED)
    if not run.project.allow_holds:
        cost = f"would add lateness to {names}" if harmed else "would mend that and delay nothing past its window"
        return [arrival, f"The project does not allow holds; one {cost}."]
    if harmed:
        return [arrival, f"A hold to prevent that would add lateness to {names}."]
    return [arrival, "The plan has no hold for it, though one would delay nothing past its window."]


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
            return f"the line beyond {places} stands for {hours} while {batches} {are} delivered there"
        case "upstream":
            depots = f"at {places}" if len(delay.places) <= _MOST_NAMED else f"longest at {delay.places[0]}"
            return f"it stands for {hours} while {batches} {are} delivered upstream, {depots}"
        case "mid-line" if len(delay.places) == 1:
            return f"the line before {places} stands for {hours} while {places} pumps {batches}"
        case "mid-line":
            return f"its tail stands for {hours} while {places} pump {batches} further down"
        case "empty pipe":
            return f"it stands for {hours} while empty pipe fills upstream"
        case "cut in":
            return f"other product that lies between its pieces takes {hours} to go by"
        case "rate" if len(delay.places) == 1:
            return f"the limit of {places} costs it {hours}"
        case "rate":
            return f"rate limits cost it {hours}, above all that of {delay.places[0]}"
        case "not ready":
            awaited = "it" if delay.batches == (run.project.orders[order].id,) else batches
            return f"the line waits {hours} for {awaited} to be ready"
        case "outage" if len(delay.pauses) == 1:
            return f"the outage from {show.at(delay.pauses[0].start)} stands the line for {hours}"
        case "outage":
            return f"{len(delay.pauses):,} outages stand the line for {hours}"
    return _held(run, delay)


def _held(run: Run, delay: Delay) -> str:
    show, first, last = run.display, delay.pauses[0], delay.pauses[-1]
    if first.pumped != last.pumped:
        return f"holds stand the line for {show.duration(delay.hours)}"
    waiting = np.flatnonzero((run.flow.start == last.pumped) & (run.problem.earliest > first.start + TOLERANCE))
    sake = "".join(f", ahead of the window of {name}" for name in run.problem.ids(waiting.tolist()))
    return f"a hold stands the line for {show.duration(delay.hours)}, until {show.at(last.end)}{sake}"
