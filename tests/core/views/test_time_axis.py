from datetime import datetime
from itertools import pairwise

import pytest

from pipeapp.core.model.display import Display
from pipeapp.core.views.charts.time_axis import axis_title, time_ticks
from tests.samples import line_of


def display(start=None, zone="Europe/Berlin", **settings):
    return Display(line_of([1], [], start=start and datetime.fromisoformat(start), timezone=zone, **settings))


def ticks(shown, start, end, most):
    return [(tick.hours, tick.label) for tick in time_ticks(shown, start, end, most)]


def test_the_hour_that_the_clocks_skip_has_no_tick():
    assert ticks(display("2027-03-28T00:00"), 0, 3, 3) == [(0, "Sun 28 Mar"), (1, "01:00"), (2, "03:00"), (3, "04:00")]


def test_the_hour_that_comes_twice_names_its_zone():
    labels = [label for _, label in ticks(display("2027-10-31T00:00"), 0, 4, 4)]
    assert labels == ["Sun 31 Oct", "01:00", "02:00 CEST", "02:00 CET", "03:00"]


def test_days_begin_at_local_midnight_across_a_clock_change():
    expected = [(0, "Sat 27 Mar"), (24, "Sun 28 Mar"), (47, "Mon 29 Mar"), (71, "Tue 30 Mar")]
    assert ticks(display("2027-03-27T00:00"), 0, 72, 4) == expected


def test_a_day_whose_midnight_is_skipped_still_begins():
    assert (24, "Sun 5 Sep") in ticks(display("2027-09-04T00:00", "America/Santiago"), 20, 28, 8)


def test_hours_with_no_midnight_among_them_say_their_day():
    assert ticks(display("2027-01-05T06:10", "Asia/Kathmandu"), 0, 2, 2)[0] == (pytest.approx(5 / 6), "5 Jan 07:00")


def test_without_dates_ticks_are_round_numbers():
    assert ticks(display(), -1, 25, 3) == [(0, "0"), (10, "10"), (20, "20")]
    assert [hours for hours, _ in ticks(display(volume_unit="m3"), 0, 80, 4)] == [0, 24, 48, 72]
    assert (axis_title(display()), axis_title(display("2027-01-05T06:00"))) == ("periods", "Europe/Berlin")


@pytest.mark.parametrize("start", [None, "2027-10-20T06:00"])
@pytest.mark.parametrize("span", [10.0**power * factor for power in range(-1, 13) for factor in (1, 3)])
def test_every_span_gets_a_few_distinct_ticks(start, span):
    found = time_ticks(display(start), 260, 260 + span, 8)
    assert 2 <= len(found) <= 10
    assert all(one.hours < other.hours and one.label != other.label for one, other in pairwise(found))
