from dataclasses import replace
from datetime import datetime

import pytest

import pipeapp
from pipeapp import Hold, Plan
from pipeapp.files.bundled import RESOURCES
from pipeapp.files.project_writer import save_project
from tests.order_tables import CLEAN, FULL, LINE, ORDERS, book_of
from tests.samples import case


@pytest.fixture
def run(command, tmp_path):
    """Gives the exit status, all that was printed, and the saved project or None."""

    def run(table, *options, project=LINE):
        save_project(project, tmp_path / "in.pipe")
        if isinstance(table, str | bytes):
            (tmp_path / "table.csv").write_bytes(table.encode() if isinstance(table, str) else table)
            table = tmp_path / "table.csv"
        out = tmp_path / "out.pipe"
        out.unlink(missing_ok=True)
        status, printed, errors = command("import", tmp_path / "in.pipe", table, "--out", out, *options)
        return status, printed + errors, pipeapp.load(out) if out.exists() else None

    return run


def test_the_sample(run):
    assert run(RESOURCES / "examples" / "orders.csv") == (
        0,
        "13 orders added.\n",
        replace(LINE, orders=LINE.orders + ORDERS),
    )


@pytest.mark.parametrize(("options", "count"), [((), 14), (("--replace",), 2)])
def test_the_stored_plan_is_fitted_to_the_new_orders(run, options, count):
    project = replace(FULL, plan=Plan(tuple(order.id for order in ORDERS), locked=1))
    table = "Order,Product,Depot,Qty\nG92-01,92# gasoline,DPS1,9000\nX,0# diesel,TS,4000\n"
    status, _, result = run(table, *options, project=project)
    assert status == 0 and len(result.plan.sequence) == count and "X" in result.plan.sequence
    assert (result.plan.sequence[0], result.plan.locked) == ("G92-01", 1)
    assert len(pipeapp.evaluate(result).deliveries) == count + 5


def test_replacing_with_nothing_leaves_the_line_fill(run):
    project = replace(FULL, plan=Plan(tuple(order.id for order in ORDERS)))
    status, printed, result = run("Order,Product,Depot,Qty\n", "--replace", project=project)
    assert (status, result.orders, result.plan.sequence) == (0, LINE.orders, ()) and "13 orders removed" in printed


def test_each_ambiguity_names_the_option_that_settles_it(run):
    table = "Product;Depot;Qty (t);Due;Shipper\n0# diesel;TS;36.850;03/04/2027 10:00;中国石化\n".encode("gbk")
    status, printed, result = run(table)
    assert (status, result) == (2, None)
    assert "--decimal comma" in printed and "--date-order mdy" in printed and "--encoding gb18030" in printed
    options = ["--decimal", "comma", "--date-order", "mdy", "--encoding", "gbk"]
    assert "--unit m3" in run(table, *options)[1]
    order = run(table, *options, "--unit", "m3")[2].orders[-1]
    assert (order.volume, order.latest, order.shipper) == (36850, datetime(2027, 3, 4, 10), "中国石化")


def test_sheet_and_column_options(run, tmp_path):
    book = book_of([["Product", "Depot", "Lifted"], ["A", "TS", 5]])
    book.copy_worksheet(book.active)["C2"] = 6
    book.save(tmp_path / "two.xlsx")
    assert '--sheet "Sheet Copy"' in run(tmp_path / "two.xlsx")[1]
    assert "--column volume=" in run(tmp_path / "two.xlsx", "--sheet", "Sheet")[1]
    assert run(tmp_path / "two.xlsx", "--sheet", "Sheet Copy", "--column", "Qty=Lifted")[2].orders[-1].volume == 6


def test_a_conversion_is_told(run):
    assert "Note: Volumes in bbl are converted to m3" in run("Product,Depot,Volume (bbl)\n0# diesel,TS,1000")[1]


def test_one_fault_imports_nothing(run):
    status, printed, result = run(CLEAN.read_bytes().replace(b"5874", b"lots"))
    assert (status, result) == (2, None) and printed.startswith('Row 14, column E (Volume): "lots"')


@pytest.mark.parametrize(
    "options",
    [
        ("--encoding", "klingon"),
        ("--encoding", "hex"),
        ("--encoding", "ascii"),
        ("--column", "colour=A"),
        ("--column", "volume"),
        ("--column", "volume=Z"),
    ],
)
def test_bad_options(run, options):
    status, printed, result = run(CLEAN, *options)
    assert (status, result) == (2, None) and "Traceback" not in printed


def test_a_missing_table(run, tmp_path):
    assert "could not be read" in run(tmp_path / "absent.csv")[1]


@pytest.mark.parametrize("flaw", [{"rate": 0}, {"plan": Plan((), (Hold(-1, 5),))}])
def test_a_project_that_stays_faulty_is_not_saved(run, flaw):
    status, _, result = run(CLEAN, project=replace(LINE, **flaw))
    assert (status, result) == (2, None)


def test_a_plan_of_batches_on_a_tree_is_fitted(run):
    project = case("network-bench/best/tree-30d")
    mixed = next(part for batch in project.plan.batches[1:] for part in batch.parts if len(part.pieces) > 1)
    order = next(order for order in project.orders if order.id == mixed.pieces[0].order)
    route = f"{order.product},{order.destination}"
    rows = f"{order.id},{route},{order.volume + 500}\nX,{route},900"
    status, printed, result = run(f"Order,Product,Depot,Qty\n{rows}", project=project)
    assert (status, printed.splitlines()[0]) == (0, "1 order added and 1 updated.")
    pumped = sum(batch.volume for batch in result.plan.batches) - sum(batch.volume for batch in project.plan.batches)
    assert round(pumped, 3) == 1400 and "X" in pipeapp.evaluate(result).sequence
