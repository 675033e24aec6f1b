"""Times the whole import command, start-up included, on 5,000 rows. Run as `python -m benchmarks.importing`."""

import random
import subprocess
import sys
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pipeapp
from benchmarks.targets import Targets, seconds
from pipeapp import Order, Plan, Project
from pipeapp.core.model.limits import MAX_ORDERS
from pipeapp.core.model.project import products_of
from pipeapp.files.bundled import RESOURCES
from pipeapp.files.reports.catalogue import spreadsheet_bytes
from pipeapp.files.reports.orders import orders_report


def busy_line() -> Project:
    """The first example's line, empty, with as many orders as a project takes."""
    line, rng = pipeapp.load(RESOURCES / "examples" / "line-375km.pipe"), random.Random(0)
    assert line.start is not None
    source, *depots = (station.name for station in line.stations)
    products = products_of(line)
    orders = []
    for index in range(MAX_ORDERS):
        earliest = line.start + timedelta(hours=100 + 15 * index, minutes=rng.randrange(600))
        window = earliest, earliest + timedelta(hours=rng.randint(24, 96))
        route, volume = (source, rng.choice(depots)), rng.randint(20_000, 200_000) / 10
        orders.append(Order(f"B{index:04}", rng.choice(products), *route, volume, *window, shipper="Pétroles du Sud"))
    segments = tuple(replace(segment, contents=()) for segment in line.segments)
    return replace(line, segments=segments, orders=tuple(orders), plan=None)


def seconds_to_import(folder: Path, project: Project, table: bytes, expected: tuple[Order, ...]) -> float:
    pipeapp.save(project, folder / "in.pipe")
    (folder / "table").write_bytes(table)
    command = [sys.executable, "-m", "pipeapp", "import", "in.pipe", "table", "--out", "out.pipe"]
    taken = seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), runs=5)
    if pipeapp.load(folder / "out.pipe").orders != expected:
        raise SystemExit("The imported orders are not the table's.")
    return taken


def main() -> int:
    full = busy_line()
    report = orders_report(full)
    empty = replace(full, orders=())
    planned = replace(full, orders=full.orders[:100], plan=Plan(tuple(order.id for order in full.orders[:100])))
    text, workbook = spreadsheet_bytes(report, ".csv", ","), spreadsheet_bytes(report, ".xlsx", ",")
    cases = {
        "CSV": (empty, text),
        "CSV, Windows-1252, semicolons": (
            empty,
            spreadsheet_bytes(report, ".csv", ";").decode("utf-8-sig").encode("cp1252"),
        ),
        "Workbook": (empty, workbook),
        "CSV, fitting a stored plan": (planned, text),
        "Workbook, fitting a stored plan": (planned, workbook),
    }
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for name, (project, table) in cases.items():
            targets.at_most(f"5,000 rows: {name}", seconds_to_import(Path(folder), project, table, full.orders), 2, "s")
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
