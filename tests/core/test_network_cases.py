"""The stored cases for strips, branches and tanks give their right answers."""

import json

import pytest

import pipeapp
from tests.samples import CASES, answers, case

RULES = answers("network-rules/expected.json")
BENCH = answers("network-bench/best-known.json")


@pytest.mark.parametrize("name", RULES)
def test_each_rules_case_gives_its_score(name, command):
    status, out, _ = command("evaluate", CASES / f"network-rules/{name}.pipe", "--json")
    found, expected = json.loads(out), dict(RULES[name])
    assert found["sequence"] == expected.pop("sequence")
    for key in ("deliveries", "tank_problems"):
        if key in expected:
            assert found[key] == [pytest.approx(record, abs=1e-6) for record in expected.pop(key)]
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-6)
    breaches = expected["forbidden_contacts"] + expected["small_batches"] + expected["close_cuts"]
    assert status == (3 if breaches else 0)


@pytest.mark.parametrize("name", BENCH)
def test_each_best_known_plan_gives_its_cost(name):
    result = pipeapp.evaluate(case(f"network-bench/best/{name}"))
    assert result.objective == pytest.approx(BENCH[name]["best_known"], abs=1e-6)
    assert (result.forbidden_contacts, result.small_batches, result.close_cuts) == (0, 0, 0)


def test_the_published_line_runs_with_strips_and_no_stop():
    result = pipeapp.evaluate(case("real/line-375km-stripped-planned"))
    assert (result.objective, result.stops, result.slow_hours, result.total_violation) == (21_000, 0, 0, 0)


@pytest.mark.parametrize("name", RULES)
def test_each_rules_case_is_saved_and_read_back_whole(name, tmp_path):
    project = case(f"network-rules/{name}")
    pipeapp.save(project, tmp_path / "saved.pipe")
    assert pipeapp.load(tmp_path / "saved.pipe") == project
