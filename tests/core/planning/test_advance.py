import random
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import pipeapp
from pipeapp import Hold, InterfaceRule, Order, Outage, Piece, Plan, Tank
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.volumes import ids_to_pump
from pipeapp.core.planning.advance import advance
from pipeapp.core.planning.advance_summary import advance_summary, advance_warnings
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.files.project_reader import parse_draft
from pipeapp.files.project_writer import project_bytes
from tests.daily import two_sources, with_dates, with_tanks
from tests.samples import case, full_project, line_of

SECOND = 1 / 3600


def small(holds=(), locked=0, **settings):
    """Unpaused, `a` is pumped over [0, 3] and delivered over [2, 5]; `b` over [3, 7] and [8, 12]."""
    orders = [("a", "A", 0, 1, 3, 1, 6), ("b", "B", 0, 2, 4, 5, 20, 2)]
    return evaluate(line_of([2, 3], orders, **{"flush": "F", **settings}, plan=Plan(("a", "b"), holds, locked)))


def moments(run, rng, anywhere):
    """Inside and on the edges of pauses, on events, in the flush, at both ends, and anywhere."""
    end = run.timeline.end
    pauses = [t for p in run.timeline.pauses for t in (p.start, p.start - 1e-5, rng.uniform(p.start, p.end), p.end)]
    flush = run.timeline.finish(min(int(run.problem.line.to_pump.sum()), run.timeline.total))
    times = [0, end, *pauses, rng.uniform(flush, end), *rng.choices(run.timeline.events.tolist(), k=2)]
    return [time for time in times + [rng.uniform(0, end) for _ in range(anywhere)] if 0 <= time <= end]


def rolled(run, time):
    """Advances, saves and loads, and checks that what is left happens when it would have."""
    result = advance(run, time)
    after = evaluate(parse_draft(project_bytes(result.project), "saved"))
    shift = result.time
    if run.project.start:
        shift = run.problem.calendar.hours(after.project.start)
    assert abs(shift - time) <= 0.001 / run.timeline.spells.rate.min(initial=np.inf) + 1e-6
    now = {delivery.order: delivery for delivery in after.score.deliveries}
    for was in run.score.deliveries:
        if was.order in now:
            assert now[was.order].finish + shift == pytest.approx(was.finish, abs=SECOND)
            assert now[was.order].late == pytest.approx(was.late, abs=SECOND)
            assert now[was.order].early <= was.early + SECOND
        else:
            assert was.finish <= shift + SECOND
    return after


@pytest.mark.parametrize("seed", [*range(50), 169, 189])
@pytest.mark.quick_cases(5)
def test_with_a_flush_every_remaining_finish_stays(seed):
    rng = random.Random(seed)
    project = full_project(seed, flush="B", rate=rng.choice([0.7, 1, 2, 3.3]))
    run = evaluate(with_dates(project, seed) if seed % 2 else project)
    for time in moments(run, rng, 2):
        after = rolled(run, time)
    rolled(after, rng.uniform(0, after.timeline.end))


@pytest.mark.parametrize("name", ["two sources", "real/line-375km", "bench/priced-40"])
def test_real_lines_keep_their_finishes_day_after_day(name):
    project = two_sources() if name == "two sources" else case(name)
    project = project if project.flush else replace(project, flush=project.orders[0].product)
    run, rng = evaluate(project, project.plan.sequence if project.plan else ids_to_pump(project)), random.Random(1)
    for time in moments(run, rng, 2):
        rolled(run, time)
    step = run.timeline.end / 6.5
    for _ in range(6):
        run = rolled(run, step)


@pytest.mark.parametrize("seed", range(40))
def test_without_a_flush_the_result_is_sound_and_loses_no_volume(seed):
    rng = random.Random(seed)
    run = evaluate(with_tanks(full_project(seed, flush=None), seed))
    for time in moments(run, rng, 1)[-4:]:
        result = advance(run, time)
        receipts = [run.timeline.receipts(station) for station in run.problem.network.stations]
        planned = [stream.select(run.timeline.planned(stream.parcel)) for stream in receipts]
        to_come = sum(stream.size.sum() - stream.passed(run.timeline.volumes(result.time)) for stream in planned) / 1000
        kept = [order for order in result.project.orders if order not in result.adopted]
        assert sum(order.volume for order in kept) == pytest.approx(to_come, abs=0.002)
        assert bool(result.moved()) == any("moves" in warning for warning in advance_warnings(result))


def test_part_delivered_and_part_pumped_orders():
    project = advance(small(), 4).project
    assert project.orders == (Order("a", "A", "N0", "N1", 1, None, 2), Order("b", "B", "N0", "N2", 4, 1, 16, -2))
    assert [segment.contents for segment in project.segments] == [(Piece("b", 1), Piece("a", 1)), ()]
    assert project.plan == Plan(("b",), (), 1)


def test_an_order_not_yet_begun_is_locked_only_if_it_was():
    assert advance(small(), 3).project.plan == Plan(("b",), (), 0)
    assert advance(small(locked=2), 3).project.plan == Plan(("b",), (), 1)
    assert advance(small(locked=2), 1).project.plan.locked == 2


