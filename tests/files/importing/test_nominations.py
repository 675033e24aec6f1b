"""Monthly nominations, and splitting them evenly."""

from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp import InputError, Order
from pipeapp.core.model.project import Piece
from pipeapp.core.planning.lots import equal_lot, split_evenly
from tests.small_line import LINE, barrels, fields, march

APRIL, MAY = datetime(2027, 4, 1), datetime(2027, 5, 1)
MONTHLY = Order("M", "Gasoil", "Port", "Mill", 3000, APRIL, MAY, shipper="Sur")


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"Nomination;Shipper;Grade;Depot;Month;Total // M;Sur;Gasoil;Mill;{month};3000"
            for month in (
                "April",
                "Apr-27",
                "2027-04",
                "04/2027",
                "abril de 2027",
                "2027年4月",
                "202704",
                "4",
                "2027-04-01",
            )
        ),
        "Nomination;Shipper;Grade;Depot;Year;Month;m3/day // M;Sur;Gasoil;Mill;2027;4;100",
        "Nomination;Shipper;Grade;Depot;From;To;Daily rate // M;Sur;Gasoil;Mill;1 Apr 2027;30 Apr 2027;100",
        "Nomination;Shipper;Grade;Depot;Period;Volume per day // M;Sur;Gasoil;Mill;2027-04-01 - 2027-04-30;100",
        "Nomination;Shipper;Grade;Depot;Start;Days;m3/d // M;Sur;Gasoil;Mill;2027-04-01;30;100",
        "Nomination;Shipper;Grade;Depot;Mes;Volumen mensual // M;Sur;Gasoil;Mill;abril;3000",
        "Nomination;Shipper;Grade;Depot;Month;Volume;Daily rate // M;Sur;Gasoil;Mill;April 2027;3000;100",
        "Nominations for April 2027 // Shipper:;Sur // Ref;Grade;Depot;Daily volume // M;Gasoil;Mill;100",
        "Shipper: Sur // Period: 1 Apr 2027 to 30 Apr 2027 // Ref;Grade;Depot;Qty // M;Gasoil;Mill;3000",
    ],
)
@pytest.mark.parametrize("options", ["", "--table nominations"])
def test_a_total_or_a_daily_rate_over_a_month(imported, table, options):
    assert imported(table, options).orders == (MONTHLY,)


def test_a_day_with_a_clock_change_is_one_day(imported):
    assert imported("Grade;Depot;Month;bpd // Gasoil;Mill;March;1000").orders[0].volume == barrels(31_000)


def test_a_period_can_be_given(imported):
    result = imported("Grade;Depot;m3/day // Gasoil;Mill;100", "--period 2027-03-10..2027-03-14")
    assert fields(result.orders, "volume", "earliest", "latest") == [(500, march(10), march(15))]
    assert "is not a period" in imported.refusal("Grade;Depot;m3/day // Gasoil;Mill;100", "--period soon")


def test_a_rate_needs_both_ends(imported):
    assert "both Earliest and Latest" in imported.refusal("Grade;Depot;m3/day;Due // Gasoil;Mill;100;2027-03-14")


def test_a_title_leaves_the_window_of_an_updated_order_alone(imported):
    result = imported("March changes // Ref;Qty // M;10", project=replace(LINE, orders=(MONTHLY,)))
    assert result.orders == (replace(MONTHLY, volume=10),)


def test_splitting_on_import_and_importing_again(imported):
    table = "Ref;Shipper;Grade;Depot;Month;Total // M;Sur;Gasoil;Mill;April;{}"
    split = imported(table.format(3000), "--lot 1200")
    assert fields(split.orders, "id", "volume", "earliest", "latest") == [
        ("M/1", 1200, APRIL, datetime(2027, 4, 13)),
        ("M/2", 1200, datetime(2027, 4, 13), datetime(2027, 4, 25)),
        ("M/3", 600, datetime(2027, 4, 25), MAY),
    ]
    assert imported(table.format(3000), "--lot 1200", replace(LINE, orders=(MONTHLY,))) == split
    assert fields(imported(table.format(2000), "--lot 1200", split).orders, "id", "volume") == [
        ("M/1", 1200),
        ("M/2", 800),
    ]
    assert imported(table.format(3000), project=split).orders == (MONTHLY,)
    assert imported(table.format(3000), project=split_evenly(split, ["M/1"], 600)).orders == (MONTHLY,)
    assert imported("Ref;Status // M;cancelled", project=split).orders == ()


