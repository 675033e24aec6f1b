"""Tables of the line and of its line fill, and the templates of all the tables."""

from dataclasses import replace

import pytest

from pipeapp.core.model.project import Order, Outage, Part, Piece, Segment, Station
from pipeapp.files.reports.catalogue import build_report, spreadsheet_bytes
from tests.networks import tree_project
from tests.order_tables import pasted, preview_of
from tests.samples import case
from tests.small_line import LINE, barrels, fields

OTHER = replace(LINE, stations=(Station("S", "source"), Station("D", "destination")), segments=(Segment("S", "D", 1),))


@pytest.mark.parametrize(
    "table",
    [
        "From;To;Volume // Port;Mill;3000 // Mill;Long Hill;2000 // Total;;5000",
        "From;To;Line fill (l) // Mill;Long Hill;2000000 // Port;Mill;3000000",
        "Segment;Volume (m3) // Port - Mill;3000 // Mill to Long Hill;2000",
        "Station;Type;Segment volume // Port;Refinery; // Mill;Depot;3000 // Long Hill;Terminal;2000",
        "Station;Volume // Port;3000 // Mill;2000 // Long Hill;",
        "Station;Cumulative volume // Port;0 // Mill;3000 // Long Hill;5000",
        "Estación;Tipo;Volumen del tramo // Port;origen; // Mill;destino;3000 // Long Hill;destino;2000",
        "Von;Nach;Inhalt // Port;Mill;3000 // Mill;Long Hill;2000",
        "起点;终点;管容 // Port;Mill;3000 // Mill;Long Hill;2000",
    ],
)
def test_a_line_by_stations_or_by_segments(imported, table):
    assert imported(table, "--table line", OTHER) == LINE


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("From;To;Length (km);ID (mm) // Port;Mill;16.09344;508", ""),
        ("From;To;Miles;OD (in);Wall (in) // Port;Mill;10;21;0.5", ""),
        ("From;To;Length;Inside diameter // ;;m;cm // Port;Mill;16093.44;50.8", ""),
        ('Station;Milepost;Bore // Port;100; // Mill;110;20"', ""),
        ("Station;Distance (mi);Bore (in) // Port;5; // Mill;15;20", "--distances total"),
        ("Station;Distance (mi);Bore (in) // Port;5; // Mill;10;20", "--distances each"),
        ("From;To;Length;Bore (mm) // Port;Mill;10;508", "--length-unit mi"),
        ("From;To;Length (mi);Bore // Port;Mill;10;20", "--diameter-unit in"),
        ("From;To;Length (mi);Diameter (in) // Port;Mill;10;20", "--diameter inside"),
    ],
)
def test_a_volume_from_length_and_bore(imported, table, advice):
    result = (
        imported.following(table, advice, "--table line", OTHER) if advice else imported(table, "--table line", OTHER)
    )
    # 16,093.44 m of pipe with a section of 0.2026830 m2.
    assert fields(result.segments, "volume", "length_km", "bore_mm") == [(3262, 16.09344, 508)]


def test_adding_a_branch_and_changing_a_limit(imported):
    result = imported(
        "From;To;Volume (m3);Max flow (bbl/day) // Mill;Airport;400;24000 // Port;Mill;;48000", "--table line"
    )
    assert fields(result.segments, "upstream", "downstream", "volume", "max_rate") == [
        ("Port", "Mill", 3000, barrels(2000)),
        ("Mill", "Long Hill", 2000, None),
        ("Mill", "Airport", 400, barrels(1000)),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Port;Mill;5 // Mll;Airport;5", 'nothing feeds "Mll"'),
        ("Port;Mill;5 // Long Hill;Mill;5", "may branch, but not join"),
        ("Long Hill;Mill;5", "loop"),
        ("Port;Mill;-5", "Row 2, column C (Volume): -5 is not above zero"),
        ("Mill;Airport;", "Row 2, column C (Volume): it is blank"),
    ],
)
def test_a_wrong_line_changes_nothing(imported, rows, message):
    assert message in imported.refusal(f"From;To;Volume // {rows}", "--table line")


FILL = "Order;Product;Destination;Volume // F2;Jet;Mill;1000 // F1;Gasoil;Long Hill;4000"
CONTENTS = [(Piece("F2", 1000), Piece("F1", 2000)), (Piece("F1", 2000),)]
ORDERS = {Order("F2", "Jet", "Port", "Mill", 1000), Order("F1", "Gasoil", "Port", "Long Hill", 4000)}


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        (FILL, ""),
        ("Batch;Grade;Depot;Litres;Head (km) // F1;Gasoil;Long Hill;4000000;80 // F2;Jet;Mill;1000000;16", ""),
        (
            "Segment;Batch;Grade;Depot;Qty // Port-Mill;F2;Jet;Mill;1000 // Port → Mill;F1;Gasoil;Long Hill;2000"
            " // Long Hill;F1;;;2000",
            "",
        ),
        (
            "From;To;Batch;Grade;Destination;Qty // Port;Mill;F2;Jet;Mill;1000 // Port;Mill;F1;Gasoil;Long Hill;2000"
            " // Mill;Long Hill;F1;Gasoil;Long Hill;2000",
            "",
        ),
        (
            "Tramo;Lote;Producto;Destino;Volumen // Long Hill;F1;Gasoil;Long Hill;2000 // Mill;F1;Gasoil;Long Hill;2000"
            " // Mill;F2;Jet;Mill;1000",
            "--first-row end",
        ),
    ],
)
def test_line_fill_as_one_list_or_by_segment(imported, table, advice):
    result = imported.following(table, advice, "--table line-fill") if advice else imported(table, "--table line-fill")
    assert fields(result.segments, "contents") == CONTENTS and set(result.orders) == ORDERS


