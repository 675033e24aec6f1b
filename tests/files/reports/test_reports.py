from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp import InputError, InterfaceRule, Plan
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.explanation import why_missed
from pipeapp.core.views.scope import Scope
from pipeapp.files.reports import violations
from pipeapp.files.reports.catalogue import plan_report
from pipeapp.files.reports.csv_writer import report_csv
from pipeapp.files.reports.orders import orders_report
from tests.report_samples import csv_rows, real_line, records, troubled
from tests.samples import full_project, line_of, with_fill


def lines(name, project, depot=None):
    return csv_rows(report_csv(plan_report(name, evaluate(project), Scope(depot=depot))))


def test_violations_has_the_four_cases_and_their_totals():
    rows = lines("violations", troubled())
    assert [(r["Order"], r["Early (h)"], r["Late (h)"], r["Case"]) for r in records(rows)] == [
        ("a", "0", "0", "on time"),
        ("b", "1", "0", "early"),
        ("c", "0", "1.5", "late"),
        ("d", "0.5", "1", "early and late"),
    ]
    assert rows[4][4:8] == [f"2027-03-01 {time}" for time in ("08:30", "09:00", "08:00", "10:00")]
    assert rows[6] == ["Total", "", "", "8", "", "", "", "", "1.5", "2.5", "", ""]
    totals = {r["Measure"]: r["Value"] for r in records(rows, "Totals")}
    assert (totals["Total violation (h)"], totals["Forbidden contacts"], totals["Tank problems"]) == ("4", "2", "1")


def test_violations_lists_forbidden_contacts_and_tank_problems():
    rows = lines("violations", troubled())
    contacts = records(rows, "Forbidden contacts")
    assert [(r["Ahead"], r["Behind"], r["Formed"][11:], r["Arrives"][11:]) for r in contacts] == [
        ("a (A)", "b (B)", "02:00", "04:00"),
        ("b (B)", "c (A)", "04:00", "06:00"),
    ]
    (tank,) = records(rows, "Tank problems")
    assert (tank["Depot"], tank["Product"], tank["Problem"], tank["From"][11:]) == ("N1", "B", "overflow", "05:00")


def test_a_forbidden_pair_in_the_line_fill_is_listed_as_not_scored():
    rule = InterfaceRule(("A", "B"), True)
    project = line_of([2], [("a", "A", 0, 1, 1), ("b", "B", 0, 1, 1)], flush="A", interfaces=(rule,))
    (contact,) = records(lines("violations", with_fill(project, [("a", 1), ("b", 1)])), "Forbidden contacts")
    assert "not scored" in contact["Note"]


def test_misses_are_explained_worst_first_up_to_a_limit(monkeypatch):
    run = evaluate(troubled())
    assert [r["Why"] for r in records(lines("violations", troubled()))] == [why_missed(run, name) for name in "abcd"]
    monkeypatch.setattr(violations, "MOST_EXPLAINED", 2)
    assert [r["Order"] for r in records(lines("violations", troubled())) if r["Why"]] == ["c", "d"]
    assert plan_report("violations", run).notes == ["Only the 2 worst misses are explained."]


def test_the_pumping_schedule_has_each_batch_and_warns_of_trouble():
    rows = lines("pumping", troubled())
    batch = next(r for r in records(rows) if r["Event"] == "pump" and r["Batch"] == "b")
    assert list(batch.values()) == [
        *("2027-03-01 02:00", "2027-03-01 04:00", "pump", "N0", "b", "B", "N0: pump B, b, 2 m3 for N1"),
        *("2", "1", "4", "2", "N1", "", "2", "N0", "yes"),
    ]
    warnings = [row[0] for row in rows[rows.index(["Warnings"]) + 1 :]]
    assert [warning.split()[0] for warning in warnings] == ["Forbidden", "Forbidden", "The"]


def test_a_valve_change_names_depot_product_order_and_volume():
    told = [r["Instruction"] for r in records(lines("pumping", real_line()))]
    assert any(words.startswith("DPS1: open to 92# gasoline, G92-01, 17,905 m3") for words in told)


def test_deliveries_gives_neighbours_with_interface_times_and_transmix():
    rows = lines("deliveries", troubled())
    assert rows[3][8:14] == ["b (B)", "2027-03-01 06:00", "0.25", "d (A)", "", ""]
    assert ["Total", "", "", "", "0.5", ""] in rows


def test_one_depots_sheet_is_its_share_of_all_and_adds_its_valve_times():
    everywhere, here = lines("deliveries", real_line()), lines("deliveries", real_line(), "DS2")
    assert records(here) == [r for r in records(everywhere) if r["Depot"] == "DS2"]
    assert {r["At"] for r in records(here, "Interfaces")} == {"DS2"}
    assert sum(int(r["Volume (m3)"]) for r in records(here, "Valve times")) == 8876 + 10135 + 8000 + 10135


@pytest.mark.parametrize("depot", ["ds2", "IS", ""])
def test_a_station_that_is_no_depot_is_refused(depot):
    with pytest.raises(InputError, match="no station that receives"):
        lines("deliveries", real_line(), depot)


def test_an_hour_that_occurs_twice_carries_its_offset():
    orders = [(name, "A", 0, 1, 1) for name in "abcd"]
    settings = {"start": datetime(2027, 10, 31), "timezone": "Europe/Paris", "plan": Plan(tuple("abcd"))}
    starts = [r["Start"][11:] for r in records(lines("violations", line_of([1], orders, **settings)))]
    assert starts == ["01:00", "02:00+02:00", "02:00+01:00", "03:00"]


def test_no_orders_give_the_template():
    template = report_csv(orders_report(replace(troubled(), orders=()))).decode("utf-8-sig")
    assert template == "Order,Product,Source,Destination,Volume (m3),Earliest,Latest,Ready,Weight,Shipper\r\n"


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("name", ["pumping", "deliveries", "violations"])
def test_any_plan_gives_whole_rows_that_name_every_order(name, seed):
    project = full_project(seed)
    named = {r.get("Order") or r["Batch"] for r in records(lines(name, project))}
    assert named >= {order.id for order in project.orders}
