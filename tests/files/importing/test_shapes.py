"""Headers with several rows, a column for each product or week, statuses, and headings in other languages."""

from dataclasses import replace
from datetime import datetime

import pytest

from pipeapp import Order
from pipeapp.core.model.project import Piece
from tests.small_line import LINE, barrels, fields, march

ORDER = Order("K1", "Gasoil", "Port", "Mill", 700, march(14, 6), march(15, 18), shipper="Sur")


@pytest.mark.parametrize(
    "header",
    [
        "Nº de pedido;Producto;Punto de origen;Terminal de destino;Cantidad;Fecha de inicio;Fecha de fin;Cliente",
        "Lote;Combustible;Desde;Hasta;Volumen;No antes de;A más tardar;Cargador",
        "Batelada;Produto;De;Para;Qtde;Data inicial;Data limite;Carregador",
        "Nº do pedido;Produto;Origem;Destino;Volume;Início da entrega;Prazo de entrega;Cliente",
        "N° de commande;Produit;Départ;Dépôt;Qté;Date de début;Date limite;Chargeur",
        "Lot;Carburant;Origine;Lieu de livraison;Quantité;Livraison au plus tôt;Livraison au plus tard;Client",
        "Auftragsnummer;Sorte;Herkunft;Tanklager;Liefermenge;Lieferbeginn;Liefertermin;Kunde",
        "Auftrag Nr.;Produkt;Von;Nach;Menge;Startdatum;Enddatum;Versender",
        "订单号;油品名称;首站;目的地;计划量;最早交付时间;最晚交付时间;托运人",
        "批次;品种;起点;终点;数量(立方米);开始日期;截止日期;客户",
    ],
)
def test_headings_in_other_languages(imported, header):
    rows = [header.split(";"), ["K1", "Gasoil", "Port", "Mill", "700", "2027-03-14 06:00", "2027-03-15 18:00", "Sur"]]
    # Backwards too, so that no column is told by its place.
    for step in (1, -1):
        assert imported(" // ".join(";".join(row[::step]) for row in rows)).orders == (ORDER,)
        assert "Note" not in imported.said


@pytest.mark.parametrize(
    ("header", "page"), [("订单;油品;目的地;数量", "gbk"), ("Lote;Produto;Depósito;Volume", "cp1252")]
)
def test_known_headings_tell_the_code_page(imported, header, page):
    assert fields(imported(f"{header}\nK1;Gasoil;Mill;700".encode(page)).orders, "id", "volume") == [("K1", 700)]


PUMPED, DELIVERED = "2027-03-10 01:00;2027-03-10 09:00", "2027-03-14 06:00;2027-03-15 18:00"


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("{names};Injection;;Delivery; // ;;;;;Start;End;Start;End", f"{PUMPED};{DELIVERED}"),
        (";;;;;Delivery window;;Pumping; // {names};From;To;From;To", f"{DELIVERED};{PUMPED}"),
        (";;;;;Bombeo;;Entrega; // {names};Inicio;Fin;Inicio;Fin", f"{PUMPED};{DELIVERED}"),
        ("{names};Origin;;Destination; // ;;;;;Start;End;Start;End", f"{PUMPED};{DELIVERED}"),
        ("{names};Pump start;Pump end;Delivery start;Delivery end", f"{PUMPED};{DELIVERED}"),
        ("{names};Start;End;Arrival from;Arrival to", f"{PUMPED};{DELIVERED}"),
        ("{names};Not before;;Not after; // ;;;;;Day;Hour;Day;Hour", "2027-03-14;0600;2027-03-15;1800"),
        (
            "Plan for March // ;;;;;Delivery;;; // ;;;;;Start;;End; // {names};Date;Time;Date;Time",
            "2027-03-14;06:00;2027-03-15;18:00",
        ),
        ("Batch;Product;Delivery;Batch;Shipper;Window;Window // number;name;point;size;name;opens;closes", DELIVERED),
    ],
)
def test_headers_with_several_rows(imported, header, times):
    header = header.format(names="Batch;Grade;Depot;Qty;Client")
    assert imported(f"{header} // K1;Gasoil;Mill;700;Sur;{times}").orders == (ORDER,)


def test_pumping_times_alone_are_not_taken_for_the_window(imported):
    table = f"Grade;Depot;Qty;Pumping; // ;;;Start;End // Gasoil;Mill;700;{PUMPED}"
    assert fields(imported.following(table, "--column latest=").orders, "earliest", "latest") == [(None, None)]


def test_a_confirmed_volume_beside_the_first_is_asked_about(imported):
    table = "Grade;Depot;Quantity;Confirmed quantity // Gasoil;Mill;700;650"
    assert imported.following(table, "--column volume=D").orders[0].volume == 650


