from datetime import datetime

import pytest

from pipeapp import InputError
from pipeapp.core.model.dates import Calendar
from pipeapp.core.planning.typed import Habits, read_number, read_time

CHICAGO = Calendar(datetime(2027, 3, 1, 7), "America/Chicago")


@pytest.mark.parametrize(
    ("text", "value"),
    [("17,905", 17905), ("1 200.5", 1200.5), ("-.5", -0.5), ("12,5", 12.5), ("1.200,5", 1200.5), ("9 barrels", 9)],
)
def test_numbers(text, value):
    assert read_number(text, "", Habits(), "bbl") == value


@pytest.mark.parametrize("text", ["nan", "12 m3", "", "1,2,3"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(InputError):
        read_number(text, "", Habits(), "bbl")


def test_a_point_that_may_mark_thousands_is_not_guessed_at():
    assert read_number("12.500", "", Habits()) == 12.5
    with pytest.raises(InputError, match=r"can be 12500 or 12\.5"):
        read_number("12.500", "", Habits(decimal="comma"))
    assert read_number("12.5000", "", Habits(decimal="comma")) == 12.5


@pytest.mark.parametrize(
    ("text", "order", "hours"),
    [
        ("3/4/2027 6am", "mdy", 71),
        ("4/3/2027 6am", "dmy", 71),
        ("4.3.2027 06:00", "mdy", 71),
        ("Mar 6 2027 18:00", "dmy", 131),
        ("Sat 6 Mar 18:00 CST", "mdy", 131),
        ("2027-3-2", "dmy", 41),
        ("12,5", "dmy", 12.5),
        ("46448.75", "dmy", 35),
        ("36 h", "dmy", 36),
    ],
)
def test_times(text, order, hours):
    assert CHICAGO.hours(read_time(text, "", CHICAGO, Habits(order), ends_day=True)) == hours


def test_a_date_that_the_users_order_does_not_settle_is_refused():
    with pytest.raises(InputError, match="day first or the month first"):
        read_time("3/4/27", "", CHICAGO, Habits("ymd"))


def test_a_far_year_that_may_be_a_time_of_day_is_refused():
    assert read_time("4 Mar 2027", "", CHICAGO, Habits()) == datetime(2027, 3, 4)
    with pytest.raises(InputError, match="a year or a time of day"):
        read_time("4 Mar 2045", "", CHICAGO, Habits())
