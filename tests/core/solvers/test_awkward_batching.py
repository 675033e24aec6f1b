"""The batch search on projects that are legal but unusual, and the truth of what it says about them."""

import random
import re
from dataclasses import replace

import pytest

import pipeapp
from pipeapp import Costs, InterfaceRule, Order, Plan, Tank
from pipeapp.core.model.problem import Problem
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.shortfalls import shortfalls
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import case, line_of, with_fill


@pytest.fixture(autouse=True, scope="module")
def kernel_cache():
    use_kernel_cache()


def tank_line(*tanks, **settings):
    """An empty line from N0 through N1, which can also pump, to N2. It is planned from its tanks for ten days."""
    project = line_of([1000, 1000], [], ["source", "both", "destination"], flush="Diesel", rate=200, tanks=tanks)
    usual = {"allow_new_orders": True, "allow_holds": True, "horizon": 240, "min_batch": 10, "costs": Costs(tank=1)}
    return replace(project, **usual | settings)


def test_tanks_with_no_draw_are_filled_to_their_closing_stocks():
    tanks = [Tank("N2", product, 16_000, 10_000, 0, minimum=2000, closing=14_000) for product in ("Petrol", "Jet")]
    found = pipeapp.solve(tank_line(*tanks), iterations=2000)
    assert found.tank_violation == 0 and sum(batch.volume for batch in found.batches) == 8000


@pytest.mark.parametrize("allow_stripping", [True, False])
def test_windows_that_shuffle_the_products_leave_no_breach(allow_stripping):
    rng = random.Random(1)
    orders = [
        (f"O{i}", rng.choice(["Diesel", "Petrol", "Jet"]), 0, rng.randint(1, 4), 100 * rng.randint(3, 20), i, i + 30)
        for i in range(120)
    ]
    rules = (InterfaceRule(("Jet", "Petrol"), forbidden=True),)
    project = line_of([1000] * 4, orders, flush="Diesel", rate=1000, interfaces=rules, min_batch=1000)
    found = pipeapp.solve(replace(project, allow_stripping=allow_stripping), iterations=200)
    assert (found.forbidden_contacts, found.small_batches) == (0, 0)


@pytest.mark.slow
def test_without_stripping_the_ids_of_proposed_orders_stay_short():
    project = replace(case("network-bench/supply-14d"), allow_stripping=False)
    for seed in range(3):
        project = pipeapp.solve(project, iterations=1500 * 2**seed, seed=seed).project
    names = {order.id: order.destination for order in project.orders if order.id in project.plan.sequence}
    assert names and all(re.fullmatch(rf"B\d+-{depot}", name) for name, depot in names.items())


def test_an_overflow_without_holds_gets_the_advice_to_allow_them():
    project = tank_line(Tank("N2", "Petrol", 3000, 2000, 2400))
    assert solve(project, Job(iterations=2000)).notes == ()
    assert "holds are not allowed" in solve(replace(project, allow_holds=False), Job(iterations=2000)).notes[-1]


CUSTOMER = Tank("N2", "Petrol", 9000, 1000, 500, source="N1")
RELAY = Tank("N1", "Petrol", 9000, 1000, 0, feeds_line=True)


@pytest.mark.parametrize(
    "project",
    [
        tank_line(CUSTOMER, replace(RELAY, source="N0")),
        tank_line(
            CUSTOMER,
            RELAY,
            Tank("N0", "Petrol", 9000, 4000, 0, feeds_line=True),
            orders=(Order("on", "Petrol", "N0", "N1", 4000, latest=100),),
        ),
        tank_line(
            CUSTOMER, RELAY, orders=(Order("on", "Petrol", "N0", "N2", 5000, proposed=True),), allow_new_orders=False
        ),
    ],
    ids=["a feeding tank is supplied", "product passes through a feeding tank", "a proposed order has another source"],
)
def test_a_source_is_not_called_short_when_the_demand_can_be_met(project):
    assert shortfalls(Problem(project)) == ()
    assert pipeapp.solve(project, iterations=5000).tank_violation == 0


def test_a_tank_that_only_the_line_fill_can_reach_is_named_in_the_solution():
    tanks = (Tank("N2", "Diesel", 9000, 1000, 500), Tank("N0", "Petrol", 9000, 0, 0, feeds_line=True))
    project = tank_line(*tanks, orders=(Order("old", "Diesel", "N0", "N2", 1000),))
    (note,) = pipeapp.solve(with_fill(project, [], [("old", 1000)]), iterations=100).notes
    assert note.startswith("The Diesel tank at N2 needs 4,000 units by t = 240, and no source may supply it.")


def test_a_tank_that_starts_too_low_is_said_to():
    (note,) = shortfalls(Problem(tank_line(Tank("N2", "Petrol", 9000, 100, 500, minimum=200))))
    assert "is below its minimum from the start, but no Petrol can reach it before t = 10." in note


def test_a_level_that_only_touches_a_limit_costs_exactly_nothing():
    orders = [("a", "Petrol", 0, 1, 0.2)]
    project = line_of([1], orders, flush="Diesel", tanks=(Tank("N1", "Petrol", 0.3, 0.1, 0),), horizon=48)
    assert pipeapp.evaluate(replace(project, plan=Plan(("a",)))).tank_violation == 0
