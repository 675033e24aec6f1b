"""What holds for every sequence, however many orders there are."""

import numpy as np

from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.cautions import shortest_deliveries, soonest_finishes
from pipeapp.core.scoring.interfaces import fill_contacts


def least_objective(problem: Problem) -> float:
    """Gives a lower bound: the windows that cannot be met, and the cheapest contacts at the first station."""
    too_far = soonest_finishes(problem) - problem.latest
    width = problem.outages.to_open(problem.latest) - problem.outages.to_open(problem.earliest)
    missed = np.maximum(too_far, shortest_deliveries(problem) - width)
    violation = float(problem.weight @ np.where(missed > 2 * TOLERANCE, missed, 0.0))
    return problem.project.costs.violation * violation + _least_interface_cost(problem)


def lone_products(problem: Problem) -> tuple[int, list[str], list[str]] | None:
    """Finds a segment, and two groups of products that must both go through it with nothing that may lie between.

    If there is one, every plan has a forbidden contact.
    """
    line, project = problem.line, problem.project
    forbidden = {frozenset(rule.products) for rule in project.interfaces if rule.forbidden}
    # Contacts that lie in the line fill, or between repeats, are not scored.
    repeats_cut_in = not line.flushed and len(set(line.source[problem.to_pump].tolist())) > 1
    if not forbidden or repeats_cut_in or any(contact.rule.forbidden for contact in fill_contacts(problem)):
        return None
    pumped = line.to_pump[:-1] > 0
    for segment, fill in enumerate(line.fill):
        crossing = (line.source[:-1] <= segment) & (segment < line.destination[:-1])
        present = {problem.products[product] for product in np.unique(problem.product[:-1][crossing])}
        needed = {problem.products[product] for product in np.unique(problem.product[:-1][crossing & pumped])}
        if not needed:
            continue
        needed |= {problem.product_of(order) for order, _ in fill[:1]}
        if project.flush:
            needed.add(project.flush)
        apart = present | needed
        group = [min(needed)]
        apart.remove(group[0])
        for product in group:
            allowed = [other for other in apart if frozenset((product, other)) not in forbidden]
            group += allowed
            apart.difference_update(allowed)
        if apart & needed:
            return segment, sorted(group), sorted(apart)
    return None


def _least_interface_cost(problem: Problem) -> float:
    """Prices a least spanning tree of the first station's products, since its contacts must link them all."""
    line, project = problem.line, problem.project
    products = {problem.product_of(order) for order in problem.to_pump if line.source[order] == 0}
    if not products or not project.interfaces:
        return 0.0
    products |= {problem.product_of(order) for order, _ in line.fill[0][:1]}
    if project.flush:
        products.add(project.flush)
    if len(products) > 2 * len(project.interfaces):
        return 0.0

    def price(one: str, other: str) -> float:
        return problem.rule(one, other).cost

    first, *rest = sorted(products)
    nearest = {product: price(first, product) for product in rest}
    total = 0.0
    while nearest:
        joined = min(nearest, key=nearest.__getitem__)
        total += nearest.pop(joined)
        nearest = {product: min(cost, price(joined, product)) for product, cost in nearest.items()}
    return total
