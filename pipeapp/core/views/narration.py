"""A run in plain words."""

from dataclasses import dataclass

from pipeapp.core.model.display import Display, count, number, rounded
from pipeapp.core.model.faults import listing
from pipeapp.core.model.network import Network
from pipeapp.core.model.project import Outage
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.batch_rules import CloseCut, SmallBatch
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.rates import SlowSpell
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.score import Score
from pipeapp.core.scoring.tanks import TankLevel, TankProblem, tank_name
from pipeapp.core.simulation.timeline import Parcel, Pause, Pumping
from pipeapp.core.solvers.reversed_flow import ReversedFlow
from pipeapp.core.views.frames import Activity, Frame


@dataclass(frozen=True)
class Term:
    """One part of the cost, with the sum that gives it."""

    name: str
    working: str
    cost: float


@dataclass(frozen=True)
class Stage:
    """One sequence on the way to a heuristic's answer, in words."""

    name: str
    meaning: str
    sequence: str
    score: str = ""


def with_product(parcel: Parcel) -> str:
    """Names a parcel, with its product in brackets."""
    return f"{parcel.name} ({parcel.product})"


def outage_place(outage: Outage) -> str:
    """Names what an outage limits, for a sentence."""
    if outage.station is not None:
        return outage.station
    return "the whole line" if outage.segment is None else f"the segment to {outage.segment}"


def pause_reason(pause: Pause) -> str:
    """Says in a few words why the line is stopped."""
    if pause.reason == "not ready":
        return f"waiting for {pause.order}, which is not ready"
    if pause.outage is not None:
        return f"outage of {outage_place(pause.outage)}"
    return pause.reason


def pause_length(show: Display, pause: Pause) -> float:
    """Gives the hours between a pause's start and end as they are shown, which is to the minute where it has dates."""
    start, end = show.moment(pause.start), show.moment(pause.end)
    if start is None or end is None:
        return pause.end - pause.start
    return show.calendar.hours(end) - show.calendar.hours(start) or pause.end - pause.start


def happening(run: Run, frame: Frame, mirrored: bool = False) -> str:
    """Says what goes on at a frame as `frame_at` gave it. A mirrored run is told as it is drawn."""
    return wordings_of_happening(run, frame, mirrored)[0]


def wordings_of_happening(run: Run, frame: Frame, mirrored: bool = False) -> list[str]:
    """Gives `happening` in full, and then in shorter and shorter ways, for where there is little room."""
    show, network, activity = run.display, run.problem.network, frame.activity
    if frame.pause is not None:
        return [f"The line is stopped until {show.at(frame.pause.end)}: {pause_reason(frame.pause)}."]
    if activity is None:
        return ["All planned volume has been delivered."]
    # "2 pumps 4A" would read as a count.
    names = [f"Station {name}" if name.isdigit() else name for name in network.names]
    rate = "" if show.in_periods and activity.rate == 1 else f" at {show.rate(activity.rate)}"
    sentences = [f"{names[activity.source]} pumps {with_product(activity.pumped)}{rate}."]
    for segment in activity.filling:
        sentences.append(
            f"Empty pipe fills between {names[network.start_of(segment)]} and {names[network.end_of(segment)]}."
        )
    stopped = _stopped_parts(network, activity, names, mirrored)
    ending = [f"The line {listing(stopped)} is stopped."] if stopped else []
    wordings = [[*sentences, receiving, *ending] for receiving in _receiving(run, activity, names)]
    if not wordings:
        return [" ".join([*sentences, *ending])]
    if ending:
        wordings.append([*wordings[-1][:-1], "Part of the line is stopped."])
    return [" ".join(wording) for wording in wordings]


def _receiving(run: Run, activity: Activity, names: list[str]) -> list[str]:
    """Says who receives, in ways that get shorter."""
    receipts = activity.receipts
    if not receipts:
        return []
    if len(receipts) == 1 and not activity.filling:
        return [f"{names[receipts[0].station]} receives {with_product(receipts[0].parcel)}."]
    lists = (
        [f"{names[r.station]} ({r.parcel.product}, {run.display.rate(r.rate)})" for r in receipts],
        [f"{names[r.station]} ({r.parcel.product})" for r in receipts],
        [names[r.station] for r in receipts],
        [count(len(receipts), "depot")],
    )
    return [f"{listing(takers)} {'receives' if len(receipts) == 1 else 'receive'}." for takers in lists]


