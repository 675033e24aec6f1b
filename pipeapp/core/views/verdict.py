"""How a job ended, in a scheduler's words."""

from pipeapp.core.model.display import count, number
from pipeapp.core.model.faults import listing
from pipeapp.core.model.features import batching_features
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Costs
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.run import Run
from pipeapp.core.solvers.job import Ending, Outcome
from pipeapp.core.solvers.sequencing.bounds import lone_products
from pipeapp.core.views.narration import with_product

_MOST_CONTACTS = 5

_WHY_IT_STOPPED: dict[Ending, str] = {
    "converged": "The search stopped because it was no longer finding better plans.",
    "time limit": "The time limit ended the search. With more time, it may find a better plan.",
    "iterations": "The search stopped after the iterations that it was given.",
    "cancelled": "The search was stopped early, and this is the best that it had found.",
}


def short_verdict(outcome: Outcome) -> str:
    """Says in a few words how good a solver's plan is known to be."""
    if outcome.status == "optimal":
        return "proven best"
    if outcome.status == "infeasible":
        return f"{_breach(outcome)} unavoidable"
    if outcome.status == "unknown":
        return f"{_breach(outcome)} remains"
    if outcome.method == "reversed-flow":
        return "heuristic, not proven"
    return "stopped early, not proven" if outcome.ending == "cancelled" else "best found, not proven"


def verdict(outcome: Outcome) -> list[str]:
    """Says how good a solver's plan is known to be, why the solver stopped, and how to keep a forbidden pair apart."""
    if outcome.method == "reversed-flow":
        sentences = ["This is the reversed-flow heuristic's plan. The method auto usually finds a better one."]
    else:
        # The heuristic neither strips nor proposes orders, so a plan that does is not compared with it.
        comparable = not batching_features(outcome.heuristic.problem)
        sentences = [_gain(outcome.heuristic.best, outcome.run), _proof(outcome)] if comparable else [_proof(outcome)]
        if outcome.ending in _WHY_IT_STOPPED:
            sentences.append(_WHY_IT_STOPPED[outcome.ending])
    if moved := outcome.run.score.moved_cost:
        hours = outcome.run.display.duration(moved / outcome.run.problem.move_price)
        sentences.append(f"The firm orders finish {hours} earlier or later than in the baseline, in total.")
    return sentences + _contacts(outcome)


def _breach(outcome: Outcome) -> str:
    score = outcome.run.score
    if score.forbidden_contacts:
        return "forbidden contact"
    return "small batch" if score.small_batches else "close cut"


def _by_violation(run: Run) -> bool:
    """Tells whether the cost is no more than the time outside windows."""
    problem = run.problem
    costs = problem.project.costs
    priced = costs != Costs() or any(rule.cost for rule in problem.project.interfaces)
    return not priced and not run.score.slow_cost and bool((problem.weight == 1).all())


def _amount(run: Run, objective: float) -> str:
    return run.display.duration(objective) if _by_violation(run) else number(objective, 2)


def _gain(heuristic: Run, run: Run) -> str:
    before, after = heuristic.score, run.score
    if not after.beats(before):
        return "The reversed-flow heuristic's plan scores the same."
    changes = []
    if after.forbidden_contacts < before.forbidden_contacts:
        changes.append(f"forbidden contacts fall from {before.forbidden_contacts:,} to {after.forbidden_contacts:,}")
    was, now = _amount(run, before.objective), _amount(run, after.objective)
    if was != now:
        what = "the time outside windows" if _by_violation(run) else "the cost"
        changes.append(f"{what} {'falls' if after.objective < before.objective else 'rises'} from {was} to {now}")
    if after.on_time != before.on_time:
        changes.append(f"orders on time go from {before.on_time:,} to {after.on_time:,}")
    return f"Compared with the reversed-flow heuristic, {listing(changes) or 'the gain is very slight'}."


def _proof(outcome: Outcome) -> str:
    if outcome.status == "optimal":
        return "It is proven that no plan is better."
    if outcome.status == "infeasible":
        fewest = ", and that none is better than this" if outcome.ending == "proven" else ""
        return f"It is proven that every plan has a forbidden contact{fewest}."
    if outcome.status == "unknown":
        return f"No plan without a {_breach(outcome)} was found, but it is not proven that there is none."
    if not outcome.lower_bound:
        return "It is not proven best."
    return f"It is not proven best, but no plan can get below {_amount(outcome.run, outcome.lower_bound)}."


def _contacts(outcome: Outcome) -> list[str]:
    run = outcome.run
    if not run.score.forbidden_contacts:
        return []
    sentences = []
    if not batching_features(run.problem) and (lone := lone_products(run.problem)):
        segment, one, other = lone
        pipe = run.project.segments[segment]
        sentences.append(
            f"Between {pipe.upstream} and {pipe.downstream}, {listing(one)} must share the line with "
            f"{listing(other)}, and no order carries a product there that may lie between them."
        )
    made = [interface for interface in run.interfaces if interface.rule.forbidden]
    sentences += [_remedy(run.problem, interface) for interface in made[:_MOST_CONTACTS]]
    if len(made) > _MOST_CONTACTS:
        sentences.append(f"The plan has {count(len(made) - _MOST_CONTACTS, 'more forbidden contact')}.")
    return sentences


def _remedy(problem: Problem, interface: Interface) -> str:
    ahead, behind = interface.ahead, interface.behind
    where = (
        f"From {interface.formed_at} to {interface.arrives_at}, {with_product(behind)} touches {with_product(ahead)}"
    )
    prices = {}
    for product in set(problem.products) - {ahead.product, behind.product}:
        rules = problem.rule(product, ahead.product), problem.rule(product, behind.product)
        if not any(rule.forbidden for rule in rules):
            prices[product] = (sum(rule.cost for rule in rules), sum(rule.transmix for rule in rules), product)
    buffer = min(prices, key=prices.__getitem__) if prices else "a product that may touch both"
    advice = f"A buffer of {buffer} between them, carried as far as {interface.arrives_at}, would keep them apart"
    if behind.is_flush and prices:
        advice += f", as would {buffer} as the flush"
    return f"{where}. {advice}."
