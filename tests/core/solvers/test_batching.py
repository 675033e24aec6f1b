"""The batch search: its compiled score, what it may change, and what it makes of some small problems."""

import random
from collections import Counter
from dataclasses import replace
from itertools import groupby

import pytest

import pipeapp
from pipeapp import Costs, InputError, InterfaceRule, Outage, Part, Piece, Plan, Tank
from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.validation import find_faults
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.solvers import compiler
from pipeapp.core.solvers.batching.annealer import Annealer
from pipeapp.core.solvers.batching.answer import project_of
from pipeapp.core.solvers.batching.columns import Columns, supply_sources
from pipeapp.core.solvers.batching.scales import Scales
from pipeapp.core.solvers.batching.tuning import Cooling
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.networks import tree_project
from tests.samples import case, line_of, with_fill


@pytest.fixture(autouse=True, scope="module")
def kernel_cache():
    use_kernel_cache()


def open_project(seed, **settings):
    """A random tree on which Schedule may do some of what it can, with some proposed and segregated orders."""
    rng = random.Random(f"open {seed}")
    project = tree_project(seed)
    held = [item for segment in project.segments for item in segment.contents]
    parts = [*held, *(part for batch in project.plan.batches for part in batch.parts)]
    mixed = {piece.order for part in parts if len(part.pieces) > 1 for piece in part.pieces}
    orders = tuple(
        replace(order, proposed=rng.random() < 0.3, segregated=order.id not in mixed and rng.random() < 0.2)
        for order in project.orders
    )
    plan = replace(project.plan, locked=rng.choice([0, 0, 1, 2]))
    project = replace(project, orders=orders, plan=plan, allow_stripping=seed % 4 > 0, allow_holds=seed % 3 > 0)
    if seed % 5 < 2:
        project = replace(project, allow_new_orders=True, horizon=90, min_batch=2, costs=replace(project.costs, tank=2))
    return replace(project, **settings)


def annealed(project, moves):
    """The kernel's last rows after some hot moves from the stored plan, and the project that they stand for."""
    columns = Columns(Problem(project))
    annealer = Annealer(columns, Scales(columns), compiler.load("batching.annealing.anneal").result())
    free = batches_of(project)[project.plan.locked :]
    assert annealer.load([*columns.fill, *columns.locked, *columns.rows_of(free)], seed=1)
    annealer.anneal(Cooling(1, 1, 0.1, 0.1), moves, bool)
    found = annealer.current()
    # The answer would give a very thin piece a part of its own, and so change the flow, unless its row is stored.
    return found.tally, project_of(columns, [replace(row, stored=True) for row in found.rows], found.in_ends)


@pytest.mark.parametrize("moves", [0, 400])
@pytest.mark.parametrize("seed", range(60))
@pytest.mark.quick_cases(30)
def test_the_compiled_score_is_the_evaluators(seed, moves):
    tally, project = annealed(open_project(seed, allow_holds=False, allow_stripping=True), moves)
    score = evaluate(project).score
    assert (tally["forbidden"], tally["interfaces"]) == (score.forbidden_contacts, len(score.contacts))
    assert tally["breaches"] == len(score.small_batches) + len(score.close_cuts)
    assert (tally["charged"] + tally["missed"], tally["time"]) == pytest.approx((score.objective, score.end))


@pytest.mark.parametrize(("onward", "missed"), [(5, 0), (7, 3)], ids=["on a tick", "between ticks"])
def test_a_hold_parts_two_deliveries_only_on_a_whole_tick(onward, missed):
    orders = [
        ("first", "A", 0, 2, 1, None, 5),
        ("second", "B", 0, 2, 4, 8),
        ("strip", "B", 0, 1, 10 - onward),
        ("rest", "B", 0, 2, onward),
    ]
    project = line_of([10, 5], orders, flush="B", allow_holds=True, allow_stripping=True, plan=Plan())
    mix = Part((Piece("strip", 10 - onward), Piece("rest", onward)))
    contents = [(mix,), (Piece("second", 4), Piece("first", 1))]
    segments = tuple(replace(s, contents=held) for s, held in zip(project.segments, contents, strict=True))
    tally, project = annealed(replace(project, segments=segments), 0)
    assert tally["missed"] == pytest.approx(missed)
    assert evaluate(project).retimed(None).score.total_violation == pytest.approx(missed, abs=0.01)


@pytest.mark.parametrize("seed", range(55, 100))
@pytest.mark.quick_cases(11)
def test_the_evaluator_can_time_a_plan_as_well_as_the_search_does(seed):
    project = open_project(seed, allow_holds=True, allow_stripping=True, allow_new_orders=False, tanks=(), outages=())
    tally, project = annealed(replace(project, costs=replace(project.costs, slow=0)), 400)
    assert evaluate(project).retimed(None).score.objective <= tally["charged"] + tally["missed"] + 0.01