def _stopped_parts(network: Network, activity: Activity, names: list[str], mirrored: bool) -> list[str]:
    before, beyond = ("beyond", "before") if mirrored else ("before", "beyond")
    parts = [] if activity.source == network.first else [f"{before} {names[activity.source]}"]
    moving = [segment for segment in network.segments if activity.segment_rates[segment]]
    for station in (activity.source, *map(network.end_of, moving)):
        outlets = network.outlets(station)
        stopped = [outlet for outlet in outlets if not activity.segment_rates[outlet]]
        if stopped and len(stopped) == len(outlets):
            parts.append(f"{beyond} {names[station]}")
        else:
            parts += [f"from {names[station]} to {names[network.end_of(outlet)]}" for outlet in stopped]
    return parts


def headline(run: Run) -> list[str]:
    """Gives a plan's main figures, each in a few words."""
    score, show = run.score, run.display
    parts = [
        f"{score.on_time:,} of {len(score.deliveries):,} on time",
        f"{show.duration(score.total_violation)} outside windows",
        count(len(score.contacts), "interface"),
        count(score.stops, "stop"),
    ]
    if score.transmix:
        parts.append(f"{show.volume(score.transmix)} of transmix")
    if score.slow_hours:
        parts.append(f"{show.duration(score.slow_hours)} below a minimum rate")
    if tank_problems := tank_problem_count(score):
        parts.append(count(tank_problems, "tank problem"))
    return parts + breach_counts(run)


def tank_problem_count(score: Score) -> int:
    """Counts the times that a tank is outside its limits, and the closing stocks that are not met."""
    return len(score.tank_problems) + sum(level.closing_shortfall > 0 for level in score.tank_levels)


def breach_counts(run: Run) -> list[str]:
    """Counts each kind of breach that a plan has."""
    score = run.score
    kinds = [
        (score.forbidden_contacts, "forbidden contact", ""),
        (len(score.small_batches), "small batch", "small batches"),
        (len(score.close_cuts), "close cut", ""),
    ]
    return [count(*kind) for kind in kinds if kind[0]]


def objective_terms(run: Run) -> list[Term]:
    """Lists the terms of a plan's cost that the project puts a price on."""
    score, costs, show = run.score, run.project.costs, run.display
    weighted = " weighted" if (run.problem.weight != 1).any() else ""
    missed = f"{show.duration(score.weighted_violation)}{weighted} × {number(costs.violation)}"
    terms = [Term("Outside windows", missed, score.violation_cost)]
    for rule in run.project.interfaces:
        made = sum(contact.rule is rule for contact in score.contacts)
        if made and rule.cost:
            working = f"{count(made, 'interface')} × {number(rule.cost)}"
            terms.append(Term(" / ".join(rule.products), working, made * rule.cost))
    if costs.stop:
        terms.append(Term("Stops", f"{count(score.stops, 'stop')} × {number(costs.stop)}", score.stop_cost))
    if score.slow_cost:
        working = f"{show.duration(score.slow_hours)} × {number(costs.slow_hour)}"
        terms.append(Term("Below minimum rates", working, score.slow_cost))
    if costs.tank and run.project.tanks:
        working = f"{show.volume(score.tank_violation)} for a day × {number(costs.tank)}"
        terms.append(Term("Tanks outside limits", working, score.tank_cost))
    if costs.hour:
        terms.append(Term("Length of the run", f"{show.duration(score.end)} × {number(costs.hour)}", score.hour_cost))
    return terms


def contact_sentence(run: Run, interface: Interface) -> str:
    """Says where and when a forbidden contact is made."""
    return (
        f"Forbidden contact: {with_product(interface.behind)} follows {with_product(interface.ahead)} "
        f"from {interface.formed_at} at {run.display.at(interface.formed)}."
    )


def small_batch_sentence(run: Run, small: SmallBatch) -> str:
    """Says which run of product is too small, and where."""
    show, pipe = run.display, run.project.segments[small.segment]
    volume = _volume_under(show, small.volume, small.minimum)
    return (
        f"Small batch: only {volume} of {with_product(run.timeline.parcel(small.parcel))} go from "
        f"{pipe.upstream} to {pipe.downstream}, at {show.at(run.timeline.start(small.pumped))}. "
        f"The minimum is {show.volume(small.minimum)}."
    )


