"""All that is wrong with a plan besides its windows: breaches, slow flow, and tanks outside their limits."""

from dataclasses import dataclass

from pipeapp.core.model.project import Order, Tank
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import TankLevel, TankProblem
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.narration import (
    close_cut_sentence,
    closing_sentence,
    contact_sentence,
    slow_sentence,
    small_batch_sentence,
    tank_problem_sentence,
)
from pipeapp.core.views.scope import Scope
from pipeapp.core.views.shortages import explain_tank_problem

# The kinds of finding in a tank.
OVERFLOW = "Overflow"
BELOW_MINIMUM = "Below minimum"
OUT_OF_ORDERS = "Out of orders"
LOW_CLOSING = "Low closing stock"


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a plan.

    Attributes:
        kind: What it is, such as "Small batch".
        serious: Whether it must be fixed before the plan is run. If not, it is a warning.
        start: When it happens or begins, in hours.
        end: When it is over, if it lasts.
        place: Where it is, in a few words.
        stations: The stations there.
        products: The products that it concerns.
        sentence: The whole of it in words.
        batch: The name of the batch that it concerns, if any.
        orders: The orders that it concerns. For a tank, they are those that fill it or are pumped from it.
    """

    kind: str
    serious: bool
    start: float
    end: float | None
    place: str
    stations: tuple[str, ...]
    products: tuple[str, ...]
    sentence: str
    batch: str = ""
    orders: tuple[Order, ...] = ()


def findings(run: Run) -> list[Finding]:
    """Lists the breaches, then the tank problems, then the slow spells."""
    return [*breaches(run), *tank_findings(run), *slow_findings(run)]


def in_scope(found: list[Finding], scope: Scope) -> list[Finding]:
    """Keeps the findings that a report covers."""
    return [each for each in found if scope.during(each.start, each.end) and scope.concerns(each.orders, each.stations)]


def breaches(run: Run) -> list[Finding]:
    """Lists each forbidden contact, small batch and close cut."""
    score, timeline, found = run.score, run.timeline, []
    for contact in run.interfaces if score.forbidden_contacts else ():
        if contact.rule.forbidden:
            stations = (contact.formed_at, *(station for station, _ in contact.ends))
            span = (contact.formed, max(time for _, time in contact.ends))
            parcels, sentence = (contact.behind, contact.ahead), contact_sentence(run, contact)
            found.append(_in_line(run, "Forbidden contact", span, stations, parcels, sentence))
    for small in score.small_batches:
        pipe, parcel, time = (
            run.project.segments[small.segment],
            timeline.parcel(small.parcel),
            timeline.start(small.pumped),
        )
        place, sentence = (pipe.upstream, pipe.downstream), small_batch_sentence(run, small)
        found.append(_in_line(run, "Small batch", (time, None), place, (parcel,), sentence))
    for cut in score.close_cuts:
        station, parcel, time = (
            timeline.network.names[cut.station],
            timeline.parcel(cut.taken),
            timeline.finish(cut.pumped),
        )
        found.append(_in_line(run, "Close cut", (time, None), (station,), (parcel,), close_cut_sentence(run, cut)))
    return found


def slow_findings(run: Run) -> list[Finding]:
    """Lists each time that a segment or a station is below its minimum rate."""
    found = []
    for spell in run.score.slow_spells:
        if spell.segment is None:
            stations: tuple[str, ...] = (run.problem.network.names[spell.station or 0],)
        else:
            pipe = run.project.segments[spell.segment]
            stations = (pipe.upstream, pipe.downstream)
        parcels, sentence = (run.timeline.parcel(spell.parcel),), slow_sentence(run, spell)
        found.append(_in_line(run, "Slow flow", (spell.start, spell.end), stations, parcels, sentence, serious=False))
    return found


def tank_findings(run: Run) -> list[Finding]:
    """Lists each time that a tank is outside its limits, and each closing stock that is not met, in time order."""
    found = []
    for level in run.score.tank_levels:
        for problem in level.problems():
            kind, sentence = (
                tank_problem_kind(level, problem),
                tank_problem_sentence(run, level, problem),
            )
            found.append(_in_tank(run, level.tank, kind, (problem.start, problem.end), sentence))
        if level.closing_shortfall:
            found.append(_in_tank(run, level.tank, LOW_CLOSING, (level.horizon, None), closing_sentence(run, level)))
    return sorted(found, key=lambda finding: finding.start)


def cause_of(run: Run, finding: Finding) -> str:
    """Says why a tank is outside its limits, and what ends that. It is empty for any other finding."""
    for level in run.score.tank_levels:
        if (level.tank.station, level.tank.product) == (finding.place, *finding.products) and not finding.batch:
            for problem in level.problems():
                if (problem.start, problem.end) == (finding.start, finding.end):
                    return explain_tank_problem(run, level, problem).text
    return ""


def orders_of_tank(run: Run, tank: Tank) -> tuple[Order, ...]:
    """Lists the orders that fill a tank or are pumped from it."""
    return tuple(
        order
        for order in run.project.orders
        if order.product == tank.product
        and (order.destination == tank.station or (tank.feeds_line and order.source == tank.station))
    )


def is_serious_in_tank(run: Run, kind: str) -> bool:
    """Tells whether a kind of tank problem must be fixed. Running out of orders must, if a horizon asks for stock."""
    return kind in (OVERFLOW, BELOW_MINIMUM) or (kind == OUT_OF_ORDERS and run.problem.horizon is not None)


def tank_problem_kind(level: TankLevel, problem: TankProblem) -> str:
    """Names the kind of a time outside a tank's limits."""
    if problem.kind == "overflow":
        return OVERFLOW
    return OUT_OF_ORDERS if level.orders_ran_out(problem) else BELOW_MINIMUM


def _in_tank(run: Run, tank: Tank, kind: str, span: tuple[float, float | None], sentence: str) -> Finding:
    serious, orders = is_serious_in_tank(run, kind), orders_of_tank(run, tank)
    return Finding(kind, serious, *span, tank.station, (tank.station,), (tank.product,), sentence, orders=orders)


def _in_line(
    run: Run,
    kind: str,
    span: tuple[float, float | None],
    stations: tuple[str, ...],
    parcels: tuple[Parcel, ...],
    sentence: str,
    serious: bool = True,
) -> Finding:
    planned = [parcel for parcel in parcels if parcel.planned]
    orders = tuple(run.project.orders[run.problem.index[order]] for parcel in planned for order in parcel.orders)
    products = tuple(parcel.product for parcel in parcels)
    return Finding(
        kind, serious, *span, " to ".join(stations[:2]), stations, products, sentence, planned[0].label, orders
    )
