"""Exported orders read back the same, and a damaged file is read or refused but never breaks the reader."""

import io
import random
import zipfile
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest

from pipeapp import InputError, Order
from pipeapp.core.model.validation import find_faults
from pipeapp.files.reports.csv_writer import report_csv
from pipeapp.files.reports.orders import orders_report
from pipeapp.files.reports.workbook_writer import report_workbook
from tests.order_tables import CLEAN, FULL, LINE, orders_of, preview_of
from tests.samples import full_project, line_of

FORMS = [",", ";", "\t", "xlsx"]
NAMES = ["007", "7", "=1+1", "-3", "+A", "@x", "'tis", "3-4", "1E5", "Total", "<b>", 'a "b", c; d', "柴油", "é", "A\nB"]
NAMES += ["Order", "n/a", "TRUE", "_x000A_", "2027-02-04", "1.500", "Sum of all", "#1"]
AUTUMN = [datetime(2027, 10, 31, 2, 30, tzinfo=timezone(timedelta(hours=hours))) for hours in (2, 1)]
TIMES = [None, 0, 1.234, 36.85, 1500, 1 / 3, datetime(2027, 10, 30), datetime(2027, 11, 3, 4, 5, 6), *AUTUMN]
VOLUMES = [36.85, 1.234, 17905, 0.001, 999.999, 1000, 10**9, 1234.5]


def exported(project, form):
    report = orders_report(project)
    return report_workbook(report) if form == "xlsx" else report_csv(report, form)


def awkward_project(seed):
    rng = random.Random(seed)
    orders = []
    for name in rng.sample(NAMES, rng.choice([1, 1, 3, len(NAMES)])):
        times = {field: rng.choice(TIMES) for field in (rng.choice(["earliest", "latest"]), "ready")}
        rest = {"weight": rng.choice([1, 0, 2.5, 1.234]), "shipper": rng.choice(["", *NAMES])}
        orders.append(
            Order(name, rng.choice(NAMES), "N0", rng.choice(["N1", "N2"]), rng.choice(VOLUMES), **times, **rest)
        )
    settings = {"start": datetime(2027, 10, 25, 6), "timezone": "Europe/Berlin", "flush": "A"}
    unit = rng.choice(["", "m3", "bbl", "t", "drums", "1000 m3", "m³ (15 °C)"])
    return replace(line_of([5, 5], [], volume_unit=unit, **settings), orders=tuple(orders))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.quick_cases(1)
def test_exported_orders_read_back_the_same(tmp_path, form):
    for seed in range(25 if form == "xlsx" else 80):
        project = awkward_project(seed)
        assert not find_faults(project)
        data = exported(project, form)
        assert orders_of(preview_of(tmp_path, data, replace(project, orders=()))) == project.orders, seed
        assert preview_of(tmp_path, data, project, replace=True).project == project, seed


@pytest.mark.parametrize("form", FORMS)
def test_importing_a_projects_own_export_changes_nothing(tmp_path, form):
    for project in (FULL, *map(full_project, range(10))):
        assert preview_of(tmp_path, exported(project, form), project).project == project


@pytest.mark.parametrize("form", FORMS)
def test_the_empty_template(tmp_path, form):
    preview = preview_of(tmp_path, exported(replace(LINE, orders=()), form))
    assert preview.project == LINE and len(preview.layout.columns) == 10


def mutated(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 3, 10])):
        at = rng.randrange(len(data) + 1)
        scraps = [b"", b'"', b",", b"\n", b"9" * 30, b"-", b".", b"/", b":", b"e9", b"\xff", rng.randbytes(1)]
        data[at : at + rng.choice([0, 1, 1, 5, 60])] = rng.choice(scraps)
    return bytes(data)


def mutated_part(rng, data):
    made = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(made, "w") as new:
        victim = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 20])
        for name in old.namelist():
            new.writestr(name, mutated(rng, old.read(name)) if name == victim else old.read(name))
    return made.getvalue()


@pytest.mark.parametrize(
    ("form", "mutate", "rounds"), [("csv", mutated, 400), ("xlsx", mutated, 40), ("xlsx", mutated_part, 100)]
)
@pytest.mark.slow
def test_mutated_files_give_a_sound_project_or_a_clean_refusal(tmp_path, form, mutate, rounds):
    data = CLEAN.read_bytes() if form == "csv" else exported(FULL, form)
    refused = 0
    for seed in range(rounds):
        try:
            preview = preview_of(tmp_path, mutate(random.Random(seed), data))
            reasons = [*preview.findings.faults, *preview.findings.unanswered]
        except InputError as error:
            reasons = error.faults
        refused += bool(reasons)
        assert all(reason.where and reason.what for reason in reasons)
        assert reasons or not find_faults(preview.project), seed
    assert refused > rounds / 4
