"""Holds this version to what release 0.1.0 gave. See the README beside this file."""

import json
from pathlib import Path

import pytest

import pipeapp
from tests.release import record

RECORDED = json.loads((record.HERE / "recorded.json").read_text(encoding="utf-8"))
SAVED = sorted(path.name for path in (record.HERE / "saved").iterdir())


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    record.copy_files(tmp_path)
    monkeypatch.chdir(tmp_path)


def is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def differences(old, new, place="the result"):
    """Every way in which `new` differs from `old`, apart from added keys and rounding."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], f"{place}.{key}")
            else:
                yield f"{place} has lost the key {key}"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif is_number(old) and is_number(new):
        if new != pytest.approx(old, rel=1e-9, abs=1e-6):
            yield f"{place} was {old} and is {new}"
    elif type(old) is not type(new) or old != new:
        yield f"{place} was {old!r} and is {new!r}"


def shape(value):
    """The keys of a JSON value, and the kinds of the values under them. A list is known by its first item."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items()}
    if isinstance(value, list):
        return [shape(item) for item in value[:1]]
    return "number" if is_number(value) else type(value).__name__


@pytest.mark.parametrize(
    ("new", "allowed"),
    [
        ({"a": [{"b": 1.0, "new": 2}], "c": None, "new": 3}, True),
        ({"a": [{"b": 1}]}, False),
        ({"a": [{"b": 1.001}], "c": None}, False),
        ({"a": [{"b": True}], "c": None}, False),
        ({"a": [{"b": "1"}], "c": None}, False),
        ({"a": [{"b": 1}, {"b": 1}], "c": None}, False),
        ({"a": [{"b": 1}], "c": 0}, False),
    ],
)
def test_the_comparison_allows_added_keys_and_nothing_else(new, allowed):
    assert (not list(differences({"a": [{"b": 1}], "c": None}, new))) == allowed


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_project_keeps_its_score(name):
    line = f"evaluate saved/{name} --json"
    assert list(differences(RECORDED["json"][line], record.json_of(line))) == []


@pytest.mark.parametrize("name", SAVED)
def test_saving_again_gives_version_1_and_the_same_bytes(name):
    pipeapp.save(pipeapp.load(Path("saved", name)), "again.pipe")
    assert json.loads(Path("again.pipe").read_bytes())["version"] == 1
    assert Path("again.pipe").read_bytes() == Path("saved", name).read_bytes()


@pytest.mark.parametrize("name", RECORDED["errors"])
def test_a_half_finished_project_has_its_errors_in_the_same_places(name):
    assert sorted(map(str, record.error_paths(Path("drafts", name)))) == sorted(map(str, RECORDED["errors"][name]))


@pytest.mark.parametrize("line", [line for line in record.SAVING if not line.startswith("solve given/line")])
def test_a_command_that_saved_version_1_still_does(line):
    command, _, target = line.partition(" --out ")
    record.run(f"{command} --out out.pipe")
    assert json.loads(Path("out.pipe").read_bytes())["version"] == 1
    old, new = (pipeapp.evaluate(pipeapp.load(path)) for path in (target, "out.pipe"))
    assert [delivery.order for delivery in new.deliveries] == [delivery.order for delivery in old.deliveries]
    assert new.objective == pytest.approx(old.objective)


@pytest.mark.parametrize("line", record.EXACT_JSON)
def test_json_keeps_its_values(line):
    assert list(differences(RECORDED["json"][line], record.json_of(line))) == []


@pytest.mark.parametrize("line", record.SHAPED_JSON)
def test_a_solvers_json_keeps_its_keys(line):
    old, new = RECORDED["json"][line], record.json_of(line)
    assert list(differences(shape(old), shape(new))) == []
    assert new["objective"] == pytest.approx(old["objective"])


@pytest.mark.parametrize("line", record.WRITING_CSV)
def test_csv_gains_columns_only_at_the_end(line):
    tables = record.headings_of(line)
    assert list(tables) == list(RECORDED["headings"][line])
    for title, old in RECORDED["headings"][line].items():
        assert tables[title][: len(old)] == old


@pytest.mark.parametrize("line", record.WRITING_FILES)
def test_the_remaining_flags_still_work(line):
    record.run(line)
    assert any(Path().glob("out*"))


@pytest.mark.parametrize("command", record.COMMANDS)
def test_every_flag_is_still_offered_and_is_tried_here(command):
    lines = record.SAVING + record.EXACT_JSON + record.SHAPED_JSON + record.WRITING_CSV + record.WRITING_FILES
    tried = {word for line in lines if line.startswith(command) for word in line.split()}
    assert RECORDED["flags"][command]
    assert set(RECORDED["flags"][command]) <= tried & set(record.flags_of(command))


def test_the_version_flag_and_the_exit_statuses(command):
    assert record.run("--version").split() == ["pipeapp", pipeapp.__version__]
    assert command("evaluate", "drafts/wrong-order.pipe")[0] == 2
    text = Path("saved/built.pipe").read_text(encoding="utf-8")
    Path("forbidden.pipe").write_text(text.replace('"transmix": 4', '"forbidden": true'), encoding="utf-8")
    assert command("evaluate", "forbidden.pipe")[0] == 3


def test_a_program_that_uses_every_public_name(tmp_path):
    assert set(RECORDED["names"]["pipeapp"]) <= set(pipeapp.__all__)
    assert list(differences(RECORDED["program"], record.program_results(tmp_path))) == []
    assert Path("built.pipe").read_bytes() == Path("saved/built.pipe").read_bytes()