def close_cut_sentence(run: Run, cut: CloseCut) -> str:
    """Says which station takes product too near to an interface."""
    show, timeline = run.display, run.timeline
    place = f"only {_volume_under(show, cut.distance, cut.margin)} from" if cut.distance > 0 else "right at"
    return (
        f"Close cut: {timeline.network.names[cut.station]} takes {with_product(timeline.parcel(cut.taken))} {place} "
        f"the change from {timeline.parcel(cut.ahead).product} to {timeline.parcel(cut.behind).product}, "
        f"at {show.at(timeline.finish(cut.pumped))}. Its margin is {show.volume(cut.margin)}."
    )


def _volume_under(show: Display, volume: float, limit: float) -> str:
    """Words a volume as a meter shows it, unless it would then seem to reach its limit."""
    return show.volume(rounded(volume) if rounded(volume) < limit else volume)


def slow_sentence(run: Run, spell: SlowSpell) -> str:
    """Says what flows below its minimum rate, and when."""
    show = run.display
    if spell.segment is not None:
        pipe = run.project.segments[spell.segment]
        place = f"from {pipe.upstream} to {pipe.downstream}"
    else:
        place = f"at {run.project.stations[spell.station or 0].name}"
    return (
        f"Slow: from {show.at(spell.start)} to {show.at(spell.end)}, the rate {place} is as low as "
        f"{show.rate(spell.rate)}. The minimum is {show.rate(spell.minimum)}."
    )


def breach_sentences(run: Run) -> list[str]:
    """Describes each forbidden contact, small batch and close cut."""
    score = run.score
    forbidden = [found for found in run.interfaces if found.rule.forbidden] if score.forbidden_contacts else []
    return [
        *(contact_sentence(run, found) for found in forbidden),
        *(small_batch_sentence(run, small) for small in score.small_batches),
        *(close_cut_sentence(run, cut) for cut in score.close_cuts),
    ]


def tank_problem_sentence(run: Run, level: TankLevel, problem: TankProblem) -> str:
    """Says when a tank is outside its limits."""
    state = "overflows" if problem.kind == "overflow" else "is below its minimum"
    why = ", only because its orders have run out" if level.orders_ran_out(problem) else ""
    return (
        f"The {tank_name(problem)} {state} from {run.display.at(problem.start)} to {run.display.at(problem.end)}{why}."
    )


def closing_sentence(run: Run, level: TankLevel) -> str:
    """Says by how much a tank misses its closing stock."""
    short = run.display.volume(rounded(level.closing_shortfall))
    return f"The {tank_name(level.tank)} ends {short} short of its closing stock."


def tank_sentences(run: Run) -> list[str]:
    """Describes each time that a tank is outside its limits, and each closing stock that is not met."""
    sentences = []
    for level in run.score.tank_levels:
        sentences += [tank_problem_sentence(run, level, problem) for problem in level.problems()]
        if level.closing_shortfall:
            sentences.append(closing_sentence(run, level))
    return sentences


def heuristic_stages(heuristic: ReversedFlow, pumped: float | None = None) -> list[Stage]:
    """Lists the heuristic's stages. With `pumped`, OUTPUT-R goes only as far as the mirrored run then has."""
    problem = heuristic.problem

    def pieces(pumping: Pumping) -> str:
        orders = problem.project.orders
        return ", ".join(f"{orders[order].id} ×{number(from_ticks(ticks))}" for order, ticks in pumping)

    def scored(run: Run) -> str:
        forbidden = run.score.forbidden_contacts
        return number(run.score.objective, 2) + (f", {forbidden} forbidden" if forbidden else "")

    output = heuristic.output_r if pumped is None else heuristic.output_by(pumped)
    f2, f3 = heuristic.f2, heuristic.f3
    f2_name, f3_name = ("INPUT-F2 (kept)", "INPUT-F3") if heuristic.best is f2 else ("INPUT-F2", "INPUT-F3 (kept)")
    return [
        Stage("INPUT-R", "the orders sorted by window", ", ".join(problem.ids(heuristic.input_r))),
        Stage("OUTPUT-R", "as the first cycle leaves the mirrored line", pieces(output)),
        Stage("INPUT-F1", "OUTPUT-R reversed; not a plan if split", pieces(heuristic.f1), scored(heuristic.f1_run)),
        Stage(f2_name, "each order at its first piece", ", ".join(problem.ids(f2.sequence)), scored(f2)),
        Stage(f3_name, "each order at its last piece", ", ".join(problem.ids(f3.sequence)), scored(f3)),
    ]
