"""Tells what a column holds by what is in it."""

from collections.abc import Callable, Sequence

from pipeapp.core.model.names import name_key
from pipeapp.core.model.written.dates import read_clock
from pipeapp.core.model.written.numbers import is_number
from pipeapp.core.model.written.units import split_measure
from pipeapp.core.model.written.words import plain
from pipeapp.core.model.written.zones import fixed_zone, zones_called
from pipeapp.files.importing import vocabulary
from pipeapp.files.importing.grid import Cell, Hours, text_of
from pipeapp.files.importing.headings import GROUPED, Meaning, meanings, measure_of, words_of
from pipeapp.files.importing.kinds import ORDERS
from pipeapp.files.importing.layout import Known, Layout
from pipeapp.files.importing.periods import is_period, span_named

Test = Callable[[Cell], object]


def meaning_of(layout: Layout, column: int, known: Known) -> Meaning | None:
    """Gives what a column's heading means. Where it has several meanings, as "From" has, its cells decide."""
    heading, fields = layout.headings[column], layout.kind.fields
    found = meanings(heading, layout.kind)
    if not found and len(layout.parts[column]) > 1:
        lower = meanings(" ".join(map(text_of, layout.parts[column][1:])), layout.kind)
        lower = lower or meanings(text_of(layout.parts[column][-1]), layout.kind)
        found = tuple(
            Meaning(each.field, GROUPED + (0 if fields[each.field].holds == "time" else each.rank)) for each in lower
        )
    if not vocabulary.OTHER_TIMES.isdisjoint(words_of(heading)):
        found = tuple(each for each in found if each.field == "ready" or fields[each.field].holds != "time")
    if measure_of(heading).unit:
        # A weight in tonnes is a mass, and not how much the order's window matters.
        found = tuple(each for each in found if each.field != "weight")
    if not found or layout.is_empty(column):
        return found[0] if found else None
    for meaning in found:
        if layout.mostly(column, _test_for(layout, column, meaning.field, known)):
            return meaning
    # Wrong values must be seen as errors. But "Receipt" over dates, or "Period" over codes, means something else.
    first = fields[found[0].field]
    other_sense = first.holds in ("station", "product") and found[0].rank and layout.mostly(column, known.is_date)
    if first.key == "source" and set(words_of(heading)) & {"start", "from", "von", "de"}:
        # "Pumping Start" over 0100 is a time.
        other_sense = other_sense or layout.mostly(column, lambda cell: read_clock(cell, bare=True) is not None)
    return None if other_sense or first.key in ("period", "day", "zone", "position", "lots", "duration") else found[0]


def is_clock(cell: Cell) -> bool:
    """Tells whether a cell is plainly a time of day."""
    return read_clock(cell) is not None


def _test_for(layout: Layout, column: int, key: str, known: Known) -> Test:
    field, heading = layout.kind.fields[key], layout.headings[column]
    if key == "day" and layout.kind.name == "tanks":
        # Gauge and Stock head numbers too.
        return known.is_date
    if key == "day":
        return known.is_time if "day" in words_of(heading) or known.project.start else known.is_date
    if key == "id" and "size" not in words_of(heading) and not measure_of(heading):
        return lambda cell: not is_period(cell, "", known.near)
    if key == "zone":
        # A plain Zone may be a sales area.
        return _is_zone if words_of(heading) == ("zone",) else lambda cell: True
    if key == "duration":
        return lambda cell: known.is_amount(cell) or is_clock(cell)
    if key == "segment":
        return lambda cell: True
    if field.holds == "station":
        return known.is_station
    if field.holds == "time":
        return lambda cell: known.is_time(cell) or is_clock(cell) or isinstance(cell, Hours)
    if field.holds == "period":
        return lambda cell: is_period(cell, span_named(heading), known.near)
    if field.is_numeric:
        return lambda cell: known.is_amount(cell) and not is_clock(cell)
    return lambda cell: not known.is_time(cell)


