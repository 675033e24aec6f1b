"""analyse, generate and study."""

import csv
import json
import sys
from xml.etree import ElementTree

import highspy
import pytest

from tests.samples import CASES, answers

EXPECTED = answers("dissertation/expected.json")["example-1"]
ONE, TWO = (CASES / f"dissertation/example-{number}.pipe" for number in (1, 2))
REAL = CASES / "real/line-375km.pipe"


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_analyse_gives_example_1(command):
    status, out, _ = command("analyse", ONE, "--sequence", "5,4,3,2,1", "--json")
    found = json.loads(out)
    keys = ("first_full_at", "steady_state_from", "steady_delivery_sequence")
    assert (status, [found[key] for key in keys]) == (0, [EXPECTED[key] for key in keys])
    frames = json.loads(command("frames", ONE, "--sequence", "5,4,3,2,1", "--json")[1])["frames"]
    assert found["first_full_contents"] == frames[25]["segments"]
    assert found["decomposition"][1]["input"] == {"from": 4, "orders": [*"55433222", None, None]}
    assert found["delivery_cases"]["5"] == "late"


def test_analyse_says_which_sequence_it_took(command):
    status, out, err = command("analyse", ONE)
    assert status == 0 and "heuristic" in err
    assert "first full at t = 25" in out and "t = 40 gives: 5, 4, 3, 2, 1" in out


@pytest.mark.parametrize(
    ("options", "key"),
    [((), "forward_frames"), (("--reversed",), "reversed_flow_frames"), (("--rewind", 40), "rewind_from_40_frames")],
)
def test_the_matrices_are_the_dissertations_figures(command, tmp_path, options, key):
    assert command("analyse", ONE, "--matrix", tmp_path / "m.csv", *options)[:2] == (0, "")
    header, *rows = rows_of(tmp_path / "m.csv")
    drawn = {
        row[0]: "".join((text[:1] or ".") if "cell" in title else "|" for title, text in zip(header, row, strict=True))
        for row in rows
    }
    shared = [time for time in EXPECTED[key] if time in drawn]
    assert len(shared) >= 31
    assert [drawn[time].strip("|") for time in shared] == [EXPECTED[key][time] for time in shared]


def test_the_matrix_marks_entries_deliveries_and_repeats(command, tmp_path):
    command("analyse", ONE, "--matrix", tmp_path / "m.csv")
    assert rows_of(tmp_path / "m.csv")[13][:7] == ["12", "in", "5*", "5*", "1", "out", "2"]


def test_a_real_line_gets_a_column_for_each_segment(command, tmp_path):
    assert command("analyse", REAL, "--matrix", tmp_path / "m.csv")[0] == 0
    header, first, *_ = rows_of(tmp_path / "m.csv")
    assert header[0] == "Hour" and " x" in first[2] and not any("cell" in title for title in header)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_the_exported_program_has_the_optimum(command, tmp_path, suffix):
    path = tmp_path / f"two{suffix}"
    assert command("analyse", TWO, "--program", path)[0] == 0
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(1)
    assert "start_k4_p1" in path.read_text()


def test_generate_never_replaces_a_file(command, tmp_path):
    first = command("generate", "--out", tmp_path)[1].splitlines()
    assert len(set(first)) == 45
    edited = min(tmp_path.iterdir())
    edited.write_text("mine")
    command("generate", "--out", tmp_path)
    assert edited.read_text() == "mine" and len(list(tmp_path.iterdir())) == 46
    command("generate", "--out", tmp_path, "--set", 4, "--seed", 1)
    assert len(list(tmp_path.iterdir())) == 51


def test_study_runs_generated_files_and_writes_its_results(command, tmp_path):
    folder, table, plot = tmp_path / "problems", tmp_path / "s.csv", tmp_path / "s.svg"
    command("generate", "--out", folder, "--destinations", 4, "--batches", 12, "--length", 9, "--count", 3)
    status, out, err = command("study", folder, TWO, "--out", table, "--plot", plot, "--time-limit", 120)
    assert status == 0 and "4 of 4: example-2" in err and "Over 30% off" in out
    header, *rows = rows_of(table)
    assert [row[header.index("Status")] for row in rows] == ["feasible", "optimal"] * 4
    circles = ElementTree.parse(plot).findall(".//{*}circle")
    assert len(circles) == 1 + 2 * 4


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("analyse", TWO), "one source"),
        (("analyse", REAL, "--json"), "an empty line"),
        (("analyse", REAL, "--program", "p.lp"), "does not model"),
        (("analyse", ONE, "--program", "p.txt"), ".lp or .mps"),
        (("analyse", ONE, "--program", "missing/p.lp"), "could not be written"),
        (("analyse", ONE, "--reversed"), "--matrix"),
        (("analyse", ONE, "--matrix", "m.csv", "--rewind", 3), "before the steady state"),
        (("generate", "--out", "g", "--batches", 9), "--destinations and --length"),
        (("generate", "--out", "g", "--set", 1, "--count", 2), "either --set or a size"),
        (("generate", "--out", "g", "--set", 6), "invalid choice"),
        (("generate", "--out", ONE), "cannot be used as a folder"),
        (("study", "--methods", "exat"), '"exact"'),
        (("study", "."), "no .pipe files"),
        (("study", "absent.pipe"), "absent.pipe"),
        (("study", "--out", "s.xlsx"), "End the name with .csv"),
    ],
)
def test_bad_input_gets_a_reason_and_writes_nothing(command, tmp_path, monkeypatch, arguments, reason):
    monkeypatch.chdir(tmp_path)
    status, out, err = command(*arguments)
    assert (status, out) == (2, "") and reason in err
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_program_that_a_full_disk_cuts_short_is_not_saved(command, tmp_path, suffix):
    import resource

    path = tmp_path / f"program{suffix}"
    path.write_text("the old program")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
    try:
        status, _, err = command("analyse", ONE, "--program", path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, path.read_text()) == (2, "the old program")
    assert "cut short" in err and "Free some space" in err
