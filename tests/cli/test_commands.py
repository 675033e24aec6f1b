import json
import os
import subprocess
import sys

import pytest

from pipeapp.cli.main import names_command
from pipeapp.ui.shell import prerequisites
from tests.samples import CASES

EXAMPLE = CASES / "dissertation/example-2.pipe"


def test_evaluate_prints_a_table(command):
    status, out, err = command("evaluate", EXAMPLE, "--sequence", "5B, 4A,4C,2A")
    assert (status, err) == (0, "")
    assert ["2A", "A", "2", "10", "15", "9", "12", "1", "early"] in [row.split() for row in out.splitlines()]
    assert "3 of 4 on time | 1 period outside windows | 5 interfaces | 9 stops" in out


def test_a_solved_project_evaluates_the_same(command, tmp_path):
    real = CASES / "real/line-375km.pipe"
    solved = json.loads(command("solve", real, "--method", "reversed-flow", "--out", tmp_path / "a.pipe", "--json")[1])
    scored = json.loads(command("evaluate", tmp_path / "a.pipe", "--json")[1])
    assert scored["holds"] and scored == {key: solved[key] for key in scored}


def test_frames_run_to_a_date_and_show_the_flush_as_unplanned(command, tmp_path):
    command("solve", CASES / "real/line-375km.pipe", "--method", "reversed-flow", "--out", tmp_path / "a.pipe")
    frames = json.loads(command("frames", tmp_path / "a.pipe", "--until", "2027-03-01T07:00", "--json")[1])["frames"]
    assert [frame["time"] for frame in frames] == list(range(28 * 24 + 1))
    assert frames[-1]["segments"][3] == [{"order": "(flush)", "volume": 5917, "planned": False, "product": "0# diesel"}]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["evaluate", EXAMPLE], "no plan yet"),
        (["evaluate", EXAMPLE, "--sequence", "5B,4a"], 'Change it to "4A"'),
        (["evaluate", "nowhere.pipe"], "could not be read"),
        (["frames", EXAMPLE, "--reversed", "--until", "noon"], '"noon" is not a time'),
        (["frames", EXAMPLE, "--reversed", "--until", "nan"], "not a number"),
        (["frames", EXAMPLE, "--reversed", "--until", "1e9"], "limit of 100,000"),
        (["frames", EXAMPLE, "--reversed", "--until", "2027-01-01T00:00"], "no start date"),
        (["solve", EXAMPLE, "--time-limit", "0"], "not a number above zero"),
        (["slove", EXAMPLE], "invalid choice"),
    ],
)
def test_bad_arguments_exit_with_2(command, arguments, words):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "") and words in err


def test_only_a_file_or_nothing_opens_the_window():
    assert [names_command(words) for words in ([], ["a.pipe"], ["solve"], ["slove"], ["-h"])] == [0, 0, 1, 1, 1]


@pytest.mark.skipif(sys.platform != "linux", reason="Linux alone lacks displays and libraries")
def test_the_window_says_what_it_lacks(monkeypatch):
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    done = subprocess.run([sys.executable, "-m", "pipeapp"], env=bare, capture_output=True, text=True)
    assert (done.returncode, done.stderr.strip()) == (2, prerequisites.NO_DISPLAY)
    monkeypatch.setattr(prerequisites, "_FOR_X11", {"libnot-here.so.4": ("libxcb-icccm4", "xcb-util-wm")})
    assert "sudo apt-get install libxcb-icccm4\n" in prerequisites.missing_libraries(x11=True)
