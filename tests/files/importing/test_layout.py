"""Headers, columns, and the rows that are not orders."""

from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp import Order
from tests.order_tables import (
    FULL,
    HEADER,
    ORDERS,
    ROWS,
    changed,
    faults_of,
    notes_of,
    orders_of,
    pasted,
    preview_of,
    question_of,
    text_of,
)
from tests.samples import line_of


@pytest.mark.parametrize(
    "header",
    [
        "Batch|Grade|Origin|Depot|Qty|Not before|Due|Customer",
        "ORDER_ID| product name |Source Station|DestinationStation|Volume (m³)|Earliest delivery|Latest date|SHIPPER",
        "Batch No.|Material|From|To|Quantity [m3]|Window start|Window end|Client",
        "Order #|Fuel|Origin|Terminal|Volume m3|From|To|Shipper",
        "ID|Product|Receipt point|Delivery point|m3|Start date|End date|Owner",
        "Auftrag|Produkt|Quelle|Ziel|Menge|Frühestens|Spätestens|Kunde",
        "Order|Prodcut|Source|Destination|Volume|Earliest|Lattest|Shipper",
    ],
)
def test_other_names_in_any_order(tmp_path, header):
    rows = [header.split("|"), *ROWS]
    assert orders_of(preview_of(tmp_path, text_of(rows))) == ORDERS
    assert orders_of(preview_of(tmp_path, text_of(row[::-1] for row in rows))) == ORDERS


def test_titles_blanks_totals_and_remarks_are_left_out_and_told(tmp_path):
    rows = [["Nominations, February"], ["Shipper", "all", "Product", "all"], [], HEADER, *ROWS[:4], []]
    rows += [["92# gasoline Total", "", "", "", "49323"], ["Week 7"], HEADER, *ROWS[4:], [""] * 8]
    rows += [["TOTAL", "", "", "", "137854"], ["", "", "", "", "137854"], ["Printed on", "2027-01-28"]]
    preview = preview_of(tmp_path, text_of(rows, ";"))
    assert orders_of(preview) == ORDERS
    assert 'rows 10 (a total), 11 ("Week 7"), 12 (the header again), 23 (a total)' in notes_of(preview)


@pytest.mark.parametrize(
    "row",
    [["X-1", "0# diesel", "IS", "", "500", "", "", "Total"], ["X-1"], ["Total", "0# diesel", "IS", "Nowhere", "5"]],
)
def test_an_unfinished_order_is_never_taken_for_a_total_or_remark(tmp_path, row):
    assert "Row 15, column D (Destination)" in faults_of(preview_of(tmp_path, text_of([HEADER, *ROWS, row])))


def test_extra_columns_are_told(tmp_path):
    rows = [["", "Clerk", *HEADER, "Weight (t)"], *(["", "firm", *row, "80"] for row in ROWS)]
    preview = preview_of(tmp_path, text_of(rows))
    assert orders_of(preview) == ORDERS
    assert "not used: B (Clerk) and K (Weight (t))" in notes_of(preview)


def test_names_in_another_case_with_stray_spaces(tmp_path):
    rows = changed({1, 2, 3}, lambda cell: f" {cell.swapcase().replace(' ', '  ')} ")
    assert orders_of(preview_of(tmp_path, text_of(rows))) == ORDERS


def test_a_new_product_is_told_and_has_one_spelling(tmp_path):
    preview = preview_of(tmp_path, "Product,Depot,Qty\nJet A,TS,5\nJET A,TS,6\n")
    assert [order.product for order in orders_of(preview)] == ["Jet A", "Jet A"]
    assert 'the product "Jet A"' in notes_of(preview)


def test_no_id_or_source_column(tmp_path):
    preview = preview_of(tmp_path, text_of([row[1], *row[3:]] for row in [HEADER, *ROWS]))
    assert orders_of(preview) == tuple(replace(order, id=f"N-{at:03}") for at, order in enumerate(ORDERS, 1))
    assert "N-001 to N-013" in notes_of(preview) and '"IS"' in notes_of(preview)
    again = preview_of(tmp_path, "Product,Depot,Qty\n0# diesel,TS,5", preview.project)
    assert orders_of(again)[0].id == "N-014"


