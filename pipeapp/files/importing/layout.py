"""Finds a table's header, which column holds which field, and which rows are orders."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError, choose_from, listing, quote
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.model.written.dates import is_date, read_clock
from pipeapp.core.model.written.numbers import is_number
from pipeapp.core.model.written.units import unit_named
from pipeapp.files.importing.findings import Findings
from pipeapp.files.importing.grid import Cell, Grid, Row, folded, letter, text_of
from pipeapp.files.importing.headings import (
    HEAD_ROWS,
    ORDER_FIELDS,
    TIME_FIELDS,
    Heading,
    header_strength,
    heading_of,
    remark_of,
    title_of,
)

_DELIVERY_DATE = re.compile(r"(requested |required )?(delivery|arrival)[ _]?(date|day)")


@dataclass
class Layout:
    """`headings` has one for each column, blank where it has none. `rows` are those below the header."""

    header: Row | None = None
    headings: list[str] = field(default_factory=list)
    rows: Sequence[Row] = ()
    columns: dict[str, int] = field(default_factory=dict)

    def cell(self, row: Row, field: str) -> Cell:
        return row.at(self.columns.get(field))

    def cells(self, field: str) -> list[Cell]:
        return [row.at(self.columns[field]) for row in self.rows] if field in self.columns else []

    def heading(self, field: str) -> str:
        return self.headings[self.columns[field]] if field in self.columns else ""

    def column_name(self, column: int) -> str:
        heading = " ".join(self.headings[column].split())[:40]
        return f"{letter(column)} ({heading})" if heading else letter(column)

    def where(self, row: Row, field: str) -> str:
        if field not in self.columns:
            return f"Row {row.number}, {title_of(field).lower()}"
        return f"Row {row.number}, column {self.column_name(self.columns[field])}"


def find_layout(grid: Grid, project: Project, findings: Findings) -> Layout:
    contents = _Contents(project)
    head = grid.rows[:HEAD_ROWS]
    at = max(range(len(head)), key=lambda at: header_strength(head[at].cells))
    first = next((at for at, row in enumerate(head) if contents.is_order(row)), len(head))
    named = header_strength(head[at].cells) > 0 and at <= first
    if not named:
        # Headings in unknown words, or none: a header would stand just above the first order.
        at = first - 1 if first < len(head) else 0
    if named or (at >= 0 and len(head[at].filled) > 1 and not any(map(contents.is_time, head[at].cells))):
        layout = _layout(head[at], grid.rows[at + 1 :], contents)
    else:
        layout = _layout(None, grid.rows, contents)
    return _mapped(layout, contents, findings, named)


def _layout(header: Row | None, rows: Sequence[Row], contents: "_Contents") -> Layout:
    width = max(len(row.cells) for row in (*rows, header) if row)
    headings = [text_of(header.at(column)) if header else "" for column in range(width)]
    if header and rows and _is_unit_row(rows[0], headings) and not any(map(contents.is_station, rows[0].cells)):
        remarks = [text_of(rows[0].at(column)).strip("()[]") for column in range(width)]
        headings = [
            f"{h} ({remark})" if remark not in ("", h) else h for h, remark in zip(headings, remarks, strict=True)
        ]
        rows = rows[1:]
    return Layout(header, headings, rows)


def _is_unit_row(row: Row, headings: list[str]) -> bool:
    """A header's second line, which has the unit under "Volume"."""
    volumes = (at for at, text in enumerate(headings) if (found := heading_of(text)) and found.field == "volume")
    units = (text_of(row.at(at)) for at in volumes)
    return any(unit_named(unit.strip("()[]")) and not unit[0].isdigit() for unit in units)


class _Contents:
    """Tells cells apart by what the project knows."""

    def __init__(self, project: Project) -> None:
        self.unit = unit_named(project.volume_unit)
        self._stations = {folded(station.name) for station in project.stations}
        self._products = {folded(product) for product in products_of(project)}
        self._near = project.start.date() if project.start else date.today()

    def is_station(self, cell: Cell) -> bool:
        return folded(text_of(cell)) in self._stations

    def is_product(self, cell: Cell) -> bool:
        return folded(text_of(cell)) in self._products

    def is_date(self, cell: Cell) -> bool:
        return is_date(cell, self._near)

    def is_time(self, cell: Cell) -> bool:
        return self.is_date(cell) or is_number(cell)

    def is_order(self, row: Row) -> bool:
        return len(row.filled) > 2 and any(map(self.is_station, row.filled)) and any(map(self.is_time, row.cells))


def _sample(layout: Layout, column: int) -> list[Cell]:
    return [row.at(column) for row in layout.rows[:200] if row.at(column) != ""]


def _mostly(layout: Layout, column: int, test: Callable[[Cell], object]) -> bool:
    cells = _sample(layout, column)
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _mapped(layout: Layout, contents: _Contents, findings: Findings, named: bool) -> Layout:
    chosen = {field: _column_named(layout, name) for field, name in findings.choices.columns.items()}
    found = _by_heading(layout, contents, findings, chosen) if named else _by_contents(layout, contents)
    guessed = {field: at for field, at in found.items() if field not in chosen and at not in chosen.values()}
    layout.columns = guessed | {field: at for field, at in chosen.items() if at is not None}
    if guessed and not named:
        taken = (
            f"{letter(at)} as {title_of(field)}" for field, at in sorted(guessed.items(), key=lambda pair: pair[1])
        )
        findings.note(f"No known headings were found, so columns go by their contents: {listing(taken, 12)}.")
    unused = [at for at in range(len(layout.headings)) if at not in layout.columns.values() and _sample(layout, at)]
    if unused:
        names = listing(map(layout.column_name, unused))
        findings.note(f"{count(len(unused), 'column is', 'columns are')} not used: {names}.")
    dated = [at for at in unused if _mostly(layout, at, contents.is_date)]
    if dated and not {"earliest", "latest"} & {*layout.columns, *chosen}:
        what = "it holds dates, but nothing says which end of the window they are"
        _ask_for_column(findings, "latest", f"Column {layout.column_name(dated[0])}", what, dated[0])
    return layout


