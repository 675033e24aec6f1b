import pytest

from pipeapp.core.model.display import Display
from tests.samples import line_of


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        *((0, "0 h"), (0.001, "under 1 min"), (0.75, "45 min"), (2.5, "2 h 30 min"), (1.9999, "2 h")),
        *((1234.1, "1,234 h 6 min"), (-1.5, "-1 h 30 min")),
    ],
)
def test_durations_read_as_hours_and_minutes(hours, words):
    show = Display(line_of([1], [], volume_unit="m3"))
    assert show.duration(hours) == show.hours(hours) == words


def test_periods_stay_numbers():
    show = Display(line_of([1], []))
    assert (show.duration(1), show.duration(2.5), show.hours(2.5)) == ("1 period", "2.5 periods", "2.5")
