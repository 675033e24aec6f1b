"""No edit loses anything of a project with branches, mixes, batches and the other fields of version 2."""

import json
from dataclasses import replace

import pytest

import pipeapp
from pipeapp import InputError, InterfaceRule, Outage, Piece
from pipeapp.core.model.colours import PALETTE, colours_of, with_colour, with_colours_kept
from pipeapp.core.model.network import Network
from pipeapp.core.model.project import Part, Product, products_of
from pipeapp.core.model.validation import find_faults
from pipeapp.core.planning import edits, fill_list, line_edits, line_fill, product_edits
from pipeapp.core.planning.conversion import converted
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.files.bundled import FIRST_EXAMPLE
from pipeapp.files.project_writer import project_bytes
from tests.networks import tree_project
from tests.samples import CASES, case

RULE_CASES = sorted(path.stem for path in (CASES / "network-rules").glob("*.pipe"))
TREE = replace(pipeapp.load(FIRST_EXAMPLE), plan=None)
STRAIGHT = case("real/line-375km")


def figures(project):
    score = evaluate(project).score
    return [score.objective, score.end, score.breaches, score.tank_violation, score.slow_hours]


@pytest.mark.parametrize("name", RULE_CASES)
@pytest.mark.quick_cases(10)
def test_renaming_everything_and_laying_the_line_fill_again_changes_no_figure(name):
    project = renamed = case(f"network-rules/{name}")
    for index, station in enumerate(project.stations):
        renamed = line_edits.rename_station(renamed, index, f"New {station.name}")
    for index, order in enumerate(project.orders):
        renamed = edits.rename_order(renamed, index, f"New {order.id}")
    for product in products_of(project):
        renamed = product_edits.rename_product(renamed, product, f"New {product}")
    renamed = fill_list.laid(renamed, fill_list.listed(renamed))
    assert not find_faults(renamed)
    assert figures(renamed) == pytest.approx(figures(project))
    assert {f"New {name}": colour for name, colour in colours_of(project).items()} == colours_of(renamed)


@pytest.mark.parametrize("name", RULE_CASES)
@pytest.mark.quick_cases(10)
def test_litres_for_cubic_metres_change_no_time_or_cost(name):
    project = replace(case(f"network-rules/{name}"), volume_unit="m3")
    if max(order.volume for order in project.orders) < 10**6:
        assert figures(converted(project, "l"))[:3] == pytest.approx(figures(project)[:3], rel=1e-5)
    in_barrels = converted(project, "bbl")
    assert not find_faults(in_barrels)
    assert (fill_list.shortfall(in_barrels) == (0, 0)) == (fill_list.shortfall(project) == (0, 0))


@pytest.mark.parametrize("seed", range(25))
def test_a_station_added_anywhere_and_deleted_again_leaves_the_line_as_it_was(seed):
    project = tree_project(seed)
    network = Network.of(project)
    for station in network.stations:
        longer = line_edits.add_station(project, station)
        assert not find_faults(longer)
        again = line_edits.delete_stations(longer, [Network.of(longer).index["Depot 1"]])
        assert again.stations == project.stations and not find_faults(again)
        assert [replace(s, contents=()) for s in again.segments] == [replace(s, contents=()) for s in project.segments]
        assert (again.orders, again.plan, again.outages) == (project.orders, project.plan, project.outages)


def test_deleting_a_station_keeps_the_main_line_and_its_outages():
    project = replace(TREE, outages=(Outage(0, 5, segment="Dunmore"),))
    shorter = line_edits.delete_stations(project, [4])
    main = [shorter.segments[segment].downstream for segment in Network.of(shorter).main_line]
    assert main == ["Ashby", "Brookfield", "Carlow", "Eastport"] and shorter.outages[0].segment == "Eastport"
    assert fill_list.shortfall(shorter) == (0, 0)
    with pytest.raises(InputError, match="the line branches here"):
        line_edits.delete_stations(project, [1])