def by_telling_contents(layout: Layout, known: Known, columns: Sequence[int]) -> dict[str, int]:
    """Finds the columns that have only units, zones or stations in them, whatever their headings."""
    tests: dict[str, Test] = {"unit": _is_unit, "zone": _is_zone}
    if not layout.kind.lists_orders and layout.kind.name != "line":
        tests |= {"station": known.is_station, "product": known.is_product}
    if layout.kind.name == "tanks":
        tests["day"] = known.is_date
    if layout.kind.name == "forecast" and not layout.has("period"):
        tests["earliest"] = known.is_date
    if layout.kind.name == "line-fill":
        # Beside a Destination, a second column of stations headed To is the end of the segment.
        tests["segment"] = known.is_station
        columns = [at for at in columns if not layout.mostly(at, known.is_station) or heads_end(layout.headings[at])]
    found: dict[str, int] = {}
    for column in columns:
        for field, test in tests.items():
            if field in layout.kind.fields and layout.sample(column) and all(map(test, layout.sample(column))):
                found.setdefault(field, column)
        # One letter, such as L, is a unit only just after the volumes.
        if column - 1 == layout.columns.get(layout.kind.value) and all(map(_is_unit_letter, layout.sample(column))):
            found.setdefault("unit", column)
    return found | (_route_by_contents(layout, known, columns) if layout.kind.lists_orders else {})


def _route_by_contents(layout: Layout, known: Known, columns: Sequence[int]) -> dict[str, int]:
    """Finds an order's product, source and destination, each where just one column has only such names."""
    stations = known.project.stations
    names = {
        "product": set(known.products),
        "source": {name_key(each.name) for each in stations if each.injects and not each.receives},
        "destination": {name_key(each.name) for each in stations if each.receives and not each.injects},
    }
    cells = {column: {name_key(text_of(cell)) for cell in layout.sample(column)} for column in columns}
    fitting = {field: [at for at in columns if cells[at] and cells[at] <= names[field]] for field in names}
    return {field: some[0] for field, some in fitting.items() if len(some) == 1}


def heads_start(heading: str) -> bool:
    """Tells whether a heading is a plain From, which may be a segment's first station or an order's source."""
    return "".join(words_of(heading)).removesuffix("station") in ("from", "von", "de", "desde")


def heads_end(heading: str) -> bool:
    """Tells whether a heading is a plain To, which may be a segment's last station or an order's destination."""
    return "".join(words_of(heading)).removesuffix("station") in ("to", "nach", "a", "hasta", "para", "vers")


def _is_unit(cell: Cell) -> bool:
    measure, left = split_measure(text_of(cell))
    return bool(measure) and measure.unit != "%" and not left and len(plain(text_of(cell))) > 1


def _is_unit_letter(cell: Cell) -> bool:
    return text_of(cell).lower() in ("l", "t")


def _is_zone(cell: Cell) -> bool:
    text = text_of(cell)
    return bool(fixed_zone(text)) or plain(text) == "local" or (len(text) > 2 and bool(zones_called(text)))


def by_contents(layout: Layout, known: Known) -> dict[str, int]:
    """Matches the columns of a table of orders that has no known headings."""
    width = len(layout.headings)
    free = [column for column in range(width) if layout.sample(column)]

    def take(test: Test, most: int) -> list[int]:
        taken = [column for column in free if layout.mostly(column, test)][:most]
        free[:] = [column for column in free if column not in taken]
        return taken

    usual = [known.is_station, known.is_station, is_number, known.is_time, known.is_time, known.is_time, is_number]
    fits = all(column not in free or layout.mostly(column, test) for column, test in enumerate(usual, 2))
    # This is the order of the window's own table. But one time after the volume could be either end of the window.
    if fits and {2, 3, 4} <= set(free) and width != 6 and width <= len(ORDERS.main):
        return {field.key: column for column, field in enumerate(ORDERS.main[:width])}
    columns = dict(zip(("destination", "source"), reversed(take(known.is_station, 2)), strict=False))
    if len(dates := take(known.is_date, 3)) == 2:
        columns |= {"earliest": dates[0], "latest": dates[1]}
    columns |= dict(zip(["product"], take(known.is_product, 1), strict=False))
    if free[:1] == [0] and len(set(ids := layout.sample(0))) == len(ids) and len(free) > 1:
        columns["id"] = free.pop(0)
    if len(numbers := take(is_number, 2)) == 1:
        columns["volume"] = numbers[0]
    return columns
