from collections import Counter
from dataclasses import replace

import pytest

from pipeapp import InputError
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.study.network import network
from tests.samples import case, full_project, line_of, simple_project


def test_example_2_has_the_pseudo_nodes_of_figure_4_5():
    found = network(evaluate(case("dissertation/example-2"), ["5B", "4A", "4C", "2A"]), 0, 3)
    assert (found.sources, found.sinks) == ({"A": [0], "B": [0], "C": [2]}, [1, 3, 4])
    assert Counter(arc.kind for arc in found.arcs) == {"stay": 24, "move": 21, "entry": 6, "delivery": 9}


def with_line_fill(seed):
    project = full_project(seed, rate=1, outages=(), allow_holds=False)
    return replace(
        project,
        stations=tuple(replace(station, max_rate=None) for station in project.stations),
        segments=tuple(replace(segment, max_rate=None) for segment in project.segments),
        orders=tuple(replace(order, ready=None) for order in project.orders),
        plan=replace(project.plan, holds=()),
    )


@pytest.mark.parametrize("make", [simple_project, with_line_fill])
@pytest.mark.parametrize("seed", range(15))
def test_the_flow_is_conserved_at_every_node(make, seed):
    found = network(evaluate(make(seed)), seed, seed + 40)
    used = [arc for arc in found.arcs if arc.batch]
    leaving = Counter((arc.period - 1, arc.cell, arc.batch) for arc in used if arc.kind != "entry")
    arriving = Counter(
        (arc.period, arc.cell + (arc.kind == "move"), arc.batch) for arc in used if arc.kind != "delivery"
    )
    held = [(t, c, batch) for t, cells in enumerate(found.contents, seed) for c, batch in enumerate(cells) if batch]
    assert leaving == Counter(node for node in held if node[0] < found.last)
    assert arriving == Counter(node for node in held if node[0] > found.first)


def test_a_long_line_or_span_is_refused():
    with pytest.raises(InputError, match="this one has 500"):
        network(evaluate(line_of([500], [("a", "A", 0, 1, 9)]), ["a"]), 0, 5)
    with pytest.raises(InputError, match="1 to 60 periods"):
        network(evaluate(simple_project(0)), 0, 61)
