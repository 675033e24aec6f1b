"""A file that breaks a rule for branches, batches or tanks gets its place and its remedy, and is left as it was."""

import json

import pytest

from pipeapp.core.model import limits
from tests.samples import CASES

PLANNED = (CASES / "real/line-375km-stripped-planned.pipe").read_text(encoding="utf-8")
TANK = {"station": "TS", "product": "0# diesel", "capacity": 10, "stock": 5, "draw_per_day": 1}


def first_part(document):
    return document["plan"]["batches"][0]["parts"][0]


def with_spur(document):
    document["stations"].append({"name": "Spur", "role": "both"})
    document["segments"].append({"from": "DPS1", "to": "Spur", "volume": 10})
    return document


def many_parts(document):
    document["plan"]["batches"][0]["parts"] *= limits.MAX_PARTS


def many_forecasts(document):
    document["tanks"] = [TANK | {"forecast": [{"from": 1, "per_day": 1}] * (limits.MAX_FORECASTS + 1)}]


@pytest.mark.parametrize(
    ("change", "place", "remedy"),
    [
        (
            lambda d: d["segments"].append({"from": "TS", "to": "IS", "volume": 5}),
            "(TS to IS), to: it makes a loop",
            "delete",
        ),
        (lambda d: d["segments"][1].update({"from": "DS3"}), "(DS3 to DS2), to: it makes a loop", "delete"),
        (
            lambda d: d["segments"].append({"from": "IS", "to": "TS", "volume": 5}),
            'two segments lead into "TS"',
            "delete",
        ),
        (lambda d: d["segments"].pop(), 'no segment leads to "TS"', "Add a segment"),
        (lambda d: d["stations"].insert(1, d["stations"].pop()), '"TS" is listed before "DS3"', 'List "TS" after'),
        (
            lambda d: with_spur(d)["orders"][-1].update(source="Spur"),
            '(D-NEXT), destination: "TS" is not down',
            "Choose",
        ),
        (
            lambda d: with_spur(d)["orders"][4].update(destination="Spur"),
            "cannot reach its destination, Spur",
            "Move it",
        ),
        (
            lambda d: first_part(d).update({"D-NEXT": 5}),
            "Batch 1 (B1), part 1, orders: a part holds one product",
            "Move",
        ),
        (
            lambda d: d["plan"]["batches"][0]["parts"].append({"D-NEXT": 5}),
            "a batch holds one product",
            "another batch",
        ),
        (lambda d: first_part(d).update({"G92-TS": 12000}), '"G92-TS" add up to 23,176 m3', "Add 472 m3"),
        (
            lambda d: first_part(d).update({"G92-TS": 12472.0001}),
            "part 1, G92-TS: 12472.0001 has more than",
            "Round it",
        ),
        (lambda d: first_part(d).update({"G92-TZ": 1}), 'there is no order "G92-TZ"', '"G92-TS"'),
        (lambda d: first_part(d).update({"G92-TS": "1"}), "batch 1 (B1), part 1, G92-TS", "without quotes"),
        (lambda d: first_part(d).clear(), "part 1, orders: it has no orders", "delete it"),
        (lambda d: d["orders"][2].update(segregated=True), '"G92-DPS1" is segregated', "a part of its own"),
        (lambda d: d["plan"].update(sequence=[]), 'both "sequence" and "batches"', "Keep one"),
        (lambda d: d["plan"].update(rates=[{"after_volume": 0, "rate": 0}]), "Rate 1, rate: 0 is not above", "a hold"),
        (lambda d: d["stations"][1].update(min_rate=901), "(DPS1), min_rate: 901 is above the maximum", "Lower"),
        (lambda d: d["segments"][0].update(min_rate=1200), "(IS to DPS1), min_rate: 1,200 is above", "Lower"),
        (
            lambda d: d["segments"][0]["contents"][0].update(volume=1),
            '"volume" cannot be used together with "mix"',
            "either",
        ),
        (
            lambda d: d.update(outages=[{"start": 1, "end": 2, "station": "DS4"}]),
            "Outage 1, station: there is no",
            "DS",
        ),
        (
            lambda d: d.update(outages=[{"start": 1, "end": 2, "segment": "IS"}]),
            "Outage 1, segment: no segment",
            "Name",
        ),
        (lambda d: d.update(outages=[{"start": 1, "end": 2, "segment": "TS", "station": "TS"}]), "names both", "Keep"),
        (lambda d: d.update(horizon=0), "The project, horizon", "later"),
        (lambda d: d.update(tanks=[TANK | {"draw_per_day": -1}]), "draw_per_day: -1 is negative", "feeding the line"),
        (
            lambda d: d.update(tanks=[TANK | {"forecast": [{"from": 5, "per_day": 1}] * 2}]),
            "forecast 2, from",
            "time order",
        ),
        (
            lambda d: d.update(tanks=[TANK | {"forecast": [{"form": 5, "per_day": 1}]}]),
            '"form" is not a known',
            '"from"',
        ),
        (many_parts, "pass the limit of 20,000 parts", "shorter periods"),
        (many_forecasts, "pass the limit of 200,000 forecast entries", "by the week"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_has_the_place_and_the_remedy(change, place, remedy, command, tmp_path):
    document = json.loads(PLANNED)
    change(document)
    path = tmp_path / "bad.pipe"
    path.write_text(text := json.dumps(document))
    status, out, err = command("solve", path, "--out", path)
    assert (status, out, path.read_text()) == (2, "", text)
    assert any(place in line and remedy in line for line in err.splitlines()), err


def test_a_margin_at_the_end_of_the_line_gets_a_warning(command, tmp_path):
    document = json.loads(PLANNED)
    document["stations"][-1]["margin"] = 100
    (tmp_path / "a.pipe").write_text(json.dumps(document))
    status, _, err = command("evaluate", tmp_path / "a.pipe")
    assert status == 3 and "Warning: Station 5 (TS), margin" in err