def _ask_for_column(findings: Findings, field: str, where: str, what: str, column: int) -> None:
    findings.faults.append(Fault(where, what, "Say which column holds what", ("columns", field, letter(column))))


def _column_named(layout: Layout, name: str) -> int | None:
    if not name:
        return None
    letters = [letter(column) for column in range(len(layout.headings))]
    for names, wanted in ((letters, name), (list(map(folded, layout.headings)), folded(name)), (letters, name.upper())):
        if wanted in names:
            return names.index(wanted)
    remedy = choose_from(name, [heading or each for heading, each in zip(layout.headings, letters, strict=True)])
    raise InputError(Fault("The table", f"it has no column {quote(name)}", remedy))


def _by_heading(
    layout: Layout, contents: _Contents, findings: Findings, chosen: dict[str, int | None]
) -> dict[str, int]:
    rivals: dict[str, list[tuple[tuple[bool, int], int]]] = {}
    previous = None
    for column, text in enumerate(layout.headings):
        previous = heading = _heading(layout, column, contents, previous)
        if heading and heading.field not in chosen and column not in chosen.values():
            other_unit = heading.field == "volume" and unit_named(remark_of(text)) not in (None, contents.unit)
            rivals.setdefault(heading.field, []).append(
                ((not _sample(layout, column), 2 * heading.rank + other_unit), column)
            )
    for name in TIME_FIELDS:
        if f"{name}-time" in rivals and name not in rivals and name not in chosen:
            # Times of day with no dates beside them are faults, which must be seen.
            rivals[name] = rivals.pop(f"{name}-time")
    columns = {}
    for name, ranked in rivals.items():
        (rank, column), *others = sorted(ranked)
        columns[name] = column
        if others and others[0][0] == rank and _sample(layout, column) != _sample(layout, others[0][1]):
            where = f"Columns {layout.column_name(column)} and {layout.column_name(others[0][1])}"
            _ask_for_column(findings, name, where, f"either could be the {title_of(name).lower()}", column)
        heading = heading_of(layout.headings[column])
        if (heading is None and name in TIME_FIELDS) or (heading and heading.misspelt):
            findings.note(f"Column {layout.column_name(column)} is taken as {title_of(name)}.")
    return columns


def _heading(layout: Layout, column: int, contents: _Contents, previous: Heading | None) -> Heading | None:
    """What a heading means, given what stands under it and beside it."""
    text = folded(layout.headings[column])
    heading = heading_of(layout.headings[column])
    timed = previous if heading is None and text in ("time", "hour", "") else heading
    if timed and timed.field in TIME_FIELDS and _mostly(layout, column, lambda cell: read_clock(cell) is not None):
        return Heading(f"{timed.field}-time", timed.rank)
    if heading is None:
        return Heading("latest", 150) if _DELIVERY_DATE.fullmatch(text) else None
    if heading.field in ("source", "destination") and heading.rank and not _mostly(layout, column, contents.is_station):
        # "From" and "To" may be the route or the window.
        if _mostly(layout, column, contents.is_date if text not in ("from", "to") else contents.is_time):
            return Heading("earliest" if text == "from" else "latest", 150) if text in ("from", "to") else None
    elif heading.field in ("earliest", "latest") and text in ("start", "end"):
        if _mostly(layout, column, lambda cell: contents.is_station(cell) and not is_number(cell)):
            return Heading("source" if text == "start" else "destination", 150)
    elif heading.field == "weight" and unit_named(remark_of(text)):
        # A mass, and not how much the order's window matters.
        return None
    elif heading.field == "unit" and _mostly(layout, column, is_number):
        return Heading("volume", 150)
    return heading


def _by_contents(layout: Layout, contents: _Contents) -> dict[str, int]:
    width = len(layout.headings)
    free = [column for column in range(width) if _sample(layout, column)]

    def take(test: Callable[[Cell], object], most: int) -> list[int]:
        taken = [column for column in free if _mostly(layout, column, test)][:most]
        free[:] = [column for column in free if column not in taken]
        return taken

    own = [contents.is_station] * 2 + [is_number] + [contents.is_time] * 3 + [is_number]
    fits = all(column not in free or _mostly(layout, column, test) for column, test in enumerate(own, 2))
    # The window's own order, unless a lone time follows the volume: that could be either end of the window.
    if fits and {2, 3, 4} <= set(free) and width != 6 and width <= len(ORDER_FIELDS):
        return {name: column for column, name in enumerate(ORDER_FIELDS[:width])}
    columns = dict(zip(("destination", "source"), reversed(take(contents.is_station, 2)), strict=False))
    if len(dates := take(contents.is_date, 3)) == 2:
        columns |= {"earliest": dates[0], "latest": dates[1]}
    columns |= dict(zip(["product"], take(contents.is_product, 1), strict=False))
    if free[:1] == [0] and len(set(ids := _sample(layout, 0))) == len(ids) and (len(free) > 1):
        columns["id"] = free.pop(0)
    if len(numbers := take(is_number, 2)) == 1:
        columns["volume"] = numbers[0]
    return columns
