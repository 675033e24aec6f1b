import errno
import json
import os
import random
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest

import pipeapp
from pipeapp import InputError, Tank
from pipeapp.files.bundled import examples
from pipeapp.files.project_reader import load_draft, parse_draft
from pipeapp.files.project_writer import project_bytes, save_project
from tests.samples import CASES, case, full_project

MINIMAL = (CASES / "dissertation/example-2.pipe").read_text()
REAL = (CASES / "real/line-375km.pipe").read_text(encoding="utf-8")


def refusal(tmp_path, command, data):
    path = tmp_path / "bad.pipe"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    status, out, err = command("solve", path, "--method", "reversed-flow")
    assert (status, out) == (2, "")
    return err


def edited(text, change):
    document = json.loads(text)
    change(document)
    return json.dumps(document)


@pytest.mark.parametrize("seed", range(40))
def test_a_project_reads_back_the_same(tmp_path, seed):
    project = full_project(seed)
    start = datetime(2027, 11, 6, 7, 0, 0, seed * 1001)
    twice = datetime(2027, 11, 7, 1, 30, tzinfo=timezone(timedelta(hours=-6)))
    first = replace(project.orders[0], earliest=start, latest=twice, shipper='Pétroles "du" Sud\n=1+1')
    tank = Tank(first.destination, "A", 10.5, 2, 0.25, lot=seed or None)
    dated = replace(
        project, start=start, timezone="America/Chicago", orders=(first, *project.orders[1:]), tanks=(tank,)
    )
    for original in (project, dated):
        pipeapp.save(original, tmp_path / "a.pipe")
        assert pipeapp.load(tmp_path / "a.pipe") == original


def test_a_saved_file_keeps_dates_as_dates_and_a_record_to_a_line():
    saved = project_bytes(case("real/line-375km")).decode()
    assert json.loads(saved) == json.loads(REAL)
    records = [line for line in REAL.splitlines() if line.startswith("    {")]
    assert len(records) == 30 and set(records) <= set(saved.splitlines())


def test_half_finished_work_is_saved_and_read_back(tmp_path):
    project = case("dissertation/example-2")
    draft = replace(project, orders=(replace(project.orders[0], destination="gone", volume=-1, product=""),))
    save_project(draft, tmp_path / "draft.pipe")
    assert load_draft(tmp_path / "draft.pipe") == draft


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_saved_by_a_windows_editor_reads_the_same(encoding):
    text = REAL.replace("375 km", "Zoë's 管道").replace("\n", "\r\n")
    assert parse_draft(text.encode(encoding), "a") == replace(case("real/line-375km"), name="Zoë's 管道 products line")


def test_segments_may_be_listed_in_any_order():
    shuffled = edited(REAL, lambda d: d["segments"].reverse())
    assert parse_draft(shuffled.encode(), "a") == case("real/line-375km")


