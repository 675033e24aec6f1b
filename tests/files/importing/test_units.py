"""A unit is used wherever it stands, and a rate is never taken as a total."""

from dataclasses import replace

import pytest

from tests.small_line import LINE, barrels, fields, march

HEAD, ROW = "Ref;Grade;Depot;Qty", "K1;Gasoil;Mill;2500"
GALLONS = round(2500 * 0.003785411784, 3)


@pytest.mark.parametrize(
    ("table", "volume"),
    [
        (f";;;(US gal) // {HEAD} // {ROW}", GALLONS),
        (f"Units;;;litres // {HEAD} // {ROW}", 2.5),
        (f"{HEAD} // ;;;'000 bbl // {ROW}", barrels(2_500_000)),
        (f"{HEAD} // ;;;in barrels // {ROW}", barrels(2500)),
        (f"Shipping list (gallons) // {HEAD} // {ROW}", GALLONS),
        (f"Unit:;bbl // Clerk:;Ann //  // {HEAD} // {ROW}", barrels(2500)),
        (f";Quantities are given in thousands of litres // {HEAD} // {ROW}", 2500),
        (f"{HEAD}* // {ROW} //  // * in barrels at 60 F", barrels(2500)),
        (f"{HEAD} // {ROW} // Note: all figures in US gallons.", GALLONS),
        (f"{HEAD} // {ROW} // (barrels)", barrels(2500)),
        (f"Cifras en miles de barriles // {HEAD} // {ROW}", barrels(2_500_000)),
        (f"Volumes em litros // {HEAD} // {ROW}", 2.5),
        (f"Alle Mengen in Litern // {HEAD} // {ROW}", 2.5),
        (f"Quantités en hectolitres // {HEAD} // {ROW}", 250),
        (f"单位：桶 // {HEAD} // {ROW}", barrels(2500)),
        (f"In thousands // {HEAD} (l) // {ROW}", 2500),
        (f"In thousands of litres // {HEAD} (000s) // {ROW}", 2500),
        (f"{HEAD} (x1000);UoM // {ROW};L", 2500),
        (f"{HEAD}; // {ROW};bbl", barrels(2500)),
        (f"{HEAD}; // {ROW};L", 2.5),
        (f"{HEAD};Remarks // {ROW};figure is in barrels", barrels(2500)),
        (f"{HEAD} (m3) // {ROW} bbl", barrels(2500)),
        (f"{HEAD} // {ROW} // ;;;Barrels", barrels(2500)),
        (f"{HEAD} (1) // {ROW} // (1) Barrels", barrels(2500)),
        (f"{HEAD};Scale // {ROW};thousands", 2_500_000),
        (f"Source: Accounts // Schedule T // {HEAD} // {ROW}", 2500),
        (f"Line rate 800 m3/h // {HEAD} // {ROW}", 2500),
        (f"Daily schedule // {HEAD} // {ROW}", 2500),
        (f"Smallest batch 5,000 bbl // {HEAD} (m3) // {ROW}", 2500),
    ],
)
def test_a_unit_anywhere_in_the_table(imported, table, volume):
    assert fields(imported(table).orders, "volume") == [volume]


@pytest.mark.parametrize(
    ("heading", "volume"),
    [
        ("Galones", GALLONS),
        ("Cantidad en barriles", barrels(2500)),
        ("Barris", barrels(2500)),
        ("Quantité (barils)", barrels(2500)),
        ("Menge in Litern", 2.5),
        ("Menge [Tsd. Liter]", 2500),
        ("数量（升）", 2.5),
        ("输量(万方)", 25_000_000),
        ("Metros cúbicos", 2500),
        ("Volume (10³ m³)", 2_500_000),
        ("Net volume (bbl @ 60°F)", barrels(2500)),
        ("Volume (imperial gallons)", 11.365),
        ("QtyBbls", barrels(2500)),
        ("Volume (net)", 2500),
        ("Gallons (UK)", 11.365),
        ("Gallonage", GALLONS),
        ("NETBBLS", barrels(2500)),
        ("Litres @ 15C", 2.5),
        ("桶数", barrels(2500)),
    ],
)
def test_a_unit_in_a_heading(imported, heading, volume):
    assert fields(imported(f"Ref;Grade;Depot;{heading} // {ROW}").orders, "volume") == [volume]


@pytest.mark.parametrize("heading", ["Gallons lifted", "Loaded gal", "Shipped (US gallons) so far"])
def test_a_unit_survives_the_choice_of_its_column(imported, heading):
    table = f"Ref,Grade,Depot,{heading} // K1,Gasoil,Mill,309414"
    assert "--column volume=LETTER" in imported.refusal(table)
    for column in ("D", f'"{heading}"'):
        result = imported(table, f"--column volume={column}", replace(LINE, volume_unit="bbl"))
        assert fields(result.orders, "volume") == [7367]


