"""What must hold for every run on a tree with strips, and one worked case for each rule."""

from dataclasses import replace

import numpy as np
import pytest

import pipeapp
from pipeapp import Batch, Costs, Forecast, Outage, Part, Piece, Plan, PlanRate, Product, Segment, Tank
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.frames import contents_at, frame_at
from pipeapp.core.views.narration import breach_sentences, happening
from tests.core.naive_tree import cell_deliveries
from tests.networks import tree_project
from tests.samples import line_of, with_fill

SEEDS = range(60)


@pytest.mark.parametrize("seed", SEEDS)
def test_volume_is_conserved_in_all_and_for_each_order(seed):
    run = evaluate(tree_project(seed))
    project, timeline = run.project, run.timeline
    filled = sum(item.volume for segment in project.segments for item in segment.contents)
    receipts = [timeline.receipts(station) for station in timeline.network.stations]
    for pumped in np.linspace(0, timeline.total, 12):
        segments = contents_at(run, pumped)
        assert [sum(s.volume for s in stretches) for stretches in segments] == pytest.approx(
            [s.volume for s in project.segments]
        )
        held = sum(stretch.volume for stretches in segments for stretch in stretches if stretch.parcel)
        delivered = sum(stream.passed(pumped) for stream in receipts) / TICKS
        assert held + delivered == pytest.approx(filled + pumped / TICKS)
    received = np.zeros(len(project.orders))
    for station, stream in enumerate(receipts):
        planned = stream.select(timeline.planned(stream.parcel))
        for parcel, size in zip(planned.parcel, planned.size, strict=True):
            for order, fraction in timeline.mix_received(parcel, station).items():
                received[order] += size * fraction / TICKS
    assert received == pytest.approx([order.volume for order in project.orders])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.quick_cases(15)
def test_no_limit_is_passed_and_one_is_always_reached(seed):
    run = evaluate(tree_project(seed))
    project, timeline, spells = run.project, run.timeline, run.timeline.spells
    orders = {order.id: order for order in project.orders}
    for start, end, at, until in zip(spells.start, spells.end, spells.at, spells.until, strict=True):
        time, pumped = (start + end) / 2, (at + until) / 2 / TICKS
        doing = frame_at(run, time).activity
        assert (until - at) / TICKS == pytest.approx(doing.rate * (end - start))
        at_station = {project.stations[r.station].name: r.rate for r in doing.receipts}
        at_station[project.stations[doing.source].name] = doing.rate
        in_segment = dict(zip((s.downstream for s in project.segments), doing.segment_rates, strict=True))
        plan_rates = sorted((r for r in project.plan.rates if r.after_volume <= pumped), key=lambda r: r.after_volume)
        limits = [(doing.rate, project.rate), *((doing.rate, r.rate) for r in plan_rates[-1:])]
        limits += [(doing.rate, p.max_rate) for p in project.products if p.name == doing.pumped.product]
        limits += [(at_station.get(s.name, 0), s.max_rate) for s in project.stations]
        limits += [(in_segment[s.downstream], s.max_rate) for s in project.segments]
        for outage in (outage for outage in project.outages if outage.start <= time < outage.end):
            flow = at_station.get(outage.station, 0) if outage.station else in_segment.get(outage.segment, doing.rate)
            limits.append((flow, outage.max_rate))
        assert max(flow - limit for flow, limit in limits if limit is not None and flow) == pytest.approx(0, abs=1e-9)
        assert all(start >= (orders[order].ready or 0) for order in doing.pumped.orders)
        assert all(start >= hold.until for hold in project.plan.holds if hold.after_volume <= pumped)
    assert (spells.end - spells.start).sum() + sum(p.end - p.start for p in timeline.pauses) == pytest.approx(
        timeline.end
    )


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.quick_cases(4)
def test_a_mixed_part_is_the_limit_of_its_orders_in_ever_finer_turns(seed):
    project = tree_project(seed, flush="A")
    timeline = evaluate(project).timeline
    exact = np.column_stack((timeline.first_drop, timeline.last_drop)) / TICKS
    errors = []
    for cells_per_unit in (2, 16, 128):
        spans = cell_deliveries(project, cells_per_unit)
        # Where a drop just reaches a station as its segment stops, one cell decides a long wait. Those are few.
        errors.append(np.quantile(np.abs([spans[order.id] for order in project.orders] - exact), 0.75))
    assert errors[2] <= errors[1] / 4 <= errors[0] / 8
    assert errors[2] < 0.2


def halved(part):
    half = Part(tuple(Piece(piece.order, piece.volume / 4) for piece in part.pieces))
    return half, Part(tuple(Piece(piece.order, piece.volume * 3 / 4) for piece in part.pieces))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.quick_cases(15)
def test_cutting_each_part_into_two_of_the_same_mix_changes_nothing(seed):
    project = tree_project(seed)
    batches = tuple(Batch(b.id, tuple(half for part in b.parts for half in halved(part))) for b in project.plan.batches)
    whole, cut = (pipeapp.evaluate(p) for p in (project, replace(project, plan=replace(project.plan, batches=batches))))
    figures = "objective interfaces stops slow_hours small_batches close_cuts tank_violation end rate_changes"
    for name in figures.split():
        assert getattr(cut, name) == pytest.approx(getattr(whole, name)), name
    assert [vars(d) for d in cut.deliveries] == [pytest.approx(vars(d)) for d in whole.deliveries]


