"""A run in plain words."""

from dataclasses import dataclass

from pipeapp.core.model.display import count, number
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.run import Batch, Interface, Run
from pipeapp.core.scoring.tanks import tank_levels, tank_name
from pipeapp.core.simulation.clock import Pause
from pipeapp.core.simulation.flow import Pumping
from pipeapp.core.solvers.reversed_flow import ReversedFlow
from pipeapp.core.views.frames import Frame


@dataclass(frozen=True)
class Term:
    """One part of the objective, with the sum that gives it."""

    name: str
    working: str
    cost: float


@dataclass(frozen=True)
class Stage:
    name: str
    meaning: str
    sequence: str
    score: str = ""


def with_product(batch: Batch) -> str:
    return f"{batch.name} ({batch.product})"


def pause_reason(pause: Pause) -> str:
    if pause.reason == "not ready":
        return f"waiting for {pause.order}, which is not ready"
    return pause.reason


def happening(run: Run, frame: Frame, mirrored: bool = False) -> str:
    """What goes on at a frame as `frame_at` gave it. Of a mirrored run, it is told as it is drawn."""
    if frame.pause is not None:
        return f"The line stands until {run.display.at(frame.pause.end)}: {pause_reason(frame.pause)}."
    doing = frame.activity
    if doing is None:
        return "All planned volume has been delivered."
    # "2 pumps 4A" would read as a count.
    names = [f"Station {s.name}" if s.name.isdigit() else s.name for s in run.project.stations]
    limit = names[doing.limit]
    rate = "" if run.display.in_periods and doing.rate == 1 else f" at {run.display.rate(doing.rate)}"
    sentences = [f"{names[doing.source]} pumps {with_product(doing.pumped)}{rate}."]
    if doing.delivered is None:
        sentences.append(f"Empty pipe fills between {names[doing.limit - 1]} and {limit}.")
    else:
        sentences.append(f"{limit} receives {with_product(doing.delivered)}.")
    before, beyond = ("beyond", "before") if mirrored else ("before", "beyond")
    standing = [f"{before} {names[doing.source]}"] * (doing.source > 0)
    standing += [f"{beyond} {limit}"] * (doing.limit < len(names) - 1)
    if standing:
        sentences.append(f"The line {' and '.join(standing)} stands.")
    return " ".join(sentences)


def headline(run: Run) -> list[str]:
    score = run.score
    parts = [
        f"{score.on_time:,} of {len(score.deliveries):,} on time",
        f"{run.display.duration(score.total_violation)} outside windows",
        count(len(score.contacts), "interface"),
        count(score.stops, "stop"),
    ]
    if score.transmix:
        parts.append(f"{run.display.volume(score.transmix)} of transmix")
    if score.forbidden_contacts:
        parts.append(count(score.forbidden_contacts, "forbidden contact"))
    return parts


def objective_terms(run: Run) -> list[Term]:
    """The terms that the project prices: missed windows, each pair of products that costs, and stops."""
    score, costs = run.score, run.project.costs
    weighted = " weighted" if (run.problem.weight != 1).any() else ""
    missed = f"{run.display.duration(score.weighted_violation)}{weighted} × {number(costs.violation)}"
    terms = [Term("Outside windows", missed, score.violation_cost)]
    for rule in run.project.interfaces:
        made = sum(contact.rule is rule for contact in score.contacts)
        if made and rule.cost:
            working = f"{count(made, 'interface')} × {number(rule.cost)}"
            terms.append(Term(" / ".join(rule.products), working, made * rule.cost))
    if costs.stop:
        terms.append(Term("Stops", f"{count(score.stops, 'stop')} × {number(costs.stop)}", score.stop_cost))
    return terms


def contact_sentence(run: Run, interface: Interface) -> str:
    return (
        f"Forbidden contact: {with_product(interface.behind)} follows {with_product(interface.ahead)} "
        f"from {interface.formed_at} at {run.display.at(interface.formed)}."
    )


def tank_sentences(run: Run) -> list[str]:
    sentences = []
    for level in tank_levels(run):
        for problem in level.problems():
            state = "overflows" if problem.kind == "overflow" else "is below its minimum"
            why = ", only because its orders have run out" if level.orders_ran_out(problem) else ""
            span = f"from {run.display.at(problem.start)} to {run.display.at(problem.end)}"
            sentences.append(f"The {tank_name(problem)} {state} {span}{why}.")
    return sentences


def heuristic_stages(heuristic: ReversedFlow, pumped: int | None = None) -> list[Stage]:
    """With `pumped`, OUTPUT-R goes only as far as the mirrored run has then come."""
    problem = heuristic.problem

    def pieces(pumping: Pumping) -> str:
        orders = problem.project.orders
        return ", ".join(f"{orders[order].id} ×{number(from_ticks(ticks))}" for order, ticks in pumping)

    def scored(run: Run) -> str:
        forbidden = run.score.forbidden_contacts
        return number(run.score.objective, 2) + (f", {forbidden} forbidden" if forbidden else "")

    output = heuristic.output_r if pumped is None else heuristic.output_by(pumped)
    f2, f3 = heuristic.f2, heuristic.f3
    kept = ("", " (kept)") if heuristic.best is not f2 else (" (kept)", "")
    return [
        Stage("INPUT-R", "the orders sorted by window", ", ".join(problem.ids(heuristic.input_r))),
        Stage("OUTPUT-R", "as the first cycle leaves the mirrored line", pieces(output)),
        Stage("INPUT-F1", "OUTPUT-R reversed; no plan if split", pieces(heuristic.f1), scored(heuristic.f1_run)),
        Stage(f"INPUT-F2{kept[0]}", "each order at its first piece", ", ".join(f2.plan.sequence), scored(f2)),
        Stage(f"INPUT-F3{kept[1]}", "each order at its last piece", ", ".join(f3.plan.sequence), scored(f3)),
    ]