def test_every_example_is_sound():
    assert [pipeapp.load(path).name for path in examples().values()] == list(examples())
    assert len(examples()) >= 6


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "the file is empty"),
        (MINIMAL[:400], "cut short"),
        (MINIMAL.replace('"volume": 3,', '"volume": 3', 1), "line 19, column"),
        ("[1, 2]", "not a pipeapp project"),
        ("Order,Volume\nA,3", "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        (MINIMAL.replace("Two", "Zoë").encode("cp1252"), "line 4: this is not UTF-8"),
        (MINIMAL.replace('"version": 1', '"version": 3, "branches": []'), "written by a newer pipeapp"),
        (MINIMAL.replace('"version": 1', '"version": "1"'), '"version" is "1"'),
        (
            MINIMAL.replace('"latest": 15', '"lattest": 15'),
            'Order 1 (2A): "lattest" is not a known key. Change it to "latest"',
        ),
        (MINIMAL.replace('"latest": 15', '"latest": 15, "latest": 9'), '"latest" is given twice in one record (2A)'),
        (MINIMAL.replace('"volume": 3', '"volume": "3"', 1), 'Order 1 (2A), volume: "3" is not a number'),
        (MINIMAL.replace('"volume": 3', '"volume": true', 1), "true is not a number"),
        (MINIMAL.replace('"volume": 3', '"volume": NaN', 1), "NaN is not a number"),
        (MINIMAL.replace('"volume": 3', '"volume": 1' + "0" * 400, 1), "is not a number"),
        (MINIMAL.replace('"volume": 3', '"volume": 0.0004', 1), "more than three decimals"),
        (MINIMAL.replace('"volume": 3', '"volume": 2e9', 1), "limit of 1,000,000,000"),
        (MINIMAL.replace('"id": "2A"', '"id": 2'), "2 is not text. Put it in double quotes"),
        (MINIMAL.replace('"id": "2A"', '"id": "\\ud800"'), "half a character"),
        (MINIMAL.replace('"id": "2A"', '"id": "4A"'), '"4A" is used twice'),
        (MINIMAL.replace('"role": "source"', '"role": "sorce"', 1), 'Change it to "source"'),
        (MINIMAL.replace('"source": "3"', '"source": "2"'), '"2" does not pump'),
        (MINIMAL.replace('"3", "destination": "4"', '"3", "destination": "2"'), "is not downstream"),
        (MINIMAL.replace('"from": "4", "to": "5"', '"from": "3", "to": "4"'), "two segments lead into"),
        (MINIMAL.replace('"latest": 15', '"latest": 5'), "the window is reversed"),
        (MINIMAL.replace('"latest": 15', '"latest": "2027-01-01T07:00"'), "the project has no start date"),
        (edited(MINIMAL, lambda d: d.pop("orders")), '"orders" is missing'),
        (edited(MINIMAL, lambda d: d.update(plan={"sequence": ["2A", "2A", "9"]})), "listed 2 times"),
        (edited(MINIMAL, lambda d: d.update(after_plan="flush")), '{"flush": "Diesel"}'),
        (edited(MINIMAL, lambda d: d.update(orders=[{}] * 5001)), "limit of 5,000 orders"),
        (edited(MINIMAL, lambda d: d.update(stations=[{}] * 201)), "limit of 200 stations"),
        (MINIMAL + " " * 21_000_000, "limit of 20 MB"),
        (MINIMAL.replace('"volume": 2}', '"volume": 9e8}'), "limit of 1,000,000 events. Follow the plan with a flush"),
        (edited(REAL, lambda d: d.update(after_plan="repeat", orders=d["orders"][:6])), "no repeat ever pushes"),
        (REAL.replace('"volume": 24811', '"volume": 24000'), "overfull: the line fill is 24,811 m3"),
        (
            REAL.replace('"TS", "volume": 5917, "earliest"', '"DS2", "volume": 5917, "earliest"'),
            "beyond its destination",
        ),
        (REAL.replace('"DPS1", "volume": 22485', '"DPS1", "volume": 20000'), "more than its 20,000 m3"),
        (REAL.replace('"rate": 1100', '"rate": null'), "rate: null is not a number"),
        (REAL.replace('"rate": 1100', '"rate": 0'), "at a rate of 0 nothing would move"),
        (REAL.replace('"max_rate": 900', '"max_rate": 0'), "Station 2 (DPS1), max_rate"),
        (REAL.replace("Asia/Shanghai", "Shanghai"), 'Change it to "Asia/Shanghai"'),
        (REAL.replace("Asia/Shanghai", "Asia"), "not the name of a time zone"),
        (REAL.replace("2027-02-06T20:00", "2027-02-06"), "is not a time"),
        (REAL.replace("2027-02-06T20:00", "0001-01-01T00:00"), "outside the years"),
        (REAL.replace("Asia/Shanghai", "Europe/Paris").replace("02-06T20:00", "03-28T02:30"), "does not exist"),
        (REAL.replace("Asia/Shanghai", "Europe/Paris").replace("02-06T20:00", "10-31T02:30"), "occurs twice"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_bad_input_gets_its_cause(tmp_path, command, data, words):
    assert words in refusal(tmp_path, command, data)


def test_faults_of_form_and_of_rule_are_listed_at_once(tmp_path, command):
    text = MINIMAL.replace('"latest": 15', '"lattest": 15').replace('"4", "volume": 2, "e', '"4", "volume": "x", "e')
    text = text.replace('"latest": 10', '"latest": 1').replace('"destination": "5"', '"destination": "6"')
    places = [line.partition(":")[0] for line in refusal(tmp_path, command, text).splitlines()]
    assert places == ["Order 1 (2A)", "Order 2 (4A), volume", "Order 3 (4C), latest", "Order 4 (5B), destination"]


def test_the_moment_when_clocks_go_forward_is_read_with_a_warning(command):
    _, out, err = command("solve", CASES / "bench/priced-300.pipe", "--method", "reversed-flow")
    assert out and "2027-03-14 02:00 does not exist in America/Chicago" in err


def places_in(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places_in(node[key])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.quick_cases(3)
def test_mutated_files_are_used_or_refused_cleanly(tmp_path, command, seed):
    rng = random.Random(seed)
    odd = [None, True, -1, 0, 0.5, 1e15, 1e308, "", "N1", "O1", "2027-03-14T02:30", "9999-12-31T23:59", [], [[]], {}]
    statuses = set()
    for _ in range(25):
        document = json.loads((CASES / f"rules/mixed-{rng.randint(11, 40)}.pipe").read_text())
        for _ in range(rng.randint(1, 2)):
            node, key = rng.choice(list(places_in(document)))
            if rng.random() < 0.2:
                del node[key]
            else:
                node[key] = json.loads(json.dumps(rng.choice(odd)))
        (tmp_path / "m.pipe").write_text(json.dumps(document))
        status, out, err = command("evaluate", tmp_path / "m.pipe")
        assert (bool(err) and not out) if status == 2 else bool(out)
        statuses.add(status)
    assert 2 in statuses


def test_a_save_that_fails_half_way_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "a.pipe"
    path.write_text(MINIMAL)

    def disk_fills(descriptor):
        os.ftruncate(descriptor, 100)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", disk_fills)
    with pytest.raises(InputError, match="Free some space"):
        pipeapp.save(case("real/line-375km"), path)
    assert path.read_text() == MINIMAL and list(tmp_path.iterdir()) == [path]


def test_a_file_held_open_elsewhere_stays_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    path = tmp_path / "a.pipe"
    path.write_text(MINIMAL)

    def in_use(*_):
        raise PermissionError(errno.EACCES, "The file is in use")

    monkeypatch.setattr(os, "replace", in_use)
    with pytest.raises(InputError, match="Close it if another program has it open"):
        pipeapp.save(case("real/line-375km"), path)
    assert path.read_text() == MINIMAL and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "words"), [("missing/a.pipe", "Make the folder"), (".", "not of a folder")])
def test_saving_to_an_impossible_place_is_refused(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        pipeapp.save(case("real/line-375km"), tmp_path / name)


def test_the_python_interface_loads_neither_qt_nor_numba():
    code = "import sys, pipeapp; print(sorted({'PySide6', 'numba'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
