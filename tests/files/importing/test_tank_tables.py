"""Tables of tanks, of gauges and of demand."""

from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp.core.model.project import Forecast, Tank
from tests.small_line import LINE, barrels, fields, march

TANKS = (Tank("Mill", "Gasoil", 9000, 4000, 300, 500), Tank("Mill", "Jet", 5000, 1000, 120, 200))
WITH_TANKS = replace(LINE, tanks=TANKS)


@pytest.mark.parametrize(
    "header",
    [
        "Terminal;Grade;Capacity;Min level;Current stock;Daily demand",
        "Depósito;Producto;Capacidad (m³);Stock mínimo;Existencias;Consumo diario",
        "Base;Produto;Capacidade;Estoque mínimo;Estoque atual;Demanda (m3/dia)",
        "Dépôt;Produit;Capacité;Stock de sécurité;Stock;Consommation par jour",
        "Tanklager;Produkt;Kapazität;Mindestbestand;Bestand;Tagesbedarf",
        "油库;油品;罐容;安全库存;当前库存;日需求量",
        "Site;Fuel;Max;Min;Volume;m3/day",
    ],
)
def test_tanks_under_many_headings(imported, header):
    table = f"{header} // Mill;Gasoil;9000;500;4000;300 // mill;Jet;5000;200;1000;120 // Total;;14000;700;5000;420"
    assert imported.following(table, "--table tanks").tanks == TANKS


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Depot;Product;Capacity (bbl);Stock (l);Draw (m3/h) // Mill;Gasoil;9000;4000;5", (barrels(9000), 0, 4, 120)),
        (
            "Depot;Product;Capacity;Minimum (%);Stock;Weekly sales // Mill;Gasoil;9000;10;45%;700",
            (9000, 900, 4050, 100),
        ),
        (
            "Depot;Product;Working capacity;Heel;Ullage;Monthly demand // Mill;Gasoil;8000;500;500;620",
            (8500, 500, 8000, 20),
        ),
        ("Depot;Product;Shell capacity;Safe fill;Stock // Mill;Gasoil;9900;9000;0", (9000, 0, 0, 0)),
        (
            "Stocks and capacities in litres, demand in m3/day"
            " // Depot;Product;Capacity;Stock;Demand // Mill;Gasoil;9000;4000;2",
            (9, 0, 4, 2),
        ),
        (
            "Tank;Depot;Product;Capacity;Stock;Status"
            " // T1;Mill;Gasoil;5000;1000; // T2;Mill;Gasoil;4000;3000;in service",
            (9000, 0, 4000, 0),
        ),
        ("Depot;Gasoil; // ;Capacity;Stock // Mill;9000;4000", (9000, 0, 4000, 0)),
    ],
)
def test_other_ways_to_give_a_tank(imported, table, expected):
    assert fields(imported(table, "--table tanks").tanks, "capacity", "minimum", "stock", "draw_per_day") == [expected]


def test_a_column_with_no_unit_beside_one_with_another_is_asked_about(imported):
    table = "Depot;Product;Capacity (bbl);Stock // Mill;Gasoil;9000;4000"
    assert imported.following(table, "--unit bbl", "--table tanks").tanks[0].stock == barrels(4000)


def test_a_tank_out_of_service_is_asked_about(imported):
    table = "Tank;Depot;Product;Capacity;Stock;Status // T1;Mill;Jet;5000;10; // T2;Mill;Jet;4000;0;Out of service"
    assert imported.following(table, '--status "out of service=skip"', "--table tanks").tanks[0].capacity == 5000


def test_a_refinerys_tank_feeds_the_line(imported):
    result = imported("Site;Product;Capacity;Stock;Production per day // Port;Gasoil;9000;4000;700", "--table tanks")
    assert fields(result.tanks, "feeds_line", "draw_per_day") == [(True, -700)]


@pytest.mark.parametrize(
    "table",
    [
        "Depot;Product;Stock // Mill;GASOIL;3500 // Mill;Jet;0",
        "Gauges // Depot;Gasoil;Jet // Mill;3500;0",
        "Product;Mill // Gasoil;3500 // Jet;0",
        "Product;Level (m);Volume // Gasoil;7,5;3500 // Jet;0,1;0",
        "Product;Net stock at 06:00 // Gasoil;3500 // Jet;0",
        "Product;Ullage // Gasoil;5500 // Jet;5000",
        "Depot;Product;Gauge;Date // Mill;Gasoil;3500;2027-02-28 22:00 // Mill;Jet;0;2027-03-01",
    ],
)
def test_stocks_alone_update_the_gauges(imported, table):
    assert imported(table, "--table tanks", WITH_TANKS).tanks == (
        replace(TANKS[0], stock=3500),
        replace(TANKS[1], stock=0),
    )