def test_holds_and_outages_move_on():
    run = small(holds=(Hold(1, 2), Hold(2, 9), Hold(6, 20)), outages=(Outage(0.5, 1), Outage(4, 6), Outage(11, 12)))
    project = advance(run, 5).project
    assert project.plan.holds == (Hold(0, 4), Hold(4, 15))
    assert project.outages == (Outage(-1, 1), Outage(6, 7))


def test_the_start_is_the_exact_time_of_a_volume_that_the_file_holds():
    result = advance(small(), 1.23456)
    assert result.time == pytest.approx(1.235, abs=1e-12)
    assert result.project.segments[0].contents == (Piece("a", 1.235),)


def test_dates_stay_and_a_start_in_the_doubled_hour_has_its_offset():
    run = small(
        start=datetime(2027, 10, 31), timezone="Europe/Berlin", outages=(Outage(9, datetime(2027, 10, 31, 11)),)
    )
    project = advance(run, 3.5).project
    assert project.start.isoformat() == "2027-10-31T02:30:00+01:00"
    assert project.outages == (Outage(5.5, datetime(2027, 10, 31, 11)),)


def test_flush_in_the_line_becomes_an_order_under_a_fresh_id():
    first = advance(small(), 8)
    assert first.adopted == (Order("FLUSH-1", "F", "N0", "N2", 1),)
    assert first.project.plan == Plan(())
    assert [order.id for order in advance(first.after, 1).project.orders] == ["b", "FLUSH-1", "FLUSH-2"]


def test_a_flush_becomes_an_order_where_the_last_station_does_not_receive():
    project = line_of([2, 3], [("a", "A", 0, 1, 3)], ["source", "destination", "intermediate"], flush="F")
    result = advance(evaluate(project, ["a"]), 4)
    assert result.project.stations[-1].role == "destination"
    assert advance_warnings(result) == ['N2 now has the role "destination", to carry the flush as an order.']


def test_a_repeat_being_pumped_becomes_a_locked_order():
    orders = [("a", "A", 0, 1, 3, 0, 9), ("a-R1", "B", 0, 1, 1)]
    result = advance(evaluate(line_of([6], orders), ["a", "a-R1"]), 5)
    assert result.adopted == (Order("a-R2", "A", "N0", "N1", 3),)
    assert (result.project.plan, result.project.flush) == (Plan(("a-R2",), (), 1), None)


def test_a_flush_takes_over_where_repeats_would_strand_the_line_fill():
    result = advance(small(flush=None), 8)
    assert result.project.flush == "A"
    assert "a flush of A" in advance_warnings(result)[0]


def test_stocks_move_on_and_tanks_carry_on_as_they_would_have():
    run = evaluate(two_sources())
    result = advance(run, 100)
    for old, new in zip(run.score.tank_levels, result.after.score.tank_levels, strict=True):
        assert new.levels == pytest.approx(np.interp(new.times + 100, old.times, old.levels), abs=0.01)
    assert advance_warnings(result) == []


def test_a_stock_beyond_its_tank_is_cut_to_fit_and_the_user_is_told():
    result = advance(small(tanks=(Tank("N1", "A", 4, 3, 0), Tank("N2", "B", 9, 1, 24))), 5)
    assert [tank.stock for tank in result.project.tanks] == [4, 0]
    over, under = advance_warnings(result)
    assert "2 units over its capacity" in over
    assert "4 units below empty" in under


def test_a_flush_lying_against_a_forbidden_product_is_a_warning():
    result = advance(small(interfaces=(InterfaceRule(("B", "F"), forbidden=True),)), 8)
    assert result.after.score.forbidden_contacts == 0
    assert "b (B) touches FLUSH-1 (F)" in advance_warnings(result)[0]


def test_the_summary_says_what_is_dropped_kept_and_locked():
    summary = dict(advance_summary(advance(small(), 6)))
    assert summary["Dropped"] == "1 order delivered: a"
    assert summary["Locked"] == "1 order: b"
    assert summary["Line fill"] == "3 units in the line, and 2 units of empty pipe"


@pytest.mark.parametrize(("time", "words"), [(-1, "before the plan starts"), (12.1, "after the plan ends")])
def test_a_time_outside_the_plan_is_refused(time, words):
    with pytest.raises(InputError, match=f"{words}. Give a time from 0 to 12"):
        advance(small(), time)


def test_the_command_writes_a_project_or_changes_nothing(command, tmp_path):
    source, out = tmp_path / "today.pipe", tmp_path / "tomorrow.pipe"
    pipeapp.save(two_sources(), source)
    for time, words in [("2027-02-01T00:00", "before"), ("9999", "after"), ("noon", "not a time"), ("nan", "not a")]:
        status, _, errors = command("advance", source, "--to", time, "--out", out)
        assert (status, words in errors, out.exists()) == (2, True, False)
    status, printed, _ = command("advance", source, "--to", "2027-03-17T12:00", "--out", out)
    assert (status, pipeapp.load(out).start) == (0, datetime(2027, 3, 17, 12))
    assert "Wed 17 Mar 2027 12:00" in printed
    pipeapp.save(replace(two_sources(), plan=None), source)
    assert "no plan yet" in command("advance", source, "--to", "1", "--out", out)[2]
