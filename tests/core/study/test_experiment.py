import threading
from dataclasses import replace

import pytest

from pipeapp.core.study.experiment import run_study
from pipeapp.core.study.experiment_tables import flat_rows, solutions_table, stages_table, summary_table
from pipeapp.core.study.generator import Case
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import case, line_of

NAMES = ("example-1", "table-3-1", "example-2", "figure-2-4")


def studied(cases, *methods):
    use_kernel_cache()
    return list(run_study(cases, methods, 120, 0, threading.Event()))[-1]


@pytest.fixture(scope="module")
def study():
    return studied([Case(name, case(f"dissertation/{name}")) for name in NAMES], "reversed-flow", "exact")


def records(table):
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def test_the_shares_optimal_and_far_off(study):
    rows = {(row["Problems"], row["Method"]): row for row in records(summary_table(study))}
    keys = ("Optimum known", "Optimal", "Optimal %", "Over 30% off", "Over 30% off %")
    assert [rows["All", "reversed-flow"][key] for key in keys] == [4, 3, 75, 1, 25]
    assert [rows["One source", "reversed-flow"][key] for key in keys] == [3, 2, 66.7, 1, 33.3]
    assert [rows["All", "exact"][key] for key in keys] == [4, 4, 100, 0, 0]


def test_solutions_list_ties(study):
    rows = {(row["Problem"], row["Method"]): row for row in records(solutions_table(study))}
    assert [rows["table-3-1", "reversed-flow"][key] for key in ("Cost", "Off by %")] == [134, 13300]
    assert rows["table-3-1", "exact"]["Sequence"] == "[3 7 6 4 1 5 2]"
    assert rows["figure-2-4", "exact"]["Ties"] == 120
    assert rows["figure-2-4", "exact"]["Sequence"].endswith("or 117 more")
    header, *flat = flat_rows(study)
    assert flat[-1][header.index("Sequence")].count("[") == 120


def test_the_stages_of_example_2(study):
    row = records(stages_table(study))[2]
    assert [row[key] for key in ("F2", "F3", "Best", "INPUT-F1")] == [12, 1, "F3", "[5B 4A 2A 4C 2A]"]


def test_missing_an_optimum_of_zero_is_far_off(study):
    trial = study.trials[1]
    exact = trial.attempts["exact"]
    perfect = replace(trial, attempts=trial.attempts | {"exact": replace(exact, plan=replace(exact.plan, objective=0))})
    assert replace(study, trials=(perfect,)).summary("reversed-flow").far_off == 1


def test_without_a_proof_nothing_is_compared_and_a_refusal_is_a_row():
    found = studied([Case("big", case("dissertation/table-3-1"))], "reversed-flow", "milp")
    assert [row["Optimal"] for row in records(summary_table(found))] == [None, None]
    refused = records(solutions_table(found))[1]
    assert refused["Status"] == "refused" and "too large" in refused["Sequence"]


def test_cancel_keeps_the_problems_that_were_finished():
    cancel, seen = threading.Event(), []
    for study in run_study([Case("a", line_of([1], [("a", "A", 0, 1, 1)]))] * 5, ["reversed-flow"], None, 0, cancel):
        seen.append(len(study.trials))
        if len(seen) == 2:
            cancel.set()
    assert seen == [1, 2]