def test_gauges_from_another_day_are_asked_about(imported):
    table = "Depot;Product;Stock;Date // Mill;Jet;50;2027-03-09"
    assert imported.following(table, "--gauges use", "--table tanks", WITH_TANKS).tanks[1].stock == 50


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Mill;Gasoil;9500", "Row 2, column C (Stock): 9,500 is above the capacity"),
        ("Long Hill;Gasoil;5", "no column gives the capacity"),
        ("Mll;Gasoil;5", 'Change it to "Mill"'),
        ("Mill;Jet;5 // Mill;Jet;6", "this tank is in row 2 too"),
    ],
)
def test_wrong_gauges_change_nothing(imported, rows, message):
    assert message in imported.refusal(f"Depot;Product;Stock // {rows}", "--table tanks", WITH_TANKS)


def test_replacing_removes_the_other_tanks(imported):
    result = imported("Depot;Product;Stock // Mill;Jet;5", "--table tanks --replace", WITH_TANKS)
    assert result.tanks == (replace(TANKS[1], stock=5),) and "1 removed" in imported.said


def draws(project):
    return [fields(tank.forecast, "start", "per_day") for tank in project.tanks]


@pytest.mark.parametrize(
    "table",
    [
        "Date;Depot;Product;Demand // 2 Mar;Mill;Gasoil;20 // 1 Mar;Mill;Gasoil;10"
        " // 1 Mar;Mill;Jet;0 // 2 Mar;Mill;Jet;40",
        "Depot;Product;2027-03-01;2027-03-02;Total // Mill;Gasoil;10;20;30 // Mill;Jet;0;40;40 // Total;;10;60;70",
        "Day;Mill;Mill // ;Gasoil;Jet // 2027-03-01;10;0 // 2027-03-02;20;40",
        ";Mill; // Date;Gasoil;Jet // 2027-03-01;10;0 // 2027-03-02;20;40",
        "Date;Mill / Gasoil (l);Mill / Jet (l) // 01.03.2027;10000;0 // 02.03.2027;20000;40000",
        "Demand at Mill // Fecha;Gasoil;Jet // 2027-03-01;10;0 // 2027-03-02;20;40",
        "Date;Depot;Gasoil;Jet // 2027-03-01;Mill;10;0 // 2027-03-02;Mill;20;40",
        "Depot;Mill;Mill // Product;Gasoil;Jet // 2027-03-01;10;0 // 2027-03-02;20;40",
        "Product;Day 1;Day 2 // Gasoil;10;20 // Jet;0;40",
        "Product;1.3.;2.3. // Gasoil;10;20 // Jet;0;40",
        "Product;Mon 1 Mar;Tue 2 Mar // Gasoil;10;20 // Jet;0;40",
        ";Gasoil;Jet // 2027-03-01;10;0 // 2027-03-02;20;40",
    ],
)
def test_a_forecast_down_the_side_or_across_the_top(imported, table):
    expected = [[(march(1), 10), (march(2), 20)], [(march(1), 0), (march(2), 40)]]
    assert draws(imported(table, "--table forecast", WITH_TANKS)) == expected
    assert imported.run(table, project=WITH_TANKS) is None


@pytest.mark.parametrize(
    ("table", "advice", "per_day"),
    [
        ("Product;Month;Demand (m3) // Gasoil;March;620 // Gasoil;April;900", "", (20, 30)),
        ("Product;Date;Monthly demand // Gasoil;2027-03-01;620 // Gasoil;2027-04-01;900", "", (20, 30)),
        ("In m3/day // Product;Mar 2027;Apr 2027 // Gasoil;620;900", "", (620, 900)),
        ("Product;2027-03-01;2027-04-01 // Gasoil;620;900", "--amounts total", (20, 30)),
        ("Product;2027-03-01;2027-04-01 // Gasoil;620;900", "--amounts daily", (620, 900)),
    ],
)
def test_a_forecast_by_the_month(imported, table, advice, per_day):
    arguments = "--table forecast", WITH_TANKS
    result = imported.following(table, advice, *arguments) if advice else imported(table, *arguments)
    assert draws(result)[0] == list(zip((march(1), datetime(2027, 4, 1)), per_day, strict=True))


def test_a_forecast_changes_only_the_times_that_it_covers(imported):
    old = (Forecast(march(1), 1), Forecast(march(9), 2), Forecast(march(25), 3))
    project = replace(LINE, tanks=tuple(replace(tank, forecast=old) for tank in TANKS))
    table = "Product;Week;Demand (m3) // Gasoil;10;70"
    gasoil, jet = draws(imported(table, "--table forecast", project))
    assert gasoil == [(march(1), 1), (march(8), 10), (march(15), 2), (march(25), 3)] and len(jet) == 3
    assert draws(imported(table, "--table forecast --replace", project)) == [[(march(8), 10)], []]


def test_the_usual_draw_comes_back_after_a_rows_last_day(imported):
    result = imported("Product;From;Until;m3/day // Jet;2027-03-05;2027-03-07;400", "--table forecast", WITH_TANKS)
    assert draws(result)[1] == [(march(5), 400), (march(8), 120)]


