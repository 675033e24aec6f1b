"""The tables in tests/cases/tables, which are made up after what people really save."""

import json

import pytest

from tests.samples import CASES

FOLDER = CASES / "tables"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
# The answers to the questions that these tables raise. The others must raise none.
ANSWERS = {
    "time-like-a-year.csv": ["--far-dates", "time"],
    "half-swapped-dates.xlsx": ["--swapped", "swap"],
    "daily-rate.csv": ["--period", "2027-02"],
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_table_gives_its_orders(command, tmp_path, name):
    arguments = ["import", FOLDER / "line.pipe", FOLDER / name, "--out", tmp_path / "out.pipe"]
    if name in ANSWERS:
        status, _, message = command(*arguments)
        assert EXPECTED[name]["may_ask"] and status == 2 and " ".join(ANSWERS[name]) in message
    status, _, message = command(*arguments, *ANSWERS.get(name, ()))
    assert status == 0, message
    orders = json.loads((tmp_path / "out.pipe").read_text("utf-8"))["orders"]
    # 1,200 barrels on each of February's 28 days.
    expected = EXPECTED[name]["orders"] or [{"volume": 5341.973, "latest": "2027-03-01T00:00"}]
    assert [{key: order[key] for key in wanted} for order, wanted in zip(orders, expected, strict=True)] == expected
