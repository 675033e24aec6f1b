"""Finds cycles of products that the interface rules make cheap."""

import random
from collections.abc import Sequence
from itertools import pairwise

from pipeapp.core.model.problem import Problem

# Costs are varied at random by up to this share, so that cycles of nearly the same cost all turn up.
_NOISE = 0.15
_FORBIDDEN = 1e3
_TRIES = 6


def product_cycle(problem: Problem, products: Sequence[int], rng: random.Random) -> list[int]:
    """Gives a cheap round through some products. One may come twice, as a buffer between others."""
    if len(products) < 2:
        return list(products)
    prices = [rule.cost for rule in problem.project.interfaces]
    scale = max([*prices, 1.0])
    ways: dict[tuple[int, int], tuple[float, list[int]]] = {}
    for index, one in enumerate(products):
        for other in products[:index]:
            rule = problem.rule(problem.products[one], problem.products[other])
            cost = _FORBIDDEN if rule.forbidden else (0.01 + rule.cost / scale) * rng.uniform(1 - _NOISE, 1 + _NOISE)
            ways[one, other], ways[other, one] = (cost, [other]), (cost, [one])
    for between in products:
        for (one, other), (cost, _) in list(ways.items()):
            if between not in (one, other):
                first, second = ways[one, between], ways[between, other]
                if first[0] + second[0] < cost:
                    ways[one, other] = (first[0] + second[0], first[1] + second[1])

    def cost_of(tour: list[int]) -> float:
        return sum(ways[pair][0] for pair in pairwise([*tour, tour[0]]))

    def built_by_insertion() -> list[int]:
        first, second, *rest = rng.sample(products, len(products))
        tour = [first, second]
        for product in rest:
            tour = min(([*tour[:at], product, *tour[at:]] for at in range(1, len(tour) + 1)), key=cost_of)
        return tour

    tour = min((built_by_insertion() for _ in range(_TRIES)), key=cost_of)
    return [product for pair in pairwise([*tour, tour[0]]) for product in ways[pair][1]]