WANTED = [("Gasoil", "Mill", 10), ("Jet A-1", "Mill", 20), ("Jet A-1", "Long Hill", 30)]


@pytest.mark.parametrize(
    "table",
    [
        "Terminal;Gasoil;Jet A-1 // Mill;10;20 // Long Hill;-;30 // Total;10;50",
        "Terminal;GASOIL m3;Jet A-1 m3;Sum;Priority // Mill;10;20;30;1 // Long Hill;0;30;30;2",
        ";Volume (l); // Depot;Gasoil;Jet A-1 // Mill;10000;20000 // Long Hill;;30000",
        "Depot;Quantity; // ;Gasoil;Jet A-1 // Mill;10;20 // Long Hill;;30",
        "Depot;Gasoil volume;Jet A-1 volume // Mill;10;20 // Long Hill;;30",
        "Product;Mill;Long Hill;Total // Gasoil;10;;10 // Jet A-1;20;30;50",
        "Client;Mill;;Long Hill; // ;Gasoil;Jet A-1;Gasoil;Jet A-1 // Sur;10;20;;30",
        "Client;Mill - Gasoil;Jet A-1 at Mill;Long Hill Jet A-1 // Sur;10;20;30",
        "Depot;Qty // Gasoil // Mill;10 // Product: Jet A-1 // Mill;20 // Long Hill;30",
    ],
)
def test_a_column_for_each_product_or_depot(imported, table):
    assert fields(imported(table).orders, "product", "destination", "volume") == WANTED


def test_each_product_has_its_own_unit_and_id(imported):
    result = imported("Ref;Depot;Gasoil (bbl);Kerosene (l) // K1;Mill;1000;5000")
    assert fields(result.orders, "id", "volume") == [("K1 Gasoil", barrels(1000)), ("K1 Kerosene", 5)]
    assert "Row 2, column D (Kerosene)" in imported.refusal("Ref;Depot;Gasoil;Kerosene // K1;Mill;1;-5")


def test_an_unknown_column_among_products_is_asked_about(imported):
    table = "Depot;Gasoil;XP-9 // Mill;10;20"
    assert fields(imported.following(table, "--across C=product").orders, "product") == ["Gasoil", "XP-9"]
    assert fields(imported.following(table, "--across C=skip").orders, "product") == ["Gasoil"]


@pytest.mark.parametrize(
    "header",
    [
        "Grade;Depot;Week 10;Week 11;Week 12",
        "Sorte;Tanklager;KW10;KW11;KW12",
        "Grade;Depot;2027-W10;2027-W11;2027-W12",
        "油品;油库;第10周;第11周;第12周",
        "Grade;Depot;2027-03-08;2027-03-15;2027-03-22",
        "Grade;Depot;w/c 8 Mar;w/c 15 Mar;w/c 22 Mar",
        "Grade;Depot;Week ending 14 Mar;Week ending 21 Mar;Week ending 28 Mar",
        "Grade;Depot;8-14 Mar;15-21 Mar;22-28 Mar",
        "Grade;Depot;Mar 8-14 (m3);Mar 15-21 (m3);Mar 22-28 (m3)",
        "Grade;Depot;Week 1 (8 Mar);Week 2 (15 Mar);Week 3 (22 Mar)",
        "Grade;Depot;46454;46461;46468",
        ";;Week;; // Grade;Depot;10;11;12",
        "Grade;Depot;Week;; // ;;10;11;12",
        "Grade;Depot;Week 10;Week 11;Week 12 // ;;8 Mar;15 Mar;22 Mar",
    ],
)
def test_a_column_for_each_week(imported, header):
    result = imported(f"{header} // Gasoil;Mill;100;;300")
    expected = [(100, march(8), march(15)), (300, march(22), march(29))]
    assert fields(result.orders, "volume", "earliest", "latest") == expected


def test_weeks_from_one_are_asked_about(imported):
    result = imported.following("Grade;Depot;Week 1;Week 2 // Gasoil;Mill;100;200", "--weeks plan")
    assert fields(result.orders, "earliest", "latest") == [(march(1), march(8)), (march(8), march(15))]


def test_a_column_for_each_day_or_month(imported):
    days = imported("March 2027 // Grade;Depot;1;2;3;4 // Gasoil;Mill;;50;;70")
    assert fields(days.orders, "volume", "earliest", "latest") == [(50, march(2), march(3)), (70, march(4), march(5))]
    months = imported("In m3/day // Grade;Depot;Mar-27;Apr-27 // Gasoil;Mill;10;20")
    assert fields(months.orders, "volume", "latest") == [(310, datetime(2027, 4, 1)), (600, datetime(2027, 5, 1))]