def test_a_blank_in_a_forecast_is_asked_about(imported):
    arguments = "--table forecast", WITH_TANKS
    table = "Product;1 Mar;2 Mar;3 Mar // Jet;10;;30 // Gasoil;;;"
    assert draws(imported.following(table, "--blanks zero", *arguments))[1][1] == (march(2), 0)
    assert draws(imported.following(table, "--blanks same", *arguments)) == [[], [(march(1), 10), (march(3), 30)]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Long Hill;Jet;1 Mar;5", 'there is no tank for "Jet" at "Long Hill"'),
        ("Mill;Jet;1 Mar;5 // Mill;Jet;1 Mar;6", "Row 3, column C (Date): this tank has a draw for this time in row 2"),
        ("Mill;Jet;1 Mar;-5", "Row 2, column D (Draw per day): -5 is negative"),
        ("Mill;Jet;;5", "Row 2, column C (Date): it is blank"),
    ],
)
def test_a_wrong_forecast_changes_nothing(imported, rows, message):
    assert message in imported.refusal(f"Depot;Product;Date;Draw per day // {rows}", "--table forecast", WITH_TANKS)


@pytest.mark.parametrize(
    ("table", "advice", "expected"),
    [
        ("Product;Closing stock // Jet;50", "--column stock=B", {"stock": 50}),
        ("Product;Closing stock // Jet;50", "--column closing=B", {"closing": 50}),
        ("Product;Capacity;Measured stock // Jet;5000;50", "--column stock=C", {"stock": 50}),
        ("Product;Stock;Trucks loaded per day // Jet;1000;50", "--column draw=C", {"draw_per_day": 50}),
        ("Stocks as of 15 February 2027 // Product;Stock // Jet;50", "--gauges use", {"stock": 50}),
        ("Depot;Product;Stock // Mill;Gasoil;4000 // ;Jet;50", "--blank-names above", {"stock": 50}),
    ],
)
def test_advice_about_tanks_leads_to_the_right_value(imported, table, advice, expected):
    result = imported.following(table, advice, "--table tanks", WITH_TANKS)
    assert result.tanks == (TANKS[0], replace(TANKS[1], **expected))


@pytest.mark.parametrize("draw", ["-700", "(700)", "700-", "−700"])
def test_a_negative_draw_as_accounts_write_it(imported, draw):
    result = imported(f"Site;Product;Capacity;Stock;Draw // Port;Gasoil;9000;4000;{draw}", "--table tanks")
    assert result.tanks[0].draw_per_day == -700


def test_a_forecast_by_the_hour_is_not_taken_as_daily(imported):
    table = "Product;Time;Demand // Jet;2027-03-01 00:00;10 // Jet;2027-03-01 06:00;30"
    result = imported.following(table, "--amounts hourly", "--table forecast", WITH_TANKS)
    assert draws(result)[1] == [(march(1), 240), (march(1, 6), 720)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Depot;Product;Stock (%) // Mill;Gasoil;0,5 // Mill;Jet;0,25", "Write each stock with its % sign"),
        ("Depot;Product;Capacity;Stock;Max fill (%) // Mill;Gasoil;9000;4000;90", "it may limit the capacity"),
        ("Depot;Product;Capacity;Stock;Min days // Mill;Gasoil;9000;4000;3", "it may give the minimum in days"),
        ("Depot;Product;Capacity;Stock;Floor // Mill;Gasoil;9000;4000;500", "--column minimum=E"),
        ("Depot;Product;Opening;Receipts;Closing // Mill;Gasoil;4000;500;4200", "--column stock=E"),
    ],
)
def test_a_column_that_may_change_a_tank_is_not_passed_over(imported, table, message):
    assert message in imported.refusal(table, "--table tanks", WITH_TANKS)


def test_a_tank_that_is_named_by_its_depot_and_product(imported):
    result = imported("Tank;Stock // Mill Gasoil;4100 // Mill - Jet;900", "--table tanks", WITH_TANKS)
    assert fields(result.tanks, "stock") == [4100, 900]


def gasoil_draws(project):
    return [(each.start, each.per_day) for each in project.tanks[0].forecast]


def test_a_forecast_by_the_days_of_the_month_in_its_title(imported):
    table = "Day;Mill Gasoil // 1;410 // 2;380 // Average;395"
    assert "nothing says which month" in imported.refusal(table, "--table forecast", WITH_TANKS)
    result = imported(f"Demand, April 2027 // {table}", "--table forecast", WITH_TANKS)
    assert gasoil_draws(result)[:2] == [(datetime(2027, 4, 1), 410), (datetime(2027, 4, 2), 380)]


def test_months_that_are_named_by_their_last_days(imported):
    table = "Date;Mill Gasoil (m3/day) // 2027-04-30;410 // 2027-05-31;380"
    result = imported(table, "--table forecast", WITH_TANKS)
    assert gasoil_draws(result)[:2] == [(datetime(2027, 4, 1), 410), (datetime(2027, 5, 1), 380)]


def test_a_weekly_report_of_daily_draws_is_not_divided_by_seven(imported):
    table = "Weekly demand in m3 // Date;Mill Gasoil // 2027-03-02;410 // 2027-03-03;380"
    result = imported.following(table, "--amounts daily", "--table forecast", WITH_TANKS)
    assert gasoil_draws(result)[:2] == [(march(2), 410), (march(3), 380)]
