import json
import signal
import subprocess
import sys

import pytest

import pipeapp
from pipeapp import InterfaceRule
from tests.samples import CASES, line_of

TABLE = CASES / "dissertation/table-3-1.pipe"


def test_json_goes_to_standard_output_and_progress_to_standard_error(command):
    status, out, err = command("solve", TABLE, "--json")
    result = json.loads(out)
    assert status == 0
    assert [result[key] for key in ("method", "status", "objective", "lower_bound")] == ["auto", "optimal", 1, 1]
    assert "first plan: cost 134" in err


def test_the_table_ends_with_the_verdict(command):
    _, out, _ = command("solve", TABLE, "--method", "exact")
    assert out.splitlines()[-1] == "It is proven that no plan is better."


def test_all_optima_are_listed(command, tmp_path):
    rows = [("A", "A", 0, 1, 1, None, 2), ("B", "B", 0, 1, 1), ("C", "C", 0, 1, 1)]
    pipeapp.save(line_of([1], rows), tmp_path / "ties.pipe")
    arguments = ("solve", tmp_path / "ties.pipe", "--method", "exact", "--all-optima")
    assert json.loads(command(*arguments, "--json")[1])["optima"] == [["A", "B", "C"], ["A", "C", "B"]]
    assert command(*arguments)[1].endswith("2 best sequences:\nA, B, C\nA, C, B\n")


def test_all_optima_needs_exact(command):
    status, _, err = command("solve", TABLE, "--all-optima")
    assert status == 2
    assert "only exact can list" in err


def test_a_forbidden_contact_gives_status_3_and_advice(command, tmp_path):
    rules = (InterfaceRule(("Jet", "Regular"), forbidden=True),)
    project = line_of([2], [("J", "Jet", 0, 1, 3), ("R", "Regular", 0, 1, 3)], interfaces=rules)
    pipeapp.save(project, tmp_path / "jet.pipe")
    status, out, err = command("solve", tmp_path / "jet.pipe", "--json")
    assert (status, json.loads(out)["status"]) == (3, "infeasible")
    assert "A buffer of" in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupt_stops_and_keeps_the_best(tmp_path):
    project, out = CASES / "bench/tight-300.pipe", tmp_path / "kept.pipe"
    with subprocess.Popen(
        [sys.executable, "-m", "pipeapp", "solve", project, "--time-limit", "600", "--out", out],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits a shell's order to ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "first plan" in line)
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate()
    assert process.returncode == 0
    assert "stopped early" in printed
    assert len(pipeapp.load(out).plan.sequence) == 300