def test_line_fill_known_only_by_its_product_is_proposed(imported):
    table = "From;To;Product;Volume // Port;Mill;Jet;2500 // Mill;Long Hill;Gasoil;2000"
    result = imported(table, "--table line-fill")
    assert fields(result.orders, "product", "destination", "volume", "proposed") == [
        ("Jet", "Long Hill", 2500, True),
        ("Gasoil", "Long Hill", 2000, True),
    ]
    assert "leaves 500 m3 of the pipe empty" in imported.said


def test_mixed_line_fill(imported):
    table = "Segment;Order;Product;Depot;Volume;Mix // Mill;a;Jet;Mill;1000;1 // Mill;b;Jet;Long Hill;2000;1"
    assert imported(table, "--table line-fill").segments[0].contents == (Part((Piece("a", 1000), Piece("b", 2000))),)


def test_new_line_fill_takes_the_place_of_the_old(imported):
    before = imported(FILL, "--table line-fill")
    before = replace(before, orders=(*before.orders, Order("Next", "Jet", "Port", "Long Hill", 9000)))
    after = imported("Order;Volume // Next;3500 // F1;1500", "--table line-fill", before)
    assert fields(after.orders, "id", "volume") == [("F1", 1500), ("Next", 9000)] and 'removed: "F2"' in imported.said


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Mill;Jet;Mill;3001", "Row 2, column D (Volume): it is overfull"),
        ("Long Hill;Jet;Mill;5", "lies beyond its destination"),
        ("Port;Jet;Mill;5", 'no segment leads to "Port"'),
        ("Mill;Jet;Mill;0", "not a volume"),
    ],
)
def test_wrong_line_fill_changes_nothing(imported, rows, message):
    assert message in imported.refusal(f"Segment;Product;Depot;Volume // {rows}", "--table line-fill")


def test_line_fill_that_does_not_fit_a_new_line_is_asked_about(imported):
    filled = imported(FILL, "--table line-fill")
    result = imported.following("From;To;Volume // Port;Mill;2500", "--old-fill clear", "--table line", filled)
    assert fields(result.segments, "volume", "contents") == [(2500, ()), (2000, ())] and not result.orders


TEMPLATES = {
    "tanks": "tank-table",
    **{name: name for name in ("forecast", "line", "line-fill", "nominations", "orders")},
}
REAL = ("real/line-375km-stripped-planned", "network-bench/supply-refinery-30d", "network-bench/best/tree-30d")


def without(project, table):
    """Gives a project that lacks what a table holds, and needs nothing else to get it back."""
    if table == "tanks":
        return replace(
            project, tanks=tuple(replace(t, capacity=1, stock=0, draw_per_day=7, lot=3) for t in project.tanks)
        )
    if table == "forecast":
        return replace(project, tanks=tuple(replace(tank, forecast=()) for tank in project.tanks))
    if table == "line":
        stations = tuple(Station(station.name, "both") for station in project.stations)
        segments = tuple(Segment(s.upstream, s.downstream, s.volume, 1, s.contents) for s in project.segments)
        return replace(project, stations=stations, segments=segments)
    if table == "line-fill":
        return replace(project, segments=tuple(replace(segment, contents=()) for segment in project.segments))
    return project


@pytest.mark.parametrize("table", TEMPLATES)
@pytest.mark.parametrize(("suffix", "separator", "seeds"), [(".csv", ",", 12), (".csv", ";", 4), (".xlsx", ",", 2)])
@pytest.mark.quick_cases(4)
def test_each_template_reads_back_the_same(tmp_path, table, suffix, separator, seeds):
    for project in (LINE, *map(case, REAL), *map(tree_project, range(seeds))):
        data = spreadsheet_bytes(build_report(TEMPLATES[table], project, None), suffix, separator)
        for before in (project, without(project, table)):
            preview = preview_of(tmp_path, data, before, table=table)
            assert preview.project == project, (preview.findings.faults, preview.findings.unanswered)
            assert not preview.layout.unused


@pytest.mark.parametrize("table", TEMPLATES)
def test_each_template_is_told_by_its_headings(table):
    project = case("network-bench/best/supply-refinery-30d")
    text = spreadsheet_bytes(build_report(TEMPLATES[table], project, None), ".csv", "\t").decode()
    preview = pasted(text, project)
    assert preview.layout.kind.name == table.replace("nominations", "orders") and preview.project == project


def test_volumes_that_may_be_counted_from_the_source_are_asked_about(imported):
    table = "Station;Volume // Port;0 // Mill;3000 // Long Hill;5000"
    assert imported.following(table, "--distances total", "--table line", OTHER) == LINE
    assert imported.following(table, "--distances each", "--table line", OTHER).segments[1].volume == 5000


def test_a_max_rate_with_no_pipe_is_the_stations(imported):
    result = imported("Station;Role;Max rate // Mill;both;250", "--table line")
    assert result.stations[1] == Station("Mill", "both", 250) and result.segments == LINE.segments


def test_line_fill_with_pumping_dates_is_asked_about(imported):
    table = "Order;Product;Depot;Volume;Pumped // F1;Gasoil;Long Hill;4000;2027-02-20 // F2;Jet;Mill;1000;2027-02-27"
    assert fields(imported.following(table, "--first-row end", "--table line-fill").segments, "contents") == CONTENTS


def test_a_new_line_for_a_project_in_use_needs_replacing(imported):
    project = replace(OTHER, outages=(Outage(1, 2),))
    table = "From;To;Volume // Port;Mill;3000 // Mill;Long Hill;2000"
    assert imported.following(table, "--replace", "--table line", project).segments == LINE.segments