def test_a_source_is_filled_in_only_where_one_alone_lies_upstream(tmp_path):
    project = line_of([2, 2], [], ["source", "both", "destination"])
    assert orders_of(preview_of(tmp_path, "Product,Depot,Qty\nA,N1,5", project))[0].source == "N0"
    assert 'it could be "N0" or "N1"' in faults_of(preview_of(tmp_path, "Product,Depot,Qty\nA,N2,5", project))


def test_two_columns_of_one_name_need_a_choice(tmp_path):
    text = "Order,Product,Depot,Volume,Volume\nA,0# diesel,TS,5,6\n"
    assert "either could be the volume" in faults_of(preview_of(tmp_path, text))
    assert orders_of(preview_of(tmp_path, text, columns={"volume": "E"}))[0].volume == 6


def test_of_two_units_the_projects_own_is_taken(tmp_path):
    text = "Order,Product,Depot,Volume (bbl),Volume (m3)\nA,0# diesel,TS,31,5\n"
    assert orders_of(preview_of(tmp_path, text))[0].volume == 5


def test_dates_under_an_unknown_heading_are_not_dropped(tmp_path):
    text = "Order,Product,Depot,Volume,When\nA,0# diesel,TS,5,2027-02-04 09:00\n"
    assert "Column E (When): it holds dates" in faults_of(preview_of(tmp_path, text))
    assert orders_of(preview_of(tmp_path, text, columns={"latest": "when"}))[0].latest == datetime(2027, 2, 4, 9)
    assert orders_of(preview_of(tmp_path, text, columns={"latest": ""}))[0].latest is None


def test_dates_and_times_in_columns_of_their_own(tmp_path):
    header = [*HEADER[:5], "Start date", "Time", "Due date", "Due time", "Shipper"]
    rows = [[*row[:5], *row[5].split(), *row[6].split(), row[7]] for row in ROWS]
    assert orders_of(preview_of(tmp_path, text_of([header, *rows]))) == ORDERS


def test_headings_in_unknown_words_go_by_the_contents(tmp_path):
    preview = preview_of(
        tmp_path, text_of([["Zlecenie", "Paliwo", "Skąd", "Dokąd", "Ilość", "Od", "Do", "Kto"], *ROWS])
    )
    assert orders_of(preview) == tuple(replace(order, shipper="") for order in ORDERS)
    assert "recognised by their contents" in notes_of(preview) and "not used: H (Kto)" in notes_of(preview)


def test_pasted_cells_with_a_header():
    assert orders_of(pasted(text_of([HEADER, *ROWS], "\t"))) == ORDERS


def test_rows_copied_from_the_windows_own_table():
    text = "G92-01\t92# gasoline\tIS\tDPS1\t17,905\t2027-02-04 01:00\t\t2027-02-02 00:00\t2\tNorth\n"
    text += "'=1+1\tJet\tIS\tTS\t1,000\t\t\t\t1\t"
    first = Order("G92-01", "92# gasoline", "IS", "DPS1", 17905, datetime(2027, 2, 4, 1), None, datetime(2027, 2, 2), 2)
    assert orders_of(pasted(text, FULL)) == (replace(first, shipper="North"), Order("=1+1", "Jet", "IS", "TS", 1000))
    assert question_of(pasted(text)).key == "decimal"


def test_pasted_rows_of_a_line_whose_stations_are_numbers():
    project = line_of([2, 2], [])
    stations = tuple(replace(station, name=station.name[1:]) for station in project.stations)
    segments = tuple(replace(s, upstream=s.upstream[1:], downstream=s.downstream[1:]) for s in project.segments)
    preview = pasted("2A\tA\t0\t2\t1\t2\t9\t\t1\t", replace(project, stations=stations, segments=segments))
    assert orders_of(preview) == (Order("2A", "A", "0", "2", 1, 2, 9),)


def test_a_pasted_row_with_a_slip_in_it_is_not_taken_for_a_header():
    rows = [["X", "0# diesel", "IS", "TS", "five", "2027-02-04 01:00", "2027-02-05 01:00"], *(r[:7] for r in ROWS)]
    assert 'Row 1, column E: "five"' in faults_of(pasted(text_of(rows, "\t")))