def products_in(project):
    products = {order.id: (order.product, order.source) for order in project.orders}
    return [
        [
            (kind, round(sum(item.volume for item in alike), 3))
            for kind, alike in groupby(s.contents, key=lambda i: products[i.pieces[0].order])
        ]
        for s in project.segments
    ]


def in_fill(project):
    volumes = Counter()
    for index, segment in enumerate(project.segments):
        for piece in (piece for item in segment.contents for piece in item.pieces):
            volumes[piece.order, index] += round(piece.volume * 1000)
    return volumes


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.quick_cases(6)
def test_schedule_changes_only_what_it_may(seed):
    project = open_project(seed)
    outcome = solve(project, Job(iterations=2000, seed=seed))
    after = outcome.run.planned_project
    assert find_faults(after) == []
    assert not evaluate(project).score.beats(outcome.run.score)
    assert evaluate(after).score.objective == outcome.run.score.objective
    if after == project:
        return
    bare = {"orders": (), "plan": None, "segments": ()}
    assert replace(after, **bare) == replace(project, **bare)
    assert [replace(s, contents=()) for s in after.segments] == [replace(s, contents=()) for s in project.segments]
    assert [order for order in after.orders if not order.proposed] == [o for o in project.orders if not o.proposed]

    problem, locked = Problem(project), project.plan.locked
    assert (after.plan.locked, batches_of(after)[:locked]) == (locked, batches_of(project)[:locked])
    assert set(problem.locked_holds) <= set(after.plan.holds)
    assert Problem(after).locked_rates == problem.locked_rates
    if not project.allow_holds:
        assert set(after.plan.holds) <= set(project.plan.holds) and set(after.plan.rates) <= set(project.plan.rates)

    old, new = ({order.id: order for order in p.orders} for p in (project, after))
    free = [batch for batch in batches_of(after)[locked:] if batch not in batches_of(project)]
    if not project.allow_stripping:
        assert all(len(pieces_of(batch)) == 1 for batch in free)
        assert max(Counter(pieces_of(batch)[0].order for batch in free).values(), default=1) == 1
    for part in (part for batch in free for part in batch.parts):
        assert all(p.volume >= 0.01 * part.volume - 1e-9 or p.volume == new[p.order].volume for p in part.pieces)

    assert products_in(after) == products_in(project)
    if not project.allow_stripping and not project.allow_new_orders:
        assert (after.segments, after.orders) == (project.segments, project.orders)
    was, now = in_fill(project), in_fill(after)
    for name, segment in {*was, *now}:
        order = new.get(name) or old[name]
        assert was[name, segment] == now[name, segment] or not order.segregated
        assert was[name, segment] >= now[name, segment] or not order.ready

    tanks = {(tank.station, tank.product): tank for tank in project.tanks}
    for order in (order for order in after.orders if order.proposed):
        if order.id not in old or order.volume > old[order.id].volume:
            sources = supply_sources(problem, tanks[order.destination, order.product])
            assert problem.network.index[order.source] in sources
    if not project.allow_new_orders:
        pumped = [Counter(p.order for b in batches_of(each) for p in pieces_of(b)) for each in (project, after)]
        assert {name for name in pumped[1] if new[name].proposed} == {name for name in pumped[0] if old[name].proposed}


def test_the_same_seed_and_iterations_give_the_same_project():
    project = case("network-bench/supply-14d")
    one, other = (pipeapp.solve(project, iterations=8000, seed=5).project for _ in range(2))
    assert one == other != pipeapp.solve(project, iterations=8000, seed=6).project


@pytest.fixture(scope="module")
def supplied():
    return pipeapp.solve(case("network-bench/supply-14d"), iterations=40_000)


def test_tanks_alone_give_a_plan_that_a_control_room_would_run(supplied):
    planted = 67_200
    assert supplied.objective < 0.75 * planted and supplied.tank_violation < 10 and supplied.status == "feasible"
    assert len(supplied.holds) + supplied.rate_changes <= 14 and supplied.end < 21 * 24
    volumes = [piece.volume for batch in supplied.batches for piece in pieces_of(batch)]
    assert sum(volume % 100 == 0 for volume in volumes) > 0.8 * len(volumes)


def test_a_second_schedule_keeps_the_ids_of_what_survives(supplied):
    first = supplied.project
    thirsty = replace(first.tanks[0], draw_per_day=first.tanks[0].draw_per_day * 1.1)
    again = pipeapp.solve(replace(first, tanks=(thirsty, *first.tanks[1:])), iterations=20_000, seed=1).project
    assert again.plan != first.plan
    old, new = ({order.id: (order.product, order.destination) for order in p.orders} for p in (first, again))
    assert len(old.keys() & new.keys()) > 0.7 * len(old) and all(
        old[name] == new[name] for name in old.keys() & new.keys()
    )
    assert len({b.id for b in first.plan.batches} & {b.id for b in again.plan.batches}) >= len(first.plan.batches) - 2