def test_a_lot_size_or_a_number_of_lots_in_the_table(imported):
    sized = "Grade;Depot;Month;Volume (l);Batch size (l) // Gasoil;Mill;April;9000;4500 // Gasoil;Mill;April;9000;"
    assert fields(imported(sized).orders, "volume") == [4.5, 4.5, 9]
    counted = "Grade;Depot;Month;Volume;No. of batches // Gasoil;Mill;April;900;3"
    assert fields(imported.following(counted, "--lot-volume each").orders, "volume") == [900] * 3
    assert fields(imported.following(counted, "--lot-volume all").orders, "volume") == [300] * 3


def test_lots_need_a_window(imported):
    assert "no latest time" in imported.refusal("Grade;Depot;Qty // Gasoil;Mill;900", "--lot 100")
    assert len(imported("Grade;Depot;Qty // Gasoil;Mill;900", "--lot 100 --period April").orders) == 9


@pytest.mark.parametrize(("volume", "lots"), [(3000, 4), (1000, 3), (10, 3), (0.01, 2), (123456.789, 7)])
def test_equal_lots_add_up_and_fill_the_window(volume, lots):
    project = replace(LINE, orders=(replace(MONTHLY, volume=volume), replace(MONTHLY, id="Z")))
    *made, other = split_evenly(project, ["M"], equal_lot(volume, lots)).orders
    assert len(made) == lots and round(sum(fields(made, "volume")), 3) == volume and other.id == "Z"
    assert [*fields(made, "earliest"), MAY] == [APRIL, *fields(made, "latest")]


def test_what_cannot_be_split():
    project = replace(LINE, orders=(MONTHLY,))
    filled = replace(LINE.segments[0], contents=(Piece("M", 100),))
    for faulty, size, message in (
        (replace(project, segments=(filled, LINE.segments[1])), 1000, "in the line already"),
        (replace(project, orders=(MONTHLY, replace(MONTHLY, id="M/2"))), 1000, 'has the id "M/2"'),
        (project, 0.001, "limit of 5,000"),
        (project, 0, "cannot have the size"),
    ):
        with pytest.raises(InputError, match=message):
            split_evenly(faulty, ["M"], size)


def test_a_total_that_disagrees_with_its_rate_is_asked_about(imported):
    table = "Grade;Depot;Month;Volume;Daily rate // Gasoil;Mill;April;5000;100"
    assert imported.following(table, "--column volume=").orders[0].volume == 3000
    assert imported(table, "--column rate=").orders[0].volume == 5000


def test_a_range_of_days_after_other_words_in_a_title(imported):
    [order] = imported("Nominations for 8-14 March // Ref;Grade;Depot;m3/day // M;Gasoil;Mill;100").orders
    assert (order.volume, order.earliest.day, order.latest.day) == (700, 8, 15)


def test_a_rate_for_fewer_days_than_its_month_is_refused(imported):
    table = "Ref;Grade;Depot;m3/day;Month;Days // M;Gasoil;Mill;100;April 2027;{}"
    assert "it says 12, but the row's period has 30 days" in imported.refusal(table.format(12))
    assert imported(table.format(30)).orders[0].volume == 3000


def test_lots_in_another_unit_leave_no_crumb(imported):
    table = "Ref;Grade;Depot;Qty (bbl);Lot size (bbl);Month // M;Gasoil;Mill;100000;25000;April 2027"
    assert [round(order.volume) for order in imported(table).orders] == [3975] * 4