def test_each_section_has_its_own_unit(imported):
    table = f"{HEAD} // In barrels: // {ROW} // In litres: // K2;Gasoil;Mill;2500"
    assert fields(imported(table).orders, "volume") == [barrels(2500), 2.5]


@pytest.mark.parametrize(
    ("table", "advice", "volumes"),
    [
        (f"All in barrels // {HEAD} (litres) // {ROW}", "--unit bbl", [barrels(2500)]),
        (f"All in barrels // {HEAD} (litres) // {ROW}", "--unit l", [2.5]),
        (f"Smallest batch 5,000 bbl // {HEAD} // {ROW}", "--unit bbl", [barrels(2500)]),
        (f"{HEAD} // {ROW} // Note: 1 bbl = 0.159 m3", "--unit m3", [2500]),
        (f"{HEAD} // {ROW} // K2;Gasoil;Mill;100 bbl", "--unit bbl", [barrels(2500), barrels(100)]),
        (f"{HEAD};Unit // {ROW}; // K2;Gasoil;Mill;100;gal", "--unit gal", [GALLONS, 0.379]),
        (f"{HEAD} // {ROW} // Total;;;2500 bbl", "--unit bbl", [barrels(2500)]),
        (f"Volumes in drums // {HEAD} // {ROW}", "--unit m3", [2500]),
        (f"Cantidades en tambores // {HEAD} // {ROW}", "--unit m3", [2500]),
        (f"{HEAD} (m3/km) // {ROW}", "--unit m3", [2500]),
        (f";;;drums // {HEAD} // {ROW}", "--unit m3", [2500]),
        (f"In hundreds of litres // {HEAD} // {ROW}", "--unit m3", [2500]),
        ("Depot;Gasoil;Jet;Total (l) // Mill;100;200;300", "--unit l", [0.1, 0.2]),
        (f"{HEAD} (Mbbl) // {ROW}", "--unit kbbl", [barrels(2_500_000)]),
        (f"{HEAD} (Mgal) // {ROW}", '--unit "million gal"', [9463529.46]),
    ],
)
def test_an_unclear_unit_is_asked_about(imported, table, advice, volumes):
    assert fields(imported.following(table, advice).orders, "volume") == volumes


def test_a_mass_needs_a_density(imported):
    assert "Add a column headed Density, in kg/m3" in imported.refusal(f"{HEAD} (toneladas) // {ROW}")
    table = f"{HEAD} (toneladas);Density // {ROW};800 // K2;Gasoil;Mill;1690;0,845"
    assert fields(imported(table).orders, "volume") == [3125, 2000]
    assert "Row 2, column D" in imported.refusal(f"{HEAD} (t);Density // {ROW};35")


@pytest.mark.parametrize(
    "table",
    [
        f"Ref;Grade;Depot;BPD // {ROW}",
        f"{HEAD} (b/d) // {ROW}",
        f"{HEAD} (barrels per calendar day) // {ROW}",
        f"{HEAD} (bbl/24h) // {ROW}",
        f"Ref;Grade;Depot;Barriles día // {ROW}",
        f"Ref;Grade;Depot;Barriles diarios // {ROW}",
        f"Ref;Grade;Depot;Daily volume (bbl) // {ROW}",
        f"Ref;Grade;Depot;日输量(桶) // {ROW}",
        f"{HEAD} // {ROW} bbl/day",
        f"{HEAD};UoM // {ROW};BPD",
        f"{HEAD} (bbl);Per // {ROW};day",
        f"{HEAD} (bbl);Frequency // {ROW};daily",
        f"Figures in barrels per day // {HEAD} // {ROW}",
        f";;;bbl/d // {HEAD} // {ROW}",
    ],
)
def test_a_daily_rate_is_never_a_total(imported, table):
    [order] = imported.following(table, "--period 2027-03").orders
    assert (order.volume, order.earliest, order.latest.month) == (barrels(2500 * 31), march(1), 4)


def test_a_rate_stays_a_rate_when_its_column_is_chosen(imported):
    table = f"Ref;Grade;Depot;Liftable bbl per day // {ROW}"
    assert imported.following(table, "--period 2027-04", "--column volume=D").orders[0].volume == barrels(2500 * 30)


def test_a_rate_with_no_span_of_time_is_asked_about(imported):
    table = f"Ref;Grade;Depot;Flow rate;From;To // {ROW};2027-03-02;2027-03-03"
    for advice, volume in (("daily", 5000), ("hourly", 120_000), ("total", 2500)):
        assert imported.following(table, f"--amounts {advice}").orders[0].volume == volume


def test_a_pumping_rate_beside_a_volume_is_not_the_size(imported):
    assert imported(f"{HEAD};Rate (m3/h) // {ROW};700").orders[0].volume == 2500
