"""Times the whole import command, start-up included. Run as `python -m benchmarks.importing`.

With `--cpu` it gives the processor time instead of the time by the clock, for a machine that is busy with other work.
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pipeapp
from benchmarks.targets import Targets
from pipeapp.core.model.limits import MAX_ORDERS
from pipeapp.core.model.project import Forecast, Order, Plan, Project, Segment, Station, Tank
from pipeapp.files.reports.catalogue import spreadsheet_bytes
from pipeapp.files.reports.orders import orders_report
from pipeapp.files.reports.sheet import Column, Report, Row, Table
from pipeapp.files.reports.templates import forecast_table

_START = datetime(2027, 2, 1)
_PRODUCTS = ("Diesel", "Gasoline", "Jet", "Premium")
_DEPOTS = [f"Depot {number}" for number in range(1, 16)]
_RUNS = 5


def empty_line() -> Project:
    """Gives a straight line with 15 depots, and nothing to carry."""
    stations = (Station("Refinery", "source"), *(Station(name, "destination") for name in _DEPOTS))
    segments = tuple(Segment(one.name, other, 4000) for one, other in zip(stations, _DEPOTS, strict=False))
    line = Project(volume_unit="m3", rate=900, flush="Diesel", stations=stations, segments=segments)
    return replace(line, start=_START, timezone="Asia/Shanghai")


def with_orders(line: Project) -> Project:
    """Gives a line as many orders as a project takes."""
    rng, orders = random.Random(0), []
    for index in range(MAX_ORDERS):
        earliest = _START + timedelta(hours=100 + 15 * index, minutes=rng.randrange(600))
        window = earliest, earliest + timedelta(hours=rng.randint(24, 96))
        route, volume = ("Refinery", rng.choice(_DEPOTS)), rng.randint(20_000, 200_000) / 10
        orders.append(Order(f"B{index:04}", rng.choice(_PRODUCTS), *route, volume, *window, shipper="Pétroles du Sud"))
    return replace(line, orders=tuple(orders))


def with_forecasts(line: Project) -> Project:
    """Gives a line 60 tanks, each with a draw for every day of a year."""
    rng, days = random.Random(0), [_START + timedelta(days=day) for day in range(365)]
    tanks = (
        Tank(depot, product, 20_000, 9_000, 300, forecast=tuple(Forecast(d, rng.randint(500, 9000) / 10) for d in days))
        for depot in _DEPOTS
        for product in _PRODUCTS
    )
    return replace(line, tanks=tuple(tanks))


def dates_across(project: Project) -> Report:
    """Gives the forecast with a row for each tank and a column for each day."""
    days = [Column(f"{each.start:%Y-%m-%d}", "number") for each in project.tanks[0].forecast]
    rows = [Row((tank.station, tank.product, *(each.per_day for each in tank.forecast))) for tank in project.tanks]
    return Report(
        "Forecast", project, [Table("Forecast", [Column("Depot"), Column("Product"), *days], rows)], exact=True
    )


def seconds_to_import(folder: Path, project: Project, table: bytes, kind: str, expected: Project) -> float:
    """Gives the median time of the command, and checks what it saved."""
    pipeapp.save(project, folder / "in.pipe")
    (folder / "table").write_bytes(table)
    command = [sys.executable, "-m", "pipeapp", "import", "in.pipe", "table", "--table", kind, "--out", "out.pipe"]
    taken = []
    for _ in range(_RUNS):
        before = _clock()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        taken.append(_clock() - before)
    result = pipeapp.load(folder / "out.pipe")
    if (result.orders, result.tanks) != (expected.orders, expected.tanks):
        raise SystemExit("The imported project does not have the table's values.")
    return statistics.median(taken)


def _clock() -> float:
    times = os.times()
    return times.children_user + times.children_system if "--cpu" in sys.argv else time.perf_counter()


def main() -> int:
    """Runs each case, and gives 1 if any misses its target."""
    line = empty_line()
    full, supplied = with_orders(line), with_forecasts(line)
    planned = replace(full, orders=full.orders[:100], plan=Plan(tuple(order.id for order in full.orders[:100])))
    tanks = replace(supplied, tanks=tuple(replace(tank, forecast=()) for tank in supplied.tanks))
    orders = orders_report(full)
    western = spreadsheet_bytes(orders, ".csv", ";").decode("utf-8-sig").encode("cp1252")
    cases = {"5,000 orders: CSV in Windows-1252": (line, western, "orders", full)}
    for name, suffix in (("CSV", ".csv"), ("workbook", ".xlsx")):
        table = spreadsheet_bytes(orders, suffix)
        cases[f"5,000 orders: {name}"] = line, table, "orders", full
        cases[f"5,000 orders: {name}, fitting a stored plan"] = planned, table, "orders", full
        for shape, report in (
            ("dates across", dates_across(supplied)),
            ("a row for each draw", forecast_table(supplied)),
        ):
            cases[f"A year for 60 tanks: {name}, {shape}"] = (
                tanks,
                spreadsheet_bytes(report, suffix),
                "forecast",
                supplied,
            )
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for name, case in sorted(cases.items()):
            targets.at_most(name, seconds_to_import(Path(folder), *case), 2, "s")
    return 1 if targets.missed else 0


if __name__ == "__main__":
    sys.exit(main())
