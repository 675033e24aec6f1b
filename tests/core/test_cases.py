"""The stored cases, through the public functions and the commands."""

import json
from dataclasses import asdict, replace

import pytest

import pipeapp
from tests.samples import CASES, answers, case

DISSERTATION = answers("dissertation/expected.json")
RULES = answers("rules/expected.json")
BEST_KNOWN = answers("bench/best-known.json")
FIGURES = ["total_violation", "objective", "interfaces", "forbidden_contacts", "transmix", "stops"]


def as_cells(frame):
    return "|".join("".join((p["order"] or ".") * p["volume"] for p in pieces) for pieces in frame["segments"])


def stages(command, path):
    return json.loads(command("solve", path, "--method", "reversed-flow", "--json")[1])


def units(pieces):
    return [piece["order"] for piece in pieces for _ in range(piece["volume"])]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("figure-2-4", "forward_frames"),
        ("example-1", "forward_frames"),
        ("example-1", "reversed_flow_frames"),
    ],
)
def test_every_frame_of_the_dissertation(command, name, key):
    expected = DISSERTATION[name][key]
    which = ["--reversed"] if "reversed" in key else ["--sequence", ",".join(DISSERTATION[name]["sequence"])]
    _, out, _ = command("frames", CASES / f"dissertation/{name}.pipe", *which, "--until", len(expected), "--json")
    assert {str(frame["time"]): as_cells(frame) for frame in json.loads(out)["frames"][1:]} == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, DISSERTATION[name]) for name in ("figure-2-4", "example-1", "example-2")),
        *(("table-3-1", expected) for expected in DISSERTATION["table-3-1"].values()),
    ],
)
def test_deliveries_of_the_dissertation(name, expected):
    result = pipeapp.evaluate(case(f"dissertation/{name}"), expected["sequence"])
    assert [asdict(delivery) for delivery in result.deliveries] == expected["deliveries"]
    assert result.total_violation == expected["total_violation"]


@pytest.mark.parametrize("name", ["example-1", "example-2"])
def test_heuristic_stages_of_the_dissertation(command, name):
    result, expected = stages(command, CASES / f"dissertation/{name}.pipe"), DISSERTATION[name]
    found = result["reversed_flow"]
    assert (found["input_r"], units(found["output_r"])) == (expected["input_r"], expected["output_r"])
    assert units(found["f1"]) == expected["output_r"][::-1]
    assert (result["sequence"], result["total_violation"]) == (
        expected["sequence"],
        expected["total_violation"],
    )
    for stage in {"f2", "f3"} & set(expected):
        assert (found[stage], found[f"{stage}_objective"]) == (
            expected[stage],
            expected[f"{stage}_violation"],
        )


def test_the_heuristic_scores_134_on_table_3_1():
    assert pipeapp.solve(case("dissertation/table-3-1"), "reversed-flow").total_violation == 134


@pytest.mark.parametrize("name", RULES)
def test_rules(command, name):
    expected, path = RULES[name], CASES / f"rules/{name}.pipe"
    status, out, _ = command("evaluate", path, "--json")
    result = json.loads(out)
    assert status == (3 if expected["forbidden_contacts"] else 0)
    assert [result[key] for key in FIGURES] == pytest.approx([expected[key] for key in FIGURES], abs=1e-6)
    assert result["deliveries"] == [pytest.approx(delivery, abs=1e-6) for delivery in expected["deliveries"]]
    found = stages(command, path)["reversed_flow"]
    assert {key: found[key] for key in expected["reversed_flow"]} == expected["reversed_flow"]
    if "objective_with_best_holds" in expected:
        held = pipeapp.evaluate(pipeapp.load(path), expected["sequence"])
        assert held.objective == pytest.approx(expected["objective_with_best_holds"], abs=1e-6)


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_best_known_plans(name):
    known, project = BEST_KNOWN[name], case(f"bench/{name}")
    plan = pipeapp.Plan(tuple(known["plan"]["sequence"]), tuple(pipeapp.Hold(**h) for h in known["plan"]["holds"]))
    assert pipeapp.evaluate(replace(project, plan=plan)).objective == pytest.approx(known["best_known"], rel=1e-6)
    heuristic = pipeapp.solve(replace(project, allow_holds=False), "reversed-flow")
    assert heuristic.objective == pytest.approx(known["reversed_flow_without_holds"], rel=1e-6)
