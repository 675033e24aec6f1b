"""Reports on strips, branches and tanks, and on a part of a plan."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from pipeapp import Batch, InputError, InterfaceRule, Part, Piece, Plan, Tank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.findings import findings
from pipeapp.core.views.scope import Scope
from pipeapp.files.reports.catalogue import REPORTS, build_report, default_name, plan_report
from pipeapp.files.reports.csv_writer import report_csv
from tests.report_samples import NETWORKS, STRIPPED, branched, csv_rows, real_line, records, stripped, troubled
from tests.samples import case, line_of, with_fill


def table(name, project, section=None, **scope):
    return records(csv_rows(report_csv(build_report(name, project, evaluate(project), Scope(**scope)))), section)


def picked(rows, *names):
    return [
        tuple(next(value for key, value in row.items() if key.split(" (")[0] == name) for name in names) for row in rows
    ]


def total(rows, name):
    return sum(float(value) for (value,) in picked(rows, name))


def shipped():
    project = real_line()
    orders = tuple(replace(order, shipper="AB"[index % 2]) for index, order in enumerate(project.orders))
    return replace(project, orders=orders, tanks=(Tank("DS2", "0# diesel", 30000, 9000, 1200),))


def test_the_schedule_by_batch_gives_each_strip_its_times_volume_rate_and_meter():
    names = ("Batch", "Station", "Action", "Volume", "Lowest rate", "Highest rate", "Meter at start", "Meter at end")
    rows = table("pumping", stripped(), "Batches")
    assert picked(rows, *names, "In plan") == [
        ("f", "N2", "full stream", "150", "20", "30", "0", "175", "yes"),
        ("B1", "N0", "pump", "180", "30", "30", "0", "180", "yes"),
        ("B1", "N1", "strip", "60", "10", "10", "100", "280", "yes"),
        ("B1", "N2", "full stream", "120", "20", "30", "175", "330", "yes"),
        ("(flush)", "N0", "pump", "150", "30", "30", "180", "330", "no"),
    ]
    assert picked(rows, "Start", "End")[2] == ("3.333333", "9.333333")


def test_a_branch_has_its_row_and_a_plain_sequence_needs_no_second_table():
    rows = picked(table("pumping", branched(), "Batches"), "Batch", "Station", "Action", "Volume", "Meter at start")
    assert ("b", "N1", "full stream to N3", "40", "70") in rows
    assert [each.title for each in plan_report("pumping", evaluate(real_line())).tables] == ["Pumping schedule"]


def test_the_flush_is_set_apart_and_is_in_no_running_total():
    (flush,) = (row for row in table("pumping", stripped()) if row["Batch"] == "(flush)")
    assert (flush["In plan"], flush["Running total (m3)"]) == ("no", "")
    assert flush["Instruction"].startswith("Beyond the plan.")


def test_a_depots_sheet_has_a_row_for_each_time_that_its_valve_opens():
    project = line_of([2, 2], [("a", "A", 0, 2, 3), ("b", "B", 0, 1, 5)], flush="A", plan=Plan(("a", "b")))
    assert picked(table("deliveries", project, depot="N2"), "Order", "Part", "Volume", "Start", "Finish") == [
        ("a", "1 of 2", "1", "4", "5"),
        ("a", "2 of 2", "2", "10", "12"),
    ]


def test_a_forbidden_contact_is_marked_in_words():
    assert [row["Note"] for row in table("deliveries", troubled())][1:] == [
        "Forbidden contact with the A before it and the A behind it.",
        "Forbidden contact with the B before it.",
        "",
    ]


def test_interfaces_of_the_line_fill_are_listed_apart_and_not_counted():
    orders = [("a", "A", 0, 1, 1), ("b", "B", 0, 1, 1), ("c", "C", 0, 1, 1)]
    project = with_fill(line_of([2], orders, flush="C", plan=Plan(("c",))), [("b", 1), ("a", 1)])
    assert "1 interface" in plan_report("deliveries", evaluate(project)).summary
    assert picked(table("deliveries", project, "Interfaces"), "Behind") == [("c (C)",)]
    in_fill = plan_report("deliveries", evaluate(project)).tables[-1]
    assert (in_fill.title, [row.cells[3] for row in in_fill.rows]) == ("Interfaces in the line fill", ["b (B)"])


def test_a_tanks_days():
    project = stripped(rate=10, tanks=(Tank("N1", "jet", 100, 30, 48, 15),), horizon=48)
    names = ("Day", "Opening stock", "Receipts", "Draw", "Closing stock", "Lowest", "Note")
    assert picked(table("tanks", project), *names) == [
        ("1", "30", "46.6670", "48", "28.6670", "10", "Below minimum"),
        ("2", "28.6670", "13.3330", "48", "-6", "-6", "Out of orders"),
    ]
    assert picked(table("tanks", project, start=30), "Day") == [("2",)]


def test_tank_days_follow_the_calendar_through_a_change_of_clocks():
    dates = {"start": datetime(2027, 3, 27, 6), "timezone": "Europe/Paris", "horizon": datetime(2027, 3, 29, 12)}
    rows = table("tanks", stripped(tanks=(Tank("N1", "jet", 500, 300, 24),), **dates))
    assert picked(rows, "Day", "Draw") == [("2027-03-27", "18"), ("2027-03-28", "23"), ("2027-03-29", "12")]


def test_a_tank_report_of_many_years_asks_for_a_range():
    project = stripped(tanks=(Tank("N1", "jet", 500, 300, 0),), horizon=10**6)
    with pytest.raises(InputError, match="shorter range"):
        table("tanks", project)
    assert len(table("tanks", project, end=240)) == 10


@pytest.mark.parametrize("name", [*NETWORKS, STRIPPED])
@pytest.mark.quick_cases(5)
def test_every_report_agrees_with_the_score(name):
    project = case(name)
    run = evaluate(project)
    score, reports = run.score, {name: plan_report(name, run) for name, kind in REPORTS.items() if kind.of_run}
    written = {name: csv_rows(report_csv(report)) for name, report in reports.items()}
    assert total(records(written["deliveries"]), "Volume") == pytest.approx(sum(o.volume for o in project.orders))
    assert len(reports["deliveries"].tables[1].rows) == len(score.contacts)
    pumped = [row for row in records(written["pumping"]) if (row["Event"], row["In plan"]) == ("pump", "yes")]
    assert [row["Batch"] for row in pumped] == [batch.id for batch in run.batches]
    if len(reports["pumping"].tables) > 1:
        rows = records(written["pumping"], "Batches")
        taken = [
            row for row in rows if row["In plan"] == "yes" and row["Action"] != "pump" and " to " not in row["Action"]
        ]
        assert total(taken, "Volume") == pytest.approx(sum(order.volume for order in project.orders), abs=0.05)

    shortfalls = sum(level.closing_shortfall > 0 for level in score.tank_levels)
    wrong = score.breaches + len(score.slow_spells) + len(score.tank_problems) + shortfalls
    in_fill = sum(found.rule.forbidden for found in run.line_fill_interfaces)
    assert len(findings(run)) == len(reports["pumping"].warnings) == wrong
    assert sum(len(each.rows) for each in reports["violations"].tables[2:]) == wrong + in_fill

    days = records(written["tanks"])
    for figures in picked(days, "Opening stock", "Receipts", "Pumped", "Draw", "Closing stock"):
        opening, received, fed, drawn, closing = map(float, figures)
        assert opening + received - fed - drawn == pytest.approx(closing, abs=0.003)
    for level in score.tank_levels:
        own = [row for row in days if (row["Depot"], row["Product"]) == (level.tank.station, level.tank.product)]
        assert min(float(low) for (low,) in picked(own, "Lowest")) == pytest.approx(level.levels.min(), abs=0.001)
        assert any(row["Note"] and "the horizon" not in row["Note"] for row in own) == bool(
            level.problems() or level.closing_shortfall
        )


@pytest.mark.parametrize("name", ["pumping", "deliveries", "violations", "tanks", "orders"])
def test_two_ranges_that_meet_cover_the_whole_plan(name):
    whole, before, after = (
        {tuple(row.values()) for row in table(name, shipped(), **scope)} for scope in ({}, {"end": 89}, {"start": 89})
    )
    assert {row for row in before | after if "Rates now" not in str(row)} == whole
    assert min(len(before), len(after)) < len(whole)


@pytest.mark.parametrize(
    ("name", "depot"), [("deliveries", "Depot"), ("violations", "Depot"), ("orders", "Destination")]
)
def test_a_depot_and_a_shipper(name, depot):
    wanted = {order.id for order in shipped().orders if (order.destination, order.shipper) == ("DS2", "A")}
    rows = table(name, shipped(), depot="DS2", shipper="A")
    assert wanted and {row["Order"] for row in rows} == wanted
    assert {row[depot] for row in rows} == {"DS2"}


def test_a_depots_pumping_schedule_has_all_that_is_said_to_it_and_says_that_it_is_a_part():
    project = case(STRIPPED)
    whole, own = table("pumping", project), table("pumping", project, depot="DS2")
    assert [row for row in whole if "DS2" in row["Instruction"]] == [row for row in own if "DS2" in row["Instruction"]]
    assert all("DS2" in row["Instruction"] or row["Event"] in ("pause", "restart", "end") for row in own)
    assert "leaves out" in plan_report("pumping", evaluate(project), Scope(depot="DS2")).notes[-1]


def test_a_range_of_the_schedule_starts_with_what_is_going_on():
    told = [row["Instruction"] for row in table("pumping", stripped(), start=4, end=5)]
    assert [words.split(",")[0] for words in told[:3]] == ["N2: open to diesel", "N0: pump jet", "N1: open to jet"]
    assert told[3:] == ["Rates now. N0: rate 30 m3/h; N1: strip at 10 m3/h"]


def test_a_range_keeps_only_its_own_warnings():
    project = stripped(interfaces=(InterfaceRule(("jet", "diesel"), True),))
    counts = [len(plan_report("pumping", evaluate(project), Scope(end=end)).warnings) for end in (None, 5)]
    assert counts == [2, 1]


@pytest.mark.parametrize(
    ("scope", "words"),
    [(Scope(5, 5), "does not end after"), (Scope(shipper="a"), 'Change it to "A"'), (Scope(depot="X"), "no station")],
)
def test_a_faulty_scope_is_refused(scope, words):
    with pytest.raises(InputError, match=words):
        plan_report("pumping", evaluate(shipped()), scope)


def test_the_default_name_has_a_date():
    project = troubled()
    assert default_name("pumping", "T", project, Scope()) == "T - Pumping schedule - 2027-03-01"
    assert default_name("tanks", "T", project, Scope(24, 72, "N1")) == "T - Tank stocks - N1 - 2027-03-02 to 2027-03-03"
    assert default_name("orders", "T", stripped(), Scope()).startswith(f"T - Orders - {date.today().year}-")


def test_a_row_that_ends_a_planned_delivery_is_not_grey_though_it_opens_to_the_flush():
    rows = plan_report("pumping", evaluate(branched())).tables[0].rows
    tones = {row.cells[6]: row.tone for row in rows if row.cells[4] == "(flush)"}
    assert tones == {
        "Beyond the plan. N0: pump diesel, flush, 30 m3": "muted",
        "N1, branch to N3: open to diesel, flush, 10 m3, strip at 5 m3/h; close to jet": "",
    }


def test_a_stock_that_leaves_its_limits_only_after_the_horizon_says_so():
    # The level falls by 1 an hour from 20, and the horizon is at 4.
    project = stripped(tanks=(Tank("N1", "diesel", 100, 20, 24, 15),), horizon=4)
    for section in (None, "All tanks"):
        assert picked(table("tanks", project, section), "Lowest", "Note") == [
            ("9", "Outside its limits after the horizon")
        ]


def test_a_low_closing_stock_counts_as_a_tank_problem_in_the_summary_as_in_the_totals():
    report = plan_report(
        "violations", evaluate(stripped(tanks=(Tank("N1", "jet", 100, 0, 0, closing=70),), horizon=20))
    )
    assert "1 tank problem" in report.summary
    assert ("Tank problems", 1) in [row.cells for row in report.tables[1].rows]


def test_a_depots_sheet_says_whose_meter_it_reads_and_why_it_has_no_interface():
    report = plan_report("deliveries", evaluate(stripped()), Scope(depot="N1"))
    assert any("not the depot's own meter" in note for note in report.notes)
    assert not report.tables[1].rows and report.tables[1].when_empty.startswith("No interface ends here.")


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [(18, 42, "Tue 2 Mar"), (18, 66, "Tue 2 Mar to Wed 3 Mar"), (18, 60, "Tue 2 Mar 00:00 to Wed 3 Mar 18:00")],
)
def test_a_range_of_whole_days_names_its_last_day(start, end, words):
    run = evaluate(stripped(start=datetime(2027, 3, 1, 6)))
    assert plan_report("deliveries", run, Scope(start, end)).facts()["Covers"] == words


@pytest.mark.parametrize(("minimum", "words"), [(200, "only 120 m3"), (119.9, "only 119.667 m3")])
def test_a_small_batch_is_rounded_but_never_up_to_its_minimum(minimum, words):
    project = stripped(min_batch=minimum)
    orders = (*project.orders[:2], replace(project.orders[2], volume=119.667))
    plan = Plan(batches=(Batch("B1", (Part((Piece("a", 60), Piece("t", 119.667))),)),))
    found = findings(evaluate(replace(project, orders=orders, plan=plan)))
    assert words in next(each.sentence for each in found if each.place == "N1 to N2")