@pytest.mark.parametrize(
    ("heading", "live", "dead"),
    [
        ("Order status", "Confirmed", "CANCELED"),
        ("Estado", "abierto", "Anulado"),
        ("Situação", "", "cancelada"),
        ("Statut", "confirmée", "Annulée"),
        ("Status", "offen", "storniert"),
        ("状态", "已确认", "已取消"),
        ("Cancelled?", "N", "Y"),
        ("Active", "TRUE", "FALSE"),
    ],
)
def test_cancelled_rows_are_left_out(imported, heading, live, dead):
    table = f"Ref;Grade;Depot;Qty;{heading} // K1;Gasoil;Mill;5;{live} // K2;Gasoil;Nowhere;lots;{dead}"
    assert fields(imported(table).orders, "id") == ["K1"] and "Cancelled, and so left out: row 3" in imported.said


def test_a_section_of_cancelled_rows(imported):
    table = "Ref;Grade;Depot;Qty // K1;Gasoil;Mill;5 // Cancelled // K2;Gasoil;Mill;6 // Open // K3;Gasoil;Mill;7"
    assert fields(imported(table).orders, "id") == ["K1", "K3"]


@pytest.mark.parametrize(
    ("heading", "kept", "cell", "footnote", "status"),
    [
        ("Status", "", "On hold", "", "on hold"),
        ("Stage", "", "On hold", "", "on hold"),
        ("Notes", "", "may be cancelled", "", "may be cancelled"),
        ("Notes", "", "", " // K2 was cancelled", "k2 was cancelled"),
        ("Include", "yes", "no", "", "include no"),
        ("Approved", "Y", "N", "", "approved n"),
        ("Deletion flag", "", "X", "", "deletion flag x"),
        ("Remarks", "", "do not ship", "", "do not ship"),
        ("Observaciones", "", "aplazado", "", "aplazado"),
    ],
)
def test_an_unclear_status_or_flag_is_asked_about(imported, heading, kept, cell, footnote, status):
    table = f"Ref;Grade;Depot;Qty;{heading} // K1;Gasoil;Mill;5;{kept} // K2;Gasoil;Mill;6;{cell}{footnote}"
    option = '--status "{}={}"' if " " in status else "--status {}={}"
    assert fields(imported.following(table, option.format(status, "skip")).orders, "id") == ["K1"]
    assert fields(imported.following(table, option.format(status, "import")).orders, "id") == ["K1", "K2"]


def test_a_cancelled_row_removes_its_order_unless_it_is_in_the_line(imported):
    project, table = replace(LINE, orders=(ORDER,)), "Ref;Status // K1;cancelled"
    assert imported(table, project=project).orders == () and "1 order removed" in imported.said
    again = "Ref;Qty;Status // K1;700;cancelled // K1;900;firm"
    assert imported(again, project=project).orders == (replace(ORDER, volume=900),)
    filled = replace(LINE.segments[0], contents=(Piece("K1", 100),))
    assert "in the line already" in imported.refusal(
        table, project=replace(project, segments=(filled, LINE.segments[1]))
    )


def test_chosen_columns_are_remembered_for_the_same_headings(imported):
    header = "Ref;Grade;Depot;Lifted;Asked"
    imported(f"{header} // K1;Gasoil;Mill;5;6", "--column volume=Asked")
    assert imported(f"{header.upper()} // K2;Gasoil;Mill;7;8").orders[0].volume == 8
    assert "used again: E for Volume" in imported.said
    assert "no column gives the volume" in imported.refusal("Ref;Grade;Depot;Asked;Lifted // K2;Gasoil;Mill;7;8")
    assert "no column gives the volume" in imported.refusal(f"{header} // K2;Gasoil;Mill;7;8", "--forget")


def test_memory_does_not_change_what_a_command_reads_without_it(imported, tmp_path):
    table = "Ref;Grade;Depot;Qty;Client // K1;Gasoil;Mill;5;Sur"
    assert imported(table, "--column shipper=").orders[0].shipper == ""
    assert imported(table).orders[0].shipper == "Sur"
    for damaged in ("{", "[1]", '{"a": 3}'):
        (tmp_path / "state" / "import-columns.json").write_text(damaged)
        assert imported(table, "--column shipper=").orders[0].shipper == ""


def test_an_odd_heading_among_weeks_is_asked_about(imported):
    assert (
        len(imported.following("Grade;Depot;Week 10;Wek 11;Week 12 // Gasoil;Mill;1;2;3", "--across D=skip").orders)
        == 2
    )


def test_a_known_name_with_no_accent_or_with_a_full_stop(imported):
    project = replace(LINE, flush="Gasóleo")
    result = imported("Grade;Depot;Qty // Gasoleo;Mill.;1 // gasóleo*;LongHill;2", project=project)
    assert fields(result.orders, "product", "destination") == [("Gasóleo", "Mill"), ("Gasóleo", "Long Hill")]
