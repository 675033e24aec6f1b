from collections import Counter
from dataclasses import replace

import pytest

from pipeapp import Hold, Piece, Plan
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.frames import contents_at
from tests.core.naive import naive_run
from tests.samples import full_project, line_of, pumping_time, simple_project, with_fill

PROJECTS = [
    *(simple_project(seed, sources=1) for seed in range(30)),
    *(simple_project(seed, sources=3) for seed in range(30, 70)),
    *(full_project(seed) for seed in range(120)),
]


def cells(run, pumped):
    return [
        [
            (stretch.parcel.order, stretch.parcel.cycle)
            for stretch in stretches
            if stretch.parcel
            for _ in range(stretch.volume)
        ]
        for stretches in contents_at(run, pumped * TICKS)
    ]


@pytest.mark.parametrize("project", PROJECTS)
@pytest.mark.quick_cases(47)
def test_flow_agrees_with_a_cell_by_cell_simulator(project):
    run, naive = evaluate(project), naive_run(project)
    timeline = run.timeline
    assert timeline.total == (len(naive["frames"]) - 1) * TICKS
    assert [cells(run, pumped) for pumped in range(len(naive["frames"]))] == naive["frames"]
    spans = zip(project.orders, timeline.first_drop // TICKS, timeline.last_drop // TICKS, strict=True)
    assert {order.id: (start, finish) for order, start, finish in spans} == naive["spans"]
    assert run.score.stops == naive["stops"]
    made = [
        (timeline.parcel(c.ahead).order, timeline.parcel(c.behind).order, c.segment, c.pumped // TICKS)
        for c in run.score.contacts
    ]
    assert Counter(made) == Counter(naive["contacts"])


@pytest.mark.parametrize("project", PROJECTS[70:130])
def test_each_unit_moves_at_the_least_rate_on_its_path(project):
    run = evaluate(project)
    hours = 0
    for pumped, (segments, receiver) in enumerate(naive_run(project)["paths"], 1):
        limits = [project.stations[segments[0]], *(project.segments[s] for s in segments)]
        limits += [project.stations[receiver]] if receiver else []
        hours += 1 / min(project.rate, *(part.max_rate or project.rate for part in limits))
        assert pumping_time(run, pumped * TICKS) == pytest.approx(hours)


@pytest.mark.parametrize("project", PROJECTS[70:130])
@pytest.mark.quick_cases(15)
def test_volume_is_conserved_and_nothing_passes_its_destination(project):
    run = evaluate(project)
    depots = {order.id: int(order.destination[1:]) for order in project.orders}
    filled = sum(piece.volume for segment in project.segments for piece in segment.contents)
    for pumped in range(0, int(run.timeline.total) + 1, 377):
        segments = contents_at(run, pumped)
        delivered = sum(run.timeline.receipts(s).passed(pumped) for s in run.timeline.network.stations)
        held = sum(stretch.volume for stretches in segments for stretch in stretches if stretch.parcel)
        assert held + delivered / TICKS == pytest.approx(filled + pumped / TICKS)
        for index, stretches in enumerate(segments):
            assert sum(stretch.volume for stretch in stretches) == pytest.approx(project.segments[index].volume)
            assert all(index < depots[s.parcel.order] for s in stretches if s.parcel and s.parcel.order)


def scaled(project, factor):
    def times(record, *keys):
        return replace(record, **{k: getattr(record, k) and getattr(record, k) * factor for k in keys})

    return replace(
        project,
        rate=project.rate * factor,
        stations=tuple(times(station, "max_rate") for station in project.stations),
        segments=tuple(
            replace(
                times(s, "volume", "max_rate"),
                contents=tuple(Piece(p.order, p.volume * factor) for p in s.contents),
            )
            for s in project.segments
        ),
        orders=tuple(times(order, "volume") for order in project.orders),
        plan=replace(project.plan, holds=tuple(Hold(h.after_volume * factor, h.until) for h in project.plan.holds)),
    )


@pytest.mark.parametrize("factor", [7, 10_000, 3_000_001])
@pytest.mark.parametrize("seed", range(25))
@pytest.mark.quick_cases(18)
def test_scaling_volumes_and_rates_changes_no_time(seed, factor):
    small, large = evaluate(full_project(seed)), evaluate(scaled(full_project(seed), factor))
    assert len(large.timeline.events) == len(small.timeline.events)
    for one, other in zip(small.score.deliveries, large.score.deliveries, strict=True):
        assert (other.start, other.finish) == pytest.approx((one.start, one.finish), abs=1e-9)


def test_tenths_coincide_exactly():
    project = line_of([0.3, 0.1], [("a", "A", 0, 2, 0.1), ("b", "B", 0, 1, 0.2)], plan=Plan(("a", "b")))
    assert evaluate(project).timeline.last_drop.tolist() == [700, 600]


def test_a_depot_that_takes_out_the_buffer_makes_a_contact_beyond_it():
    orders = [("jet", "Jet", 0, 2, 2), ("buffer", "Diesel", 0, 1, 1), ("gas", "Gasoline", 0, 2, 2)]
    run = evaluate(line_of([3, 4], orders, flush="Gasoline", plan=Plan(("jet", "buffer", "gas"))))
    found = [(i.ahead.order, i.behind.order, i.formed_at, i.formed, i.arrives_at, i.arrives) for i in run.interfaces]
    assert found == [
        ("jet", "buffer", "N0", 2, "N1", 5),
        ("buffer", "gas", "N0", 3, "N1", 6),
        ("jet", "gas", "N1", 6, "N2", 10),
    ]


def test_line_fill_interfaces_arrive_but_are_not_scored():
    project = line_of([2, 2], [("a", "A", 0, 2, 2), ("b", "B", 0, 2, 2)], flush="B")
    run = evaluate(with_fill(project, [("b", 2)], [("a", 2)]))
    assert run.interfaces == []
    assert [(i.ahead.order, i.behind.order, i.arrives_at, i.arrives) for i in run.line_fill_interfaces] == [
        ("a", "b", "N2", 2)
    ]


@pytest.mark.parametrize("flush", [None, "A"])
def test_a_project_with_no_orders_has_an_empty_run(flush):
    run = evaluate(line_of([5], [], flush=flush))
    assert (run.timeline.end, run.score.objective, run.timeline.pauses, run.timeline.events.tolist()) == (
        0,
        0,
        [],
        [0],
    )
