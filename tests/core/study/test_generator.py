import random

import pytest

from pipeapp import InputError
from pipeapp.core.scoring.cautions import cautions
from pipeapp.core.scoring.evaluation import problem_of
from pipeapp.core.study.data_sets import DATA_SETS, Shape
from pipeapp.core.study.generator import data_sets, of_size

SHAPES = [shape for shapes in DATA_SETS.values() for shape in shapes]


def assert_shaped(project, shape):
    sources = [station.name for station in project.stations if station.injects]
    depots = [station.name for station in project.stations if station.receives]
    assert (len(sources), len(depots)) == (shape.sources, shape.destinations)
    assert {order.source for order in project.orders} == set(sources)
    assert {order.destination for order in project.orders} == set(depots)
    assert len(project.orders) == (shape.orders or shape.destinations)
    assert sum(order.volume for order in project.orders) == shape.batches
    assert sum(segment.volume for segment in project.segments) == shape.length
    products = {(order.product, order.source) for order in project.orders}
    assert len(products) == len(dict(products))
    assert not cautions(problem_of(project))


@pytest.mark.parametrize("seed", range(3))
def test_the_data_sets_have_the_sizes_of_the_tables(seed):
    cases = data_sets(DATA_SETS, seed)
    assert len({case.name for case in cases}) == 45
    for case, shape in zip(cases, SHAPES, strict=True):
        assert_shaped(case.project, shape)
        volumes = [order.volume for order in case.project.orders]
        assert not shape.rising or volumes == sorted(volumes)
        supplied = {(int(order.source), order.product) for order in case.project.orders}
        assert not shape.supplies or supplied == {(s, p) for s, products in shape.supplies for p in products}


def test_the_labels_are_the_dissertations():
    labels = [case.project.name for case in data_sets([1, 5], 0)]
    assert labels[:4] == ["P0106045", "P0106060", "P0107087", "P0107105"]
    assert labels[-5:] == ["P0208068", "P0312099", "P0412069", "P0411092", "P0414111"]


def test_a_seed_gives_the_same_problem_whatever_else_is_made():
    assert data_sets([2], 7) == data_sets([1, 2], 7)[10:]
    assert data_sets([2], 7)[0].project.orders != data_sets([2], 8)[0].project.orders


@pytest.mark.parametrize("seed", range(30))
def test_any_size(seed):
    rng = random.Random(seed)
    depots = rng.choice([1, 2, 5, 30])
    sources, orders = rng.randint(1, depots), rng.choice([None, depots + rng.randint(0, 9)])
    least = orders or depots
    shape = Shape(least + rng.choice([0, 50]), depots, sources + depots - 1 + rng.choice([0, 70]), sources, orders)
    for case in of_size(shape, 2, seed):
        assert_shaped(case.project, shape)


@pytest.mark.parametrize(
    ("shape", "reason"),
    [
        (Shape(3, 5, 20), "at least 5 batches"),
        (Shape(30, 5, 4), "cannot make 5 segments"),
        (Shape(30, 5, 20, orders=4), "at least 5 orders"),
        (Shape(30, 2, 20, sources=3), "at least 3 destinations"),
        (Shape(900, 300, 900), "limit of 200"),
        (Shape(5, 5, 10**9), "millions of times"),
    ],
)
def test_impossible_sizes_are_refused(shape, reason):
    with pytest.raises(InputError, match=reason):
        of_size(shape, 1, 0)