def test_the_published_line_is_planned_with_no_stop_and_nothing_slow():
    found = pipeapp.solve(case("real/line-375km-stripped"), iterations=80_000)
    assert (found.objective, found.stops, found.slow_hours, found.total_violation) == (21_000, 0, 0, 0)


def test_an_order_is_split_to_lie_between_products_that_may_not_touch():
    orders = [
        ("jet", "Jet", 0, 1, 300),
        ("petrol", "Petrol", 0, 1, 300),
        ("diesel", "Diesel", 0, 1, 400),
        ("old", "Petrol", 0, 1, 100),
    ]
    rules = (InterfaceRule(("Jet", "Petrol"), forbidden=True),)
    project = with_fill(line_of([100], orders, flush="Petrol", interfaces=rules, min_batch=50), [("old", 100)])
    assert pipeapp.solve(project, iterations=3000).forbidden_contacts == 1
    found = pipeapp.solve(replace(project, allow_stripping=True), iterations=10_000)
    assert (found.forbidden_contacts, found.small_batches, found.interfaces, found.status) == (0, 0, 4, "optimal")


def test_without_stripping_each_tank_gets_whole_batches():
    found = pipeapp.solve(replace(case("network-bench/supply-14d"), allow_stripping=False), iterations=30_000)
    assert found.plan.sequence and not found.plan.batches and not found.forbidden_contacts


def test_a_cancelled_job_keeps_its_first_plan():
    job = Job()
    job.report = lambda progress: job.cancel.set()
    outcome = solve(case("network-bench/strip-14d"), job)
    assert outcome.ending == "cancelled" and find_faults(outcome.run.planned_project) == []


def test_the_proofs_say_what_they_do_not_cover():
    outcome = solve(case("network-bench/strip-14d"), Job("exact", iterations=100))
    assert outcome.status == "feasible" and "do not cover mixed line fill, stripping" in outcome.notes[-1]
    with pytest.raises(InputError, match="whole orders on a straight line"):
        solve(case("network-bench/strip-14d"), Job("milp"))


def test_each_value_that_new_orders_need_is_offered_and_works():
    project = replace(case("network-bench/supply-14d"), horizon=None, min_batch=0, costs=Costs(500, 200))
    with pytest.raises(InputError) as refusal:
        pipeapp.solve(project, iterations=10)
    assert [fault.remedy for fault in refusal.value.faults] == [
        "Set it to 2027-05-05T06:00, for 30 days",
        "Set the tank price to 10, for each unit for each day",
        "Set it to 1,000 bbl",
    ]
    followed = replace(project, horizon=720, min_batch=1000, costs=Costs(500, 200, tank=10))
    assert pipeapp.solve(followed, iterations=20_000).tank_violation < 500


def short_line(tank=None, **settings):
    """Diesel fills 1,000 to N1 and 1,000 to N2, whose tank needs 2,400 a day of petrol for ten days."""
    tank = tank or Tank("N2", "Petrol", 20_000, 4800, 2400)
    project = line_of([1000, 1000], [("old", "Diesel", 0, 2, 2000)], flush="Diesel", rate=200, tanks=(tank,))
    project = replace(project, allow_new_orders=True, horizon=240, min_batch=10, costs=Costs(tank=1))
    return replace(with_fill(project, [("old", 1000)], [("old", 1000)]), **settings)


def limited(records, **fields):
    return (*records[:-1], replace(records[-1], **fields))


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (
            short_line(rate=70),
            "The line can pump at most 16,800 units by t = 240, but 19,200 units is needed by then. That is 2,400",
        ),
        (
            short_line(segments=limited(short_line().segments, max_rate=50)),
            "The segment from N1 to N2 can carry at most 12,000",
        ),
        (short_line(stations=limited(short_line().stations, max_rate=50)), "N2 can receive at most 12,000"),
        (short_line(outages=(Outage(50, 200, station="N0"),)), "N0 can pump at most 10,000 units by t = 200"),
        (
            short_line(Tank("N2", "Petrol", 20_000, 500, 2400)),
            "minimum at t = 5, but no Petrol can reach it before t = 10.",
        ),
        (
            short_line(tanks=(*short_line().tanks, Tank("N0", "Petrol", 9000, 9000, 0, feeds_line=True))),
            "10,200 units too little",
        ),
    ],
    ids=["pump", "segment", "depot", "source", "too far", "too little"],
)
def test_why_demand_cannot_be_met_is_told_first_and_a_plan_still_given(project, reason):
    reports = []
    outcome = solve(project, Job(iterations=2000, report=reports.append))
    assert reports[0].phase == "first plan" and reason in reports[0].notes[0]
    assert 0 < outcome.run.score.tank_violation < 0.8 * evaluate(project).score.tank_violation


def test_demand_that_can_be_met_gets_no_such_note():
    outcome = solve(short_line(), Job(iterations=2000))
    assert (outcome.notes, outcome.run.score.tank_violation) == ((), 0)
