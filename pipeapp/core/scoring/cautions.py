"""What is worth a warning in a sound project, whatever its plan."""

from datetime import datetime

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, Path, choose_from, listing, quote
from pipeapp.core.model.names import lookalikes
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Time
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.interfaces import fill_contacts


def shortest_deliveries(problem: Problem) -> Floats:
    """Gives, for each order, the hours that its delivery takes at the highest rate that its depot can receive."""
    depots = problem.line.destination[:-1]
    rate = np.minimum(problem.station_rate[depots], problem.segment_rate[problem.network.segment_to(depots)])
    return np.asarray(problem.line.volume[:-1] / (rate * TICKS))


def soonest_finishes(problem: Problem) -> Floats:
    """Gives, for each order, a time before which no plan can finish it, given its route, volume and ready time."""
    line, network = problem.line, problem.network
    transit = network.along_routes(line.capacity / (problem.segment_rate * TICKS))
    sources, depots, to_pump = line.source[:-1], line.destination[:-1], line.to_pump[:-1]
    ready = problem.outages.to_open(np.maximum(problem.ready, 0))
    head = np.where(to_pump > 0, ready + transit[depots] - transit[sources], np.inf)
    outlet_rate = [problem.segment_rate[network.outlets(station)].max(initial=0) for station in network.stations]
    pump_rate = np.minimum(problem.station_rate, outlet_rate)[sources]
    tail = np.where(to_pump > 0, head + to_pump / (pump_rate * TICKS), 0)
    for segment, held in enumerate(line.fill):
        behind, pace = 0, 1 / (problem.segment_rate[segment] * TICKS)
        for part, ticks in held:
            for order, _ in line.mix(part):
                to_go = transit[depots[order]] - transit[network.start_of(segment)]
                tail[order] = max(tail[order], to_go - behind * pace)
                head[order] = min(head[order], to_go - (behind + ticks) * pace)
            behind += ticks
    return problem.outages.finishing(np.maximum(tail, head + shortest_deliveries(problem)))


def unreachable_windows(problem: Problem) -> list[Fault]:
    """Warns of each window that no plan can meet."""
    show = Display(problem.project)
    soonest, shortest = soonest_finishes(problem), shortest_deliveries(problem)
    width = problem.outages.to_open(problem.latest) - problem.outages.to_open(problem.earliest)
    found = []
    for index, order in enumerate(problem.project.orders):
        if soonest[index] > problem.latest[index] + TOLERANCE:
            what = f"its route and volume do not let it finish before {show.at(soonest[index])}"
            remedy = "Allow a later time, or accept that it will be late"
        elif shortest[index] > width[index] + TOLERANCE:
            what = f"the delivery takes {show.duration(shortest[index])}, and it allows {show.duration(width[index])}"
            remedy = "Widen the window, or split the order"
        else:
            continue
        where = f"Order {index + 1} ({order.id})"
        found.append(Fault(where, f"no plan can meet its window: {what}", remedy, ("orders", index, "latest")))
    return found


def forbidden_line_fill(problem: Problem) -> list[Fault]:
    """Warns of each forbidden pair that touches at time 0."""
    found = []
    for contact in fill_contacts(problem):
        if contact.rule.forbidden:
            pipe = problem.project.segments[contact.segment]
            ahead, behind = (problem.project.orders[batch] for batch in (contact.ahead, contact.behind))
            what = (
                f"{ahead.id} ({ahead.product}) touches {behind.id} ({behind.product}) already, and that is forbidden. "
                "No plan can undo it, so it is not scored"
            )
            where = f"The line fill between {pipe.upstream} and {pipe.downstream}"
            found.append(Fault(where, what, "Check the line fill", ("segments", contact.segment, "contents")))
    return found


def misspelt_products(problem: Problem) -> list[Fault]:
    """Warns of a rule that misses its product by case or spaces. It would fail in silence, and may be a ban."""
    project = problem.project
    carried = {order.product for order in project.orders} | {project.flush or ""}
    folded = {"".join(name.casefold().split()): name for name in sorted(carried)}
    return [
        Fault(
            f"Interface rule {index + 1}",
            f"no order carries {quote(name)}, so the rule does nothing",
            choose_from(name, [folded[key]]),
            ("interfaces", index, "products"),
        )
        for index, rule in enumerate(project.interfaces)
        for name in rule.products
        if name not in carried and (key := "".join(name.casefold().split())) in folded
    ]


def lookalike_products(problem: Problem) -> list[Fault]:
    """Warns of products whose names differ only in case or spacing. One of them may escape the other's ban."""
    project = problem.project
    names = [record.product for records in (project.orders, project.tanks) for record in records]
    remedy = "If they are one product, spell it one way, or join them in the window"
    return [
        Fault("The products", f"{listing(map(quote, group))} count as different products", remedy, ("products",))
        for group in lookalikes([*names, project.flush or ""])
        if group[0].strip()
    ]


def times_at_clock_change(problem: Problem) -> list[Fault]:
    """Warns of each time that no clock shows, because the clocks go forward just then."""
    project, calendar = problem.project, problem.calendar
    times: list[tuple[str, Path, Time | None]] = [("The project", ("start",), project.start)]
    for index, order in enumerate(project.orders):
        where = f"Order {index + 1} ({order.id})"
        times += [(where, ("orders", index, key), getattr(order, key)) for key in ("earliest", "latest", "ready")]
    for index, outage in enumerate(project.outages):
        times += [(f"Outage {index + 1}", ("outages", index, key), getattr(outage, key)) for key in ("start", "end")]
    for index, hold in enumerate(project.plan.holds if project.plan else ()):
        times.append((f"Hold {index + 1}", ("plan", "holds", index, "until"), hold.until))
    return [
        Fault(
            f"{where}, {path[-1]}",
            f"{iso_text(time, ' ')} does not exist in {project.timezone}, because the clocks go forward just then; "
            f"it is read as that moment, {Display(project).time(calendar.hours(time))}",
            "To remove this warning, write that time or another one",
            path,
        )
        for where, path, time in times
        if isinstance(time, datetime) and calendar.is_clock_change(time)
    ]


def margins_at_ends(problem: Problem) -> list[Fault]:
    """Warns of a margin at an end of the line, where no interface can be left to pass."""
    network, found = problem.network, []
    for index in (network.first, *network.ends()):
        station = problem.project.stations[index]
        if not station.margin:
            continue
        what = "the line ends here, so the station must take every interface, and each will count as a close cut"
        if index == network.first:
            what = "nothing arrives at the first station, so its margin does nothing"
        where = f"Station {index + 1} ({station.name}), margin"
        found.append(Fault(where, what, "Clear the margin", ("stations", index, "margin")))
    return found


def cautions(problem: Problem) -> list[Fault]:
    """Lists every warning for a project."""
    kinds = (
        forbidden_line_fill,
        misspelt_products,
        lookalike_products,
        margins_at_ends,
        times_at_clock_change,
        unreachable_windows,
    )
    return [caution for kind in kinds for caution in kind(problem)]
