from dataclasses import replace
from itertools import pairwise

import pytest

from pipeapp import Hold, Outage, Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.frames import frame_at
from pipeapp.core.views.pumping_log import pumping_log
from tests.samples import full_project, line_of, with_fill


def two_depots(**settings):
    orders = [("F", "diesel", 0, 2, 300), ("G", "gasoline", 0, 1, 1200), ("J", "jet", 0, 2, 100)]
    project = line_of([200, 100], orders, volume_unit="m3", rate=100, flush="diesel", plan=Plan(("G", "J")))
    return replace(with_fill(project, [("F", 200)], [("F", 100)]), **settings)


def instructions(project):
    return [(entry.start, entry.instruction) for entry in pumping_log(evaluate(project))]


def test_a_worked_example():
    assert instructions(two_depots()) == [
        (0, "N2: open to diesel, F, 200 of 300 m3"),
        (0, "N0: pump gasoline, G, 1,200 m3 for N1"),
        (2, "N1: open to gasoline, G, 1,200 m3; N2: close"),
        (12, "N0: pump jet, J, 100 m3 for N2"),
        (13, "N0: pump diesel, flush, 300 m3 for N2"),
        (14, "N2: open to diesel, F, 100 of 300 m3; N1: close"),
        (15, "N2: open to jet, J, 100 m3; close to diesel"),
        (16, "End of the plan, all delivered. N0: stop; N2: close"),
    ]


def test_a_pause_gives_its_reason_and_the_restart_follows_the_last_of_several():
    project = two_depots(outages=(Outage(3, 4),), plan=Plan(("G", "J"), (Hold(200, 6),)))
    assert instructions(project)[2:8] == [
        (2, "N0: stop. Line stands for 1 h: hold"),
        (2, "N2: close to diesel, F"),
        (3, "Line stands for 1 h: outage"),
        (4, "Line stands for 2 h: hold"),
        (6, "N1: open to gasoline, G, 1,200 m3"),
        (6, "N0: restart gasoline, G"),
    ]


def test_a_change_of_rate_is_told_with_the_valve_that_causes_it():
    project = two_depots()
    first, depot, last = project.stations
    told = instructions(replace(project, stations=(first, replace(depot, max_rate=50), last)))
    assert told[2] == (2, "N1: open to gasoline, G, 1,200 m3; N2: close; rate 50 m3/h")


def test_nothing_to_deliver_is_an_empty_log():
    assert instructions(line_of([3], [])) == []


@pytest.mark.parametrize("seed", range(60))
def test_an_operator_who_follows_the_log_makes_the_run(seed):
    run = evaluate(full_project(seed))
    log, names = pumping_log(run), [station.name for station in run.project.stations]
    source = pumped = valve = rate = None
    meter = 0
    for entry, following in pairwise(log):
        assert entry.pumped_so_far == pytest.approx(meter, abs=2e-3)
        if entry.event == "pump":
            source, pumped = entry.station, entry.batch
        elif entry.event in ("open", "close"):
            valve = (entry.station, entry.batch) if entry.event == "open" else None
        rate = 0 if entry.event == "pause" else entry.rate or rate
        hours = following.start - entry.start
        assert hours > -1e-6
        if hours > 1e-6:
            meter += rate * hours
            doing = frame_at(run, entry.start + hours / 2).activity
            assert rate == (doing.rate if doing else 0)
            if doing:
                assert (source, pumped) == (names[doing.source], doing.pumped)
                assert valve == (doing.delivered and (names[doing.limit], doing.delivered))
    assert (log[-1].start, log[-1].pumped_so_far) == pytest.approx((run.clock.end, meter))
    batches = [entry for entry in log if entry.event == "pump"]
    assert tuple(entry.batch.order for entry in batches if entry.batch.planned) == run.plan.sequence
    assert batches[-1].running_total == sum(entry.volume for entry in batches) == log[-1].pumped_so_far
