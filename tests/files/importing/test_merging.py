"""What an import does to the project."""

from dataclasses import replace

from pipeapp.core.model.project import Order, Part, Piece, Project, Segment, Station
from tests.order_tables import FULL, HEADER, LINE, ROWS, faults_of, orders_of, preview_of, text_of
from tests.samples import line_of, with_fill


def test_an_update_leaves_alone_what_has_no_column(tmp_path):
    preview = preview_of(tmp_path, "Order,Qty,Due\ng92-02,500,\n", FULL)
    expected = [replace(o, volume=500, latest=None) if o.id == "G92-02" else o for o in FULL.orders]
    assert list(preview.project.orders) == expected
    assert preview.summary == "1 order updated"


def test_a_new_order_needs_its_columns(tmp_path):
    assert "no column gives the product, which row 3 needs" in faults_of(
        preview_of(tmp_path, "Order,Qty\nG92-02,500\nNew,5\n", FULL)
    )


def test_replacing_keeps_what_is_in_the_line(tmp_path):
    orders = [("in", "A", 0, 1, 2), ("part", "A", 0, 1, 5, 1, 9), ("old", "B", 0, 1, 3), ("again", "B", 0, 1, 3, 1, 9)]
    project = with_fill(line_of([4], orders), [("part", 2), ("in", 2)])
    preview = preview_of(tmp_path, "Order,Product,Qty\nagain,B,4\nnew,C,1\npart,A,6\n", project, replace=True)
    fresh = (Order("again", "B", "N0", "N1", 4), Order("new", "C", "N0", "N1", 1))
    assert preview.project.orders == (project.orders[0], replace(project.orders[1], volume=6), *fresh)
    assert preview.summary == "1 order added, 2 updated and 1 removed"


def test_every_fault_is_given_by_row_and_column(tmp_path):
    rows = [list(row) for row in ROWS]
    rows[0][3], rows[1][4], rows[2][6], rows[3][0], rows[4][1] = "DSP1", "-5", "2027-02-01 10:00", "G92-01", ""
    rows.append(["D-05", "0# diesel", "IS", "DPS1", "100", "", "", ""])
    rows.append(["D-01", "0# diesel", "IS", "DS2", "5917", "", "", ""])
    preview = preview_of(tmp_path, text_of([HEADER, *rows]))
    assert [fault.path for fault in preview.findings.faults] == [
        *((2, "destination"), (3, "volume"), (4, "latest"), (5, "id"), (6, "product")),
        *((15, "volume"), (16, "destination")),
    ]
    assert 'Row 2, column D (Destination): there is no station "DSP1". Change it to "DPS1"' in faults_of(preview)


def test_the_projects_own_faults_do_not_stop_an_import(tmp_path):
    orders = (Order("", "", "", "", 0), replace(FULL.orders[5], weight=-1), *FULL.orders[:5])
    project = replace(FULL, orders=orders, rate=0, timezone="Nowhere")
    preview = preview_of(tmp_path, text_of([HEADER, *ROWS]), project)
    assert len(orders_of(preview)) == 13 and preview.project.orders[0] == orders[0]


def test_an_import_may_not_break_the_project(tmp_path):
    project = with_fill(line_of([2, 2], [("far", "A", 0, 2, 2), ("push", "A", 0, 2, 3)]), [], [("far", 2)])
    preview = preview_of(tmp_path, "Order,Product,Depot,Qty\nnear,A,N1,4\n", project, replace=True)
    assert "after this import: no repeat ever pushes" in faults_of(preview)


def test_the_limit_on_orders(tmp_path):
    for rows in (4_996, 5_001, 50_000):
        assert "limit of 5,000 orders" in faults_of(
            preview_of(tmp_path, "Product,Depot,Qty\n" + "A,TS,5\n" * rows, LINE)
        )


def forked():
    """S feeds the junction J. One branch runs by the second source B to T, and the other to the airport A."""
    roles = {"S": "source", "J": "destination", "B": "both", "T": "destination", "A": "destination"}
    mixed = Part((Piece("t", 6), Piece("a", 4)))
    return Project(
        flush="Jet",
        stations=tuple(Station(*each) for each in roles.items()),
        segments=(Segment("S", "J", 10, contents=(mixed,)), *(Segment(*ends, 10) for ends in ("JB", "BT", "JA"))),
        orders=(Order("t", "Jet", "S", "T", 6), Order("a", "Jet", "S", "A", 4), Order("old", "Jet", "S", "J", 5)),
    )


def test_a_source_on_another_branch_is_not_upstream(tmp_path):
    assert orders_of(preview_of(tmp_path, "Product,Depot,Qty\nJet,A,5", forked()))[0].source == "S"
    assert 'it could be "S" or "B"' in faults_of(preview_of(tmp_path, "Product,Depot,Qty\nJet,T,5", forked()))
    assert "not downstream" in faults_of(preview_of(tmp_path, "Product,Source,Depot,Qty\nJet,B,A,5", forked()))


def test_orders_in_mixed_line_fill_stay_and_are_checked(tmp_path):
    preview = preview_of(tmp_path, "Order,Product,Depot,Qty\nnew,Jet,A,5", forked(), replace=True)
    assert [order.id for order in preview.project.orders] == ["t", "a", "new"]
    faults = faults_of(preview_of(tmp_path, "Order,Product\nt,Jet\na,Diesel", forked()))
    assert faults.startswith("Row 3: in the line fill, a part holds one product")