def test_feeding_a_station_from_a_later_one_puts_the_list_in_order_and_a_loop_is_refused():
    moved = line_edits.set_feeder(TREE, 5, " airport")
    assert [station.name for station in moved.stations][5:] == ["Airport", "Eastport", "Fernhill"]
    assert Network.of(moved).start_of(5) == 5
    with pytest.raises(InputError, match="loop"):
        line_edits.set_feeder(TREE, 1, "Carlow")


def test_a_mix_is_cut_in_proportion_and_loses_a_deleted_order():
    entries = [fill_list.Entry("a", 3000), fill_list.Entry("b", 6000, mixed=True)]
    assert fill_list.cut_to_fit(entries, [3000, 6000]) == [
        (Part((Piece("a", 1), Piece("b", 2))),),
        (Part((Piece("a", 2), Piece("b", 4))),),
    ]
    mixed = line_fill.set_mixed(STRAIGHT, 2, True)
    ids = [order.id for order in mixed.orders]
    assert any(isinstance(item, Part) for item in mixed.segments[1].contents)
    assert all(isinstance(item, Piece) for item in edits.delete_orders(mixed, [ids.index("D-03")]).segments[1].contents)


def test_an_edit_to_one_branch_of_the_line_fill_leaves_the_others():
    after = line_fill.set_volume(
        line_fill.filled_with(edits.delete_orders(TREE, range(len(TREE.orders))), "Jet"), 1, 954
    )
    assert fill_list.shortfall(after) == (2_000_000, 0)
    after = line_fill.set_product(line_fill.add_entry(after), 2, "Diesel")
    assert not find_faults(after) and fill_list.shortfall(after) == (0, 0)
    assert (after.orders[-1].destination, after.orders[-1].product, after.orders[-1].proposed) == (
        "Airport",
        "Diesel",
        True,
    )


def test_joining_two_spellings_keeps_the_stricter_rule_and_limit():
    rules = (*TREE.interfaces, InterfaceRule(("jet", "Regular"), cost=9), InterfaceRule(("jet", "Jet")))
    project = replace(TREE, interfaces=rules, products=(Product("jet", 900), Product("Jet", 1000)))
    (spellings,) = product_edits.spellings_to_join(project)
    joined = product_edits.join_spellings(project, spellings)
    assert not find_faults(joined) and joined.products[0] == Product("Jet", 900)
    assert product_edits.rule_between(joined, "Jet", "Regular") == InterfaceRule(("Jet", "Regular"), True, 0, 9)


def test_colours_are_saved_only_when_they_would_otherwise_change():
    colours = colours_of(STRAIGHT)
    later = with_colours_kept(STRAIGHT, replace(STRAIGHT, flush="Kerosene"))
    assert json.loads(project_bytes(later))["version"] == 1
    sooner = with_colours_kept(STRAIGHT, replace(STRAIGHT, flush="0 first"))
    assert colours_of(sooner) == colours | {"0 first": list(PALETTE)[3]} and len(sooner.products) == 1
    swapped = colours_of(with_colour(STRAIGHT, "0# diesel", colours["95# gasoline"]))
    assert list(swapped.values()) == list(colours.values())[::-1]


def test_the_baseline_follows_new_names_and_units():
    def edited(project):
        project = edits.rename_order(line_edits.rename_station(project, 1, "Head"), 0, "First")
        return converted(product_edits.rename_product(project, "Regular", "Unleaded"), "m3")

    assert edited(replace(TREE, baseline=TREE)).baseline == edited(TREE)


def test_a_station_cannot_lose_its_role():
    with pytest.raises(InputError, match="it needs a role"):
        line_edits.set_role(TREE, 1, "")


@pytest.mark.parametrize("volume", [30_000, 60_000])
def test_line_fill_with_no_order_keeps_a_resized_branch_full(volume):
    project = line_fill.filled_with(edits.delete_orders(TREE, range(len(TREE.orders))), "Diesel")
    resized = line_edits.change_segment(project, 2, volume=volume)
    assert fill_list.shortfall(resized) == (0, 0) and not find_faults(resized)