def strip(*parts, **settings):
    """N0 to N1 holds 100 and N1 to N2 holds 50, both full of old product. One batch is stripped at N1."""
    parts = parts or ({"near": 60, "far": 120},)
    orders = [("old", "B", 0, 2, 150), ("near", "A", 0, 1, 60), ("far", "A", 0, 2, 120)]
    batch = Batch("B1", tuple(Part(tuple(Piece(*piece) for piece in part.items())) for part in parts))
    project = line_of([100, 50], orders, flush="B", plan=Plan(batches=(batch,)))
    return replace(with_fill(project, [("old", 100)], [("old", 50)]), **settings)


def with_station(project, index, **fields):
    stations = list(project.stations)
    stations[index] = replace(stations[index], **fields)
    return replace(project, stations=tuple(stations))


def spans(project):
    return [pytest.approx((d.start, d.finish)) for d in pipeapp.evaluate(project).deliveries]


def test_a_strip_takes_its_share_and_stops_nothing():
    run = evaluate(strip())
    assert spans(strip()) == [(0, 175), (100, 280), (175, 330)]
    assert run.score.stops == 0
    assert frame_at(run, 130).segments[1][0].pieces == (Piece("far", 20),)
    assert (
        happening(run, frame_at(run, 130))
        == "N0 pumps B1 (A). N1 (A, 0.333 units/period) and N2 (B, 0.667 units/period) receive."
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_inlets_place_is_the_same_for_one_volume_as_for_many(seed):
    timeline = evaluate(tree_project(seed)).timeline
    volumes = np.append(timeline.spells.at, np.linspace(0, timeline.total, 20))
    for pipe in map(timeline.queue, timeline.network.segments):
        assert [pipe._top_at(volume) for volume in volumes] == pipe.top(volumes).tolist()


def test_a_segment_is_filling_until_its_empty_pipe_is_gone():
    project = line_of([10, 30], [("old", "A", 0, 2, 4), ("new", "A", 0, 2, 50)], flush="B", plan=Plan(("new",)))
    run = evaluate(with_fill(project, [("old", 4)], []))
    assert [frame_at(run, time).activity.filling for time in (0, 5.9, 6, 35.9, 36)] == [(0,), (0,), (1,), (1,), ()]


def test_a_depots_limit_applies_to_its_share():
    assert spans(with_station(strip(), 1, max_rate=0.25))[1] == (100, 340)


def test_a_local_outage_stops_the_line_only_while_the_flow_needs_that_place():
    assert spans(strip(outages=(Outage(20, 110, station="N1"),)))[1] == (110, 290)
    assert spans(strip(outages=(Outage(0, 10, segment="N2", max_rate=0.5),)))[1] == (105, 285)


def test_a_products_limit_and_the_plans_rates_slow_the_pump():
    assert spans(strip(products=(Product("A", 0.5),)))[1] == (200, 460)
    plan = replace(strip().plan, rates=(PlanRate(50, 0.5), PlanRate(60, None)))
    assert (spans(strip(plan=plan))[1], pipeapp.evaluate(strip(plan=plan)).rate_changes) == ((110, 290), 2)


def test_only_the_time_of_a_planned_batch_is_slow():
    score = evaluate(with_station(strip(costs=Costs(slow=2)), 1, min_rate=0.5)).score
    assert (score.slow_hours, score.objective) == pytest.approx((80, 160))
    assert [(spell.start, spell.end, spell.station) for spell in score.slow_spells] == [(100, 180, 1)]


def test_a_batch_is_small_where_a_strip_has_made_it_so():
    assert breach_sentences(evaluate(strip(min_batch=150))) == [
        "Small batch: only 120 units of B1 (A) go from N1 to N2, at t = 100. The minimum is 150 units."
    ]
    assert pipeapp.evaluate(strip(min_batch=120)).small_batches == 0


def test_a_heart_cut_keeps_a_stations_margin():
    heart = strip({"far": 10}, {"near": 60, "far": 100}, {"far": 10})
    cuts = [
        pipeapp.evaluate(with_station(p, 1, margin=m)).close_cuts for p, m in ((strip(), 10), (heart, 10), (heart, 11))
    ]
    assert cuts == [2, 0, 2]


def test_a_tank_is_watched_to_the_horizon_under_its_forecast():
    tank = Tank("N1", "A", 100, 10, 0, closing=20, forecast=(Forecast(300, 24),))
    result = pipeapp.evaluate(strip(tanks=(tank,), horizon=394))
    assert [(p.kind, p.start, p.end) for p in result.tank_problems] == [("dry", pytest.approx(370), 394)]
    assert result.tank_violation == pytest.approx(12 + 44)


def test_the_flush_divides_by_the_pipe_beyond_and_makes_no_interface_on_a_branch():
    project = line_of([10, 30, 10], [("main", "A", 0, 2, 30), ("spur", "A", 0, 3, 10)], flush="B")
    project = replace(project, segments=(*project.segments[:2], Segment("N1", "N3", 10)))
    run = evaluate(with_fill(project, [], [("main", 30)], [("spur", 10)]))
    assert frame_at(run, 20).activity.segment_rates == (1, 0.75, 0.25)
    assert [(found.ahead.order, found.arrives_at, found.arrives) for found in run.interfaces] == [("main", "N2", 50)]
