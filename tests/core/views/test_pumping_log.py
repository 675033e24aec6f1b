from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import pytest

from pipeapp import Hold, Outage, Plan, load
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.frames import frame_at
from pipeapp.core.views.pumping_log import pumping_log
from pipeapp.core.views.valves import Meters, Valve
from pipeapp.files.bundled import FIRST_EXAMPLE
from tests.report_samples import NETWORKS, STRIPPED, branched, sample, stripped
from tests.samples import line_of, with_fill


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
        (13, "Beyond the plan. N0: pump diesel, flush, 300 m3"),
        (14, "N2: open to diesel, F, 100 of 300 m3; N1: close"),
        (15, "N2: open to jet, J, 100 m3; close to diesel"),
        (16, "End of the plan, all delivered. N0: stop; N2: close"),
    ]


def test_a_pause_gives_its_reason_and_the_restart_follows_the_last_of_several():
    project = two_depots(outages=(Outage(3, 4),), plan=Plan(("G", "J"), (Hold(200, 6),)))
    assert instructions(project)[2:8] == [
        (2, "N0: stop. The line is stopped for 1 h: hold"),
        (2, "N2: close to diesel, F"),
        (3, "The line is stopped for 1 h: outage"),
        (4, "The line is stopped for 2 h: hold"),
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


def test_a_strip_opens_with_its_rate_and_closes_alone():
    told = [words for _, words in instructions(stripped())]
    assert told[1:3] == ["N0: pump jet, B1, 180 m3 for N1 and N2", "N1: open to jet, B1, 60 m3, strip at 10 m3/h"]
    assert "N1: close to jet, B1" in told


def test_the_pump_slows_down_before_a_strip_closes():
    told = [words for _, words in instructions(sample(STRIPPED))]
    assert told[told.index("IS: rate 600 m3/h") + 1] == "DS3: close to 92# gasoline, B3"


def test_a_valve_that_stays_open_to_one_order_through_the_line_fill_opens_once():
    told = [words for _, words in instructions(sample(STRIPPED)) if words.startswith("DS2: open to 0# diesel")]
    assert told == ["DS2: open to 0# diesel, D-DS2, 8,876 m3, strip at 115 m3/h"]


def test_a_branch_has_a_valve():
    assert (7, "N1, branch to N3: open to jet, b, 40 m3; N2: close") in instructions(branched())


def test_each_source_has_its_own_running_total():
    orders = [("a", "A", 0, 2, 4), ("m", "A", 1, 2, 3), ("b", "A", 0, 2, 5)]
    project = line_of([2, 2], orders, ["source", "both", "destination"], flush="A", plan=Plan(("a", "m", "b")))
    batches = [entry for entry in pumping_log(evaluate(project)) if entry.event == "pump"]
    assert [(e.running_total, e.pumped_so_far) for e in batches] == [(4, 0), (3, 4), (9, 7), (None, 12)]


@pytest.mark.parametrize("name", [*range(30), *NETWORKS, STRIPPED])
@pytest.mark.quick_cases(17)
def test_an_operator_who_follows_the_log_makes_the_run(name):
    run = evaluate(sample(name))
    log, network, meters = pumping_log(run), run.problem.network, Meters(run.timeline)
    source = pumped = rate = None
    # Each open valve has its batch, and its strip's rate or None.
    valves, pumped_by = {}, dict.fromkeys(network.names, 0)
    for entry, following in pairwise(log):
        assert entry.pumped_so_far == pytest.approx(sum(pumped_by.values()), rel=1e-2, abs=2e-3)
        if entry.event == "pump":
            source, pumped = entry.station, entry.batch
        for closing in entry.closes:
            del valves[closing.valve]
        if opening := entry.opens:
            assert opening.valve not in valves
            valves[opening.valve] = (opening.batch, opening.rates[0] if opening.strips[0] else None)
        valves |= {valve: (valves[valve][0], new) for valve, new in entry.settings}
        rate = 0 if entry.event == "pause" else entry.rate or rate
        hours = following.start - entry.start
        assert hours > -1e-6
        if hours < 1e-6:
            continue
        doing = frame_at(run, entry.start + hours / 2).activity
        assert rate == pytest.approx(doing.rate if doing else 0, rel=1e-2)
        if doing:
            assert meters.starting(entry.pumped) == (source, pytest.approx(pumped_by[source], rel=1e-2, abs=2e-3))
            pumped_by[source] += rate * hours
            assert (source, pumped.label) == (network.names[doing.source], doing.pumped.label)
            check_valves(network, valves, doing)
    assert (log[-1].start, {closing.valve for closing in log[-1].closes}) == (run.timeline.end, set(valves))
    planned = [entry for entry in log if entry.event == "pump" and entry.batch.planned]
    assert [(e.batch.label, e.volume) for e in planned] == [(batch.id, batch.volume) for batch in run.batches]


def check_valves(network, valves, doing):
    flowing = {Valve(network.names[receipt.station]): receipt.rate for receipt in doing.receipts}
    for station, name in enumerate(network.names):
        for outlet in network.outlets(station)[1:]:
            if doing.segment_rates[outlet]:
                flowing[Valve(name, network.names[network.end_of(outlet)])] = doing.segment_rates[outlet]
    assert set(valves) == set(flowing)
    for receipt in doing.receipts:
        told, parcel = valves[Valve(network.names[receipt.station])][0], receipt.parcel
        assert (told.product, told.batch, told.cycle) == (parcel.product, parcel.batch, parcel.cycle)
        assert told.batch or set(told.orders) <= set(parcel.orders)
    for valve, (_, strip) in valves.items():
        station = network.index[valve.station]
        stream = doing.rate if station == doing.source else doing.segment_rates[network.segment_to(station)]
        assert flowing[valve] == pytest.approx(strip or stream, rel=1e-2, abs=1e-3)


def test_a_pause_is_as_long_as_the_times_beside_it_say():
    # It lasts from 00:30:36 to 01:00:24, which are shown as 00:31 and 01:00.
    project = two_depots(start=datetime(2027, 3, 1), outages=(Outage(0.51, 1 + 24 / 3600),))
    assert (0.51, "N0: stop. The line is stopped for 29 min: outage") in instructions(project)


def test_a_valves_own_closing_is_never_read_as_that_of_another():
    project = load(FIRST_EXAMPLE)
    shared = [entry for entry in pumping_log(evaluate(project)) if len({c.valve for c in entry.closes}) > 1]
    own = [entry.instruction for entry in shared if "; close to" in entry.instruction]
    assert own and all(words.split("; ")[1].startswith("close to") for words in own)
